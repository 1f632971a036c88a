"""Food webs as `assessments` sees them: their tab, their targets, and their part of the demo."""

from collections.abc import Iterator

from django.db.models import Count
from django.http import HttpRequest
from django.urls import reverse

from assessments.kit.phrasing import counted
from assessments.models import Assessment, Run
from assessments.registry import Link, Method, Target
from foodwebs.analysis import FOODWEB
from foodwebs.analysis.comparison import COMPARISON, Webs
from foodwebs.demo import load
from foodwebs.domain import Inputs
from foodwebs.inputs import freeze
from foodwebs.models import Web
from foodwebs.views import species_result


class WebMethod(Method):
    analysis = FOODWEB
    target_model = Web
    help_page = "methods/foodwebs"
    question = "Which species are at risk through what they eat, or what eats them?"
    start_template = "foodwebs/parts/start.html"
    subject_template = "foodwebs/species_result.html"

    def tab(self, assessment: Assessment) -> Link:
        return Link("Food webs", reverse("webs:list", args=[assessment.pk]))

    def targets(self, assessment: Assessment) -> list[Target]:
        webs = assessment.webs.annotate(size=Count("nodes")).filter(size__gt=0).order_by("id")
        return [
            Target(str(web.pk), web.name, web.get_absolute_url(), counted(web.size, "species", "species"))
            for web in webs
        ]

    def freeze(self, assessment: Assessment, target: str) -> Inputs:
        return freeze(assessment.webs.get(pk=target))

    def subject_context(self, request: HttpRequest, run: Run, position: int) -> dict[str, object]:
        return species_result.context(run, position)

    def demo(self, assessment: Assessment) -> Iterator[str]:
        return load(assessment)


class ComparisonMethod(Method):
    analysis = COMPARISON
    help_page = "methods/foodwebs"
    question = "Does a species fare alike in each web?"

    def tab(self, assessment: Assessment) -> Link:
        return WebMethod().tab(assessment)

    def _webs(self, assessment: Assessment) -> list[Web]:
        return list(assessment.webs.filter(stressors__counts=True).distinct())

    def targets(self, assessment: Assessment) -> list[Target]:
        count = len(self._webs(assessment))
        return [Target("", COMPARISON.title, self.tab(assessment).url, counted(count, "web"))] if count > 1 else []

    def freeze(self, assessment: Assessment, target: str) -> Webs:
        return Webs([freeze(web) for web in self._webs(assessment)])

    def demo(self, assessment: Assessment) -> Iterator[str]:
        yield from (target.key for target in self.targets(assessment))
