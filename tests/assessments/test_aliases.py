"""Import paths that have moved."""

import importlib
import subprocess
import sys
from pkgutil import resolve_name

import pytest

from assessments.aliases import MOVED
from tests.support.launched import clean_environment
from tests.support.needs import ROOT

MODULES = {old: new for old, new in MOVED.items() if new and ":" not in old}
NAMES = {old: new for old, new in MOVED.items() if ":" in old}


def test_an_old_path_gives_the_same_module_and_says_where_it_is_now():
    for old, new in MODULES.items():
        with pytest.warns(DeprecationWarning) as caught:
            sys.modules.pop(old, None)
            module = importlib.import_module(old)
        assert module is importlib.import_module(new) and module.__name__ == new
        assert f"{old} has moved to {new}." in [str(each.message) for each in caught]


def test_an_old_name_gives_the_same_object_and_says_where_it_is_now():
    for old, new in NAMES.items():
        module, name = old.split(":")
        with pytest.warns(DeprecationWarning) as caught:
            found = resolve_name(old)
        assert found is resolve_name(f"{new}:{name}")
        assert f"{module}.{name} has moved to {new}." in [str(each.message) for each in caught]


def test_a_star_import_brings_the_names_that_moved_with_those_that_stayed():
    names = {}
    with pytest.warns(DeprecationWarning):
        exec("from assessments.history import *\nfrom assessments.downloads import *", names)
    assert {"tracked", "action_id", "assessment_pdf", "run_pdf"} <= names.keys()


def test_a_script_is_warned_at_its_own_line_and_needs_no_django(tmp_path):
    script = tmp_path / "old.py"
    script.write_text(
        "import sys\n"
        "from assessments.tabular.reading import Source\n"
        "from assessments import names\n"
        "print(names.name_key(Source(' Cod ', b'').name), 'django' in sys.modules)\n"
    )
    environment = clean_environment(PYTHONPATH=str(ROOT))
    done = subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True)
    assert done.stdout == "cod False\n"
    assert f"{script}:2: DeprecationWarning: assessments.tabular.reading has moved to" in done.stderr
    assert f"{script}:3: DeprecationWarning: assessments.names has moved to assessments.kit.names." in done.stderr


def test_what_never_was_there_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("assessments.nowhere")
    with pytest.raises(AttributeError, match="nowhere"):
        resolve_name("assessments.models:nowhere")
