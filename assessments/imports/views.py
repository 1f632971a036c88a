"""Upload, preview, confirm. Large files go to a worker, and the page shows its progress."""

from uuid import UUID

import msgspec
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect

from assessments.imports import importers, mapping
from assessments.imports.steps import Outcome, is_small, take_step
from assessments.imports.work import start_import_step
from assessments.kit.problems import InputError
from assessments.models import ImportStep, Membership, Status, Upload
from assessments.registry import methods
from assessments.runs import queue
from assessments.runs.progress import progress_context, progress_part
from assessments.web.access import member_of
from assessments.web.pages import flash_problems, posted, show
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
        messages.info(request, "That upload has been imported, or has expired.")
        return redirect(member.assessment)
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


def step_page(request: HttpRequest, assessment_id: int, step_id: int) -> HttpResponse:
    member = member_of(request, assessment_id, "edit")
    step = get_object_or_404(ImportStep, pk=step_id, upload__assessment=member.assessment, upload__user=member.user_id)
    if request.method == "POST":
        queue.cancel(step, member.user)
        return redirect(step)
    if request.headers.get("HX-Request"):
        return progress_part(request, step)
    if step.status != Status.SUCCEEDED:
        return _show(request, member, step.upload.kind, "import_progress", progress_context(step))
    outcome = msgspec.json.decode(step.outcome, type=Outcome)
    return _show_outcome(request, member, step.upload, step.options, outcome)


def _show_outcome(
    request: HttpRequest, member: Membership, waiting: Upload, query: QueryDict, outcome: Outcome
) -> HttpResponse:
    if outcome.done:
        waiting.delete()
        messages.success(request, outcome.done.message)
        return redirect(outcome.done.url)
    options = importers[waiting.kind].options_form(query)
    options.offer_sheets(outcome.sheets)
    context = {
        "upload": waiting,
        "outcome": outcome,
        "options": options,
        "query": query,
        "mapping_field": mapping.FIELD,
        "tables": [TableView(table) for table in outcome.tables],
    }
    return _show(request, member, waiting.kind, "import_preview", context)
