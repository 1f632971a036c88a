"""Any figure as a part of a page, and as a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import register_converter
from django.urls.converters import StringConverter

from assessments.kit.analysis import Figure, Table
from assessments.kit.reporting.cells import table_rows
from assessments.kit.reporting.narrow import TooWide, narrowly
from assessments.kit.reporting.standalone import size_of, standalone_svg
from assessments.web.middleware import POLICY
from assessments.web.pages import download, table_download

Drawn = TypeVar("Drawn")
DOTS_PER_INCH = 300


class FigureFileConverter(StringConverter):
    regex = "svg|png|csv"


register_converter(FigureFileConverter, "figure")


@dataclass(frozen=True)
class Provenance:
    """What a figure's file says of itself. `name` is the start of the file's name, and `marks` are such as "draft"."""

    name: Sequence[str]
    marks: Sequence[str]
    notes: Sequence[str]


def wants_narrow(request: HttpRequest) -> bool:
    """charts.js asks again, with this, for a chart that its box cannot show legibly."""
    return "narrow" in request.GET


def fitted(request: HttpRequest, draw: Callable[[], Drawn]) -> Drawn:
    """Drawn for a phone if that is asked for, and can be done. A chart that stays wide scrolls sideways."""
    try:
        with narrowly(wants_narrow(request)):
            return draw()
    except TooWide:
        return draw()


def figure_download(
    figure: Figure, extension: str, about: Provenance, chosen: str = "", data: Table | None = None
) -> HttpResponse:
    """`chosen` says which rows it is of, if not all. `data` is for a figure that does not hold its own."""
    name = [*about.name, figure.key, "filtered" if chosen else "", *about.marks]
    if extension == "csv":
        table = data or figure.data
        if not table:
            raise Http404
        return table_download(table_rows(table), "csv", *name)
    svg = standalone_svg(figure, about.marks, chosen, about.notes)
    if extension == "png":
        return _png(svg, name)
    response = download(svg.encode(), "image/svg+xml", *name, extension="svg")
    # An SVG is a document. Should a browser ever show one from here, it gets no script and none of our origin.
    response["Content-Security-Policy"] = f"{POLICY}; sandbox"
    return response


def _png(svg: str, name: Sequence[str]) -> HttpResponse:
    from typst import TypstError

    from assessments.kit.reporting.typesetting import png_of

    try:
        return download(png_of(svg, size_of(svg)[0] / 72, DOTS_PER_INCH), "image/png", *name, extension="png")
    except TypstError:
        message = "This chart cannot be made into a PNG. Download it as SVG."
        return HttpResponse(message, content_type="text/plain; charset=utf-8", status=400)
