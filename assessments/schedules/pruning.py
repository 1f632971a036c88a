"""Deleting what has served its purpose. The record is never pruned: data, history, runs, reassessments and reports."""

import logging
from datetime import datetime, timedelta
from pathlib import Path

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.conf import settings
from django.contrib.sessions.models import Session
from django.utils import timezone

from assessments.kit.limits import Limit
from assessments.models import ACTIVE, Notice, Pulse, ReportJob, RunPiece, Status, UndoStep, Upload
from assessments.models.bundles import BundleChunk, BundleJob
from assessments.models.content import Blob
from assessments.reassessments.notifying import NOTICE_DAYS

logger = logging.getLogger(__name__)

SIGN_IN_LOG_DAYS = Limit("ECOTRIAGE_KEEP_SIGN_IN_LOG_DAYS", 90, "days")
MAIL_DAYS = Limit("ECOTRIAGE_KEEP_MAIL_DAYS", 30, "days")
EVERY = timedelta(hours=1)


def _days_ago(days: int) -> datetime:
    """Never less than a day, which outlasts a lock-out, nor so many that the date would overflow."""
    return timezone.now() - timedelta(days=min(max(days, 1), 36_500))


def _notices() -> None:
    Notice.objects.filter(created_at__lt=_days_ago(NOTICE_DAYS.value), mail_at=None).delete()


def _sign_ins() -> None:
    Session.objects.filter(expire_date__lt=timezone.now()).delete()


def _sign_in_logs() -> None:
    for model in (AccessAttempt, AccessFailureLog, AccessLog):
        model.objects.filter(attempt_time__lt=_days_ago(SIGN_IN_LOG_DAYS.value)).delete()


def _mail_files() -> None:
    """Also where a mail server has been set since they were written."""
    oldest = _days_ago(MAIL_DAYS.value).timestamp()
    for path in (Path(settings.DATA_FOLDER) / "mail").glob("*.log"):
        if path.stat().st_mtime < oldest:
            path.unlink(missing_ok=True)


def _uploads() -> None:
    Upload.idle().filter(created_at__lt=timezone.now() - Upload.KEPT_FOR).delete()
    UndoStep.objects.exclude(status__in=ACTIVE).filter(finished_at__lt=_days_ago(1)).delete()


def _bundles() -> None:
    BundleChunk.objects.filter(job__status__in=(Status.FAILED, Status.CANCELLED)).delete()
    BundleJob.objects.exclude(status__in=ACTIVE).filter(finished_at__lt=_days_ago(1)).delete()


def _reports() -> None:
    ReportJob.objects.exclude(status__in=ACTIVE).filter(finished_at__lt=_days_ago(1)).delete()


def _pieces() -> None:
    """What the workers had computed of a run that never came together."""
    RunPiece.objects.filter(run__status__in=(Status.FAILED, Status.CANCELLED)).exclude(content=b"").update(content=b"")


def _pulses() -> None:
    Pulse.objects.filter(seen_at__lt=_days_ago(1)).exclude(queue=Pulse.TICK).delete()


def prune() -> None:
    chores = (_notices, _sign_ins, _sign_in_logs, _mail_files, _uploads, _bundles, _reports, _pieces, _pulses)
    for chore in (*chores, Blob.prune):
        try:
            chore()
        except Exception:  # one chore's trouble must not hold up the others
            logger.exception("Pruning failed in %s.", chore.__name__)


_last_pruned: datetime | None = None


def prune_hourly() -> None:
    """At a worker's first tick, and then once an hour. It does no harm if several workers each do so."""
    global _last_pruned
    if _last_pruned is None or abs(timezone.now() - _last_pruned) >= EVERY:
        _last_pruned = timezone.now()
        prune()
