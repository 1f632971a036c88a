"""A figure as a file of its own, which says what it shows and whether it may be relied on."""

import math
import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from defusedxml.ElementTree import fromstring

from assessments.kit.analysis import Figure
from assessments.kit.reporting.house_style import INK, MUTED
from assessments.kit.reporting.measuring import ems

_SVG = "http://www.w3.org/2000/svg"
_WARNING = "#a01425"
# All in points. The bounds on the chart are for one that came in a bundle, which can claim any size.
_MARGIN, _LEAST_WIDTH, _MOST_WIDTH, _MOST_HEIGHT = 14, 400, 900, 2400
_USUAL_SIZE = (460.0, 400.0)
_MOST_LINES = 12
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def size_of(svg: str) -> tuple[float, float]:
    """Its width and height, in points."""
    found = re.match(r'<svg [^>]*?viewBox="0 0 (\d{1,6}(?:\.\d+)?) (\d{1,6}(?:\.\d+)?)"', svg)
    if found is None or min(float(found[1]), float(found[2])) < 1:
        return _USUAL_SIZE
    return float(found[1]), float(found[2])


def least_width(svg: str) -> int:
    """The pixels across at which its smallest words can still be read."""
    sizes = re.findall(r"font(?:-size)?: (?:\d00 )?(\d{1,3}(?:\.\d+)?)px", svg)
    smallest = max(min(map(float, sizes), default=9), 6)
    return math.floor(min(size_of(svg)[0], _MOST_WIDTH) * 9 / smallest)


def _lines(text: str, room: float, bold: bool) -> list[str]:
    """Broken between words, or within one that is longer than a line."""
    lines, line, used = [], "", 0.0
    for letter in " ".join(_NOT_IN_XML.sub("", text).split()):
        if used + ems(letter, bold) > room and letter != " ":
            whole, _, rest = line.rpartition(" ")
            lines.append(whole or rest)
            line = rest if whole else ""
            used = ems(line, bold)
        line += letter
        used += ems(letter, bold)
    lines += [line] if line else []
    return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"]


class _Sheet:
    """Written from the top down."""

    def __init__(self, width: float) -> None:
        self.root = Element("svg", {"xmlns": _SVG, "role": "img"})
        self.width, self.y = width, float(_MARGIN)

    def write(self, text: str, size: float, colour: str, *, bold: bool = False) -> None:
        style = f"font-family: 'DejaVu Sans', Verdana, sans-serif; font-size: {size}px; fill: {colour}"
        if bold:
            style += "; font-weight: 700"
        lines = _lines(text, self.width / size, bold)
        for line in lines:
            SubElement(self.root, "text", x=str(_MARGIN), y=f"{self.y + size:.1f}", style=style).text = line
            self.y += 1.35 * size
        if lines:
            self.y += 4

    def place(self, svg: str) -> None:
        chart, (width, height) = fromstring(svg), size_of(svg)
        for element in chart.iter():
            element.tag = element.tag.removeprefix(f"{{{_SVG}}}")
            if element.tag == "a":
                # Its link leads nowhere from a file. Its hover title stays.
                element.tag, element.attrib = "g", {}
            if not element.get("clip-path", "url(#").startswith("url(#"):
                del element.attrib["clip-path"]
        height = min(height * min(1, self.width / width), _MOST_HEIGHT)
        chart.attrib |= {"x": str(_MARGIN), "y": f"{self.y:.1f}", "width": f"{self.width:.1f}"}
        chart.set("height", f"{height:.1f}")
        self.root.append(chart)
        self.y += height + 6


def standalone_svg(figure: Figure, marks: Sequence[str] = (), chosen: str = "", notes: Sequence[str] = ()) -> str:
    """`marks` are such as "draft". `chosen` says which rows it is of, if not all. `notes` follow the caption."""
    sheet = _Sheet(min(max(size_of(figure.svg)[0], _LEAST_WIDTH), _MOST_WIDTH))
    SubElement(sheet.root, "title").text = _NOT_IN_XML.sub("", figure.title)
    SubElement(sheet.root, "rect", width="100%", height="100%", fill="#ffffff")
    sheet.write(" · ".join(mark.capitalize() for mark in marks if mark), 10, _WARNING, bold=True)
    sheet.write(figure.title, 13, INK, bold=True)
    sheet.write(chosen, 9.5, INK)
    sheet.place(figure.svg)
    for text in (figure.caption, *notes):
        sheet.write(text, 8.5, MUTED)
    width, height = f"{sheet.width + 2 * _MARGIN:.0f}", f"{sheet.y + _MARGIN - 4:.0f}"
    sheet.root.attrib |= {"viewBox": f"0 0 {width} {height}", "width": f"{width}pt", "height": f"{height}pt"}
    return tostring(sheet.root, encoding="unicode")
