"""Every call into GDAL and PROJ. They are given bytes under a name of our own, a named driver, and never a path."""

import re
import uuid
import warnings
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import lru_cache

import numpy as np
import rasterio
from rasterio import features, warp
from rasterio._err import CPLE_BaseError
from rasterio.crs import CRS
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader, MemoryFile

from assessments.kit.names import tidy_name
from assessments.kit.problems import InputError
from foodwebs.engine.motifs import Floats
from maps.domain import CELLS, LAYERS, Area, Grid, Point
from maps.engine.triads import Bools
from maps.formats.layers import LayerFile, Raster

DEGREES = "EPSG:4326"
SETTINGS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_VRT_ENABLE_PYTHON": "NO",
    "AAIGRID_DATATYPE": "Float64",
}
_DRIVERS = {"tiff": ("GTiff", "a GeoTIFF"), "ascii": ("AAIGrid", "an ASCII grid")}
_WKT = re.compile(r"(PROJCS|GEOGCS|COMPD_CS|PROJCRS|GEOGCRS|GEODCRS|COMPOUNDCRS|BOUNDCRS)\s*\[", re.IGNORECASE)
# These parts of WKT can name a file or an address. Web Mercator's own names the grid “@null”, which is none.
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|PROJ4_GRIDS|grids\s*=(?!@null\s)|\+(init|file)\s*=", re.IGNORECASE)
_FAILURES = (RasterioError, CPLE_BaseError)
# WGS 84, in km.
_RADIUS, _ECCENTRICITY_SQUARED = 6378.137, 0.00669437999014


@contextmanager
def _guarded() -> Iterator[None]:
    with rasterio.Env(**SETTINGS), warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        yield


@lru_cache(maxsize=32)
def _crs(text: str) -> CRS:
    code = re.fullmatch(r"(?:EPSG\s*:?\s*)?(\d{4,6})", text, re.IGNORECASE | re.ASCII)
    if not code and (not _WKT.match(text) or _NAMES_A_FILE.search(text)):
        advice = "Give an EPSG number, such as 4326, or WKT that names no file."
        raise InputError(f"“{text[:60]}” is not read as a coordinate system. {advice}")
    try:
        with _guarded():
            crs = CRS.from_epsg(int(code[1])) if code else CRS.from_wkt(text)
    except CRSError:
        raise InputError(f"The coordinate system “{text[:60]}” is not known.") from None
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(f"“{text[:60]}” is not the coordinate system of a map.")
    return crs


@lru_cache(maxsize=32)
def checked_crs(text: str) -> str:
    """As a grid keeps it: by its EPSG number, if it has one."""
    crs = _crs(text.strip())
    with _guarded():
        code = crs.to_epsg(confidence_threshold=90)
    return f"EPSG:{code}" if code else str(crs.to_wkt())


def is_geographic(crs: str) -> bool:
    return bool(crs) and bool(_crs(crs).is_geographic)


def metres_per_unit(crs: str) -> float:
    return float(_crs(crs).linear_units_factor[1])


def equal_area_around(longitude: float, latitude: float) -> str:
    centre = {"lon_0": round(longitude, 2), "lat_0": round(latitude, 2)}
    text = CRS.from_dict(proj="laea", datum="WGS84", units="m", **centre).to_wkt()
    return str(text.replace('"unknown"', '"a local equal-area projection"', 1))


def moved(x: Floats, y: Floats, source: str, target: str) -> tuple[Floats, Floats]:
    """Points in another coordinate system. One that has no place there is infinite."""
    if source == target:
        return x, y
    try:
        with _guarded():
            new_x, new_y = warp.transform(_crs(source), _crs(target), x, y)
    except _FAILURES as error:
        raise InputError(
            f"Its coordinates cannot be converted to the study's. Is its system right? ({error})"
        ) from None
    return np.array(new_x), np.array(new_y)


def cell_sizes(grid: Grid) -> tuple[list[float], list[float]]:
    """By row, in km. They vary in degrees and in Mercator's projection. Any other is taken as true to scale."""
    if not grid.crs:
        return [], []
    is_mercator = re.search(r'PROJECTION\["Mercator', _crs(grid.crs).to_wkt())
    if not (is_geographic(grid.crs) or is_mercator):
        km = metres_per_unit(grid.crs) / 1000
        return [grid.cell_width * km] * grid.height, [grid.cell_height * km] * grid.height
    x, y = grid.coordinates(np.arange(grid.height + 1.0) % 2, np.arange(grid.height + 1.0))
    if is_mercator:
        x, y = moved(x, y, grid.crs, DEGREES)
    middles = np.radians((y[1:] + y[:-1]) / 2)
    if np.abs(middles).max() > np.pi / 2 + 1e-9:
        raise InputError("Its coordinates are not longitudes and latitudes, though its coordinate system says so.")
    flattening = 1 - _ECCENTRICITY_SQUARED * np.sin(middles) ** 2
    widths = np.radians((x[1] - x[0]) % 360) * _RADIUS * np.maximum(np.cos(middles), 1e-9) / np.sqrt(flattening)
    heights = np.radians(-np.diff(y)) * _RADIUS * (1 - _ECCENTRICITY_SQUARED) / flattening**1.5
    return widths.tolist(), heights.tolist()


def crs_beside(file: LayerFile) -> str:
    text = file.beside.get(".prj", b"").decode("utf-8-sig", errors="replace").strip()
    if re.match(r"(?i)Projection\s", text):
        text = _from_old_esri(text) or text
    return checked_crs(text) if text else ""


def _from_old_esri(text: str) -> str:
    """ArcGIS writes this form beside an ASCII grid. GDAL reads it only there, so it is given one of a single cell."""
    folder, cell = uuid.uuid4().hex, b"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n"
    with (
        MemoryFile(text.encode()[:10_000], dirname=folder, filename="cell.prj"),
        MemoryFile(cell, dirname=folder, filename="cell.asc") as memory,
        closing(_opened(memory, "AAIGrid")) as dataset,
    ):
        return str(dataset.crs.to_wkt()) if dataset.crs else ""


def _opened(memory: MemoryFile, driver: str) -> DatasetReader:
    with _guarded():
        return DatasetReader(memory.name, driver=driver)


def rasters(file: LayerFile) -> Iterator[Raster]:
    """One for each band."""
    driver, what = _DRIVERS[file.kind]
    if not file.content:
        raise InputError("The file is empty.")
    try:
        with MemoryFile(file.content, filename="layer") as memory, closing(_opened(memory, driver)) as dataset:
            CELLS.check(dataset.width * dataset.height, advice="Cut it to the study area, or make it coarser.")
            LAYERS.check(dataset.count)
            if file.kind == "ascii":
                _check_ascii(file.content, dataset.width * dataset.height)
            crs = checked_crs(dataset.crs.to_wkt()) if dataset.crs else crs_beside(file)
            for band in dataset.indexes:
                with _guarded():
                    raster = _band(dataset, band, file.name, crs)
                yield raster
    except _FAILURES:
        raise InputError(f"This is not {what}, or it is damaged or cut short.") from None


def _check_ascii(content: bytes, cells: int) -> None:
    """GDAL reads a word as 0, and passes over any values beyond those that the head promises."""
    start = re.search(rb"(?im)^\s*([-+.\d]|nan\b)", content)
    body = content[start.start() :] if start else b""
    if word := re.search(rb"[^-+.\deE\s\x1a]\S*", re.sub(rb"(?i)nan", b"", body)):
        raise InputError(f"“{word[0][:20].decode(errors='replace')}” is not a number, or not one with a decimal point.")
    count = len(body.rstrip(b"\x1a").split())
    if count != cells:
        raise InputError(f"It is damaged or cut short: its head promises {cells:,} values, and it has {count:,}.")


def _band(dataset: DatasetReader, band: int, name: str, crs: str) -> Raster:
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise InputError(
            "The file does not say where it lies. Save it from a GIS as a GeoTIFF; world files are not read."
        )
    if "complex" in dataset.dtypes[band - 1] or dataset.colorinterp[band - 1].name in ("red", "green", "blue"):
        raise InputError("This is a picture, or holds complex numbers. A layer needs one plain number in each cell.")
    values = dataset.read(band, masked=True)
    scale, offset = dataset.scales[band - 1], dataset.offsets[band - 1]
    if (scale, offset) != (1, 0):
        values = values.astype(np.float64) * scale + offset
    if dataset.count > 1:
        name = tidy_name(dataset.descriptions[band - 1] or "") or f"{name} {band}"
    a, b, c, d, e, f = dataset.transform[:6]
    if e > 0 and not (b or d):  # its first row is the southernmost
        values, e, f = values[::-1], -e, f + e * dataset.height
    return Raster(name, values, (a, b, c, d, e, f), crs)


def burnt(geometries: Iterable[tuple[dict[str, object], float]], grid: Grid) -> Floats:
    """Rows × columns. The geometries are in cells from the north-west corner, and later ones cover earlier ones."""
    values = np.zeros((grid.height, grid.width))
    if shapes := list(geometries):
        with _guarded():
            features.rasterize(shapes, out=values)
    return values


def rings(cells: Bools) -> list[list[Point]]:
    """Around the true cells of rows × columns."""
    with _guarded():
        return [ring for shape, _ in features.shapes(cells.view(np.uint8), cells) for ring in shape["coordinates"]]


def geotiff(area: Area, bands: dict[str, Floats], tags: dict[str, str]) -> bytes:
    """NaN stands for no data."""
    grid = area.grid
    place = {"crs": _crs(grid.crs) if grid.crs else None, "transform": rasterio.Affine(*grid.transform)}
    size = {"width": grid.width, "height": grid.height, "count": len(bands), "dtype": "float64", "nodata": np.nan}
    with _guarded(), MemoryFile() as memory:
        with memory.open(driver="GTiff", compress="deflate", zlevel=1, interleave="band", **place, **size) as dataset:
            dataset.update_tags(**tags)
            for band, (name, values) in enumerate(bands.items(), start=1):
                dataset.write(area.spread(values.astype(np.float64), np.nan), band)
                dataset.set_band_description(band, name)
        return bytes(memory.read())
