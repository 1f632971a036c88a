"""A study from its upload to its options, and as part of the record."""

import hashlib
import io
import json
import zipfile
from datetime import timedelta

import numpy as np
import pytest
from django.urls import reverse
from django.utils import timezone
from rasterio.io import MemoryFile

from assessments.bundle.archive import Bundle
from assessments.bundle.exporting import export_bundle
from assessments.bundle.importing import import_bundle
from assessments.history import undoing
from assessments.home.copying import start_from
from assessments.kit.problems import InputError
from assessments.models import Run
from assessments.models.content import Blob
from assessments.registry import methods
from assessments.runs import queue
from maps import storage
from maps.analysis import loading
from maps.models import Layer, Sensitivity
from tests.maps.studies import PLACE, SENSITIVITY, UTM, WEB, box, geojson, tiff, zipped
from tests.support.pages import csv_rows, pdf_text, submit, text_of, uploaded

pytestmark = pytest.mark.usefixtures("in_process")

PRESENT = {"Krill": [1, 0, 0], "Capelin": [1, 1, 0], "Shrimp": [1, 1, 0], "Cod": [1, 1, 1], "Seal": [1, 0, 1]}
ZONES = geojson(
    ([box(500_000, 4_999_000, 501_000, 5_000_000)], {"name": "<b>Bank</b>"}),
    ([box(501_000, 4_999_000, 503_000, 5_000_000)], {"name": "Deep"}),
    crs=UTM,
)
# The method's worked example.
FILES = {
    "sea/stressors/Trawling.tif": tiff([[1, 0.5, 0]]),
    "sea/stressors/Warming.tif": tiff([[0.4, 0, 0.8]]),
    **{f"sea/ranges/{name}.tif": tiff(np.array([cells], "uint8")) for name, cells in PRESENT.items()},
    "sea/sensitivity.csv": SENSITIVITY,
    "sea/web.csv": WEB,
    "sea/zones.geojson": ZONES,
}


def upload(team, target=None, **fields):
    """The preview's address. Each field is given a file's name and content."""
    files = {field: uploaded(content, name) for field, (name, content) in fields.items()}
    response = team.analyst.post(team.url("import", "map") + (f"?for={target.pk}" if target else ""), files)
    assert response.status_code == 302, text_of(response)
    return response.url


def preview(team, url):
    return team.settled(team.analyst.get(url))


def confirm(team, url):
    response = team.settled(submit(team.analyst, url, page=preview(team, url)))
    assert response.status_code == 302, text_of(response)


@pytest.fixture
def study(team):
    confirm(team, upload(team, first=("Little_bay.zip", zipped(FILES))))
    return team.assessment.map_studies.get()


def of_run(team, name, run, **query):
    return team.viewer.get(reverse(f"maps:{name}", args=[run.pk]), query)


def add_option(team, study, name="Close", **change):
    team.analyst.post(team.url("option-new", "map-options") + f"?for={study.pk}", {"name": name, "reported": "on"})
    option = team.assessment.options.get(name=name)
    usual = {
        "stressor": study.stressors.get(name="Trawling").pk,
        "zone": study.zones.get(name="Deep").pk,
        "how": "remove",
    }
    return option, team.analyst.post(team.url("maps:change-add", option.pk), usual | change)


def test_the_preview_shows_each_layer_what_was_moved_and_what_does_not_match(team):
    files = FILES | {
        "sea/sensitivity.csv": SENSITIVITY.replace("Capelin", "Capelan"),
        "sea/web.csv": WEB + "Cod,Orca\n",
    }
    files["sea/stressors/Noise.tif"] = tiff([[40.0]], (2, 0, -64, 0, -2, 46), "EPSG:4326")
    url = upload(team, first=("bay.zip", zipped(files)), area=("mask.tif", tiff([[1, 1, 1]])))
    assert "/steps/" in team.analyst.get(url).url, "however small, a layer is read by a worker"
    page = preview(team, url)
    text = text_of(page)
    assert "This will add the study “bay”, with 3 stressors, 5 ranges and 2 zones" in text
    assert page.content.count(b"data:image/png") == 11 and "Reprojected from EPSG:4326: Noise" in text
    for words in ("Capelan (is it “Capelin”?)", "ranges have no sensitivity: Capelin", "have no range: Orca"):
        assert words in text
    assert "Some are not in 0–1: Noise (up to 40)" in text and not team.assessment.map_studies.exists()
    confirm(team, f"{url}?scaled=p99")
    assert Layer.objects.get(name="Noise").divisor == 40


def test_a_run_says_where_and_on_whom(team, study):
    run = team.run("map", study.pk)
    assert run.headline == (
        "Effects add up most in <b>Bank</b>; overall, the main stressor is Trawling (62%). "
        "The most affected species is Shrimp; the food web changes most for Krill."
    )
    page = team.viewer.get(run.get_absolute_url())
    assert b"<b>Bank" not in page.content and "Being hit is a switch" in text_of(page)
    cod = text_of(team.viewer.get(run.findings.get(name="Cod").get_absolute_url()))
    assert "it is most affected in <b>Bank</b>, where Trawling gives 57% of its score" in cod
    assert "most affected in <b>Bank</b>" in text_of(team.viewer.get(team.url("profile"), {"name": "Cod"}))
    for key in ("net", "additive", "firmness", "effect-1", "intensity-0", "species-2"):
        assert "Area, km²" in text_of(of_run(team, "picture", run, show=key))
    picture = reverse("run-figure-file", args=[run.pk, "map", "png"])
    assert picture in of_run(team, "picture", run).text and team.viewer.get(picture).content.startswith(b"\x89PNG")
    assert of_run(team, "picture", run, show="species-9").status_code == 404

    assert "The net score is 5.59, over 5 species" in text_of(of_run(team, "cell-picture", run, column=0, row=0))
    one = text_of(of_run(team, "cell-picture", run, column=1, row=0, show="species-1"))
    assert "The net score of Cod is 0.159. Trawling gives 100% of it. In Deep." in one and "° N, 62.981° W" in one
    assert all("Outside" in text_of(of_run(team, "cell-picture", run, column=each, row=0)) for each in (3, -1, "x"))

    rows = csv_rows(of_run(team, "cells-file", run).content)
    assert [round(float(row["net"]), 4) for row in rows] == [5.5937, 0.9598, 0.2] and rows[0]["x"] == "500500"
    with MemoryFile(of_run(team, "geotiff-file", run, show="species-3").content) as memory, memory.open() as seal:
        assert (seal.crs.to_string(), seal.transform[:6], seal.descriptions[3]) == (UTM, PLACE, "net")
        assert seal.read(4, masked=True).round(5).tolist() == [[0.37506, None, 0]] and "Draft" in seal.tags()["NOTE"]


def test_a_large_run_is_shared_between_workers_and_can_be_cancelled(team, monkeypatch):
    sea = team.add_sea()
    whole = team.run("map", sea.pk)
    monkeypatch.setattr(loading, "CELLS_IN_A_PIECE", 1000)
    cancelled = team.queue("map", sea.pk)
    team.analyst.post(reverse("run-cancel", args=[cancelled.pk]))
    shared = team.queue("map", sea.pk)
    team.work()
    assert [each.status for each in shared.pieces.all()] == ["succeeded"] * 3
    assert {each.status for each in cancelled.pieces.all()} == {"cancelled"}
    assert Run.objects.get(pk=shared.pk).headline == whole.headline
    values = [list(run.findings.values_list("value", flat=True)) for run in (whole, shared)]
    assert values[0] == pytest.approx(values[1], rel=1e-12)


def test_a_replaced_layer_keeps_its_divisor_and_sensitivities_and_can_be_undone(team, study):
    layer = study.stressors.get(name="Warming")
    submit(team.analyst, layer.get_absolute_url(), scale="max")
    before = team.run("map", study.pk)
    url = upload(team, study, stressors=("warming.tif", tiff([[0.2, 0, 0.4]])))
    assert "keep their stored divisors" in text_of(preview(team, url))
    confirm(team, url)
    after = team.run("map", study.pk)
    assert [run.result().stressors[1].largest for run in (before, after)] == [1, 0.5] and queue.is_out_of_date(before)
    assert "Warming" in text_of(team.viewer.get(reverse("compare", args=[after.pk])))
    assert "Nothing to import" in text_of(
        preview(team, upload(team, study, stressors=("Warming.tif", tiff([[0.2, 0, 0.4]]))))
    )

    action, user = undoing.action_of(team.assessment, layer.history.first().action), team.users["analyst"]
    planned = undoing.take_step(team.assessment, action, user)
    assert undoing.take_step(team.assessment, action, user, planned.fingerprint).done
    assert not queue.is_out_of_date(before)


def test_a_study_keeps_its_area(team, study):
    text = text_of(preview(team, upload(team, study, area=("area.tif", tiff([[1, 1, 0]])))))
    assert "This is not the study's own area" in text
    again = upload(team, study, first=("again.zip", zipped(FILES | {"area.tif": tiff([[1, 1, 1]])})))
    assert "Nothing to import" in text_of(preview(team, again))


def test_a_new_study_takes_the_web_that_names_its_species(team, study):
    files = {name: content for name, content in FILES.items() if "web" not in name}
    confirm(team, upload(team, first=("Little_bay.zip", zipped(files))))
    assert team.assessment.map_studies.get(name="Little bay (2)").web == study.web
    team.analyst.post(team.url("webs:delete", study.web.pk))
    assert team.run("map", study.pk).table("species").rows[0][3:6] == [None] * 3


def test_settings_and_the_webs_own_marks_reach_a_run(team, study):
    study.web.nodes.filter(name="Shrimp").update(non_living=True)
    usual = team.run("map", study.pk)
    shrimp = usual.findings.get(name="Shrimp")
    assert (shrimp.species, shrimp.rank, shrimp.value > 0) == ("", None, True) and "species is Krill" in usual.headline
    submit(team.analyst, team.url("maps:settings", study.pk), own_communities="on", draws="0")
    own = team.run("map", study.pk)
    assert "firmness" not in own.outline().figure_keys and "From the web's communities" in str(own.outline().settings)
    assert own.result().whole.additive == usual.result().whole.additive
    assert 0.3 < own.result().whole.mean / usual.result().whole.mean < 0.99


def test_a_cell_says_when_a_mere_trace_is_a_hit(team, study):
    confirm(team, upload(team, study, stressors=("Warming.tif", tiff([[0.4, 1e-12, 0.8]]))))
    text = text_of(of_run(team, "cell-picture", team.run("map", study.pk), column=1, row=0))
    assert "The net score is 1.42" in text and "Only traces reach Capelin" in text


def test_the_grid_saves_cells_and_notices_a_colleague(team, study):
    pair = {"species": study.ranges.get(name="Cod").pk, "stressor": study.stressors.get(name="Warming").pk}

    def save(client, text, seen):
        body = pair | {"text": text, "seen": seen}
        return client.post(team.url("maps:sensitivity-save", study.pk), body, content_type="application/json")

    assert save(team.analyst, "0,75", "0.5").json() == {"stored": "0.75"}
    late = save(team.owner, "1", "0.5")
    assert late.status_code == 409 and "analyst has changed this to 0.75" in late.json()["error"]
    assert "out of range" in save(team.owner, "-1", "0.75").json()["error"]
    assert Sensitivity.objects.get(**pair).value == 0.75
    assert save(team.owner, "", "0.75").status_code == 200
    assert "1 sensitivity is blank" in team.run("map", study.pk).outline().warnings[0]

    exported = team.viewer.get(team.url("maps:sensitivities-sheet", study.pk, "xlsx")).content
    assert "Nothing to import" in text_of(preview(team, upload(team, study, sensitivity=("mine.xlsx", exported))))
    confirm(team, upload(team, study, sensitivity=("first.csv", SENSITIVITY)))
    assert Sensitivity.objects.get(**pair).value == 0.5


def test_drawing_a_zone(team, study):
    def draw(name, corners, **more):
        return team.analyst.post(
            team.url("maps:zones", study.pk), {"name": name, "corners": json.dumps(corners), **more}
        )

    assert "holds the centre of no cell" in text_of(draw("Sliver", [[0, 0], [0.2, 0], [0, 0.2]]))
    refused = draw("deep", box(0, 0, 2, 1))
    assert "That name is taken" in text_of(refused) and b"[[0, 0], [0, 1]" in refused.content
    assert "needs 3 to" in text_of(draw("Line", [[0, 0], [1, "x"]]))
    assert draw("West", box(0.2, 0.1, 1.7, 0.9), run="yes").url.endswith("?section=zones")
    team.work()
    [west] = [row for row in team.assessment.runs.get().table("zones").rows if row[0] == "West"]
    assert west[1:4] == [2, 2, pytest.approx((5.59369 + 0.95978) / 2, abs=1e-5)]


def test_an_option_shows_who_gains_and_joins_a_reassessment(team, study):
    option, _ = add_option(team, study)
    assert "Remove Trawling in Deep" in text_of(team.viewer.get(option.get_absolute_url()))
    assert "at most 100 per cent" in text_of(add_option(team, study, "Too much", how="cut", amount="150")[1])
    reassessment = team.reassess()
    run = reassessment.runs.get(method_key="map-options")
    assert run.headline == "“Close” lowers the total net score by 14.2%, the most of 2 options. Shrimp gains most."
    assert "by 100%, from 0.96 to 0" in text_of(of_run(team, "cell-picture", run, column=1, row=0))
    assert [row["per_cent"] for row in csv_rows(of_run(team, "cells-file", run, show="percent-0").content)] == [
        "0",
        "-100",
        "0",
    ]
    report = pdf_text(team.viewer.get(reverse("reassessment-pdf", args=[reassessment.pk])).content)
    assert "Effects add up most in <b>Bank</b>" in report and "Shrimp gains most" in report
    assert "When the sensitivities are varied, 33% of the area is in the top quarter" in report

    zone = study.zones.get(name="Deep")
    refusal = team.analyst.post(team.url("maps:zone-remove", study.pk, zone.pk), follow=True)
    assert "Deep is used by “Close”" in text_of(refusal)
    team.analyst.post(team.url("maps:delete", study.pk))
    assert not team.assessment.options.exists() and not Layer.objects.exists()


def test_options_through_the_api(team, study):
    def post(*changes):
        body = {"method": "map-options", "target": str(study.pk), "name": "Plan", "changes": changes}
        return team.script("analyst").post(team.url("api:create_option"), body, content_type="application/json")

    for wrong in ({"stressor": "Noise", "add": 1}, {"stressor": "Warming", "zone": "Moon", "add": 1}, {"factor": 2}):
        assert post(wrong).status_code in (400, 422) and not team.assessment.options.exists()
    made = post({"stressor": "warming", "zone": "deep", "factor": 0.5, "reason": "Shaded"}).json()
    assert made["changes"] == [{"stressor": "Warming", "zone": "Deep", "factor": 0.5, "add": 0, "reason": "Shaded"}]
    assert "in Deep (Shaded)" in text_of(team.viewer.get(team.run("map-options", study.pk).get_absolute_url()))


def test_layers_are_stored_once_and_a_run_keeps_its_own_from_pruning(team, study):
    run, layers = team.run("map", study.pk), set(study.layers.values_list("blob", flat=True))
    assert layers < set(run.parts.values_list("blob", flat=True)) and run.parts.get(key="inputs").blob.size < 3000
    storage.delete_study(study)
    Layer.history.all().delete()
    Blob.objects.update(stored_at=timezone.now() - timedelta(days=2))
    Blob.prune()
    loading.RECENT.kept.clear()
    assert "The net score is 5.59" in text_of(of_run(team, "cell-picture", run, column=0, row=0))


def test_a_removed_layer_comes_back_with_its_sensitivities(team, study):
    before, layer = team.run("map", study.pk), study.ranges.get(name="Cod")
    team.analyst.post(team.url("maps:layer-remove", study.pk, layer.pk))
    assert queue.is_out_of_date(before) and "Little bay: Cod to Warming" in text_of(
        team.viewer.get(team.url("history"))
    )
    team.analyst.post(team.url("history-restore", "maps.layer", Layer.history.first().pk))
    assert not queue.is_out_of_date(before)


def rewritten(bundle, change):
    with zipfile.ZipFile(io.BytesIO(bundle)) as archive:
        return zipped(change({name: archive.read(name) for name in archive.namelist()}))


def test_a_study_travels_in_a_bundle_and_a_copy_and_verifies(team, study, command, file):
    add_option(team, study)
    runs = [team.run(key, study.pk) for key in ("map", "map-options")]
    bundle = export_bundle(team.assessment)
    loading.RECENT.kept.clear()
    assert command("verify", file(bundle, "a.zip")).out.endswith("2 runs recomputed; none differs.\n")
    owner = team.users["viewer"]
    for other in (import_bundle(Bundle("a.zip", bundle), owner), start_from(team.assessment, owner, name="Next")):
        target = str(other.map_studies.get().pk)
        hashes = [run.analysis.digest(methods[run.method_key].freeze(other, target)) for run in runs]
        assert hashes == [run.inputs_hash for run in runs]
    loading.RECENT.kept.clear()
    imported = Run.objects.exclude(origin="").get(method_key="map")
    assert "The net score is 5.59" in text_of(of_run(team, "cell-picture", imported, column=0, row=0))

    folder, direct = f"runs/{runs[0].pk}/", runs[0].result().direct

    def scaling_a_map(factor):
        content = loading.as_content(factor * loading.numbers_in(direct)).read()
        digest = hashlib.sha256(content).hexdigest()

        def change(files):
            result = files[f"{folder}result.json"].replace(direct.sha256.encode(), digest.encode())
            return files | {f"{folder}result.json": result, f"{folder}content/{digest}": content}

        return command("verify", file(rewritten(bundle, change), "b.zip"))

    assert scaling_a_map(1 + 1e-14).code == 0, "as on another processor"
    assert "is not what was recomputed" in scaling_a_map(1.001).out
    swapped = rewritten(bundle, lambda files: files | {f"{folder}content/{runs[0].inputs().area.sha256}": b"other"})
    with pytest.raises(InputError, match="does not match its SHA-256"):
        import_bundle(Bundle("c.zip", swapped), owner)
