"""A file as rows of text, with the means to point at any cell."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from assessments.kit.names import MAX_NAME_LENGTH, header_key, name_key, tidy_name
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.numbers import BLANKS, DecimalMark, decimal_mark, looks_numeric, marks_in, read_number

HEADER_SEARCH_ROWS = 50
# Text that a spreadsheet would run as a formula, behind any apostrophes that guard it.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}(?!\d)")
SPREADSHEET_ERROR = re.compile(r"#(VALUE!|REF!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|N/A)")


def column_letter(index: int) -> str:
    """
    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    before, letter = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + letter)


def _reach(row: Sequence[str]) -> int:
    """How many cells the row has, up to the last that holds anything."""
    return max((column for column, cell in enumerate(row, 1) if cell), default=0)


@dataclass
class Grid:
    """Trimmed cells. Rows and columns count from 0 here, and as a spreadsheet does in messages."""

    name: str
    rows: list[list[str]]
    remarks: Remarks
    delimiter: str = ""
    header_row: int | None = field(default=None, init=False)
    _marks: dict[int | None, DecimalMark] = field(default_factory=dict, init=False)

    @cached_property
    def _marks_in_file(self) -> set[str]:
        return marks_in(set().union(*self.rows))

    def _decimal_mark(self, column: int | None) -> DecimalMark:
        if column not in self._marks:
            own = marks_in(self.cell(line, column) for line in self.body())
            self._marks[column] = decimal_mark(self._marks_in_file, own, self.delimiter)
        return self._marks[column]

    @property
    def header(self) -> list[str]:
        return [] if self.header_row is None else self.rows[self.header_row]

    def find_header(self, is_header: Callable[[list[str]], bool]) -> bool:
        """Take the first row that passes as the header, skipping titles and notes above it."""
        rows = enumerate(self.rows[:HEADER_SEARCH_ROWS])
        self.header_row = next((index for index, row in rows if is_header(row)), None)
        return self.header_row is not None

    def find_widest_header(self) -> None:
        """For a table whose headings are the user's own: the first row that reaches about as far as any."""
        top = self.rows[:HEADER_SEARCH_ROWS]
        reach = [_reach(row) for row in top]
        enough = max(min(2, max(reach)), 0.6 * max(reach))
        self.header_row = first = next(line for line, far in enumerate(reach) if far >= enough)
        # A comma makes a title as wide as a narrow table, but a blank row and a row of headings follow it.
        for line in range(first + 1, min(first + 6, len(top) - 1)):
            follows_a_blank_row = reach[line] > 0 and reach[line - 1] == 0
            if follows_a_blank_row:
                if reach[line] == max(reach[line:]) and self._could_be_headings(line):
                    self.header_row = line
                break
        # R leaves out the heading over its row names.
        if self.header[0] and {len(self.rows[line]) for line in self.body()} == {len(self.header) + 1}:
            self.header.insert(0, "")

    def _could_be_headings(self, line: int) -> bool:
        below = {cell for row in self.rows[line + 1 : line + 200] for cell in row[1:] if cell}
        return below.isdisjoint(self.rows[line]) and not any(map(looks_numeric, self.rows[line]))

    def column_of(self, names: Iterable[str]) -> int | None:
        """The column headed by one of these names. A second one is a problem."""
        keys = {header_key(name) for name in names} - {""}
        found = [column for column, heading in enumerate(self.header) if header_key(heading) in keys]
        for column in found[1:]:
            self.refuse(f"This column repeats “{self.header[found[0]]}”. Keep one of them.", self.header_row, column)
        return found[0] if found else None

    def holds_text(self, column: int, lines: Sequence[int]) -> bool:
        """Whether most of what these rows have in a column is words rather than numbers."""
        cells = [self.cell(line, column) for line in lines]
        filled = [cell for cell in cells if cell.casefold() not in BLANKS]
        return sum(not looks_numeric(cell) for cell in filled) > len(filled) / 2

    def report_unused(
        self, used: Collection[int | None], hints: Mapping[int, str] | None = None, *, mappable: bool = True
    ) -> None:
        """Name the columns that are not read. Cells past the last heading mean that a row has slipped."""
        width = max(_reach(self.header), 1)
        ignored, lines = [], list(self.body())
        for column in range(width):
            if column in used:
                continue
            if hints and hints.get(column):
                self.warn(f"This column is ignored.{hints[column]}", self.header_row, column, [self.header[column]])
            elif self.header[column]:
                ignored.append(f"“{self.header[column]}”")
            elif any(self.cell(line, column) for line in lines):
                ignored.append(f"column {column_letter(column)} (no heading)")
        if ignored:
            unknown = [heading for column, heading in enumerate(self.header) if heading and column not in used]
            self.warn(f"Ignored columns: {listed(ignored, 200)}.", unknown=unknown if mappable else ())
        for line in lines:
            strays = [column for column, cell in enumerate(self.rows[line][width:], width) if cell]
            if strays:
                message = "This cell has no heading. Look for a stray separator earlier in the row, or head the column."
                self.refuse(message, line, strays[0])
        self.check_row_lengths(lines, width)

    def check_row_lengths(self, lines: Sequence[int], width: int) -> None:
        short = [line for line in lines if len(self.rows[line]) < width] if self.delimiter else []
        if short and short[-1] == lines[-1] and len(short) == 1:
            message = (
                f"The last row has {len(self.rows[short[0]])} of {width} cells. Check that the file is not cut short."
            )
            self.warn(message, short[0])
        elif short and len(short) < len(lines) / 2:
            self.warn(
                "These rows are shorter than the others, so a cell may be missing: "
                f"{listed([str(n + 1) for n in short])}."
            )

    def body(self) -> Iterator[int]:
        """The rows below the header that hold anything."""
        first = 0 if self.header_row is None else self.header_row + 1
        return (index for index in range(first, len(self.rows)) if any(self.rows[index]))

    def cell(self, row: int, column: int | None) -> str:
        cells = self.rows[row]
        return cells[column] if column is not None and column < len(cells) else ""

    def text(self, row: int, column: int | None) -> str:
        """A cell's text, without the apostrophe that our exports put before a formula sign."""
        text = self.cell(row, column)
        return text[1:] if text.startswith("'") and FORMULA_START.match(text) else text

    def name_in(self, row: int, column: int | None) -> str:
        name = tidy_name(self.text(row, column))
        if len(name) > MAX_NAME_LENGTH:
            self.refuse(f"This name has {len(name)} characters; shorten it to {MAX_NAME_LENGTH}.", row, column)
        elif SPREADSHEET_ERROR.fullmatch(name):
            self.refuse(f"“{name}” is a spreadsheet error, not a name. Mend the formula.", row, column)
        return name

    def number(
        self, row: int, column: int | None, what: str, low: float, high: float, *, unit: str = "", advice: str = ""
    ) -> float | None:
        """A cell's number, or None if it is blank. A bad one is recorded as a problem."""
        text = self.cell(row, column)
        if not text:
            return None
        mark = self._decimal_mark(column) if _MAY_BE_THOUSANDS.search(text) else "unknown"
        try:
            return read_number(text, what, low, high, mark=mark, unit=unit, advice=advice)
        except ValueError as error:
            self.refuse(str(error), row, column)
            return None

    def refuse(
        self, message: str, row: int | None = None, column: int | None = None, unknown: Iterable[str] = ()
    ) -> None:
        self.remarks.problems.append(replace(self._at(message, row, column), unknown=tuple(unknown)))

    def warn(
        self, message: str, row: int | None = None, column: int | None = None, unknown: Iterable[str] = ()
    ) -> None:
        self.remarks.warnings.append(replace(self._at(message, row, column), unknown=tuple(unknown)))

    def no_header(self, wanted: str) -> InputError:
        """For when no row has the headings that a format needs."""
        self.find_widest_header()
        headings = [heading for heading in self.header if heading]
        message = f"No header row has {wanted}. This row has: {listed([heading[:40] for heading in headings], 8)}."
        problem = Problem(message, self.name, (self.header_row or 0) + 1, unknown=tuple(headings))
        return InputError(problem, self.remarks.warnings)

    def rename(self, old: str, new: str) -> None:
        """Read a heading as another. A label, such as an attribute's name, is renamed all down its column."""
        found = self._place_of(old)
        if found is None:
            return
        line, column = found
        text = self.rows[line][column]
        renamed_rows = [self.rows[line]] if looks_numeric(text) else self.rows[line:]
        for row in renamed_rows:
            if column < len(row) and row[column] == text:
                row[column] = new
        self.warn(f"“{text}” is read as “{new}”.", line, column, [old])

    def _place_of(self, text: str) -> tuple[int, int] | None:
        """Its first row and column: in any spelling near the top, and further down only as it is written."""
        key = name_key(text)
        for line, row in enumerate(self.rows[:HEADER_SEARCH_ROWS]):
            for column, cell in enumerate(row):
                if name_key(cell) == key:
                    return line, column
        for line, row in enumerate(self.rows):
            if text in row:
                return line, row.index(text)
        return None

    def _at(self, message: str, row: int | None, column: int | None) -> Problem:
        label = "" if column is None else column_letter(column)
        below_header = self.header_row is not None and (row is None or row >= self.header_row)
        if column is not None and below_header and column < len(self.header) and self.header[column]:
            label += f" ({tidy_name(self.header[column])})"
        return Problem(message, self.name, None if row is None else row + 1, label)
