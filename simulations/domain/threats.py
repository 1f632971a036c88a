"""A population with its threats, and the study of random pairs of threats."""

import numpy as np
from msgspec import Struct

from assessments.kit.limits import Limit
from assessments.kit.names import name_key
from assessments.kit.phrasing import exact
from simulations.domain.quantities import SEED, Quantity, out_of_range
from simulations.engine.rodents import Floats
from simulations.engine.threats import Combine, ModelName, Population

THREATS = Limit("ECOTRIAGE_MAX_THREATS", 12, "threats on one population")
ALL = "all"

POPULATION = (
    Quantity("growth", "Growth rate (r)", 0.0001, 100, "Per year, when the population is small and unthreatened."),
    Quantity("harvest", "Harvest rate (h)", 0, 100, "The share taken each year."),
    Quantity("capacity", "Carrying capacity (K)", 1e-6, 1e15, "With no threat and no harvest, in any unit."),
)
CUT = Quantity("cut", "Size of a cut", 0.0001, 1, "How far management lowers each share that a threat takes.")
LOSSES = (
    Quantity("growth_loss", "Share of growth lost (a)", 0, 1, ""),
    Quantity("capacity_loss", "Share of capacity lost (b)", 0, 1, ""),
)
COST = Quantity("cost", "Cost of a cut", 1e-6, 1e15, "In any one unit.")
SURVEY = (Quantity("draws", "Draws for each case", 1000, 2_000_000, "", whole=True), CUT, SEED)
MODEL_TITLES: dict[ModelName, str] = {"logistic": "Logistic", "beverton-holt": "Beverton-Holt", "ricker": "Ricker"}
COMBINE_TITLES: dict[Combine, str] = {
    "sum": "Their shares add up, to at most 1",
    "product": "Each takes its share of what the others leave",
}


class Threat(Struct, frozen=True):
    name: str
    growth_loss: float
    capacity_loss: float
    cost: float | None = None
    manageable: bool = True


class Threatened(Struct, frozen=True, kw_only=True):
    name: str = "The population"
    species: str = ""
    growth: float
    harvest: float
    capacity: float
    threats: list[Threat]
    model: ModelName = "logistic"
    combine: Combine = "sum"
    cut: float = 0.05

    @property
    def population(self) -> Population:
        return Population(self.growth, self.harvest, self.capacity, self.model, self.combine)

    @property
    def losses(self) -> tuple[Floats, Floats]:
        growth = np.array([each.growth_loss for each in self.threats])
        capacity = np.array([each.capacity_loss for each in self.threats])
        return growth, capacity

    def problems(self) -> list[str]:
        found = out_of_range((*POPULATION, CUT), self)
        if not self.threats:
            found.append("Give at least one threat.")
        seen = set()
        for threat in self.threats:
            quantities = LOSSES if threat.cost is None else (*LOSSES, COST)
            found += [f"{threat.name}: {problem}" for problem in out_of_range(quantities, threat)]
            key = name_key(threat.name)
            if key in seen or key in (ALL, ""):
                found.append(f"Each threat needs a name of its own, other than “{ALL}”; “{threat.name}” will not do.")
            seen.add(key)
        return found

    def described(self) -> list[tuple[str, str]]:
        rows = []
        if self.species:
            rows.append(("Species", self.species))
        rows.append(("Model", MODEL_TITLES[self.model]))
        for quantity in (*POPULATION, CUT):
            rows.append((quantity.label, exact(getattr(self, quantity.name))))
        rows.append(("Threats on one parameter", COMBINE_TITLES[self.combine]))
        for threat in self.threats:
            rows.append((threat.name, f"a = {exact(threat.growth_loss)}, b = {exact(threat.capacity_loss)}"))
        return rows


class Survey(Struct, frozen=True, kw_only=True):
    draws: int = 1_000_000
    combine: Combine = "product"
    cut: float = 0.05
    seed: int = 1

    def problems(self) -> list[str]:
        return out_of_range(SURVEY, self)
