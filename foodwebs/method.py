"""Food webs as `assessments` sees them: their tab, their targets, and their part of the demo."""

from collections.abc import Iterator, Mapping, Sequence

import msgspec
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from assessments.kit.phrasing import counted
from assessments.models import Assessment, Membership, Option, Options, Run
from assessments.registry import Link, Method, OptionsMethod, Target
from foodwebs import removals
from foodwebs.analysis import FOODWEB
from foodwebs.analysis.comparison import COMPARISON, Webs
from foodwebs.analysis.options import WEB_OPTIONS
from foodwebs.analysis.options.plan import Plan
from foodwebs.analysis.options.words import NOTICE
from foodwebs.analysis.scenario import SCENARIO
from foodwebs.demo import load, load_options, load_scenario
from foodwebs.domain import Inputs, counted_nodes
from foodwebs.inputs import freeze
from foodwebs.models import Baseline, Web, with_sizes
from foodwebs.views import options as option_views
from foodwebs.views import pictures, species_result


class WebMethod(Method):
    analysis = FOODWEB
    target_model = Web
    help_page = "methods/foodwebs"
    question = "Which species are at risk through what they eat, or what eats them?"
    start_template = "foodwebs/parts/start.html"
    section_templates = {"web": "foodwebs/parts/run_section.html"}
    subject_template = "foodwebs/species_result.html"

    def tab(self, assessment: Assessment) -> Link:
        return Link("Food webs", reverse("webs:list", args=[assessment.pk]))

    def is_used(self, assessment: Assessment) -> bool:
        return assessment.webs.exists()

    def targets(self, assessment: Assessment) -> list[Target]:
        return [
            Target(str(web.pk), web.name, web.get_absolute_url(), counted_nodes(size, non_living), web.exploratory)
            for web, size, non_living in with_sizes(assessment.webs.all())
            if size
        ]

    def freeze(self, assessment: Assessment, target: str) -> Inputs:
        return freeze(assessment.webs.get(pk=target))

    def subject_context(self, request: HttpRequest, run: Run, position: int) -> dict[str, object]:
        return species_result.context(run, position, request.GET.get("stressor", ""), request.GET.get("kind", ""))

    def section_context(self, request: HttpRequest, run: Run) -> dict[str, object]:
        url = reverse("webs:run-picture", args=[run.pk])
        return {"figure": run.figure("web"), "choices": pictures.choices(run.inputs()), "picker_url": url}

    def demo(self, assessment: Assessment) -> Iterator[str]:
        return load(assessment)


class WebOptionsMethod(OptionsMethod):
    """A target for each web that has options, under that web's id."""

    analysis = WEB_OPTIONS
    baseline = WebMethod()
    target_model = Web
    help_page = "methods/foodwebs"
    question = "What would taking a stressor away gain in a food web?"
    notice = NOTICE
    changes_template = "foodwebs/parts/option_changes.html"
    ideas_template = "foodwebs/parts/option_ideas.html"
    invitation = "Try a measure by taking a stressor away, from every species or from some, and see who gains."

    def freeze_options(self, assessment: Assessment, target: str, options: Options, compared: Sequence[Option]) -> Plan:
        return removals.frozen(assessment.webs.get(pk=target), options, compared)

    def changes(self, options: Sequence[Option]) -> dict[int, list[dict[str, object]]]:
        return {pk: [msgspec.structs.asdict(it) for it in own.values()] for pk, own in removals.load(options).items()}

    def add_changes(self, option: Option, changes: Sequence[Mapping[str, object]]) -> None:
        removals.add_all(option, option_views.web_of(option), changes)

    def changes_context(self, request: HttpRequest, member: Membership, option: Option) -> dict[str, object]:
        return option_views.changes_context(option)

    def ideas_context(self, request: HttpRequest, member: Membership, target: Target) -> dict[str, object]:
        return option_views.ideas_context(member, member.assessment.webs.get(pk=target.key))

    def demo(self, assessment: Assessment) -> Iterator[str]:
        return load_options(assessment)


class ComparisonMethod(Method):
    """Of the webs of record alone, since it goes into reassessments."""

    analysis = COMPARISON
    help_page = "methods/foodwebs"
    question = "Does a species fare alike in each web?"

    def tab(self, assessment: Assessment) -> Link:
        return WebMethod().tab(assessment)

    def is_used(self, assessment: Assessment) -> bool:
        return False  # it has no tab of its own

    def _webs(self, assessment: Assessment) -> list[Web]:
        return list(assessment.webs.filter(exploratory=False, stressors__counts=True).distinct())

    def targets(self, assessment: Assessment) -> list[Target]:
        count = len(self._webs(assessment))
        contents = f"{counted(count, 'web')} of record"
        return [Target("", COMPARISON.title, self.tab(assessment).url, contents)] if count > 1 else []

    def freeze(self, assessment: Assessment, target: str) -> Webs:
        return Webs([freeze(web) for web in self._webs(assessment)])

    def demo(self, assessment: Assessment) -> Iterator[str]:
        yield from (target.key for target in self.targets(assessment))


class ScenarioMethod(Method):
    """A target for each exploratory web that has an original, under that web's id."""

    analysis = SCENARIO
    target_model = Web
    help_page = "methods/foodwebs"
    question = "What would other links or species change in a food web?"

    def tab(self, assessment: Assessment) -> Link:
        return WebMethod().tab(assessment)

    def is_used(self, assessment: Assessment) -> bool:
        return False  # it has no tab of its own

    def _pairs(self, assessment: Assessment) -> QuerySet[Baseline]:
        pairs = Baseline.objects.filter(web__assessment=assessment, web__exploratory=True)
        return pairs.select_related("web", "original").order_by("web_id")

    def targets(self, assessment: Assessment) -> list[Target]:
        return [
            Target(str(pair.web_id), str(pair), pair.web.get_absolute_url(), pair.web.name, exploratory=True)
            for pair in self._pairs(assessment)
        ]

    def freeze(self, assessment: Assessment, target: str) -> Webs:
        pair = self._pairs(assessment).get(web=int(target))
        return Webs([freeze(pair.original), freeze(pair.web)])

    def demo(self, assessment: Assessment) -> Iterator[str]:
        return load_scenario(assessment)
