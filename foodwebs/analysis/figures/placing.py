"""Where a web's marks and names go. A mark's height is given; only its place across the picture is free.

All lengths are in points.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

from assessments.kit.phrasing import shorten
from foodwebs.engine.motifs import Floats, Ints

FONT_SIZE, LINE_HEIGHT = 9, 10.5
# More marks than this at one height leave no room for level names.
CROWDED = 10
_BAND, _GAP, _ELBOW_ROOM = 16, 1.5, 4
_SHORT, _LETTERS = 11, 20


@dataclass(frozen=True)
class Name:
    """Its middle lies `across` and `up` from its mark. An `upright` one is written from the bottom up."""

    text: str
    across: float
    up: float
    width: float
    height: float
    upright: bool = False

    def boxes(self, x: Floats, y: float) -> Floats:
        return _boxes(x + self.across, y + self.up, self.width / 2 + (0 if self.upright else _GAP), self.height / 2)


def _boxes(x: Floats, y: Floats | float, half_width: float, half_height: float) -> Floats:
    """A row of left, right, bottom and top for each."""
    return np.column_stack(np.broadcast_arrays(x - half_width, x + half_width, y - half_height, y + half_height))


def _clear(boxes: Floats, taken: Floats) -> NDArray[np.bool_]:
    near = taken[(taken[:, 3] > boxes[0, 2]) & (taken[:, 2] < boxes[0, 3])]
    return np.asarray(~((boxes[:, :1] < near[:, 1]) & (boxes[:, 1:2] > near[:, 0])).any(axis=1))


def _width(text: str) -> float:
    font = FontProperties(size=FONT_SIZE)
    return max(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] for line in text.split("\n"))


def upright_length(title: str) -> float:
    return _width(shorten(title, _LETTERS))


def _in_two_lines(title: str) -> str:
    """A long name is broken where its halves are most alike.

    >>> _in_two_lines("Large Greenland halibut").splitlines(), _in_two_lines("Grey seal")
    (['Large Greenland', 'halibut'], 'Grey seal')
    """
    breaks = [at for at, letter in enumerate(title) if letter == " "]
    if len(title) <= _SHORT or not breaks:
        return shorten(title, _LETTERS)
    at = min(breaks, key=lambda each: abs(2 * each - len(title) + 1))
    return f"{shorten(title[:at], _LETTERS)}\n{shorten(title[at + 1 :], _LETTERS)}"


def _ways_to_write(title: str, radius: float, *, is_crowded: bool) -> list[tuple[float, Name]]:
    """Each with how far its mark had better slide than be named so."""
    gap, line, length = radius + _GAP, shorten(title, _LETTERS), upright_length(title)
    upright = [Name(line, 0, side * (gap + length / 2), FONT_SIZE, length, upright=True) for side in (-1, 1)]
    if is_crowded:
        return list(zip((0, 15), upright, strict=True))
    text = _in_two_lines(title)
    width, height = _width(text), LINE_HEIGHT * len(text.split("\n"))
    above_or_below = [Name(text, 0, side * (gap + height / 2), width, height) for side in (-1, 1)]
    beside = [Name(text, side * (gap + _GAP + width / 2), 0, width, height) for side in (1, -1)]
    return list(zip((0, 15, 30, 45, 1000, 1015), above_or_below + beside + upright, strict=True))


def _bands(heights: Floats) -> list[list[int]]:
    """Marks at about one height, which must share the width."""
    bands: list[list[int]] = []
    for at in np.argsort(heights, kind="stable").tolist():
        if not bands or heights[at] - heights[bands[-1][0]] > _BAND:
            bands.append([])
        bands[-1].append(at)
    return bands


def spread(heights: Floats, prey: Ints, eaters: Ints, width: float) -> Floats:
    """Each band is spaced evenly, in the order of its members' neighbours, which untangles many crossings."""
    size, bands = len(heights), _bands(heights)
    ends, others = np.concatenate([prey, eaters]), np.concatenate([eaters, prey])
    # Scattered at the start, or those that get names would crowd one side where no links pull them.
    links, x = np.bincount(ends, minlength=size), (0.5 + 0.618 * np.arange(size)) % 1
    for _ in range(12):
        pull = (x + np.bincount(ends, x[others], size)) / (1 + links)
        for number, band in enumerate(bands):
            band.sort(key=pull.__getitem__)
            # No two bands line up, or a long link would run through the species between its ends.
            shift = ((number * 0.618) % 1 - 0.5) * 0.7 / max(len(band), 2)
            x[band] = (np.arange(len(band)) + 0.5) / len(band) + shift
    return width * (0.02 + 0.96 * x)


def place_names(
    titles: Sequence[str], wanted: Sequence[int], x: Floats, y: Floats, radius: float, room: tuple[float, float]
) -> dict[int, Name]:
    """Names the `wanted` in turn, sliding a mark along `x` where that makes room. One with no clear place has none."""
    width, height = room
    marks, names = _boxes(x, y, radius, radius), {}
    written = np.empty((0, 4))
    for at in wanted:
        places = np.concatenate([x[at : at + 1], np.arange(radius, width - radius, 3)])
        taken = np.vstack([np.delete(marks, at, axis=0), written])
        may_stand = _clear(_boxes(places, y[at], radius + 1, radius), taken)
        may_stand[0] = True
        is_crowded = np.count_nonzero(np.abs(y - y[at]) < radius) > CROWDED
        if not is_crowded:
            # A name must be nearer to its own mark than to any other.
            taken[: len(marks) - 1] += np.array([-1, 1, -1, 1]) * _ELBOW_ROOM
        best: tuple[float, float, Name] | None = None
        for penalty, name in _ways_to_write(titles[at], radius, is_crowded=bool(is_crowded)):
            boxes = name.boxes(places, y[at])
            inside = (boxes[:, 0] >= 0) & (boxes[:, 1] <= width) & (boxes[:, 2] >= 0) & (boxes[:, 3] <= height)
            costs = np.where(may_stand & inside & _clear(boxes, taken), np.abs(places - x[at]) + penalty, np.inf)
            if costs.min() < (best[0] if best else np.inf):
                best = costs.min(), places[costs.argmin()], name
        if best:
            _, x[at], names[at] = best
            marks[at] = _boxes(x[at : at + 1], y[at], radius, radius)[0]
            written = np.vstack([written, names[at].boxes(x[at : at + 1], y[at])])
    return names
