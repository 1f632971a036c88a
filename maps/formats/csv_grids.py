"""A CSV grid: `x, y` at the centres of cells, then a column for each layer."""

import math
import re

import numpy as np

from assessments.kit.names import header_key
from assessments.kit.phrasing import brief
from assessments.kit.problems import Remarks
from assessments.kit.tabular.grid import Grid as Sheet
from assessments.kit.tabular.reading import read_grid
from foodwebs.engine.motifs import Floats, Ints
from maps.domain import CELLS, LARGEST_VALUE, LAYERS, Grid, as_numbers
from maps.formats.files import Found, stem
from maps.formats.layers import LayerFile

_LONGITUDE, _LATITUDE = ("lon", "long", "longitude"), ("lat", "latitude")
_X, _Y = ("x", "easting", *_LONGITUDE), ("y", "northing", *_LATITUDE)
_NAMELESS = ("value", "z")
# As programs write numbers. Such a column needs none of the care that typed ones do.
_PLAIN_COLUMN = re.compile(r"[\d.eE+\-\n]*", re.ASCII)
_FLAGS = {"true": 1.0, "false": 0.0}
# In cells: how far from the centre a rounded coordinate may lie.
_SLACK = 0.05


def _numbers(sheet: Sheet, lines: list[int], column: int, what: str, low: float) -> Floats:
    """NaN for a blank."""
    cells = [sheet.cell(line, column) for line in lines]
    cells = ["" if cell == "NA" else cell for cell in cells]
    if sheet.delimiter in (",", "") and not sheet.account.words and _PLAIN_COLUMN.fullmatch("\n".join(cells)):
        try:
            values = np.array([float(cell) if cell else math.nan for cell in cells])
        except ValueError:
            pass
        else:
            if not ((values < low) | (np.abs(values) > LARGEST_VALUE)).any():
                return values
    numbers = []
    for line, cell in zip(lines, cells, strict=True):
        number = _FLAGS.get(cell.casefold())
        if number is None:
            number = sheet.number(line, column, what, low, math.inf)
        numbers.append(math.nan if number is None else number)
    return np.array(numbers)


def _spacing(coordinates: Floats) -> float | None:
    """
    >>> _spacing(np.array([0.0, 0.333, 0.667, 2.0])), _spacing(np.array([5.0, 5.0]))
    (0.3333333333333333, None)
    """
    gaps = np.diff(np.unique(coordinates))
    gaps = gaps[gaps > 1e-9 * np.abs(coordinates).max()]
    if not gaps.size:
        return None
    usual = float(gaps[gaps < 1.5 * gaps.min()].mean())
    return float(np.ptp(coordinates) / np.round(gaps / usual).sum())


def _grid(sheet: Sheet, lines: list[int], x: Floats, y: Floats, crs: str) -> tuple[Grid, Ints]:
    across, down = _spacing(x), _spacing(y)
    width, height = across or down or 1.0, down or across or 1.0
    exact = np.array([(x - x.min()) / width, (y.max() - y) / height])
    astray = np.flatnonzero((np.abs(exact - exact.round()) > _SLACK).any(axis=0))
    if astray.size:
        spacing = f"{brief(width)} by {brief(height)}"
        message = f"The points are not the centres of a regular grid: this one is off a spacing of {spacing}."
        raise sheet.error(message, lines[astray[0]])
    size = exact.round().max(axis=1) + 1
    CELLS.check(size.prod(), sheet.name, "Are its points the centres of a regular grid?")
    columns, rows = exact.round().astype(np.int64)
    corner = float(x.min()) - width / 2, float(y.max()) + height / 2
    grid = Grid(int(size[0]), int(size[1]), *corner, width, height, crs)
    places, first = rows * grid.width + columns, dict[int, int]()
    for line, place in zip(lines, places.tolist(), strict=True):
        if first.setdefault(place, line) != line:
            sheet.refuse(f"This cell is also in {sheet.line_label(first[place])}. Keep one of them.", line)
    return grid, places


def _has_coordinates(row: list[str]) -> bool:
    keys = set(map(header_key, row))
    return not keys.isdisjoint(_X) and not keys.isdisjoint(_Y)


def read(found: Found, remarks: Remarks, crs: str = "") -> list[LayerFile]:
    """Columns headed as longitude and latitude are in WGS 84, unless another `crs` was given."""
    sheet = read_grid(found.source, remarks)
    has_header = sheet.find_header(_has_coordinates)
    across, down = (sheet.take("x", *_X), sheet.take("y", *_Y)) if has_header else (None, None)
    if across is None or down is None:
        raise sheet.no_header("the columns x and y, as a grid needs")
    sheet.align_header()
    across, down = sheet.column_of(_X) or across, sheet.column_of(_Y) or down
    lines = list(sheet.body())
    if not lines:
        raise sheet.error("The grid is empty: it has no rows.")
    columns = [at for at in range(len(sheet.header)) if at not in (across, down) and sheet.heading(at)]
    columns = [at for at in columns if not _is_descriptive(sheet, lines, at)]
    LAYERS.check(len(columns), sheet.name)
    sheet.report_unused({across, down, *columns}, mappable=False)
    before = len(remarks.problems)
    x, y = (_numbers(sheet, lines, at, "coordinate", -math.inf) for at in (across, down))
    if len(remarks.problems) == before:
        for at in np.flatnonzero(np.isnan(x + y)).tolist():
            sheet.refuse("This row lacks a coordinate.", lines[at], across if np.isnan(x[at]) else down)
    if len(remarks.problems) > before:
        return []
    is_in_degrees = header_key(sheet.heading(across)) in _LONGITUDE and not crs
    grid, places = _grid(sheet, lines, x, y, "EPSG:4326" if is_in_degrees else "")
    layers = [
        (sheet.name_in(sheet.header_row or 0, at), _numbers(sheet, lines, at, "layer's value", 0)) for at in columns
    ]
    if found.role == "area" and not layers:
        layers = [("area", np.ones(len(lines)))]
    if not layers:
        raise sheet.error("The grid has no layer. After x and y, give a headed column of numbers for each.")
    if len(layers) == 1 and layers[0][0].casefold() in _NAMELESS:
        layers = [(stem(sheet.name), layers[0][1])]
    for at in columns:
        sheet.account.take(at, "layer")
    common = {"role": found.role, "file": sheet.name, "kind": "table"}
    return [
        LayerFile(
            **common,
            name=name,
            content=as_numbers(values),
            beside=found.beside,
            grid=grid,
            places=as_numbers(places, "<i8"),
        )
        for name, values in layers
    ]


def _is_descriptive(sheet: Sheet, lines: list[int], column: int) -> bool:
    some = [line for line in lines[:200] if sheet.cell(line, column).casefold() not in _FLAGS]
    return sheet.holds_text(column, some)
