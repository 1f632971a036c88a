"""The manual's Python and R scripts, against a real server."""

import os
import re
import subprocess
import sys

import pytest

from tests.support.launched import Launched
from tests.support.needs import ROOT, absent, program
from tests.support.pages import pdf_text

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def site(tmp_path_factory, empty_database):
    with Launched(tmp_path_factory.mktemp("site"), database=empty_database) as server:
        yield server, server.administrator()


def output_of_example(language, interpreter, site, folder):
    server, visitor = site
    script = folder / "example"
    script.write_text(re.search(rf"```{language}\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.S)[1])
    environment = {
        "ECOTRIAGE_URL": server.address,
        "ECOTRIAGE_TOKEN": visitor.token(),
        "PATH": os.environ["PATH"],
        "no_proxy": "127.0.0.1",
    }
    done = subprocess.run(
        [interpreter, script], env=environment, cwd=folder, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_manuals_python_example(site, tmp_path):
    assert "Skate is high risk" in output_of_example("python", sys.executable, site, tmp_path)
    assert "Skate" in pdf_text((tmp_path / "report.pdf").read_bytes())


def test_the_manuals_r_example(site, tmp_path):
    rscript = program("Rscript")
    if subprocess.run([rscript, "-e", "library(httr2); library(jsonlite)"], capture_output=True).returncode:
        absent("R lacks httr2 or jsonlite")
    assert re.search(r"Skate +high", output_of_example("r", rscript, site, tmp_path))
    assert "Skate" in pdf_text((tmp_path / "report.pdf").read_bytes())
