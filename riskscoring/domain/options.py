"""Management options: what a measure would change in the scores, and for which stocks."""

import math
from collections import defaultdict
from collections.abc import Sequence

from msgspec import UNSET, Struct
from msgspec.structs import replace

from assessments.kit.limits import Limit
from assessments.kit.names import name_key
from assessments.kit.options import MAX_REASON_LENGTH, Described
from assessments.kit.phrasing import brief, exact
from riskscoring.domain.stocks import EMPTY, NO_FISHERY, Cell, Inputs, Stock

CHANGES = Limit("ECOTRIAGE_MAX_OPTION_CHANGES", 20_000, "changes in one option")
# The three ways to change a score, each with what its number is called, and its range.
AMOUNTS = {"score": ("score", 1, 3), "steps": ("number of steps", -10, 10), "factor": ("factor", 0, 1e6)}


class Change(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, kw_only=True):
    """To one attribute of the stocks that have this `fishery`, `family` and name. A blank one means all.

    It has one of a `score` in the scheme's direction, `steps` towards less risk, and a `factor` for the measured value.
    """

    attribute: str
    fishery: str = ""
    family: str = ""
    stock: str = ""
    score: float | None = None
    steps: float | None = None
    factor: float | None = None
    reason: str = ""

    def problems(self) -> list[str]:
        given = {name: getattr(self, name) for name in AMOUNTS if getattr(self, name) is not None}
        problems = [] if len(given) == 1 else ["Give exactly one of score, steps and factor."]
        for name, amount in given.items():
            what, low, high = AMOUNTS[name]
            if not (math.isfinite(amount) and low <= amount <= high):
                problems.append(f"The {what} must be from {brief(low)} to {brief(high)}.")
        if len(self.reason) > MAX_REASON_LENGTH:
            problems.append(f"Shorten the reason to {MAX_REASON_LENGTH:,} characters.")
        return problems

    @property
    def action(self) -> str:
        """
        >>> Change(attribute="Schooling", steps=-1).action
        '1 step towards more risk'
        """
        if self.steps is not None:
            size = f"{exact(abs(self.steps))} {'step' if abs(self.steps) == 1 else 'steps'}"
            return f"{size} towards {'more' if self.steps < 0 else 'less'} risk"
        return f"Measured value × {exact(self.factor)}" if self.score is None else f"Set to {exact(self.score)}"

    @property
    def scope(self) -> str:
        """
        >>> Change(attribute="Schooling", steps=1, family="Rajidae", fishery="Trawl").scope
        'All Rajidae in Trawl'
        """
        if self.stock:
            if self.fishery == NO_FISHERY:
                return self.stock
            return f"{self.stock} ({self.fishery or 'any fishery'})"
        stocks = f"All {self.family or 'stocks'}"
        if self.fishery == NO_FISHERY:
            return f"{stocks} with no fishery"
        return f"{stocks} in {self.fishery}" if self.fishery else stocks


class Measure(Struct, frozen=True):
    """An option with all its changes, in the order that they apply."""

    about: Described
    changes: list[Change]


class OptionInputs(Struct, frozen=True, kw_only=True):
    """`beyond_reach` names the susceptibility attributes that management cannot change."""

    record: Inputs
    options: list[Measure] = []
    beyond_reach: list[str] = []


def scores_only(record: Inputs) -> Inputs:
    """Without the notes, tiers and evidence, so that a comparison neither stores them nor goes out of date by them."""
    record = record.without_idle_keys()
    stocks = []
    for stock in record.stocks:
        cells = {
            name: Cell(score=cell.score, value=cell.value, chances=cell.chances, weight=cell.weight)
            for name, cell in stock.cells.items()
        }
        stocks.append(replace(stock, cells={name: cell for name, cell in cells.items() if cell != EMPTY}, evidence={}))
    return replace(record, stocks=stocks, panels=UNSET)


class StockIndex:
    """Finds the stocks that a change is for."""

    def __init__(self, stocks: Sequence[Stock]) -> None:
        self._count = len(stocks)
        self._rows: dict[tuple[str, str], set[int]] = defaultdict(set)
        for row, stock in enumerate(stocks):
            self._rows["fishery", name_key(stock.fishery or NO_FISHERY)].add(row)
            self._rows["family", name_key(stock.family)].add(row)
            self._rows["stock", name_key(stock.name)].add(row)

    def named(self, part: str, name: str) -> set[int]:
        return self._rows.get((part, name_key(name)), set())

    def rows(self, change: Change) -> list[int]:
        names = {"stock": change.stock, "family": change.family, "fishery": change.fishery}
        groups = [self.named(part, name) for part, name in names.items() if name]
        if not groups:
            return list(range(self._count))
        return sorted(groups[0].intersection(*groups[1:]))
