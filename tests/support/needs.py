"""What some tests need from outside the project."""

import csv
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def absent(reason):
    """A missing program skips a test, except in CI, which installs them all."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def program(*names, also_in=()):
    path = os.pathsep.join([os.environ.get("PATH", ""), *map(str, also_in)])
    for name in names:
        if found := shutil.which(name, path=path):
            return found
    absent(f"{names[0]} is not installed")


def shared(name):
    """A file that is not distributed with the project. Whoever has its folder must have all of it."""
    if not SHARED.is_dir():
        pytest.skip(f"there is no folder {SHARED.name} beside the project")
    path = SHARED / name
    if not path.exists():
        pytest.fail(f"{SHARED} lacks {name}", pytrace=False)
    return path


def reference(name):
    """Other people's data, and the right answers for it."""
    return shared(f"reference/{name}")


def reference_rows(name):
    with reference(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
