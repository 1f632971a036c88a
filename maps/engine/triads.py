"""How much each species passes to each other, in many cells at once.

No triad is listed. What a triad is worth to a member follows from how its three pairs are linked and from who is hit,
so it is looked up by a code. A species that is hit and the same species unhit are two *nodes*, and a *state* is the
set of nodes in a cell. Summing over third members is then one matrix product for all the states of a neighbourhood,
at a cost of states × nodes² × (the nodes that come and go).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations, product

import numpy as np
from numpy.typing import NDArray

from foodwebs.engine.census import Web
from foodwebs.engine.motifs import COUNTED, MEMBERS, Floats, Ints, Motif
from maps.engine.trophic import Trophic

Bools = NDArray[np.bool_]

# How one species stands to another. Unlinked ones are told apart by their order, which labels twins as published.
# No triad holds a barred pair: two that eat each other, or a species and itself.
_BEFORE, _AFTER, _EATEN_BY, _EATS, _BARRED = range(5)
_CODES = (5, 5, 5, 2, 2, 2)
_PAIRS = ((0, 1), (0, 2), (1, 2))
# Few enough to stay in the processor's cache.
_NUMBERS_AT_ONCE = 150_000


def _labellings(motif: Motif, relations: tuple[int, ...], as_published: bool) -> Iterator[tuple[int, ...]]:
    """Each way to seat species 0, 1 and 2 as x, y and z. Twins have two, of which the published order takes one."""
    by_pair = dict(zip(_PAIRS, relations, strict=True))
    links = {pair for pair, how in by_pair.items() if how == _EATEN_BY}
    links |= {pair[::-1] for pair, how in by_pair.items() if how == _EATS}
    for seated in permutations(range(3)):
        if links != {tuple(seated[MEMBERS.index(end)] for end in link) for link in motif.links}:
            continue
        twins = [seated[at] for at, role in enumerate(motif.roles) if motif.roles.count(role) == 2]
        if as_published and twins:
            is_in_order = (by_pair[min(twins), max(twins)] == _BEFORE) == (twins[0] < twins[1])
            if not is_in_order:
                continue
        yield seated


@cache
def _seatings(as_published: bool) -> list[tuple[tuple[int, ...], Motif, list[tuple[int, ...]]]]:
    """Every way to link three species that counts as a triad, with its motif and its labellings."""
    every = product(product(range(_BARRED), repeat=3), COUNTED)
    found = [(relations, motif, list(_labellings(motif, relations, as_published))) for relations, motif in every]
    return [each for each in found if each[2]]


@dataclass(frozen=True, eq=False)
class Triads:
    web: Web
    trophic: Trophic
    as_published: bool = False

    @cached_property
    def relations(self) -> Ints:
        order = np.arange(self.web.size)
        relations = np.where(order[:, None] < order, _BEFORE, _AFTER)
        prey, eater = self.web.one_way
        relations[prey, eater], relations[eater, prey] = _EATEN_BY, _EATS
        first, second = self.web.mutual
        relations[first, second] = relations[second, first] = relations[order, order] = _BARRED
        return relations

    @cached_property
    def linked(self) -> Bools:
        return np.isin(self.relations, (_EATEN_BY, _EATS))

    @cached_property
    def by_code(self) -> tuple[Floats, NDArray[np.float32]]:
        """What three nodes are worth to the first, and 1 if they form a triad that counts."""
        values, counts = np.zeros(_CODES), np.zeros(_CODES, dtype=np.float32)
        for relations, motif, ways in _seatings(self.as_published):
            for seated in ways:
                values[relations] += self.trophic[motif.name][seated.index(0)].transpose(np.argsort(seated)) / len(ways)
                counts[relations] = 1
        return values.ravel(), counts.ravel()


@dataclass(frozen=True, eq=False)
class States:
    """The distinct states of some cells. `occupied` is states × nodes, and its first `varying` nodes come and go.

    `columns` gives each node's column in the cells' own arrays, and `of_cell` each cell's state.
    """

    species: Ints
    columns: Ints
    hit: Bools
    occupied: Bools
    varying: int
    of_cell: Ints

    @classmethod
    def of(cls, triads: Triads, species: Ints, present: Bools, hit: Bools, *, are_distinct: bool = False) -> "States":
        """`present` and `hit` are cells × these species. One with no link to the others is left out."""
        columns = np.flatnonzero(triads.linked[np.ix_(species, species)].any(axis=1))
        nodes = np.concatenate([hit[:, columns], present[:, columns] & ~hit[:, columns]], axis=1)
        everywhere = nodes.all(axis=0)
        varying = np.flatnonzero(nodes.any(axis=0) & ~everywhere)
        kept = np.concatenate([varying, np.flatnonzero(everywhere)])
        if are_distinct:
            of_cell = np.arange(len(nodes))
        elif varying.size:
            packed = np.ascontiguousarray(np.packbits(nodes[:, varying], axis=1))
            _, first, of_cell = np.unique(packed.view(f"V{packed.shape[1]}")[:, 0], True, True)
            nodes = nodes[first]
        else:
            nodes, of_cell = nodes[:1], np.zeros(len(nodes), dtype=np.int64)
        own_columns = np.tile(columns, 2)[kept]
        is_hit = kept < len(columns)
        return cls(species[own_columns], own_columns, is_hit, nodes[:, kept], len(varying), of_cell)

    def summed(self, by_cell: Floats) -> Floats:
        """Cells × anything, added up by state."""
        return np.asarray((np.arange(len(self.occupied))[:, None] == self.of_cell) @ by_cell)


def _with_constant_thirds_summed(values: NDArray[np.floating], varying: int) -> NDArray[np.floating]:
    """Receivers × thirds × partners, with one last row for all the thirds that are in every state."""
    if varying < values.shape[1]:
        values[:, varying] = values[:, varying:].sum(axis=1)
    return values[:, : varying + 1]


def weights(triads: Triads, states: States, receivers: Ints) -> Iterator[tuple[Ints, Floats, Floats]]:
    """For a few receiving nodes at a time: they, Σ T by receiver × state × partner, and 1 / M by receiver × state.

    Their product is W. 1 / M is 0 where the receiver is absent or in no triad.
    """
    values, counts = triads.by_code
    relations, hit = triads.relations[np.ix_(states.species, states.species)], states.hit.astype(np.int64)
    with_partner = 200 * relations + 4 * hit[:, None] + 2 * hit
    with_third, between = 40 * relations + hit, np.ascontiguousarray(8 * relations.T)
    present, present_single = states.occupied.astype(np.float64), states.occupied.astype(np.float32)
    thirds, thirds_single = present[:, : states.varying + 1], present_single[:, : states.varying + 1]
    step = max(1, _NUMBERS_AT_ONCE // max(present.size, relations.size, 1))
    for start in range(0, len(receivers), step):
        some = receivers[start : start + step]
        codes = with_third[some, :, None] + between
        codes += with_partner[some, None, :]
        sums = thirds @ _with_constant_thirds_summed(values.take(codes, mode="wrap"), states.varying)
        sums *= present
        # Whole numbers, which single precision holds exactly. Each triad is met once from either partner.
        by_partner = thirds_single @ _with_constant_thirds_summed(counts.take(codes, mode="wrap"), states.varying)
        twice = np.einsum("rsp,sp->rs", by_partner, present_single).astype(np.float64)
        yield some, sums, np.where(twice > 0, 2 * present.T[some] / np.maximum(twice, 1), 0.0)


@dataclass(frozen=True, eq=False)
class Weighed:
    """`mean` is the mean of T, or 1 in no triad, and `passed` is Σ_s W_sa: both states × nodes.

    `flows` is receivers × loads × partners: W times each load, summed over the states.
    """

    mean: Floats
    passed: Floats
    in_triad: Bools
    flows: Floats


def weigh(triads: Triads, states: States, loads: Floats) -> Weighed:
    """`loads` is states × anything."""
    count, nodes = states.occupied.shape
    mean, in_triad = np.empty((nodes, count)), np.empty((nodes, count), dtype=bool)
    passed, flows = np.zeros((count, nodes)), np.empty((nodes, loads.shape[1], nodes))
    halves, by_load = np.full(nodes, 0.5), np.ascontiguousarray(loads.T)
    for some, sums, shares in weights(triads, states, np.arange(nodes)):
        mean[some], in_triad[some] = (sums @ halves) * shares, shares > 0
        passed += np.einsum("rs,rsp->sp", shares, sums)
        flows[some] = (shares[:, None, :] * by_load) @ sums
    return Weighed(np.where(in_triad, mean, 1.0).T * states.occupied, passed, in_triad.T, flows)
