"""The report on a whole assessment: which chapters and appendices it has, and what goes in each."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from assessments.kit.analysis import (
    Figure,
    Outline,
    Report,
    Section,
    SubjectPages,
    Table,
    Tally,
)
from assessments.kit.phrasing import listed
from assessments.kit.reporting import document, words
from assessments.kit.reporting.composing import Composer, front_of, sources_of
from assessments.kit.reporting.document import (
    CHANGED,
    COUNTED,
    HIDDEN,
    REVIEWED,
    Cover,
    Document,
    Facts,
    Front,
    Heading,
    Paragraph,
    Span,
    bullets,
    plain,
)
from assessments.kit.reporting.mail_addresses import without_addresses
from assessments.kit.reporting.managers_page import TALLEST_CHART, ManagersPage
from assessments.kit.reporting.subject_pages import add_subject_pages
from assessments.kit.reporting.words import Edition, chapter_key, prose

CARRIED_OVER = "Carried over from an earlier report, and not yet reread against these results."
SECTIONS_OF_EACH = 2
# A longer table has only its first rows in the main body, and the whole of it in an appendix.
LONGEST_BODY_TABLE, FIRST_ROWS = 200, 40
_NO_CHANGE = "Since the last reassessment, no finding has changed category, and none is new or gone."
_LONG_TABLES = "Long tables"
_OPTIONS_LEAD = (
    "These are measures that could be taken, and what the analyses say each would change. They are not the record, "
    "and count in no finding or ranking elsewhere in this report."
)
# Sections of the summary that are appendices, and what leaves each out.
_SUMMARY_APPENDICES = {"species": words.SPECIES, "unreviewed": words.UNREVIEWED}
_ANALYSES, _QUESTIONS = "analyses", "questions"


class Chapter(Struct, frozen=True, kw_only=True):
    """One analysis. `noun` is what its subjects are called, such as “stock”."""

    title: str
    report: Report
    identity: list[tuple[str, str]]
    is_option: bool = False
    noun: str = ""
    summary_figure: Figure | None = None
    in_brief: list[str] = []
    certainty: list[str] = []
    subject_pages: SubjectPages | None = None

    @property
    def heading(self) -> str:
        kind = self.report.outline.title
        return self.title if kind.casefold() in self.title.casefold() else f"{kind}: {self.title}"


class Whole(Struct, frozen=True, kw_only=True):
    """The first of the `chapters` gives the manager's page its chart. `sign_off` says who submitted it, and when."""

    summary: Report
    cover: Cover
    chapters: list[Chapter]
    sign_off: list[tuple[str, str]] = []


def main_sections(outline: Outline) -> list[Section]:
    """Those in the main body. The others are further results."""
    return [each for at, each in enumerate(outline.sections) if at < SECTIONS_OF_EACH or each.always_reported]


def whole_document(whole: Whole, edition: Edition) -> Document:
    return _Book(without_addresses(whole), edition).assembled()


def suggested_citation(front: Front, agency: str) -> str:
    """
    >>> front = Front(kind="Risk assessment", title="Skates", date="3 May 2031", number="R-7", authors=["Moe, A."])
    >>> suggested_citation(front, "Sea Agency")
    'Moe, A. (2031). Skates. Risk assessment R-7. Sea Agency.'
    """
    who = front.byline or agency
    year = f"({front.date.rpartition(' ')[2]})" if front.date else ""
    parts = [f"{who} {year}", front.title] if who else [f"{front.title} {year}"]
    parts += [f"{front.kind} {front.number}", agency if front.authors else ""]
    parts += [mark for mark in front.marks if not mark.startswith("Approved")]
    sentences = [part.strip() for part in parts if part.strip()]
    return " ".join(each if each.endswith((".", "?", "!")) else f"{each}." for each in sentences)


class _Book(Composer):
    def __init__(self, whole: Whole, edition: Edition) -> None:
        super().__init__(edition.style)
        self.whole, self.words, self.summary = whole, edition.words, whole.summary
        self.of_record = [each for each in whole.chapters if not each.is_option]
        self.options = [each for each in whole.chapters if each.is_option and self._has(words.OPTIONS)]
        self.long_tables: list[Table] = []
        self.in_the_summary: Figure | None = None
        # A summary of an earlier release has its points only as one paragraph.
        self.points = dict(
            self.summary.outline.points or {CHANGED: self.summary.outline.sections[0].paragraphs or [""]}
        )
        if not self.points.get(CHANGED):
            self.points[CHANGED] = [_NO_CHANGE]

    def _has(self, part: str) -> bool:
        return part not in self.words.omitted

    def assembled(self) -> Document:
        front = front_of(self.summary.outline, self.whole.cover)
        authors = [line.strip() for line in self.words.authors.splitlines() if line.strip()]
        front = replace(front, title=self.words.title or front.title, number=self.words.number, authors=authors)
        if "number" in self.words.unread and not front.approval:
            front = replace(front, number=f"{front.number} (carried over)")
        chart = self._chart()  # first, so that it is Figure 1
        self.add(document.Contents(new_page=True))
        start = len(self.blocks)
        self._own("purpose")
        self._own("scope")
        where_findings = self._findings()
        self._analyses()
        self._own("discussion")
        where_recommendations = self._own("recommendations")
        self._methods()
        self._references()
        self._sign_off(front)
        self._appendices()
        first = self.blocks[start]
        assert isinstance(first, Heading)
        self.blocks[start] = replace(first, new_page=True)
        summary = self._managers_page(chart, where_findings, where_recommendations).blocks(self.style)
        return Document(style=self.style, front=front, summary=summary, body=self.blocks, backdrops=self.backdrops)

    def _chart(self) -> document.Picture | None:
        for chapter in self.of_record:
            keys = [key for section in main_sections(chapter.report.outline) for key in section.figures]
            if figure := chapter.summary_figure or (chapter.report.figures[keys[0]] if keys else None):
                chart = self.picture(figure, TALLEST_CHART)
                # One that had to shrink to fit is printed again in its chapter.
                if round(chart.height) < TALLEST_CHART:
                    self.in_the_summary = chapter.report.figures.get(figure.key)
                return chart
        return None

    def section_figure(self, figure: Figure) -> None:
        if figure is self.in_the_summary:
            self.paragraphs(["See Figure 1, in the summary."])
        else:
            super().section_figure(figure)

    def _managers_page(self, chart: document.Picture | None, findings: str, recommendations: str) -> ManagersPage:
        outline = self.summary.outline
        found, tallies, certainty = list(self.points.get(HIDDEN, ())), [], []
        if self.of_record:
            lead = self.of_record[0]
            own = lead.report.outline
            is_repeat = outline.headline.startswith(own.headline.rstrip("."))
            brief = lead.in_brief or ([] if is_repeat else [own.headline])
            found = [*brief, *found, *filter(None, [own.advice])]
            if lead.noun:
                tallies = [Tally(_tally_label(each, lead.noun), each.count, each.level) for each in own.tallies]
            certainty = _certainty(lead)
        return ManagersPage(
            headline=outline.headline,
            tallies=tallies,
            warnings=outline.warnings,
            findings=found,
            other_analyses=[_in_brief(each) for each in self.of_record[1:]],
            chart=chart,
            changes=self.points[CHANGED],
            certainty=[*certainty, *self.points.get(REVIEWED, ())],
            recommendations=prose(self.words.recommendations) if recommendations else [],
            recommendations_caution=self._carried_over("recommendations"),
            where_findings=findings,
            where_recommendations=recommendations,
        )

    def _carried_over(self, section: str) -> list[str]:
        """Whoever approved a report has read it."""
        return [CARRIED_OVER] if section in self.words.unread and not self.whole.cover.approval else []

    def _own(self, section: str) -> str:
        """Returns its number, if it has one."""
        blocks = prose(getattr(self.words, section)) if self._has(section) else []
        if not blocks:
            return ""
        number = self.heading(1, section.capitalize())
        self.caution(self._carried_over(section))
        for block in blocks:
            if isinstance(block, Heading):
                self.heading(2, block.text)
            else:
                self.add(block)
        return number

    def section_table(self, table: Table) -> None:
        if self._in_appendices or min(len(table.rows), table.pdf_rows) <= LONGEST_BODY_TABLE:
            self.table(table)
            return
        chapter = next(each for each in reversed(self.blocks) if isinstance(each, Heading) and each.level == 1)
        self.table(table, FIRST_ROWS, f"the appendix “{_LONG_TABLES}” goes on")
        self.long_tables.append(replace(table, title=f"{table.title} (Table {self.tables}, in “{chapter.text}”)"))

    def _findings(self) -> str:
        outline, tables = self.summary.outline, self.summary.tables
        number = self.heading(1, "Findings")
        lead = [outline.headline, *self.points.get(HIDDEN, ()), *self.points.get(COUNTED, ())]
        if len(self.of_record) == 1 and outline.headline == self.of_record[0].report.outline.headline:
            lead.pop(0)  # the analysis says the same next
        self.paragraphs([" ".join(lead)])
        self.caution(outline.warnings)
        for key in outline.sections[0].tables:
            if key == _ANALYSES and len(tables[key].rows) == 1:
                self.paragraphs([str(tables[key].rows[0][-1])])
            else:
                self.table(replace(tables[key], pdf_rows=len(tables[key].rows)))
        self.heading(2, "What changed")
        self.paragraphs([" ".join(self.points[CHANGED])])
        if "changes" in tables:
            self.section_table(tables["changes"])
        self.heading(2, "How sure we are")
        if len(self.of_record) == 1:
            self.add(bullets([*_certainty(self.of_record[0]), *self.points.get(REVIEWED, ())]))
        else:
            by_text = defaultdict(list)
            for each in self.of_record:
                by_text[" ".join(_certainty(each))].append(each.title)
            for text, titles in by_text.items():
                self.add(Paragraph([Span(f"{'; '.join(titles)}. ", bold=True), Span(text)]))
            self.paragraphs([" ".join([*outline.limits[:1], *self.points.get(REVIEWED, ())])])
        return number

    def _analyses(self) -> None:
        for chapter in self.of_record:
            if self._has(chapter_key(chapter.title)):
                self._analysis(chapter, 1)
        if self.options:
            self.heading(1, "Management options")
            self.paragraphs([_OPTIONS_LEAD])
        for chapter in self.options:
            self._analysis(chapter, 2)

    def _analysis(self, chapter: Chapter, level: int) -> None:
        self.heading(level, chapter.heading)
        self.opening(chapter.report.outline)
        for section in main_sections(chapter.report.outline):
            self.section(chapter.report, section, level + 1)

    def _methods(self) -> None:
        """Analyses that are described in the same words, such as several webs, share them."""
        alike = defaultdict(list)
        for each in [*self.of_record, *self.options]:
            outline = each.report.outline
            alike[outline.title, tuple(outline.method), tuple(outline.limits)].append(each)
        if not alike or not self._has(words.METHODS):
            return
        self.heading(1, "Methods and their limits")
        said_in: dict[str, str] = {}
        for (title, method, limits), chapters in alike.items():
            number = self.heading(2, chapters[0].heading if len(chapters) == 1 else title)
            self.paragraphs(_new_points(method, said_in, number, "The rest of the method is"))
            for each in chapters:
                if settings := each.report.outline.settings:
                    label = "Settings" if len(chapters) == 1 else f"Settings: {each.title}"
                    self.add(plain(label, "label"), Facts(settings))
            if limits:
                self.add(plain("Limits", "label"), bullets(_new_points(limits, said_in, number, "Further limits are")))

    def _references(self) -> None:
        methods: list[str] = []
        sources: dict[str, str] = {}
        for each in [*self.of_record, *self.options]:
            methods += each.report.outline.citations
            sources |= sources_of(each.report)
        self.references(methods, sources | self.words.references)

    def _sign_off(self, front: Front) -> None:
        self.heading(1, "Sign-off")
        pairs = [("Written by", front.byline), ("Issued by", self.style.name)]
        pairs += [*self.whole.sign_off, ("Review", front.approval or "Not yet approved.")]
        self.add(Facts([(label, text) for label, text in [*pairs, *self.whole.cover.identity] if text]))
        for section in self.summary.outline.sections:
            if section.key == _QUESTIONS:
                self.section(self.summary, section, 2)
        self.heading(2, "Suggested citation")
        self.add(plain(suggested_citation(front, self.style.name)))

    def _appendices(self) -> None:
        for section in self.summary.outline.sections:
            if section.key in _SUMMARY_APPENDICES and self._has(_SUMMARY_APPENDICES[section.key]):
                self.appendix(section.title)
                for key in section.tables:
                    self.table(self.summary.tables[key])
        if self.long_tables:
            self.appendix(_LONG_TABLES)
        for table in self.long_tables:
            self.table(table)
        if self._has(words.DETAILS):
            self._details()
        for chapter in self.of_record:
            if chapter.subject_pages:
                add_subject_pages(self, chapter.noun, chapter.subject_pages)
        self._identities()

    def _details(self) -> None:
        further = []
        for chapter in [*self.of_record, *self.options]:
            outline = chapter.report.outline
            if sections := [each for each in outline.sections if each not in main_sections(outline)]:
                further.append((chapter, sections))
        if further:
            self.appendix("Further results")
        for chapter, sections in further:
            if len(further) > 1:
                self.heading(2, chapter.heading)
            for section in sections:
                self.section(chapter.report, section, 3 if len(further) > 1 else 2)

    def _identities(self) -> None:
        """It is short, so it follows the sign-off where no appendix stands between."""
        chapters = [each for each in [*self.of_record, *self.options] if each.identity]
        if not chapters:
            return
        if self._in_appendices:
            self.appendix("The runs behind this report")
        else:
            self.heading(2, "The runs behind this report")
        self.paragraphs(["Each result can be traced to its run, and recomputed from the inputs that the run keeps."])
        for each in chapters:
            self.add(plain(each.heading, "label"), Facts(each.identity))


def _new_points(points: Sequence[str], said_in: dict[str, str], section: str, subject: str) -> list[str]:
    """What an earlier section has said is pointed to, and not said again. `said_in` keeps track."""
    earlier = list(dict.fromkeys(said_in[each] for each in points if said_in.setdefault(each, section) != section))
    new = [each for each in points if said_in[each] == section]
    if not earlier:
        return new
    where = f"as in {'section' if len(earlier) == 1 else 'sections'} {listed(earlier, len(earlier))}."
    return [*new, f"{subject} {where}" if new else where.capitalize()]


def _tally_label(tally: Tally, noun: str) -> str:
    return f"{tally.label.replace(' ', '-')} {noun}{'' if tally.count == 1 else 's'}"


def _in_brief(chapter: Chapter) -> str:
    outline = chapter.report.outline
    return f"{chapter.title}: {outline.headline} {outline.notice}".strip()


def _certainty(chapter: Chapter) -> list[str]:
    outline = chapter.report.outline
    return [*filter(None, [outline.notice]), *(chapter.certainty or outline.limits[:2])]
