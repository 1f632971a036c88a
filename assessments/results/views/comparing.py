"""Two runs side by side, and one subject through many."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from assessments.models import Run, Status
from assessments.registry import method_of
from assessments.results import comparing, figures
from assessments.web.access import open_run
from assessments.web.pages import page_of, record_or_404, show, table_download

MOST_CHOICES, MOST_GENERAL_CHANGES = 300, 200


def compare(request: HttpRequest, run_id: int, extension: str = "") -> HttpResponse:
    from assessments.results.moves_figure import moves_figure

    member, run = open_run(request, run_id, status=Status.SUCCEEDED)
    others = run.assessment.runs.succeeded().filter(method_key=run.method_key).exclude(pk=run.pk)
    other: Run | None
    if "with" in request.GET:
        other = record_or_404(others, request.GET["with"])
    else:
        other = run.previous() or others.first()
    context: dict[str, object] = {"run": run, "other": other, "others": others[:MOST_CHOICES]}
    if other:
        before, after = sorted((run, other), key=lambda each: each.pk)
        causes, moves = comparing.input_changes(before, after), comparing.moves(before, after)
        # Those that bear on all subjects, or on one that did not move.
        moved = {move.finding.subject for move in moves}
        general = [change for subject, changes in causes.items() if subject not in moved for change in changes]
        if extension:
            name = (run.assessment_name, f"run {before.pk} to {after.pk}")
            rows = comparing.as_rows(comparing.explain(moves, causes, before, after), general)
            return table_download(rows, extension, *name)
        page = page_of(request, moves)
        page.object_list = comparing.explain(list(page), causes, before, after)
        context |= {
            "before": before,
            "after": after,
            "headline": comparing.headline(moves),
            "page": page,
            "figure": moves_figure(moves, before, after) if page.number == 1 else None,
            "has_effects": any(cause.effect is not None for move in page for cause in move.causes),
            "general": general[:MOST_GENERAL_CHANGES],
            "more_general": max(0, len(general) - MOST_GENERAL_CHANGES),
            "same_inputs": before.inputs_hash == after.inputs_hash,
            "method_changed": before.versions.get("method") != after.versions.get("method"),
        }
    return show(request, member, "assessments/compare.html", context, method_of(run).tab(run.assessment).url)


def timeline(request: HttpRequest, run_id: int, position: int) -> HttpResponse:
    _, run = open_run(request, run_id, status=Status.SUCCEEDED)
    findings = figures.course_of(run, get_object_or_404(run.findings, position=position))
    url = reverse("subject-figure", args=[run.pk, position, "timeline"])
    context = {"run": run, "findings": findings, "figure": figures.timeline_of(run, findings), "figure_url": url}
    return render(request, "assessments/parts/timeline.html", context)
