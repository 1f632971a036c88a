"""One cell, or one species, in full. A run keeps neither, since all of them together would be very large."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from foodwebs.engine.motifs import Floats, Ints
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
        # Only those within two links of it can share a triad with it.
        linked = model.triads.linked
        near = np.flatnonzero(linked[species] | linked[linked[species]].any(axis=0))
        codes = _codes(sea, model, near)
        for square in places.squares(_SQUARE):
            cells = home[square]
            distinct, of_cell = np.unique(codes[cells], return_inverse=True)
            bits = np.unpackbits(distinct.view(np.uint8).reshape(len(distinct), 2, -1), axis=2, count=len(near))
            occurs = np.flatnonzero(bits[:, 0].any(axis=0))
            present, hit = bits.view(bool).swapaxes(0, 1)[:, :, occurs]
            states = States.of(model.triads, near[occurs], present, hit, are_distinct=True)
            mean, received = _in_states(states, model, model.triads, species)
            direct[cells] *= mean[of_cell]
            indirect[cells] = model.partner_weight * np.einsum("cj,jc->c", received[of_cell], sea.intensity[:, cells])
    return additive, direct, indirect


def _codes(sea: Sea, model: Model, species: Ints) -> NDArray[np.void]:
    """For each cell, as bits: which of these species are present, and which are hit. Bits are quick to compare."""
    present, hit = both = np.zeros((2, (len(species) + 7) // 8, len(sea.areas)), dtype=np.uint8)
    for at, each in enumerate(species):
        present[at // 8] |= sea.present[each].view(np.uint8) * np.uint8(128 >> at % 8)
    sensitive = np.packbits(model.sensitivity[species] > 0, axis=0)
    for stressor, intensity in enumerate(sea.intensity):
        hit |= sensitive[:, stressor, None] * (intensity > 0).view(np.uint8)
    hit &= present
    by_cell = np.ascontiguousarray(both.reshape(-1, len(sea.areas)).T)
    return by_cell.view(f"V{by_cell.shape[1]}")[:, 0]


def _in_states(states: States, model: Model, triads: Triads, species: int) -> tuple[Floats, Floats]:
    """By state: the species' mean of T, and by stressor Σ_a W_sa μ_aj."""
    by_state, in_triad = np.zeros(states.occupied.shape), np.zeros(len(states.occupied), dtype=bool)
    for _, sums, shares in weights(triads, states, np.flatnonzero(states.species == species)):
        by_state += np.einsum("rs,rsp->sp", shares, sums)
        in_triad |= shares.any(axis=0)
    mean = np.where(in_triad, by_state.sum(axis=1) / 2, 1.0)
    return mean, by_state @ (model.sensitivity[states.species] * states.hit[:, None])
