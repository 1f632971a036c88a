"""A run's figures and its subjects', each as a part of a page or as a file."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from assessments.kit.analysis import Figure
from assessments.models import Status
from assessments.results import comparing, figures
from assessments.web.access import open_run
from assessments.web.figures import figure_download, fitted, wants_narrow

TIMELINE = "timeline"


def _part(request: HttpRequest, figure: Figure | None, chosen: str = "") -> HttpResponse:
    query = request.GET.copy()
    for name in list(query):
        if not chosen or not query[name] or not (name == "q" or name.startswith("only-")):
            del query[name]
    context = {"figure": figure, "stem": request.path.rstrip("/"), "chosen": chosen, "query": query.urlencode()}
    return render(request, "assessments/parts/figure_content.html", context)


def run_figure(request: HttpRequest, run_id: int, key: str, extension: str = "") -> HttpResponse:
    _, run = open_run(request, run_id, status=Status.SUCCEEDED)
    if key not in run.outline().figure_keys:
        raise Http404
    choice = figures.choice_of(run, key, request.GET)
    chosen = choice.words if choice else ""
    if not extension:
        if choice:
            return _part(request, fitted(request, lambda: figures.of_choice(run, key, choice)), chosen)
        return _part(request, figures.for_a_phone(run, key) if wants_narrow(request) else figures.stored(run, key))
    figure = figures.of_choice(run, key, choice) if choice else figures.stored(run, key)
    if figure is None:
        raise Http404
    data = figures.data_of(run, figure, choice) if extension == "csv" else None
    return figure_download(figure, extension, figures.provenance(run), chosen, data)


def subject_figure(request: HttpRequest, run_id: int, position: int, key: str, extension: str = "") -> HttpResponse:
    _, run = open_run(request, run_id, status=Status.SUCCEEDED)
    finding = get_object_or_404(run.findings, position=position)
    course = figures.course_of(run, finding) if key == TIMELINE else []

    def draw() -> Figure:
        if key == TIMELINE:
            figure = figures.timeline_of(run, course)
        else:
            figure = run.analysis.subject_figure(key, run.inputs(), run.result(), position)
        if figure is None:
            raise Http404
        return figure

    if not extension:
        return _part(request, fitted(request, draw))
    return figure_download(draw(), extension, figures.provenance(run, [each.run for each in course], finding.name))


def moves_between(request: HttpRequest, run_id: int, other_id: int, extension: str = "") -> HttpResponse:
    from assessments.results.moves_figure import moves_figure

    _, run = open_run(request, run_id, status=Status.SUCCEEDED)
    other = get_object_or_404(run.assessment.runs.succeeded(), pk=other_id, method_key=run.method_key)
    before, after = sorted((run, other), key=lambda each: each.pk)

    def draw() -> Figure:
        figure = moves_figure(comparing.moves(before, after), before, after)
        if figure is None:
            raise Http404
        return figure

    if not extension:
        return _part(request, fitted(request, draw))
    return figure_download(draw(), extension, figures.provenance(after, [before], f"from run {before.pk}"))
