"""Management options compared with the record, and what it would take to leave high risk."""

from collections.abc import Iterator

from msgspec.structs import replace

from assessments.kit.analysis import (
    Analysis,
    Fact,
    Figure,
    Finding,
    Outline,
    Progress,
    Table,
    no_progress,
    part_of,
    ranks,
)
from assessments.kit.names import name_key
from assessments.kit.options import OPTIONS
from assessments.kit.phrasing import exact
from assessments.kit.problems import refuse
from riskscoring.analysis import PSA
from riskscoring.analysis.fisheries import cumulative_risks
from riskscoring.analysis.options import outline, sentences, tables
from riskscoring.analysis.options.effects import whole_effect
from riskscoring.analysis.options.levers import levers
from riskscoring.analysis.options.overlay import Baseline, Overlay
from riskscoring.analysis.options.result import Comparison
from riskscoring.domain.options import OptionInputs


class PsaOptions(Analysis[OptionInputs, Comparison]):
    key = "psa-options"
    title = "Management options for stocks"
    version = "1"
    inputs_type = OptionInputs
    result_type = Comparison
    measure = "Net stocks out of high risk"
    libraries = ("numpy",)

    def check(self, inputs: OptionInputs) -> None:
        PSA.check(inputs.record)
        OPTIONS.check(len(inputs.options))
        refuse(
            f"{option.about.name}, {change.attribute}: {problem}"
            for option in inputs.options
            for change in option.changes
            for problem in change.problems()
        )

    def canonical(self, inputs: OptionInputs) -> OptionInputs:
        record = PSA.canonical(inputs.record)
        if any(change.family for option in inputs.options for change in option.changes):
            record = replace(record, stocks=sorted(inputs.record.stocks, key=lambda stock: stock.key))
        return replace(inputs, record=record, beyond_reach=sorted(inputs.beyond_reach))

    def compute(self, inputs: OptionInputs, seed: int, progress: Progress = no_progress) -> Comparison:
        progress(0, "Reading scores")
        baseline = Baseline(inputs.record)
        populations = cumulative_risks(inputs.record, *baseline.axes) if inputs.options else []
        effects = []
        for done, option in enumerate(inputs.options):
            own_progress = part_of(progress, done, len(inputs.options) + 1)
            own_progress(0, "Trying each option")
            effects.append(whole_effect(Overlay(baseline, option.changes), populations, seed, own_progress))
        progress(len(effects) / (len(effects) + 1), "Finding what it would take")
        return Comparison(baseline=baseline.standings, effects=effects, levers=levers(baseline, inputs.beyond_reach))

    def outline(self, inputs: OptionInputs, result: Comparison) -> Outline:
        return outline.outline(self.title, inputs, result)

    def table(self, key: str, inputs: OptionInputs, result: Comparison) -> Table:
        return tables.TABLES[key](inputs, result)

    def figure(self, key: str, inputs: OptionInputs, result: Comparison) -> Figure:
        from riskscoring.analysis.options import figures

        return figures.figure(key, inputs, result)

    def findings(self, inputs: OptionInputs, result: Comparison) -> list[Finding]:
        """Of options, and of no species, so that no ranking of species can take them up."""
        places = ranks([effect.net for effect in result.effects])
        return [
            Finding(
                subject=name_key(option.about.name),
                name=option.about.name,
                species="",
                category="",
                value=effect.net,
                rank=rank,
                summary=f"It {sentences.deed(effect)}.",
            )
            for option, effect, rank in zip(inputs.options, result.effects, places, strict=True)
        ]

    def facts(self, inputs: OptionInputs) -> Iterator[Fact]:
        yield from PSA.facts(inputs.record)
        yield from (Fact("", name, "Beyond management's reach", "yes") for name in inputs.beyond_reach)
        for option in inputs.options:
            name, key = option.about.name, name_key(option.about.name)
            yield Fact(key, name, "Cost", exact(option.about.cost) or "none given")
            for number, change in enumerate(option.changes, start=1):
                yield Fact(key, name, f"Change {number}", f"{change.scope}, {change.attribute}: {change.action}")
        if any(change.family for option in inputs.options for change in option.changes):
            yield from (Fact("", stock.label, "Family", stock.family) for stock in inputs.record.stocks)


PSA_OPTIONS = PsaOptions()
