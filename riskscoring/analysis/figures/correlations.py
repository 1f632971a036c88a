"""The map of correlations between attributes."""

from itertools import combinations

import matplotlib
import numpy as np

from assessments.kit.analysis import Column, Figure, Table
from assessments.kit.phrasing import rounded, shorten, signed
from assessments.kit.reporting.charts import ACCENT, INK, MUTED, Chart, chart, row_chart
from assessments.kit.reporting.narrow import is_narrow
from riskscoring.analysis.arrays import AxisData
from riskscoring.analysis.result import Result
from riskscoring.domain.scheme import AXES
from riskscoring.domain.stocks import Inputs
from riskscoring.engine.axis import TOLERANCE, Floats
from riskscoring.engine.dependence import attribute_correlations

# Past these, names and numbers no longer fit.
_MAX_NAMED, _MAX_NUMBERED = 45, 24
_PAIRS_ON_A_PHONE = 10
# Two attributes' names, and their correlation.
_Pair = tuple[str, str, float]


def correlations(inputs: Inputs, result: Result) -> Figure:
    data = [AxisData.of(name, inputs.scheme, inputs.stocks) for name in AXES]
    names = [attribute.name for each in data for attribute in each.attributes]
    codes = [f"{each.name[0].upper()}{number + 1}" for each in data for number in range(len(each.attributes))]
    risk = np.hstack([each.risk for each in data])
    # The key of an animal that has only a stock or two would add nothing but grey squares.
    is_keyed = np.array([bool(attribute.animal) for each in data for attribute in each.attributes])
    kept = np.flatnonzero(~is_keyed | (np.isfinite(risk).sum(axis=0) >= 3))
    names, codes = [names[at] for at in kept], [codes[at] for at in kept]
    matrix = attribute_correlations(risk[:, kept])
    known = [(one, other) for one, other in combinations(range(len(names)), 2) if np.isfinite(matrix[one, other])]
    pairs = [(names[one], names[other], round(float(matrix[one, other]), 6)) for one, other in known]
    closest = sorted(pairs, key=lambda pair: -abs(pair[2]))
    if is_narrow() and pairs:
        svg = _closest_pairs(closest[:_PAIRS_ON_A_PHONE])
        caption = "The pairs that move most closely together (positive) or against each other (negative) across stocks."
    else:
        svg = _map(matrix, names, codes, int((kept < len(data[0].attributes)).sum()))
        caption = (
            "Dark squares are pairs that move together across stocks or, with a minus sign, against each other. Lines "
            "separate productivity (P) from susceptibility (S). Grey pairs have too few scores, or scores that do not "
            "vary."
        )
    columns = [Column("attribute_a"), Column("attribute_b"), Column("correlation", kind="number")]
    numbers = Table(key="correlations", title="Correlation between attributes", columns=columns, rows=pairs)
    return Figure(key="correlations", title=_title(closest), caption=caption, svg=svg, data=numbers)


def _title(closest: list[_Pair]) -> str:
    if not closest:
        return "No pair of attributes has enough scores to compare"
    one, other, value = closest[0]
    tied = sum(abs(value) - abs(each) <= TOLERANCE for _, _, each in closest)
    if tied > 1:
        return f"{tied:,} pairs of attributes share the strongest correlation, of size {rounded(abs(value), 2)}"
    return f"“{one}” and “{other}” are the most strongly correlated, at {rounded(value, 2)}"


def _closest_pairs(pairs: list[_Pair]) -> str:
    with row_chart("correlations", [""] * len(pairs), 0.42, 0.6) as plot:
        names = [f"{shorten(one, 30)}\n{shorten(other, 30)}" for one, other, _ in pairs]
        plot.axes.set_yticks(range(len(pairs)), names, fontsize=8.5)
        colours = [ACCENT if value > 0 else "#9cc9e3" for _, _, value in pairs]
        bars = plot.axes.barh(range(len(pairs)), [abs(value) for _, _, value in pairs], 0.55, color=colours)
        plot.axes.bar_label(bars, [signed(value) for _, _, value in pairs], padding=3, fontsize=8.5)
        plot.axes.set(xlim=(0, 1.4), xticks=(0, 0.5, 1), xlabel="Strength of correlation")
        plot.axes.spines["bottom"].set_bounds(0, 1)
        return plot.svg()


def _map(matrix: Floats, names: list[str], codes: list[str], split: int) -> str:
    count = len(names)
    with chart("correlations", 8.2, 6.4) as plot:
        axes, edges = plot.axes, np.arange(count + 1) - 0.5
        colours = matplotlib.colormaps["PuOr_r"].with_extremes(bad="#e3e6e8")
        mesh = axes.pcolormesh(edges, edges, matrix, cmap=colours, vmin=-1, vmax=1, rasterized=count > _MAX_NAMED)
        plot.figure.colorbar(mesh, shrink=0.6, label="Correlation of risk scores")
        ticks = range(0, count, 1 if count <= _MAX_NAMED else 5)
        size = 8.5 if count <= _MAX_NUMBERED else 6.5
        axes.set_xticks(ticks, [codes[at] for at in ticks], rotation=90, fontsize=size)
        axes.set_yticks(ticks, [f"{shorten(names[at])}  {codes[at]}" for at in ticks], fontsize=size)
        axes.tick_params(length=0)
        axes.invert_yaxis()
        axes.axhline(split - 0.5, color=INK, linewidth=1)
        axes.axvline(split - 0.5, color=INK, linewidth=1)
        _mark_pairs(plot, matrix, numbered=count <= _MAX_NUMBERED)
        return plot.svg()


def _mark_pairs(plot: Chart, matrix: Floats, *, numbered: bool) -> None:
    """In grey, both ends of the scale are dark, so a negative pair has a sign if it has no number."""
    has_number = (np.abs(matrix) >= 0.5) & ~np.eye(len(matrix), dtype=bool) & numbered
    for row, column in np.argwhere(has_number):
        value = matrix[row, column]
        text = rounded(value, 1).replace("0.", ".")
        colour = "white" if abs(value) > 0.65 else INK
        plot.axes.text(column, row, text, ha="center", va="center", fontsize=7, color=colour)
    rows, columns = np.nonzero((matrix <= -0.1) & ~has_number)
    colours = ["white" if value < -0.65 else MUTED for value in matrix[rows, columns]]
    if colours:
        plot.axes.hlines(rows, columns - 0.18, columns + 0.18, colours, linewidth=0.9, rasterized=not numbered)
