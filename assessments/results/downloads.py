"""A run's report as files, the same for the pages and the API."""

from django.http import Http404, HttpResponse

from assessments.kit.analysis import Table
from assessments.kit.reporting.cells import table_rows
from assessments.kit.reporting.pdf import report_pdf
from assessments.models import Run
from assessments.results import covers
from assessments.web.pages import PDF, download, table_download


def table_of(run: Run, key: str) -> Table:
    """One of the run's tables; with no key, its main one."""
    keys = run.outline().table_keys
    if key and key not in keys:
        raise Http404
    return run.table(key or keys[0])


def _run_name(run: Run, *parts: str) -> list[str]:
    return [run.assessment_name, f"run {run.pk}", *parts, *covers.marks(run, bool(covers.approval_of(run)))]


def run_sheet(run: Run, key: str, extension: str) -> HttpResponse:
    table = table_of(run, key)
    return table_download(table_rows(table), extension, *_run_name(run, table.key))


def run_pdf(run: Run) -> HttpResponse:
    return download(report_pdf(run.report(), covers.run_cover(run)), PDF, *_run_name(run), extension="pdf")
