"""One stock on its own: which attributes drive its risk, and what other scores would do."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from riskscoring.analysis.arrays import AxisData
from riskscoring.analysis.compute import stock_risks
from riskscoring.analysis.evidence import marked
from riskscoring.analysis.result import Result, StockRisk
from riskscoring.analysis.tables import basis
from riskscoring.domain.evidence import NO_EVIDENCE, Evidence
from riskscoring.domain.scheme import AXES, Attribute, Scheme
from riskscoring.domain.stocks import EMPTY, Cell, Stock
from riskscoring.engine.axis import Axis


@dataclass(frozen=True)
class Driver:
    """`push` is the attribute's part of the stock's place on the risk axis, in standard errors; the parts sum to it."""

    attribute: Attribute
    cell: Cell
    score: float | None
    weight: float
    applies: bool
    filled: bool
    push: float | None
    # The attribute in the words that hold for this animal, where those differ.
    guidance: Attribute | None = None
    evidence: Evidence = NO_EVIDENCE

    @property
    def basis(self) -> str:
        return basis(self.cell, self.attribute)

    @property
    def meaning(self) -> str:
        if self.score is None or self.score not in (1, 2, 3):
            return ""
        return (self.guidance or self.attribute).meaning(self.score)


def examine(scheme: Scheme, stock: Stock, result: Result) -> tuple[StockRisk, list[Driver]]:
    """The stock's risk and its drivers, under the run's own correction for dependence."""
    data = [AxisData.of(name, scheme, [stock]) for name in AXES]
    axes = [each.axis(result.dependence[each.name].inflation) for each in data]
    [risk] = stock_risks(data, axes)
    return risk, _drivers(scheme, [stock], data, axes, [risk])[0]


def drivers_of(scheme: Scheme, stocks: Sequence[Stock], result: Result) -> list[list[Driver]]:
    """As `examine` gives them, for many stocks at once."""
    data = [AxisData.of(name, scheme, stocks) for name in AXES]
    axes = [each.axis(result.dependence[each.name].inflation) for each in data]
    return _drivers(scheme, stocks, data, axes, stock_risks(data, axes))


def _drivers(
    scheme: Scheme, stocks: Sequence[Stock], data: list[AxisData], axes: list[Axis], risks: Sequence[StockRisk]
) -> list[list[Driver]]:
    spread = scheme.settings.risk_model().spread
    found: list[list[Driver]] = [[] for _ in stocks]
    for each, axis in zip(data, axes, strict=True):
        pushes = axis.contributions / spread
        has_push = axis.counted & np.isfinite(pushes)
        for row, stock in enumerate(stocks):
            applying = {attribute.name for attribute in scheme.attributes_for(stock)}
            for column, attribute in enumerate(each.attributes):
                evidence = stock.evidence.get(attribute.name, NO_EVIDENCE)
                cell = marked(stock.cells.get(attribute.name, EMPTY), evidence)
                driver = Driver(
                    attribute=attribute,
                    cell=cell,
                    score=cell.point_score(attribute),
                    weight=float(each.weights[row, column]),
                    applies=attribute.name in applying,
                    filled=attribute.name in risks[row].filled,
                    push=float(pushes[row, column]) if has_push[row, column] else None,
                    guidance=scheme.guidance(attribute) if stock.animal else None,
                    evidence=evidence,
                )
                found[row].append(driver)
    return found


def with_scores(stock: Stock, scores: dict[str, float | None]) -> Stock:
    """The stock with these scores in place of its own, and its weights kept."""
    cells = {
        name: replace(stock.cells.get(name, EMPTY), score=score, value=None, chances=None)
        for name, score in scores.items()
    }
    return replace(stock, cells=stock.cells | cells)
