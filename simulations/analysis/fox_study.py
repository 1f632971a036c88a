"""In which phase of the prey cycle does help pay most?"""

import math
from collections.abc import Sequence

import msgspec
import numpy as np

from assessments.kit.analysis import Analysis, Fact, Figure, Finding, Outline, Progress, Table, no_progress, part_of
from assessments.kit.phrasing import rounded
from assessments.kit.problems import InputError, refuse
from simulations.analysis import fox_decision, fox_study_report
from simulations.analysis.fox_text import TIMING
from simulations.analysis.results.fox_study import Estimate, Gain, Pair, Result, Single
from simulations.domain.fox import FOX_YEARS, Study
from simulations.engine.fox import growth
from simulations.engine.rodents import BURN_IN, PHASES, Floats
from simulations.engine.study import Design, effects

# Replicates that are stepped together: enough to fill numpy's calls, and few enough to share among workers.
REPLICATES_PER_PIECE, MAX_PIECES = 20, 25


def _ratio(top: Floats, bottom: Floats) -> Estimate | None:
    """The ratio of two means, with its standard error by the delta method."""
    if bottom.mean() < 1e-12:
        return None
    ratio = float(top.mean() / bottom.mean())
    return Estimate(ratio, Estimate.of((top - ratio * bottom) / bottom.mean()).error)


def _groups(study: Study) -> list[range]:
    size = max(REPLICATES_PER_PIECE, math.ceil(study.replicates / MAX_PIECES))
    return [range(start, min(start + size, study.replicates)) for start in range(0, study.replicates, size)]


def _gains(design: Design, etot: Floats, baseline: Floats, phase_share: Floats) -> list[Gain]:
    """For each of the design's singles. Any scaling is undone replicate by replicate."""
    share = np.tile(phase_share, len(design.singles) // len(PHASES))
    per_year = merit = etot
    if design.scaled:
        per_year = (etot + baseline[:, None]) * share / 0.25 - baseline[:, None]
        merit = per_year * 0.25 / share
    gains = []
    for at in range(len(design.singles)):
        first = at - at % len(PHASES)
        gaps = [Estimate.of(merit[:, at] - merit[:, other]) for other in range(first, first + len(PHASES))]
        gains.append(
            Gain(
                per_year=float(per_year[:, at].mean()),
                per_helped_year=float((per_year[:, at] / share[:, at]).mean()),
                merit=float(merit[:, at].mean()),
                gap_errors=[gap.error for gap in gaps],
            )
        )
    return gains


def _singles(design: Design, etot: Floats, e2: Floats, gains: list[Gain]) -> list[Single]:
    singles = []
    for at, (boost, rates, (phase,)) in enumerate(design.singles):
        # The four phases of one kind of help are neighbouring columns.
        first = at - at % len(PHASES)
        by_phase = etot[:, first : first + len(PHASES)].mean(axis=0)
        best = first + int(by_phase.argmax())
        singles.append(
            Single(
                scenario=boost.scenario,
                rates=rates,
                magnitude=boost.magnitude,
                phase=phase,
                e1=_ratio(etot[:, at], e2[:, at]),
                e2=Estimate.of(e2[:, at]),
                etot=Estimate.of(etot[:, at]),
                behind=Estimate.of(etot[:, best] - etot[:, at]),
                gain=gains[at],
            )
        )
    return singles


def _pairs(design: Design, joints: Floats, synergies: Floats) -> list[Pair]:
    return [
        Pair(
            scenario=boost.scenario,
            rates=rates,
            magnitude=boost.magnitude,
            phases=two,
            joint=Estimate.of(joint),
            synergy=Estimate.of(synergy),
        )
        for (boost, rates, two), joint, synergy in zip(design.pairs, joints.T, synergies.T, strict=True)
    ]


class FoxStudy(Analysis[Study, Result]):
    key = "fox"
    title = "When to act in a prey cycle"
    version = "2"
    inputs_type = Study
    result_type = Result
    measure, short_title = "Gain in log growth", "Timing"
    short_meaning = TIMING
    follows = {"elasticities": "results", "paper": "paper"}
    libraries = ("numpy",)

    def check(self, inputs: Study) -> None:
        refuse(inputs.problems())
        FOX_YEARS.check(inputs.years * inputs.replicates)

    def seed(self, inputs: Study) -> int:
        return inputs.seed

    def pieces(self, inputs: Study) -> int:
        count = len(_groups(inputs))
        return count if count > 1 else 0

    def piece(self, inputs: Study, number: int, progress: Progress) -> bytes:
        replicates, design = _groups(inputs)[number], inputs.design
        found = growth(
            inputs.model,
            design.arms,
            inputs.years,
            inputs.seed,
            replicates,
            lag=int(inputs.late),
            years_at_once=BURN_IN,
            progress=lambda share: progress(share, "Simulating the prey cycle"),
        )
        try:
            measures = effects(design, found)
        except ValueError as error:
            raise InputError(str(error)) from error
        return msgspec.json.encode({name: values.tolist() for name, values in vars(measures).items()})

    def compute(self, inputs: Study, seed: int, progress: Progress = no_progress) -> Result:
        count = len(_groups(inputs))
        pieces = [self.piece(inputs, number, part_of(progress, number, count)) for number in range(count)]
        return self.join(inputs, pieces)

    def join(self, inputs: Study, pieces: Sequence[bytes]) -> Result:
        parts = [msgspec.json.decode(piece) for piece in pieces]
        joined = {}
        for name in parts[0]:
            joined[name] = np.concatenate([part[name] for part in parts])
        gains = _gains(inputs.design, joined["etot"], joined["baseline"], joined["phase_share"])
        return Result(
            baseline=Estimate.of(joined["baseline"]),
            phase_share=joined["phase_share"].mean(axis=0).tolist(),
            singles=_singles(inputs.design, joined["etot"], joined["e2"], gains),
            pairs=_pairs(inputs.design, joined["joint"], joined["synergy"]),
        )

    def outline(self, inputs: Study, result: Result) -> Outline:
        return fox_study_report.outline(self.title, inputs, result)

    def table(self, key: str, inputs: Study, result: Result) -> Table:
        return fox_study_report.TABLES[key](inputs, result)

    def figure(self, key: str, inputs: Study, result: Result) -> Figure:
        from simulations.analysis.figures.fox_study import FIGURES

        return FIGURES[key](inputs, result)

    def figure_of_rows(self, key: str, inputs: Study, result: Result, rows: Sequence[int]) -> Figure:
        from simulations.analysis.figures.fox_study import elasticities, paper

        return (paper if key == "paper" else elasticities)(inputs, result, rows)

    def facts(self, inputs: Study) -> list[Fact]:
        settings = [*inputs.described(), ("Seed", str(inputs.seed))]
        return [Fact("", inputs.name, what, text) for what, text in settings]

    def findings(self, inputs: Study, result: Result) -> list[Finding]:
        found = fox_decision.ranking(result)
        return [
            Finding(
                subject="timing",
                name=inputs.name,
                species=inputs.species,
                category=fox_decision.category(found),
                value=found.gains[0],
                summary=f"At best, the smallest help raises log growth by {rounded(found.gains[0], 3)} a year",
            )
        ]


FOX = FoxStudy()
