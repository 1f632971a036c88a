"""A file as a table from which names and numbers are read. It is the one class of this family that readers use."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from assessments.kit.layout import Remedy
from assessments.kit.names import MAX_NAME_LENGTH, name_key, tidy_name
from assessments.kit.phrasing import exact
from assessments.kit.tabular.cells import FORMULA_START, reach
from assessments.kit.tabular.headings import END_BRACKET, HEADER_SEARCH_ROWS, Headed
from assessments.kit.tabular.letters import column_letter
from assessments.kit.tabular.numbers import BLANKS, DecimalMark, decimal_mark, looks_numeric, marks_in, read_number

__all__ = ["END_BRACKET", "FORMULA_START", "HEADER_SEARCH_ROWS", "SPREADSHEET_ERROR", "Grid", "column_letter", "reach"]

_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}(?!\d)")
SPREADSHEET_ERROR = re.compile(r"#(VALUE!|REF!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|N/A)")


@dataclass
class Grid(Headed):
    """`Cells` holds its text, `Pointing` words its problems, and `Headed` finds its columns."""

    _marks: dict[int | None, DecimalMark] = field(default_factory=dict, init=False)

    @cached_property
    def _marks_in_file(self) -> set[str]:
        return marks_in(set().union(*self.rows))

    def _decimal_mark(self, column: int | None) -> DecimalMark:
        if column not in self._marks:
            own = marks_in(self.cell(line, column) for line in self.body())
            self._marks[column] = decimal_mark(self._marks_in_file, own, self.delimiter)
        return self._marks[column]

    def holds_text(self, column: int, lines: Sequence[int]) -> bool:
        """Whether most of what these rows have in a column is words rather than numbers."""
        cells = [self.cell(line, column) for line in lines]
        filled = [cell for cell in cells if cell.casefold() not in BLANKS]
        texts = [cell for cell in filled if not looks_numeric(cell) and not self.is_word(cell, column)]
        return len(texts) > len(filled) / 2

    def name_in(self, row: int, column: int | None) -> str:
        name = tidy_name(self.text(row, column))
        if len(name) > MAX_NAME_LENGTH:
            self.refuse(f"This name has {len(name)} characters; shorten it to {MAX_NAME_LENGTH}.", row, column)
        elif SPREADSHEET_ERROR.fullmatch(name):
            self.refuse(f"“{name}” is a spreadsheet error, not a name. Mend the formula.", row, column)
        return name

    def _words_of(self, column: int | None) -> dict[str, float | None]:
        return self.account.words.get(column) or self.account.words.get(None, {})

    def is_word(self, text: str, column: int | None) -> bool:
        """Whether the user has said which number this text stands for."""
        return bool(self.account.words) and name_key(text) in self._words_of(column)

    def number(
        self, row: int, column: int | None, what: str, low: float, high: float, *, unit: str = "", advice: str = ""
    ) -> float | None:
        """A cell's number, or None if it is blank. A bad one is recorded as a problem."""
        text = self.cell(row, column)
        if not text or column is None:
            return None
        try:
            return self.read(text, column, what, low, high, unit=unit, advice=advice)
        except ValueError as error:
            self.account.meet_word(column, text)
            self.refuse(str(error), row, column, remedies=_saying_what_it_means(text))
            return None

    def read(
        self, text: str, column: int, what: str, low: float, high: float, *, unit: str = "", advice: str = ""
    ) -> float | None:
        """The number that a text means in this column. Raises ValueError."""
        if self.is_word(text, column):
            self.account.meet_word(column, text)
            number = self._words_of(column)[name_key(text)]
            if number is not None and not low <= number <= high:
                raise ValueError(f"“{text}” is said to mean {exact(number)}, which is out of range for a {what}.")
            return number
        mark = self._decimal_mark(column) if _MAY_BE_THOUSANDS.search(text) else "unknown"
        return read_number(text, what, low, high, mark=mark, unit=unit, advice=advice)


def _saying_what_it_means(text: str) -> list[Remedy]:
    is_measurement = looks_numeric(text) and not re.fullmatch(r"-?\d|-9+", text)
    if is_measurement or len(text) > 40 or text.startswith(("#", "=")):
        return []
    return [Remedy("Or say what it stands for", f"--word={shlex.quote(f'{text}=NUMBER')}")]
