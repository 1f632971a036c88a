"""Which stored rows make up an assessment, found from the models themselves so that no method need list its own."""

from functools import cache
from graphlib import TopologicalSorter

from django.apps import apps
from django.db.models import Field, ForeignKey, Model, QuerySet

from assessments.models.assessments import Assessment
from assessments.models.tracking import history_of


def references(model: type[Model]) -> list[ForeignKey]:
    return [field for field in model._meta.concrete_fields if isinstance(field, ForeignKey)]


def referred_model(field: Field) -> type[Model]:
    assert isinstance(field.related_model, type), "every reference is resolved once the apps are loaded"
    return field.related_model


@cache
def owners() -> dict[type[Model], ForeignKey | None]:
    """Every model with a history that belongs to an assessment, with the field that leads there. Parents come first."""
    tracked = [model for model in apps.get_models() if hasattr(model._meta, "simple_history_manager_attribute")]
    parents = {model: [referred_model(field) for field in references(model)] for model in tracked}
    found: dict[type[Model], ForeignKey | None] = {Assessment: None}
    for model in TopologicalSorter(parents).static_order():
        ways_up = [field for field in references(model) if field.related_model in found]
        if model in tracked and ways_up:
            found[model] = ways_up[0]
    return found


def rows_of(model: type[Model], assessment: Assessment, *, history: bool = False) -> QuerySet:
    """An assessment's rows of one model or, with `history`, every state that they have had."""
    rows = history_of(model) if history else model._default_manager.all()
    owner = owners()[model]
    if owner is None:
        return rows.filter(id=assessment.pk)
    if owner.related_model is Assessment:
        return rows.filter(**{owner.attname: assessment.pk})
    parents = rows_of(referred_model(owner), assessment, history=history)
    return rows.filter(**{f"{owner.attname}__in": parents.values("id")})


@cache
def names_a_target(model: type[Model]) -> bool:
    """Such a row is tied to one of a method's rows by that row's id, as text, and not by a reference."""
    return {"method_key", "target"} <= {field.name for field in model._meta.concrete_fields}
