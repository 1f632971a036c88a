"""Lotka-Volterra equilibria of a motif, for many communities and pathways at once.

A community is a row of parameter values, in the order of the motif's `processes`.
"""

import numpy as np

from foodwebs.engine.motifs import EXPLOITATIVE, MEMBERS, Floats, Motif

SELF_LIMITATION = 0.001
INTERFERENCE = 0.000001


def _system(motif: Motif, parameters: Floats) -> tuple[list[list[float | Floats]], list[Floats]]:
    """Per-capita growth is `rates + matrix @ abundances`. `parameters` has the processes on its first axis."""
    value = dict(zip(motif.processes, parameters, strict=True))
    matrix: list[list[float | Floats]] = [[0.0] * 3 for _ in MEMBERS]
    rates = []
    for index, member in enumerate(MEMBERS):
        produces = member in motif.producers
        rates.append(value[motif.vital_rate(member)] * (1 if produces else -1))
        if produces or motif is EXPLOITATIVE:
            matrix[index][index] = -SELF_LIMITATION
    if motif is EXPLOITATIVE:
        # Two consumers cannot otherwise share one resource at equilibrium.
        matrix[1][2] = matrix[2][1] = -INTERFERENCE
    for link in motif.links:
        resource, consumer = MEMBERS.index(link[0]), MEMBERS.index(link[1])
        matrix[resource][consumer] = -value[f"attack_{link}"]
        matrix[consumer][resource] = value[f"conversion_{link}"] * value[f"attack_{link}"]
    return matrix, rates


def equilibrium(motif: Motif, parameters: Floats) -> Floats:
    """The abundances of x, y and z on the first axis; not finite where there is no single equilibrium.

    Cramer's rule on whole arrays is several times quicker than a batch of 3 × 3 solves.

    >>> from foodwebs.engine.motifs import DISCONNECTED
    >>> equilibrium(DISCONNECTED, np.array([1.0, 2.0, 0.5]))
    array([1000., 2000.,  500.])
    """
    ((a, b, c), (d, e, f), (g, h, i)), (p, q, r) = _system(motif, parameters)
    with np.errstate(all="ignore"):
        first, second, third = e * i - f * h, f * g - d * i, d * h - e * g
        x = first * p + (c * h - b * i) * q + (b * f - c * e) * r
        y = second * p + (a * i - c * g) * q + (c * d - a * f) * r
        z = third * p + (b * g - a * h) * q + (a * e - b * d) * r
        return np.asarray(np.array([x, y, z]) / -(a * first + b * second + c * third))


def under_pathways(motif: Motif, communities: Floats, pressure: float) -> Floats:
    """Processes × pathways × communities: mortality is pressed up by this share, and all else down."""
    direction = np.array([1 if name.startswith("m_") else -1 for name in motif.processes])
    factors = (1 + pressure * direction * motif.pressed).T  # processes × pathways
    rates = communities.T  # processes × communities
    return np.asarray(factors[:, :, None] * rates[:, None, :])


def abundances(motif: Motif, communities: Floats, pressure: float) -> Floats:
    """Members × pathways × communities."""
    # Small batches stay in the processor's cache.
    size = 16_384 // len(motif.pressed)
    batches = (communities[start : start + size] for start in range(0, max(len(communities), 1), size))
    return np.concatenate([equilibrium(motif, under_pathways(motif, batch, pressure)) for batch in batches], axis=2)


def stability(motif: Motif, parameters: Floats) -> Floats:
    """The largest real part among the Jacobian's eigenvalues. Below 0, the equilibrium is stable."""
    matrix, _ = _system(motif, parameters)
    levels = equilibrium(motif, parameters)
    jacobian = np.array([[level * entry for entry in row] for level, row in zip(levels, matrix, strict=True)])
    return np.asarray(np.linalg.eigvals(np.moveaxis(jacobian, (0, 1), (-2, -1))).real.max(axis=-1))
