"""A report as it is printed. The PDF and the Word file are both drawn from this, and decide nothing of its content.

Every string here is plain text, and every length is in points.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from msgspec import Struct

from assessments.kit.analysis import Level, Tally
from assessments.kit.phrasing import listed
from assessments.kit.reporting.house_style import HouseStyle

# The keys of the `points` of a whole assessment's summary.
HIDDEN, CHANGED, COUNTED, REVIEWED = "hidden", "changed", "counted", "reviewed"
_FOOT_LETTERS = 112


@dataclass(frozen=True)
class Cover:
    """What a report is about, and the facts that identify the run behind it."""

    subject: str
    description: str
    date: str
    identity: list[tuple[str, str]]
    banners: Sequence[str] = ()
    approval: str = ""


class Span(Struct, frozen=True):
    text: str
    bold: bool = False
    italic: bool = False


class _Block(Struct, frozen=True, tag_field="kind", tag=str.lower):
    pass


class Heading(_Block, frozen=True):
    """`number` is as “2.1”, or “B” in an appendix. The first two levels are in the contents.

    One that `is_subject` names the subject of its page, and is larger than its level.
    """

    level: int
    text: str
    number: str = ""
    new_page: bool = False
    is_subject: bool = False

    @property
    def is_listed(self) -> bool:
        return self.level <= 2

    @property
    def in_appendix(self) -> bool:
        return self.number[:1].isalpha()

    @property
    def label(self) -> str:
        return f"Appendix {self.number}" if self.in_appendix and self.level == 1 else self.number


class Paragraph(_Block, frozen=True):
    spans: list[Span]
    style: Literal["body", "lead", "note", "label", "reference"] = "body"

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans)


class Listing(_Block, frozen=True):
    """Numbered from `start`, or with bullets if there is none."""

    items: "list[list[Paragraph | Listing]]"
    start: int | None = None


class Caution(_Block, frozen=True):
    lines: list[str]


class Tallies(_Block, frozen=True):
    tallies: list[Tally]


class Facts(_Block, frozen=True):
    pairs: list[tuple[str, str]]


class Picture(_Block, frozen=True, kw_only=True):
    number: int
    title: str
    caption: str
    svg: str
    width: float
    height: float


class GridColumn(Struct, frozen=True):
    label: str
    width: float
    numeric: bool
    category: bool
    indent: float = 0


class Grid(_Block, frozen=True, kw_only=True):
    """The cells of a table, or of as many of its columns as fit across the page. `levels` colours its categories."""

    columns: list[GridColumn]
    rows: list[list[str]]
    levels: dict[str, Level] = {}
    on_one_page: bool = False
    is_small: bool = False


class TableTitle(_Block, frozen=True, kw_only=True):
    """It stays with the grid that follows. A later part of a wide table is `continued`."""

    number: int
    title: str
    note: list[Span] = []
    continued: bool = False


class Standing(_Block, frozen=True, kw_only=True):
    """One subject's category and main numbers, beside its place on one of the document's `backdrops`."""

    category: str
    level: Level
    pairs: list[tuple[str, str]]
    backdrop: int | None
    place: tuple[float, float] | None
    description: str


class Contents(_Block, frozen=True):
    new_page: bool


Block = Heading | Paragraph | Listing | Caution | Tallies | Facts | Picture | TableTitle | Grid | Standing | Contents
BACKDROP_WIDTH, MOST_FACTS_ON_ONE_PAGE = 205, 14


class Front(Struct, frozen=True, kw_only=True):
    """What stands on the cover, or at the head of a report that has none."""

    kind: str
    title: str
    date: str
    description: str = ""
    number: str = ""
    authors: list[str] = []
    banners: list[str] = []
    approval: str = ""

    @property
    def marks(self) -> list[str]:
        """For the foot of every page, such as “Draft”."""
        return [each.split(".")[0].split(",")[0] for each in (*self.banners, self.approval) if each]

    @property
    def byline(self) -> str:
        if any("," in author for author in self.authors):
            return "; ".join(self.authors)
        return listed(self.authors, len(self.authors))

    def foot(self, marks: Sequence[str]) -> str:
        """What names the report at the foot of a page, leaving room on the line for these marks."""
        others = [part for part in (clipped(self.number, 25), self.date) if part]
        room = _FOOT_LETTERS - len(" · ".join([*others, *marks]))
        return " · ".join([clipped(self.title, max(room, 20)), *others])

    @property
    def title_size(self) -> int:
        longest_word = max(map(len, self.title.split()), default=0)
        if len(self.title) > 120 or longest_word > 34:
            return 15
        return 20 if len(self.title) > 70 or longest_word > 24 else 25


class Document(Struct, frozen=True, kw_only=True):
    """One with a `summary`, which is its page for a manager, has a cover too. `backdrops` are PNG."""

    style: HouseStyle
    front: Front
    summary: list[Block] = []
    body: list[Block]
    backdrops: list[bytes] = []

    @property
    def listed(self) -> list[Heading]:
        """The headings in its contents."""
        return [each for each in (*self.summary, *self.body) if isinstance(each, Heading) and each.is_listed]


def clipped(text: str, length: int) -> str:
    """
    >>> clipped("Skates of the shelf", 16), clipped("Skates", 16)
    ('Skates of the…', 'Skates')
    """
    if len(text) <= length:
        return text
    start = text[: length - 1]
    return f"{(start.rpartition(' ')[0] or start).rstrip(',;:')}…"


def plain(text: str, style: Literal["body", "lead", "note", "label", "reference"] = "body") -> Paragraph:
    return Paragraph([Span(text)], style)


def bullets(points: Sequence[str]) -> Listing:
    return Listing([[plain(point)] for point in points])
