"""The chance that a change takes a stock out of high risk, where some of its scores are known only as chances."""

import math
from dataclasses import dataclass

import numpy as np

from riskscoring.engine.axis import Floats
from riskscoring.engine.levers import HIGH
from riskscoring.engine.rpsa import RiskModel
from riskscoring.engine.uncertainty import DRAWS, MAX_AXIS_OUTCOMES


@dataclass(frozen=True)
class HighChances:
    """`leaving` is the chance of not being high after, if it is high before. `error` is 0 when all are exact."""

    before: float
    after: float
    leaving: float | None
    error: float


def high_chances(
    z: tuple[float, float], shifts: Floats, chances: Floats, model: RiskModel, rng: np.random.Generator
) -> HighChances:
    """For one stock, whose place on the risk axis is `z` before and after.

    `shifts` has what each outcome of each uncertain score adds to those two: scores × 3 × 2. `chances` is scores × 3.
    The two are followed together, since the true score is the same whether or not the change is made.

    >>> shifts = np.array([[[-1, -1], [0, -1], [1, 0]]])
    >>> high_chances((0.5, 0.5), shifts, np.array([[0.5, 0.25, 0.25]]), RiskModel(), np.random.default_rng(1))
    HighChances(before=0.5, after=0.25, leaving=0.5, error=0.0)
    """
    listed = _every_outcome(shifts, chances)
    pairs, masses = listed or _draws(shifts, chances, rng)
    was_high, is_high = (model.categories(pairs + z) == HIGH).T
    before, after = float(masses[was_high].sum()), float(masses[is_high].sum())
    leaving = float(masses[was_high & ~is_high].sum()) / before if before else None
    # The chance of leaving rests on only the draws that were high.
    error = 0.0 if listed else 0.5 / math.sqrt(was_high.sum() or DRAWS)
    return HighChances(before, after, leaving, error)


def _every_outcome(shifts: Floats, chances: Floats) -> tuple[Floats, Floats] | None:
    """By convolution, or None if there are too many."""
    pairs, masses = np.zeros((1, 2)), np.ones(1)
    for own_shifts, own_chances in zip(shifts, chances, strict=True):
        possible = own_chances > 0
        pairs = (pairs[:, None] + own_shifts[possible]).reshape(-1, 2)
        masses = np.multiply.outer(masses, own_chances[possible]).ravel()
        # As complex numbers, pairs sort many times faster than as rows.
        keys = (pairs[:, 0] + 1j * pairs[:, 1]).round(12)
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        pairs, masses = pairs[first], np.bincount(group, masses).astype(np.float64)
        if len(pairs) > MAX_AXIS_OUTCOMES:
            return None
    return pairs, masses


def _draws(shifts: Floats, chances: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    pairs = np.zeros((DRAWS, 2))
    for own_shifts, own_chances in zip(shifts, chances, strict=True):
        pairs += rng.choice(own_shifts, size=DRAWS, p=own_chances)
    return pairs, np.full(DRAWS, 1 / DRAWS)
