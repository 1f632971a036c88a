"""Publishing, withdrawing and forbidding."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from assessments.kit.problems import InputError
from assessments.models import Membership, Publication, PublishingRule, Reassessment
from assessments.models.publications import new_token
from assessments.models.tracking import signature
from assessments.reassessments import notifying


def obstacle(reassessment: Reassessment) -> str:
    """Why it cannot be published, or nothing."""
    if reassessment.is_approved_elsewhere:
        return "It was approved elsewhere, which this installation cannot vouch for. Reassess, and have that approved."
    if not reassessment.is_approved:
        return "Only an approved reassessment can be published."
    if PublishingRule.forbids():
        return "An administrator has forbidden publishing on this installation."
    if reassessment.assessment.archived:
        return "This assessment is archived. Bring it back first."
    return ""


def publish(owner: Membership, reassessment: Reassessment, *, at_last_address: bool = False) -> Publication:
    """A double click, or two owners at once, make one."""
    with owner.assessment.locked():
        reassessment.assessment.refresh_from_db()
        if reason := obstacle(reassessment):
            raise InputError(reason)
        last = reassessment.publications.last()
        if last and last.withdrawn_at is None:
            return last
        _tell(reassessment, owner.user, f"{owner.signature} published reassessment {reassessment.pk}.")
        return reassessment.publications.create(
            token=last.token if last and at_last_address else new_token(),
            published_by=owner.user,
            publisher_name=owner.signature,
        )


def withdraw(owner: Membership, reassessment: Reassessment) -> None:
    """Nothing stands in its way, not even that the assessment is archived."""
    with owner.assessment.locked():
        if _close(reassessment.publications.open(), owner.user, was_forbidden=False):
            title = f"{owner.signature} withdrew reassessment {reassessment.pk} from the public."
            _tell(reassessment, owner.user, title)


def set_forbidden(administrator: User, forbidden: bool) -> None:
    """Forbidding withdraws all that is public. Allowing again reopens nothing: that is for each owner to decide."""
    with transaction.atomic():
        if forbidden == PublishingRule.forbids():
            return
        PublishingRule.objects.create(forbidden=forbidden, user=administrator, name=signature(administrator))
        # On allowing too, for one that was published in the very moment of forbidding, and so has never been served.
        for publication in Publication.objects.open().select_related("reassessment__assessment"):
            reassessment = publication.reassessment
            _close(reassessment.publications.open(), administrator, was_forbidden=True)
            title = f"Reassessment {reassessment.pk} is no longer public, since an administrator forbade publishing."
            _tell(reassessment, administrator, title)


def _close(publications: QuerySet[Publication], user: User, *, was_forbidden: bool) -> int:
    return publications.update(
        withdrawn_by=user, withdrawer_name=signature(user), withdrawn_at=timezone.now(), was_forbidden=was_forbidden
    )


def _tell(reassessment: Reassessment, actor: User, title: str) -> None:
    notifying.tell(reassessment, title, pk__in=reassessment.assessment.memberships.exclude(user=actor))
