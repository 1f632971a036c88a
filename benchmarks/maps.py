"""The whole St Lawrence against the plain version, and how the cost grows with the cells, in CPU time.

    python -m benchmarks.maps FOLDER

The folder holds stressors/, ranges/, study_area.tif, sensitivity.csv, scaling.csv and web.csv.
"""

import os

os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import argparse
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from msgspec.structs import replace

from benchmarks import plain_maps
from benchmarks.timing import Targets
from maps import command
from maps.analysis import loading, surfaces
from maps.analysis.result import Result
from maps.analysis.study import MAP
from maps.domain import USUAL_DRAWS, Inputs
from maps.engine import scoring, trophic

Outcome = TypeVar("Outcome")
SAMPLED_CELLS = 12
FILES = {"stressors": "stressors", "ranges": "ranges", "area": "study_area.tif", "sensitivity": "sensitivity.csv"}
FILES |= {"scaling": "scaling.csv", "web": "web.csv"}


def timed(action: Callable[[], Outcome]) -> tuple[float, Outcome]:
    start = time.process_time()
    outcome = action()
    return time.process_time() - start, outcome


def whole_command(flags: list[str]) -> tuple[float, float]:
    """Its CPU seconds with those of the process that reads the layers, and the peak MB of the larger of the two."""
    process = subprocess.Popen(
        [sys.executable, "-m", "ecotriage", "map", *flags], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def plain_sample(inputs: Inputs, result: Result) -> tuple[float, float]:
    """The seconds for one cell, and the largest relative difference from the engine."""
    assert inputs.web
    sea, links = loading.sea_of(inputs), set(inputs.web.pairs)
    sensitivities, table = loading.sensitivities_of(inputs).tolist(), trophic.published()
    cells = np.random.default_rng(1).choice(inputs.cells, SAMPLED_CELLS, replace=False)

    def net(cell: int) -> float:
        present = np.flatnonzero(sea.present[:, cell]).tolist()
        _, direct, flows = plain_maps.cell(sea.intensity[:, cell].tolist(), present, sensitivities, links, table)
        return plain_maps.net(direct, flows)

    seconds, nets = timed(lambda: [net(cell) for cell in cells])
    return seconds / len(cells), float(np.abs(surfaces.main_score(inputs, result)[cells] / nets - 1).max())


def tenfold(inputs: Inputs) -> float:
    """Against the mean of its ten tenths, each of every tenth square, so that both sides score the very same cells."""
    sea, model = loading.sea_of(inputs), loading.model_of(inputs)
    squares = list(sea.squares())
    tenths = [sea.only(np.concatenate(squares[first::10])) for first in range(10)]
    some = sum(timed(partial(scoring.score, each, model))[0] for each in tenths[:5])
    whole = timed(partial(scoring.score, sea, model))[0]
    others = sum(timed(partial(scoring.score, each, model))[0] for each in tenths[5:])
    return whole / ((some + others) / 10)


def main(folder: Path) -> None:
    flags, targets = [f"--{flag}={folder / name}" for flag, name in FILES.items()], Targets()
    seconds, megabytes = whole_command([*flags, f"--draws={USUAL_DRAWS}"])
    parser = argparse.ArgumentParser()
    command.cumulative_map(parser)
    inputs, _ = command.read_study(parser.parse_args(flags))
    fast, result = timed(lambda: MAP.compute(inputs, 1))
    with_draws, _ = timed(lambda: MAP.compute(replace(inputs, draws=USUAL_DRAWS), 1))
    plain, difference = plain_sample(inputs, result)
    print(f"{inputs.extent}. The net scores sum to {surfaces.main_score(inputs, result).sum():,.2f}.")
    print(f"The plain version takes {plain:.2f} s a cell, or {plain * inputs.cells / 3600:.0f} hours if extended.")
    targets.at_most("Its largest relative difference from the engine, in units of 1e-15", difference * 1e15, 1000)
    targets.at_least("Times faster than the plain version", plain * inputs.cells / fast, 1000)
    targets.at_most("Seconds to score every cell", fast, 10)
    targets.at_most(f"Seconds with {USUAL_DRAWS} draws", with_draws, 10)
    targets.at_most("Seconds of the whole command, with reading and draws", seconds, 60)
    targets.at_most("Peak MB of the command", megabytes, 1500)
    targets.at_most("Cost of ten times the cells", tenfold(inputs), 12)
    targets.finish()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
