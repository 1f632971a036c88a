import gc
import os
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.db import connection
from django.db.backends.signals import connection_created
from hypothesis import HealthCheck, settings

from ecotriage.cli import main
from ecotriage.verify import ANALYSES
from tests.support import once
from tests.support.pages import csv_rows
from tests.support.services import Postgres, Redis

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# By default the collector spends a tenth of the time searching the loaded libraries for garbage.
gc.set_threshold(100_000, 20, 100)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    # So that `-m django_db` selects every test that uses the database.
    for item in items:
        if "db" in item.fixturenames and not item.get_closest_marker("django_db"):
            item.add_marker(pytest.mark.django_db)
    yield
    # The long ones go first, so that no worker is left with one of them at the end.
    items.sort(key=lambda item: item.get_closest_marker("processes") is None)


@pytest.fixture(scope="session")
def common_folder(tmp_path_factory, worker_id):
    """For what is made once. Its contents hold only for the code that made them."""
    if "ECOTRIAGE_TEST_COMMON" in os.environ:
        return Path(os.environ["ECOTRIAGE_TEST_COMMON"])
    own = tmp_path_factory.getbasetemp()
    return own if worker_id == "master" else own.parent


@pytest.fixture(scope="session", autouse=True)
def each_figure_is_drawn_once(common_folder):
    with pytest.MonkeyPatch.context() as patch:
        for analysis in ANALYSES.values():
            patch.setattr(analysis, "figure", once.drawing_once(analysis, common_folder))
        yield


@pytest.fixture(scope="session")
def empty_database(pytestconfig):
    """Migrated, for a test of anything but the first start. It is kept between runs, until a migration changes."""
    path = pytestconfig.cache.mkdir("databases") / f"{once.migrations_digest()}.sqlite3"
    return once.made_once(path, once.migrate_sqlite)


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix, request):
    """The database in memory starts as a copy of the migrated one, which leaves Django nothing to migrate."""
    if connection.vendor != "sqlite":
        return
    migrated = request.getfixturevalue("empty_database")

    def fill(connection, **_):
        if connection.is_in_memory_db():
            connection_created.disconnect(fill)
            with closing(sqlite3.connect(migrated)) as source:
                source.backup(connection.connection)

    connection_created.connect(fill, weak=False)


@pytest.fixture
def team(db):
    from tests.support.team import Team

    return Team()


@pytest.fixture
def scored(team):
    """A team whose assessment holds four stocks."""
    from tests.support.team import SCORES

    team.import_files(SCORES)
    return team


@pytest.fixture
def command(capsys):
    """Runs the command line in this process."""

    class Outcome:
        def __init__(self, *arguments):
            try:
                self.code = main(list(map(str, arguments)))
            except SystemExit as stop:
                self.code = stop.code
            self.out, self.err = capsys.readouterr()

        @property
        def rows(self):
            assert self.code == 0, self.err
            return csv_rows(self.out)

    return Outcome


@pytest.fixture
def file(tmp_path):
    def write(content, name="scores.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def redis():
    with closing(Redis()) as server:
        yield server


@pytest.fixture
def postgres():
    with closing(Postgres()) as server:
        yield server
