"""The additive score (Halpern et al. 2008) and the network score (Beauchesne et al.) of every cell of a sea.

Cells are independent. They are taken in squares only because neighbours share most of their species.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from foodwebs.engine.motifs import Floats, Ints
from maps.engine.triads import Bools, States, Triads, weigh

Singles = NDArray[np.float32]
SQUARE = 16


@dataclass(frozen=True, eq=False)
class Sea:
    """Any of a grid's cells. `intensity` is stressors × cells, `present` species × cells, `zones` zones × cells."""

    intensity: Floats
    present: Bools
    rows: Ints
    columns: Ints
    areas: Floats
    zones: Bools

    def only(self, cells: Ints | slice) -> "Sea":
        return Sea(*(getattr(self, each.name)[..., cells] for each in fields(self)))

    def squares(self, side: int = SQUARE) -> Iterator[Ints]:
        if not len(self.rows):
            return
        square = self.rows // side * (self.columns.max() + 1) + self.columns // side
        order = np.argsort(square, kind="stable")
        yield from np.split(order, np.flatnonzero(np.diff(square[order])) + 1)


@dataclass(frozen=True, eq=False)
class Model:
    """`sensitivity` is species × stressors. With no `triads` there is no web, and the direct score is the additive one.

    With `per_species`, a cell's scores are divided by the number of species in it.
    """

    sensitivity: Floats
    triads: Triads | None = None
    direct_weight: float = 0.5
    per_species: bool = False

    @property
    def own_weight(self) -> float:
        return self.direct_weight if self.triads else 1.0

    @property
    def partner_weight(self) -> float:
        return (1 - self.direct_weight) / 2


@dataclass(eq=False)
class CellScores:
    """Cells are the last axis. `by_stressor` splits the net score, and `drawn` has it under other sensitivities."""

    additive: Floats
    direct: Floats
    indirect: Floats
    by_stressor: Singles
    drawn: Singles


@dataclass(eq=False)
class Sums:
    """Weighted by area. Region 0 is the whole sea, and the others are its zones.

    `cells` and `areas` are regions × species. `exposed`, `own` and `indirect` are regions × species × stressors, and
    `carried` is receivers × partners × stressors. All but `indirect` are per unit of sensitivity.
    """

    cells: Floats
    areas: Floats
    areas_in_triads: Floats
    exposed: Floats
    own: Floats
    indirect: Floats
    carried: Floats

    @classmethod
    def empty(cls, regions: int, species: int, stressors: int, *, has_web: bool) -> "Sums":
        partners = species if has_web else 0
        cells, areas, in_triads = np.zeros((3, regions, species))
        exposed, own, indirect = np.zeros((3, regions, species, stressors))
        return cls(cells, areas, in_triads, exposed, own, indirect, np.zeros((species, partners, stressors)))

    def add(self, other: "Sums") -> None:
        for each in fields(self):
            getattr(self, each.name)[...] += getattr(other, each.name)


class _Square:
    """A few neighbouring cells, cut down to the species, stressors and regions that occur in them."""

    def __init__(self, sea: Sea, model: Model) -> None:
        self.model = model
        self.species = np.flatnonzero(sea.present.any(axis=1))
        self.stressors = np.flatnonzero(sea.intensity.any(axis=1))
        self.present, self.intensity = sea.present[self.species].T, sea.intensity[self.stressors].T
        self.sensitivity = model.sensitivity[np.ix_(self.species, self.stressors)]
        self.effects = (self.intensity @ self.sensitivity.T) * self.present
        inside = np.vstack([np.ones(len(sea.areas), dtype=bool), sea.zones])
        self.regions = np.flatnonzero(inside.any(axis=1))
        # Most zones that reach a square cover all of it, and so share the sums of the whole.
        is_partial = ~inside[self.regions].all(axis=1)
        self.cover_of_region = np.cumsum(is_partial) * is_partial
        self.covers = inside[[0, *self.regions[is_partial]]]
        self.areas = self.covers * sea.areas
        self.loads = self.areas[:, :, None] * self.intensity
        # What a unit of each species' own effect adds to its direct score, and to others' indirect scores.
        self.own, self.passed = float(model.own_weight) * self.present, np.zeros(self.present.shape)

    def spread_through(self, triads: Triads, sums: Sums) -> None:
        states = States.of(triads, self.species, self.present, self.effects > 0)
        nodes, covers, stressors = len(states.species), len(self.covers), len(self.stressors)
        if not nodes:
            return
        loads = states.summed(self.loads.transpose(1, 0, 2).reshape(len(self.present), -1))
        found = weigh(triads, states, loads)
        hit, givers = states.hit, states.species[states.hit]
        # Only a species that is hit has an effect to weigh.
        self.own[:, states.columns[hit]] = self.model.own_weight * found.mean[:, hit][states.of_cell]
        self.passed[:, states.columns[hit]] = self.model.partner_weight * found.passed[:, hit][states.of_cell]
        flows = self.model.partner_weight * found.flows[:, :, hit].reshape(nodes, covers, stressors, len(givers))
        received = np.einsum("rcjp,pj->crj", flows, self.sensitivity[states.columns[hit]])[self.cover_of_region]
        in_triads = (states.summed(self.areas.T).T @ found.in_triad)[self.cover_of_region]
        for alike in (hit, ~hit):  # within each, no species repeats
            receivers = states.species[alike]
            sums.indirect[np.ix_(self.regions, receivers, self.stressors)] += received[:, alike]
            sums.areas_in_triads[np.ix_(self.regions, receivers)] += in_triads[:, alike]
            carried = np.zeros((len(receivers), len(givers), sums.carried.shape[2]))
            carried[:, :, self.stressors] = flows[alike, 0].transpose(0, 2, 1)
            sums.carried[np.ix_(receivers, givers)] += carried

    def add_own_effects(self, sums: Sums) -> None:
        present, where = self.present.astype(np.float64), np.ix_(self.regions, self.species, self.stressors)
        sums.cells[np.ix_(self.regions, self.species)] += (self.covers @ present)[self.cover_of_region]
        sums.areas[np.ix_(self.regions, self.species)] += (self.areas @ present)[self.cover_of_region]
        sums.exposed[where] += (present.T @ self.loads)[self.cover_of_region]
        sums.own[where] += (self.own.T @ self.loads)[self.cover_of_region]

    def write(self, scores: CellScores, cells: Ints, draws: Floats) -> None:
        share = 1 / np.maximum(self.present.sum(axis=1), 1) if self.model.per_species else np.ones(len(cells))
        scores.additive[cells] = share * self.effects.sum(axis=1)
        scores.direct[cells] = share * np.einsum("cs,cs->c", self.effects, self.own)
        scores.indirect[cells] = share * np.einsum("cs,cs->c", self.effects, self.passed)
        whole = (self.own + self.passed) * share[:, None]
        scores.by_stressor[np.ix_(self.stressors, cells)] = (self.intensity * (whole @ self.sensitivity)).T
        if draws.size and self.effects.any():
            drawn = draws[np.ix_(self.species, self.stressors)].reshape(len(self.species), -1)
            by_stressor = (whole @ drawn).reshape(len(cells), len(self.stressors), -1)
            scores.drawn[:, cells] = (self.intensity[:, None, :] @ by_stressor)[:, 0].T


def score(
    sea: Sea, model: Model, draws: Floats | None = None, progress: Callable[[float], None] = lambda share: None
) -> tuple[CellScores, Sums]:
    """`draws` is species × stressors × draws: other sensitivities, which are 0 exactly where the model's are.

    >>> one = np.ones((1, 1))
    >>> sea = Sea(0.8 * one, one > 0, np.array([0]), np.array([0]), one[0], np.zeros((0, 1), dtype=bool))
    >>> score(sea, Model(0.5 * one))[0].additive
    array([0.4])
    """
    (species, stressors), count = model.sensitivity.shape, len(sea.areas)
    if draws is None:
        draws = np.zeros((species, stressors, 0))
    singles = [np.zeros((size, count), dtype=np.float32) for size in (stressors, draws.shape[2])]
    scores = CellScores(np.zeros(count), np.zeros(count), np.zeros(count), *singles)
    sums, done = Sums.empty(1 + len(sea.zones), species, stressors, has_web=model.triads is not None), 0
    for cells in sea.squares():
        progress(done / count)
        square = _Square(sea.only(cells), model)
        if model.triads:
            square.spread_through(model.triads, sums)
        square.add_own_effects(sums)
        square.write(scores, cells, draws)
        done += len(cells)
    return scores, sums


def joined(parts: Sequence[tuple[CellScores, Sums]]) -> tuple[CellScores, Sums]:
    """Of seas that follow one another."""
    by_name = {each.name: [getattr(scores, each.name) for scores, _ in parts] for each in fields(CellScores)}
    first = parts[0][1]
    sums = replace(first, **{each.name: getattr(first, each.name).copy() for each in fields(Sums)})
    for _, other in parts[1:]:
        sums.add(other)
    return CellScores(**{name: np.concatenate(arrays, axis=-1) for name, arrays in by_name.items()}), sums
