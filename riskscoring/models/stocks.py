"""Fisheries, their stocks, and the stocks' scores."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import models, transaction
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone

from assessments.kit.names import MAX_NAME_LENGTH
from assessments.models import Assessment, Named, Species
from assessments.models.tracking import history_of, tracked
from riskscoring.domain import animals, scheme
from riskscoring.domain.basis import if_outdated, value_of
from riskscoring.domain.stocks import EMPTY, NO_FISHERY, Cell
from riskscoring.engine.cumulative import BASELINES
from riskscoring.models.scheme import Attribute

CELL_COLUMNS = ("score", "value", "chance_1", "chance_2", "chance_3", "weight", "quality", "note", "reason")
# The column that says which earlier value each text was given for.
MARKS = {"note": "note_for", "reason": "reason_for"}
_AT_ONCE = 500
# Attributes by their ids.
Keys = dict[int, scheme.Attribute]


class Fishery(Named):
    """Stocks that name no fishery share the one with a blank name."""

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="fisheries")
    name = models.CharField(max_length=MAX_NAME_LENGTH, blank=True)
    weight = models.FloatField(default=1.0)
    baseline = models.CharField(
        max_length=20, choices=[(each, each.capitalize()) for each in BASELINES], default="neutral"
    )
    history = tracked()

    class Meta:
        ordering = ["key"]
        verbose_name_plural = "fisheries"
        constraints = [
            models.UniqueConstraint(fields=["assessment", "key"], name="one_fishery_per_name"),
            models.CheckConstraint(condition=Q(weight__gte=0), name="fishery_weight_not_negative"),
            models.CheckConstraint(condition=Q(baseline__in=BASELINES), name="known_baseline"),
        ]

    def __str__(self) -> str:
        return self.name or NO_FISHERY


class FisheryCorrelation(models.Model):
    first = models.ForeignKey(Fishery, models.CASCADE, related_name="+")
    second = models.ForeignKey(Fishery, models.CASCADE, related_name="+")
    value = models.FloatField()
    history_label = "{first} with {second}"
    history = tracked()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["first", "second"], name="one_correlation_per_pair"),
            models.CheckConstraint(condition=Q(first__lt=F("second")), name="pair_in_order"),
            models.CheckConstraint(condition=Q(value__range=(-1, 1)), name="correlation_in_range"),
        ]

    def __str__(self) -> str:
        return f"{self.first} with {self.second}"


class Stock(Named):
    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="stocks")
    fishery = models.ForeignKey(Fishery, models.RESTRICT, related_name="stocks")
    species = models.ForeignKey(Species, models.PROTECT, related_name="stocks")
    population = models.CharField(max_length=MAX_NAME_LENGTH, blank=True, default="", db_default="")
    family = models.CharField(max_length=MAX_NAME_LENGTH, blank=True, default="", db_default="")
    invertebrate = models.BooleanField(default=False)
    animal = models.CharField(max_length=20, choices=animals.CHOICES, blank=True, default="", db_default="")
    reviewed_at = models.DateTimeField("scores last confirmed", null=True, blank=True)
    review_marks = ("reviewed_at",)
    history_label = "{name} ({fishery})"
    history = tracked()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["fishery", "key"], name="one_stock_per_name_in_a_fishery"),
            models.CheckConstraint(
                condition=Q(animal="") | Q(animal__in=list(animals.GROUPS), invertebrate=False),
                name="one_kind_of_animal",
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("psa:stock", args=[self.assessment_id, self.pk])

    @property
    def kind(self) -> animals.Kind:
        return animals.Kind.of(self)

    @property
    def has_changed_since_review(self) -> bool:
        return self.reviewed_at is not None and self.scores.filter(changed_at__gt=self.reviewed_at).exists()

    @property
    def subject(self) -> str:
        """How a run's findings name this stock."""
        return f"{self.fishery.key}\t{self.key}"


def cell_of(
    score: float | None,
    value: float | None,
    one: float | None,
    two: float | None,
    three: float | None,
    weight: float | None,
    quality: float | None,
    note: str,
    reason: str,
) -> Cell:
    """From the values of CELL_COLUMNS."""
    # The database holds all three chances, or none.
    chances = None if one is None or two is None or three is None else (one, two, three)
    return Cell(score=score, value=value, chances=chances, weight=weight, quality=quality, note=note, reason=reason)


def cell_columns(cell: Cell) -> dict[str, float | str | None]:
    chances = cell.chances or (None, None, None)
    values = (cell.score, cell.value, *chances, cell.weight, cell.quality, cell.note, cell.reason)
    return dict(zip(CELL_COLUMNS, values, strict=True))


class ScoreQuerySet(models.QuerySet["Score"]):
    """Like `Score.save`, its ways of writing mark the texts of a score that changes, so that no caller can forget."""

    def bulk_create(self, objs: Iterable["Score"], *args: Any, **kwargs: Any) -> list["Score"]:
        rows = list(objs)
        _mark(rows, _as_stored(rows))
        return super().bulk_create(rows, *args, **kwargs)

    def update(self, **columns: Any) -> int:
        if columns.keys().isdisjoint(CELL_COLUMNS):
            return super().update(**columns)
        with transaction.atomic():
            before = {row.pk: row for row in self.all()}
            count = super().update(**columns)
            rows = list(Score.objects.in_bulk(before).values())
            _mark(rows, before)
            Score.objects.bulk_update(rows, list(MARKS.values()), _AT_ONCE)
        return count

    def marked(self) -> "ScoreQuerySet":
        return self.exclude(note_for="", reason_for="")

    def given(self) -> "ScoreQuerySet":
        """Without the rows that hold only a weight, a tier or a note."""
        return self.exclude(score=None, value=None, chance_1=None)

    def cells(self) -> dict[tuple[int, int], Cell]:
        """By the ids of stock and attribute."""
        rows = self.values_list("stock_id", "attribute_id", *CELL_COLUMNS)
        return {(stock_id, attribute_id): cell_of(*values) for stock_id, attribute_id, *values in rows}

    def store(self, stock_id: int, attribute_id: int, cell: Cell) -> None:
        if cell == EMPTY:
            self.filter(stock_id=stock_id, attribute_id=attribute_id).delete()
        else:
            self.update_or_create(stock_id=stock_id, attribute_id=attribute_id, defaults=cell_columns(cell))


class Score(models.Model):
    """All that is known of one attribute of one stock. A score that the key gives for `value` is left blank."""

    stock = models.ForeignKey(Stock, models.CASCADE, related_name="scores")
    attribute = models.ForeignKey(Attribute, models.CASCADE, related_name="scores")
    score = models.FloatField(null=True, blank=True)
    value = models.FloatField("measured value", null=True, blank=True)
    chance_1 = models.FloatField(null=True, blank=True)
    chance_2 = models.FloatField(null=True, blank=True)
    chance_3 = models.FloatField(null=True, blank=True)
    weight = models.FloatField(null=True, blank=True)
    quality = models.FloatField(null=True, blank=True)
    note = models.TextField("justification", blank=True)
    reason = models.TextField("reason for overriding the key", blank=True)
    # Blank while the text is for the present value, as it is in all rows that were stored before these columns.
    note_for = models.TextField("justification was given for", blank=True, default="", db_default="", editable=False)
    reason_for = models.TextField("reason was given for", blank=True, default="", db_default="", editable=False)
    changed_at = models.DateTimeField(default=timezone.now, editable=False)
    is_one_judgement = True
    history_label = "{stock}: {attribute}"
    history = tracked()

    objects = ScoreQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["stock", "attribute"], name="one_score_per_attribute"),
            models.CheckConstraint(condition=Q(score=None) | Q(score__range=(1, 3)), name="score_in_range"),
            models.CheckConstraint(condition=Q(quality=None) | Q(quality__range=(1, 5)), name="quality_in_range"),
            models.CheckConstraint(condition=Q(weight=None) | Q(weight__gte=0), name="weight_not_negative"),
            models.CheckConstraint(
                condition=Q(chance_1=None, chance_2=None, chance_3=None)
                | Q(score=None, chance_1__isnull=False, chance_2__isnull=False, chance_3__isnull=False)
                & Q(chance_1__gte=0, chance_2__gte=0, chance_3__gte=0)
                & (Q(chance_1__gt=0) | Q(chance_2__gt=0) | Q(chance_3__gt=0)),
                name="three_chances_in_place_of_a_score",
            ),
        ]

    def __str__(self) -> str:
        return self.attribute.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.changed_at = timezone.now()
        kwargs["update_fields"] = None
        _mark([self], _as_stored([self]))
        super().save(*args, **kwargs)

    @property
    def cell(self) -> Cell:
        return cell_of(*(getattr(self, name) for name in CELL_COLUMNS))


def _as_stored(rows: Sequence[Score]) -> dict[int, Score]:
    return Score.objects.in_bulk([row.pk for row in rows if row.pk and (row.note or row.reason)])


def _words(text: str) -> str:
    """Passing through a browser or a spreadsheet does not rewrite a text."""
    return " ".join(text.split())


def _mark(rows: Sequence[Score], stored: dict[int, Score]) -> None:
    """Set the marks of rows that are about to replace the `stored` ones. A mark that the caller changed is kept."""
    worded = {row.attribute_id for row in rows if row.note or row.reason}
    attributes = {pk: row.frozen() for pk, row in Attribute.objects.in_bulk(worded).items()}
    for text, mark in MARKS.items():
        rewritten = []
        for row in rows:
            if not getattr(row, text):
                setattr(row, mark, "")
                continue
            old, attribute = stored.get(row.pk), attributes[row.attribute_id]
            given_for = getattr(row, mark)
            if not given_for or (old and given_for == getattr(old, mark)):
                if old and _words(getattr(old, text)) == _words(getattr(row, text)):
                    given_for = getattr(old, mark) or value_of(old.cell, attribute)
                else:
                    given_for = ""
                    rewritten.append(row)
            setattr(row, mark, if_outdated(given_for, value_of(row.cell, attribute)))
        _mark_those_put_back([row for row in rewritten if row.pk in stored], stored, attributes, text)
        _mark_those_shared(rewritten, rows, attributes, text)


def _mark_those_put_back(rows: list[Score], stored: dict[int, Score], keys: Keys, text: str) -> None:
    """Words that come back alone, as from the history, are still for the value that they were for then."""
    present = {row.pk: value_of(row.cell, keys[row.attribute_id]) for row in rows}
    alone = {row.pk: row for row in rows if value_of(stored[row.pk].cell, keys[row.attribute_id]) == present[row.pk]}
    ids = list(alone)
    for start in range(0, len(ids), _AT_ONCE):
        entries = history_of(Score).filter(id__in=ids[start : start + _AT_ONCE]).order_by("history_id")
        for entry in entries.values("id", MARKS[text], *CELL_COLUMNS):
            row = alone[entry["id"]]
            if _words(entry[text]) == _words(getattr(row, text)):
                then = value_of(cell_of(*(entry[name] for name in CELL_COLUMNS)), keys[row.attribute_id])
                setattr(row, MARKS[text], if_outdated(entry[MARKS[text]] or then, present[row.pk]))


def _mark_those_shared(rows: list[Score], batch: Sequence[Score], keys: Keys, text: str) -> None:
    """Words that come with productivity from the species' stock in another fishery bring their mark."""
    mark = MARKS[text]
    rows = [row for row in rows if keys[row.attribute_id].axis == "productivity"]
    if not rows:
        return
    attributes, written = {row.attribute_id for row in rows}, {row.pk for row in batch}
    others = [row for row in Score.objects.marked().filter(attribute__in=attributes) if row.pk not in written]
    marked = [row for row in (*others, *batch) if getattr(row, mark) and row.attribute_id in attributes]
    if not marked:
        return
    stocks = Stock.objects.only("species").in_bulk({row.stock_id for row in (*rows, *marked)})

    def content(row: Score) -> tuple[int, int, str, str]:
        value = value_of(row.cell, keys[row.attribute_id])
        return stocks[row.stock_id].species_id, row.attribute_id, value, _words(getattr(row, text))

    marks = {content(row): getattr(row, mark) for row in marked}
    for row in rows:
        setattr(row, mark, marks.get(content(row), getattr(row, mark)))
