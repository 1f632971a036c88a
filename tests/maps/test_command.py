import math
import subprocess
import sys

import docx
import numpy as np
import pytest
import rasterio

from tests.maps.studies import PLACE, RANGES, SENSITIVITY, STRESSORS, UTM, WEB, box, geojson, tiff
from tests.support.pages import pdf_text

pytestmark = pytest.mark.usefixtures("in_process")
ZONES = geojson(([box(0, 0, 2000, 1000)], {"name": "West"}), ([box(2000, 0, 3000, 1000)], {"name": "=East"}))


def column(outcome, key):
    return [float(row[key]) for row in outcome.rows]


def test_without_a_web_only_the_additive_score_is_given(mapped):
    rows = mapped(web=None).rows
    assert [(row["species"], row["additive"], row["net"]) for row in rows][2:4] == [
        ("Shrimp", "0.75", ""),
        ("Cod", "0.45", ""),
    ]
    assert rows[2]["rank"] == "1"


@pytest.mark.parametrize(
    "table",
    [
        "Warming,notes,taxon,Trawling\n0,x,seal,0\n.5,y,COD,.5\n0,,Shrimp,1\n1,,Capelin,0\n0.5,,Krill,0\n",
        "stressor,Krill,Capelin,Shrimp,Cod,Seal\nTrawling,0,0,1,0.5,0\nWarming,0.5,1,0,0.5,0\n",
        "species,stressor,sensitivity\nKrill,Warming,.5\nCapelin,Warming,1\nShrimp,Trawling,1\nCod,Warming,.5\nCod,Trawling,.5\n",
    ],
)
def test_sensitivities_are_matched_by_name_in_any_layout(mapped, table):
    expected = column(mapped("--table=cells"), "net")
    assert column(mapped("--table=cells", sensitivity=table), "net") == pytest.approx(expected, rel=1e-12)


def test_every_name_that_does_not_match_is_told(mapped):
    outcome = mapped(
        sensitivity=SENSITIVITY.replace("Capelin", "Capelan").replace("Warming", "Warmng"), web=WEB + "Cod,Orca\n"
    )
    for words in ("Capelan (is it “Capelin”?)", "Warmng (is it “Warming”?)", "No sensitivity is given for Capelin"):
        assert words in outcome.err
    assert "No species has a sensitivity to Warming" in outcome.err and "absent everywhere: Orca" in outcome.err


def test_a_species_in_no_triad_gets_half_and_no_rank(mapped):
    outcome = mapped(web=WEB.replace("Shrimp,Cod\n", ""))
    [shrimp] = [row for row in outcome.rows if row["species"] == "Shrimp"]
    assert (shrimp["additive"], shrimp["net"], shrimp["rank"], shrimp["category"]) == ("0.75", "0.375", "", "unranked")
    assert "1 of 5 species has no rank by net score: Shrimp" in outcome.err


@pytest.mark.parametrize(
    ("recipe", "expected"),
    [
        ("none,none,", [0, 1, 3, 101]),
        ("none,max,", [0, 1 / 101, 3 / 101, 1]),
        ("none,p99,", [0, 1 / 99.04, 3 / 99.04, 1]),
        ("log1p,max,", [0, math.log(2, 102), math.log(4, 102), 1]),
        ("none,percentile,", [0, 1 / 3, 2 / 3, 1]),
        ("none,p99,2", [0, 0.5, 1, 1]),
    ],
)
def test_scaling(mapped, recipe, expected):
    outcome = mapped(
        "--table=cells",
        stressors="x,y,Noise\n0,0,0\n1,0,1\n2,0,3\n3,0,101\n",
        ranges="x,y,Cod\n0,0,1\n1,0,1\n2,0,1\n3,0,1\n",
        sensitivity="species,Noise\nCod,1\n",
        scaling=f"stressor,transform,scale,divisor\nNoise,{recipe}\n",
        web=None,
    )
    assert column(outcome, "additive") == pytest.approx(expected)
    assert ("not scaled to 0–1" in outcome.err) == (recipe == "none,none,")


def test_zones_and_options(mapped, file):
    zones = f"--zones={file(ZONES, 'zones.geojson')}"
    rows = mapped(zones, "--table=zones").rows
    assert [(row["zone"], row["cells"], row["main_stressor"]) for row in rows[:2]] == [
        ("West", "2", "Trawling"),
        ("'=East", "1", "Warming"),
    ]
    assert float(rows[0]["mean"]) == pytest.approx((5.59369 + 0.95978) / 2, abs=1e-5)
    options = "option,stressor,zone,factor,add\nClose,Trawling,West,0,\nWarmer,warming,,,0.1\n"
    compared = mapped(zones, "--table=options", options=options)
    closed = mapped("--table=cells", stressors=STRESSORS.replace(",1,0.4", ",0,0.4").replace("0.5,0", "0,0"))
    assert column(compared, "after")[0] == pytest.approx(np.mean(column(closed, "net")))
    assert [row["changes"] for row in compared.rows] == ["Remove Trawling in West", "Add 0.1 to Warming everywhere"]


def test_the_geotiff_opens_in_the_right_place(command, file, tmp_path):
    flags = {"area": [[0, 1], [1, 1]], "stressors": [[9, 0.5], [0.25, 1]], "ranges": [[1, 1], [1, 0]]}
    paths = [f"--{flag}={file(tiff(np.array(values, float)), f'{flag}.tif')}" for flag, values in flags.items()]
    table, output = file("species,stressors\nranges,2\n"), tmp_path / "out.tif"
    assert command("map", *paths, "--sensitivity", table, "--geotiff", output).code == 0
    with rasterio.open(output) as written:
        assert (written.crs.to_string(), written.transform[:6], written.descriptions) == (UTM, PLACE, ("additive",))
        assert written.read(1, masked=True).tolist() == [[None, 1], [0.5, 0]]
        assert next(written.sample([(501_500, 4_999_500)])) == [1]
    assert "would overwrite" in command("map", *paths, "--sensitivity", table, "--geotiff", tmp_path / "area.tif").err


def test_reports_have_the_finding_the_maps_and_the_cautions(mapped, tmp_path):
    assert mapped("--pdf", tmp_path / "map.pdf", "--docx", tmp_path / "map.docx").code == 0
    assert len(docx.Document(tmp_path / "map.docx").inline_shapes) == 5
    text = pdf_text((tmp_path / "map.pdf").read_bytes())
    assert "Effects add up most in the west; overall, the main stressor is Trawling" in text
    assert "Being hit is a switch" in text and "All effects count as harms" in text and "of the draws" in text


@pytest.mark.parametrize(
    ("flags", "files", "message"),
    [
        ([], {"sensitivity": SENSITIVITY.replace("Cod,0.5", "Cod,-1")}, "row 5, column B (Trawling): “-1” is out of"),
        ([], {"sensitivity": SENSITIVITY + "cod,1,1\n"}, "row 7, column A (species): “cod” is also in row 5"),
        ([], {"sensitivity": "species,Trawling\nLing,1\n"}, "No row names a range, such as Krill"),
        ([], {"sensitivity": "species,Trawling\nCod,0\n"}, "has a sensitivity above 0"),
        ([], {"web": "prey,predator\nA,B\n"}, "No link of the web “web” joins two species"),
        ([], {"ranges": RANGES.replace(",1", ",0")}, "No range catches a cell"),
        ([], {"scaling": "stressor,transform,scale\nWarming,sqrt,p99\n"}, "row 2, column B (transform): “sqrt” is not"),
        (["--table=options"], {"options": "option,stressor,factor\nA,Noise,1\n"}, "There is no stressor “Noise”"),
        (["--table=options"], {"options": "option,stressor,factor\nA,Warming,NA\n"}, "row 2: Give a factor"),
        ([], {"scaling": "stressor,transform,scale\n"}, "No row names a stressor layer"),
        (["--table=flows"], {"web": None}, "That needs --web FILE"),
        (["--ranges=nowhere"], {}, "nowhere: The file cannot be read"),
    ],
)
def test_bad_input_exits_2_and_says_where(mapped, flags, files, message):
    outcome = mapped(*flags, **files)
    assert (outcome.code, outcome.out) == (2, "") and message in outcome.err


def test_csv_grids_need_no_heavy_library(mapped, tmp_path):
    mapped()
    flags = [f"--{name}={tmp_path / name}.csv" for name in ("stressors", "ranges", "sensitivity", "web")]
    heavy = "{'django', 'rasterio', 'matplotlib', 'PIL', 'pandas', 'scipy', 'typst'}"
    script = f"import sys; from ecotriage.cli import main; main(['map', *{flags}]); print({heavy} & set(sys.modules))"
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ended.stdout.startswith("species,cells,") and ended.stdout.endswith("set()\n")
