"""Laying changes over a record's scores. They go into copies of its columns, so the record stays as it is."""

import dataclasses
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from riskscoring.analysis.arrays import AxisData, applying
from riskscoring.analysis.compute import inflations, stock_risks
from riskscoring.analysis.options.result import Reach, Skipped, Standing, Why
from riskscoring.domain.options import Change, StockIndex
from riskscoring.domain.scheme import AXES
from riskscoring.domain.stocks import EMPTY, Inputs
from riskscoring.engine.axis import LEVELS, TOLERANCE, Axis, Flags, Floats, Ints


class Baseline:
    """The record as arrays. Its corrections for dependence hold under every option."""

    def __init__(self, record: Inputs) -> None:
        self.record = record
        self.model = record.scheme.settings.risk_model()
        self.data = [AxisData.of(name, record.scheme, record.stocks) for name in AXES]
        self._inflations = inflations(self.data)
        self.axes = self.axes_of(self.data)
        self.z = self.model.z(self.axes[0].z, self.axes[1].z)
        # Each attribute's axis and column.
        self.places = {
            attribute.name: (axis, column)
            for axis, each in enumerate(self.data)
            for column, attribute in enumerate(each.attributes)
        }

    @cached_property
    def index(self) -> StockIndex:
        return StockIndex(self.record.stocks)

    @cached_property
    def applying(self) -> list[Flags]:
        return [applying(self.record.scheme, each.attributes, self.record.stocks) for each in self.data]

    @cached_property
    def standings(self) -> list[Standing]:
        return self.standings_of([each.risk for each in self.data], np.arange(len(self.z)))

    def axes_of(self, data: Sequence[AxisData]) -> list[Axis]:
        return [each.axis(inflation) for each, inflation in zip(data, self._inflations, strict=True)]

    def standings_of(self, risks: Sequence[Floats], rows: Ints) -> list[Standing]:
        """Of some stocks, if each axis had these scores."""
        data = [
            _some_rows(dataclasses.replace(each, risk=risk), rows) for each, risk in zip(self.data, risks, strict=True)
        ]
        found = zip(rows.tolist(), stock_risks(data, self.axes_of(data)), strict=True)
        return [Standing(row, risk.vp, risk.category, risk.standard_category) for row, risk in found]


def _some_rows(data: AxisData, rows: Ints) -> AxisData:
    arrays = {name: getattr(data, name)[rows] for name in ("risk", "weights", "tiers", "chances")}
    return dataclasses.replace(data, animals=tuple(data.animals[row] for row in rows.tolist()), **arrays)


def outcomes_of(risk: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """The three scores that each cell may truly have, and their chances. A sure score is its own three times."""
    is_sure = np.isnan(chances)
    possible = np.where(chances > 0, LEVELS, risk[..., None])
    return possible, np.where(is_sure, (1.0, 0.0, 0.0), chances)


def point_scores(outcomes: Floats, chances: Floats) -> Floats:
    return np.asarray(np.clip((outcomes * chances).sum(axis=-1), 1, 3))


class _Column:
    """One attribute of every stock, as the changes so far have left it."""

    def __init__(self, baseline: Baseline, axis: int, column: int) -> None:
        data = baseline.data[axis]
        self.attribute = data.attributes[column]
        self.is_reversed = data.scheme.is_reversed(data.name)
        self.applies, self.has_weight = baseline.applying[axis][:, column], data.weights[:, column] > 0
        self.risk = data.risk[:, column].copy()
        self.outcomes, self.chances = outcomes_of(self.risk, data.chances[:, column])
        cells = (stock.cells.get(self.attribute.name, EMPTY) for stock in baseline.record.stocks)
        self.values = np.array([cell.value if self.attribute.measurable else None for cell in cells], dtype=np.float64)
        self.was_measured = ~np.isnan(self.values)

    def apply(self, change: Change, rows: Ints) -> Reach:
        skipped = []
        for why, is_blocked in self._obstacles(change, rows).items():
            blocked = np.intersect1d(rows, is_blocked)
            if len(blocked):
                skipped.append(Skipped(why, blocked.tolist()))
                rows = np.setdiff1d(rows, blocked)
        overridden = 0
        if change.score is not None:
            new = np.full((len(rows), 1), self._as_risk(change.score))
        elif change.steps is not None:
            new = np.clip(self.outcomes[rows] - change.steps, 1, 3)
        else:
            overridden = int(np.count_nonzero(np.abs(self._by_the_key(rows) - self.risk[rows]) > TOLERANCE))
            self.values[rows] = np.clip(self.values[rows] * (change.factor or 0), *self.attribute.value_range)
            new = self._by_the_key(rows)[:, None]
        is_same = ((np.abs(new - self.outcomes[rows]) <= TOLERANCE) | (self.chances[rows] == 0)).all(axis=1)
        changed = rows[~is_same]
        self.outcomes[changed] = new[~is_same]
        self.risk[changed] = point_scores(self.outcomes[changed], self.chances[changed])
        if change.factor is None:
            # Scoring the old value again would undo this change.
            self.values[changed] = np.nan
        return Reach(changed=len(changed), same=int(is_same.sum()), overridden=overridden, skipped=skipped)

    def _obstacles(self, change: Change, rows: Ints) -> dict[Why, Ints]:
        """The stocks that it cannot be made to, by reason. The first reason that holds is the one given."""
        found: dict[Why, Ints] = {
            "not applicable": rows[~self.applies[rows]],
            "no weight": rows[~self.has_weight[rows]],
        }
        if change.steps is not None:
            found["unscored"] = rows[np.isnan(self.risk[rows])]
        if change.factor is not None:
            found["unmeasured"] = rows[~self.was_measured[rows]]
            found["replaced"] = rows[np.isnan(self.values[rows])]
        return {why: blocked for why, blocked in found.items() if len(blocked)}

    def _as_risk(self, score: float) -> float:
        return 4 - score if self.is_reversed else score

    def _by_the_key(self, rows: Ints) -> Floats:
        # A product that equals a cut-off but for floating-point error is on it.
        scores = [self.attribute.score_for(float(f"{value:.12g}")) for value in self.values[rows].tolist()]
        return np.array([self._as_risk(score or np.nan) for score in scores], dtype=np.float64)


class Overlay:
    """The scores after some changes, which are made in order. `reaches` says what each one did."""

    def __init__(self, baseline: Baseline, changes: Sequence[Change]) -> None:
        self.baseline = baseline
        self._columns: dict[tuple[int, int], _Column] = {}
        self.reaches = [self._apply(change) for change in changes]
        self.risks = [each.risk.copy() for each in baseline.data]
        for (axis, column), changed in self._columns.items():
            self.risks[axis][:, column] = changed.risk

    def _apply(self, change: Change) -> Reach:
        place = self.baseline.places.get(change.attribute)
        if place is None:
            return Reach(skipped=[Skipped("no attribute")])
        rows = self.baseline.index.rows(change)
        if not rows:
            return Reach(skipped=[Skipped("no stock")])
        if place not in self._columns:
            self._columns[place] = _Column(self.baseline, *place)
        return self._columns[place].apply(change, np.array(rows))

    @cached_property
    def moved(self) -> Ints:
        """The stocks with a score that differs from the record's, or is surer."""
        differs = np.zeros(len(self.baseline.z), dtype=bool)
        for (axis, column), changed in self._columns.items():
            data = self.baseline.data[axis]
            before, chances = outcomes_of(data.risk[:, column], data.chances[:, column])
            is_same = np.isclose(before, changed.outcomes, rtol=0, atol=TOLERANCE, equal_nan=True)
            differs |= (~is_same & (chances > 0)).any(axis=1)
        return np.flatnonzero(differs)

    @cached_property
    def axes(self) -> list[Axis]:
        pairs = zip(self.baseline.data, self.risks, strict=True)
        return self.baseline.axes_of([dataclasses.replace(each, risk=risk) for each, risk in pairs])

    def outcomes(self, axis: int, row: int, column: int) -> Floats:
        """What an uncertain score would be now, if in the record it were truly 1, 2 and 3."""
        changed = self._columns.get((axis, column))
        return LEVELS if changed is None else changed.outcomes[row]
