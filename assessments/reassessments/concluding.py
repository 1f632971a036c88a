"""Once its runs have ended, a reassessment compares them with the last, stores its summary and tells the members."""

import msgspec

from assessments.kit.analysis import Report
from assessments.kit.tabular.writing import Rows, Value
from assessments.models import Reassessment, Run, Status
from assessments.models.content import Blob
from assessments.models.reassessments import file_makers
from assessments.reassessments import notifying
from assessments.reassessments.summary import NOT_COMPARED, NOT_INCLUDED, Compared, findings_rows, summarise, whole_pdf
from assessments.results import covers
from assessments.results.comparing import moves
from assessments.runs.claims import Claim

SUMMARY, FINDINGS, DRAFT_PDF, APPROVED_PDF = "summary.json", "findings.json", "draft.pdf", "approved.pdf"
# Those that were open when it was approved, if any were.
QUESTIONS = "questions.json"


def results(reassessment: Reassessment) -> list[Run]:
    """Those of record."""
    return list(reassessment.runs.succeeded().filter(exploratory=False).order_by("id"))


def options(reassessment: Reassessment) -> list[Run]:
    """The comparisons of its chosen options. They have chapters of their own, and count in no headline or ranking."""
    return list(reassessment.runs.succeeded().filter(exploratory=True).order_by("id"))


def chapters(reassessment: Reassessment) -> list[Run]:
    return results(reassessment) + options(reassessment)


def _compared(run: Run, reassessment: Reassessment) -> Compared:
    previous = run.last_reassessed(before=reassessment)
    if previous is None or previous == run:
        return Compared(run, previous, [])
    return Compared(run, previous, moves(previous, run))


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
    blobs = {name: Blob.of(content).keep() for name, content in files.items()}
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


def stored_pdf(reassessment: Reassessment) -> bytes:
    is_final = reassessment.is_approved or reassessment.is_approved_elsewhere
    return reassessment.file(APPROVED_PDF if is_final else DRAFT_PDF)


def _draft_pdf(reassessment: Reassessment) -> bytes:
    """From what was frozen when the reassessment ended, so later edits do not reach it."""
    return whole_pdf(stored_summary(reassessment), covers.reassessment_cover(reassessment), chapters(reassessment))


# Each PDF has a date of its own, so none can be shared, and most drafts are never opened.
file_makers[DRAFT_PDF] = _draft_pdf
