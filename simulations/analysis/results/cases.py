"""What the study of the four cases finds."""

from msgspec import Struct

# What the source's Fig. 4 splits the benefit by, and where.
SPLITS = {"Capacity lost": (0.25, 0.5, 0.75), "Growth lost": (0.25, 0.5, 0.75), "Additivity index": (-0.5, 0, 0.5)}


class Case(Struct, frozen=True, kw_only=True):
    """Benefits are percentages, among populations alive after management. `splits` has means with errors."""

    name: str
    alive: float
    superadditive: float
    subadditive: float
    quartiles: list[float | None]
    splits: dict[str, list[tuple[float, float] | None]]
