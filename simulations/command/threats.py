"""The commands of threat additivity."""

import argparse
from pathlib import Path
from typing import get_args

from msgspec.structs import replace

from assessments.kit.analysis import Column, Table
from assessments.kit.command import (
    add_output_arguments,
    add_reading_arguments,
    layout_of,
    number_from,
    print_table,
    reading,
    run_analysis,
    wants_report,
    warn,
)
from assessments.kit.layout import Layout
from assessments.kit.names import name_key, tidy_name
from assessments.kit.problems import InputError
from simulations.analysis import experiments_report, threats_report
from simulations.analysis.cases import FOUR_CASES
from simulations.analysis.experiments import EXPERIMENTS
from simulations.analysis.threats import THREAT_ADDITIVITY
from simulations.command import Act, add_quantities, reader_of
from simulations.domain.experiments import LOWEST_DAMAGE, Experiments
from simulations.domain.threats import COST, CUT, POPULATION, SURVEY, Survey, Threat, Threatened
from simulations.engine.experiments import has_no_room
from simulations.engine.threats import Combine, ModelName, classify, observed_index
from simulations.formats.experiments import ROLES, read_studies

_SHARE = number_from(0, 1)
_DAMAGE = number_from(LOWEST_DAMAGE, 1)


def threats(parser: argparse.ArgumentParser) -> Act:
    add_quantities(parser, POPULATION)
    parser.add_argument(
        "--threat",
        type=_threat,
        action="append",
        required=True,
        metavar="NAME:A,B",
        help="the shares of growth rate and capacity lost",
    )
    parser.add_argument("--model", choices=get_args(ModelName), default="logistic")
    parser.add_argument(
        "--combine", choices=get_args(Combine), default="sum", help="of threats on one parameter (default: sum)"
    )
    add_quantities(parser, [CUT], Survey())
    parser.add_argument(
        "--cost",
        type=_cost,
        action="append",
        default=[],
        metavar="NAME=COST",
        help="of cutting a threat, for --table actions",
    )
    parser.add_argument(
        "--unmanageable", action="append", default=[], metavar="NAME", help="a threat that cannot be cut"
    )
    add_output_arguments(parser, list(threats_report.TABLES))
    return _run_threats


def _threat(text: str) -> Threat:
    name, _, shares = text.rpartition(":")
    if not tidy_name(name) or shares.count(",") != 1:
        raise argparse.ArgumentTypeError("write it as NAME:A,B, such as drought:0.3,0")
    growth, capacity = shares.split(",")
    return Threat(tidy_name(name), _SHARE(growth), _SHARE(capacity))


def _cost(text: str) -> tuple[str, float]:
    name, _, cost = text.rpartition("=")
    return name, reader_of(COST)(cost)


def _run_threats(arguments: argparse.Namespace) -> None:
    costs = {name_key(name): cost for name, cost in arguments.cost}
    fixed = {name_key(name) for name in arguments.unmanageable}
    known = {name_key(each.name) for each in arguments.threat}
    unknown = (fixed | set(costs)) - known
    if unknown:
        raise InputError(f"There is no --threat named “{min(unknown)}”.")
    given = [
        replace(each, cost=costs.get(name_key(each.name)), manageable=name_key(each.name) not in fixed)
        for each in arguments.threat
    ]
    inputs = Threatened(
        growth=arguments.growth,
        harvest=arguments.harvest,
        capacity=arguments.capacity,
        threats=given,
        model=arguments.model,
        combine=arguments.combine,
        cut=arguments.cut,
    )
    run_analysis(THREAT_ADDITIVITY, inputs, arguments, [])


def observed(parser: argparse.ArgumentParser) -> Act:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a table with the columns study, control_mean, control_sd and control_n, and the same for a, b and ab",
    )
    damages = parser.add_argument_group("in place of a file, damages with no sampling error (a gain is negative)")
    damages.add_argument(
        "--alone",
        type=_DAMAGE,
        action="append",
        default=[],
        metavar="SHARE",
        help="lost to one threat; give it for each",
    )
    damages.add_argument("--together", type=_DAMAGE, metavar="SHARE", help="lost to all of them")
    add_reading_arguments(parser)
    add_output_arguments(parser, list(experiments_report.TABLES))
    return lambda arguments: _class_damages(arguments) if arguments.file is None else _class_studies(arguments)


def _class_studies(arguments: argparse.Namespace) -> None:
    if arguments.alone or arguments.together is not None:
        raise InputError("Give either a FILE of studies, or --alone and --together, but not both.")
    with reading([arguments.file], layout_of(arguments), ROLES, arguments.save_layout) as [source]:
        studies, warnings = read_studies(source)
    warn(warnings)
    inputs = Experiments(name=Path(arguments.file).stem, studies=studies)
    run_analysis(EXPERIMENTS, inputs, arguments, [arguments.file])


def _class_damages(arguments: argparse.Namespace) -> None:
    if arguments.together is None:
        raise InputError("Give a FILE of studies, or --alone for each threat and --together.")
    if len(arguments.alone) < 2:
        raise InputError("Give --alone for each of at least two threats.")
    has_layout = arguments.save_layout or layout_of(arguments) != Layout()
    if wants_report(arguments) or arguments.table != "results" or has_layout:
        raise InputError("--pdf, --docx, --table and the flags of a layout need a FILE of studies.")
    index = observed_index(arguments.alone, arguments.together)
    warn([f"{experiments_report.IGNORES_ERROR} Give them in a FILE for an interval."])
    if has_no_room(arguments.alone, arguments.together):
        warn([f"{experiments_report.NO_ROOM} A FILE of studies also gives L, the interaction if threats multiply."])
    columns = [Column("index"), Column("additivity")]
    print_table(Table(key="observed", title="", columns=columns, rows=[[index, classify(index)]]))


def cases(parser: argparse.ArgumentParser) -> Act:
    add_quantities(parser, SURVEY[:2], Survey())
    parser.add_argument(
        "--combine", choices=get_args(Combine), default="product", help="default: product, which fits the paper's table"
    )
    add_output_arguments(parser, ["results"])

    def act(arguments: argparse.Namespace) -> None:
        survey = Survey(draws=arguments.draws, combine=arguments.combine, cut=arguments.cut, seed=arguments.seed)
        run_analysis(FOUR_CASES, survey, arguments, [])

    return act
