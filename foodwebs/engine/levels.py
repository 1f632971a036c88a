"""Trophic levels, for drawing a web. Loops and cannibals are allowed."""

import numpy as np

from foodwebs.engine.census import Web
from foodwebs.engine.motifs import Floats

# Past this many species, rounds of averaging are tried first: a direct solution costs the cube of their number.
EXACT_UP_TO = 400
_ROUNDS, _SETTLED = 1000, 1e-12


def trophic_levels(web: Web) -> Floats:
    """1 plus the mean level of a species' prey. Species in a loop that nothing else feeds are at level 1.

    >>> trophic_levels(Web(3, np.array([0, 1, 0, 2]), np.array([1, 2, 2, 2])))
    array([1. , 2. , 2.5])
    """
    from scipy.sparse import csgraph, csr_array

    pairs = np.unique((web.resources * web.size + web.consumers)[web.resources != web.consumers])
    prey, eaters = np.divmod(pairs, max(web.size, 1))
    shape = (web.size, web.size)
    _, loop = csgraph.connected_components(csr_array((np.ones(len(prey)), (eaters, prey)), shape), connection="strong")
    is_fed = np.isin(loop[eaters], loop[eaters[loop[prey] != loop[eaters]]])
    prey, eaters = prey[is_fed], eaters[is_fed]
    shares = csr_array((1 / np.bincount(eaters)[eaters], (eaters, prey)), shape)
    if web.size > EXACT_UP_TO:
        levels = np.ones(web.size)
        for _ in range(_ROUNDS):
            levels, before = 1 + shares @ levels, levels
            if np.abs(levels - before).max() < _SETTLED:
                return levels
    return np.asarray(np.linalg.solve(np.eye(web.size) - shares.toarray(), np.ones(web.size)), dtype=np.float64).round(
        12
    )
