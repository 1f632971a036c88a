"""Once its runs have ended, a reassessment compares them with the last, stores its reports and tells the members."""

import msgspec

from assessments.kit.analysis import Report
from assessments.kit.tabular.writing import Rows, Value
from assessments.models import Reassessment, Run, Status
from assessments.reassessments import notifying
from assessments.reassessments.summary import Compared, findings_rows, summarise, whole_pdf
from assessments.results import covers
from assessments.runs.claims import Claim

SUMMARY, FINDINGS, DRAFT_PDF, APPROVED_PDF = "summary.json", "findings.json", "draft.pdf", "approved.pdf"


def results(reassessment: Reassessment) -> list[Run]:
    return list(reassessment.runs.succeeded().order_by("id"))


def perform(claim: Claim[Reassessment]) -> None:
    reassessment = claim.job
    claim.announce(0.1, "Comparing with the last reassessment")
    runs = results(reassessment)
    lost = [f"{run.title}: {run.message}" for run in reassessment.runs.exclude(status=Status.SUCCEEDED).order_by("id")]
    compared = [Compared.with_last_reassessment(run) for run in runs]
    warnings = [f"Not included. {each}" for each in (*reassessment.left_out, *lost)]
    summary = summarise(reassessment.assessment, compared, warnings)
    claim.announce(0.4, "Writing the report")
    files = {
        SUMMARY: msgspec.json.encode(summary),
        FINDINGS: msgspec.json.encode(findings_rows(compared)),
        DRAFT_PDF: whole_pdf(summary, covers.reassessment_cover(reassessment), runs),
    }
    outline = summary.outline

    def store() -> None:
        for name, content in files.items():
            reassessment.files.create(name=name, content=content)
        lines = [*outline.warnings, *outline.sections[0].paragraphs, *(f"{run.title}: {run.headline}" for run in runs)]
        notifying.tell(reassessment, outline.headline, "\n\n".join(lines))

    claim.finish(store, status=Status.SUCCEEDED, progress=1, headline=outline.headline)


def stored_summary(reassessment: Reassessment) -> Report:
    return msgspec.json.decode(reassessment.file(SUMMARY), type=Report)


def stored_findings(reassessment: Reassessment) -> Rows:
    return list(msgspec.json.decode(reassessment.file(FINDINGS), type=list[list[Value]]))


def stored_pdf(reassessment: Reassessment) -> bytes:
    return reassessment.file(APPROVED_PDF if reassessment.is_approved else DRAFT_PDF)
