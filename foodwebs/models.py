"""A web's species, links, exposures and communities, and the assessment's groups of stressors."""

from typing import Any

from django.db import models
from django.db.models import Count, F, Q, QuerySet
from django.urls import reverse

from assessments.models import Assessment, Named, Option, Source, Species, SpeciesLink, Stressor
from assessments.models.sources import Citation
from assessments.models.tracking import save_changes, tracked
from foodwebs import domain
from foodwebs.engine.motifs import MOTIFS


class Web(Named):
    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="webs")
    description = models.TextField(blank=True)
    min_diet = models.FloatField("lowest diet value", default=0)
    communities = models.CharField(max_length=10, default="default")
    communities_file = models.TextField(blank=True)
    pressure = models.FloatField(default=0.01)
    as_published = models.BooleanField(default=False)
    exploratory = models.BooleanField(default=False, db_default=False)
    set_by_import = ("communities_file",)
    history = tracked()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["assessment", "key"], name="one_web_per_name"),
            models.CheckConstraint(condition=Q(min_diet__gte=0), name="min_diet_not_negative"),
            models.CheckConstraint(
                condition=Q(pressure__gt=0, pressure__lte=domain.MAX_PRESSURE), name="pressure_in_range"
            ),
            models.CheckConstraint(
                condition=Q(communities__in=["default", "uniform", "own"]), name="known_communities"
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("webs:web", args=[self.assessment_id, self.pk])

    @property
    def original(self) -> "Web | None":
        row = self.baselines.select_related("original").first()
        return row.original if row else None


class Baseline(models.Model):
    """The web that another is compared with: at first, the one that it was copied from.

    A row of its own, since history and bundles need references between models that do not run in a circle.
    """

    web = models.ForeignKey(Web, models.CASCADE, related_name="baselines")
    original = models.ForeignKey(Web, models.CASCADE, related_name="variants")
    history_label = "{web}"
    history = tracked()

    class Meta:
        verbose_name, verbose_name_plural = "original of a web", "originals of webs"
        constraints = [
            models.UniqueConstraint(fields=["web"], name="one_original_per_web"),
            models.CheckConstraint(condition=~Q(web=F("original")), name="original_is_another_web"),
        ]

    def __str__(self) -> str:
        return f"{self.web} against {self.original}"


class Node(Named):
    """It stands for the catalogue's species of the same name, unless `species` says otherwise.

    `non_living` is None until a person or a file has said; False answers a suggestion.
    """

    web = models.ForeignKey(Web, models.CASCADE, related_name="nodes")
    description = models.TextField(blank=True)
    species = models.ForeignKey(Species, models.PROTECT, null=True, blank=True, related_name="nodes")
    non_living = models.BooleanField("non-living", null=True, blank=True)
    history_label = "{web}: {name}"
    history = tracked()

    class Meta:
        ordering = ["id"]
        verbose_name, verbose_name_plural = "species in a web", "species in webs"
        constraints = [models.UniqueConstraint(fields=["web", "key"], name="one_node_per_name")]

    def save(self, *args: Any, **kwargs: Any) -> None:
        """A species' link to this node and an option's change name it, so they must follow a renaming."""
        former = self.key
        super().save(*args, **kwargs)
        for link in SpeciesLink.objects.filter(method_key="foodweb", target=self.web_id, subject=former):
            save_changes(link, {"subject": self.key})
        for chosen in RemovalSpecies.objects.filter(removal__option__target=self.web_id, key=former):
            # The change may still name a node that had the new name, and has gone.
            chosen.removal.species.filter(key=self.key).exclude(pk=chosen.pk).delete()
            save_changes(chosen, {"name": self.name})

    def get_absolute_url(self) -> str:
        return reverse("webs:node", args=[self.web.assessment_id, self.web_id, self.pk])

    @property
    def title(self) -> str:
        return self.plain.title

    @property
    def plain(self) -> domain.Node:
        """Without its species, which would take a query."""
        return domain.Node(self.name, self.description, non_living=self.non_living)


class Link(models.Model):
    web = models.ForeignKey(Web, models.CASCADE, related_name="links")
    resource = models.ForeignKey(Node, models.CASCADE, related_name="eaten")
    consumer = models.ForeignKey(Node, models.CASCADE, related_name="eats")
    diet = models.FloatField(null=True, blank=True)
    history_label = "{web}: {consumer.name} eats {resource.name}"
    history = tracked()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["resource", "consumer"], name="one_link_per_pair"),
            models.CheckConstraint(condition=Q(diet=None) | Q(diet__gt=0), name="diet_above_zero"),
        ]

    def __str__(self) -> str:
        return f"{self.consumer} eats {self.resource}"


class WebStressor(models.Model):
    """A stressor on a web. One that does not count keeps its exposures, but is left out of runs."""

    web = models.ForeignKey(Web, models.CASCADE, related_name="stressors")
    stressor = models.ForeignKey(Stressor, models.PROTECT, related_name="on_webs")
    counts = models.BooleanField(default=True)
    history_label = "{web}: {stressor}"
    history = tracked()

    class Meta:
        ordering = ["id"]
        verbose_name, verbose_name_plural = "stressor on a web", "stressors on webs"
        constraints = [models.UniqueConstraint(fields=["web", "stressor"], name="stressor_once_per_web")]

    def __str__(self) -> str:
        return self.stressor.name


class Exposure(models.Model):
    node = models.ForeignKey(Node, models.CASCADE, related_name="exposures")
    stressor = models.ForeignKey(WebStressor, models.CASCADE, related_name="exposures")
    mortality = models.BooleanField(default=False)
    behaviour = models.BooleanField(default=False)
    physiology = models.BooleanField(default=False)
    is_one_judgement = True
    history_label = "{node} exposed to {stressor.stressor}"
    history = tracked()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["node", "stressor"], name="one_exposure_per_stressor"),
            models.CheckConstraint(
                condition=Q(mortality=True) | Q(behaviour=True) | Q(physiology=True), name="exposure_has_an_effect"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.node} to {self.stressor}"

    @staticmethod
    def columns(exposure: int) -> dict[str, bool]:
        return {word: bool(exposure & bit) for word, bit in domain.EFFECTS.items()}

    @property
    def exposure_class(self) -> int:
        return sum(bit for word, bit in domain.EFFECTS.items() if getattr(self, word))


class LinkCitation(Citation):
    link = models.ForeignKey(Link, models.CASCADE, related_name="citations")
    source = models.ForeignKey(Source, models.RESTRICT, related_name="link_citations")
    cites_from = ("link_id",)
    shown_with = ("link__web", "link__resource", "link__consumer")
    history_label = "{link}"
    history = tracked()

    class Meta:
        verbose_name, verbose_name_plural = "citation for a link", "citations for links"
        constraints = [models.UniqueConstraint(fields=["link", "source"], name="source_once_per_link")]

    def __str__(self) -> str:
        return f"{self.link.web}: {self.link}"

    def get_absolute_url(self) -> str:
        web = self.link.web
        return reverse("webs:node-sources", args=[web.assessment_id, web.pk, self.link.consumer_id])


class ExposureCitation(Citation):
    exposure = models.ForeignKey(Exposure, models.CASCADE, related_name="citations")
    source = models.ForeignKey(Source, models.RESTRICT, related_name="exposure_citations")
    cites_from = ("exposure_id",)
    shown_with = ("exposure__node__web", "exposure__stressor__stressor")
    history_label = "{exposure}"
    history = tracked()

    class Meta:
        verbose_name, verbose_name_plural = "citation for an exposure", "citations for exposures"
        constraints = [models.UniqueConstraint(fields=["exposure", "source"], name="source_once_per_exposure")]

    def __str__(self) -> str:
        node = self.exposure.node
        return f"{node.web}: {node} exposed to {self.exposure.stressor}"

    def get_absolute_url(self) -> str:
        node = self.exposure.node
        return reverse("webs:node-sources", args=[node.web.assessment_id, node.web_id, node.pk])


class Community(models.Model):
    """One parameter set of a web's own. A parameter that its motif lacks is blank."""

    web = models.ForeignKey(Web, models.CASCADE, related_name="own_communities")
    motif = models.CharField(max_length=20)
    r_x = models.FloatField(null=True)
    r_y = models.FloatField(null=True)
    r_z = models.FloatField(null=True)
    m_y = models.FloatField(null=True)
    m_z = models.FloatField(null=True)
    attack_xy = models.FloatField(null=True)
    attack_yz = models.FloatField(null=True)
    attack_xz = models.FloatField(null=True)
    conversion_xy = models.FloatField(null=True)
    conversion_yz = models.FloatField(null=True)
    conversion_xz = models.FloatField(null=True)
    is_replaced_whole = True
    history_label = "{web}: a {motif} community"
    history = tracked()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "communities"
        constraints = [
            models.CheckConstraint(condition=Q(motif__in=[each.name for each in MOTIFS]), name="known_motif")
        ]

    def __str__(self) -> str:
        return f"A {self.motif} community"


class StressorGroup(Named):
    """Shared by all of an assessment's webs, so that they can be compared."""

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="stressor_groups")
    history = tracked()

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["assessment", "key"], name="one_group_per_name")]


class GroupMember(models.Model):
    group = models.ForeignKey(StressorGroup, models.CASCADE, related_name="members")
    stressor = models.ForeignKey(Stressor, models.PROTECT, related_name="in_groups")
    history_label = "{group}"
    history = tracked()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["group", "stressor"], name="stressor_once_per_group")]

    def __str__(self) -> str:
        return f"{self.stressor} in {self.group}"


class Removal(models.Model):
    """One change of a management option: it takes a stressor away `everywhere`, or else from its `species`.

    It refers to none of the web's own rows, so it outlasts them, and can say that it no longer applies.
    """

    option = models.ForeignKey(Option, models.CASCADE, related_name="removals")
    stressor = models.ForeignKey(Stressor, models.PROTECT, related_name="removals")
    everywhere = models.BooleanField("from every species", default=True)
    reason = models.TextField()
    history_label = "{option}: {stressor}"
    history = tracked()

    class Meta:
        ordering = ["id"]
        verbose_name, verbose_name_plural = "removal of a stressor", "removals of stressors"

    def __str__(self) -> str:
        return f"{self.option}: {self.stressor}"


class RemovalSpecies(Named):
    """The name of a node from which a stressor is taken away."""

    removal = models.ForeignKey(Removal, models.CASCADE, related_name="species")
    history_label = "{removal}, from {name}"
    history = tracked()

    class Meta:
        ordering = ["id"]
        verbose_name, verbose_name_plural = "species freed by an option", "species freed by options"
        constraints = [models.UniqueConstraint(fields=["removal", "key"], name="species_once_per_removal")]


def with_sizes(webs: QuerySet[Web]) -> list[tuple[Web, int, int]]:
    """Each with the number of its nodes, and of the non-living among them."""
    counted = webs.annotate(size=Count("nodes"), non_living=Count("nodes", filter=Q(nodes__non_living=True)))
    return [(web, web.size, web.non_living) for web in counted.order_by("id")]
