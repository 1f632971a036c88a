"""What a run is set against. A copied assessment starts with its source's results, so that it can say what moved."""

from collections.abc import Mapping

from django.db.models import Model

from assessments.models import Assessment, Reassessment, Review, Run, RunFinding, RunPart
from assessments.models.raw import insert
from assessments.registry import methods
from assessments.runs.standings import standings_of_record

# How the origin of such a result starts.
CARRIED_OVER = "Carried over from"


def results_to_carry(source: Assessment) -> list[Run]:
    """Those of its last approved report, since that is what a manager has read. Failing that, its newest."""
    if approved := source.reassessments.filter(review=Review.APPROVED).first():
        return list(approved.runs.succeeded().filter(exploratory=False).order_by("id"))
    return [each.result for each in standings_of_record(source) if each.result]


def carry_over(source: Assessment, copy: Assessment, ids: Mapping[type[Model], Mapping[int, int]]) -> None:
    """`ids` has the id of each row's copy. The results come without their reassessment, and so without its approval."""
    for run in results_to_carry(source):
        target, target_model = run.target, methods[run.method_key].target_model
        if target and target_model:
            target = str(ids.get(target_model, {}).get(int(target), ""))
            if not target:
                continue  # it has been removed since
        columns = Run.objects.values().get(pk=run.pk) | {
            "id": None,
            "assessment_id": copy.pk,
            "reassessment_id": None,
            "requested_by_id": None,
            "target": target,
            "name": source.name,
            "origin": f"{CARRIED_OVER} “{source.name}”, where it was run {run.pk}",
        }
        carried = Run.objects.create(**columns)
        RunPart.objects.bulk_create(RunPart(run=carried, key=it.key, blob_id=it.blob_id) for it in run.parts.all())
        findings = [row | {"run_id": carried.pk} for row in run.findings.values()]
        insert(RunFinding, [{name: value for name, value in row.items() if name != "id"} for row in findings])


def carried_over(run: Run) -> Run | None:
    """The same analysis in the assessment that this run's was started from."""
    return run.earlier().filter(origin__startswith=CARRIED_OVER).first()


def last_reported(run: Run, before: Reassessment | None = None) -> Run | None:
    """The same analysis in the last reassessment that was not returned, or else the one that was carried over."""
    return run.last_reassessed(before) or carried_over(run)
