"""Trophic levels, for drawing a web. Loops and cannibals are allowed."""

import networkx as nx
import numpy as np

from foodwebs.engine.census import Web
from foodwebs.engine.motifs import Floats

# networkx inverts a dense matrix and holds each link as a dictionary.
EXACT_UP_TO = 400
_ROUNDS = 60


def trophic_levels(web: Web) -> Floats:
    """1 plus the mean level of a species' prey. Species in a loop that nothing else feeds are at level 1.

    Past EXACT_UP_TO species the levels only order a picture, and are found by a fixed number of rounds.

    >>> trophic_levels(Web(3, np.array([0, 1, 0, 2]), np.array([1, 2, 2, 2])))
    array([1. , 2. , 2.5])
    """
    apart = web.resources != web.consumers
    prey, eaters = web.resources[apart], web.consumers[apart]
    if web.size > EXACT_UP_TO or not len(prey):
        levels = np.ones(web.size)
        diet_size = np.maximum(np.bincount(eaters, minlength=web.size), 1)
        for _ in range(_ROUNDS):
            levels = 1 + np.bincount(eaters, levels[prey], web.size) / diet_size
        return levels
    graph: nx.DiGraph = nx.empty_graph(web.size, nx.DiGraph)
    graph.add_edges_from(zip(prey.tolist(), eaters.tolist(), strict=True))
    loops = nx.condensation(graph)
    unfed = [member for loop in loops if not loops.in_degree(loop) for member in loops.nodes[loop]["members"]]
    graph.remove_edges_from(list(graph.in_edges(unfed)))
    found = nx.trophic_levels(graph)
    return np.array([found[species] for species in range(web.size)], dtype=np.float64)
