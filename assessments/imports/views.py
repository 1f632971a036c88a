"""Upload, preview, confirm. Large files go to a worker, and the page shows its progress."""

from uuid import UUID

import msgspec
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect, reselect, reswap, retarget

from assessments.imports import importers, layouts, mapping
from assessments.imports.editing import edited
from assessments.imports.steps import Outcome, is_small, take_step
from assessments.imports.work import start_import_step
from assessments.kit.layout import IGNORE, Layout
from assessments.kit.problems import InputError, Problem
from assessments.kit.tabular.reading import EMPTY_FILE
from assessments.kit.tabular.saved_layouts import decode_layout, encode_layout, layout_file
from assessments.models import ImportStep, Membership, Status, Upload
from assessments.registry import methods
from assessments.runs import queue
from assessments.runs.progress import progress_context, progress_part
from assessments.web.access import member_of
from assessments.web.pages import download, flash_problems, posted, show
from assessments.web.table_view import TableView


def _show(
    request: HttpRequest, member: Membership, kind: str, template: str, context: dict[str, object]
) -> HttpResponse:
    importer = importers[kind]
    tab = methods[importer.method_key].tab(member.assessment).url
    return show(request, member, f"assessments/{template}.html", context | {"importer": importer}, tab)


def upload(request: HttpRequest, assessment_id: int, kind: str) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    importer = importers.get(kind)
    if importer is None:
        raise Http404
    target = importer.target(member.assessment, request.GET.get("for", ""))
    form = importer.upload_form(posted(request), request.FILES or None)
    if form.is_valid():
        files = [file for each in form.cleaned_data.values() for file in each]
        return redirect(Upload.receive(member, kind, target, files))
    return _show(request, member, kind, "import", {"form": form, "target": target})


def preview(request: HttpRequest, assessment_id: int, upload_id: UUID) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    waiting = member.assessment.uploads.filter(pk=upload_id, user=member.user_id).first()
    if waiting is None:
        return _expired(request, member)
    fingerprint = ""
    if request.method == "POST":
        # A confirmation that lacks one must count as stale, and not as a preview.
        fingerprint = request.POST.get("fingerprint") or "none"
    if is_small(waiting):
        return _show_outcome(request, member, waiting, request.GET, take_step(waiting, request.GET, fingerprint))
    try:
        return redirect(start_import_step(waiting, request.GET.urlencode(), fingerprint))
    except InputError as error:
        flash_problems(request, error)
        return redirect(member.assessment)


def _expired(request: HttpRequest, member: Membership) -> HttpResponse:
    messages.info(request, "That upload has been imported, or has expired.")
    return _leave_for(request, member.assessment.get_absolute_url())


def _leave_for(request: HttpRequest, url: str) -> HttpResponse:
    return HttpResponseClientRedirect(url) if request.headers.get("HX-Request") else redirect(url)


@require_POST
def lay_out(request: HttpRequest, assessment_id: int, upload_id: UUID) -> HttpResponse:
    """Keep what the user says of the files, and read them again. The page sends this on every change."""
    member = member_of(request, assessment_id, "edit")
    waiting = member.assessment.uploads.filter(pk=upload_id, user=member.user_id).first()
    if waiting is None:
        return _expired(request, member)
    try:
        if "download" in request.POST:
            content = layout_file(layouts.for_the_command_line(decode_layout(request.POST["download"]), waiting))
            return download(content, "application/json", waiting.kind, "layout", extension="json")
        _keep_layout(request, waiting)
        if request.headers.get("HX-Request") and not is_small(waiting):
            return _live_progress(request, start_import_step(waiting, "", ""))
    except InputError as error:
        flash_problems(request, error)
        return _leave_for(request, waiting.get_absolute_url())
    return redirect(waiting)


def _keep_layout(request: HttpRequest, waiting: Upload) -> None:
    layout, importer = Layout(), importers[waiting.kind]
    if "afresh" not in request.POST:
        # A ticked box that is cleared sends nothing, so each option that is on the page starts blank.
        options = dict.fromkeys(request.POST.get("options", "").split(), "") | request.POST.dict()
        patch = decode_layout(request.POST.get("patch") or "{}")
        layout, errors = edited(request.POST, importer.roles(waiting.assessment))
        layout = layouts.with_query(layout, waiting, options | patch.choices, files=0)
        for error in errors:
            messages.error(request, error)
    waiting.layout = encode_layout(layout)
    waiting.save(update_fields=["layout"])
    for step in waiting.steps.active().filter(fingerprint=""):
        queue.cancel(step, waiting.user)


def _live_progress(request: HttpRequest, step: ImportStep) -> HttpResponse:
    """The page stays as it is while a worker reads, and this part of it waits for the outcome."""
    response = render(request, "assessments/parts/import_waiting.html", {"step": step})
    return reselect(reswap(retarget(response, "#reading"), "innerHTML"), "#waiting")


def step_page(request: HttpRequest, assessment_id: int, step_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    step = get_object_or_404(ImportStep, pk=step_id, upload__assessment=member.assessment, upload__user=member.user_id)
    if request.method == "POST":
        queue.cancel(step, member.user)
        return redirect(step)
    if "live" in request.GET and step.status != Status.SUCCEEDED:
        may_wait = step.is_active or step.status == Status.CANCELLED
        return HttpResponse(status=204) if may_wait else _leave_for(request, step.get_absolute_url())
    if request.headers.get("HX-Request") and "live" not in request.GET:
        return progress_part(request, step)
    if step.status != Status.SUCCEEDED:
        return _show(request, member, step.upload.kind, "import_progress", progress_context(step))
    outcome = msgspec.json.decode(step.outcome, type=Outcome)
    return _show_outcome(request, member, step.upload, step.options, outcome)


def _is_question(problem: Problem) -> bool:
    """Whether a button answers it, other than by leaving the trouble out."""
    for change in [remedy.change for remedy in problem.remedies if remedy.change]:
        if {role.role for table in change.tables for role in table.roles} != {IGNORE}:
            return True
    return False


def _show_outcome(
    request: HttpRequest, member: Membership, waiting: Upload, query: QueryDict, outcome: Outcome
) -> HttpResponse:
    if outcome.done:
        waiting.delete()
        messages.success(request, outcome.done.message)
        return redirect(outcome.done.url)
    importer = importers[waiting.kind]
    doubts = [notice for notice in outcome.notices if notice.doubtful]
    is_laid_out = bool(waiting.layout or outcome.remembered)
    context = {
        "upload": waiting,
        "outcome": outcome,
        "doubts": doubts,
        "notices": [notice for notice in outcome.notices if not notice.doubtful],
        "options": importer.options_form(outcome.layout.choices),
        "roles": importer.roles(member.assessment),
        "layout": encode_layout(outcome.layout),
        "to_keep": encode_layout(outcome.to_keep) if outcome.to_keep else "",
        "is_laid_out": is_laid_out,
        "is_open": bool(outcome.problems or doubts or is_laid_out or outcome.books),
        "is_empty": not outcome.books and [each.message for each in outcome.problems] == [EMPTY_FILE],
        "only_asks": all(map(_is_question, outcome.problems)),
        "query": query,
        "mapping_field": mapping.FIELD,
        "tables": [TableView(table) for table in outcome.tables],
    }
    return _show(request, member, waiting.kind, "import_preview", context)
