"""Starting, watching, cancelling and retrying runs."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessments.kit.problems import InputError
from assessments.models import Status
from assessments.registry import methods
from assessments.runs import naming, queue
from assessments.runs.progress import progress_part
from assessments.web.access import member_of, open_run, user_of
from assessments.web.pages import flash_problems, page_of, show


def run_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    runs = member.assessment.runs.select_related("reassessment").prefetch_related("reassessments")
    tab = reverse("history", args=[assessment_id])
    return show(request, member, "assessments/runs.html", {"page": page_of(request, runs)}, tab)


@require_POST
def start(request: HttpRequest, assessment_id: int, method_key: str) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    if method_key not in methods:
        raise Http404
    try:
        return redirect(queue.start(assessment, methods[method_key], request.POST.get("target", ""), user_of(request)))
    except InputError as error:
        flash_problems(request, error)
        return redirect(methods[method_key].tab(assessment).url)


def progress(request: HttpRequest, run_id: int) -> HttpResponse:
    return progress_part(request, open_run(request, run_id)[1])


def freshness(request: HttpRequest, run_id: int) -> HttpResponse:
    """Loaded after its page, since it reads all of the assessment's inputs."""
    member, run = open_run(request, run_id)
    newer = run.assessment.runs.succeeded().filter(method_key=run.method_key, target=run.target, pk__gt=run.pk).first()
    context = {"run": run, "member": member, "newer": newer, "out_of_date": queue.is_out_of_date(run)}
    return render(request, "assessments/parts/freshness.html", context | {"brief": "brief" in request.GET})


@require_POST
def cancel(request: HttpRequest, run_id: int) -> HttpResponse:
    _, run = open_run(request, run_id, "edit")
    if not queue.cancel(run, user_of(request)):
        messages.info(request, "The run had already finished.")
    return redirect(run)


@require_POST
def retry(request: HttpRequest, run_id: int) -> HttpResponse:
    _, run = open_run(request, run_id, "edit", status__in=[Status.FAILED, Status.CANCELLED])
    try:
        return redirect(queue.retry(run, user_of(request)))
    except InputError as error:
        flash_problems(request, error)
        return redirect(run)


@require_POST
def name(request: HttpRequest, run_id: int) -> HttpResponse:
    _, run = open_run(request, run_id, "edit")
    try:
        naming.rename(run, request.POST.get("name", ""))
    except InputError as error:
        flash_problems(request, error)
    return redirect(run)
