"""Layers on their way in: what is asked of the process that reads them, and what it answers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from msgspec import Struct

from assessments.kit.problems import Problem
from foodwebs.engine.motifs import Floats, Ints
from maps.domain import Area, Grid, Spread

Affine = tuple[float, float, float, float, float, float]


class Choices(Struct, frozen=True, kw_only=True):
    """`crs` is for files that state none. `cell_size` is for an area that is given as shapes."""

    crs: str = ""
    cell_size: float | None = None
    name_field: str = ""
    value_field: str = ""


class LayerFile(Struct, frozen=True, kw_only=True):
    """A column of a CSV grid comes parsed: `content` has its values, and `places` their cells in `grid`."""

    role: str
    file: str
    name: str
    kind: str
    content: bytes
    beside: dict[str, bytes] = {}
    grid: Grid | None = None
    places: bytes = b""


class Request(Struct, frozen=True):
    """With an `area`, the files are brought onto that."""

    files: list[LayerFile]
    choices: Choices
    area: Area | None = None


class Layer(Struct, frozen=True, kw_only=True):
    """`cells` counts those above 0. `how` says what was done to bring it onto the study's grid, if anything."""

    role: str
    name: str
    file: str
    content: bytes
    cells: int
    how: str = ""
    no_data: float = 0.0
    spread: Spread = Spread()


class Answer(Struct, frozen=True):
    area: Area | None = None
    layers: list[Layer] = []
    problems: list[Problem] = []
    warnings: list[Problem] = []


@dataclass(frozen=True, eq=False)
class Raster:
    """`values` is rows × columns, masked where there is no data. A CSV grid also has the places that it `lists`."""

    name: str
    values: np.ma.MaskedArray
    transform: Affine
    crs: str
    lists: Ints | None = None


@dataclass(frozen=True, eq=False)
class Part:
    """Each of its `paths` is points × 2. A polygon's first is its outside, and the others are holes."""

    kind: Literal["Polygon", "LineString", "MultiPoint"]
    paths: list[Floats]


@dataclass(frozen=True, eq=False)
class Feature:
    parts: list[Part]
    attributes: dict[str, object]


@dataclass(frozen=True, eq=False)
class Shapes:
    """`is_assumed` where the coordinate system is GeoJSON's default, and not one that the file names."""

    name: str
    features: list[Feature]
    crs: str
    is_assumed: bool = False

    def points(self) -> Floats:
        return np.concatenate([path for each in self.features for part in each.parts for path in part.paths])
