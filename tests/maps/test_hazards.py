"""What a file might make GDAL do. Each is tried on local files, and first shown to work on a GDAL left to itself."""

import subprocess
import sys
import zipfile

import numpy as np
import pytest
import rasterio
from rasterio.crs import CRS
from rasterio.io import MemoryFile

from assessments.kit.problems import InputError
from maps.formats import apart, gdal
from tests.maps.studies import PLACE, UTM, box, geojson, picture_of, read, tiff, zipped

AREA = {"area.tif": tiff(np.ones((1, 3), "uint8"))}
PLAIN = tiff([[1.0, 2.0, 3.0]])


def vrt(band):
    place = "<SRS>EPSG:32620</SRS><GeoTransform>500000,1000,0,5000000,0,-1000</GeoTransform>"
    return f'<VRTDataset rasterXSize="3" rasterYSize="1">{place}{band}</VRTDataset>'


def naming(path):
    source = f"<SimpleSource><SourceFilename>{path}</SourceFilename></SimpleSource>"
    return vrt(f'<VRTRasterBand dataType="Float64" band="1">{source}</VRTRasterBand>')


@pytest.mark.parametrize("ending", ["tif", "asc"])
def test_a_vrt_in_disguise_reads_no_other_file(in_process, file, ending):
    disguised = naming(file(PLAIN, "private.tif"))
    with rasterio.open(file(disguised, f"a.{ending}")) as unguarded:
        assert unguarded.read(1).tolist() == [[1, 2, 3]]
    raw = f"<SourceFilename>{file('abc', 'private.txt')}</SourceFilename>"
    for content in (
        disguised,
        vrt(f'<VRTRasterBand dataType="Byte" band="1" subClass="VRTRawRasterBand">{raw}</VRTRasterBand>'),
    ):
        with pytest.raises(InputError, match=r"This is not (a GeoTIFF|an ASCII grid)"):
            read(AREA | {f"stressors/a.{ending}": content})


def test_a_vrt_runs_no_python(in_process, tmp_path, monkeypatch):
    monkeypatch.setenv("GDAL_VRT_ENABLE_PYTHON", "YES")
    code = f"def run(*given, **more):\n    open({str(tmp_path / 'ran')!r}, 'w').close()\n"
    function = "<PixelFunctionType>run</PixelFunctionType><PixelFunctionLanguage>Python</PixelFunctionLanguage>"
    band = f'<VRTRasterBand dataType="Byte" band="1" subClass="VRTDerivedRasterBand">{function}'
    for name in ("a.tif", "a.vrt"):
        with pytest.raises(InputError):
            read(
                AREA
                | {f"stressors/{name}": vrt(f"{band}<PixelFunctionCode>{code}</PixelFunctionCode></VRTRasterBand>")}
            )
    assert not (tmp_path / "ran").exists() and "GDAL_VRT_ENABLE_PYTHON" not in apart.environment()


def test_no_other_driver_gets_a_file(in_process, tmp_path):
    place = {"crs": UTM, "transform": rasterio.Affine(*PLACE), "width": 3, "height": 1, "count": 1, "dtype": "uint8"}
    with rasterio.open(tmp_path / "other", "w", driver="HFA", **place) as dataset:
        dataset.write(np.ones((1, 1, 3), "uint8"))
    with pytest.raises(InputError, match="This is not a GeoTIFF"):
        read(AREA | {"stressors/a.tif": (tmp_path / "other").read_bytes()})


def test_the_reading_process_has_few_drivers_and_no_secrets(monkeypatch):
    monkeypatch.setenv("ECOTRIAGE_SECRET_KEY", "invented")
    listing = "import rasterio\nwith rasterio.Env() as env: print(*env.drivers())"
    ended = subprocess.run([sys.executable, "-c", listing], env=apart.environment(), capture_output=True, text=True)
    with rasterio.Env() as usual:
        assert {"VRT", "WMS", "MBTiles"} <= set(usual.drivers())
    drivers = set(ended.stdout.split())
    assert {"GTiff", "AAIGrid"} <= drivers and drivers.isdisjoint(apart.SKIPPED_DRIVERS.split())
    assert "invented" not in apart.environment().values()


def test_a_files_name_is_never_opened(in_process, file, tmp_path):
    other = file(zipped({"a.tif": tiff([[9.0, 9.0, 9.0]])}), "other.zip")
    names = [f"/vsizip/{other}/a.tif", "MEM:::DATAPOINTER=0,PIXELS=3,LINES=1.tif", f"../..{tmp_path}/b.tif"]
    study, _ = read(AREA | {"stressors.zip": zipped(dict.fromkeys(names, PLAIN))})
    assert [picture_of(study, each.name) for each in study.layers] == [[[1, 2, 3]]] * 3
    assert list(tmp_path.iterdir()) == [other], "nothing is unpacked to disk"


def test_files_beside_a_layer_are_not_read(command, file, tmp_path):
    layer = file(PLAIN, "Noise.tif")
    file(
        '<PAMDataset><PAMRasterBand band="1"><NoDataValue>2</NoDataValue></PAMRasterBand></PAMDataset>',
        "Noise.tif.aux.xml",
    )
    with rasterio.open(layer) as unguarded:
        assert unguarded.nodata == 2
    table = file("species,Noise\nNoise,1\n")
    rows = command("map", "--stressors", layer, "--ranges", layer, "--sensitivity", table, "--table=cells").rows
    assert [row["additive"] for row in rows] == ["1", "2", "3"]


def test_a_coordinate_system_is_only_a_number_or_wkt(in_process, file):
    wkt = CRS.from_string(UTM).to_wkt()
    path = file(wkt, "system.prj")
    assert CRS.from_user_input(str(path)) == CRS.from_string(UTM) and gdal.checked_crs(wkt) == UTM
    with_grid = f'{wkt[:-1]},EXTENSION["PROJ4","+proj=utm +zone=20 +nadgrids={path}"]]'
    for text in (str(path), path.as_uri(), f"+init={path}:1", with_grid):
        for files, choices in (({}, {"crs": text}), ({"stressors/a.prj": text}, {})):
            with pytest.raises(InputError, match="is not read as a coordinate system"):
                read(AREA | {"stressors/a.tif": tiff([[1.0]], crs=None)} | files, **choices)
        with pytest.raises(InputError, match="not given as an EPSG number"):
            read(AREA | {"zones.geojson": geojson(([box(0, 0, 1, 1)], {}), crs=text)})


def declaring(**size):
    with MemoryFile() as memory:
        place = {"crs": UTM, "transform": rasterio.Affine(*PLACE), "dtype": "float64", "sparse_ok": True}
        memory.open(driver="GTiff", tiled=True, blockxsize=4096, blockysize=4096, **place, **size).close()
        return memory.read()


@pytest.mark.parametrize(
    ("name", "content", "limit"),
    [
        ("a.tif", declaring(width=200_000, height=200_000, count=1), "5,000,000 cells in one map"),
        ("a.tif", declaring(width=3, height=1, count=601), "600 layers"),
        ("a.asc", "ncols 90000\nnrows 90000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n", "5,000,000 cells"),
        ("a.csv", "x,y,a\n0,0,1\n1,1,1\n90000,90000,1\n", "5,000,000 cells"),
        ("a.geojson", "[" * 2_000_001, "2,000,000 points"),
        ("a.zip", zipped({f"{number}.tif": "" for number in range(601)}), "600 layers"),
    ],
    ids=range(6),
)
def test_what_is_past_a_limit_is_refused_before_it_is_read(in_process, monkeypatch, name, content, limit):
    def only_the_area(dataset, *others, read=gdal._band):
        assert dataset.dtypes == ("uint8",)
        return read(dataset, *others)

    monkeypatch.setattr(gdal, "_band", only_the_area)
    with pytest.raises(InputError, match=limit):
        read(AREA | {f"stressors/{name}": content})


def test_a_zip_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setenv("ECOTRIAGE_MAX_MAP_UNPACKED_MB", "1")
    half = zipped({"a.tif": bytes(600_000)})
    with pytest.raises(InputError, match="1 MB for a study's unpacked files"):
        read({"stressors.zip": zipped({"one.zip": half, "two.zip": half})})
    with pytest.raises(InputError, match="other than deflate"):
        read({"stressors.zip": zipped({"a.tif": PLAIN}, zipfile.ZIP_BZIP2)})
    with pytest.raises(InputError, match="inside two others"):
        read({"stressors.zip": zipped({"a.zip": zipped({"b.zip": zipped({})})})})


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits a process's memory")
def test_the_reading_process_is_held_to_its_memory_and_time(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("ECOTRIAGE_MAX_MAP_READING_MB", "50")
        with pytest.raises(InputError, match="limit of 50 MB of memory"):
            read(AREA)
    monkeypatch.setenv("ECOTRIAGE_MAX_MAP_READING_SECONDS", "0")
    with pytest.raises(InputError, match="limit of 0 seconds"):
        read(AREA)
