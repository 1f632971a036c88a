"""How an agency's reports look: its name, logo, colour and paper."""

import colorsys
import io
from typing import Annotated, Literal

from msgspec import Meta, Struct

from assessments.kit.analysis import Level
from assessments.kit.problems import InputError

Paper = Literal["a4", "letter"]
# All lengths are in points.
PAPERS: dict[Paper, tuple[float, float]] = {"a4": (595.3, 841.9), "letter": (612.0, 792.0)}
SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN = 54, 54, 62

USUAL_COLOUR, INK, MUTED, RULE, WHITE = "#12556b", "#1d2a33", "#55636d", "#d3d9dd", "#ffffff"
CAUTION_FILL, CAUTION_EDGE = "#fdf6dc", "#c99700"
FILLS: dict[Level, str] = {"low": "#d9eaf7", "medium": "#fcefb8", "high": "#b2182b", "none": "#eceff1"}
# What WCAG asks of ordinary text.
LEAST_CONTRAST = 4.5

LOGO_FORMATS = ("PNG", "JPEG", "GIF", "WEBP")
MAX_LOGO_PIXELS = 25_000_000
_STORED_LOGO = (1000, 500)


class HouseStyle(Struct, frozen=True, omit_defaults=True, kw_only=True):
    """`logo` is a PNG that `checked_logo` made."""

    name: str = ""
    logo: bytes = b""
    colour: Annotated[str, Meta(pattern=r"^#[0-9a-f]{6}\Z")] = USUAL_COLOUR
    paper: Paper = "a4"

    @property
    def text_width(self) -> float:
        return PAPERS[self.paper][0] - 2 * SIDE_MARGIN

    @property
    def text_height(self) -> float:
        return PAPERS[self.paper][1] - TOP_MARGIN - BOTTOM_MARGIN

    @property
    def heading_colour(self) -> str:
        """The agency's colour, darkened until it can be read on white."""
        colour = self.colour
        hue, lightness, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(colour[1:])))
        while contrast(colour, WHITE) < LEAST_CONTRAST:
            lightness *= 0.95
            colour = "#" + bytes(round(255 * part) for part in colorsys.hls_to_rgb(hue, lightness, saturation)).hex()
        return colour

    def logo_size(self, widest: float, tallest: float) -> tuple[float, float]:
        width, height = png_size(self.logo)
        scale = min(widest / width, tallest / height)
        return width * scale, height * scale


PLAIN = HouseStyle()


def contrast(first: str, second: str) -> float:
    """As WCAG defines it.

    >>> contrast("#000000", "#ffffff"), round(contrast("#767676", "#ffffff"), 2)
    (21.0, 4.54)
    """
    darker, lighter = sorted((_luminance(first), _luminance(second)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(colour: str) -> float:
    parts = [part / 255 for part in bytes.fromhex(colour[1:])]
    red, green, blue = (part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def readable_on(fill: str) -> str:
    return next(colour for colour in (WHITE, INK, "#000000") if contrast(colour, fill) >= LEAST_CONTRAST)


def png_size(png: bytes) -> tuple[int, int]:
    return int.from_bytes(png[16:20]), int.from_bytes(png[20:24])


def checked_logo(content: bytes) -> bytes:
    """A new PNG of the picture's pixels, with nothing else that the file held. Raises InputError."""
    from PIL import Image, ImageOps

    too_large = f"This picture has over {MAX_LOGO_PIXELS // 10**6} million pixels. Save a smaller copy, and try again."
    try:
        with Image.open(io.BytesIO(content), formats=LOGO_FORMATS) as opened:
            if opened.width * opened.height > MAX_LOGO_PIXELS:
                raise InputError(too_large)
            upright = ImageOps.exif_transpose(opened)
            if upright.mode.startswith("I"):
                upright = upright.point(lambda grey: grey / 257)  # converting would cut 16 bits off at 255
            picture = upright.convert("RGBA")
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(too_large) from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(
            "This cannot be read as a PNG, JPEG, GIF or WebP picture. Save an SVG, EPS or PDF logo as PNG first."
        ) from None
    on_paper = Image.alpha_composite(Image.new("RGBA", picture.size, WHITE), picture).convert("L")
    inked = on_paper.point(lambda grey: 255 if grey < 245 else 0).getbbox()
    if inked is None:
        raise InputError("This logo would not show on white paper. Use the version that is meant for a light page.")
    picture = picture.crop(inked)
    picture.thumbnail(_STORED_LOGO, Image.Resampling.LANCZOS)
    output = io.BytesIO()
    Image.frombytes("RGBA", picture.size, picture.tobytes()).save(output, "PNG")
    return output.getvalue()
