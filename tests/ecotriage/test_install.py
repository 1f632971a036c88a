"""Ecotriage as someone gets it: from a git URL, away from the checkout; and through `./run`."""

import shutil
import site
import subprocess
import sys
import venv

import pytest

from assessments.registry import methods
from tests.maps.studies import WORKED
from tests.support.launched import Launched, clean_environment
from tests.support.needs import ROOT, program
from tests.support.pages import pdf_text
from tests.support.reports import word_text
from tests.support.team import SCORES

pytestmark = pytest.mark.processes


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, env=clean_environment(), capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.mark.slow
def test_installed_from_git_it_works_outside_the_checkout(tmp_path):
    git, source, environment = program("git"), tmp_path / "source", tmp_path / "venv"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".git", ".venv", ".*cache", "__pycache__", "data"))
    run(git, "init", "-q", cwd=source)
    run(git, "add", ".", cwd=source)
    run(git, "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-qm", "Copy", cwd=source)
    # The dependencies are borrowed, so no network is needed. The link to the checkout, a .pth file, is not followed.
    venv.create(environment)
    [packages] = environment.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(site.getsitepackages()[0])
    pip = [environment / "bin/python", "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index"]
    run(*pip, "--ignore-installed", f"git+file://{source}")
    shutil.rmtree(source)
    where = run(environment / "bin/python", "-c", "import assessments; print(assessments.__file__)", cwd=tmp_path)
    assert where.stdout.startswith(str(packages))

    (tmp_path / "scores.csv").write_text(SCORES)
    assert "Skate" in run(environment / "bin/ecotriage", "psa", "scores.csv", "--pdf", "r.pdf", cwd=tmp_path).stdout
    assert "2 of 4 stocks" in pdf_text((tmp_path / "r.pdf").read_bytes())
    for name, text in WORKED.items():
        (tmp_path / name).write_text(text)
    layers = [f"--{name.removesuffix('.csv')}={name}" for name in WORKED]
    assert "Capelin" in run(environment / "bin/ecotriage", "map", *layers, "--docx", "r.docx", cwd=tmp_path).stdout
    assert "Capelin" in word_text((tmp_path / "r.docx").read_bytes())
    with Launched(tmp_path / "elsewhere", "--demo", command=[environment / "bin/ecotriage"]) as server:
        visitor = server.administrator()
        assert "high risk" in visitor.text("/assessments/1/")
        assert {status for [status] in server.sql("SELECT status FROM assessments_run")} == {"succeeded"}
        assert {key for [key] in server.sql("SELECT method_key FROM assessments_run")} == set(methods)
        assert "Scoring stocks" in visitor.text("/help/stocks")
        for path in ("riskscoring/grid.js", "bootstrap/css/bootstrap.min.css", "admin/css/base.css"):
            assert visitor.fetch(f"/static/{path}")


def test_run_sets_up_once_and_again_when_the_lock_changes(tmp_path):
    """With a stand-in for the installer, which `.ci/run` exercises for real."""
    checkout = tmp_path / "my checkout"
    (checkout / "scripts").mkdir(parents=True)
    for name in ("run", "requirements.lock", "pyproject.toml"):
        shutil.copy(ROOT / name, checkout)
    (checkout / "scripts/set_up.py").write_text(
        "import pathlib, sys\n"
        "folder = pathlib.Path(__file__).parent.parent / '.venv/bin'\n"
        "folder.mkdir(parents=True, exist_ok=True)\n"
        "for name in ('python', 'ecotriage'):\n"
        "    (folder / name).write_text(f'#!/bin/sh\\necho {name} \"$@\"')\n"
        "    (folder / name).chmod(0o755)\n"
        "(folder.parent / 'stamp').write_text(sys.argv[1])\n"
        "print('set up')\n"
    )

    def outputs(*arguments):
        done = run("env", f"PYTHON={sys.executable}", checkout / "run", *arguments)
        return done.stdout.strip(), done.stderr.strip()

    assert outputs() == ("ecotriage start --demo", "set up")
    assert outputs("test", "-q") == ("python -m pytest -q", "")
    (checkout / "requirements.lock").write_text("changed")
    assert outputs("psa", "a.csv") == ("ecotriage psa a.csv", "set up")
