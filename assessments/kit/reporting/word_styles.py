"""The styles and lists of the Word file. All of its look is here, so that an editor can change it in one place."""

from collections.abc import Sequence

from assessments.kit.reporting import house_style
from assessments.kit.reporting.grids import PADDING
from assessments.kit.reporting.house_style import INK, MUTED, RULE, HouseStyle
from assessments.kit.reporting.word_markup import KEEP_WITH_NEXT, border, colour, numbered, shading, twips

# The ids of the lists that every document has. Each numbered list of the text takes a further one.
CHAPTERS, APPENDICES, BULLETS, FIRST_NUMBERED = 1, 2, 3, 4
LIST_DEPTHS = 9
_FONT = "Arial"


def _type(points: float, code: str = "", *, bold: bool = False) -> str:
    return f'{"<w:b/>" if bold else ""}{colour(code) if code else ""}<w:sz w:val="{round(2 * points)}"/>'


def _space(before: float, after: float, line: int = 240) -> str:
    return f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}" w:line="{line}" w:lineRule="auto"/>'


def style_id(name: str) -> str:
    return name.title().replace(" ", "").replace("Toc", "TOC")


def _style(name: str, layout: str = "", type_: str = "", based_on: str = "Normal") -> str:
    following = '<w:next w:val="BodyText"/>' if name.startswith("heading") else ""
    return (
        f'<w:style w:type="paragraph" w:styleId="{style_id(name)}"><w:name w:val="{name}"/>'
        f'<w:basedOn w:val="{based_on}"/>{following}<w:qFormat/><w:pPr>{layout}</w:pPr><w:rPr>{type_}</w:rPr></w:style>'
    )


def _boxed(edge: str, fill: str, before: float = 6, after: float = 9, left: float = 0.5) -> str:
    """Borders in the fill's own colour are what pads a shaded paragraph."""
    others = fill if left > 0.5 else edge
    sides = [border("top", others, space=5), border("left", edge, left, 7)]
    sides += [border("bottom", others, space=5), border("right", others, space=7)]
    indent = '<w:ind w:left="160" w:right="160"/>'
    return f"<w:pBdr>{''.join(sides)}</w:pBdr>{shading(fill)}{_space(before, after)}{indent}"


def _headings(accent: str) -> list[str]:
    def heading(level: int, before: float, after: float, type_: str) -> str:
        number = numbered(CHAPTERS, level - 1) if level <= 2 else ""
        layout = f'{KEEP_WITH_NEXT}<w:keepLines/>{number}{_space(before, after)}<w:outlineLvl w:val="{level - 1}"/>'
        return _style(f"heading {level}", layout, type_)

    return [
        heading(1, 20, 8, _type(15, accent, bold=True)),
        heading(2, 12, 4, _type(11.5, accent, bold=True)),
        heading(3, 10, 5, _type(11.5, bold=True)),
        _style("TOC Heading", KEEP_WITH_NEXT + _space(20, 8), _type(15, accent, bold=True)),
        _style("Label", KEEP_WITH_NEXT + _space(10, 4), _type(9.5, bold=True)),
    ]


def _cells(family: str, text_size: float, heading_size: float) -> list[str]:
    found = [
        _style(f"{family} Text", "", _type(text_size)),
        _style(f"{family} Heading", KEEP_WITH_NEXT, _type(heading_size, bold=True)),
    ]
    for kind in ("Text", "Heading"):
        for name, side in (("Number", "right"), ("Category", "center")):
            found.append(_style(f"{family} {name} {kind}", f'<w:jc w:val="{side}"/>', "", style_id(f"{family} {kind}")))
    return found


def _tables(accent: str) -> list[str]:
    def table(name: str, lines: str, side: float, above: float, first_row: str = "") -> str:
        margins = {"top": above, "left": side, "bottom": above, "right": side}
        inner = "".join(f'<w:{name} w:w="{twips(size)}" w:type="dxa"/>' for name, size in margins.items())
        return (
            f'<w:style w:type="table" w:styleId="{style_id(name)}"><w:name w:val="{name}"/><w:tblPr>'
            f"<w:tblBorders>{lines}</w:tblBorders><w:tblCellMar>{inner}</w:tblCellMar></w:tblPr>{first_row}</w:style>"
        )

    rules = border("bottom", RULE) + border("insideH", RULE)
    underlined = f"<w:tcPr><w:tcBorders>{border('bottom', accent, 1)}</w:tcBorders></w:tcPr>"
    return [
        table("Report Table", rules, PADDING / 2, 1.6, f'<w:tblStylePr w:type="firstRow">{underlined}</w:tblStylePr>'),
        table("Report Facts", rules, 3.5, 2.4),
        table("Report Tallies", border("insideV", house_style.WHITE, 6), 8, 5),
        *_cells("Table", 7.5, 7),
        *_cells("Small Table", 7, 6),
        _style("Fact", "", _type(8.5)),
        _style("Fact Label", "", colour(MUTED), "Fact"),
        _style("After Table", '<w:spacing w:line="140" w:lineRule="exact"/>', _type(2)),
    ]


def styles(style: HouseStyle, title_size: float) -> str:
    accent, on_band = style.heading_colour, house_style.readable_on(style.colour)
    tabs = f'<w:tab w:val="right" w:leader="dot" w:pos="{twips(style.text_width)}"/>'
    foot = f"<w:pBdr>{border('top', RULE, space=4)}</w:pBdr><w:tabs>{tabs.replace('dot', 'none')}</w:tabs>"
    fonts = f'<w:rFonts w:ascii="{_FONT}" w:hAnsi="{_FONT}" w:cs="{_FONT}"/>'
    cautious = _boxed(house_style.CAUTION_EDGE, house_style.CAUTION_FILL, 4, 4, 2)
    parts = [
        f'<w:docDefaults><w:rPrDefault><w:rPr>{fonts}{_type(9.5, INK)}<w:lang w:val="en-GB"/></w:rPr></w:rPrDefault>'
        "<w:pPrDefault><w:pPr><w:widowControl/></w:pPr></w:pPrDefault></w:docDefaults>",
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>',
        _style("Body Text", _space(0, 6, 269)),
        _style("Title", _space(4, 8), _type(0.85 * title_size, accent, bold=True)),
        _style("Subtitle", _space(8, 0), _type(10, MUTED)),
        _style("Cover Title", _space(6, 30), _type(title_size + 1, on_band, bold=True), "Title"),
        _style("Cover Subtitle", _space(30, 0), _type(13, on_band), "Subtitle"),
        _style("Cover Text", _space(0, 12, 269), _type(11.5)),
        _style("Agency", _space(4, 4), _type(14, accent, bold=True)),
        *_headings(accent),
        _style("Lead", KEEP_WITH_NEXT + _space(2, 8), _type(12, bold=True)),
        _style("List Paragraph", _space(0, 4, 269)),
        _style("Bibliography", _space(0, 5) + '<w:ind w:left="360" w:hanging="360"/>'),
        _style("Caution", cautious, _type(9)),
        _style("Approval", _boxed(accent, house_style.WHITE, 8), _type(9, bold=True)),
        _style("caption", KEEP_WITH_NEXT + _space(10, 4), _type(9, bold=True)),
        _style("Figure", '<w:jc w:val="center"/>'),
        _style("Note", _space(2, 5), _type(8, MUTED)),
        _style("Evidence", _space(0, 3), _type(8)),
        _style("toc 1", f"<w:tabs>{tabs}</w:tabs>{_space(5, 1)}", "<w:b/>"),
        _style("toc 2", f'<w:tabs>{tabs}</w:tabs>{_space(0, 1)}<w:ind w:left="360"/>'),
        _style("footer", foot, _type(7.5, MUTED)),
        *_tables(accent),
    ]
    return "".join(parts)


def _level(depth: int, form: str, text: str, *, start: int = 1, style: str = "", is_heading: bool = False) -> str:
    linked = f'<w:pStyle w:val="{style}"/>' if style else ""
    gap = '<w:suff w:val="space"/>' if is_heading else ""
    indent = "" if is_heading else f'<w:pPr><w:ind w:left="{400 * (depth + 1)}" w:hanging="320"/></w:pPr>'
    return (
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="{start}"/><w:numFmt w:val="{form}"/>{linked}{gap}'
        f'<w:lvlText w:val="{text}"/><w:lvlJc w:val="left"/>{indent}</w:lvl>'
    )


def numbering(starts: Sequence[int]) -> str:
    """`starts` has the first number of each numbered list."""
    depths = range(LIST_DEPTHS)
    lists = [
        _level(0, "decimal", "%1", style="Heading1", is_heading=True)
        + _level(1, "decimal", "%1.%2", style="Heading2", is_heading=True),
        _level(0, "upperLetter", "Appendix %1.", is_heading=True) + _level(1, "decimal", "%1.%2", is_heading=True),
        "".join(_level(depth, "bullet", "•") for depth in depths),
        *("".join(_level(depth, "decimal", f"%{depth + 1}.", start=start) for depth in depths) for start in starts),
    ]
    kind = '<w:multiLevelType w:val="multilevel"/>'
    ids = range(1, len(lists) + 1)
    definitions = [f'<w:abstractNum w:abstractNumId="{at}">{kind}{lists[at - 1]}</w:abstractNum>' for at in ids]
    return "".join([*definitions, *(f'<w:num w:numId="{at}"><w:abstractNumId w:val="{at}"/></w:num>' for at in ids)])
