"""Twenty people at once while the workers are busy, and the throughput of one worker against two.

It runs the services of docker-compose.yml as local processes, so it needs PostgreSQL and Redis installed.
"""

import argparse
import random
import re
import statistics
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import psycopg

from benchmarks.timing import Targets
from tests.support.compose import Deployment
from tests.support.launched import PASSWORD, Visitor
from tests.support.services import wait_for

PEOPLE, STOCKS, RUNS, BATCH = 20, 2000, 200, 12
PAUSE_SECONDS = 1.0
HOME = "/assessments/1/"
_SET_UP = f"""
from django.contrib.auth.models import User
from benchmarks.stored import build
people = [User.objects.create_user(f"person{{number}}", password="{PASSWORD}") for number in range({PEOPLE})]
assessment = build(people[0], {STOCKS}, {RUNS})
for user in people[1:]:
    assessment.memberships.create(user=user, role="analyst")
"""
PAGES = {
    "home": "/",
    "overview": HOME,
    "stocks": f"{HOME}stocks/",
    "result": f"/runs/{RUNS}/",
    "table": f"/runs/{RUNS}/tables/results/?sort=stock",
    "one stock": f"/runs/{RUNS}/subjects/5/",
    "chart as PNG": f"/runs/{RUNS}/figures/psa.png",
    "options": f"{HOME}options/psa-options/",
    "reassessment": "/reassessments/1/",
    "report's words": f"{HOME}report/",
    "history": f"{HOME}history/",
}


# The ids of a score, its stock and its attribute.
Cell = tuple[int, int, int]


class Site:
    def __init__(self, deployment: Deployment) -> None:
        self.url, self.studies = deployment.database_url, 0
        self.people = [Visitor(deployment.address).sign_in(f"person{number}") for number in range(PEOPLE)]
        self.latencies: dict[str, list[float]] = defaultdict(list)
        self.saves: list[int] = []
        self.errors: list[str] = []

    def sql(self, query: str) -> list[tuple[Any, ...]]:
        with psycopg.connect(self.url) as database:
            return database.execute(query).fetchall()

    def unfinished(self) -> int:
        return int(self.sql("SELECT count(*) FROM assessments_run WHERE status IN ('queued', 'running')")[0][0])

    def queue_studies(self, count: int) -> None:
        for number in range(self.studies, self.studies + count):
            self.people[number % PEOPLE].fill(
                f"{HOME}scenarios/predator/new/", name=f"Study {number}", seed=number, run=""
            )
        self.studies += count

    def runs_per_minute(self) -> float:
        self.queue_studies(2)  # each worker loads its libraries on its first run
        wait_for(lambda: not self.unfinished(), "the first runs", 120)
        began = time.perf_counter()
        self.queue_studies(BATCH)
        while self.unfinished():
            time.sleep(0.25)
        return 60 * BATCH / (time.perf_counter() - began)

    def act(self, number: int, cells: list[Cell], deadline: float) -> None:
        """Reads pages, and adds 1 to the weight of a cell of their own or of one that everyone wants."""
        visitor, rng = self.people[number], random.Random(number)
        weights = {cell: {"text": "", "stamp": ""} for cell in cells}
        while time.monotonic() < deadline:
            what, began = rng.choice([*PAGES, "edit", "edit", "edit"]), time.perf_counter()
            try:
                if what in PAGES:
                    visitor.fetch(PAGES[what])
                else:
                    cell = rng.choice([cells[number], cells[-1]])
                    weights[cell] = self._add_one(visitor, cell, weights[cell])
            except OSError as error:
                self.errors.append(f"{what}: {error}")
            self.latencies[what].append(time.perf_counter() - began)
            time.sleep(rng.uniform(0, 2 * PAUSE_SECONDS))

    def _add_one(self, visitor: Visitor, cell: Cell, seen: dict[str, str]) -> dict[str, str]:
        """Sent over what this person last saw. Returns what the cell holds now."""
        key, stock, attribute = cell
        # Each person's decimals differ, so no two ever send the same value.
        text = f"{int(float(seen['text'] or 0)) + 1}.{self.people.index(visitor) + 10}15"
        edit = {"stock": stock, "attribute": attribute, "layer": "weight", "text": text, "seen": seen["stamp"]}
        [answer] = visitor.post(f"{HOME}stocks/grid/save/", json=[edit]).json()["results"]
        if answer["status"] == "saved":
            self.saves.append(key)
        elif answer["status"] != "conflict":
            self.errors.append(answer["message"])
        return dict(answer["cell"])


def crowd(site: Site, seconds: float, targets: Targets) -> None:
    cells = site.sql(f"SELECT id, stock_id, attribute_id FROM riskscoring_score ORDER BY id LIMIT {PEOPLE + 1}")
    site.queue_studies(int(seconds))
    deadline = time.monotonic() + seconds
    with ThreadPoolExecutor(PEOPLE) as pool:
        list(pool.map(lambda number: site.act(number, cells, deadline), range(PEOPLE)))
    for what, times in sorted(site.latencies.items()):
        middle, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
        print(
            f"{what}: {len(times)} requests, median {middle:.2f} s, 95% within {slow:.2f} s, slowest {max(times):.2f} s"
        )
    stored = dict(site.sql("SELECT id, floor(weight) FROM riskscoring_score WHERE weight IS NOT NULL"))
    lost = sum(abs(count - stored.get(key, 0)) for key, count in Counter(site.saves).items())
    print(f"{len(site.saves)} edits were accepted.", *site.errors[:5], sep="\n")
    targets.at_least("Runs still waiting, so the workers were busy throughout", site.unfinished(), 1)
    targets.at_most("Errors", len(site.errors), 0)
    targets.at_most("Lost edits", lost, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    seconds, targets, root = parser.parse_args().seconds, Targets(), str(Path(__file__).resolve().parent.parent)
    with tempfile.TemporaryDirectory() as folder, Deployment(Path(folder), PYTHONPATH=root) as deployment:
        deployment.up()
        made = deployment.run("web", "ecotriage", "manage", "shell", "-c", _SET_UP)
        if made.returncode:
            raise SystemExit(made.stderr)
        deployment.up("web", "worker", "housekeeping", "beat")
        site = Site(deployment)
        one = site.runs_per_minute()
        deployment.start("worker")
        log = Path(folder, "output.txt")
        wait_for(lambda: len(re.findall(r"\.> runs", log.read_text())) == 2, "the second worker")
        two = site.runs_per_minute()
        print(
            f"Fox studies a minute: {one:.0f} on one worker and {two:.0f} on two, which is {two / one:.1f} times as "
            "many."
        )
        crowd(site, seconds, targets)
        targets.at_most("Failed runs", len(site.sql("SELECT id FROM assessments_run WHERE status = 'failed'")), 0)
    targets.finish()


if __name__ == "__main__":
    main()
