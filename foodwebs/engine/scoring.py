"""A species' scores: the motif table summed over its triads."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from foodwebs.engine.census import Census
from foodwebs.engine.motifs import CLASSES, COUNTED, POSITIONS, Floats, Ints, Motif
from foodwebs.engine.responses import Responses

DRAWS = 1000
BAND = (5, 95)
# Few enough that their draws stay in the processor's cache.
_SPECIES_AT_ONCE = 96


@dataclass(frozen=True)
class Scores:
    """`by_position` is species × POSITIONS, and its rows sum to `sensitivity`."""

    sensitivity: Floats
    amplification: Floats
    variance: Floats
    by_position: Floats


@dataclass(frozen=True)
class Bands:
    low: Floats
    high: Floats
    sign_agreement: Floats


def _summed(found: Census, motif: Motif, member: int, values: Floats) -> Floats:
    """Species × k, from pathways × k values of one member."""
    pathways, seats = np.moveaxis(motif.pathways_by_class, member, 0), found.seats[motif.name][member]
    totals = np.zeros((len(seats), values.shape[1]))
    for exposure in np.unique(found.classes):
        rows = found.classes == exposure
        totals[rows] = seats[rows].reshape(-1, CLASSES**2) @ values[pathways[exposure].ravel()]
    return totals


def _by_position(part: Callable[[Motif, int], Floats]) -> Floats:
    totals: dict[str, Floats] = {}
    for motif in COUNTED:
        for member, role in enumerate(motif.roles):
            position = f"{motif.name}_{role}"
            totals[position] = part(motif, member) + totals.get(position, 0)
    return np.stack([totals[position] for position in POSITIONS], axis=1)


def position_counts(found: Census) -> Ints:
    """Species × POSITIONS.

    >>> from foodwebs.engine.census import Web, census
    >>> position_counts(census(Web(3, np.array([0, 0]), np.array([1, 2]))))[:, 6:8].tolist()
    [[1, 0], [0, 1], [0, 1]]
    """
    return _by_position(lambda motif, member: found.seats[motif.name][member].sum(axis=(1, 2))).round().astype(np.int64)


def score(found: Census, table: Mapping[str, Responses]) -> Scores:
    """Costs O(species): the triads are already counted."""

    def part(motif: Motif, member: int) -> Floats:
        means = table[motif.name]
        values = np.column_stack([means.sensitivity[member], means.amplification[member], means.variance[member]])
        return _summed(found, motif, member, values)

    parts = _by_position(part)
    sensitivity, amplification, variance = parts.sum(axis=1).T
    return Scores(sensitivity, amplification, variance, parts[:, :, 0])


def _drawn(found: Census, table: Mapping[str, Responses], rng: np.random.Generator) -> Iterator[tuple[Ints, Floats]]:
    """A few species at a time, with their sensitivity in each of DRAWS draws of one community for each motif."""
    chosen, orders = {}, {}
    for motif in COUNTED:
        each = table[motif.name].each
        communities, orders[motif.name] = np.unique(rng.integers(each.shape[2], size=DRAWS), return_inverse=True)
        chosen[motif.name] = each.take(communities, axis=2)
    # A single stressor puts species in few classes, and the others have no triads to multiply.
    present = np.unique(found.classes)
    first, second = (classes.ravel() for classes in np.meshgrid(present, present, indexing="ij"))
    for exposure in present:
        species, factors = np.flatnonzero(found.classes == exposure), []
        for motif in COUNTED:
            pathways = [motif.pathways_by_class.take(exposure, axis=member)[first, second] for member in range(3)]
            values = np.vstack([chosen[motif.name][member, pathways[member]] for member in range(3)])
            seats = np.hstack([seat[species[:, None], first, second] for seat in found.seats[motif.name]])
            factors.append((seats, values, orders[motif.name]))
        for start in range(0, len(species), _SPECIES_AT_ONCE):
            part = slice(start, start + _SPECIES_AT_ONCE)
            block = np.zeros((len(species[part]), DRAWS))
            for seats, values, order in factors:
                block += (seats[part] @ values).take(order, axis=1, mode="clip")
            yield species[part], block


def draws(found: Census, table: Mapping[str, Responses], rng: np.random.Generator) -> Floats:
    """Species × DRAWS: the sensitivities that `bands` sums up, given a generator in the same state."""
    drawn = np.empty((len(found.classes), DRAWS))
    for species, block in _drawn(found, table, rng):
        drawn[species] = block
    return drawn


def agreement(drawn: Floats, mean: Floats) -> Floats:
    """The share of each row that has the sign of its mean.

    >>> agreement(np.array([[-1.0, 0, 2, 3], [0, 0, 0, 1]]), np.array([1.0, 0])).tolist()
    [0.5, 0.75]
    """
    above, below = np.count_nonzero(drawn > 0, axis=1), np.count_nonzero(drawn < 0, axis=1)
    return np.select([mean > 0, mean < 0], [above, below], drawn.shape[1] - above - below) / drawn.shape[1]


def bands_of(drawn: Floats, mean: Floats) -> Bands:
    """As np.percentile gives them, which takes several times longer than sorting."""
    ordered = np.sort(drawn, axis=1)
    ends = []
    for percentile in BAND:
        rank, share = divmod((DRAWS - 1) * percentile / 100, 1)
        lower, upper = ordered[:, int(rank)], ordered[:, int(rank) + 1]
        ends.append(lower + share * (upper - lower))
    return Bands(ends[0], ends[1], agreement(drawn, mean))


def bands(found: Census, table: Mapping[str, Responses], mean: Floats, rng: np.random.Generator) -> Bands:
    """The spread of sensitivity when one community is drawn for each motif, in place of their mean."""
    low, high, agreeing = np.empty((3, len(mean)))
    for species, block in _drawn(found, table, rng):
        part = bands_of(block, mean[species])
        low[species], high[species], agreeing[species] = part.low, part.high, part.sign_agreement
    return Bands(low, high, agreeing)
