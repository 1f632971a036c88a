"""Laying out any chart for a phone: its words are wrapped and moved, since they must not shrink."""

import textwrap
from itertools import combinations, pairwise

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from assessments.kit.phrasing import shorten
from assessments.kit.reporting.narrow import TooWide

# A phone shows these inches in about 340 pixels, which makes 8 points about 9.5 pixels.
WIDTH, SMALLEST_POINTS = 4.0, 8
_NAME_LENGTH, _LINE_INCHES = 21, 0.16
# More words than this cannot be clear of each other, and comparing them all would be slow.
_MOST_WORDS = 400


def reflow(figure: Figure) -> None:
    figure.set_figwidth(WIDTH)
    for axes in figure.axes:
        for text in (*axes.texts, *axes.get_xticklabels(), *axes.get_yticklabels()):
            text.set_fontsize(max(float(text.get_fontsize()), SMALLEST_POINTS))
    _grow(figure, max(_wrap_row_names(axes) for axes in figure.axes))
    for legend in list(figure.legends):
        _stack(figure, legend)
    figure.draw_without_rendering()
    for axes in figure.axes:
        _wrap_titles(figure, axes)
    _grow(figure, max(_turn_crowded_ticks(figure, axes) for axes in figure.axes))
    figure.draw_without_rendering()
    _close_up(figure)


def require_legible(figure: Figure) -> None:
    """Raises TooWide if any words collide, or run off the edge."""
    figure.draw_without_rendering()
    words = [text for legend in figure.legends for text in legend.get_texts()]
    for axes in figure.axes:
        words += [axes.title, *axes.texts]
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            words += [axis.label, *_tick_labels(axis)]
    # A slanted word's box is mostly empty, so it says nothing of collisions.
    upright = [text for text in words if text.get_visible() and text.get_text() and text.get_rotation() % 90 == 0]
    if len(upright) > _MOST_WORDS:
        raise TooWide
    boxes = [Text.get_window_extent(text).padded(-1.5) for text in upright]
    edge = figure.bbox.padded(1)
    if not all(edge.contains(box.x0, box.y0) and edge.contains(box.x1, box.y1) for box in boxes):
        raise TooWide
    if any(one.overlaps(other) for one, other in combinations(boxes, 2)):
        raise TooWide


def _grow(figure: Figure, inches: float) -> None:
    figure.set_figheight(figure.get_figheight() + inches)


def _tick_labels(axis: Axis) -> list[Text]:
    """Those that are drawn. matplotlib keeps others beyond the ends."""
    low, high = sorted(axis.get_view_interval())
    margin = 1e-9 * (high - low)
    pairs = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    return [text for at, text in pairs if low - margin <= at <= high + margin and text.get_text()]


def _in_two_lines(name: str) -> list[str]:
    """
    >>> _in_two_lines("Large Greenland halibut (> 40 cm) [LGH]")
    ['Large Greenland', 'halibut…40 cm) [LGH]']
    """
    length = len(name)
    while len(lines := textwrap.wrap(shorten(name, length), _NAME_LENGTH)) > 2:
        length -= 2
    return lines


def _wrap_row_names(axes: Axes) -> float:
    """Returns the inches that its rows need in addition."""
    names = [text.get_text() for text in axes.get_yticklabels()]
    if all(len(name) <= _NAME_LENGTH or "\n" in name for name in names):
        return 0
    wrapped = [_in_two_lines(name) for name in names]
    axes.set_yticks(axes.get_yticks(), ["\n".join(lines) for lines in wrapped], fontsize=8.5, linespacing=1.15)
    # Each name reaches half its height towards its neighbour.
    lines = max([(len(one) + len(other)) / 2 for one, other in pairwise(wrapped)], default=len(wrapped[0]))
    has = axes.figure.bbox.height / axes.figure.dpi - 1.1
    return max(0, len(names) * (lines * _LINE_INCHES + 0.04) - has)


def _stack(figure: Figure, legend: Legend) -> None:
    """A key that is too wide gets fewer columns, below the plot."""
    handles = [handle or Line2D([], [], linestyle="") for handle in legend.legend_handles]
    labels = [text.get_text() for text in legend.get_texts()]
    title, height = legend.get_title().get_text(), legend.get_window_extent().height
    for columns in (3, 2, 1):
        if legend.get_window_extent().width <= figure.bbox.width - 8:
            break
        legend.remove()
        lines = [textwrap.fill(label, 44) for label in labels]
        spacing = {"columnspacing": 1, "handletextpad": 0.4, "handlelength": 1.6, "fontsize": 8.5}
        legend = figure.legend(handles, lines, title=title, loc="outside lower center", ncols=columns, **spacing)
    _grow(figure, max(0, legend.get_window_extent().height - height) / figure.dpi)


def _wrap_titles(figure: Figure, axes: Axes) -> None:
    frame = axes.get_window_extent()
    middle = (frame.x0 + frame.x1) / 2
    across = 2 * min(middle, figure.bbox.width - middle) - 8
    if any(_is_beside(frame, other.get_window_extent()) for other in figure.axes if other.get_label() != "<colorbar>"):
        across = min(across, 1.1 * frame.width)
    for text in (axes.title, axes.xaxis.label):
        _wrap(text, text.get_window_extent().width, across)
    _wrap(axes.yaxis.label, axes.yaxis.label.get_window_extent().height, 1.15 * frame.height)


def _is_beside(one: Bbox, other: Bbox) -> bool:
    return one.y0 < other.y1 and other.y0 < one.y1 and (one.x1 <= other.x0 or other.x1 <= one.x0)


def _wrap(text: Text, length: float, room: float) -> None:
    if length > room > 0:
        lines = text.get_text().split("\n")
        letters = max(8, int(0.95 * max(map(len, lines)) * room / length))
        text.set_text("\n".join(textwrap.fill(line, letters, break_long_words=False) for line in lines))


def _turn_crowded_ticks(figure: Figure, axes: Axes) -> float:
    """Returns the inches that they need in addition."""
    labels = _tick_labels(axes.xaxis)
    boxes = [text.get_window_extent() for text in labels]
    if not any(one.padded(1).overlaps(other) for one, other in pairwise(boxes)):
        return 0
    for text in axes.get_xticklabels():
        text.set(rotation=90, rotation_mode="default", horizontalalignment="center")
    return max(0, max(box.width - box.height for box in boxes)) / figure.dpi


def _close_up(figure: Figure) -> None:
    """A plot that keeps its shape, such as a map, has lost height with its width."""
    plots = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
    if len(plots) == 1 and plots[0].get_aspect() != "auto":
        spare = plots[0].get_position(original=True).height - plots[0].get_position().height
        _grow(figure, -spare * figure.get_figheight())
