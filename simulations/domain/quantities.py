from collections.abc import Iterable
from dataclasses import dataclass

from assessments.kit.phrasing import brief


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    low: float
    high: float
    meaning: str
    whole: bool = False

    @property
    def span(self) -> str:
        return f"from {brief(self.low)} to {brief(self.high)}"

    @property
    def help(self) -> str:
        # A bound that only keeps the arithmetic finite is not worth reading.
        if self.high < 1e6 or self.whole:
            span = self.span
        elif 0 < self.low < 1:
            span = "above 0"
        else:
            span = f"{brief(self.low)} or more"
        return f"{self.meaning} {span.capitalize()}.".strip()

    def problem(self, value: float) -> str:
        in_range = self.low <= value <= self.high
        if in_range and (not self.whole or value % 1 == 0):
            return ""
        kind = "whole number" if self.whole else "number"
        return f"{self.label} must be a {kind} {self.span}."


def out_of_range(quantities: Iterable[Quantity], values: object) -> list[str]:
    found = []
    for each in quantities:
        if problem := each.problem(getattr(values, each.name)):
            found.append(problem)
    return found


SEED = Quantity("seed", "Seed", 0, 2**31 - 1, "The same seed gives the same result.", whole=True)
