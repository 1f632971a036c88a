"""`ecotriage verify`: recomputes a bundle's runs, with no database."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from assessments.bundle.archive import Bundle
from assessments.bundle.verifying import differences
from assessments.kit import limits
from assessments.kit.analysis import Analysis
from assessments.kit.phrasing import counted
from assessments.kit.problems import InputError, Problem
from foodwebs.analysis import FOODWEB
from foodwebs.analysis.comparison import COMPARISON
from foodwebs.analysis.options import WEB_OPTIONS
from foodwebs.analysis.scenario import SCENARIO
from maps.analysis.options import MAP_OPTIONS
from maps.analysis.study import MAP
from riskscoring.analysis import PSA
from riskscoring.analysis.options import PSA_OPTIONS
from simulations.analysis.cases import FOUR_CASES
from simulations.analysis.experiments import EXPERIMENTS
from simulations.analysis.fox_plan import FOX_PLAN
from simulations.analysis.fox_series import FOX_SERIES
from simulations.analysis.fox_study import FOX
from simulations.analysis.threats import THREAT_ADDITIVITY

_ALL: list[Analysis] = [
    PSA, FOODWEB, COMPARISON, SCENARIO, FOX, FOX_SERIES, FOX_PLAN, THREAT_ADDITIVITY, EXPERIMENTS, FOUR_CASES,
    WEB_OPTIONS,
    PSA_OPTIONS,
]  # fmt: skip
_ALL += [MAP, MAP_OPTIONS]
ANALYSES = {analysis.key: analysis for analysis in _ALL}


def verify(parser: argparse.ArgumentParser) -> Callable[[argparse.Namespace], None]:
    parser.add_argument("bundle", metavar="BUNDLE", help="as exported from an assessment's overview")
    return _verify


def _verify(arguments: argparse.Namespace) -> None:
    try:
        with Path(arguments.bundle).open("rb") as file:
            bundle = Bundle(arguments.bundle, file.read(limits.BUNDLE.value * limits.MEGABYTE + 1))
    except OSError as error:
        raise InputError(Problem(f"The file cannot be read: {error.strerror}.", arguments.bundle)) from error
    differing = 0
    for run in bundle.manifest.runs:
        found = differences(bundle, run, ANALYSES)
        if found:
            differing += 1
        title = "".join(filter(str.isprintable, run.title))
        lines = [f"Run {run.number}, {title}: {'DIFFERS' if found else 'the same'}", *(f"  {line}" for line in found)]
        print("\n".join(lines), flush=True)
    verb = "differs" if differing < 2 else "differ"
    print(f"{counted(len(bundle.manifest.runs), 'run')} recomputed; {differing or 'none'} {verb}.")
    if differing:
        sys.exit(1)
