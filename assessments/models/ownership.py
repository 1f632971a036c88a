"""Which stored rows make up an assessment, found from the models themselves so that no method need list its own."""

from functools import cache
from graphlib import TopologicalSorter
from typing import Any

from django.apps import apps
from django.db.models import ForeignKey

from assessments.models.assessments import Assessment


def references(model: Any) -> list[Any]:
    return [field for field in model._meta.concrete_fields if isinstance(field, ForeignKey)]


@cache
def owners() -> dict[Any, Any]:
    """Every model with a history that belongs to an assessment, with the field that leads there. Parents come first."""
    tracked = [model for model in apps.get_models() if hasattr(model._meta, "simple_history_manager_attribute")]
    found: dict[Any, Any] = {Assessment: None}
    for model in TopologicalSorter(
        {each: [field.related_model for field in references(each)] for each in tracked}
    ).static_order():
        if model in tracked and (
            field := next((each for each in references(model) if each.related_model in found), None)
        ):
            found[model] = field
    return found


def rows_of(model: Any, assessment: Assessment, *, history: bool = False) -> Any:
    """An assessment's rows of one model or, with `history`, every state that they have had."""
    rows, owner = (model.history if history else model._default_manager).all(), owners()[model]
    if owner is None:
        return rows.filter(id=assessment.pk)
    if owner.related_model is Assessment:
        return rows.filter(**{owner.attname: assessment.pk})
    return rows.filter(
        **{f"{owner.attname}__in": rows_of(owner.related_model, assessment, history=history).values("id")}
    )
