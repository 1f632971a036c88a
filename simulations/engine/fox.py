"""A predator with five age classes, whose survival and breeding follow its prey.

After Henden, Yoccoz, Ims, Bårdsen and Angerbjörn (2009). The paper takes its demography from an earlier one,
so the structure and defaults here are a calibration to its Table 2B, not the authors' values.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from simulations.engine import rodents
from simulations.engine.rodents import BURN_IN, PHASES, Cycle, Floats, Ints

AGES = 5
Scenario = Literal["diminishing", "constant"]
Rates = Literal["all", "survival", "reproduction"]
# Abundances are rescaled this often, long before they could overflow. It divides BURN_IN.
_RESCALE_EVERY = 4


@dataclass(frozen=True)
class Model:
    a1: float = 0.0
    a2: float = -0.75
    sd: float = 0.706
    q: float = 0.292
    ks: float = 3.0119
    cs: float = 0.5588
    kb: float = 4.5199
    cb: float = 1.3025
    s0: float = 0.499
    lo: float = 0.3862
    hi: float = 0.853
    b1: float = 0.1
    b2: float = 0.9
    lmin: float = 4.8414
    lmax: float = 11.0

    @property
    def cycle(self) -> Cycle:
        return Cycle(self.a1, self.a2, self.sd)

    def survival_response(self, log_density: Floats) -> Floats:
        """U = 1 / (1 + (cs/R)^ks)."""
        return _logistic(self.ks * (log_density - np.log(self.cs)))

    def breeding_response(self, log_density: Floats) -> Floats:
        """H = 1 / (1 + (cb/R)^kb)."""
        return _logistic(self.kb * (log_density - np.log(self.cb)))

    def adult_survival(self, response: Floats) -> Floats:
        return self.lo + (self.hi - self.lo) * response

    def litter(self, response: Floats) -> Floats:
        return self.lmin + (self.lmax - self.lmin) * response


def _logistic(value: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(np.clip(-value, -700, 700))))


@dataclass(frozen=True)
class Boost:
    """In a managed year, density R becomes R·(1 + magnitude·g), with g = 1, or exp(−q·R) if returns diminish."""

    scenario: Scenario
    magnitude: float

    def log_gain(self, model: Model, log_density: Floats) -> Floats:
        if self.scenario == "constant":
            return np.full_like(log_density, np.log1p(self.magnitude))
        return np.asarray(np.log1p(self.magnitude * np.exp(-model.q * np.exp(log_density))))


# For each phase, the rates that are helped and by how much, or None to do nothing.
Arm = tuple[tuple[Rates, Boost] | None, ...]
UNMANAGED: Arm = (None,) * len(PHASES)


def arm(rates: Rates, boost: Boost, *phases: str) -> Arm:
    return tuple((rates, boost) if phase in phases else None for phase in PHASES)


class _Population:
    """Every arm of every replicate, stepped together. Arrays are replicates × arms."""

    def __init__(self, model: Model, arms: Sequence[Arm], replicates: int) -> None:
        self.model = model
        actions = [action for each in arms for action in each if action]
        self.boosts = list(dict.fromkeys(boost for _, boost in actions))
        self.survival_level = self._levels(arms, ignored="reproduction")
        self.breeding_level = self._levels(arms, ignored="survival")
        self.ages = [np.full((replicates, len(arms)), 1 / AGES) for _ in range(AGES)]

    def _levels(self, arms: Sequence[Arm], ignored: Rates) -> Ints:
        """Phases × arms: 0 for the natural density, otherwise 1 more than the boost's position."""

        def level(action: tuple[Rates, Boost] | None) -> int:
            if action is None:
                return 0
            rates, boost = action
            return 0 if rates == ignored else 1 + self.boosts.index(boost)

        rows = [[level(action) for action in each] for each in arms]
        return np.array(rows).T

    def gains(self, log_density: Floats) -> Floats:
        """Years × replicates × levels."""
        return np.stack([0 * log_density, *(boost.log_gain(self.model, log_density) for boost in self.boosts)], axis=2)

    def years(self, log_density: Floats, phase: Ints, gains: Floats) -> Iterator[None]:
        """Step one year at a time. All rates come from the same year, and none outlives the last age."""
        model, felt = self.model, log_density[:, :, None] + gains
        survival, breeding = model.survival_response(felt), model.breeding_response(felt)
        adults = model.adult_survival(survival)
        pups = model.s0 * survival
        born = 0.5 * model.litter(breeding) * breeding
        rows = np.arange(felt.shape[1])[:, None] * felt.shape[2]
        for year in range(len(felt)):
            for_survival = rows + self.survival_level[phase[year]]
            for_breeding = rows + self.breeding_level[phase[year]]
            first, second, third, fourth, fifth = self.ages
            mothers = model.b1 * first + model.b2 * (second + third + fourth + fifth)
            recruits = mothers * pups[year].take(for_survival) * born[year].take(for_breeding)
            surviving = adults[year].take(for_survival)
            self.ages = [recruits, first * surviving, second * surviving, third * surviving, fourth * surviving]
            yield

    def rescale(self) -> Floats:
        """Bring the total back to 1, and return the log of what it was."""
        total = self.ages[0] + self.ages[1] + self.ages[2] + self.ages[3] + self.ages[4]
        with np.errstate(divide="ignore"):
            self.ages = [age / np.where(total > 0, total, 1) for age in self.ages]
            return np.asarray(np.log(total))


@dataclass(frozen=True)
class Growth:
    """For each replicate: log λ of each arm, the share of years in each phase, and each boost's mean log gain in it."""

    log_lambda: Floats
    phase_share: Floats
    gain: dict[Boost, Floats]


def growth(
    model: Model,
    arms: Sequence[Arm],
    years: int,
    seed: int,
    replicates: Sequence[int],
    *,
    lag: int = 0,
    years_at_once: int = 200,
    progress: Callable[[float], None] = lambda share: None,
) -> Growth:
    """Long-run growth, with all arms of a replicate on one prey series. Memory does not grow with `years`.

    >>> fed = arm("all", Boost("constant", 0.5), "increase")
    >>> unmanaged, managed = growth(Model(), [UNMANAGED, fed], 1000, 1, [0]).log_lambda[0]
    >>> bool(managed > unmanaged + 0.05)
    True
    """
    foxes, year = _Population(model, arms, len(replicates)), -BURN_IN
    total = np.zeros((len(replicates), len(arms)))
    counts = np.zeros((len(replicates), len(PHASES)))
    gained = np.zeros((len(replicates), len(PHASES), 1 + len(foxes.boosts)))
    for log_density, phase in rodents.simulate(model.cycle, seed, replicates, BURN_IN + years, years_at_once, lag):
        progress((year + BURN_IN) / (years + BURN_IN))
        gains, kept = foxes.gains(log_density), slice(max(-year, 0), None)
        # Adding one year after another keeps the sums the same, to the last bit, for any size of block.
        cells = (np.arange(len(replicates))[None, :], phase[kept])
        np.add.at(counts, cells, 1)
        np.add.at(gained, cells, gains[kept])
        for _ in foxes.years(log_density, phase, gains):
            year += 1
            if year % _RESCALE_EVERY == 0 or year == years:
                log_total = foxes.rescale()
                if year > 0:
                    total += log_total
    means = gained / np.maximum(counts, 1)[:, :, None]
    mean_gains = {boost: means[:, :, level] for level, boost in enumerate(foxes.boosts, start=1)}
    return Growth(total / years, counts / years, mean_gains)


def project(
    model: Model,
    arms: Sequence[Arm],
    horizon: int,
    seed: int,
    replicates: Sequence[int],
    *,
    lag: int = 0,
) -> Floats:
    """Years × replicates × arms: the log of abundance relative to year 0, which is the first row.

    The ages start as BURN_IN unmanaged years leave them, at whatever point of the cycle that is.
    """
    years = BURN_IN + horizon
    [(log_density, phase)] = rodents.simulate(model.cycle, seed, replicates, years, years_at_once=years, lag=lag)
    wild = _Population(model, [UNMANAGED], len(replicates))
    for _ in wild.years(log_density[:BURN_IN], phase[:BURN_IN], wild.gains(log_density[:BURN_IN])):
        wild.rescale()
    foxes = _Population(model, arms, len(replicates))
    foxes.ages = [np.repeat(age, len(arms), axis=1) for age in wild.ages]
    ahead = log_density[BURN_IN:]
    steps = [foxes.rescale() for _ in foxes.years(ahead, phase[BURN_IN:], foxes.gains(ahead))]
    return np.cumsum([np.zeros_like(steps[0]), *steps], axis=0)
