"""Small invented studies, as files and as frozen inputs."""

import io
import json
import zipfile

import numpy as np
import rasterio
import shapefile
from rasterio.crs import CRS
from rasterio.io import MemoryFile

from assessments.kit.content import Content
from assessments.kit.problems import Remarks
from assessments.kit.tabular.source import Source
from maps import formats
from maps.domain import (
    Area,
    Grid,
    Inputs,
    Links,
    Range,
    Shape,
    Stressor,
    Zone,
    as_bits,
    as_numbers,
    from_bits,
    pack,
    unpack,
)
from maps.formats.layers import Choices

# The method's worked example.
STRESSORS = "x,y,Trawling,Warming\n500,500,1,0.4\n1500,500,0.5,0\n2500,500,0,0.8\n"
RANGES = "x,y,Krill,Capelin,Shrimp,Cod,Seal\n500,500,1,1,1,1,1\n1500,500,0,1,1,1,0\n2500,500,0,0,0,1,1\n"
SENSITIVITY = "species,Trawling,Warming\nKrill,0,0.5\nCapelin,0,1\nShrimp,1,0\nCod,0.5,0.5\nSeal,0,0\n"
WEB = "resource,consumer\nKrill,Capelin\nKrill,Cod\nCapelin,Cod\nCapelin,Seal\nShrimp,Cod\n"
WORKED = {"stressors.csv": STRESSORS, "ranges.csv": RANGES, "sensitivity.csv": SENSITIVITY, "web.csv": WEB}
# Cells of 1 km in UTM zone 20, near 63° W and 45° N.
UTM, PLACE = "EPSG:32620", (1000.0, 0.0, 500_000.0, 0.0, -1000.0, 5_000_000.0)


def tiff(values, transform=PLACE, crs=UTM, names=(), **options):
    bands = np.array(values, ndmin=3)
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with MemoryFile() as memory:
        place = {"crs": crs, "transform": rasterio.Affine(*transform)}
        with memory.open(driver="GTiff", dtype=bands.dtype, **size, **place, **options) as dataset:
            dataset.write(bands)
            for band, name in enumerate(names, start=1):
                dataset.set_band_description(band, name)
        return memory.read()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def box(west, south, east, north):
    return [[west, south], [west, north], [east, north], [east, south], [west, south]]


def geojson(*features, crs=""):
    """Each feature is a polygon's rings, or any geometry, and its attributes."""
    listed = [
        {"type": "Feature", "properties": attributes}
        | {"geometry": shape if isinstance(shape, dict) else {"type": "Polygon", "coordinates": shape}}
        for shape, attributes in features
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": listed} | named)


def shapefile_parts(stem, zones, crs=UTM, encoding="utf-8"):
    parts = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("NAME", "C")
        for name, rings in zones.items():
            writer.poly(rings)
            writer.record(name)
    files = {f"{stem}.{ending}": part.getvalue() for ending, part in parts.items()}
    return files | ({f"{stem}.prj": CRS.from_string(crs).to_wkt(version="WKT1_ESRI")} if crs else {})


def read(files, **choices):
    """The study, and its warnings as text. Each file's name says what it is for."""
    remarks = Remarks()
    sources = [Source(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]
    study = formats.read_files([("", source) for source in sources], Choices(**choices), remarks)
    return study, "\n".join(map(str, remarks.warnings))


def picture_of(study, name):
    """A layer as rows of numbers, with −1 outside the area."""
    [layer] = [each for each in study.layers if each.name == name]
    if layer.role == "stressors":
        values = np.frombuffer(layer.content)
    else:
        bits = unpack(layer.content, Shape).cells if layer.role == "zones" else layer.content
        values = from_bits(bits, study.area.count).astype(float)
    return study.area.spread(values, -1).tolist()


def random_study(seed, width=21, height=4, species=9, stressors=3, **settings):
    """Its web has cannibals, mutual pairs and loops, and its cells differ in area."""
    random = np.random.default_rng(seed)
    inside = random.random(width * height) < 0.85
    sizes = random.uniform(0.5, 2, (2, height)).tolist()
    area = Area(Grid(width, height, 0.0, 0.0, 1.0, 1.0), as_bits(inside), *sizes)

    def sparse(shape, share):
        return random.random(shape) * (random.random(shape) < share)

    shares = random.choice([0.3, 0.7, 1], species)
    sensitivities = sparse((species, stressors), 0.6)
    sensitivities[0, 0] = 1
    links = np.argwhere(random.random((species, species)) < random.uniform(0.15, 0.4))
    zones = [random.random(area.count) < 0.4, area.columns < 16]
    return Inputs(
        name="Random",
        area=Content.of(pack(area)),
        cells=area.count,
        extent=area.description,
        stressors=[
            Stressor(name=f"Stressor {at}", values=Content.of(as_numbers(sparse(area.count, 0.5))))
            for at in range(stressors)
        ],
        ranges=[
            Range(name=f"Species {at}", cells=Content.of(as_bits(random.random(area.count) < share)), sensitivities=own)
            for at, (share, own) in enumerate(zip(shares, sensitivities.tolist(), strict=True))
        ],
        zones=[Zone(f"Zone {at}", Content.of(pack(Shape(as_bits(cells), [])))) for at, cells in enumerate(zones)],
        web=Links(name="Web", pairs=[(int(prey), int(eater)) for prey, eater in links]),
        **{"draws": 0} | settings,
    )
