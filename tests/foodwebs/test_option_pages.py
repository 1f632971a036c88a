"""Options over a stored web: making them, following the record, and where they travel."""

import pytest
from django.urls import reverse

from assessments.bundle.archive import Bundle
from assessments.bundle.exporting import export_bundle
from assessments.bundle.importing import import_bundle
from assessments.models import Assessment, Option
from assessments.registry import methods
from assessments.runs.queue import is_out_of_date
from foodwebs import forms
from foodwebs.analysis import FOODWEB
from foodwebs.inputs import freeze
from foodwebs.models import Exposure, Removal
from tests.support.pages import csv_rows, fields_of, pdf_text, submit, text_of
from tests.support.team import EXPOSURES, WEB

KEY = "foodweb-options"


def options_url(team, web):
    return methods[KEY].list_url(team.assessment.pk, str(web.pk))


def new_change_url(team, web, option, stressor="Fishing"):
    return team.url("webs:removal-new", option.pk) + f"?stressor={web.stressors.get(stressor__name=stressor).pk}"


def changes(option):
    return [(each["stressor"], each["species"]) for each in methods[KEY].changes([option])[option.pk]]


@pytest.fixture
def empty(team, web):
    submit(team.analyst, team.url("option-new", KEY) + f"?for={web.pk}", name="Closure")
    return Option.objects.get()


def test_an_option_leaves_the_record_alone_and_gives_what_editing_it_does(team, web, empty):
    baseline, history = team.run("foodweb", web.pk), Exposure.history.count()
    team.analyst.post(new_change_url(team, web, empty), {"scope": "chosen", "species": ["Skate"], "reason": "Nursery"})
    run = team.run(KEY, web.pk)
    assert Exposure.history.count() == history and not is_out_of_date(baseline) and team.assessment.webs.count() == 1
    assert team.run("foodweb", web.pk).result() == baseline.result() and not run.findings.exists()
    assert "not forecasts of abundance" in text_of(team.viewer.get(run.get_absolute_url()))

    team.import_files(EXPOSURES.replace("Skate,b,m", "Skate,b,"), kind="exposures", target=web)
    edited = team.run("foodweb", web.pk).findings.all()
    rows = csv_rows(team.viewer.get(f"/runs/{run.pk}/tables/species.csv").content)
    assert [row["category under Closure"] for row in rows] == [each.category for each in edited]
    assert [float(row["sensitivity under Closure"]) for row in rows] == pytest.approx([each.value for each in edited])
    assert is_out_of_date(run) and "Skate is no longer exposed" in text_of(team.viewer.get(empty.get_absolute_url()))


def test_a_change_needs_a_reason_and_species_and_can_be_edited_and_removed(team, web, empty):
    page = text_of(team.analyst.post(new_change_url(team, web, empty), {"scope": "chosen", "reason": ""}))
    assert "Choose at least one species" in page and "required" in page and not Removal.objects.exists()
    team.analyst.post(new_change_url(team, web, empty), {"scope": "chosen", "species": ["Skate"], "reason": "Why"})
    url = team.url("webs:removal", empty.pk, Removal.objects.get().pk)
    stale = fields_of(team.analyst.get(url))
    submit(team.analyst, url, scope="all")
    assert changes(empty) == [("Fishing", None)]
    assert "Someone changed this" in text_of(team.owner.post(url, stale))
    team.analyst.post(url, {"remove": ""})
    assert changes(empty) == [] and "Closure: Fishing" in text_of(team.viewer.get(team.url("history")))
    entry = Removal.history.get(history_type="-")
    team.analyst.post(team.url("history-restore", "foodwebs.removal", entry.pk))
    assert changes(empty) == [("Fishing", None)]


def test_many_species_are_typed(team, web, empty, monkeypatch):
    monkeypatch.setattr(forms, "MOST_BOXES", 1)
    url = new_change_url(team, web, empty)
    assert "is named “Seal”" in text_of(submit(team.analyst, url, scope="chosen", species="Seal", reason="Why"))
    submit(team.analyst, url, scope="chosen", species="SKATE\nherring\nSkate", reason="Why")
    assert changes(empty) == [("Fishing", ["Herring", "Skate"])]


def test_a_change_follows_the_record_and_says_when_it_no_longer_applies(team, web):
    option = team.add_web_option(web, species=["Skate", "Herring"])

    def page():
        return text_of(team.viewer.get(option.get_absolute_url()))

    skate = web.nodes.get(name="Skate")
    skate.name = "Thorny skate"
    skate.save()
    assert "from Herring and Thorny skate 2 species" in page() and "no longer" not in page()
    team.import_files(WEB.replace("Skate", "Ray"), kind="web", target=web)
    assert "Applies in part Thorny skate is no longer in this web. 1 species" in page()
    [row] = csv_rows(team.viewer.get(f"/runs/{team.run(KEY, web.pk).pk}/tables/changes.csv").content)
    assert (row["exposures_removed"], row["no_longer_applies"]) == ("1", "Thorny skate is no longer in this web.")

    herring = web.nodes.get(name="Herring")
    herring.name = "Thorny skate"
    herring.save()
    assert changes(option) == [("Fishing", ["Thorny skate"])]
    fishing = web.stressors.filter(stressor__name="Fishing")
    fishing.update(counts=False)
    assert "Fishing does not count in runs" in team.run(KEY, web.pk).outline().warnings[0]
    team.analyst.post(team.url("webs:stressor-remove", web.pk, fishing.get().pk))
    assert "No longer applies Fishing is no longer on this web" in page()


def test_renaming_in_another_web_leaves_a_change(team, web):
    option, skate = team.add_web_option(web), team.add_web("Sound").nodes.get(name="Skate")
    skate.name = "Ray"
    skate.save()
    assert changes(option) == [("Fishing", ["Skate"])]


def test_one_click_in_the_ranking_makes_an_option_that_gains_what_was_shown(team, web):
    assert "Once the web has been run" in text_of(team.viewer.get(options_url(team, web)))
    submit(
        team.analyst, team.url("webs:group-new"), name="Both", stressors=[it.stressor_id for it in web.stressors.all()]
    )
    team.run("foodweb", web.pk)
    shown = {row.name: row.gain for row, _, _ in team.viewer.get(options_url(team, web)).context["ranking"]}
    url = team.url("webs:option-without", web.pk)
    for click in ({"stressor": "Fishing"}, {"group": "Both"}, {"stressor": "Fishing"}):
        team.analyst.post(url, click)
    assert "no longer counts" in text_of(team.analyst.post(url, {"stressor": "Noise"}, follow=True))
    rows = csv_rows(team.viewer.get(f"/runs/{team.run(KEY, web.pk).pk}/results.csv").content)
    assert {row["option"]: float(row["share_avoided"]) for row in rows} == pytest.approx(
        {"Without Both": 1, "Without Fishing": shown["Fishing"].share}
    )
    assert Option.objects.count() == 2 and 0 < shown["Fishing"].share < 1


def test_a_combination_has_its_parts_changes_and_costs(team, web):
    parts = [team.add_web_option(web, name, name, None, cost=2) for name in ("Fishing", "Warming")]
    team.analyst.post(options_url(team, web), {"action": "combine", "option": [each.pk for each in parts]})
    best = csv_rows(team.viewer.get(f"/runs/{team.run(KEY, web.pk).pk}/results.csv").content)[0]
    assert (best["option"], best["share_avoided"], best["cost"]) == ("Fishing + Warming", "1", "4")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stressor": "Noise", "reason": "x"}, "which has Warming and Fishing"),
        ({"stressor": "Fishing", "reason": " "}, "Give a reason"),
        ({"stressor": "Fishing", "reason": "x", "species": []}, "Name some species"),
        ({"stressor": "Fishing", "reason": "x", "species": ["Seal"]}, "is named “Seal”"),
        ({"stressor": "Fishing", "reason": "x", "specis": ["Skate"]}, "unknown field"),
    ],
)
def test_the_api_refuses_a_bad_change_and_keeps_nothing(team, web, change, message):
    body = {
        "method": KEY,
        "target": str(web.pk),
        "name": "A",
        "changes": [{"stressor": "Warming", "reason": "x"}, change],
    }
    answer = team.script("analyst").post(f"/api/v1/assessments/{team.assessment.pk}/options", body, "application/json")
    assert answer.status_code in (400, 422) and "Change 2" in str(answer.json()) and message in str(answer.json())
    assert not Option.objects.exists() and not Removal.objects.exists()


def test_chosen_options_get_a_chapter_and_travel_in_bundles_and_copies(team, web, command, file):
    before = team.reassess()
    team.add_web_option(web, reported=True)
    team.add_web_option(web, "Only an idea", "Warming", None)
    reassessment = team.reassess()
    report = pdf_text(team.viewer.get(reverse("reassessment-pdf", args=[reassessment.pk])).content)
    assert all(words in report for words in ("Options for Bay", "Spare the skate", "A closed area.", "not forecasts"))
    assert "Only an idea" not in report and reassessment.headline.startswith(before.headline.split(".")[0])
    assert reassessment.runs.get(method_key="foodweb") == before.runs.get()

    bundle = export_bundle(team.assessment)
    assert command("verify", file(bundle, "bundle.zip")).out.endswith("2 runs recomputed; none differs.\n")
    import_bundle(Bundle("bundle.zip", bundle), team.users["owner"])
    submit(team.owner, team.url("assessment-copy"), name="Next year")
    plans = [methods[KEY].freeze(each, str(each.webs.get().pk)) for each in Assessment.objects.all()]
    assert len(plans) == 3 and plans[0] == plans[1] == plans[2] and len(plans[0].options) == 2
    listed = team.script("viewer").get(f"/api/v1/assessments/{team.assessment.pk}/options").json()
    assert listed[0]["changes"] == [{"stressor": "Fishing", "species": ["Skate"], "reason": "A closed area."}]


def test_options_wait_for_a_removed_web_and_break_nothing(team, web):
    option, digest = team.add_web_option(web, reported=True), FOODWEB.digest(freeze(web))
    team.analyst.post(team.url("webs:delete", web.pk))
    assert methods[KEY].reported_targets(team.assessment) == []
    assert not import_bundle(Bundle("b.zip", export_bundle(team.assessment)), team.users["owner"]).webs.exists()
    entry = web.history.get(history_type="-")
    team.analyst.post(team.url("history-restore", "foodwebs.web", entry.pk))
    assert FOODWEB.digest(freeze(web)) == digest and "1 species" in text_of(team.viewer.get(option.get_absolute_url()))
