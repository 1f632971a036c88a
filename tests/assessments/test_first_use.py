"""What a first-time user must not have to hunt for."""

import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from assessments.models import Membership
from riskscoring.domain.scheme import AXES
from tests.support.pages import submit, text_of


def test_the_overview_asks_for_each_axis_before_a_run(team):
    def step():
        return team.analyst.get(team.url("assessment")).context["step"]

    submit(team.analyst, team.url("psa:stock-new"), name="Ling")
    assert step().url == team.url("psa:grid")
    team.import_files("stock,r\nLing,2\n")
    assert "Fill susceptibility for" in text_of(team.analyst.get(step().url))
    team.import_files("stock,Schooling\nLing,2\n")
    assert step().button == "Run it"


def test_a_result_leads_with_its_ranking_and_folds_its_details(scored, monkeypatch):
    monkeypatch.setattr("assessments.results.views.run.MOST_PILLS", 4)
    url = scored.run().get_absolute_url()
    page = scored.viewer.get(url)
    assert page.content.index(b"<table") < page.content.index(b"<figure")
    assert len(page.context["pills"]) == 4 and ("scores", "Scores used") in page.context["folded"]
    assert ("scores", "Scores used") in scored.viewer.get(url, {"section": "scores"}).context["pills"]


def test_several_fisheries_takes_no_room_with_one(team):
    team.import_files("fishery,stock,r\nLine,Ling,2\n")
    assert "Several fisheries" not in text_of(team.viewer.get(team.url("psa:stocks")))
    team.import_files("fishery,stock,r\nPots,Ling,2\n")
    assert "Several fisheries" in text_of(team.viewer.get(team.url("psa:stocks")))


@pytest.mark.parametrize("left_blank", [0, 1])
def test_more_scores_are_asked_for_only_where_there_are_more_to_give(team, left_blank):
    team.import_files("stock,r,Schooling\nLing,2,2\n")
    attributes = team.assessment.attributes
    kept = [each for axis in AXES for each in attributes.filter(axis=axis, scores=None)[:left_blank]]
    attributes.filter(scores=None).exclude(pk__in=[each.pk for each in kept]).delete()
    run = team.run()
    [warning] = [each for each in run.outline().warnings if "coarse" in each]
    assert ("Score more attributes" in warning) == bool(left_blank)


def test_an_option_says_that_reports_leave_it_out_and_goes_in_at_a_press(scored):
    option = scored.assessment.options.create(method_key="psa-options", name="Closure")
    page = scored.analyst.get(option.get_absolute_url())
    assert "Reports leave this option out" in text_of(page)
    scored.analyst.post(page.context["list_url"], {"option": option.pk, "action": "report"})
    assert "Reports leave this option out" not in text_of(scored.analyst.get(option.get_absolute_url()))


def test_an_administrator_who_owns_an_assessment_invites_straight_into_it(team):
    url = f"{reverse('people')}?joining={team.assessment.pk}"
    assert team.owner.post(url, {"username": "ana", "role": "expert"}).status_code == 403
    User.objects.filter(username__in=["owner", "analyst"]).update(is_superuser=True)
    assert team.analyst.post(url, {"username": "ana", "role": "owner"}).status_code == 403
    assert "role" in team.owner.post(url, {"username": "ana"}).context["form"].errors
    assert "now a member of Shelf" in text_of(submit(team.owner, url, username="ana", role="expert"))
    assert Membership.everyone.get(user__username="ana").role == "expert"


@pytest.mark.parametrize(("asked", "back"), [("/assessments/1/", "/assessments/1/"), ("//example.org/", ""), ("x", "")])
def test_fishbases_page_leads_back_only_to_a_page_here(team, asked, back):
    User.objects.filter(username="owner").update(is_superuser=True)
    assert team.owner.get(reverse("psa:fishbase"), {"next": asked}).context["back"] == back
