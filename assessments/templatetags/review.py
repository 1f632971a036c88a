"""The review's panel on the page of a reassessment, whose own room knows nothing of review."""

from django import template

from assessments.models import Membership, Reassessment
from assessments.review import sign_off
from assessments.review.views import MAX_COMMENT_LENGTH

register = template.Library()


@register.inclusion_tag("assessments/parts/review.html")
def review_panel(member: Membership, reassessment: Reassessment, comment: str) -> dict[str, object]:
    return {
        "member": member,
        "reassessment": reassessment,
        "comment": comment,
        "may_submit": sign_off.may_submit(member, reassessment),
        "may_judge": sign_off.may_judge(member, reassessment),
        "has_reviewer": sign_off.has_reviewer(reassessment, member),
        "longest_comment": MAX_COMMENT_LENGTH,
    }
