"""What makes a report an agency's own, and the making of reports that are too large for a page to wait for."""

from django.db import models
from django.urls import reverse

from assessments.kit.names import MAX_NAME_LENGTH
from assessments.kit.reporting import words
from assessments.kit.reporting.house_style import USUAL_COLOUR, HouseStyle
from assessments.models.assessments import Assessment
from assessments.models.content import Blob
from assessments.models.jobs import Job
from assessments.models.reassessments import Reassessment
from assessments.models.runs import Run
from assessments.models.tracking import save_changes, tracked

MAX_NUMBER_LENGTH, MAX_AUTHORS_LENGTH = 60, 1000


class Agency(models.Model):
    """Whose installation this is. There is one row, or none until an administrator saves it."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    name = models.CharField(max_length=MAX_NAME_LENGTH, blank=True)
    logo = models.BinaryField(default=b"", blank=True)
    colour = models.CharField(max_length=7, default=USUAL_COLOUR)
    paper = models.CharField(max_length=10, choices=[("a4", "A4"), ("letter", "US Letter")], default="a4")

    class Meta:
        verbose_name_plural = "agency"
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_agency")]

    def __str__(self) -> str:
        return self.name or "The agency"

    @classmethod
    def here(cls) -> "Agency":
        return cls.objects.first() or cls()

    @property
    def house_style(self) -> HouseStyle:
        return HouseStyle(
            name=self.name,
            logo=bytes(self.logo),
            colour=self.colour,
            paper="letter" if self.paper == "letter" else "a4",
        )


def usually_omitted() -> list[str]:
    return list(words.USUALLY_OMITTED)


class ReportText(models.Model):
    """An assessment's own words, as they stand today. A reassessment freezes a copy when it is submitted."""

    assessment = models.OneToOneField(Assessment, models.CASCADE, related_name="report_text")
    title = models.CharField(max_length=MAX_NAME_LENGTH, blank=True)
    number = models.CharField("report number", max_length=MAX_NUMBER_LENGTH, blank=True)
    authors = models.TextField(blank=True, max_length=MAX_AUTHORS_LENGTH)
    purpose = models.TextField(blank=True, max_length=words.MAX_SECTION_LENGTH)
    scope = models.TextField(blank=True, max_length=words.MAX_SECTION_LENGTH)
    discussion = models.TextField(blank=True, max_length=words.MAX_SECTION_LENGTH)
    recommendations = models.TextField(blank=True, max_length=words.MAX_SECTION_LENGTH)
    omitted = models.JSONField("left out", default=usually_omitted, blank=True)
    # By field, when someone last changed it or said that they had reread it.
    read_at = models.JSONField(default=dict, blank=True)
    is_input = True
    review_marks = ("read_at",)
    history_label = "Title, words and chapters"
    history = tracked()

    class Meta:
        verbose_name = "report"

    def __str__(self) -> str:
        return f"The report “{self.title or self.assessment.name}”"

    def get_absolute_url(self) -> str:
        return reverse("report-text", args=[self.assessment_id])

    @classmethod
    def of(cls, assessment: Assessment) -> "ReportText":
        return cls.objects.filter(assessment=assessment).first() or cls(assessment_id=assessment.pk)

    @property
    def cited(self) -> list[str]:
        return [each.name for section in words.SECTIONS for each in words.citations_in(getattr(self, section))]

    def follow_source(self, old_name: str, new_name: str) -> None:
        """The words cite a source by its name, so they must follow when it is renamed or merged."""
        if self.pk:
            sections = {name: getattr(self, name) for name in words.SECTIONS}
            save_changes(
                self, {name: words.with_source_renamed(it, old_name, new_name) for name, it in sections.items()}
            )


class ReportJob(Job):
    """Makes the report of its run, of its reassessment, or else of its assessment's newest results.

    One with `approval` makes the approved PDF, and then records that approval, if it still stands.
    """

    kind = "report"

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="report_jobs")
    run = models.ForeignKey(Run, models.CASCADE, null=True, related_name="+")
    reassessment = models.ForeignKey(Reassessment, models.CASCADE, null=True, related_name="report_jobs")
    extension = models.CharField(max_length=4)
    stamp = models.CharField(max_length=16, blank=True, help_text="Tells whether its file would still be the same.")
    approval = models.JSONField(null=True)
    # A reassessment keeps its own files.
    blob = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    file_name = models.JSONField(default=list)

    class Meta(Job.Meta):
        verbose_name, verbose_name_plural = "large report", "large reports"

    def __str__(self) -> str:
        return "The approval" if self.approval else "The report"

    def get_absolute_url(self) -> str:
        return reverse("report-job", args=[self.assessment_id, self.pk])
