"""The questions that are still open, as an approval would freeze them."""

from assessments.kit.analysis import Column, Table
from assessments.kit.phrasing import counted
from assessments.models import Reassessment
from assessments.reassessments import concluding
from assessments.results.covers import day
from assessments.review.threads import Thread, threads


def still_open(reassessment: Reassessment) -> list[Thread]:
    found = threads(reassessment.assessment.questions.all(), concluding.results(reassessment))
    return [thread for thread in found if thread.is_open_in_report]


def mark(thread: Thread) -> str:
    """Tells whether an approver has seen a question as it now is."""
    return f"{thread.question.pk}-{thread.stamp}"


def _about(thread: Thread) -> str:
    lines = [thread.title]
    if thread.reported is None:
        lines.append("Not in this report.")
    elif thread.reported.value:
        lines.append(f"In this report: {thread.reported.value}.")
    if thread.report_is_behind:
        change = f"changed to {thread.value_now}" if thread.now else "removed"
        lines.append(f"Since {change}, which this report does not reflect.")
    return "\n".join(lines)


def table_of(found: list[Thread]) -> Table:
    rows = []
    for thread in found:
        question = thread.question
        rows.append([_about(thread), question.text, f"Asked by {question.signed}, {day(question.created_at)}"])
        rows += [["", reply.text, f"{reply}, {day(reply.created_at)}"] for reply in thread.replies]
    columns = [Column("about", "About", "name"), Column("text", "Said"), Column("by", "Who")]
    return Table(key="questions", title=counted(len(found), "question"), columns=columns, rows=rows, pdf_rows=len(rows))


def sentence(found: list[Thread]) -> str:
    return f"{counted(len(found), 'question')} {'was' if len(found) == 1 else 'were'} still open."
