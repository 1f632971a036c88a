from typing import Any, Protocol

from django import forms
from django.contrib import admin
from django.contrib.admin.options import InlineModelAdmin
from django.db.models import CharField, Max, OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Cast, Concat
from django.http import HttpRequest
from django.urls import reverse
from msgspec.structs import replace

from assessments.kit.phrasing import probability
from assessments.models import Membership, Run, RunFinding
from assessments.web.admin import MembersOnlyAdmin, OwnAssessmentFilter, ReadOnlyInline, link, report_links
from assessments.web.fields import NoteField
from riskscoring import editing
from riskscoring.domain.stocks import MAX_NOTE_LENGTH
from riskscoring.engine.rpsa import CATEGORIES
from riskscoring.models import (
    Attribute,
    BeyondReach,
    Fishery,
    OptionChange,
    Score,
    ScoreCitation,
    ScoreFile,
    ScoreOrigin,
    Stock,
)
from riskscoring.models.experts import Panel, Round


class _WithLatestFinding(Protocol):
    """What `StockAdmin.get_queryset` adds to a stock. Each is None if the latest run does not have it."""

    latest_category: str | None
    latest_value: float | None
    latest_run_id: int | None


def _joined(*parts: Cast | str) -> Concat:
    pieces: list[Cast | Value | str] = []
    for part in parts:
        pieces += [part, Value("\t")]
    return Concat(*pieces, output_field=CharField())


def _latest_findings() -> QuerySet:
    newest = Run.objects.succeeded().filter(method_key="psa").values("assessment").annotate(newest=Max("id"))
    place = _joined(Cast("run__assessment_id", CharField()), "subject")
    return RunFinding.objects.filter(run__in=newest.values("newest")).annotate(place=place)


class CategoryFilter(admin.SimpleListFilter):
    title = "rPSA category in the latest run"
    parameter_name = "category"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        return [(word, word.capitalize()) for word in (*reversed(CATEGORIES), "unscored")]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        found = _latest_findings().filter(category=self.value()).values("place")
        return queryset.filter(place__in=found) if self.value() else queryset


class ScoreForm(forms.ModelForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    note = NoteField(1, label="Justification", max_length=MAX_NOTE_LENGTH)
    reason = NoteField(1, label="Override reason", max_length=MAX_NOTE_LENGTH)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.attribute = self.instance.attribute.frozen()
            self.stored = self.instance.cell
            self.initial["seen"] = editing.cell_stamp(self.stored)
            self.fields |= {part: editing.part_field(part, self.attribute, self.stored) for part in editing.PARTS}
            for field in self.fields.values():
                field.widget.attrs["aria-label"] = f"{self.attribute.name}: {field.label}"

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors or not self.instance.pk or not self.has_changed():
            return data
        if data["seen"] != self.initial["seen"]:
            theirs = editing.colleagues_change(
                self.instance.stock_id, self.instance.attribute_id, self.stored, self.attribute
            )
            raise forms.ValidationError(f"{theirs} Open the stock again.")
        cell = replace(self.stored, **{name: data[name] for name in (*editing.PARTS, "note", "reason")})
        if cell.chances and cell.score is not None:
            raise forms.ValidationError("This score is the mean of three chances. Change them in the stock’s form.")
        if problem := editing.missing_reason(cell, self.attribute):
            self.add_error("reason", problem)
        return data | {"score": cell.settled(self.attribute).score}


class ScoreInline(admin.TabularInline):
    model, form, extra, can_delete = Score, ScoreForm, 0, False
    fields = ["score", "value", "weight", "quality", "note", "reason", "seen"]
    ordering = ["attribute__axis", "attribute__position"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).select_related("attribute")

    def get_fields(self, request: HttpRequest, obj: Stock | None = None) -> list[str | list[str] | tuple[str, ...]]:
        editable = self.admin_site.get_model_admin(Stock).has_change_permission(request, obj)
        if editable and self.has_change_permission(request, obj):
            return list(self.fields)
        return [name for name in self.fields if name != "seen"]

    def has_add_permission(self, request: HttpRequest, obj: Stock | None = None) -> bool:
        return False


class CitationInline(ReadOnlyInline):
    model = ScoreCitation
    fields = ["attribute", "source", "page", "given_for"]


class FileInline(ReadOnlyInline):
    model = ScoreFile
    fields = ["attribute", "name", "size", "given_for"]


class OriginInline(ReadOnlyInline):
    model = ScoreOrigin
    fields = ["attribute", "source", "looked_up_as", "accepted"]
    verbose_name_plural = "Accepted proposals"


@admin.register(Stock)
class StockAdmin(MembersOnlyAdmin):
    list_display = ["name", "category", "vp", "reports", "fishery", "assessment"]
    list_filter = [CategoryFilter, ("assessment", OwnAssessmentFilter), ("fishery", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["fishery", "assessment"]
    search_fields = ["name", "fishery__name", "species__name", "species__scientific_name"]
    readonly_fields = [
        "name",
        "fishery",
        "species",
        "population",
        "assessment",
        "family",
        "invertebrate",
        "animal",
        "category",
        "vp",
        "reports",
        "full_form",
    ]
    fields = [*readonly_fields]
    inlines = [ScoreInline]

    def get_inlines(self, request: HttpRequest, obj: Stock | None) -> list[type[InlineModelAdmin]]:
        """Evidence takes no room where there is none."""
        evidence = (CitationInline, FileInline, OriginInline)
        return [ScoreInline, *(each for each in evidence if obj and each.model.objects.filter(stock=obj).exists())]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        place = _joined(Cast("assessment_id", CharField()), "fishery__key", "key")
        finding = _latest_findings().filter(run__assessment=OuterRef("assessment"), place=OuterRef("place"))
        latest = {f"latest_{name}": Subquery(finding.values(name)[:1]) for name in ("category", "value", "run_id")}
        return super().get_queryset(request).annotate(place=place).annotate(**latest)

    def may_change(self, member: Membership) -> bool:
        return member.can_edit

    def save_model(self, request: HttpRequest, obj: Stock, form: forms.ModelForm, change: bool) -> None:
        """Only its scores are edited here, and saving the stock would add an empty entry to its history."""

    @admin.display(description="rPSA category", ordering="latest_value")
    def category(self, stock: _WithLatestFinding) -> str:
        return (stock.latest_category or "not run yet").capitalize()

    @admin.display(description="Vp", ordering="latest_value")
    def vp(self, stock: _WithLatestFinding) -> str:
        return "" if stock.latest_value is None else probability(stock.latest_value)

    def reports(self, stock: _WithLatestFinding) -> str:
        return report_links(stock.latest_run_id) if stock.latest_run_id else ""

    def full_form(self, stock: Stock) -> str:
        return link(stock.get_absolute_url(), "Edit the names, or score other attributes")


class StockInline(ReadOnlyInline):
    model = Stock
    fields = ["name", "species", "invertebrate"]
    show_change_link = True


@admin.register(Fishery)
class FisheryAdmin(MembersOnlyAdmin):
    list_display = ["__str__", "assessment", "weight", "baseline"]
    list_filter = ["baseline", ("assessment", OwnAssessmentFilter)]
    search_fields = ["name"]
    inlines = [StockInline]


@admin.register(Attribute)
class AttributeAdmin(MembersOnlyAdmin):
    list_display = ["name", "assessment", "axis", "unit", "rule_1", "rule_3", "weight"]
    list_filter = ["axis", ("assessment", OwnAssessmentFilter)]
    search_fields = ["name"]

    def view_on_site(self, attribute: Attribute) -> str:
        return reverse("psa:scheme", args=[attribute.assessment_id])


class RoundInline(ReadOnlyInline):
    model = Round
    fields = ["number", "opened_at", "closed_at"]


@admin.register(Panel)
class PanelAdmin(MembersOnlyAdmin):
    """No answer is shown here. The panel's own page decides who may read them, and when."""

    list_display = ["name", "assessment", "pool"]
    list_filter = [("assessment", OwnAssessmentFilter)]
    search_fields = ["name"]
    inlines = [RoundInline]


@admin.register(OptionChange)
class OptionChangeAdmin(MembersOnlyAdmin):
    assessment_path = "option__assessment"
    list_display = ["option", "attribute_name", "fishery_name", "family", "stock_name", "score", "steps", "factor"]
    list_filter = [("option__assessment", OwnAssessmentFilter)]
    search_fields = ["option__name", "attribute_name", "stock_name", "reason"]


@admin.register(BeyondReach)
class BeyondReachAdmin(MembersOnlyAdmin):
    assessment_path = "attribute__assessment"
    list_display = ["attribute", "attribute__assessment"]
    search_fields = ["attribute__name"]
