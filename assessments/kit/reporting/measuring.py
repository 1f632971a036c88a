"""How wide text is in the font of tables and headings, so that columns can be sized before anything is drawn."""

import re
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

# Marks a place where a long word may break.
BREAK = "\u200b"
_UNITS = 1000
_AFTER_PUNCTUATION = re.compile(r"(?<=[_./\\=&,;:-])(?![_./\\])")


def chart_fonts() -> Path:
    """The folder of the charts' font, which ships with matplotlib. Finding it does not load that."""
    matplotlib = find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    return Path(matplotlib.origin).parent / "mpl-data/fonts/ttf"


@cache
def _font(bold: bool) -> "FreeTypeFont":
    from PIL import ImageFont

    return ImageFont.truetype(chart_fonts() / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"), _UNITS)


@cache
def _character_width(character: str, bold: bool) -> float:
    # East Asian characters come from another font, and are square.
    return 1.0 if character >= "\u2e80" else _font(bold).getlength(character) / _UNITS


@lru_cache(maxsize=20_000)
def ems(text: str, bold: bool = False) -> float:
    """Its width on one line, as a multiple of the font's size."""
    return sum(_character_width(character, bold) for character in text)


def with_breaks(text: str, room: float, bold: bool = False) -> str:
    """A word wider than `room`, in ems, may break after its punctuation, and mid-word only if that is not enough.

    >>> with_breaks("see noaa_scores.csv", 20), with_breaks("see noaa_scores.csv", 5).split(BREAK)
    ('see noaa_scores.csv', ['see noaa_', 'scores.', 'csv'])
    """

    def fitting(piece: str) -> str:
        if ems(piece, bold) <= room:
            return piece
        return BREAK.join(piece[start : start + 3] for start in range(0, len(piece), 3))

    def broken(found: re.Match[str]) -> str:
        if ems(found[0], bold) <= room:
            return found[0]
        return BREAK.join(fitting(piece) for piece in _AFTER_PUNCTUATION.split(found[0]) if piece)

    return text if len(text) < 0.9 * room else re.sub(r"\S+", broken, text)
