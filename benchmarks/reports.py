"""How the making of a whole report, with a page per stock, grows with the number of stocks."""

import random
import resource
import time
from typing import TYPE_CHECKING

from benchmarks.scratch import scratch_installation
from benchmarks.tables import wide_scores
from benchmarks.timing import Targets

if TYPE_CHECKING:
    from django.contrib.auth.models import User

    from assessments.models import Reassessment

FEW, MANY, ATTRIBUTES = 200, 2000, 22


def _reassessed(user: "User", stocks: int) -> "Reassessment":
    from assessments.models import Assessment, ReportText
    from assessments.reassessments import starting
    from assessments.runs.execution import execute
    from benchmarks.stored import import_scores

    assessment = Assessment.begin(user, name=f"{stocks:,} stocks").assessment
    # Typst remembers what it has set, so no two sizes may share their scores.
    import_scores(assessment, user, wide_scores(stocks, ATTRIBUTES, random.Random(stocks)))
    ReportText.objects.create(assessment=assessment, omitted=["further results"])
    reassessment = starting.start(assessment, user)
    execute(reassessment.runs.get().pk)
    execute(reassessment.pk, reassessment.kind)
    reassessment.refresh_from_db()
    return reassessment


def _seconds(reassessment: "Reassessment", user: "User", extension: str) -> float:
    """The processor time of a worker's whole job, from its claim to the stored file."""
    from assessments.reports import jobs
    from assessments.runs.execution import execute

    job = jobs.start(reassessment.assessment, user, extension, reassessment=reassessment)
    start = time.process_time()
    execute(job.pk, job.kind)
    seconds = time.process_time() - start
    job.refresh_from_db()
    if job.status != "succeeded":
        raise SystemExit(job.message)
    return seconds


def main() -> None:
    targets = Targets()
    with scratch_installation() as user:
        first, few, many = (_reassessed(user, stocks) for stocks in (10, FEW, MANY))
        for extension in ("docx", "pdf"):
            _seconds(first, user, extension)  # so that loading the libraries does not flatter the ratio
            small, large = _seconds(few, user, extension), _seconds(many, user, extension)
            size = many.files.get(name=f"draft.{extension}").blob.size / 1e6
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
            what = f"{extension}, {small:.1f} s to {large:.1f} s ({size:.0f} MB; peak memory {peak:,.0f} MB)"
            targets.at_most(what, large / small, 12)
    targets.finish()


if __name__ == "__main__":
    main()
