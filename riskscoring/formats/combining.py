"""One sheet of stocks from the tables that were read: joined by axis, or one after another."""

from collections.abc import Sequence
from dataclasses import replace

from assessments.kit.layout import Layout, Remedy
from assessments.kit.phrasing import listed
from riskscoring.domain.animals import Kind
from riskscoring.domain.scheme import AXES, Scheme
from riskscoring.domain.stocks import STOCKS, stock_key
from riskscoring.formats import unread
from riskscoring.formats.headers import check_axes, fitting_scheme
from riskscoring.formats.joining import joined_rows
from riskscoring.formats.own_attributes import OwnAttributes
from riskscoring.formats.sheet import Mapping, Row, Sheet
from riskscoring.formats.table import ScoreTable


def combine(tables: Sequence[ScoreTable], own: OwnAttributes) -> Sheet:
    scheme, mapping = own.settle(tables), own.mapping
    sheet = Sheet(listed(list(dict.fromkeys(table.sheet.layout for table in tables))), scheme)
    for table in tables:
        sheet.doubles += table.sheet.doubles
        for given, score in table.sheet.banded:
            given["score"] = score
    _check_named(tables, scheme, mapping)
    _check_both_axes(tables, scheme, mapping)
    _warn_of_absent(tables, scheme)
    if not (mapping.productivity or mapping.susceptibility or tables[0].grid.remarks.problems):
        _doubt_unread(tables)
    productivity = [table for table in tables if table.axes == {"productivity"}]
    susceptibility = [table for table in tables if table.axes == {"susceptibility"}]
    if len(productivity) == 1 and susceptibility and len(susceptibility) + 1 == len(tables):
        sheet.layout = "A table for each axis"
        _name_fisheries(susceptibility)
        _add_rows(sheet, joined_rows(tables, productivity[0], susceptibility, mapping))
        return sheet
    if tables[0].grid.remarks.problems:
        tables = tables[:1]  # how they go together is not yet known
    elif mapping.join:
        tables[0].grid.refuse("--join needs a table of productivity alone, and a table of susceptibility alone.")
    _name_fisheries(tables)
    _add_rows(sheet, [(table, row) for table in tables for row in table.sheet.rows.values()])
    has_one_axis = len({axis for table in tables for axis in table.axes}) == 1
    sheet.goes_by_name = has_one_axis and not any(row.fishery for row in sheet.rows.values())
    return sheet


def _name_fisheries(tables: Sequence[ScoreTable]) -> None:
    """Tables that repeat each other's stocks, and name no fisheries, are one fishery each."""
    keys = [key for table in tables for key in table.sheet.rows]
    titles = [table.grid.account.title for table in tables]
    if len(set(keys)) == len(keys) or len(set(titles)) < len(titles):
        return
    if any(table.has_fisheries or table.names is None for table in tables):
        return
    for table, title in zip(tables, titles, strict=True):
        rows = [replace(row, fishery=title) for row in table.sheet.rows.values()]
        table.sheet.rows = {stock_key(row.fishery, row.name): row for row in rows}
    tables[0].grid.doubt(f"The tables have stocks in common, so each was taken to be a fishery: {listed(titles, 10)}.")


def _add_rows(sheet: Sheet, rows: list[tuple[ScoreTable, Row]]) -> None:
    origins: dict[str, ScoreTable] = {}
    for table, row in rows:
        key = stock_key(row.fishery, row.name)
        if key in origins:
            place = f"{origins[key].grid.name}, {origins[key].grid.line_label(sheet.rows[key].line)}"
            message = f"“{row.name}” is also in {place}. Keep one of them, or name each one's fishery."
            table.grid.refuse(message, row.line, table.names.stock if table.names else None)
        else:
            origins[key], sheet.rows[key] = table, row
            STOCKS.check(len(sheet.rows), table.grid.name)


def _check_named(tables: Sequence[ScoreTable], scheme: Scheme, mapping: Mapping) -> None:
    """An attribute that the user named must have scores to be read."""
    grid = tables[0].grid
    present = {attribute for table in tables for attribute in table.attributes}
    taken = {role.of for table in tables for role in table.grid.account.taken.values()}
    parts = ("score", "value", "chance 1", "chance 2", "chance 3")
    read = {role.of for table in tables for role in table.grid.account.taken.values() if role.role in parts}
    for attribute in scheme.attributes:
        if not mapping.columns(attribute.axis):
            continue
        if attribute not in present and all(table.is_long for table in tables):
            grid.refuse(f"No row has the attribute “{attribute.name}”.", grid.header_row)
        elif attribute not in present:
            grid.refuse(f"There is no column “{attribute.name}”.", grid.header_row)
        elif attribute.name in taken - read:
            remedy = Remedy("A column can be named by its letter", f"--{attribute.axis} @C")
            grid.refuse(f"There is no score column for “{attribute.name}”.", grid.header_row, remedies=[remedy])


def _check_both_axes(tables: Sequence[ScoreTable], scheme: Scheme, mapping: Mapping) -> None:
    grid = tables[0].grid
    empty = [table for table in tables if not table.attributes]
    for table in empty if len(empty) < len(tables) else empty[:1]:
        check_axes(table.grid, scheme, [], table.labels, unread.as_attributes(tables), unread.advice(empty))
    if empty:
        return
    found = [attribute for table in tables for attribute in table.attributes]
    labels = [label for table in tables for label in table.labels]
    missing = [axis for axis in AXES if all(attribute.axis != axis for attribute in found)]
    if not missing:
        return
    axis = found[0].axis
    seems_unread = fitting_scheme(labels) or any(table.unread for table in tables)
    if mapping.one_axis or (mapping.one_axis is None and not seems_unread):
        grid.doubt(f"Only {axis} is here. Nothing matches a {missing[0]} attribute of the scheme “{scheme.name}”.")
    else:
        alone = Remedy(f"Read {axis} alone", "--missing leave-out", Layout(choices={"one_axis": "on"}))
        check_axes(grid, scheme, found, labels, [*unread.as_attributes(tables), alone], unread.advice(tables))


def _warn_of_absent(tables: Sequence[ScoreTable], scheme: Scheme) -> None:
    wide = [table for table in tables if not table.is_long]
    present = {attribute for table in tables for attribute in table.attributes}
    axes = {attribute.axis for attribute in present}
    kinds = {Kind(animal=row.animal or "") for table in tables for row in table.sheet.rows.values()}
    needed = {each for kind in kinds or [Kind()] for each in scheme.attributes_for(kind)}
    absent = [
        each.name
        for each in scheme.attributes
        if each in needed - present and each.axis in axes and (each.applies_to == "all" or each.animal)
    ]
    if wide and absent:
        wide[0].grid.warn(f"There is no column for {listed(absent, 30)}.")


def _doubt_unread(tables: Sequence[ScoreTable]) -> None:
    for table in tables:
        if table.unread:
            message = (
                f"These look like scores, but match no attribute, so are not read: {table.grid.titled(table.unread)}."
            )
            table.grid.doubt(message, remedies=[*unread.as_attributes([table]), table.grid.ignoring(table.unread)])
