"""A run's pages and downloads. They read only the run, so later edits never change them."""

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.vary import vary_on_headers

from assessments.kit.analysis import Outline, Table
from assessments.models import Membership, Run, Status
from assessments.registry import OptionsMethod, method_of, options_method_over
from assessments.results import downloads
from assessments.results.baselines import CARRIED_OVER
from assessments.results.views import reports
from assessments.runs.progress import progress_context
from assessments.web.access import open_run
from assessments.web.pages import show
from assessments.web.table_view import TableView

# A result with more parts than the first of these shows only the second number, and the rest in a menu.
MOST_PILLS, MAIN_PILLS = 7, 3


def _show(request: HttpRequest, member: Membership, template: str, context: dict[str, object]) -> HttpResponse:
    run = context.get("run") or context["source"]
    assert isinstance(run, Run)
    return show(request, member, template, context, tab_url=method_of(run).tab(member.assessment).url)


def _table_view(run: Run, table: Table, query: QueryDict | None = None) -> TableView:
    url = reverse("run-table", args=[run.pk, table.key])
    return TableView(table, query, url, subjects_url=f"{run.get_absolute_url()}subjects/")


def _options_url(run: Run) -> str:
    """Where to try options over what this run analysed, if that still exists."""
    method = method_of(run)
    over = method if isinstance(method, OptionsMethod) else options_method_over(method.key)
    if over is None or over.baseline.target(run.assessment, run.target) is None:
        return ""
    return over.list_url(run.assessment_id, run.target)


def _parts(outline: Outline, current: str) -> dict[str, object]:
    parts = [*((each.key, each.title) for each in outline.sections), ("method", "Method and limits")]
    folded = [part for part in parts[MAIN_PILLS:-1] if part[0] != current] if len(parts) > MOST_PILLS else []
    return {"section_key": current, "pills": [part for part in parts if part not in folded], "folded": folded}


def run_page(request: HttpRequest, run_id: int) -> HttpResponse:
    member, run = open_run(request, run_id)
    if run.status != Status.SUCCEEDED:
        target = method_of(run).target(run.assessment, run.target)
        return _show(
            request, member, "assessments/run_unfinished.html", progress_context(run) | {"run": run, "target": target}
        )
    outline = run.outline()
    key = request.GET.get("section", outline.sections[0].key)
    section = next((each for each in outline.sections if each.key == key), None)
    if section is None and key != "method":
        raise Http404
    context: dict[str, object] = {"run": run, "outline": outline, "section": section, **_parts(outline, key)}
    context["options_url"] = _options_url(run)
    context["is_carried_over"] = run.origin.startswith(CARRIED_OVER)
    context["compares_options"] = isinstance(method_of(run), OptionsMethod)
    if section:
        context["leads_with_tables"] = section.key == method_of(run).ranking_section
        context["figures"] = [run.figure(key) for key in section.figures]
        context["tables"] = [_table_view(run, run.table(key)) for key in section.tables]
        if template := method_of(run).section_templates.get(section.key):
            context |= {"section_template": template, "figures": [], **method_of(run).section_context(request, run)}
    return _show(request, member, "assessments/run.html", context)


@vary_on_headers("HX-Request")
def table(request: HttpRequest, run_id: int, key: str) -> HttpResponse:
    member, run = open_run(request, run_id, status=Status.SUCCEEDED)
    context: dict[str, object] = {"source": run, "view": _table_view(run, downloads.table_of(run, key), request.GET)}
    if request.headers.get("HX-Request"):
        return render(request, "assessments/parts/table_rows.html", context | {"swapped": True})
    return _show(request, member, "assessments/table.html", context | {"notice": run.outline().notice})


def sheet(request: HttpRequest, run_id: int, extension: str, key: str = "") -> HttpResponse:
    return downloads.run_sheet(open_run(request, run_id, status=Status.SUCCEEDED)[1], key, extension)


def pdf(request: HttpRequest, run_id: int) -> HttpResponse:
    return reports.report(request, run_id)


def subject(request: HttpRequest, run_id: int, position: int) -> HttpResponse:
    member, run = open_run(request, run_id, status=Status.SUCCEEDED)
    finding = get_object_or_404(run.findings, position=position)
    if not method_of(run).subject_template:
        return redirect(run)
    context = {"run": run, "finding": finding, **method_of(run).subject_context(request, run, position)}
    return _show(request, member, method_of(run).subject_template, context)
