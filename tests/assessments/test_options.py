"""What options share whatever they lie over: combining, choosing, history, travelling and the API."""

import pytest
from django.urls import reverse

from assessments.bundle.archive import Bundle
from assessments.bundle.exporting import export_bundle
from assessments.bundle.importing import import_bundle
from assessments.history import undoing
from assessments.home.copying import start_from
from assessments.models import Option, Options, Run
from assessments.models.content import Blob
from assessments.registry import methods
from assessments.runs.execution import execute
from assessments.runs.queue import is_out_of_date
from assessments.schedules.pruning import prune
from riskscoring.models import BeyondReach, OptionChange, Stock
from tests.support.options import CHANGES, CLOSURE, KEY, add_option, changes_of, post_option
from tests.support.pages import csv_rows, pdf_text, submit, text_of


def act(team, action, *options):
    ticked = {"action": action, "option": [each.pk for each in options]}
    return text_of(team.analyst.post(team.url("options", KEY), ticked, follow=True))


def frozen(assessment):
    return methods[KEY].freeze(assessment, "")


def restore(team, model, pk):
    entry = model.history.filter(id=pk).latest("history_id")
    url = team.url("history-restore", model._meta.label_lower, entry.history_id)
    return text_of(team.analyst.post(url, follow=True))


def undo(team, action_id):
    action, user = undoing.action_of(team.assessment, action_id), team.users["analyst"]
    preview = undoing.take_step(team.assessment, action, user)
    assert undoing.take_step(team.assessment, action, user, preview.fingerprint).done


def test_a_name_is_used_once_and_details_are_guarded(scored):
    url = scored.url("option-details", add_option(scored).pk)
    assert "That name is taken" in text_of(submit(scored.analyst, scored.url("option-new", KEY), name=" CLOSURE"))
    assert "out of range" in text_of(submit(scored.analyst, url, cost="-1"))
    opened = scored.owner.get(url)
    submit(scored.analyst, url, cost="1,200.5")
    assert "Someone changed this" in text_of(submit(scored.owner, url, page=opened, name="Mine"))
    assert list(Option.objects.values_list("name", "cost")) == [("Closure", 1200.5)]


def test_there_is_a_limit(scored, monkeypatch):
    monkeypatch.setenv("ECOTRIAGE_MAX_OPTIONS", "2")
    first, second = add_option(scored, "A"), add_option(scored, "B")
    assert "over the limit of 2" in text_of(submit(scored.analyst, scored.url("option-new", KEY), name="C"))
    assert "over the limit of 2" in act(scored, "combine", first, second) and Option.objects.count() == 2


def test_a_combination_follows_its_parts_and_applies_each_once(scored):
    first, second = add_option(scored, "A", changes=CHANGES[:1]), add_option(scored, "B", changes=CHANGES[1:])
    assert "Tick two or more" in act(scored, "combine", first)
    act(scored, "combine", first, second)
    both = Option.objects.get(name="A + B")
    act(scored, "combine", first, both)
    assert [len(each.changes) for each in frozen(scored.assessment).options] == [1, 2, 3, 3]
    assert [effect.net for effect in scored.run(KEY).result().effects] == [0, 0, 1, 1]
    second.score_changes.first().delete()
    assert [len(each.changes) for each in frozen(scored.assessment).options] == [1, 1, 2, 2]
    refusal = text_of(scored.analyst.post(scored.url("option-delete", second.pk), follow=True))
    assert "Delete the combination first" in refusal and Option.objects.count() == 4


def test_a_combination_costs_the_sum_of_its_parts_if_that_is_known(scored):
    def cost(*parts, own=None):
        option = add_option(
            scored, f"Option {Option.objects.count()}", changes=[], cost=own, combines=[it.pk for it in parts]
        )
        return option, Options(scored.assessment, KEY, "").cost(option)

    (a, _), (b, _), (c, _), (unpriced, _) = cost(own=10), cost(own=5), cost(own=0), cost()
    (bargain, own), (other_bargain, _) = cost(a, b, own=12), cost(b, c, own=4)
    assert (own, cost(a, b, c)[1], cost(a, unpriced)[1]) == (12, 15, None)
    assert (cost(bargain, c)[1], cost(a, bargain)[1], cost(bargain, other_bargain)[1]) == (12, 12, None)


def test_a_deleted_option_comes_back_whole_from_the_history(scored):
    part = add_option(scored, "Part")
    option = add_option(scored, cost=3, combines=[part.pk])
    before = frozen(scored.assessment)
    for each in (option, part):
        scored.analyst.post(scored.url("option-delete", each.pk))
    assert not OptionChange.objects.exists() and "Closure" in text_of(scored.viewer.get(scored.url("history")))
    assert "Restore that first" in restore(scored, Option, option.pk) and not Option.objects.exists()
    restore(scored, Option, part.pk)
    restore(scored, Option, option.pk)
    assert frozen(scored.assessment) == before


def test_a_removed_change_comes_back_in_its_place(scored):
    option = add_option(scored)
    before, first = changes_of(option), option.score_changes.first()
    scored.analyst.post(scored.url("psa:option-remove", option.pk), {"change": first.pk})
    assert "Closure: Areal overlap" in text_of(scored.viewer.get(scored.url("history")))
    restore(scored, OptionChange, first.pk)
    assert changes_of(option) == before


def test_undoing_an_import_of_stocks_keeps_one_that_an_option_names(scored):
    scored.import_files("fishery,stock,Fecundity,Schooling\nPots,Crab,1,3\nPots,Whelk,1,3\n")
    imported = Stock.history.latest("history_id").action
    option = add_option(scored, changes=[{"fishery": "Pots", "stock": "Crab", "attribute": "Schooling", "steps": 1}])
    undo(scored, imported)
    assert [stock.name for stock in Stock.objects.filter(fishery__name="Pots")] == ["Crab"]
    assert changes_of(option) == ["Crab (Pots): 1 step towards less risk"]


def test_an_import_of_options_is_undone_whole(scored):
    option = add_option(scored)
    before = changes_of(option)
    scored.import_files(CLOSURE + "Ban,,,Schooling,1,,\n", kind=KEY)
    undo(scored, Option.history.latest("history_id").action)
    assert (Option.objects.get().cost, changes_of(option)) == (None, before)


def test_a_comparison_outlasts_its_options_and_pruning(scored):
    option = add_option(scored)
    run = scored.run(KEY)
    report = run.report()
    scored.analyst.post(scored.url("option-delete", option.pk))
    prune()
    assert run.report() == report and is_out_of_date(run)
    assert "“Closure” takes 1 stock out of high risk" in text_of(scored.viewer.get(run.get_absolute_url()))


def test_chosen_options_get_a_chapter_and_reach_no_headline_ranking_or_csv(scored):
    def outputs(reassessment):
        findings = csv_rows(scored.viewer.get(reverse("reassessment-sheet", args=[reassessment.pk, "csv"])).content)
        species = scored.viewer.get(reverse("reassessment-table-sheet", args=[reassessment.pk, "species", "csv"]))
        ranking = scored.viewer.get(scored.url("profiles-sheet", "csv"))
        home = scored.viewer.get("/").context["rows"]
        return (
            reassessment.headline,
            [list(row.values())[:8] for row in findings],
            species.content,
            ranking.content,
            len(home),
        )

    scored.reassess()
    without = outputs(scored.reassess())
    chosen, _ = add_option(scored), add_option(scored, "Daydream")
    assert scored.reassess().runs.get().method_key == "psa"
    act(scored, "report", chosen)
    reassessment = scored.reassess()
    assert outputs(reassessment) == without and "Closure" not in text_of(scored.viewer.get("/"))
    assert "“Closure” takes 1 stock out" in text_of(scored.viewer.get(reassessment.get_absolute_url()))

    scored.analyst.post(reverse("reassessment-submit", args=[reassessment.pk]))
    scored.reviewer.post(reverse("reassessment-approve", args=[reassessment.pk]))
    report = pdf_text(scored.viewer.get(reverse("reassessment-pdf", args=[reassessment.pk])).content)
    assert report.index("Results by fishery") < report.index("“Closure” takes 1") and "Daydream" not in report
    assert "The bank is closed" in report and "not forecasts of abundance" in report
    run = reassessment.runs.get(method_key=KEY)
    assert "approved Exploratory not of record" in text_of(scored.viewer.get(run.get_absolute_url()))
    assert not is_out_of_date(run)
    act(scored, "leave-out", chosen)
    assert is_out_of_date(run) and "changed" not in text_of(scored.viewer.get(scored.url("since-approval")))


def test_an_unchanged_reassessment_stores_its_options_once(scored):
    add_option(scored, reported=True)
    first = scored.reassess()
    stored = Blob.objects.filter(pk__in=Run.objects.values("parts__blob")).count()
    assert set(scored.reassess().runs.all()) == set(first.runs.all()) and first.runs.count() == 2
    assert Blob.objects.filter(pk__in=Run.objects.values("parts__blob")).count() == stored


def test_a_comparison_that_fails_leaves_the_headline_whole(scored, monkeypatch):
    add_option(scored, reported=True)
    monkeypatch.setattr(methods[KEY].analysis, "compute", lambda *_: 1 / 0)
    reassessment = scored.reassess()
    assert reassessment.headline == "1 of 3 species is at high risk."
    assert "Not compared. Management options" in text_of(scored.viewer.get(reassessment.get_absolute_url()))


@pytest.mark.parametrize("way", ["bundle", "copy"])
def test_options_travel_with_their_own_stocks(scored, way, command, file):
    part = add_option(
        scored, "Part", changes=[*CHANGES, {"fishery": "Line", "stock": "Ling", "attribute": "r", "score": 3}]
    )
    add_option(scored, "Whole", combines=[part.pk], reported=True, cost=2)
    BeyondReach.objects.create(attribute=scored.assessment.attributes.get(name="Schooling"))
    scored.analyst.post(scored.url("psa:stock-delete", scored.assessment.stocks.get(name="Ling").pk))
    scored.run(KEY)
    if way == "copy":
        copy = start_from(scored.assessment, scored.users["owner"], name="Next")
    else:
        content = export_bundle(scored.assessment)
        assert command("verify", file(content, "bundle.zip")).out.endswith("1 run recomputed; none differs.\n")
        copy = import_bundle(Bundle("bundle.zip", content), scored.users["owner"])
        assert not is_out_of_date(copy.runs.get())
    assert frozen(copy) == frozen(scored.assessment) and copy.options.get(reported=True).name == "Whole"
    linked = OptionChange.objects.filter(option__assessment=copy).exclude(stock=None)
    assert {row.stock.assessment for row in linked} == {copy}


def test_the_api_lists_compares_and_deletes(scored):
    script, option = scored.script("analyst"), add_option(scored, cost=4)
    [listed] = script.get(scored.url("api:list_options")).json()
    assert (listed["name"], listed["cost"], listed["changes"]) == ("Closure", 4, CHANGES)
    run = script.post(scored.url("api:start_run"), {"method": KEY}, content_type="application/json").json()
    execute(run["id"])
    table = script.get(reverse("api:get_table", args=[run["id"], "options"])).json()
    assert table["rows"][0]["category_after"] == "medium" and run["exploratory"]
    assert script.delete(scored.url("api:delete_option", option.pk)).status_code == 204
    assert script.get(scored.url("api:list_options")).json() == []


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({"method": "psa"}, "The method must be one of"),
        ({"target": "7"}, "no data"),
        ({"cost": -1}, "cost: "),
        ({"combines": [0]}, "no option 0"),
        ({"changes": [CHANGES[0], {"attribute": "Schooling", "step": 1}]}, "changes[1]: Object contains unknown field"),
        ({"changes": [{"attribute": "Schooling", "score": 0}]}, "must be from 1 to 3"),
        ({"changes": [{"attribute": "Schooling", "factor": 2}]}, "no measured values"),
        ({"changes": [{"attribute": "Schooling", "score": 1, "stock": "Cod"}]}, "no stock"),
    ],
)
def test_the_api_saves_all_of_an_option_or_nothing(scored, fields, told):
    response = post_option(scored, "Closure", **fields)
    assert response.status_code == 422 and told in str(response.json()) and not Option.objects.exists()


def test_an_option_of_another_assessment_is_out_of_reach(scored):
    option = add_option(scored)
    other = start_from(scored.assessment, scored.users["analyst"], name="Next")
    for route in ("option", "option-details", "option-delete", "psa:option-add", "psa:option-remove"):
        send = scored.analyst.get if route == "option" else scored.analyst.post
        assert send(reverse(route, args=[other.pk, option.pk])).status_code == 404
