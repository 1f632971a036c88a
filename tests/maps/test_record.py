"""A study in the history, a backup, a copy, and an approved and published report."""

import io
import sqlite3
import zipfile
from contextlib import closing

import pytest
from django.urls import reverse

from assessments.history import undoing
from assessments.home.copying import start_from
from assessments.kit.problems import InputError
from assessments.runs import queue
from ecotriage.backups import check_backup
from maps.analysis import loading
from maps.models import Layer, Sensitivity, Study, StudyWeb, Zone
from tests.assessments.test_publishing import approve, files_of, publish
from tests.maps.studies import tiff, zipped
from tests.maps.test_pages import add_option, confirm, of_run, study, upload
from tests.support.pages import csv_rows, pdf_text, text_of

__all__ = ["study"]
pytestmark = pytest.mark.usefixtures("in_process")


def undo(team, entry):
    action, user = undoing.action_of(team.assessment, entry.action), team.users["analyst"]
    outcome = undoing.take_step(
        team.assessment, action, user, undoing.take_step(team.assessment, action, user).fingerprint
    )
    loading.RECENT.kept.clear()
    return outcome


def assert_pages_open(team):
    urls = [team.assessment.get_absolute_url(), team.url("maps:list"), team.url("history")]
    urls += [f"{team.url('options', 'map-options')}?for={each.target}" for each in team.assessment.options.all()]
    for rows in (team.assessment.runs, team.assessment.options, team.assessment.map_studies):
        urls += [each.get_absolute_url() for each in rows.all()]
    assert [url for url in urls if team.analyst.get(url, follow=True).status_code != 200] == []


def test_undoing_the_first_import_removes_the_study_and_undoing_that_returns_it(team, study):
    run = team.run("map", study.pk)
    assert undo(team, study.history.last()).done
    assert not any(model.objects.exists() for model in (Study, Layer, Zone, Sensitivity, StudyWeb))
    assert not team.assessment.webs.exists()
    assert_pages_open(team)
    assert "The net score is 5.59" in text_of(of_run(team, "cell-picture", run, column=0, row=0))
    assert undo(team, Study.history.first()).done
    assert not queue.is_out_of_date(run) and team.run("map", study.pk).headline == run.headline


@pytest.mark.parametrize("has_a_change", [True, False])
def test_undoing_the_first_import_under_an_option_breaks_no_page(team, study, has_a_change):
    option, _ = add_option(team, study)
    if not has_a_change:
        team.analyst.post(team.url("maps:change-remove", option.pk, option.map_changes.get().pk))
    assert undo(team, study.history.last()).done
    assert team.assessment.map_studies.exists(), "it stays for the sake of its option"
    assert_pages_open(team)
    assert team.url("options", "map-options") in team.analyst.get(study.get_absolute_url()).text
    compared = team.analyst.post(team.url("run-start", "map-options"), {"target": study.pk}, follow=True)
    assert "has no range yet" in text_of(compared)


def test_undoing_a_later_import_takes_back_its_layers_and_sensitivities(team, study):
    before = team.run("map", study.pk)
    more = {"stressors/Noise.tif": tiff([[1.0, 0, 1]]), "stressors/Warming.tif": tiff([[0.1, 0, 0]])}
    more["sensitivity.csv"] = "species,Noise,Warming\nSeal,1,0.3\nCod,0.2,\n"
    confirm(team, upload(team, study, first=("more.zip", zipped(more))))
    replaced = study.stressors.get(name="Warming").history.first()
    refusal = team.analyst.post(team.url("history-restore", "maps.layer", replaced.pk), follow=True)
    assert "Undo the whole import instead" in text_of(refusal) and queue.is_out_of_date(before)
    assert undo(team, replaced).done and not queue.is_out_of_date(before)


def test_a_removed_study_is_restored_with_its_web_zones_and_options(team, study):
    add_option(team, study)
    runs = [team.run(key, study.pk) for key in ("map", "map-options")]
    team.analyst.post(team.url("maps:delete", study.pk))
    assert_pages_open(team)
    team.analyst.post(team.url("history-restore", "maps.study", Study.history.first().pk))
    assert [team.run(run.method_key, study.pk).inputs_hash for run in runs] == [run.inputs_hash for run in runs]


def test_a_study_too_large_to_restore_comes_back_by_undo(team, study, monkeypatch):
    run = team.run("map", study.pk)
    team.analyst.post(team.url("maps:delete", study.pk))
    monkeypatch.setattr("assessments.history.restoring.MAX_RESTORED_ROWS", 5)
    refusal = team.analyst.post(team.url("history-restore", "maps.study", Study.history.first().pk), follow=True)
    assert "Undo the whole action instead" in text_of(refusal)
    assert undo(team, Study.history.first()).done and not queue.is_out_of_date(run)


def test_a_copy_runs_alike_and_outlives_its_original(team, study):
    add_option(team, study)
    headlines = [team.run(key, study.pk).headline for key in ("map", "map-options")]
    copy = start_from(team.assessment, team.users["analyst"], name="Next year")
    team.analyst.post(team.url("maps:delete", study.pk))
    team.assessment, own = copy, copy.map_studies.get()
    loading.RECENT.kept.clear()
    assert own.web.assessment == copy
    assert [team.run(key, own.pk).headline for key in ("map", "map-options")] == headlines
    assert_pages_open(team)


def test_an_approved_report_with_a_map_and_a_chosen_option_is_published(team, study):
    add_option(team, study)
    reassessment = approve(team, team.reassess())
    page, pdf, sheet = map(team.stranger.get, files_of(publish(team, reassessment)))
    assert "Effects add up most in <b>Bank</b>" in text_of(page) and b"<b>Bank" not in page.content
    report = pdf_text(pdf.content)
    assert report.index("Cumulative effects: Little bay") < report.index("Food-web sensitivity: Web of Little bay")
    assert "“Close” lowers the total net score by 14.2%" in report and "Effort is not displaced" in report
    assert "Draft" not in report and "Close" not in {row["name"] for row in csv_rows(sheet.content)}
    word = team.viewer.get(reverse("reassessment-pdf", args=[reassessment.pk]).replace(".pdf", ".docx"))
    with zipfile.ZipFile(io.BytesIO(word.content)) as document:
        assert "Shrimp gains most" in document.read("word/document.xml").decode()
    for run in reassessment.runs.filter(method_key__startswith="map"):
        assert "Draft" not in of_run(team, "geotiff-file", run).content.decode("latin-1")
        assert team.stranger.get(reverse("maps:picture", args=[run.pk])).status_code == 302


def test_a_backup_whose_maps_are_from_a_newer_version_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "newer")) as newer, newer:
        newer.execute("CREATE TABLE django_migrations AS SELECT 'maps' AS app, '9999_later' AS name")
        newer.execute("INSERT INTO django_migrations VALUES ('assessments', '0001_initial')")
    with pytest.raises(InputError, match="from a newer Ecotriage"):
        check_backup(tmp_path / "newer")
