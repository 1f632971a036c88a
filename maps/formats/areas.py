"""Settling a study's grid and area, and bringing a raster onto them by nearest neighbour.

GDAL is imported only where a coordinate system or a shape needs it, so that plain CSV grids do without.
"""

import math
from dataclasses import replace

import numpy as np

from assessments.kit.phrasing import brief
from assessments.kit.problems import InputError
from foodwebs.engine.motifs import Floats, Ints
from maps.domain import CELLS, Area, Grid, as_bits, crs_title
from maps.engine.triads import Bools
from maps.formats.layers import Affine, Raster, Shapes

# In cells: how far two grids may be apart and still be one.
_TOLERANCE = 1e-3


def grid_of(raster: Raster) -> Grid:
    a, b, left, d, e, top = raster.transform
    if b or d or a <= 0:
        raise InputError("This grid is rotated or mirrored, so it cannot be the study's own. Give a study area.")
    height, width = raster.values.shape
    return Grid(width, height, left, top, a, -e, raster.crs)


def area_of(grid: Grid, inside: Bools) -> Area:
    if not inside.any():
        raise InputError("The study area is empty: no cell is above 0, or has its centre inside a shape.")
    if not grid.crs:
        return Area(grid, as_bits(inside.ravel()))
    from maps.formats import gdal

    return Area(grid, as_bits(inside.ravel()), *gdal.cell_sizes(grid))


def all_of(raster: Raster) -> Area:
    """Every cell of a raster, or those that a CSV grid lists."""
    inside = np.full(raster.values.size, raster.lists is None)
    if raster.lists is not None:
        inside[raster.lists] = True
    return area_of(grid_of(raster), inside)


def within(shapes: Shapes, model: Raster | None, cell_size: float | None) -> Area:
    """On the lines of a raster's grid, or else in cells of a given size: km, unless the coordinates are plain."""
    from maps.formats import gdal, vectors

    if cell_size:
        crs = shapes.crs
        if gdal.is_geographic(crs):
            x, y = shapes.points().T
            crs = gdal.equal_area_around(math.degrees(np.angle(np.exp(1j * np.radians(x)).mean())), y.mean())
        size = cell_size * 1000 / gdal.metres_per_unit(crs) if crs else cell_size
        lines = Grid(1, 1, 0.0, 0.0, size, size, crs)
    elif model:
        lines = grid_of(model)
        shapes = replace(shapes, crs=crs_on(lines, shapes))
    else:
        raise InputError("No layer is a raster, so there is no grid to follow. Give a cell size (--cell-size).")
    step = float(np.ptp(shapes.points(), axis=0).max()) / 100 or 1.0
    paths = [vectors.finer(part.paths[0], step) for each in shapes.features for part in each.parts]
    x, y = np.concatenate(paths).T
    x, y = gdal.moved(x, y, shapes.crs, lines.crs)
    if gdal.is_geographic(lines.crs) and lines.left + lines.width * lines.cell_width > 180 + lines.cell_width:
        x = lines.left + (x - lines.left) % 360
    columns, rows = (x - lines.left) / lines.cell_width, (lines.top - y) / lines.cell_height
    if not np.isfinite([columns, rows]).all():
        raise InputError("The study area has no place in the layers' coordinate system.")
    column, row = math.floor(columns.min() + _TOLERANCE), math.floor(rows.min() + _TOLERANCE)
    width, height = math.ceil(columns.max() - _TOLERANCE) - column, math.ceil(rows.max() - _TOLERANCE) - row
    CELLS.check(width * height, advice="Give a larger cell size.")
    left, top = lines.left + column * lines.cell_width, lines.top - row * lines.cell_height
    grid = Grid(max(width, 1), max(height, 1), left, top, lines.cell_width, lines.cell_height, lines.crs)
    return area_of(grid, vectors.drawn(shapes, grid) > 0)


def is_on(grid: Grid, raster: Raster) -> bool:
    slack = _TOLERANCE * min(grid.cell_width, grid.cell_height)
    reach = np.array([grid.width, grid.height, 1] * 2)
    is_alike = (np.abs(np.subtract(raster.transform, grid.transform)) * reach <= slack).all()
    return raster.values.shape == (grid.height, grid.width) and bool(is_alike)


def crs_on(grid: Grid, layer: Raster | Shapes) -> str:
    """The coordinate system in which to read a layer. One that states none must prove its place by its grid."""
    if bool(layer.crs) == bool(grid.crs):
        return layer.crs
    if isinstance(layer, Shapes) and layer.is_assumed:
        return ""
    if layer.crs:
        raise InputError(
            f"This layer is in {crs_title(layer.crs)}, but the study's grid has no coordinate system. "
            "Say which one the other files are in (--crs)."
        )
    if isinstance(layer, Raster) and (is_on(grid, layer) or _cells_listed(grid, layer) is not None):
        return grid.crs
    raise InputError(
        f"This layer has no coordinate system, and is not on the study's grid, which is in {crs_title(grid.crs)}. "
        "Put its .prj file beside it, or say which system it is in (--crs)."
    )


def _cells_listed(grid: Grid, raster: Raster) -> tuple[Ints, Ints] | None:
    """The rows and columns in `grid` of a CSV's points, if each is the centre of a cell there."""
    if raster.lists is None:
        return None
    rows, columns = np.divmod(raster.lists, raster.values.shape[1])
    x, y = grid_of(raster).coordinates(columns + 0.5, rows + 0.5)
    places = np.array([(grid.top - y) / grid.cell_height, (x - grid.left) / grid.cell_width]) - 0.5
    if np.abs(places - places.round()).max() > 10 * _TOLERANCE:
        return None
    rows, columns = places.round().astype(np.int64)
    return rows, columns


class Sampler:
    """Takes a raster's value at the centre of each cell of an area."""

    def __init__(self, area: Area) -> None:
        self.area = area
        self._centres: dict[str, tuple[Floats, Floats]] = {}

    def take(self, raster: Raster) -> tuple[Floats, str]:
        """The values, with NaN for no data, and what had to be done to get them."""
        grid = self.area.grid
        crs, how = crs_on(grid, raster), ""
        if crs == grid.crs and is_on(grid, raster):
            return _values_at(raster, self.area.places), how
        if crs == grid.crs and raster.lists is not None and (listed := _cells_listed(grid, raster)) is not None:
            rows, columns = listed
            inside = (rows >= 0) & (rows < grid.height) & (columns >= 0) & (columns < grid.width)
            whole = np.full((grid.height, grid.width), np.nan)
            whole[rows[inside], columns[inside]] = _values_at(raster, raster.lists[inside])
            if raster.transform[0] > 1.5 * grid.cell_width or -raster.transform[4] > 1.5 * grid.cell_height:
                how = f"read as single cells of the study, though its points are {brief(raster.transform[0])} apart"
            return whole.ravel()[self.area.places], how
        how = "resampled from another grid" if crs == grid.crs else f"reprojected from {crs_title(crs)}"
        return self._nearest(raster, crs), how

    def _nearest(self, raster: Raster, crs: str) -> Floats:
        columns, rows = _cells_under(*self._centres_in(crs, raster), raster.transform)
        height, width = raster.values.shape
        inside = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        values = np.full(self.area.count, np.nan)
        values[inside] = _values_at(raster, (rows[inside] * width + columns[inside]).astype(np.int64))
        return values

    def _centres_in(self, crs: str, raster: Raster) -> tuple[Floats, Floats]:
        if not crs:
            return self.area.centres()
        from maps.formats import gdal

        if crs not in self._centres:
            x, y = gdal.moved(*self.area.centres(), self.area.grid.crs, crs)
            self._centres[crs] = np.where(np.isfinite(x), x, np.nan), np.where(np.isfinite(y), y, np.nan)
        x, y = self._centres[crs]
        if gdal.is_geographic(crs) and not raster.transform[1]:  # its longitudes may run from 0 to 360
            x = raster.transform[2] + (x - raster.transform[2]) % 360
        return x, y


def _cells_under(x: Floats, y: Floats, transform: Affine) -> tuple[Floats, Floats]:
    a, b, left, d, e, top = transform
    x, y, determinant = x - left, y - top, a * e - b * d
    return np.floor((e * x - b * y) / determinant), np.floor((a * y - d * x) / determinant)


def _values_at(raster: Raster, places: Ints) -> Floats:
    values = raster.values.data.ravel().take(places).astype(np.float64)
    values[np.ma.getmaskarray(raster.values).ravel().take(places)] = np.nan
    return values
