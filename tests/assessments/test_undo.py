"""Undoing a whole import or bulk edit."""

import random

import pytest
from django.db import connection

from assessments.history import undo_views, undoing
from assessments.history.labels import Labels
from assessments.history.reading import actions, scope_of
from assessments.models import Assessment, Option, ReportText
from assessments.models.ownership import owners, rows_of
from assessments.models.tracking import acting
from foodwebs.inputs import freeze as freeze_web
from riskscoring.inputs import freeze
from riskscoring.models import OptionChange, Score, Stock
from tests.riskscoring.test_experts import accept_all
from tests.support.lost_workers import lose_the_worker
from tests.support.options import KEY, changes_of
from tests.support.pages import submit, text_of
from tests.support.panels import Asked
from tests.support.samples import SAMPLES
from tests.support.team import SCORES

CHANGES = "fishery,stock,Maximum age,Schooling,Fecundity\nLine,Ling,1,,3\nLine,Skate,3,3,1\nNet,Tope,1,3,1\n"


def newest(team):
    return actions(scope_of(team.assessment), Labels(team.assessment))[0]


def preview(team, action):
    return team.owner.get(team.url("history-undo", action.id))


def undo(team, action):
    response = submit(team.owner, team.url("history-undo", action.id))
    assert response.status_code == 302, text_of(response)
    connection.check_constraints()
    return text_of(team.owner.get(response.url))


def every_row(team):
    return {model: list(rows_of(model, team.assessment).order_by("pk").values()) for model in owners()}


def score(stock, attribute, fishery="Line"):
    return Score.objects.filter(stock__name=stock, stock__fishery__name=fishery, attribute__name=attribute)


def edit(team, rows, **columns):
    with acting(team.users["analyst"]):
        row = rows.get()
        vars(row).update(columns)
        row.save()


def test_an_import_is_undone_to_the_last_column_and_the_undoing_can_be_undone(scored):
    before = every_row(scored)
    scored.import_files(CHANGES)
    imported, action = every_row(scored), newest(scored)
    assert scored.url("history-undo", action.id).encode() in scored.owner.get(scored.url("history")).content
    page = text_of(preview(scored, action))
    assert "Removes 1 fishery, 1 stock and 3 scores" in page and "Brings back 1 score" in page
    assert "No later edit is affected" in page and every_row(scored) == imported
    assert "Undone." in undo(scored, action)
    assert every_row(scored) == before
    assert (newest(scored).title, newest(scored).author) == ("Undid: Imported scores.csv", "owner")
    assert "already back as it was" in text_of(preview(scored, action))
    undo(scored, newest(scored))
    assert every_row(scored) == imported


@pytest.mark.parametrize("content", [SCORES, "stock,Lifespan,Nets met\nCod,1,3\nLing,2,2\n"])
def test_the_first_import_is_undone_with_any_scheme_that_it_brought(team, content):
    before = every_row(team)
    team.import_files(content, query="" if content == SCORES else "?productivity=Lifespan&susceptibility=Nets+met")
    assert every_row(team) != before
    undo(team, newest(team))
    assert every_row(team) == before


def test_a_later_score_keeps_its_meaning_or_nothing_is_undone(team):
    team.import_files(
        "stock,Lifespan,Nets met\nCod,1,3\n",
        query="?productivity=Lifespan&susceptibility=Nets+met&productivity_3_means=risky",
    )
    action = newest(team)
    edit(team, Score.objects.filter(attribute__name="Lifespan"), score=2)
    before = every_row(team)
    assert "would change their meaning" in undo(team, action) and every_row(team) == before


def test_later_edits_are_kept_and_listed(scored):
    scored.import_files(CHANGES)
    action = newest(scored)
    edit(scored, score("Ling", "Maximum age"), note="Checked against otoliths")
    edit(scored, score("Tope", "Schooling", "Net"), score=2)
    with acting(scored.users["analyst"]):
        ling = Stock.objects.get(name="Ling")
        ling.scores.create(attribute=scored.assessment.attributes.get(name="Schooling"), score=3)
    listed = {(edit.label, edit.why, edit.author) for edit in preview(scored, action).context["page"]}
    assert listed == {
        ("Ling (Line): Maximum age", "Changed since", "analyst"),
        ("Tope (Net): Schooling", "Changed since", "analyst"),
        ("Ling (Line): Schooling", "Entered again since", "analyst"),
        ("Tope (Net)", "Needed by a later score", "analyst"),
        ("Net", "Needed by a later stock", "analyst"),
    }
    assert "but for 5 records kept" in undo(scored, action)
    now = {name: score("Ling", name).get().score for name in ("Maximum age", "Schooling", "Fecundity")}
    assert now == {"Maximum age": 1, "Schooling": 3, "Fecundity": 2}
    assert list(Score.objects.filter(stock__name="Tope").values_list("score", flat=True)) == [2]


def test_a_bulk_edit_is_undone_around_a_later_one_of_the_same_stocks(scored):
    url = scored.url("psa:stocks-change")
    scored.analyst.post(url, {"all": "", "change": "family", "family": "Rajidae"})
    action = newest(scored)
    scored.analyst.post(url, {"all": "", "change": "population", "population": "North"})
    undo(scored, action)
    assert set(Stock.objects.values_list("family", "population")) == {("", "North")}


def test_scores_of_a_stock_that_was_removed_since_do_not_come_back(scored):
    scored.import_files(CHANGES)
    action = newest(scored)
    scored.analyst.post(scored.url("psa:stock-delete", Stock.objects.get(name="Ling").pk))
    whys = {edit.why for edit in preview(scored, action).context["page"]}
    assert whys == {"Removed since", "Its stock is gone"}
    undo(scored, action)
    assert not Score.objects.filter(stock__name="Ling").exists() and score("Skate", "Schooling").get().score == 1


def test_a_change_after_the_preview_asks_again(scored):
    scored.import_files(CHANGES)
    action = newest(scored)
    page = preview(scored, action)
    edit(scored, score("Ling", "Fecundity"), score=1)
    before = every_row(scored)
    assert "changed after your preview" in text_of(
        submit(scored.owner, scored.url("history-undo", action.id), page=page)
    )
    assert every_row(scored) == before


def test_a_web_and_its_exposures_are_undone_in_turn(team):
    web = team.add_web()
    whole, exposures = freeze_web(web), newest(team)
    links = actions(scope_of(team.assessment), Labels(team.assessment))[1]
    assert "Needed by a later" in text_of(preview(team, links))
    undo(team, exposures)
    first = newest(team)
    undo(team, links)
    assert not team.assessment.webs.exists()
    undo(team, newest(team))
    undo(team, first)
    assert freeze_web(team.assessment.webs.get()) == whole


def test_a_large_one_goes_to_a_worker(scored, monkeypatch):
    before = freeze(scored.assessment)
    scored.import_files(CHANGES)
    monkeypatch.setattr(undo_views, "SMALL", 3)
    url = scored.url("history-undo", newest(scored).id)
    step = scored.owner.get(url).url
    assert "Cancel" in text_of(scored.owner.get(step)) and scored.analyst.get(step).status_code == 404
    scored.work()
    step = submit(scored.owner, url, page=scored.owner.get(step)).url
    assert freeze(scored.assessment) != before
    scored.work()
    assert "Undone." in text_of(scored.owner.get(step, follow=True)) and freeze(scored.assessment) == before


def test_the_making_of_an_assessment_is_not_undone(scored):
    scored.owner.post(scored.url("assessment-copy"), {"name": "Next year", "review_months": 12})
    scored.assessment = Assessment.objects.get(name="Next year")
    assert preview(scored, newest(scored)).status_code == 404


@pytest.mark.parametrize("seed", range(4))
def test_undoing_the_middle_of_three_imports_leaves_the_first_under_the_third(team, seed):
    chance = random.Random(seed)
    attributes = ("Maximum age", "Fecundity", "Schooling", "Morphology")

    def cells():
        return {
            (stock.name, name): cell.score
            for stock in freeze(team.assessment).stocks
            for name, cell in stock.cells.items()
        }

    states, done = [], []
    for _ in range(3):
        rows = [f"{name},{','.join(chance.choices(['1', '2', '3', ''], k=4))}" for name in chance.sample("ABCDEFG", 5)]
        team.import_files("\n".join([f"stock,{','.join(attributes)}", *rows]))
        states.append(cells())
        done.append(newest(team))
    first, second, third = states
    expected = {}
    for place in first | second | third:
        value = third.get(place) if third.get(place) != second.get(place) else first.get(place)
        if value is not None:
            expected[place] = value
    plan = undoing.take_step(team.assessment, done[1], team.users["owner"])
    assert undoing.take_step(team.assessment, done[1], team.users["owner"], plan.fingerprint).done
    connection.check_constraints()
    assert cells() == expected


def test_experts_answers_come_back_with_their_stock_and_go_with_it_again(scored):
    asked = Asked(scored)
    asked.everyone("Ling", "Areal overlap", 1, 2, 3)
    asked.do(close=1)
    accept_all(asked)
    before, accepted = every_row(scored), newest(scored)
    scored.analyst.post(scored.url("psa:stock-delete", Stock.objects.get(name="Ling").pk))
    removed = every_row(scored)
    assert "These stay" not in text_of(preview(scored, newest(scored)))
    undo(scored, newest(scored))
    assert every_row(scored) == before
    undo(scored, newest(scored))
    assert every_row(scored) == removed
    undo(scored, newest(scored))
    assert "These stay, as an account of what happened: 1 decision" in text_of(preview(scored, accepted))


def test_an_options_changes_are_not_brought_back_on_top_of_a_later_files(scored):
    done = []
    for steps in (1, 2, 3):
        scored.import_files(f"option,attribute,steps\nClosure,Schooling,{steps}\n", kind=KEY)
        done.append(newest(scored))
    page = preview(scored, done[1])
    assert [edit.why for edit in page.context["page"]] == ["Replaced again since"]
    assert "nothing left to undo" in text_of(page)
    undo(scored, done[2])
    first_undo = newest(scored)
    undo(scored, done[1])
    assert changes_of(Option.objects.get()) == ["All stocks: 1 step towards less risk"]
    assert "nothing left to undo" in text_of(preview(scored, first_undo))


def test_an_options_changes_are_not_brought_back_beside_an_edited_one(scored):
    for steps in (1, 2):
        scored.import_files(f"option,attribute,steps\nClosure,Schooling,{steps}\nClosure,Morphology,1\n", kind=KEY)
    action = newest(scored)
    edit(scored, OptionChange.objects.filter(steps=2), reason="The bank is closed")
    page = preview(scored, action)
    assert "nothing left to undo" in text_of(page) and len(page.context["page"]) == 4


def test_a_webs_communities_are_not_mixed_with_a_later_files(team):
    web, done = team.add_web(), []
    for rate in ("0.5", "0.51", "0.52"):
        text = SAMPLES["communities"].text.replace("chain,0.5,", f"chain,{rate},")
        team.import_files(text, kind="communities", target=web)
        done.append(newest(team))
    assert "nothing left to undo" in text_of(preview(team, done[1]))
    undo(team, done[2])
    undo(team, done[1])
    assert list(web.own_communities.filter(motif="chain").values_list("r_x", flat=True)) == [0.5]


@pytest.mark.parametrize("way", ["undo", "restore"])
def test_scores_do_not_come_back_under_a_scheme_that_runs_the_other_way(team, way):
    def bring_back():
        if way == "undo":
            return undo(team, removal)
        url = team.url("history-restore", "riskscoring.stock", Stock.history.get(history_type="-").pk)
        return text_of(team.owner.post(url, follow=True))

    team.import_files("stock,Fecundity,Schooling\nSkate,1,3\n")
    team.analyst.post(team.url("psa:stock-delete", Stock.objects.get().pk))
    removal = newest(team)
    submit(team.analyst, team.url("psa:scheme-details"), productivity_3_means="risky")
    assert "Fecundity would come back with another meaning" in bring_back() and not Score.objects.exists()
    submit(team.analyst, team.url("psa:scheme-details"), productivity_3_means="productive")
    bring_back()
    assert Score.objects.count() == 2


def test_a_source_that_the_reports_words_cite_is_kept(scored):
    with acting(scored.users["analyst"]):
        for name in ("Moe 2004", "Lie 1999"):
            scored.assessment.sources.create(name=name)
    action = newest(scored)
    ReportText.objects.create(assessment=scored.assessment, scope="Old [@moe 2004].")
    undo(scored, action)
    assert [source.name for source in scored.assessment.sources.all()] == ["Moe 2004"]


def test_it_does_not_claim_to_undo_a_merging_of_species(scored):
    scored.analyst.post("/species/merge/", {"duplicate": "Skate", "kept": "Ling"})
    page = preview(scored, newest(scored))
    assert {edit.why for edit in page.context["page"]} == {"Species that were merged stay so"}
    assert "Undo it" not in text_of(page)


@pytest.mark.parametrize("ending", ["killed", "given up on"])
def test_a_large_one_happens_once_though_its_first_worker_is_lost(scored, ending):
    before = every_row(scored)
    scored.import_files(CHANGES)
    imported, action, user = every_row(scored), newest(scored), scored.users["owner"]
    fingerprint = undoing.take_step(scored.assessment, action, user).fingerprint
    step = scored.assessment.undo_steps.create(action=action.id, fingerprint=fingerprint, requested_by=user)
    lose_the_worker(step, ending)
    assert every_row(scored) == imported and newest(scored).id == action.id
    scored.work()
    step.refresh_from_db()
    assert (step.status, step.attempt) == ("succeeded", 2) and every_row(scored) == before
