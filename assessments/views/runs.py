"""Starting, watching, cancelling and retrying runs."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from assessments.kit.problems import InputError
from assessments.models import ACTIVE, Job, Pulse, Run, Status
from assessments.registry import methods
from assessments.runs import queue
from assessments.web.access import member_of, open_run
from assessments.web.pages import flash_problems, page_of, show

# Workers that have only just been launched need a moment to announce themselves.
PATIENCE = timedelta(seconds=8)


def run_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    return show(
        request,
        member,
        "assessments/runs.html",
        {"page": page_of(request, member.assessment.runs.select_related("reassessment"))},
    )


@require_POST
def start(request: HttpRequest, assessment_id: int, method_key: str) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    if method_key not in methods:
        raise Http404
    try:
        return redirect(queue.start(assessment, methods[method_key], request.POST.get("target", ""), request.user))
    except InputError as error:
        flash_problems(request, error)
        return redirect(methods[method_key].tab(assessment).url)


def progress_context(job: Job) -> dict[str, Any]:
    """While a job waits for others, their progress is its own."""
    children = list(job.children().values("status", "progress", "broker_unreachable"))
    step, share = job.step if job.status == Status.RUNNING else "", job.progress
    if job.status == Status.QUEUED and any(each["status"] != Status.QUEUED for each in children):
        ended = [each["status"] not in ACTIVE for each in children]
        step = f"{sum(ended)} of {len(children)} parts done"
        share = sum(1 if done else each["progress"] for each, done in zip(children, ended, strict=True)) / len(children)
    overdue = job.status == Status.QUEUED and timezone.now() - job.created_at > PATIENCE
    return {
        "job": job,
        "step": step,
        "share": share,
        "ahead": 0 if step else Run.objects.active().filter(created_at__lt=job.created_at).count(),
        "unreachable": job.broker_unreachable or any(each["broker_unreachable"] for each in children),
        "no_worker": overdue and not Pulse.beats_on(settings.CELERY_TASK_DEFAULT_QUEUE),
    }


def progress_part(request: HttpRequest, job: Job) -> HttpResponse:
    """What a waiting page polls for. Once the job has ended, the page loads again."""
    if not job.is_active:
        return HttpResponseClientRefresh()
    return render(request, "assessments/parts/progress.html", progress_context(job))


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
    if not queue.cancel(run, request.user):
        messages.info(request, "The run had already finished.")
    return redirect(run)


@require_POST
def retry(request: HttpRequest, run_id: int) -> HttpResponse:
    _, run = open_run(request, run_id, "edit", status__in=[Status.FAILED, Status.CANCELLED])
    try:
        return redirect(queue.retry(run, request.user))
    except InputError as error:
        flash_problems(request, error)
        return redirect(run)
