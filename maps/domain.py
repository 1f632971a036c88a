"""The nouns of a study as plain values: what files and forms give, and what a run freezes.

A layer holds a value for each cell of the study area, row by row from the north-west: a stressor as doubles, and a
range or zone as bits.
"""

import math
from functools import cached_property
from typing import Annotated, Literal, TypeVar

import msgspec
import numpy as np
from msgspec import Meta, Struct

from assessments.kit.content import Content
from assessments.kit.limits import Limit
from assessments.kit.options import Described
from assessments.kit.phrasing import brief, counted, exact
from assessments.kit.problems import InputError
from foodwebs.domain import Communities
from foodwebs.engine.motifs import Floats, Ints
from maps.engine.triads import Bools

CELLS = Limit("ECOTRIAGE_MAX_MAP_CELLS", 5_000_000, "cells in one map")
LAYERS = Limit("ECOTRIAGE_MAX_MAP_LAYERS", 600, "layers in one study")
ZONES = Limit("ECOTRIAGE_MAX_MAP_ZONES", 100, "zones in one study")
VALUES = Limit("ECOTRIAGE_MAX_MAP_VALUES", 100_000_000, "cells times stressors in one study")
DRAWN = Limit("ECOTRIAGE_MAX_MAP_DRAWN", 100_000_000, "cells times draws in one run")
MAX_REASON_LENGTH = 1000
USUAL_DRAWS, MOST_DRAWS = 100, 1000
# Far above any real value, and low enough that no sum of them overflows single precision.
LARGEST_VALUE, LARGEST_SENSITIVITY = 1e20, 1e6

Scale = Literal["none", "p99", "max", "percentile"]
SCALES: dict[Scale, str] = {
    "none": "As it is",
    "p99": "Divided by its 99th percentile",
    "max": "Divided by its maximum",
    "percentile": "Each value's percentile",
}
COMPASS = ("north-west", "north", "north-east", "west", "middle", "east", "south-west", "south", "south-east")
# A zone narrower than this share of the map would be hidden by its own name.
_WIDTH_OF_A_NAME = 0.12
DAMAGED = "A stored layer does not fit the study area. Import the layers again."

Size = Annotated[int, Meta(ge=1)]
Length = Annotated[float, Meta(gt=0)]
Point = tuple[float, float]
Packed = TypeVar("Packed")


def pack(value: object) -> bytes:
    return msgspec.msgpack.encode(value)


def unpack(content: bytes, kind: type[Packed]) -> Packed:
    try:
        return msgspec.msgpack.decode(content, type=kind)
    except msgspec.MsgspecError:
        raise InputError(DAMAGED) from None


def as_bits(cells: Bools) -> bytes:
    return np.packbits(cells).tobytes()


def from_bits(content: bytes, count: int, part: slice = slice(None)) -> Bools:
    """Only `part` is unpacked.

    >>> from_bits(as_bits(np.arange(20) % 3 == 0), 20, slice(9, 13))
    array([ True, False, False,  True])
    """
    if len(content) != (count + 7) // 8:
        raise InputError(DAMAGED)
    start, stop, _ = part.indices(count)
    bits = np.unpackbits(np.frombuffer(content, np.uint8)[start // 8 : (stop + 7) // 8])
    return bits[start % 8 :][: stop - start].view(bool)


def as_numbers(values: np.ndarray, kind: str = "<f8") -> bytes:
    return values.astype(kind, copy=False).tobytes()


def from_numbers(content: bytes, count: int, kind: str = "<f8") -> Floats:
    if len(content) != count * np.dtype(kind).itemsize:
        raise InputError(DAMAGED)
    return np.frombuffer(content, kind).astype(np.float64, copy=False)


class Grid(Struct, frozen=True):
    """North is up. `crs` is "EPSG:" and a number, or WKT, or empty for plain coordinates."""

    width: Size
    height: Size
    left: float
    top: float
    cell_width: Length
    cell_height: Length
    crs: str = ""

    @property
    def transform(self) -> tuple[float, float, float, float, float, float]:
        return self.cell_width, 0.0, self.left, 0.0, -self.cell_height, self.top

    def coordinates(self, columns: np.ndarray, rows: np.ndarray) -> tuple[Floats, Floats]:
        """Of points that are given in cells from the north-west corner."""
        return self.left + columns * self.cell_width, self.top - rows * self.cell_height


def crs_title(crs: str) -> str:
    """
    >>> crs_title("EPSG:4326"), crs_title('PROJCS["Lambert, local",GEOGCS[]]'), crs_title("")
    ('EPSG:4326', 'Lambert, local', 'no coordinate system')
    """
    if '"' in crs:
        name = crs.split('"')[1][:80]
        return "an unnamed coordinate system" if name.lower() in ("", "unknown", "unnamed") else name
    return crs[:80] or "no coordinate system"


class Area(Struct, frozen=True, dict=True):
    """The cells of a grid that are studied. By row, `widths` and `heights` give a cell's size in km, if known."""

    grid: Grid
    inside: bytes
    widths: list[Length] = []
    heights: list[Length] = []

    @cached_property
    def places(self) -> Ints:
        """Of its cells in the whole grid."""
        if {len(self.widths), len(self.heights)} not in ({0}, {self.grid.height}):
            raise InputError(DAMAGED)
        CELLS.check(self.grid.width * self.grid.height)
        return np.flatnonzero(from_bits(self.inside, self.grid.width * self.grid.height))

    @cached_property
    def rows(self) -> Ints:
        return self.places // self.grid.width

    @cached_property
    def columns(self) -> Ints:
        return self.places % self.grid.width

    @property
    def count(self) -> int:
        return len(self.places)

    @cached_property
    def sizes(self) -> Floats:
        """Of each cell, in `unit`."""
        return np.multiply(self.widths, self.heights)[self.rows] if self.widths else np.ones(self.count)

    @property
    def unit(self) -> str:
        return "km²" if self.widths else "cells"

    @property
    def cell_shape(self) -> tuple[float, float]:
        """The width and height of a cell in the middle row, in km if that is known."""
        if self.widths:
            return self.widths[self.grid.height // 2], self.heights[self.grid.height // 2]
        return self.grid.cell_width, self.grid.cell_height

    @property
    def description(self) -> str:
        width, height = map(brief, self.cell_shape)
        size = width if width == height else f"{width} × {height}"
        if self.widths:
            size = f"{size} km" if len(set(self.widths)) == 1 else f"about {size} km"
        return f"{counted(self.count, 'cell')} of {size}, in {crs_title(self.grid.crs)}"

    def centres(self) -> tuple[Floats, Floats]:
        return self.grid.coordinates(self.columns + 0.5, self.rows + 0.5)

    def ninths(self) -> Ints:
        """For each cell, which ninth of the area's extent it lies in, as a place in COMPASS."""

        def third(places: Ints) -> Ints:
            return (3 * (places - places.min() + 0.5) / (np.ptp(places) + 1)).astype(np.int64)

        return 3 * third(self.rows) + third(self.columns)

    def cell_at(self, column: int, row: int) -> int | None:
        if not (0 <= column < self.grid.width and 0 <= row < self.grid.height):
            return None
        place = row * self.grid.width + column
        cell = int(np.searchsorted(self.places, place))
        return cell if cell < self.count and self.places[cell] == place else None

    def spread(self, values: np.ndarray, outside: float) -> np.ndarray:
        """On the whole grid, as rows × columns."""
        whole = np.full(self.grid.width * self.grid.height, outside, dtype=values.dtype)
        whole[self.places] = values
        return whole.reshape(self.grid.height, self.grid.width)


class Shape(Struct, frozen=True):
    """A zone's cells, and the rings around them, in cells from the north-west corner."""

    cells: bytes
    rings: list[list[Point]]

    def label(self, area: Area) -> Point:
        """Where to name it: well inside, since neighbours share its edges, or on the northern edge if it is small."""
        inside = from_bits(self.cells, area.count)
        rows, columns = area.rows[inside], area.columns[inside]
        if np.ptp(columns) + 1 < _WIDTH_OF_A_NAME * area.grid.width:
            along_top = columns[rows == rows[0]]
            return float(along_top[0] + along_top[-1] + 1) / 2, float(rows[0])
        # Its edges are peeled off until only the core is left, on a coarser grid if it is large.
        step = int(max(np.ptp(rows), np.ptp(columns))) // 60 + 1
        top, left = int(rows[0]), int(columns.min())
        core = area.spread(inside, False)[top : rows[-1] + 1 : step, left : columns.max() + 1 : step]
        if not core.any():
            return float(columns[0]) + 0.5, top + 0.5
        while True:
            padded = np.pad(core, 1)
            peeled = core & padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
            if not peeled.any():
                break
            core = peeled
        row, column = np.argwhere(core)[int(core.sum()) // 2].tolist()
        return left + step * column + 0.5, top + step * row + 0.5


class Spread(Struct, frozen=True):
    """Of a stressor's values in its whole file, and not only in the study area."""

    largest: float = 0.0
    p99: float = 0.0
    logged_p99: float = 0.0

    def divisor(self, scale: str, *, logged: bool) -> float | None:
        """
        >>> Spread(9.0, 7.0, 2.0).divisor("p99", logged=True), Spread(9.0, 7.0, 2.0).divisor("none", logged=True)
        (2.0, None)
        """
        if scale == "p99":
            return (self.logged_p99 if logged else self.p99) or None
        if scale == "max":
            return (math.log1p(self.largest) if logged else self.largest) or None
        return None


class Scaling(Struct, frozen=True, kw_only=True):
    logged: bool = False
    scale: Scale = "none"
    divisor: Length | None = None

    def __str__(self) -> str:
        words = SCALES[self.scale]
        if self.divisor:
            words = f"Divided by {self.divisor:.6g}"
        if not self.logged:
            return words
        return "ln(1 + x)" if self.scale == "none" else f"ln(1 + x), then {words[0].lower()}{words[1:]}"


class Stressor(Struct, frozen=True, kw_only=True):
    """`no_data` is the share of the area where its file has no value, which counts as 0."""

    name: str
    values: Content
    scaling: Scaling = Scaling()
    group: str = ""
    no_data: float = 0.0


class Range(Struct, frozen=True, kw_only=True):
    """`sensitivities` follow the stressors, with None where none was given. `species` is its name in the catalogue."""

    name: str
    cells: Content
    sensitivities: list[Annotated[float, Meta(ge=0)] | None]
    species: str = ""
    # As its node in the web says. It is then in triads, but is no species, and has no rank.
    non_living: bool = False


class Zone(Struct, frozen=True):
    name: str
    shape: Content


class Links(Struct, frozen=True, kw_only=True):
    """A web cut down to the study's species, each pair as (resource, consumer). `unmapped` are its nodes with no range.

    With no `communities`, the published trophic table is used.
    """

    name: str
    pairs: list[tuple[int, int]]
    unmapped: list[str] = []
    communities: Communities | None = None


class Inputs(Struct, frozen=True, kw_only=True):
    """`cells` and `extent` repeat what `area` holds, for those who need no more of it."""

    name: str
    area: Content
    cells: int
    extent: str
    stressors: list[Stressor]
    ranges: list[Range]
    zones: list[Zone] = []
    web: Links | None = None
    direct_weight: Annotated[float, Meta(ge=0, le=1)] = 0.5
    as_published: bool = False
    per_species: bool = False
    draws: Annotated[int, Meta(ge=0, le=MOST_DRAWS)] = USUAL_DRAWS
    seed: Annotated[int, Meta(ge=0)] = 1

    def contents(self) -> list[Content]:
        layers = [*(each.values for each in self.stressors), *(each.cells for each in self.ranges)]
        return [self.area, *layers, *(zone.shape for zone in self.zones)]

    def described(self) -> list[tuple[str, str]]:
        settings = [
            ("Study area", self.extent),
            ("Layers", f"{counted(len(self.stressors), 'stressor')} and {counted(len(self.ranges), 'range')}"),
            ("Food web", self.web.name if self.web else "None"),
        ]
        if self.web:
            own = self.web.communities
            twins = "In the order of species, as published" if self.as_published else "The mean of both labellings"
            settings += [
                ("Weight of a species' own effect", exact(self.direct_weight)),
                ("Trophic table", f"From the web's communities: {own.title}" if own else "As published"),
                ("Interchangeable members", twins),
            ]
        cell_score = "The mean over its species" if self.per_species else "The sum over its species"
        return [*settings, ("A cell's score", cell_score), ("Draws for uncertainty", f"{self.draws:,}")]


class Change(Struct, frozen=True, kw_only=True):
    """An intensity x becomes factor · x + added, and no less than 0: in one zone, or with None everywhere."""

    stressor: int
    zone: int | None = None
    factor: float = 1.0
    added: float = 0.0
    reason: str = ""


def change_words(stressor: str, zone: str, factor: float, added: float) -> str:
    """
    >>> change_words("Trawling", "Bank", 0.25, 0), change_words("Noise", "", 1, 0.2)
    ('Cut Trawling by 75% in Bank', 'Add 0.2 to Noise everywhere')
    """
    where = f"in {zone}" if zone else "everywhere"
    if factor == 0:
        return f"Set {stressor} to {brief(added)} {where}" if added > 0 else f"Remove {stressor} {where}"
    if factor == 1:
        return f"Add {brief(added)} to {stressor} {where}"
    words = f"{'Cut' if factor < 1 else 'Raise'} {stressor} by {brief(100 * abs(factor - 1))}% {where}"
    return f"{words}, then add {brief(added)}" if added else words


class Option(Struct, frozen=True):
    described: Described
    changes: list[Change]


class Options(Struct, frozen=True):
    study: Inputs
    options: list[Option]

    def words(self, change: Change) -> str:
        zone = "" if change.zone is None else self.study.zones[change.zone].name
        words = change_words(self.study.stressors[change.stressor].name, zone, change.factor, change.added)
        return f"{words} ({change.reason})" if change.reason else words
