"""How much of a page each block takes in Word, in points. These are estimates, which follow `word_styles`.

They choose what fits on the manager's page, and give the contents its page numbers until Word works out its own.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from assessments.kit.reporting import document as model
from assessments.kit.reporting.grids import PADDING
from assessments.kit.reporting.house_style import HouseStyle
from assessments.kit.reporting.measuring import ems

# Arial's width beside the font that is measured, and the height of its lines.
_NARROWER, _LEADING, _AIRY = 0.885, 1.149, 1.12
# By style: the size of its type, how far its lines are opened up, and the space that it adds.
_PARAGRAPHS = {
    "body": (9.5, _AIRY, 6),
    "lead": (12, 1, 9),
    "label": (9.5, 1, 11),
    "note": (8, 1, 3),
    "reference": (9.5, 1, 5),
}
_HEADINGS = {1: (15, 23), 2: (11.5, 11), 3: (11.5, 10)}
_AFTER_TABLE, _TALLIES, _STANDING, _CONTENTS_ENTRY = 7, 34, 180, 14


class _Piece(NamedTuple):
    """What a page does not break. `again` is the heading of its table, which a new page repeats."""

    height: float
    stays_with_next: bool = False
    again: float = 0


def _text(text: str, size: float, width: float, *, bold: bool = False) -> float:
    room, lines = width / (size * _NARROWER), 0
    for line in text.split("\n"):
        lines += 1
        if len(line) < room or ems(line, bold) <= room:
            continue
        used = 0.0
        for word in line.split():
            if used and used + ems(word, bold) > room:
                lines, used = lines + 1, 0
            used += ems(f"{word} ", bold)
    return lines * size * _LEADING


def _listing(listing: model.Listing, width: float) -> Iterator[_Piece]:
    for block in (block for item in listing.items for block in item):
        if isinstance(block, model.Listing):
            yield from _listing(block, width - 20)
        else:
            yield _Piece(_AIRY * _text(block.text, 9.5, width - 20) + 4)


def _grid(grid: model.Grid) -> Iterator[_Piece]:
    widths = [column.width - PADDING - column.indent for column in grid.columns]

    def row(texts: Sequence[str], size: float, *, bold: bool = False) -> float:
        return 3.6 + max(_text(text, size, width, bold=bold) for text, width in zip(texts, widths, strict=True))

    heading = row([column.label for column in grid.columns], 6 if grid.is_small else 7, bold=True)
    yield _Piece(heading, True)
    for at, texts in enumerate(grid.rows, start=1):
        yield _Piece(row(texts, 7 if grid.is_small else 7.5), grid.on_one_page and at < len(grid.rows), heading)
    yield _Piece(_AFTER_TABLE)


def _captioned(title: str, note: str, width: float) -> float:
    return _text(f"Figure 10. {title}", 9, width, bold=True) + 10 + (_text(note, 8, width) + 5 if note else 0)


def _pieces(block: model.Block, width: float) -> Iterator[_Piece]:
    match block:
        case model.Heading():
            size, space = _HEADINGS[block.level]
            yield _Piece(_text(f"{block.label} {block.text}", size, width, bold=True) + space, True)
        case model.Paragraph():
            size, opened, space = _PARAGRAPHS[block.style]
            is_bold = block.style in ("lead", "label")
            yield _Piece(opened * _text(block.text, size, width, bold=is_bold) + space, is_bold)
        case model.Listing():
            yield from _listing(block, width)
        case model.Caution():
            yield _Piece(sum(_text(line, 9, width - 16) + 4 for line in block.lines) + 10 + _AFTER_TABLE)
        case model.Tallies():
            yield _Piece(_TALLIES)
        case model.Facts():
            for label, value in block.pairs:
                tallest = max(_text(label, 8.5, 0.27 * width - PADDING), _text(value, 8.5, 0.73 * width - PADDING))
                yield _Piece(tallest + 5.3, len(block.pairs) <= model.MOST_FACTS_ON_ONE_PAGE)
            yield _Piece(_AFTER_TABLE)
        case model.Picture():
            yield _Piece(block.height + 2 + _captioned(block.title, block.caption, width))
        case model.TableTitle():
            yield _Piece(_captioned(block.title, "".join(span.text for span in block.note), width), True)
        case model.Grid():
            yield from _grid(block)
        case model.Standing():
            yield _Piece(_STANDING)


def height(blocks: Sequence[model.Block], style: HouseStyle) -> float:
    return sum(piece.height for block in blocks for piece in _pieces(block, style.text_width))


def listed_pages(document: model.Document) -> list[int]:
    """The page of each heading that is in the contents."""
    style, listed = document.style, document.listed
    page, used = (2, 0.0) if document.summary else (1, 130.0)
    pages: list[int] = []
    # The height of what must stay together, and how many listed headings are in it.
    held, headings = 0.0, 0
    for block in [*document.summary, *document.body]:
        if isinstance(block, model.Heading | model.Contents) and block.new_page:
            page, used = page + 1, 10
        pieces = list(_pieces(block, style.text_width))
        if isinstance(block, model.Contents):
            pieces = [_Piece(45), *[_Piece(_CONTENTS_ENTRY)] * len(listed)]
        if isinstance(block, model.Heading) and block.is_listed:
            headings += 1
        for piece in pieces:
            held += piece.height
            if piece.stays_with_next:
                continue
            if used + held > style.text_height:
                page, used = page + 1, piece.again
            pages += [page] * headings
            used, held, headings = used + held, 0, 0
    return pages + [page] * headings
