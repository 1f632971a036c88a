"""The wide table: a row per stock, and a column for each attribute's score and other parts."""

from assessments.kit.phrasing import listed
from assessments.kit.tabular.grid import Grid, column_letter
from assessments.kit.tabular.numbers import BLANKS
from riskscoring.domain.scheme import AXES, Attribute, Scheme
from riskscoring.formats.cells import NameColumns, find_table_header, read_cell
from riskscoring.formats.headers import Headings, check_axes, mapped_scheme
from riskscoring.formats.sheet import Mapping, Sheet


def read(grid: Grid, scheme: Scheme, mapping: Mapping) -> Sheet:
    find_table_header(grid, mapping)
    sheet = Sheet("Wide table", mapped_scheme(scheme, mapping))
    names = NameColumns.find(grid, mapping)
    columns = _attribute_columns(grid, sheet.scheme, names)
    for axis in AXES:
        for attribute in sheet.scheme.on(axis):
            if mapping.columns(axis) and attribute not in columns:
                grid.refuse(f"There is no column “{attribute.name}”.", grid.header_row)
    check_axes(grid, sheet.scheme, columns, grid.header)
    absent = [each.name for each in sheet.scheme.attributes if each not in columns and each.applies_to == "all"]
    if absent:
        grid.warn(f"There is no column for {listed(absent, 30)}.")
    for line in grid.body():
        row = sheet.add(names.read(grid, line), grid, names.stock)
        row.cells = {each.name: read_cell(sheet, grid, line, each, parts) for each, parts in columns.items()}
    return sheet


def _attribute_columns(grid: Grid, scheme: Scheme, names: NameColumns) -> dict[Attribute, dict[str, int]]:
    headings, used, hints = Headings(scheme), names.used, {}
    columns: dict[Attribute, dict[str, int]] = {}
    for column in range(len(grid.header)):
        if column in used or grid.header_row is None:
            continue
        heading = grid.text(grid.header_row, column)
        match = headings.attribute_and_part(heading)
        if match is None:
            hints[column] = headings.hint(heading)
            continue
        attribute, part = match
        used.add(column)
        parts = columns.setdefault(attribute, {})
        first = parts.setdefault(part, column)
        if first != column:
            message = f"Column {column_letter(first)} also holds the {part} of {attribute.name}. Keep one of them."
            grid.refuse(message, grid.header_row, column)
        problem = headings.value_problem(heading, attribute) if part == "value" else ""
        if problem and any(grid.cell(line, column).casefold() not in BLANKS for line in grid.body()):
            grid.refuse(problem, grid.header_row, column)
    grid.report_unused(used, hints)
    return columns
