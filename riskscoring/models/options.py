"""The changes of management options, and the attributes that management cannot change."""

from django.db import models
from django.db.models import Q

from assessments.kit.names import MAX_NAME_LENGTH
from assessments.models import Option
from assessments.models.tracking import tracked
from riskscoring.domain.options import Change
from riskscoring.models.scheme import Attribute
from riskscoring.models.stocks import Fishery, Stock


class OptionChange(models.Model):
    """It follows what it refers to through a renaming. Once that is removed, the name that it was given holds.

    So removing a stock never widens a change to all stocks, and a stock that comes back is changed again.
    """

    option = models.ForeignKey(Option, models.CASCADE, related_name="score_changes")
    attribute = models.ForeignKey(Attribute, models.SET_NULL, null=True, blank=True, related_name="+")
    fishery = models.ForeignKey(Fishery, models.SET_NULL, null=True, blank=True, related_name="+")
    stock = models.ForeignKey(Stock, models.SET_NULL, null=True, blank=True, related_name="+")
    attribute_name = models.CharField(max_length=MAX_NAME_LENGTH)
    fishery_name = models.CharField(max_length=MAX_NAME_LENGTH, blank=True)
    stock_name = models.CharField(max_length=MAX_NAME_LENGTH, blank=True)
    family = models.CharField(max_length=MAX_NAME_LENGTH, blank=True)
    score = models.FloatField(null=True, blank=True)
    steps = models.FloatField("steps towards less risk", null=True, blank=True)
    factor = models.FloatField(null=True, blank=True)
    reason = models.TextField(blank=True)
    is_replaced_whole = True
    history_label = "{option}: {attribute_name}"
    history = tracked()

    class Meta:
        ordering = ["id"]
        verbose_name, verbose_name_plural = "change of an option", "changes of options"
        constraints = [
            models.CheckConstraint(
                condition=Q(score__isnull=False, score__range=(1, 3), steps=None, factor=None)
                | Q(score=None, steps__isnull=False, factor=None)
                | Q(score=None, steps=None, factor__isnull=False, factor__gte=0),
                name="one_way_to_change_a_score",
            )
        ]

    def __str__(self) -> str:
        return f"{self.option}: {self.attribute_name}"

    def frozen(self) -> Change:
        fishery = self.stock.fishery if self.stock else self.fishery
        return Change(
            attribute=self.attribute.name if self.attribute else self.attribute_name,
            fishery=str(fishery) if fishery else self.fishery_name,
            family=self.family,
            stock=self.stock.name if self.stock else self.stock_name,
            score=self.score,
            steps=self.steps,
            factor=self.factor,
            reason=self.reason,
        )


class BeyondReach(models.Model):
    """Apart from the attribute's own row, so that marking it leaves the record and its results as they are."""

    attribute = models.OneToOneField(Attribute, models.CASCADE, related_name="beyond_reach")
    history_label = "{attribute}"
    history = tracked()

    class Meta:
        verbose_name = "attribute beyond management's reach"
        verbose_name_plural = "attributes beyond management's reach"

    def __str__(self) -> str:
        return str(self.attribute)
