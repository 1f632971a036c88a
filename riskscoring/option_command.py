"""The part of `ecotriage psa` that compares management options, and finds what it would take."""

import argparse
from dataclasses import replace

from assessments.kit.analysis import Table
from assessments.kit.command import layout_in, run_analysis, warn
from assessments.kit.names import split_names
from assessments.kit.problems import InputError
from assessments.kit.tabular.saved_layouts import following_layout
from assessments.kit.tabular.source import Source, sharing
from riskscoring.analysis import Psa
from riskscoring.analysis.options import PsaOptions
from riskscoring.analysis.options.result import Comparison
from riskscoring.analysis.options.tables import TABLES
from riskscoring.domain.options import Measure, OptionInputs, scores_only
from riskscoring.domain.stocks import Inputs
from riskscoring.formats.options import ROLES, Known, read_options

_LEVERS = ("levers", "fishery-levers")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("management options (for --table options, and --table levers)")
    group.add_argument(
        "--options",
        metavar="FILE",
        help="a row for each change: option, fishery, stock, attribute, and score, steps or factor",
    )
    group.add_argument("--options-sheet", default="", metavar="NAME", help="its sheet, in a workbook")
    group.add_argument("--options-layout", metavar="FILE", help="its saved layout")
    group.add_argument("--beyond-reach", default="", metavar="ATTRIBUTE,…", help="those that management cannot change")


def is_asked_for(arguments: argparse.Namespace) -> bool:
    flags = (arguments.options, arguments.options_sheet, arguments.options_layout, arguments.beyond_reach)
    return any(flags) or arguments.table in TABLES


class _OverPsa(PsaOptions):
    """The report is of the options, while the table that is printed may still be one of the record's."""

    def __init__(self, record_table: Table | None) -> None:
        self.record_table = record_table

    def table(self, key: str, inputs: OptionInputs, result: Comparison) -> Table:
        if self.record_table and key not in TABLES:
            return self.record_table
        return super().table(key, inputs, result)


def run(psa: Psa, record: Inputs, arguments: argparse.Namespace) -> None:
    is_own_table = arguments.table in TABLES
    wants_file = (
        arguments.options_sheet or arguments.options_layout or (is_own_table and arguments.table not in _LEVERS)
    )
    if wants_file and not arguments.options:
        raise InputError("Give --options FILE, with a row for each change of each option.")
    psa.check(record)
    known = Known(record.scheme, record.stocks)
    inputs = OptionInputs(
        record=scores_only(record), options=_options(arguments, known), beyond_reach=_beyond_reach(arguments, known)
    )
    result = psa.compute(record, arguments.seed)
    warn(psa.warnings(record, result))
    record_table = None
    if not is_own_table:
        warn(["This table is of the scores as they are. For what would help, add --table options or --table levers."])
        record_table = psa.table(arguments.table, record, result)
    files = [*arguments.files, arguments.options] if arguments.options else arguments.files
    run_analysis(_OverPsa(record_table), inputs, arguments, files)


def _options(arguments: argparse.Namespace, known: Known) -> list[Measure]:
    if not arguments.options:
        return []
    source = Source.from_path(arguments.options, arguments.encoding, arguments.options_sheet)
    sources = sharing(layout_in(arguments.options_layout), [source])
    try:
        with following_layout(sources, ROLES):
            options, warnings = read_options(sources[0], known)
    except InputError as error:
        # The flags that they offer would apply to the scores.
        raise InputError([replace(each, remedies=()) for each in error.problems], error.warnings) from None
    warn(warnings)
    return options


def _beyond_reach(arguments: argparse.Namespace, known: Known) -> list[str]:
    names = []
    for name in split_names(arguments.beyond_reach):
        attribute = known.headings.attribute(name)
        if attribute is None or attribute.axis != "susceptibility":
            hint = "" if attribute else known.headings.hint(name)
            raise InputError(f"--beyond-reach: “{name}” is not a susceptibility attribute.{hint}")
        names.append(attribute.name)
    return list(dict.fromkeys(names))
