"""Charts of how subjects move, between two runs or under an option, and of what options achieve for their cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matplotlib.ticker import FuncFormatter, MaxNLocator

from assessments.kit.analysis import Level
from assessments.kit.phrasing import brief
from assessments.kit.reporting.charts import ACCENT, COLOURS, INK, MUTED, chart, legend_key, row_chart

MOST_MOVES = 25
_SHAPES: dict[Level, str] = {"low": "o", "medium": "s", "high": "D", "none": "o"}


@dataclass(frozen=True)
class Moved:
    """`subject` is the position of the finding that its mark links to."""

    name: str
    before: float
    after: float
    level_before: Level = "none"
    level_after: Level = "none"
    subject: int | None = None


def largest_moves(moves: Sequence[Moved], most: int = MOST_MOVES) -> list[Moved]:
    """Changes of level come first, and then the longest moves."""
    moving = [move for move in moves if move.before != move.after]
    moving.sort(key=lambda move: (move.level_before == move.level_after, -abs(move.after - move.before)))
    return moving[:most]


def moves_svg(
    key: str,
    moves: Sequence[Moved],
    measure: str,
    words: tuple[str, str] = ("Before", "After"),
    thresholds: Sequence[float] = (),
    level_names: Mapping[Level, str] | None = None,
) -> str:
    """A row for each, with an arrow from a hollow mark to one that is filled by the new level."""
    moves = sorted(moves, key=lambda move: move.after - move.before)
    with row_chart(key, [move.name for move in moves], row_height=0.25, extra=1.2) as plot:
        axes = plot.axes
        for threshold in thresholds:
            axes.axvline(threshold, color=MUTED, linewidth=0.7, linestyle=":")
        arrow = {"arrowstyle": "-|>", "color": MUTED, "linewidth": 1, "shrinkA": 3, "shrinkB": 4}
        for row, move in enumerate(moves):
            axes.annotate("", (move.after, row), (move.before, row), arrowprops=arrow)
        befores = [move.before for move in moves]
        axes.scatter(befores, range(len(moves)), s=26, facecolors="white", edgecolors=INK, linewidths=0.7, zorder=2)
        keys = [legend_key(words[0], marker="o", markerfacecolor="white")]
        for level, shape in _SHAPES.items():
            rows = [(row, move) for row, move in enumerate(moves) if move.level_after == level]
            if not rows:
                continue
            titles = [f"{move.name}: {brief(move.before)} to {brief(move.after)}" for _, move in rows]
            subjects = [move.subject for _, move in rows if move.subject is not None]
            colour = ACCENT if level == "none" else COLOURS[level]
            afters, places = [move.after for _, move in rows], [row for row, _ in rows]
            plot.points(
                afters, places, titles, subjects if len(subjects) == len(rows) else None, c=colour, marker=shape
            )
            label = words[1] if level == "none" else f"{words[1]}: {level}"
            if level_names:
                label = level_names[level]
            keys.append(legend_key(label, marker=shape, markerfacecolor=colour))
        axes.set_xlabel(measure)
        axes.grid(axis="y", color="#eceff1", linewidth=0.6)
        axes.set_axisbelow(True)
        plot.figure.legend(handles=keys, loc="outside upper center", ncols=min(len(keys), 4), columnspacing=1)
        return plot.svg()


def cost_svg(key: str, options: Sequence[tuple[str, float, float]], gain: str, *, counted: bool = True) -> str:
    """Each option is its name, cost and gain. `gain` heads that axis, which is in whole numbers if `counted`."""
    with chart(key, 6.2, 3.6) as plot:
        costs, gains = [cost for _, cost, _ in options], [won for _, _, won in options]
        titles = [f"{name}: {brief(won)} for {brief(cost)}" for name, cost, won in options]
        plot.points(costs, gains, titles, None, c=ACCENT, s=55)
        axes, lowest, highest = plot.axes, min(0, *gains), max(0, *gains)
        room = 0.15 * (highest - lowest) or 1
        axes.set(xlabel="Cost", ylabel=gain, xlim=(0, 1.2 * max(costs) or 1))
        axes.set_ylim(lowest - room if lowest < 0 else 0, highest + room)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: brief(value)))
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=counted))
        plot.label([(cost, won, name) for name, cost, won in options])
        return plot.svg()
