"""What becomes of a population, with a plan and without."""

from msgspec import Struct

PERCENTILES = (5, 25, 50, 75, 95)


class Outcome(Struct, frozen=True):
    """For each year from 0: abundance at each of PERCENTILES, and the chance of having been below the threshold."""

    fan: list[list[float]]
    fallen: list[float]


class Result(Struct, frozen=True):
    nothing: Outcome
    plan: Outcome
