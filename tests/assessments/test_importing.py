"""What every importer shares: mapping of headings, workers for large files, and all or nothing."""

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.imports import steps
from assessments.models import ImportStep, Species, Stressor
from assessments.models.ownership import owners
from riskscoring.inputs import freeze
from riskscoring.models import Stock
from tests.assessments.test_saved_forms import damaged, each_kind
from tests.support.pages import fields_of, submit, text_of
from tests.support.samples import SAMPLES, WEB, workbook
from tests.support.team import SCORES


def stored():
    return {model: model.history.count() for model in (*owners(), Species, Stressor)}


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(steps, "SMALL_BYTES", 0)


def test_unknown_labels_get_suggestions_which_count_only_once_accepted_and_are_remembered(team):
    table = "stock,attribute,score\nSkate,Maximun age,{}\nSkate,Areal overlp,3\n"
    url = team.preview(table.format(1))
    page = team.analyst.get(url)
    offered = {name: value for name, value in fields_of(page).items() if name.startswith("means:")}
    assert offered == {"means:Maximun age": "", "means:Areal overlp": ""} and "to mend" in text_of(page)
    assert "Maximum age (suggested)" in text_of(page) and "Areal overlap (suggested)" in text_of(page)

    team.lay_out(url, {"means:Maximun age": "Maximum age", "means:Areal overlp": "Areal overlap"})
    assert submit(team.analyst, url).status_code == 302
    assert {name: cell.score for name, cell in freeze(team.assessment).stocks[0].cells.items()} == {
        "Maximum age": 1,
        "Areal overlap": 3,
    }

    again = text_of(team.analyst.get(team.preview(table.format(2))))
    assert "change 1 stock" in again and "“Maximun age” is read as “Maximum age”" in again


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [("link list", "diet", "osuus"), ("prey series", "year", "vuosi"), ("communities", "motif", "kind"),
     ("long scores", "attribute", "trait"), ("exposures", "Raie", "Ray")],
)  # fmt: skip
def test_every_kind_of_file_can_be_mapped_on_the_page_and_on_the_command_line(
    team, command, file, tmp_path, monkeypatch, kind, old, new
):
    sample = SAMPLES[kind]
    monkeypatch.chdir(tmp_path)
    file(WEB, "web.csv")
    clean = command(*sample.arguments, file(sample.text, "input")).rows
    assert (
        command(*sample.arguments, file(sample.text.replace(old, new), "input"), "--rename", f"{new}={old}").rows
        == clean
    )

    url = preview(team, sample, sample.text.replace(old, new))
    page = team.analyst.get(url)
    has_its_own_control = any(new in column.heading for column in page.context["outcome"].views[0].columns)
    assert has_its_own_control != (f"means:{new}" in fields_of(page))
    before = stored()
    assert submit(team.analyst, f"{url}&means:{new}={old}").status_code == 302 and stored() != before


def preview(team, sample, content):
    target = None
    if sample.importer in ("exposures", "communities"):
        if not team.assessment.webs.exists():
            team.import_files(WEB, kind="web", query="?name=Bay")
        target = team.assessment.webs.get()
    return team.preview(content, kind=sample.importer, target=target) + (sample.query or "?")


@each_kind
def test_a_workbooks_sheet_is_chosen_in_the_preview(team, sample):
    url = preview(
        team, sample, workbook(sample.rows, lambda book: book.create_sheet("Notes", 0).append(["Read me", 7, 8]))
    )
    page = team.analyst.get(url)
    assert page.context["outcome"].problems and b'name="sheets-1" value="Data">' in page.content
    assert not team.analyst.get(f"{url}&sheet=Data").context["outcome"].problems
    team.lay_out(url, {"sheets-1": "Data"})
    assert submit(team.analyst, url.partition("?")[0]).status_code == 302


@each_kind
@settings(max_examples=12)
@given(data=st.data())
def test_a_damaged_file_is_imported_whole_or_not_at_all(team, sample, data):
    with transaction.atomic():
        url = preview(team, sample, data.draw(damaged(sample)))
        before, page = stored(), team.analyst.get(url)
        outcome, response = page.context["outcome"], submit(team.analyst, url, page=page)
        assert (response.status_code == 302) == (stored() != before) == outcome.changes_anything
        assert not (outcome.problems and outcome.changes_anything)
        transaction.set_rollback(True)


def test_a_large_file_is_read_and_saved_by_a_worker_with_progress(team, large):
    url = team.preview(SCORES)
    waiting = team.analyst.get(url)
    assert "The preview is on its way" in text_of(team.analyst.get(waiting.url))
    saving = submit(team.analyst, url, page=team.settled(waiting))
    assert "Waiting for its turn" in text_of(team.analyst.get(saving.url, headers={"HX-Request": "true"}))
    assert not Stock.objects.exists()
    assert team.settled(saving).url == team.url("psa:stocks")
    assert {entry.history_user.username for entry in Stock.history.all()} == {"analyst"} and Stock.objects.count() == 4


@pytest.mark.parametrize("interruption", ["cancelled", "demoted"])
def test_a_large_import_that_may_not_go_on_saves_nothing(team, large, interruption):
    url = team.preview(SCORES)
    saving = submit(team.analyst, url, page=team.settled(team.analyst.get(url)))
    if interruption == "cancelled":
        team.analyst.post(saving.url)
    else:
        team.assessment.memberships.filter(role="analyst").update(role="viewer")
    team.work()
    assert not Stock.objects.exists() and ImportStep.objects.first().status in ("cancelled", "failed")
