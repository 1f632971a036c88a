"""The tabs, and what the overview says to do next."""

from django.urls import reverse

from tests.support.pages import text_of

ALWAYS = ["By species", "Reassessments", "History"]


def tabs(team, route="assessment"):
    return [tab.label for tab in team.owner.get(team.url(route)).context["tabs"]]


def step(team, role="analyst"):
    return getattr(team, role).get(team.url("assessment")).context["step"]


def test_a_method_has_a_tab_only_while_it_is_used_or_open(team):
    assert tabs(team) == ["Overview", *ALWAYS]
    assert tabs(team, "webs:list") == ["Overview", "Food webs", *ALWAYS]
    page = team.owner.get(team.url("assessment"))
    assert page.context["first"].key == "psa" and "Paste a list" in text_of(page) and step(team) is None
    team.add_web()
    assert tabs(team) == ["Overview", "Food webs", *ALWAYS]
    assert "psa" in [method.key for method in team.owner.get(team.url("assessment")).context["unused"]]


def test_the_next_step_leads_from_scores_to_an_approved_report(scored):
    def take(role="analyst"):
        found = step(scored, role)
        getattr(scored, role).post(found.url, found.posts)
        return found.button

    assert step(scored, "viewer") is None
    assert (take(), step(scored).button) == ("Run it", "See its progress")
    scored.work()
    assert take() == "Reassess now"
    scored.work()
    assert step(scored).button == "Open the draft" and step(scored, "reviewer") is None
    reassessment = scored.assessment.reassessments.get()
    scored.analyst.post(reverse("reassessment-submit", args=[reassessment.pk]))
    assert "Wait for a reviewer" in step(scored).advice and step(scored, "reviewer").button == "Review it"
    scored.reviewer.post(reverse("question-ask", args=[reassessment.runs.get().pk, 0]), {"text": "Why?"})
    assert step(scored).advice == "A reviewer has 1 open question."
    scored.assessment.questions.update(state="answered")
    scored.reviewer.post(reverse("reassessment-return", args=[reassessment.pk]), {"comment": "No."})
    assert step(scored).button == "See why"
    scored.analyst.post(reverse("reassessment-submit", args=[reassessment.pk]))
    scored.reviewer.post(reverse("reassessment-approve", args=[reassessment.pk]))
    assert step(scored).button == "Add a schedule" and step(scored, "owner").button == "Publish…"


def test_an_owner_who_has_no_reviewer_is_told(scored):
    scored.owner.post(reverse("reassessment-submit", args=[scored.reassess().pk]))
    scored.assessment.memberships.filter(role="reviewer").delete()
    assert step(scored, "owner").button == "Add a reviewer"
