"""The sweeper: no job is left waiting on a dead worker or a lost message."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from assessments.models import Failure, Status
from assessments.runs.kinds import JOBS
from assessments.runs.queue import publish


def sweep() -> None:
    release_abandoned(settings.RUN_LEASE_SECONDS)
    for model in JOBS:
        for job in model.ready().filter(publish_at__lte=timezone.now()).order_by("id"):
            if not publish(job):
                return  # the broker is away, so the rest would only wait for it too


def release_abandoned(lease_seconds: float) -> None:
    """Queue again the jobs whose worker has gone quiet, or fail those that have used all their attempts."""
    now, cap = timezone.now(), settings.RUN_MAX_ATTEMPTS
    message = (
        f"The worker stopped during each of {cap} attempts. It may have been shut down, or have run out of memory."
    )
    for model in JOBS:
        abandoned = model.objects.filter(
            status=Status.RUNNING, heartbeat_at__lte=now - timedelta(seconds=lease_seconds)
        )
        if abandoned.exists():
            abandoned.filter(attempt__gte=cap).update(
                status=Status.FAILED, failure=Failure.WORKER, message=message, finished_at=now, step=""
            )
            abandoned.filter(attempt__lt=cap).update(
                status=Status.QUEUED, publish_at=now, publish_count=0, progress=0, step=""
            )
