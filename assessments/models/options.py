"""A management option: what a measure would change. It lies over the record, and never alters it."""

from collections.abc import Mapping
from typing import TypeVar

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse

from assessments.kit.options import Described
from assessments.models.assessments import Assessment
from assessments.models.catalogues import Named
from assessments.models.tracking import tracked

Change = TypeVar("Change")


class Option(Named):
    """Its changes are rows of the method that compares it, which point here."""

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="options")
    method_key = models.CharField("method", max_length=30)
    target = models.CharField(max_length=40, blank=True, help_text="Which of the method's inputs, if it has several.")
    description = models.TextField(blank=True)
    cost = models.FloatField(null=True, blank=True, validators=[MinValueValidator(0)])
    reported = models.BooleanField("in reports", default=False)
    is_input = True
    history = tracked()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["assessment", "method_key", "target", "key"], name="one_option_per_name")
        ]

    def get_absolute_url(self) -> str:
        return reverse("option", args=[self.assessment_id, self.pk])


class OptionPart(models.Model):
    """One of the options that another combines. They apply in the order of these rows."""

    option = models.ForeignKey(Option, models.CASCADE, related_name="parts")
    part = models.ForeignKey(Option, models.CASCADE, related_name="part_of")
    is_input = True
    history_label = "{part} in {option}"
    history = tracked()

    class Meta:
        ordering = ["id"]
        verbose_name, verbose_name_plural = "part of a combined option", "parts of combined options"
        constraints = [models.UniqueConstraint(fields=["option", "part"], name="each_part_of_an_option_once")]

    def __str__(self) -> str:
        return f"{self.part} in {self.option}"


class Options:
    """All the options that lie over one target, read in two queries."""

    def __init__(self, assessment: Assessment, method_key: str, target: str) -> None:
        self.rows = list(assessment.options.filter(method_key=method_key, target=target))
        by_id = {option.pk: option for option in self.rows}
        self._parts: dict[int, list[Option]] = {pk: [] for pk in by_id}
        for option_id, part_id in OptionPart.objects.filter(option__in=self.rows).values_list("option", "part"):
            if part_id in by_id:
                self._parts[option_id].append(by_id[part_id])

    def parts(self, option: Option) -> list[Option]:
        return self._parts[option.pk]

    def layers(self, option: Option) -> list[Option]:
        """Those whose changes make it up, in the order that they apply: its parts, each once, and then itself."""
        seen, ordered = set(), []

        def visit(each: Option) -> None:
            if each.pk not in seen:
                seen.add(each.pk)
                for part in self.parts(each):
                    visit(part)
                ordered.append(each)

        visit(option)
        return ordered

    def changes(self, option: Option, stored: Mapping[int, Mapping[int, Change]]) -> list[Change]:
        """All of its changes, in the order that they apply. `stored` has each option's own, by their ids."""
        return [change for layer in self.layers(option) for change in stored[layer.pk].values()]

    def cost(self, option: Option) -> float | None:
        """A combination with no cost of its own costs the sum of its parts, if they price each measure just once."""
        total = 0.0
        paid: set[Option] = set()
        # A combination comes before its parts, since its own cost stands for theirs.
        for each in reversed(self.layers(option)):
            if each in paid:
                continue
            if each.cost is not None:
                covered = set(self.layers(each))
                if covered & paid:
                    return None
                total, paid = total + each.cost, paid | covered
            elif not self.parts(each):
                return None
        return total

    def described(self, option: Option) -> Described:
        return Described(option.name, option.description, self.cost(option), [each.name for each in self.parts(option)])
