"""A worker's side of any job: claim it, do it, and record how it ended."""

import logging
from collections.abc import Callable

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection

from assessments.kit.problems import InputError
from assessments.models import Failure, Run
from assessments.runs import queue
from assessments.runs.claims import Claim, ClaimLost, OutOfTime
from assessments.runs.kinds import WORK
from assessments.runs.pulse import Repeater

logger = logging.getLogger(__name__)


def execute(job_id: int, kind: str = Run.kind) -> None:
    """Safe to call any number of times, from any number of workers."""
    [model] = [model for model in WORK if model.kind == kind]
    claim = Claim.take(model, job_id)
    if claim is None:
        return
    heartbeat = Repeater(claim.beat, wait_first=True)
    heartbeat.start()
    try:
        _attempt(claim, WORK[model])
        queue.publish_ready(claim.job.parent())
    except (OperationalError, InterfaceError):
        logger.exception("Job %s %s lost the database. The sweeper will queue it again.", kind, job_id)
        connection.close()
    finally:
        heartbeat.stopped.set()


def _attempt(claim: Claim, perform: Callable[[Claim], None]) -> None:
    try:
        perform(claim)
    except ClaimLost:
        pass
    except InputError as error:
        claim.fail(Failure.INPUT, str(error))
    except OutOfTime:
        limit = f"{settings.RUN_TIME_LIMIT_SECONDS:g} seconds (the setting ECOTRIAGE_RUN_TIME_LIMIT_SECONDS)"
        claim.fail(Failure.TIME, f"It passed the limit of {limit}. Make it smaller, or have the limit raised.")
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:
        name = f"{claim.job.kind} {claim.job.pk}"
        logger.exception("Job %s failed.", name)
        advice = f"Your data are safe. If it happens again, an administrator will find “{name}” in the worker's log."
        claim.fail(Failure.FAULT, f"The work stopped with {type(error).__name__}. {advice}")
