"""Schedules, the reassessments that they start, their review, and what members are told."""

from collections.abc import Callable
from datetime import datetime
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessments.kit.names import signed
from assessments.kit.recurrence import FREQUENCIES, Recurrence
from assessments.models.assessments import Assessment
from assessments.models.content import Blob, HoldsContent
from assessments.models.jobs import Job, JobQuerySet, Status
from assessments.models.tracking import tracked

DRAFT = "Draft. This report has not been approved by a reviewer."
_FINAL = "An approved reassessment cannot be changed or deleted."
# By name, how to make each file that is stored only once someone wants it. The room `reassessments` fills it.
file_makers: dict[str, Callable[["Reassessment"], bytes]] = {}


class Schedule(models.Model):
    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="schedules")
    frequency = models.CharField(max_length=10, choices=[(each, each.capitalize()) for each in FREQUENCIES])
    first_date = models.DateField()
    at = models.TimeField("time of day")
    time_zone = models.CharField(max_length=60)
    paused = models.BooleanField(default=False)
    next_run_at = models.DateTimeField(editable=False, db_index=True)
    history_label = "{frequency} reassessment"
    history = tracked()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.recurrence)

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Due times that passed before a change, or during a pause, are not made up."""
        self.next_run_at = next(self.recurrence.after(timezone.now()))
        super().save(*args, **kwargs)

    def skip_missed(self) -> None:
        Schedule.objects.filter(pk=self.pk).update(next_run_at=next(self.recurrence.after(timezone.now())))

    @property
    def recurrence(self) -> Recurrence:
        return Recurrence(self.frequency, self.first_date, self.at, self.time_zone)

    def next_dates(self, count: int = 4) -> list[str]:
        """In the schedule's own time zone."""
        dates = islice(self.recurrence.after(timezone.now()), count)
        local = (due.astimezone(ZoneInfo(self.time_zone)) for due in dates)
        return [f"{due:%a} {due.day} {due:%b %Y, %H:%M %Z}" for due in local]


class Review(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted", "Awaiting review"
    RETURNED = "returned"
    APPROVED = "approved"
    # Only a bundle's word for it, so it never counts as approved here.
    ELSEWHERE = "elsewhere", "Approved elsewhere"


class ReassessmentQuerySet(JobQuerySet):
    def update(self, **columns: object) -> int:
        return JobQuerySet.update(self.exclude(review=Review.APPROVED), **columns)

    def delete(self) -> tuple[int, dict[str, int]]:
        if self.filter(review=Review.APPROVED).exists():
            raise PermissionDenied(_FINAL)
        return super().delete()


class Reassessment(Job):
    """Every analysis of an assessment, run on the data of one moment. Its own work is to compare and report them."""

    kind, waits_for = "reassessment", "runs"

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="reassessments")
    schedule = models.ForeignKey(Schedule, models.SET_NULL, null=True, related_name="reassessments")
    due_at = models.DateTimeField(null=True)
    # Copied when it starts, so that later changes never alter its report.
    assessment_name = models.TextField()
    description = models.TextField(blank=True)
    illustrative = models.BooleanField(default=False)
    requester_name = models.TextField()
    left_out = models.JSONField(default=list, help_text="Analyses that could not be started, and why.")

    headline = models.TextField(blank=True)
    review = models.CharField(max_length=10, choices=Review.choices, default=Review.DRAFT)
    submitted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    approval = models.TextField(blank=True)
    origin = models.TextField(blank=True, default="", db_default="", help_text="Where it was made, if not here.")
    steps_elsewhere = models.JSONField(default=list, help_text="Its review before it came in a bundle.")

    objects = ReassessmentQuerySet.as_manager()  # type: ignore[misc]

    class Meta(Job.Meta):
        constraints = [
            *Job.Meta.constraints,
            models.UniqueConstraint(fields=["schedule", "due_at"], name="each_due_time_fires_once"),
        ]

    def __str__(self) -> str:
        return f"Reassessment {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("reassessment", args=[self.pk])

    def delete(self, *args: object, **kwargs: object) -> tuple[int, dict[str, int]]:
        return Reassessment.objects.filter(pk=self.pk).delete()

    @property
    def is_approved(self) -> bool:
        return self.review == Review.APPROVED

    @property
    def is_approved_elsewhere(self) -> bool:
        return self.review == Review.ELSEWHERE

    @property
    def is_published(self) -> bool:
        return any(each.withdrawn_at is None for each in self.publications.all())

    def dated_steps_elsewhere(self) -> list[tuple[dict[str, str], datetime]]:
        return [(step, datetime.fromisoformat(step["at"])) for step in self.steps_elsewhere]

    def file(self, name: str) -> bytes:
        """One that is made on demand is stored at the first call, and is the same from then on."""
        if name in file_makers and self.status == Status.SUCCEEDED and not self.files.filter(name=name).exists():
            made = StoredFile(reassessment=self, name=name, blob=Blob.of(file_makers[name](self)))
            StoredFile.objects.bulk_create([made], ignore_conflicts=True)  # of two at once, the first stands
        return self.files.select_related("blob").get(name=name).content


class StoredFile(HoldsContent):
    """A reassessment's summary, its CSV, or its PDF as a draft or as approved. Each is written once."""

    reassessment = models.ForeignKey(Reassessment, models.CASCADE, related_name="files")
    name = models.CharField(max_length=20)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["reassessment", "name"], name="one_file_per_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def content(self) -> bytes:
        return self.blob.read()

    @content.setter
    def content(self, content: bytes) -> None:
        self.blob = Blob.of(content)


class ReviewStep(models.Model):
    reassessment = models.ForeignKey(Reassessment, models.CASCADE, related_name="steps")
    outcome = models.CharField(max_length=10, choices=Review.choices)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.TextField()
    account = models.TextField(default="", db_default="", help_text="The username at the time.")
    comment = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now)
    seen_at = models.DateTimeField(null=True, blank=True, help_text="When the page that it was taken on was opened.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.outcome.capitalize()} by {signed(self.name, self.account)}"


class Notice(models.Model):
    """One member's news of a reassessment. `mail_at` is when to send it by mail, and empty once that is done."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="notices")
    reassessment = models.ForeignKey(Reassessment, models.CASCADE, related_name="notices")
    title = models.TextField()
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    read = models.BooleanField(default=False)
    mail_at = models.DateTimeField(null=True, db_index=True)
    mail_tries = models.PositiveSmallIntegerField(default=0)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.title
