"""A worker's side of a large report. It stands here because one kind of them ends in an approval."""

from assessments.kit.analysis import Progress
from assessments.models import ReportJob, Status
from assessments.models.content import Blob
from assessments.reassessments import concluding
from assessments.reassessments.downloads import newest_report
from assessments.results.downloads import run_name, run_report
from assessments.review import sign_off
from assessments.runs.claims import Claim


def perform(claim: Claim[ReportJob]) -> None:
    job = claim.job
    if job.approval:
        sign_off.finish_approval(claim)
    elif job.reassessment:
        concluding.stored_report(job.reassessment, job.extension, claim.announce)
        claim.finish(status=Status.SUCCEEDED, progress=1)
    else:
        content, name = _made(job, claim.announce)
        claim.finish(status=Status.SUCCEEDED, progress=1, blob=Blob.of(content).keep(), file_name=name)


def _made(job: ReportJob, progress: Progress) -> tuple[bytes, list[str]]:
    if job.run is None:
        return newest_report(job.assessment, job.extension, progress)
    progress(0.2, "Writing the report")
    return run_report(job.run, job.extension), run_name(job.run)
