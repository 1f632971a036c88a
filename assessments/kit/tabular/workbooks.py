"""One sheet of an Excel workbook, as the text that its cells show."""

import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import NamedTuple

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL, ReadOnlyCell
from openpyxl.utils import range_boundaries

from assessments.kit import limits
from assessments.kit.names import name_key
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.source import Source

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')


class _Area(NamedTuple):
    """Counted from 1, with both ends included."""

    left: int
    top: int
    right: int
    bottom: int


@contextmanager
def _opened(source: Source) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.UNPACKED_WORKBOOK.check(unpacked / limits.MEGABYTE, source.name)
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
                yield archive
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in zipfile, zlib, the XML parser or openpyxl
        raise source.error("The file is damaged or is not an Excel workbook. Save it as .xlsx or CSV.") from error


def unpacked_size(source: Source) -> int:
    with _opened(source) as archive:
        return sum(member.file_size for member in archive.infolist())


def _load(source: Source, *, saved_values: bool = True) -> openpyxl.Workbook:
    workbook = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=saved_values)
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # some programs record them wrongly
    return workbook


def sheet_names(source: Source) -> list[str]:
    with _opened(source):
        return [sheet.title for sheet in _load(source).worksheets]


def read_sheet(source: Source, remarks: Remarks) -> list[list[str]]:
    with _opened(source) as archive:
        values = _load(source)
        sheet = values[_choose_sheet(values, source, remarks)]
        xml = archive.read(sheet._worksheet_path)
        # A formula that was never calculated has no saved value, and would pass for a blank without a second view.
        has_formulas = re.search(rb"<(\w+:)?f[ >/]", xml)
        merged = [_Area(*range_boundaries(each.decode())) for each in _MERGED.findall(xml)]
        del xml
        formulas = _load(source, saved_values=False)[sheet.title].iter_rows(values_only=True) if has_formulas else None
        rows, cells = [], 0
        for saved in sheet.iter_rows():
            cells += len(saved) + 1
            limits.TABLE_CELLS.check(cells, source.name)
            written = next(formulas) if formulas else repeat(None)
            pairs = zip(saved, written, strict=False)
            rows.append(["" if cell is EMPTY_CELL else _shown(cell, formula) for cell, formula in pairs])
        covered = sum((area.right - area.left + 1) * len(rows[area.top - 1 : area.bottom]) for area in merged)
        limits.TABLE_CELLS.check(covered, source.name)
        _spread_merged(rows, merged)
        return rows


def _first_cell(rows: list[list[str]], area: _Area) -> str:
    if area.top > len(rows) or area.left > len(rows[area.top - 1]):
        return ""
    return rows[area.top - 1][area.left - 1]


def _spread_merged(rows: list[list[str]], merged: list[_Area]) -> None:
    """A merged cell's value holds for all the cells that it covers, except across a row of titles."""
    wide = Counter(area.top for area in merged if area.right > area.left and _first_cell(rows, area))
    titles = {top for top, count in wide.items() if sum(map(bool, rows[top - 1])) == count}
    for area in merged:
        value = _first_cell(rows, area)
        if not value or area.top in titles:
            continue
        for row in rows[area.top - 1 : area.bottom]:
            row += [""] * (area.right - len(row))
            row[area.left - 1 : area.right] = [value] * (area.right - area.left + 1)


def _choose_sheet(workbook: openpyxl.Workbook, source: Source, remarks: Remarks) -> str:
    titles: list[str] = [sheet.title for sheet in workbook.worksheets]
    if source.sheet:
        for title in titles:
            if name_key(title) == name_key(source.sheet):
                return title
        raise source.error(f"There is no sheet “{source.sheet}”. The workbook has {listed(titles, 20)}.")
    filled = [title for title in titles if any(map(any, workbook[title].iter_rows(values_only=True)))]
    visible = [title for title in filled if workbook[title].sheet_state == "visible"]
    if filled and not visible:
        raise source.error(f"Only hidden sheets hold anything: {listed(filled, 20)}. Name one to read it.")
    if len(filled) > 1:
        others = [title if title in visible else f"{title} (hidden)" for title in filled if title != visible[0]]
        message = f"The sheet “{visible[0]}” was read, and not {listed(others, 20)}. Name a sheet to read another."
        remarks.warnings.append(Problem(message, source.name))
    return visible[0] if visible else titles[0]


def _shown(cell: ReadOnlyCell, formula: object) -> str:
    value = cell.value
    if value is None:
        # A formula whose saved result is empty text is typed as a string.
        return str(formula) if formula is not None and cell.data_type not in ("s", "str") else ""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).replace("_x000D_", "").replace("\r\n", "\n").strip()
    # In quotes, or after a backslash, the sign is only a label, and Excel does not multiply by 100.
    percentage = "%" in re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format or "")
    text = f"{value * 100:.15g}" if percentage else repr(value).removesuffix(".0")
    # A fourth decimal keeps a true number such as 1.234 from being read as grouped thousands.
    if len(text.partition(".")[2]) == 3 and "e" not in text:
        text += "0"
    return text + "%" if percentage else text
