"""The paper's study: each kind of help in each phase, and in each pair of phases."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

import numpy as np

from simulations.engine.fox import UNMANAGED, Arm, Boost, Growth, Rates, arm
from simulations.engine.rodents import PHASES, Floats

RATES: tuple[Rates, ...] = ("all", "survival", "reproduction")
Treatment = tuple[Boost, Rates, tuple[str, ...]]


@dataclass(frozen=True)
class Design:
    """`scaled` applies the paper's Eq. 1, which corrects for phases that are more or less common than one year in four.

    >>> len(Design().arms)
    109
    """

    diminishing: tuple[float, ...] = (0.2, 0.5, 1.0)
    constant: tuple[float, ...] = (0.1, 0.25, 0.5)
    scaled: bool = True

    @property
    def _boosts(self) -> list[list[Boost]]:
        return [
            [Boost("diminishing", each) for each in sorted(self.diminishing)],
            [Boost("constant", each) for each in sorted(self.constant)],
        ]

    @cached_property
    def singles(self) -> list[Treatment]:
        treatments: list[Treatment] = []
        for boosts in self._boosts:
            for rates, boost, phase in product(RATES, boosts, PHASES):
                treatments.append((boost, rates, (phase,)))
        return treatments

    @cached_property
    def pairs(self) -> list[Treatment]:
        """At the smallest magnitude."""
        smallest = [boosts[0] for boosts in self._boosts if boosts]
        return list(product(smallest, RATES, combinations(PHASES, 2)))

    @property
    def arms(self) -> list[Arm]:
        return [UNMANAGED, *(arm(rates, boost, *phases) for boost, rates, phases in self.singles + self.pairs)]


@dataclass(frozen=True)
class Effects:
    """A row per replicate. Columns follow the design's singles, or its pairs."""

    baseline: Floats
    phase_share: Floats
    etot: Floats
    e2: Floats
    joint: Floats
    synergy: Floats


def effects(design: Design, found: Growth) -> Effects:
    """The paper's “additive” sums count the baseline twice. Here it is counted once, which leaves little synergy."""
    baseline, count = found.log_lambda[:, :1], len(design.singles)
    if not (np.isfinite(found.log_lambda).all() and found.phase_share.all()):
        raise ValueError("With these parameters the population dies out at once, or a phase never occurs.")
    scaled = found.log_lambda[:, 1:].copy()
    if design.scaled:
        for column, (_, _, phases) in enumerate(design.singles + design.pairs):
            managed_share = sum(found.phase_share[:, PHASES.index(phase)] for phase in phases)
            scaled[:, column] *= 0.25 * len(phases) / managed_share
    etot, joint = scaled[:, :count] - baseline, scaled[:, count:]
    # For each pair, the columns of its two phases helped alone.
    alone = []
    for boost, rates, two in design.pairs:
        alone.append([design.singles.index((boost, rates, (phase,))) for phase in two])
    synergy = joint - baseline - etot[:, alone].sum(axis=2)
    e2 = np.column_stack([found.gain[boost][:, PHASES.index(phase)] for boost, _, (phase,) in design.singles])
    return Effects(baseline[:, 0], found.phase_share, etot, e2, joint, synergy)
