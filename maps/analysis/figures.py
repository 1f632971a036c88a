"""The maps and charts of a report."""

from collections.abc import Callable

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.ticker import FuncFormatter, MaxNLocator

from assessments.kit.analysis import Figure
from assessments.kit.phrasing import brief, percent, shorten
from assessments.kit.reporting.charts import ACCENT, INK, MUTED, Chart, chart, legend_key, row_chart
from maps.analysis import loading, outline, surfaces, terms
from maps.analysis.pictures import MOST_NAMED_ZONES, SHADES, Shading
from maps.analysis.result import Result
from maps.domain import Inputs

MOST_ROWS, LONGEST_SIDE = 20, 1200
_PALE = "#9cc3d5"


def map_svg(key: str, inputs: Inputs, shading: Shading, legend: str) -> str:
    grid, (cell_width, cell_height) = shading.area.grid, shading.area.cell_shape
    tallness = grid.height * cell_height / (grid.width * cell_width)
    with chart(key, 5.2, 0.8 + float(np.clip(5 * tallness, 1, 4.4))) as plot:
        palette, extent = shading.palette(), (0, grid.width, grid.height, 0)
        colours = palette[shading.shades(LONGEST_SIDE)]
        plot.axes.imshow(colours, extent=extent, aspect=cell_height / cell_width, interpolation="none")
        plot.axes.set_axis_off()
        _draw_zones(plot, inputs)
        if shading.area.widths:
            _draw_scale_bar(plot, grid.width, cell_width)
        scale = ScalarMappable(Normalize(shading.low, shading.high), ListedColormap(palette[: SHADES + 1] / 255))
        beyond = "neither"
        if shading.is_cut:
            beyond = "both" if shading.is_signed else "max"
        bar = plot.figure.colorbar(
            scale, ax=plot.axes, location="bottom", shrink=0.7, aspect=35, pad=0.03, extend=beyond
        )
        bar.set_label(legend)
        bar.ax.xaxis.set_major_locator(MaxNLocator(5))
        bar.ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: brief(round(value, 12))))
        return plot.svg()


def _draw_zones(plot: Chart, inputs: Inputs) -> None:
    shapes = loading.shapes_of(inputs)
    rings = [np.array(ring) for shape in shapes for ring in shape.rings]
    for colour, width in (("white", 2.0), (INK, 0.8)) if rings else ():
        plot.axes.add_collection(LineCollection(rings, colors=colour, linewidths=width), autolim=False)
    if len(shapes) > MOST_NAMED_ZONES:
        return
    area, taken = loading.area_of(inputs), list[tuple[float, float]]()
    grid = area.grid
    for zone, shape in zip(inputs.zones, shapes, strict=True):
        if not shape.rings:
            continue
        column, row = shape.label(area)
        x, y = min(max(column / grid.width, 0.12), 0.88), max(row / grid.height, 0.035)
        if all(abs(x - other_x) > 0.24 or abs(y - other_y) > 0.06 for other_x, other_y in taken):
            taken.append((x, y))
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
            plot.axes.text(x * grid.width, y * grid.height, shorten(zone.name, 22), ha="center", va="center", bbox=box)


def _draw_scale_bar(plot: Chart, columns: int, cell_km: float) -> None:
    most = columns * cell_km / 4
    power = 10 ** np.floor(np.log10(most))
    km = max(step * power for step in (1, 2, 5) if step * power <= most)
    share, place = km / (columns * cell_km), plot.axes.transAxes
    plot.axes.plot(
        [0, share], [-0.025, -0.025], color=INK, linewidth=2, transform=place, clip_on=False, solid_capstyle="butt"
    )
    plot.axes.text(share + 0.01, -0.025, f"{brief(km)} km", transform=place, va="center")


def map_caption(inputs: Inputs, meaning: str) -> str:
    zones = " Zones are outlined." if inputs.zones else ""
    return f"{meaning} Grey is outside the study area, which has {inputs.extent}.{zones}"


def score_map(inputs: Inputs, result: Result) -> Figure:
    found = surfaces.surface(inputs, result, "net" if inputs.web else "additive")
    return Figure(
        key="map",
        title=f"Effects add up most {terms.where(inputs, result)}" if result.whole.highest else "No cell is affected",
        caption=map_caption(inputs, f"{found.meaning} {terms.RELATIVE}"),
        svg=map_svg("map", inputs, found.shading, found.title),
        data=found.shading.bands(),
    )


def firmness_map(inputs: Inputs, result: Result) -> Figure:
    found = surfaces.surface(inputs, result, "firmness")
    return Figure(
        key="firmness",
        title=outline.firmness_sentence(result),
        caption=map_caption(inputs, f"{found.meaning} The darkest cells are hot spots whatever the sensitivities."),
        svg=map_svg("firmness", inputs, found.shading, "Per cent of draws"),
        data=found.shading.bands(),
    )


def stressors(inputs: Inputs, result: Result) -> Figure:
    shares = terms.stressor_shares(result)
    order = sorted(range(len(shares)), key=lambda at: -shares[at])[:MOST_ROWS]
    total = sum(each.mean.net for each in result.stressors) or 1
    with row_chart("stressors", [inputs.stressors[at].name for at in order]) as plot:
        direct = [100 * result.stressors[at].mean.direct / total for at in order]
        bars = plot.axes.barh(range(len(order)), direct, 0.7, color=ACCENT, label="Direct")
        if inputs.web:
            indirect = [100 * result.stressors[at].mean.indirect / total for at in order]
            bars = plot.axes.barh(range(len(order)), indirect, 0.7, left=direct, color=_PALE, label="Indirect")
            plot.figure.legend(loc="outside upper center", ncols=2)
        plot.axes.bar_label(bars, [percent(shares[at]) for at in order], padding=3)
        plot.axes.set(xlabel=f"Per cent of the {terms.score_word(inputs)}", xlim=(0, 112 * max(shares) or 1))
        svg = plot.svg()
    first = f"{inputs.stressors[order[0]].name} gives {percent(shares[order[0]])} of the {terms.score_word(inputs)}"
    caption = "Over the whole study area and all species."
    if len(shares) > MOST_ROWS:
        caption += f" The first {MOST_ROWS} stressors are shown."
    title = first if any(shares) else "No stressor has an effect"
    return Figure(key="stressors", title=title, caption=caption, svg=svg, table="stressors")


def _positions(result: Result, species: list[int]) -> list[int]:
    occurring = terms.occurring(result)
    return [occurring.index(at) for at in species]


def through_the_web(inputs: Inputs, result: Result) -> Figure:
    means = {at: result.species[at].mean for at in terms.by_rank(inputs, result)}
    order = sorted(means, key=lambda at: -round(abs(means[at].net - means[at].additive), 12))[:MOST_ROWS]
    names, rows = [inputs.ranges[at].name for at in order], range(len(order))
    additive, net = [means[at].additive for at in order], [means[at].net for at in order]
    with row_chart("web", names) as plot:
        plot.axes.hlines(rows, additive, net, color=MUTED, linewidth=1)
        plot.axes.scatter(
            additive, rows, s=28, facecolors="white", edgecolors=INK, linewidths=0.7, zorder=2, clip_on=False
        )
        titles = [f"{name}: {brief(old)} to {brief(new)}" for name, old, new in zip(names, additive, net, strict=True)]
        plot.points(net, rows, titles, _positions(result, order), c=ACCENT)
        plot.axes.set(xlabel="Mean score", xlim=(0, None))
        keys = [
            legend_key(label, marker="o", markerfacecolor=fill)
            for label, fill in (("Additive", "white"), ("Net", ACCENT))
        ]
        plot.figure.legend(handles=keys, loc="outside upper center", ncols=2)
        svg = plot.svg()
    return Figure(
        key="web",
        title=f"The food web takes {names[0]} from {brief(additive[0])} to {brief(net[0])}",
        caption="The ranked species whose net score lies furthest from their additive one.",
        svg=svg,
        table="species",
    )


def rank_ranges(inputs: Inputs, result: Result) -> Figure:
    order, ranks = terms.by_rank(inputs, result)[:MOST_ROWS], terms.species_ranks(inputs, result)
    names, rows = [inputs.ranges[at].name for at in order], range(len(order))
    lows, highs = zip(*(result.species[at].rank_range or (0, 0) for at in order), strict=True)
    with row_chart("ranks", names) as plot:
        plot.axes.hlines(rows, lows, highs, color=_PALE, linewidth=6)
        titles = [f"{name}: rank {low} to {high}" for name, low, high in zip(names, lows, highs, strict=True)]
        plot.points([ranks[at] or 0 for at in order], rows, titles, _positions(result, order), c=ACCENT, s=28)
        plot.axes.set(xlabel="Rank, where 1 is most affected", xlim=(0.5, max(*highs, len(order)) + 0.5))
        plot.axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        svg = plot.svg()
    span = "first" if highs[0] == 1 else f"from {lows[0]} to {highs[0]}"
    return Figure(
        key="ranks",
        title=f"{names[0]} ranks {span} in at least 90% of the draws",
        caption="The dot is each species' rank, and the bar runs from the 5th to the 95th percentile of the draws.",
        svg=svg,
        table="species",
    )


FIGURES: dict[str, Callable[[Inputs, Result], Figure]] = {
    "map": score_map,
    "stressors": stressors,
    "web": through_the_web,
    "firmness": firmness_map,
    "ranks": rank_ranges,
}
