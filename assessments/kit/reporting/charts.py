"""One chart style, and one SVG for both page and PDF, with hover titles and links on the page."""

import io
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike, NDArray

from assessments.kit.analysis import Level
from assessments.kit.phrasing import shorten
from assessments.kit.reporting import reflow
from assessments.kit.reporting.narrow import is_narrow

# These differ in lightness as well as hue, so they survive colour blindness and grey printing.
COLOURS: dict[Level, str] = {"low": "#5b9fd0", "medium": "#f7d154", "high": "#b2182b", "none": "#c9ced3"}
INK, MUTED, ACCENT = "#1d2a33", "#5a6872", "#12556b"
# For series that are not levels of risk. Each is used with its own marker or dash.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#7b3294", "#e69f00", "#56b4e9", "#1d2a33", "#cc79a7")
MARKERS = "osD^vPX*"
# Past this many marks, a picture of them is lighter than a shape and a link for each.
MAX_LINKED_MARKS = 3000

_SVG, _XLINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}href"
_STYLE: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "text.color": INK,
    "text.parse_math": False,  # a name with two dollar signs is still a name
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "svg.fonttype": "none",  # the reader's own fonts cover scripts that ours lack
    "svg.hashsalt": "ecotriage",
}
# matplotlib keeps its style in one global, and the web server has threads.
_ONE_AT_A_TIME = threading.RLock()
_LABEL_OFFSETS = [
    (dx * reach, dy * reach)
    for reach in (7, 16, 28)
    for dx, dy in ((1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1))
]


def _alignment(offset: int, if_positive: str, if_negative: str) -> str:
    if offset == 0:
        return "center"
    return if_positive if offset > 0 else if_negative


class Chart:
    """A `narrow` one is for a phone. Any chart is reflowed for that; one with wide panels should stack them."""

    def __init__(self, key: str, width: float, height: float) -> None:
        self.key, self.narrow = key, is_narrow()
        self._is_reflowed = False
        if self.narrow:
            width = reflow.WIDTH
        self.figure = Figure(figsize=(width, height), layout="constrained")
        self.canvas = FigureCanvasAgg(self.figure)
        self.axes: Axes = self.figure.add_subplot()
        self._marks: list[tuple[str, str]] = []
        self._points: list[ArrayLike] = []

    def panels(self, rows: int, columns: int, **options: Any) -> list[Axes]:
        """Several plots in place of the one. Set `axes` to the panel that `points` should draw on."""
        self.axes.remove()
        return list(self.figure.subplots(rows, columns, squeeze=False, **options).flat)

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        titles: Sequence[str],
        subjects: Sequence[int] | None,
        *,
        query: str = "",
        **style: Any,
    ) -> None:
        """Marks that show a title on hover, and link to their subjects' pages, with any `query` such as "?a=b"."""
        usual: dict[str, Any] = {"s": 40, "edgecolors": INK, "linewidths": 0.5, "zorder": 3, "clip_on": False}
        marks = self.axes.scatter(x, y, **usual | style)
        self._points.append(marks.get_offsets())
        if len(self._marks) + len(titles) > MAX_LINKED_MARKS:
            marks.set_rasterized(True)
            return
        marks.set_urls([f"mark:{len(self._marks) + number}" for number in range(len(titles))])
        links = [""] * len(titles) if subjects is None else [f"subjects/{subject}/{query}" for subject in subjects]
        self._marks += zip(titles, links, strict=True)

    def label(self, labels: Sequence[tuple[float, float, str]]) -> None:
        """Name these points, in order of importance, skipping any whose label has no clear place. Call it last."""
        self._reflow()
        self.figure.draw_without_rendering()
        self.figure.set_layout_engine("none")
        taken = [text.get_window_extent() for text in self.axes.texts]
        points = self.axes.transData.transform(np.concatenate(self._points)) if self._points else np.empty((0, 2))
        for x, y, name in labels:
            if box := self._place(x, y, shorten(name), taken, points):
                taken.append(box)

    def _reflow(self) -> None:
        if self.narrow and not self._is_reflowed:
            self._is_reflowed = True
            reflow.reflow(self.figure)

    def _place(self, x: float, y: float, name: str, taken: list[Bbox], points: NDArray[np.float64]) -> Bbox | None:
        frame = self.axes.get_window_extent()
        for dx, dy in _LABEL_OFFSETS:
            text = self.axes.annotate(
                name,
                (x, y),
                (dx, dy),
                textcoords="offset points",
                fontsize=8.5,
                zorder=5,
                ha=_alignment(dx, "left", "right"),
                va=_alignment(dy, "bottom", "top"),
            )
            box = text.get_window_extent()
            inside = frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1)
            if inside and not box.padded(2).count_overlaps(taken) and not box.padded(5).count_contains(points):
                text.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5})
                # In a crowd, even a near label needs a line to say whose it is.
                if max(abs(dx), abs(dy)) > 7 or box.padded(18).count_contains(points) > 1:
                    line = {"arrowstyle": "-", "color": MUTED, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 3}
                    self.axes.annotate("", (x, y), (dx, dy), textcoords="offset points", arrowprops=line)
                return box
            text.remove()
        return None

    def svg(self) -> str:
        if self.narrow:
            self._reflow()
            reflow.require_legible(self.figure)
        output = io.StringIO()
        self.figure.savefig(output, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
        # Control characters are not allowed in XML.
        root = ElementTree.fromstring(re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "", output.getvalue()))
        for element in root.iter():
            self._adapt(element)
        del root.attrib["width"], root.attrib["height"]
        root.attrib |= {"xmlns": _SVG[1:-1], "stroke-linejoin": "round"}
        return ElementTree.tostring(root, encoding="unicode")

    def _adapt(self, element: ElementTree.Element) -> None:
        """Make an element fit to stand in a page beside other charts: no shared ids, no page-wide styles."""
        element.tag = element.tag.removeprefix(_SVG)
        element[:] = [child for child in element if child.tag not in (f"{_SVG}style", f"{_SVG}metadata")]
        attributes = element.attrib
        if "id" in attributes:
            attributes["id"] = f"{self.key}-{attributes['id']}"
        if "clip-path" in attributes:
            attributes["clip-path"] = attributes["clip-path"].replace("#", f"#{self.key}-")
        target = attributes.pop(_XLINK, "")
        if not target.startswith("mark:"):
            if target:
                attributes["href"] = target.replace("#", f"#{self.key}-")
            return
        title, link = self._marks[int(target.removeprefix("mark:"))]
        ElementTree.SubElement(element, "title").text = re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", "", title)
        attributes.clear()
        if not link:
            element.tag = "g"
        else:
            # Keyboard users reach the same links in the table, without a stop at every mark.
            attributes |= {"href": link, "tabindex": "-1"}


@contextmanager
def chart(key: str, width: float = 6.2, height: float = 5.4) -> Iterator[Chart]:
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        if is_narrow():
            # Its words are then checked, and found to collide.
            warnings.filterwarnings("ignore", "constrained_layout not applied")
        yield Chart(key, width, height)


@contextmanager
def row_chart(key: str, names: Sequence[str], row_height: float = 0.27, extra: float = 1.1) -> Iterator[Chart]:
    """A chart with a named row for each of a few things, from the top down."""
    with chart(key, 6.6, extra + row_height * max(len(names), 2)) as plot:
        plot.axes.set_yticks(range(len(names)), [shorten(name, 40) for name in names])
        plot.axes.set_ylim(len(names) - 0.4, -0.6)
        plot.axes.tick_params(axis="y", length=0)
        yield plot


def legend_key(label: str, **style: Any) -> Line2D:
    usual: dict[str, Any] = {"linestyle": "", "markeredgecolor": INK, "markeredgewidth": 0.5}
    return Line2D([], [], **usual | style, label=label)
