"""Working out a score table's shape where the user has not said: its headings, its way round, and its sheets."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import zip_longest

import msgspec

from assessments.kit.layout import Role, TableLayout
from assessments.kit.names import header_key
from assessments.kit.problems import InputError, Remarks
from assessments.kit.tabular.asides import is_unit
from assessments.kit.tabular.grid import HEADER_SEARCH_ROWS, Grid, reach
from assessments.kit.tabular.laying_out import first_text, header_rows_of, turned
from assessments.kit.tabular.letters import at_letter, lettered
from assessments.kit.tabular.numbers import looks_numeric
from assessments.kit.tabular.reading import open_grid
from assessments.kit.tabular.source import Reading, Source
from assessments.kit.tabular.workbooks import sheet_rows, sheet_titled, visible_sheets
from riskscoring.domain.animals import GROUPS
from riskscoring.domain.scheme import AXES, BUILT_IN, Scheme, built_in
from riskscoring.formats.headers import STOCK_HEADINGS, Headings, bare_part, mapped_scheme
from riskscoring.formats.sheet import Mapping

_LABEL_COLUMNS = 4
_SAMPLED_ROWS = 200
_SMALL_WHOLE_NUMBERS = frozenset("12345")


@dataclass(frozen=True)
class Shape:
    """`axes` are those that its headings or labels were recognised as."""

    layout: TableLayout
    axes: frozenset[str]
    is_one_stock: bool = False


class Shapes:
    def __init__(self, scheme: Scheme, mapping: Mapping) -> None:
        self.names_columns = bool(mapping.productivity or mapping.susceptibility)
        named = {axis: tuple(name for name in mapping.columns(axis) if lettered(name) is None) for axis in AXES}
        mapping = replace(mapping, productivity=named["productivity"], susceptibility=named["susceptibility"])
        # A file that is scored by another scheme has a shape all the same.
        published = [built_in(key).with_keys(GROUPS) for key in BUILT_IN]
        self._schemes = [Headings(each) for each in (mapped_scheme(scheme, mapping), *published)]
        self._stock_keys = {header_key(name) for name in ([mapping.stock] if mapping.stock else STOCK_HEADINGS)} - {""}
        self.axis_of = cache(self._axis_of)

    def _axis_of(self, text: str) -> str:
        if not text or len(text) > 200 or looks_numeric(text):
            return ""
        matches = (headings.match(text) for headings in self._schemes)
        return next((match.attribute.axis for match in matches if match), "")

    def of(self, grid: Grid) -> Shape:
        said = grid.account.layout
        if said.transpose:
            return self._across(_turned_copy(grid))
        across = self._across(grid)
        column, lines = self._labels_down(grid)
        header = grid.rows[across.layout.header_rows[1] - 1] if across.layout.header_rows else []
        is_wide = len(lines) <= len([text for text in header if self.axis_of(text)])
        names_attribute = "attribute" in map(header_key, header) and any(map(bare_part, header))
        if len(lines) < 2 or is_wide or names_attribute or any(role.role == "attribute" for role in said.roles):
            return self._with_labels(grid, across, lines, column) if names_attribute else across
        above = next((line for line in range(lines[0] - 1, -1, -1) if _heads_parts(grid.rows[line])), None)
        if above is not None:
            layout = TableLayout(header_rows=(above + 1, above + 1), roles=(Role(at_letter(column), "attribute"),))
            return self._with_labels(grid, Shape(layout, frozenset()), lines, column)
        if said.transpose is False or said.header_rows or said.roles:
            return across
        shape = self._across(_turned_copy(grid))
        return Shape(msgspec.structs.replace(shape.layout, transpose=True), shape.axes)

    def _with_labels(self, grid: Grid, shape: Shape, lines: list[int], column: int) -> Shape:
        labels = [header_key(grid.cell(line, column)) for line in lines]
        axes = frozenset(self.axis_of(grid.cell(line, column)) for line in lines)
        first, _ = shape.layout.header_rows or (1, 1)
        has_stocks = not {*self._stock_keys, "species"}.isdisjoint(map(header_key, grid.rows[first - 1]))
        return Shape(shape.layout, axes, len(set(labels)) == len(labels) and not has_stocks)

    def _labels_down(self, grid: Grid) -> tuple[int, list[int]]:
        """The column that has most attributes' names down it, and their rows."""
        top = range(min(len(grid.rows), 4 * HEADER_SEARCH_ROWS))
        last = max(reach(grid.rows[line]) for line in top) - 1
        columns = [*range(_LABEL_COLUMNS), last]
        found = {at: [line for line in top if self.axis_of(grid.cell(line, at))] for at in columns}

        def distinct(column: int) -> int:
            return len({grid.cell(line, column) for line in found[column]})

        column = max(found, key=distinct)
        return column, found[column] if distinct(column) > 1 else []

    def _across(self, grid: Grid) -> Shape:
        said = grid.account.layout
        first, last = header_rows_of(grid, said) if said.header_rows else self._header_rows(grid)
        cells = [text for row in grid.rows[max(first - 1, 0) : last] for text in row]
        axes = frozenset(map(self.axis_of, cells)) - {""}
        return Shape(TableLayout(header_rows=(first, last) if 0 < last <= len(grid.rows) else None), axes)

    def _header_rows(self, grid: Grid) -> tuple[int, int]:
        first = last = self._anchor(grid)
        below = grid.rows[last + 1] if last + 1 < len(grid.rows) else []
        known_here, known_below = (
            len([text for text in row if self.axis_of(text)]) for row in (grid.rows[last], below)
        )
        # Such as “Productivity” over its attributes.
        groups_them = known_below > max(known_here, 1) and not any(map(looks_numeric, below))
        # Such as “Stock” over “trend”, in a row that starts with “Species”.
        names_stocks = header_key(first_text(below)) in (*self._stock_keys, "species")
        runs_on = names_stocks and not any(map(looks_numeric, below))
        if groups_them or runs_on or _are_subheadings(below):
            last += 1
        elif first and _needs_the_row_above(grid.rows[first], grid.rows[first - 1]):
            first -= 1
        return first + 1, last + 1

    def _anchor(self, grid: Grid) -> int:
        """The first row with a column of stocks or species, or else with the most attributes, or else the widest."""
        top = grid.rows[:HEADER_SEARCH_ROWS]
        known = [len([text for text in row if self.axis_of(text)]) for row in top]
        if grid.account.turned:  # the attributes' names may have been in the file's last column
            last = max(line for line, row in enumerate(grid.rows) if any(row))
            if len([text for text in grid.rows[last] if self.axis_of(text)]) > max([1, *known[:last]]):
                return last
        for keys in (self._stock_keys, {"species"}, {"attribute"}):
            for line, row in enumerate(top):
                # A note above the table may start with the same word, but it is short.
                is_long_enough = len([text for text in row if text]) > 2 or known[line] or _heads_parts(row)
                if is_long_enough and not keys.isdisjoint(map(header_key, row)):
                    return line
        if max(known) > 1:
            return known.index(max(known))
        return max(header_rows_of(grid, grid.account.layout)[0] - 1, 0)

    def sheets(self, source: Source, alone: bool) -> list[Source]:
        """Those named; or the first, with any others that hold the other axis or further single stocks.

        A first sheet of notes is passed over, if it is plain which sheets hold the scores.
        """
        if not source.is_workbook:
            return [source]
        if source.named_sheets:
            return [source.on_sheet(sheet_titled(source, name)) for name in source.named_sheets]
        titles = visible_sheets(source)
        if len(titles) < 2:
            return [source]
        first = self._of_sheet(source, titles[0])
        if not first.axes and self._is_notes(source, titles[0]):
            axes = {title: self._of_sheet(source, title).axes for title in titles[1:]}
            scored = [title for title in axes if axes[title]]
            has_each_axis_once = sorted(axis for title in scored for axis in axes[title]) == sorted(AXES)
            return [source.on_sheet(title) for title in scored] if has_each_axis_once else [source]
        wanted = []
        if first.is_one_stock:
            wanted = [title for title in titles[1:] if self._of_sheet(source, title).is_one_stock]
        elif len(first.axes) == 1 and alone:
            other = frozenset(AXES) - first.axes
            wanted = [title for title in titles[1:] if self._of_sheet(source, title).axes == other]
        return [source.on_sheet(title) for title in (titles[0], *wanted)] if wanted else [source]

    def sheets_with_scores(self, source: Source) -> list[str]:
        return [title for title in visible_sheets(source) if self._of_sheet(source, title).axes]

    def sheets_like_scores(self, source: Source) -> list[str]:
        """Whatever their headings: those with most columns of small whole numbers first."""
        counts = {title: _columns_like_scores(sheet_rows(source, title)) for title in visible_sheets(source)}
        return sorted((title for title in counts if counts[title] > 1), key=lambda title: -counts[title])

    def _is_notes(self, source: Source, title: str) -> bool:
        """No row has two numbers, and the user has said nothing of its rows or columns."""
        said = source.table_layout(title)
        if self.names_columns or said != TableLayout(file=said.file, sheet=said.sheet):
            return False
        return all(sum(map(looks_numeric, row)) < 2 for row in sheet_rows(source, title)[:_SAMPLED_ROWS])

    def _of_sheet(self, source: Source, title: str) -> Shape:
        glance = replace(source, sheet=title, reading=Reading(source.reading.book, source.reading.sheets))
        try:
            shape = self.of(open_grid(glance, Remarks()))
        except InputError:
            return Shape(TableLayout(), frozenset())
        titled = frozenset(axis for axis in AXES if header_key(title).startswith(axis))
        return replace(shape, axes=titled) if titled and len(shape.axes) < 2 else shape


def _columns_like_scores(rows: list[list[str]]) -> int:
    """None count if they are a few among many columns of other numbers."""
    columns = [set(filter(looks_numeric, column)) for column in zip_longest(*rows[:_SAMPLED_ROWS], fillvalue="")]
    varying = [numbers for numbers in columns if len(numbers) > 1]
    count = sum(numbers <= _SMALL_WHOLE_NUMBERS for numbers in varying)
    return count if count >= len(varying) / 3 else 0


def _turned_copy(grid: Grid) -> Grid:
    account = replace(grid.account, cells=list(grid.account.cells))
    return turned(Grid(grid.name, list(grid.rows), Remarks(), grid.delimiter, account))


def _are_subheadings(row: list[str]) -> bool:
    """Such as “Score” and “Weight”, or units. A row that starts with “Weight” and goes on in numbers is not."""
    filled = [text for text in row if text]
    marks = [text for text in filled if bare_part(text) or is_unit(text)]
    return len(marks) > 1 and len(marks) >= len(filled) / 2 and not any(map(looks_numeric, filled))


def _needs_the_row_above(row: list[str], above: list[str]) -> bool:
    """As when several columns are headed only “Score”."""
    bare = [header_key(text) for text in row if bare_part(text) in ("score", "value", "weight")]
    return len(set(bare)) < len(bare) and len([text for text in above if text]) > 1


def _heads_parts(row: list[str]) -> bool:
    """“Source” alone does not count, since a credit above a table often starts so."""
    return any(bare_part(text) not in ("", "source") for text in row)
