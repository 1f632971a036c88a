from django.contrib import admin

from assessments.web.admin import MembersOnlyAdmin, OwnAssessmentFilter, ReadOnlyInline, report_links
from maps.models import Change, Layer, Sensitivity, Study, StudyWeb, Zone


class WebInline(ReadOnlyInline):
    model = StudyWeb


class ZoneInline(ReadOnlyInline):
    model = Zone
    fields = ["name", "cells", "file"]


@admin.register(Study)
class StudyAdmin(MembersOnlyAdmin):
    list_display = ["name", "assessment", "extent", "reports"]
    list_filter = [("assessment", OwnAssessmentFilter)]
    search_fields = ["name", "description"]
    exclude = ["blob"]
    inlines = [WebInline, ZoneInline]

    def reports(self, study: Study) -> str:
        run = study.assessment.runs.succeeded().filter(method_key="map", target=str(study.pk)).first()
        return report_links(run.pk) if run else ""


class SensitivityInline(ReadOnlyInline):
    model = Sensitivity
    fk_name = "species"


class ChangeInline(ReadOnlyInline):
    model = Change


@admin.register(Layer)
class LayerAdmin(MembersOnlyAdmin):
    assessment_path = "study__assessment"
    list_display = ["name", "kind", "cells", "file", "study"]
    list_filter = [("study", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["study"]
    search_fields = ["name", "file"]
    exclude = ["blob"]
    inlines = [SensitivityInline, ChangeInline]
