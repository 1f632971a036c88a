"""Backup, restore, and the move to server mode."""

import re
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

import pytest

from tests.support.launched import Launched, Visitor
from tests.support.needs import ROOT
from tests.support.team import SCORES


def fill(server):
    visitor = server.administrator()
    home = visitor.submit("/assessments/new/", name="Shelf")
    visitor.confirm_import(home, SCORES)
    visitor.submit(f"{home}stocks/4/delete/")
    assert "high risk" in visitor.result_of(visitor.submit(f"{home}reassessments/start/"))
    return visitor, home


@pytest.mark.processes
@pytest.mark.slow
def test_a_backup_taken_amid_writes_restores_whole(tmp_path, empty_database):
    with Launched(tmp_path, database=empty_database) as server, ThreadPoolExecutor(1) as pool:
        (visitor, _), done = fill(server), Event()
        report = visitor.fetch("/reassessments/1/report.pdf")

        def keep_writing():
            while not done.is_set():
                visitor.submit("/assessments/new/", name="Another")

        writing = pool.submit(keep_writing)
        backup = server.run("backup", "copy.sqlite3")
        done.set()
        writing.result()
        assert backup.returncode == 0 and (tmp_path / "copy.sqlite3").stat().st_mode & 0o077 == 0
        assert "never overwrites" in server.run("backup", "copy.sqlite3").stderr
        assert "already running" in server.run("restore", "copy.sqlite3").stderr

        visitor.submit("/assessments/new/", name="Too late")
        server.process.kill()  # which leaves its last writes in the log beside the database
        server.process.wait()
        restored = server.run("restore", "copy.sqlite3")
        server.start()
        assert "Too late" not in visitor.text("/") and visitor.fetch("/reassessments/1/report.pdf") == report
        [(assessments, attributes)] = server.sql(
            "SELECT count(*), (SELECT count(*) FROM riskscoring_attribute) FROM assessments_assessment"
        )
        assert assessments > 1 and attributes == 22 * assessments, "no assessment is half made"
        with closing(sqlite3.connect(re.search(r"kept as (.*)", restored.stdout)[1])) as replaced:
            assert replaced.execute("SELECT 1 FROM assessments_assessment WHERE name = 'Too late'").fetchall()


def test_what_is_not_a_backup_replaces_nothing(command, file, tmp_path, monkeypatch):
    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.setenv("ECOTRIAGE_DATA", str(tmp_path))
    assert "no database" in command("backup", tmp_path / "copy").err
    live = file("live", "ecotriage.sqlite3")
    with closing(sqlite3.connect(tmp_path / "newer")) as newer, newer:
        newer.execute("CREATE TABLE django_migrations AS SELECT 'assessments' AS app, '9999_later' AS name")
    for path, said in (
        (file("text " * 99), "cannot be read"),
        (tmp_path / "none", "cannot be read"),
        (tmp_path / "newer", "newer"),
    ):
        outcome = command("restore", path)
        assert outcome.code == 2 and said in outcome.err and live.read_text() == "live"
    monkeypatch.setenv("DATABASE_URL", "postgres://localhost/none")
    assert "pg_dump" in command("backup", tmp_path / "copy").err


@pytest.mark.slow
@pytest.mark.processes
def test_from_embedded_to_postgresql_and_through_pg_dump(tmp_path, empty_database, postgres, redis):
    pages = ["/reassessments/1/report.pdf", "/runs/1/results.csv", "/assessments/1/stocks/export/long.csv"]
    with Launched(tmp_path / "embedded", database=empty_database) as old:
        visitor, home = fill(old)
        token, before = visitor.token(), list(map(visitor.fetch, pages))
        history = re.findall(r'datetime="[^"]+"', visitor.text(f"{home}history/"))
        backup = tmp_path / "copy.sqlite3"
        assert old.run("backup", backup).returncode == 0

    old.environment["DATABASE_URL"] = first = postgres.database("first")
    moved = old.run("transfer", backup)
    assert moved.returncode == 0, moved.stderr
    assert "already holds" in old.run("transfer", backup).stderr

    second = postgres.database("second")
    dump = subprocess.check_output([postgres.programs / "pg_dump", "--format=custom", first])
    restore = [postgres.programs / "pg_restore", "--single-transaction", f"--dbname={second}"]
    subprocess.run(restore, input=dump, check=True)

    with Launched(tmp_path / "server", DATABASE_URL=second, REDIS_URL=redis.url) as new:
        visitor = Visitor(new.address).sign_in()
        assert list(map(visitor.fetch, pages)) == before
        assert re.findall(r'datetime="[^"]+"', visitor.text(f"{home}history/")) == history
        assert visitor.request("GET", "/api/v1/assessments", headers={"Authorization": f"Bearer {token}"}).json()
        visitor.confirm_import(home, "stock,r,Schooling\nCusk,1,3\n")
        assert new.sql("SELECT id FROM riskscoring_stock WHERE name = 'Cusk'") == [(5,)], "4 is in the history"
        assert "of 4 stocks" in visitor.result_of(visitor.submit(f"{home}runs/start/psa/"))


def test_a_backup_is_known_to_be_newer_by_a_migration_of_any_app(command, tmp_path, monkeypatch):
    monkeypatch.setenv("ECOTRIAGE_DATA", str(tmp_path))
    for folder in ROOT.glob("[!.]*/migrations"):
        backup = tmp_path / folder.parent.name
        with closing(sqlite3.connect(backup)) as newer, newer:
            newer.execute("CREATE TABLE django_migrations AS SELECT 'assessments' AS app, '0001_initial' AS name")
            newer.execute("INSERT INTO django_migrations VALUES (?, '9999_later')", [folder.parent.name])
        assert "newer" in command("restore", backup).err, folder
    assert (tmp_path / "maps").exists()
