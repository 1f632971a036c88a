"""How far ranks and hot spots move when the sensitivities do (after Stock and Micheli 2016)."""

import numpy as np

from foodwebs.engine.motifs import Floats, Ints
from maps.engine.scoring import Singles, Sums
from maps.engine.triads import Bools

LARGEST_ERROR = 1 / 3
HOT_SHARE = 0.25
# Of the range. A sensitivity that fell to 0 would change who is hit, and with that every weight.
_FLOOR = 1e-6


def draw(sensitivity: Floats, count: int, seed: int) -> Floats:
    """Species × stressors × draws. Zeros stay, and the others stay above 0.

    >>> (draw(np.array([[0.0, 0.1, 1.0]]), 100, seed=1) > 0).sum(axis=2)
    array([[  0, 100, 100]])
    """
    random = np.random.default_rng(seed)
    spread = float(np.ptp(sensitivity)) or float(sensitivity.max())
    sizes = random.uniform(0, LARGEST_ERROR, count) * spread
    drawn = sensitivity[:, :, None] + sizes * random.uniform(-1, 1, (*sensitivity.shape, count))
    return np.where(sensitivity[:, :, None] > 0, np.maximum(drawn, _FLOOR * spread), 0.0)


def totals(sums: Sums, draws: Floats) -> tuple[Floats, Floats]:
    """The net score of the whole sea in each draw: by species, and by stressor."""
    by_species = np.einsum("sj,sjd->sd", sums.own[0], draws)
    weight = sums.own[0]
    if sums.carried.size:
        by_species += sums.carried.reshape(len(draws), -1) @ draws.reshape(-1, draws.shape[2])
        weight = weight + sums.carried.sum(axis=0)
    return by_species, np.einsum("sj,sjd->jd", weight, draws)


def rank_ranges(values: Floats) -> Ints:
    """For things × draws: the 5th and 95th percentile of each one's rank, where 1 is the largest.

    >>> rank_ranges(np.array([[3.0, 1.0], [2.0, 2.0], [0.0, 0.0]])).tolist()
    [[1, 2], [1, 2], [3, 3]]
    """
    keys = -np.round(values / (np.abs(values).max() or 1), 12)
    ranks = [np.searchsorted(np.sort(column), column) + 1 for column in keys.T]
    return np.asarray(np.percentile(ranks, [5, 95], axis=0, method="inverted_cdf").T, dtype=np.int64)


def hot(scores: Floats | Singles, areas: Floats, share: float = HOT_SHARE) -> Bools:
    """The cells with the highest scores that make up this share of the area. Ties are in, and a score of 0 is not.

    >>> hot(np.array([1.0, 4.0, 2.0, 3.0]), np.ones(4))
    array([False,  True, False, False])
    """
    if areas.min() == areas.max():
        place = len(scores) - int(np.ceil(share * len(scores)))
        lowest = np.partition(scores, place)[place]
    else:
        lowest = -np.quantile(-scores, share, weights=areas, method="inverted_cdf")
    return np.asarray((scores >= lowest) & (scores > 0))


def firmness(drawn: Singles, areas: Floats) -> Floats:
    """The share of draws in which each cell is hot."""
    counts = np.zeros(len(areas))
    for scores in drawn:
        counts += hot(scores, areas)
    return counts / len(drawn)
