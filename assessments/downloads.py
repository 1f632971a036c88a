"""Reports as files, the same for the pages and the API."""

from django.http import Http404, HttpResponse

from assessments import covers
from assessments.kit.analysis import Table
from assessments.kit.problems import InputError
from assessments.kit.reporting.cells import table_rows
from assessments.kit.reporting.pdf import report_pdf
from assessments.models import Assessment, Reassessment, Run
from assessments.reassessments import concluding
from assessments.reassessments.summary import Compared, summarise, whole_pdf
from assessments.registry import methods
from assessments.runs.queue import is_out_of_date
from assessments.standings import standings
from assessments.web.pages import download, table_download

PDF = "application/pdf"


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


def reassessment_name(reassessment: Reassessment, *parts: str) -> list[str]:
    marks = covers.marks(reassessment, reassessment.is_approved)
    return [reassessment.assessment_name, str(reassessment), *parts, *marks]


def reassessment_file(reassessment: Reassessment, extension: str) -> HttpResponse:
    name = reassessment_name(reassessment)
    if extension == "pdf":
        return download(concluding.stored_pdf(reassessment), PDF, *name, extension="pdf")
    return table_download(concluding.stored_findings(reassessment), extension, *name)


def assessment_pdf(assessment: Assessment) -> HttpResponse:
    """The newest result of each analysis. Only a reassessment can be approved, so this is always a draft."""
    found = [each for method in methods.values() for each in standings(assessment, method)]
    runs = [each.result for each in found if each.result]
    if not runs:
        raise InputError("There are no results to report yet. Run an analysis first.")
    warnings = [f"Not included. {each.target.title} has not been run." for each in found if not each.result]
    warnings += [
        f"Out of date. The data of {run.title} have changed since its run." for run in runs if is_out_of_date(run)
    ]
    summary = summarise(assessment, [Compared.with_last_reassessment(run) for run in runs], warnings)
    cover = covers.cover(assessment.name, assessment, None, [("Runs", ", ".join(str(run.pk) for run in runs))])
    name = [assessment.name, *covers.marks(assessment, approved=False)]
    return download(whole_pdf(summary, cover, runs), PDF, *name, extension="pdf")
