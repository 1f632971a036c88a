"""Putting back what one change replaced. The restoring is itself a change, with its own author."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime

from django.db import IntegrityError, transaction
from django.db.models import Model, QuerySet, UniqueConstraint

from assessments.history.reading import own_fields, with_earlier
from assessments.kit.problems import InputError
from assessments.models import Assessment, Species
from assessments.models.ownership import owners, references, referred_model, rows_of
from assessments.models.tracking import State, history_of, save_changes
from assessments.registry import methods

MAX_RESTORED_ROWS = 2000


@contextmanager
def guarded(assessment: Assessment, replaced_at: datetime) -> Iterator[None]:
    """Around putting back what was replaced then. Raises InputError, having changed nothing, if a method refuses."""
    try:
        with transaction.atomic(), ExitStack() as guards:
            for method in methods.values():
                guards.enter_context(method.guarding(assessment))
            yield
            for method in methods.values():
                method.check_brought_back(assessment, replaced_at)
    except IntegrityError as error:
        raise InputError("The earlier value clashes with what is stored now, such as a name that is taken.") from error


def restore(assessment: Assessment, model: type[Model], entry: QuerySet) -> None:
    """`entry` is a queryset of one history entry. Raises InputError, having changed nothing, if it cannot be done."""
    [(state, earlier)] = with_earlier(model, entry)
    with guarded(assessment, state["history_date"]):
        if state["history_type"] == "-":
            _bring_back(assessment, model, state)
        elif earlier is None:
            raise InputError("There is no earlier value.")
        else:
            _change_back(assessment, model, state, earlier)


def successor_of(species_id: int) -> int:
    """For a species that was merged into another, to which its name now leads."""
    former_name = history_of(Species).filter(id=species_id).latest("history_id").name
    [successor] = Species.ensure([former_name]).values()
    return successor.pk


def _with_live_references(model: type[Model], columns: State) -> State:
    for field in references(model):
        other, pk = referred_model(field), columns.get(field.attname)
        if pk and not other._default_manager.filter(pk=pk).exists():
            if other is not Species:
                raise InputError(f"Its {other._meta.verbose_name} has been removed. Restore that first.")
            columns = columns | {field.attname: successor_of(pk)}
    return columns


def _change_back(assessment: Assessment, model: type[Model], state: State, earlier: State) -> None:
    row = rows_of(model, assessment).filter(pk=state["id"]).first()
    if row is None:
        raise InputError(f"That {model._meta.verbose_name} has since been removed. Restore it first.")
    names = [each.attname for each in own_fields(model) if earlier[each.attname] != state[each.attname]]
    if set(names) & set(getattr(model, "set_by_import", ())):
        raise InputError("That change came with a file's contents. Undo the whole import instead.")
    save_changes(row, _with_live_references(model, {name: earlier[name] for name in names}))


def _bring_back(assessment: Assessment, model: type[Model], state: State) -> None:
    if model._default_manager.filter(pk=state["id"]).exists():
        raise InputError(f"That {model._meta.verbose_name} is already back.")
    if successor := _entered_again(model, state):
        save_changes(successor, {each.attname: state[each.attname] for each in own_fields(model)})
        return
    for kind, states in _removed_together(assessment, model, state).items():
        back = set(kind._default_manager.filter(pk__in=states).values_list("pk", flat=True))
        for pk, each in states.items():
            if pk in back:
                continue
            columns = {field.attname: each[field.attname] for field in kind._meta.concrete_fields}
            # Not `save`, which would date a score as new.
            kind(**_with_live_references(kind, columns)).save_base(force_insert=True)


def _entered_again(model: type[Model], state: State) -> Model | None:
    """The row that now fills the same cell, such as the same attribute of the same stock."""
    cell = next((each.fields for each in model._meta.constraints if isinstance(each, UniqueConstraint)), ())
    if not cell or "key" in cell:
        return None
    place = {each.name: state[each.attname] for each in model._meta.concrete_fields if each.name in cell}
    return model._default_manager.filter(**place).first()


def _removed_together(assessment: Assessment, model: type[Model], state: State) -> dict[type[Model], dict[int, State]]:
    """The row, and all that the same action removed and that is tied to it by references. Parents come first."""
    found: dict[type[Model], dict[int, State]] = {kind: {} for kind in owners()}
    found[model][state["id"]] = state
    ties = [(kind, field) for kind in found for field in references(kind) if field.related_model in found]

    def add(kind: type[Model], **where: object) -> None:
        removed = rows_of(kind, assessment, history=True).filter(action=state["action"], history_type="-", **where)
        found[kind] |= {each["id"]: each for each in removed.values()[: MAX_RESTORED_ROWS + 1]}

    def count() -> int:
        return sum(len(rows) for rows in found.values())

    followed = 0
    while count() > followed:
        followed = count()
        if followed > MAX_RESTORED_ROWS:
            raise InputError(f"That would bring back over {MAX_RESTORED_ROWS:,} rows. Undo the whole action instead.")
        for kind, field in ties:
            parent = referred_model(field)
            add(parent, id__in={each[field.attname] for each in found[kind].values()})
            add(kind, **{f"{field.attname}__in": list(found[parent])})
    return found
