"""The user's own sheets, as the import page shows them: cells, and what each column is taken to be."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

import msgspec
from msgspec import Struct

from assessments.imports.interface import Roles
from assessments.kit.layout import IGNORE, NO_HEADER, Layout, Remedy, Role, TableLayout
from assessments.kit.names import name_key
from assessments.kit.phrasing import exact, listed
from assessments.kit.problems import InputError
from assessments.kit.tabular.grid import Grid, reach
from assessments.kit.tabular.laying_out import own_headings
from assessments.kit.tabular.letters import at_letter, column_letter
from assessments.kit.tabular.saved_layouts import grids_of
from assessments.kit.tabular.source import Source
from assessments.kit.tabular.workbooks import sheet_names

# With up to three fields each, these fit in one submission.
MOST_COLUMNS, MOST_WORD_FIELDS = 560, 120
MOST_TABLES, DATA_ROWS, ROWS_ABOVE, CELL_LENGTH = 6, 6, 8, 60
# With words in more columns than this, each word has one meaning in all of them.
_MOST_WORDED_COLUMNS = 15
_FEWEST_ALIKE = 3


class Shown(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """What a table's controls showed. It travels with the form, so that only a change counts as said.

    `keys` are the tables that the controls stand for, and `likely` the columns that look like the file's main content.
    """

    keys: list[tuple[int, str]]
    header_rows: str = ""
    rows: str = ""
    turned: bool = False
    roles: dict[int, Role] = {}
    likely: list[int] = []
    words: dict[str, str] = {}


class ColumnView(Struct, frozen=True, kw_only=True):
    """`label` is for a role that cannot be chosen, such as “diets”. `name` is that of what the column creates."""

    index: int
    letter: str
    heading: str
    role: str = ""
    label: str = ""
    of: str = ""
    name: str = ""
    takes_of: bool = False
    is_said: bool = False
    hint: str = ""
    suggestion: Remedy | None = None
    # Whether `of` is none of those on offer, as for an attribute that a flag named.
    is_of_unlisted: bool = False

    @property
    def reference(self) -> str:
        return at_letter(self.index)

    @property
    def direction(self) -> str:
        """The end of a new owner's description, which its narrow control cuts off."""
        return self.of.rpartition(", ")[2]


class RowView(Struct, frozen=True):
    number: str
    kind: str
    cells: list[str]


class WordGroup(Struct, frozen=True):
    """`words` pair each field's key with the text, and with its meaning so far."""

    title: str
    words: list[tuple[str, str, str]]


class SheetView(Struct, frozen=True, kw_only=True):
    """`filters` are what is said of its rows, each in words and with the key that drops it."""

    title: str
    also: str
    shown: Shown
    has_roles: bool
    columns: list[ColumnView]
    unshown_columns: int
    rows: list[RowView]
    row_count: int
    created: list[tuple[str, str]]
    words: list[WordGroup]
    filters: list[tuple[str, str]]
    suggestions: Remedy | None

    @property
    def state(self) -> str:
        return msgspec.json.encode(self.shown).decode()


class BookView(Struct, frozen=True):
    position: int
    name: str
    sheets: list[tuple[str, bool]]

    @property
    def state(self) -> str:
        return "\n".join(title for title, is_read in self.sheets if is_read)


def book_views(sources: Sequence[Source]) -> list[BookView]:
    views = []
    for source in sources:
        try:
            titles = sheet_names(source) if source.is_workbook else []
        except InputError:
            continue
        if len(titles) > 1:
            read = {*source.reading.grids, *source.named_sheets}
            views.append(BookView(source.position, source.name, [(title, title in read) for title in titles]))
    return views


def sheet_views(sources: Sequence[Source], roles: Roles) -> list[SheetView]:
    """Many tables with the same headings, such as one for each stock, are shown once."""
    grids = grids_of(sources)
    headings = [own_headings(grid, _header_lines(grid)) for grid in grids]
    counts = Counter(headings)
    groups: dict[object, list[Grid]] = {}
    for number, (grid, own) in enumerate(zip(grids, headings, strict=True)):
        groups.setdefault(own if counts[own] >= _FEWEST_ALIKE else number, []).append(grid)
    shown = list(groups.values())[:MOST_TABLES]
    return [_view(alike, roles, len(shown)) for alike in shown]


def _header_lines(grid: Grid) -> range:
    if grid.account.header_lines is not None:
        return grid.account.header_lines
    return range(0) if grid.header_row is None else range(grid.header_row, grid.header_row + 1)


def _view(alike: list[Grid], roles: Roles, table_count: int) -> SheetView:
    grid = alike[0]
    account, header = grid.account, _header_lines(grid)
    lines = _lines_to_show(grid, header)
    width = max(map(reach, account.cells), default=0)
    headings = own_headings(grid, header)
    columns = [_column(grid, at, headings, roles) for at in range(min(width, MOST_COLUMNS // table_count))]
    words = _words(grid, MOST_WORD_FIELDS // table_count)
    first, last = account.layout.rows or (None, None)
    shown = Shown(
        keys=[each.account.layout.key for each in alike],
        header_rows=_header_text(grid, header),
        rows="" if first is None else f"{_line_name(grid, first - 1)}-{_line_name(grid, last - 1) if last else ''}",
        turned=account.turned,
        roles={each.index: Role("", each.role, each.of, each.name) for each in columns if each.role},
        likely=[each.index for each in columns if roles.main in (each.role, _suggested_role(grid, each.index))],
        words={key: meaning for group in words for key, _, meaning in group.words},
    )
    sheet = account.layout.sheet
    return SheetView(
        title=grid.name if not sheet or sheet in grid.name else f"{grid.name} [{sheet}]",
        also=listed([each.name for each in alike[1:]], 3),
        shown=shown,
        has_roles=account.has_roles,
        columns=columns,
        unshown_columns=width - len(columns),
        rows=[_row(grid, line, header, len(columns)) for line in lines],
        row_count=len(account.cells),
        created=[(at_letter(column), account.said[column].of) for column in account.created],
        words=words,
        filters=_filters(grid),
        suggestions=_all_suggestions(grid, columns),
    )


def _header_text(grid: Grid, header: range) -> str:
    if grid.account.layout.header_rows == NO_HEADER:
        return "none"
    if len(header) > 1:
        return f"{_line_name(grid, header[0])}-{_line_name(grid, header[-1])}"
    return _line_name(grid, header[0]) if header else ""


def _line_name(grid: Grid, line: int) -> str:
    return column_letter(line) if grid.account.turned else str(line + 1)


def _lines_to_show(grid: Grid, header: range) -> list[int]:
    """From just above the headings to the first rows that are read, and then the last two, which may be totals."""
    cells = grid.account.cells
    top = range(max(0, header.start - ROWS_ABOVE), min(header.stop + 2, len(cells)))
    body = [line for line in islice(grid.body(), DATA_ROWS) if line < len(cells)]
    last = islice((line for line in reversed(range(len(cells))) if any(cells[line])), 2)
    return sorted({*top, *body, *last})


def _row(grid: Grid, line: int, header: range, width: int) -> RowView:
    cells = [text[:CELL_LENGTH] for text in grid.account.cells[line][:width]]
    is_read = (line >= header.stop or grid.account.header_is_last) and any(grid.rows[line])
    kind = "data" if is_read else "unread"
    if line in header:
        kind = "heading"
    return RowView(_line_name(grid, line), kind, cells + [""] * (width - len(cells)))


def _suggested_role(grid: Grid, column: int) -> str:
    return grid.account.suggested[column].role if column in grid.account.suggested else ""


def _column(grid: Grid, at: int, headings: Sequence[str], roles: Roles) -> ColumnView:
    account = grid.account
    said, taken = account.said.get(at), account.taken.get(at)
    role = said or taken or Role("", "")
    of, name = taken.of if taken else role.of, ""
    creators = {account.said[column].of: at_letter(column) for column in account.created}
    if at in account.created:
        of, name = account.created[at].of, account.said[at].of
    elif of in creators:
        of = creators[of]
    offered = [*roles.new_owners, *creators.values(), *(name for names in roles.owners.values() for name in names)]
    suggested = None if said or taken else account.suggested.get(at)
    return ColumnView(
        index=at,
        letter=str(at + 1) if account.turned else column_letter(at),
        heading=headings[at][:CELL_LENGTH] if at < len(headings) else "",
        role=role.role,
        label="" if role.role in (*roles.labels, IGNORE, "") else role.role.capitalize(),
        of=of,
        name=name,
        takes_of=role.role in roles.with_owner and account.columns_have_owners,
        is_said=said is not None,
        is_of_unlisted=of not in offered,
        hint=f"Looks like {roles.main}s" if suggested and suggested.role == roles.main and not suggested.of else "",
        suggestion=_suggestion(grid, at, suggested, roles) if suggested else None,
    )


def _suggestion(grid: Grid, column: int, role: Role, roles: Roles) -> Remedy | None:
    if role.role in roles.with_owner and not role.of:
        return None
    label = roles.labels.get(role.role, role.role)
    change = TableLayout(roles=(Role(at_letter(column), role.role, role.of),))
    return grid.remedy(f"{label} of {role.of}?" if role.of else f"{label}?", "", change)


def _all_suggestions(grid: Grid, columns: list[ColumnView]) -> Remedy | None:
    """Those that name an attribute. Suggestions of names are alternatives to each other."""
    changes = [each.suggestion.change for each in columns if each.suggestion and grid.account.suggested[each.index].of]
    if len(changes) < 2:
        return None
    layout = Layout()
    for change in filter(None, changes):
        layout = layout.merged(change)
    return Remedy(f"Accept the {len(changes)} suggestions", "", layout)


def _words(grid: Grid, most: int) -> list[WordGroup]:
    met = {column: list(texts) for column, texts in sorted(grid.account.words_met.items())}
    by_column: dict[int | None, list[str]] = dict(met.items())
    if len(met) > _MOST_WORDED_COLUMNS or grid.account.words_hold_everywhere:
        by_column = {None: list(dict.fromkeys(text for texts in met.values() for text in texts))} if met else {}
    groups = []
    for column, texts in by_column.items():
        meanings = grid.account.words.get(column) or grid.account.words.get(None, {})
        words = []
        for text in [text for text in texts if len(text) <= CELL_LENGTH][:most]:
            meaning = ""
            if name_key(text) in meanings:
                meaning = exact(meanings[name_key(text)]) or "blank"
            words.append((f"{'' if column is None else at_letter(column)}:{text}", text, meaning))
        most -= len(words)
        if words:
            groups.append(WordGroup("Every column" if column is None else grid.titled([column]), words))
    return groups


def _filters(grid: Grid) -> list[tuple[str, str]]:
    layout = grid.account.layout

    def titled(reference: str) -> str:
        return grid.titled(grid.columns_named(reference)) or reference

    filters = [
        (f"where:{column}={value}", f"Only rows where {titled(column)} is {value}") for column, value in layout.where
    ]
    return filters + [(f"fill:{column}", f"{titled(column)} is filled down") for column in layout.fill_down]
