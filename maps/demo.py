"""The demo's sea. Its coast, stressors, ranges and sensitivities are all invented, and come from formulas."""

from collections.abc import Iterator

import numpy as np

from assessments.kit.names import name_key
from assessments.models import Assessment
from assessments.models.content import Blob
from assessments.options import making
from foodwebs.engine.motifs import Floats
from maps import storage
from maps.analysis.options import MAP_OPTIONS
from maps.domain import Area, Grid, Point, Shape, Spread, as_bits, as_numbers, pack
from maps.engine.scaling import top_percentile
from maps.formats.layers import Layer
from maps.models import RANGE, STRESSOR, Study

NAME = "Northern shelf sea"
WIDTH, HEIGHT, CELL_KM = 64, 44, 4.0
STRESSORS = {
    "Bottom trawling": "fisheries",
    "Longlining": "fisheries",
    "Warming": "climate",
    "Low oxygen": "climate",
    "Shipping": "traffic",
}
# The shallowest and deepest water that each lives in, in metres, and its sensitivity to each stressor.
SPECIES = {
    "Phytoplankton": (0, 500, (0, 0, 0.1, 0, 0)),
    "Copepods": (0, 500, (0, 0, 0.4, 0, 0)),
    "Krill": (110, 500, (0, 0, 0.5, 0.1, 0)),
    "Detritus": (0, 500, (0, 0, 0, 0, 0)),
    "Brittle stars": (90, 500, (0.7, 0, 0.1, 0.3, 0)),
    "Worms and clams": (0, 260, (0.5, 0, 0.1, 0.4, 0)),
    "Northern shrimp": (150, 500, (0.3, 0, 0.8, 0.6, 0)),
    "Snow crab": (70, 220, (0.3, 0, 0.8, 0.3, 0)),
    "American lobster": (0, 70, (0.1, 0, 0.2, 0.2, 0.1)),
    "Sand lance": (0, 110, (0.2, 0, 0.3, 0, 0)),
    "Capelin": (30, 280, (0, 0, 0.7, 0.1, 0)),
    "Atlantic herring": (0, 200, (0.1, 0, 0.3, 0, 0.1)),
    "Atlantic mackerel": (0, 150, (0, 0, 0.1, 0, 0)),
    "Silver hake": (130, 290, (0.6, 0, 0, 0.2, 0)),
    "Shortfin squid": (200, 500, (0.2, 0, 0, 0.2, 0)),
    "American plaice": (80, 230, (0.8, 0.1, 0.3, 0.2, 0)),
    "Acadian redfish": (180, 500, (0.8, 0.1, 0.2, 0.5, 0)),
    "Haddock": (50, 190, (0.9, 0.3, 0.2, 0.2, 0)),
    "Atlantic cod": (40, 300, (1, 0.6, 0.4, 0.7, 0)),
    "Pollock": (70, 240, (0.6, 0.1, 0.2, 0.2, 0)),
    "Thorny skate": (90, 340, (1, 0.7, 0.4, 0.2, 0)),
    "Spiny dogfish": (20, 180, (0.3, 0.8, 0, 0.2, 0)),
    "Atlantic halibut": (170, 500, (0.5, 0.9, 0.1, 0.3, 0)),
    "Grey seal": (0, 170, (0, 0.1, 0, 0, 0.4)),
    "Seabirds": (0, 210, (0, 0.4, 0, 0, 0.2)),
}
# West, north, east and south, in cells.
ZONES = {"Outer Bank": (38, 22, 54, 34), "Deep Channel": (21, 15, 32, 36), "Harbour Bay": (11, 5, 24, 13)}
# Each has a cost, and changes as a stressor, a zone and a factor.
OPTIONS: dict[str, tuple[float, list[tuple[str, str | None, float]]]] = {
    "Close the Outer Bank to trawling": (3.0, [("Bottom trawling", "Outer Bank", 0.0)]),
    "Cut longlining by half": (1.0, [("Longlining", None, 0.5)]),
}


def _bump(x: Floats, y: Floats, centre: Point, reach: Point) -> Floats:
    return np.asarray(np.exp(-(((x - centre[0]) / reach[0]) ** 2) - ((y - centre[1]) / reach[1]) ** 2))


def _depth(x: Floats, y: Floats) -> Floats:
    """Below 0 is land."""
    shelf = 330 * (1 - np.exp(-x / 26)) * (1 - np.exp(-y / 15)) - 52 + 14 * np.sin(x / 3.5) * np.cos(y / 4.5)
    channel, bank = 190 * _bump(x + 0.25 * y, y, (33, 27), (6, 15)), 150 * _bump(x, y, (46, 28), (11, 8))
    return shelf + channel - bank - 260 * _bump(x, y, (53, 11), (4, 2.6)) + 45 * _bump(x, y, (17, 6), (6, 5))


def _intensities(x: Floats, y: Floats) -> list[Floats]:
    trawling = _bump(x, y, (46, 28), (10, 7)) + 0.45 * _bump(x, y, (13, 33), (5, 7))
    longlining = 0.8 * _bump(x, y, (35, 37), (14, 4)) + 0.5 * _bump(x, y, (58, 19), (5, 5))
    lane = np.exp(-(((y - 6 - 0.55 * (x - 17)) / 1.6) ** 2)) * (x > 15) * np.exp(-(x - 17) / 60)
    every = [
        trawling,
        longlining,
        0.45 * _bump(x, y, (14, 6), (30, 20)),
        _bump(x + 0.25 * y, y, (33, 25), (5, 9)),
        lane,
    ]
    return [np.where(each > 0.08, np.minimum(each, 1).round(3), 0.0) for each in every]


def _columns(role: str, content: bytes, cells: np.ndarray, spread: Spread | None = None) -> dict[str, object]:
    layer = Layer(
        role=role, name="", file="", content=content, cells=int(np.count_nonzero(cells)), spread=spread or Spread()
    )
    return storage.columns_of(layer, Blob.of(content))


def _add_layers(study: Study, area: Area) -> None:
    x, y = area.columns.astype(np.float64) + 0.5, area.rows.astype(np.float64) + 0.5
    layers, depth = [], _depth(x, y)
    for (name, group), values in zip(STRESSORS.items(), _intensities(x, y), strict=True):
        spread = Spread(float(values.max()), top_percentile(values), top_percentile(np.log1p(values)))
        layers.append((STRESSOR, name, _columns("stressors", as_numbers(values), values, spread) | {"group": group}))
    for name, (shallowest, deepest, _) in SPECIES.items():
        present = (depth >= shallowest) & (depth <= deepest)
        layers.append((RANGE, name, _columns("ranges", as_bits(present), present)))
    storage.store_layers(study, layers)
    ids = dict(study.layers.values_list("name", "pk"))
    values_by_pair = {
        (ids[name], ids[stressor]): float(value)
        for name, (_, _, own) in SPECIES.items()
        for stressor, value in zip(STRESSORS, own, strict=True)
    }
    storage.store_sensitivities(study, values_by_pair)
    for name, (west, north, east, south) in ZONES.items():
        inside = (x > west) & (x < east) & (y > north) & (y < south)
        ring: list[Point] = [(west, north), (east, north), (east, south), (west, south), (west, north)]
        storage.store_zone(study, name, _columns("zones", pack(Shape(as_bits(inside), [ring])), inside))


def add_sea(assessment: Assessment) -> Study:
    """It lies in the open North Atlantic, so that nobody takes it for a real coast."""
    grid = Grid(WIDTH, HEIGHT, 372_000.0, 5_100_000.0, 1000 * CELL_KM, 1000 * CELL_KM, "EPSG:32624")
    x, y = np.meshgrid(np.arange(WIDTH) + 0.5, np.arange(HEIGHT) + 0.5)
    area = Area(grid, as_bits(_depth(x, y).ravel() > 0), [CELL_KM] * HEIGHT, [CELL_KM] * HEIGHT)
    name = storage.free_name(assessment.map_studies, NAME)
    study = storage.create_study(assessment, name, area, "An invented coast, with invented layers and sensitivities.")
    _add_layers(study, area)
    return study


def load(assessment: Assessment) -> Iterator[str]:
    study = add_sea(assessment)
    web = assessment.webs.filter(key=name_key("Northern shelf")).first()
    storage.set_web(study, web)
    yield str(study.pk)


def add_options(study: Study) -> None:
    for name, (cost, changes) in OPTIONS.items():
        option = making.create(study.assessment, MAP_OPTIONS.key, str(study.pk), name, cost=cost)
        for stressor, zone, factor in changes:
            place = {
                "stressor": study.stressors.get(name=stressor),
                "zone": study.zones.get(name=zone) if zone else None,
            }
            option.map_changes.create(**place, factor=factor)


def load_options(assessment: Assessment) -> Iterator[str]:
    """The sea is loaded in the same start, just before."""
    if study := assessment.map_studies.filter(key=name_key(NAME)).first():
        add_options(study)
        yield str(study.pk)
