"""Revised PSA: how unusual a stock's scores are, as a probability and a category."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np

from riskscoring.engine.axis import THIRDS, TOLERANCE, Axis, AxisModel, Floats, Ints

CATEGORIES = ("low", "medium", "high")
UNSCORED = -1
CorrelationForm = Literal["derived", "printed"]

_erfc = np.frompyfunc(math.erfc, 1, 1)


def normal_cdf(z: Floats) -> Floats:
    # Importing scipy for this alone would double the command's start-up time.
    with np.errstate(invalid="ignore"):
        return np.asarray(_erfc(-z / math.sqrt(2)), dtype=np.float64) / 2


@dataclass(frozen=True)
class RiskModel:
    """The thresholds on Vp, and the correlation between the two axes.

    The source's Eq. 12 scales the standard error by sqrt(1 − ρ²), the "printed" form. The variance
    of a sum of two correlated z-scores gives sqrt(1 + ρ), the "derived" form, and simulation agrees.
    """

    thresholds: tuple[float, float] = THIRDS
    correlation: float = 0.0
    correlation_form: CorrelationForm = "derived"

    def __post_init__(self) -> None:
        if not 0 < self.thresholds[0] < self.thresholds[1] < 1:
            raise ValueError("The thresholds on Vp must lie between 0 and 1, with the lower one first.")
        if not -1 < self.correlation <= 1:
            raise ValueError("The correlation between the axes must be above −1 and at most 1.")
        if self.correlation_form == "printed" and self.correlation == 1:
            raise ValueError("With the printed form, the correlation between the axes must be below 1.")

    @property
    def spread(self) -> float:
        """The standard deviation of the sum of the two axes' z-scores."""
        rho = self.correlation
        if self.correlation_form == "printed":
            return math.sqrt(2 * (1 - rho**2))
        return math.sqrt(2 * (1 + rho))

    @property
    def z_thresholds(self) -> tuple[float, float]:
        return NormalDist().inv_cdf(self.thresholds[0]), NormalDist().inv_cdf(self.thresholds[1])

    def z(self, productivity_z: Floats, susceptibility_z: Floats) -> Floats:
        """D / SEr of the source, which reduces to a scaled sum of the axes' z-scores."""
        return (productivity_z + susceptibility_z) / self.spread

    def categories(self, z: Floats) -> Ints:
        """Positions in CATEGORIES, or UNSCORED for NaN. A value on a threshold takes the outer category."""
        lower, upper = self.z_thresholds
        return np.select([np.isnan(z), z <= lower + TOLERANCE, z >= upper - TOLERANCE], [UNSCORED, 0, 2], 1)


@dataclass(frozen=True)
class Revised:
    z: Floats
    vp: Floats
    categories: Ints
    distance: Floats
    standard_error: Floats


def revised_psa(productivity: Axis, susceptibility: Axis, model: RiskModel | None = None) -> Revised:
    """Vp of each stock: the chance that randomly drawn scores would give less risk than its own.

    >>> ones = np.ones((1, 5))
    >>> round(float(revised_psa(Axis(2 * ones, ones), Axis(2 * ones, ones)).vp[0]), 6)
    0.5
    """
    model = model or RiskModel()
    z = model.z(productivity.z, susceptibility.z)
    sep, ses = productivity.standard_error, susceptibility.standard_error
    standard_error = model.spread * sep * ses / np.hypot(sep, ses)
    return Revised(z, normal_cdf(z), model.categories(z), z * standard_error, standard_error)


@dataclass(frozen=True)
class LookUp:
    """V = n1·S + n2·P is low at or below `lower`, and high at or above `upper`."""

    n1: float
    n2: float
    lower: float
    upper: float


def look_up(
    productivity_attributes: int,
    susceptibility_attributes: int,
    productivity: AxisModel,
    susceptibility: AxisModel,
    model: RiskModel | None = None,
) -> LookUp:
    """The source's pencil-and-paper form, for equally weighted attributes (its Eq. 13).

    >>> round(look_up(3, 3, AxisModel(), AxisModel()).upper, 3)
    2.021
    """
    if min(productivity_attributes, susceptibility_attributes) < 1:
        raise ValueError("Each axis needs at least one attribute.")
    model = model or RiskModel()
    n1 = float(productivity.standard_error(np.array(1 / productivity_attributes)))
    n2 = float(susceptibility.standard_error(np.array(1 / susceptibility_attributes)))
    centre = n1 * susceptibility.null_mean + n2 * productivity.null_mean
    lower, upper = (centre + z * model.spread * n1 * n2 for z in model.z_thresholds)
    return LookUp(n1, n2, lower, upper)
