"""Stocks and their cells, laid out as the engine's arrays."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from riskscoring.domain.animals import Kind
from riskscoring.domain.scheme import Attribute, Scheme
from riskscoring.domain.stocks import EMPTY, Stock
from riskscoring.engine.axis import Axis, Flags, Floats


@dataclass(frozen=True)
class AxisData:
    """One axis as it was entered, but turned so that 3 is high risk.

    An attribute that does not apply to a stock has no score and no weight. `animals` has each stock's.
    """

    name: str
    scheme: Scheme
    attributes: list[Attribute]
    risk: Floats
    weights: Floats
    tiers: Floats
    chances: Floats
    animals: tuple[str, ...] = ()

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
        idle = ~applying(scheme, attributes, stocks)
        scores[idle], weights[idle], chances[idle] = np.nan, 0, np.nan
        if scheme.is_reversed(name):
            scores, chances = 4 - scores, chances[:, :, ::-1]
        return cls(name, scheme, attributes, scores, weights, tiers, chances, tuple(stock.animal for stock in stocks))

    @property
    def comparable_risk(self) -> Floats:
        """The scores by the key that most stocks take. Attributes of different keys share no stock to compare on."""
        own = {attribute.animal for attribute in self.attributes}
        if self.name != "productivity" or own <= {""}:
            return self.risk
        takers = Counter(animal if animal in own else "" for animal in self.animals)
        commonest = max(sorted(own), key=lambda animal: takers[animal])
        rows = [(animal if animal in own else "") == commonest for animal in self.animals]
        return self.risk[np.ix_(rows, [attribute.animal == commonest for attribute in self.attributes])]

    @property
    def uncertain(self) -> Flags:
        return np.asarray(np.count_nonzero(self.chances > 0, axis=2) > 1) & (self.weights > 0)

    def axis(self, inflation: float = 1.0) -> Axis:
        """The engine's axis, after the missing-data policy."""
        settings = self.scheme.settings
        axis = Axis(self.risk, self.weights, settings.axis_model(self.name, inflation))
        return axis.with_missing_as_highest() if settings.missing == "highest" else axis


def applying(scheme: Scheme, attributes: list[Attribute], stocks: Sequence[Stock]) -> Flags:
    kinds = [Kind.of(stock) for stock in stocks]
    rows = {}
    for kind in set(kinds):
        own = scheme.attributes_for(kind)
        rows[kind] = [attribute in own for attribute in attributes]
    return np.array([rows[kind] for kind in kinds], dtype=bool).reshape(len(stocks), len(attributes))
