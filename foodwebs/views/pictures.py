"""A web's picture, and one species' prey and predators, of today's web or of a run's."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from assessments.kit.names import name_key
from assessments.models import Run, Status
from assessments.web.access import open_run
from assessments.web.pages import search_text
from foodwebs.analysis import FOODWEB
from foodwebs.analysis.result import Result
from foodwebs.domain import Inputs


def choices(inputs: Inputs) -> list[tuple[str, str]]:
    """Each node's name and title, for the list to pick from."""
    return sorted(((node.name, node.title) for node in inputs.nodes), key=lambda each: name_key(each[1]))


def picked(request: HttpRequest, inputs: Inputs, run: Run | None = None) -> HttpResponse:
    """Nothing where no species is asked for, so that the whole web shows again."""
    # Imported here, so that the server starts without matplotlib.
    from foodwebs.analysis.figures.drawing import neighbours, species_figure

    name = search_text(request, "species")
    position = next((at for at, node in enumerate(inputs.nodes) if name_key(node.name) == name_key(name)), None)
    if position is None:
        return render(request, "foodwebs/parts/picked.html", {"missing": name})
    result: Result | None = run.result() if run else None
    sides = []
    for label, others in zip(("Eats", "Eaten by"), neighbours(inputs, position), strict=True):
        nodes = [inputs.nodes[at] for at in others - {position}]
        sides.append((label, sorted(nodes, key=lambda node: name_key(node.title))))
    context = {
        "figure": species_figure(inputs, position, result, narrow="narrow" in request.GET),
        "sides": sides,
        "result_url": reverse("subject", args=[run.pk, position]) if run else "",
    }
    return render(request, "foodwebs/parts/picked.html", context)


def of_run(request: HttpRequest, run_id: int) -> HttpResponse:
    _, run = open_run(request, run_id, status=Status.SUCCEEDED, method_key=FOODWEB.key)
    return picked(request, run.inputs(), run)
