"""Downloads for a figure that has no address of its own, such as a picture of data that have not been run.

Its links lead back to the page that showed it, with `?figure=KEY.svg`. That view checks access and draws as it always
does, parts/figure.html notes the figure, and the file is sent in place of the page.
"""

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from assessments.kit.analysis import Figure
from assessments.models import Assessment, Run
from assessments.results import covers, figures
from assessments.web.figures import Provenance, figure_download
from assessments.web.middleware import Handler

PARAMETER, EXTENSIONS = "figure", ("svg", "png", "csv")
_NOTED = "ecotriage.figure"


def offer(request: HttpRequest, figure: Figure) -> str:
    """The address of its files, less their extension. Nothing if this page cannot be asked for again."""
    route = request.resolver_match.kwargs if request.resolver_match else {}
    if request.method != "GET" or not route.keys() & {"run_id", "assessment_id"}:
        return ""
    query = request.GET.copy()
    if query.pop(PARAMETER, [""])[-1].rpartition(".")[0] == figure.key:
        request.META[_NOTED] = figure
    query.pop("narrow", None)
    query[PARAMETER] = figure.key
    return f"{request.path}?{query.urlencode()}"


def _provenance(route: dict[str, int]) -> Provenance:
    if "run_id" in route:
        return figures.provenance(Run.objects.get(pk=route["run_id"]))
    assessment = Assessment.objects.get(pk=route["assessment_id"])
    source = f"{assessment.name}, as it stood on {covers.day(timezone.now())}. Ecotriage."
    return Provenance([assessment.name], covers.marks(assessment, approved=False), [source])


def figures_as_files(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        figure, extension = request.META.get(_NOTED), request.GET.get(PARAMETER, "").rpartition(".")[2]
        if figure is None or response.status_code != 200 or extension not in EXTENSIONS or not request.resolver_match:
            return response
        return figure_download(figure, extension, _provenance(request.resolver_match.kwargs))

    return handle
