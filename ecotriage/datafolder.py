"""The one folder that holds all of an installation's own state."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from assessments.kit.problems import InputError

DATABASE_FILE = "ecotriage.sqlite3"
_CHECKOUT = Path(__file__).resolve().parent.parent


def data_folder() -> Path:
    in_checkout = (_CHECKOUT / "manage.py").exists() and (_CHECKOUT / "requirements.lock").exists()
    default = _CHECKOUT / "data" if in_checkout else Path.home() / ".ecotriage"
    folder = Path(os.environ.get("ECOTRIAGE_DATA") or default).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        message = f"The data folder {folder} cannot be made: {error.strerror}. Name another in ECOTRIAGE_DATA."
        raise InputError(message) from error
    return folder


@contextmanager
def sole_use(folder: Path) -> Iterator[None]:
    """Held by the launcher for as long as it runs."""
    lock = FileLock(folder / "launcher.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        message = f"Ecotriage is already running on the data in {folder}. Stop it, or set ECOTRIAGE_DATA to another."
        raise InputError(message) from None
    try:
        yield
    finally:
        lock.release()


def secret_key(folder: Path) -> str:
    """Made on first use, readable by its owner alone."""
    path = folder / "secret-key"
    with FileLock(folder / "secret-key.lock"):
        if not path.exists() or not path.read_text().strip():
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text().strip()
