"""Values by cell as colours, the same on the page and in a report. Each ramp darkens steadily, so it reads in grey."""

import base64
import io
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from assessments.kit.analysis import Column, Table, Value
from assessments.kit.phrasing import brief
from foodwebs.engine.motifs import Floats
from maps.domain import Area

RISING = ("#fff7d6", "#fdd67a", "#f79a4a", "#dd513a", "#a11a5b", "#5a1466", "#1d0c3a")
# A fall is blue and a rise is red. The red end is darker, so the two differ in grey too.
EITHER_WAY = ("#2166ac", "#6aa9d3", "#c3ddec", "#fbfbf8", "#f4a582", "#b2182b", "#4d0012")
OUTSIDE, ABSENT = "#c9ced3", "#e9f1f6"
SHADES, BANDS, MOST_NAMED_ZONES = 252, 8, 12
# The few cells above this share would otherwise leave all the others pale.
_TOP_SHARE = 0.995
_ROUND = (1, 1.2, 1.4, 1.6, 2, 2.4, 2.8, 3.2, 4, 4.8, 6, 7.2, 8, 10)
_THUMBNAIL = 120


def _rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


def _rounded_up(value: float) -> float:
    """To a number whose quarters are round too.

    >>> _rounded_up(12.6), _rounded_up(0.97), _rounded_up(1)
    (14.0, 1.0, 1.0)
    """
    power = 10.0 ** math.floor(math.log10(max(value, 1e-300)))
    return next(step * power for step in _ROUND if step * power >= value * (1 - 1e-6))


@dataclass(frozen=True, eq=False)
class Shading:
    """`values` are by cell of the area, with NaN where a species is absent. `top` fixes the end of the scale."""

    area: Area
    values: Floats
    is_signed: bool = False
    top: float | None = None

    @cached_property
    def high(self) -> float:
        sizes = np.abs(self.values[~np.isnan(self.values)])
        sizes = sizes[sizes > 0]
        if self.top or not sizes.size:
            return self.top or 1.0
        return _rounded_up(float(np.quantile(sizes, _TOP_SHARE, method="higher")))

    @property
    def low(self) -> float:
        return -self.high if self.is_signed else 0.0

    @property
    def ramp(self) -> tuple[str, ...]:
        return EITHER_WAY if self.is_signed else RISING

    @cached_property
    def is_cut(self) -> bool:
        return bool((np.abs(self.values) > self.high * (1 + 1e-6)).any())

    @cached_property
    def has_gaps(self) -> bool:
        return bool(np.isnan(self.values).any())

    def palette(self) -> NDArray[np.uint8]:
        """The shades, then the colours for absent and for outside."""
        anchors = np.array([_rgb(colour) for colour in self.ramp])
        steps = np.linspace(0, len(anchors) - 1, SHADES + 1)
        shades = np.column_stack([np.interp(steps, range(len(anchors)), channel) for channel in anchors.T])
        return np.vstack([shades.round(), _rgb(ABSENT), _rgb(OUTSIDE)]).astype(np.uint8)

    def shades(self, longest: int | None = None) -> NDArray[np.uint8]:
        """Rows × columns of places in the palette, thinned to at most `longest` on a side."""
        step = -(-max(self.area.grid.width, self.area.grid.height) // longest) if longest else 1
        shares = np.clip((self.values - self.low) / (self.high - self.low), 0, 1)
        shades = np.where(np.isnan(shares), SHADES + 1, shares * SHADES + 0.5).astype(np.uint8)
        whole = self.area.spread(shades, SHADES + 2)
        return whole if step == 1 else self._thinned(whole, step)

    def _thinned(self, whole: NDArray[np.uint8], step: int) -> NDArray[np.uint8]:
        """Each block shows its strongest cell, so that a small range or a narrow lane does not vanish."""
        strengths = np.append(np.abs(np.arange(SHADES + 1) - (SHADES // 2 if self.is_signed else 0)), [-1, -2])
        weakest_first = np.argsort(strengths, kind="stable").astype(np.uint8)
        ranks = np.argsort(weakest_first).astype(np.uint8)[whole]
        for axis in (0, 1):
            ranks = np.maximum.reduceat(ranks, np.arange(0, ranks.shape[axis], step), axis)
        return weakest_first[ranks]

    def png(self, longest: int | None = None) -> bytes:
        from PIL import Image

        image, output = Image.fromarray(np.ascontiguousarray(self.shades(longest))), io.BytesIO()
        image.putpalette(self.palette().tobytes())
        image.save(output, "PNG", compress_level=3)
        return output.getvalue()

    def thumbnail(self) -> bytes:
        return self.png(_THUMBNAIL)

    def bands(self) -> Table:
        """The map in numbers: how much of the area lies in each band of its legend."""
        edges, sizes = np.linspace(self.low, self.high, BANDS + 1), self.area.sizes
        known = ~np.isnan(self.values)
        counted = known & (self.values != 0)
        areas = np.bincount(np.digitize(self.values[counted], edges[1:-1]), sizes[counted], BANDS)
        names = [
            f"{brief(low)} to {brief(high)}"
            for low, high in pairwise(np.where(np.abs(edges) < 1e-9 * self.high, 0, edges))
        ]
        if self.is_cut:
            names[-1] = f"{brief(edges[-2])} or more"
            if self.is_signed:
                names[0] = f"{brief(edges[1])} or less"
        found = [*zip(names, areas.tolist(), strict=True)][::-1]
        others = {"No change" if self.is_signed else "Exactly 0": known & ~counted, "Absent": ~known}
        found += [(name, float(sizes[cells].sum())) for name, cells in others.items() if cells.any()]
        rows: list[list[Value]] = [[name, size, size / float(sizes.sum())] for name, size in found]
        columns = [
            Column("value", "Value", "name"),
            Column("area", f"Area, {self.area.unit}", "number", 0),
            Column("share", "Share", "percent"),
        ]
        return Table(key="bands", title="Area by value", columns=columns, rows=rows)


def as_text(png: bytes) -> str:
    return base64.b64encode(png).decode()


def of_cells(area: Area, cells: np.ndarray) -> Shading:
    """A range, a zone or the area itself."""
    return Shading(area, np.where(cells, 0.75, np.nan), top=1.0)
