"""`ecotriage transfer`: from embedded mode to server mode, with every row and its id."""

import argparse
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from assessments.kit.problems import InputError
from ecotriage.backups import check_backup, copy_database

# Django is loaded only once the command has checked its arguments.
if TYPE_CHECKING:
    from django.db.backends.utils import CursorWrapper
    from django.db.models import Model

SOURCE = "embedded"
_BATCH = 100


def transfer(parser: argparse.ArgumentParser) -> Callable[[argparse.Namespace], None]:
    parser.add_argument(
        "file", metavar="BACKUP", type=Path, help="made by `ecotriage backup`; DATABASE_URL says where to"
    )
    return _transfer


def _transfer(arguments: argparse.Namespace) -> None:
    if not os.environ.get("DATABASE_URL", "").startswith("postgres"):
        raise InputError("Set DATABASE_URL to the PostgreSQL database that should receive the data.")
    check_backup(arguments.file)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ecotriage.settings")
    import django
    from django.conf import settings
    from django.core.management import call_command
    from django.db import Error

    with tempfile.TemporaryDirectory() as folder:
        # A backup of an earlier release is brought up to date, on a copy.
        copy = Path(folder) / "copy.sqlite3"
        copy_database(arguments.file, copy)
        settings.DATABASES[SOURCE] = {"ENGINE": "django.db.backends.sqlite3", "NAME": copy}
        django.setup()
        try:
            for database in (SOURCE, "default"):
                call_command("migrate", database=database, verbosity=0, interactive=False)
            count = _copy_everything()
        except Error as error:
            raise InputError(f"Nothing was transferred: {error}") from error
    print(f"Transferred {count:,} rows. Accounts, passwords and tokens work as before.")


def _copy_everything() -> int:
    from django.apps import apps
    from django.contrib.auth.models import User
    from django.core.management.color import no_style
    from django.db import connection, transaction

    from assessments.models import Assessment, Species

    models = apps.get_models(include_auto_created=True)
    with transaction.atomic(), connection.cursor() as cursor:
        if any(model._default_manager.exists() for model in (User, Assessment, Species)):
            raise InputError("The PostgreSQL database already holds Ecotriage data. Transfer into an empty one.")
        # Migrating made permissions and content types, with ids that need not be the backup's.
        for statement in connection.ops.sql_flush(no_style(), [model._meta.db_table for model in models]):
            cursor.execute(statement)
        count = sum(map(_copy_rows, models))
        _continue_ids(cursor, models)
    return count


def _copy_rows(model: type["Model"]) -> int:
    """With COPY, which no signal or automatic date can touch."""
    from django.db import connection

    fields, quoted = model._meta.concrete_fields, connection.ops.quote_name
    source = model._base_manager.using(SOURCE).order_by("pk")
    rows = source.values_list(*(field.attname for field in fields)).iterator(_BATCH)
    columns = ", ".join(quoted(field.column) for field in fields)
    with (
        connection.cursor() as cursor,
        cursor.copy(f"COPY {quoted(model._meta.db_table)} ({columns}) FROM STDIN") as copy,
    ):
        for row in rows:
            copy.write_row(
                [field.get_db_prep_save(value, connection) for field, value in zip(fields, row, strict=True)]
            )
    count = source.count()
    if count != model._base_manager.count():
        raise InputError(f"Nothing was transferred: the rows of {model._meta.db_table} did not all arrive.")
    return count


def _continue_ids(cursor: "CursorWrapper", models: list[type["Model"]]) -> None:
    """From the highest ever given, since history and runs still name rows that were deleted."""
    from django.db import connections

    with connections[SOURCE].cursor() as source:
        highest = dict(source.execute("SELECT name, seq FROM sqlite_sequence").fetchall())
    for model in models:
        table, column = model._meta.db_table, model._meta.pk.column
        if highest.get(table):
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, column, highest[table]])
