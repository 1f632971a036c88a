"""An analyst's own prey series: its phases, its cycle, and what to do next year."""

import dataclasses

import numpy as np
from msgspec.structs import replace

from assessments.kit.analysis import (
    Analysis,
    Column,
    Fact,
    Figure,
    Finding,
    Outline,
    Progress,
    Section,
    Table,
    Value,
    no_progress,
)
from assessments.kit.phrasing import listed, percent, rounded
from assessments.kit.problems import InputError, refuse
from simulations import paper
from simulations.analysis import fox_text
from simulations.analysis.fox_study import FOX
from simulations.analysis.fox_text import TIMING
from simulations.analysis.results.fox_series import Result, logs
from simulations.domain.fox import CALIBRATION, PREY, RATE_TITLES, Series, Study
from simulations.engine import rodents
from simulations.engine.rodents import PHASES, UNKNOWN, Fit
from simulations.engine.study import RATES, Design

RELIABLE_YEARS = 20


_HELP = "Help is any action that raises survival or reproduction, such as extra feeding."


def _study(inputs: Series, found: Fit) -> Study:
    """The predator on the fitted cycle, with the smallest help. It is given on time, since the phase is forecast."""
    study, cycle = inputs.study, found.cycle
    model = study.model
    if cycle.is_stationary:
        model = dataclasses.replace(model, a1=cycle.a1, a2=cycle.a2)
    if inputs.use_sd:
        model = dataclasses.replace(model, sd=cycle.sd)
    design = Design((min(study.design.diminishing),), (min(study.design.constant),), study.design.scaled)
    return replace(study, model=model, design=design, late=False)


class FoxSeries(Analysis[Series, Result]):
    key = "fox-series"
    title = "Prey series"
    version = "1"
    inputs_type = Series
    result_type = Result
    measure, short_title = "Chance of that phase", "Timing"
    short_meaning = TIMING
    libraries = ("numpy",)

    def check(self, inputs: Series) -> None:
        refuse(inputs.problems())
        try:
            found = rodents.fit(logs(inputs))
        except ValueError as error:
            raise InputError(str(error)) from error
        sd_problem = PREY[2].problem(found.cycle.sd)
        if inputs.use_sd and sd_problem:
            raise InputError(f"The series' own sd cannot be used. {sd_problem}")
        FOX.check(_study(inputs, found))

    def seed(self, inputs: Series) -> int:
        return inputs.study.seed

    def compute(self, inputs: Series, seed: int, progress: Progress = no_progress) -> Result:
        series = logs(inputs)
        found = rodents.fit(series)
        simulated = FOX.compute(_study(inputs, found), seed, progress)
        singles = [it for it in simulated.singles if it.scenario == "diminishing"]
        gains: dict[str, list[float]] = {}
        for rates in RATES:
            gains[rates] = [it.etot.mean for it in singles if it.rates == rates]
        last_two = series[-2:]
        return Result(
            phases=["" if each == UNKNOWN else PHASES[each] for each in rodents.phases(series)],
            fit=found,
            chances=[] if np.isnan(last_two).any() else found.next_phase(*last_two.tolist()),
            gains=gains,
        )

    def outline(self, inputs: Series, result: Result) -> Outline:
        fit, cycle = result.fit, result.fit.cycle
        rhythm = f"a cycle of about {cycle.period:.1f} years" if cycle.period else "no regular cycle"
        a1_error, a2_error = fit.errors
        a1 = f"{rounded(cycle.a1, 2)} ± {rounded(a1_error, 2)}"
        a2 = f"{rounded(cycle.a2, 2)} ± {rounded(a2_error, 2)}"
        fitted = (
            f"The log of each year's index is fitted as a1 times last year's plus a2 times the year before's. From "
            f"{fit.years_used} years, a1 = {a1} and a2 = {a2}. Its standard deviation is sd = {rounded(cycle.sd, 2)}."
        )
        return Outline(
            title=self.title,
            headline=_headline(inputs, result),
            notice=CALIBRATION,
            warnings=_warnings(inputs, result),
            sections=[
                Section(
                    key="next",
                    title="Next year",
                    paragraphs=[_advice(inputs, result), f"The series has {rhythm}. {_HELP}"],
                    figures=["series"],
                    tables=["results"],
                ),
                Section(
                    key="years",
                    title="Year by year",
                    paragraphs=["A phase needs the year and the two before it.", fitted],
                    tables=["phases"],
                ),
            ],
            settings=[("Constant added to the index", f"{inputs.constant:g}"), *_study(inputs, fit).described()],
            method=[
                "The autoregression is fitted to the log of the index plus a constant, by least squares with an "
                "intercept. Its forecast and its residual spread give the chance that next year is up or down. The "
                "predator is then simulated on the fitted cycle, with the smallest help and diminishing returns.",
                *fox_text.MODEL,
            ],
            limits=["The chances ignore the uncertainty of the fit and errors of trapping.", *fox_text.LIMITS],
            citations=[paper.HENDEN],
        )

    def table(self, key: str, inputs: Series, result: Result) -> Table:
        rows: list[list[Value]] = []
        if key == "phases":
            columns = [
                Column("year", "Year", "year"),
                Column("index", "Index", "measure"),
                Column("phase", "Phase", filterable=True),
            ]
            for at, (index, phase) in enumerate(zip(inputs.index, result.phases, strict=True)):
                rows.append([inputs.first_year + at, index, phase])
            return Table(key=key, title="Phases", columns=columns, rows=rows, order_by="-year")
        columns = [
            Column("year", kind="year"),
            Column("phase", "Phase", "name"),
            Column("chance", f"Chance in {_next_year(inputs)}", "percent"),
            *(Column(f"etot_{rates}", f"Helping {RATE_TITLES[rates]}", "number", 4) for rates in RATES),
        ]
        for at, phase in enumerate(PHASES):
            chance = result.chances[at] if result.chances else None
            gains = [result.gains[rates][at] for rates in RATES]
            rows.append([_next_year(inputs), phase, chance, *gains])
        caption = "The gain in log growth a year from helping in each such phase; 0.01 is about 1% a year."
        return Table(
            key=key, title="Next year's phase, and what help gains in each", columns=columns, rows=rows, caption=caption
        )

    def figure(self, key: str, inputs: Series, result: Result) -> Figure:
        from simulations.analysis.figures.fox_series import series

        return series(inputs, result)

    def facts(self, inputs: Series) -> list[Fact]:
        years = enumerate(inputs.index, start=inputs.first_year)
        return [
            Fact("", inputs.name, "Constant", f"{inputs.constant:g}"),
            Fact("", inputs.name, "Uses its own sd", "yes" if inputs.use_sd else "no"),
            *(Fact("", f"{inputs.name}: {year}", "", f"{index:g}") for year, index in years if index is not None),
            *FOX.facts(inputs.study),
        ]

    def findings(self, inputs: Series, result: Result) -> list[Finding]:
        return [
            Finding(
                subject="next year",
                name=inputs.name,
                species=inputs.study.species,
                category=f"{_verdict(result)} year to act" if result.chances else "no forecast",
                value=max(result.chances, default=None),
                summary=_headline(inputs, result).rstrip("."),
            )
        ]


def _next_year(inputs: Series) -> int:
    return inputs.first_year + len(inputs.index)


def _verdict(result: Result) -> str:
    """Against the mean of the four phases."""
    expected = result.expected("all")
    return "good" if expected > 0 and expected >= np.mean(result.gains["all"]) else "poor"


def _headline(inputs: Series, result: Result) -> str:
    if not result.chances:
        return f"The phase of {_next_year(inputs)} cannot be forecast without both of the two years before it."
    phase = f"most likely in the {result.likeliest} phase ({percent(max(result.chances))})"
    if max(result.gains["all"]) <= 0:
        return f"{_next_year(inputs)} is {phase}, but help gains nothing."
    return f"{_next_year(inputs)} is a {_verdict(result)} year to act: it is {phase}. Put {result.better_rate} first."


def _advice(inputs: Series, result: Result) -> str:
    gains = result.gains["all"]
    if max(gains) <= 0:
        return "With these parameters, help gains nothing in any phase."
    best = f"On this cycle, help pays most in the {PHASES[int(np.argmax(gains))]} phase."
    if not result.chances:
        return best
    possible = [f"{phase} ({percent(chance)})" for phase, chance in zip(PHASES, result.chances, strict=True) if chance]
    share, year = percent(max(result.expected("all"), 0) / max(gains)), _next_year(inputs)
    return (
        f"Help in {year}, the year after the series ends, is expected to give {share} of what it gives in the best "
        f"phase; a year counts as good if it beats the mean of the four. Its phase will be {' or '.join(possible)}. "
        f"Help both survival and reproduction if you can; if only one, help {result.better_rate}. {best}"
    )


def _warnings(inputs: Series, result: Result) -> list[str]:
    found, fit = [], result.fit
    gaps = [str(year) for year, index in enumerate(inputs.index, start=inputs.first_year) if index is None]
    if gaps:
        found.append(
            f"There is no value for {listed(gaps, 10)}. The phases that depend on them are unknown, and no gap is "
            "bridged."
        )
    if not fit.cycle.is_stationary:
        found.append(
            "The fitted cycle would grow without bound, so the gains are for the predator's own a1 and a2 instead."
        )
    if fit.years_used < RELIABLE_YEARS:
        found.append(f"The fit rests on only {fit.years_used} years, so the chances are rougher than they look.")
    if inputs.use_sd:
        found.append(
            "The series' own sd is used. A trapping index is not on the model's scale, so the gains may be far off."
        )
    return found


FOX_SERIES = FoxSeries()
