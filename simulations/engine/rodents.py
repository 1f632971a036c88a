"""A cyclic prey population: a second-order autoregression on the log scale, and its phases."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

PHASES = ("low", "increase", "peak", "decrease")
UNKNOWN = -1
BURN_IN = 200
_DOWN, _UP = 0, 1
# By the direction of the change before last, and then of the last.
_PHASE_AFTER = np.array([[0, 1], [3, 2]])


@dataclass(frozen=True)
class Cycle:
    """x[t] = a1·x[t−1] + a2·x[t−2] + noise, where x has the standard deviation `sd` and density is exp(x).

    >>> Cycle(0, -0.75, 1).period
    4.0
    """

    a1: float
    a2: float
    sd: float

    @property
    def is_stationary(self) -> bool:
        return abs(self.a2) < 1 and abs(self.a1) < 1 - self.a2

    @property
    def noise_share(self) -> float:
        """The noise's standard deviation over that of x."""
        if not self.is_stationary:
            raise ValueError(
                "This cycle would grow without bound: a2 must lie between −1 and 1, and |a1| below 1 − a2."
            )
        return math.sqrt((1 + self.a2) * ((1 - self.a2) ** 2 - self.a1**2) / (1 - self.a2))

    @property
    def period(self) -> float | None:
        """In years, or None if these coefficients give no cycle."""
        if self.a1**2 + 4 * self.a2 >= 0:
            return None
        return 2 * math.pi / math.acos(self.a1 / (2 * math.sqrt(-self.a2)))


def phases(log_density: Floats) -> Ints:
    """Positions in PHASES, by the last two changes along the first axis; no change counts as down.

    The first two years are UNKNOWN, and so is any year that looks back on a NaN.

    >>> phases(np.array([3.0, 2.0, 2.0, 4.0, 5.0, 1.0])).tolist()
    [-1, -1, 0, 1, 2, 3]
    """
    change, found = np.diff(log_density, axis=0), np.full(log_density.shape, UNKNOWN)
    up, known = (change > 0).astype(np.int64), ~np.isnan(change)
    found[2:] = np.where(known[:-1] & known[1:], _PHASE_AFTER[up[:-1], up[1:]], UNKNOWN)
    return found


def simulate(
    cycle: Cycle, seed: int, replicates: Sequence[int], years: int, years_at_once: int = 200, lag: int = 0
) -> Iterator[tuple[Floats, Ints]]:
    """Blocks of years × replicates: the log density, and the phase as it was `lag` years before.

    Each replicate has its own random stream, so it is the same whichever others are simulated with it.
    """
    streams = [np.random.default_rng([seed, replicate]) for replicate in replicates]
    scale, recent = cycle.sd * cycle.noise_share, np.zeros((2 + lag, len(streams)))
    for start in range(0, years, years_at_once):
        count = min(years_at_once, years - start)
        noise = np.column_stack([stream.standard_normal(count) for stream in streams])
        series = np.vstack([recent, scale * noise])
        for year in range(len(recent), len(series)):
            series[year] += cycle.a1 * series[year - 1] + cycle.a2 * series[year - 2]
        recent = series[-len(recent) :]
        yield series[-count:], phases(series)[2 : 2 + count]


@dataclass(frozen=True)
class Fit:
    """`cycle.sd` is that of the observed log series. `errors` are the standard errors of a1 and a2."""

    cycle: Cycle
    intercept: float
    residual_sd: float
    errors: tuple[float, float]
    years_used: int

    def predict(self, before_last: float, last: float) -> float:
        return self.intercept + self.cycle.a1 * last + self.cycle.a2 * before_last

    def next_phase(self, before_last: float, last: float) -> list[float]:
        """The chance of each phase. The last change is known, so only two are possible."""
        rise = self.predict(before_last, last) - last
        if self.residual_sd > 1e-12:
            chance_up = NormalDist().cdf(rise / self.residual_sd)
        else:
            chance_up = 1.0 if rise > 1e-12 else 0.0
        last_change = _UP if last > before_last else _DOWN
        chances = np.zeros(len(PHASES))
        chances[_PHASE_AFTER[last_change, _DOWN]] = 1 - chance_up
        chances[_PHASE_AFTER[last_change, _UP]] = chance_up
        return chances.tolist()


def fit(log_density: Floats) -> Fit:
    """Least squares with an intercept, on each run of three years without a NaN. Gaps are never bridged."""
    rows = np.column_stack([np.ones(len(log_density))[2:], log_density[1:-1], log_density[:-2], log_density[2:]])
    rows = rows[~np.isnan(rows).any(axis=1)]
    design, observed = rows[:, :3], rows[:, 3]
    if len(rows) < 4 or np.linalg.matrix_rank(design) < 3:
        raise ValueError("The series is too short, or varies too little, for a cycle to be fitted.")
    (intercept, a1, a2), *_ = np.linalg.lstsq(design, observed)
    residuals = observed - design @ (intercept, a1, a2)
    spread = math.sqrt(float((residuals**2).sum()) / (len(rows) - 3))
    errors = spread * np.sqrt(np.abs(np.diag(np.linalg.pinv(design.T @ design))))
    cycle = Cycle(float(a1), float(a2), float(np.nanstd(log_density)))
    return Fit(cycle, float(intercept), spread, (float(errors[1]), float(errors[2])), len(rows))
