"""The wide table: a row per stock, and a column for each attribute's score and other parts."""

import math
import re
from collections import Counter

from assessments.kit.names import name_key
from assessments.kit.phrasing import listed
from assessments.kit.tabular.asides import is_summary
from assessments.kit.tabular.grid import Grid
from riskscoring.domain.scheme import Attribute, Scheme
from riskscoring.formats.animals import SharedColumns
from riskscoring.formats.cells import (
    CHANCE_PARTS,
    NameColumns,
    find_table_header,
    invertebrate_column,
    named_stock_column,
    read_cell,
)
from riskscoring.formats.columns import Columns
from riskscoring.formats.combining import combine
from riskscoring.formats.own_attributes import OwnAttributes
from riskscoring.formats.sheet import Mapping, Sheet
from riskscoring.formats.table import (
    ScoreTable,
    check_blank_fisheries,
    describes_attributes,
    label_of,
    number_if_repeated,
    refuse_repeats,
    stock_lines,
)

_WEIGHT_LABEL = re.compile(r"((default|attribute) )*weight(s|ings?)?( ?\(.*\))?:?", re.IGNORECASE)


def read(grid: Grid, scheme: Scheme, mapping: Mapping) -> Sheet:
    find_table_header(grid, mapping)
    own = OwnAttributes([grid], scheme, mapping)
    return combine([read_table(grid, own.scheme, mapping)], own)


def read_table(grid: Grid, scheme: Scheme, mapping: Mapping, before: ScoreTable | None = None) -> ScoreTable:
    """`before` is the first table, if this is a later one."""
    stock = named_stock_column(grid, mapping)
    sampled = [line for line in grid.body() if not _is_about_all_stocks(grid, line, stock)]
    columns = Columns(grid, scheme, sampled, [stock, invertebrate_column(grid)])
    columns.find(three_is_safe=(mapping.productivity_3_means or scheme.productivity_3_means) == "productive")
    unread = columns.suggest()
    names = NameColumns.find(grid, mapping, columns.owners)
    columns.used |= names.used
    read_columns = [column for parts in columns.parts.values() for column in parts.values()]
    lines = list(stock_lines(grid, names, read_columns))
    weight_lines = [line for line in lines if _WEIGHT_LABEL.fullmatch(label_of(grid, line, names))]
    weights = _row_of_weights(grid, columns, weight_lines)
    lines = [line for line in lines if line not in weight_lines]
    if not weights:
        columns.doubt_weights()
    grid.report_unused(columns.used, columns.hints())

    scored = [each for each, parts in columns.parts.items() if not parts.keys().isdisjoint(("score", *CHANCE_PARTS))]
    sheet = Sheet("Stocks in columns" if grid.account.turned else "Wide table", scheme)
    table = ScoreTable(grid, sheet, names, list(columns.present), scored, list(map(grid.heading, columns.free)), unread)
    table.labels += [grid.heading(column) for column in columns.owners]
    fisheries = _fisheries_of(before, grid, names, lines)
    may_repeat = mapping.number_repeats or bool(fisheries)
    if check_blank_fisheries(grid, names, lines, one_row_each=not may_repeat):
        return table
    if not may_repeat and refuse_repeats(grid, names, lines, read_columns):
        return table
    counts: Counter[str] = Counter()
    shared = SharedColumns(scheme, columns.present)
    for line in lines:
        row = names.read(grid, line)
        row.fishery = fisheries.get(line, row.fishery)
        if mapping.number_repeats:
            number_if_repeated(row, counts)
        sheet.add(row, grid, names.stock)
        for named, parts in columns.parts.items():
            attribute = shared.attribute_for(row, named)
            given = row.cells[attribute.name] = read_cell(sheet, grid, line, attribute, parts)
            if weights and named in weights and given.get("weight") is None:
                given["weight"] = weights[named]
    shared.report(table)
    return table


def _fisheries_of(before: ScoreTable | None, grid: Grid, names: NameColumns, lines: list[int]) -> dict[int, str]:
    """By row, for a table that names no fisheries and lists the stocks of the one before, in their order."""
    if before is None or names.fishery is not None or len(before.axes) != 1:
        return {}
    rows = list(before.sheet.rows.values())
    if [name_key(row.name) for row in rows] != [name_key(grid.text(line, names.stock)) for line in lines]:
        return {}
    return {line: row.fishery for line, row in zip(lines, rows, strict=True) if row.fishery}


def _is_about_all_stocks(grid: Grid, line: int, stock: int | None) -> bool:
    """Until the column of stocks is known, a row goes by its first cell that holds anything."""
    if stock is None:
        stock = next(column for column, text in enumerate(grid.rows[line]) if text)
    label = grid.cell(line, stock)
    return bool(_WEIGHT_LABEL.fullmatch(label)) or is_summary(label) or describes_attributes(grid, line, stock)


def _row_of_weights(grid: Grid, columns: Columns, lines: list[int]) -> dict[Attribute, float]:
    for line in lines[1:]:
        grid.refuse(f"There are weights in {grid.line_label(lines[0])} too. Keep one set of them.", line)
    if not lines:
        return {}
    weights, blank = {}, []
    for attribute, parts in columns.parts.items():
        weight = grid.number(lines[0], parts.get("score", parts.get("value")), "weight", 0, math.inf)
        if weight is None:
            blank.append(attribute.name)
        else:
            weights[attribute] = weight
    defaults = f" It has none for {listed(blank)}, so the default weight holds there." if blank else ""
    grid.doubt(f"This was read as the attributes' weights, for every stock, and not as a stock.{defaults}", lines[0])
    return weights
