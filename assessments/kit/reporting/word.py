"""A report for Word, with real styles, numbering, captions and a contents field, so that it can be edited."""

import io
from datetime import UTC, datetime

import docx
from docx.document import Document as WordFile
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Pt
from PIL import Image, ImageDraw

from assessments.kit.reporting import document as model
from assessments.kit.reporting import house_style, word_styles
from assessments.kit.reporting import word_markup as xml
from assessments.kit.reporting.document import BACKDROP_WIDTH, Document
from assessments.kit.reporting.heights import listed_pages
from assessments.kit.reporting.house_style import FILLS, readable_on
from assessments.kit.reporting.typesetting import png_of
from assessments.kit.reporting.word_markup import KEEP_WITH_NEXT, NEW_PAGE, TAB, cell, paragraph, row, run, runs

APPROVED_COPY = "This Word file is for editing. The PDF is the approved copy."
NOT_YET_APPROVED = "This Word file is for editing. Once a report is approved, the PDF is the approved copy."
_ESTIMATED = "The page numbers are estimates until this table is updated."
_PARAGRAPH_STYLES = {"body": "BodyText", "lead": "Lead", "note": "Evidence", "label": "Label"}
_PARAGRAPH_STYLES |= {"reference": "Bibliography"}
_ON_FILL = {level: xml.colour(readable_on(fill)) for level, fill in FILLS.items()}
_NAMESPACES = nsdecls("w", "wp", "a", "pic", "r")
_AFTER_TABLE = paragraph("AfterTable", "")
# A row with more letters than this may be taller than a page.
_LONGEST_UNSPLIT_ROW = 600
_LONGEST_PROPERTY = 255


def document_word(document: Document) -> bytes:
    file = docx.Document()
    writer = _Writer(document, file)
    body = writer.body()
    _set_page(file, document)
    _replace_children(file.styles.element, word_styles.styles(document.style, document.front.title_size))
    _replace_children(file.part.numbering_part.element, word_styles.numbering(writer.list_starts))
    _describe(file, document)
    return _saved(file, body)


def _saved(file: WordFile, body: str) -> bytes:
    """The body goes in as text. As a tree, one of 2,000 pages takes a gigabyte, and most of the time."""
    empty, package = file.part, file.part.package
    content = f"<w:document {_NAMESPACES}><w:body>{body}{file.element.body.sectPr.xml}</w:body></w:document>"
    declared = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>' + content.encode()
    whole = Part(empty.partname, empty.content_type, declared, package)
    for key, each in empty.rels.items():
        whole.rels.add_relationship(each.reltype, each.target_part, key)
    [key] = [key for key, each in package.rels.items() if each.reltype == RELATIONSHIP_TYPE.OFFICE_DOCUMENT]
    package.rels.add_relationship(RELATIONSHIP_TYPE.OFFICE_DOCUMENT, whole, key)
    output = io.BytesIO()
    package.save(output)
    return output.getvalue()


def _replace_children(element: BaseOxmlElement, content: str) -> None:
    element[:] = list(parse_xml(f"<w:body {_NAMESPACES}>{content}</w:body>"))


def _set_page(file: WordFile, document: Document) -> None:
    section, front = file.sections[0], document.front
    section.page_width, section.page_height = map(Pt, house_style.PAPERS[document.style.paper])
    section.left_margin = section.right_margin = Pt(house_style.SIDE_MARGIN)
    section.top_margin, section.bottom_margin = Pt(house_style.TOP_MARGIN), Pt(house_style.BOTTOM_MARGIN)
    section.footer_distance = Pt(28)
    section.different_first_page_header_footer = bool(document.summary)
    marks = ["Editable copy" if mark.startswith("Approved") else mark for mark in front.marks]
    pages = xml.field("PAGE", "1") + run(" / ") + xml.field("NUMPAGES", "1")
    foot = paragraph("Footer", run(" · ".join([front.foot(marks), *marks])) + TAB + pages)
    _replace_children(section.footer.part.element, foot)


def _describe(file: WordFile, document: Document) -> None:
    """In place of what python-docx's own empty file says of itself."""
    front, properties = document.front, file.core_properties
    author = "; ".join(front.authors) or document.style.name or "Ecotriage"
    properties.title = xml.storable(f"{front.kind}: {front.title}")[:_LONGEST_PROPERTY]
    properties.author = xml.storable(author)[:_LONGEST_PROPERTY]
    properties.comments, properties.language = "", "en-GB"
    properties.created = properties.modified = datetime.now(UTC)
    for relationships in (file.part.rels, file.part.package.rels):
        for key, each in list(relationships.items()):
            if each.reltype.endswith(("thumbnail", "stylesWithEffects")):
                del relationships[key]
    # Only the program that lays out the pages knows their numbers, so it is asked to update the contents.
    mode = 'w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"'
    settings = f'<w:updateFields w:val="true"/><w:compat><w:compatSetting {mode}/></w:compat>'
    _replace_children(file.settings.element, settings)


class _Writer:
    def __init__(self, document: Document, file: WordFile) -> None:
        self.document, self.file, self.width = document, file, document.style.text_width
        self.list_starts: list[int] = []
        self._pictures = 0
        self._backdrops = [Image.open(io.BytesIO(each)).quantize(62) for each in document.backdrops]
        self._listed = document.listed
        self._bookmarks = {id(heading): number for number, heading in enumerate(self._listed, start=1)}

    def body(self) -> str:
        document = self.document
        front = self._cover() if document.summary else self._masthead()
        parts = [front]
        for block in (*document.summary, *document.body):
            if isinstance(block, model.Heading) and block.new_page:
                # After a table that fills its page, the gap would be alone on the next.
                parts[-1] = parts[-1].removesuffix(_AFTER_TABLE)
            parts.append(self._block(block))
        return "".join(parts)

    def _block(self, block: model.Block) -> str:
        match block:
            case model.Heading():
                return self._heading(block)
            case model.Paragraph():
                return paragraph(_PARAGRAPH_STYLES[block.style], runs(block.spans))
            case model.Listing():
                return self._listing(block)
            case model.Caution():
                return "".join(paragraph("Caution", run(line)) for line in block.lines) + _AFTER_TABLE
            case model.Tallies():
                return self._tallies(block)
            case model.Facts():
                return self._facts(block)
            case model.Picture():
                return self._figure(block)
            case model.TableTitle():
                return _table_title(block)
            case model.Grid():
                return _grid(block)
            case model.Standing():
                return self._standing(block)
            case model.Contents():
                return self._contents(block)

    def _picture(self, png: bytes, width: float, description: str) -> str:
        self._pictures += 1
        number, owner = self._pictures, self.file.part
        part = Part(PackURI(f"/word/media/picture{number}.png"), CONTENT_TYPE.PNG, png, owner.package)
        owner.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, part, f"picture{number}")
        across, down = house_style.png_size(png)
        return xml.picture(number, f"picture{number}", width, width * down / across, description)

    def _letterhead(self, scale: float) -> str:
        style, parts = self.document.style, []
        if style.logo:
            width, _ = style.logo_size(190 * scale, 72 * scale)
            description = f"Logo of {style.name}" if style.name else "Logo"
            parts.append(paragraph("Normal", self._picture(style.logo, width, description)))
        if style.name:
            parts.append(paragraph("Agency", run(style.name)))
        return "".join(parts)

    def _standing_of_report(self) -> str:
        front = self.document.front
        lines = [paragraph("Caution", run(banner, "<w:b/>")) for banner in front.banners]
        if front.approval:
            lines.append(paragraph("Approval", run(front.approval)))
        copy = APPROVED_COPY if front.approval else NOT_YET_APPROVED
        return "".join(lines) + _AFTER_TABLE + paragraph("Note", run(copy))

    def _masthead(self) -> str:
        front = self.document.front
        parts = [paragraph("Subtitle", run(f"{front.kind} · {front.date}")), paragraph("Title", run(front.title))]
        if front.description:
            parts.append(paragraph("BodyText", run(front.description)))
        return self._letterhead(0.55) + "".join(parts) + self._standing_of_report()

    def _cover(self) -> str:
        front = self.document.front
        is_wordy = len(front.description) > 500 or len(front.authors) > 8
        gap = paragraph("Normal", "", f'<w:spacing w:before="{xml.twips(4 if is_wordy else 85)}"/>')
        title = paragraph("CoverSubtitle", run(front.kind)) + paragraph("CoverTitle", run(front.title))
        margins = "".join(f'<w:{side} w:w="400" w:type="dxa"/>' for side in ("left", "right"))
        filled = f"{xml.shading(self.document.style.colour)}<w:tcMar>{margins}</w:tcMar>"
        band = xml.table("ReportTallies", [self.width], [row([cell(title, self.width, filled)])])
        authors = ("; " if len(front.authors) > 6 else "\n").join(front.authors)
        texts = [front.description, authors, "\n".join(filter(None, [front.number, front.date]))]
        lines = [paragraph("Evidence" if is_wordy else "CoverText", run(text)) for text in texts if text]
        parts = [self._letterhead(1), gap, band, paragraph("CoverText", ""), *lines, gap, self._standing_of_report()]
        return "".join(parts)

    def _heading(self, heading: model.Heading) -> str:
        is_first = bool(self.document.summary) and heading is self.document.summary[0]
        properties = NEW_PAGE if heading.new_page or is_first else ""
        content = run(heading.text, '<w:sz w:val="30"/>' if heading.is_subject else "")
        if heading.is_listed:
            number = self._bookmarks[id(heading)]
            content = xml.bookmarked(number, _bookmark(number), content)
            if heading.in_appendix:
                properties += xml.numbered(word_styles.APPENDICES, heading.level - 1)
            elif not heading.number:
                properties += xml.numbered(0, 0)
        return paragraph(f"Heading{heading.level}", content, properties)

    def _contents(self, contents: model.Contents) -> str:
        entries = [paragraph("TOCHeading", run("Contents"), NEW_PAGE if contents.new_page else "")]
        for number, (heading, page) in enumerate(zip(self._listed, listed_pages(self.document), strict=True), start=1):
            label = heading.label if heading.label == heading.number else f"{heading.label}."
            reference = xml.field(f"PAGEREF {_bookmark(number)} \\h", str(page))
            content = run(f"{label} {heading.text}".strip()) + TAB + reference
            content = f'<w:hyperlink w:anchor="{_bookmark(number)}">{content}</w:hyperlink>'
            if number == 1:
                content = xml.field_start('TOC \\o "1-2" \\h \\z') + content
            entries.append(paragraph(f"TOC{heading.level}", content))
        # Inside the field, so that updating the table takes it away.
        return "".join(entries) + paragraph("Note", run(_ESTIMATED) + xml.FIELD_END) if self._listed else ""

    def _listing(self, listing: model.Listing, depth: int = 0) -> str:
        list_id, parts = word_styles.BULLETS, []
        if listing.start is not None:
            list_id = word_styles.FIRST_NUMBERED + len(self.list_starts)
            self.list_starts.append(listing.start)
        for item in listing.items:
            blocks = item if item and isinstance(item[0], model.Paragraph) else [model.plain(""), *item]
            for at, block in enumerate(blocks):
                if isinstance(block, model.Listing):
                    parts.append(self._listing(block, min(depth + 1, word_styles.LIST_DEPTHS - 1)))
                else:
                    place = f'<w:ind w:left="{400 * (depth + 1)}"/>' if at else xml.numbered(list_id, depth)
                    parts.append(paragraph("ListParagraph", runs(block.spans), place))
        return "".join(parts)

    def _tallies(self, block: model.Tallies) -> str:
        width, cells = self.width / len(block.tallies), []
        for tally in block.tallies:
            on = _ON_FILL[tally.level]
            content = run(f"{tally.count} ", f'<w:b/>{on}<w:sz w:val="30"/>') + run(tally.label, on)
            cells.append(cell(paragraph("Normal", content), width, xml.shading(FILLS[tally.level])))
        return xml.table("ReportTallies", [width] * len(cells), [row(cells)]) + _AFTER_TABLE

    def _facts(self, facts: model.Facts) -> str:
        widths, rows = [0.27 * self.width, 0.73 * self.width], []
        for at, (label, value) in enumerate(facts.pairs, start=1):
            keep = KEEP_WITH_NEXT if at < len(facts.pairs) <= model.MOST_FACTS_ON_ONE_PAGE else ""
            rows.append(row(_fact_cells(label, value, widths, keep), ""))
        return xml.table("ReportFacts", widths, rows) + _AFTER_TABLE if rows else ""

    def _figure(self, figure: model.Picture) -> str:
        png = png_of(figure.svg, figure.width / 72, 240)
        picture = self._picture(png, figure.width, f"{figure.title}. {figure.caption}")
        parts = [_caption("Figure", figure.number, figure.title)]
        parts.append(paragraph("Figure", picture, KEEP_WITH_NEXT if figure.caption else ""))
        if figure.caption:
            parts.append(paragraph("Note", run(figure.caption)))
        return "".join(parts)

    def _standing(self, standing: model.Standing) -> str:
        plot_width = BACKDROP_WIDTH + 18
        widths = [0.42 * (self.width - plot_width), 0.58 * (self.width - plot_width), plot_width]
        plot = ""
        if standing.backdrop is not None and standing.place:
            marked = _marked(self._backdrops[standing.backdrop], standing.place)
            plot = self._picture(marked, BACKDROP_WIDTH - 10, standing.description)
        unruled = '<w:tcBorders><w:top w:val="nil"/><w:bottom w:val="nil"/></w:tcBorders>'
        category = paragraph("Normal", run(standing.category, f"<w:b/>{_ON_FILL[standing.level]}"))
        first = [
            cell(category, sum(widths[:2]), f'<w:gridSpan w:val="2"/>{xml.shading(FILLS[standing.level])}'),
            cell(paragraph("TableNumberText", plot), plot_width, f'<w:vMerge w:val="restart"/>{unruled}'),
        ]
        beside = cell(paragraph("TableText", ""), plot_width, f"<w:vMerge/>{unruled}")
        rows = [row(first, ""), *(row([*_fact_cells(*pair, widths, ""), beside], "") for pair in standing.pairs)]
        # This row takes up whatever height the plot needs beyond the facts.
        filler = cell(paragraph("AfterTable", ""), sum(widths[:2]), f'<w:gridSpan w:val="2"/>{unruled}')
        return xml.table("ReportFacts", widths, [*rows, row([filler, beside], "")]) + _AFTER_TABLE


def _bookmark(number: int) -> str:
    return f"_Toc{number:08}"


def _fact_cells(label: str, value: str, widths: list[float], properties: str) -> list[str]:
    return [
        cell(paragraph("FactLabel", run(label), properties), widths[0]),
        cell(paragraph("Fact", run(value), properties), widths[1]),
    ]


def _caption(kind: str, number: int, title: str, *, continued: bool = False) -> str:
    # With \c, the field repeats the last number instead of counting on.
    counter = xml.field(f"SEQ {kind} \\c" if continued else f"SEQ {kind} \\* ARABIC", str(number))
    return paragraph("Caption", run(f"{kind} ") + counter + run(f"{', continued' if continued else ''}. {title}"))


def _table_title(title: model.TableTitle) -> str:
    note = paragraph("Note", runs(title.note), KEEP_WITH_NEXT) if title.note else ""
    return _caption("Table", title.number, title.title, continued=title.continued) + note


def _cell_style(kind: str, column: model.GridColumn, grid: model.Grid) -> str:
    side = "Number" if column.numeric else ""
    return f"{'Small' if grid.is_small else ''}Table{'Category' if column.category else side}{kind}"


def _grid_cell(text: str, column: model.GridColumn, grid: model.Grid, layout: str) -> str:
    style, level = _cell_style("Text", column, grid), grid.levels.get(text)
    if level and column.category:
        return cell(paragraph(style, run(text, _ON_FILL[level]), layout), column.width, xml.shading(FILLS[level]))
    return cell(paragraph(style, run(text), layout + _indent(column)), column.width)


def _indent(column: model.GridColumn) -> str:
    return f'<w:ind w:left="{xml.twips(column.indent)}"/>' if column.indent else ""


def _grid(grid: model.Grid) -> str:
    headings = []
    for column in grid.columns:
        content = paragraph(_cell_style("Heading", column, grid), run(column.label), _indent(column))
        headings.append(cell(content, column.width, '<w:vAlign w:val="bottom"/>'))
    rows = [row(headings, "<w:cantSplit/><w:tblHeader/>")]
    for at, texts in enumerate(grid.rows, start=1):
        keep = KEEP_WITH_NEXT if grid.on_one_page and at < len(grid.rows) else ""
        cells = [_grid_cell(text, column, grid, keep) for text, column in zip(texts, grid.columns, strict=True)]
        rows.append(row(cells) if sum(map(len, texts)) < _LONGEST_UNSPLIT_ROW else row(cells, ""))
    return xml.table("ReportTable", [column.width for column in grid.columns], rows, has_heading=True) + _AFTER_TABLE


def _marked(backdrop: Image.Image, place: tuple[float, float]) -> bytes:
    picture = backdrop.copy()
    centre, point = (place[0] * picture.width, place[1] * picture.height), picture.width / BACKDROP_WIDTH
    draw = ImageDraw.Draw(picture)
    draw.circle(centre, 7.7 * point, outline="white", width=round(3.4 * point))
    draw.circle(centre, 6.8 * point, outline="black", width=round(1.6 * point))
    draw.circle(centre, 2 * point, fill="black")
    output = io.BytesIO()
    picture.save(output, "PNG", compress_level=3)
    return output.getvalue()
