from django.contrib import admin

from assessments.web.admin import MembersOnlyAdmin, OwnAssessmentFilter, ReadOnlyInline, report_links
from foodwebs.models import Exposure, Link, Node, Removal, RemovalSpecies, Web, WebStressor


class StressorInline(ReadOnlyInline):
    model = WebStressor


@admin.register(Web)
class WebAdmin(MembersOnlyAdmin):
    list_display = ["name", "assessment", "exploratory", "communities", "min_diet", "reports"]
    list_filter = [("assessment", OwnAssessmentFilter)]
    search_fields = ["name", "description"]
    inlines = [StressorInline]

    def reports(self, web: Web) -> str:
        run = web.assessment.runs.succeeded().filter(method_key="foodweb", target=str(web.pk)).first()
        return report_links(run.pk) if run else ""


class DietInline(ReadOnlyInline):
    model = Link
    fk_name = "consumer"
    fields = ["resource", "diet"]
    verbose_name_plural = "Diet"


class ExposureInline(ReadOnlyInline):
    model = Exposure


@admin.register(Node)
class NodeAdmin(MembersOnlyAdmin):
    assessment_path = "web__assessment"
    list_display = ["name", "description", "species", "non_living", "web"]
    list_filter = [("web", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["species", "web"]
    search_fields = ["name", "description", "species__name"]
    inlines = [DietInline, ExposureInline]


class FreedInline(ReadOnlyInline):
    model = RemovalSpecies


@admin.register(Removal)
class RemovalAdmin(MembersOnlyAdmin):
    assessment_path = "option__assessment"
    list_display = ["option", "stressor", "everywhere", "reason"]
    list_select_related = ["option", "stressor"]
    search_fields = ["option__name", "stressor__name", "reason"]
    inlines = [FreedInline]
