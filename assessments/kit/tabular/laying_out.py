"""Applying a layout to a table. Rows and columns that are left out become blank, so every cell keeps its place."""

from collections import Counter
from dataclasses import replace
from itertools import zip_longest

import msgspec

from assessments.kit import limits
from assessments.kit.layout import IGNORE, NO_HEADER, TableLayout
from assessments.kit.names import header_key, name_key, tidy_name
from assessments.kit.phrasing import counted, listed
from assessments.kit.problems import Remarks
from assessments.kit.tabular.grid import END_BRACKET, HEADER_SEARCH_ROWS, Grid, reach
from assessments.kit.tabular.letters import at_letter, column_letter, lettered
from assessments.kit.tabular.source import Source


def lay_out(grid: Grid, source: Source, guessed: TableLayout | None = None) -> Grid:
    """`guessed` is the reader's own view of which way round the table is and where its headings are."""
    layout = grid.account.layout
    if guessed:
        layout = msgspec.structs.replace(guessed, file=layout.file, sheet=layout.sheet).merged(layout)
    if layout.transpose and not grid.account.turned:
        grid = turned(grid)
    source.reading.grids[layout.sheet] = grid
    renames = [(old, new) for old, new in source.layout.renames if old not in source.reading.matched]
    names_columns = layout.columns or any(word.column for word in layout.words)
    if layout.header_rows or layout.rows or names_columns or any(lettered(old) for old, _ in renames):
        fix_header(grid, header_rows_of(grid, layout))
        layout = _following_its_headings(grid, layout)
        _keep_rows(grid, layout)
        _rename_headings(grid, renames, source)
    grid.account.layout = layout
    columns = {reference: grid.columns_named(reference) for reference in layout.columns}
    source.reading.matched.update(reference for reference, found in columns.items() if found)
    source.reading.is_laid_out = True
    _take_words(grid, layout)
    for reference in layout.fill_down:
        for column in columns[reference]:
            _fill_down(grid, column)
    _keep_where(grid, layout, columns)
    _take_roles(grid, layout, columns)
    return grid


def turned(grid: Grid) -> Grid:
    """With its rows as columns."""
    limits.TABLE_CELLS.check(len(grid.rows) * max(map(len, grid.rows)), grid.name)
    grid.find_widest_header()  # which puts R's headings over their own columns
    rows, cells = (list(map(list, zip_longest(*each, fillvalue=""))) for each in (grid.rows, grid.account.cells))
    return Grid(grid.name, rows, grid.remarks, grid.delimiter, replace(grid.account, cells=cells, turned=True))


def header_rows_of(grid: Grid, layout: TableLayout) -> tuple[int, int]:
    """Those that the layout gives, or else the row that has most of the columns that it names, or else the widest."""
    if layout.header_rows:
        return _where_they_are_now(grid, layout.header_rows, layout.headings)
    keys = {header_key(reference) for reference in layout.columns if lettered(reference) is None} - {""}
    last = min(layout.rows[0] - 1, HEADER_SEARCH_ROWS) if layout.rows and layout.rows[0] > 1 else HEADER_SEARCH_ROWS
    top = Grid(grid.name, grid.rows[:last], Remarks())
    named = [len(keys & {header_key(END_BRACKET.sub("", cell)) for cell in row}) for row in top.rows]
    if max(named):
        line = max(range(len(named)), key=lambda line: (named[line], reach(top.rows[line]) > 1))
        return line + 1, line + 1
    if not any(map(any, top.rows)):
        return NO_HEADER
    top.find_widest_header()
    return (top.header_row or 0) + 1, (top.header_row or 0) + 1


def _where_they_are_now(grid: Grid, rows: tuple[int, int], headings: tuple[str, ...]) -> tuple[int, int]:
    """Next year's file may have a title more, or one fewer."""
    if not headings or rows == NO_HEADER:
        return rows
    for first in (rows[0], *range(1, min(HEADER_SEARCH_ROWS, len(grid.rows)) + 1), len(grid.rows)):
        moved = first, first + rows[1] - rows[0]
        if has_headings(grid, moved, headings):
            return moved
    return rows


def has_headings(grid: Grid, rows: tuple[int, int], headings: tuple[str, ...]) -> bool:
    """Whether these rows of the user's own cells hold just these headings, in any order."""
    own = own_headings(grid, range(rows[0] - 1, rows[1]))
    return Counter(name_key(each) for each in own if each) == Counter(name_key(each) for each in headings if each)


def own_headings(grid: Grid, lines: range) -> tuple[str, ...]:
    """As the user's file has them, before any is renamed or left out."""
    return tuple(" ".join(parts) for parts in _heading_parts(grid.account.cells[lines.start : lines.stop]))


def _heading_parts(rows: list[list[str]]) -> list[list[str]]:
    """Each column's words, from the top down. A blank continues the heading on its left where it has to."""
    columns = [[tidy_name(text) for text in column] for column in zip_longest(*rows, fillvalue="")]
    lowest = Counter(header_key(column[-1]) for column in columns)
    found = []
    above = [""] * len(rows)
    for column in columns:
        needs_telling_apart = bool(column[-1]) and lowest[header_key(column[-1])] > 1
        for level, text in enumerate(column[:-1]):
            if text:
                above[level:] = [text] + [""] * (len(above) - level - 1)
        parts = [*above[:-1], column[-1]] if needs_telling_apart else column
        parts = [text for text in parts if text]
        # A merged cell stands in each of its rows, and “Size” may stand over “Size score”.
        found.append([text for at, text in enumerate(parts) if not _is_repeated_in(text, parts[at + 1 :])])
    return found


def _is_repeated_in(text: str, lower: list[str]) -> bool:
    return any(f" {name_key(text)} " in f" {name_key(each)} " for each in lower)


def fix_header(grid: Grid, rows: tuple[int, int]) -> None:
    """Make these rows, counted from 1, the grid's one row of headings for good."""
    if rows[1] > len(grid.rows):
        raise grid.error(f"The headings cannot be in {grid.line_label(rows[1] - 1)}: the table ends before it.")
    if rows == NO_HEADER:
        grid.rows.append([f"Column {column_letter(column)}" for column in range(max(map(len, grid.rows)))])
        grid.header_row, grid.account.header_lines = len(grid.rows) - 1, range(0)
        return
    lines = range(rows[0] - 1, rows[1])
    grid.header_row, grid.account.header_lines = lines[-1], lines
    grid.account.header_is_last = grid.account.turned and not any(map(any, grid.rows[lines.stop :]))
    if len(lines) == 1:
        grid.align_header()
        return
    parts = _heading_parts(grid.rows[lines.start : lines.stop])
    grid.account.heading_parts = dict(enumerate(parts))
    grid.rows[lines.start : lines.stop] = [*([] for _ in lines[1:]), [" ".join(each) for each in parts]]


def _following_its_headings(grid: Grid, layout: TableLayout) -> TableLayout:
    """A saved layout's letters are of the file that it was saved from. Here they are those of the same headings."""
    if not layout.headings or not grid.account.header_lines:
        return layout
    now = [name_key(heading) for heading in own_headings(grid, grid.account.header_lines)]
    then = [name_key(heading) for heading in layout.headings]
    if layout.is_fixed and now != then:
        raise grid.error("The layout names columns by letter, and they have moved. Save it again.", grid.header_row)

    def follow(reference: str) -> list[str]:
        span = lettered(reference)
        if span is None:
            return [reference]
        moved = []
        for column in span[: len(then)]:
            heading = then[column] if column < len(then) else ""
            if heading == (now[column] if column < len(now) else "") and (then == now or then.count(heading) <= 1):
                moved.append(at_letter(column))
            elif heading and now.count(heading) == then.count(heading) == 1:
                moved.append(at_letter(now.index(heading)))
            else:
                was = f"“{layout.headings[column]}”" if heading else "no heading"
                message = f"The layout was saved for a table with {was} in {grid.label(column)}, and this one differs."
                raise grid.error(message, grid.header_row)
        return moved

    def follow_owner(of: str) -> str:
        return follow(of)[0] if lettered(of) else of

    change = msgspec.structs.replace
    shift = grid.account.header_lines.stop - (layout.header_rows or NO_HEADER)[1]
    rows = layout.rows
    if rows and layout.header_rows and not grid.account.header_is_last:
        rows = rows[0] + shift, None if rows[1] is None else rows[1] + shift
    if rows and rows[1] is None and layout.stops_before:
        rows = rows[0], _last_row_before(grid, layout.stops_before)
    return change(
        layout,
        stops_before="",
        is_fixed=False,
        header_rows=(grid.account.header_lines.start + 1, grid.account.header_lines.stop),
        rows=rows,
        roles=tuple(
            change(role, column=column, of=follow_owner(role.of))
            for role in layout.roles
            for column in follow(role.column)
        ),
        where=tuple((column, value) for reference, value in layout.where for column in follow(reference)),
        fill_down=tuple(column for reference in layout.fill_down for column in follow(reference)),
        words=tuple(change(word, column=column) for word in layout.words for column in follow(word.column)),
        headings=(),
    )


def first_text(row: list[str]) -> str:
    return next((text for text in row if text), "")


def _last_row_before(grid: Grid, text: str) -> int | None:
    for line in grid.body():
        if name_key(first_text(grid.rows[line])) == name_key(text):
            return line
    grid.doubt(f"The layout ends the data before a row “{text}”. There is none here, so every row was read.")
    return None


def _keep_rows(grid: Grid, layout: TableLayout) -> None:
    if layout.rows is None:
        return
    first, last = layout.rows
    lines = list(grid.body())
    outside = [line for line in lines if line + 1 < first or (last is not None and line + 1 > last)]
    if lines and len(outside) == len(lines):
        span = f"{grid.line_label(lines[0])} to {grid.line_label(lines[-1])}"
        raise grid.error(f"No data lie in the rows that were chosen. The table runs from {span}.")
    for line in outside:
        grid.rows[line] = []
    if outside:
        places = listed(
            [f"“{first_text(grid.account.cells[line])[:40]}” in {grid.line_label(line)}" for line in outside], 4
        )
        grid.warn(f"Outside the chosen rows, and so left out: {places}.")


def _rename_headings(grid: Grid, renames: list[tuple[str, str]], source: Source) -> None:
    """Those that only the header can find: by letter, or by the words of several rows."""
    for old, new in renames:
        found = grid.columns_named(old)
        if len(found) == 1 and grid.header_row is not None:
            header = grid.header + [""] * (found[0] + 1 - len(grid.header))
            header[found[0]] = new
            grid.rows[grid.header_row] = header
            grid.account.heading_parts.pop(found[0], None)
            source.reading.matched.add(old)


def _take_words(grid: Grid, layout: TableLayout) -> None:
    everywhere: dict[str, float | None] = {}
    by_column: dict[int, dict[str, float | None]] = {}
    for word in layout.words:
        columns = grid.columns_named(word.column) if word.column else []
        for column in columns:
            by_column.setdefault(column, {})[name_key(word.text)] = word.number
        if not word.column:
            everywhere[name_key(word.text)] = word.number
        elif not columns:  # the colon was part of the text
            everywhere[name_key(f"{word.column}:{word.text}")] = word.number
    if everywhere:
        grid.account.words[None] = everywhere
    for column, own in by_column.items():
        grid.account.words[column] = everywhere | own


def _fill_down(grid: Grid, column: int) -> None:
    grid.account.filled_down.add(column)
    above = ""
    for line in list(grid.body()):
        above = grid.cell(line, column) or above
        row = grid.rows[line] + [""] * (column + 1 - len(grid.rows[line]))
        row[column] = above
        grid.rows[line] = row


def _keep_where(grid: Grid, layout: TableLayout, columns: dict[str, list[int]]) -> None:
    """A row must have one of the values in each of the columns."""
    where = grid.account.where
    for reference, value in layout.where:
        for column in _only_one(grid, reference, columns[reference]):
            where.setdefault(column, []).append(value)
    for column, values in where.items():
        lines = {line: tidy_name(grid.text(line, column)) for line in grid.body()}
        present = {name_key(text): text for text in lines.values()}
        if absent := [f"“{value}”" for value in values if name_key(value) not in present]:
            others = listed([f"“{text}”" for text in present.values()], 15)
            raise grid.error(f"No row has {listed(absent)} here. There are {others}.", None, column)
        wanted = {name_key(value) for value in values}
        dropped = [line for line, text in lines.items() if name_key(text) not in wanted]
        for line in dropped:
            grid.rows[line] = []
        if dropped:
            kept = f"{len(lines) - len(dropped):,} of {counted(len(lines), 'row')}"
            grid.warn(f"Kept the {kept} that have {' or '.join(values) or 'a blank'} here.", None, column)


def _only_one(grid: Grid, reference: str, found: list[int]) -> list[int]:
    if len(found) > 1 and lettered(reference) is None:
        letters = listed([at_letter(column) for column in found], 6)
        raise grid.error(f"Several columns are headed “{reference}”. Name one by its letter: {letters}.")
    return found


def _take_roles(grid: Grid, layout: TableLayout, columns: dict[str, list[int]]) -> None:
    for role in layout.roles:
        found = columns[role.column]
        for column in found if role.role == IGNORE else _only_one(grid, role.column, found):
            grid.account.said[column] = role
    if grid.account.said and grid.header_row is not None:
        grid.rows[grid.header_row] = grid.header + [""] * (max(grid.account.said) + 1 - len(grid.header))
    grid.drop_columns(grid.account.said_to_be(IGNORE))
