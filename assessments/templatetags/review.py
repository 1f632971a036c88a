"""Review and its questions, on the pages of rooms and methods that know nothing of them."""

from django import template
from django.utils import timezone

from assessments.models import Membership, Reassessment
from assessments.reassessments import open_questions
from assessments.reassessments.concluding import results
from assessments.registry import method_of
from assessments.review import left_open, sign_off, since_return
from assessments.review.question_views import thread_context
from assessments.review.threads import Thread, of_subject, threads
from assessments.review.views import MAX_COMMENT_LENGTH

register = template.Library()


@register.simple_tag
def review_questions(member: Membership, reassessment: Reassessment) -> dict[str, object]:
    """Read once for a reassessment's page, so that its panel and its lists agree."""
    if reassessment.approval:
        return {"frozen": open_questions.frozen(reassessment), "count": member.assessment.questions.count()}
    seen_at, runs = timezone.now(), results(reassessment)
    found = threads(member.assessment.questions.all(), runs)
    still_open = [thread for thread in found if thread.is_open_in_report]
    since = since_return.since_return(member, reassessment, found)
    return thread_context(member, found) | {
        "seen_at": seen_at.isoformat(),
        "count": len(found),
        "open": still_open,
        "marks": " ".join(left_open.mark(thread) for thread in still_open),
        "since": since,
        "settled": [thread for thread in since.dealt_with if not thread.is_open_in_report] if since else [],
        "most_subjects": since_return.MOST_SUBJECTS,
        "most_inputs": since_return.MOST_INPUTS,
        "askable": next((run for run in runs if method_of(run).takes_questions), None),
    }


@register.inclusion_tag("assessments/parts/review.html")
def review_panel(
    member: Membership, reassessment: Reassessment, comment: str, questions: dict[str, object] | None = None
) -> dict[str, object]:
    return {
        "member": member,
        "reassessment": reassessment,
        "comment": comment,
        "questions": questions,
        "may_submit": sign_off.may_submit(member, reassessment),
        "may_judge": sign_off.may_judge(member, reassessment),
        "has_reviewer": sign_off.has_reviewer(reassessment, member),
        "approving": reassessment.report_jobs.filter(approval__isnull=False).first(),
        "longest_comment": MAX_COMMENT_LENGTH,
    }


@register.inclusion_tag("assessments/parts/threads.html")
def thread_list(member: Membership, found: list[Thread], here: str) -> dict[str, object]:
    """The questions on a subject's own page. `here` is "form" or "result"."""
    return thread_context(member, found) | {
        "open": [thread for thread in found if thread.is_open_in_report],
        "settled": [thread for thread in found if not thread.is_open_in_report],
        "here": here,
    }


@register.simple_tag
def questions_on(member: Membership, method_key: str, subject: str) -> list[Thread]:
    return of_subject(member.assessment, method_key, subject)
