"""Slow things that many tests need alike. Whichever worker first needs one makes it, and the others take that."""

import hashlib
import shutil
import subprocess
import tempfile
from pathlib import Path

import msgspec
from filelock import FileLock

from assessments.kit.analysis import Figure
from assessments.kit.reporting.narrow import is_narrow
from tests.support.launched import ECOTRIAGE, clean_environment


def made_once(path, make):
    """`make` is given a path to write to, and what it wrote appears at `path` whole or not at all."""
    with FileLock(f"{path}.lock"):
        if not path.exists():
            partial = path.with_name(f"{path.name}.partial")
            make(partial)
            partial.rename(path)
    return path


def drawing_once(analysis, folder):
    """A stand-in for its `figure`. That is a pure function, so each different figure is still really drawn."""
    draw = analysis.figure

    def figure(key, inputs, result):
        digest = hashlib.sha256(msgspec.msgpack.encode([analysis.key, key, inputs, result, is_narrow()])).hexdigest()
        path = made_once(folder / digest, lambda new: new.write_bytes(msgspec.json.encode(draw(key, inputs, result))))
        return msgspec.json.decode(path.read_bytes(), type=Figure)

    return figure


def migrations_digest():
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for path in sorted([root / "requirements.lock", *root.glob("*/migrations/*.py")]):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def migrate_sqlite(path):
    with tempfile.TemporaryDirectory() as folder:
        command = [*ECOTRIAGE, "manage", "migrate", "--skip-checks", "--verbosity=0"]
        subprocess.run(command, env=clean_environment(ECOTRIAGE_DATA=folder), check=True)
        shutil.copy(f"{folder}/ecotriage.sqlite3", path)
