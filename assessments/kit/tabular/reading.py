"""From the bytes of a text file or workbook to a grid."""

import codecs
import csv
import io
import re
from collections import Counter
from pathlib import PurePath

from assessments.kit import limits
from assessments.kit.names import header_key
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.account import Account
from assessments.kit.tabular.gathering import Gatherer
from assessments.kit.tabular.grid import END_BRACKET, HEADER_SEARCH_ROWS, Grid
from assessments.kit.tabular.laying_out import lay_out
from assessments.kit.tabular.letters import lettered
from assessments.kit.tabular.numbers import looks_numeric
from assessments.kit.tabular.source import Source
from assessments.kit.tabular.unread import not_read, unread_format
from assessments.kit.tabular.workbooks import choose_sheet, sheet_rows

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
EMPTY_FILE = "The file is empty."
_DELIMITERS = ",;\t|"
_QUOTED_CELL = re.compile(r'(?<![^,;\t|\r\n]) *"(?:[^"]|"")*+"')
_QUOTED_WORDS = re.compile(r'"[^"\r\n]*"')
# Around a table that was copied from Markdown.
_FENCE = re.compile(r"\A```\w*(?=[\r\n])|(?<=[\r\n])```\s*\Z")
_LINE_END = re.compile(r"[\r\n]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_CHARACTERS_PER_STRAY = 10_000
_INVISIBLE = "\ufeff\u200b"


def read_grid(source: Source, remarks: Remarks) -> Grid:
    """The file's table, laid out as its user says. Raises InputError if the file is not a table at all."""
    return lay_out(open_grid(source, remarks), source)


def open_grid(source: Source, remarks: Remarks) -> Grid:
    """The table as it stands in the file, for a reader that looks at it before it is laid out."""
    limits.UPLOAD.check(len(source.content) / limits.MEGABYTE, source.name)
    sheet, delimiter = "", ""
    if source.is_workbook:
        sheet = choose_sheet(source, remarks)
        rows = sheet_rows(source, sheet)
    elif name := unread_format(source.content):
        raise source.error(not_read(name))
    else:
        rows, delimiter, warnings = _text_table(source)
        remarks.warnings += warnings
    if not any(map(any, rows)):
        raise source.error(f"The sheet “{sheet}” is empty." if source.named_sheets and sheet else EMPTY_FILE)
    account = Account(source.table_layout(sheet), list(rows), PurePath(source.name).stem)
    grid = Grid(source.name, list(rows), remarks, delimiter, account)
    source.reading.grids[sheet] = grid
    for old, new in source.renames:
        grid.rename(old, new)
    for old, new in source.layout.renames:
        if _rename(grid, old, new):
            source.reading.matched.add(old)
    return grid


def _text_table(source: Source) -> tuple[list[list[str]], str, list[Problem]]:
    """Its rows, delimiter and warnings. They are kept, since several saved layouts may be tried on it."""
    if source.encoding not in source.reading.texts:
        remarks = Remarks()
        rows, delimiter = _split(decode_text(source, remarks), source)
        if delimiter == " ":
            remarks.warnings.append(Problem("Spaces were taken to separate the columns.", source.name))
        source.reading.texts[source.encoding] = rows, delimiter, remarks.warnings
    return source.reading.texts[source.encoding]


def _rename(grid: Grid, old: str, new: str) -> bool:
    """As it is spelt, or else as headings are matched elsewhere, if only one near the top is spelt so."""
    if grid.rename(old, new):
        return True
    top = {cell for row in grid.rows[:HEADER_SEARCH_ROWS] for cell in row if not looks_numeric(cell)}
    key = header_key(old)
    alike = [cell for cell in top if key in (header_key(cell), header_key(END_BRACKET.sub("", cell)))]
    return bool(key) and lettered(old) is None and len(alike) == 1 and grid.rename(alike[0], new)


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
    # The end-of-file mark of DOS programs, which a spreadsheet may have padded to a row.
    before, mark, after = text.partition("\x1a")
    if mark and not after.strip('\x1a,;|" \t\r\n'):
        text = before.removesuffix('"') if after.startswith('"') else before
    return _without_control_characters(text, source, remarks)


def _without_control_characters(text: str, source: Source, remarks: Remarks | None) -> str:
    """A large table may have a stray one, pasted in with a citation."""
    control = _CONTROL.search(text)
    if not control:
        return text
    row = text.count("\n", 0, control.start()) + 1
    cleaned, count = _CONTROL.subn(" ", text)
    if remarks is None or "\0" in text or count * _CHARACTERS_PER_STRAY > len(text):
        raise source.error("The file holds control characters, so it is damaged or is not a CSV or .xlsx table.", row)
    remarks.warnings.append(
        Problem("Control characters, the first in this line, were read as spaces.", source.name, row)
    )
    return cleaned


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
    text = _FENCE.sub("", text)
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]  # the line stays, empty, so that row numbers match the file
    sample = _QUOTED_CELL.sub("x", text[:65_536])
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda mark: _regularity(sample, mark))
    if not declared and _is_spaced(sample, delimiter):
        return _split_at_spaces(text, source), " "
    text = _without_blank_end(text, delimiter)
    limits.TABLE_CELLS.check(text.count(delimiter) + max(text.count("\n"), text.count("\r")), source.name)
    table = Gatherer(source.name)
    # Spaces after a closing quote are harmless, but a strict parser, needed to catch open quotes, refuses them.
    quoted = rf'(?:^|(?<=[{re.escape(delimiter)}\r\n])) *("(?:[^"]|"")*+")[ \xa0]*'
    try:
        stream = io.StringIO(re.sub(quoted, r"\1", text) if '"' in text else text, newline=None)
        for row in csv.reader(stream, delimiter=delimiter, strict=True):
            table.add([cell.strip().strip(_INVISIBLE) for cell in row])
            table.expect_more()
    except InputError:
        raise
    except (csv.Error, ValueError):
        message = 'A quotation mark (") opens here and is not closed at the end of its cell, or the cell is too long.'
        raise source.error(message, table.line + 1) from None
    return table.rows, delimiter


def _without_blank_end(text: str, delimiter: str) -> str:
    end_of_last_row = _LINE_END.search(text, len(text.rstrip(f"{delimiter} \r\n")))
    return text[: end_of_last_row.end()] if end_of_last_row else text


def _regularity(text: str, delimiter: str) -> tuple[int, int]:
    """How many of the first rows this delimiter cuts to one width, and that width."""
    widths = Counter(line.count(delimiter) for line in text.splitlines()[:200] if delimiter in line)
    # Decimal commas cut rows too, but seldom every row alike, and never the header.
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _is_spaced(sample: str, delimiter: str) -> bool:
    """Whether spaces cut nearly every row alike, where the likeliest delimiter does not."""
    lines = [line for line in _QUOTED_WORDS.sub("x", sample).splitlines()[:200] if line.strip()]
    if len(lines) < 2 or lines[0].count(delimiter) == lines[-1].count(delimiter) > 0:
        return False
    width, count = Counter(len(line.split()) for line in lines[1:]).most_common(1)[0]
    is_regular = width > 1 and count >= 0.8 * (len(lines) - 1)
    # With a heading fewer, as R writes them, a list of two-word names would pass too, but it holds no number.
    headed = len(lines[0].split()) == width or any(map(looks_numeric, lines[-1].split()))
    # Decimal commas stand between digits, and cut no heading.
    delimited = [line for line in lines if delimiter in re.sub(r"(?<!\S)-?\d+,\d+(?!\S)", "", line)]
    return is_regular and headed and len(delimited) < len(lines) / 2


def _split_at_spaces(text: str, source: Source) -> list[list[str]]:
    table = Gatherer(source.name)
    for line in io.StringIO(text.rstrip(), newline=None):
        table.add([(quoted or plain).strip(_INVISIBLE) for quoted, plain in re.findall(r'"([^"]*)"|(\S+)', line)])
        table.expect_more()
    return table.rows
