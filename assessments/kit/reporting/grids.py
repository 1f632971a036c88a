"""A table fitted to the page: the width of each column, and where a table that is too wide is split."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from assessments.kit.analysis import Column, Table
from assessments.kit.reporting.cells import is_numeric, row_order, shown
from assessments.kit.reporting.document import Grid, GridColumn
from assessments.kit.reporting.measuring import ems

# In points: the sizes of the type, and the space on both sides of a cell's text together.
CELL_SIZE, HEADING_SIZE, PADDING = 7.2, 6.5, 7
# A table that is too wide is set in type this much smaller, and is split only if that is not enough.
SMALLER = 0.89
# Parts a text from the number on its left.
INDENT = 6
# In ems. A longer word is broken rather than given room, and a longer line is wrapped.
_LONGEST_WORD, _LONGEST_LINE = 12.5, 45
# The least that is kept for a name, for a short text and for sentences, if they need as much.
_NAME, _TEXT, _SENTENCES = 12, 7.5, 16
# What a column of numbers or categories may gain from spare room, in points.
_MOST_SLACK = 16
_SHORT_ROWS, _SHORT_LETTERS = 14, 2500


class _Need(NamedTuple):
    """A column's width in points: the least that will do, and enough for each cell to take one line."""

    column: Column
    least: float
    wanted: float
    indent: float


def _is_text(column: Column) -> bool:
    return column.kind in ("text", "name")


def _needs(columns: Sequence[Column], rows: Sequence[Sequence[str]], scale: float) -> list[_Need]:
    needs = []
    for at, column in enumerate(columns):
        lines = {line for cell in {row[at] for row in rows} for line in cell.splitlines()}
        longest = max((ems(line[:150]) for line in lines), default=0)
        word = max((ems(word[:40]) for line in lines for word in line.split()), default=0)
        # A heading may take three lines.
        heading = max([ems(column.label, True) / 3, *(ems(word, True) for word in column.label.split())])
        kept = _SENTENCES if longest >= _LONGEST_LINE else _TEXT
        if is_numeric(column) or column.kind == "name":
            kept = _NAME
        least = max(min(max(heading * HEADING_SIZE / CELL_SIZE, word), _LONGEST_WORD), min(longest, kept))
        indent = INDENT if at and _is_text(column) and is_numeric(columns[at - 1]) else 0
        size, spare = CELL_SIZE * scale, PADDING + indent + 0.5
        needs.append(
            _Need(column, least * size + spare, max(least, min(longest, _LONGEST_LINE)) * size + spare, indent)
        )
    return needs


def _widths(needs: Sequence[_Need], room: float) -> list[float]:
    least, wanted = sum(need.least for need in needs), sum(need.wanted for need in needs)
    if least >= room:
        return [need.least * room / least for need in needs]
    if wanted > room:
        share = (room - least) / (wanted - least)
        return [need.least + share * (need.wanted - need.least) for need in needs]
    each, texts = (room - wanted) / len(needs), sum(_is_text(need.column) for need in needs)
    slack = min(each, _MOST_SLACK) if texts else each
    more = (each - slack) * len(needs) / (texts or 1)
    return [need.wanted + slack + (more if _is_text(need.column) else 0) for need in needs]


def _grid_columns(needs: Sequence[_Need], room: float) -> list[GridColumn]:
    return [
        GridColumn(column.label, round(width, 2), is_numeric(column), column.kind == "category", indent)
        for (column, _, _, indent), width in zip(needs, _widths(needs, room), strict=True)
    ]


def fitted(columns: Sequence[Column], rows: Sequence[Sequence[str]], room: float) -> list[GridColumn]:
    """All of these columns, across the page."""
    return _grid_columns(_needs(columns, rows, 1), room)


def _parts(needs: Sequence[_Need], room: float) -> list[list[int]]:
    """Each part starts with the columns that say what a row is of. The others are shared out evenly."""
    if sum(need.least for need in needs) <= room or len(needs) < 4:
        return [list(range(len(needs)))]
    keys = [0, 1] if _is_text(needs[1].column) else [0]
    others = range(len(keys), len(needs))
    free = room - sum(needs[at].least for at in keys)
    total = sum(needs[at].least for at in others)
    even = total / math.ceil(total / free)
    parts: list[list[int]] = []
    used = math.inf
    for at in others:
        if used >= even or used + needs[at].least > free:
            parts.append(list(keys))
            used = 0
        parts[-1].append(at)
        used += needs[at].least
    return parts


def grids(table: Table, most_rows: int, room: float) -> list[Grid]:
    """Its first rows, in the order of the page. There are none for an empty table."""
    visible = [at for at, column in enumerate(table.columns) if column.label]
    visible.sort(key=lambda at: table.columns[at].kind != "name")
    columns = [table.columns[at] for at in visible]
    rows = [[shown(table.rows[row][at], table.columns[at]) for at in visible] for row in row_order(table)[:most_rows]]
    if not rows or not columns:
        return []
    needs = _needs(columns, rows, 1)
    # Type at full size is no gain if it leaves so little room that every name wraps.
    is_small = sum(min(need.wanted, 1.25 * need.least) for need in needs) > room
    if is_small:
        needs = _needs(columns, rows, SMALLER)
    is_short = len(rows) <= _SHORT_ROWS and sum(len(cell) for row in rows for cell in row) <= _SHORT_LETTERS
    return [
        Grid(
            columns=_grid_columns([needs[at] for at in part], room),
            rows=[[row[at] for at in part] for row in rows],
            levels={word.capitalize(): level for word, level in table.levels},
            on_one_page=is_short,
            is_small=is_small,
        )
        for part in _parts(needs, room)
    ]
