from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import User
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from simple_history.admin import SimpleHistoryAdmin

from assessments.models import (
    Assessment,
    Membership,
    Option,
    Publication,
    Question,
    Reassessment,
    Reply,
    ReportText,
    Role,
    Run,
    RunFinding,
    Schedule,
    Source,
    SourceFile,
    Species,
    Status,
    Stressor,
)
from assessments.models.tracking import save_changes
from assessments.registry import methods
from assessments.web.access import user_of
from assessments.web.admin import MembersOnlyAdmin, OwnAssessmentFilter, ReadOnlyInline, link, report_links


def reports(run: Run | None) -> str:
    return report_links(run.pk) if run and run.status == Status.SUCCEEDED else ""


class CatalogueAdmin(SimpleHistoryAdmin):
    """Shows an administrator only the names that they may see. Entries are added on the site's own page."""

    actions = ["make_common"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        entries: QuerySet = self.model.seen_by(user_of(request))
        return entries

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(f"{self.model._meta.model_name}-new")

    def _require_sight(self, request: HttpRequest, object_id: str) -> None:
        """The library's history pages would otherwise fall back on the entry's last stored state."""
        if self.get_object(request, object_id) is None:
            raise Http404

    def history_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        self._require_sight(request, object_id)
        response: HttpResponse = super().history_view(request, object_id, *args, **kwargs)
        return response

    def history_form_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        self._require_sight(request, object_id)
        response: HttpResponse = super().history_form_view(request, object_id, *args, **kwargs)
        return response

    @admin.action(description="Make common: show these names to everyone", permissions=["change"])
    def make_common(self, request: HttpRequest, entries: QuerySet) -> None:
        for entry in entries:
            save_changes(entry, {"common": True})

    def get_deleted_objects(
        self, objs: Sequence[Model] | QuerySet, request: HttpRequest
    ) -> tuple[list[str], dict[str, int], set[str], list[str]]:
        """The records that use an entry may belong to other people's assessments, so they are not named."""
        deleted, counts, permissions, protected = super().get_deleted_objects(objs, request)
        if protected:
            return [], {}, set(), ["Records in one or more assessments"]
        return deleted, counts, permissions, []


@admin.register(Species)
class SpeciesAdmin(CatalogueAdmin):
    list_display = ["name", "scientific_name", "is_group", "common"]
    list_filter = ["is_group", "common"]
    search_fields = ["name", "scientific_name"]


@admin.register(Stressor)
class StressorAdmin(CatalogueAdmin):
    list_display = ["name", "description", "common"]
    search_fields = ["name", "description"]


class KeepsAnOwner(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        kept = [form.cleaned_data for form in self.forms if form.cleaned_data and not form.cleaned_data.get("DELETE")]
        if not any(self.errors) and not any(each["role"] == Role.OWNER and each["user"].is_active for each in kept):
            raise forms.ValidationError("An assessment needs an owner.")


class MembershipInline(admin.TabularInline):
    model, formset, extra = Membership, KeepsAnOwner, 0

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return Membership.everyone.all() if self.has_view_or_change_permission(request) else Membership.everyone.none()


@admin.register(Assessment)
class AssessmentAdmin(MembersOnlyAdmin):
    assessment_path = "pk"
    list_display = ["name", "illustrative", "created_at", "latest_finding", "latest_reports"]
    list_filter = ["illustrative", "archived"]
    readonly_fields = ["archived"]
    search_fields = ["name", "description"]
    inlines = [MembershipInline]

    def may_change(self, member: Membership) -> bool:
        return member.can_manage and member.can_edit

    def latest_finding(self, assessment: Assessment) -> str:
        run = assessment.runs.succeeded().filter(exploratory=False).first()
        return run.headline if run else ""

    def latest_reports(self, assessment: Assessment) -> str:
        return reports(assessment.runs.succeeded().filter(exploratory=False).first())


@admin.register(Run)
class RunAdmin(MembersOnlyAdmin):
    list_display = ["id", "assessment", "title", "name", "status", "created_at", "headline", "reports"]
    list_filter = ["status", "method_key", ("assessment", OwnAssessmentFilter)]
    search_fields = ["assessment_name", "title", "name", "headline", "inputs_hash"]
    fields = [
        "assessment", "title", "status", "headline", "reports", "findings", "failure", "message", "requester_name",
        "created_at", "started_at", "finished_at", "attempt", "inputs_hash", "seed", "versions",
    ]  # fmt: skip
    readonly_fields = ["reports", "findings"]

    def reports(self, run: Run) -> str:
        return reports(run)

    def findings(self, run: Run) -> str:
        return link(f"{reverse('admin:assessments_runfinding_changelist')}?run__id__exact={run.pk}", "List them")


class MethodFilter(admin.AllValuesFieldListFilter):
    """Django would offer the methods of every run, in anyone's assessment."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lookup_choices = sorted(methods)  # type: ignore[assignment]


@admin.register(RunFinding)
class FindingAdmin(MembersOnlyAdmin):
    assessment_path = "run__assessment"
    list_display = ["name", "category", "value", "run", "reports"]
    list_filter = [("run__method_key", MethodFilter), "category", ("run__assessment", OwnAssessmentFilter)]
    search_fields = ["name", "species"]
    ordering = ["-run_id", "position"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).select_related("run")

    def reports(self, finding: RunFinding) -> str:
        return reports(finding.run)


@admin.register(Reassessment)
class ReassessmentAdmin(MembersOnlyAdmin):
    list_display = ["id", "assessment", "status", "review", "created_at", "headline", "reports"]
    list_filter = ["review", "status", ("assessment", OwnAssessmentFilter)]
    search_fields = ["assessment_name", "headline"]
    fields = [
        "assessment", "status", "headline", "reports", "review", "approval", "requester_name", "created_at", "message",
    ]  # fmt: skip
    readonly_fields = ["reports"]

    def reports(self, reassessment: Reassessment) -> str:
        return report_links(reassessment.pk, "reassessment") if reassessment.status == Status.SUCCEEDED else ""


class SourceFileInline(ReadOnlyInline):
    model = SourceFile
    fields = ["name", "size"]


@admin.register(Source)
class SourceAdmin(MembersOnlyAdmin):
    list_display = ["name", "title", "year", "assessment"]
    list_filter = [("assessment", OwnAssessmentFilter)]
    search_fields = ["name", "title", "authors", "doi"]
    inlines = [SourceFileInline]


class ReplyInline(ReadOnlyInline):
    model = Reply
    fields = ["text", "author", "created_at", "state"]


@admin.register(Question)
class QuestionAdmin(MembersOnlyAdmin):
    list_display = ["__str__", "state", "author", "created_at", "assessment"]
    list_filter = ["state", ("assessment", OwnAssessmentFilter)]
    search_fields = ["name", "text"]
    fields = ["assessment", "name", "part", "value", "text", "author", "created_at", "state"]
    inlines = [ReplyInline]


@admin.register(Publication)
class PublicationAdmin(MembersOnlyAdmin):
    """Without the token, which is for owners only."""

    assessment_path = "reassessment__assessment"
    list_display = ["reassessment", "publisher_name", "published_at", "withdrawer_name", "withdrawn_at"]
    search_fields = ["reassessment__assessment_name"]
    fields = ["reassessment", "publisher_name", "published_at", "withdrawer_name", "withdrawn_at", "was_forbidden"]

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """Django filters a list by any field that is named in its address, which would spell the token out."""
        return not lookup.startswith("token") and super().lookup_allowed(lookup, value, request)


@admin.register(ReportText)
class ReportTextAdmin(MembersOnlyAdmin):
    list_display = ["__str__", "number", "assessment"]
    search_fields = ["title", "number", "assessment__name"]
    exclude = ["read_at"]


@admin.register(Schedule)
class ScheduleAdmin(MembersOnlyAdmin):
    list_display = ["__str__", "assessment", "paused", "next_run_at"]
    list_filter = ["frequency", "paused", ("assessment", OwnAssessmentFilter)]
    search_fields = ["assessment__name"]


@admin.register(Option)
class OptionAdmin(MembersOnlyAdmin):
    list_display = ["name", "assessment", "method_key", "cost", "reported"]
    list_filter = ["reported", ("assessment", OwnAssessmentFilter)]
    search_fields = ["name", "description"]


admin.site.unregister(User)


@admin.register(User)
class AccountAdmin(UserAdmin):
    """Accounts are made inactive, never deleted, so that every change keeps its author."""

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        return False
