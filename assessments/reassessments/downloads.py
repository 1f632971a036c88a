"""The whole report as files, the same for the pages and the API."""

from django.contrib.auth.models import User
from django.http import HttpResponse

from assessments.kit.analysis import Progress, no_progress
from assessments.kit.problems import InputError
from assessments.kit.reporting.formats import CONTENT_TYPES
from assessments.models import Assessment, Reassessment, ReportJob
from assessments.reassessments import concluding
from assessments.reassessments.summary import Compared, summarise
from assessments.reassessments.whole_report import whole_report
from assessments.reports import editions, jobs
from assessments.results import covers
from assessments.results.profiles import latest_runs
from assessments.runs.queue import is_out_of_date
from assessments.runs.standings import standings_of_record
from assessments.web.edit_conflicts import stamp
from assessments.web.pages import download, table_download


def reassessment_name(reassessment: Reassessment, *parts: str) -> list[str]:
    marks = covers.marks(reassessment, reassessment.is_approved)
    return [reassessment.assessment_name, str(reassessment), *parts, *marks]


def reassessment_file(reassessment: Reassessment, extension: str) -> HttpResponse:
    name = reassessment_name(reassessment)
    if extension in CONTENT_TYPES:
        content = concluding.stored_report(reassessment, extension)
        return download(content, CONTENT_TYPES[extension], *name, extension=extension)
    return table_download(concluding.stored_findings(reassessment), extension, *name)


def reassessment_job(reassessment: Reassessment, extension: str, user: User) -> ReportJob | None:
    """The job that makes this file, if it is not yet made and is too large to make at once."""
    if extension in CONTENT_TYPES and concluding.needs_a_worker(reassessment, extension):
        return jobs.start(reassessment.assessment, user, extension, reassessment=reassessment)
    return None


def newest_report(assessment: Assessment, extension: str, progress: Progress = no_progress) -> tuple[bytes, list[str]]:
    """Of the newest result of each analysis, with its name. Only a reassessment can be approved, so this is a draft."""
    found = standings_of_record(assessment)
    runs = [each.result for each in found if each.result]
    if not runs:
        raise InputError("There are no results to report yet. Run an analysis first.")
    warnings = [f"Not included. {each.target.title} has not been run." for each in found if not each.result]
    warnings += [
        f"Out of date. The data of {run.title} have changed since its run." for run in runs if is_out_of_date(run)
    ]
    summary = summarise(assessment, [Compared.with_last_reassessment(run) for run in runs], warnings)
    cover = covers.cover(assessment.name, assessment, None, [("Runs", ", ".join(str(run.pk) for run in runs))])
    edition = editions.today(assessment, editions.newest_results(assessment))
    content = whole_report(summary, cover, runs, edition, extension, progress=progress)
    return content, [assessment.name, *covers.marks(assessment, approved=False)]


def assessment_file(assessment: Assessment, extension: str) -> HttpResponse:
    content, name = newest_report(assessment, extension)
    return download(content, CONTENT_TYPES[extension], *name, extension=extension)


def assessment_pdf(assessment: Assessment) -> HttpResponse:
    return assessment_file(assessment, "pdf")


def assessment_job(assessment: Assessment, extension: str, user: User) -> ReportJob | None:
    runs, edition = latest_runs(assessment), editions.today(assessment, editions.newest_results(assessment))
    if not jobs.is_large(runs, edition.words.omitted):
        return None
    return jobs.start(assessment, user, extension, stamp=stamp([[run.pk for run in runs], edition]))
