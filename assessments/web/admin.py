"""Admin pages that show an assessment's records to its members only."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

from django.contrib import admin
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from assessments.models import Assessment, Membership
from assessments.web.access import user_of


def link(url: str, label: object) -> str:
    return format_html('<a href="{}">{}</a>', url, label)


def report_links(run_id: int) -> str:
    return format_html(
        "{} · {} · {}",
        link(reverse("run", args=[run_id]), "Results"),
        link(reverse("run-pdf", args=[run_id]), "PDF"),
        link(reverse("run-sheet", args=[run_id, "csv"]), "CSV"),
    )


class OwnAssessmentFilter(admin.RelatedOnlyFieldListFilter):
    """Offers only the assessments of the rows that this person can see."""


class MembersOnlyAdmin(admin.ModelAdmin):
    """Read-only unless `may_change` says otherwise. Records are added and removed on the site's own pages."""

    # The way from the model to its assessment, as a lookup.
    assessment_path = "assessment"

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        mine = Assessment.objects.seen_by(user_of(request)).values("pk")
        return super().get_queryset(request).filter(**{f"{self.assessment_path}__in": mine})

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


class ReadOnlyInline(admin.TabularInline):
    extra = 0

    def has_add_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False
