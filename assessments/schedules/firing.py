"""Starting the reassessments that are due."""

import logging
from datetime import datetime

from django.utils import timezone

from assessments.models import Schedule
from assessments.reassessments import starting

logger = logging.getLogger(__name__)


def fire_due() -> None:
    """Each due time fires once, however many schedulers tick. After downtime, one stands for all missed."""
    now = timezone.now()
    due = Schedule.objects.filter(paused=False, assessment__archived=False, next_run_at__lte=now)
    for schedule in due.select_related("assessment"):
        try:
            _fire(schedule, next(schedule.recurrence.after(now)))
        except Exception:  # it stays due; the other schedules must not wait for it
            logger.exception("Schedule %s could not start its reassessment.", schedule.pk)


def _fire(schedule: Schedule, following: datetime) -> None:
    due = schedule.next_run_at
    with schedule.assessment.locked():
        moved = Schedule.objects.filter(pk=schedule.pk, next_run_at=due, paused=False).update(next_run_at=following)
        if moved and not schedule.reassessments.filter(due_at=due).exists():
            starting.create(
                schedule.assessment, schedule=schedule, due_at=due, requester_name=f"The {schedule.frequency} schedule"
            )
