"""Stocks and their cells, laid out as the engine's arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskscoring.domain.scheme import Attribute, Scheme
from riskscoring.domain.stocks import EMPTY, Stock
from riskscoring.engine.axis import Axis, Flags, Floats


@dataclass(frozen=True)
class AxisData:
    """One axis as it was entered, but turned so that 3 is high risk.

    An attribute that does not apply to a stock has no score and no weight.
    """

    name: str
    scheme: Scheme
    attributes: list[Attribute]
    risk: Floats
    weights: Floats
    tiers: Floats
    chances: Floats

    @classmethod
    def of(cls, name: str, scheme: Scheme, stocks: Sequence[Stock]) -> "AxisData":
        attributes = scheme.on(name)
        shape = (len(stocks), len(attributes))
        chances = np.full((*shape, 3), np.nan)
        numbers = np.empty((*shape, 3))
        # Stock by stock, which is how the cells lie in memory.
        for row, stock in enumerate(stocks):
            flat: list[float | None] = []
            for column, attribute in enumerate(attributes):
                cell = stock.cells.get(attribute.name, EMPTY)
                flat += (
                    cell.point_score(attribute),
                    attribute.weight if cell.weight is None else cell.weight,
                    cell.quality,
                )
                if cell.chances:
                    chances[row, column] = cell.normalised_chances
            numbers[row].flat = np.array(flat, dtype=np.float64)
        scores, weights, tiers = (np.ascontiguousarray(numbers[:, :, part]) for part in range(3))
        invertebrate = np.array([stock.invertebrate for stock in stocks], dtype=bool)
        for column, attribute in enumerate(attributes):
            idle = ~np.where(invertebrate, attribute.applies(True), attribute.applies(False))
            scores[idle, column] = np.nan
            weights[idle, column] = 0
            chances[idle, column] = np.nan
        if scheme.is_reversed(name):
            scores, chances = 4 - scores, chances[:, :, ::-1]
        return cls(name, scheme, attributes, scores, weights, tiers, chances)

    @property
    def uncertain(self) -> Flags:
        return np.asarray(np.count_nonzero(self.chances > 0, axis=2) > 1) & (self.weights > 0)

    def axis(self, inflation: float = 1.0) -> Axis:
        """The engine's axis, after the missing-data policy."""
        settings = self.scheme.settings
        axis = Axis(self.risk, self.weights, settings.axis_model(self.name, inflation))
        return axis.with_missing_as_highest() if settings.missing == "highest" else axis
