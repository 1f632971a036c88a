"""What to measure next: the chance that learning one score changes a stock's rPSA category."""

from dataclasses import dataclass

import numpy as np

from riskscoring.engine.axis import LEVELS, Axis, Flags, Floats, Ints
from riskscoring.engine.rpsa import RiskModel, normal_cdf


@dataclass(frozen=True)
class Prospects:
    """An entry per doubtful score. `vp` and `categories` have a column for each risk score that might be found."""

    stocks: Ints
    attributes: Ints
    chance: Floats
    expected_shift: Floats
    vp: Floats
    categories: Ints


def prospects(axis: Axis, other: Axis, doubtful: Flags, chances: Floats, model: RiskModel) -> Prospects:
    """Try risk scores 1, 2 and 3 in each doubtful cell of `axis`, with all else held as it is.

    `chances` is stocks × attributes × 3, NaN where the three are equally likely. Stocks with no category yet
    and attributes without weight are skipped. Costs O(doubtful cells): no stock's mean is summed again.

    >>> axis = Axis(np.array([[2.0, np.nan]]), np.ones((1, 2)))
    >>> prospects(axis, axis, np.isnan(axis.risk), np.full((1, 2, 3), np.nan), RiskModel()).categories
    array([[0, 1, 2]])
    """
    stocks, attributes = np.nonzero(doubtful & (axis.weights > 0) & (axis.scored & other.scored)[:, None])
    cell = (stocks, attributes)
    counted = axis.counted[cell]

    # A score that already counts keeps its share. A new one takes a share, and the others shrink to make room.
    # Scaling by the largest weight in play for each cell keeps its total from overflowing or vanishing.
    largest = np.where(axis.counted, axis.weights, 0.0).max(axis=1, initial=0.0)[stocks]
    unit = np.maximum(largest, axis.weights[cell])
    weight = axis.weights[cell] / unit
    counted_weight = largest / unit / axis.shares.max(axis=1, initial=0.0)[stocks]
    share = np.where(counted, axis.shares[cell], weight / (counted_weight + weight))
    statistic, squares = axis.statistic[stocks], axis.squared_shares[stocks]
    rest = np.where(counted, statistic - share * axis.transformed[cell], (1 - share) * statistic)
    squares = np.where(counted, squares, (1 - share) ** 2 * squares + share**2)

    found = rest[:, None] + share[:, None] * axis.model.transform(LEVELS)
    axis_z = (found - axis.model.null_mean) / axis.model.standard_error(squares)[:, None]
    z, z_now = model.z(axis_z, other.z[stocks, None]), model.z(axis.z, other.z)

    likelihood = np.nan_to_num(chances[cell], nan=1.0)
    likelihood /= likelihood.sum(axis=1, keepdims=True)
    categories, vp = model.categories(z), normal_cdf(z)
    changes_category = categories != model.categories(z_now)[stocks, None]
    chance = (likelihood * changes_category).sum(axis=1)
    shift = (likelihood * np.abs(vp - normal_cdf(z_now)[stocks, None])).sum(axis=1)
    return Prospects(stocks, attributes, chance, shift, vp, categories)
