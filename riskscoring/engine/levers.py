"""The fewest steps in susceptibility that take a stock out of high risk."""

import numpy as np

from riskscoring.engine.axis import Axis, Floats, Ints
from riskscoring.engine.rpsa import CATEGORIES, RiskModel

HIGH = CATEGORIES.index("high")
# Two steps bring any score to 1.
MOST_STEPS = 2
# Sums that differ by less are equal but for floating-point error.
_TIE = 1e-12
_STOCKS_AT_ONCE = 500


def step_gains(axis: Axis, stepped: Floats, model: RiskModel) -> Floats:
    """How far each stock falls along the risk axis if one score alone takes one step, and two.

    `stepped` has the scores after those steps, stocks × attributes × 2, with NaN for one that cannot be moved.
    """
    scale = axis.shares / (axis.standard_error[:, None] * model.spread)
    falls = axis.transformed[:, :, None] - axis.model.transform(stepped)
    return np.nan_to_num(scale[:, :, None] * falls)


def fewest_steps(z: Floats, gains: Floats, model: RiskModel) -> Ints:
    """The steps to take on each attribute: the fewest that leave high risk, and of those the ones that go furthest.

    A stock that no steps take out gets none. With a geometric mean an attribute's second step gains more than its
    first, so the best next step need not belong to the best set. This is a knapsack, solved exactly by dynamic
    programming in O(stocks × attributes²). Of sets that tie, it takes the one that uses earlier attributes.

    >>> gains = np.array([[[0.5, 0.5], [0.4, 1.1], [0.45, 0.45]]])
    >>> fewest_steps(np.array([1.5]), gains, RiskModel())
    array([[0, 2, 0]])
    """
    steps = np.zeros(gains.shape[:2], dtype=np.int64)
    for start in range(0, len(z), _STOCKS_AT_ONCE):
        part = slice(start, start + _STOCKS_AT_ONCE)
        best, choices = _best_gains(gains[part])
        is_enough = model.categories(z[part, None] - best) != HIGH
        steps[part] = _traced_back(choices, is_enough.argmax(axis=1))
    return steps


def _best_gains(gains: Floats) -> tuple[Floats, list[Ints]]:
    """The most that 0, 1, 2… steps can gain, and for each attribute how many it takes of so many left."""
    stocks, attributes, _ = gains.shape
    best = np.zeros((stocks, MOST_STEPS * attributes + 1))
    choices = []
    for attribute in range(attributes):
        without, best = best, best.copy()
        choice = np.zeros(best.shape, dtype=np.int64)
        for taken in range(1, MOST_STEPS + 1):
            total = without[:, :-taken] + gains[:, attribute, taken - 1, None]
            is_better = total > best[:, taken:] + _TIE
            np.copyto(best[:, taken:], total, where=is_better)
            np.copyto(choice[:, taken:], taken, where=is_better)
        choices.append(choice)
    return best, choices


def _traced_back(choices: list[Ints], totals: Ints) -> Ints:
    rows, left = np.arange(len(totals)), totals
    steps = np.zeros((len(totals), len(choices)), dtype=np.int64)
    for attribute in reversed(range(len(choices))):
        steps[:, attribute] = choices[attribute][rows, left]
        left = left - steps[:, attribute]
    return steps
