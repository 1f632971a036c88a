"""The preview and confirmation of an undo. A large one goes to a worker."""

from uuid import UUID

import msgspec
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from assessments.history import undoing
from assessments.history.reading import Action, action_of
from assessments.kit.phrasing import counted
from assessments.kit.problems import InputError
from assessments.models import Membership, Status, UndoStep
from assessments.runs import queue
from assessments.runs.progress import progress_context, progress_part
from assessments.web.access import member_of
from assessments.web.pages import flash_problems, page_of, show

# An action of up to this many changes is undone in about a second, so a page need not hand it to a worker.
SMALL = 10_000


def _action(member: Membership, action_id: UUID) -> Action:
    action = action_of(member.assessment, action_id)
    if action is None or not action.can_undo:
        raise Http404
    return action


def _start_step(member: Membership, action: Action, fingerprint: str) -> UndoStep:
    same = {"action": action.id, "fingerprint": fingerprint, "requested_by": member.user}
    with transaction.atomic():
        if twin := member.assessment.undo_steps.active().filter(**same).first():
            return twin
        queue.check_room(member.user)
        return queue.send(member.assessment.undo_steps.create(**same))


def undo(request: HttpRequest, assessment_id: int, action_id: UUID) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    action, fingerprint = _action(member, action_id), request.POST.get("fingerprint", "")
    if not fingerprint.isalnum():
        fingerprint = ""
    try:
        if action.size <= SMALL:
            outcome = undoing.take_step(member.assessment, action, member.user, fingerprint)
            return _show_outcome(request, member, action, outcome)
        return redirect(_start_step(member, action, fingerprint))
    except InputError as error:
        messages.error(request, "Nothing was undone.")
        flash_problems(request, error)
        return redirect("history", assessment_id)


def undo_step(request: HttpRequest, assessment_id: int, step_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    step = get_object_or_404(member.assessment.undo_steps, pk=step_id, requested_by=member.user_id)
    if request.method == "POST":
        queue.cancel(step, member.user)
        return redirect(step)
    if request.headers.get("HX-Request"):
        return progress_part(request, step)
    action = _action(member, step.action)
    if step.status != Status.SUCCEEDED:
        return show(request, member, "assessments/undo.html", {"action": action} | progress_context(step))
    return _show_outcome(request, member, action, msgspec.json.decode(step.outcome, type=undoing.Outcome))


def _show_outcome(request: HttpRequest, member: Membership, action: Action, outcome: undoing.Outcome) -> HttpResponse:
    if outcome.done:
        kept = f", but for {counted(len(outcome.kept), 'record')} kept for later edits" if outcome.kept else ""
        messages.success(request, f"Undone{kept}. Finished runs are unchanged; run again to use it.")
        return redirect("history", member.assessment_id)
    context = {"action": action, "outcome": outcome, "page": page_of(request, outcome.kept)}
    return show(request, member, "assessments/undo.html", context)
