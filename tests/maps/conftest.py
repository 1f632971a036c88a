import pytest

from maps import formats
from maps.formats.placing import place


@pytest.fixture
def in_process(monkeypatch):
    """Saves starting the process that reads layers, which has tests of its own."""
    monkeypatch.setattr(formats, "read_apart", place)


@pytest.fixture
def mapped(command, file):
    """Runs `map` on the worked example, with any of its files replaced or, by None, left out."""
    from tests.maps.studies import WORKED

    def run(*flags, **files):
        given = {name.removesuffix(".csv"): text for name, text in WORKED.items()} | files
        paths = [f"--{flag}={file(text, f'{flag}.csv')}" for flag, text in given.items() if text is not None]
        return command("map", *paths, *flags)

    return run
