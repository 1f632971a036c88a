"""The kinds of job. Whoever brings one registers it, and gets claims, progress, cancelling and recovery."""

from collections.abc import Callable

from assessments.models import Job
from assessments.runs.claims import AnyJob, Claim

# The sweeper publishes them in this order, so register a job before any that waits for it.
JOBS: list[type[Job]] = []
WORK: dict[type[Job], Callable[[Claim], None]] = {}


def register(model: type[AnyJob], perform: Callable[[Claim[AnyJob]], None]) -> None:
    """`perform` does the work of a claimed job, and ends with `Claim.finish`."""
    if model not in JOBS:
        JOBS.append(model)
    WORK[model] = perform
