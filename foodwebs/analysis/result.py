"""What the run of a food web, or of a comparison, stores. Lists run over the inputs' nodes."""

from typing import Literal

from msgspec import Struct

Outlook = Literal[
    "likely loss", "possible loss", "no effect", "possible gain", "likely gain", "in no motif", "not scored"
]


class SpeciesResult(Struct, frozen=True, kw_only=True):
    """The scores are None where no stressor was given. Both lists run over POSITIONS."""

    counts: list[int]
    outlook: Outlook
    exposure: int = 0
    sensitivity: float | None = None
    amplification: float | None = None
    variance: float | None = None
    low: float | None = None
    high: float | None = None
    sign_agreement: float | None = None
    by_position: list[float] = []

    @property
    def indirect_only(self) -> bool:
        return not self.exposure and bool(self.sensitivity)


class Attribution(Struct, frozen=True, kw_only=True):
    """A stressor or a group of them: its result alone, and the change in sensitivity if it were removed."""

    name: str
    is_group: bool
    alone: list[float]
    amplification: list[float]
    removal: list[float]


class Structure(Struct, frozen=True, kw_only=True):
    """`triads` counts each motif; `connected` counts all triads that hang together."""

    species: int
    links: int
    cannibals: int
    mutual_pairs: int
    triads: dict[str, int]
    connected: int

    @property
    def connectance(self) -> float:
        return self.links / self.species**2 if self.species else 0.0

    @property
    def covered(self) -> float | None:
        return sum(self.triads.values()) / self.connected if self.connected else None


class Result(Struct, frozen=True, kw_only=True):
    """`unstable` gives, for each motif, how many of how many communities have an unstable equilibrium."""

    structure: Structure
    species: list[SpeciesResult]
    attributions: list[Attribution] = []
    unstable: dict[str, tuple[int, int]] = {}


class Entry(Struct, frozen=True, kw_only=True):
    """One species in one web under one group of stressors. `outlook` is known for all stressors together."""

    species: str
    web: str
    stressors: str
    sensitivity: float
    amplification: float
    rank: int
    of: int
    outlook: str
