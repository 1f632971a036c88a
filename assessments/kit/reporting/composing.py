"""Setting out a document: its numbered headings, figures and tables. This is all that one run's report needs."""

from collections.abc import Iterable, Mapping, Sequence
from string import ascii_uppercase

from assessments.kit.analysis import Figure, Outline, Report, Section, Table
from assessments.kit.names import header_key, name_key
from assessments.kit.reporting import document
from assessments.kit.reporting.document import Block, Cover, Document, Front, Heading, Paragraph, Span, bullets, plain
from assessments.kit.reporting.grids import grids
from assessments.kit.reporting.house_style import PLAIN, HouseStyle
from assessments.kit.reporting.standalone import size_of

# The key of `reference_table`. Its rows join the report's one list of references.
REFERENCES = "references"
# Charts are drawn for a screen. At these scales their text is as large as a table's, and two can share a page.
_LARGEST_SCALE, _SMALLEST_SCALE, _HALF_A_PAGE = 0.8, 0.68, 285
_ROOM_FOR_CAPTION = 130
_DISTINCT_TITLE = 40


class Composer:
    def __init__(self, style: HouseStyle) -> None:
        self.style = style
        self.blocks: list[Block] = []
        self.backdrops: list[bytes] = []
        self.figures = self.tables = 0
        self._numbers, self._in_appendices = [0, 0], False

    def add(self, *blocks: Block) -> None:
        self.blocks += blocks

    def heading(self, level: int, text: str, *, new_page: bool = False) -> str:
        """Returns its number. Only the first two levels have one."""
        number = ""
        if level <= 2:
            self._numbers = [self._numbers[0] + 1, 0] if level == 1 else [self._numbers[0], self._numbers[1] + 1]
            chapter, section = self._numbers
            number = ascii_uppercase[(chapter - 1) % 26] if self._in_appendices else str(chapter)
            if section:
                number += f".{section}"
        self.add(Heading(level, text, number, new_page))
        return number

    def appendix(self, title: str) -> None:
        if not self._in_appendices:
            self._numbers, self._in_appendices = [0, 0], True
        self.heading(1, title, new_page=True)

    def paragraphs(self, texts: Iterable[str]) -> None:
        self.add(*(plain(text) for text in texts if text))

    def caution(self, lines: Sequence[str]) -> None:
        if lines:
            self.add(document.Caution(list(lines)))

    def picture(self, figure: Figure, tallest: float | None = None) -> document.Picture:
        """Numbered, but not yet added."""
        width, height = size_of(figure.svg)
        scale = min(
            _LARGEST_SCALE,
            max(_SMALLEST_SCALE, _HALF_A_PAGE / height),
            self.style.text_width / width,
            (tallest or self.style.text_height - _ROOM_FOR_CAPTION) / height,
        )
        self.figures += 1
        words = {"title": figure.title, "caption": figure.caption, "svg": figure.svg}
        return document.Picture(number=self.figures, width=width * scale, height=height * scale, **words)

    def table(self, table: Table, most_rows: int | None = None, rest: str = "the CSV has them all") -> None:
        most_rows = min(table.pdf_rows, most_rows or table.pdf_rows)
        parts = grids(table, most_rows, self.style.text_width)
        caption = table.caption
        if len(table.rows) > most_rows:
            caption += f" The first {most_rows:,} of {len(table.rows):,} rows are shown; {rest}."
        self.tables += 1
        if not parts:
            self.add(document.TableTitle(number=self.tables, title=table.title))
            self.add(plain(caption.strip() or "There is nothing to list.", "note"))
        unexplained = {column.label: column.meaning for column in table.columns if column.meaning}
        for part in parts:
            continued = part is not parts[0]
            note = [] if continued or not caption else [Span(f"{caption.strip()} ")]
            for column in part.columns:
                if meaning := unexplained.pop(column.label, ""):
                    note += [Span(column.label, bold=True), Span(f": {meaning} ")]
            self.add(document.TableTitle(number=self.tables, title=table.title, note=note, continued=continued), part)

    def opening(self, outline: Outline) -> None:
        self.add(plain(outline.headline, "lead"))
        if outline.tallies:
            self.add(document.Tallies(outline.tallies))
        self.caution(outline.notice_and_warnings)

    def section(self, report: Report, section: Section, level: int) -> None:
        self.heading(level, section.title)
        self.paragraphs(section.paragraphs)
        for key in section.figures:
            self.section_figure(report.figures[key])
        for key in section.tables:
            if key != REFERENCES:
                self.section_table(report.tables[key])

    def section_figure(self, figure: Figure) -> None:
        self.add(self.picture(figure))

    def section_table(self, table: Table) -> None:
        self.table(table)

    def references(self, methods: Iterable[str], sources: Mapping[str, str]) -> None:
        """`sources` has each in full, by the name that it is cited by."""
        in_full = [header_key(each) for each in sources.values()]
        of_methods = [each for each in sorted(set(methods), key=name_key) if not _is_among(each, in_full)]
        if not of_methods and not sources:
            return
        self.heading(1, "References")
        if of_methods and sources:
            self.add(plain("For the methods", "label"))
        self.add(*(plain(each, "reference") for each in of_methods))
        if of_methods and sources:
            self.add(plain("For the evidence", "label"))
        for name in sorted(sources, key=name_key):
            self.add(Paragraph([Span(f"{name}:", bold=True), Span(f" {sources[name]}")], "reference"))


def _is_among(citation: str, references: Sequence[str]) -> bool:
    """An agency may cite a method's own paper. It is known by its title, which is a citation's longest sentence."""
    title = header_key(max(citation.split(". "), key=len))
    return len(title) >= _DISTINCT_TITLE and any(title in each for each in references)


def sources_of(report: Report) -> dict[str, str]:
    table = report.tables.get(REFERENCES)
    return {str(row[0]): str(row[-1]) for row in table.rows} if table else {}


def run_document(report: Report, cover: Cover, style: HouseStyle = PLAIN) -> Document:
    """All of one result, with no cover: its first page has the finding and the contents."""
    outline, composer = report.outline, Composer(style)
    composer.opening(outline)
    composer.add(document.Contents(new_page=False))
    for section in outline.sections:
        composer.section(report, section, 1)
    if outline.method:
        composer.heading(1, "Method")
        composer.paragraphs(outline.method)
    if outline.settings:
        composer.add(plain("Settings", "label"), document.Facts(outline.settings))
    if outline.limits:
        composer.heading(1, "Limits")
        composer.add(bullets(outline.limits))
    composer.references(outline.citations, sources_of(report))
    if cover.identity:
        composer.heading(1, "Identity")
        composer.add(document.Facts(cover.identity))
    return Document(style=style, front=front_of(outline, cover), body=composer.blocks)


def front_of(outline: Outline, cover: Cover) -> Front:
    return Front(
        kind=outline.title,
        title=cover.subject or outline.title,
        date=cover.date,
        description=cover.description,
        banners=list(cover.banners),
        approval=cover.approval,
    )
