"""How the cost of undoing an import grows with its size, on SQLite."""

import random
import time

from benchmarks.scratch import scratch_installation
from benchmarks.tables import wide_scores
from benchmarks.timing import Targets


def main() -> None:
    targets = Targets()
    with scratch_installation() as user:
        from assessments.history import undoing
        from assessments.models import Assessment
        from assessments.models.tracking import acting
        from benchmarks.stored import import_scores

        seconds = []
        for stocks in (400, 4000):
            with acting(user):
                assessment = Assessment.begin(user, name=f"{stocks:,} stocks").assessment
            import_scores(assessment, user, wide_scores(stocks, 22, random.Random(1)))
            action = undoing.action_of(assessment, assessment.stocks.earliest("id").history.get().action)
            assert action
            start = time.process_time()
            preview = undoing.take_step(assessment, action, user)
            undoing.take_step(assessment, action, user, preview.fingerprint)
            seconds.append(time.process_time() - start)
            if assessment.stocks.exists():
                raise SystemExit("The import was not undone.")
        what = f"Previewing and undoing 4,000 stocks against 400, {seconds[1]:.1f} s and {seconds[0]:.2f} s"
        targets.at_most(what, seconds[1] / seconds[0], 12)
    targets.finish()


if __name__ == "__main__":
    main()
