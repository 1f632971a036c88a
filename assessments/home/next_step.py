"""The one thing that a member had best do next, on the way from data to an approved report."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.urls import reverse

from assessments.kit.phrasing import counted
from assessments.models import Membership, PublishingRule, QuestionState, Reassessment, Review, Status
from assessments.registry import Method
from assessments.review import sign_off
from assessments.runs.standings import Standing


@dataclass(frozen=True)
class Step:
    """With `posts`, its button sends those fields to the address. Otherwise it is a link."""

    advice: str
    button: str = ""
    url: str = ""
    posts: dict[str, str] | None = None


def next_step(member: Membership, cards: Sequence[tuple[Method, list[Standing]]]) -> Step | None:
    """None where the page itself says how to begin, or nothing is left for this member to do."""
    assessment = member.assessment
    of_record = [(method, each) for method, found in cards for each in found if not each.target.exploratory]
    if assessment.archived or not of_record:
        return None
    newest = assessment.reassessments.exclude(status__in=(Status.FAILED, Status.CANCELLED)).first()
    if newest and newest.review not in (Review.APPROVED, Review.ELSEWHERE):
        return _in_review(member, newest)
    if not member.can_edit:
        return None
    for method, standing in of_record:
        if standing.result is None and standing.later and standing.later.is_active:
            return Step(f"{standing.target.title} is running.", "See its progress", standing.later.get_absolute_url())
        if standing.result is None and (lacking := method.lacking(assessment)):
            advice, link = lacking
            return Step(advice, link.label, link.url)
        if standing.result is None:
            url = reverse("run-start", args=[assessment.pk, method.key])
            advice = f"{standing.target.title} has data, and no results yet."
            return Step(advice, "Run it", url, {"target": standing.target.key})
    if newest is None or newest.is_approved_elsewhere:
        advice = "When the data are ready, reassess: that makes one report, which a reviewer can approve."
        return Step(advice, "Reassess now", reverse("reassessment-start", args=[assessment.pk]), {})
    if member.can_manage and not newest.publications.exists() and not PublishingRule.forbids():
        advice = "The report is approved. You can publish it, or schedule the next under Reassessments."
        return Step(advice, "Publish…", reverse("publish", args=[newest.pk]))
    if not assessment.schedules.exists():
        advice = "The report is approved. Next year, change the data here and reassess, or let a schedule do it."
        return Step(advice, "Add a schedule", reverse("schedule-new", args=[assessment.pk]))
    return None


def _in_review(member: Membership, reassessment: Reassessment) -> Step | None:
    assessment, url = member.assessment, reassessment.get_absolute_url()
    if reassessment.is_active:
        return Step(f"{reassessment} is under way.", "See its progress", url)
    if sign_off.may_judge(member, reassessment):
        return Step(f"{reassessment} awaits your review.", "Review it", url)
    if not member.can_edit:
        return None
    if waiting := assessment.questions.filter(state=QuestionState.OPEN).count():
        advice = f"A reviewer has {counted(waiting, 'open question')}."
        return Step(advice, "Answer", reverse("questions", args=[assessment.pk]))
    if reassessment.review == Review.RETURNED:
        return Step(f"{reassessment} was returned.", "See why", url)
    if reassessment.review == Review.DRAFT:
        return Step(f"{reassessment} is a draft. Read it, and submit it for review.", "Open the draft", url)
    if sign_off.has_reviewer(reassessment, member):
        return Step(f"Wait for a reviewer to approve or return {str(reassessment).lower()}.", "Open it", url)
    advice = f"{reassessment} awaits review, but no other member can review it."
    return Step(advice, "Add a reviewer" if member.can_manage else "", reverse("members", args=[assessment.pk]))
