import logging

from django.contrib.auth.models import User

from assessments.kit.problems import InputError
from assessments.models import Assessment, Reassessment
from assessments.models.tracking import signature, stored_values
from assessments.reassessments.summary import NOT_COMPARED
from assessments.registry import methods
from assessments.runs import queue

logger = logging.getLogger(__name__)


def start(assessment: Assessment, user: User | None) -> Reassessment:
    """Now, at someone's request. A double click, or two colleagues at once, make one."""
    with assessment.locked():
        twin = assessment.reassessments.active().first()
        if twin and _is_current(twin):
            return twin
        if not any(method.targets_of_record(assessment) for method in methods.values()):
            raise InputError("There is nothing to reassess yet. Enter or import some data of record first.")
        queue.check_room(user)
        return create(assessment, requested_by=user, requester_name=signature(user))


def _is_current(reassessment: Reassessment) -> bool:
    runs = list(reassessment.runs.all())
    targets = sum(len(method.reported_targets(reassessment.assessment)) for method in methods.values())
    return len(runs) == targets and not any(map(queue.is_out_of_date, runs))


def blank(assessment: Assessment, **fields: object) -> Reassessment:
    """One with no runs yet."""
    cover = stored_values(assessment, "description", "illustrative")
    return assessment.reassessments.create(assessment_name=assessment.name, **cover, **fields)


def create(assessment: Assessment, **fields: object) -> Reassessment:
    """Call it with the assessment locked, so that every analysis sees the data of one moment."""
    reassessment, left_out = blank(assessment, **fields), []
    for method in methods.values():
        for target in method.reported_targets(assessment):
            title = f"{NOT_COMPARED} {target.title}" if target.exploratory else target.title
            try:
                queue.create_or_share(reassessment, method, target.key)
            except InputError as error:
                left_out.append(f"{title}: {' '.join(str(error).splitlines()[:3])}")
            except Exception as error:  # the others go on, and the members hear of it
                logger.exception("Reassessment %s could not start %s.", reassessment.pk, method.key)
                left_out.append(f"{title}: Ecotriage hit a fault of its own ({type(error).__name__}).")
    Reassessment.objects.filter(pk=reassessment.pk).update(left_out=left_out)
    return queue.send(reassessment)
