"""Handing a large report to a worker, and waiting for it."""

import time
from collections.abc import Sequence
from datetime import timedelta

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils import timezone

from assessments.kit.limits import Limit
from assessments.kit.problems import InputError
from assessments.kit.reporting import words
from assessments.kit.reporting.formats import CONTENT_TYPES
from assessments.models import Assessment, Reassessment, ReportJob, Run, Status
from assessments.runs import queue
from assessments.web.pages import download

AT_ONCE = Limit("ECOTRIAGE_MAX_REPORT_ROWS_AT_ONCE", 3000, "rows in a report that a page waits for")
API_WAIT = Limit("ECOTRIAGE_REPORT_WAIT_SECONDS", 45, "seconds")
RETRY_SECONDS = 5
# A script that keeps asking hears of a failure for this long, and then the work is tried again.
FAILURE_KEPT = timedelta(minutes=1)
# Roughly the work of printing, in rows of a table: for an analysis, and for each subject in each part of a report.
_CHAPTER, _MAIN_SECTIONS, _OTHER_SECTIONS, _OWN_PAGE = 150, 3, 4, 25


def is_large(runs: Sequence[Run], omitted: Sequence[str] = (words.SUBJECT_PAGES,)) -> bool:
    rows = 0
    for run in runs:
        each = _MAIN_SECTIONS
        if words.DETAILS not in omitted:
            each += _OTHER_SECTIONS
        if words.SUBJECT_PAGES not in omitted and run.analysis.report_parts:
            each += _OWN_PAGE
        rows += _CHAPTER + each * run.findings.count()
    return rows > AT_ONCE.value


def _still_serves(job: ReportJob) -> bool:
    if job.status == Status.FAILED and job.finished_at:
        return timezone.now() - job.finished_at < FAILURE_KEPT
    # A run never changes. The report of the newest results says what is true today, and a reassessment keeps its own.
    return job.is_active or (job.status == Status.SUCCEEDED and job.run_id is not None)


def start(
    assessment: Assessment,
    user: User,
    extension: str,
    *,
    run: Run | None = None,
    reassessment: Reassessment | None = None,
    stamp: str = "",
) -> ReportJob:
    """Whoever asks for the same file shares the job. The `stamp` tells apart files whose words or look differ."""
    which = {"run": run, "reassessment": reassessment, "extension": extension, "stamp": stamp}
    with assessment.locked():
        last = assessment.report_jobs.filter(approval__isnull=True, **which).first()
        if last and _still_serves(last):
            return last
        queue.check_room(user)
        return queue.send(assessment.report_jobs.create(requested_by=user, **which))


def file_of(job: ReportJob) -> HttpResponse:
    assert job.blob, "only a reassessment keeps its files itself"
    return download(job.blob.read(), CONTENT_TYPES[job.extension], *job.file_name, extension=job.extension)


def for_a_page(job: ReportJob) -> HttpResponse:
    return file_of(job) if job.blob_id else redirect(job)


def refused(request: HttpRequest, error: InputError, back_to: Assessment | Reassessment | Run) -> HttpResponse:
    messages.error(request, str(error))
    return redirect(back_to)


def waited_for(job: ReportJob) -> ReportJob:
    """For a script, which expects the file at once. It may still be unfinished. Raises InputError if it failed."""
    deadline = time.monotonic() + API_WAIT.value
    while job.is_active and time.monotonic() < deadline:
        time.sleep(0.5)
        job.refresh_from_db()
    if job.status in (Status.FAILED, Status.CANCELLED):
        raise InputError(f"The report was not made. {job.message}")
    return job


def not_ready() -> HttpResponse:
    """An error's status, so that a script which does not expect it never saves this as the report."""
    body = {"detail": "This report is large, and a worker is still making it. Ask again."}
    return JsonResponse(body, status=503, headers={"Retry-After": str(RETRY_SECONDS)})
