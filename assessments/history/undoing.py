"""Undoing a whole action: its preview, and then the change, which is itself an action with its own author."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime

import msgspec
from django.contrib.auth.models import User
from django.db.models import Model
from django.utils import timezone
from msgspec import Struct
from msgspec.structs import replace

from assessments.history.labels import Labels
from assessments.history.reading import Action, action_of
from assessments.history.restoring import guarded, successor_of
from assessments.history.undo_plan import Kept, Plan, batches
from assessments.kit.analysis import Progress, no_progress
from assessments.kit.phrasing import counted, listed
from assessments.kit.problems import InputError
from assessments.models import Assessment, Species, Status, UndoStep, raw
from assessments.models.ownership import owners, references
from assessments.models.tracking import State, acting, action_description, action_id, history_of
from assessments.runs.claims import Claim, ClaimLost


class LaterEdit(Struct, frozen=True):
    noun: str
    label: str
    why: str
    author: str = ""
    at: datetime | None = None


class Outcome(Struct, frozen=True, kw_only=True):
    """`stale` is set if the data changed after the preview that was confirmed; nothing is then `done`."""

    effects: list[str]
    kept: list[LaterEdit]
    left: str
    fingerprint: str
    stale: bool = False
    done: bool = False


def _things(counts: dict[type[Model], int]) -> str:
    nouns = {model: (str(model._meta.verbose_name), str(model._meta.verbose_name_plural)) for model in counts}
    return listed([counted(count, *nouns[model]) for model, count in counts.items() if count], 20)


def _newest_entries(wanted: Sequence[tuple[type[Model], int]]) -> dict[tuple[type[Model], int], State]:
    ids = defaultdict(set)
    for model, pk in wanted:
        if model in owners():
            ids[model].add(pk)
    newest: dict[tuple[type[Model], int], State] = {}
    for model, pks in ids.items():
        for batch in batches(pks):
            entries = history_of(model).filter(id__in=batch).order_by("history_id").values()
            newest |= {(model, entry["id"]): entry for entry in entries}
    return newest


def _later_edits(kept: Sequence[Kept], labels: Labels) -> list[LaterEdit]:
    """The edits themselves come first, and then what stays for their sake."""
    newest = _newest_entries([(each.model, each.pk) for each in kept] + [each.cause for each in kept if each.cause])
    edits = []
    for each in sorted(kept, key=lambda each: each.cause != (each.model, each.pk)):
        noun, label = str(each.model._meta.verbose_name), labels.of(each.model, newest[each.model, each.pk])
        edit = LaterEdit(noun, label, each.why)
        if each.cause in newest:
            entry = newest[each.cause]
            author = labels.author(entry["history_user_id"], entry["history_date"], entry["action_description"])
            edit = replace(edit, author=author, at=entry["history_date"])
        edits.append(edit)
    return edits


def _preview(plan: Plan) -> Outcome:
    counts = {
        "Removes": {model: len(rows.removed) for model, rows in plan.rows.items()},
        "Changes back": {model: len(rows.changed) for model, rows in plan.rows.items()},
        "Brings back": {model: len(rows.returned) for model, rows in plan.rows.items()},
    }
    return Outcome(
        effects=[f"{verb} {_things(of_each)}" for verb, of_each in counts.items() if any(of_each.values())],
        kept=_later_edits(plan.kept, Labels(plan.assessment)),
        left=_things(plan.left),
        fingerprint=plan.fingerprint,
    )


def _with_living_species(model: type[Model], states: list[State]) -> list[State]:
    for reference in references(model):
        if reference.related_model is Species:
            named = {state[reference.attname] for state in states} - {None}
            gone = named - set(Species.objects.filter(pk__in=named).values_list("pk", flat=True))
            successors = {pk: successor_of(pk) for pk in gone}
            for state in states:
                state[reference.attname] = successors.get(state[reference.attname], state[reference.attname])
    return states


def _apply(plan: Plan, user: User) -> None:
    """Rows go before any come back, so that names are free. References are checked only at the commit."""
    entry = {"history_date": timezone.now(), "history_user_id": user.pk}
    entry |= {"action": action_id(), "action_description": action_description()}

    def write(
        model: type[Model], how: Callable[[type[Model], list[State]], None], kind: str, rows: list[State]
    ) -> None:
        how(model, rows)
        raw.insert(history_of(model).model, [row | entry | {"history_type": kind} for row in rows])

    for model, rows in plan.rows.items():
        for batch in batches(rows.removed):
            write(model, raw.remove, "-", list(model._base_manager.filter(pk__in=batch).values()))
    for model, rows in plan.rows.items():
        for batch in batches(rows.changed):
            write(model, raw.overwrite, "~", _with_living_species(model, [rows.changed[pk] for pk in batch]))
        for batch in batches(rows.returned):
            write(model, raw.insert, "+", _with_living_species(model, [rows.returned[pk] for pk in batch]))


def take_step(
    assessment: Assessment,
    action: Action,
    user: User,
    fingerprint: str = "",
    progress: Progress = no_progress,
    on_saving: Callable[[Outcome], None] = lambda outcome: None,
) -> Outcome:
    """With a fingerprint, also undo, if the plan still has it. `on_saving` is called inside that transaction."""
    if not fingerprint:
        return _preview(Plan(assessment, action.id, progress))
    progress(0.5, "Undoing")
    with assessment.locked(), acting(user, f"Undid: {action.title}"[:500]):
        plan = Plan(assessment, action.id)
        outcome = _preview(plan)
        if fingerprint != plan.fingerprint or not outcome.effects:
            return replace(outcome, stale=True)
        with guarded(assessment, plan.began_at):
            _apply(plan, user)
        outcome = replace(outcome, done=True)
        on_saving(outcome)
        return outcome


def perform(claim: Claim[UndoStep]) -> None:
    step = claim.job
    member = step.assessment.memberships.filter(user=step.requested_by, user__is_active=True).first()
    action = action_of(step.assessment, step.action)
    if member is None or not member.can_edit or action is None:
        raise InputError("You may no longer change this assessment, so nothing was undone.")

    def finish(outcome: Outcome) -> None:
        # Inside the undoing's own transaction, so that it is saved and marked as done together, or neither.
        if not claim.finish(status=Status.SUCCEEDED, progress=1, outcome=msgspec.json.encode(outcome)):
            raise ClaimLost

    progress = claim.announce if step.fingerprint else claim.report
    outcome = take_step(step.assessment, action, member.user, step.fingerprint, progress, finish)
    if not outcome.done:
        finish(outcome)
