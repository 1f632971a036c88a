"""A diet matrix: species down the side and across the top."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from assessments.kit.layout import NO_HEADER, TableLayout
from assessments.kit.names import header_key, name_key
from assessments.kit.phrasing import listed
from assessments.kit.tabular.grid import END_BRACKET, Grid, reach
from assessments.kit.tabular.numbers import looks_numeric
from foodwebs.domain import SPECIES
from foodwebs.formats import alive
from foodwebs.formats.cells import Diets, label_in
from foodwebs.formats.drafts import BOOKKEEPING, VALUE_HEADINGS, Draft, Options, fitted

MAX_LABEL_COLUMNS = 6
_SAMPLE = 30
_NO_LINK = frozenset({"", "0", "0.0", "0.00", "0,0", "FALSE", "False", "false"})
_TRAIT = re.compile(
    r"(mean|log|log10)?(is)?(alive|living|biomass|bodymass|bodysize|bodylength|bodyweight|mass|size|length|abundance"
    r"|density|trophiclevel|trophicposition|tl|pb|qb|ee|production|consumption|catch|landings"
    r"|n|samplesize|(no|n|number)?(of)?(stomachs|guts|samples)|(percent)?empty(stomachs)?)(g|kg|mg|cm|mm|tkm2|gm2)?"
)
_EATERS, _EATEN = "(predator|consumer)s?", "(prey|resource)s?"
# Whether the node of each row, or of each column, is alive.
_Alive = dict[int, bool | None]


def drop_notes(grid: Grid) -> None:
    """Columns of remarks to the right of a matrix, which would make it look like a list of links."""
    grid.find_widest_header()
    lines = list(islice(grid.body(), SPECIES.value))
    late = _late_names(grid, lines)
    if late is not None:
        alive.write_as_digits(grid)
        names = {_loose(grid.text(line, late)) for line in lines} - {""}
        others = [at for at in _word_columns(grid, lines[:_SAMPLE]) if at != late]
        remarks = [at for at in others if _loose(grid.heading(at)) not in names]
        for column in remarks:
            grid.warn("This column holds words, so it is ignored.", grid.header_row, column)
        grid.drop_columns(remarks)
        return
    cells = {cell for line in lines for cell in grid.rows[line][:2]}
    labels = {_loose(cell) for cell in cells} - {""}
    named = [column for column, head in enumerate(grid.header) if column and _loose(head) in labels]
    if len(named) < 2 or grid.holds_text(named[-1], lines):
        return
    alive.write_as_digits(grid)
    notes = []
    for column in range(named[-1] + 1, len(grid.header)):
        if not grid.holds_text(column, lines):
            continue
        words = {grid.cell(line, column) for line in lines} - {""}
        if any(len(word) > 3 for word in words) and not any(looks_numeric(word) for word in words):
            grid.warn("This column holds words, so it is ignored.", grid.header_row, column)
            notes.append(column)
    grid.drop_columns(notes)


def read(grid: Grid, options: Options) -> Draft:
    grid.find_widest_header()
    if grid.is_headless:
        return _read_headless(grid, options)
    lines = list(grid.body())
    texts, side = _label_columns(grid, lines)
    lines, alive_by_line, alive_by_column = _without_traits(grid, lines, side)
    heads = {at: label_in(grid, grid.header_row or 0, at) for at, head in _beside(grid.header, side) if head}
    numbered = all(head.isdecimal() for head in heads.values() if head and header_key(head) not in BOOKKEEPING)
    key = _key_column(grid, lines, side, heads)
    no_consumers = {header_key(head) for head in heads.values()} <= {"", *VALUE_HEADINGS}
    header_is_data = "0" in heads.values() and grid.header[0] == "0"
    no_labels = not texts and (key is None or header_is_data)
    if no_consumers or no_labels:
        headless = grid.remedy("It has no headings", "--header-rows none", TableLayout(header_rows=NO_HEADER))
        raise grid.error(_NAMELESS, grid.header_row, remedies=[headless])
    name = _name_column(key, texts, numbered)
    other_texts = [column for column in texts if column != name]
    description = other_texts[0] if other_texts else None

    stated = _stated(grid.header[side.start : side.stop])
    draft = Draft(grid.name, "Diet matrix", ("rows", "columns"), options, grid.remarks, stated)
    lines = _without_footnotes(grid, lines, side, name if key is None else key, heads)
    # A name that repeats alike down the side and across the top is two nodes, told apart by place.
    row_names = [name_key(grid.text(line, name)) for line in lines[: len(heads)]]
    square = row_names == [name_key(head) for head in heads.values()]
    rows = _row_nodes(grid, draft, lines, name, description, distinct=numbered or square)
    _note_repeats(grid, draft, list(rows.values()), "rows")
    if square:
        columns = dict(zip(heads, rows.values(), strict=False))
    elif numbered:
        columns = _by_number(grid, heads, rows, key)
    else:
        columns = _by_name(draft, heads)
        _doubt_extra_columns(grid, rows, columns)
    grid.account.take(name, "names")
    _note_repeats(grid, draft, list(columns.values()), "columns")
    _read_cells(grid, draft, rows, columns, side)
    for nodes, said in ((rows, alive_by_line), (columns, alive_by_column)):
        for place, node in nodes.items():
            draft.say_alive(node, said.get(place))
    return draft.finish()


def _word_columns(grid: Grid, lines: list[int]) -> list[int]:
    width = max((reach(grid.rows[line]) for line in lines), default=0)
    return [at for at in range(width) if grid.holds_text(at, lines) and not _is_trait(grid.heading(at))]


def _late_names(grid: Grid, lines: list[int]) -> int | None:
    """The column of names, where it follows the values: the heads repeat it, or it is last and alone in words."""
    sample = lines[:_SAMPLE]
    if grid.is_headless or grid.holds_text(0, sample):
        return None
    texts = _word_columns(grid, sample)
    for column in texts:
        names = {_loose(grid.text(line, column)) for line in lines} - {""}
        heads = [grid.heading(at) for at in range(column) if grid.heading(at) and at not in texts]
        if sum(_loose(head) in names for head in heads) > max(len(heads) / 2, 1):
            return column
    width = max(reach(grid.header), *(reach(grid.rows[line]) for line in sample), 0)
    column = width - 1
    heads = [grid.heading(at) for at in range(column)]
    if texts != [column] or column < 2 or any(header_key(head) in VALUE_HEADINGS for head in heads):
        return None
    if any(looks_numeric(head) for head in heads):
        # Otherwise the first column may number the rows, and the last hold remarks.
        return column if heads == [str(number) for number in range(1, len(lines) + 1)] else None
    return column


def _label_columns(grid: Grid, lines: list[int]) -> tuple[list[int], range]:
    """Those that hold words, and all that label a row rather than hold its values."""
    late = _late_names(grid, lines)
    if late is None:
        texts = [column for column in range(MAX_LABEL_COLUMNS) if grid.holds_text(column, lines)]
        return texts, range(max(texts, default=0) + 1)
    first = [grid.cell(line, 0) for line in lines]
    counts_up = any(first == [str(at) for at in range(start, start + len(lines))] for start in (0, 1))
    is_named = grid.heading(0).isdecimal() or _loose(grid.heading(0)) in {_loose(grid.text(at, late)) for at in lines}
    if (any(first) and not grid.heading(0)) or (counts_up and len(lines) > 2 and not is_named):
        grid.warn("This column was taken to number the rows, so it is ignored.", grid.header_row, 0)
        grid.drop_columns([0])
    return [late], range(late, late + 1)


def _beside(row: list[str], side: range) -> Iterator[tuple[int, str]]:
    """A row's cells with their columns, without its labels."""
    return chain(enumerate(row[: side.start]), enumerate(row[side.stop :], side.stop))


def _row_nodes(
    grid: Grid, draft: Draft, lines: list[int], name: int, description: int | None, *, distinct: bool
) -> dict[int, int | None]:
    rows = {}
    for line in lines:
        if label := label_in(grid, line, name):
            words = grid.text(line, description).split()
            rows[line] = draft.node(label, " ".join(words)[:500], distinct=distinct)
        else:
            below = grid.remedy("The data start below it", f"--rows {line + 2}-", TableLayout(rows=(line + 2, None)))
            remedies = [] if rows else [below]
            grid.refuse("This row has no name. Name the species, or delete the row.", line, name, remedies=remedies)
    return rows


def _read_headless(grid: Grid, options: Options) -> Draft:
    """Its columns are its rows, in their order."""
    lines = list(grid.body())
    start = 1 if grid.holds_text(0, lines) else 0
    width = max(reach(grid.rows[line]) for line in lines) - start
    if width != len(lines):
        raise grid.error(f"A matrix with no headings must be square, and this has {len(lines)} rows of {width} values.")
    draft = Draft(grid.name, "Diet matrix", ("rows", "columns"), options, grid.remarks)
    if start:
        rows = _row_nodes(grid, draft, lines, 0, None, distinct=True)
    else:
        rows = {line: draft.node(f"Node {number}") for number, line in enumerate(lines, start=1)}
        grid.warn("The file names no species, so they are numbered.")
    _read_cells(grid, draft, rows, dict(enumerate(rows.values(), start)), range(start))
    return draft.finish()


def _without_traits(grid: Grid, lines: list[int], side: range) -> tuple[list[int], _Alive, _Alive]:
    """Drops the columns that describe a species, such as its biomass, and returns the rows that do not.

    With them comes what a trait such as IsAlive says of each row, and of each column.
    """
    labels = {line: {_loose(cell) for cell in grid.rows[line][side.start : side.stop]} for line in lines}
    heads = {column: _loose(head) for column, head in _beside(grid.header, side)}
    down, across = set().union(*labels.values()), set(heads.values())
    columns = [column for column, head in heads.items() if head not in down and _is_trait(grid.header[column])]
    rows = [line for line in lines if labels[line].isdisjoint(across - {""}) and _is_trait(grid.cell(line, side[-1]))]
    names = [f"“{grid.heading(column)}”" for column in columns] + [f"“{grid.cell(line, side[-1])}”" for line in rows]
    if names:
        grid.warn(f"Left out, as traits and not species: {listed(names, 20)}.")
    kept, cells = [line for line in lines if line not in rows], alive.AliveCells(grid)
    by_line: _Alive = {}
    by_column: _Alive = {}
    for column in columns:
        if heads[column] in alive.HEADINGS:
            by_line = {line: cells.at(line, column) for line in kept}
    for line in rows:
        if header_key(grid.cell(line, side[-1])) in alive.HEADINGS:
            by_column = {column: cells.at(line, column) for column in heads if column not in columns}
    grid.drop_columns(columns)
    return kept, by_line, by_column


def _is_trait(label: str) -> bool:
    return bool(_TRAIT.fullmatch(header_key(END_BRACKET.sub("", label))))


def _doubt_extra_columns(grid: Grid, rows: dict[int, int | None], columns: dict[int, int | None]) -> None:
    """Beside a square block, a column with no row may be a top predator, or a trait of some other name."""
    down, across = set(rows.values()) - {None}, set(columns.values()) - {None}
    extra = [column for column, node in columns.items() if node is not None and node not in down]
    if extra and down <= across:
        message = f"Every row has a column, but these have no row, and were read as species: {grid.titled(extra)}."
        grid.doubt(message, remedies=[grid.ignoring(extra)])


_NAMELESS = (
    "No species are named. A matrix needs their names in its first row, and in its first or last column; "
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


def _key_column(grid: Grid, lines: list[int], side: range, heads: dict[int, str]) -> int | None:
    """The label column that the column heads repeat."""
    wanted = {_loose(head) for head in heads.values()} - {""}
    matches = []
    for column in side:
        labels = {_loose(grid.text(line, column)) for line in lines}
        matches.append(len(wanted & labels))
    all_numbers = all(looks_numeric(head) for head in heads.values() if head)
    enough = len(wanted) / 2 if all_numbers else 0
    return side[matches.index(max(matches))] if max(matches) > enough else None


def _name_column(key: int | None, texts: list[int], numbered: bool) -> int:
    """The column that the heads repeat, unless they are only numbers; then the first that holds words."""
    if key is not None and not numbered:
        return key
    return texts[0] if texts else 0


def _without_footnotes(grid: Grid, lines: list[int], side: range, key: int, heads: dict[int, str]) -> list[int]:
    """A last row with no values, set off by a blank row, is a note unless it names a column."""
    names = {_loose(head) for head in heads.values()} - {""}
    with_values = {line for line in lines if any(text for _, text in _beside(grid.rows[line], side))}
    filled = [line for line in lines if line in with_values or _loose(grid.text(line, key)) in names]
    gap = _first_blank_row(grid, max(filled, default=0))
    if gap is None:
        return lines
    notes = [line for line in lines if line > gap]
    if not notes:
        return lines
    openings = [f"“{next(filter(None, grid.rows[line]), '')[:60]}”" for line in notes]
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
        final = fitted(draft.final_name(head))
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
    grid: Grid, draft: Draft, rows: dict[int, int | None], columns: dict[int, int | None], side: range
) -> None:
    diets = Diets(grid)
    grid.account.words_hold_everywhere = True
    for column in columns:
        grid.account.take(column, "diets")
    for line, first in rows.items():
        if first is None:
            continue
        filled = [column for column, text in _beside(grid.rows[line], side) if text not in _NO_LINK]
        for column in filled:
            if column not in columns:
                message = "This cell has no heading. Name the column, or look for a stray separator."
                grid.refuse(message, line, column, remedies=[grid.ignoring([column])])
                break
            second = columns[column]
            if second is not None:
                draft.link(first, second, diets.at(line, column) or 0)
    diets.report()
    grid.check_row_lengths(list(rows), max(max(columns, default=0) + 1, side.stop))
