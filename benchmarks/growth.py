"""A year of daily reassessments of 2,000 stocks: what it stores, and the memory that its bundle takes.

Ten stocks are scored again every week. `--days` and `--every` change that; `--every 1` shares no run at all.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from statistics import mean
from typing import TYPE_CHECKING

from benchmarks.scratch import scratch_installation
from benchmarks.tables import wide_scores
from benchmarks.timing import Targets

if TYPE_CHECKING:
    from django.contrib.auth.models import User

    from assessments.models import Assessment
    from assessments.models.bundles import BundleJob

STOCKS, ATTRIBUTES = 2000, 22
# The peak is the process's own. The one that `wait4` gives starts from that of its parent.
WORKER = """
import django, pathlib, re
django.setup()
from assessments.runs.execution import execute
execute({pk}, "bundle")
print(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
"""


def _stored_kilobytes() -> float:
    from django.db import connection

    with connection.cursor() as cursor:
        tables = "pragma_page_count, pragma_freelist_count, pragma_page_size"
        cursor.execute(f"SELECT (page_count - freelist_count) * page_size FROM {tables}")
        return cursor.fetchone()[0] / 1000


def _reassess(assessment: "Assessment", user: "User", reviewer: "User | None") -> None:
    """With a reviewer, it is also submitted and approved."""
    from assessments.reassessments import starting
    from assessments.review import sign_off
    from assessments.runs.execution import execute

    reassessment = starting.start(assessment, user)
    for run in reassessment.runs.all():
        execute(run.pk)
    execute(reassessment.pk, reassessment.kind)
    reassessment.refresh_from_db()
    assert reassessment.status == "succeeded", reassessment.message
    assert reassessment.runs.succeeded().exists(), reassessment.left_out
    if reviewer:
        sign_off.submit(assessment.memberships.get(user=user), reassessment, "")
        reassessment.refresh_from_db()
        sign_off.judge(assessment.memberships.get(user=reviewer), reassessment, True, "")
        for job in reassessment.report_jobs.order_by("id"):
            execute(job.pk, job.kind)


def _live(user: "User", days: int, every: int, targets: Targets) -> "Assessment":
    """One reassessment in 91 is approved."""
    from django.contrib.auth.models import User

    from assessments.models import Assessment, Role
    from benchmarks.stored import import_scores

    assessment = Assessment.begin(user, name=f"{STOCKS:,} stocks").assessment
    reviewer = User.objects.create_user("reviewer")
    assessment.memberships.create(user=reviewer, role=Role.REVIEWER)
    import_scores(assessment, user, wide_scores(STOCKS, ATTRIBUTES, random.Random(0)))
    added: dict[str, list[float]] = {"unchanged": [], "changed": [], "approved": []}
    for day in range(days):
        before, kind = _stored_kilobytes(), "unchanged"
        if day % every == 0:
            import_scores(assessment, user, wide_scores(10, ATTRIBUTES, random.Random(day + 1)))
            kind = "changed"
        if day % 91 == 90:
            kind = "approved"
        _reassess(assessment, user, reviewer if kind == "approved" else None)
        added[kind].append(_stored_kilobytes() - before)
    for kind, sizes in added.items():
        if sizes:
            print(f"{len(sizes)} {kind} days: {mean(sizes):,.0f} kB each")
    print(f"All {days} days: {sum(map(sum, added.values())) / 1000:,.0f} MB")
    if added["unchanged"]:
        targets.at_most("An unchanged day, kB", mean(added["unchanged"]), 150)
    return assessment


def _in_a_worker(job: "BundleJob", targets: Targets) -> None:
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", WORKER.format(pk=job.pk)], text=True)
    job.refresh_from_db()
    assert job.status == "succeeded" and not job.objection, job.message or job.objection
    print(f"{job}: {job.size / 1e6:,.0f} MB in {time.perf_counter() - start:.0f} s")
    targets.at_most(f"{job}'s peak memory, MB", int(peak) * 1024 / 1e6, 500)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--every", type=int, default=7, help="days between changes")
    arguments, targets = parser.parse_args(), Targets()
    with scratch_installation() as user, tempfile.TemporaryFile() as file:
        from assessments.bundle import jobs

        assessment = _live(user, arguments.days, arguments.every, targets)
        export = jobs.start_export(assessment, user)
        _in_a_worker(export, targets)
        file.writelines(export.read_file())
        imported = jobs.start_import("bundle.zip", file, user)
        _in_a_worker(imported, targets)
        assert imported.assessment and imported.assessment.reassessments.count() == arguments.days
    targets.finish()


if __name__ == "__main__":
    main()
