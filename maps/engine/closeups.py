"""One cell, or one species, in full. A run keeps neither, since all of them together would be very large."""

from dataclasses import dataclass, replace

import numpy as np

from foodwebs.engine.motifs import Floats
from maps.engine.scoring import Model, Sea, score
from maps.engine.triads import States, Triads, weights

# With one receiver there is little to do in each square, so they are larger.
_SQUARE = 48


@dataclass(frozen=True, eq=False)
class Cell:
    """Each is species × stressors."""

    additive: Floats
    direct: Floats
    indirect: Floats
    passed_on: Floats


def one_cell(sea: Sea, model: Model, cell: int) -> Cell:
    _, sums = score(replace(sea.only(slice(cell, cell + 1)), areas=np.ones(1)), model)
    sensitivity = model.sensitivity
    passed_on = sums.carried.sum(axis=0) * sensitivity if model.triads else np.zeros_like(sensitivity)
    return Cell(sums.exposed[0] * sensitivity, sums.own[0] * sensitivity, sums.indirect[0], passed_on)


def one_species(sea: Sea, model: Model, species: int) -> tuple[Floats, Floats, Floats]:
    """Its additive, direct and indirect score in every cell."""
    additive = (model.sensitivity[species] @ sea.intensity) * sea.present[species]
    direct, indirect = model.own_weight * additive, np.zeros(len(additive))
    if model.triads and model.triads.linked[species].any():
        home = np.flatnonzero(sea.present[species])
        places = Sea(sea.intensity[:0], sea.present[:0], sea.rows, sea.columns, sea.areas, sea.zones[:0]).only(home)
        for square in places.squares(_SQUARE):
            cells = home[square]
            mean, received = _in_square(sea.only(cells), model, model.triads, species)
            direct[cells] *= mean
            indirect[cells] = model.partner_weight * received
    return additive, direct, indirect


def _in_square(sea: Sea, model: Model, triads: Triads, species: int) -> tuple[Floats, Floats]:
    """By cell: the species' mean of T, and Σ_a W_sa e_a."""
    occurs = sea.present.any(axis=1)
    neighbours = triads.linked[species] & occurs
    near = np.flatnonzero(occurs & (neighbours | triads.linked[neighbours].any(axis=0)))
    present = sea.present[near]
    effects = (model.sensitivity[near] @ sea.intensity) * present
    states = States.of(triads, near, present.T, effects.T > 0)
    by_state, in_triad = np.zeros(states.occupied.shape), np.zeros(len(states.occupied), dtype=bool)
    for _, sums, shares in weights(triads, states, np.flatnonzero(states.species == species)):
        by_state += np.einsum("rs,rsp->sp", shares, sums)
        in_triad |= shares.any(axis=0)
    mean = np.where(in_triad, by_state.sum(axis=1) / 2, 1.0)
    received = np.einsum("cp,pc->c", by_state[:, states.hit][states.of_cell], effects[states.columns[states.hit]])
    return mean[states.of_cell], received
