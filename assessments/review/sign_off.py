"""Draft, submitted, then returned or approved. Whoever submits a reassessment cannot also judge it."""

from collections.abc import Collection
from datetime import datetime

import msgspec
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from assessments.kit.problems import InputError
from assessments.models import Membership, Reassessment, Review, Status
from assessments.models.content import Blob
from assessments.models.tracking import person, signature
from assessments.reassessments import concluding, notifying
from assessments.reassessments.summary import whole_pdf
from assessments.results import covers
from assessments.review import left_open
from assessments.review.asking import REVIEWERS


def may_submit(member: Membership, reassessment: Reassessment) -> bool:
    return (
        member.can_edit
        and reassessment.status == Status.SUCCEEDED
        and reassessment.review in (Review.DRAFT, Review.RETURNED)
    )


def may_judge(member: Membership, reassessment: Reassessment) -> bool:
    return (
        member.can_review and reassessment.review == Review.SUBMITTED and reassessment.submitted_by_id != member.user_id
    )


def has_reviewer(reassessment: Reassessment, member: Membership) -> bool:
    """Whether anyone could judge it, were it submitted by its submitter or else by this member."""
    submitter = reassessment.submitted_by_id if reassessment.review == Review.SUBMITTED else member.user_id
    return (
        member.assessment.memberships.filter(role__in=REVIEWERS, user__is_active=True).exclude(user=submitter).exists()
    )


def awaiting(user: User) -> QuerySet[Reassessment]:
    mine = Membership.objects.filter(user=user, role__in=REVIEWERS, assessment__archived=False).values("assessment")
    return Reassessment.objects.filter(review=Review.SUBMITTED, assessment__in=mine).exclude(submitted_by=user)


def _record(
    member: Membership,
    reassessment: Reassessment,
    outcome: Review,
    comment: str,
    seen_at: datetime | None = None,
    **columns: object,
) -> None:
    as_seen = Reassessment.objects.filter(
        pk=reassessment.pk, review=reassessment.review, submitted_by=reassessment.submitted_by_id
    )
    if not as_seen.update(review=outcome, **columns):
        raise InputError("Someone else has just acted on this reassessment. Look at it again.")
    user = member.user
    reassessment.steps.create(
        outcome=outcome, user=user, name=person(user), account=user.username, comment=comment, seen_at=seen_at
    )
    told = reassessment.assessment.memberships.exclude(pk=member.pk)
    if outcome == Review.SUBMITTED:
        told = told.filter(role__in=REVIEWERS)
    notifying.tell(reassessment, f"{signature(user)} {outcome} reassessment {reassessment.pk}.", comment, pk__in=told)


def submit(member: Membership, reassessment: Reassessment, comment: str) -> None:
    if not member.can_edit:
        raise PermissionDenied("Only an analyst or an owner can submit a reassessment.")
    if not may_submit(member, reassessment):
        raise InputError("Only a finished draft, or one that was returned, can be submitted.")
    reassessment.file(concluding.DRAFT_PDF)  # stores it, so that what the reviewer reads is fixed from here on
    with transaction.atomic():
        _record(member, reassessment, Review.SUBMITTED, comment, submitted_by=member.user)


def judge(
    member: Membership,
    reassessment: Reassessment,
    approve: bool,
    comment: str,
    seen_questions: Collection[str] = (),
    seen_at: datetime | None = None,
) -> None:
    """`seen_questions` are the marks of the open questions on the judge's page, which was opened at `seen_at`."""
    if not member.can_review or (reassessment.review == Review.SUBMITTED and not may_judge(member, reassessment)):
        raise PermissionDenied("It takes a reviewer or an owner, other than the person who submitted it.")
    if reassessment.review != Review.SUBMITTED:
        raise InputError("This reassessment is not awaiting review.")
    if approve:
        _approve(member, reassessment, comment, seen_questions)
        return
    if not comment:
        raise InputError("Say what needs changing, so that the analyst can act on it.")
    with transaction.atomic():
        _record(member, reassessment, Review.RETURNED, comment, seen_at)


def _approve(member: Membership, reassessment: Reassessment, comment: str, seen_questions: Collection[str]) -> None:
    unseen = "Not approved yet: the open questions have changed since you opened this page. Read them first."
    still_open = left_open.still_open(reassessment)
    if any(left_open.mark(thread) not in seen_questions for thread in still_open):
        raise InputError(unseen)
    approval = f"Approved. Reviewed by {signature(member.user)} on {covers.day(timezone.now())}."
    summary, questions = concluding.stored_summary(reassessment), left_open.table_of(still_open)
    if still_open:
        approval += f" {left_open.sentence(still_open)}"
        summary = left_open.with_questions(summary, questions)
    pdf = whole_pdf(summary, covers.reassessment_cover(reassessment, approval), concluding.chapters(reassessment))
    with member.assessment.locked():
        # The PDF is too slow to make under the lock, so it is checked there instead.
        if left_open.table_of(left_open.still_open(reassessment)) != questions:
            raise InputError(unseen)
        _record(member, reassessment, Review.APPROVED, comment, approval=approval)
        reassessment.files.create(name=concluding.APPROVED_PDF, blob=Blob.of(pdf))
        if still_open:
            reassessment.files.create(name=concluding.QUESTIONS, blob=Blob.of(msgspec.json.encode(questions)))
