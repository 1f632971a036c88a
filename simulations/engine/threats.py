"""How the damage of several threats to one population adds up. After Haller-Bull and Bode (2019).

Threat i removes a share a_i of the growth rate and b_i of the carrying capacity. Threats lie along the last axis.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from simulations.engine.rodents import Floats

ModelName = Literal["logistic", "beverton-holt", "ricker"]
Combine = Literal["sum", "product"]
Additivity = Literal["superadditive", "additive", "subadditive"]

ADDITIVE_WITHIN = 0.02
# Far above floating-point error, far below anything that could be measured.
TOLERANCE = 1e-12


def combined(shares: Floats, combine: Combine) -> Floats:
    if combine == "sum":
        return np.asarray(np.minimum(shares.sum(axis=-1), 1))
    return np.asarray(1 - (1 - shares).prod(axis=-1))


@dataclass(frozen=True)
class Population:
    """The paper's supplement was not available, so the two discrete models are our own forms.

    >>> float(Population(0.5, 0.1, 1000).abundance(np.array([0.3, 0.3]), np.zeros(2)).round(9))
    500.0
    """

    growth: float
    harvest: float | Floats
    capacity: float
    model: ModelName = "logistic"
    combine: Combine = "sum"

    def equilibrium(self, growth_lost: float | Floats, capacity_lost: float | Floats) -> Floats:
        """Abundance with these shares lost in all; 0 is extinct."""
        growth, harvest = self.growth * (1 - np.asarray(growth_lost)), self.harvest
        needed = np.log1p(harvest) if self.model == "ricker" else harvest
        kept = (1 - np.asarray(growth_lost) > TOLERANCE) & (1 - np.asarray(capacity_lost) > TOLERANCE)
        alive = kept & (growth > needed * (1 + TOLERANCE))
        share = 1 - needed / np.where(alive, growth, np.inf)
        if self.model == "beverton-holt":
            share = share / (1 + harvest)
        return np.where(alive, self.capacity * (1 - capacity_lost) * share, 0.0)

    @property
    def unthreatened(self) -> Floats:
        return self.equilibrium(0.0, 0.0)

    def abundance(self, a: Floats, b: Floats) -> Floats:
        return self.equilibrium(combined(a, self.combine), combined(b, self.combine))

    def is_unstable(self, growth_lost: float) -> bool:
        """Whether a discrete model would cycle round its equilibrium, or leave it, rather than settle."""
        growth, harvest = self.growth * (1 - growth_lost), self.harvest
        if self.model == "logistic" or not self.equilibrium(growth_lost, 0.0):
            return False
        ricker = self.model == "ricker"
        slope = (1 - growth + math.log1p(harvest)) if ricker else (1 + harvest) / (1 + growth)
        return bool((1 + harvest) * slope - harvest < -1)

    def index(self, a: Floats, b: Floats) -> Floats:
        """A = (Σ damages alone − joint damage) / N0. Below 0, the threats do more harm together than apart."""
        start = self.unthreatened
        alone = self.abundance(np.moveaxis(a, -1, 0)[..., None], np.moveaxis(b, -1, 0)[..., None])
        index = ((start - alone).sum(axis=0) - (start - self.abundance(a, b))) / start
        return np.where(np.abs(index) < TOLERANCE, 0.0, index)

    def benefit(self, a: Floats, b: Floats, cut: float | Floats) -> Floats:
        """The gain in abundance, as a share of N0, from lowering each threat's a and b by its `cut`."""
        managed = self.abundance(np.maximum(a - cut, 0), np.maximum(b - cut, 0))
        return np.asarray((managed - self.abundance(a, b)) / self.unthreatened)

    def shapley(self, a: Floats, b: Floats) -> Floats:
        """Each threat's part of the joint damage: what it adds, averaged over every order of arrival. Costs O(2^n)."""
        count = len(a)
        # Each subset of the threats is a number, with a bit for each threat.
        subsets = np.arange(2**count)
        present = (subsets[:, None] >> np.arange(count)) & 1
        left = self.abundance(a * present, b * present)
        weights = np.array([1 / (count * math.comb(count - 1, size)) for size in range(count)])
        parts = []
        for threat in range(count):
            without = subsets[present[:, threat] == 0]
            added_damage = left[without] - left[without | (1 << threat)]
            parts.append(weights[np.bitwise_count(without)] @ added_damage)
        return np.array(parts)

    def saving_cut(self, a: Floats, b: Floats, managed: Floats) -> float | None:
        """The cut of the `managed` threats past which an extinct population persists, or None if none is enough."""

        def persists(cut: float) -> bool:
            return bool(self.abundance(np.maximum(a - cut * managed, 0), np.maximum(b - cut * managed, 0)) > 0)

        low, high = 0.0, 1.0
        for _ in range(50):
            middle = (low + high) / 2
            if persists(middle):
                high = middle
            else:
                low = middle
        return high if persists(1.0) else None


def classify(index: float) -> Additivity:
    """
    >>> classify(observed_index([0.10, 0.25], 0.80))
    'superadditive'
    """
    if abs(index) <= ADDITIVE_WITHIN + TOLERANCE:
        return "additive"
    return "superadditive" if index < 0 else "subadditive"


def observed_index(alone: list[float], joint: float) -> float:
    """From damages given as shares of the unthreatened abundance."""
    return math.fsum([*alone, -joint])
