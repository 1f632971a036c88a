"""Figures with a mark for each species."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from matplotlib.lines import Line2D

from assessments.kit.analysis import Figure
from assessments.kit.phrasing import counted, listed, signed
from assessments.kit.reporting.charts import (
    COLOURS,
    INK,
    MARKERS,
    MUTED,
    SERIES,
    Chart,
    chart,
    legend_key,
    row_chart,
    shorten,
)
from foodwebs.analysis import terms
from foodwebs.analysis.result import LOSSES, Result
from foodwebs.domain import ALL_STRESSORS, Inputs, group_label

MOST_ROWS = 32
OUTLOOK_COLOURS = {
    "likely loss": COLOURS["high"],
    "possible loss": COLOURS["medium"],
    "unclear": "#8c959c",
    "possible gain": "#c6e0f3",
    "likely gain": COLOURS["low"],
    "no effect": "#ffffff",
    "in no motif": INK,
}
# In grey, the shape tells a loss from a gain, and the shade tells likely from possible.
OUTLOOK_SHAPES = {
    "likely loss": "v",
    "possible loss": "v",
    "unclear": "o",
    "possible gain": "^",
    "likely gain": "^",
    "no effect": "o",
    "in no motif": "X",
}


def leaders(names: Sequence[str], values: Sequence[float]) -> list[str]:
    """The names that share the largest value, if that is above 0.

    >>> leaders("abc", [2, 1, 2]), leaders("ab", [0, -1])
    (['a', 'c'], [])
    """
    best = round(max(values, default=0), 12)
    return [name for name, value in zip(names, values, strict=True) if best > 0 and round(value, 12) == best]


def worst_alone(result: Result, *, of_groups: bool) -> str:
    """As a title. Only losses whose sign is clear enough are added up."""
    parts = [it for it in result.attributions if it.is_group == of_groups]
    if not all(it.outlook for it in parts):  # a run of version 1 stored none
        return f"Each {'group' if of_groups else 'stressor'} alone"
    losses = [[it.alone[at] for at in result.living() if it.outlook[at] in LOSSES] for it in parts]
    worst = leaders([it.name for it in parts], [-sum(each) for each in losses])
    if not worst:
        return f"Acting alone, no {'group' if of_groups else 'stressor'} brings a likely or possible loss"
    if len(parts) == 1:
        losing = counted(len(losses[0]), "species", "species")
        return f"Acting alone, {worst[0]} brings a likely or possible loss for {losing}"
    brings = "brings" if len(worst) == 1 else "each bring"
    return f"Acting alone, {listed(worst, 2)} {brings} the largest sum of likely and possible losses"


def extremes(result: Result, most: int = MOST_ROWS) -> tuple[list[int], str]:
    """The species to show, from the largest loss to the largest gain, and a note if some are left out."""
    ranked = sorted(result.living(), key=lambda at: result.species[at].sensitivity or 0)
    if len(ranked) <= most:
        return ranked, ""
    gains = most // 4
    losses = most - gains
    note = f" Of {len(ranked):,} species, the {losses} lowest and {gains} highest are shown."
    return ranked[:losses] + ranked[-gains:], note


def _marks(plot: Chart, inputs: Inputs, result: Result, places: dict[int, tuple[float, float]]) -> list[Line2D]:
    digits = terms.digits(result)
    size = 40 if len(places) < 400 else 14
    keys = []
    for outlook, colour in OUTLOOK_COLOURS.items():
        chosen = [at for at in places if result.species[at].outlook == outlook]
        if not chosen:
            continue
        titles = [
            f"{inputs.nodes[at].title}: {signed(result.species[at].sensitivity or 0, digits)}, {outlook}"
            for at in chosen
        ]
        x, y = zip(*(places[at] for at in chosen), strict=True)
        plot.points(x, y, titles, chosen, color=colour, marker=OUTLOOK_SHAPES[outlook], s=size)
        keys.append(legend_key(outlook.capitalize(), marker=OUTLOOK_SHAPES[outlook], color=colour))
    if indirect := [place for at, place in places.items() if result.species[at].indirect_only]:
        x, y = zip(*indirect, strict=True)
        ring: dict[str, Any] = {"facecolors": "none", "edgecolors": INK, "linewidths": 0.6}
        plot.axes.scatter(x, y, 3.4 * size, zorder=2.5, rasterized=len(indirect) > 400, **ring)
        keys.append(legend_key("Only indirectly", marker="o", markerfacecolor="none", markersize=11))
    return keys


def _ranking_title(inputs: Inputs, result: Result) -> str:
    losing = [at for at in result.living() if result.species[at].outlook in LOSSES]
    names = [inputs.nodes[at].title for at in losing]
    worst = leaders(names, [-(result.species[at].sensitivity or 0) for at in losing])
    if not worst:
        return "No species has a likely or possible loss"
    if len(losing) == 1:
        return f"Only {worst[0]} has a likely or possible loss"
    return f"Of {len(losing):,} likely or possible losses, the largest falls on {listed(worst, 2)}"


def _amplification_title(result: Result) -> str:
    values = [result.species[at].amplification or 0 for at in result.living()]
    lower, higher = sum(value < 0 for value in values), sum(value > 0 for value in values)
    if not lower and not higher:
        return "For every species, the separate effects add up"
    count, side = (lower, "lower") if lower >= higher else (higher, "higher")
    return f"For {count:,} of {len(values):,} species, abundance ends {side} than the separate effects predict"


def ranking(inputs: Inputs, result: Result) -> Figure:
    shown, note = extremes(result)
    with row_chart("ranking", [inputs.nodes[at].title for at in shown], 0.19) as plot:
        rows = [result.species[at] for at in shown]
        plot.axes.hlines(
            range(len(rows)), [it.low or 0 for it in rows], [it.high or 0 for it in rows], "#a9b5bd", linewidth=3
        )
        plot.axes.axvline(0, color=MUTED, linewidth=0.9)
        places: dict[int, tuple[float, float]] = {
            at: (result.species[at].sensitivity or 0, row) for row, at in enumerate(shown)
        }
        keys = _marks(plot, inputs, result, places)
        plot.axes.set_xlabel("Sensitivity (below 0 is a loss)")
        plot.figure.legend(handles=keys, loc="outside lower center", ncols=4, handletextpad=0.1, columnspacing=1)
        svg = plot.svg()
    caption = (
        "Marks are means. Bars hold 90% of single model communities; one that crosses 0 leaves the sign in "
        f"doubt, and it is unclear if {terms.UNCLEAR}. Where bars overlap, the order may differ too.{note}"
    )
    return Figure(key="ranking", title=_ranking_title(inputs, result), caption=caption, svg=svg, table="results")


def amplification(inputs: Inputs, result: Result) -> Figure:
    """The source's Fig. 7."""
    places = {
        at: (it.sensitivity or 0, it.amplification or 0)
        for at, it in enumerate(result.species)
        if it.outlook != "non-living"
    }
    with chart("amplification", 6.2, 6) as plot:
        plot.axes.axvline(0, color=MUTED, linewidth=0.8)
        plot.axes.axhline(0, color=MUTED, linewidth=0.8)
        keys = _marks(plot, inputs, result, places)
        plot.axes.margins(0.15)
        plot.axes.set(xlabel="Sensitivity (below 0 is a loss)", ylabel="Amplification")
        plot.figure.legend(handles=keys, loc="outside lower center", ncols=4, handletextpad=0.1, columnspacing=1)
        labelled, _ = extremes(result, 8)
        plot.label([(*places[at], inputs.nodes[at].title) for at in labelled])
        svg = plot.svg()
    caption = (
        "Above the level line, abundance ends higher than the separate effects predict, also for a species in decline; "
        "the source calls that synergistic. Below it, abundance ends lower."
    )
    return Figure(key="amplification", title=_amplification_title(result), caption=caption, svg=svg, table="results")


def groups(inputs: Inputs, result: Result) -> Figure:
    """The source's Fig. 8, within one web."""
    shown, note = extremes(result, 24)
    digits = terms.digits(result)
    series = [(it.name, it.alone) for it in result.attributions if it.is_group]
    if len(series) > len(SERIES):
        note += f" Of {len(series)} groups, the first {len(SERIES)} are drawn; the table has all."
    with row_chart("groups", [inputs.nodes[at].title for at in shown], 0.23, 1.3) as plot:
        plot.axes.axvline(0, color=MUTED, linewidth=0.9)
        plot.axes.grid(axis="y", color="#e7ebee")
        plot.axes.scatter(
            [result.species[at].sensitivity or 0 for at in shown],
            range(len(shown)),
            s=130,
            color=INK,
            marker="|",
            label=ALL_STRESSORS,
        )
        for (name, values), colour, marker in zip(series, SERIES, MARKERS, strict=False):
            titles = [f"{inputs.nodes[at].title}, {name}: {signed(values[at], digits)}" for at in shown]
            query = "?" + urlencode({"stressor": name, "kind": "group"})
            style = {"color": colour, "marker": marker, "s": 30, "label": f"{shorten(group_label(name))} alone"}
            plot.points([values[at] for at in shown], range(len(shown)), titles, shown, query=query, **style)
        plot.axes.set_xlabel("Sensitivity (below 0 is a loss)")
        plot.figure.legend(loc="outside lower center", ncols=3)
        svg = plot.svg()
    return Figure(
        key="groups",
        title=worst_alone(result, of_groups=True),
        table="attribution",
        caption=f"Each group acting alone, and all stressors together. Marks are means, whose sign may be unclear; the "
        f"table says where.{note}",
        svg=svg,
    )
