"""Merging a duplicate species into another."""

from contextlib import ExitStack

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Model

from assessments.kit.problems import InputError
from assessments.models import Assessment, Membership, Named, Role, Species, SpeciesAlias
from assessments.models.ownership import owners, references
from assessments.models.tracking import save_changes


def _uses(species: Species) -> list[tuple[Model, str]]:
    """Each row that points to it, with the name of the field."""
    found = []
    for model in owners():
        for field in references(model):
            if field.related_model is Species:
                found += [(row, field.name) for row in model._default_manager.filter(**{field.name: species})]
    return found


def _namesakes(species: Species) -> list[Model]:
    """Rows that stand for it by their name alone, as a web's groups do."""
    keys = [species.key, *species.aliases.values_list("key", flat=True)]
    named = (model for model in owners() if issubclass(model, Named))
    return [row for model in named for row in model._default_manager.filter(key__in=keys)]


def _assessment(row: Model) -> Assessment:
    while owner := owners()[type(row)]:
        row = getattr(row, owner.name)
    assert isinstance(row, Assessment)
    return row


def _editable(user: User) -> set[int]:
    editing = Membership.objects.filter(user=user, role__in=(Role.OWNER, Role.ANALYST), assessment__archived=False)
    return set(editing.values_list("assessment", flat=True))


def may_merge(user: User) -> bool:
    return bool(user.has_perm("assessments.change_species") or _editable(user))


def merge(duplicate: Species, kept: Species, user: User) -> None:
    """Every row that named the duplicate then names the other, and so will every later file that does."""
    if duplicate == kept:
        raise InputError("Choose two different species.")
    rows = [row for row, _ in _uses(duplicate)] + _namesakes(duplicate)
    touched = {_assessment(row) for row in rows}
    out_of_reach = {each.pk for each in touched} - _editable(user)
    if out_of_reach and not user.has_perm("assessments.change_species"):
        raise InputError(
            f"{duplicate} is also used in an assessment that you cannot edit, so an administrator must merge it."
        )
    with transaction.atomic(), ExitStack() as locks:
        for assessment in sorted(touched, key=lambda each: each.pk):
            locks.enter_context(assessment.locked())
        for row, name in _uses(duplicate):
            save_changes(row, {name: kept})
        details = ("scientific_name", "description")
        save_changes(kept, {name: getattr(kept, name) or getattr(duplicate, name) for name in details})
        duplicate.aliases.update(species=kept)
        duplicate.delete()
        SpeciesAlias.objects.create(name=duplicate.name, species=kept)
