"""Checking a layout against its files, and keeping it for the next ones."""

import difflib
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import PurePath

import msgspec
from msgspec.structs import replace

from assessments.kit.layout import FORMAT_VERSION, IGNORE, NO_HEADER, Layout, TableLayout
from assessments.kit.names import MAX_NAME_LENGTH, name_key, tidy_name
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.laying_out import first_text, has_headings, header_rows_of, own_headings, turned
from assessments.kit.tabular.layout_flags import MOST_HEADER_ROWS
from assessments.kit.tabular.letters import lettered
from assessments.kit.tabular.reading import open_grid
from assessments.kit.tabular.source import Source, sharing
from assessments.kit.tabular.workbooks import visible_sheets


def encode_layout(layout: Layout) -> str:
    return msgspec.json.encode(layout).decode()


def layout_file(layout: Layout) -> bytes:
    return msgspec.json.format(msgspec.json.encode({"format": FORMAT_VERSION} | msgspec.to_builtins(layout))) + b"\n"


def decode_layout(content: bytes | str, name: str = "") -> Layout:
    try:
        layout = msgspec.json.decode(
            content.decode("utf-8-sig") if isinstance(content, bytes) else content, type=Layout
        )
    except (msgspec.MsgspecError, UnicodeError) as error:
        raise InputError(Problem(f"This is not a layout that Ecotriage saved: {error}.", name)) from None
    if layout.format != FORMAT_VERSION:
        raise InputError(Problem(f"This layout is in format {layout.format}, which needs a newer Ecotriage.", name))
    if not all(_has_possible_rows(table) for table in (layout.common, *layout.tables)):
        raise InputError(Problem("This layout names rows that no table has.", name))
    return layout


def _has_possible_rows(table: TableLayout) -> bool:
    first, last = table.header_rows or NO_HEADER
    is_header = (first, last) == NO_HEADER or 1 <= first <= last < first + MOST_HEADER_ROWS
    return is_header and (table.rows is None or table.rows[0] >= 1)


def grids_of(sources: Sequence[Source]) -> list[Grid]:
    return [grid for source in sources for grid in source.reading.grids.values()]


@contextmanager
def following_layout(sources: Sequence[Source], roles: Collection[str]) -> Iterator[None]:
    """Around the reading of files. A name that matches nothing is the cause of whatever else goes wrong."""
    _check_roles(sources[0].layout, roles)
    try:
        yield
    except InputError as error:
        is_laid_out = all(source.reading.is_laid_out for source in sources)
        if is_laid_out and (problems := _unmatched(sources)):
            raise InputError(problems, error.warnings) from None
        raise
    if problems := _unmatched(sources):
        raise InputError(problems)


def _check_roles(layout: Layout, roles: Collection[str]) -> None:
    for table in (layout.common, *layout.tables):
        for each in table.roles:
            if each.role not in (*roles, IGNORE):
                known = listed([*roles, IGNORE], 30)
                raise InputError(f"“{each.role}” is not a role in this kind of file. The roles are {known}.")


def _unmatched(sources: Sequence[Source]) -> list[Problem]:
    grids, layout = grids_of(sources), sources[0].layout
    matched = {name for source in sources for name in source.reading.matched}
    files = listed([source.name for source in sources])
    headings = list(dict.fromkeys(grid.heading(at) for grid in grids for at in range(len(grid.header))))
    headings = [heading for heading in headings if heading]
    problems = []
    for old, _ in layout.renames:
        if old not in matched:
            problems.append(Problem(f"Nothing is spelt “{old}”, so it cannot be renamed.{_hint(old, headings)}", files))
    tables = [grid.account.layout for grid in grids] or [layout.common]
    for column in dict.fromkeys(column for table in tables for column in table.columns):
        if column not in matched:
            problems.append(Problem(f"There is no column “{column}”.{_hint(column, headings)}", files))
    return problems


def _hint(name: str, headings: list[str]) -> str:
    if lettered(name) is not None or not headings:
        return ""
    if close := difflib.get_close_matches(name, headings, n=1, cutoff=0.7):
        return f" Did you mean “{close[0]}”?"
    return f" The headings are {listed([f'“{heading[:40]}”' for heading in headings], 12)}."


def unused_words(sources: Sequence[Source]) -> list[Problem]:
    """Only a warning, since this year's file may have no need of one of last year's words."""
    grids = grids_of(sources)
    met = {name_key(text) for grid in grids for texts in grid.account.words_met.values() for text in texts}
    unused = []
    for word in sources[0].layout.common.words:
        if met.isdisjoint({name_key(word.text), name_key(f"{word.column}:{word.text}")}):
            unused.append(f"“{word.text}”")
    if not unused:
        return []
    return [Problem(f"No cell that is read as a number holds {listed(unused)}.", sources[0].name, doubtful=True)]


def title_of(source: Source, *more: str) -> str:
    """A name for what a file holds: its own, with the rows that were chosen from it."""
    sheet = next(iter(source.reading.grids), "")
    chosen = [value for _, value in source.table_layout(sheet).where]
    parts = [PurePath(source.name).stem.replace("_", " "), *chosen, *more]
    return tidy_name(", ".join(part for part in parts if part))[:MAX_NAME_LENGTH]


def as_read(sources: Sequence[Source]) -> Layout:
    """The layout that these files were read by, with the headings that another file must have to be read by it."""
    tables, sheets = [], {}
    is_fixed = any(re.search(r'(^|[,="]) ?@\w', choice) for choice in sources[0].layout.choices.values())
    for source in sources:
        for grid in source.reading.grids.values():
            lines = grid.account.header_lines
            if lines is None:
                lines = range(grid.header_row or 0, (grid.header_row or 0) + 1)
            rows = (lines.start + 1, lines.stop) if lines else NO_HEADER
            table = replace(_open_ended(grid), header_rows=rows, headings=own_headings(grid, lines), is_fixed=is_fixed)
            tables.append(table if grid.account.has_roles else TableLayout(file=table.file, sheet=table.sheet))
        if source.is_workbook and (source.named_sheets or _passed_over_first_sheet(source)):
            sheets[source.position] = tuple(source.reading.grids)
    layout = sources[0].layout
    # A file that is not a table, such as a Pajek project, has only what was said of it.
    return replace(layout, sheets=sheets, common=TableLayout(), tables=tuple(tables)) if tables else layout


def _passed_over_first_sheet(source: Source) -> bool:
    return bool(source.reading.grids) and source.reading.grids.keys().isdisjoint(visible_sheets(source)[:1])


def _open_ended(grid: Grid) -> TableLayout:
    """The next file may be longer, so its data end at a row's text and not at its number."""
    table = grid.account.layout
    if not table.rows or table.rows[1] is None:
        return table
    following = next(filter(any, grid.account.cells[table.rows[1] :]), [])
    return replace(table, rows=(table.rows[0], None), stops_before=first_text(following))


def fits(layout: Layout, sources: Sequence[Source]) -> bool:
    """Whether each of a saved layout's tables is in these files, with the same headings."""
    if {table.file for table in layout.tables} != set(range(1, len(sources) + 1)):
        return False
    shared = sharing(layout, sources)
    try:
        return all(_has_its_headings(table, shared[table.file - 1]) for table in layout.tables)
    except InputError:
        return False
    finally:
        for source in sources:
            source.reading.grids.clear()
            source.reading.matched.clear()


def _has_its_headings(table: TableLayout, source: Source) -> bool:
    if not table.headings:
        return False
    sheets_read = [each for each in source.layout.tables if each.file == table.file]
    if source.named_sheets or len(sheets_read) > 1:
        source = source.on_sheet(table.sheet)
    grid = open_grid(source, Remarks())
    if table.transpose:
        grid = turned(grid)
    return has_headings(grid, header_rows_of(grid, table), table.headings)
