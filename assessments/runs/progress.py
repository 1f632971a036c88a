"""What a page shows while its job, of any kind, is waiting or running."""

from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django_htmx.http import HttpResponseClientRefresh

from assessments.models import ACTIVE, Job, Pulse, Run, Status

# Workers that have only just been launched need a moment to announce themselves.
PATIENCE = timedelta(seconds=8)


def progress_context(job: Job) -> dict[str, object]:
    """While a job waits for others, their progress is its own."""
    children = list(job.children().values("status", "progress", "broker_unreachable"))
    step = job.step if job.status == Status.RUNNING else ""
    share = job.progress
    if job.status == Status.QUEUED and any(each["status"] != Status.QUEUED for each in children):
        unfinished = [each for each in children if each["status"] in ACTIVE]
        done = len(children) - len(unfinished)
        step = f"{done} of {len(children)} parts done"
        share = (done + sum(each["progress"] for each in unfinished)) / len(children)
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
