import io
from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied
from django.db.models import ProtectedError
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from assessments.kit.problems import InputError
from assessments.models import Assessment, Notice, Reassessment, Run
from assessments.reassessments import notifying
from riskscoring.analysis import PSA
from riskscoring.models import Score
from tests.support.pages import csv_rows, pdf_text, text_of

LING_AT_RISK = "fishery,stock,Maximum age,Fecundity,Areal overlap\nLine,Ling,1,1,3\n"


def url(name, reassessment, *more):
    return reverse(f"reassessment-{name}", args=[reassessment.pk, *more])


def review_of(reassessment):
    return Reassessment.objects.get(pk=reassessment.pk).review


def test_it_runs_everything_compares_stores_and_tells(scored):
    scored.add_web()
    first = scored.reassess()
    assert sorted(first.runs.values_list("method_key", flat=True)) == ["foodweb", "psa"]
    scored.import_files(LING_AT_RISK)
    scored.run()  # a run in between is not what it compares with
    second = scored.reassess()

    assert "1 finding changed category since" in second.headline
    assert "Ling (Line), from medium to high" in text_of(scored.viewer.get(second.get_absolute_url()))
    rows = {row["name"]: row for row in csv_rows(scored.viewer.get(url("sheet", second, "csv")).content)}
    assert (rows["Ling (Line)"]["previous_category"], rows["Ling (Line)"]["category"]) == ("medium", "high")

    report = scored.viewer.get(url("pdf", second)).content
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(report)).pages]
    assert "from medium to high" in pages[1] and "Species to look at first" in pages[3] and "What changed" in pages[3]
    assert all("Draft" in page for page in pages) and "no installed font" not in pages[0]
    Score.objects.update(score=2)
    assert scored.viewer.get(url("pdf", second)).content == report

    assert second.headline in text_of(scored.reviewer.get("/"))
    assert second.headline not in text_of(scored.viewer.get("/")), "the viewer has opened it"
    notifying.send_mail()
    notifying.send_mail()
    told = [each for each in mail.outbox if "from medium to high" in each.body]
    assert sorted(each.to[0].partition("@")[0] for each in told) == ["analyst", "owner", "reviewer", "viewer"]
    assert second.get_absolute_url() in told[0].body


def test_an_analysis_that_fails_or_cannot_start_is_named_and_the_rest_go_on(scored, monkeypatch):
    scored.add_web()
    scored.add_web("Sound")
    monkeypatch.setattr(PSA, "compute", lambda *_: 1 / 0)
    monkeypatch.setattr("foodwebs.analysis.comparison.COMPARISON.check", Mock(side_effect=InputError("Too few voles.")))
    report = pdf_text(scored.viewer.get(url("pdf", scored.reassess())).content)
    assert "Not included. Productivity-susceptibility analysis: The work stopped" in report
    assert "Not included. Food webs side by side: Too few voles." in report and "species in Sound" in report


def test_pressing_twice_makes_one_and_cancelling_stops_its_runs(scored):
    assert len({scored.analyst.post(scored.url("reassessment-start")).url for _ in range(2)}) == 1
    assert "Running now Reassessment" in text_of(scored.viewer.get("/"))
    scored.analyst.post(url("cancel", Reassessment.objects.get()))
    scored.work()
    assert Reassessment.objects.get().status == Run.objects.get().status == "cancelled"


def test_with_no_data_it_says_so(team):
    assert "nothing to reassess yet" in text_of(team.analyst.post(team.url("reassessment-start"), follow=True))
    assert "no results to report" in text_of(team.analyst.get(team.url("assessment-pdf"), follow=True))


def test_the_report_on_demand_says_what_is_stale_or_missing(scored):
    scored.run()
    scored.add_web()
    scored.import_files(LING_AT_RISK)
    report = pdf_text(scored.viewer.get(scored.url("assessment-pdf")).content)
    assert "Bay has not been run" in report and "Out of date" in report and "Draft" in report


def test_scores_fall_due_for_review_until_confirmed(scored):
    long_ago = timezone.now() - timedelta(days=400)
    Score.objects.update(changed_at=long_ago)
    scored.assessment.stocks.update(reviewed_at=long_ago)
    assert "23 scores had not been reviewed for 12 months" in text_of(
        scored.viewer.get(scored.reassess().get_absolute_url())
    )
    scored.import_files(LING_AT_RISK)
    scored.reviewer.post(scored.url("psa:stock-confirm", scored.assessment.stocks.get(name="Herring").pk))
    page = text_of(scored.viewer.get(scored.url("unreviewed")))
    assert "17 scores due" in page and "Herring" not in page
    Assessment.objects.update(review_months=24)
    assert "3 scores due" in text_of(scored.viewer.get(scored.url("unreviewed")))


def test_review_from_submission_to_approval(scored):
    reassessment = scored.reassess()
    assert "not awaiting review" in text_of(scored.reviewer.post(url("approve", reassessment)))
    scored.owner.post(url("submit", reassessment))
    assert scored.owner.post(url("approve", reassessment)).status_code == 403
    assert "Awaiting your review" in text_of(scored.reviewer.get("/"))
    assert "Awaiting your review" not in text_of(scored.owner.get("/"))

    assert "Say what needs changing" in text_of(scored.reviewer.post(url("return", reassessment)))
    scored.reviewer.post(url("return", reassessment), {"comment": "Check <the> ling."})
    assert "Check <the> ling." in text_of(scored.analyst.get(reassessment.get_absolute_url()))
    assert review_of(reassessment) == "returned"

    scored.analyst.post(url("submit", reassessment))
    scored.reviewer.post(url("approve", reassessment))
    for address in (url("pdf", reassessment), reverse("run-pdf", args=[reassessment.runs.get().pk])):
        response = scored.viewer.get(address)
        assert "Approved. Reviewed by reviewer" in pdf_text(response.content)
        assert "Draft" not in pdf_text(response.content) and "draft" not in response["Content-Disposition"]


def test_an_approved_reassessment_cannot_be_changed_or_deleted(scored):
    reassessment = scored.reassess()
    scored.analyst.post(url("submit", reassessment))
    scored.reviewer.post(url("approve", reassessment))
    scored.make_staff()
    for step in ("submit", "return", "cancel"):
        scored.owner.post(url(step, reassessment), {"comment": "Again"})
    for page in ("change", "delete"):
        address = reverse(f"admin:assessments_reassessment_{page}", args=[reassessment.pk])
        assert scored.owner.post(address, {"review": "draft", "post": "yes"}).status_code == 403
    assert Reassessment.objects.update(headline="Other") == 0
    with pytest.raises(PermissionDenied):
        reassessment.delete()
    with pytest.raises(ProtectedError):
        scored.assessment.delete()
    assert review_of(reassessment) == "approved" and reassessment.steps.count() == 2


def test_mail_waits_for_a_server_that_is_down_and_names_stay_out_of_its_headers(scored, monkeypatch):
    Assessment.objects.update(name="Shelf\r\nBcc: spy@example.org")
    scored.reassess()
    with monkeypatch.context() as patch:
        patch.setattr(mail, "send_mail", Mock(side_effect=ConnectionRefusedError))
        notifying.send_mail()
    notifying.send_mail()
    assert len(mail.outbox) == 3
    Notice.objects.exclude(mail_at=None).update(mail_at=timezone.now())
    notifying.send_mail()
    assert len({each.to[0] for each in mail.outbox}) == len(mail.outbox) == 4
    assert all(each.message()["Bcc"] is None and len(each.recipients()) == 1 for each in mail.outbox)


def test_asking_again_after_an_edit_reassesses_the_edited_data(scored):
    scored.analyst.post(scored.url("reassessment-start"))
    scored.import_files(LING_AT_RISK)
    assert scored.reassess().runs.get().findings.get(name="Ling (Line)").category == "high"


@pytest.mark.parametrize(("returned", "said"), [(True, "from medium to high"), (False, "Ling (Line) changed category")])
def test_a_change_that_no_approved_report_has_shown_is_reported_again(scored, returned, said):
    first = scored.reassess()
    scored.analyst.post(url("submit", first))
    scored.reviewer.post(url("approve", first))
    scored.import_files(LING_AT_RISK)
    second = scored.reassess()
    if returned:
        scored.analyst.post(url("submit", second))
        scored.reviewer.post(url("return", second), {"comment": "Check the ling."})
    assert said in text_of(scored.viewer.get(scored.reassess().get_absolute_url()))


def test_the_managers_page_stays_one_page_with_the_longest_names_and_description(team):
    Assessment.objects.update(name="W" * 200, description="A long account of the region. " * 66)
    for score in (1, 3):
        rows = "".join(f"{'Fishery ' * 24},{n} {'long name ' * 19},{score},{4 - score}\n" for n in range(12))
        team.import_files(f"fishery,stock,r,Schooling\n{rows}")
        reassessment = team.reassess()
    pages = PdfReader(io.BytesIO(team.viewer.get(url("pdf", reassessment)).content)).pages
    cover, summary, contents = (page.extract_text() for page in pages[:3])
    assert "A long account" in cover and "Draft" in cover and "no installed font" not in cover
    assert summary.startswith("Summary") and "How sure we are" in summary and contents.startswith("Contents")
