"""Draft, submitted, then returned or approved. Whoever submits a reassessment cannot also judge it."""

from collections.abc import Collection
from datetime import datetime

import msgspec
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils import timezone

from assessments.kit.analysis import Progress, Table, no_progress
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError
from assessments.kit.reporting.bookmarks import bookmarks_of
from assessments.models import Membership, Reassessment, ReportJob, Review, Status
from assessments.models.content import Blob
from assessments.models.tracking import person, signature
from assessments.reassessments import concluding, notifying, open_questions
from assessments.reports import editions, jobs
from assessments.results import covers
from assessments.review import left_open
from assessments.review.asking import REVIEWERS
from assessments.runs import queue
from assessments.runs.claims import Claim

_UNSEEN = "Not approved yet: the open questions have changed since you opened this page. Read them first."
_RESUBMITTED = "Not approved yet: it was submitted again after you opened this page, perhaps in other words."


class Approval(msgspec.Struct, frozen=True):
    """What a reviewer approved: the step that submitted it, with the `questions` that were open."""

    text: str
    comment: str
    questions: Table
    submission: int | None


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
    """Freezes its words, and stores its draft, so that what the reviewer reads is fixed from here on."""
    if not member.can_edit:
        raise PermissionDenied("Only an analyst or an owner can submit a reassessment.")
    if not may_submit(member, reassessment):
        raise InputError("Only a finished draft, or one that was returned, can be submitted.")
    with member.assessment.locked():
        if unknown := editions.bring_up_to_date(reassessment).words.unknown_sources:
            raise InputError(f"The report cites {listed(unknown)}, which the sources lack. Mend that first.")
        is_large = concluding.needs_a_worker(reassessment, "pdf")
        if is_large:
            jobs.start(member.assessment, member.user, "pdf", reassessment=reassessment)
        _record(member, reassessment, Review.SUBMITTED, comment, submitted_by=member.user)
    if not is_large:
        concluding.stored_pdf(reassessment)


def judge(
    member: Membership,
    reassessment: Reassessment,
    approve: bool,
    comment: str,
    seen_questions: Collection[str] = (),
    seen_at: datetime | None = None,
) -> ReportJob | None:
    """`seen_questions` are the marks of the open questions on the judge's page, which was opened at `seen_at`.

    A large report is approved only once a worker has made its PDF, and then that job is returned.
    """
    if not member.can_review or (reassessment.review == Review.SUBMITTED and not may_judge(member, reassessment)):
        raise PermissionDenied("It takes a reviewer or an owner, other than the person who submitted it.")
    if reassessment.review != Review.SUBMITTED:
        raise InputError("This reassessment is not awaiting review.")
    if approve:
        return _approve(member, reassessment, _approval(member, reassessment, comment, seen_questions, seen_at))
    if not comment:
        raise InputError("Say what needs changing, so that the analyst can act on it.")
    with member.assessment.locked():
        _record(member, reassessment, Review.RETURNED, comment, seen_at)
    return None


def _approval(
    member: Membership,
    reassessment: Reassessment,
    comment: str,
    seen_questions: Collection[str],
    seen_at: datetime | None,
) -> Approval:
    submission = reassessment.steps.last()
    if submission and seen_at and submission.at > seen_at:
        raise InputError(_RESUBMITTED)
    still_open = left_open.still_open(reassessment)
    if any(left_open.mark(thread) not in seen_questions for thread in still_open):
        raise InputError(_UNSEEN)
    text = f"Approved. Reviewed by {signature(member.user)} on {covers.day(timezone.now())}."
    if still_open:
        text += f" {left_open.sentence(still_open)}"
    return Approval(text, comment, left_open.table_of(still_open), submission.pk if submission else None)


def _approve(member: Membership, reassessment: Reassessment, approval: Approval) -> ReportJob | None:
    if not jobs.is_large(concluding.chapters(reassessment), editions.stored(reassessment).words.omitted):
        files = _approved_files(reassessment, approval)
        with member.assessment.locked():
            _store_approval(member, reassessment, approval, files)
        return None
    with member.assessment.locked():
        if twin := being_approved(reassessment):
            if twin.requested_by_id == member.user_id:
                return twin
            raise InputError(f"{signature(twin.requested_by)} has just approved it, and its PDF is being made.")
        queue.check_room(member.user)
        job = ReportJob(assessment=member.assessment, reassessment=reassessment, requested_by=member.user)
        job.extension, job.approval = "pdf", msgspec.to_builtins(approval)
        job.save()
        return queue.send(job)


def being_approved(reassessment: Reassessment) -> ReportJob | None:
    return ReportJob.objects.active().filter(reassessment=reassessment, approval__isnull=False).first()


def finish_approval(claim: Claim[ReportJob]) -> None:
    job, reassessment = claim.job, claim.job.reassessment
    assert reassessment, "an approval is of a reassessment"
    approval = msgspec.convert(job.approval, Approval)
    files = _approved_files(reassessment, approval, claim.announce)
    with job.assessment.locked():
        reassessment.refresh_from_db()
        member = Membership.objects.filter(
            assessment=job.assessment, user=job.requested_by, user__is_active=True
        ).first()
        if reassessment.review != Review.SUBMITTED:
            raise InputError("While its PDF was being made, someone else acted on this reassessment. Look at it again.")
        if member is None or not may_judge(member, reassessment):
            raise InputError("Whoever approved it can no longer review this reassessment.")
        claim.finish(
            lambda: _store_approval(member, reassessment, approval, files), status=Status.SUCCEEDED, progress=1
        )


def _approved_files(
    reassessment: Reassessment, approval: Approval, progress: Progress = no_progress
) -> dict[str, Blob]:
    edition = editions.stored(reassessment)
    pdf = concluding.made_report(reassessment, edition, "pdf", approval.text, approval.questions, progress)
    contents = {concluding.APPROVED_PDF: pdf, concluding.BOOKMARKS: msgspec.json.encode(bookmarks_of(pdf))}
    if approval.questions.rows:
        contents[open_questions.QUESTIONS] = msgspec.json.encode(approval.questions)
    return {name: Blob.of(content).keep() for name, content in contents.items()}


def _store_approval(member: Membership, reassessment: Reassessment, approval: Approval, files: dict[str, Blob]) -> None:
    """The PDF is too slow to make under the assessment's lock, so what it was made from is checked there instead."""
    if left_open.table_of(left_open.still_open(reassessment)) != approval.questions:
        raise InputError(_UNSEEN)
    if reassessment.steps.filter(outcome=Review.SUBMITTED, pk__gt=approval.submission or 0).exists():
        raise InputError(_RESUBMITTED)
    _record(member, reassessment, Review.APPROVED, approval.comment, approval=approval.text)
    for name, blob in files.items():
        reassessment.files.create(name=name, blob=blob)
