"""Making options over a PSA's record, on its pages."""

import pytest
from django.urls import reverse

from assessments.models import Option
from assessments.runs.queue import is_out_of_date
from riskscoring.inputs import freeze
from riskscoring.models import OptionChange, Score
from tests.support.options import CLOSURE, KEY, add_option, changes_of
from tests.support.pages import fields_of, submit, text_of


@pytest.fixture
def option(scored):
    submit(scored.analyst, scored.url("option-new", KEY), name="Closure")
    return Option.objects.get()


def send(team, option, route="psa:option-add", **fields):
    usual = {"attribute": "Areal overlap", "way": "less", "amount": "1", "reason": "Closed"}
    return team.analyst.post(team.url(route, option.pk), usual | fields)


def stock(team, name, fishery="Trawl"):
    return team.assessment.stocks.get(name=name, fishery__name=fishery)


def test_a_plain_run_meets_options_in_one_link(scored):
    run = scored.run()
    for url in (
        scored.url("assessment"),
        scored.url("psa:stocks"),
        run.get_absolute_url(),
        run.findings.first().get_absolute_url(),
    ):
        assert "option" not in text_of(scored.analyst.get(url)).lower()
    assert scored.url("options", KEY) in scored.viewer.get(run.get_absolute_url()).content.decode()
    assert "Line and Trawl have the most high-risk stocks, with 1 each" in text_of(
        scored.viewer.get(run.get_absolute_url(), {"section": "fisheries"})
    )


def test_the_form_says_what_it_would_touch_and_saves_nothing(scored, option):
    assert "Effort that moves elsewhere is a change towards more risk" in text_of(
        scored.analyst.get(option.get_absolute_url())
    )

    def preview(**fields):
        return text_of(send(scored, option, "psa:option-preview", reason="", **fields))

    assert "All stocks in Trawl. Changes 1 score, and leaves 1 as it is." in preview(fishery="Trawl")
    assert "takes no stock out of high risk, and puts 1 in" in preview(fishery="Line", way="score", amount="3")
    both = [stock(scored, "Skate").pk, stock(scored, "Ling", "Line").pk]
    told = preview(stocks=both, attribute="Age at maturity")
    assert (
        "2 ticked stocks. Changes 1 score." in told and "Not applied to Ling (Line). There is no score to move" in told
    )
    assert "must be from 1 to 3" in preview(way="score", amount="4")
    assert not OptionChange.objects.exists()


def test_ticked_stocks_stay_in_the_list_whatever_is_searched_for(scored, option):
    ling = stock(scored, "Ling", "Line")
    response = send(scored, option, "psa:option-stocks", stocks=[ling.pk], fishery="Trawl", search="her")
    assert text_of(response) == "Ling Line Herring" and fields_of(response) == {"stocks": str(ling.pk)}


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({"reason": ""}, "This field is required"),
        ({"amount": "-1"}, "must be from 0 to 2"),
        ({"amount": "many"}, "is not a number"),
        ({"way": "factor", "attribute": "Schooling"}, "has no measured values"),
        ({"stocks": ["0"]}, "has been removed"),
    ],
)
def test_a_refused_change_keeps_what_was_typed(scored, option, fields, told):
    response = send(scored, option, fishery="Line", **fields)
    assert told in text_of(response) and fields_of(response)["fishery"] == "Line" and not OptionChange.objects.exists()


def test_changes_are_added_edited_and_removed_and_the_record_stays(scored, option):
    run, record, entries = scored.run(), freeze(scored.assessment), Score.history.count()
    send(scored, option, fishery="Line", way="more")
    send(scored, option, stocks=[stock(scored, "Skate").pk, stock(scored, "Herring").pk], way="score")
    first, second, _ = option.score_changes.all()
    url = scored.url("psa:option-change", option.pk, first.pk)
    opened = scored.owner.get(url)
    submit(scored.analyst, url, amount="0,5")
    assert "Someone changed this" in text_of(submit(scored.owner, url, page=opened, reason="Mine"))
    scored.analyst.post(scored.url("psa:option-remove", option.pk), {"change": second.pk})
    assert changes_of(option) == ["All stocks in Line: 0.5 steps towards more risk", "Skate (Trawl): Set to 1"]
    scored.run(KEY)
    assert (freeze(scored.assessment), Score.history.count()) == (record, entries) and not is_out_of_date(run)


def test_an_option_follows_renaming_new_stocks_and_new_scores(scored, option):
    send(scored, option, stocks=[stock(scored, "Skate").pk])
    send(scored, option, fishery="Line")
    run = scored.run(KEY)
    scored.import_files("fishery,stock,attribute,score,note\nLine,Ling,Schooling,2,Seen\n")
    assert not is_out_of_date(run), "a note changes no comparison"
    for row, name in (
        (stock(scored, "Skate"), "Ray"),
        (scored.assessment.attributes.get(name="Areal overlap"), "Overlap"),
    ):
        row.name = name
        row.save()
    scored.import_files("fishery,stock,Fecundity,Overlap\nLine,Cusk,1,3\nLine,Ling,2,1\n")
    page = text_of(scored.viewer.get(option.get_absolute_url()))
    assert "Ray (Trawl) Overlap: 1 step towards less risk Closed Changes 1 score." in page
    assert "Changes 2 scores, and leaves 1 as it is" in page and is_out_of_date(run)


def test_a_change_whose_stock_is_gone_is_listed_never_widened_and_comes_back(scored, option):
    send(scored, option, stocks=[stock(scored, "Skate").pk])
    send(scored, option, attribute="Schooling")
    scored.analyst.post(scored.url("psa:stock-delete", stock(scored, "Skate").pk))
    scored.analyst.post(scored.url("psa:attribute-delete", scored.assessment.attributes.get(name="Schooling").pk))
    page = text_of(scored.viewer.get(option.get_absolute_url()))
    assert "2 changes do not apply" in page and "No such stock" in page and "no longer in use" in page
    run = scored.run(KEY)
    assert run.headline == "“Closure” changes no score." and len(run.table("not-applied").rows) == 2
    scored.import_files("fishery,stock,Fecundity,Areal overlap\nTrawl,Skate,1,3\n")
    assert "1 change does not apply" in text_of(scored.viewer.get(option.get_absolute_url()))


def test_a_stock_with_no_fishery_is_not_its_namesake_in_one(scored, option):
    scored.import_files("fishery,stock,Fecundity,Areal overlap\n,Tope,1,3\n")
    scored.import_files("fishery,stock,Fecundity,Areal overlap\nLine,Tope,1,3\n")
    send(scored, option, stocks=[stock(scored, "Tope", "").pk])
    assert [row[:2] for row in scored.run(KEY).table("option-stocks").rows] == [["", "Tope"]]


def test_a_family_is_changed_as_a_whole(scored, option):
    scored.assessment.stocks.filter(name="Skate").update(family="Rajidae")
    send(scored, option, family="Rajidae")
    assert [row[1] for row in scored.run(KEY).table("option-stocks").rows] == ["Skate", "Skate"]


def test_what_if_is_saved_as_an_option_with_the_vp_that_it_showed(scored):
    run = scored.run()
    names = [each.name for each in run.inputs().scheme.attributes]
    tried = {f"try-{names.index(name)}": score for name, score in (("Fecundity", "3"), ("Schooling", "1.5"))}
    page = scored.analyst.get(run.findings.first().get_absolute_url(), tried)
    url = f"{scored.url('psa:what-if', stock(scored, 'Skate').pk)}?{page.context['to_save']}"
    assert "Save as an option" in text_of(page)
    submit(scored.analyst, url, reason="Hatchery")
    [moved] = scored.run(KEY).result().effects[0].moved
    option = Option.objects.get(name="What if: Skate (Trawl)")
    assert moved.vp == pytest.approx(page.context["trial"].vp)
    submit(scored.analyst, url, reason="Again", option=option.pk)
    assert Option.objects.get().score_changes.count() == 4


def test_a_lever_becomes_an_option_that_does_what_it_said(scored):
    page = scored.analyst.get(scored.url("psa:levers"))
    _, (_, lever, _) = page.context["page"]
    attributes = [each.attribute for each in lever.changes for _ in range(each.steps)]
    assert page.content.decode().count('name="attribute"') == 1 + len(attributes) + len(page.context["fisheries"])
    make = scored.url("psa:levers-option")
    scored.analyst.post(make, {"fishery": "Trawl", "stock": "Skate", "attribute": attributes})
    scored.analyst.post(make, {"fishery": "Trawl", "attribute": "Schooling"})
    assert "no fishery “Gone”" in text_of(
        scored.analyst.post(make, {"fishery": "Gone", "attribute": "Schooling"}, follow=True)
    )
    run = scored.run(KEY)
    assert (
        run.headline
        == "Of 2 options, “5 steps for Skate (Trawl)” does most: it takes 1 stock out of high risk, and puts none in."
    )
    assert run.result().effects[0].moved == [lever.after]


def test_an_attribute_beyond_reach_takes_no_step_and_leaves_the_record_current(scored):
    run, url = scored.run(), scored.url("psa:levers")
    scored.analyst.post(url, {"offered": ["Morphology", "Schooling"], "within": "Schooling"})
    page = text_of(scored.viewer.get(url))
    assert (
        "1 would stay high whatever the fishery does" in page
        and "all but Morphology" in page
        and not is_out_of_date(run)
    )
    assert "Trawl,Skate,,," in scored.viewer.get(scored.url("psa:levers-sheet", "csv")).content.decode()
    scored.analyst.post(url, {"offered": "Morphology", "within": "Morphology"})
    assert "and 1 would need two or more" in text_of(scored.viewer.get(url))


def test_levers_of_an_empty_assessment(team):
    assert "No stock is high risk" in text_of(team.viewer.get(team.url("psa:levers")))


def test_the_pages_open_while_the_scheme_is_being_built(scored):
    option = add_option(scored)
    scored.assessment.attributes.filter(axis="productivity").delete()
    for url in (scored.url("options", KEY), scored.url("psa:levers"), option.get_absolute_url()):
        assert "The scheme has no productivity attribute" in text_of(scored.analyst.get(url))
    assert "Changes 4 scores" in text_of(send(scored, option, "psa:option-preview", way="more"))


def test_importing_again_replaces_an_options_changes_and_no_others(scored):
    other = add_option(scored, "Other")
    scored.import_files(CLOSURE, kind=KEY)
    closure = Option.objects.get(name="Closure", cost=30)
    assert len(changes_of(closure)) == 3 and "here already" in text_of(
        scored.analyst.get(scored.preview(CLOSURE, kind=KEY))
    )
    shorter = "option,stock,attribute,steps\nclosure,Ling,Schooling,1\n"
    assert "has 3 changes now, which the file's replace" in text_of(
        scored.analyst.get(scored.preview(shorter, kind=KEY))
    )
    scored.import_files(shorter, kind=KEY)
    assert changes_of(closure) == ["Ling (any fishery): 1 step towards less risk"] and len(changes_of(other)) == 3
    assert Option.objects.get(name="Closure").cost == 30


def test_a_heading_of_ones_own_can_be_given_its_meaning(scored):
    scored.import_files(
        "measure,gear,attribute,steps\nA,Line,Schooling,1\n", kind=KEY, query="?means:measure=option&means:gear=fishery"
    )
    assert changes_of(Option.objects.get()) == ["All stocks in Line: 1 step towards less risk"]


def test_names_stay_text(scored):
    name = "<script>=1+1 #bad $x$"
    add_option(scored, name, cost=5)
    run = scored.run(KEY)
    for url in (scored.url("options", KEY), run.get_absolute_url(), f"{run.get_absolute_url()}?section=stocks"):
        response = scored.viewer.get(url)
        assert name in text_of(response) and name not in response.content.decode()
    assert scored.viewer.get(reverse("run-pdf", args=[run.pk])).status_code == 200
