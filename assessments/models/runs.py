"""A run: frozen inputs, its place in the queue, and what it found."""

import zlib
from collections.abc import Iterable
from typing import Any, Protocol, TypeVar

import msgspec
from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessments.kit.analysis import Analysis, Figure, Finding, Outline, Report, Table
from assessments.kit.content import PART, Content, attach
from assessments.kit.names import MAX_NAME_LENGTH
from assessments.models.assessments import Assessment
from assessments.models.content import Blob, HoldsContent
from assessments.models.jobs import Job, Status
from assessments.models.reassessments import Reassessment, Review

Part = TypeVar("Part")


class HasAnalysis(Protocol):
    """All that a run needs of its method. The registry, which fills `known_methods`, knows the rest."""

    analysis: Analysis


known_methods: dict[str, HasAnalysis] = {}


class Run(Job):
    kind, waits_for = "run", "pieces"

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="runs")
    method_key = models.CharField("method", max_length=30)
    target = models.CharField(max_length=40, blank=True, help_text="Which of the method's inputs, if it has several.")
    # The one that started it. `reassessments` also has the later ones that found nothing changed, and so share it.
    reassessment = models.ForeignKey(Reassessment, models.PROTECT, null=True, related_name="own_runs")
    reassessments = models.ManyToManyField(Reassessment, related_name="runs")
    # A label for lists, and the one thing about a run that can be changed. No report shows it.
    name = models.CharField(max_length=MAX_NAME_LENGTH, blank=True, default="", db_default="")
    # Copied when the run is made, so that later renaming never changes a report.
    title = models.TextField()
    assessment_name = models.TextField()
    description = models.TextField(blank=True)
    requester_name = models.TextField(blank=True)
    illustrative = models.BooleanField(default=False)
    exploratory = models.BooleanField(default=False, db_default=False)
    origin = models.TextField(blank=True, help_text="Where it was computed, if it came in a bundle.")

    inputs_hash = models.CharField(max_length=64)
    seed = models.PositiveBigIntegerField(default=1)
    versions = models.JSONField(default=dict)

    headline = models.TextField(blank=True)
    tallies = models.JSONField(default=list)

    class Meta(Job.Meta):
        indexes = [models.Index(fields=["assessment", "method_key", "target", "-id"])]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)
        if self.reassessment_id:
            self.reassessments.add(self.reassessment_id)

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def label(self) -> str:
        """Within a sentence."""
        return f"“{self.name}”" if self.name else f"run {self.pk}"

    def parent(self) -> Job | None:
        return self.reassessment

    def earlier(self) -> "models.QuerySet[Run]":
        """The results for the same target that came before, the newest first."""
        return self.assessment.runs.succeeded().filter(method_key=self.method_key, target=self.target, pk__lt=self.pk)

    def approved_twin(self) -> "Run | None":
        """A run of the same inputs, in an approved reassessment."""
        same = self.assessment.runs.succeeded().filter(method_key=self.method_key, inputs_hash=self.inputs_hash)
        return same.filter(reassessments__review=Review.APPROVED).first()

    @property
    def reviewed_in(self) -> Reassessment | None:
        """The first approved reassessment that holds it, or else the one that started it. Approval here comes first."""
        approved = [each for each in self.reassessments.all() if each.approval]
        return min(approved, key=lambda each: (each.is_approved_elsewhere, each.pk), default=self.reassessment)

    def approval(self) -> str:
        reassessment = self.reviewed_in
        return reassessment.approval if reassessment else ""

    def last_reassessed(self, before: Reassessment | None = None) -> "Run | None":
        """The same analysis in the last reassessment that was not returned.

        That is the last one `before` the given one, which may hold this very run. Otherwise it is an earlier run.
        """
        counted = self.assessment.reassessments.filter(status=Status.SUCCEEDED).exclude(review=Review.RETURNED)
        if before is None:
            return self.earlier().filter(reassessments__in=counted).first()
        return self._so_far().filter(reassessments__in=counted.filter(pk__lt=before.pk)).first()

    def last_approved(self) -> "tuple[Run, Reassessment] | None":
        """This run or an earlier one of the same analysis, with the last approved reassessment that holds it."""
        run = self._so_far().filter(reassessments__review=Review.APPROVED).first()
        if run is None:
            return None
        return run, run.reassessments.filter(review=Review.APPROVED).latest("id")

    def _so_far(self) -> "models.QuerySet[Run]":
        return self.assessment.runs.succeeded().filter(method_key=self.method_key, target=self.target, pk__lte=self.pk)

    def previous(self) -> "Run | None":
        return self.earlier().first()

    @property
    def method(self) -> HasAnalysis:
        return known_methods[self.method_key]

    @property
    def analysis(self) -> Analysis:
        return self.method.analysis

    @property
    def is_by_earlier_method(self) -> bool:
        """Whether the same inputs might now be classed otherwise."""
        return self.versions.get("method", self.analysis.version) != self.analysis.version

    def part(self, key: str, kind: type[Part]) -> Part:
        return msgspec.json.decode(self.parts.select_related("blob__base").get(key=key).blob.read(), type=kind)

    def inputs(self) -> Any:
        """Of the type that its analysis names, as is the result."""
        inputs = self.part("inputs", self.analysis.inputs_type)
        attach(self.analysis.input_contents(inputs), self._content)
        return inputs

    def result(self) -> Any:
        result = self.part("result", self.analysis.result_type)
        attach(self.analysis.result_contents(result), self._content)
        return result

    def _content(self, sha256: str) -> bytes:
        """Only what this run holds, though another assessment may have content of any hash."""
        return self.parts.select_related("blob").get(key=PART + sha256).blob.read()

    def outline(self) -> Outline:
        return self.part("outline", Outline)

    def table(self, key: str) -> Table:
        return self.part(f"table:{key}", Table)

    def figure(self, key: str) -> Figure:
        return self.part(f"figure:{key}", Figure)

    def report(self) -> Report:
        outline = self.outline()
        tables = {key: self.table(key) for key in outline.table_keys}
        return Report(outline, tables, {key: self.figure(key) for key in outline.figure_keys})

    def identity(self) -> list[tuple[str, str]]:
        """The facts by which a reader can tell this run from any other."""
        finished = timezone.localtime(self.finished_at or self.created_at)
        facts = [
            ("Run", f"{self.pk} of “{self.assessment_name}”"),
            ("Started by", self.requester_name or "Ecotriage"),
            ("Computed", f"{finished:%Y-%m-%d %H:%M %Z}"),
        ]
        if self.origin:
            facts.append(("Origin", self.origin))
        return [
            *facts,
            ("Inputs, SHA-256", self.inputs_hash),
            ("Seed", str(self.seed)),
            ("Versions", ", ".join(f"{name} {version}" for name, version in sorted(self.versions.items()))),
        ]


class RunPiece(Job):
    """A share of a large run's work, for any worker to take."""

    kind = "piece"

    run = models.ForeignKey(Run, models.CASCADE, related_name="pieces")
    number = models.PositiveSmallIntegerField()
    content = models.BinaryField(default=b"")

    class Meta(Job.Meta):
        verbose_name, verbose_name_plural = "piece of a large run", "pieces of large runs"

    def __str__(self) -> str:
        return f"Piece {self.number + 1} of {self.run}"

    def parent(self) -> Job | None:
        return self.run


class RunPart(HoldsContent):
    """A run's inputs, result, outline, or one table or figure, as compressed JSON. A page loads only what it shows."""

    # The unique constraint is its index, as it is for findings.
    run = models.ForeignKey(Run, models.CASCADE, related_name="parts", db_index=False)
    key = models.CharField(max_length=100)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "key"], name="one_part_per_key")]

    def __str__(self) -> str:
        return self.key

    @classmethod
    def holding(cls, key: str, value: object, like: Run | None = None, **fields: object) -> "RunPart":
        """`like` is an earlier run, whose part of the same key this may differ little from."""
        earlier = like.parts.select_related("blob__base").filter(key=key).first() if like else None
        return cls(key=key, blob=Blob.of(msgspec.json.encode(value), earlier.blob if earlier else None), **fields)

    @classmethod
    def keeping(cls, contents: Iterable[Content], **fields: object) -> list["RunPart"]:
        """For what frozen inputs name. Content that is stored already is not read again."""
        wanted = {content.sha256: content for content in contents}
        stored = dict(Blob.objects.filter(digest__in=list(wanted)).values_list("digest", "pk"))
        parts = []
        for sha256, content in wanted.items():
            blob_id = stored.get(sha256) or Blob.of(content.read()).keep().pk
            parts.append(cls(key=content.part_key, blob_id=blob_id, **fields))
        return parts

    @property
    def content(self) -> bytes:
        """Still compressed."""
        return zlib.compress(self.blob.read()) if self.blob.base_id else bytes(self.blob.packed)

    @content.setter
    def content(self, packed: bytes) -> None:
        self.blob = Blob.of(zlib.decompress(packed))


class RunFinding(models.Model):
    """What a run concluded about one subject, as a row that lists can join and filter."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="findings", db_index=False)
    position = models.PositiveIntegerField()
    subject = models.TextField()
    name = models.TextField()
    species = models.TextField(blank=True)
    category = models.CharField(max_length=40, blank=True)
    level = models.CharField(max_length=10)
    value = models.FloatField(null=True)
    rank = models.PositiveIntegerField(null=True)
    summary = models.TextField(blank=True)
    concern = models.BooleanField(default=False)
    # A subject can be too long to index, so its history is found through this.
    subject_hash = models.BigIntegerField(db_index=True)

    class Meta:
        ordering = ["run_id", "position"]
        constraints = [models.UniqueConstraint(fields=["run", "position"], name="one_finding_per_position")]
        verbose_name = "finding"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("subject", args=[self.run_id, self.position])

    @property
    def standing(self) -> tuple[str, int | None, float | None]:
        return self.category, self.rank, self.value

    @classmethod
    def all_of(cls, run: Run, findings: list[Finding]) -> list["RunFinding"]:
        return [
            cls(run=run, position=at, subject_hash=zlib.crc32(each.subject.encode()), **msgspec.structs.asdict(each))
            for at, each in enumerate(findings)
        ]
