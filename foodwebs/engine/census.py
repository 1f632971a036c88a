"""Each species' triads, counted by its place in them and the exposure classes of its two partners.

No triad is listed. With O the one-way links and Z the unlinked pairs, each count is a product of two such
matrices, taken in blocks by class and masked by O. Rows are packed 64 to a word and the product is taken only
where the mask is set, so the cost is links × species / 64 for dense and sparse webs alike.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from foodwebs.engine.motifs import CLASSES, Floats, Ints

Words = NDArray[np.uint64]
# Whole numbers no larger than the web, which single precision holds exactly.
Counts = NDArray[np.float32]
# Few enough to stay in the processor's cache.
_WORDS_AT_ONCE = 32_768


@dataclass(frozen=True, eq=False)
class Web:
    """Species are numbered from 0. Repeated links count once, and cannibal links not at all."""

    size: int
    resources: Ints
    consumers: Ints

    @cached_property
    def _links(self) -> tuple[Ints, Ints, NDArray[np.bool_]]:
        codes = np.sort((self.resources * self.size + self.consumers)[self.resources != self.consumers])
        codes = codes[np.diff(codes, prepend=-1) > 0]
        resources, consumers = np.divmod(codes, max(self.size, 1))
        present = np.zeros(self.size**2, dtype=bool)
        present[codes] = True
        return resources, consumers, present[consumers * self.size + resources]

    @cached_property
    def one_way(self) -> tuple[Ints, Ints]:
        resources, consumers, mutual = self._links
        return resources[~mutual], consumers[~mutual]

    @cached_property
    def mutual(self) -> tuple[Ints, Ints]:
        """Each pair that eat each other, once."""
        resources, consumers, mutual = self._links
        once = mutual & (resources < consumers)
        return resources[once], consumers[once]


@dataclass(frozen=True, eq=False)
class Census:
    """`seats[motif][member]` is species × class × class: the triads in which a species is that member, by the
    classes of the other two in the order x, y, z. A triad with twins counts half under each labelling.
    """

    classes: Ints
    seats: dict[str, tuple[Floats, Floats, Floats]]


class _Packing:
    """Packs species × species matrices as species × words, with each class of columns in words of its own."""

    def __init__(self, classes: Ints) -> None:
        sizes = np.bincount(classes, minlength=CLASSES)
        words = -(-sizes // 64)
        self.word_class = np.repeat(np.arange(CLASSES), words)
        place = np.empty_like(classes)
        starts = np.repeat(64 * (words.cumsum() - words) - (sizes.cumsum() - sizes), sizes)
        place[np.argsort(classes, kind="stable")] = starts + np.arange(len(classes))
        self.word, self.bit = place // 64, np.uint64(1) << (place % 64).astype(np.uint64)
        self.size = len(classes)

    def pack(self, rows: Ints, columns: Ints) -> Words:
        packed = np.zeros(len(self.word_class) * self.size, dtype=np.uint64)
        np.add.at(packed, rows * len(self.word_class) + self.word[columns], self.bit[columns])  # no pair repeats
        return packed.reshape(self.size, len(self.word_class))

    def up_to_self(self) -> Words:
        """Row i holds species 0 to i."""
        everyone = np.arange(self.size)
        return np.bitwise_or.accumulate(self.pack(everyone, everyone), axis=0)


def _shared(packing: _Packing, at_first: Words, first: Ints, at_second: Words, second: Ints) -> Counts:
    """Links × classes: how many species of each class lie in both rows."""
    by_class = (packing.word_class[:, None] == np.arange(CLASSES)).astype(np.float32)
    counts = np.empty((len(first), CLASSES), dtype=np.float32)
    step = _WORDS_AT_ONCE // (len(by_class) + 1) + 1
    for start in range(0, len(first), step):
        part = slice(start, start + step)
        both = at_first.take(first[part], axis=0)
        both &= at_second.take(second[part], axis=0)
        np.matmul(np.bitwise_count(both).astype(np.float32), by_class, out=counts[part])
    return counts


def census(web: Web, classes: Ints | None = None, *, as_published: bool = False) -> Census:
    """`as_published` labels twins in the order of species, and gives the one labelled y nothing.

    >>> found = census(Web(3, np.array([0, 1]), np.array([1, 2])))
    >>> [int(seat[:, 0, 0].argmax()) for seat in found.seats["chain"]]
    [0, 1, 2]
    """
    classes = np.zeros(web.size, dtype=np.int64) if classes is None else classes
    packing = _Packing(classes)
    prey, eater = web.one_way
    eaters_of, prey_of = packing.pack(prey, eater), packing.pack(eater, prey)
    up_to_self = packing.up_to_self()
    everyone = np.arange(web.size)
    linked = eaters_of | prey_of | packing.pack(*web.mutual) | packing.pack(*web.mutual[::-1])
    unlinked = ~(linked | packing.pack(everyone, everyone))
    ends = {"prey": prey * CLASSES + classes[eater], "eater": eater * CLASSES + classes[prey]}

    def third(of_prey: Words, of_eater: Words) -> Counts:
        return _shared(packing, of_prey, prey, of_eater, eater)

    def seat(end: str, counts: Counts, *, third_first: bool = False) -> Floats:
        """Summed for one end of each link, by the class of its other end and of the third species."""
        sums = np.zeros((CLASSES, web.size * CLASSES))
        for exposure in np.unique(packing.word_class):
            sums[exposure] = np.bincount(ends[end], counts[:, exposure], web.size * CLASSES)
        return sums.reshape(CLASSES, web.size, CLASSES).transpose((1, 0, 2) if third_first else (1, 2, 0))

    seats = {}
    for name, above, below in (("chain", unlinked, unlinked), ("omnivory", eaters_of, prey_of)):
        z_over_xy, x_under_yz = third(above, eaters_of), third(prey_of, below)
        seats[name] = seat("prey", z_over_xy), seat("eater", z_over_xy), seat("eater", x_under_yz, third_first=True)

    # For the link xz, the third species is the twin labelled y.
    share = 1.0 if as_published else 0.5
    rivals = third(eaters_of, unlinked & up_to_self if as_published else unlinked)
    twin = share * seat("eater", rivals)
    twin_y = np.zeros_like(twin) if as_published else twin
    seats["exploitative"] = share * seat("prey", rivals, third_first=True), twin_y, twin
    fellows = third(unlinked & ~up_to_self if as_published else unlinked, prey_of)
    twin = share * seat("prey", fellows, third_first=True)
    twin_y = np.zeros_like(twin) if as_published else twin
    seats["apparent"] = twin, twin_y, share * seat("eater", fellows)
    return Census(classes, seats)


def connected_triads(web: Web) -> int:
    """All triads that hang together, whether or not they form one of the four motifs."""
    first, second = (np.concatenate(ends) for ends in zip(web.one_way, web.mutual, strict=True))
    packing = _Packing(np.zeros(web.size, dtype=np.int64))
    linked = packing.pack(first, second) | packing.pack(second, first)
    degrees = np.bincount(np.concatenate([first, second]), minlength=web.size)
    triangles = int(_shared(packing, linked, first, linked, second).sum(dtype=np.float64)) // 3
    return int((degrees * (degrees - 1) // 2).sum()) - 2 * triangles
