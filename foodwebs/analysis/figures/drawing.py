"""A web on a true scale of trophic levels: the whole of it, or one species with its prey and predators."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MultipleLocator

from assessments.kit.analysis import Column, Figure, Table, Value
from assessments.kit.phrasing import counted, listed, rounded
from assessments.kit.reporting.charts import ACCENT, INK, SERIES, Chart, chart, legend_key
from foodwebs.analysis import terms
from foodwebs.analysis.figures import placing
from foodwebs.analysis.figures.species import OUTLOOK_COLOURS, OUTLOOK_SHAPES
from foodwebs.analysis.result import Result
from foodwebs.domain import Inputs
from foodwebs.engine.census import Web
from foodwebs.engine.levels import trophic_levels
from foodwebs.engine.motifs import Floats, Ints

# Past these, lines merge into a blot, names hide the marks, and a picture of the marks is lighter than their shapes.
MAX_LINES, MAX_NAMED, MAX_DRAWN = 600, 150, 500
NAMED_IN_A_CROWD = 24
_WIDTH, _PHONE_WIDTH = 6.8, 4.0
_LEVELS = "A species' height is its trophic level: 1 plus the mean level of its prey, whatever their diet shares."


@dataclass(frozen=True)
class _Lines:
    """Links of one kind, between places in `_Picture.nodes`."""

    label: str
    prey: Ints
    eaters: Ints
    style: dict[str, Any]


@dataclass(frozen=True)
class _Picture:
    """`nodes` are positions in the web, in the order in which they deserve a name. The first may be `is_picked`."""

    key: str
    nodes: list[int]
    levels: Floats
    lines: list[_Lines]
    is_picked: bool = False


def levels_of(inputs: Inputs) -> Floats:
    """What flows into a non-living node is not eaten by it, so it stays at level 1."""
    web = inputs.web()
    eaten = np.isin(web.consumers, inputs.living())
    return trophic_levels(Web(web.size, web.resources[eaten], web.consumers[eaten]))


def _degrees(web: Web) -> tuple[Ints, Ints]:
    """How many prey and predators each species has, besides itself."""
    apart = web.resources != web.consumers
    return np.bincount(web.consumers[apart], minlength=web.size), np.bincount(web.resources[apart], minlength=web.size)


def _by_interest(inputs: Inputs, result: Result | None, levels: Floats) -> list[int]:
    """The highest, which a title names; then the largest losses, and then those with most links."""
    links, top = np.add(*_degrees(inputs.web())), int(levels.argmax())
    losses = [min(it.sensitivity or 0, 0) for it in result.species] if result else [0] * len(levels)
    return sorted(range(len(levels)), key=lambda at: (at != top, losses[at], -links[at]))


def _kinds(inputs: Inputs, result: Result | None) -> list[str]:
    if result and inputs.exposures:
        return [it.outlook for it in result.species]
    return ["non-living" if node.non_living else "" for node in inputs.nodes]


def _mark_styles(kinds: Sequence[str]) -> dict[str, dict[str, Any]]:
    colours = {"": ACCENT, **OUTLOOK_COLOURS, "non-living": "#d9c7a7"}
    shapes = {"": "o", **OUTLOOK_SHAPES, "non-living": "s"}
    return {kind: {"color": colour, "marker": shapes[kind]} for kind, colour in colours.items() if kind in kinds}


def _set_scale(plot: Chart, picture: _Picture, titles: Sequence[str], keys: list[Line2D]) -> tuple[float, float]:
    """Fixes the plot's frame, and returns its size in points. Across, the plot then counts in points."""
    axes, top = plot.axes, max(float(picture.levels.max()), 2)
    axes.set(xticks=[], ylabel="Trophic level", ylim=(1, top))
    step = 0.5 if top <= 7 else np.ceil(top / 12)
    axes.set_yticks([it for it in MultipleLocator(step).tick_values(1, top) if 1 <= it <= top + 1e-9])
    axes.spines["bottom"].set_visible(False)
    axes.grid(axis="y", color="#e7ebee", linewidth=0.6)
    axes.set_axisbelow(True)
    if keys:
        columns = 3 if plot.figure.get_figwidth() > _PHONE_WIDTH else 2
        plot.figure.legend(handles=keys, loc="outside lower center", ncols=columns, columnspacing=1.2)
    plot.figure.draw_without_rendering()
    plot.figure.set_layout_engine("none")
    width, height = (72 * float(pixels) / plot.figure.dpi for pixels in axes.get_window_extent().size)
    basal = [title for title, level in zip(titles, picture.levels, strict=True) if level < 1.05][:MAX_NAMED]
    below = max(map(placing.upright_length, basal)) + 10 if len(basal) > placing.CROWDED else 32
    per_level = (height - below - 30) / (top - 1)
    axes.set(xlim=(0, width), ylim=(1 - below / per_level, top + 30 / per_level))
    return width, height


def _draw_lines(plot: Chart, lines: _Lines, places: Floats, per_level: float) -> None:
    """As one path, which is far smaller to store. A nearly level link is bowed, to clear the marks that it passes."""
    starts, ends = places[lines.prey], places[lines.eaters]
    middles, (across, up) = (starts + ends) / 2, np.abs(ends - starts).T
    middles[:, 1] += np.where(up * per_level < 10, np.minimum(across / 5, 40) / per_level, 0)
    codes = np.tile([Path.MOVETO, Path.CURVE3, Path.CURVE3], len(starts))
    path = Path(np.stack([starts, middles, ends], axis=1).reshape(-1, 2), codes)
    plot.axes.add_artist(PathPatch(path, fill=False, zorder=1, **lines.style))


def _write(plot: Chart, name: placing.Name, place: Floats) -> None:
    plot.axes.annotate(
        name.text,
        tuple(place),
        (name.across, name.up),
        textcoords="offset points",
        fontsize=placing.FONT_SIZE,
        linespacing=1.05,
        rotation=90 if name.upright else 0,
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.3},
        ha="center",
        va="center",
        zorder=2,
    )


def _draw(picture: _Picture, inputs: Inputs, result: Result | None, *, narrow: bool) -> tuple[str, int]:
    """The SVG, and how many of its marks have no name."""
    count, levels, every_kind = len(picture.nodes), picture.levels, _kinds(inputs, result)
    titles, kinds = [inputs.nodes[at].title for at in picture.nodes], [every_kind[at] for at in picture.nodes]
    # A code adds length, and the mark's hover title has it.
    labels = [
        title.removesuffix(f" [{inputs.nodes[at].name}]") for title, at in zip(titles, picture.nodes, strict=True)
    ]
    styles, lines = _mark_styles(kinds), [each for each in picture.lines if len(each.prey)]
    keys = [legend_key(kind.capitalize(), **style) for kind, style in styles.items() if kind]
    keys += [Line2D([], [], label=each.label, **each.style) for each in lines if each.label]
    radius = float(np.clip(30 / np.sqrt(count), 2, 4.5))
    with chart(picture.key, _PHONE_WIDTH if narrow else _WIDTH, min(3.2 + 0.16 * count, 8.2)) as plot:
        room = _set_scale(plot, picture, labels, keys)
        low, high = plot.axes.get_ylim()
        per_level = room[1] / (high - low)
        ends = np.hstack([np.empty((2, 0), dtype=np.int64), *([each.prey, each.eaters] for each in lines)])
        y = (levels - low) * per_level
        x = placing.spread(y, ends[0], ends[1], room[0])
        wanted = range(count if count <= MAX_NAMED else NAMED_IN_A_CROWD)
        names = placing.place_names(labels, wanted, x, y, radius + (2 if picture.is_picked else 0), room)
        places = np.column_stack([x, levels])
        for each in lines:
            _draw_lines(plot, each, places, per_level)
        for kind, style in styles.items():
            chosen = [place for place in range(count) if kinds[place] == kind]
            hover = [f"{titles[place]}: trophic level {rounded(levels[place], 1)}" for place in chosen]
            subjects = [picture.nodes[place] for place in chosen] if result and not picture.is_picked else None
            if count <= MAX_DRAWN:
                plot.points(x[chosen], levels[chosen], hover, subjects, s=4 * radius**2, **style)
            else:
                plot.axes.scatter(x[chosen], levels[chosen], 4 * radius**2, linewidths=0, rasterized=True, **style)
        if picture.is_picked:
            plot.axes.scatter(x[:1], levels[:1], 250, "white", edgecolors=INK, linewidths=1.6, zorder=2.5)
        for place, name in names.items():
            _write(plot, name, places[place])
        return plot.svg(), count - len(names)


def _whole_lines(web: Web, nodes: list[int], levels: Floats) -> list[_Lines]:
    place, apart = np.argsort(nodes), web.resources != web.consumers
    prey, eaters = web.resources[apart], web.consumers[apart]
    if len(prey) > MAX_LINES:
        return []
    up = levels[eaters] > levels[prey] + 1e-9
    faint = float(np.clip(5 / np.sqrt(len(prey) + 1), 0.2, 0.7))
    usual = {"color": "#5a6872", "linewidth": 0.7 if len(prey) < 200 else 0.45, "alpha": faint}
    unusual = usual | {"color": SERIES[1], "linestyle": "--", "alpha": min(1, 2 * faint)}
    return [
        _Lines("", place[prey[up]], place[eaters[up]], usual),
        _Lines("Eats its own level or above", place[prey[~up]], place[eaters[~up]], unusual),
    ]


def _numbers(key: str, inputs: Inputs, levels: Floats, nodes: Sequence[int]) -> Table:
    prey, predators = (each.tolist() for each in _degrees(inputs.web()))
    columns = [
        Column("species", "Species", "name"),
        Column("trophic_level", "Trophic level", "number"),
        Column("prey", "Prey", "number", 0),
        Column("predators", "Predators", "number", 0),
    ]
    rows: list[list[Value]] = [
        [inputs.nodes[at].name, round(float(levels[at]), 4), prey[at], predators[at]] for at in nodes
    ]
    return Table(key=key, title="Trophic levels", columns=columns, rows=rows)


def _notes(unnamed: int, inputs: Inputs, result: Result | None, nodes: Sequence[int]) -> str:
    notes = f" For lack of room, {counted(unnamed, 'name is', 'names are')} left out." if unnamed else ""
    eaters = set(inputs.consumers)
    if doubtful := [node.title for at, node in enumerate(inputs.nodes) if at in eaters and node.awaits_mark]:
        notes += f" Levels may be too high, since these count as eaters until marked non-living: {listed(doubtful, 3)}."
    if result and any(result.species[at].outlook == "unclear" for at in nodes):
        notes += f" Unclear means that {terms.UNCLEAR}."
    return notes


def web_figure(inputs: Inputs, result: Result | None = None, *, narrow: bool = False) -> Figure:
    levels = levels_of(inputs)
    nodes = _by_interest(inputs, result, levels)
    lines = _whole_lines(inputs.web(), nodes, levels)
    svg, unnamed = _draw(_Picture("web", nodes, levels[nodes], lines), inputs, result, narrow=narrow)
    links = "Along a grey line, the upper one eats the lower."
    if not lines:
        links = f"The {len(inputs.resources):,} links are too many to draw together."
    if cannibals := sum(prey == eater for prey, eater in zip(inputs.resources, inputs.consumers, strict=True)):
        links += f" Not drawn: {counted(cannibals, 'link')} from a species to itself."
    highest = [node.title for node, level in zip(inputs.nodes, levels, strict=True) if level > levels.max() - 1e-9]
    finding = f"{listed(highest, 2)} at the top, at trophic level {rounded(levels.max(), 1)}"
    return Figure(
        key="web",
        title=f"Who eats whom: {finding if levels.max() > 1 else 'every species is at trophic level 1'}",
        caption=f"{_LEVELS} {links}{_notes(unnamed, inputs, result, nodes)}",
        svg=svg,
        data=_numbers("web", inputs, levels, range(len(nodes))),
    )


def neighbours(inputs: Inputs, position: int) -> tuple[set[int], set[int]]:
    """A species' prey and its predators. A cannibal is among both."""
    web = inputs.web()
    prey, predators = web.resources[web.consumers == position], web.consumers[web.resources == position]
    return set(prey.tolist()), set(predators.tolist())


def species_figure(inputs: Inputs, position: int, result: Result | None = None, *, narrow: bool = False) -> Figure:
    """Only one species' own links. Its levels are those of the whole web."""
    levels, (prey, predators) = levels_of(inputs), neighbours(inputs, position)
    others = (prey | predators) - {position}
    nodes = [position, *(at for at in _by_interest(inputs, result, levels) if at in others)]
    weight = 1.1 if len(others) < 40 else 0.5
    lines = []
    for label, chosen, colour, dash in (
        ("Its prey", prey - predators, SERIES[0], "-"),
        ("Its predators", predators - prey, SERIES[1], "--"),
        ("Both", prey & predators & others, INK, ":"),
    ):
        places = np.flatnonzero(np.isin(nodes, list(chosen)))
        lines.append(_Lines(label, places, 0 * places, {"color": colour, "linestyle": dash, "linewidth": weight}))
    svg, unnamed = _draw(_Picture("picked", nodes, levels[nodes], lines, is_picked=True), inputs, result, narrow=narrow)
    eats, eaten = len(prey & others), len(predators & others)
    title = (
        f"{inputs.nodes[position].title}, at trophic level {rounded(levels[position], 1)}, has "
        f"{f'{eats:,}' if eats else 'no'} prey and {counted(eaten, 'predator') if eaten else 'no predator'}"
    )
    own_kind = " It also eats its own kind." if position in prey else ""
    caption = f"It is the ringed mark.{own_kind} {_LEVELS}{_notes(unnamed, inputs, result, nodes)}"
    return Figure(key="picked", title=title, caption=caption, svg=svg, data=_numbers("picked", inputs, levels, nodes))
