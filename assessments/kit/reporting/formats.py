"""The formats of a report. Each writer is loaded only when it is wanted."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from assessments.kit.reporting.document import Document

# By extension.
REPORT_NAMES = {"pdf": "PDF", "docx": "Word file"}
CONTENT_TYPES = {
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}


def written(document: "Document", extension: str) -> bytes:
    if extension == "docx":
        from assessments.kit.reporting.word import document_word

        return document_word(document)
    from assessments.kit.reporting.pdf import document_pdf

    return document_pdf(document)
