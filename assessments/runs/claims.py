"""A worker's hold on a job."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

from django.conf import settings
from django.db import Error, connection, transaction
from django.utils import timezone

from assessments.kit.analysis import Progress
from assessments.models import Failure, Job, Status

AnyJob = TypeVar("AnyJob", bound=Job)

PROGRESS_EVERY_SECONDS = 0.3


class ClaimLost(Exception):
    """The job was cancelled, or given to another worker."""


class OutOfTime(Exception):
    pass


class Claim(Generic[AnyJob]):
    """One attempt at a job. Every write matches its number, so a superseded attempt changes nothing."""

    def __init__(self, job: AnyJob) -> None:
        self.job = job
        self._row = type(job).objects.filter(pk=job.pk, status=Status.RUNNING, attempt=job.attempt)
        self._deadline = time.monotonic() + settings.RUN_TIME_LIMIT_SECONDS
        self._next_report = 0.0

    @classmethod
    def take(cls, model: type[AnyJob], job_id: int) -> "Claim[AnyJob] | None":
        job = model.ready().filter(pk=job_id).first()
        if job is None:
            return None
        now = timezone.now()
        unclaimed = model._default_manager.filter(pk=job_id, status=Status.QUEUED, attempt=job.attempt)
        job.attempt += 1
        start = {"started_at": now, "heartbeat_at": now, "progress": 0, "step": "Starting", "broker_unreachable": False}
        if not unclaimed.update(status=Status.RUNNING, attempt=job.attempt, **start):
            return None
        return cls(job)

    def beat(self) -> None:
        self._row.update(heartbeat_at=timezone.now())

    def report(self, share: float, step: str) -> None:
        """Cheap enough to call often."""
        if time.monotonic() > self._deadline:
            raise OutOfTime
        if time.monotonic() >= self._next_report:
            self.announce(share, step)

    def announce(self, share: float, step: str) -> None:
        self._next_report = time.monotonic() + PROGRESS_EVERY_SECONDS
        try:
            held = self._row.update(progress=share, step=step, heartbeat_at=timezone.now())
        except Error:
            connection.close()  # the next report reconnects; the computation need not suffer
            return
        if not held:
            raise ClaimLost

    def stage(self, start: float, end: float) -> Progress:
        return lambda share, step: self.report(start + (end - start) * share, step)

    def finish(self, store: Callable[[], object] = lambda: None, **outcome: object) -> bool:
        """End the job and `store` what it made, in one transaction, if the claim still holds."""
        with transaction.atomic():
            held = bool(self._row.update(finished_at=timezone.now(), step="", **outcome))
            if held:
                store()
            return held

    def fail(self, failure: Failure | str, message: str) -> None:
        self.finish(status=Status.FAILED, failure=failure, message=message)
