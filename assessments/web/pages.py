"""What all views share: the assessment's frame, paging, downloads and messages."""

import codecs
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import Manager, Model, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, render
from django.urls import register_converter, reverse
from django.urls.converters import StringConverter
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from assessments.kit.problems import InputError
from assessments.kit.tabular.writing import Rows, csv_text, workbook
from assessments.models import Assessment, Membership
from assessments.registry import Link, methods

Record = TypeVar("Record", bound=Model)

ROWS_PER_PAGE = 50
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class SheetConverter(StringConverter):
    regex = "csv|xlsx"


register_converter(SheetConverter, "sheet")


def _tabs(assessment: Assessment, place: str) -> list[Link]:
    """A method that the assessment does not use has a tab only while one of its pages is open."""
    of_methods: list[Link] = []
    for method in methods.values():
        tab = method.tab(assessment)
        if tab not in of_methods and (place.startswith(tab.url) or method.is_used(assessment)):
            of_methods.append(tab)
    of_results = [
        Link("By species", reverse("profiles", args=[assessment.pk])),
        Link("Reassessments", reverse("reassessments", args=[assessment.pk])),
    ]
    return [
        Link("Overview", assessment.get_absolute_url()),
        *of_methods,
        *of_results,
        Link("History", reverse("history", args=[assessment.pk])),
    ]


def show(
    request: HttpRequest, member: Membership, template: str, context: Mapping[str, object], tab_url: str = ""
) -> HttpResponse:
    """A page of an assessment, under its tabs. The current tab is the deepest that holds the page, or `tab_url`."""
    assessment, place = member.assessment, tab_url or request.path
    tabs = _tabs(assessment, place)
    current = max((tab.url for tab in tabs if place.startswith(tab.url)), key=len, default="")
    frame = {"assessment": assessment, "member": member, "tabs": tabs, "current_tab": current}
    return render(request, template, {**frame, **context})


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to. An empty submission is still one."""
    return request.POST if request.method == "POST" else None


def locked_if_posting(request: HttpRequest, assessment: Assessment) -> AbstractContextManager[None]:
    """So that a form is checked and saved against the same rows."""
    return assessment.locked() if request.method == "POST" else nullcontext()


def page_of(request: HttpRequest, rows: Sequence[object] | QuerySet, size: int = ROWS_PER_PAGE) -> Page:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def record_or_404(records: type[Record] | Manager[Record] | QuerySet[Record], key: str) -> Record:
    """The record whose number came in a query string."""
    is_id = key.isascii() and key.isdecimal() and len(key) < 18
    return get_object_or_404(records, pk=int(key) if is_id else 0)


def search_text(request: HttpRequest, name: str = "q") -> str:
    return request.GET.get(name, "").replace("\0", "")


def download(content: bytes, content_type: str, *name: str, extension: str) -> HttpResponse:
    parts = [slugify(part, allow_unicode=True)[:60] for part in name]
    stem = "-".join(part for part in parts if part)
    disposition = content_disposition_header(True, f"{stem}.{extension}")
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def table_download(rows: Rows, extension: str, *name: str) -> HttpResponse:
    if extension == "xlsx":
        try:
            return download(workbook(rows), XLSX, *name, extension=extension)
        except InputError as error:
            return HttpResponse(str(error), content_type="text/plain; charset=utf-8", status=400)
    # Without the mark, Excel reads UTF-8 as its local code page.
    return download(codecs.BOM_UTF8 + csv_text(rows).encode(), "text/csv; charset=utf-8", *name, extension="csv")


def flash_problems(request: HttpRequest, error: InputError) -> None:
    for problem in error.problems[:10]:
        messages.error(request, str(problem))


PDF = "application/pdf"
