"""PSA as a method: from frozen inputs to a result, and from a result to its report."""

from collections.abc import Collection, Iterable, Sequence

from msgspec.structs import replace

from assessments.kit.analysis import (
    Analysis,
    Effect,
    Fact,
    Figure,
    Finding,
    Outline,
    Progress,
    Table,
    no_progress,
    ranks,
)
from assessments.kit.phrasing import probability
from assessments.kit.problems import refuse
from riskscoring.analysis import compute, facts, fisheries, outline, tables, terms
from riskscoring.analysis.own_effects import own_effects
from riskscoring.analysis.report_parts import PsaParts
from riskscoring.analysis.result import Result
from riskscoring.domain.stocks import ATTRIBUTES, STOCKS, Inputs


class Psa(Analysis[Inputs, Result]):
    key = "psa"
    title = "Productivity-susceptibility analysis"
    version = "2"
    inputs_type = Inputs
    result_type = Result
    measure, short_title, role = "Vp", "rPSA", "direct"
    short_meaning = (
        "revised productivity-susceptibility analysis: risk from slow recovery and exposure to a fishery. A species "
        "takes the category of its riskiest stock, and Vp runs from 0 to 1."
    )
    concern_meaning = "high risk by rPSA in any fishery"
    rank_note = "PSA ranks stocks, so numbers can be skipped."
    subject_noun = "stock"
    report_parts = PsaParts
    measure_range = (0, 1)
    libraries = ("numpy", "scipy", "pandas")
    follows = {
        "psa": "results",
        "risk-axis": "results",
        "quality": "quality",
        "measure-next": "measure-next",
        "chances": "chances",
        "cumulative": "cumulative",
    }
    personal_sections = {"experts": "where the experts differed, perhaps with their scores, and any names shown below"}

    def check(self, inputs: Inputs) -> None:
        inputs = inputs.without_idle_keys()
        STOCKS.check(len(inputs.stocks))
        ATTRIBUTES.check(len(inputs.scheme.attributes))
        problems = inputs.scheme.run_problems() + fisheries.problems(inputs)
        if not inputs.stocks:
            problems.append("There are no stocks yet. Add or import some first.")
        refuse(problems)

    def canonical(self, inputs: Inputs) -> Inputs:
        inputs = inputs.without_idle_keys()
        # Aliases, traits and families only help to enter scores, so they change no result.
        stocks = [replace(stock, family="") if stock.family else stock for stock in inputs.stocks]
        attributes = [replace(each, aliases=(), trait="") for each in inputs.scheme.attributes]
        attributes.sort(key=lambda each: each.name)
        correlations = []
        for correlation in inputs.correlations:
            first, second = sorted((correlation.first, correlation.second))
            correlations.append(replace(correlation, first=first, second=second))
        return Inputs(
            scheme=replace(inputs.scheme, attributes=tuple(attributes)),
            stocks=sorted(stocks, key=lambda stock: stock.key),
            fisheries=sorted(inputs.fisheries, key=lambda fishery: fishery.name),
            correlations=sorted(correlations, key=lambda each: (each.first, each.second)),
            panels=inputs.panels,
        )

    def compute(self, inputs: Inputs, seed: int, progress: Progress = no_progress) -> Result:
        return compute.compute(inputs.without_idle_keys(), seed, progress)

    def outline(self, inputs: Inputs, result: Result) -> Outline:
        return outline.outline(self.title, inputs.without_idle_keys(), result)

    def table(self, key: str, inputs: Inputs, result: Result) -> Table:
        return tables.TABLES[key](inputs.without_idle_keys(), result)

    def figure(self, key: str, inputs: Inputs, result: Result) -> Figure:
        from riskscoring.analysis.figures import FIGURES

        return FIGURES[key](inputs.without_idle_keys(), result)

    def figure_of_rows(self, key: str, inputs: Inputs, result: Result, rows: Sequence[int]) -> Figure | None:
        from riskscoring.analysis.figures.chosen import only_rows

        chosen = only_rows(key, result, rows)
        return self.figure(key, inputs, chosen) if chosen else None

    def subject_figure(self, key: str, inputs: Inputs, result: Result, position: int) -> Figure | None:
        from riskscoring.analysis.figures.drivers import drivers

        return drivers(inputs.without_idle_keys(), result, position) if key == "drivers" else None

    def facts(self, inputs: Inputs) -> Iterable[Fact]:
        return facts.facts(inputs.without_idle_keys())

    def own_effects(
        self, before: tuple[Inputs, Result], after: tuple[Inputs, Result], subjects: Collection[str]
    ) -> Iterable[Effect]:
        earlier, later = ((inputs.without_idle_keys(), result) for inputs, result in (before, after))
        return own_effects(earlier, later, subjects)

    def findings(self, inputs: Inputs, result: Result) -> list[Finding]:
        levels = dict(terms.levels(inputs.scheme.settings))
        places = ranks([risk.vp for risk in result.stocks])
        return [
            Finding(
                subject=stock.key,
                name=stock.label,
                species=stock.species,
                category=risk.category,
                level=levels[risk.category],
                value=risk.vp,
                rank=rank,
                concern=risk.category == "high",
                summary="" if risk.vp is None else f"Vp {probability(risk.vp)}",
            )
            for stock, risk, rank in zip(inputs.stocks, result.stocks, places, strict=True)
        ]


PSA = Psa()
