"""`ecotriage start`, with its real children."""

import os
import signal
import socket
import sqlite3
import sys
from contextlib import closing

import pytest

from tests.support.launched import Launched, is_alive
from tests.support.services import free_port, listens, wait_for

pytestmark = [pytest.mark.processes, pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")]
QUICK = {"ECOTRIAGE_TICK_SECONDS": "0.3"}


def start_a_run(visitor):
    home = visitor.submit("/assessments/new/", name="Shelf")
    scores = {"name": "Skate", "a1-seen": "", "a1-score": "1", "a12-seen": "", "a12-score": "3"}
    visitor.submit(f"{home}stocks/new/", **scores)
    return visitor.submit(f"{home}runs/start/psa/")


def test_an_embedded_installation_from_first_start_to_stop(tmp_path):
    with Launched(tmp_path / "odd name %20é", **QUICK) as server:
        visitor, children = server.administrator(), server.children()
        assert set(children) == {"web", "worker", "housekeeping", "beat"}
        assert visitor.text("/healthz") == "ok\n" and ".site-bar" in visitor.text("/static/assessments/theme.css")
        assert (server.folder / "data/secret-key").stat().st_mode & 0o077 == 0

        second = server.run("start", "--port", str(free_port()))
        assert second.returncode == 2 and "already running" in second.stderr and "Traceback" not in second.stderr

        os.kill(children["worker"], signal.SIGKILL)
        assert "Skate is high risk" in visitor.result_of(start_a_run(visitor))

        with closing(sqlite3.connect(server.folder / "data/broker.sqlite3")) as broker:
            delivered = "SELECT count(*) FROM kombu_message WHERE payload LIKE '%assessments.execute%'"
            wait_for(lambda: broker.execute(delivered).fetchone() == (0,), "beat to prune the broker")

        children = server.children()
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 0
        assert not any(map(is_alive, children.values())) and not listens(server.port)
        assert "Traceback" not in server.output

        server.start()
        assert "welcome" not in server.output and "Shelf" in visitor.text("/")
        children = server.children()
        server.process.terminate()
        assert server.process.wait(30) == 0 and not any(map(is_alive, children.values()))


@pytest.mark.slow
def test_children_end_with_a_launcher_that_is_killed(tmp_path, empty_database):
    with Launched(tmp_path, database=empty_database) as server:
        children = server.children()
        server.process.kill()
        assert len(children) == 4
        wait_for(lambda: not any(map(is_alive, children.values())), "the children to end")


def test_a_busy_port_is_named(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = command("start", "--port", port)
    assert outcome.code == 2 and f"Port {port} cannot be used" in outcome.err and "--port" in outcome.err


@pytest.mark.slow
def test_the_same_code_runs_on_postgresql_and_redis(tmp_path, postgres, redis):
    with Launched(tmp_path, DATABASE_URL=postgres.url, REDIS_URL=redis.url) as server:
        visitor = server.administrator()
        assert "Skate is high risk" in visitor.result_of(start_a_run(visitor))
        assert not list((tmp_path / "data").glob("*.sqlite3"))
        assert "Traceback" not in server.output
