"""Running Typst with the charts' font, for a PDF or for a chart as a picture."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import typst

from assessments.kit.reporting.measuring import chart_fonts

_PICTURE = b"""#set page(width: auto, height: auto, margin: 4pt, fill: white)
#image(bytes(sys.inputs.svg), format: "svg", width: float(sys.inputs.inches) * 1in)"""


@contextmanager
def font_folders() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as own_fonts:
        # The charts' font ships with matplotlib, so the PDF needs none from the system. It is copied out, because the
        # folder also has a font that draws every missing character as a box, and so would hide that it is missing.
        for font in chart_fonts().glob("DejaVuSans*.ttf"):
            shutil.copy(font, own_fonts)
        yield [folder for folder in (own_fonts, os.environ.get("ECOTRIAGE_FONTS")) if folder]


def png_of(svg: str, inches: float = 6.5, dots_per_inch: int = 200) -> bytes:
    """`inches` is its width."""
    with font_folders() as fonts:
        inputs = {"svg": svg, "inches": str(inches)}
        picture = typst.compile(_PICTURE, font_paths=fonts, sys_inputs=inputs, format="png", ppi=dots_per_inch)  # type: ignore[call-overload]
    assert isinstance(picture, bytes), "there is one page"
    return picture
