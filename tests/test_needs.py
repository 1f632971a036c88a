"""When the data beside the project may be missing, and when not."""

import pytest

from tests.support import needs


@pytest.fixture(autouse=True, params=["true", ""], ids=["in CI", "elsewhere"])
def folder(request, monkeypatch, tmp_path):
    monkeypatch.setenv("CI", request.param)
    monkeypatch.setattr(needs, "SHARED", tmp_path / "shared")
    return needs.SHARED


def ending_of(name):
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as ending:
        needs.reference(name)
    return ending


def test_without_the_folder_a_test_is_skipped():
    ending = ending_of("psa/scores.csv")
    assert ending.type is pytest.skip.Exception and ending.match("no folder shared")


def test_with_the_folder_but_not_the_file_it_fails(folder):
    folder.mkdir()
    ending = ending_of("psa/scores.csv")
    assert ending.type is pytest.fail.Exception and ending.match("lacks reference/psa/scores.csv")
