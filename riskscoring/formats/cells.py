"""Reading what wide and long tables have in common: a stock's names, and the parts of a cell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from assessments.kit.names import header_key, name_key
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.numbers import BLANKS
from riskscoring.domain.scheme import Attribute
from riskscoring.domain.stocks import MAX_NOTE_LENGTH, Cell, Chances
from riskscoring.formats.headers import STOCK_HEADINGS
from riskscoring.formats.sheet import Given, Mapping, Row, Sheet

CHANCE_PARTS = ("chance 1", "chance 2", "chance 3")
MAX_CHANCE = 1e9
_YES = ("yes", "y", "true", "1")
_NO = ("no", "n", "false", "0")


@dataclass(frozen=True)
class NameColumns:
    stock: int
    fishery: int | None
    species: int | None
    invertebrate: int | None

    @classmethod
    def find(cls, grid: Grid, mapping: Mapping) -> "NameColumns":
        species = grid.column_of(["species"])
        stock = grid.column_of([mapping.stock] if mapping.stock else STOCK_HEADINGS)
        fishery = grid.column_of([mapping.fishery or "fishery"])
        if mapping.fishery and fishery is None:
            grid.refuse(f"There is no column “{mapping.fishery}”.", grid.header_row)
        if stock is None:
            stock = species
        assert stock is not None, "the header was found by this column"
        return cls(stock, fishery, species, grid.column_of(["invertebrate"]))

    @property
    def used(self) -> set[int | None]:
        return {self.stock, self.fishery, self.species, self.invertebrate}

    def read(self, grid: Grid, line: int) -> Row:
        answer = name_key(grid.cell(line, self.invertebrate))
        if answer not in (*_YES, *_NO, *BLANKS):
            grid.refuse(f"“{answer}” is neither yes nor no.", line, self.invertebrate)
        return Row(
            name=grid.name_in(line, self.stock),
            fishery=grid.name_in(line, self.fishery),
            line=line,
            species=grid.name_in(line, self.species) or None,
            invertebrate=None if answer in BLANKS else answer in _YES,
        )


def find_table_header(grid: Grid, mapping: Mapping) -> None:
    """The header is the first row with a column of stocks, or failing that of species."""
    if mapping.stock:
        found = _find_header_with(grid, [mapping.stock])
    else:
        found = _find_header_with(grid, STOCK_HEADINGS) or _find_header_with(grid, ["species"])
    if not found:
        raise grid.no_header(f"a column “{mapping.stock or 'stock'}” beside columns of scores")


def _find_header_with(grid: Grid, names: Sequence[str]) -> bool:
    keys = {header_key(name) for name in names}

    def is_header(row: Sequence[str]) -> bool:
        # A note above the table may start with the same word, but it is short.
        filled = [text for text in row if text]
        return len(filled) > 2 and any(header_key(text) in keys for text in row)

    return grid.find_header(is_header)


def read_cell(sheet: Sheet, grid: Grid, line: int, attribute: Attribute, columns: dict[str, int]) -> Given:
    given: Given = {}
    for part, column in columns.items():
        if part == "score":
            advice = "Measured values go in a column of their own, headed “value”." if attribute.measurable else ""
            given["score"] = grid.number(line, column, "score", 1, 3, advice=advice)
        elif part == "weight":
            given["weight"] = grid.number(line, column, "weight", 0, math.inf)
        elif part == "quality":
            given["quality"] = grid.number(line, column, "quality tier", 1, 5)
        elif part == "value":
            unit = "%" if attribute.is_percentage else attribute.unit
            given["value"] = grid.number(line, column, "measured value", *attribute.value_range, unit=unit)
        elif part == "note":
            given["note"] = read_note(grid, line, column)
        elif part == "reason":
            given["reason"] = read_note(grid, line, column)
    if not columns.keys().isdisjoint(CHANCE_PARTS):
        given["chances"] = read_chances(grid, line, [columns.get(part) for part in CHANCE_PARTS])
        score = given.get("score")
        if given["chances"] and score is not None:
            mean = Cell(chances=given["chances"]).point_score(attribute) or 0
            if not math.isclose(score, mean, abs_tol=0.005):
                grid.refuse("Give a score or chances, not both.", line, columns["score"])
            given["score"] = None
    if given.get("value") is not None and (given.get("score") is not None or given.get("chances")):
        sheet.doubles.append((attribute, given, grid, line, columns.get("score")))
    return given


def read_note(grid: Grid, line: int, column: int | None) -> str:
    note = grid.text(line, column)
    if len(note) > MAX_NOTE_LENGTH:
        grid.refuse(f"This text has {len(note):,} characters; shorten it to {MAX_NOTE_LENGTH:,}.", line, column)
    return note


def read_chances(grid: Grid, line: int, columns: list[int | None]) -> Chances | None:
    """Relative chances of scores 1, 2 and 3. Beside a given chance, a blank one is 0."""
    cells = [grid.cell(line, column) for column in columns]
    as_percentage = [cell.endswith("%") for cell in cells if cell.casefold() not in BLANKS and cell != "0"]
    if any(as_percentage) and not all(as_percentage):
        grid.refuse("Write all three chances as percentages, or none.", line, columns[0])
    one, two, three = (grid.number(line, column, "chance", 0, MAX_CHANCE, unit="%") for column in columns)
    if one is None and two is None and three is None:
        return None
    for column, cell, chance in zip(columns, cells, (one, two, three), strict=True):
        if chance is None and cell.casefold() in BLANKS and cell:
            grid.refuse(f"“{cell}” stands beside other chances. Give a number; 0 if it cannot happen.", line, column)
        elif not cell and column is not None:
            grid.warn("This chance is blank beside others, and was read as 0.", line, column)
    if not (one or two or three):
        grid.refuse("The three chances are all 0. Raise one, or leave all three blank.", line, columns[0])
        return None
    return one or 0.0, two or 0.0, three or 0.0
