"""Figures with a mark for every stock."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from assessments.kit.analysis import Column, Figure, Table, Value
from assessments.kit.phrasing import are, brief, counted, listed, probability
from assessments.kit.reporting.charts import ACCENT, COLOURS, MAX_LINKED_MARKS, MUTED, Chart, chart, legend_key
from riskscoring.analysis import headline, terms
from riskscoring.analysis.result import UNSCORED_LABEL, Result, StockRisk
from riskscoring.domain.settings import FORMULA_TITLES
from riskscoring.domain.stocks import Inputs
from riskscoring.engine.axis import TOLERANCE, Floats

_CHANGE_MARKERS = {"same": "o", "lower": "v", "higher": "^"}
_SIZES = {"low": 26, "medium": 38, "high": 52}
_LABELLED = 5
# Names that would make a title run on are left to the chart's labels.
_LONGEST_NAMES = 45

Position = Callable[[StockRisk], tuple[float | None, float | None]]
# Each mark's x and y, by its stock's position in the inputs.
_Marks = dict[int, tuple[float, float]]


def _draw_stocks(plot: Chart, inputs: Inputs, result: Result, position: Position, *, changes: bool = False) -> _Marks:
    """Draw marks by category, and return them from most to least at risk."""
    marks = {}
    for at, risk in enumerate(result.stocks):
        x, y = position(risk)
        if risk.vp is not None and x is not None and y is not None:
            marks[at] = (x, y)
    drawn = sorted(marks, key=lambda at: -(result.stocks[at].vp or 0))
    scale = 1 if len(drawn) < 400 else 0.4
    if plot.narrow and len(drawn) > 60:
        scale *= 0.6
    for level in terms.LEVELS:
        for change, marker in _CHANGE_MARKERS.items():
            group = [at for at in drawn if result.stocks[at].category == level and result.stocks[at].change == change]
            if not group:
                continue
            xs, ys = zip(*(marks[at] for at in group), strict=True)
            titles = [
                f"{inputs.stocks[at].label}: {level} risk, Vp {probability(result.stocks[at].vp or 0)}" for at in group
            ]
            size = _SIZES[level] * scale
            plot.points(xs, ys, titles, group, color=COLOURS[level], marker=marker if changes else "o", s=size)
    return {at: marks[at] for at in drawn}


def _finish(plot: Chart, inputs: Inputs, drawn: _Marks, named: list[int], keys: list[Line2D]) -> str:
    levels = [
        legend_key(f"{level.capitalize()} risk", marker="o", color=COLOURS[level], markersize=_SIZES[level] ** 0.5)
        for level in reversed(terms.LEVELS)
    ]
    plot.figure.legend(handles=levels + keys, loc="outside lower center", ncols=2 if keys else 3)
    names = Counter(stock.name for stock in inputs.stocks)
    labels = [stock.label if names[stock.name] > 1 else stock.name for stock in inputs.stocks]
    plot.label([(*drawn[at], labels[at]) for at in named])
    return plot.svg()


def _second_thresholds(inputs: Inputs) -> tuple[float, ...]:
    settings = inputs.scheme.settings
    animal = next((stock.animal for stock in inputs.stocks if stock.animal), "")
    return settings.formula(animal).thresholds if animal and settings.has_second_curve else ()


def _categories_title(inputs: Inputs, result: Result, drawn: _Marks) -> str:
    counts = Counter(risk.category for risk in result.stocks)
    if len(drawn) == 1:
        [at] = drawn
        return f"{inputs.stocks[at].label} is {result.stocks[at].category} risk"
    stocks = counted(len(drawn), "scored stock" if counts[UNSCORED_LABEL] else "stock")
    high, medium = counts["high"], counts["medium"]
    for level in terms.LEVELS:
        if counts[level] == len(drawn):
            return f"All {stocks} are {level} risk"
    if not high:
        return f"{medium:,} of {stocks} {are(medium)} medium risk, and none is high"
    title = f"{high:,} of {stocks} {are(high)} high risk"
    first = headline.leaders(inputs, result)
    if not first or len(listed(first)) > _LONGEST_NAMES:
        return title
    return f"{title}: {listed(first)}" if len(first) == high else f"{title}, led by {listed(first)}"


def _risk_axis_title(inputs: Inputs, result: Result, drawn: _Marks) -> str:
    """Which side of the axis the high-risk stocks lie on or, if there is none, all of them."""
    high = [at for at in drawn if result.stocks[at].category == "high"]
    among = high or list(drawn)
    gaps = [drawn[at][0] - drawn[at][1] for at in among]
    slow, exposed = sum(gap > TOLERANCE for gap in gaps), sum(gap < -TOLERANCE for gap in gaps)
    stocks = counted(len(among), "high-risk stock" if high else "stock")
    if len(among) == 1:
        stocks = inputs.stocks[among[0]].label
    if not slow and not exposed:
        return f"Productivity and susceptibility add equally to the risk of {stocks}"
    more, less = ("Productivity", "susceptibility") if slow >= exposed else ("Susceptibility", "productivity")
    whose = stocks if len(among) == 1 else f"{max(slow, exposed):,} of {stocks}"
    return f"{more} adds more than {less} to the risk of {whose}"


def _risk_axis_data(inputs: Inputs, result: Result, drawn: _Marks) -> Table:
    keys = ("fishery", "stock", "productivity_z", "susceptibility_z", "rpsa_category")
    rows: list[list[Value]] = []
    for at, (x, y) in sorted(drawn.items()):
        stock = inputs.stocks[at]
        rows.append([stock.fishery, stock.name, round(x, 4), round(y, 4), result.stocks[at].category])
    return Table(key="risk-axis", title="Places on the risk axis", columns=[Column(key) for key in keys], rows=rows)


def _quality_title(result: Result, drawn: _Marks) -> str:
    risks = [result.stocks[at] for at in drawn]
    high = [risk for risk in risks if risk.category == "high"]
    among, noun = (high, "high-risk stock") if high else (risks, "stock")
    poor = sum(terms.has_poor_data(risk) for risk in among)
    has_unrated = any(risk.vp is not None and risk.data_quality is None for risk in result.stocks)
    which = " with quality tiers" if has_unrated else ""
    if not poor:
        return f"No {noun}{which} rests on poor data"
    return f"{poor:,} of {counted(len(among), noun)}{which} {'rests' if poor == 1 else 'rest'} on poor data"


def psa(inputs: Inputs, result: Result) -> Figure:
    formula = inputs.scheme.settings.formula()
    title = FORMULA_TITLES[inputs.scheme.settings.standard]
    second = _second_thresholds(inputs)

    def position(risk: StockRisk) -> tuple[float | None, float | None]:
        return risk.productivity_risk, risk.susceptibility

    with chart("psa", height=5.9) as plot:
        axes = plot.axes
        if plot.narrow:
            plot.figure.set_figheight(4.8)
        angles = np.linspace(0, np.pi / 2, 300)
        ticks = np.linspace(1, 3, 5)
        for style, radii in ((":", formula.thresholds), ("--", second)):
            for radius in radii:
                x = formula.origin + radius * np.cos(angles)
                y = formula.origin + radius * np.sin(angles)
                axes.plot(x, y, style, color=MUTED, linewidth=1.1)
        axes.set(xlim=(0.93, 3.07), ylim=(0.93, 3.07), yticks=ticks, ylabel="Susceptibility (3 is most at risk)")
        # Risk always rises to the right, so a scheme in which 3 is productive counts down.
        reverse = inputs.scheme.is_reversed("productivity")
        axes.set_xticks(ticks, [f"{4 - tick if reverse else tick:.1f}" for tick in ticks])
        axes.set_xlabel(f"Productivity ({1 if reverse else 3} is most at risk)")
        drawn = _draw_stocks(plot, inputs, result, position, changes=True)
        movers = [at for at in drawn if result.stocks[at].change != "same"]
        keys = [
            legend_key(f"Higher than by {title}", marker="^", color="white"),
            legend_key(f"Lower than by {title}", marker="v", color="white"),
            legend_key(f"{title} thresholds", linestyle=":", color=MUTED),
        ]
        named = list(drawn)[:3]
        named += [at for at in movers[:_LABELLED] if at not in named]
        svg = _finish(plot, inputs, drawn, named, keys)
    thresholds = ", ".join(brief(threshold) for threshold in formula.thresholds[:6])
    caption = (
        f"Risk rises towards the top right. Colour and size give the rPSA category. Dotted arcs are the {title} "
        f"thresholds ({thresholds}), and triangles are stocks that rPSA moves up or down from there."
    )
    if second:
        caption += f" Dashed arcs are those of the second curve ({', '.join(map(brief, second))}), for other animals."
    return Figure(key="psa", title=_categories_title(inputs, result, drawn), caption=caption, svg=svg, table="results")


def _name_bands(axes: Axes, ends: Floats, boundaries: list[Floats]) -> None:
    """Their tints are alike in grey."""
    for boundary in boundaries:
        axes.plot(ends, boundary, ":", color=MUTED, linewidth=0.9)
    for word, x, y, side in (("Low risk", 0.12, 0.03, "left"), ("High risk", 0.88, 0.94, "right")):
        axes.text(x, y, word, transform=axes.transAxes, ha=side, weight="bold", color=MUTED)


def risk_axis(inputs: Inputs, result: Result) -> Figure:
    """The source's Figs. S2 and S3, drawn in standard errors so that stocks with different weights share one axis."""
    model = inputs.scheme.settings.risk_model()

    def position(risk: StockRisk) -> tuple[float | None, float | None]:
        return risk.productivity_z, risk.susceptibility_z

    with chart("risk-axis", height=5.9) as plot:
        axes = plot.axes
        drawn = _draw_stocks(plot, inputs, result, position)
        points = np.array(list(drawn.values()))
        low = min(-3, points.min()) - 0.5
        high = max(3, points.max()) + 0.5
        ends = np.array([low, high])
        boundaries = [z * model.spread - ends for z in model.z_thresholds]
        edges = [np.full(2, 3 * low), *boundaries, np.full(2, 3 * high)]
        for level, below, above in zip(terms.LEVELS, edges, edges[1:], strict=False):
            axes.fill_between(
                ends, below, above, color=COLOURS[level], alpha=0.22 if level == "medium" else 0.08, linewidth=0
            )
        _name_bands(axes, ends, boundaries)
        axes.plot(ends, ends, color=ACCENT, linewidth=1.3)
        angles = np.linspace(0, 2 * np.pi, 200)
        along = np.cos(angles) * model.spread / 2
        across = np.sin(angles) * np.sqrt((1 - model.correlation) / 2)
        for radius in (1, 2):
            axes.plot(radius * (along - across), radius * (along + across), "--", color=MUTED, linewidth=0.9)
        if len(drawn) <= MAX_LINKED_MARKS:
            feet = np.repeat(points.mean(axis=1, keepdims=True), 2, axis=1)
            axes.add_collection(
                LineCollection(list(np.stack([points, feet], axis=1)), colors=MUTED, linewidths=0.4, alpha=0.35)
            )
        axes.set(xlim=ends, ylim=ends, aspect="equal")
        axes.set(
            xlabel="Productivity risk (standard errors from chance)",
            ylabel="Susceptibility (standard errors from chance)",
        )
        keys = [
            legend_key("Risk axis", linestyle="-", color=ACCENT),
            legend_key("1 and 2 standard errors", linestyle="--", color=MUTED),
            legend_key("Projection onto the axis", linestyle="-", linewidth=0.5, color=MUTED),
        ]
        svg = _finish(plot, inputs, drawn, list(drawn)[:_LABELLED], keys)
    caption = (
        "Randomly scored stocks would gather in the dashed rings. Each stock is projected onto the risk axis, and its "
        "place along it gives Vp. The band between the dotted lines is medium risk."
    )
    title, data = _risk_axis_title(inputs, result, drawn), _risk_axis_data(inputs, result, drawn)
    return Figure(key="risk-axis", title=title, caption=caption, svg=svg, data=data)


def quality(inputs: Inputs, result: Result) -> Figure:
    lower, upper = inputs.scheme.settings.thresholds

    def position(risk: StockRisk) -> tuple[float | None, float | None]:
        return risk.data_quality, risk.vp

    with chart("quality", 7.4, 4.8) as plot:
        axes = plot.axes
        axes.fill_between([terms.POOR_INDEX, 5.1], upper, 1.04, color=COLOURS["high"], alpha=0.1, linewidth=0)
        axes.text(5.1, 1.05, "High risk, poor data", ha="right", va="bottom", weight="bold", color=COLOURS["high"])
        for threshold in (lower, upper):
            axes.axhline(threshold, linestyle=":", color=MUTED, linewidth=1)
        axes.axvline(terms.POOR_INDEX, linestyle=":", color=MUTED, linewidth=1)
        axes.set(xlim=(0.9, 5.1), ylim=(-0.04, 1.04), xticks=range(1, 6))
        axes.set(xlabel="Data quality index (1 is best, 5 is no data)", ylabel="Vp (1 is most at risk)")
        drawn = _draw_stocks(plot, inputs, result, position)
        high = [at for at in drawn if result.stocks[at].category == "high"]
        high.sort(key=lambda at: -(result.stocks[at].data_quality or 0))
        svg = _finish(plot, inputs, drawn, high[:_LABELLED], [])
    caption = (
        "Stocks in the shaded corner are high risk on weak evidence. The high-risk stocks with the poorest data are "
        "named."
    )
    return Figure(key="quality", title=_quality_title(result, drawn), caption=caption, svg=svg, table="quality")
