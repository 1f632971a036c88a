"""A report table as people read it, on the page and in the PDF, and as CSV."""

from assessments.kit.analysis import Column, Table, Value
from assessments.kit.names import name_key
from assessments.kit.phrasing import percent, probability, rounded
from assessments.kit.tabular.writing import Rows

NONE = "–"


def is_numeric(column: Column) -> bool:
    return column.kind in ("year", "number", "measure", "score", "probability", "percent")


def shown(value: Value, column: Column) -> str:
    if value is None or value == "":
        return NONE if is_numeric(column) else ""
    if column.kind == "category":
        return str(value).capitalize()
    if isinstance(value, str):
        return value
    if column.kind == "number":
        return rounded(value, column.digits)
    if column.kind == "measure":
        return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"
    if column.kind == "score":
        return rounded(value, 2).rstrip("0").rstrip(".")
    if column.kind == "probability":
        return probability(value)
    if column.kind == "percent":
        return percent(value)
    return str(value)


def row_order(table: Table, order_by: str = "") -> list[int]:
    """Row positions sorted by a column, with blanks last in either direction."""
    order_by = order_by or table.order_by
    keys = [column.key for column in table.columns]
    if order_by.removeprefix("-") not in keys:
        return list(range(len(table.rows)))
    index = keys.index(order_by.removeprefix("-"))
    column = table.columns[index]
    ranks = {word: rank for rank, (word, level) in enumerate(table.levels) if level != "none"}

    def sort_value(value: Value) -> str | float | None:
        if value is None or is_numeric(column):
            return value
        if column.kind == "category":
            return ranks.get(str(value))
        return name_key(str(value)) or None

    values = [sort_value(row[index]) for row in table.rows]
    present = {position: value for position, value in enumerate(values) if value is not None}
    blank = [position for position, value in enumerate(values) if value is None]
    return sorted(present, key=present.__getitem__, reverse=order_by.startswith("-")) + blank


def table_rows(table: Table) -> Rows:
    """In the table's own row order. Fifteen digits keep all but the floating-point noise."""

    def cell(value: Value) -> Value:
        return float(f"{value:.15g}") if isinstance(value, float) else value

    indexes = [index for index, column in enumerate(table.columns) if column.in_csv]
    rows: Rows = [[table.columns[index].key for index in indexes]]
    for row in table.rows:
        rows.append([cell(row[index]) for index in indexes])
    return rows
