from django.db import models
from django.urls import reverse

from assessments.models.assessments import Assessment
from assessments.models.jobs import Job


class UndoStep(Job):
    """The preview of undoing a large action or, with the fingerprint of that preview, the undoing."""

    kind = "undo"

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="undo_steps")
    action = models.UUIDField()
    fingerprint = models.TextField(blank=True)
    outcome = models.BinaryField(default=b"")

    class Meta(Job.Meta):
        verbose_name, verbose_name_plural = "step of an undo", "steps of undos"

    def __str__(self) -> str:
        return "The undo" if self.fingerprint else "The preview"

    def get_absolute_url(self) -> str:
        return reverse("history-undo-step", args=[self.assessment_id, self.pk])
