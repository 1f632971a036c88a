"""`ecotriage map`."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path

from assessments.kit.analysis import Progress, no_progress
from assessments.kit.command import (
    add_output_arguments,
    add_reading_arguments,
    layout_of,
    number_from,
    reading,
    run_analysis,
    wants_report,
    warn,
)
from assessments.kit.content import Content
from assessments.kit.names import tidy_name
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.source import Source
from foodwebs import formats as web_formats
from foodwebs.domain import Communities, counts_as_link
from foodwebs.engine.motifs import Floats
from foodwebs.formats.communities import read_communities
from maps import names
from maps.analysis import loading, surfaces, terms
from maps.analysis.options import MAP_OPTIONS, MapOptions
from maps.analysis.result import Comparison, Result
from maps.analysis.study import MAP, CumulativeEffects
from maps.analysis.tables import TABLES
from maps.domain import (
    MOST_DRAWS,
    USUAL_DRAWS,
    Area,
    Inputs,
    Option,
    Options,
    Range,
    Stressor,
    Zone,
    pack,
)
from maps.formats import StudyFiles, files, noting, read_files, tables
from maps.formats.layers import Choices, Layer

_OPTION_TABLES = {
    "options": "options",
    "option-species": "species",
    "option-stressors": "stressors",
    "option-zones": "zones",
}


def _draws(text: str) -> int:
    if not text.isdecimal() or int(text) > MOST_DRAWS:
        raise argparse.ArgumentTypeError(f"must be a whole number from 0 to {MOST_DRAWS}")
    return int(text)


def cumulative_map(parser: argparse.ArgumentParser) -> Callable[[argparse.Namespace], None]:
    layers = parser.add_argument_group(
        "layers (PATH is a folder or ZIP of layers named after their files, or one file)"
    )
    layers.add_argument("--stressors", required=True, metavar="PATH", help="an intensity of 0 or more in each cell")
    layers.add_argument(
        "--ranges", required=True, metavar="PATH", help="a species is present where its layer is above 0"
    )
    layers.add_argument("--area", metavar="FILE", help="the study area (default: the cells of the first stressor)")
    layers.add_argument("--zones", metavar="FILE", help="named shapes, or a raster with a number for each zone")
    layers.add_argument("--crs", default="", metavar="EPSG", help="the coordinate system of files that state none")
    layers.add_argument("--cell-size", type=number_from(1e-6, 1e9), metavar="KM", help="for an area that is a shape")
    layers.add_argument("--name-field", default="", metavar="NAME", help="the attribute that names zones or species")
    layers.add_argument(
        "--value-field", default="", metavar="NAME", help="the attribute that holds a shape's intensity"
    )
    given = parser.add_argument_group("tables")
    given.add_argument("--sensitivity", required=True, metavar="FILE", help="species × stressors")
    given.add_argument("--scaling", metavar="FILE", help="stressor, group, transform, scale (default: as they are)")
    given.add_argument("--options", metavar="FILE", help="option, stressor, zone, factor, add; for --table options")
    web = parser.add_argument_group("the food web")
    web.add_argument("--web", metavar="FILE", help="in any format that `foodweb` reads")
    web.add_argument("--consumers", default="", metavar="columns|rows|COLUMN", help="who eats, unless the headings say")
    web.add_argument("--resources", default="", metavar="COLUMN", help="in a list of links, who is eaten")
    web.add_argument(
        "--min-diet", type=number_from(0, math.inf), default=0.0, metavar="X", help="a link needs a value above X"
    )
    model = parser.add_argument_group("model")
    model.add_argument(
        "--as-published", action="store_true", help="label twins in the order of the sensitivity file's rows"
    )
    model.add_argument("--direct-weight", type=number_from(0, 1), default=0.5, metavar="W", help="default: 0.5")
    model.add_argument(
        "--communities", metavar="default|uniform|FILE", help="for the trophic table (default: as published)"
    )
    model.add_argument("--per-species", action="store_true", help="divide a cell's scores by its number of species")
    model.add_argument(
        "--draws", type=_draws, metavar="N", help=f"for uncertainty (default: {USUAL_DRAWS} for a report, else 0)"
    )
    add_reading_arguments(parser)
    add_output_arguments(parser, [*TABLES, *_OPTION_TABLES])
    parser.add_argument("--geotiff", metavar="FILE", help="also write the scores of every cell, a band for each")
    return _run


def _source(path: str, arguments: argparse.Namespace) -> Source:
    return Source.from_path(path, arguments.encoding)


def _stressor(layer: Layer, recipe: tables.Recipe) -> Stressor:
    scaling = recipe.completed(layer.spread).scaling
    return Stressor(
        name=layer.name, values=Content.of(layer.content), scaling=scaling, group=recipe.group, no_data=layer.no_data
    )


def _with_web(inputs: Inputs, arguments: argparse.Namespace, remarks: Remarks) -> Inputs:
    options = web_formats.Options(consumers=arguments.consumers, resources=arguments.resources)
    web = web_formats.read_web(_source(arguments.web, arguments), options)
    remarks.warnings += web.warnings
    communities = None
    if arguments.communities in ("default", "uniform"):
        communities = Communities(kind=arguments.communities)
    elif arguments.communities:
        communities, warnings = read_communities(_source(arguments.communities, arguments))
        remarks.warnings += warnings
    pairs = [pair for pair, diet in web.links.items() if counts_as_link(diet, arguments.min_diet)]
    return names.with_web(inputs, Path(arguments.web).stem, web.nodes, pairs, communities)


def _sensitivities(study: StudyFiles, arguments: argparse.Namespace, remarks: Remarks) -> tables.Sensitivities:
    """The layout is saved only if the table has no problem."""
    own = Remarks(warnings=remarks.warnings)
    with reading([arguments.sensitivity], layout_of(arguments), tables.ROLES, arguments.save_layout) as [source]:
        values = tables.read_sensitivities(source, study.names("ranges"), study.names("stressors"), own)
        own.raise_problems()
    return values


def _inputs(study: StudyFiles, arguments: argparse.Namespace, remarks: Remarks) -> Inputs:
    stressors, ranges = study.of("stressors"), study.of("ranges")
    for flag in ("stressors", "ranges"):
        if not study.of(flag):
            raise InputError(
                Problem(f"There is no layer here. {files.FORMATS}", getattr(arguments, flag)), remarks.warnings
            )
    values: tables.Sensitivities = {}
    recipes = {}
    with noting(remarks):
        values = _sensitivities(study, arguments, remarks)
    order = [*values, *(at for at in range(len(ranges)) if at not in values)]
    with noting(remarks):
        if arguments.scaling:
            recipes = tables.read_scaling(_source(arguments.scaling, arguments), study.names("stressors"), remarks)
    draws = arguments.draws
    if draws is None:
        draws = USUAL_DRAWS if wants_report(arguments) else 0
    rows = {at: [values.get(at, {}).get(column) for column in range(len(stressors))] for at in order}
    return Inputs(
        name=tidy_name(Path(arguments.sensitivity).resolve().parent.name) or "Study",
        area=Content.of(pack(study.area)),
        cells=study.area.count,
        extent=study.area.description,
        stressors=[_stressor(layer, recipes.get(at, tables.Recipe())) for at, layer in enumerate(stressors)],
        ranges=[
            Range(name=ranges[at].name, cells=Content.of(ranges[at].content), sensitivities=rows[at]) for at in order
        ],
        zones=[Zone(layer.name, Content.of(layer.content)) for layer in study.of("zones")],
        direct_weight=arguments.direct_weight,
        as_published=arguments.as_published,
        per_species=arguments.per_species,
        draws=draws,
        seed=arguments.seed,
    )


def _write_geotiff(path: str, area: Area, bands: dict[str, Floats], digest: str) -> None:
    from maps.formats import gdal

    try:
        Path(path).write_bytes(gdal.geotiff(area, bands, {"INPUTS_SHA256": digest, "NOTE": terms.RELATIVE}))
    except OSError as error:
        raise InputError(Problem(f"The GeoTIFF cannot be written: {error.strerror}.", path)) from error


class _MapToFile(CumulativeEffects):
    """Also writes the scores as a GeoTIFF, before anything is printed."""

    def __init__(self, path: str) -> None:
        self.path = path

    def compute(self, inputs: Inputs, seed: int, progress: Progress = no_progress) -> Result:
        result = super().compute(inputs, seed, progress)
        bands = surfaces.scores_of(inputs, result)
        if result.firmness:
            bands["firmness"] = loading.numbers_in(result.firmness)
        _write_geotiff(self.path, loading.area_of(inputs), bands, self.digest(inputs))
        return result


class _OptionsToFile(MapOptions):
    def __init__(self, path: str) -> None:
        self.path = path

    def compute(self, inputs: Options, seed: int, progress: Progress = no_progress) -> Comparison:
        result = super().compute(inputs, seed, progress)
        bands = {"baseline": surfaces.main_score(inputs.study, result.baseline)}
        for option, outcome in zip(inputs.options, result.outcomes, strict=True):
            bands[f"change under {option.described.name}"] = loading.numbers_in(outcome.difference)
        _write_geotiff(self.path, loading.area_of(inputs.study), bands, self.digest(inputs))
        return result


def _check_flags(arguments: argparse.Namespace) -> None:
    needs = {"options": arguments.table in _OPTION_TABLES, "zones": "zone" in arguments.table}
    needs["web"] = arguments.table == "flows" or bool(arguments.communities)
    for flag, is_needed in needs.items():
        if is_needed and not getattr(arguments, flag):
            raise InputError(f"That needs --{flag} FILE.")
    if arguments.options and arguments.table not in _OPTION_TABLES:
        raise InputError(f"With --options, give --table and one of {', '.join(_OPTION_TABLES)}.")


def _paths(arguments: argparse.Namespace) -> list[str]:
    flags = ("stressors", "ranges", "sensitivity", "area", "zones", "scaling", "web", "options")
    return [getattr(arguments, flag) for flag in flags if getattr(arguments, flag)]


def read_study(arguments: argparse.Namespace) -> tuple[Inputs, list[Option]]:
    remarks, given = Remarks(), []
    for role in files.LAYER_ROLES:
        if path := getattr(arguments, role):
            given += [(role, source) for source in files.sources_at(path, arguments.encoding)]
    read = {Path(path).resolve() for path in [*_paths(arguments), *(source.name for _, source in given)]}
    if arguments.geotiff and Path(arguments.geotiff).resolve() in read:
        raise InputError(
            Problem("The GeoTIFF would overwrite this input file. Choose another name.", arguments.geotiff)
        )
    chosen = {name: getattr(arguments, name) for name in Choices.__struct_fields__}
    study = read_files(given, Choices(**chosen), remarks)
    inputs = _inputs(study, arguments, remarks)
    with noting(remarks):
        if arguments.web:
            inputs = _with_web(inputs, arguments, remarks)
    remarks.raise_problems()
    options = []
    if arguments.options:
        source = _source(arguments.options, arguments)
        options = tables.read_options(source, study.names("stressors"), study.names("zones"), remarks)
        remarks.raise_problems()
    warn([*remarks.warnings, *(f"{layer.file}: {layer.name} is {layer.how}." for layer in study.layers if layer.how)])
    return inputs, options


def _run(arguments: argparse.Namespace) -> None:
    _check_flags(arguments)
    (inputs, options), paths = read_study(arguments), _paths(arguments)
    if options:
        arguments.table = _OPTION_TABLES[arguments.table]
        comparing = _OptionsToFile(arguments.geotiff) if arguments.geotiff else MAP_OPTIONS
        run_analysis(comparing, Options(inputs, options), arguments, paths)
    else:
        run_analysis(_MapToFile(arguments.geotiff) if arguments.geotiff else MAP, inputs, arguments, paths)
