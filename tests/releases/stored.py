"""Folders that hold what a release stored and answered. A new folder is picked up by its presence."""

import gzip
import json
import lzma
from pathlib import Path

import pytest

from tests.support.needs import SHARED, shared

OWN = Path(__file__).parent / "illustrative"
# Each stored database has an API token with this secret.
TOKEN = "released-fixture"
FIRST_RELEASE = "f013d6f"


class Release:
    def __init__(self, name, is_shared):
        self.name, self.is_shared = name, is_shared

    def __str__(self):
        return self.name

    @property
    def folder(self):
        return shared(f"released/{self.name}") if self.is_shared else OWN / self.name

    def record(self, name):
        return json.loads(gzip.decompress((self.folder / f"{name}.json.gz").read_bytes()))

    def unpack_backup(self, target):
        target.write_bytes(lzma.decompress((self.folder / "backup.sqlite3.xz").read_bytes()))
        return target


def _folder_names(parent):
    return {path.name for path in parent.glob("*") if path.is_dir()}


# The first is always listed, so that its absence is a skip or a failure, and never a silence.
SHARED_RELEASES = [Release(name, True) for name in sorted(_folder_names(SHARED / "released") | {FIRST_RELEASE})]
RELEASES = [Release(name, False) for name in sorted(_folder_names(OWN))] + SHARED_RELEASES


def assert_holds(now, released, place=""):
    """A later release may answer with more keys, and may round the last digits differently."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in now, f"{place}: {key} is gone"
            assert_holds(now[key], value, f"{place}/{key}")
    elif isinstance(released, list):
        assert len(now) == len(released), place
        for number, value in enumerate(released):
            assert_holds(now[number], value, f"{place}/{number}")
    elif isinstance(released, float):
        assert now == pytest.approx(released, rel=1e-9, abs=1e-12), place
    else:
        assert now == released, place
