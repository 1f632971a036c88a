from django.http import HttpRequest, HttpResponse

from assessments.kit.problems import InputError
from assessments.models import Status
from assessments.reports import jobs
from assessments.results import downloads
from assessments.web.access import open_run, user_of


def report(request: HttpRequest, run_id: int, extension: str = "pdf") -> HttpResponse:
    _, run = open_run(request, run_id, status=Status.SUCCEEDED)
    try:
        job = downloads.run_job(run, extension, user_of(request))
    except InputError as error:
        return jobs.refused(request, error, run)
    return jobs.for_a_page(job) if job else downloads.run_file(run, extension)
