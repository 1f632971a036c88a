from collections.abc import Mapping

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST
from django.views.decorators.vary import vary_on_headers

from assessments.kit.analysis import Table
from assessments.kit.problems import InputError
from assessments.kit.reporting.cells import table_rows
from assessments.models import Membership, Reassessment, Status
from assessments.reassessments import concluding, downloads, starting
from assessments.reports import jobs
from assessments.results.baselines import last_reported
from assessments.runs import queue
from assessments.runs.progress import progress_context, progress_part
from assessments.web.access import member_of, open_reassessment, user_of
from assessments.web.pages import flash_problems, page_of, show, table_download
from assessments.web.table_view import TableView


def _show(request: HttpRequest, member: Membership, template: str, context: Mapping[str, object]) -> HttpResponse:
    tab = reverse("reassessments", args=[member.assessment_id])
    return show(request, member, f"assessments/{template}.html", context, tab)


def reassessment_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    assessment = member.assessment
    context = {"page": page_of(request, assessment.reassessments.all()), "schedules": assessment.schedules.all()}
    return _show(request, member, "reassessments", context)


@require_POST
def start(request: HttpRequest, assessment_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    try:
        return redirect(starting.start(assessment, user_of(request)))
    except InputError as error:
        flash_problems(request, error)
        return redirect("reassessments", assessment_id)


def _table_view(reassessment: Reassessment, table: Table, query: QueryDict | None = None) -> TableView:
    return TableView(table, query, reverse("reassessment-table", args=[reassessment.pk, table.key]))


def reassessment_page(request: HttpRequest, reassessment_id: int) -> HttpResponse:
    member, reassessment = open_reassessment(request, reassessment_id)
    reassessment.notices.filter(user=member.user_id, read=False).update(read=True)
    return show_reassessment(request, member, reassessment)


def show_reassessment(
    request: HttpRequest, member: Membership, reassessment: Reassessment, comment: str = ""
) -> HttpResponse:
    """`comment` is one that its writer must not lose, since it was not accepted."""
    runs = list(reassessment.runs.order_by("id"))
    if reassessment.status != Status.SUCCEEDED:
        return _show(request, member, "reassessment_unfinished", progress_context(reassessment) | {"runs": runs})
    summary = concluding.stored_summary(reassessment)
    tables = [summary.tables[key] for key in ("changes", "species", "unreviewed") if key in summary.tables]
    context = {
        "reassessment": reassessment,
        "outline": summary.outline,
        "notice": summary.tables["analyses"].caption if "analyses" in summary.tables else "",
        "runs": [(run, last_reported(run, before=reassessment)) for run in runs if not run.exploratory],
        "options": [run for run in runs if run.exploratory and run.status == Status.SUCCEEDED],
        "tables": [_table_view(reassessment, table) for table in tables],
        "comment": comment,
    }
    return _show(request, member, "reassessment", context)


@vary_on_headers("HX-Request")
def table(request: HttpRequest, reassessment_id: int, key: str, extension: str = "") -> HttpResponse:
    member, reassessment = open_reassessment(request, reassessment_id, status=Status.SUCCEEDED)
    found = concluding.stored_summary(reassessment).tables.get(key)
    if found is None:
        raise Http404
    if extension:
        return table_download(table_rows(found), extension, *downloads.reassessment_name(reassessment, key))
    context = {"source": reassessment, "view": _table_view(reassessment, found, request.GET)}
    if request.headers.get("HX-Request"):
        return render(request, "assessments/parts/table_rows.html", context | {"swapped": True})
    return _show(request, member, "table", context)


def stored_file(request: HttpRequest, reassessment_id: int, extension: str = "pdf") -> HttpResponse:
    _, reassessment = open_reassessment(request, reassessment_id, status=Status.SUCCEEDED)
    try:
        job = downloads.reassessment_job(reassessment, extension, user_of(request))
    except InputError as error:
        return jobs.refused(request, error, reassessment)
    return redirect(job) if job else downloads.reassessment_file(reassessment, extension)


def progress(request: HttpRequest, reassessment_id: int) -> HttpResponse:
    return progress_part(request, open_reassessment(request, reassessment_id)[1])


@require_POST
def cancel(request: HttpRequest, reassessment_id: int) -> HttpResponse:
    _, reassessment = open_reassessment(request, reassessment_id, "edit")
    if not queue.cancel(reassessment, user_of(request)):
        messages.info(request, "The reassessment had already finished.")
    return redirect(reassessment)
