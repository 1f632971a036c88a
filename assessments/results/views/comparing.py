"""Two runs side by side, and one subject through many."""

import zlib

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from assessments.models import Run, RunFinding, Status
from assessments.registry import method_of
from assessments.results import comparing
from assessments.web.access import open_run
from assessments.web.pages import page_of, record_or_404, show, table_download

MOST_CHOICES, MOST_IN_TIMELINE, MOST_GENERAL_CHANGES = 300, 40, 200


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
    from assessments.kit.reporting.timeline import timeline_svg

    _, run = open_run(request, run_id, status=Status.SUCCEEDED)
    subject = get_object_or_404(run.findings, position=position).subject
    same = RunFinding.objects.filter(
        subject_hash=zlib.crc32(subject.encode()),
        subject=subject,
        run__assessment=run.assessment,
        run__method_key=run.method_key,
        run__target=run.target,
    )
    findings = list(same.select_related("run").order_by("-run_id")[:MOST_IN_TIMELINE])
    points = [comparing.point_of(each) for each in reversed(findings) if each.value is not None]
    svg = timeline_svg(points, run.analysis.measure, run.analysis.measure_range) if len(points) > 1 else ""
    return render(request, "assessments/parts/timeline.html", {"run": run, "findings": findings, "svg": svg})
