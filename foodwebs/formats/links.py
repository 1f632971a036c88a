"""A link list: a row for each feeding link."""

import math
from collections import Counter
from itertools import islice

from assessments.kit.names import header_key
from assessments.kit.phrasing import counted, listed
from assessments.kit.problems import InputError, Problem
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.numbers import looks_numeric
from foodwebs.formats.drafts import VALUE_HEADINGS, Draft, Options

# Words in the headings of the consumers' column and of its counterpart.
_TELLING = (
    ("predator", "prey"),
    ("consumer", "resource"),
    ("predator", "resource"),
    ("consumer", "prey"),
    ("pred", "prey"),
)
_NEUTRAL = (("target", "source"), ("to", "from"), ("2", "1"), ("b", "a"))
_FEEDING, _FED_ON = ("eats", "preyson"), ("eatenby", "preyeduponby")
_GLOBI = ("sourcetaxonname", "targettaxonname")
_NOT_NAMES = ("id", "mass", "size", "length", "number", "code", "count", "biomass", "stage", "type")


def _doubt_of_names(key: str, word: str) -> int:
    """From 0 for “predator” or “predator name”, to 3 for “predator mass”."""
    promises_names = "name" in key or key == word
    if key.endswith(_NOT_NAMES):
        return 2 if promises_names else 3
    return 0 if promises_names else 1


def _counterparts(header: list[str], words: tuple[tuple[str, str], ...]) -> list[tuple[int, int]]:
    """Pairs of columns whose headings differ by one of these pairs of words, the likeliest to hold names first."""
    keys = {header_key(heading): column for column, heading in reversed(list(enumerate(header)))}
    found = []
    for one, other in words:
        for key, column in keys.items():
            before, match, after = key.rpartition(one)
            if not match:
                continue
            # A short word counts only as a whole heading's end, or it would be found inside many others.
            ends_heading = not after and (before != "" or one == "to")
            is_short = len(one) <= 2
            if is_short and not ends_heading:
                continue
            partner = keys.get(before + other + after)
            if partner is not None:
                found.append((_doubt_of_names(key, one), column, partner))
    return [(column, partner) for _, column, partner in sorted(found)]


def _is_globi(header: list[str]) -> bool:
    return set(_GLOBI) <= set(map(header_key, header))


def _name_columns(grid: Grid) -> list[int]:
    sample = list(islice(grid.body(), 200))
    return [column for column in range(len(grid.header)) if grid.holds_text(column, sample)]


def _is_header_with(key: str, row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return len(filled) > 1 and any(header_key(cell) == key for cell in filled)


def recognises(grid: Grid, options: Options) -> bool:
    named = header_key(options.consumers)
    if named and named not in ("rows", "columns"):
        if grid.find_header(lambda row: _is_header_with(named, row)):
            return True
        grid.find_widest_header()
        headings = listed([heading[:40] for heading in grid.header if heading], 10)
        message = (
            f"No column is headed “{options.consumers}”. The headings are {headings}. For a matrix, say rows or "
            "columns."
        )
        raise InputError(Problem(message, grid.name, (grid.header_row or 0) + 1))
    grid.find_widest_header()
    names, widest = _name_columns(grid), grid.header_row
    heads = [header_key(heading) for heading in grid.header[max(names, default=0) + 1 :] if heading]
    if heads:
        cells = {cell for line in grid.body() for cell in grid.rows[line][:4]}
        labels = {header_key(cell) for cell in cells}
        if sum(head in labels for head in heads) > len(heads) / 2:
            return False
    if grid.find_header(lambda row: bool(_counterparts(row, _TELLING + _NEUTRAL[:2]))):
        return True
    grid.header_row = widest
    if len(names) < 2:
        return False
    return len(heads) < 3 or bool(_counterparts([grid.header[at] for at in names], _NEUTRAL))


def _columns(grid: Grid, options: Options) -> tuple[int, int, bool]:
    """The columns of consumers and resources, and whether the headings themselves say so."""
    telling = _counterparts(grid.header, _TELLING)
    if _is_globi(grid.header):
        source, target = (grid.column_of([key]) or 0 for key in _GLOBI)
        telling = [(source, target)]
    pairs = telling + _counterparts(grid.header, _NEUTRAL)
    eater = grid.column_of([options.consumers]) if options.consumers else None
    prey = grid.column_of([options.resources]) if options.resources else None
    if options.resources and prey is None:
        raise InputError(Problem(f"No column is headed “{options.resources}”.", grid.name))
    chosen = [column for column in (eater, prey) if column is not None]
    fitting = [pair for pair in pairs if set(chosen) <= set(pair)]
    others = [column for column in _name_columns(grid) if column not in chosen]
    chosen_twice = eater is not None and eater == prey
    if fitting and not chosen_twice:
        first, second = fitting[0]
        return first, second, (first, second) in telling
    candidates = chosen if len(chosen) == 2 else chosen + others
    if len(candidates) == 2 and not chosen_twice:
        first, second = candidates
        return first, second, False
    columns = listed([f"“{grid.header[column]}”" for column in _name_columns(grid)], 10)
    message = (
        "Name two different columns for the consumers and the resources (--consumers, --resources). Columns of "
        f"names: {columns}."
    )
    raise InputError(Problem(message, grid.name, (grid.header_row or 0) + 1))


def read(grid: Grid, options: Options) -> Draft:
    eater, prey, stated = _columns(grid, options)
    ends = sorted((eater, prey))
    sides = grid.header[ends[0]], grid.header[ends[1]]
    named = header_key(options.consumers)
    if named in ("rows", "columns") and named not in [header_key(side) for side in sides]:
        message = f"This is a list of links, not a matrix. Name the consumers' column: “{sides[0]}” or “{sides[1]}”."
        raise InputError(Problem(message, grid.name))
    kind = grid.column_of(["interactiontypename", "interactiontype"]) if _is_globi(grid.header) else None
    draft = Draft(grid.name, "Link list" if kind is None else "GloBI interactions", sides, options, grid.remarks)
    draft.stated = grid.header[eater] if stated else ""
    value = _value_column(grid)
    grid.report_unused({eater, prey, kind, value})
    _check_headings(grid, ends)
    _read_rows(grid, draft, ends, value, kind)
    return draft.finish()


def _value_column(grid: Grid) -> int | None:
    for heading in VALUE_HEADINGS:
        column = grid.column_of([heading])
        if column is not None:
            return column
    return None


def _row_repeating(grid: Grid, headings: set[str], ends: list[int]) -> int | None:
    for line in grid.body():
        # The first test only saves time, by ruling out nearly every row at once.
        if not headings.isdisjoint(grid.rows[line]) and any(grid.cell(line, column) in headings for column in ends):
            return line
    return None


def _check_headings(grid: Grid, ends: list[int]) -> None:
    headings = {grid.header[column] for column in ends}
    repeated = _row_repeating(grid, headings, ends)
    if not all(headings) or any(looks_numeric(heading) for heading in headings) or repeated is not None:
        where = f" Row {repeated + 1} repeats it." if repeated is not None else ""
        grid.refuse(
            f"The list needs one row of headings, such as “prey” and “predator”, and this is not it.{where}",
            grid.header_row,
        )


def _read_rows(grid: Grid, draft: Draft, ends: list[int], value: int | None, kind: int | None) -> None:
    known: dict[str, int | None] = {}
    skipped: Counter[str] = Counter()
    lone, zeros = [], 0

    def node(line: int, column: int) -> int | None:
        text = grid.cell(line, column)
        if text not in known:
            name = grid.name_in(line, column)
            known[text] = draft.node(name) if name else None
        return known[text]

    for line in grid.body():
        relation = _FEEDING[0] if kind is None else header_key(grid.cell(line, kind))
        if relation not in _FEEDING + _FED_ON:
            skipped[grid.cell(line, kind) or "blank"] += 1
            continue
        first, second = node(line, ends[0]), node(line, ends[1])
        if not (grid.cell(line, ends[0]) and grid.cell(line, ends[1])):
            lone.append(str(line + 1))
        diet = grid.number(line, value, "diet value", 0, math.inf, unit="%") if value is not None else None
        if diet == 0:
            zeros += 1
        if relation in _FED_ON:
            first, second = second, first
        draft.link(first, second, diet)
    if skipped:
        counts = [f"{count:,} {word}" for word, count in skipped.most_common()]
        grid.warn(f"Dropped rows that are not feeding: {listed(counts, 30)}.")
    if lone:
        grid.warn(f"These rows lack a name at one end, so they add no link: {listed(lone, 10)}.")
    if zeros:
        grid.warn(f"Dropped {counted(zeros, 'link')} whose value is 0.")
