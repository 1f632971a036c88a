"""A study's area, layers, sensitivities and zones, and the changes that options make to it."""

from typing import cast

from django.db import models
from django.db.models import Q
from django.urls import reverse

from assessments.models import Assessment, Named, Option
from assessments.models.content import HoldsContent
from assessments.models.tracking import tracked
from foodwebs.models import Web
from maps import domain

STRESSOR, RANGE = "stressor", "range"


class Study(Named, HoldsContent):
    """Its content is its area, which never changes, since every layer is kept on those cells."""

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="map_studies")
    description = models.TextField(blank=True)
    cells = models.PositiveIntegerField()
    extent = models.TextField("study area")
    direct_weight = models.FloatField("weight of a species' own effect", default=0.5)
    own_communities = models.BooleanField("trophic table from the web's communities", default=False)
    as_published = models.BooleanField(default=False)
    per_species = models.BooleanField("mean over a cell's species", default=False)
    draws = models.PositiveSmallIntegerField(default=domain.USUAL_DRAWS)
    seed = models.PositiveIntegerField(default=1)
    history = tracked()

    class Meta:
        ordering = ["id"]
        verbose_name, verbose_name_plural = "mapped study", "mapped studies"
        constraints = [
            models.UniqueConstraint(fields=["assessment", "key"], name="one_mapped_study_per_name"),
            models.CheckConstraint(condition=Q(direct_weight__range=(0, 1)), name="direct_weight_is_a_share"),
            models.CheckConstraint(condition=Q(draws__lte=domain.MOST_DRAWS), name="draws_in_range"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("maps:study", args=[self.assessment_id, self.pk])

    @property
    def web(self) -> Web | None:
        row = self.webs.select_related("web").first()
        return row.web if row else None

    @property
    def stressors(self) -> "models.QuerySet[Layer]":
        return self.layers.filter(kind=STRESSOR)

    @property
    def ranges(self) -> "models.QuerySet[Layer]":
        return self.layers.filter(kind=RANGE)


class StudyWeb(models.Model):
    """A row of its own, so that removing the web is in the study's history, and restoring it joins them again."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="webs")
    web = models.ForeignKey(Web, models.CASCADE, related_name="mapped_in")
    history_label = "{study}"
    history = tracked()

    class Meta:
        verbose_name, verbose_name_plural = "web of a study", "webs of studies"
        constraints = [models.UniqueConstraint(fields=["study"], name="one_web_per_study")]

    def __str__(self) -> str:
        return f"{self.web} in {self.study}"


class Drawn(Named, HoldsContent):
    """What came from a file, or was drawn. `checksum` starts its content's hash, so that history shows a new one."""

    file = models.TextField(blank=True)
    checksum = models.CharField(max_length=12)
    cells = models.PositiveIntegerField("cells above 0")
    set_by_import = ("checksum",)
    history_label = "{study}: {name}"

    class Meta:
        abstract = True


class Layer(Drawn):
    """A stressor or a species' range. `position` is a range's row in the last table of sensitivities."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="layers")
    kind = models.CharField(max_length=10)
    position = models.PositiveIntegerField(default=0)
    group = models.CharField(max_length=200, blank=True)
    logged = models.BooleanField("ln(1 + x)", default=False)
    scale = models.CharField(max_length=10, default="none")
    divisor = models.FloatField(null=True, blank=True)
    no_data = models.FloatField("share without data", null=True, blank=True)
    largest = models.FloatField(null=True, blank=True)
    p99 = models.FloatField("99th percentile", null=True, blank=True)
    logged_p99 = models.FloatField("99th percentile of ln(1 + x)", null=True, blank=True)
    history = tracked()

    class Meta:
        ordering = ["key"]
        constraints = [
            models.UniqueConstraint(fields=["study", "kind", "key"], name="one_layer_per_name"),
            models.CheckConstraint(condition=Q(kind__in=[STRESSOR, RANGE]), name="known_kind_of_layer"),
            models.CheckConstraint(condition=Q(scale__in=list(domain.SCALES)), name="known_scale"),
            models.CheckConstraint(condition=Q(divisor=None) | Q(divisor__gt=0), name="divisor_above_zero"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("maps:layer", args=[self.study.assessment_id, self.study_id, self.pk])

    @property
    def scaling(self) -> domain.Scaling:
        return domain.Scaling(logged=self.logged, scale=cast(domain.Scale, self.scale), divisor=self.divisor)

    @property
    def spread(self) -> domain.Spread:
        return domain.Spread(self.largest or 0.0, self.p99 or 0.0, self.logged_p99 or 0.0)


class Sensitivity(models.Model):
    species = models.ForeignKey(Layer, models.CASCADE, related_name="sensitivities")
    stressor = models.ForeignKey(Layer, models.CASCADE, related_name="sensitivities_to")
    value = models.FloatField()
    history_label = "{species} to {stressor.name}"
    history = tracked()

    class Meta:
        verbose_name_plural = "sensitivities"
        constraints = [
            models.UniqueConstraint(fields=["species", "stressor"], name="one_sensitivity_per_pair"),
            models.CheckConstraint(
                condition=Q(value__range=(0, domain.LARGEST_SENSITIVITY)), name="sensitivity_in_range"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.species} to {self.stressor}"


class Zone(Drawn):
    study = models.ForeignKey(Study, models.CASCADE, related_name="zones")
    history = tracked()

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["study", "key"], name="one_zone_per_name")]


class Change(models.Model):
    """One step of an option. With no zone it holds everywhere."""

    option = models.ForeignKey(Option, models.CASCADE, related_name="map_changes")
    stressor = models.ForeignKey(Layer, models.RESTRICT, related_name="changes")
    zone = models.ForeignKey(Zone, models.RESTRICT, null=True, blank=True, related_name="changes")
    factor = models.FloatField(default=1)
    added = models.FloatField(default=0)
    reason = models.TextField(blank=True)
    history_label = "{option}"
    history = tracked()

    class Meta:
        ordering = ["id"]
        verbose_name, verbose_name_plural = "change to a map", "changes to maps"
        constraints = [models.CheckConstraint(condition=Q(factor__gte=0), name="map_factor_not_negative")]

    def __str__(self) -> str:
        return domain.change_words(self.stressor.name, self.zone.name if self.zone else "", self.factor, self.added)
