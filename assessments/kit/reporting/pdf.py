"""A report as PDF. Everything reaches the template as JSON, so users' text is never read as markup."""

import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import msgspec
import typst

from assessments.kit.analysis import Report
from assessments.kit.reporting import grids, house_style
from assessments.kit.reporting.composing import run_document
from assessments.kit.reporting.document import BACKDROP_WIDTH, Block, Cover, Document, Grid, Heading, Picture, Standing
from assessments.kit.reporting.measuring import BREAK, with_breaks
from assessments.kit.reporting.typesetting import font_folders
from assessments.kit.reporting.whole import Chapter, Whole, whole_document
from assessments.kit.reporting.words import Edition, Words
from assessments.kit.resources import TEMPLATES

__all__ = ["Cover", "document_pdf", "report_pdf"]

_Standard = Literal["a-2a", "ua-1"]
_ARCHIVAL: tuple[_Standard, ...] = ("a-2a", "ua-1")
_PLAIN_NOTICE = (
    "Some characters in this report have no installed font, so they may show as boxes, and the file is a plain "
    "PDF rather than an archival one. An administrator can install a font for that script, such as Noto Sans, or "
    "name its folder in ECOTRIAGE_FONTS."
)
# An archival PDF may not hold these.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff]")
# In ems: how wide a word may be in running text, in a heading, and beside a plot.
_TEXT_ROOM, _HEADING_ROOM, _NARROW_ROOM = 42, 24, 14


def report_pdf(report: Report, cover: Cover, chapters: Sequence[tuple[Report, Cover]] = ()) -> bytes:
    """In the plain style. With `chapters`, the report is their summary."""
    if not chapters:
        return document_pdf(run_document(report, cover))
    parts = [Chapter(title=own.subject, report=each, identity=own.identity) for each, own in chapters]
    in_full = Edition(Words(omitted=()))
    return document_pdf(whole_document(Whole(summary=report, cover=cover, chapters=parts), in_full))


def document_pdf(document: Document) -> bytes:
    """PDF/A-2a and PDF/UA-1 where every character has a glyph; otherwise a plain PDF that says so."""
    # The template can read nothing outside this folder.
    with tempfile.TemporaryDirectory() as name, font_folders() as fonts:
        folder = Path(name)
        template = str(shutil.copy(TEMPLATES / "assessments/report.typ", folder))
        (folder / "data.json").write_bytes(msgspec.json.encode(_data(document)))
        (folder / "logo.png").write_bytes(document.style.logo)
        for number, backdrop in enumerate(document.backdrops):
            (folder / f"backdrop-{number}.png").write_bytes(backdrop)
        try:
            return typst.compile(template, font_paths=fonts, pdf_standards=[*_ARCHIVAL])
        except typst.TypstError:
            return typst.compile(template, font_paths=fonts, sys_inputs={"notice": _PLAIN_NOTICE})


def _data(document: Document) -> dict[str, object]:
    style, front = document.style, document.front
    width, height = house_style.PAPERS[style.paper]
    title_room = 0.84 * (style.text_width - 10) / front.title_size
    return {
        "page": {
            "width": width,
            "height": height,
            "side": house_style.SIDE_MARGIN,
            "top": house_style.TOP_MARGIN,
            "bottom": house_style.BOTTOM_MARGIN,
        },
        "colours": {
            "ink": house_style.INK,
            "muted": house_style.MUTED,
            "rule": house_style.RULE,
            "band": style.colour,
            "on-band": house_style.readable_on(style.colour),
            "accent": style.heading_colour,
            "caution": house_style.CAUTION_FILL,
            "caution-edge": house_style.CAUTION_EDGE,
        },
        "fills": {level: (fill, house_style.readable_on(fill)) for level, fill in house_style.FILLS.items()},
        "sizes": {"cell": grids.CELL_SIZE, "head": grids.HEADING_SIZE, "pad": grids.PADDING, "plot": BACKDROP_WIDTH},
        "agency": _printable(style.name, _NARROW_ROOM),
        "logo": style.logo_size(190, 72) if style.logo else None,
        "properties": _printable([f"{front.kind}: {front.title}", front.authors or [style.name or "Ecotriage"]]),
        "front": _printable(msgspec.to_builtins(front), _TEXT_ROOM)
        | {"title": _printable(front.title, title_room), "size": front.title_size},
        "foot": _printable(front.foot(front.marks)),
        "marks": _printable(front.marks),
        "summary": [_block(block) for block in document.summary],
        "body": [_block(block) for block in document.body],
    }


def _block(block: Block) -> dict[str, object]:
    data = msgspec.to_builtins(block)
    if isinstance(block, Grid):
        scale = grids.SMALLER if block.is_small else 1
        rooms = [(column.width - grids.PADDING - column.indent) / scale for column in block.columns]
        for column, room in zip(data["columns"], rooms, strict=True):
            column["label"] = with_breaks(_printable(column["label"]), room / grids.HEADING_SIZE, bold=True)
        ems = [room / grids.CELL_SIZE for room in rooms]
        return data | {"scale": scale, "rows": [list(map(_printable, row, ems)) for row in block.rows]}
    if isinstance(block, Heading):
        return _printable(data, _HEADING_ROOM) | {"label": block.label}
    if isinstance(block, Picture):
        return _printable(data | {"svg": ""}, _TEXT_ROOM) | {"svg": block.svg}
    return _printable(data, _NARROW_ROOM if isinstance(block, Standing) else _TEXT_ROOM)


def _printable(value: Any, room: float | None = None) -> Any:
    """The same JSON data without control characters, and with places to break in words wider than `room`."""
    if isinstance(value, str):
        text = value if value.isprintable() else _UNPRINTABLE.sub("", value).replace(BREAK, "").replace("\t", " ")
        return with_breaks(text, room) if room else text
    if isinstance(value, dict):
        return {key: _printable(item, room) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(item, room) for item in value]
    return value
