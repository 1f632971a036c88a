"""Freezes a web's rows into the inputs of its analysis. With `analysis`, this is the plug into `assessments`."""

from collections.abc import Iterator
from typing import Any, cast

from django.db.models import Count
from django.http import HttpRequest
from django.urls import reverse

from assessments.kit.phrasing import counted
from assessments.models import Assessment, Run
from assessments.registry import Link, Method, Target
from foodwebs import storage
from foodwebs.analysis import FOODWEB
from foodwebs.analysis.comparison import COMPARISON, Webs
from foodwebs.domain import Communities, CommunityKind, Inputs, counts_as_link
from foodwebs.models import GroupMember, Web


def frozen_communities(web: Web) -> Communities:
    if web.communities != "own":
        return Communities(kind=cast(CommunityKind, web.communities), pressure=web.pressure)
    return Communities(kind="own", pressure=web.pressure, file=web.communities_file, own=storage.load_communities(web))


def freeze(web: Web) -> Inputs:
    nodes = storage.load_nodes(web)
    links = [pair for pair, diet in storage.load_links(web, list(nodes)).items() if counts_as_link(diet, web.min_diet)]
    exposures = storage.load_exposures(web, list(nodes), counts=True)
    groups: dict[str, list[str]] = {}
    members = GroupMember.objects.filter(group__assessment=web.assessment_id).order_by("group__key", "id")
    for group, stressor in members.values_list("group__name", "stressor__name"):
        if stressor in exposures:
            groups.setdefault(group, []).append(stressor)
    return Inputs(
        name=web.name,
        nodes=list(nodes.values()),
        resources=[prey for prey, _ in links],
        consumers=[eater for _, eater in links],
        exposures=exposures,
        groups=groups,
        communities=frozen_communities(web),
        min_diet=web.min_diet,
        as_published=web.as_published,
    )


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

    def subject_context(self, request: HttpRequest, run: Run, position: int) -> dict[str, Any]:
        from foodwebs.views.species_result import context

        return context(run, position)

    def demo(self, assessment: Assessment) -> Iterator[str]:
        from foodwebs.demo import load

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
