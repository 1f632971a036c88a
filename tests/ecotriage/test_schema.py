"""A new database, which is made straight from the models, against one that went through every migration."""

import re
import sqlite3
import subprocess
from contextlib import closing

from tests.support.launched import ECOTRIAGE, clean_environment

MAKE = "from ecotriage import schema; schema.migrate()"


def description(path):
    """The order of columns, and the names of indexes, are all that may differ."""
    found = {}
    with closing(sqlite3.connect(path)) as database:

        def ask(query):
            return database.execute(query).fetchall()

        tables = "SELECT name, sql FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*'"
        for table, statement in ask(tables):
            indexes = [
                (unique, partial, [column for _, _, column in ask(f"PRAGMA index_info('{name}')")])
                for _, name, unique, _, partial in ask(f"PRAGMA index_list('{table}')")
            ]
            found[table] = {
                "columns": sorted(column[1:] for column in ask(f"PRAGMA table_info('{table}')")),
                "references": sorted(reference[2:] for reference in ask(f"PRAGMA foreign_key_list('{table}')")),
                "indexes": sorted(indexes),
                "constraints": (statement.count(" CHECK ("), sorted(re.findall(r'CONSTRAINT "(\w+)"', statement))),
                "rows": ask(f"SELECT count(*) FROM {table}"),
            }
        found["applied"] = sorted(ask("SELECT app, name FROM django_migrations"))
    return found


def test_they_have_the_same_tables_constraints_and_rows(tmp_path, empty_database):
    environment = clean_environment(ECOTRIAGE_DATA=str(tmp_path))
    subprocess.run([*ECOTRIAGE, "manage", "shell", "--no-imports", "-c", MAKE], env=environment, check=True)
    made = description(tmp_path / "ecotriage.sqlite3")
    assert made["riskscoring_score"]["constraints"][0] >= 4
    assert made == description(empty_database)
