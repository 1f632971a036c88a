"""`ecotriage psa`, `ecotriage psa-lookup` and `ecotriage traits`."""

import argparse
import dataclasses
import math
from collections.abc import Callable
from pathlib import Path
from typing import get_args

from msgspec.structs import replace

from assessments.kit.analysis import Table
from assessments.kit.command import (
    add_output_arguments,
    add_reading_arguments,
    layout_of,
    print_table,
    reading,
    run_analysis,
    wants_report,
    warn,
)
from assessments.kit.names import name_key, split_names, tidy_name
from assessments.kit.problems import InputError, refuse
from assessments.kit.tabular.numbers import read_counts, read_fraction
from assessments.kit.tabular.source import Source
from riskscoring import option_command
from riskscoring.analysis import PSA, Psa
from riskscoring.analysis.lookup import lookup_table
from riskscoring.analysis.options.tables import TABLES as OPTION_TABLES
from riskscoring.analysis.result import Result
from riskscoring.analysis.tables import TABLES
from riskscoring.domain.panels import POOLS
from riskscoring.domain.plausibility import question_warnings
from riskscoring.domain.scheme import AXES, BUILT_IN, Direction, Scheme, built_in
from riskscoring.domain.settings import MissingPolicy, Settings
from riskscoring.domain.stocks import ATTRIBUTES, Correlation, Fishery, Inputs
from riskscoring.engine.axis import Mean
from riskscoring.engine.cumulative import BASELINES
from riskscoring.engine.rpsa import CorrelationForm
from riskscoring.engine.standard import FORMULAS
from riskscoring.formats import read_scores
from riskscoring.formats.roles import CHOICES, FLAGS, ROLES, SCALES, mapping_of
from riskscoring.formats.scheme_file import read_scheme

DOUBTS = "doubts"


def psa(parser: argparse.ArgumentParser) -> Callable[[argparse.Namespace], None]:
    parser.add_argument(
        "files", nargs="+", metavar="FILE",
        help="score tables: one, or one for each axis, fishery or stock; or the rPSA template's productivity file, "
        "then its susceptibility file (or one for each fishery); or save files of NOAA's app",
    )  # fmt: skip
    parser.add_argument("--scheme", metavar="noaa|msc|FILE", help="attributes and key (default: noaa)")
    model = _add_model_arguments(parser)
    model.add_argument("--standard", choices=FORMULAS, help="the formula shown beside rPSA")
    model.add_argument("--bands", type=int, metavar="N", help="for the equal-area formulas (default: 3)")
    model.add_argument("--missing", choices=get_args(MissingPolicy), help="what to do with unscored attributes")
    model.add_argument(
        "--effective-attributes", action=argparse.BooleanOptionalAction, help="correct for dependent attributes"
    )
    model.add_argument(
        "--poor-quality", type=float, metavar="TIER", help="the tier from which to measure again (default: 4)"
    )

    own = parser.add_argument_group("a table with its own columns")
    own.add_argument("--stock", default="", metavar="COL", help="the column of stock names")
    own.add_argument("--fishery", default="", metavar="COL", help="the column of fishery names")
    for axis in AXES:
        own.add_argument(f"--{axis}", default="", metavar="COL,…", help=f"the columns of {axis} scores")
    own.add_argument("--productivity-3-means", choices=get_args(Direction), help="default: as in the scheme")
    own.add_argument("--scale", choices=SCALES, help="what the file's scores run from and to (default: 1-3)")
    own.add_argument("--join", metavar="COL=COL", help="the key of each axis's table (default: the stock's name)")
    own.add_argument("--number-repeats", action="store_true", help="keep a name that repeats, as “Cod (2)”")

    experts = parser.add_argument_group("several experts, in a long table with a column “expert”")
    experts.add_argument("--pool", choices=POOLS, help="how their scores become one (default: mean)")
    experts.add_argument("--name-experts", action="store_true", help="say who they are, and who gave each score")

    several = parser.add_argument_group("several fisheries on one species (each may be repeated)")
    for flag, metavar, read in (
        ("weight", "NAME=W", _weight),
        ("baseline", f"NAME={'|'.join(BASELINES)}", _baseline),
        ("correlation", "NAME,NAME=RHO", _correlation),
    ):
        several.add_argument(f"--fishery-{flag}", type=read, action="append", default=[], metavar=metavar)
    option_command.add_arguments(parser)
    _add_fishbase_arguments(parser, "checking scores against FishBase, for --table doubts", required=False)
    add_reading_arguments(parser, FLAGS)
    add_output_arguments(parser, [*TABLES, DOUBTS, *OPTION_TABLES])
    return _run_psa


def traits(parser: argparse.ArgumentParser) -> Callable[[argparse.Namespace], None]:
    parser.add_argument("names", metavar="NAMES", help="a table with a column “species”, or one name a line")
    parser.add_argument("--scheme", default="noaa", metavar="noaa|msc|FILE", help="attributes and key (default: noaa)")
    _add_fishbase_arguments(parser, "what is looked in", required=True)
    add_reading_arguments(parser)
    add_output_arguments(parser, ["proposals"])
    return _run_traits


def _add_fishbase_arguments(parser: argparse.ArgumentParser, title: str, *, required: bool) -> None:
    group = parser.add_argument_group(title)
    group.add_argument("--fishbase", required=required, metavar="DIR", help="a folder of FishBase's Parquet tables")
    group.add_argument("--asfis", metavar="FILE", help="FAO's ASFIS list, for species given by their 3-alpha codes")


def lookup(parser: argparse.ArgumentParser) -> Callable[[argparse.Namespace], None]:
    for axis in AXES:
        parser.add_argument(
            f"--{axis}-attributes", type=_counts, default="3-15", metavar="N|FROM-TO", help="default: 3-15"
        )
    _add_model_arguments(parser)
    return _run_lookup


def _add_model_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    model = parser.add_argument_group("model (these override the scheme and a template's header)")
    for axis in AXES:
        model.add_argument(f"--{axis}-mean", choices=get_args(Mean))
    model.add_argument(
        "--cutoffs", type=_pair, metavar="LOW,HIGH", help="scoring cut-offs of both axes (default: 1/3,2/3)"
    )
    for axis in AXES:
        model.add_argument(f"--{axis}-cutoffs", type=_pair, metavar="LOW,HIGH", help="of this axis alone")
    model.add_argument("--thresholds", type=_pair, metavar="LOW,HIGH", help="on Vp (default: 1/3,2/3)")
    model.add_argument("--correlation", type=float, metavar="RHO", help="between the two axes (default: 0)")
    model.add_argument(
        "--correlation-form", choices=get_args(CorrelationForm), help="sqrt(1 + ρ), or the paper's Eq. 12"
    )
    return model


def _run_psa(arguments: argparse.Namespace) -> None:
    if not arguments.fishbase and (arguments.table == DOUBTS or arguments.asfis):
        raise InputError("--table doubts and --asfis need --fishbase DIR, a folder of FishBase's Parquet tables.")
    only_doubts = arguments.table == DOUBTS and not wants_report(arguments)
    layout = layout_of(arguments, CHOICES, len(arguments.files))
    # One axis alone is more often a wrong scheme than meant, unless the user says what to do about the other.
    one_axis = bool(only_doubts or arguments.missing or layout.choices.get("one_axis"))
    mapping = dataclasses.replace(mapping_of(layout.choices), one_axis=one_axis)
    mapping = dataclasses.replace(mapping, pool=arguments.pool, name_experts=arguments.name_experts)
    scheme = _scheme(arguments.scheme or layout.choices.get("scheme") or "noaa")
    with reading(arguments.files, layout, ROLES, arguments.save_layout) as sources:
        sheet = read_scores(sources, scheme, mapping)
    warn(sheet.warnings)
    inputs = sheet.inputs()
    warn(question_warnings(inputs.scheme, inputs.stocks))
    settings = _overridden(inputs.scheme.settings, arguments)
    if arguments.bands is not None and not settings.standard.startswith("equal-area"):
        raise InputError("--bands applies only with --standard equal-area or equal-area-shifted.")
    inputs = replace(inputs, scheme=replace(inputs.scheme, settings=settings))
    analysis = PSA
    if arguments.fishbase:
        from riskscoring.traits.command import check_scores

        analysis = _CheckedPsa(check_scores(inputs, arguments))
        if only_doubts:
            print_table(analysis.doubts)
            return
    inputs = _with_fisheries(inputs, arguments)
    if option_command.is_asked_for(arguments):
        option_command.run(analysis, inputs, arguments)
    else:
        run_analysis(analysis, inputs, arguments, arguments.files)


class _CheckedPsa(Psa):
    """With one more table, which comes from FishBase and is no part of a result."""

    def __init__(self, doubts: Table) -> None:
        self.doubts = doubts

    def table(self, key: str, inputs: Inputs, result: Result) -> Table:
        return self.doubts if key == DOUBTS else super().table(key, inputs, result)


def _run_traits(arguments: argparse.Namespace) -> None:
    from riskscoring.traits.command import run_traits

    run_traits(arguments, _scheme(arguments.scheme))


def _run_lookup(arguments: argparse.Namespace) -> None:
    settings = _overridden(Settings(), arguments)
    refuse(settings.problems())
    print_table(lookup_table(settings, arguments.productivity_attributes, arguments.susceptibility_attributes))


def _scheme(name: str) -> Scheme:
    if name.lower() in BUILT_IN:
        return built_in(name.lower())
    if not Path(name).exists():
        raise InputError(f"--scheme must be {', '.join(BUILT_IN)} or a scheme file; there is no file “{name}”.")
    return read_scheme(Source.from_path(name))


def _overridden(settings: Settings, arguments: argparse.Namespace) -> Settings:
    changes = {}
    if arguments.cutoffs:
        changes = {f"{axis}_cutoffs": arguments.cutoffs for axis in AXES}
    for name in Settings.__struct_fields__:
        value = getattr(arguments, name, None)
        if value is not None:
            changes[name] = value
    return replace(settings, **changes)


def _with_fisheries(inputs: Inputs, arguments: argparse.Namespace) -> Inputs:
    fisheries = {name_key(fishery.name): fishery for fishery in inputs.fisheries}
    for field in ("weight", "baseline"):
        for name, value in getattr(arguments, f"fishery_{field}"):
            key = name_key(name)
            fishery = fisheries.get(key, Fishery(name=name))
            fisheries[key] = replace(fishery, **{field: value})
    return replace(inputs, fisheries=list(fisheries.values()), correlations=arguments.fishery_correlation)


def _pair(text: str) -> tuple[float, float]:
    try:
        low, high = (read_fraction(part, "share") for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError("give two shares, such as 1/3,2/3 or 0.25,0.75") from None
    return low, high


def _counts(text: str) -> range:
    try:
        return read_counts(text, ATTRIBUTES.value)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _number_after_equals(text: str, low: float, high: float, example: str) -> tuple[str, float]:
    name, _, number = text.rpartition("=")
    try:
        value = float(number)
    except ValueError:
        value = math.nan
    if not (name and math.isfinite(value) and low <= value <= high):
        raise argparse.ArgumentTypeError(f"write it as {example}")
    return tidy_name(name), value


def _weight(text: str) -> tuple[str, float]:
    return _number_after_equals(text, 0, math.inf, "Trawl=2, with a weight of 0 or more")


def _baseline(text: str) -> tuple[str, str]:
    name, _, baseline = text.rpartition("=")
    if not name or baseline not in BASELINES:
        raise argparse.ArgumentTypeError(f"write it as Trawl=compounding, with one of {', '.join(BASELINES)}")
    return tidy_name(name), baseline


def _correlation(text: str) -> Correlation:
    example = "Trawl,Longline=0.5, with two fisheries and a correlation from -1 to 1"
    both, value = _number_after_equals(text, -1, 1, example)
    names = split_names(both)
    if len(names) != 2:
        raise argparse.ArgumentTypeError(f"write it as {example}")
    return Correlation(names[0], names[1], value)
