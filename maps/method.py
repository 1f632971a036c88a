"""Maps as `assessments` sees them: their tab, their targets, their options, and their part of the demo."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated

import msgspec
from django.db.models import Count, Q
from django.http import HttpRequest
from django.urls import reverse

from assessments.kit.names import name_key, tidy_text
from assessments.kit.phrasing import counted
from assessments.kit.problems import InputError
from assessments.models import Assessment, Membership, Option, Options, Run
from assessments.registry import Link, Method, OptionsMethod, Target
from maps import demo, domain, inputs
from maps.analysis.options import MAP_OPTIONS
from maps.analysis.study import MAP
from maps.formats.tables import MOST_FACTOR
from maps.forms import ChangeForm
from maps.models import RANGE, STRESSOR, Change, Study
from maps.views import exploring, species


class MapMethod(Method):
    analysis = MAP
    target_model = Study
    help_page = "methods/maps"
    question = "Where do stressors add up, and on whom?"
    start_template = "maps/parts/start.html"
    subject_template = "maps/species_result.html"
    section_templates = {"map": "maps/parts/explorer.html"}

    def tab(self, assessment: Assessment) -> Link:
        return Link("Maps", reverse("maps:list", args=[assessment.pk]))

    def is_used(self, assessment: Assessment) -> bool:
        return assessment.map_studies.exists()

    def targets(self, assessment: Assessment) -> list[Target]:
        """One that has lost its last stressor or range stays if it has options, which have no pages without it."""
        with_options = set(assessment.options.filter(method_key=MAP_OPTIONS.key).values_list("target", flat=True))
        counts = {f"{kind}_count": Count("layers", filter=Q(layers__kind=kind)) for kind in (STRESSOR, RANGE)}
        rows = assessment.map_studies.annotate(**counts).order_by("id").values_list("pk", "name", *counts)
        return [
            Target(
                str(pk),
                name,
                reverse("maps:study", args=[assessment.pk, pk]),
                f"{counted(stressors, 'stressor')} and {counted(ranges, 'range')}",
            )
            for pk, name, stressors, ranges in rows
            if (stressors and ranges) or str(pk) in with_options
        ]

    def freeze(self, assessment: Assessment, target: str) -> domain.Inputs:
        return inputs.freeze(assessment.map_studies.get(pk=target))

    def section_context(self, request: HttpRequest, run: Run) -> Mapping[str, object]:
        return exploring.context(run, request.GET.get("show", ""))

    def subject_context(self, request: HttpRequest, run: Run, position: int) -> Mapping[str, object]:
        return species.context(run, position)

    def demo(self, assessment: Assessment) -> Iterator[str]:
        return demo.load(assessment)


class GivenChange(msgspec.Struct, forbid_unknown_fields=True):
    stressor: str
    zone: str | None = None
    factor: Annotated[float, msgspec.Meta(ge=0, le=MOST_FACTOR)] = 1.0
    add: Annotated[float, msgspec.Meta(ge=-MOST_FACTOR, le=MOST_FACTOR)] = 0.0
    reason: Annotated[str, msgspec.Meta(max_length=domain.MAX_REASON_LENGTH)] = ""


class MapOptionsMethod(OptionsMethod):
    analysis = MAP_OPTIONS
    baseline = MapMethod()
    target_model = Study
    help_page = "methods/maps"
    question = "What would a measure change on the map?"
    changes_template = "maps/parts/changes.html"
    section_templates = MapMethod.section_templates
    invitation = "Cut, remove or add a stressor, in one zone or everywhere, and see where scores change and who gains."

    def freeze_options(
        self, assessment: Assessment, target: str, options: Options, compared: Sequence[Option]
    ) -> domain.Options:
        return inputs.freeze_options(assessment.map_studies.get(pk=target), options, compared)

    def changes(self, options: Sequence[Option]) -> dict[int, list[dict[str, object]]]:
        found = defaultdict(list)
        for row in Change.objects.filter(option__in=options).select_related("stressor", "zone"):
            given = GivenChange(
                row.stressor.name, row.zone.name if row.zone else None, row.factor, row.added, row.reason
            )
            found[row.option_id].append(msgspec.structs.asdict(given))
        return found

    def add_changes(self, option: Option, changes: Sequence[Mapping[str, object]]) -> None:
        study = option.assessment.map_studies.get(pk=option.target)
        try:
            given = msgspec.convert(changes, list[GivenChange])
        except msgspec.ValidationError as error:
            raise InputError(
                f"changes: {error}. Each has a stressor, and may have a zone, a factor, add and a reason."
            ) from None
        for each in given:
            stressor = study.stressors.filter(key=name_key(each.stressor)).first()
            zone = study.zones.filter(key=name_key(each.zone or "")).first()
            if stressor is None:
                raise InputError(f"changes: the study has no stressor “{each.stressor}”.")
            if each.zone and zone is None:
                raise InputError(f"changes: the study has no zone “{each.zone}”.")
            if (each.factor, each.add) == (1, 0):
                raise InputError(f"changes: the one to {stressor.name} changes nothing. Give a factor or add.")
            option.map_changes.create(
                stressor=stressor, zone=zone, factor=each.factor, added=each.add, reason=tidy_text(each.reason)
            )

    def changes_context(self, request: HttpRequest, member: Membership, option: Option) -> Mapping[str, object]:
        study = member.assessment.map_studies.get(pk=option.target)
        return {
            "study": study,
            "changes": option.map_changes.select_related("stressor", "zone"),
            "form": ChangeForm(None, study),
        }

    def section_context(self, request: HttpRequest, run: Run) -> Mapping[str, object]:
        return exploring.context(run, request.GET.get("show", ""))

    def demo(self, assessment: Assessment) -> Iterator[str]:
        return demo.load_options(assessment)
