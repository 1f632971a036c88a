"""Reading a report's PDF and Word file, and making what goes into them."""

import io
import zipfile

import docx
from docx.oxml.ns import qn
from PIL import Image
from pypdf import PdfReader


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def pdf_headings(content):
    """From its bookmarks, with their numbers."""

    def titles(entries):
        for entry in entries:
            yield from titles(entry) if isinstance(entry, list) else [" ".join(entry.title.split())]

    return list(titles(PdfReader(io.BytesIO(content)).outline))


def is_archival(content):
    description = PdfReader(io.BytesIO(content)).trailer["/Root"]["/Metadata"].get_data()
    return b"<pdfaid:part>2<" in description and b"<pdfuaid:part>1<" in description


def word_file(content):
    return docx.Document(io.BytesIO(content))


def word_text(content):
    paragraphs = word_file(content).element.body.iter(qn("w:p"))
    return " ".join(" ".join("".join(each.text or "" for each in p.iter(qn("w:t"))) for p in paragraphs).split())


def word_parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def word_tables(content):
    def text(cell):
        return "".join(each.text or "" for each in cell.iter(qn("w:t")))

    tables = word_file(content).element.body.iter(qn("w:tbl"))
    return [[[text(cell) for cell in row.iter(qn("w:tc"))] for row in table.iter(qn("w:tr"))] for table in tables]


def picture(kind="PNG", mode="RGB", colour="navy", size=(60, 30), **options):
    output = io.BytesIO()
    Image.new(mode, size, colour).save(output, kind, **options)
    return output.getvalue()
