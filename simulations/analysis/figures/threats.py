from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import QuadContourSet
from matplotlib.figure import FigureBase
from matplotlib.ticker import PercentFormatter

from assessments.kit.analysis import Column, Figure, Table, Value
from assessments.kit.phrasing import brief, percent, shorten
from assessments.kit.reporting.charts import ACCENT, INK, MUTED, SERIES, chart, legend_key, row_chart
from assessments.kit.reporting.narrow import is_narrow
from simulations.analysis.results.threats import Result
from simulations.analysis.threats_advice import best_for_cost, cut_size
from simulations.domain.threats import Threatened
from simulations.engine.rodents import Floats
from simulations.engine.threats import ADDITIVE_WITHIN, Population, classify, combined

_STEPS = np.linspace(0, 1, 161)
_INDEX_LEVELS = [-1.001, -0.5, -0.25, -0.1, -0.02, 0.02, 0.1, 0.25, 0.5, 1.001]
# Worse is darker all the way, so that the scale reads in grey. Extinction is darker still.
_INDEX_COLOURS = ["#a5293a", "#c24f47", "#d67b62", "#e2a183", "#c6c6c6", "#b9d9ec", "#cfe6f4", "#e3f1f9", "#f7fbfe"]
_HERE: dict[str, Any] = {
    "marker": "*",
    "color": "#f7d154",
    "markeredgecolor": INK,
    "markersize": 15,
    "linestyle": "",
    "clip_on": False,
}
SUPERADDITIVE_KEY: dict[str, Any] = {"linestyle": "--", "linewidth": 0.8, "color": INK}
EXTINCTION_KEY: dict[str, Any] = {"marker": "s", "markersize": 10, "color": INK}


def draw_map(axes: Axes, population: Population, a: Floats, b: Floats) -> QuadContourSet:
    """The index of two threats, as each grows from nothing to these shares."""
    sizes = np.stack(np.meshgrid(_STEPS, _STEPS), axis=-1)
    index = population.index(sizes * a, sizes * b)
    filled = axes.contourf(_STEPS, _STEPS, index, _INDEX_LEVELS, colors=_INDEX_COLOURS)
    left = population.abundance(sizes * a, sizes * b) / population.unthreatened
    if not left.all():
        # Past extinction the index turns subadditive, whose colour would look like relief.
        axes.contourf(_STEPS, _STEPS, left, [-1, 1e-9], colors=[INK])
    if index.min() < -ADDITIVE_WITHIN:
        axes.contour(_STEPS, _STEPS, index, [-ADDITIVE_WITHIN], colors=INK, linewidths=0.8, linestyles="dashed")
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    return filled


def map_rows(population: Population, a: Floats, b: Floats, steps: int) -> list[list[Value]]:
    """What `draw_map` shows, on a coarser grid: each threat's size, the index, and the share of abundance left."""
    sizes = np.stack(np.meshgrid(*[np.linspace(0, 1, steps + 1)] * 2, indexing="ij"), axis=-1).reshape(-1, 2)
    left = population.abundance(sizes * a, sizes * b) / population.unthreatened
    rows: list[list[Value]] = np.column_stack([sizes, population.index(sizes * a, sizes * b), left]).round(6).tolist()
    return rows


def index_bar(figure: FigureBase, filled: QuadContourSet, **options: Any) -> None:
    if is_narrow():
        options |= {"location": "bottom", "shrink": 1}
    bar = figure.colorbar(
        filled, ticks=_INDEX_LEVELS, format=lambda value, _: f"{round(value, 2):g}".replace("-", "−"), **options
    )
    bar.set_label("Index: superadditive below 0, subadditive above")
    if is_narrow():
        bar.ax.tick_params(labelsize=8, labelrotation=90)


def additivity_map(inputs: Threatened, result: Result) -> Figure:
    """The source's Fig. 2, for this population's most damaging pair of threats."""
    shares = [threat.share or 0 for threat in result.threats]
    pair = max(result.pairs, key=lambda it: shares[it.first] + shares[it.second])
    two = [pair.first, pair.second]
    a, b = (losses[two] for losses in inputs.losses)
    size = np.maximum(a, b)
    # A threat that takes nothing has no direction, so it is drawn as if it took both alike.
    divisor = np.where(size > 0, size, 1)
    on_growth = np.where(size > 0, a / divisor, 1)
    on_capacity = np.where(size > 0, b / divisor, 1)
    with chart("map", 6.2, 5.4) as plot:
        filled = draw_map(plot.axes, inputs.population, on_growth, on_capacity)
        index_bar(plot.figure, filled, shrink=0.85)
        plot.axes.plot(*size, **_HERE)
        names = [f"{shorten(inputs.threats[at].name, 36)}: largest share lost" for at in two]
        plot.axes.set(xlabel=names[0], ylabel=names[1])
        plot.figure.legend(
            handles=[
                legend_key("This population", **_HERE),
                legend_key("Extinct", **EXTINCTION_KEY),
                legend_key("Edge of superadditive", **SUPERADDITIVE_KEY),
            ],
            loc="outside lower center",
            ncols=3,
        )
        svg = plot.svg()
    caption = "How the two threats would add up if they were smaller or larger, each keeping its mix of effects."
    if len(inputs.threats) > 2:
        caption += " These are the most damaging pair, with no other acting."
    both = " and ".join(shorten(inputs.threats[at].name, 60) for at in two)
    title = f"{both} are {classify(pair.index)}" if pair.abundance else f"{both} together drive the population extinct"
    columns = [Column(key) for key in ("first_threat_size", "second_threat_size", "index", "abundance_left")]
    data = Table(key="map", title=both, columns=columns, rows=map_rows(inputs.population, on_growth, on_capacity, 20))
    return Figure(key="map", title=title, caption=caption, svg=svg, data=data)


def responses(inputs: Threatened, result: Result) -> Figure:
    """The source's Fig. 3."""
    population = inputs.population
    a, b = (float(combined(losses, inputs.combine)) for losses in inputs.losses)
    start = result.unthreatened

    def draw(axes: Axes, name: str, here: float, alone: Floats, with_other: Floats) -> None:
        axes.plot(_STEPS, alone / start, ":", color=MUTED, label="With nothing else lost")
        axes.plot(_STEPS, with_other / start, color=ACCENT, label="With the other loss as it is")
        axes.plot(here, result.together.abundance / start, **_HERE, label="This population")
        axes.set(xlabel=f"Share of {name} lost", ylabel="Abundance left", xlim=(0, 1), ylim=(0, 1.03))
        axes.yaxis.set_major_formatter(PercentFormatter(1))

    with chart("responses", 6.2, 5.6) as plot:
        if plot.narrow:
            plot.figure.set_figheight(8)
        panels = plot.panels(4, 1, height_ratios=(3, 3, 4, 1)) if plot.narrow else plot.panels(2, 2)
        growth, capacity, both, key = panels
        draw(growth, "growth", a, population.equilibrium(_STEPS, 0.0), population.equilibrium(_STEPS, b))
        draw(capacity, "capacity", b, population.equilibrium(0.0, _STEPS), population.equilibrium(a, _STEPS))
        lines = both.contour(
            _STEPS,
            _STEPS,
            population.equilibrium(*np.meshgrid(_STEPS, _STEPS)) / start,
            [0.01, 0.25, 0.5, 0.75],
            colors=ACCENT,
            linewidths=0.9,
        )
        both.clabel(lines, fmt=lambda level: f"{level:.0%}", fontsize=8)
        both.plot(a, b, **_HERE)
        both.set(xlabel="Share of growth lost", ylabel="Share of capacity lost", title="Abundance left")
        key.legend(*growth.get_legend_handles_labels(), loc="center")
        key.set_axis_off()
        svg = plot.svg()
    if inputs.harvest:
        caption = "Abundance falls ever faster as growth is lost, which can make threats on growth superadditive."
    else:
        caption = "With no harvest, lost growth does not lower the equilibrium until all of it is gone."
    caption += " Abundance falls in a straight line with capacity."
    losses = f"{percent(min(a, 1))} of growth and {percent(min(b, 1))} of capacity"
    title = f"Losing {losses} leaves {percent(result.together.abundance / start)} of the population"
    return Figure(key="responses", title=title, caption=caption, svg=svg, data=_responses_data(population, a, b))


def _responses_data(population: Population, a: float, b: float) -> Table:
    """A grid, with this population's own losses among its steps."""
    growth, capacity = (np.union1d(np.linspace(0, 1, 21).round(6), [round(min(own, 1), 6)]) for own in (a, b))
    grid = [each.ravel() for each in np.meshgrid(growth, capacity, indexing="ij")]
    rows = np.column_stack([*grid, population.equilibrium(*grid) / population.unthreatened]).round(6).tolist()
    columns = [Column(key) for key in ("growth_lost", "capacity_lost", "abundance_left")]
    return Table(key="responses", title="Abundance by loss", columns=columns, rows=rows)


def benefits(inputs: Threatened, result: Result, rows: Sequence[int] | None = None) -> Figure:
    """`rows` are those of its table to draw, if not all."""
    threats = result.threats if rows is None else [result.threats[row] for row in rows]
    manageable = [it for it in threats if it.benefit is not None]
    shown = sorted(manageable, key=lambda it: it.benefit or 0, reverse=True)
    percentages, labels, colours = [], [], []
    for threat in shown:
        percentage = 100 * (threat.benefit or 0)
        percentages.append(percentage)
        if threat in best_for_cost(result):
            labels.append(f"{percentage:.3g}%, best for its cost")
            colours.append(SERIES[1])
        else:
            labels.append(f"{percentage:.3g}%")
            colours.append(ACCENT)
    with row_chart("benefits", [it.name for it in shown], 0.4, 0.8) as plot:
        bars = plot.axes.barh(range(len(shown)), percentages, 0.6, color=colours)
        if plot.narrow:
            labels = [label.replace(", ", ",\n") for label in labels]
        plot.axes.bar_label(bars, labels, padding=4, fontsize=8.5)
        plot.axes.margins(x=0.9 if plot.narrow else 0.45)
        plot.axes.set_xlabel("Abundance won back (% of the unthreatened)")
        svg = plot.svg()
    caption = (
        f"Each manageable threat is cut by {cut_size(inputs)} on its own, with the others still acting. The bars do "
        "not count cost."
    )
    best = [shorten(it.name, 60) for it in shown if it.rank == shown[0].rank]
    which = " or ".join(best) if len(best) <= 3 else f"any of {len(best)} threats"
    gain = f"{brief(percentages[0])}% of the unthreatened abundance"
    title = f"Cutting {which} wins back most, {gain}" if len(best) < len(shown) else f"Cutting {which} wins back {gain}"
    return Figure(key="benefits", title=title, caption=caption, svg=svg, table="actions")


FIGURES: dict[str, Callable[[Threatened, Result], Figure]] = {
    "map": additivity_map,
    "responses": responses,
    "benefits": benefits,
}
