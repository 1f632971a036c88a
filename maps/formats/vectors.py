"""GeoJSON and shapefiles, read without GDAL, and drawn onto a grid."""

import codecs
import io
import json
import re
import struct
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapefile

from assessments.kit.limits import Limit
from assessments.kit.names import header_key, tidy_name
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError
from foodwebs.engine.motifs import Floats
from maps.domain import Grid
from maps.formats import gdal
from maps.formats.layers import Feature, LayerFile, Part, Shapes

POINTS = Limit("ECOTRIAGE_MAX_MAP_POINTS", 2_000_000, "points in one file of shapes")
_BYTES_PER_POINT = 16
# A straight edge bends in another projection, so long ones are cut into pieces: this many across the study.
_PIECES_ACROSS, _MOST_PIECES = 300, 3000
_MALFORMED = (KeyError, IndexError, TypeError, ValueError, AttributeError, RecursionError, AssertionError)


def _path(points: Sequence[Sequence[float]]) -> Floats:
    path = np.array([(point[0], point[1]) for point in points], dtype=np.float64)
    if not np.isfinite(path).all():
        raise ValueError("a coordinate is not a number")
    return path


def _ring(points: Sequence[Sequence[float]]) -> Floats:
    path = _path(points)
    return path if (path[0] == path[-1]).all() else np.vstack([path, path[:1]])


def _parts(geometry: dict[str, Any] | None) -> Iterator[Part]:
    if not geometry:
        return
    kind = geometry["type"]
    if kind == "GeometryCollection":
        for each in geometry["geometries"]:
            yield from _parts(each)
        return
    several = geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]
    for one in filter(None, several):
        if kind.endswith("Polygon"):
            if len(one[0]) >= 3:
                yield Part("Polygon", [_ring(ring) for ring in one if len(ring) >= 3])
        elif kind.endswith("LineString") and len(one) > 1:
            yield Part("LineString", [_path(one)])
        else:
            yield Part("MultiPoint", [_path(one if kind.endswith("LineString") else [one])])


def _named_crs(member: dict[str, Any]) -> str:
    """Old GeoJSON may also link to a coordinate system, which is never followed."""
    name = str(member.get("properties", {}).get("name", ""))
    if name.endswith("CRS84"):
        return gdal.DEGREES
    code = re.fullmatch(r"(?:urn:ogc:def:crs:)?EPSG:(?:[\d.]*:)?(\d+)", name, re.IGNORECASE)
    if not code:
        raise InputError("Its coordinate system is not given as an EPSG number. Save it in longitude and latitude.")
    return gdal.checked_crs(code[1])


def _geojson(file: LayerFile) -> Shapes:
    POINTS.check(file.content.count(b"[") + file.content.count(b"{"), advice="Simplify its shapes.")
    try:
        whole = json.loads(file.content)
        if whole["type"] == "FeatureCollection":
            given = whole["features"]
        else:
            given = [whole if whole["type"] == "Feature" else {"geometry": whole}]
        features = [Feature(list(_parts(each["geometry"])), dict(each.get("properties") or {})) for each in given]
        if whole.get("crs"):
            return Shapes(file.name, features, _named_crs(whole["crs"]))
    except json.JSONDecodeError as error:
        raise InputError(f"This is not valid GeoJSON: {error.msg}, in line {error.lineno}.") from None
    except _MALFORMED:
        raise InputError("This is not GeoJSON, or one of its shapes is malformed.") from None
    return Shapes(file.name, features, gdal.DEGREES, is_assumed=True)


def _encoding(file: LayerFile) -> str:
    named = file.beside.get(".cpg", b"").decode("ascii", errors="replace").strip().removeprefix("ANSI ")
    try:
        return codecs.lookup(named.replace("8859", "iso8859-") if named.startswith("8859") else named).name
    except (LookupError, ValueError):
        return ""


def _records(file: LayerFile) -> list[dict[str, object] | None]:
    """None for one that is marked as deleted. With no code page named, text that is not UTF-8 is taken as Western."""

    def read(encoding: str) -> list[dict[str, object] | None]:
        reader = shapefile.Reader(dbf=io.BytesIO(file.beside[".dbf"]), encoding=encoding)
        records = (reader.record(at) for at in range(len(reader)))
        return [None if record is None else record.as_dict() for record in records]

    try:
        return read(_encoding(file) or "utf-8")
    except (UnicodeError, shapefile.ShapefileException):
        return read("latin-1")


def _shapefile(file: LayerFile) -> Shapes:
    POINTS.check(len(file.content) / _BYTES_PER_POINT, advice="Simplify its shapes.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", getattr(shapefile, "PossiblyCorruptFileHeader", UserWarning))
            shapes = list(shapefile.Reader(shp=io.BytesIO(file.content)).iterShapes())
        records = _records(file) if ".dbf" in file.beside else [{} for _ in shapes]
        features = []
        for shape, record in zip(shapes, records, strict=True):
            if shape is not None and shape.shapeType != shapefile.NULL and record is not None:
                features.append(Feature(list(_parts(dict(shape.__geo_interface__))), record))
    except (*_MALFORMED, struct.error, shapefile.ShapefileException, shapefile.GeoJSON_Error, Warning):
        raise InputError("This is not a shapefile, or it or its .dbf is damaged or cut short.") from None
    return Shapes(file.name, features, gdal.crs_beside(file))


def read(file: LayerFile) -> Shapes:
    shapes = _geojson(file) if file.kind == "geojson" else _shapefile(file)
    shapes = replace(shapes, features=[each for each in shapes.features if each.parts])
    if not shapes.features:
        raise InputError("The file is empty: it holds no shape.")
    if shapes.is_assumed and (np.abs(shapes.points()) > (360, 90.001)).any():
        return replace(shapes, crs="", is_assumed=False)
    return shapes


def fields_of(shapes: Shapes) -> list[str]:
    return list(dict.fromkeys(field for each in shapes.features for field in each.attributes))


def field_of(shapes: Shapes, chosen: str, usual: Sequence[str]) -> str:
    """The attribute that was chosen, or else the first of the usual ones that the file has, or "" for none."""
    fields = {header_key(field): field for field in fields_of(shapes)}
    wanted = (header_key(name) for name in (chosen, *usual) if name)
    return next((fields[key] for key in wanted if key in fields), "")


def by_name(shapes: Shapes, field: str) -> list[Shapes]:
    """Features that share a name are one layer."""
    groups = defaultdict(list)
    for number, feature in enumerate(shapes.features, start=1):
        value = feature.attributes.get(field)
        name = "" if value is None else tidy_name(str(value))
        if not name:
            raise InputError(f"Shape {number} has no “{field}”. Name it, or delete it.")
        groups[name].append(feature)
    return [replace(shapes, name=name, features=features) for name, features in groups.items()]


def values_of(shapes: Shapes, field: str) -> list[float]:
    """A blank counts as 0."""
    values, wrong = [], []
    for number, feature in enumerate(shapes.features, start=1):
        value = feature.attributes.get(field)
        try:
            values.append(float(value if isinstance(value, int | float) else str(value or 0)))
        except (ValueError, OverflowError):
            wrong.append(str(number))
    if wrong:
        raise InputError(f"“{field}” is not a number in these shapes: {listed(wrong)}.")
    return values


def finer(path: Floats, step: float) -> Floats:
    """
    >>> finer(np.array([[0.0, 0.0], [3.0, 0.0]]), 1)[:, 0]
    array([0., 1., 2., 3.])
    """
    pieces = np.clip(np.ceil(np.hypot(*np.diff(path, axis=0).T) / step), 1, _MOST_PIECES)
    old = np.concatenate([[0], np.cumsum(pieces)])
    POINTS.check(old[-1], advice="Simplify its shapes.")
    return np.column_stack([np.interp(np.arange(old[-1] + 1), old, path[:, axis]) for axis in (0, 1)])


def _surroundings(grid: Grid, crs: str) -> tuple[Floats, Floats]:
    """The lowest and highest coordinates, in `crs`, of a box well around the grid."""
    columns, rows = np.meshgrid(np.linspace(0, grid.width, 21), np.linspace(0, grid.height, 21))
    points = np.column_stack(gdal.moved(*grid.coordinates(columns.ravel(), rows.ravel()), grid.crs, crs))
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        raise InputError("The study area has no place in this file's coordinate system.")
    margin = 0.1 * np.ptp(points, axis=0)
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    if gdal.is_geographic(crs):
        low[1], high[1] = max(low[1], -90), min(high[1], 90)
    return low, high


def _in_cells(parts: Sequence[Part], crs: str, grid: Grid) -> list[Part]:
    """What lies far outside is pressed onto a box around the grid, since a projection may tear it."""
    if crs != grid.crs:
        low, high = _surroundings(grid, crs)
        step, near = float(np.hypot(*(high - low))) / _PIECES_ACROSS, []
        for part in parts:
            is_near = (part.paths[0].max(axis=0) >= low).all() and (part.paths[0].min(axis=0) <= high).all()
            near.append(replace(part, paths=[finer(path, step).clip(low, high) for path in part.paths if is_near]))
        parts = near
    paths = [path for part in parts for path in part.paths]
    if not paths:
        return list(parts)
    x, y = np.concatenate(paths).T
    x, y = gdal.moved(x, y, crs, grid.crs)
    points = np.column_stack([(x - grid.left) / grid.cell_width, (grid.top - y) / grid.cell_height])
    if not np.isfinite(points).all():
        raise InputError("Some of its points have no place in the study's coordinate system.")
    pieces = iter(np.split(points, np.cumsum([len(path) for path in paths])))
    return [replace(part, paths=[next(pieces) for _ in part.paths]) for part in parts]


def drawn(shapes: Shapes, grid: Grid, values: Sequence[float] = ()) -> Floats:
    """Rows × columns. A polygon takes the cells whose centres it holds. In an overlap the largest value counts."""
    own_values = values or [1.0] * len(shapes.features)
    pairs = [(part, value) for each, value in zip(shapes.features, own_values, strict=True) for part in each.parts]
    pairs.sort(key=lambda pair: pair[1])
    # A grid in degrees may run past 180°, where files go on from −180°.
    turn = 360 / grid.cell_width if gdal.is_geographic(grid.crs) else 0
    geometries: list[tuple[dict[str, object], float]] = []
    for part, (_, value) in zip(_in_cells([part for part, _ in pairs], shapes.crs, grid), pairs, strict=True):
        for shift in {0, turn, -turn} if part.paths else ():
            paths = [path + np.array([shift, 0]) for path in part.paths]
            if paths[0][:, 0].max() >= 0 and paths[0][:, 0].min() <= grid.width:
                coordinates = [path.tolist() for path in paths] if part.kind == "Polygon" else paths[0].tolist()
                geometries.append(({"type": part.kind, "coordinates": coordinates}, value))
    return gdal.burnt(geometries, grid)
