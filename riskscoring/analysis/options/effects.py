"""What one option does to the stocks' risk."""

import zlib

import numpy as np
from msgspec.structs import replace

from assessments.kit.analysis import Progress
from riskscoring.analysis.fisheries import cumulative_risks
from riskscoring.analysis.options.overlay import Overlay
from riskscoring.analysis.options.result import Effect, StockChances
from riskscoring.analysis.result import SpeciesRisk
from riskscoring.engine.axis import LEVELS, Axis, Floats
from riskscoring.engine.leaving import high_chances


def effect_on_categories(overlay: Overlay) -> Effect:
    """The quick part, which a form shows as it is filled in."""
    baseline = overlay.baseline
    moved = baseline.standings_of(overlay.risks, overlay.moved)
    leaving, entering, fall = [], [], 0.0
    for after in moved:
        before = baseline.standings[after.stock]
        if before.category == "high" and after.category != "high":
            leaving.append(after.stock)
        elif after.category == "high" and before.category != "high":
            entering.append(after.stock)
        if before.vp is not None and after.vp is not None:
            fall += before.vp - after.vp
    scored = int(np.count_nonzero(~np.isnan(baseline.z)))
    return Effect(
        moved=moved, reaches=overlay.reaches, leaving=leaving, entering=entering, vp_fall=fall / max(scored, 1)
    )


def whole_effect(overlay: Overlay, populations: list[SpeciesRisk], seed: int, progress: Progress) -> Effect:
    """`populations` are those of the record that are in several fisheries."""
    effect = effect_on_categories(overlay)
    leaving, entering = set(effect.leaving), set(effect.entering)
    still_high: list[int] = []
    high_together = []
    now = cumulative_risks(overlay.baseline.record, *overlay.axes) if populations and effect.moved else populations
    for before, after in zip(populations, now, strict=True):
        if after.overall == "high":
            still_high += leaving.intersection(after.stocks)
            if before.overall != "high" and entering.isdisjoint(after.stocks):
                high_together.append(after.label)
    chances = _chances(overlay, seed, progress)
    return replace(effect, chances=chances, still_high=sorted(still_high), high_together=high_together)


def _chances(overlay: Overlay, seed: int, progress: Progress) -> list[StockChances]:
    baseline, model = overlay.baseline, overlay.baseline.model
    uncertain = [each.uncertain for each in baseline.data]
    is_weighed = np.hstack(uncertain).any(axis=1) & ~np.isnan(baseline.z)
    rows = overlay.moved[is_weighed[overlay.moved]].tolist()
    z_after = model.z(overlay.axes[0].z, overlay.axes[1].z)
    found = []
    for done, row in enumerate(rows):
        progress(done / len(rows), "Weighing uncertain scores")
        shifts, chances = [], []
        for axis, data in enumerate(baseline.data):
            for column in np.flatnonzero(uncertain[axis][row]).tolist():
                before = _shifts(baseline.axes[axis], row, column, LEVELS)
                after = _shifts(overlay.axes[axis], row, column, overlay.outcomes(axis, row, column))
                shifts.append(np.column_stack([before, after]) / model.spread)
                chances.append(data.chances[row, column])
        # A stream per stock keeps its answer the same when other stocks or options come and go.
        rng = np.random.default_rng([seed, zlib.crc32(baseline.record.stocks[row].key.encode())])
        each = high_chances((baseline.z[row], z_after[row]), np.array(shifts), np.array(chances), model, rng)
        found.append(
            StockChances(stock=row, before=each.before, after=each.after, leaving=each.leaving, error=each.error)
        )
    return found


def _shifts(axis: Axis, row: int, column: int, outcomes: Floats) -> Floats:
    """What each outcome adds to the axis's z-score, which counts the score as their mean."""
    scale = axis.shares[row, column] / axis.standard_error[row]
    return np.asarray(scale * (axis.model.transform(outcomes) - axis.transformed[row, column]))
