"""Scores as wide and long tables that read back unchanged."""

from collections.abc import Sequence

from assessments.kit.tabular.writing import Rows, Value
from riskscoring.domain.scheme import Attribute, Scheme
from riskscoring.domain.stocks import EMPTY, Cell, Stock
from riskscoring.formats.cells import CHANCE_PARTS
from riskscoring.formats.headers import PARTS

_NAMES = ["fishery", "stock", "species", "invertebrate"]


def _names(stock: Stock) -> list[Value]:
    return [stock.fishery, stock.name, stock.species, "yes" if stock.invertebrate else "no"]


def _parts(cell: Cell, attribute: Attribute) -> dict[str, Value]:
    return {
        "score": None if cell.chances else cell.point_score(attribute),
        "value": cell.value,
        "weight": cell.weight,
        "quality": cell.quality,
        "note": cell.note or None,
        "reason": cell.reason or None,
    } | dict(zip(CHANCE_PARTS, cell.chances or (None, None, None), strict=True))


def _heading(attribute: Attribute, part: str) -> str:
    return attribute.name if part == "score" else f"{attribute.name} {PARTS[part][0]}"


def wide_table(scheme: Scheme, stocks: Sequence[Stock]) -> Rows:
    """All the scores first, then only those other columns that hold something."""
    rows = [{each: _parts(stock.cells.get(each.name, EMPTY), each) for each in scheme.attributes} for stock in stocks]
    columns = [
        (attribute, part)
        for part in PARTS
        for attribute in scheme.attributes
        if part == "score" or any(row[attribute][part] is not None for row in rows)
    ]
    return [
        _NAMES + [_heading(attribute, part) for attribute, part in columns],
        *(
            _names(stock) + [row[attribute][part] for attribute, part in columns]
            for stock, row in zip(stocks, rows, strict=True)
        ),
    ]


def long_table(scheme: Scheme, stocks: Sequence[Stock]) -> Rows:
    return [
        [*_NAMES, "attribute", *(words[0] for words in PARTS.values())],
        *(
            [*_names(stock), attribute.name, *_parts(stock.cells.get(attribute.name, EMPTY), attribute).values()]
            for stock in stocks
            for attribute in scheme.attributes
        ),
    ]


def blank_template(scheme: Scheme) -> Rows:
    columns = [
        _heading(attribute, part)
        for part in ("score", "value", "weight", "quality", "note")
        for attribute in scheme.attributes
        if part != "value" or attribute.measurable
    ]
    return [_NAMES + columns]
