"""The agency's words, on the page of the reassessment that prints them."""

from django import template

from assessments.kit.phrasing import listed
from assessments.kit.reporting import words
from assessments.models import Membership, Reassessment
from assessments.reports import editions

register = template.Library()


@register.inclusion_tag("assessments/reports/words.html")
def report_words(member: Membership, reassessment: Reassessment) -> dict[str, object]:
    own = editions.of(reassessment).words
    printed = [name for name in words.SECTIONS if getattr(own, name) and name not in own.omitted]
    unread = [name for name in own.unread if name == "number" or name in printed]
    return {
        "member": member,
        "words": own,
        "authors": "; ".join(own.authors.splitlines()),
        "sections": [(name, words.prose(getattr(own, name))) for name in printed],
        "unread": "" if reassessment.approval else listed(unread),
        "is_open": editions.is_open(reassessment),
    }
