"""Figures with a row for each of the few attributes, stocks or species that matter most."""

from collections import defaultdict

import numpy as np
from matplotlib.ticker import PercentFormatter

from assessments.kit.analysis import Column, Figure, Table, Value
from assessments.kit.phrasing import are, counted, listed, percent, probability
from assessments.kit.reporting.charts import ACCENT, COLOURS, INK, MUTED, legend_key, row_chart
from riskscoring.analysis import populations, terms
from riskscoring.analysis.result import Result, SpeciesRisk
from riskscoring.domain.stocks import Inputs
from riskscoring.engine.axis import TOLERANCE
from riskscoring.engine.rpsa import CATEGORIES

MAX_ROWS = 12


def _cut(total: int, which: str) -> str:
    return f" The {MAX_ROWS} {which} of {total:,} are shown." if total > MAX_ROWS else ""


def measure_next(inputs: Inputs, result: Result) -> Figure:
    by_attribute = defaultdict(list)
    for priority in result.priorities:
        by_attribute[priority.attribute].append(priority.chance)
    names = sorted(by_attribute, key=lambda name: -sum(by_attribute[name]))[:MAX_ROWS]
    with row_chart("measure-next", names) as plot:
        bars = plot.axes.barh(range(len(names)), [sum(by_attribute[name]) for name in names], 0.65, color=ACCENT)
        plot.axes.bar_label(
            bars, [counted(len(by_attribute[name]), "stock") for name in names], padding=4, fontsize=8.5
        )
        plot.axes.margins(x=0.5 if plot.narrow else 0.2)
        plot.axes.set_xlabel("Expected number of category changes")
        svg = plot.svg()
    caption = (
        "How many categories would change, on average, if one attribute were measured for the stocks counted "
        "beside its bar." + _cut(len(by_attribute), "most useful")
    )
    rows = [(name, len(by_attribute[name]), sum(by_attribute[name])) for name in names]
    most = rows[0][2]
    best = [f"“{name}”" for name, changes in by_attribute.items() if most - sum(changes) <= TOLERANCE]
    which = " or ".join(best) if len(best) <= 3 else f"any of {len(best)} attributes"
    columns = [Column("attribute"), Column("stocks"), Column("expected_category_changes")]
    data = Table(key="measure-next", title="What each attribute would tell", columns=columns, rows=rows)
    title = f"Measuring {which} would change the most categories"
    return Figure(key="measure-next", title=title, caption=caption, svg=svg, data=data)


def chances(inputs: Inputs, result: Result) -> Figure:
    least_certain = sorted(result.chances, key=lambda it: max(it.revised))[:MAX_ROWS]
    shown = sorted(least_certain, key=lambda it: -it.revised[2])
    with row_chart("chances", [inputs.stocks[it.stock].label for it in shown]) as plot:
        left = np.zeros(len(shown))
        for index, level in enumerate(terms.LEVELS):
            widths = np.array([it.revised[index] for it in shown])
            name = f"{level.capitalize()} risk"
            bars = plot.axes.barh(
                range(len(shown)), widths, 0.75, left, color=COLOURS[level], edgecolor="white", label=name
            )
            labels = [percent(width) if width > (0.2 if plot.narrow else 0.1) else "" for width in widths]
            plot.axes.bar_label(
                bars, labels, label_type="center", fontsize=8.5, color="white" if level == "high" else INK
            )
            left += widths
        plot.axes.set_xlim(0, 1)
        plot.axes.xaxis.set_major_formatter(PercentFormatter(1))
        plot.figure.legend(loc="outside lower center", ncols=3)
        svg = plot.svg()
    caption = "Each bar runs from low risk on the left to high on the right."
    caption += _cut(len(result.chances), "least certain")
    return Figure(key="chances", title=_chances_title(inputs, result), caption=caption, svg=svg, table="chances")


def _chances_title(inputs: Inputs, result: Result) -> str:
    own = [it.revised[CATEGORIES.index(result.stocks[it.stock].category)] for it in result.chances]
    if len(own) == 1:
        at = result.chances[0].stock
        return f"The chance that {inputs.stocks[at].label} is {result.stocks[at].category} risk is {percent(own[0])}"
    stocks = f"{len(own):,} stocks with uncertain scores"
    if shaky := sum(chance < 2 / 3 for chance in own):
        return f"The category is less than two-thirds certain for {shaky:,} of {stocks}"
    return f"The category is at least two-thirds certain for all {stocks}"


def _cumulative_title(result: Result) -> str:
    if hidden := populations.high_only_together(result):
        return f"{listed(hidden, 3)} {are(len(hidden))} high risk only from several fisheries together"
    overall = [populations.overall(it, result) for it in result.cumulative]
    if len(overall) == 1:
        return f"{result.cumulative[0].label} is {overall[0]} risk over all its fisheries"
    if high := overall.count("high"):
        return f"{high:,} of {len(overall):,} populations in several fisheries {are(high)} high risk overall"
    return f"None of {len(overall):,} populations in several fisheries is high risk overall"


def _cumulative_data(inputs: Inputs, result: Result, shown: list[SpeciesRisk]) -> Table:
    rows: list[list[Value]] = []
    for it in shown:
        for at in it.stocks:
            risk = result.stocks[at]
            rows.append([it.label, inputs.stocks[at].fishery, risk.vp, it.vp, populations.overall(it, result)])
    columns = [Column(key) for key in ("population", "fishery", "vp", "cumulative_vp", "overall_category")]
    return Table(key="cumulative", title="Each fishery alone, and all together", columns=columns, rows=rows)


def cumulative(inputs: Inputs, result: Result) -> Figure:
    def riskiest_first(joint: SpeciesRisk) -> tuple[int, float]:
        highest = max(joint.vp or 0, *(result.stocks[at].vp or 0 for at in joint.stocks))
        return -CATEGORIES.index(populations.overall(joint, result)), -highest

    scored = sorted((it for it in result.cumulative if it.vp is not None), key=riskiest_first)
    shown = scored[:MAX_ROWS]
    colours: dict[str, str] = {level: COLOURS[level] for level in terms.LEVELS}
    with row_chart("cumulative", [it.label for it in shown]) as plot:
        for threshold in inputs.scheme.settings.thresholds:
            plot.axes.axvline(threshold, linestyle=":", color=MUTED, linewidth=1)
        for row, it in enumerate(shown):
            joint = it.vp or 0
            vps = {at: result.stocks[at].vp for at in it.stocks}
            singles = {at: vp for at, vp in vps.items() if vp is not None}
            plot.axes.hlines(
                row, min(joint, *singles.values(), 1), max(joint, *singles.values(), 0), color=COLOURS["none"]
            )
            titles = [f"{inputs.stocks[at].label}: Vp {probability(vp)}" for at, vp in singles.items()]
            plot.points(list(singles.values()), [row] * len(singles), titles, list(singles), color="white", s=30)
            overall = populations.overall(it, result)
            title = f"{it.label}: {overall} risk overall, joint Vp {probability(joint)}"
            plot.points([joint], [row], [title], None, color=colours[overall], marker="D")
        plot.axes.set(xlim=(-0.02, 1.02), xlabel="Vp (1 is most at risk)")
        found = {populations.overall(it, result) for it in shown}
        keys = [legend_key("One fishery", marker="o", color="white")]
        for level in reversed(terms.LEVELS):
            if level in found:
                keys.append(legend_key(f"All together, {level} overall", marker="D", color=COLOURS[level]))
        plot.figure.legend(handles=keys, loc="outside lower center", ncols=2)
        svg = plot.svg()
    caption = (
        "Dotted lines separate low, medium and high risk. A diamond has the colour of the overall category, which is "
        "never below that of a single fishery."
    ) + _cut(len(scored), "most at risk")
    data = _cumulative_data(inputs, result, shown)
    return Figure(key="cumulative", title=_cumulative_title(result), caption=caption, svg=svg, data=data)
