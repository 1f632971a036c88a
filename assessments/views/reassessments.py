from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST
from django.views.decorators.vary import vary_on_headers

from assessments import downloads
from assessments.kit.analysis import Table
from assessments.kit.names import tidy_text
from assessments.kit.problems import InputError
from assessments.kit.reporting.cells import table_rows
from assessments.models import Membership, Reassessment, Status
from assessments.reassessments import concluding, reviewing, starting
from assessments.reassessments.summary import last_reassessed, unreviewed
from assessments.runs import queue
from assessments.views.runs import progress_context, progress_part
from assessments.web.access import member_of, open_reassessment
from assessments.web.pages import flash_problems, page_of, show, table_download
from assessments.web.table_view import TableView

MAX_COMMENT_LENGTH = 5000


def _show(request: HttpRequest, member: Membership, template: str, context: dict[str, Any]) -> HttpResponse:
    tab = reverse("reassessments", args=[member.assessment_id])
    return show(request, member, f"assessments/{template}.html", context, tab)


def reassessment_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    assessment = member.assessment
    context = {"page": page_of(request, assessment.reassessments.all()), "schedules": assessment.schedules.all()}
    return _show(request, member, "reassessments", context)


def unreviewed_list(request: HttpRequest, assessment_id: int) -> HttpResponse:
    member = member_of(request, assessment_id)
    found = unreviewed(member.assessment)
    context = {"page": page_of(request, found), "count": sum(each.count for each in found)}
    return _show(request, member, "unreviewed", context)


@require_POST
def start(request: HttpRequest, assessment_id: int) -> HttpResponse:
    assessment = member_of(request, assessment_id, "edit").assessment
    try:
        return redirect(starting.start(assessment, request.user))
    except InputError as error:
        flash_problems(request, error)
        return redirect("reassessments", assessment_id)


def _table_view(reassessment: Reassessment, table: Table, query: QueryDict | None = None) -> TableView:
    return TableView(table, query, reverse("reassessment-table", args=[reassessment.pk, table.key]))


def reassessment_page(request: HttpRequest, reassessment_id: int) -> HttpResponse:
    member, reassessment = open_reassessment(request, reassessment_id)
    reassessment.notices.filter(user=member.user_id, read=False).update(read=True)
    return _page(request, member, reassessment)


def _page(request: HttpRequest, member: Membership, reassessment: Reassessment, **more: Any) -> HttpResponse:
    runs = list(reassessment.runs.order_by("id"))
    if reassessment.status != Status.SUCCEEDED:
        return _show(request, member, "reassessment_unfinished", progress_context(reassessment) | {"runs": runs})
    summary = concluding.stored_summary(reassessment)
    tables = [summary.tables[key] for key in ("changes", "species", "unreviewed") if key in summary.tables]
    context = {
        "reassessment": reassessment,
        "outline": summary.outline,
        "notice": summary.tables["analyses"].caption if "analyses" in summary.tables else "",
        "runs": [(run, last_reassessed(run)) for run in runs],
        "tables": [_table_view(reassessment, table) for table in tables],
        "may_submit": reviewing.may_submit(member, reassessment),
        "may_judge": reviewing.may_judge(member, reassessment),
        "has_reviewer": reviewing.has_reviewer(reassessment, member),
        "longest_comment": MAX_COMMENT_LENGTH,
    }
    return _show(request, member, "reassessment", context | more)


@vary_on_headers("HX-Request")
def table(request: HttpRequest, reassessment_id: int, key: str, extension: str = "") -> HttpResponse:
    member, reassessment = open_reassessment(request, reassessment_id, status=Status.SUCCEEDED)
    if (found := concluding.stored_summary(reassessment).tables.get(key)) is None:
        raise Http404
    if extension:
        return table_download(table_rows(found), extension, *downloads.reassessment_name(reassessment, key))
    context = {"source": reassessment, "view": _table_view(reassessment, found, request.GET)}
    if request.headers.get("HX-Request"):
        return render(request, "assessments/parts/table_rows.html", context | {"swapped": True})
    return _show(request, member, "table", context)


def stored_file(request: HttpRequest, reassessment_id: int, extension: str = "pdf") -> HttpResponse:
    _, reassessment = open_reassessment(request, reassessment_id, status=Status.SUCCEEDED)
    return downloads.reassessment_file(reassessment, extension)


def progress(request: HttpRequest, reassessment_id: int) -> HttpResponse:
    return progress_part(request, open_reassessment(request, reassessment_id)[1])


@require_POST
def cancel(request: HttpRequest, reassessment_id: int) -> HttpResponse:
    _, reassessment = open_reassessment(request, reassessment_id, "edit")
    if not queue.cancel(reassessment, request.user):
        messages.info(request, "The reassessment had already finished.")
    return redirect(reassessment)


@require_POST
def review(request: HttpRequest, reassessment_id: int, step: str) -> HttpResponse:
    member, reassessment = open_reassessment(request, reassessment_id)
    comment = tidy_text(request.POST.get("comment", ""))
    try:
        if len(comment) > MAX_COMMENT_LENGTH:
            raise InputError(f"Shorten the comment to {MAX_COMMENT_LENGTH:,} characters.")
        if step == "submit":
            reviewing.submit(member, reassessment, comment)
        else:
            reviewing.judge(member, reassessment, step == "approve", comment)
    except InputError as error:
        flash_problems(request, error)
        return _page(request, member, reassessment, comment=comment)
    return redirect(reassessment)
