"""What every analysis command shares: from inputs to CSV, PDF and Word, with no database."""

import argparse
import datetime
import io
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from assessments.kit.analysis import Analysis, Inputs, Result, Table
from assessments.kit.layout import Layout
from assessments.kit.names import tidy_name
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.reporting.cells import table_rows
from assessments.kit.reporting.formats import REPORT_NAMES, written
from assessments.kit.tabular.layout_flags import FLAGS, Flag, layout_from
from assessments.kit.tabular.numbers import read_number
from assessments.kit.tabular.reading import open_grid
from assessments.kit.tabular.saved_layouts import as_read, decode_layout, following_layout, layout_file, unused_words
from assessments.kit.tabular.source import Source, sharing
from assessments.kit.tabular.writing import csv_text


def add_output_arguments(parser: argparse.ArgumentParser, tables: Sequence[str]) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--table", choices=tables, default=tables[0], help="the table to print (default: %(default)s)")
    group.add_argument("--pdf", metavar="FILE", help="also write the whole report as PDF")
    group.add_argument("--docx", metavar="FILE", help="also write the whole report for Word")
    group.add_argument("--seed", type=_seed, default=1, help="for anything sampled (default: %(default)s)")


class _AddSheet(argparse.Action):
    """`sheets` has every one that was named, and `sheet` the last."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, values: object, option: str | None = None
    ) -> None:
        namespace.sheet = values
        namespace.sheets = [*namespace.sheets, values]


def add_reading_arguments(parser: argparse.ArgumentParser, own_flags: Mapping[str, Flag] | None = None) -> None:
    group = parser.add_argument_group("how a file is laid out (COL is a heading, or a letter such as @E or @C-F)")
    group.add_argument("--encoding", default="", help="of a text file that is not Unicode, such as cp1252")
    group.add_argument(
        "--rename", type=name_pair, action="append", default=[], metavar="OLD=NEW", help="read a heading as another"
    )
    group.add_argument(
        "--sheet", action=_AddSheet, default="", help="the sheet of a workbook (default: the first that holds anything)"
    )
    flags = {**FLAGS, **(own_flags or {})}
    for name, flag in flags.items():
        spelt = f"--{name.replace('_', '-')}"
        if flag.metavar:
            group.add_argument(spelt, action="append", default=[], metavar=flag.metavar, help=flag.help)
        else:
            group.add_argument(spelt, action="append_const", const="true", default=[], help=flag.help)
    group.add_argument("--layout", metavar="FILE", help="read by a saved layout; other flags are laid over it")
    group.add_argument("--save-layout", metavar="FILE", help="keep all of these, to use again")
    parser.set_defaults(sheets=[], layout_flags=flags)


def layout_in(path: str | None) -> Layout:
    return decode_layout(Source.from_path(path).content, path) if path else Layout()


def layout_of(arguments: argparse.Namespace, choices: Sequence[str] = (), files: int = 1) -> Layout:
    """`choices` name the command's own arguments that belong to a layout."""
    sheets = dict.fromkeys(range(1, files + 1), tuple(arguments.sheets)) if arguments.sheets else {}
    if files > 1 and len(arguments.sheets) == files:
        sheets = {position: (sheet,) for position, sheet in enumerate(arguments.sheets, start=1)}
    chosen = {}
    for name in ("encoding", *choices):
        if value := getattr(arguments, name):
            chosen[name] = "on" if value is True else value
    common = layout_from(vars(arguments), arguments.layout_flags)
    given = Layout(sheets=sheets, common=common, renames=tuple(arguments.rename), choices=chosen)
    return layout_in(arguments.layout).merged(given)


@contextmanager
def reading(
    paths: Sequence[str], layout: Layout, roles: Collection[str], save_as: str | None = None
) -> Iterator[list[Source]]:
    """The files, to be read by the layout. Afterwards every flag has matched something, and the layout is saved."""
    if save_as and any(Path(save_as).resolve() == Path(path).resolve() for path in paths):
        raise InputError(Problem("The layout would overwrite this input file. Choose another name.", save_as))
    sources = sharing(layout, [Source.from_path(path) for path in paths])
    with following_layout(sources, roles):
        yield sources
    warn(unused_words(sources))
    if save_as:
        try:
            Path(save_as).write_bytes(layout_file(as_read(sources)))
        except OSError as error:
            raise InputError(Problem(f"The layout cannot be written: {error.strerror}.", save_as)) from error


def companion(main: Source, path: str, sheet: str = "", layout_path: str | None = None) -> Source:
    """A second file, with a layout of its own. The encoding and the renames hold for both."""
    layout = layout_in(layout_path).merged(Layout(renames=main.layout.renames))
    [source] = sharing(layout, [Source.from_path(path, main.encoding, sheet)])
    source.reading.matched = main.reading.matched
    if layout.renames:
        open_grid(source, Remarks())  # so that a rename that is meant for it is known to match
    return source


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


def wants_report(arguments: argparse.Namespace) -> bool:
    return bool(_report_paths(arguments))


def _report_paths(arguments: argparse.Namespace) -> dict[str, str]:
    """By extension. A program that builds its own arguments may know nothing of `--docx`."""
    return {extension: path for extension in REPORT_NAMES if (path := getattr(arguments, extension, None))}


def run_analysis(
    analysis: Analysis[Inputs, Result], inputs: Inputs, arguments: argparse.Namespace, files: Sequence[str]
) -> None:
    """Nothing is printed to standard output unless everything asked for succeeded."""
    analysis.check(inputs)
    result = analysis.compute(inputs, arguments.seed)
    warn(analysis.warnings(inputs, result))
    if wants_report(arguments):
        _check_report_paths(_report_paths(arguments), files)
        _write_reports(analysis, inputs, result, arguments, [Path(file).name for file in files])
    print_table(analysis.table(arguments.table, inputs, result))


def _check_report_paths(paths: Mapping[str, str], files: Sequence[str]) -> None:
    taken = {Path(file).resolve(): "this input file" for file in files}
    for extension, path in paths.items():
        name, place = REPORT_NAMES[extension], Path(path).resolve()
        if place in taken:
            raise InputError(Problem(f"The {name} would overwrite {taken[place]}. Choose another name.", path))
        taken[place] = f"the {name}"


def _write_reports(
    analysis: Analysis[Inputs, Result], inputs: Inputs, result: Result, arguments: argparse.Namespace, names: list[str]
) -> None:
    from assessments.kit.reporting.composing import run_document
    from assessments.kit.reporting.document import Cover

    now = datetime.datetime.now().astimezone()
    identity = [
        ("Computed", f"{now:%Y-%m-%d %H:%M %Z}, on the command line"),
        ("Input files", ", ".join(names) or "None"),
        ("Inputs, SHA-256", analysis.digest(inputs)),
        ("Seed", str(arguments.seed)),
        ("Versions", ", ".join(f"{name} {version}" for name, version in analysis.versions().items())),
    ]
    cover = Cover(listed(names, 3) or getattr(inputs, "name", analysis.title), "", f"{now.day} {now:%B %Y}", identity)
    document = run_document(analysis.report(inputs, result), cover)
    for extension, path in _report_paths(arguments).items():
        content = written(document, extension)
        try:
            Path(path).write_bytes(content)
        except OSError as error:
            message = f"The {REPORT_NAMES[extension]} cannot be written: {error.strerror}."
            raise InputError(Problem(message, path)) from error
