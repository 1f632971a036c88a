"""The questions that were open when a reassessment was approved, as its report prints them."""

import msgspec
from msgspec.structs import replace

from assessments.kit.analysis import Report, Section, Table
from assessments.models import Reassessment

# The file is there only if any were.
QUESTIONS, TITLE = "questions.json", "Questions still open at approval"


def frozen(reassessment: Reassessment) -> Table | None:
    stored = reassessment.files.select_related("blob").filter(name=QUESTIONS).first()
    return msgspec.json.decode(stored.content, type=Table) if stored else None


def with_questions(summary: Report, table: Table) -> Report:
    sections = [*summary.outline.sections, Section(key=table.key, title=TITLE, tables=[table.key])]
    return Report(replace(summary.outline, sections=sections), summary.tables | {table.key: table}, summary.figures)
