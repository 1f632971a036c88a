"""What becomes of a population, with a plan and without."""

import math

from msgspec import Struct

from assessments.kit.phrasing import brief, percent

PERCENTILES = (5, 25, 50, 75, 95)


class Outcome(Struct, frozen=True):
    """For each year from 0: abundance at each of PERCENTILES, and the chance of having been below the threshold."""

    fan: list[list[float]]
    fallen: list[float]


class Result(Struct, frozen=True):
    nothing: Outcome
    plan: Outcome


def final_median(outcome: Outcome) -> float:
    return outcome.fan[-1][PERCENTILES.index(50)]


def chance_in_words(share: float, futures: int) -> str:
    """That none of the futures fell does not show that none can: up to 3 in so many might (the rule of three)."""
    bound = math.ceil(300 / futures)
    if share == 0:
        return f"< {bound}%"
    return f"> {100 - bound}%" if share == 1 else percent(share)


def females_in_words(count: float) -> str:
    if count < 1:
        return "below 1"
    return "over a billion" if count > 1e9 else brief(count)
