"""The fox model as its description reads: one year, one arm and one matrix product at a time.

It is the yardstick for the engine, in speed here and in its answers in the tests.
"""

import math

import numpy as np

from simulations.engine.fox import Arm, Model


def prey(model: Model, years: int, seed: int, replicate: int) -> list[float]:
    """Log densities: three starting values of 0, then 200 years to discard, then the rest."""
    variance = (1 - model.a2) / ((1 + model.a2) * ((1 - model.a2) ** 2 - model.a1**2))
    series = [0.0, 0.0, 0.0]
    for noise in np.random.default_rng([seed, replicate]).standard_normal(200 + years):
        series.append(model.a1 * series[-1] + model.a2 * series[-2] + noise * model.sd / math.sqrt(variance))
    return series


def log_growth(model: Model, arm: Arm, series: list[float], lag: int = 0) -> list[float]:
    """ln(N[t+1] / N[t]) for each year after the discarded ones."""
    females, logs = np.full(5, 0.2), []
    for year in range(3, len(series)):
        first, second, third = series[year - lag - 2 : year - lag + 1]
        if second > first:
            phase = 2 if third > second else 3
        else:
            phase = 1 if third > second else 0
        action = arm[phase]
        for_survival = for_breeding = density = math.exp(series[year])
        if action:
            rates, boost = action
            fed = density * (
                1 + boost.magnitude * (math.exp(-model.q * density) if boost.scenario == "diminishing" else 1)
            )
            for_survival = density if rates == "reproduction" else fed
            for_breeding = density if rates == "survival" else fed
        u, h = 1 / (1 + (model.cs / for_survival) ** model.ks), 1 / (1 + (model.cb / for_breeding) ** model.kb)
        daughters = 0.5 * model.s0 * u * (model.lmin + (model.lmax - model.lmin) * h) * h
        matrix = np.zeros((5, 5))
        matrix[0] = [daughters * model.b1, *[daughters * model.b2] * 4]
        matrix[1, 0] = matrix[2, 1] = matrix[3, 2] = matrix[4, 3] = model.lo + (model.hi - model.lo) * u
        females = matrix @ females
        total = females.sum()
        logs.append(math.log(total))
        females /= total
    return logs[200:]
