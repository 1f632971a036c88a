"""Results by fishery: its counts, its worst stocks, and the attributes that drive their risk."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from assessments.kit.analysis import Column, Section, Table, Value
from assessments.kit.phrasing import counted, listed
from riskscoring.analysis.arrays import AxisData
from riskscoring.analysis.result import UNSCORED_LABEL, Result
from riskscoring.domain.scheme import AXES
from riskscoring.domain.stocks import NO_FISHERY, Inputs
from riskscoring.engine.axis import TOLERANCE

KEY = "fisheries"
NAMED = 3


@dataclass(frozen=True)
class FisheryRisk:
    """`scored` has the positions of its stocks that have a Vp, the highest first."""

    name: str
    counts: Counter[str]
    scored: list[int]

    @property
    def worst(self) -> list[int]:
        """Its high-risk stocks, or with none, the first few."""
        return self.scored[: self.counts["high"] or NAMED]


def fishery_risks(inputs: Inputs, result: Result) -> list[FisheryRisk]:
    """Those with the most high-risk stocks come first."""
    rows = defaultdict(list)
    for row, stock in enumerate(inputs.stocks):
        rows[stock.fishery or NO_FISHERY].append(row)
    found = []
    for name, own in rows.items():
        scored = [row for row in own if result.stocks[row].vp is not None]
        scored.sort(key=lambda row: (-round(result.stocks[row].vp or 0, 12), inputs.stocks[row].name))
        found.append(FisheryRisk(name, Counter(result.stocks[row].category for row in own), scored))
    return sorted(found, key=lambda each: (-each.counts["high"], -each.counts["medium"], each.name))


def finding(fisheries: list[FisheryRisk]) -> str:
    most, total = fisheries[0].counts["high"], sum(each.counts["high"] for each in fisheries)
    if not most:
        return "No fishery has a high-risk stock"
    leaders = [each.name for each in fisheries if each.counts["high"] == most]
    if len(leaders) > 1:
        return f"{listed(leaders, 3)} have the most high-risk stocks, with {most:,} each"
    if total == 1:
        return f"The one high-risk stock is in {leaders[0]}"
    return f"{leaders[0]} has the most high-risk stocks: {most:,} of the {total:,}"


def section(inputs: Inputs, result: Result) -> Section | None:
    fisheries = fishery_risks(inputs, result)
    if len(fisheries) < 2 or not any(each.scored for each in fisheries):
        return None
    with_high = sum(bool(each.counts["high"]) for each in fisheries)
    lead = f"{finding(fisheries)}."
    if with_high:
        lead += f" High-risk stocks are found in {with_high:,} of {counted(len(fisheries), 'fishery', 'fisheries')}."
    return Section(key=KEY, title="By fishery", paragraphs=[lead], figures=[KEY], tables=[KEY], always_reported=True)


def table(inputs: Inputs, result: Result) -> Table:
    data = [AxisData.of(name, inputs.scheme, inputs.stocks) for name in AXES]
    names = [attribute.name for each in data for attribute in each.attributes]
    pushes = np.hstack([each.axis(result.dependence[each.name].inflation).contributions for each in data])
    has_unscored = any(risk.vp is None for risk in result.stocks)
    columns = [
        Column("fishery", "Fishery", "name"),
        Column("stocks", "Stocks", "number", 0),
        *(Column(word, word.capitalize(), "number", 0) for word in ("high", "medium", "low")),
        Column(UNSCORED_LABEL, "Unscored" if has_unscored else "", "number", 0),
        Column("worst_stocks", "Worst stocks", meaning="by Vp, the highest first."),
        Column(
            "drivers",
            "Driven by",
            meaning="the attributes that raise the risk of its high-risk stocks most, or with none, of its worst.",
        ),
    ]
    rows: list[list[Value]] = []
    for fishery in fishery_risks(inputs, result):
        # Rounding keeps floating-point noise from choosing between equal attributes.
        totals = pushes[fishery.worst].sum(axis=0).round(9)
        drivers = [names[at] for at in np.argsort(-totals, kind="stable")[:NAMED] if totals[at] > TOLERANCE]
        counts = [fishery.counts[word] for word in ("high", "medium", "low", UNSCORED_LABEL)]
        worst = "; ".join(inputs.stocks[row].name for row in fishery.scored[:NAMED])
        rows.append([fishery.name, sum(counts), *counts, worst, "; ".join(drivers)])
    return Table(key=KEY, title="Results by fishery", columns=columns, rows=rows, pdf_rows=30)
