import numpy as np

from assessments.kit.analysis import Figure
from assessments.kit.phrasing import counted
from assessments.kit.reporting.charts import INK, MUTED, SERIES, Chart, chart, legend_key, row_chart
from simulations.analysis.experiments_report import estimate
from simulations.analysis.results.experiments import Result
from simulations.domain.experiments import Experiments
from simulations.engine.experiments import Interaction
from simulations.engine.threats import ADDITIVE_WITHIN

# More names than this would be too small to read on one page.
MOST_NAMED = 35
# Those that can be classed are dark, so that they stand out in grey too.
_STYLES = {
    "superadditive": ("#a63c06", "s"),
    "subadditive": (SERIES[3], "D"),
    "additive": (INK, "P"),
    "unclear": ("#a4afb8", "o"),
}
# The index of two threats that only do harm lies within ±1, so the axis always has room for that and a little more.
_ALWAYS_SHOWN = 1.5
Row = tuple[str, Interaction]


def _ends(found: Interaction) -> tuple[float, float]:
    return (found.interval.low, found.interval.high) if found.interval else (found.index, found.index)


def _reach(studies: list[Interaction]) -> float:
    """Half of the axis. One wild study must not squeeze all the others against 0."""
    widest = max(abs(end) for found in studies for end in _ends(found))
    usual = float(np.percentile([abs(found.index) for found in studies], 90, method="lower"))
    if len(studies) > 1:
        widest = min(widest, max(_ALWAYS_SHOWN, 1.5 * usual))
    return 1.05 * max(widest, 3 * ADDITIVE_WITHIN)


def _draw_class(plot: Chart, rows: list[Row], verdict: str, reach: float, size: float) -> None:
    colour, marker = _STYLES[verdict]
    own = {place: found for place, (_, found) in enumerate(rows) if found.verdict == verdict}
    places = np.array(list(own))
    lows, highs = np.array([_ends(found) for found in own.values()]).T
    plot.axes.hlines(places, lows.clip(-reach, reach), highs.clip(-reach, reach), colour, linewidth=size / 4)
    for is_cut, edge, arrow in ((lows < -reach, -reach, "<"), (highs > reach, reach, ">")):
        if is_cut.any():
            plot.axes.plot([edge] * is_cut.sum(), places[is_cut], arrow, color=colour, markersize=size, clip_on=False)
    shown = {place: found for place, found in own.items() if abs(found.index) <= reach}
    if shown:
        plot.points(
            [found.index for found in shown.values()],
            list(shown),
            [f"{rows[place][0]}: {verdict}, {estimate(found)}" for place, found in shown.items()],
            None,
            marker=marker,
            s=size**2,
            facecolors=[colour if found.interval else "white" for found in shown.values()],
            edgecolors=colour,
            linewidths=size / 6,
        )


def _draw(plot: Chart, rows: list[Row], reach: float, size: float) -> str:
    axes, keys = plot.axes, []
    axes.axvspan(-ADDITIVE_WITHIN, ADDITIVE_WITHIN, color="#e7ebee", linewidth=0)
    axes.axvline(0, color=MUTED, linewidth=0.8)
    for verdict, (colour, marker) in _STYLES.items():
        if count := sum(found.verdict == verdict for _, found in rows):
            _draw_class(plot, rows, verdict, reach, size)
            keys.append(
                legend_key(f"{verdict.capitalize()} ({count:,})", color=colour, marker=marker, markeredgecolor=colour)
            )
    axes.set(xlim=(-reach, reach), xlabel="Index (below 0, the joint damage is more than the sum of each)")
    axes.spines["left"].set_visible(False)
    plot.figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), handletextpad=0.1, columnspacing=1)
    return plot.svg()


def _caption(studies: list[Interaction], reach: float) -> str:
    sentences = ["A mark is a study's index, and its line the 95% interval. The grey band is ±0.02."]
    if any(found.interval is None for found in studies):
        sentences.append("A hollow mark has no interval, so its class ignores sampling error.")
    if any(abs(end) > reach for found in studies for end in _ends(found)):
        sentences.append("An arrowhead shows that a study runs past the edge.")
    if beyond := sum(abs(found.index) > reach for found in studies):
        sentences.append(f"The index itself lies beyond the edge in {counted(beyond, 'study', 'studies')}.")
    if len(studies) > MOST_NAMED:
        sentences.append("The table names the studies, in the same order.")
    return " ".join(sentences)


def forest(inputs: Experiments, result: Result) -> Figure:
    names = [study.name for study in inputs.studies]
    rows = sorted(zip(names, result.studies, strict=True), key=lambda row: row[1].index)
    count, reach = len(rows), _reach(result.studies)
    if count <= MOST_NAMED:
        with row_chart("forest", [name for name, _ in rows], 0.22, 1.2) as plot:
            plot.figure.set_figwidth(8)
            svg = _draw(plot, rows, reach, size=6)
    else:
        with chart("forest", 8, 8.4) as plot:
            plot.axes.set(ylim=(1.01 * count, -0.01 * count - 1), yticks=[], ylabel=f"{count:,} studies, by index")
            svg = _draw(plot, rows, reach, size=float(np.clip(520 / count, 1.5, 6)))
    return Figure(key="forest", title=_title(result), caption=_caption(result.studies, reach), svg=svg, table="results")


def _title(result: Result) -> str:
    intervals = [found.interval for found in result.studies if found.interval]
    if not intervals:
        if len(result.studies) == 1:
            return f"The threats look {result.studies[0].verdict}, ignoring sampling error"
        share = f"{result.count('superadditive'):,} of {len(result.studies):,}"
        return f"The threats look superadditive in {share} studies, ignoring sampling error"
    holding = sum(each.low <= 0 <= each.high for each in intervals)
    if len(intervals) == 1:
        return f"The interval {'cannot rule' if holding else 'rules'} out that the threats simply add up"
    if not holding:
        return f"All {len(intervals):,} intervals rule out that the threats simply add up"
    return f"{holding:,} of {len(intervals):,} intervals cannot rule out that the threats simply add up"
