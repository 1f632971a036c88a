"""A management plan against doing nothing."""

import math

import numpy as np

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
    no_progress,
)
from assessments.kit.phrasing import brief, counted, listed
from assessments.kit.problems import refuse
from simulations import paper
from simulations.analysis import fox_text
from simulations.analysis.fox_study import FOX
from simulations.analysis.fox_text import TIMING
from simulations.analysis.results.fox_plan import (
    PERCENTILES,
    Outcome,
    Result,
    chance_in_words,
    females_in_words,
    final_median,
)
from simulations.domain.fox import CALIBRATION, PLAN, Plan
from simulations.engine.fox import UNMANAGED, project

_FUTURES_AT_ONCE = 500
# Without density dependence, a long horizon can pass what a number holds.
_LARGEST_LOG = 300
# A sign test needs this many futures, all changed in one direction, to pass at 5%.
_FEWEST_SAVED = 6


def _category(inputs: Plan, result: Result) -> str:
    """Both meet the same prey, so only the futures that the plan saves tell them apart."""
    saved = round((result.nothing.fallen[-1] - result.plan.fallen[-1]) * inputs.futures)
    if saved < _FEWEST_SAVED:
        return "no clear change in risk"
    return "lowers the risk" if result.plan.fallen[-1] < 0.5 else "still likely to fall"


def _settings(inputs: Plan) -> list[tuple[str, str]]:
    rows = []
    for action in inputs.actions:
        without_phase, _, _ = str(action).rpartition(" in the ")
        rows.append((f"In the {action.phase} phase", without_phase))
    rows.append(("Returns", inputs.scenario.capitalize()))
    rows.append(("Start and threshold", f"{brief(inputs.start)} and {brief(inputs.threshold)} females"))
    return rows + inputs.study.described(study=False)


class FoxPlan(Analysis[Plan, Result]):
    key = "fox-plan"
    title = "Management plan"
    version = "2"
    inputs_type = Plan
    result_type = Result
    measure, short_title = "Chance of falling", "Timing"
    short_meaning = TIMING
    libraries = ("numpy",)

    def check(self, inputs: Plan) -> None:
        refuse(inputs.problems())

    def seed(self, inputs: Plan) -> int:
        return inputs.study.seed

    def compute(self, inputs: Plan, seed: int, progress: Progress = no_progress) -> Result:
        study, batches = inputs.study, []
        for start in range(0, inputs.futures, _FUTURES_AT_ONCE):
            progress(start / inputs.futures, "Simulating futures")
            futures = range(start, min(start + _FUTURES_AT_ONCE, inputs.futures))
            batches.append(
                project(study.model, [UNMANAGED, inputs.arm], inputs.horizon, study.seed, futures, lag=int(study.late))
            )
        females = inputs.start * np.exp(np.minimum(np.concatenate(batches, axis=1), _LARGEST_LOG))
        fallen = (np.minimum.accumulate(females) < inputs.threshold).mean(axis=1)
        fans = np.percentile(females, PERCENTILES, axis=1).T
        return Result(
            nothing=Outcome(fans[0].tolist(), fallen[:, 0].tolist()),
            plan=Outcome(fans[1].tolist(), fallen[:, 1].tolist()),
        )

    def outline(self, inputs: Plan, result: Result) -> Outline:
        nothing, plan = result.nothing, result.plan
        error = max(math.sqrt(it.fallen[-1] * (1 - it.fallen[-1]) / inputs.futures) for it in (nothing, plan))
        actions = listed([str(action) for action in inputs.actions])
        median_with, median_without = final_median(plan), final_median(nothing)
        lead = (
            f"The plan gives {actions}. From {brief(inputs.start)} females, the median after "
            f"{counted(inputs.horizon, 'year')} is {females_in_words(median_with)} with it, and "
            f"{females_in_words(median_without)} without."
        )
        scope = (
            f"Both are simulated on the same {inputs.futures:,} prey series, from a random point of the cycle. "
            f"The chances have a standard error of about {max(100 * error, 0.1):.1f} percentage points from the "
            "simulation alone. The model leaves out chance births and deaths, so a small population's true risk is "
            "higher."
        )
        if inputs.scenario == "diminishing":
            lead += " Returns diminish, so the share of extra food is smaller when prey are plentiful."
        warnings = fox_text.timing_warnings(inputs.study)
        if median_with > 10 * inputs.start:
            warnings.append(
                "The model has no ceiling, so growth this large overstates numbers. It shows the direction only."
            )
        return Outline(
            title=self.title,
            headline=(
                f"In this model, the chance of falling below {brief(inputs.threshold)} females within "
                f"{counted(inputs.horizon, 'year')} is "
                f"{chance_in_words(plan.fallen[-1], inputs.futures)} with the plan, and "
                f"{chance_in_words(nothing.fallen[-1], inputs.futures)} without."
            ),
            notice=CALIBRATION,
            warnings=warnings,
            sections=[
                Section(
                    key="plan",
                    title="Plan and no plan",
                    paragraphs=[lead, scope],
                    figures=["fan", "fallen"],
                    tables=["results"],
                )
            ],
            settings=_settings(inputs),
            method=fox_text.MODEL,
            limits=[*fox_text.LIMITS, "A very small population faces more risk than this shows."],
            citations=[paper.HENDEN],
        )

    def table(self, key: str, inputs: Plan, result: Result) -> Table:
        columns = [Column("year", "Year", "number", 0)]
        for name, label in (("nothing", "No plan"), ("plan", "Plan")):
            for percentile in PERCENTILES:
                # The quartiles have no heading, so they are in the CSV only.
                heading = f"{label}, {percentile}%" if percentile in (5, 50, 95) else ""
                columns.append(Column(f"{name}_p{percentile}", heading, "number", 1))
            columns.append(Column(f"{name}_fallen", f"{label}, fallen", "percent"))
        both = zip(result.nothing.fan, result.nothing.fallen, result.plan.fan, result.plan.fallen, strict=True)
        rows = [
            [year, *without, fell, *with_plan, fell_too]
            for year, (without, fell, with_plan, fell_too) in enumerate(both)
        ]
        caption = (
            "Percentiles of the number of females, and the "
            "share of futures below the threshold at some time by that year."
        )
        return Table(key=key, title="Year by year", columns=columns, rows=rows, caption=caption)

    def figure(self, key: str, inputs: Plan, result: Result) -> Figure:
        from simulations.analysis.figures import fox_plan

        return {"fan": fox_plan.fan, "fallen": fox_plan.fallen}[key](inputs, result)

    def facts(self, inputs: Plan) -> list[Fact]:
        own = [(each.label, f"{getattr(inputs, each.name):g}") for each in PLAN] + [("Returns", inputs.scenario)]
        return [
            *(Fact("", inputs.name, *pair) for pair in own),
            *(Fact("", f"{inputs.name}: {each.phase} phase", "", str(each)) for each in inputs.actions),
            *FOX.facts(inputs.study),
        ]

    def findings(self, inputs: Plan, result: Result) -> list[Finding]:
        chance, without = result.plan.fallen[-1], result.nothing.fallen[-1]
        return [
            Finding(
                subject="plan",
                name=inputs.name,
                species=inputs.study.species,
                category=_category(inputs, result),
                value=chance,
                summary=(
                    f"Chance of falling below {brief(inputs.threshold)}: {chance_in_words(chance, inputs.futures)}, "
                    f"against {chance_in_words(without, inputs.futures)} with no plan"
                ),
            )
        ]


FOX_PLAN = FoxPlan()
