"""From the bytes of a CSV, text or Excel file to a grid."""

import codecs
import csv
import io
import re
from collections import Counter

from assessments.kit import limits
from assessments.kit.problems import Problem, Remarks
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.source import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = ",;\t|"
_QUOTED_CELL = re.compile(r'(?<![^,;\t|\r\n]) *"(?:[^"]|"")*+"')
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_INVISIBLE = "\ufeff\u200b"


def read_grid(source: Source, remarks: Remarks) -> Grid:
    """Raises InputError if the file is not a table at all."""
    limits.UPLOAD.check(len(source.content) / limits.MEGABYTE, source.name)
    if source.is_workbook:
        from assessments.kit.tabular.workbooks import read_sheet

        grid = Grid(source.name, read_sheet(source, remarks), remarks)
    elif source.content.startswith(b"\xd0\xcf\x11\xe0"):
        raise source.error("This is an old Excel file (.xls) or one with a password. Save it as .xlsx or CSV.")
    else:
        rows, delimiter = _split(decode_text(source, remarks), source)
        grid = Grid(source.name, rows, remarks, delimiter)
    if not any(map(any, grid.rows)):
        raise source.error("The file is empty.")
    for old, new in source.renames:
        grid.rename(old, new)
    return grid


def decode_text(source: Source, remarks: Remarks | None) -> str:
    """With no `remarks` to warn in, a file in an unmarked code page is refused."""
    content = source.content
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), source.encoding)
    start = content[:400]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise source.error(f"“{encoding}” is not a known text encoding. Try utf-8, cp1252 or mac-roman.") from None
    except UnicodeError:
        if encoding or remarks is None:
            raise source.error(f"The file is not valid {encoding or 'UTF-8'} text. Save it again as UTF-8.") from None
        text = _decode_legacy(source, remarks)
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS programs
    if control := _CONTROL.search(text):
        row = text.count("\n", 0, control.start()) + 1
        raise source.error("The file holds control characters, so it is damaged or is not a CSV or .xlsx table.", row)
    return text


def _decode_legacy(source: Source, remarks: Remarks) -> str:
    """Code pages do not name themselves, so the choice is always shown, with a word that depends on it."""
    from charset_normalizer import from_bytes

    as_utf8 = source.content.decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 3 * broken:
        row = as_utf8.count("\n", 0, as_utf8.index("\ufffd")) + 1
        raise source.error("The file is UTF-8, but this row has a character in another encoding. Type it again.", row)

    def is_plausible(text: str) -> bool:
        # Western words have an accent here and there, and no symbol or capital inside them.
        odd = r"[^\x00-\x7f]{3}|[a-z][À-ÞŠŒŽŸ]|[A-Z][À-ÞŠŒŽŸ][a-z]|[A-Za-z][^\x00-\x7f\w\s’–—][A-Za-z]"
        return not re.search(odd, text)

    readings = {}
    for encoding in ("cp1252", "mac-roman"):
        try:
            readings[encoding] = source.content.decode(encoding)
        except UnicodeError:
            continue
    encoding = next((name for name, text in readings.items() if is_plausible(text)), "")
    if not encoding:
        best = from_bytes(source.content).best()
        if best is None:
            raise source.error("The file's text encoding is not recognised. Save it as CSV UTF-8 or .xlsx.")
        encoding, readings[best.encoding] = best.encoding, str(best)
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", readings[encoding])
    message = (
        f"The file is not UTF-8, and was read as {encoding}. If “{word[0] if word else ''}” is misspelt, "
        "name the right encoding or save the file as CSV UTF-8."
    )
    remarks.warnings.append(Problem(message, source.name))
    return readings[encoding]


def _split(text: str, source: Source) -> tuple[list[list[str]], str]:
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]  # the line stays, empty, so that row numbers match the file
    sample = _QUOTED_CELL.sub("x", text[:65_536])
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda mark: _regularity(sample, mark))
    limits.TABLE_CELLS.check(text.count(delimiter) + text.count("\n"), source.name)
    rows: list[list[str]] = []
    # Spaces after a closing quote are harmless, but a strict parser, needed to catch open quotes, refuses them.
    quoted = rf'(?:^|(?<=[{re.escape(delimiter)}\r\n])) *("(?:[^"]|"")*+")[ \xa0]*'
    try:
        stream = io.StringIO(re.sub(quoted, r"\1", text) if '"' in text else text, newline=None)
        for row in csv.reader(stream, delimiter=delimiter, strict=True):
            rows.append([cell.strip().strip(_INVISIBLE) for cell in row])
    except (csv.Error, ValueError):
        message = 'A quotation mark (") opens here and is not closed at the end of its cell, or the cell is too long.'
        raise source.error(message, len(rows) + 1) from None
    return rows, delimiter


def _regularity(text: str, delimiter: str) -> tuple[int, int]:
    """How many of the first rows this delimiter cuts to one width, and that width."""
    widths = Counter(line.count(delimiter) for line in text.splitlines()[:200] if delimiter in line)
    # Decimal commas cut rows too, but seldom every row alike, and never the header.
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
