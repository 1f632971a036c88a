"""Every analysis command that the README or the manual prints runs as it is printed."""

import re
import shlex

import pytest

from tests.maps import studies
from tests.support.fishbase import small_tables, write_folder
from tests.support.needs import ROOT

# These act on an installation, and have tests of their own.
OTHERS = ("start", "test", "backup", "restore", "transfer", "manage", "sign-in-link", "verify")
COMMANDS = [
    found[0]
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
    for found in re.findall(r"^(?:\./run|ecotriage) +((\w[\w-]*)[^#\n]*)", page.read_text(), re.M)
    if found[1] not in OTHERS
]
STUDIES = (
    "study,control_mean,control_sd,control_n,a_mean,a_sd,a_n,b_mean,b_sd,b_n,ab_mean,ab_sd,ab_n\n"
    "Pond,10,1,5,8,1,5,7,1,5,2,1,5\n"
)


@pytest.fixture
def readers_own_files(tmp_path, monkeypatch):
    """Stand-ins for the files that the manual leaves to its reader, beside those of a checkout."""
    files = {
        "panel.csv": re.search(r"```csv\n(stock,attribute,expert.*?)```", (ROOT / "docs/experts.md").read_text(), re.S)[
            1
        ],
        "names.txt": "Gadus morhua\n",
        "scores.csv": "stock,species,Maximum age,Schooling\nCod,Gadus morhua,3,2\n",
        "studies.csv": STUDIES,
        "sensitivity.csv": studies.SENSITIVITY,
        "web.csv": studies.WEB,
        "stressors/grid.csv": studies.STRESSORS,
    }
    (tmp_path / "stressors").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "ranges.zip").write_bytes(studies.zipped({"grid.csv": studies.RANGES}))
    write_folder(tmp_path / "DIR", small_tables())
    for folder in ("riskscoring", "foodwebs", "tests"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)


def test_they_are_found():
    assert {line.split()[0] for line in COMMANDS} >= {"psa", "foodweb", "map", "fox", "threats", "traits"}


@pytest.mark.parametrize("line", COMMANDS)
def test_it_runs(line, command, readers_own_files):
    outcome = command(*shlex.split(line))
    assert outcome.code == 0 and "," in outcome.out, outcome.err
