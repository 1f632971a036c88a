"""What every analysis command shares: from inputs to CSV and PDF, with no database."""

import argparse
import datetime
import io
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from assessments.kit.analysis import Analysis, Inputs, Result, Table
from assessments.kit.names import tidy_name
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem
from assessments.kit.reporting.cells import table_rows
from assessments.kit.tabular.numbers import read_number
from assessments.kit.tabular.source import Source
from assessments.kit.tabular.writing import csv_text


def add_output_arguments(parser: argparse.ArgumentParser, tables: Sequence[str]) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--table", choices=tables, default=tables[0], help="the table to print (default: %(default)s)")
    group.add_argument("--pdf", metavar="FILE", help="also write the whole report as PDF")
    group.add_argument("--seed", type=_seed, default=1, help="for anything sampled (default: %(default)s)")


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading files")
    group.add_argument("--encoding", default="", help="of a text file that is not Unicode, such as cp1252")
    group.add_argument(
        "--rename", type=name_pair, action="append", default=[], metavar="OLD=NEW", help="read a heading as another"
    )
    group.add_argument("--sheet", default="", help="the sheet of a workbook (default: the first that holds anything)")


def name_pair(text: str) -> tuple[str, str]:
    name, _, value = map(tidy_name, text.partition("="))
    if not (name and value):
        raise argparse.ArgumentTypeError("write a name, then =, then the rest")
    return name, value


def source_of(path: str, arguments: argparse.Namespace, sheet: str | None = None) -> Source:
    return Source.from_path(path, arguments.encoding, arguments.sheet if sheet is None else sheet, arguments.rename)


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError("must be a whole number, 0 or more")
    return int(text)


def number_from(low: float, high: float) -> Callable[[str], float]:
    """An argument's type, read by the same rules as a number in a file."""

    def read(text: str) -> float:
        try:
            number = read_number(text, "value", low, high)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        if number is None:
            raise argparse.ArgumentTypeError("give a number")
        return number

    return read


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def print_table(table: Table) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    sys.stdout.write(csv_text(table_rows(table)))


def run_analysis(
    analysis: Analysis[Inputs, Result], inputs: Inputs, arguments: argparse.Namespace, files: Sequence[str]
) -> None:
    """Nothing is printed to standard output unless everything asked for succeeded."""
    analysis.check(inputs)
    result = analysis.compute(inputs, arguments.seed)
    warn(analysis.warnings(inputs, result))
    if arguments.pdf:
        if any(Path(arguments.pdf).resolve() == Path(file).resolve() for file in files):
            raise InputError(Problem("The PDF would overwrite this input file. Choose another name.", arguments.pdf))
        _write_pdf(analysis, inputs, result, arguments, [Path(file).name for file in files])
    print_table(analysis.table(arguments.table, inputs, result))


def _write_pdf(
    analysis: Analysis[Inputs, Result], inputs: Inputs, result: Result, arguments: argparse.Namespace, names: list[str]
) -> None:
    from assessments.kit.reporting.pdf import Cover, report_pdf

    now = datetime.datetime.now().astimezone()
    identity = [
        ("Computed", f"{now:%Y-%m-%d %H:%M %Z}, on the command line"),
        ("Input files", ", ".join(names) or "None"),
        ("Inputs, SHA-256", analysis.digest(inputs)),
        ("Seed", str(arguments.seed)),
        ("Versions", ", ".join(f"{name} {version}" for name, version in analysis.versions().items())),
    ]
    cover = Cover(listed(names, 3) or getattr(inputs, "name", analysis.title), "", f"{now.day} {now:%B %Y}", identity)
    content = report_pdf(analysis.report(inputs, result), cover)
    try:
        Path(arguments.pdf).write_bytes(content)
    except OSError as error:
        raise InputError(Problem(f"The PDF cannot be written: {error.strerror}.", arguments.pdf)) from error
