"""A diet matrix: species down the side and across the top."""

import math
import re
from collections import Counter
from itertools import islice

from assessments.kit.names import header_key, name_key
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.numbers import looks_numeric
from foodwebs.domain import SPECIES
from foodwebs.formats.drafts import BOOKKEEPING, VALUE_HEADINGS, Draft, Options

MAX_LABEL_COLUMNS = 6
_NO_LINK = frozenset({"", "0", "0.0", "0.00", "0,0", "FALSE", "False", "false"})
_LINK = ("TRUE", "True", "true")
_EATERS, _EATEN = "(predator|consumer)s?", "(prey|resource)s?"


def drop_notes(grid: Grid) -> None:
    """Columns of remarks to the right of a matrix, which would make it look like a list of links."""
    grid.find_widest_header()
    lines = list(islice(grid.body(), SPECIES.value))
    cells = {cell for line in lines for cell in grid.rows[line][:2]}
    labels = {_loose(cell) for cell in cells} - {""}
    named = [column for column, head in enumerate(grid.header) if column and _loose(head) in labels]
    if len(named) < 2 or grid.holds_text(named[-1], lines):
        return
    for column in range(named[-1] + 1, len(grid.header)):
        if not grid.holds_text(column, lines):
            continue
        words = {grid.cell(line, column) for line in lines} - {""}
        if any(len(word) > 3 for word in words) and not any(looks_numeric(word) for word in words):
            grid.warn("This column holds words, so it is ignored.", grid.header_row, column)
            for row in grid.rows:
                if column < len(row):
                    row[column] = ""


def read(grid: Grid, options: Options) -> Draft:
    grid.find_widest_header()
    lines = list(grid.body())
    texts = [column for column in range(MAX_LABEL_COLUMNS) if grid.holds_text(column, lines)]
    start = max(texts, default=0) + 1
    heads = {column: grid.name_in(grid.header_row or 0, column) for column in range(start, len(grid.header))}
    numbered = all(head.isdecimal() for head in heads.values() if head and header_key(head) not in BOOKKEEPING)
    key = _key_column(grid, lines, start, heads)
    no_consumers = {header_key(head) for head in heads.values()} <= {"", *VALUE_HEADINGS}
    header_is_data = "0" in heads.values() and grid.header[0] == "0"
    no_labels = not texts and (key is None or header_is_data)
    if no_consumers or no_labels:
        raise InputError(Problem(_NAMELESS, grid.name, (grid.header_row or 0) + 1))
    name = _name_column(key, texts, numbered)
    other_texts = [column for column in texts if column != name]
    description = other_texts[0] if other_texts else None

    draft = Draft(grid.name, "Diet matrix", ("rows", "columns"), options, grid.remarks, _stated(grid.header[:start]))
    lines = _without_footnotes(grid, lines, start, name if key is None else key, heads)
    # A name that repeats alike down the side and across the top is two nodes, told apart by place.
    row_names = [name_key(grid.text(line, name)) for line in lines[: len(heads)]]
    square = row_names == [name_key(head) for head in heads.values()]
    rows = {}
    for line in lines:
        label = grid.name_in(line, name)
        if not label:
            grid.refuse("This row has no name. Name the species, or delete the row.", line, name)
            continue
        words = grid.text(line, description).split()
        rows[line] = draft.node(label, " ".join(words)[:500], distinct=numbered or square)
    _note_repeats(grid, draft, list(rows.values()), "rows")
    if square:
        columns = dict(zip(heads, rows.values(), strict=False))
    elif numbered:
        columns = _by_number(grid, heads, rows, key)
    else:
        columns = _by_name(draft, heads)
    _note_repeats(grid, draft, list(columns.values()), "columns")
    _read_cells(grid, draft, rows, columns, start)
    return draft.finish()


_NAMELESS = (
    "No species are named. A matrix needs their names in its first column and its first row; "
    "a list of links needs two columns of names."
)


def _stated(corner: list[str]) -> str:
    """Ecopath heads the corner “Prey \\ predator”: the rows first, then the columns."""
    for text in map(header_key, corner):
        if re.fullmatch(f"{_EATEN}(rows?)?({_EATERS}(columns?)?)?", text):
            return "columns"
        if re.fullmatch(f"{_EATERS}(rows?)?({_EATEN}(columns?)?)?", text):
            return "rows"
    return ""


def _loose(name: str) -> str:
    """R turns spaces into dots, and puts an X before a leading digit."""
    return header_key(re.sub(r"^X(?=\d)", "", name))


def _key_column(grid: Grid, lines: list[int], start: int, heads: dict[int, str]) -> int | None:
    """The label column that the column heads repeat."""
    wanted = {_loose(head) for head in heads.values()} - {""}
    matches = []
    for column in range(start):
        labels = {_loose(grid.text(line, column)) for line in lines}
        matches.append(len(wanted & labels))
    all_numbers = all(looks_numeric(head) for head in heads.values() if head)
    enough = len(wanted) / 2 if all_numbers else 0
    return matches.index(max(matches)) if max(matches) > enough else None


def _name_column(key: int | None, texts: list[int], numbered: bool) -> int:
    """The column that the heads repeat, unless they are only numbers; then the first that holds words."""
    if key is not None and not numbered:
        return key
    return texts[0] if texts else 0


def _without_footnotes(grid: Grid, lines: list[int], start: int, key: int, heads: dict[int, str]) -> list[int]:
    """A last row with no values, set off by a blank row, is a note unless it names a column."""
    names = {_loose(head) for head in heads.values()} - {""}
    filled = [line for line in lines if any(grid.rows[line][start:]) or _loose(grid.text(line, key)) in names]
    gap = _first_blank_row(grid, max(filled, default=0))
    if gap is None:
        return lines
    notes = [line for line in lines if line > gap]
    if not notes:
        return lines
    openings = [f"“{grid.rows[line][0][:60]}”" for line in notes]
    grid.warn(f"Taken as notes, not species: {listed(openings)}.", notes[0])
    return [line for line in lines if line < gap]


def _first_blank_row(grid: Grid, start: int) -> int | None:
    for line in range(start, len(grid.rows)):
        if not any(grid.rows[line]):
            return line
    return None


def _by_number(
    grid: Grid, heads: dict[int, str], rows: dict[int, int | None], key: int | None
) -> dict[int, int | None]:
    if key is None:
        grid.warn(
            "The columns are numbered and the rows are not, so column 1 was taken to be the first row, and so on."
        )
    ids = [str(number) if key is None else grid.cell(line, key) for number, line in enumerate(rows, start=1)]
    if repeated := [each for each, count in Counter(ids).items() if each and count > 1]:
        grid.refuse(f"Several rows have the number {listed(repeated)}.", None, key)
    nodes = dict(zip(ids, rows.values(), strict=True))
    columns = {}
    for column, head in heads.items():
        if head.isdecimal() and head not in nodes:
            grid.refuse(f"No row has the number {head}, so this column has no name.", grid.header_row, column)
        if head:
            columns[column] = nodes.get(head)
    return columns


def _by_name(draft: Draft, heads: dict[int, str]) -> dict[int, int | None]:
    exact = {name_key(node.name) for node in draft.nodes}
    loose = Counter(_loose(node.name) for node in draft.nodes)
    spelling = {_loose(node.name): node.name for node in draft.nodes if loose[_loose(node.name)] == 1}
    columns, respelt = {}, []
    for column, head in heads.items():
        final = draft.final_name(head)
        if head and name_key(final) not in exact and _loose(final) and _loose(final) in spelling:
            respelt.append(f"“{head}” as “{spelling[_loose(final)]}”")
            head = spelling[_loose(final)]
        if head:
            columns[column] = draft.node(head)
    if respelt:
        draft.warn(f"Column heads read as their rows' names: {listed(respelt, 5)}.")
    return columns


def _note_repeats(grid: Grid, draft: Draft, nodes: list[int | None], what: str) -> None:
    if repeated := [draft.nodes[at].name for at, count in Counter(nodes).items() if at is not None and count > 1]:
        grid.warn(f"Merged {what} that have the same name: {listed(repeated, 50)}.")


def _read_cells(
    grid: Grid, draft: Draft, rows: dict[int, int | None], columns: dict[int, int | None], start: int
) -> None:
    for line, first in rows.items():
        if first is None:
            continue
        filled = [(column, text) for column, text in enumerate(grid.rows[line][start:], start) if text not in _NO_LINK]
        for column, text in filled:
            if column not in columns:
                grid.refuse("This cell has no heading. Name the column, or look for a stray separator.", line, column)
                break
            second = columns[column]
            if second is not None:
                diet = 1.0 if text in _LINK else grid.number(line, column, "diet value", 0, math.inf, unit="%")
                draft.link(first, second, diet or 0)
    grid.check_row_lengths(list(rows), max(columns, default=0) + 1)
