"""What it would take: for each high-risk stock, and for each fishery."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from riskscoring.analysis.options.overlay import Baseline, outcomes_of, point_scores
from riskscoring.analysis.options.result import FisheryLever, Lever, Levers, Step
from riskscoring.engine.axis import Floats
from riskscoring.engine.levers import HIGH, MOST_STEPS, fewest_steps, step_gains
from riskscoring.engine.rpsa import normal_cdf


def levers(baseline: Baseline, beyond_reach: Collection[str]) -> Levers:
    data = baseline.data[1]
    outcomes, chances = outcomes_of(data.risk, data.chances)
    after = [point_scores(np.maximum(outcomes - steps, 1), chances) for steps in range(1, MOST_STEPS + 1)]
    stepped = np.stack(after, axis=-1)
    stepped[:, [each.name in beyond_reach for each in data.attributes]] = np.nan
    gains = step_gains(baseline.axes[1], stepped, baseline.model)
    return Levers(_of_stocks(baseline, stepped, gains), _of_fisheries(baseline, gains[:, :, 0]))


def _of_stocks(baseline: Baseline, stepped: Floats, gains: Floats) -> list[Lever]:
    productivity, susceptibility = baseline.data
    high = np.flatnonzero(baseline.model.categories(baseline.z) == HIGH)
    steps = fewest_steps(baseline.z[high], gains[high], baseline.model)
    places, columns = np.nonzero(steps)
    rows, taken = high[places], steps[places, columns]
    risk = susceptibility.risk.copy()
    risk[rows, columns] = stepped[rows, columns, taken - 1]

    changes = defaultdict(list)
    cells = (rows, columns, taken, susceptibility.risk[rows, columns], risk[rows, columns])
    for row, column, count, before, after in zip(*(each.tolist() for each in cells), strict=True):
        changes[row].append(Step(susceptibility.attributes[column].name, count, before, after))
    standings = {each.stock: each for each in baseline.standings_of([productivity.risk, risk], np.unique(rows))}
    vps = normal_cdf(baseline.z[high]).tolist()
    lowest = normal_cdf(baseline.z[high] - gains[high, :, -1].sum(axis=1)).tolist()
    return [
        Lever(stock=row, vp=vp, changes=changes[row], after=standings.get(row), lowest_vp=least)
        for row, vp, least in zip(high.tolist(), vps, lowest, strict=True)
    ]


def _of_fisheries(baseline: Baseline, gains: Floats) -> list[FisheryLever]:
    """By the stocks that leave high risk, and then by the fall in Vp. A fishery that can move nothing has none."""
    z_after = baseline.z[:, None] - gains
    is_high = baseline.model.categories(baseline.z) == HIGH
    leaves = is_high[:, None] & (baseline.model.categories(z_after) != HIGH)
    falls = normal_cdf(baseline.z)[:, None] - normal_cdf(z_after)
    scored = defaultdict(list)
    for row in np.flatnonzero(~np.isnan(baseline.z)).tolist():
        scored[baseline.record.stocks[row].fishery].append(row)
    found = []
    for fishery, rows in scored.items():
        leaving, fall = leaves[rows].sum(axis=0), falls[rows].mean(axis=0)
        # Rounding keeps floating-point noise from choosing between equal attributes.
        best = np.lexsort((-gains[rows].sum(axis=0).round(9), -fall.round(9), -leaving))[0]
        if gains[rows, best].any():
            found.append(
                FisheryLever(
                    fishery=fishery,
                    attribute=baseline.data[1].attributes[best].name,
                    high=int(is_high[rows].sum()),
                    leaving=int(leaving[best]),
                    vp_fall=float(fall[best]),
                )
            )
    return sorted(found, key=lambda each: (-each.leaving, -each.high, each.fishery))
