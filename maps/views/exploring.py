"""A run's map: what it shows, what makes up a cell, and its files. All of it comes from the run alone."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from assessments.kit.phrasing import brief
from assessments.models import Run, Status
from assessments.results import covers
from assessments.web.access import open_run
from assessments.web.pages import download
from assessments.web.table_view import TableView
from maps.analysis import cells as explaining
from maps.analysis import loading, pictures, surfaces, tables, terms
from maps.analysis.options import MAP_OPTIONS, NOT_DISPLACED, best_first
from maps.analysis.study import MAP
from maps.domain import Area, Inputs, Options, Shape, crs_title

HIGHEST_CELLS = 10
# The highest cells are at least this share of the map apart, or they would all be neighbours.
_APART = 1 / 25


class Shown:
    """A run of a study or of its options, with one of the things that it can show."""

    def __init__(self, run: Run, key: str) -> None:
        self.run, self.inputs, self.result = run, run.inputs(), run.result()
        self.is_of_options = isinstance(self.inputs, Options)
        self.study: Inputs = self.inputs.study if self.is_of_options else self.inputs
        if self.is_of_options:
            self.menu, usual = surfaces.options_menu(self.inputs), f"change-{best_first(self.result)[0]}"
        else:
            self.menu, usual = surfaces.menu(self.inputs, self.result), tables.score_key(self.inputs)
        self.key = key or usual
        if self.key not in surfaces.titles(self.menu):
            raise Http404
        self.area = loading.area_of(self.study)

    def surface(self) -> surfaces.Surface:
        if self.is_of_options:
            return surfaces.option_surface(self.inputs, self.result, self.key)
        return surfaces.surface(self.inputs, self.result, self.key)

    @property
    def figure_key(self) -> str:
        """Of the report's figure that shows the same, if there is one."""
        key = "map" if self.key == tables.score_key(self.study) else self.key
        return key if key in self.run.outline().figure_keys else ""

    def file_name(self, what: str) -> list[str]:
        run = self.run
        return [run.assessment_name, f"run {run.pk}", what, *covers.marks(run, bool(covers.approval_of(run)))]


def _open(request: HttpRequest, run_id: int) -> Shown:
    run = open_run(request, run_id, status=Status.SUCCEEDED, method_key__in=(MAP.key, MAP_OPTIONS.key))[1]
    return Shown(run, request.GET.get("show", ""))


def frame(area: Area, zones: Mapping[str, Shape]) -> dict[str, object]:
    """What the page's script needs. It draws in cells, so that a pixel is a cell."""
    width, height = area.cell_shape
    is_named = len(zones) <= pictures.MOST_NAMED_ZONES
    return {
        "columns": area.grid.width,
        "rows": area.grid.height,
        "tallness": height / width,
        "cellMetres": [round(1000 * km, 3) for km in area.widths],
        "zones": [
            {"name": name, "rings": shape.rings, "label": shape.label(area) if is_named else None}
            for name, shape in zones.items()
            if shape.rings
        ],
    }


def context(run: Run, key: str = "") -> dict[str, object]:
    shown = Shown(run, key)
    study = shown.study
    zones = {zone.name: shape for zone, shape in zip(study.zones, loading.shapes_of(study), strict=True)}
    cautions = [terms.RELATIVE, *terms.cautions(study), *([NOT_DISPLACED] if shown.is_of_options else [])]
    live = None if shown.is_of_options else run.assessment.map_studies.filter(pk=run.target).first()
    return {"shown": shown, "frame": frame(shown.area, zones), "cautions": cautions, "live_study": live}


@dataclass(frozen=True)
class Peak:
    column: int
    row: int
    place: str
    value: str


def places_of(area: Area, cells: list[int]) -> list[str]:
    x, y = area.grid.coordinates(area.columns[cells] + 0.5, area.rows[cells] + 0.5)
    if not area.grid.crs or not cells:
        return [f"x {across:,.10g}, y {up:,.10g}" for across, up in zip(x, y, strict=True)]
    from maps.formats import gdal

    x, y = gdal.moved(x, y, area.grid.crs, gdal.DEGREES)
    return [
        f"{abs(north):.3f}° {'S' if north < 0 else 'N'}, {abs(east):.3f}° {'W' if east < 0 else 'E'}"
        for east, north in zip((x + 180) % 360 - 180, y, strict=True)
    ]


def _peaks(shading: pictures.Shading) -> list[Peak]:
    area, sizes, cells = shading.area, np.abs(np.nan_to_num(shading.values)), list[int]()
    reach = int(_APART * max(area.grid.width, area.grid.height))
    while len(cells) < HIGHEST_CELLS and sizes.any():
        cell = int(sizes.argmax())
        cells.append(cell)
        start, stop = np.searchsorted(area.rows, [area.rows[cell] - reach, area.rows[cell] + reach + 1])
        sizes[start:stop][np.abs(area.columns[start:stop] - area.columns[cell]) <= reach] = 0
    return [
        Peak(int(area.columns[cell]), int(area.rows[cell]), place, brief(shading.values[cell]))
        for cell, place in zip(cells, places_of(area, cells), strict=True)
    ]


def picture(request: HttpRequest, run_id: int) -> HttpResponse:
    """The map's image, with its legend and its numbers."""
    shown = _open(request, run_id)
    surface = shown.surface()
    shading = surface.shading
    ticks = [brief(value) for value in np.linspace(shading.low, shading.high, 5).round(12)]
    if shading.is_cut:
        ticks[-1] = f"≥ {ticks[-1]}"
        ticks[0] = f"≤ {ticks[0]}" if shading.is_signed else ticks[0]
    context = {
        "shown": shown,
        "surface": surface,
        "png": pictures.as_text(shading.png()),
        "ramp": ", ".join(shading.ramp),
        "ticks": ticks,
        "view": TableView(shading.bands()),
        "peaks": _peaks(shading),
        "crs": crs_title(shown.area.grid.crs),
    }
    kind, at = surfaces.split(shown.key)
    # A species' own page has said it already.
    if kind == "species" and request.GET.get("page_of") != shown.key:
        context["answer"] = terms.what_matters_to(shown.study, shown.result, at)
        context["subject_url"] = reverse("subject", args=[run_id, terms.occurring(shown.result).index(at)])
    return render(request, "maps/parts/surface.html", context)


def cell(request: HttpRequest, run_id: int) -> HttpResponse:
    shown = _open(request, run_id)
    try:
        at = shown.area.cell_at(int(request.GET.get("column", "")), int(request.GET.get("row", "")))
    except ValueError:
        at = None
    if at is None:
        return render(request, "maps/parts/cell.html")
    kind, number = surfaces.split(shown.key)
    if kind in ("change", "percent"):
        found = explaining.explain_option(shown.study, shown.inputs.options[number], at)
    else:
        found = explaining.explain(shown.study, at, number if kind == "species" else None)
    context = {"found": found, "place": places_of(shown.area, [at])[0], "views": list(map(TableView, found.tables))}
    return render(request, "maps/parts/cell.html", context)


def geotiff(request: HttpRequest, run_id: int) -> HttpResponse:
    from maps.formats import gdal

    shown = _open(request, run_id)
    surface, run = shown.surface(), shown.run
    notes = [terms.RELATIVE, *covers.run_cover(run).banners]
    tags = {"RUN": f"{run.pk} of {run.assessment_name}", "INPUTS_SHA256": run.inputs_hash, "NOTE": " ".join(notes)}
    return download(
        gdal.geotiff(shown.area, surface.bands, tags), "image/tiff", *shown.file_name(surface.title), extension="tif"
    )


def cells(request: HttpRequest, run_id: int) -> HttpResponse:
    """There may be millions of rows, all of numbers, so they are not written cell by cell as a table's are."""
    shown = _open(request, run_id)
    surface = shown.surface()
    bands = (
        surface.bands if len(surface.bands) > 1 else {surfaces.split(shown.key)[0]: next(iter(surface.bands.values()))}
    )
    numbers = np.column_stack([*shown.area.centres(), *bands.values()])
    numbers = numbers[~np.isnan(numbers[:, 2])]
    line = ",".join(["%.15g"] * numbers.shape[1]) + "\n"
    parts = [codecs.BOM_UTF8, f"x,y,{','.join(bands)}\n".replace(" ", "_").encode()]
    for some in np.array_split(numbers, len(numbers) // 50_000 + 1):
        parts.append((line * len(some) % tuple(some.ravel().tolist())).replace("nan", "").encode())
    return download(b"".join(parts), "text/csv; charset=utf-8", *shown.file_name(surface.title), extension="csv")
