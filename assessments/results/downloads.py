"""A run's report as files, the same for the pages and the API."""

from django.contrib.auth.models import User
from django.http import Http404, HttpResponse

from assessments.kit.analysis import Table
from assessments.kit.reporting.cells import table_rows
from assessments.kit.reporting.formats import CONTENT_TYPES, written
from assessments.models import Agency, ReportJob, Run
from assessments.reports import jobs
from assessments.results import covers
from assessments.web.edit_conflicts import stamp
from assessments.web.pages import download, table_download


def table_of(run: Run, key: str) -> Table:
    """One of the run's tables; with no key, its main one."""
    keys = run.outline().table_keys
    if key and key not in keys:
        raise Http404
    return run.table(key or keys[0])


def run_name(run: Run, *parts: str) -> list[str]:
    return [run.assessment_name, f"run {run.pk}", *parts, *covers.marks(run, bool(covers.approval_of(run)))]


def run_sheet(run: Run, key: str, extension: str) -> HttpResponse:
    table = table_of(run, key)
    return table_download(table_rows(table), extension, *run_name(run, table.key))


def run_report(run: Run, extension: str) -> bytes:
    from assessments.kit.reporting.composing import run_document

    return written(run_document(run.report(), covers.run_cover(run), Agency.here().house_style), extension)


def run_file(run: Run, extension: str) -> HttpResponse:
    return download(run_report(run, extension), CONTENT_TYPES[extension], *run_name(run), extension=extension)


def run_pdf(run: Run) -> HttpResponse:
    return run_file(run, "pdf")


def run_job(run: Run, extension: str, user: User) -> ReportJob | None:
    """The job that makes its report, if that is too large to make at once."""
    if not jobs.is_large([run]):
        return None
    look = stamp([covers.run_cover(run), Agency.here().house_style])
    return jobs.start(run.assessment, user, extension, run=run, stamp=look)
