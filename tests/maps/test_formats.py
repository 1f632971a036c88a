"""Every kind of layer, in any coordinate system, and what is wrong with bad ones."""

import numpy as np
import pytest
from rasterio import warp
from rasterio.crs import CRS

from assessments.kit.problems import InputError
from tests.maps.studies import PLACE, UTM, box, geojson, picture_of, read, shapefile_parts, tiff, zipped

pytestmark = pytest.mark.usefixtures("in_process")

VALUES = [[1.0, 2.0, 3.0], [4.0, 5.0, 0.1]]
AREA = {"area.tif": tiff(np.ones((2, 3), "uint8"))}
ASCII = "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4998000\ncellsize 1000\nNODATA_value -9999\n1 2 3\n4 5 0.1\n"
CSV = "x,y,Noise\n" + "".join(
    f"{500_500 + 1000 * column},{4_999_500 - 1000 * row},{value}\n"
    for row, values in enumerate(VALUES)
    for column, value in enumerate(values)
)
WEST, EAST = box(500_000, 4_998_000, 501_200, 5_000_000), box(501_900, 4_999_000, 503_000, 5_000_000)


def in_degrees(ring):
    return np.transpose(warp.transform(UTM, "EPSG:4326", *np.transpose(ring))).tolist()


@pytest.mark.parametrize(
    "files",
    [
        {"Noise.TIF": tiff(VALUES)},
        {"Noise.tif": tiff(VALUES[::-1], (1000, 0, 500_000, 0, 1000, 4_998_000))},
        {"Noise.tif": tiff(np.transpose(VALUES), (0, 1000, 500_000, -1000, 0, 5_000_000))},
        {"Noise.tif": tiff(np.kron(VALUES, np.ones((3, 3))), (1000 / 3, 0, 500_000, 0, -1000 / 3, 5_000_000))},
        {"both.tif": tiff([np.ones((2, 3)), VALUES], names=["Light", "Noise"])},
        {"Noise.asc": ASCII, "Noise.prj": CRS.from_string(UTM).to_wkt(version="WKT1_ESRI")},
        {"Noise.asc": ASCII},
        {"Noise.ASC": ASCII, "Noise.PRJ": "Projection UTM\nZone 20\nDatum WGS84\nUnits METERS\nParameters\n"},
        {"grid.csv": CSV},
        {"grid.csv": CSV.replace(",", ";").replace(".", ",")},
        {"Noise.csv": CSV.replace("Noise", "value")},
        {"inner.zip": zipped({"a/Noise.tif": tiff(VALUES), "__MACOSX/._Noise.tif": "x", "a/Noise.tif.aux.xml": "x"})},
    ],
)
def test_a_raster_in_any_form_gives_exactly_its_values(files):
    study, _ = read(AREA | {f"stressors/{name}": content for name, content in files.items()})
    assert picture_of(study, "Noise") == VALUES and study.area.description == "6 cells of 1 km, in EPSG:32620"


@pytest.mark.parametrize(("crs", "west"), [("EPSG:4326", -63.2), ("EPSG:4326", 296.8), ("EPSG:32198", 400_000)])
def test_reprojecting_agrees_with_gdals_nearest_neighbour(crs, west):
    values = np.random.default_rng(1).random((60, 60))
    place = (0.013, 0, west, 0, -0.011, 45.3) if crs == "EPSG:4326" else (1300, 0, west, 0, -1100, 165_000)
    study, _ = read({"area.tif": tiff(np.ones((20, 20))), "stressors/Noise.tif": tiff(values, place, crs)})
    expected = np.zeros((20, 20))
    source = warp.Affine(place[0], 0, west - 360 if west == 296.8 else west, *place[3:])
    target = {"dst_transform": warp.Affine(*PLACE), "dst_crs": UTM, "tolerance": 0}
    warp.reproject(values, expected, src_transform=source, src_crs=crs, **target)
    assert (np.array(picture_of(study, "Noise")) == expected).mean() > 0.97 and expected.all()
    assert study.layers[0].how == f"reprojected from {crs}"


@pytest.mark.parametrize(
    "files",
    [
        {"zones.geojson": geojson(([in_degrees(WEST)], {"name": "Île"}), ([in_degrees(EAST)], {"name": "Bank"}))},
        {
            "zones.json": geojson(
                ([WEST], {"Zone": "Île"}), ([EAST], {"Zone": "Bank"}), crs="urn:ogc:def:crs:EPSG::32620"
            )
        },
        {"zones.zip": zipped(shapefile_parts("parts", {"Île": [WEST], "Bank": [EAST]}))},
        shapefile_parts("zones", {"Île": [in_degrees(WEST)], "Bank": [in_degrees(EAST)]}, "EPSG:4326", "cp1252"),
    ],
)
def test_a_zone_takes_the_cells_whose_centres_it_holds(files):
    study, _ = read(AREA | files)
    assert picture_of(study, "Île") == [[1, 0, 0], [1, 0, 0]] and picture_of(study, "Bank") == [[0, 0, 1], [0, 0, 0]]


def test_a_raster_of_zones_has_one_for_each_value():
    study, _ = read(AREA | {"zones.tif": tiff(np.array([[1, 1, 7], [0, 1, 7]], "uint8"))})
    assert [(each.name, each.cells) for each in study.layers] == [("zones 1", 3), ("zones 7", 2)]


def test_a_range_of_the_whole_world_with_a_hole():
    hole = in_degrees(box(501_000, 4_999_000, 502_000, 5_000_000))
    world = geojson(
        ([box(-180, -90, 180, 90), hole], {"binomial": "Orcinus orca"}), ([box(0, 0, 1, 1)], {"binomial": "Far"})
    )
    study, warnings = read(AREA | {"ranges/all.geojson": world})
    assert picture_of(study, "Orcinus orca") == [[1, 0, 1], [1, 1, 1]] and "“Far” catches no cell" in warnings


def test_shapes_give_a_stressor_by_an_attribute_and_never_by_a_guess():
    lane = {"type": "LineString", "coordinates": [[500_100, 4_998_500], [502_900, 4_998_500]]}
    farm = {"type": "Point", "coordinates": [502_100, 4_999_100]}
    shapes = geojson(([WEST], {"hours": 3}), (lane, {"hours": "2"}), (farm, {"hours": 9.5}), crs="EPSG:32620")
    study, warnings = read(AREA | {"stressors/Effort.geojson": shapes})
    assert picture_of(study, "Effort") == [[1, 0, 1], [1, 1, 1]] and "(--value-field): hours" in warnings
    study, warnings = read(AREA | {"stressors/Effort.geojson": shapes}, value_field="Hours")
    assert picture_of(study, "Effort") == [[3, 0, 9.5], [3, 2, 2]] and not warnings


def test_an_area_given_as_a_shape_follows_the_first_raster_or_a_cell_size():
    area = {"area.geojson": geojson(([in_degrees(box(501_000, 4_998_000, 504_000, 4_999_000))], {}))}
    study, _ = read(area | {"stressors/Noise.tif": tiff(VALUES)})
    assert picture_of(study, "Noise") == [[5, 0.1, 0]] and study.layers[0].no_data == pytest.approx(1 / 3)
    assert study.layers[0].spread.p99 == np.percentile(VALUES, 99), "over the whole layer"
    with pytest.raises(InputError, match="Give a cell size"):
        read(area)
    assert read(area, cell_size=0.05)[0].area.sizes.sum() == pytest.approx(3, rel=0.03)


@pytest.mark.parametrize(
    ("crs", "place", "rows", "square_km"),
    [
        ("EPSG:4326", (90, 0, -180, 0, -0.5, 90), 360, 510_065_622),
        ("EPSG:3857", (250, 0, 0, 0, -250, 8_400_238), 4, 0.25 * 1.003),
        ("EPSG:2263", (1000, 0, 1e6, 0, -1000, 2e5), 1, 4 * 0.3048006**2),
    ],
)
def test_cells_have_their_true_areas(crs, place, rows, square_km):
    study, _ = read({"area.tif": tiff(np.ones((rows, 4)), place, crs)})
    assert study.area.sizes.sum() == pytest.approx(square_km, rel=5e-4)


def test_no_data_counts_as_nothing_and_a_grid_in_degrees_says_so_by_its_headings():
    grid = "lon,lat,Noise,site\n-63,45,NA,a\n-62.667,45,2,b\n-62.333,45,,c\n-62,45,4,d\n"
    study, warnings = read(
        {"stressors.csv": grid, "ranges/Cod.tif": tiff([[7]], (2, 0, -64.5, 0, -2, 46), "EPSG:4326")}
    )
    assert picture_of(study, "Noise") == [[0, 2, 0, 4]] and study.layers[0].no_data == 0.5
    assert picture_of(study, "Cod") == [[1, 1, 0, 0]] and "Ignored columns: “site”" in warnings


def test_a_sparse_list_of_cells_is_not_taken_for_a_coarser_grid():
    study, _ = read(AREA | {"ranges.csv": "x,y,Cod\n500500,4999500,TRUE\n502500,4999500,TRUE\n"})
    assert picture_of(study, "Cod") == [[1, 0, 1], [0, 0, 0]]


def test_a_stated_coordinate_system_serves_files_that_have_none():
    shifted = ASCII.replace("500000", "501000")
    study, _ = read(AREA | {"stressors/Noise.asc": shifted}, crs="32620")
    assert picture_of(study, "Noise") == [[0, 1, 2], [0, 4, 5]]


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.asc", ASCII.replace("500000", "501000"), "has no coordinate system, and is not on the study's grid"),
        ("a.geojson", geojson(([WEST], {})), "has no coordinate system"),
        ("a.tif", lambda: tiff(VALUES, (1, 0, 0, 0, 1, 0), None), "does not say where it lies"),
        ("a.tif", tiff(VALUES, (1000, 0, 0, 0, -1000, 0)), "wholly outside the study area"),
        ("a.geojson", geojson(([box(45, -63, 46, -62)], {})), "that x and y are not exchanged"),
        ("a.tif", tiff([[1.0, -0.5, -2]]), "negative in 2 places, down to -2. Split"),
        ("a.tif", tiff([[1.0, -9999]]), "Declare that as its no-data value"),
        ("a.tif", tiff([[1.0, np.inf]]), "Declare that as its no-data value"),
        ("a.tif", tiff([[np.nan, 7]], nodata=7), "The layer is empty"),
        ("a.tif", tiff(np.ones((3, 2, 3), "uint8"), photometric="RGB"), "This is a picture"),
        ("a.tif", b"", "The file is empty"),
        ("a.tif", tiff(np.random.default_rng(1).random((50, 50)))[:5000], "damaged or cut short"),
        ("a.asc", ASCII[:-8], "damaged or cut short"),
        ("a.asc", ASCII.replace("4 5", "4 five"), "“five” is not a number"),
        ("a.geojson", geojson(), "holds no shape"),
        ("a.geojson", '{"type": "Feature",\n', "not valid GeoJSON"),
        ("a.geojson", geojson(([[[1, 2], [3], [5, 6]]], {})), "malformed"),
        ("a.geojson", geojson(([box(0, 0, 1, 1)], {"value": "high"})), "“value” is not a number in these shapes: 1"),
        ("a.shp", b"nonsense", "not a shapefile"),
        ("a.shp", shapefile_parts("a", {"A": [WEST]})["a.shp"][:-20], "not a shapefile"),
        ("a.nc", b"CDF", "This kind of file is not read"),
        ("a.zip", b"PK\x03\x04", "This ZIP is damaged"),
        ("a.csv", CSV.replace(",2.0", ",-2"), "row 3, column C (Noise): “-2” is out of range"),
        ("a.csv", CSV.replace(",2.0", ",lots"), "row 3, column C (Noise): “lots” is not a number"),
        ("a.csv", CSV + "500500,4999500,1\n", "row 8: This cell is also in row 2"),
        ("a.csv", CSV + ",4999500,1\n", "row 8, column A (x): This row lacks a coordinate"),
        ("a.csv", CSV + "503900,4999500,1\n", "not the centres of a regular grid"),
        ("a.csv", "a,b\n1,2\n", "No header row has the columns x and y"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_layer_is_named_with_what_is_wrong(name, content, message):
    with pytest.raises(InputError) as refusal:
        read(AREA | {f"stressors/{name}": content() if callable(content) else content})
    assert message in str(refusal.value) and str(refusal.value).startswith(f"stressors/{name}")


def test_every_bad_layer_is_told_at_once():
    files = {"stressors/a.tif": tiff([[-1.0]]), "ranges/Cod.tif": tiff(VALUES), "ranges/cod.asc": ASCII}
    with pytest.raises(InputError) as refusal:
        read(AREA | files)
    assert [each.file for each in refusal.value.problems] == ["stressors/a.tif", "ranges/cod.asc"]
    assert "“cod” is also in ranges/Cod.tif" in str(refusal.value)


def test_a_layer_with_a_coordinate_system_cannot_join_a_grid_without_one():
    with pytest.raises(InputError, match="the study's grid has no coordinate system"):
        read({"stressors/Noise.asc": ASCII, "ranges/Cod.tif": tiff(VALUES)})
