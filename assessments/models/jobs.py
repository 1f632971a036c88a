"""What all work done by workers shares: its place in the queue, its progress and its ending."""

from datetime import timedelta
from typing import Any, ClassVar, Self

from django.conf import settings
from django.db import models
from django.utils import timezone


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


class Failure(models.TextChoices):
    INPUT = "input", "The inputs need mending"
    TIME = "time", "It ran out of time"
    WORKER = "worker", "Its worker kept stopping"
    FAULT = "fault", "Ecotriage hit a fault of its own"


ACTIVE = (Status.QUEUED, Status.RUNNING)


class JobQuerySet(models.QuerySet):
    def active(self) -> Self:
        return self.filter(status__in=ACTIVE)

    def succeeded(self) -> Self:
        return self.filter(status=Status.SUCCEEDED)


class Job(models.Model):
    """The row is the truth; the broker carries only its kind and id. Each change of state is a conditional UPDATE."""

    kind: ClassVar[str]
    # The relation to the jobs that must end before this one can start, if any.
    waits_for: ClassVar[str] = ""

    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.QUEUED, db_index=True)
    created_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    attempt = models.PositiveSmallIntegerField(default=0)
    heartbeat_at = models.DateTimeField(null=True)
    publish_count = models.PositiveIntegerField(default=0)
    publish_at = models.DateTimeField(default=timezone.now)
    broker_unreachable = models.BooleanField(default=False)
    progress = models.FloatField(default=0)
    step = models.TextField(blank=True)

    failure = models.CharField(max_length=10, choices=Failure.choices, blank=True)
    message = models.TextField(blank=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        abstract = True
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=models.Q(status__in=Status.values), name="%(class)s_known_status")
        ]

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A job is changed only through assessments.runs, and never once it has finished.")
        super().save(*args, **kwargs)

    @classmethod
    def ready(cls) -> models.QuerySet[Self]:
        """Those that a worker could take now."""
        queued = cls._default_manager.filter(status=Status.QUEUED)
        if not cls.waits_for:
            return queued
        return queued.exclude(**{f"{cls.waits_for}__status__in": ACTIVE})

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    def parent(self) -> "Job | None":
        """The job that waits for this one."""
        return None

    def children(self) -> JobQuerySet:
        """The jobs that this one waits for."""
        if not self.waits_for:
            return type(self).objects.none()
        return getattr(self, self.waits_for).all()


class Pulse(models.Model):
    """When a worker was last seen on a queue."""

    # In place of a queue, this marks the scheduler's last tick.
    TICK = "tick"

    name = models.CharField(max_length=300)
    queue = models.CharField(max_length=50)
    seen_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "queue"], name="one_pulse_per_queue")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def beats_on(cls, queue: str) -> bool:
        return any(each.is_recent for each in cls.objects.filter(queue=queue))

    @property
    def is_recent(self) -> bool:
        return timezone.now() - self.seen_at <= timedelta(seconds=4 * settings.TICK_SECONDS)
