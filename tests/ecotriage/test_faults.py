"""Real processes, broken on purpose. Every accepted run must finish exactly once, or fail with a reason."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from threading import Barrier

import pytest
from redis import Redis as RedisClient

from riskscoring.domain.stocks import Cell
from riskscoring.editing import cell_stamp
from tests.support.launched import Launched, Visitor, is_alive
from tests.support.needs import ROOT
from tests.support.services import Postgres, Redis, wait_for

pytestmark = [
    pytest.mark.processes,
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="reads /proc"),
]

SETTINGS = {
    "DJANGO_SETTINGS_MODULE": "tests.support.faulty.settings",
    "PYTHONPATH": str(ROOT),
    "ECOTRIAGE_TICK_SECONDS": "0.4",
    "ECOTRIAGE_RUN_LEASE_SECONDS": "5",
}
PAGE_SECONDS = 3
both_modes = pytest.mark.parametrize("mode", ["server", "embedded"], indirect=True)
server_mode = pytest.mark.parametrize("mode", ["server"], indirect=True)


class Site:
    """An installation that tests use in turn, each with a new assessment. Work waits while its gate is shut."""

    def __init__(self, server, postgres, redis):
        self.server, self.postgres, self.redis, self.sql = server, postgres, redis, server.sql
        self.visitor, self.gate = server.administrator(), server.folder / "data/gate"
        self.events = self.gate.with_name("events")

    def begin_test(self):
        self.home = self.visitor.submit("/assessments/new/", name="Shelf")
        self.assessment = self.home.split("/")[2]
        self.events.write_text("")
        self.earlier_output = len(self.server.output)

    def close(self):
        for each in (self.server, self.redis, self.postgres):
            if each:
                each.close()

    def start(self, target="first"):
        return self.visitor.submit(f"{self.home}runs/start/faulty/", target=target)

    def beginnings(self, what):
        """The process that made each attempt."""
        lines = self.events.read_text().splitlines()
        return [int(line.split()[1]) for line in lines if line.startswith(f"{what}-began")]

    def start_and_hold(self):
        self.gate.touch()
        path = self.start()
        wait_for(lambda: self.beginnings("first"), "the run to begin")
        return path

    def assert_finished_once(self, path, attempts):
        assert "Done" in self.visitor.result_of(path)
        number = path.split("/")[2]
        assert self.sql(f"SELECT status, attempt FROM assessments_run WHERE id = {number}") == [("succeeded", attempts)]
        assert self.sql(f"SELECT count(*) FROM assessments_runfinding WHERE run_id = {number}") == [(1,)]


def launch(mode, folder, empty_database):
    if mode == "embedded":
        return Site(Launched(folder, database=empty_database, **SETTINGS), None, None)
    with ExitStack() as if_it_fails:
        postgres = if_it_fails.enter_context(closing(Postgres()))
        redis = if_it_fails.enter_context(closing(Redis()))
        site = Site(Launched(folder, DATABASE_URL=postgres.url, REDIS_URL=redis.url, **SETTINGS), postgres, redis)
        if_it_fails.pop_all()
    return site


@pytest.fixture(scope="module")
def mode(request):
    return request.param


@pytest.fixture(scope="module")
def spare_sites(mode):
    sites = []
    yield sites
    for site in sites:
        site.close()


@pytest.fixture
def site(request, mode, spare_sites, tmp_path, empty_database):
    """A test ends once its site has recovered, so the next can use that. One that fails may leave it broken."""
    site = spare_sites.pop() if spare_sites else launch(mode, tmp_path, empty_database)
    spare_sites.append(site)
    site.begin_test()
    failures = request.session.testsfailed
    yield site
    if request.session.testsfailed > failures:
        spare_sites.pop().close()


@both_modes
def test_a_worker_killed_mid_run(site):
    path = site.start_and_hold()
    os.kill(site.server.children()["worker"], signal.SIGKILL)
    site.gate.unlink()
    site.assert_finished_once(path, attempts=2)


@both_modes
def test_the_whole_launcher_killed_and_started_again(site):
    running, waiting, children = site.start_and_hold(), site.start("second"), site.server.children()
    site.server.process.kill()
    site.server.process.wait()
    wait_for(lambda: not any(map(is_alive, children.values())), "the children to end")
    site.gate.unlink()
    site.server.start()
    site.assert_finished_once(running, attempts=2)
    site.assert_finished_once(waiting, attempts=1)


@server_mode
@pytest.mark.parametrize("fault", ["stopped", "frozen"])
def test_redis_out_of_reach(site, fault):
    running = site.start_and_hold()
    site.redis.stop() if fault == "stopped" else site.redis.process.send_signal(signal.SIGSTOP)

    began = time.monotonic()
    waiting = site.start("second")
    assert time.monotonic() - began < PAGE_SECONDS
    assert "queue cannot be reached" in site.visitor.text(waiting, PAGE_SECONDS)
    assert all(site.visitor.text(path, PAGE_SECONDS) for path in ("/", site.home, "/status/", "/healthz"))

    site.gate.unlink()
    site.assert_finished_once(running, attempts=1)
    site.redis.start() if fault == "stopped" else site.redis.process.send_signal(signal.SIGCONT)
    site.assert_finished_once(waiting, attempts=1)


@server_mode
def test_redis_emptied(site):
    running, waiting = site.start_and_hold(), site.start("second")
    housekeeping = site.server.children()["housekeeping"]
    os.kill(housekeeping, signal.SIGSTOP)  # or it might publish the run again too soon to tell
    with RedisClient.from_url(site.redis.url) as client:
        assert client.llen("runs") > 0
        client.flushall()
    site.gate.unlink()
    site.assert_finished_once(running, attempts=1)
    assert "is on its way" in site.visitor.text(waiting, PAGE_SECONDS)
    os.kill(housekeeping, signal.SIGCONT)
    site.assert_finished_once(waiting, attempts=1)


@both_modes
def test_the_same_message_three_times_with_two_workers(site):
    command = [sys.executable, "-m", "ecotriage.child", "worker"]
    with subprocess.Popen(command, env=site.server.environment, stdin=subprocess.PIPE):
        path = site.start_and_hold()
        send = (
            f"from ecotriage.celery import app; [app.send_task('assessments.execute', [{path.split('/')[2]}]) for _ "
            "in 'abc']"
        )
        assert site.server.run("manage", "shell", "-c", send).returncode == 0
        # This one is behind the repeats, so the other worker has dealt with them once it begins.
        behind = site.start("second")
        wait_for(lambda: site.beginnings("second"), "the other worker")
        site.gate.unlink()
        site.assert_finished_once(path, attempts=1)
        site.assert_finished_once(behind, attempts=1)
    assert len(site.beginnings("first")) == 1 and site.beginnings("first") != site.beginnings("second")


@both_modes
def test_a_run_that_kills_its_worker_every_time(site):
    fatal, other = site.start("fatal"), site.start()
    assert "The worker stopped during each of 3 attempts" in site.visitor.result_of(fatal, 180)
    assert len(set(site.beginnings("fatal"))) == 3
    site.assert_finished_once(other, attempts=1)


@server_mode
def test_database_connections_cut_mid_run(site):
    path = site.start_and_hold()
    others = "FROM pg_stat_activity WHERE pid <> pg_backend_pid() AND backend_type = 'client backend'"
    assert site.sql(f"SELECT pg_terminate_backend(pid) {others}")
    this_run = f"WHERE assessment_id = {site.assessment}"
    site.sql(f"UPDATE assessments_run SET step = 'Cut' {this_run}")
    wait_for(lambda: site.sql(f"SELECT step FROM assessments_run {this_run}") != [("Cut",)], "the worker to reconnect")
    site.gate.unlink()
    site.assert_finished_once(path, attempts=1)


@server_mode
def test_the_database_down_when_the_result_is_to_be_stored(site):
    path = site.start_and_hold()
    site.postgres.stop()
    site.gate.unlink()
    wait_for(lambda: "lost the database" in site.server.output[site.earlier_output :], "the worker to give up")
    site.postgres.start()
    site.assert_finished_once(path, attempts=2)


@both_modes
def test_an_import_killed_halfway_saves_nothing_and_then_all(site):
    scores = "stock,r,Schooling,r note\n" + "".join(f"Fish {n},1,2,{'long ' * 80}\n" for n in range(500))
    counts = "SELECT count(*) FROM riskscoring_score UNION ALL SELECT count(*) FROM riskscoring_historicalscore"
    before = site.sql(counts)
    site.gate.touch()
    step = site.visitor.confirm_import(site.home, scores)
    [worker] = wait_for(lambda: site.beginnings("import"), "the import to be halfway")
    assert worker == site.server.children()["worker"]
    os.kill(worker, signal.SIGKILL)
    wait_for(lambda: not is_alive(worker), "the worker to end")
    assert site.sql(counts) == before
    site.gate.unlink()
    assert "Added 500 stocks" in site.visitor.result_of(step)
    assert site.sql(counts) == [(count + 1000,) for (count,) in before]


@both_modes
def test_two_people_saving_the_same_score(site):
    site.visitor.confirm_import(site.home, "stock,r,Schooling\n" + "".join(f"Fish {n},2,2\n" for n in range(12)))
    people, together = {"1": site.visitor, "3": Visitor(site.server.address).sign_in()}, Barrier(2)
    stocks = f"SELECT id FROM riskscoring_stock WHERE assessment_id = {site.assessment}"
    cells = site.sql(f"SELECT id, stock_id, attribute_id FROM riskscoring_score WHERE stock_id IN ({stocks})")
    assert len(cells) == 24
    for key, stock, attribute in cells:
        edit = {"stock": stock, "attribute": attribute, "layer": "score", "seen": cell_stamp(Cell(score=2.0))}

        def save(text, edit=edit):
            together.wait()
            answer = people[text].post(f"{site.home}stocks/grid/save/", json=[edit | {"text": text}])
            return answer.json()["results"][0]["status"], float(text)

        with ThreadPoolExecutor(2) as pool:
            outcomes = dict(pool.map(save, people))
        assert set(outcomes) == {"saved", "conflict"}
        assert site.sql(f"SELECT score FROM riskscoring_score WHERE id = {key}") == [(outcomes["saved"],)]
