"""A table's cells and headings, as text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from assessments.kit.names import tidy_name
from assessments.kit.problems import Remarks
from assessments.kit.tabular.account import Account

# Text that a spreadsheet would run as a formula, behind any apostrophes that guard it.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def reach(row: Sequence[str]) -> int:
    """How many cells the row has, up to the last that holds anything."""
    return max((column for column, cell in enumerate(row, 1) if cell), default=0)


@dataclass
class Cells:
    """Trimmed cells. Rows and columns count from 0 here, and as a spreadsheet does in messages.

    A row is shared with the file's other grids, so it is replaced and never changed in place.
    """

    name: str
    rows: list[list[str]]
    remarks: Remarks
    delimiter: str = ""
    account: Account = field(default_factory=Account)
    header_row: int | None = field(default=None, init=False)

    @property
    def header(self) -> list[str]:
        return [] if self.header_row is None else self.rows[self.header_row]

    @property
    def is_headless(self) -> bool:
        """Then its columns are named by their letters, in a row that is added after the last."""
        return self.account.header_lines is not None and not self.account.header_lines

    def heading(self, column: int) -> str:
        return "" if self.header_row is None else tidy_name(self.text(self.header_row, column))

    def lowest_heading(self, column: int) -> str:
        """Without the words of any rows of headings above its own."""
        parts = self.account.heading_parts.get(column)
        return parts[-1] if parts else self.heading(column)

    def body(self) -> Iterator[int]:
        """The rows below the header that hold anything; or above it, where it comes last."""
        if self.is_headless:
            lines = range(len(self.rows) - 1)
        elif self.account.header_is_last and self.account.header_lines:
            lines = range(self.account.header_lines.start)
        else:
            lines = range(0 if self.header_row is None else self.header_row + 1, len(self.rows))
        return (line for line in lines if any(self.rows[line]))

    def cell(self, row: int, column: int | None) -> str:
        cells = self.rows[row]
        return cells[column] if column is not None and column < len(cells) else ""

    def text(self, row: int, column: int | None) -> str:
        """A cell's text, without the apostrophe that our exports put before a formula sign."""
        text = self.cell(row, column)
        return text[1:] if text.startswith("'") and FORMULA_START.match(text) else text

    def drop_columns(self, columns: Iterable[int]) -> None:
        if dropped := set(columns):
            self.rows = [["" if column in dropped else text for column, text in enumerate(row)] for row in self.rows]
        for column in dropped:
            self.account.heading_parts.pop(column, None)
