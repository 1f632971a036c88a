"""Drawing the parameter sets over which the motif table is averaged."""

from typing import Literal

import numpy as np

from foodwebs.engine.dynamics import abundances, equilibrium
from foodwebs.engine.motifs import MOTIFS, Floats, Motif

Drawing = Literal["default", "uniform"]

KEPT = 500
SEED = 2021
_RANGES = {"r": (1.0, 1.0), "conversion": (0.5, 0.5), "m": (0.01, 0.5), "attack": (0.0001, 0.01)}
_BATCH, _MAX_BATCHES = 1000, 400


def draw(motif: Motif, drawing: Drawing = "default", pressure: float = 0.01, seed: int = SEED) -> Floats:
    """Communities × processes, in each of which every abundance stays above 1 under every pathway.

    The paper says that it drew uniformly, but its program searched for communities with abundant consumers,
    and the difference turns its main result round. So the default draws log-uniformly, and keeps the fifth
    with the highest product of abundances.

    >>> draw(MOTIFS[0]).shape
    (500, 7)
    """
    low, high = np.array([_RANGES[name.split("_")[0]] for name in motif.processes]).T
    rng = np.random.default_rng([seed, MOTIFS.index(motif)])
    wanted = 5 * KEPT if drawing == "default" else KEPT
    feasible = np.empty((0, len(low)))
    for _ in range(_MAX_BATCHES):
        shares = rng.random((_BATCH, len(low)))
        batch = low * (high / low) ** shares if drawing == "default" else low + (high - low) * shares
        batch = batch[(equilibrium(motif, batch.T) > 1).all(axis=0)]
        survives = (abundances(motif, batch, pressure) > 1).all(axis=(0, 1))
        feasible = np.vstack([feasible, batch[survives]])
        if len(feasible) >= wanted:
            product = equilibrium(motif, feasible[:wanted].T).prod(axis=0)
            most_abundant = np.argsort(-product, kind="stable")[:KEPT]
            return feasible[np.sort(most_abundant)]
    raise ValueError(f"Too few {motif.name} communities survive a pressure of {pressure:.0%}. Choose a lower one.")
