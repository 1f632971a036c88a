"""Where each target stands: its newest result, and any later run that has none."""

from dataclasses import dataclass

from django.db.models import Max, Q

from assessments.models import Assessment, Run, Status
from assessments.registry import Method, Target


@dataclass(frozen=True)
class Standing:
    target: Target
    result: Run | None
    later: Run | None


def standings(assessment: Assessment, method: Method) -> list[Standing]:
    targets = method.targets(assessment)
    by_target = assessment.runs.filter(method_key=method.key).order_by().values_list("target")
    newest = by_target.annotate(good=Max("id", filter=Q(status=Status.SUCCEEDED)), last=Max("id")) if targets else []
    ids = {target: (good, last if last != good else None) for target, good, last in newest}
    runs = Run.objects.in_bulk([pk for pair in ids.values() for pk in pair if pk])
    return [Standing(target, *map(runs.get, ids.get(target.key, (None, None)))) for target in targets]


def standing_of(assessment: Assessment, method: Method, target_key: str) -> Standing | None:
    return next((each for each in standings(assessment, method) if each.target.key == target_key), None)
