"""One table of scores, read but not yet put together with any others."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from assessments.kit.layout import Layout, Remedy
from assessments.kit.names import MAX_NAME_LENGTH, name_key
from assessments.kit.phrasing import listed
from assessments.kit.tabular.asides import is_row_of_units, is_summary
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.numbers import looks_numeric
from riskscoring.domain.scheme import Attribute
from riskscoring.domain.stocks import stock_key
from riskscoring.formats.cells import NameColumns
from riskscoring.formats.sheet import Row, Sheet

# Up to this many repeated names are slips, and are each pointed out.
_MOST_SLIPS = 3
_DESCRIBING = re.compile(
    r"(high|moderate|medium|low)( (risk|productivity|susceptibility))?( ?\((score ?=? ?)?[123]\))?"
    r"|(definition|description|unit|note|comment)s?|criteria",
    re.IGNORECASE,
)


@dataclass
class ScoreTable:
    """`attributes` are those that it has anything for, and `scored` those that it has scores or chances for.

    `names` is None for a table of one stock. `unread` are columns that look like scores, and were not read.
    """

    grid: Grid
    sheet: Sheet
    names: NameColumns | None
    attributes: list[Attribute] = field(default_factory=list)
    scored: list[Attribute] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    unread: list[int] = field(default_factory=list)
    is_long: bool = False

    @property
    def axes(self) -> set[str]:
        return {attribute.axis for attribute in self.attributes}

    @property
    def has_fisheries(self) -> bool:
        return any(row.fishery for row in self.sheet.rows.values())


def stock_lines(grid: Grid, names: NameColumns, read: Collection[int]) -> Iterator[int]:
    """The rows that are stocks: not totals, repeats of the headings, or rows with no name and nothing to read."""
    left_out = []
    for line in grid.body():
        name = grid.cell(line, names.stock)
        cells = [column for column in read if grid.cell(line, column)]
        if not name and not cells:
            continue
        if cells and all(grid.cell(line, column) == grid.lowest_heading(column) for column in cells):
            left_out.append(f"the headings again in {grid.line_label(line)}")
        elif not name and is_row_of_units(grid.rows[line], names.stock):
            left_out.append(f"the units in {grid.line_label(line)}")
        elif is_summary(label_of(grid, line, names)) or describes_attributes(grid, line, names.stock):
            left_out.append(f"“{label_of(grid, line, names)}” in {grid.line_label(line)}")
        else:
            yield line
    if left_out:
        grid.doubt(f"Left out, as not being stocks: {listed(left_out, 10)}.")


def describes_attributes(grid: Grid, line: int, stock: int) -> bool:
    """A worksheet often has its key beside its stocks: what earns “High (3)”, or each attribute's definition."""
    name = grid.cell(line, stock)
    if not _DESCRIBING.fullmatch(name):
        return False
    cells = [text for column, text in enumerate(grid.rows[line]) if text and column != stock]
    return bool(re.search(r"\d", name)) or sum(map(looks_numeric, cells)) < len(cells) / 2


def label_of(grid: Grid, line: int, names: NameColumns) -> str:
    """A row of totals or weights may be labelled in any column before the stock's."""
    return next((cell for cell in reversed(grid.rows[line][: names.stock + 1]) if cell), "")


def check_blank_fisheries(grid: Grid, names: NameColumns, lines: list[int], *, one_row_each: bool) -> bool:
    """As when a fishery is named only on its first row. Returns whether that makes stocks repeat, and so is refused."""
    column = names.fishery
    named = [line for line in lines if grid.cell(line, column)]
    blank = [line for line in lines if not grid.cell(line, column)]
    if column is None or not named or not blank or blank[-1] < named[0]:
        return False
    remedy = grid.filling_down(column)
    message = f"{len(blank):,} of {len(lines):,} rows have no fishery"
    if one_row_each and len({name_key(grid.cell(line, names.stock)) for line in blank}) < len(blank):
        grid.refuse(f"{message}, and some of their stocks repeat.", blank[0], column, remedies=[remedy])
        return True
    grid.doubt(f"{message}.", blank[0], column, [remedy])
    return False


def refuse_repeats(grid: Grid, names: NameColumns, lines: list[int], read: Iterable[int]) -> bool:
    """One refusal, if names repeat often or because a column such as “gear” is not read. Returns whether it made it."""
    keys = [stock_key(grid.cell(line, names.fishery), grid.cell(line, names.stock)) for line in lines]
    repeated = [key for key, count in Counter(keys).items() if count > 1]
    if not repeated:
        return False
    remedies = [] if names.fishery is not None else _telling_apart(grid, lines, keys, {*names.used, *read})
    repeats = len(keys) - len(set(keys))
    if not remedies and repeats <= _MOST_SLIPS:
        return False
    first, second = [line for line, key in zip(lines, keys, strict=True) if key == repeated[0]][:2]
    example = f"“{grid.cell(first, names.stock)}” is in {grid.line_label(first)} and {grid.line_label(second)}"
    numbering = Remedy("Keep each, with a number", "--number-repeats", Layout(choices={"number_repeats": "on"}))
    message = f"Names repeat in {repeats:,} of {len(lines):,} rows: {example}."
    grid.refuse(message, second, names.stock, remedies=[*remedies[:4], numbering])
    return True


def _telling_apart(grid: Grid, lines: list[int], keys: list[str], taken: Collection[int | None]) -> list[Remedy]:
    remedies = []
    for column in range(len(grid.header)):
        if column in taken or not grid.holds_text(column, lines[:200]):
            continue
        cells = [grid.cell(line, column) for line in lines]
        if len(set(zip(keys, cells, strict=True))) == len(lines):
            role = "stock" if len(set(cells)) == len(lines) > 2 else "fishery"
            grid.account.suggest(column, role)
            remedies.append(grid.giving_role(f"{grid.titled([column])} is the {role}", f"--{role}", [column], role))
    return remedies


def number_if_repeated(row: Row, counts: Counter[str]) -> None:
    """The second of a name becomes “Cod (2)”, and is still of the same species."""
    key = stock_key(row.fishery, row.name)
    counts[key] += 1
    if row.name and counts[key] > 1:
        row.species = row.species or row.name
        row.name = f"{row.name[: MAX_NAME_LENGTH - 10]} ({counts[key]})"
