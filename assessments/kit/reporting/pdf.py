"""A report as PDF. Everything reaches the template as JSON, so users' text is never read as markup."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import msgspec
import typst

from assessments.kit.analysis import Report, Table
from assessments.kit.reporting.cells import is_numeric, row_order, shown
from assessments.kit.reporting.typesetting import font_folders
from assessments.kit.resources import TEMPLATES

MAX_COLUMNS = 14
_Standard = Literal["a-2a", "ua-1"]
_ARCHIVAL: tuple[_Standard, ...] = ("a-2a", "ua-1")
_PLAIN_NOTICE = (
    "Some characters in this report have no installed font, so they may show as boxes, and the file is a plain "
    "PDF rather than an archival one. An administrator can install a font for that script, such as Noto Sans, or "
    "name its folder in ECOTRIAGE_FONTS."
)


@dataclass(frozen=True)
class Cover:
    """What a report is about, and the facts that identify the run behind it."""

    subject: str
    description: str
    date: str
    identity: list[tuple[str, str]]
    banners: Sequence[str] = ()
    approval: str = ""


def _content(report: Report, cover: Cover) -> dict[str, object]:
    words = {
        "cover": msgspec.to_builtins(cover),
        "outline": msgspec.to_builtins(report.outline),
        "tables": {key: _table(table) for key, table in report.tables.items()},
    }
    printable = {name: _printable(value) for name, value in words.items()}
    return printable | {"figures": msgspec.to_builtins(report.figures)}


def report_pdf(report: Report, cover: Cover, chapters: Sequence[tuple[Report, Cover]] = ()) -> bytes:
    """PDF/A-2a and PDF/UA-1 where every character has a glyph; otherwise a plain PDF that says so."""
    data = _content(report, cover) | {"chapters": [_content(*chapter) for chapter in chapters], "notice": ""}
    try:
        return _compile(data, _ARCHIVAL)
    except typst.TypstError:
        return _compile(data | {"notice": _PLAIN_NOTICE}, [])


def _compile(data: dict[str, object], standards: Sequence[_Standard]) -> bytes:
    with font_folders() as fonts:
        return typst.compile(
            str(TEMPLATES / "assessments/report.typ"),
            font_paths=fonts,
            sys_inputs={"data": json.dumps(data, ensure_ascii=False)},
            pdf_standards=[*standards],
        )


def _table(table: Table) -> dict[str, object]:
    order, levels = row_order(table)[: table.pdf_rows], dict(table.levels)
    visible = [index for index, column in enumerate(table.columns) if column.label]
    visible.sort(key=lambda index: table.columns[index].kind != "name")
    blocks = [visible]
    if len(visible) > MAX_COLUMNS:
        # A table too wide for the page is printed in parts, each behind the first two columns.
        step = MAX_COLUMNS - 2
        blocks = [visible[:2] + visible[start : start + step] for start in range(2, len(visible), step)]

    def block(indexes: list[int]) -> dict[str, object]:
        columns = [(index, table.columns[index]) for index in indexes]
        return {
            "columns": [{"label": each.label, "kind": each.kind, "numeric": is_numeric(each)} for _, each in columns],
            "rows": [[shown(table.rows[row][index], column) for index, column in columns] for row in order],
        }

    cut = f" The first {len(order):,} of {len(table.rows):,} rows are shown; the CSV has them all."
    return {
        "title": table.title,
        "caption": table.caption + (cut if len(order) < len(table.rows) else ""),
        "blocks": [block(indexes) for indexes in blocks] if order else [],
        "levels": {word.capitalize(): level for word, level in levels.items()},
        "meanings": [(column.label, column.meaning) for column in table.columns if column.label and column.meaning],
    }


def _printable(value: object) -> object:
    """The same data without control characters, which an archival PDF may not hold."""
    if isinstance(value, str):
        return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "", value)
    if isinstance(value, dict):
        return {key: _printable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(item) for item in value]
    return value
