"""From a folder of layers to the zone and the stressor that matter most to one species."""

import numpy as np
import pytest

from maps.domain import Area, Grid, Shape, as_bits, unpack
from maps.formats.placing import zone_content
from tests.maps.studies import SENSITIVITY, WEB, tiff
from tests.maps.test_pages import confirm, of_run, preview, study, upload
from tests.support.pages import text_of, uploaded

__all__ = ["study"]
pytestmark = pytest.mark.usefixtures("in_process")


def test_hundreds_of_ranges_and_a_web_are_chosen_as_separate_files(team):
    cells = tiff(np.ones((1, 3), "uint8"))
    files = {
        "stressors": uploaded(tiff([[1, 0.5, 0]]), "Trawling.tif"),
        "ranges": [uploaded(cells, f"{name}.tif") for name in ("Cod", "Krill", *(f"Fish {at}" for at in range(193)))],
        "sensitivity": uploaded(SENSITIVITY, "mine.csv"),
        "web": uploaded(WEB, "diets.csv"),
    }
    response = team.analyst.post(team.url("import", "map"), files)
    assert response.status_code == 302
    text = text_of(preview(team, response.url))
    assert "“Shelf”, with 1 stressor and 195 ranges" in text and "Its web is added" in text


def test_a_layer_replaces_the_one_whose_name_differs_only_in_punctuation(team, study):
    confirm(team, upload(team, study, ranges=("Gadus.morhua.tif", tiff([[1, 1, 1]]))))
    confirm(team, upload(team, study, ranges=("gadus_morhua.tif", tiff([[1, 0, 0]]))))
    assert list(study.ranges.filter(key__contains="morhua").values_list("name", "cells")) == [("Gadus.morhua", 1)]
    for page in ("maps:study", "maps:sensitivities"):
        text = text_of(team.viewer.get(team.url(page, study.pk), {"q": "gadus morhua"}))
        assert "Gadus.morhua" in text and "Capelin" not in text


def test_a_study_with_no_zones_is_divided_by_the_compass_and_run(team, study):
    assert "Divide" not in text_of(team.analyst.get(study.get_absolute_url()))
    study.zones.all().delete()
    cod = team.run("map", study.pk).findings.get(name="Cod").get_absolute_url()
    for url in (study.get_absolute_url(), team.url("maps:zones", study.pk), cod):
        assert "Divide into sectors and run" in text_of(team.analyst.get(url))
        assert "Divide" not in text_of(team.viewer.get(url))
    for _ in range(2):
        started = team.analyst.post(team.url("maps:zones-divide", study.pk))
    team.work()
    assert list(study.zones.values_list("name", "cells")) == [
        ("East sector", 1),
        ("Middle sector", 1),
        ("West sector", 1),
    ]
    run = team.assessment.runs.latest("id")
    assert started.url == run.get_absolute_url() and run.headline.startswith("Effects add up most in West sector")


def test_showing_a_species_says_what_matters_to_it_and_leads_to_its_page(team, study):
    confirm(team, upload(team, study, ranges=("Absent.tif", tiff([[0, 0, 0]]))))
    run = team.run("map", study.pk)
    shown = of_run(team, "picture", run, show="species-2")
    assert "it is most affected in <b>Bank</b>, where Trawling gives 57%" in text_of(shown)
    assert run.findings.get(name="Cod").get_absolute_url() in shown.text
    assert "most affected in" not in text_of(of_run(team, "picture", run, show="net"))


def test_the_map_leads_where_its_web_has_no_stressor_of_its_own(team, study):
    reassessment = team.reassess()
    assert reassessment.headline.startswith("Effects add up most in")
    first = team.viewer.get(team.url("first-species")).context["rows"]
    assert [profile.name for profile, _ in first] == ["Shrimp", "Krill", "Capelin", "Cod", "Seal"]


def test_a_zone_is_named_inside_itself_unless_the_name_would_hide_it():
    area = Area(Grid(100, 100, 0.0, 0.0, 1.0, 1.0), as_bits(np.ones(10_000, dtype=bool)))
    rows, columns = area.rows, area.columns
    hook = ((columns < 30) | (rows >= 90) | (columns >= 95)) & (rows >= 10)
    hollow = (np.hypot(rows - 50, columns - 50) < 45) & (np.hypot(rows - 50, columns - 50) > 20)
    for cells in (hook, hollow, columns <= rows):
        column, row = map(int, unpack(zone_content(area, cells), Shape).label(area))
        assert cells.reshape(100, 100)[row - 3 : row + 4, column - 3 : column + 4].sum() == 49
    small = (np.abs(rows - 50) < 3) & (np.abs(columns - 20) < 3)
    assert unpack(zone_content(area, small), Shape).label(area) == (20.5, 48)
