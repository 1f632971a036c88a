"""A year later: the manager's page says what moved and why, in the same assessment or in one started from it."""

import pytest
from django.urls import reverse

from assessments.models import Assessment, Review
from assessments.reassessments import concluding, starting
from riskscoring.models import Score
from tests.support.pages import pdf_text, submit, text_of

HEAD = "fishery,stock,r,Maximum age,Fecundity,Areal overlap,Schooling,Morphology\n"


def approve(team):
    reassessment = team.reassess()
    team.analyst.post(reverse("reassessment-submit", args=[reassessment.pk]))
    team.reviewer.post(reverse("reassessment-approve", args=[reassessment.pk]))
    assert team.assessment.reassessments.get(pk=reassessment.pk).review == Review.APPROVED


@pytest.fixture
def last_year(team):
    team.import_files(f"{HEAD}Line,Ling,2,2,2,3,3,2\nLine,Tusk,1,1,1,3,3,3\n")
    approve(team)
    return team


def copy_of(team, **fields):
    submit(team.analyst, team.url("assessment-copy"), name="Next", **fields)
    return Assessment.objects.get(name="Next")


def rescore(assessment, stock, attribute, **columns):
    scores = Score.objects.filter(stock__assessment=assessment, stock__name=stock, attribute__name=attribute)
    assert scores.update(**columns) == 1


def reassessed(team, assessment):
    pk = starting.start(assessment, team.users["analyst"]).pk
    team.work()
    return assessment.reassessments.get(pk=pk)


def changes(reassessment):
    return concluding.stored_summary(reassessment).outline.points["changed"]


@pytest.mark.parametrize("is_copied", [False, True])
def test_the_manager_reads_what_moved_and_why_but_no_notes(last_year, is_copied):
    assessment = copy_of(last_year) if is_copied else last_year.assessment
    rescore(assessment, "Ling", "Areal overlap", score=1, note="Private word from a skipper")
    rescore(assessment, "Ling", "Schooling", score=2)
    rescore(assessment, "Tusk", "Morphology", score=2)
    reassessment = reassessed(last_year, assessment)

    why = "Areal overlap went from 3 to 1 and Schooling went from 3 to 2"
    assert changes(reassessment) == [
        "Changed: Ling (Line), from high to low.",
        f"Ling (Line) went from high to low, because {why}.",
        "Tusk (Line) is still high, though Morphology went from 3 to 2.",
    ]
    page = text_of(last_year.analyst.get(reassessment.get_absolute_url()))
    assert why in page and "What changed, and why" in page and "skipper" not in page
    if is_copied:
        assert why in " ".join(pdf_text(concluding.stored_pdf(reassessment)).split()).partition("Contents")[0]
    # A second draft has nothing new, and still tells the manager.
    assert f"Ling (Line) went from high to low, because {why}." in " ".join(changes(reassessed(last_year, assessment)))


def test_a_change_that_pulled_the_other_way_is_not_given_as_a_reason(last_year):
    for attribute, score in (("Areal overlap", 1), ("Schooling", 1), ("Morphology", 2.5)):
        rescore(last_year.assessment, "Ling", attribute, score=score)
    why = changes(last_year.reassess())[1]
    assert "Schooling went from 3 to 1" in why and "Morphology" not in why


def test_a_copy_is_set_against_the_approved_results_and_gets_no_approval(last_year):
    approved = last_year.assessment.runs.get()
    rescore(last_year.assessment, "Ling", "Schooling", score=1)
    last_year.run()
    copy = copy_of(last_year)
    carried = copy.runs.get()
    assert (carried.inputs_hash, carried.approval()) == (approved.inputs_hash, "")
    assert [it.standing for it in carried.findings.all()] == [it.standing for it in approved.findings.all()]
    assert "carried over, to compare with" in text_of(last_year.analyst.get(carried.get_absolute_url()))
    assert last_year.reviewer.get(carried.get_absolute_url()).status_code == 404


def test_a_copy_for_another_region_has_no_results(last_year):
    last_year.analyst.post(last_year.url("assessment-copy"), {"name": "Next"})
    assert not Assessment.objects.get(name="Next").runs.exists()


def test_a_carried_result_follows_its_target_and_a_removed_one_stays_behind(team):
    kept, removed = team.add_web(), team.add_web("Gulf")
    approve(team)
    removed.delete()
    copy = copy_of(team)
    assert [run.target for run in copy.runs.filter(method_key="foodweb")] == [str(copy.webs.get(name=kept.name).pk)]
    assert "no finding changed category" in reassessed(team, copy).headline
