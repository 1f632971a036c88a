"""The network score of one cell, triad by triad, as the method is written down. The engine is checked against it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import combinations, permutations

from maps.engine.trophic import Trophic

# Each link is (resource, consumer), with x, y and z as 0, 1 and 2.
MOTIFS = {
    "chain": {(0, 1), (1, 2)},
    "omnivory": {(0, 1), (1, 2), (0, 2)},
    "exploitative": {(0, 1), (0, 2)},
    "apparent": {(0, 2), (1, 2)},
}
Trio = tuple[int, ...]
# By species, a value for each stressor.
ByStressor = dict[int, list[float]]


def seatings(trio: Trio, links: Collection[tuple[int, int]]) -> list[tuple[str, Trio]]:
    """Each way in which three species are exactly a motif. The first has any twins in the order of species."""
    among = {pair for pair in permutations(trio, 2) if pair in links}
    if len(among) < 2:
        return []
    return [
        (name, seated)
        for name, motif in MOTIFS.items()
        for seated in permutations(trio)
        if among == {(seated[prey], seated[eater]) for prey, eater in motif}
    ]


def cell(
    intensities: Sequence[float],
    present: Sequence[int],
    sensitivities: Sequence[Sequence[float]],
    links: Collection[tuple[int, int]],
    trophic: Trophic,
    weight: float = 0.5,
    as_published: bool = False,
) -> tuple[ByStressor, ByStressor, dict[int, ByStressor]]:
    """The additive and direct scores, and what each species gets by way of each other."""
    effects = {one: [d * mu for d, mu in zip(intensities, sensitivities[one], strict=True)] for one in present}
    is_hit = {one: int(sum(effects[one]) > 0) for one in present}
    triads = defaultdict(list)
    for trio in combinations(sorted(present), 3):
        ways = seatings(trio, links)[: 1 if as_published else None]
        for one in trio if ways else ():
            values = [trophic[name][seated.index(one)][tuple(map(is_hit.get, seated))] for name, seated in ways]
            triads[one].append((sum(values) / len(values), [other for other in trio if other != one]))
    direct, flows = {}, dict[int, ByStressor]()
    for one in present:
        own = triads[one]
        mean = sum(value for value, _ in own) / len(own) if own else 1.0
        direct[one] = [weight * mean * effect for effect in effects[one]]
        shared: dict[int, float] = defaultdict(float)
        for value, partners in own:
            for other in partners:
                shared[other] += value / len(own)
        flows[one] = {
            other: [(1 - weight) / 2 * share * effect for effect in effects[other]] for other, share in shared.items()
        }
    return effects, direct, flows


def net(direct: ByStressor, flows: dict[int, ByStressor]) -> float:
    received = (values for by_partner in flows.values() for values in by_partner.values())
    return sum(map(sum, direct.values())) + sum(map(sum, received))
