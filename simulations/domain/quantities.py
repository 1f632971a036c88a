from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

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
        span = (
            self.span
            if self.high < 1e6 or self.whole
            else "above 0"
            if 0 < self.low < 1
            else f"{brief(self.low)} or more"
        )
        return f"{self.meaning} {span.capitalize()}.".strip()

    def problem(self, value: float) -> str:
        if self.low <= value <= self.high and not (self.whole and value % 1):
            return ""
        return f"{self.label} must be a {'whole ' * self.whole}number {self.span}."


def out_of_range(quantities: Iterable[Quantity], values: Any) -> list[str]:
    return [problem for each in quantities if (problem := each.problem(getattr(values, each.name)))]


SEED = Quantity("seed", "Seed", 0, 2**31 - 1, "The same seed gives the same result.", whole=True)
