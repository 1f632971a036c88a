"""The long table: a row per stock and attribute."""

from functools import cache

from assessments.kit.names import header_key, name_key
from assessments.kit.phrasing import listed
from assessments.kit.tabular.grid import HEADER_SEARCH_ROWS, Grid
from riskscoring.domain.scheme import AXES, Attribute, Scheme
from riskscoring.domain.stocks import stock_key
from riskscoring.formats.cells import CHANCE_PARTS, NameColumns, find_table_header, read_cell
from riskscoring.formats.headers import PARTS, STOCK_HEADINGS, Headings, check_axes, mapped_scheme
from riskscoring.formats.sheet import Mapping, Row, Sheet


def recognises(grid: Grid, mapping: Mapping) -> bool:
    stock_headings = [mapping.stock] if mapping.stock else [*STOCK_HEADINGS, "species"]
    stock_keys = {header_key(heading) for heading in stock_headings}
    for row in grid.rows[:HEADER_SEARCH_ROWS]:
        keys = {header_key(text) for text in row}
        if "attribute" in keys and keys & stock_keys:
            return True
    return False


def read(grid: Grid, scheme: Scheme, mapping: Mapping) -> Sheet:
    find_table_header(grid, mapping)
    sheet = Sheet("Long table", mapped_scheme(scheme, mapping))
    names = NameColumns.find(grid, mapping)
    attribute_column = grid.column_of(["attribute"])
    parts = {}
    for part, words in PARTS.items():
        column = grid.column_of(words)
        if column is not None:
            parts[part] = column
    if parts.keys().isdisjoint({"score", "value", *CHANCE_PARTS}):
        grid.refuse("A long table needs a column “score”, or “value” for measured values.", grid.header_row)
    grid.report_unused(names.used | {attribute_column, *parts.values()}, {})

    headings = Headings(sheet.scheme)
    attribute_named = cache(headings.attribute)
    first_lines: dict[tuple[str, str], int] = {}
    unknown: dict[str, list[int]] = {}
    for line in grid.body():
        row = _stock(sheet, grid, names, line)
        heading = grid.text(line, attribute_column)
        attribute = attribute_named(heading)
        if attribute is None:
            unknown.setdefault(heading, []).append(line)
            continue
        first = first_lines.setdefault((stock_key(row.fishery, row.name), attribute.name), line)
        if first != line and row.name:
            message = f"{attribute.name} of “{row.name}” is also in row {first + 1}. Keep one of them."
            grid.refuse(message, line, attribute_column)
        given = read_cell(sheet, grid, line, attribute, parts)
        row.cells[attribute.name] = given
        if given.get("value") is not None:
            problem = headings.value_problem(heading, attribute)
            if problem:
                grid.refuse(problem, line, parts["value"])

    found = {name for _, name in first_lines}
    present = [attribute for attribute in sheet.scheme.attributes if attribute.name in found]
    if sheet.rows:
        check_axes(grid, sheet.scheme, present, [*unknown, *found])
    _report_unmatched(grid, sheet.scheme, mapping, present, unknown, attribute_column)
    return sheet


def _stock(sheet: Sheet, grid: Grid, names: NameColumns, line: int) -> Row:
    """The row's stock, which its other rows must not contradict."""
    read = names.read(grid, line)
    row = sheet.rows.get(stock_key(read.fishery, read.name))
    if row is None:
        return sheet.add(read, grid, names.stock)
    if row.species and read.species and name_key(row.species) != name_key(read.species):
        grid.refuse(f"Other rows give the species of “{row.name}” as “{row.species}”.", line, names.species)
    if None not in (row.invertebrate, read.invertebrate) and row.invertebrate != read.invertebrate:
        grid.refuse(f"Other rows of “{row.name}” give the opposite answer.", line, names.invertebrate)
    row.species = row.species or read.species
    if row.invertebrate is None:
        row.invertebrate = read.invertebrate
    return row


def _report_unmatched(
    grid: Grid,
    scheme: Scheme,
    mapping: Mapping,
    present: list[Attribute],
    unknown: dict[str, list[int]],
    column: int | None,
) -> None:
    mapped = [attribute for axis in AXES if mapping.columns(axis) for attribute in scheme.on(axis)]
    for attribute in mapped:
        if attribute not in present:
            grid.refuse(f"No row has the attribute “{attribute.name}”.", grid.header_row, column)
    if mapped and unknown:
        quoted = [f"“{heading}”" for heading in unknown]
        grid.warn(f"Ignored attributes: {listed(quoted, 200)}.")
        return
    # Dropping a misspelt row would change one stock's risk where no one looks, so it is an error.
    for heading, lines in unknown.items():
        others = f" It is in {len(lines)} rows." if len(lines) > 1 else ""
        what = f"“{heading}” is not an attribute of the scheme “{scheme.name}”." if heading else "Name the attribute."
        message = what + Headings(scheme).hint(heading) + others
        grid.refuse(message, lines[0], column, unknown=[heading] if heading else [])
