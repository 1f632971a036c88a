"""Admin pages that show an assessment's records to its members only."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import BaseModelAdmin
from django.db.models import FloatField, Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from assessments.kit.phrasing import brief
from assessments.models import Assessment, Membership
from assessments.web.access import user_of


def link(url: str, label: object) -> str:
    return format_html('<a href="{}">{}</a>', url, label)


def report_links(run_id: int, kind: str = "run") -> str:
    """`kind` may also be "reassessment"."""
    return format_html(
        "{} · {} · {} · {}",
        link(reverse(kind, args=[run_id]), "Results"),
        link(reverse(f"{kind}-pdf", args=[run_id]), "PDF"),
        link(reverse(f"{kind}-docx", args=[run_id]), "Word"),
        link(reverse(f"{kind}-sheet", args=[run_id, "csv"]), "CSV"),
    )


@cache
def _rounded(field: FloatField) -> Callable[[Model], str]:
    @admin.display(description=field.verbose_name, ordering=field.name)
    def shown(row: Model) -> str:
        value = getattr(row, field.name)
        return "-" if value is None else brief(value)

    shown.__name__ = f"rounded_{field.name}"
    return shown


def _with_rounding(model: type[Model], names: Iterable[Any]) -> list[Any]:
    """For values that are only read. Django would show every digit of a third."""
    numbers = {field.name: field for field in model._meta.fields if isinstance(field, FloatField)}
    return [_rounded(numbers[name]) if isinstance(name, str) and name in numbers else name for name in names]


class RoundsWhatIsRead(BaseModelAdmin):
    def get_fields(self, request: HttpRequest, obj: Model | None = None) -> list[Any]:
        fields = list(super().get_fields(request, obj))
        if self.has_change_permission(request, obj):
            return fields
        return list(dict.fromkeys(_with_rounding(self.model, fields)))

    def get_readonly_fields(self, request: HttpRequest, obj: Model | None = None) -> list[Any]:
        fields = list(super().get_readonly_fields(request, obj))
        if self.has_change_permission(request, obj):
            return fields
        return fields + [_rounded(field) for field in self.model._meta.fields if isinstance(field, FloatField)]


class OwnAssessmentFilter(admin.RelatedOnlyFieldListFilter):
    """Offers only the assessments of the rows that this person can see."""


class MembersOnlyAdmin(RoundsWhatIsRead, admin.ModelAdmin):
    """Read-only unless `may_change` says otherwise. Records are added and removed on the site's own pages."""

    # The way from the model to its assessment, as a lookup.
    assessment_path = "assessment"

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        mine = Assessment.objects.seen_by(user_of(request)).values("pk")
        return super().get_queryset(request).filter(**{f"{self.assessment_path}__in": mine})

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return _with_rounding(self.model, super().get_list_display(request))

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Model:
        found = super().get_object(request, object_id, from_field)
        if found is None:
            raise Http404
        return found

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        lock: AbstractContextManager[None] = nullcontext()
        if object_id and request.method == "POST":
            lock = self._member(request, self.get_object(request, object_id)).assessment.locked()
        with lock:
            return super().changeform_view(request, object_id, *args, **kwargs)

    def _member(self, request: HttpRequest, obj: Model) -> Membership:
        assessment = self.model._default_manager.filter(pk=obj.pk).values(self.assessment_path)
        return get_object_or_404(Membership, user=request.user.pk, assessment__in=assessment)

    def may_change(self, member: Membership) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        if obj is None or not super().has_change_permission(request, obj):
            return False
        return self.may_change(self._member(request, obj))

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False


class ReadOnlyInline(RoundsWhatIsRead, admin.TabularInline):
    extra = 0

    def has_add_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False
