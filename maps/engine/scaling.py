"""From a stressor's own unit to an intensity."""

import numpy as np

from foodwebs.engine.motifs import Floats


def top_percentile(values: Floats) -> float:
    """The 99th percentile of those above 0, or 0 if there are none.

    >>> top_percentile(np.array([0.0, 0.0, 1.0, 101.0]))
    100.0
    """
    positive = values[values > 0]
    return float(np.percentile(positive, 99)) if positive.size else 0.0


def percentiles(values: Floats) -> Floats:
    """For each value, the share of those above 0 that are no larger. So 0 stays 0.

    >>> percentiles(np.array([0.0, 5.0, 50.0, 5.0, 7.0]))
    array([0.  , 0.5 , 1.  , 0.5 , 0.75])
    """
    positive = np.sort(values[values > 0])
    return np.asarray(np.searchsorted(positive, values, side="right") / max(len(positive), 1))


def scaled(values: Floats, *, logged: bool, divisor: float | None) -> Floats:
    """With no divisor, nothing is clipped.

    >>> scaled(np.array([0.0, 2.0, 8.0]), logged=False, divisor=4)
    array([0. , 0.5, 1. ])
    """
    if logged:
        values = np.log1p(values)
    return np.minimum(values / divisor, 1.0) if divisor else values
