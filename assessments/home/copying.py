"""A new assessment that starts with another's inputs, and with none of its people or approvals.

The rows are found from the models, so a tracked model that leads to an assessment is copied without being named here.
One that is not an input sets `is_copied = False`. The fields in a model's `review_marks` start afresh.
"""

from functools import cache

from django.contrib.auth.models import User
from django.db import connection
from django.db.models import Model
from django.utils import timezone

from assessments.kit.limits import Limit
from assessments.models import Assessment, Membership, Role, Schedule
from assessments.models.ownership import names_a_target, owners, references, referred_model, rows_of
from assessments.models.tracking import State, acting, save_in_bulk
from assessments.registry import methods
from assessments.results.baselines import carry_over

EMBEDDED_ROWS = Limit("ECOTRIAGE_MAX_EMBEDDED_COPY_ROWS", 250_000, "rows in one copy on SQLite")
# For each model, the id of each row's copy.
Ids = dict[type[Model], dict[int, int]]


def copied_models() -> list[type[Model]]:
    """Parents come first. Rows that name a method's target come last, since that tie is not a reference."""
    wanted = [
        model
        for model in owners()
        if model not in (Assessment, Membership, Schedule) and getattr(model, "is_copied", True)
    ]
    late: list[type[Model]] = []
    for model in wanted:
        if names_a_target(model) or any(referred_model(field) in late for field in references(model)):
            late.append(model)
    return [model for model in wanted if model not in late] + late


def start_from(source: Assessment, owner: User, *, with_results: bool = False, **details: object) -> Assessment:
    """`details` are the new assessment's own, such as its name. Raises InputError if it is too large.

    `with_results` gives it the source's results to be compared with.
    """
    with source.locked(), acting(owner, f"Started from “{source.name}”"):
        if connection.vendor == "sqlite":
            count = sum(rows_of(model, source).count() for model in copied_models())
            EMBEDDED_ROWS.check(count, advice="Run Ecotriage in server mode, on PostgreSQL.")
        columns = _without_own_marks(Assessment, rows_of(Assessment, source).values().get())
        copy = Assessment(**columns | {"archived": False, "created_at": timezone.now()} | details)
        # Not `save`, whose signal has each method give a new assessment its defaults.
        save_in_bulk(Assessment, [copy])
        copy.memberships.create(user=owner, role=Role.OWNER)
        ids: Ids = {Assessment: {source.pk: copy.pk}}
        for model in copied_models():
            # In their order, which lists and constraints on pairs rely on.
            rows = rows_of(model, source).order_by("pk").values()
            records = {row["id"]: _copy_of(model, row, ids) for row in rows}
            kept = {pk: record for pk, record in records.items() if record is not None}
            save_in_bulk(model, list(kept.values()))
            ids[model] = {pk: record.pk for pk, record in kept.items()}
        if with_results:
            carry_over(source, copy, ids)
    return copy


def _copy_of(model: type[Model], row: State, ids: Ids) -> Model | None:
    """None for a row that cannot stand without something that stays behind, such as a run."""
    columns = _without_own_marks(model, row)
    for field in references(model):
        other, pk = referred_model(field), columns.get(field.attname)
        if pk is not None and _is_part_of_an_assessment(other):
            columns[field.attname] = ids.get(other, {}).get(pk)
            if columns[field.attname] is None and not field.null:
                return None
    if names_a_target(model) and row["target"]:
        target_model = methods[row["method_key"]].target_model
        target = ids.get(target_model, {}).get(int(row["target"])) if target_model else None
        if target is None:
            return None
        columns["target"] = str(target)
    return model(**columns)


def _without_own_marks(model: type[Model], row: State) -> State:
    fresh = _fresh_columns(model)
    return {name: value for name, value in row.items() if name not in fresh}


@cache
def _fresh_columns(model: type[Model]) -> set[str]:
    """Those that take their defaults in a copy: ids, unique tokens and review marks."""
    marks = getattr(model, "review_marks", ())
    return {
        field.attname
        for field in model._meta.concrete_fields
        if field.primary_key or field.name in marks or (field.unique and field.has_default())
    }


@cache
def _is_part_of_an_assessment(model: type[Model]) -> bool:
    """Runs are, though they have no history. Catalogues and people are not, so a copy points to the same ones."""
    reached, waiting = {model}, [model]
    while waiting:
        parents = {referred_model(field) for field in references(waiting.pop())} - reached
        reached |= parents
        waiting += parents
    return Assessment in reached
