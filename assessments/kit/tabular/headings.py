"""Finding a table's header and its columns, and telling of those that are not read."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from assessments.kit.layout import Remedy
from assessments.kit.names import header_key, name_key
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError
from assessments.kit.tabular.cells import reach
from assessments.kit.tabular.letters import lettered
from assessments.kit.tabular.numbers import looks_numeric
from assessments.kit.tabular.pointing import Pointing
from assessments.kit.tabular.row_names import could_be_split_names, split_names_warning

HEADER_SEARCH_ROWS = 50
END_BRACKET = re.compile(r"\s*(\([^()]*\)|\[[^\[\]]*\])$")


class Headed(Pointing):
    def find_header(self, is_header: Callable[[list[str]], bool]) -> bool:
        """Take the first row that passes as the header, skipping titles and notes above it."""
        if self.account.header_lines is not None:
            said = self.account.said
            return is_header([said[at].role if at in said else text for at, text in enumerate(self.header)])
        rows = enumerate(self.rows[:HEADER_SEARCH_ROWS])
        self.header_row = next((index for index, row in rows if is_header(row)), None)
        return self.header_row is not None

    def find_widest_header(self) -> None:
        """For a table whose headings are the user's own: the first row that reaches about as far as any."""
        if self.account.header_lines is not None:
            return
        top = self.rows[:HEADER_SEARCH_ROWS]
        reaches = [reach(row) for row in top]
        enough = max(min(2, max(reaches)), 0.6 * max(reaches))
        self.header_row = first = next(line for line, far in enumerate(reaches) if far >= enough)
        # A comma makes a title as wide as a narrow table, but a blank row and a row of headings follow it.
        for line in range(first + 1, min(first + 6, len(top) - 1)):
            follows_a_blank_row = reaches[line] > 0 and reaches[line - 1] == 0
            if follows_a_blank_row:
                if reaches[line] == max(reaches[line:]) and self._could_be_headings(line):
                    self.header_row = line
                break
        self.align_header()

    def align_header(self) -> None:
        """R leaves out the heading over its row names."""
        if self.header_row is None or not self.delimiter or not self.cell(self.header_row, 0):
            return
        body = [self.rows[line] for line in self.body()]
        if {len(row) for row in body} != {len(self.header) + 1}:
            return
        if could_be_split_names(body):
            if len({row[0] for row in body}) < len(body):
                return  # R's row names never repeat
            self.warn(split_names_warning(body[0], self.delimiter), self.header_row)
        self.rows[self.header_row] = ["", *self.header]
        if self.account.cells:
            self.account.cells[self.header_row] = ["", *self.account.cells[self.header_row]]

    def _could_be_headings(self, line: int) -> bool:
        below = {cell for row in self.rows[line + 1 : line + 200] for cell in row[1:] if cell}
        return below.isdisjoint(self.rows[line]) and not any(map(looks_numeric, self.rows[line]))

    def no_header(self, wanted: str, remedies: Iterable[Remedy] = ()) -> InputError:
        """For when no row has the headings that a format needs."""
        self.find_widest_header()
        headings = [heading for heading in self.header if heading]
        message = f"No header row has {wanted}. This row has: {listed([heading[:40] for heading in headings], 8)}."
        problem = replace(self._at(message, self.header_row, None), unknown=tuple(headings), remedies=tuple(remedies))
        return InputError(problem, self.remarks.warnings)

    def column_of(self, names: Iterable[str]) -> int | None:
        """The column that is said to be one of these, or else is headed so. A second one is a problem."""
        keys, said = {header_key(name) for name in names} - {""}, self.account.said
        found = sorted(column for column, each in said.items() if header_key(each.role) in keys)
        for heading_of in (self.heading, self.lowest_heading):
            if not found:
                found = [at for at in range(len(self.header)) if at not in said and header_key(heading_of(at)) in keys]
        for column in found[1:]:
            message = f"This column repeats “{self.heading(found[0]) or self.label(found[0])}”. Keep one of them."
            self.refuse(message, self.header_row, column, remedies=[self.ignoring([column]), self.ignoring(found[:1])])
        return found[0] if found else None

    def take(self, role: str, *other_headings: str) -> int | None:
        """The column that has this role, if there is one."""
        column = self.column_of([role, *other_headings])
        self.account.take(column, role)
        return column

    def columns_named(self, reference: str) -> list[int]:
        """The columns that a flag or layout means: by letter, or by the heading that is spelt most like it."""
        if (span := lettered(reference)) is not None:
            width = max(map(len, self.rows))
            return [column for column in span[:width] if column < width]
        spellings: list[Callable[[int], bool]] = [
            lambda at: name_key(self.heading(at)) == name_key(reference),
            lambda at: header_key(self.heading(at)) == header_key(reference),
            lambda at: header_key(self.lowest_heading(at)) == header_key(reference),
            lambda at: header_key(END_BRACKET.sub("", self.heading(at))) == header_key(reference),
        ]
        for is_spelt_so in spellings if header_key(reference) else spellings[:1]:
            if found := [column for column in range(len(self.header)) if self.header[column] and is_spelt_so(column)]:
                return found
        return []

    def rename(self, old: str, new: str) -> bool:
        """Read a heading as another. A label, such as an attribute's name, is renamed all down its column."""
        found = self._place_of(old)
        if found is None:
            return False
        first, column = found
        text = self.rows[first][column]
        for line in [first] if looks_numeric(text) else range(first, len(self.rows)):
            if self.cell(line, column) == text:
                self.rows[line] = [*self.rows[line][:column], new, *self.rows[line][column + 1 :]]
        self.warn(f"“{text}” is read as “{new}”.", first, column, [old])
        return True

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

    def report_unused(
        self, used: Collection[int | None], hints: Mapping[int, str] | None = None, *, mappable: bool = True
    ) -> None:
        """Name the columns that are not read. Cells past the last heading may mean that a row has slipped."""
        spoken_for = {*used, *self.account.where}
        width = max(reach(self.header), *(at + 1 for at in spoken_for if at is not None), 1)
        ignored, lines = [], list(self.body())
        for column in range(width):
            heading = self.heading(column)
            if column in spoken_for:
                continue
            if hints and hints.get(column):
                self.warn(f"This column is ignored.{hints[column]}", self.header_row, column, [heading])
            elif heading:
                ignored.append(f"“{heading}”")
            elif any(self.cell(line, column) for line in lines):
                ignored.append(f"{self.label(column)} (no heading)")
        ignored += self._past_the_headings(lines, width)
        if ignored:
            unknown = [heading for column, heading in enumerate(self.header) if heading and column not in spoken_for]
            parts = "rows" if self.account.turned else "columns"
            self.warn(f"Ignored {parts}: {listed(ignored, 200)}.", unknown=unknown if mappable else ())
        self.check_row_lengths(lines, min(width, len(self.header)))

    def _past_the_headings(self, lines: list[int], width: int) -> list[str]:
        """Remarks there are ignored, and their columns returned. Anything else is a problem."""
        remarks = set()
        for line in lines:
            strays = [column for column, cell in enumerate(self.rows[line][width:], width) if cell]
            if not strays:
                continue
            is_remark = strays[-1] < len(self.header) and not looks_numeric(self.rows[line][strays[0]])
            # No separator can slip in a workbook.
            if is_remark or not self.delimiter:
                remarks.update(strays)
            else:
                message = "This cell has no heading. Look for a stray separator earlier in the row, or head the column."
                self.refuse(message, line, strays[0], remedies=[self.ignoring(strays)])
        return [f"{self.label(column)} (no heading)" for column in sorted(remarks)]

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
