"""Once its runs have ended, a reassessment compares them with the last, stores its summary and tells the members."""

import msgspec

from assessments.kit.analysis import Progress, Report, Table, no_progress
from assessments.kit.names import signed
from assessments.kit.reporting.bookmarks import Bookmarks, bookmarks_of
from assessments.kit.reporting.words import Edition
from assessments.kit.tabular.writing import Rows, Value
from assessments.models import Reassessment, Review, Run, Status
from assessments.models.content import Blob
from assessments.models.reassessments import file_makers
from assessments.reassessments import notifying, open_questions
from assessments.reassessments.summary import NOT_COMPARED, NOT_INCLUDED, Compared, findings_rows, summarise
from assessments.reassessments.whole_report import whole_report
from assessments.reports import editions, jobs
from assessments.results import covers
from assessments.results.baselines import last_reported
from assessments.results.profiles import telling_first
from assessments.runs.claims import Claim

SUMMARY, FINDINGS, DRAFT_PDF, APPROVED_PDF = "summary.json", "findings.json", "draft.pdf", "approved.pdf"
# Those of the approved PDF.
BOOKMARKS = "contents.json"


def results(reassessment: Reassessment) -> list[Run]:
    """Those of record."""
    return telling_first(reassessment.runs.succeeded().filter(exploratory=False).order_by("id"))


def options(reassessment: Reassessment) -> list[Run]:
    """The comparisons of its chosen options. They have chapters of their own, and count in no headline or ranking."""
    return list(reassessment.runs.succeeded().filter(exploratory=True).order_by("id"))


def chapters(reassessment: Reassessment) -> list[Run]:
    return results(reassessment) + options(reassessment)


def _compared(run: Run, reassessment: Reassessment) -> Compared:
    return Compared.of(run, last_reported(run, before=reassessment))


def perform(claim: Claim[Reassessment]) -> None:
    reassessment = claim.job
    claim.announce(0.1, "Comparing with the last reassessment")
    runs = results(reassessment)
    failed = list(reassessment.runs.exclude(status=Status.SUCCEEDED).order_by("id"))
    lost = [f"{run.title}: {run.message}" for run in failed if not run.exploratory]
    compared = [_compared(run, reassessment) for run in runs]
    left_out = [*reassessment.left_out, *lost]
    warnings = [each if each.startswith(NOT_COMPARED) else f"{NOT_INCLUDED} {each}" for each in left_out]
    warnings += [f"{NOT_COMPARED} {run.title}: {run.message}" for run in failed if run.exploratory]
    summary = summarise(reassessment.assessment, compared, warnings)
    files = {SUMMARY: msgspec.json.encode(summary), FINDINGS: msgspec.json.encode(findings_rows(compared))}
    last = reassessment.assessment.reassessments.succeeded().first()
    earlier = {file.name: file.blob for file in last.files.filter(name__in=files)} if last else {}
    blobs = {name: Blob.of(content, earlier.get(name)).keep() for name, content in files.items()}
    outline = summary.outline

    def store() -> None:
        for name, blob in blobs.items():
            reassessment.files.create(name=name, blob=blob)
        lines = [*outline.warnings, *outline.sections[0].paragraphs, *(f"{run.title}: {run.headline}" for run in runs)]
        notifying.tell(reassessment, outline.headline, "\n\n".join(lines))

    claim.finish(store, status=Status.SUCCEEDED, progress=1, headline=outline.headline)


def stored_summary(reassessment: Reassessment) -> Report:
    return msgspec.json.decode(reassessment.file(SUMMARY), type=Report)


def stored_findings(reassessment: Reassessment) -> Rows:
    return list(msgspec.json.decode(reassessment.file(FINDINGS), type=list[list[Value]]))


def stored_bookmarks(reassessment: Reassessment) -> Bookmarks:
    return msgspec.json.decode(reassessment.file(BOOKMARKS), type=Bookmarks)


def stored_pdf(reassessment: Reassessment) -> bytes:
    return stored_report(reassessment, "pdf")


def _report_name(reassessment: Reassessment, extension: str) -> str:
    is_final = reassessment.is_approved or reassessment.is_approved_elsewhere
    return f"approved.{extension}" if is_final else editions.DRAFTS[extension]


def needs_a_worker(reassessment: Reassessment, extension: str) -> bool:
    """Whether its report has yet to be made, and is too large for a page to wait for."""
    edition = editions.bring_up_to_date(reassessment)
    is_made = reassessment.files.filter(name=_report_name(reassessment, extension)).exists()
    return not is_made and jobs.is_large(chapters(reassessment), edition.words.omitted)


def stored_report(reassessment: Reassessment, extension: str, progress: Progress = no_progress) -> bytes:
    """It is made when it is first wanted, and is the same file for as long as its words are.

    The approved PDF is made only by approving.
    """
    name = _report_name(reassessment, extension)
    if name == APPROVED_PDF:
        return reassessment.file(name)
    edition = editions.bring_up_to_date(reassessment)
    files = reassessment.files.select_related("blob").filter(name=name)
    if found := files.first():
        return found.content
    is_draft = name in editions.DRAFTS.values()
    approval, left_open = ("", None) if is_draft else (reassessment.approval, open_questions.frozen(reassessment))
    content = made_report(reassessment, edition, extension, approval, left_open, progress)
    blob = Blob.of(content).keep()
    with reassessment.assessment.locked():
        if editions.stored(reassessment) != edition:
            return content  # the words changed meanwhile
        return (files.first() or reassessment.files.create(name=name, blob=blob)).content


def made_report(
    reassessment: Reassessment,
    edition: Edition,
    extension: str,
    approval: str = "",
    left_open: Table | None = None,
    progress: Progress = no_progress,
) -> bytes:
    """From what was frozen when the reassessment ended, so later edits of the data do not reach it."""
    summary, sign_off = stored_summary(reassessment), []
    if left_open and left_open.rows:
        summary = open_questions.with_questions(summary, left_open)
    submitted = reassessment.steps.filter(outcome=Review.SUBMITTED).last()
    if approval and submitted:
        sign_off.append(("Submitted by", f"{signed(submitted.name, submitted.account)}, {covers.day(submitted.at)}"))
    cover = covers.reassessment_cover(reassessment, approval)
    return whole_report(summary, cover, chapters(reassessment), edition, extension, sign_off, progress)


def _draft_pdf(reassessment: Reassessment) -> bytes:
    return made_report(reassessment, editions.bring_up_to_date(reassessment), "pdf")


def _bookmarks(reassessment: Reassessment) -> bytes:
    """Approving stores them, but an earlier release did not."""
    return msgspec.json.encode(bookmarks_of(reassessment.file(APPROVED_PDF)))


# Each PDF has a date of its own, so none can be shared, and most drafts are never opened.
file_makers[DRAFT_PDF] = _draft_pdf
file_makers[BOOKMARKS] = _bookmarks
