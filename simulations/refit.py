"""Refits the fox model's defaults to the paper: `python -m simulations.refit`.

a1, b2 and Lmax are assumed, not fitted. Every trial uses the same random numbers, so the fit is smooth.
"""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq, least_squares

from simulations import paper
from simulations.engine import rodents
from simulations.engine.fox import Boost, Model, growth
from simulations.engine.rodents import BURN_IN, PHASES, Floats
from simulations.engine.study import Design, effects

# The range within which each of the predator's values is sought.
BOUNDS = {
    "ks": (0.5, 10), "cs": (0.1, 3), "kb": (0.5, 10), "cb": (0.1, 3), "s0": (0.05, 0.9),
    "lo": (0.05, 0.6), "hi": (0.6, 0.95), "b1": (0.1, 0.9), "lmin": (1, 8),
}  # fmt: skip


def _solved(
    model: Model, bounds: Mapping[str, tuple[float, float]], errors: Callable[[Model], Floats], evaluations: int
) -> Model:
    """Starts from the middle of each range, so that the answer owes nothing to the present defaults."""
    low, high = np.array(list(bounds.values()), dtype=np.float64).T

    def trial(values: Floats) -> Model:
        return replace(model, **dict(zip(bounds, values.tolist(), strict=True)))

    found = least_squares(
        lambda values: errors(trial(values)),
        (low + high) / 2,
        bounds=(low, high),
        x_scale=high - low,
        max_nfev=evaluations,
    )
    return trial(found.x)


def fit_prey(years: int, seed: int) -> Model:
    """a2 from how often the increase phase occurs; sd and q from the paper's E2."""

    def frequency(a2: float) -> float:
        # Successive changes of a Gaussian series differ in sign with a chance set by their correlation.
        return float(np.arccos(-(1 + a2) / 2) / (2 * np.pi)) - paper.PHASE_FREQUENCY

    model = replace(Model(), a2=brentq(frequency, -0.99, 0), sd=1.0)
    [(unit, phase)] = rodents.simulate(model.cycle, seed, [0], BURN_IN + years, BURN_IN + years)

    def errors(trial: Model) -> Floats:
        gains = [Boost("diminishing", each).log_gain(trial, trial.sd * unit) for each in Design().diminishing]
        means = [gain[phase == number].mean() for gain in gains for number in range(len(PHASES))]
        return np.array(means) - np.array(paper.E2) * paper.UNIT

    return _solved(model, {"sd": (0.1, 2), "q": (0.01, 1)}, errors, 100)


def table_errors(model: Model, years: int, replicates: int, seed: int) -> Floats:
    """Against Table 2B, and last against the baseline."""
    design = Design(diminishing=())
    found = effects(design, growth(model, design.arms, years, seed, range(replicates)))
    table_2b = np.array(paper.ETOT[-len(design.singles) :]) * paper.UNIT
    ours = np.append(found.etot.mean(axis=0), found.baseline.mean())
    return np.asarray(ours - [*table_2b, paper.BASELINE])


def refit(years: int, replicates: int, seed: int, evaluations: int = 30) -> Model:
    prey = fit_prey(years * replicates, seed)
    return _solved(prey, BOUNDS, lambda trial: table_errors(trial, years, replicates, seed), evaluations)


def _table_rmse(model: Model, seed: int) -> float:
    without_baseline = table_errors(model, 10_000, 20, seed)[:-1]
    return float(np.sqrt(np.mean(without_baseline**2)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("years", 4000), ("replicates", 50), ("seed", 1)):
        parser.add_argument(f"--{name}", type=int, default=default, help="default: %(default)s")
    arguments = parser.parse_args()
    fitted = refit(arguments.years, arguments.replicates, arguments.seed)
    print("parameter,refitted,default")
    for name, value in vars(fitted).items():
        print(f"{name},{value:.4f},{getattr(Model(), name)}")
    other_seed = arguments.seed + 1
    refitted_rmse, default_rmse = _table_rmse(fitted, other_seed), _table_rmse(Model(), other_seed)
    print(f"RMSE against Table 2B on another seed,{refitted_rmse:.5f},{default_rmse:.5f}")


if __name__ == "__main__":
    main()
