"""`ecotriage backup` and `ecotriage restore`, for the embedded database."""

import argparse
import os
import sqlite3
from collections.abc import Callable
from contextlib import closing
from datetime import datetime
from importlib.resources import files
from pathlib import Path

from assessments.kit.problems import InputError, Problem
from ecotriage.datafolder import DATABASE_FILE, data_folder, sole_use

OUR_APPS = ("assessments", "riskscoring", "foodwebs", "simulations", "maps")


def backup(parser: argparse.ArgumentParser) -> Callable[[argparse.Namespace], None]:
    parser.add_argument("file", metavar="FILE", type=Path, help="a new file")
    return _backup


def restore(parser: argparse.ArgumentParser) -> Callable[[argparse.Namespace], None]:
    parser.add_argument("file", metavar="FILE", type=Path, help="made by `ecotriage backup`")
    return _restore


def _live_database() -> Path:
    if os.environ.get("DATABASE_URL"):
        raise InputError(
            "DATABASE_URL is set, so the data are not in the embedded database. Use pg_dump and pg_restore."
        )
    return data_folder() / DATABASE_FILE


def _opened(path: Path) -> "closing[sqlite3.Connection]":
    # SQLite would make a missing file. A file: URI could forbid that, but SQLite refuses one for a network path.
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises in a folder that may not be read)
        raise sqlite3.OperationalError("unable to open database file")
    return closing(sqlite3.connect(path.absolute(), timeout=60))


def copy_database(source: Path, target: Path) -> None:
    """One consistent state of the source, whatever is writing to it. The target appears whole or not at all."""
    partial = target.with_name(f"{target.name}.{os.getpid()}.partial")
    try:
        partial.touch(mode=0o600, exist_ok=False)
        with _opened(source) as old, _opened(partial) as new:
            old.backup(new)
            new.execute("PRAGMA journal_mode=DELETE")
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _backup(arguments: argparse.Namespace) -> None:
    live, target = _live_database(), arguments.file
    if not live.exists():
        raise InputError(f"There is no database in {live.parent}. If the data are elsewhere, set ECOTRIAGE_DATA.")
    if target.exists():
        raise InputError(
            Problem("This already exists, and a backup never overwrites. Choose another name.", str(target))
        )
    try:
        copy_database(live, target)
    except (OSError, sqlite3.Error) as error:
        raise InputError(Problem(f"No backup was made: {getattr(error, 'strerror', error)}.", str(target))) from error
    print(f"Backed up to {target} ({target.stat().st_size / 1e6:,.1f} MB).")


def check_backup(path: Path) -> None:
    try:
        with _opened(path) as database:
            [[verdict]] = database.execute("PRAGMA integrity_check(1)")
            applied = database.execute("SELECT app, name FROM django_migrations").fetchall()
    except sqlite3.Error as error:
        raise InputError(Problem(f"This cannot be read as an Ecotriage backup: {error}.", str(path))) from error
    ours = [(app, name) for app, name in applied if app in OUR_APPS]
    if verdict != "ok" or not ours:
        raise InputError(Problem("This is damaged, or is not an Ecotriage backup.", str(path)))
    if not all((files(app) / "migrations" / f"{name}.py").is_file() for app, name in ours):
        raise InputError(Problem("This backup is from a newer Ecotriage. Upgrade first.", str(path)))


def _restore(arguments: argparse.Namespace) -> None:
    live = _live_database()
    check_backup(arguments.file)
    with sole_use(live.parent):
        incoming = live.with_name("restoring.sqlite3")
        kept = f"before-restore-{datetime.now():%Y%m%d-%H%M%S-%f}.sqlite3"
        copy_database(arguments.file, incoming)
        # Moved as files, since what is being replaced may be too damaged to open.
        for ending in ("", "-wal", "-shm", "-journal"):
            path = live.with_name(live.name + ending)
            if path.exists():
                path.rename(live.with_name(kept + ending))
        incoming.replace(live)
    print(f"Restored {arguments.file}.")
    if (live.parent / kept).exists():
        print(f"The database that it replaced is kept as {live.parent / kept}")
