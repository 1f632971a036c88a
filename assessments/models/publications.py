"""Approved reassessments that anyone with the address can read.

These rows have no history, on purpose: that keeps an address out of bundles, copies and the history pages. They are
their own record instead, since none is deleted.
"""

import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessments.models.reassessments import Reassessment


def new_token() -> str:
    return secrets.token_hex(20)


class PublicationQuerySet(models.QuerySet["Publication"]):
    def open(self) -> "PublicationQuerySet":
        return self.filter(withdrawn_at=None)


class Publication(models.Model):
    """One spell of being public. The names are signatures, as they were at the time."""

    reassessment = models.ForeignKey(Reassessment, models.PROTECT, related_name="publications")
    token = models.CharField(max_length=40, default=new_token, editable=False)
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    publisher_name = models.TextField()
    published_at = models.DateTimeField(default=timezone.now)
    withdrawn_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    withdrawer_name = models.TextField(blank=True)
    withdrawn_at = models.DateTimeField(null=True)
    was_forbidden = models.BooleanField(default=False, help_text="It ended when an administrator forbade publishing.")

    objects = PublicationQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["reassessment"], condition=models.Q(withdrawn_at=None), name="published_once_at_a_time"
            ),
            models.UniqueConstraint(
                fields=["token"], condition=models.Q(withdrawn_at=None), name="one_report_per_address"
            ),
        ]

    def __str__(self) -> str:
        return f"Publication of reassessment {self.reassessment_id}"

    @property
    def path(self) -> str:
        """Not `get_absolute_url`, which the administration pages would show to every member."""
        return reverse("public", args=[self.token])


class PublishingRule(models.Model):
    """An administrator's decision for the whole installation. The newest holds; with none, owners may publish."""

    forbidden = models.BooleanField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{'Forbidden' if self.forbidden else 'Allowed'} by {self.name}"

    @classmethod
    def forbids(cls) -> bool:
        newest = cls.objects.first()
        return newest is not None and newest.forbidden
