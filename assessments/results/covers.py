"""The top of a report: whose it is, and whether it may be relied on."""

from datetime import datetime

from django.utils import timezone

from assessments.kit.reporting.document import Cover
from assessments.models import Assessment, Reassessment, Run
from assessments.models.reassessments import DRAFT

ILLUSTRATIVE = "Illustrative data. This report is an example, and must not be used for decisions."
EXPLORATORY = "Exploratory. These inputs try out a scenario, and are not the record."
# Each has a description, and says whether its data are illustrative.
Reported = Assessment | Reassessment | Run


def day(moment: datetime | None) -> str:
    local = timezone.localtime(moment)
    return f"{local.day} {local:%B %Y}"


def cover(
    name: str, about: Reported, moment: datetime | None, identity: list[tuple[str, str]], approval: str = ""
) -> Cover:
    banners = []
    if about.illustrative:
        banners.append(ILLUSTRATIVE)
    if isinstance(about, Run) and about.exploratory:
        banners.append(EXPLORATORY)
    if not approval:
        banners.append(DRAFT)
    return Cover(name, about.description, day(moment), identity, banners, approval)


def approval_of(run: Run) -> str:
    return run.approval()


def run_cover(run: Run) -> Cover:
    return cover(run.assessment_name, run, run.finished_at, run.identity(), approval_of(run))


def reassessment_cover(reassessment: Reassessment, approval: str = "") -> Cover:
    identity = [
        ("Reassessment", f"{reassessment.pk} of “{reassessment.assessment_name}”"),
        ("Started by", reassessment.requester_name),
        ("Data as of", f"{timezone.localtime(reassessment.created_at):%Y-%m-%d %H:%M %Z}"),
    ]
    if reassessment.origin:
        identity.append(("Origin", reassessment.origin))
    return cover(reassessment.assessment_name, reassessment, reassessment.created_at, identity, approval)


def marks(about: Reported, approved: bool) -> list[str]:
    """For a file's name, since a CSV has no place to say it."""
    exploratory = isinstance(about, Run) and about.exploratory
    reviewed = about.reviewed_in if isinstance(about, Run) else about
    standing = "" if approved else "draft"
    if isinstance(reviewed, Reassessment) and reviewed.is_approved_elsewhere:
        standing = "approved elsewhere"
    return ["illustrative" if about.illustrative else "", "exploratory" if exploratory else "", standing]
