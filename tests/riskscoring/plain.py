"""PSA for one stock, written straight from the published formulas, with no arrays and no shared code."""

import math
from itertools import product
from statistics import NormalDist


def axis(scores, weights, mean="arithmetic", cutoffs=(1 / 3, 2 / 3)):
    """The statistic, its null mean and its standard error, from risk scores with None for unscored."""
    y = math.log if mean == "geometric" else float
    pairs = [(y(score), weight) for score, weight in zip(scores, weights, strict=True) if score is not None and weight]
    if not pairs:
        return None
    total = sum(weight for _, weight in pairs)
    chances = {1: cutoffs[0], 2: cutoffs[1] - cutoffs[0], 3: 1 - cutoffs[1]}
    null_mean = sum(chance * y(score) for score, chance in chances.items())
    variance = sum(chance * (y(score) - null_mean) ** 2 for score, chance in chances.items())
    statistic = sum(value * weight / total for value, weight in pairs)
    return statistic, null_mean, math.sqrt(variance * sum((weight / total) ** 2 for _, weight in pairs))


def vp(productivity, susceptibility, rho=0.0):
    if productivity is None or susceptibility is None:
        return None
    (p, mu_p, se_p), (s, mu_s, se_s) = productivity, susceptibility
    distance = (se_s * (p - mu_p) + se_p * (s - mu_s)) / math.hypot(se_p, se_s)
    standard_error = math.sqrt(2) * se_p * se_s / math.hypot(se_p, se_s) * math.sqrt(1 + rho)
    return NormalDist().cdf(distance / standard_error)


def category(value, thresholds=(1 / 3, 2 / 3)):
    if value is None:
        return "unscored"
    if value <= thresholds[0]:
        return "low"
    return "high" if value >= thresholds[1] else "medium"


def outcomes(chances):
    """Every combination of scores, with its chance, for attributes that each have chances of 1, 2 and 3."""
    for scores in product((1, 2, 3), repeat=len(chances)):
        yield scores, math.prod(each[score - 1] / sum(each) for each, score in zip(chances, scores, strict=True))
