"""Numbers as people type them: decimal commas, grouped thousands, fractions and words for "unknown"."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from assessments.kit.phrasing import brief

# "point" and "comma" are certain. With "likely", a number is read as a decimal, but never as grouped thousands.
DecimalMark = Literal["point", "comma", "likely point", "likely comma", "unknown"]
BLANKS = frozenset({"", "na", "n/a", "n.a.", "nan", "null", "unk", "unknown", "-", "–", "—"})
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_GROUPED = {
    "point": re.compile(r"[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?", re.ASCII),
    "comma": re.compile(r"[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?", re.ASCII),
}
_NUMBER_LIKE = re.compile(r"[+−-]?[.,]?\d[\d.,'’ ]*(e[+-]?\d+)? ?%?|true|false", re.IGNORECASE)
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d{1,2}[./-]\d{1,2}[./-]\d{2,4}|\d{1,2}[-. ]+[^\W\d]{3,4}\.?([- ]\d+)?|[^\W\d]{3}[- ]\d{1,2}"
)
_RANGE = re.compile(r"[\d.,]+ ?(-|–|/|to|or) ?[\d.,]+|[<>≤≥~]=? ?[\d.,]+|[\d.,]+ ?[+?]")


def _reading(text: str, mark: str) -> float | None:
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(r"[, '’]" if mark == "point" else r"[. '’]", "", text)
    if mark == "comma":
        if "." in text:
            return None
        text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else None


def looks_numeric(text: str) -> bool:
    """Whether a cell is meant as a number, well written or not."""
    return bool(_NUMBER_LIKE.fullmatch(text))


def marks_in(cells: Iterable[str]) -> set[str]:
    """The decimal marks of the numbers that can be read in one way only."""
    seen = set()
    for text in {cell for cell in cells if cell[:1].isdigit() and ("," in cell or "." in cell)}:
        point, comma = _reading(text, "point"), _reading(text, "comma")
        if (point is None) != (comma is None):
            seen.add("comma" if point is None else "point")
    return seen


def decimal_mark(in_file: set[str], in_column: set[str], delimiter: str) -> DecimalMark:
    """Evidence from another column may be a note such as “3,4”, so it is certain only if the delimiter agrees.

    >>> decimal_mark({"comma"}, set(), ";"), decimal_mark({"comma"}, set(), "\\t"), decimal_mark({"comma"}, set(), ",")
    ('comma', 'likely comma', 'unknown')
    """
    # Spreadsheets write semicolons where the comma is the decimal mark. A workbook has no delimiter.
    usual = {",": "point", "": "point", ";": "comma"}.get(delimiter)
    seen = in_column or in_file
    if len(seen) != 1:
        return "likely point" if usual == "point" and not seen else "unknown"
    [mark] = seen
    if in_column or mark == usual:
        return "point" if mark == "point" else "comma"
    if usual:
        return "unknown"
    return "likely point" if mark == "point" else "likely comma"


@lru_cache(maxsize=4096)
def read_number(
    text: str,
    what: str,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    mark: DecimalMark = "likely point",
    unit: str = "",
    advice: str = "",
) -> float | None:
    """The number in `text`, or None for a blank. The ValueError says what to do. `unit` may follow the number.

    >>> read_number("2,5", "score", 1, 3), read_number("NA", "score", 1, 3)
    (2.5, None)
    """
    plain = " ".join(text.casefold().replace("−", "-").split())
    if plain in BLANKS:
        return None
    plain = plain.removesuffix(unit.casefold()).strip()
    point, comma = _reading(plain, "point"), _reading(plain, "comma")
    if point is None and comma is None:
        raise ValueError(_why_not(text, plain, what))
    if point is not None and comma is not None and point != comma:
        if mark == "comma" or (mark == "likely comma" and "." not in plain):
            point = None
        elif mark == "point" or (mark == "likely point" and "," not in plain):
            comma = None
    fitting = {number for number in (point, comma) if number is not None and low <= number <= high}
    if len(fitting) == 2:
        small, large = sorted(fitting, key=abs)
        raise ValueError(
            f"“{text}” could mean {small:g} or {large:g}. Write it without a thousands separator, "
            "or with more or fewer than three decimals."
        )
    number = fitting.pop() if fitting else None
    if number is None or not math.isfinite(number):
        raise ValueError(f"“{text}” is out of range: a {what} must be {_allowed(low, high)}. {advice}".strip())
    return number + 0.0  # turns −0 into 0


def read_fraction(text: str, what: str) -> float:
    """A number, or one over another. It is parsed, never evaluated.

    >>> read_fraction("1.0/4.0", "cut-off")
    0.25
    """
    top, slash, bottom = text.partition("/")
    try:
        numerator = read_number(top, what, 0, math.inf if slash else 1)
        denominator = read_number(bottom, what, 0) if slash else 1.0
    except ValueError:
        numerator = denominator = None
    if numerator is None or not denominator:
        date = " A spreadsheet may have turned it into a date." if _DATE.fullmatch(text) else ""
        raise ValueError(f"“{text}” is not a {what}.{date} Write a share such as 0.25 or 1/3.")
    return numerator / denominator


def read_counts(text: str, most: int) -> range:
    """
    >>> read_counts("3-5", 100), read_counts("7", 100)
    (range(3, 6), range(7, 8))
    """
    match = re.fullmatch(r"(\d{1,9})(?: ?[-–] ?(\d{1,9}))?", text.strip())
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= most:
        raise ValueError(f"give a number or a range from 1 to {most}, such as 10 or 3-15")
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def _allowed(low: float, high: float) -> str:
    if high < math.inf:
        return f"from {brief(low)} to {brief(high)}"
    return f"a finite number, {brief(low)} or more" if low > -math.inf else "a finite number"


def _why_not(text: str, plain: str, what: str) -> str:
    shown = text if len(text) <= 40 else text[:40] + "…"
    if plain.startswith("#"):
        return f"“{shown}” is a spreadsheet error. Mend the formula, or leave the cell blank."
    if plain.startswith("="):
        return f"“{shown}” is a formula with no saved value. Open the file in a spreadsheet and save it again."
    if _DATE.fullmatch(plain):
        return f"“{shown}” looks like a date; a spreadsheet may have converted the {what}. Type the number again."
    if _RANGE.fullmatch(plain):
        return f"“{shown}” is a range or a bound. Give one number as the {what}."
    return f"“{shown}” is not a number. Give the {what} as a number, or leave it blank."
