"""A report under an agency's own name, from its words to its approval."""

import io
import re

import pytest
from django.contrib.auth.models import User
from django.urls import reverse
from msgspec.json import encode
from msgspec.structs import replace
from PIL import Image
from pypdf import PdfReader

from assessments.home.copying import start_from
from assessments.kit.references import Reference
from assessments.kit.reporting.subject_pages import backdrop_of
from assessments.kit.reporting.whole import CARRIED_OVER
from assessments.models import Agency, Reassessment, ReportJob, ReportText
from assessments.models.content import Blob
from assessments.reassessments import concluding
from assessments.reports import editions
from riskscoring.evidence import cite
from riskscoring.models import Panel, Score
from tests.assessments.test_bundle_record import approve, copy_of
from tests.assessments.test_documents import MARKUP
from tests.assessments.test_questions import ask
from tests.assessments.test_reassessments import LING_AT_RISK, review_of, url
from tests.riskscoring.test_experts import accept_all
from tests.support.lost_workers import lose_the_worker
from tests.support.needs import reference
from tests.support.pages import csv_rows, fields_of, pdf_text, submit, text_of, uploaded
from tests.support.panels import Asked
from tests.support.reports import is_archival, pdf_pages, picture, word_file, word_parts, word_tables, word_text
from tests.support.team import SCORES

EVERY_APPENDIX = ["all species", "scores due for review", "further results", "page for each"]


def form_of(team):
    page = team.analyst.get(team.url("report-text"))
    ticked = {name: page.context["form"][name].value() for name in ("chapters", "appendices")}
    return fields_of(page) | ticked


def write(team, **changes):
    response = team.analyst.post(team.url("report-text"), form_of(team) | changes)
    assert response.status_code == 302, text_of(response)


def pdf_of(team, reassessment):
    return team.viewer.get(url("pdf", reassessment)).content


def word_of(team, reassessment):
    return team.viewer.get(url("docx", reassessment)).content


@pytest.fixture
def all_large(monkeypatch):
    monkeypatch.setenv("ECOTRIAGE_MAX_REPORT_ROWS_AT_ONCE", "0")
    monkeypatch.setenv("ECOTRIAGE_REPORT_WAIT_SECONDS", "0")


def test_the_agencys_look_reaches_every_report_but_never_an_approved_one(scored):
    approved = approve(scored, scored.reassess())
    before, draft = pdf_of(scored, approved), scored.reassess()
    assert "Sea Agency" not in pdf_text(pdf_of(scored, draft))
    refused = submit(scored.outsider, "/agency/", name="Sea Agency", new_logo=uploaded("<svg/>", "logo.png"))
    assert "Save an SVG" in text_of(refused) and fields_of(refused)["name"] == "Sea Agency"
    assert "hexadecimal" in text_of(submit(scored.outsider, "/agency/", colour='#fff"/>'))
    logo = uploaded(picture("JPEG"), "logo.jpg")
    assert submit(scored.outsider, "/agency/", name="Sea Agency", new_logo=logo, colour="#FFEEAA", paper="letter").url
    submit(scored.outsider, "/agency/", name="Sea Agency of the North")
    assert bytes(Agency.here().logo).startswith(b"\x89PNG") and Agency.here().colour == "#ffeeaa"

    for name, about in (("reassessment", draft), ("run", draft.runs.get()), ("assessment", scored.assessment)):
        pdf, word = (scored.viewer.get(reverse(f"{name}-{end}", args=[about.pk])).content for end in ("pdf", "docx"))
        assert "Sea Agency of the North" in pdf_pages(pdf)[0] and is_archival(pdf)
        assert bytes(Agency.here().logo) in word_parts(word).values()
    assert pdf_of(scored, approved) == before and "Sea Agency" not in word_text(word_of(scored, approved))
    submit(scored.outsider, "/agency/", remove_logo="on")
    assert not Agency.here().logo


def test_words_are_frozen_at_submission_and_mended_after_a_return_without_running(scored):
    reassessment = scored.reassess()
    assert "Close it" not in pdf_text(pdf_of(scored, reassessment))
    write(scored, title="Skates", number="R-7", authors="Moe, A.\r\nLie, B.", recommendations="1. Close it **now**")
    cover, summary, *_ = pdf_pages(pdf_of(scored, reassessment))
    assert "Skates Moe, A. Lie, B. R-7" in cover and "Recommendations 1. Close it now" in summary
    scored.analyst.post(url("submit", reassessment))
    submitted, opened = pdf_of(scored, reassessment), fields_of(scored.reviewer.get(reassessment.get_absolute_url()))

    write(scored, recommendations="Leave it open")
    page = text_of(scored.reviewer.get(reassessment.get_absolute_url()))
    assert pdf_of(scored, reassessment) == submitted and "Close it" in page and "Leave it" not in page
    assert "Close it now" in word_text(word_of(scored, reassessment))
    scored.owner.post(url("return", reassessment), {"comment": "Too harsh."})
    assert "Leave it open" in word_text(word_of(scored, reassessment))
    scored.analyst.post(url("submit", reassessment))
    assert "submitted again after you opened" in text_of(scored.reviewer.post(url("approve", reassessment), opened))
    assert "own words : the recommendations." in text_of(scored.reviewer.get(reassessment.get_absolute_url()))

    write(scored, recommendations="Slipped in")
    scored.reviewer.post(url("approve", reassessment))
    for text in (pdf_text(pdf_of(scored, reassessment)), word_text(word_of(scored, reassessment))):
        assert "Leave it open" in text and "Slipped in" not in text and "Close it" not in text and "Draft" not in text
        assert "Submitted by analyst" in text and re.search(r"Moe, A\.; Lie, B\. \(\d{4}\)\. Skates\.", text)
    assert "The PDF is the approved copy." in text and scored.assessment.runs.count() == 1


def test_words_carry_over_marked_until_each_is_reread(scored):
    write(scored, number="R-7", purpose="To rank.", discussion="Ling is safe.")
    first = scored.reassess()
    assert editions.of(first).words.unread == ()
    scored.import_files(LING_AT_RISK)
    second = scored.reassess()
    assert "not yet reread: the number, purpose and discussion" in text_of(scored.viewer.get(second.get_absolute_url()))
    write(scored, title="Only the title")
    assert pdf_text(pdf_of(scored, second)).count(CARRIED_OVER) == 2
    write(scored, reread_purpose="on", number="R-8")
    assert editions.of(second).words.unread == ("discussion",)
    assert CARRIED_OVER not in pdf_text(pdf_of(scored, approve(scored, second)))
    copy = start_from(scored.assessment, scored.users["owner"], name="Next")
    assert editions.today(copy, None).words.unread == ("number", "purpose", "discussion")


def test_words_cite_sources_and_follow_them(scored):
    source = scored.assessment.sources.create(name="Moe 2004", authors="Moe, A.", year="2004", title="Do skates age?")
    kept = scored.assessment.sources.create(name="Moe 2005", title="They do")
    refused = scored.analyst.post(scored.url("report-text"), form_of(scored) | {"scope": "Old [@Mo 2004]."})
    assert "Did you mean “Moe 2004”?" in text_of(refused) and fields_of(refused)["scope"] == "Old [@Mo 2004]."
    write(scored, scope="Old [@moe 2004, p. 12].")
    reassessment = scored.reassess()
    text = pdf_text(pdf_of(scored, reassessment))
    assert "Old (moe 2004, p. 12)." in text and "Moe, A. (2004). Do skates age?" in text and "They do" not in text

    assert "has 1 citation" in text_of(scored.analyst.post(scored.url("source-remove", source.pk), follow=True))
    submit(scored.analyst, source.get_absolute_url(), name="Moe 2004a")
    assert ReportText.objects.get().scope == "Old [@Moe 2004a, p. 12]."
    scored.analyst.post(scored.url("source-merge", source.pk), {"into": kept.name})
    assert ReportText.objects.get().scope == "Old [@Moe 2005, p. 12]."
    ReportText.objects.update(scope="[@Gone 1999]")
    assert "cites Gone 1999, which the sources lack" in text_of(scored.analyst.post(url("submit", reassessment)))


def test_the_preview_shows_the_subset_and_keeps_the_rest_as_text(scored):
    def preview(text):
        return scored.analyst.post(scored.url("report-preview") + "?of=scope", {"scope": text})

    html = preview(f"*Raja*\n\n2. {MARKUP}").content.decode()
    assert set(re.findall(r"<(\w+)", html)) == {"p", "em", "ol", "li"} and '<ol start="2">' in html
    assert MARKUP in text_of(preview(MARKUP)) and "at most 3 deep" in text_of(preview("- " * 500 + "x"))
    assert "Shorten this" in text_of(preview("x" * 20_001))


def test_two_writers_lose_nothing_and_history_restores(scored):
    write(scored, purpose="First")
    stale = form_of(scored)
    write(scored, purpose="Second")
    page = scored.owner.post(scored.url("report-text"), stale | {"purpose": "Mine"})
    assert "Saved now: Second." in text_of(page) and fields_of(page)["purpose"] == "Mine"
    history = scored.analyst.get(scored.url("history"))
    assert "Second" in text_of(history) and "read at" not in text_of(history).lower()
    scored.analyst.post(scored.url("history-restore", "assessments.reporttext", ReportText.history.first().pk))
    assert ReportText.objects.get().purpose == "First"


def test_no_empty_paragraph_can_make_a_blank_page_before_an_appendix(scored):
    xml = word_parts(word_of(scored, scored.reassess()))["word/document.xml"].decode()
    before = re.findall(r"(.{80})<w:p><w:pPr><w:pStyle [^>]*><w:pageBreakBefore/>", xml)
    assert any(each.endswith("</w:tbl>") for each in before) and not any("AfterTable" in each for each in before)


def test_only_ticked_chapters_are_printed(scored):
    scored.add_web()
    reassessment = scored.reassess()
    usual = word_text(word_of(scored, reassessment))
    write(scored, purpose="To rank.", chapters=["chapter on Bay"], appendices=["further results"])
    chosen = word_text(word_of(scored, reassessment))
    for words in ("What to measure next", "Methods and their limits", "Scores due for review"):
        assert words in usual and words not in chosen
    assert "Scoring key" in chosen and "Scoring key" not in usual and "To rank." not in chosen
    assert "Food-web sensitivity: Bay" in chosen and "2 of 4 stocks are high risk" in chosen


def test_a_bundle_carries_the_words_and_those_that_were_approved(scored):
    Agency.objects.create(name="Sea Agency", logo=picture())
    write(scored, discussion="As approved.")
    approved = approve(scored, scored.reassess())
    write(scored, discussion="For next year.")
    Agency.objects.all().delete()
    copy = copy_of(scored)
    text = word_text(scored.outsider.get(url("docx", copy.reassessments.get())).content)
    assert "As approved." in text and "Sea Agency" in text and "Approved elsewhere" in text
    assert copy.report_text.discussion == "For next year."
    assert concluding.stored_pdf(copy.reassessments.get()) == concluding.stored_pdf(approved)


def test_a_stocks_page_has_its_evidence_and_nothing_that_is_only_for_members(scored):
    asked = Asked(scored)
    asked.answer("xavi", "Ling", "Maximum age", 1, "OWN REASON")
    asked.answer("yuki", "Ling", "Maximum age", 3)
    asked.do(close=1)
    accept_all(asked)
    Panel.objects.update(named=True)
    scores = Score.objects.filter(stock__name="Herring", attribute__name="Schooling")
    scores.update(note="Ask a.moe@example.org, who knows")
    cite(scored.assessment, Reference(name="Moe 2004", title="On cod"), scores.values_list("stock", "attribute"), "4")
    User.objects.filter(username="reviewer").update(username="chief@example.org")
    write(scored, appendices=EVERY_APPENDIX, scope="Write to science@example.org.")
    approved = approve(scored, scored.reassess())
    assert "xavi: 1" in pdf_text(scored.viewer.get(reverse("run-pdf", args=[approved.runs.get().pk])).content)
    for text in (pdf_text(pdf_of(scored, approved)), word_text(word_of(scored, approved))):
        assert "Schooling. Ask a.moe@…, who knows (Moe 2004, p. 4)" in text and "Moe 2004: On cod." in text
        assert "Where the experts differed" in text and "OWN REASON" not in text and "xavi:" not in text
        assert re.findall(r"\S+@example.org", text) == ["science@example.org"]


def test_advice_to_the_analyst_stays_in_the_runs_own_report(scored):
    reassessment = scored.reassess()
    run, whole = reassessment.runs.get(), word_text(word_of(scored, reassessment))
    own = word_text(scored.viewer.get(reverse("run-docx", args=[run.pk])).content)
    assert [(each in own, each in whole) for each in run.analysis.report_parts.for_the_analyst] == [(True, False)] * 2
    assert "Vp is coarse" in whole and "taken to be one population" in whole


@pytest.mark.parametrize("scored_row", ["", "Cod,1,3\n"])
def test_a_stock_with_no_category_still_has_its_page(team, scored_row):
    team.import_files(f"stock,r,Schooling\n{scored_row}Cusk,1,\nLing,,2\n")
    write(team, appendices=["page for each"])
    reassessment = team.reassess()
    pdf = pdf_of(team, reassessment)
    assert "Cusk No category" in pdf_text(pdf) and "Cusk No category" in word_text(word_of(team, reassessment))
    assert ("1 of 1 stock is high risk, with Vp from" in pdf_pages(pdf)[1]) == bool(scored_row) and is_archival(pdf)


def test_each_stock_is_ringed_on_its_own_dot(scored):
    run = scored.run()
    subjects = run.analysis.report_parts(run.inputs(), run.result()).subject_pages(10)
    plot = Image.open(io.BytesIO(backdrop_of(subjects.plot)))
    assert len(subjects.pages) == 4
    for page in subjects.pages:
        red, green, blue = plot.getpixel((round(page.place[0] * plot.width), round(page.place[1] * plot.height)))
        seen = "low" if blue > red + 30 else "medium" if green > blue + 50 else "high" if red > green + 50 else "none"
        assert seen == page.level, page.name
    few = run.analysis.report_parts(run.inputs(), run.result()).subject_pages(1)
    assert [dict(page.facts)["Rank"] for page in few.pages] == ["1 of 4"] and "the 1 most" in few.introduction[0]


def test_noaas_figures_are_the_same_in_page_pdf_word_and_csv(team):
    team.import_files(reference("psa/noaa_productivity.csv"), reference("psa/noaa_susceptibility.csv"))
    reassessment = team.reassess()
    write(team, appendices=["page for each"])
    run = reassessment.runs.get()
    assert [team.viewer.get(url(end, reassessment)).status_code for end in ("pdf", "docx")] == [302, 302]
    team.work()
    pdf, word = pdf_of(team, reassessment), word_of(team, reassessment)
    reader = PdfReader(io.BytesIO(pdf))
    appendix = len(reader.pages) - 168  # which opens with a page of its own, and is followed by the runs' identity
    pages = [" ".join(page.extract_text().split()) for page in reader.pages[: appendix + 1]]
    assert 14 <= appendix <= 23 and pages[-1].startswith("Appendix A. A page per stock") and is_archival(pdf)
    on_page = []
    for number in range(1, 5):
        view = team.viewer.get(reverse("run-table", args=[run.pk, "results"]), {"page": number}).context["view"]
        on_page += [sorted(cell.text for cell in row) for row in view.rows()]
    tables = word_tables(word)
    [(headings, *in_word)] = [table for table in tables if len(table) == 167]
    assert [sorted(row) for row in in_word] == on_page
    in_pdf = "".join(pages).replace(" ", "")
    assert [row for row in in_word if "".join(row).replace(" ", "") not in in_pdf] == []

    def by_name(rows, fishery, stock):
        return sorted(rows, key=lambda row: (row[fishery].casefold(), row[stock].casefold()))

    stored = by_name(csv_rows(team.viewer.get(reverse("run-sheet", args=[run.pk, "csv"])).content), "fishery", "stock")
    printed = by_name([dict(zip(headings, row, strict=True)) for row in in_word], "Fishery", "Stock")
    own_facts = [
        {row[0]: row[1] for row in table} for table in tables if table[0][0] in ("High risk", "Medium risk", "Low risk")
    ]
    for at, (exact, row, facts) in enumerate(zip(stored, printed, own_facts, strict=True)):
        assert (exact["stock"], exact["rpsa_category"]) == (row["Stock"], row["rPSA"].lower())
        for heading, half_a_step in (("Productivity", 0.005), ("Susceptibility", 0.005), ("Vp", 0.0005)):
            number = 1 if row[heading] == "> 0.999" else float(row[heading])
            assert number == pytest.approx(float(exact[heading.lower()]), abs=half_a_step + 1e-9)
            assert facts[heading] == row[heading]
        if at % 15 == 0:
            own_page = " ".join(reader.pages[appendix + 1 + at].extract_text().split())
            assert "{Stock} {rPSA} risk".format_map(row) in own_page
            assert "Vp {Vp} Rank {Rank} of 166 Productivity {Productivity}".format_map(row) in own_page
    high = sum(row["rpsa_category"] == "high" for row in stored)
    assert f"{high} high-risk stocks" in pages[1] and [f"{high} high-risk stocks"] in [it[0][:1] for it in tables]


def test_a_large_report_is_made_by_a_worker_for_pages_and_scripts(scored, all_large):
    reassessment = scored.reassess()
    for name, about in (
        ("reassessment", reassessment),
        ("run", reassessment.runs.get()),
        ("assessment", scored.assessment),
    ):
        address = reverse(f"{name}-docx", args=[about.pk])
        waiting = scored.viewer.get(address).url
        assert scored.analyst.get(address).url == waiting and "on its way" in text_of(scored.viewer.get(waiting))
        assert scored.analyst.post(waiting).status_code == 403
        scored.work()
        file = scored.viewer.get(f"{waiting}file/", follow=True)
        assert "2 of 4 stocks" in word_text(file.content) and "draft.docx" in file["Content-Disposition"]
    script = scored.script("viewer")
    for path in (f"runs/{reassessment.runs.get().pk}", f"reassessments/{reassessment.pk}"):
        early = script.get(f"/api/v1/{path}/report.pdf")
        assert (early.status_code, early["Retry-After"]) == (503, "5")
        scored.work()
        assert "2 of 4 stocks" in pdf_text(script.get(f"/api/v1/{path}/report.pdf").content)
        assert "2 of 4 stocks" in word_text(script.get(f"/api/v1/{path}/report.docx").content)
    assert ReportJob.objects.count() == 5


def test_a_script_hears_that_its_report_failed(scored, all_large, monkeypatch):
    address, script = f"/api/v1/runs/{scored.run().pk}/report.pdf", scored.script("viewer")
    monkeypatch.setattr("assessments.results.downloads.written", lambda *_: 1 / 0)
    script.get(address)
    scored.work()
    assert script.get(address).status_code == 422 and "ZeroDivisionError" in script.get(address).json()["detail"]


@pytest.mark.parametrize("meanwhile", ["nothing", "question", "return", "resubmission", "role"])
def test_a_large_approval_waits_for_its_pdf_and_stands_only_if_nothing_changed(scored, all_large, meanwhile):
    reassessment = scored.reassess()
    scored.analyst.post(url("submit", reassessment))
    waiting = scored.reviewer.post(url("approve", reassessment), {"comment": "Sound."}).url
    assert review_of(reassessment) == "submitted" and not reassessment.files.filter(name__endswith=".pdf").exists()
    assert "has just approved it" in text_of(scored.owner.post(url("approve", reassessment)))
    if meanwhile == "question":
        ask(scored, reassessment)
    if meanwhile in ("return", "resubmission"):
        scored.owner.post(url("return", reassessment), {"comment": "No."})
    if meanwhile == "resubmission":
        scored.analyst.post(url("submit", reassessment))
    if meanwhile == "role":
        scored.assessment.memberships.filter(role="reviewer").update(role="viewer")
    scored.work()
    page = text_of(scored.reviewer.get(waiting, follow=True))
    if meanwhile == "nothing":
        assert "Approved by reviewer" in page and "Sound." in page
        assert "Approved. Reviewed by reviewer" in pdf_text(pdf_of(scored, Reassessment.objects.get()))
    else:
        assert "approval was not recorded" in page and "Sound." in page and review_of(reassessment) != "approved"
        assert not reassessment.files.filter(name="approved.pdf").exists()


@pytest.mark.parametrize("ending", ["killed", "given up on"])
def test_a_large_report_and_its_approval_outlast_a_lost_worker(scored, all_large, ending):
    reassessment = scored.reassess()
    scored.analyst.post(url("submit", reassessment))
    scored.reviewer.post(url("approve", reassessment))
    for job in ReportJob.objects.all():
        lose_the_worker(job, ending)
    assert review_of(reassessment) == "submitted" and not reassessment.files.filter(name="approved.pdf").exists()
    scored.work()
    assert list(ReportJob.objects.values_list("status", "attempt")) == [("succeeded", 2)] * 2
    assert [step.outcome for step in reassessment.steps.all()] == ["submitted", "approved"]
    assert pdf_of(scored, reassessment).startswith(b"%PDF")


@pytest.mark.parametrize("analysis", ["psa", "web"])
def test_the_managers_chart_is_printed_once(team, analysis):
    if analysis == "psa":
        team.import_files(SCORES)
    else:
        team.add_web()
    word = word_of(team, team.reassess())
    titles = [each.text for each in word_file(word).paragraphs]
    first, *others = [title.partition(". ")[2] for title in titles if re.match(r"Figure \d+\. ", title)]
    assert first not in others and not any("the most high-risk stocks" in title for title in others)
    assert "See Figure 1, in the summary." in word_text(word)


def test_an_earlier_methods_result_is_not_called_firm(scored):
    reassessment = scored.reassess()
    run = reassessment.runs.get()
    # The first release stored no close calls.
    run.parts.filter(key="result").update(blob=Blob.of(encode(replace(run.result(), close_calls=[]))).keep())
    reassessment.runs.update(versions=run.versions | {"method": "1"})
    text = word_text(word_of(scored, reassessment))
    assert "safer, 0 stocks would leave high risk" not in text and "How sure we are" in text
