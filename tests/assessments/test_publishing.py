import io
import logging
import re
import zipfile

import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from assessments.models import Agency, Assessment, Notice, Publication, PublishingRule, ReportText
from tests.assessments.test_reassessments import LING_AT_RISK
from tests.support.pages import csv_rows, fields_of, pdf_text, submit, text_of, uploaded
from tests.support.panels import Asked
from tests.support.reports import pdf_pages


def url(name, reassessment, *more):
    return reverse(name, args=[reassessment.pk, *more])


def approve(team, reassessment):
    team.analyst.post(url("reassessment-submit", reassessment))
    team.reviewer.post(
        url("reassessment-approve", reassessment), fields_of(team.reviewer.get(reassessment.get_absolute_url()))
    )
    team.work()
    reassessment.refresh_from_db()
    assert reassessment.is_approved
    return reassessment


def publish(team, reassessment, **ticks):
    """The public address, if it now has one."""
    team.owner.post(url("publish", reassessment), {"has_read": "on"} | dict.fromkeys(ticks, "on"))
    publication = reassessment.publications.open().first()
    return publication.path if publication else None


def files_of(path):
    return [path, f"{path[:-1]}.pdf", f"{path[:-1]}.csv"]


def codes(team, path):
    return {team.stranger.get(each).status_code for each in files_of(path)}


@pytest.fixture
def approved(scored):
    return approve(scored, scored.reassess())


def test_a_stranger_reads_the_summary_the_table_and_the_approved_files(scored, approved):
    assert not Publication.objects.exists() and "Publish…" in text_of(scored.owner.get(approved.get_absolute_url()))
    assert (
        "Read both first" in text_of(scored.owner.post(url("publish", approved))) and not Publication.objects.exists()
    )
    path = publish(scored, approved)
    assert re.fullmatch(r"/public/[0-9a-f]{40}/", path) and publish(scored, approved) == path
    page, pdf, sheet = map(scored.stranger.get, files_of(path))
    assert approved.headline in text_of(page) and "Ling (Line)" in text_of(page)
    assert pdf.content == approved.file("approved.pdf")
    assert sheet.content == scored.viewer.get(url("reassessment-sheet", approved, "csv")).content
    rows = text_of(scored.stranger.get(path, {"q": "line", "only-category": "high"}, headers={"HX-Request": "true"}))
    wanted = [row["name"] for row in csv_rows(sheet.content) if row["category"] == "high"]
    assert re.findall(r"\w+ \(\w+\)", rows) == ["Skate (Line)"] and wanted == ["Skate (Trawl)", "Skate (Line)"]


def test_the_preview_is_what_a_visitor_gets_and_who_is_asking_changes_nothing(scored, approved):
    preview = url("publish-preview", approved)
    seen = [scored.owner.get(each).content for each in files_of(preview)]
    path = publish(scored, approved)
    public = [scored.stranger.get(each).content for each in files_of(path)]
    page = re.sub(r"<aside.*?</aside>", "", seen[0].decode()).replace(preview[:-1], path[:-1])
    assert [page.encode(), *seen[1:]] == public == [scored.owner.get(each).content for each in files_of(path)]


def test_the_address_leads_nowhere_else_and_is_kept_from_others(scored, approved, caplog):
    path = publish(scored, approved)
    page = scored.stranger.get(path, {"sort": "name"}).content.decode()
    links = re.findall(r'(?:href|src|action|hx-get)="([^"]*)"', page)
    assert {re.split(r"[/.]", link)[1] for link in links} == {"public", "static"}
    assert all(link.startswith(path[:-1]) for link in links if link.startswith("/public"))
    assert not re.search(r"reviewer|analyst|owner|@example", page)
    for response in map(scored.stranger.get, [*files_of(path), "/public/wrong/"]):
        assert (response["Referrer-Policy"], response["Cache-Control"]) == ("no-referrer", "private, no-store")
        assert "noindex" in response["X-Robots-Tag"] and not response.cookies
    assert scored.stranger.get(f"{path[:-1]}.xlsx").status_code == 404 and scored.stranger.post(path).status_code == 405
    logging.getLogger("django.request").error("Internal Server Error: %s", files_of(path)[1])
    assert "/public/[hidden].pdf" in caplog.text and path[8:-1] not in caplog.text


def test_only_owners_learn_the_address(scored, approved):
    token = publish(scored, approved)[8:-1]
    assert token in text_of(scored.owner.get(url("publish", approved)))
    assert "no-store" in scored.owner.get(url("publish", approved))["Cache-Control"]
    scored.make_staff()
    admin = reverse("admin:assessments_publication_change", args=[Publication.objects.get().pk])
    pages = [admin, approved.get_absolute_url(), *map(scored.url, ("assessment", "history", "reassessments")), "/"]
    assert [each for each in pages if token.encode() in scored.analyst.get(each).content] == []
    assert token.encode() not in scored.script("analyst").get(f"/api/v1/reassessments/{approved.pk}").content
    told = Notice.objects.filter(title__contains="owner published")
    assert told.count() == 3 and not any(token in each.title + each.body for each in told)

    bundle = scored.viewer.get(scored.url("bundle-export")).content
    with zipfile.ZipFile(io.BytesIO(bundle)) as archive:
        assert [name for name in archive.namelist() if token.encode() in archive.read(name)] == []
    scored.owner.post(reverse("bundle-import"), {"bundle": uploaded(bundle, "bundle.zip")})
    elsewhere = Assessment.objects.latest("id").reassessments.get()
    submit(scored.owner, scored.url("assessment-copy"), name="Copy")
    assert Assessment.objects.count() == 3 and Publication.objects.count() == 1
    assert publish(scored, elsewhere) is None
    assert "approved elsewhere" in text_of(scored.owner.get(url("publish", elsewhere)))


def test_it_says_that_a_newer_report_is_approved_and_no_more(scored, approved):
    path = publish(scored, approved)
    before = scored.stranger.get(path).content.decode()
    scored.import_files(LING_AT_RISK)
    later = scored.reassess()
    assert publish(scored, later) is None and scored.owner.get(url("publish-preview", later)).status_code == 302
    assert scored.stranger.get(path).content.decode() == before
    later_path = publish(scored, approve(scored, later))
    [added] = set(scored.stranger.get(path).content.decode().splitlines()) - set(before.splitlines())
    assert "A newer approved report exists" in added and not re.search(r"\d|href", added)
    assert "newer" not in text_of(scored.stranger.get(later_path))


def test_withdrawing_closes_it_even_in_an_archived_assessment(scored, approved):
    path = publish(scored, approved)
    scored.owner.post(scored.url("assessment-archive"))
    assert codes(scored, path) == {200}
    scored.owner.post(url("publish-withdraw", approved))
    assert codes(scored, path) == {404} and publish(scored, approved) is None
    assert scored.stranger.get(path).content == scored.stranger.get("/public/never/").content
    record = text_of(scored.viewer.get(approved.get_absolute_url()))
    assert re.search(r"Published by owner \d.*Withdrawn by owner \d", record)

    scored.owner.post(scored.url("assessment-archive"), {"undo": ""})
    second = publish(scored, approved)
    assert second != path and (codes(scored, path), codes(scored, second)) == ({404}, {200})
    scored.owner.post(url("publish-withdraw", approved))
    assert publish(scored, approved, at_last_address=True) == second and codes(scored, second) == {200}


def test_the_page_has_the_agency_and_the_words_as_they_were_approved(scored):
    Agency.objects.create(name="Shelf Council")
    text = ReportText.objects.create(assessment=scored.assessment, title="Skates", recommendations="Cut <b>effort</b>.")
    path = publish(scored, approve(scored, scored.reassess()))
    Agency.objects.update(name="Renamed")
    text.recommendations = "A later thought."
    text.save()
    page = text_of(scored.stranger.get(path))
    assert all(words in page for words in ("Shelf Council", "Skates", "Cut <b>effort</b>."))
    assert "Renamed" not in page and "A later thought" not in page


def test_an_administrator_forbids_it_and_allowing_reopens_nothing(scored, approved):
    path, rule = publish(scored, approved), reverse("publishing-rule")
    assert scored.owner.post(rule, {"publishing": "forbid"}).status_code == 403
    page = text_of(scored.outsider.get(reverse("agency")))
    assert "1 report is public" in page and "Shelf" not in page
    scored.outsider.post(rule, {"publishing": "forbid"})
    assert codes(scored, path) == {404} and publish(scored, approved) is None
    page = text_of(scored.owner.get(approved.get_absolute_url()))
    assert "Closed when outsider forbade publishing" in page and "Publish…" not in page

    # As if it were published in the very moment of forbidding.
    late = approved.publications.create(published_by=scored.users["owner"]).path
    assert codes(scored, late) == {404}
    scored.outsider.post(rule, {"publishing": "allow"})
    assert codes(scored, path) == codes(scored, late) == {404} and PublishingRule.objects.count() == 2
    assert codes(scored, publish(scored, approved)) == {200}


def test_the_owner_is_shown_what_the_pdf_says_of_people_and_must_agree(scored):
    from tests.riskscoring.test_experts import accept_all

    asked = Asked(scored)
    asked.everyone("Ling", "Areal overlap", 1, 2, 3)
    asked.do(close=1)
    accept_all(asked)
    reassessment = scored.reassess()
    question = {"part": "Maximum age", "text": "Is this from the secret survey?"}
    scored.reviewer.post(reverse("question-ask", args=[reassessment.runs.get().pk, 0]), question)
    approve(scored, reassessment)
    page = text_of(scored.owner.get(url("publish", reassessment)))
    assert all(
        each in page for each in (question["text"], "Approved by reviewer", "the section “Experts”", "3 experts")
    )
    assert "Questions still open at approval" in page, "the PDF's own headings"
    assert publish(scored, reassessment, with_questions=True) is None
    assert publish(scored, reassessment, with_personal=True) is None
    path = publish(scored, reassessment, with_questions=True, with_personal=True)
    assert "secret survey" in pdf_text(scored.stranger.get(files_of(path)[1]).content)
    assert not re.search("secret survey|xavi", text_of(scored.stranger.get(path)))


def test_typed_words_stay_words_and_an_example_says_so(team):
    hostile = "<script>alert(1)</script>"
    submit(team.owner, team.url("assessment-edit"), name=hostile, description=hostile, illustrative="on")
    team.import_files(f"stock,r,Schooling\n{hostile},1,3\n")
    path = publish(team, approve(team, team.reassess()))
    page = team.stranger.get(path, {"q": hostile, "sort": hostile, "page": hostile})
    assert b"<script>" not in page.content and "Illustrative data" in text_of(page) and hostile in text_of(page)
    assert "illustrative" in team.stranger.get(files_of(path)[2])["Content-Disposition"]


def test_the_administration_pages_answer_no_question_about_the_address(scored, approved):
    token = publish(scored, approved)[8:-1]
    scored.make_staff()
    listing = reverse("admin:assessments_publication_changelist")
    assert "1 publication" in text_of(scored.viewer.get(listing))
    assert scored.viewer.get(listing, {"token__startswith": token[0]}).status_code == 400


def test_the_page_gives_no_members_mail_address(scored):
    scored.add_web()
    User.objects.filter(username="analyst").update(username="a.moe@example.org")
    scored.analyst.post(scored.url("reassessment-start"))
    scored.analyst.post(reverse("run-cancel", args=[scored.assessment.runs.get(method_key="foodweb").pk]))
    scored.work()
    page = text_of(scored.stranger.get(publish(scored, approve(scored, scored.assessment.reassessments.get()))))
    assert "Cancelled by a.moe@…" in page and "example.org" not in page


def test_the_owners_page_reads_the_pdf_at_most_once(scored, approved, monkeypatch):
    def page():
        return text_of(scored.owner.get(url("publish", approved)))

    with monkeypatch.context() as patch:
        patch.delattr("pypdf.PdfReader")
        first = page()
    assert "Sign-off" in first and f"whole: {len(pdf_pages(approved.file('approved.pdf')))} pages" in first
    # As if an earlier release had approved it.
    approved.files.filter(name="contents.json").delete()
    assert page() == first
    monkeypatch.delattr("pypdf.PdfReader")
    assert page() == first


def test_the_history_and_the_api_tell_of_publishing(scored, approved):
    def is_published():
        return scored.script("viewer").get(f"/api/v1/reassessments/{approved.pk}").json()["published"]

    assert is_published() is False
    publish(scored, approved)
    assert is_published() is True
    scored.owner.post(url("publish-withdraw", approved))
    assert is_published() is False
    scored.import_files(LING_AT_RISK)
    publish(scored, approved)
    scored.outsider.post(reverse("publishing-rule"), {"publishing": "forbid"})
    told = [(each.title, each.author) for each in scored.viewer.get(scored.url("history")).context["page"]]
    name = f"reassessment {approved.pk}"
    assert told[:5] == [
        (f"Forbade publishing, which withdrew {name}", "outsider"),
        (f"Published {name}", "owner"),
        ("Imported scores.csv", "analyst"),
        (f"Withdrew {name} from the public", "owner"),
        (f"Published {name}", "owner"),
    ]
    assert f'href="{approved.get_absolute_url()}"'.encode() in scored.viewer.get(scored.url("history")).content
