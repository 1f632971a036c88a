"""What a finished PDF holds, read from the file itself, since a report that is approved keeps its old shape."""

import io

from msgspec import Struct


class Bookmarks(Struct, frozen=True):
    """`chapters` has each chapter's heading with those of its parts."""

    pages: int
    chapters: list[tuple[str, list[str]]]


def bookmarks_of(pdf: bytes) -> Bookmarks:
    """Too slow for a page to wait for, if the report is large."""
    from pypdf import PdfReader

    reader = PdfReader(io.BytesIO(pdf))
    chapters: list[tuple[str, list[str]]] = []
    for entry in reader.outline:
        if not isinstance(entry, list):
            chapters.append((str(entry.title), []))
        elif chapters:
            chapters[-1][1].extend(str(part.title) for part in entry if not isinstance(part, list))
    return Bookmarks(len(reader.pages), chapters)
