"""Pointing at a place in a table: its problems, and the remedies that go with them."""

import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace

from assessments.kit.layout import IGNORE, Layout, Remedy, Role, TableLayout
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem
from assessments.kit.tabular.cells import Cells
from assessments.kit.tabular.letters import at_letter, column_letter


class Pointing(Cells):
    """Places are told as the user's file has them, even where the table is turned."""

    def refuse(
        self,
        message: str,
        row: int | None = None,
        column: int | None = None,
        unknown: Iterable[str] = (),
        remedies: Iterable[Remedy] = (),
    ) -> None:
        problem = replace(self._at(message, row, column), unknown=tuple(unknown), remedies=tuple(remedies))
        self.remarks.problems.append(problem)

    def warn(
        self, message: str, row: int | None = None, column: int | None = None, unknown: Iterable[str] = ()
    ) -> None:
        self.remarks.warnings.append(replace(self._at(message, row, column), unknown=tuple(unknown)))

    def doubt(
        self, message: str, row: int | None = None, column: int | None = None, remedies: Iterable[Remedy] = ()
    ) -> None:
        """A warning that is told first, since the result is wrong if the file means otherwise."""
        self.remarks.warnings.append(replace(self._at(message, row, column), remedies=tuple(remedies), doubtful=True))

    def error(
        self, message: str, row: int | None = None, column: int | None = None, remedies: Iterable[Remedy] = ()
    ) -> InputError:
        """For a problem past which nothing can be read."""
        return InputError(replace(self._at(message, row, column), remedies=tuple(remedies)), self.remarks.warnings)

    def remedy(self, label: str, flags: str, change: TableLayout) -> Remedy:
        """A way on that changes this table's layout."""
        file, sheet = self.account.layout.key
        return Remedy(label, flags, Layout(tables=(TableLayout(file=file, sheet=sheet).merged(change),)))

    def giving_role(self, label: str, flag: str, columns: Sequence[int], role: str, of: str = "") -> Remedy:
        roles = tuple(Role(at_letter(column), role, of) for column in columns)
        return self.remedy(label, f"{flag} {self.flag_value(columns)}", TableLayout(roles=roles))

    def saying(self, label: str, column: int, role: str) -> Remedy:
        """For a role that has no flag of its own."""
        flag = shlex.quote(f"{self.reference(column)}={role}")
        return self.remedy(label, f"--role {flag}", TableLayout(roles=(Role(at_letter(column), role),)))

    def ignoring(self, columns: Sequence[int]) -> Remedy:
        label = f"Leave out {self.label(columns[0])}" if len(columns) == 1 else "Leave them out"
        return self.giving_role(label, "--ignore", columns, IGNORE)

    def filling_down(self, column: int) -> Remedy:
        flags = f"--fill-down {self.flag_value([column])}"
        return self.remedy("A blank means the one above", flags, TableLayout(fill_down=(at_letter(column),)))

    def keeping_only(self, column: int, value: str) -> Remedy:
        flag = shlex.quote(f"{self.reference(column)}={value}")
        return self.remedy(f"Only {value}", f"--where {flag}", TableLayout(where=((at_letter(column), value),)))

    def reference(self, column: int) -> str:
        """How a flag names a column: by its heading, if that is short and its own."""
        heading = self.heading(column)
        is_plain = re.fullmatch(r"[^,=:\"@-][^,=:\"]{0,40}", heading)
        if is_plain and self.header.count(self.header[column]) == 1 and not self.is_headless:
            return heading
        return f"@{column + 1}" if self.account.turned else at_letter(column)

    def flag_value(self, columns: Sequence[int]) -> str:
        return shlex.quote(",".join(self.reference(column) for column in columns))

    def label(self, column: int) -> str:
        """Where a column is in the user's file."""
        return f"row {column + 1}" if self.account.turned else f"column {column_letter(column)}"

    def line_label(self, line: int) -> str:
        """Where a row is in the user's file."""
        return f"column {column_letter(line)}" if self.account.turned else f"row {line + 1}"

    def titled(self, columns: Sequence[int], most: int = 8) -> str:
        """Columns in words, by their headings."""
        return listed([f"“{self.heading(at)}”" if self.heading(at) else self.label(at) for at in columns], most)

    def _at(self, message: str, row: int | None, column: int | None) -> Problem:
        is_title = row is not None and row < (self.header_row or 0) and not self.account.header_is_last
        heading = self.heading(column) if column is not None and not is_title and not self.is_headless else ""
        if self.is_headless and row == self.header_row:
            row = None
        if self.account.turned:
            row, column = column, row
        label = "" if column is None else column_letter(column)
        if label and heading:
            label += f" ({heading})"
        return Problem(message, self.name, None if row is None else row + 1, label)
