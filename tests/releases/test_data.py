"""Data that a release stored open, whole, in this code."""

import json
import sqlite3
import subprocess
import sys
import zipfile
import zlib
from contextlib import closing
from datetime import UTC, date, datetime, time
from ipaddress import IPv4Address
from uuid import UUID

import psycopg
import pytest
from django.apps import apps
from django.urls import reverse

from assessments.models import Assessment
from tests.releases.stored import RELEASES, assert_holds
from tests.support.launched import ECOTRIAGE, clean_environment
from tests.support.needs import ROOT
from tests.support.pages import text_of, uploaded

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=str)

# Django adds to these whenever a model is added.
GROWING = {"django_content_type", "auth_permission"}
# The column `content` of these moved to the table of blobs, where it is compressed. A run's part already was.
MOVED_CONTENT = {"assessments_runpart": bytes, "assessments_storedfile": zlib.decompress}


def output_of(environment, *command):
    done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def as_type_of(value, stored):
    """SQLite holds as text what PostgreSQL has types for."""
    if isinstance(value, datetime):
        return datetime.fromisoformat(stored).replace(tzinfo=UTC)
    if isinstance(value, date | time):
        return type(value).fromisoformat(stored)
    if isinstance(value, UUID | IPv4Address):
        return type(value)(stored)
    if isinstance(value, list | dict):
        return json.loads(stored)
    return stored


def assert_every_row_is_kept(backup, database):
    """Scores, runs, history, reports and all else. A migration that moves a column must say here where it went."""
    with closing(sqlite3.connect(backup)) as released:
        tables = {name for (name,) in released.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
        assert {"riskscoring_historicalscore", "assessments_run"} <= tables
        for table in sorted(tables - {"sqlite_sequence", "django_migrations"}):
            columns = released.execute("SELECT name FROM pragma_table_info(?) ORDER BY pk DESC", [table]).fetchall()
            names = [name for (name,) in columns]
            query = 'SELECT "{}" FROM {} ORDER BY 1'.format('", "'.join(names), table)
            before = released.execute(query).fetchall()
            has_moved = table in MOVED_CONTENT and "content" in names
            if has_moved:
                query = query.replace('"content"', "(SELECT packed FROM assessments_blob b WHERE b.id = blob_id)")
            after = database.execute(query).fetchall()
            if table in GROWING:
                after = after[: len(before)]
            assert len(after) == len(before), table
            for old, new in zip(before, after, strict=True):
                for name, stored, value in zip(names, old, new, strict=True):
                    if has_moved and name == "content":
                        value = MOVED_CONTENT[table](value)
                    assert value == as_type_of(value, stored), f"{table}, row {old[0]}, {name}"


def assert_same_answers(release, environment):
    answers = json.loads(output_of(environment, sys.executable, "-m", "tests.releases.answers"))
    released = release.record("data")
    assert_holds(answers, released)
    for path in released:
        if path.endswith("/scores"):
            assert answers[path].keys() == released[path].keys()


@pytest.mark.processes
def test_its_backup_is_restored_and_migrated(release, tmp_path):
    backup = release.unpack_backup(tmp_path / "backup.sqlite3")
    environment = clean_environment(ECOTRIAGE_DATA=str(tmp_path / "data"))
    output_of(environment, *ECOTRIAGE, "restore", backup)
    output_of(environment, *ECOTRIAGE, "manage", "migrate", "--skip-checks")
    with closing(sqlite3.connect(tmp_path / "data/ecotriage.sqlite3")) as database:
        assert_every_row_is_kept(backup, database)
    assert_same_answers(release, environment)


@pytest.mark.slow
@pytest.mark.processes
def test_its_backup_is_transferred_to_postgresql(release, tmp_path, postgres):
    backup = release.unpack_backup(tmp_path / "backup.sqlite3")
    environment = clean_environment(ECOTRIAGE_DATA=str(tmp_path / "data"), DATABASE_URL=postgres.url)
    output_of(environment, *ECOTRIAGE, "transfer", backup)
    with psycopg.connect(postgres.url) as database:
        assert_every_row_is_kept(backup, database)
    assert_same_answers(release, environment)


def bundles_of(release):
    """Each with its rows and its runs."""
    paths = sorted(release.folder.glob("*-bundle.zip"))
    assert paths
    for path in paths:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read("manifest.json"))
            if manifest["format"] == 1:
                rows = json.loads(archive.read("rows.json"))
            else:
                files = {label: archive.read(f"rows/{label}.jsonl") for label in manifest["rows"]}
                rows = {label: list(map(json.loads, file.splitlines())) for label, file in files.items()}
            yield path, rows, manifest["runs"]


def test_its_bundles_verify(release, command):
    for path, _, runs in bundles_of(release):
        outcome = command("verify", path)
        assert (outcome.code, outcome.out.count(": the same\n")) == (0, len(runs)), outcome.out


def test_its_bundles_import(release, team):
    for path, rows, runs in bundles_of(release):
        models = {label: apps.get_model(label) for label in rows}
        counts = {label: model.objects.count() for label, model in models.items()}
        response = team.outsider.post(reverse("bundle-import"), {"bundle": uploaded(path)})
        assert response.status_code == 302, text_of(response)

        imported = Assessment.objects.latest("id")
        assert [run.inputs_hash for run in imported.runs.order_by("id")] == [run["inputs_hash"] for run in runs]
        for label, model in models.items():
            if label in ("assessments.species", "assessments.stressor"):
                # An entry that was merged is listed for the history, under the name of the one that was kept.
                names = {row["name"] for row in rows[label]}
                assert len(model.known(names)) == len(names)
            else:
                assert model.objects.count() - counts[label] == len(rows[label]), label
        # The hash covers every input, so the rows give just what the newest run of each analysis froze.
        newest = {(run.method_key, run.target): run for run in imported.runs.order_by("id")}
        for run in newest.values():
            freeze = run.method.freeze_for_report if run.reassessment_id else run.method.freeze
            assert run.analysis.digest(freeze(imported, run.target)) == run.inputs_hash, run.title
