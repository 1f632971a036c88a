"""`ecotriage foodweb` and `ecotriage motifs`."""

import argparse
import math
from collections.abc import Callable, Iterable
from pathlib import Path

from msgspec.structs import replace

from assessments.kit.command import (
    add_output_arguments,
    add_reading_arguments,
    companion,
    layout_of,
    name_pair,
    number_from,
    reading,
    run_analysis,
    wants_report,
    warn,
)
from assessments.kit.layout import Layout
from assessments.kit.names import name_key, split_names, tidy_name
from assessments.kit.phrasing import counted, listed
from assessments.kit.problems import InputError, Problem
from assessments.kit.tabular.saved_layouts import following_layout
from assessments.kit.tabular.source import Source
from foodwebs.analysis import FOODWEB
from foodwebs.analysis.motifs import MOTIF_TABLE
from foodwebs.analysis.tables import TABLES
from foodwebs.domain import MAX_PRESSURE, Communities, Inputs, counts_as_link
from foodwebs.formats import Options, WebFile, read_web
from foodwebs.formats.communities import COLUMNS, read_communities
from foodwebs.formats.drafts import ROLES, names_in
from foodwebs.formats.exposures import ROLES as EXPOSURE_ROLES
from foodwebs.formats.exposures import read_exposures

Act = Callable[[argparse.Namespace], None]


def foodweb(parser: argparse.ArgumentParser) -> Act:
    parser.add_argument(
        "file", metavar="FILE", help="a diet matrix, a list of links, Ecopath's XML, GraphML, GML, Pajek or SCOR"
    )
    web = parser.add_argument_group("the web")
    web.add_argument(
        "--consumers", default="", metavar="columns|rows|COLUMN|source|target", help="who eats, unless the headings say"
    )
    web.add_argument("--resources", default="", metavar="COLUMN", help="in a list of links, who is eaten")
    web.add_argument(
        "--min-diet", type=number_from(0, math.inf), default=0.0, metavar="X", help="a link needs a value above X"
    )
    web.add_argument(
        "--strip-brackets", action="store_true", help="drop a bracket that ends a name, as in “Baetis (N=3)”"
    )
    web.add_argument(
        "--merge", type=name_pair, action="append", default=[], metavar="OLD=NEW", help="two names for one species"
    )
    web.add_argument(
        "--non-living",
        type=split_names,
        action="extend",
        default=[],
        metavar="A,B",
        help="nodes such as detritus: in the census, but not counted or ranked as species",
    )
    web.add_argument(
        "--living",
        type=split_names,
        action="extend",
        default=[],
        metavar="A,B",
        help="nodes that are species, whatever their name or the file suggests",
    )
    stress = parser.add_argument_group("stressors")
    stress.add_argument("--exposures", metavar="FILE", help="species × stressors, with m, b or p in the cells")
    stress.add_argument("--exposures-sheet", default="", metavar="NAME", help="if that file is a workbook")
    stress.add_argument("--exposures-layout", metavar="FILE", help="a layout for that file, saved from the import page")
    stress.add_argument("--stressors", type=split_names, metavar="A,B", help="those that count (default: all)")
    stress.add_argument(
        "--group",
        type=name_pair,
        action="append",
        default=[],
        metavar="NAME=A,B",
        help="for --table attribution or removals",
    )
    model = _add_model_arguments(parser)
    model.add_argument("--as-published", action="store_true", help="count as the 2021 paper's program did")
    add_reading_arguments(parser)
    add_output_arguments(parser, list(TABLES))
    return _run_foodweb


def motifs(parser: argparse.ArgumentParser) -> Act:
    _add_model_arguments(parser)
    add_reading_arguments(parser)
    add_output_arguments(parser, ["motifs"])
    return _run_motifs


def _add_model_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    model = parser.add_argument_group("model")
    model.add_argument(
        "--communities", default="default", metavar="default|uniform|FILE", help="the parameter sets to average over"
    )
    model.add_argument(
        "--pressure",
        type=number_from(0, MAX_PRESSURE),
        default=0.01,
        metavar="SHARE",
        help="on each process (default: 0.01)",
    )
    return model


def _files(*paths: str | None) -> list[str]:
    return [path for path in paths if path and path not in ("default", "uniform")]


def _communities(arguments: argparse.Namespace, source: Source | None) -> Communities:
    if source is None:
        return Communities(kind=arguments.communities, pressure=arguments.pressure)
    own, warnings = read_communities(source)
    warn(warnings)
    return replace(own, pressure=arguments.pressure)


def _run_motifs(arguments: argparse.Namespace) -> None:
    files = _files(arguments.communities)
    if files:
        with reading(files, layout_of(arguments), COLUMNS, arguments.save_layout) as [source]:
            communities = _communities(arguments, source)
    else:
        communities = _communities(arguments, None)
    run_analysis(MOTIF_TABLE, communities, arguments, files)


def _options(arguments: argparse.Namespace) -> tuple[Layout, Options]:
    """Merges and marks are kept in a layout as the page has them, a line for each."""
    layout = layout_of(arguments, ("consumers", "resources", "strip_brackets"))
    if arguments.merge:
        layout = layout.merged(Layout(choices={"merges": "\n".join(f"{old} = {new}" for old, new in arguments.merge)}))
    marks = {name: "\n".join(getattr(arguments, name)) for name in ("non_living", "living") if getattr(arguments, name)}
    layout = layout.merged(Layout(choices=marks))
    chosen = layout.choices
    lines = (line.partition("=") for line in chosen.get("merges", "").splitlines() if "=" in line)
    merges = tuple((tidy_name(old), tidy_name(new)) for old, _, new in lines)
    return layout, Options(
        consumers=chosen.get("consumers", ""),
        resources=chosen.get("resources", ""),
        strip_brackets="strip_brackets" in chosen,
        merges=merges,
        non_living=names_in(chosen.get("non_living", "")),
        living=names_in(chosen.get("living", "")),
    )


def _run_foodweb(arguments: argparse.Namespace) -> None:
    layout, options = _options(arguments)
    exposure_file = community_file = None
    with reading([arguments.file], layout, ROLES, arguments.save_layout) as [source]:
        if arguments.exposures:
            exposure_file = companion(
                source, arguments.exposures, arguments.exposures_sheet, arguments.exposures_layout
            )
        if _files(arguments.communities):
            community_file = companion(source, arguments.communities)
        web = read_web(source, options)
    warn(web.warnings)
    if not options.consumers:
        warn([Problem(f"By the file's headings, {listed(web.examples(1))}. If not, give --consumers.", arguments.file)])
    links = _strong_links(web, arguments)
    exposures = _exposures(web, arguments, exposure_file)
    inputs = Inputs(
        name=Path(arguments.file).stem,
        nodes=web.nodes,
        resources=[prey for prey, _ in links],
        consumers=[eater for _, eater in links],
        exposures=exposures,
        groups={name: _known(split_names(members), exposures, "--group") for name, members in arguments.group},
        communities=_communities(arguments, community_file),
        min_diet=arguments.min_diet,
        as_published=arguments.as_published,
        attribution=wants_report(arguments) or arguments.table in ("attribution", "removals"),
    )
    run_analysis(FOODWEB, inputs, arguments, _files(arguments.file, arguments.exposures, arguments.communities))
    if any(node.awaits_mark for node in web.nodes):
        warn(["To say which nodes are non-living, give --non-living NAMES, or --living NAMES for those that are not."])


def _strong_links(web: WebFile, arguments: argparse.Namespace) -> list[tuple[int, int]]:
    unknown = list(web.links.values()).count(None) if arguments.min_diet else 0
    if unknown == len(web.links):
        raise InputError(Problem("--min-diet needs values: a column headed diet, value or weight.", arguments.file))
    if unknown:
        warn([Problem(f"Kept {counted(unknown, 'link')} with no value, whatever --min-diet says.", arguments.file)])
    return [pair for pair, diet in web.links.items() if counts_as_link(diet, arguments.min_diet)]


def _exposures(web: WebFile, arguments: argparse.Namespace, source: Source | None) -> dict[str, list[int]]:
    if source is None:
        table_needs_them = arguments.table in ("attribution", "removals", "exposures", "position-effects")
        if arguments.stressors or arguments.group or table_needs_them:
            raise InputError("That needs an exposure table: give --exposures FILE.")
        return {}
    with following_layout([source], EXPOSURE_ROLES):
        found = read_exposures(source, web.nodes)
    warn(found.warnings)
    chosen = _known(arguments.stressors, found.classes, "--stressors") if arguments.stressors else list(found.classes)
    exposures = {}
    for name in chosen:
        exposures[name] = [found.classes[name].get(node, 0) for node in range(len(web.nodes))]
    return exposures


def _known(names: Iterable[str], stressors: Iterable[str], flag: str) -> list[str]:
    spellings = {name_key(name): name for name in stressors}
    if unknown := [f"“{name}”" for name in names if name_key(name) not in spellings]:
        raise InputError(
            f"{flag} names {listed(unknown)}, but the stressors are {listed(list(spellings.values()), 50)}."
        )
    return [spellings[name_key(name)] for name in names]
