"""The whole analysis on random inputs: against the plain version, and against what must always hold."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from riskscoring.analysis import PSA
from riskscoring.analysis.drivers import examine, with_scores
from riskscoring.domain.scheme import AXES, Attribute, Scheme
from riskscoring.domain.settings import Settings
from riskscoring.domain.stocks import Cell, Inputs, Stock
from tests.riskscoring import plain

MEANS = st.sampled_from(["arithmetic", "geometric"])
PAIRS = st.sampled_from([(1 / 3, 2 / 3), (0.25, 0.75), (0.1, 0.4)])
SETTINGS = st.builds(
    Settings,
    productivity_mean=MEANS,
    susceptibility_mean=MEANS,
    standard=st.sampled_from(["noaa", "hobday", "equal-area", "equal-area-shifted"]),
    missing=st.sampled_from(["leave-out", "highest"]),
    productivity_cutoffs=PAIRS,
    susceptibility_cutoffs=PAIRS,
    thresholds=PAIRS,
    correlation=st.sampled_from([0.0, -0.6, 0.5, 1.0]),
)
SCORES = st.sampled_from([None, 1.0, 1.5, 2.0, 2.5, 3.0])
WEIGHTS = st.sampled_from([None, 0.0, 0.5, 1.0, 3.0, 7.25])
CELLS = st.builds(Cell, score=SCORES, weight=WEIGHTS, quality=st.sampled_from([None, 1.0, 4.0, 5.0]))
CHANCES = st.sampled_from([(1.0, 1.0, 1.0), (0.0, 0.3, 0.7), (8.0, 1.0, 1.0)])


@st.composite
def inputs(draw, cells=CELLS, most=4):
    attributes = [Attribute(name=f"{axis} {n}", axis=axis) for axis in AXES for n in range(draw(st.integers(1, most)))]
    direction = draw(st.sampled_from(["productive", "risky"]))
    scheme = Scheme(
        name="Random", productivity_3_means=direction, settings=draw(SETTINGS), attributes=tuple(attributes)
    )
    stocks = [
        Stock(name=f"Stock {n // 2}", fishery=f"Fishery {n % 2}", cells={each.name: draw(cells) for each in attributes})
        for n in range(draw(st.integers(1, 4)))
    ]
    return Inputs(scheme=scheme, stocks=stocks)


def plain_vp(scheme, stock):
    axes, chosen = [], scheme.settings
    for axis in AXES:
        cells = [stock.cells[each.name] for each in scheme.on(axis)]
        turned = axis == "productivity" and scheme.productivity_3_means == "productive"
        scores = [cell.score and (4 - cell.score if turned else cell.score) for cell in cells]
        weights = [1 if cell.weight is None else cell.weight for cell in cells]
        if chosen.missing == "highest" and plain.axis(scores, weights):
            scores = [score or 3 for score in scores]
        axes.append(plain.axis(scores, weights, getattr(chosen, f"{axis}_mean"), getattr(chosen, f"{axis}_cutoffs")))
    return plain.vp(*axes, chosen.correlation)


def plain_category(scheme, stock):
    return plain.category(plain_vp(scheme, stock), scheme.settings.thresholds)


def vps(case):
    result = PSA.compute(case, 1)
    singles = {stock.key: risk.vp for stock, risk in zip(case.stocks, result.stocks, strict=True)}
    return singles | {each.species: each.vp for each in result.cumulative}


@given(inputs())
def test_vp_and_category_agree_with_the_plain_version(case):
    for stock, risk in zip(case.stocks, PSA.compute(case, 1).stocks, strict=True):
        assert risk.vp == pytest.approx(plain_vp(case.scheme, stock), abs=1e-12)
        assert risk.category == plain_category(case.scheme, stock)


@given(inputs(), st.data())
def test_raising_a_risk_score_never_lowers_vp(case, data):
    attribute = data.draw(st.sampled_from(case.scheme.attributes))
    risks = (1.0, 1.5, 2.0, 3.0)
    scores = [4 - risk for risk in risks] if case.scheme.is_reversed(attribute.axis) else risks
    stocks = [replace(with_scores(case.stocks[0], {attribute.name: score}), name=str(score)) for score in scores]
    found = [risk.vp or 0 for risk in PSA.compute(replace(case, stocks=stocks), 1).stocks]
    assert found == sorted(found)


@given(inputs(), st.booleans(), st.data())
def test_the_order_of_stocks_and_attributes_does_not_matter(case, corrected, data):
    scheme = replace(case.scheme, settings=replace(case.scheme.settings, effective_attributes=corrected))
    attributes = tuple(data.draw(st.permutations(scheme.attributes)))
    case = replace(case, scheme=scheme)
    shuffled = Inputs(scheme=replace(scheme, attributes=attributes), stocks=data.draw(st.permutations(case.stocks)))
    assert vps(shuffled) == pytest.approx(vps(case), abs=1e-12)
    assert PSA.digest(shuffled) == PSA.digest(case)


@given(inputs(), st.sampled_from([1e-300, 0.001, 7.0, 1e300]))
def test_the_scale_of_the_weights_does_not_matter(case, factor):
    def scaled(cell):
        return replace(cell, weight=factor * (1 if cell.weight is None else cell.weight))

    stocks = [replace(stock, cells={name: scaled(cell) for name, cell in stock.cells.items()}) for stock in case.stocks]
    assert vps(replace(case, stocks=stocks)) == pytest.approx(vps(case), abs=1e-12)


@given(inputs(st.builds(Cell, score=SCORES, weight=st.floats(0, allow_infinity=False), quality=st.floats(1, 5))))
def test_no_category_comes_from_nan(case):
    result = PSA.compute(case, 1)
    for risk in (*result.stocks, *result.cumulative):
        assert risk.category == "unscored" if risk.vp is None else 0 <= risk.vp <= 1 and risk.category != "unscored"
    for risk in result.stocks:
        assert (risk.standard_category == "unscored") == (risk.vp is None) == (risk.vulnerability is None)
    assert all(math.isfinite(each.expected_shift) and "unscored" not in each.outcomes for each in result.priorities)


def test_a_huge_weight_on_one_gap_does_not_change_the_prospects_of_another():
    attributes = (*(Attribute(name=name, axis=AXES[0]) for name in "abc"), Attribute(name="d", axis=AXES[1]))
    scheme = Scheme(name="Lopsided", productivity_3_means="risky", settings=Settings(), attributes=attributes)

    def prospects_of_b(small, large):
        cells = {"a": Cell(score=3.0, weight=small), "b": Cell(weight=small), "c": Cell(weight=large)}
        stock = Stock(name="Skate", fishery="Trawl", cells=cells | {"d": Cell(score=2.0)})
        ranked = PSA.compute(Inputs(scheme=scheme, stocks=[stock]), 1).priorities
        (found,) = (each for each in ranked if each.attribute == "b")
        return found

    assert prospects_of_b(1e-300, 1e300) == prospects_of_b(1.0, 1.0)


@given(inputs())
def test_what_to_measure_next_agrees_with_trying_every_score(case):
    expected = {}
    for position, stock in enumerate(case.stocks):
        now = plain_category(case.scheme, stock)
        for name, cell in stock.cells.items():
            if now != "unscored" and (cell.score is None or (cell.quality or 0) >= 4):
                ends = tuple(plain_category(case.scheme, with_scores(stock, {name: score})) for score in (1, 2, 3))
                if changes := sum(end != now for end in ends):
                    expected[position, name] = (round(changes / 3, 9), ends)
    ranked = PSA.compute(case, 1).priorities
    assert {(it.stock, it.attribute): (round(it.chance, 9), it.outcomes) for it in ranked} == expected
    assert [it.chance for it in ranked] == pytest.approx(sorted((it.chance for it in ranked), reverse=True))


@settings(max_examples=40)
@given(inputs(st.builds(Cell, chances=CHANCES, weight=st.sampled_from([1.0, 2.0, 0.37])), most=2))
def test_chances_agree_with_listing_every_outcome(case):
    for found in PSA.compute(case, 1).chances:
        stock, expected = case.stocks[found.stock], dict.fromkeys(("low", "medium", "high"), 0)
        for scores, chance in plain.outcomes([cell.chances for cell in stock.cells.values()]):
            expected[plain_category(case.scheme, with_scores(stock, dict(zip(stock.cells, scores, strict=True))))] += (
                chance
            )
        assert found.revised == pytest.approx(list(expected.values()))


@given(inputs(), st.booleans())
def test_a_stocks_drivers_add_up_to_its_vp(case, corrected):
    scheme = replace(case.scheme, settings=replace(case.scheme.settings, effective_attributes=corrected))
    result = PSA.compute(replace(case, scheme=scheme), 1)
    for stock, risk in zip(case.stocks, result.stocks, strict=True):
        alone, drivers = examine(scheme, stock, result)
        assert alone.vp == pytest.approx(risk.vp)
        if risk.vp is not None:
            assert plain.NormalDist().cdf(sum(each.push or 0 for each in drivers)) == pytest.approx(risk.vp)
