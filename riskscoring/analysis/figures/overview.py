"""Figures that only a whole assessment's report has: the manager's chart, and the plot on each stock's page."""

import numpy as np

from assessments.kit.analysis import Figure, Level
from assessments.kit.phrasing import are, brief, counted
from assessments.kit.reporting.charts import COLOURS, INK, MUTED, chart
from riskscoring.analysis import terms
from riskscoring.analysis.by_fishery import fishery_risks
from riskscoring.analysis.figures.fisheries import fisheries
from riskscoring.analysis.result import Result
from riskscoring.domain.settings import FORMULA_TITLES
from riskscoring.domain.stocks import Inputs

BINS = 30
_DOT_SIZES: dict[Level, int] = {"low": 9, "medium": 13, "high": 17}


def overview(inputs: Inputs, result: Result) -> Figure:
    if sum(bool(each.scored) for each in fishery_risks(inputs, result)) > 1:
        return fisheries(inputs, result, is_low=True)
    return _along_vp(inputs, result)


def _along_vp(inputs: Inputs, result: Result) -> Figure:
    scored = [risk for risk in result.stocks if risk.vp is not None]
    edges = [0, *inputs.scheme.settings.thresholds, 1]
    with chart("overview", 7.8, 2.1) as plot:
        axes = plot.axes
        for level, low, high in zip(terms.LEVELS, edges, edges[1:], strict=False):
            values = np.clip([risk.vp or 0 for risk in scored if risk.category == level], low, high)
            bins = np.linspace(low, high, max(2, round(BINS * (high - low)) + 1)).tolist()
            axes.hist(values, bins, color=COLOURS[level], edgecolor=INK, linewidth=0.4)
            label = f"{level.capitalize()} risk: {len(values):,}"
            axes.text((low + high) / 2, 1.04, label, ha="center", transform=axes.get_xaxis_transform())
        for threshold in edges[1:-1]:
            axes.axvline(threshold, linestyle=":", color=MUTED, linewidth=1)
        axes.set(xlim=(0, 1), xlabel="Vp (1 is most at risk)", ylabel="Stocks")
        axes.locator_params(axis="y", integer=True, nbins=4)
        svg = plot.svg()
    high = sum(risk.category == "high" for risk in scored)
    title = f"{high:,} of {counted(len(scored), 'stock')} {are(high)} high risk, with Vp from {brief(edges[2])}"
    caption = "Vp is the share of randomly scored stocks that would be at less risk than a given one."
    return Figure(key="overview", title=title, caption=caption, svg=svg, table="results")


def backdrop(inputs: Inputs, result: Result) -> tuple[Figure, dict[int, tuple[float, float]]]:
    """The PSA plot, small and with no names, and each stock's place on it as `SubjectPage` wants that."""
    settings, reverse = inputs.scheme.settings, inputs.scheme.is_reversed("productivity")
    formula, ticks = settings.formula(), [1, 2, 3]
    points = {}
    for at, risk in enumerate(result.stocks):
        if risk.vp is not None and risk.productivity_risk is not None and risk.susceptibility is not None:
            points[at] = (risk.productivity_risk, risk.susceptibility)
    with chart("backdrop", 3.6, 3.05) as plot:
        axes, angles = plot.axes, np.linspace(0, np.pi / 2, 100)
        for radius in formula.thresholds:
            arc = (formula.origin + radius * np.cos(angles), formula.origin + radius * np.sin(angles))
            axes.plot(*arc, ":", color=MUTED, linewidth=1)
        for level in terms.LEVELS:
            dots = {(round(x, 2), round(y, 2)) for at, (x, y) in points.items() if result.stocks[at].category == level}
            if dots:
                xs, ys = zip(*sorted(dots), strict=True)
                size = _DOT_SIZES[level] * (1 if len(points) < 400 else 0.4)
                axes.scatter(xs, ys, size, COLOURS[level], alpha=0.7, linewidths=0, rasterized=len(points) > 1000)
        axes.set(xlim=(0.9, 3.1), ylim=(0.9, 3.1), yticks=ticks, ylabel="Susceptibility")
        axes.set_xticks(ticks, [str(4 - tick if reverse else tick) for tick in ticks])
        axes.set_xlabel("Productivity")
        plot.label([])  # which settles the layout
        on_figure = axes.transData + plot.figure.transFigure.inverted()
        shares = on_figure.transform(list(points.values())).tolist()
        svg = plot.svg()
    caption = (
        "Each dot is a stock: red and large for high risk, yellow for medium, blue and small for low. Dotted arcs are "
        f"the thresholds of the {FORMULA_TITLES[settings.standard]} formula."
    )
    title = "Risk rises towards the top right of the plot"
    figure = Figure(key="backdrop", title=title, caption=caption, svg=svg, table="results")
    return figure, {at: (x, 1 - y) for at, (x, y) in zip(points, shares, strict=True)}
