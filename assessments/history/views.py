"""Who changed what, for an assessment or one of its records."""

from uuid import UUID

from django.contrib import messages
from django.db.models import Model
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from assessments.history import reading, restoring
from assessments.history.labels import Labels
from assessments.kit.problems import InputError
from assessments.models.ownership import owners, rows_of
from assessments.models.tracking import acting
from assessments.web.access import member_of
from assessments.web.pages import flash_problems, page_of, show

ACTIONS_PER_PAGE = 25
# A larger action, such as an import, is one line that leads to a page of its own.
SHOWN_WHOLE, SHOWN_WHOLE_FOR_ONE_RECORD = 6, 120


def _model(name: str) -> type[Model]:
    for model in owners():
        if model._meta.label_lower == name:
            return model
    raise Http404


def history(request: HttpRequest, assessment_id: int, model_name: str = "", record_id: int = 0) -> HttpResponse:
    member = member_of(request, assessment_id)
    assessment, model = member.assessment, _model(model_name) if model_name else None
    scope, labels, record = reading.scope_of(assessment, model, record_id), Labels(assessment), ""
    if model:
        state = scope[model].order_by("-history_id").values().first()
        if state is None:
            raise Http404
        record = labels.of(model, state)
    done: list[reading.Action | reading.Event] = [*reading.actions(scope, labels)]
    if model is None:
        done = sorted([*done, *reading.publishing(assessment)], key=lambda each: each.at, reverse=True)
    page = page_of(request, done, ACTIONS_PER_PAGE)
    largest = SHOWN_WHOLE_FOR_ONE_RECORD if model else SHOWN_WHOLE
    reading.fill(scope, (each for each in page if isinstance(each, reading.Action) and each.size <= largest), labels)
    return show(request, member, "assessments/history.html", {"page": page, "record": record, "folded": SHOWN_WHOLE})


def action_page(request: HttpRequest, assessment_id: int, action_id: UUID) -> HttpResponse:
    member = member_of(request, assessment_id)
    action = reading.action_of(member.assessment, action_id)
    if action is None:
        raise Http404
    page = page_of(request, range(action.size), 100)
    scope, labels = reading.scope_of(member.assessment), Labels(member.assessment)
    changes = reading.slice_of(scope, action, page.start_index() - 1, page.end_index(), labels)
    return show(request, member, "assessments/action.html", {"action": action, "page": page, "changes": changes})


@require_POST
def restore(request: HttpRequest, assessment_id: int, model_name: str, entry_id: int) -> HttpResponse:
    assessment, model = member_of(request, assessment_id, "edit").assessment, _model(model_name)
    entry = rows_of(model, assessment, history=True).filter(history_id=entry_id)
    if not reading.is_restorable(model) or not entry.exists():
        raise Http404
    try:
        with assessment.locked(), acting(request.user, "Restored an earlier value"):
            restoring.restore(assessment, model, entry)
        messages.success(request, "Restored. Finished runs are unchanged; run again to use it.")
    except InputError as error:
        flash_problems(request, error)
    back = request.POST.get("next", "")
    if back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None):
        return redirect(back)
    return redirect("history", assessment_id)
