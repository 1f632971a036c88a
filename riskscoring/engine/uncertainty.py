"""The chance of each category, for a stock whose scores are known only as chances of 1, 2 and 3."""

import math
from dataclasses import dataclass

import numpy as np

from riskscoring.engine.axis import LEVELS, Axis, Floats, Ints
from riskscoring.engine.rpsa import CATEGORIES, RiskModel
from riskscoring.engine.standard import Formula

# Beyond these, sampling is quicker than listing every outcome.
MAX_AXIS_OUTCOMES = 20_000
MAX_JOINT_OUTCOMES = 1_000_000
DRAWS = 100_000


@dataclass(frozen=True)
class CategoryChances:
    """Chances in the order of CATEGORIES and of the formula's labels. `error` is 0 when they are exact."""

    revised: Floats
    standard: Floats
    error: float


@dataclass(frozen=True)
class _Sum:
    """An axis statistic: a fixed part, plus one of three terms from each uncertain attribute."""

    fixed: float
    terms: Floats
    chances: Floats

    def outcomes(self) -> tuple[Floats, Floats] | None:
        """Every possible value and its chance, by convolution, or None if there are too many."""
        values, masses = np.array([self.fixed]), np.array([1.0])
        for terms, chances in zip(self.terms, self.chances, strict=True):
            possible = chances > 0
            values = np.add.outer(values, terms[possible]).ravel()
            masses = np.multiply.outer(masses, chances[possible]).ravel()
            _, first, group = np.unique(values.round(12), return_index=True, return_inverse=True)
            values, masses = values[first], np.bincount(group, masses).astype(np.float64)
            if len(values) > MAX_AXIS_OUTCOMES:
                return None
        return values, masses

    def sample(self, rng: np.random.Generator) -> Floats:
        total = np.full(DRAWS, self.fixed)
        for terms, chances in zip(self.terms, self.chances, strict=True):
            total += rng.choice(terms, size=DRAWS, p=chances)
        return total


def _axis_sum(axis: Axis, chances: Floats) -> _Sum:
    uncertain = axis.counted[0] & ~np.isnan(chances[:, 0])
    shares = axis.shares[0]
    terms = np.outer(shares[uncertain], axis.model.transform(LEVELS))
    weights = chances[uncertain] / chances[uncertain].sum(axis=1, keepdims=True)
    # A fixed order, so that a seed gives one answer however the attributes are arranged.
    order = np.lexsort(np.column_stack([terms, weights]).T)
    return _Sum(float((shares * axis.transformed[0])[~uncertain].sum()), terms[order], weights[order])


def _joint(first: _Sum, second: _Sum, rng: np.random.Generator) -> tuple[Floats, Floats, Floats | None]:
    """Pairs of statistics with their chances, or with None for equally likely draws."""
    across, down = first.outcomes(), second.outcomes()
    if across and down and len(across[0]) * len(down[0]) <= MAX_JOINT_OUTCOMES:
        return across[0][:, None], down[0][None, :], np.outer(across[1], down[1])
    return first.sample(rng), second.sample(rng), None


def _tally(categories: Ints, masses: Floats | None, count: int) -> Floats:
    totals = np.bincount(categories.ravel(), None if masses is None else masses.ravel(), minlength=count)
    return np.asarray(totals / totals.sum(), dtype=np.float64)


def category_chances(
    productivity: Axis,
    susceptibility: Axis,
    productivity_chances: Floats,
    susceptibility_chances: Floats,
    model: RiskModel,
    formula: Formula,
    rng: np.random.Generator,
) -> CategoryChances:
    """For one stock, so each axis has one row. Chances are attributes × risk scores 1-3, NaN where certain.

    Attributes are taken as independent. The answer is exact where the weights leave few enough distinct
    outcomes; otherwise it is sampled, and `error` is the largest standard error that a chance can have.

    >>> one, sure = np.ones((1, 1)), np.full((1, 3), np.nan)
    >>> even = np.ones((1, 3))
    >>> category_chances(Axis(2 * one, one), Axis(2 * one, one), even, sure, RiskModel(), Formula("hobday"),
    ...                  np.random.default_rng(1)).revised.round(2)
    array([0.33, 0.33, 0.33])
    """
    if not (productivity.scored[0] and susceptibility.scored[0]):
        raise ValueError("A stock with nothing scored on an axis has no category.")
    p_sum = _axis_sum(productivity, productivity_chances)
    p, s, masses = _joint(p_sum, _axis_sum(susceptibility, susceptibility_chances), rng)
    z = model.z(
        (p - productivity.model.null_mean) / productivity.standard_error[0],
        (s - susceptibility.model.null_mean) / susceptibility.standard_error[0],
    )
    revised = _tally(model.categories(z), masses, len(CATEGORIES))
    sampled = masses is None

    standard_axis = formula.susceptibility_axis(susceptibility)
    if standard_axis is not susceptibility:
        p, s, masses = _joint(p_sum, _axis_sum(standard_axis, susceptibility_chances), rng)
    distance = formula.vulnerability(productivity.model.shown(p), formula.susceptibility(standard_axis.model.shown(s)))
    standard = _tally(formula.categories(distance), masses, len(formula.labels))
    sampled = sampled or masses is None
    error = 0.5 / math.sqrt(DRAWS) if sampled else 0.0
    return CategoryChances(revised, standard, error)
