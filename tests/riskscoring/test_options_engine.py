"""Options and levers against trying every combination, by the plain second implementation."""

import math
import random
from itertools import product

import msgspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from assessments.kit.options import Described
from riskscoring.analysis import PSA
from riskscoring.analysis.options import PSA_OPTIONS
from riskscoring.domain.options import Change, Measure, OptionInputs
from riskscoring.domain.scheme import Attribute, Scheme
from riskscoring.domain.settings import Settings
from riskscoring.domain.stocks import EMPTY, Cell, Inputs, Stock
from riskscoring.engine import leaving
from riskscoring.engine.rpsa import RiskModel
from tests.riskscoring import plain

PRODUCTIVITY = [Attribute(name=f"P{n}", axis="productivity", rule_1="> 30", rule_3="< 10") for n in range(2)]
SUSCEPTIBILITY = [Attribute(name=f"S{n}", axis="susceptibility", rule_1="< 25", rule_3="> 50") for n in range(4)]
ATTRIBUTES = {each.name: each for each in PRODUCTIVITY + SUSCEPTIBILITY}
SEEDS = range(24)


def random_cell(rng):
    known = rng.choice(
        [{}, {"value": rng.choice([5, 20, 40, 50, 90])}, *[{"score": rng.choice([1, 1.5, 2, 2.5, 3, 3])}] * 4]
    )
    if rng.random() < 0.1:
        known = {"chances": (rng.randrange(3), rng.randrange(3), 1)}
    return Cell(weight=rng.choice([0, 0.5, 1, 1, 2, 3, 4]), **known)


def random_record(rng, stocks=12):
    chosen = Settings(
        productivity_mean=rng.choice(["arithmetic", "geometric"]),
        susceptibility_mean=rng.choice(["arithmetic", "geometric"]),
        standard=rng.choice(["noaa", "hobday", "msc", "equal-area"]),
        missing=rng.choice(["leave-out", "highest"]),
        susceptibility_cutoffs=rng.choice([(1 / 3, 2 / 3), (0.25, 0.75), (0.6, 0.9)]),
        thresholds=rng.choice([(1 / 3, 2 / 3), (0.1, 0.3)]),
        correlation=rng.choice([0, 0.5]),
        effective_attributes=rng.random() < 0.5,
    )
    direction = rng.choice(["productive", "risky"])
    scheme = Scheme(name="Own", productivity_3_means=direction, settings=chosen, attributes=tuple(ATTRIBUTES.values()))
    names = [{"name": f"Fish {n // 2}", "fishery": "AB"[n % 2], "family": "XYZ"[n % 3]} for n in range(stocks)]
    return Inputs(
        scheme=scheme, stocks=[Stock(cells={key: random_cell(rng) for key in ATTRIBUTES}, **it) for it in names]
    )


def random_change(rng):
    scope = rng.choice([{}, {"fishery": "a"}, {"family": "X"}, {"stock": "Fish 1"}, {"fishery": "B", "family": "Y"}])
    way = rng.choice(
        [{"score": rng.choice([1, 2.5])}, {"steps": rng.choice([-1, 0.5, 1, 2])}, {"factor": rng.choice([0.5, 2])}]
    )
    return Change(attribute=rng.choice(list(ATTRIBUTES)), **scope, **way)


class Plain:
    """One stock. Each score is a list of its possible risk scores with their chances, which is empty if unscored."""

    def __init__(self, record, stock, dependence):
        self.scheme, self.stock, self.dependence = record.scheme, stock, dependence
        self.values = {name: cell.value for name, cell in stock.cells.items()}
        self.possible = {}
        for name, cell in stock.cells.items():
            score = cell.score or ATTRIBUTES[name].score_for(cell.value)
            pairs = [(score, 1)] if score else []
            if cell.chances:
                pairs = [(n, chance / sum(cell.chances)) for n, chance in enumerate(cell.chances, 1) if chance]
            self.possible[name] = [(self.risk(name, score), chance) for score, chance in pairs]

    def risk(self, name, score):
        return 4 - score if name[0] == "P" and self.scheme.productivity_3_means == "productive" else score

    def changed(self, changes):
        possible, values = dict(self.possible), dict(self.values)
        for change in changes:
            name, own = change.attribute, (self.stock.fishery, self.stock.family, self.stock.name)
            wanted = (change.fishery, change.family, change.stock)
            if any(a and a.lower() != b.lower() for a, b in zip(wanted, own, strict=True)):
                continue
            old = possible[name]
            if change.score:
                possible[name] = [(self.risk(name, change.score), chance) for _, chance in old or [(0, 1)]]
            elif change.steps:
                possible[name] = [(min(3, max(1, risk - change.steps)), chance) for risk, chance in old]
            elif values[name] is not None:
                values[name] *= change.factor
                possible[name] = [(self.risk(name, ATTRIBUTES[name].score_for(values[name])), 1)]
            if not change.factor and possible[name] != old:
                values[name] = None
        return possible

    def vp(self, possible):
        chosen, axes = self.scheme.settings, []
        for axis in ("productivity", "susceptibility"):
            names = [each.name for each in self.scheme.on(axis)]
            scores = [sum(risk * chance for risk, chance in possible[name]) or None for name in names]
            weights = [self.stock.cells[name].weight for name in names]
            if plain.axis(scores, weights) is None:
                return None
            if chosen.missing == "highest":
                scores = [score or 3 for score in scores]
            model = (getattr(chosen, f"{axis}_mean"), getattr(chosen, f"{axis}_cutoffs"))
            statistic, null_mean, error = plain.axis(scores, weights, *model)
            axes.append((statistic, null_mean, error * self.dependence[axis].inflation))
        return plain.vp(*axes, chosen.correlation)

    def is_high(self, vp):
        return plain.category(vp, self.scheme.settings.thresholds) == "high"


def plain_stocks(record):
    dependence = PSA.compute(record, 1).dependence
    return [Plain(record, stock, dependence) for stock in record.stocks]


def compared(record, *options, beyond_reach=()):
    measures = [Measure(Described(f"Option {n}"), list(changes)) for n, changes in enumerate(options, 1)]
    inputs = OptionInputs(record=record, options=measures, beyond_reach=list(beyond_reach))
    PSA_OPTIONS.check(inputs)
    return inputs, PSA_OPTIONS.compute(inputs, 1)


def test_levers_match_trying_every_combination():
    seen = set()
    for seed in SEEDS:
        rng = random.Random(seed)
        record, beyond = random_record(rng), rng.choice([[], ["S1"]])
        found = {lever.stock: lever for lever in compared(record, beyond_reach=beyond)[1].levers.stocks}
        names = [each.name for each in SUSCEPTIBILITY if each.name not in beyond]
        for row, stock in enumerate(plain_stocks(record)):
            assert (row in found) == stock.is_high(stock.vp(stock.possible))
            if row not in found:
                continue
            tried = []
            for steps in product(range(3), repeat=len(names)):
                changes = [Change(attribute=name, steps=n) for name, n in zip(names, steps, strict=True) if n]
                tried.append((sum(steps), stock.vp(stock.changed(changes))))
            steps, vp = min((each for each in tried if not stock.is_high(each[1])), default=(None, None))
            lever = found[row]
            assert (lever.steps, lever.after and lever.after.vp) == (steps, pytest.approx(vp))
            assert lever.lowest_vp == pytest.approx(min(vp for _, vp in tried))
            named = [Change(attribute=each.attribute, steps=each.steps) for each in lever.changes]
            assert stock.vp(stock.changed(named)) == pytest.approx(vp or lever.vp)
            seen.add(steps)
    assert {None, 1, 2, 3, 4} <= seen


def test_two_steps_on_one_attribute_can_beat_the_best_first_step():
    """A step from 2 gains ln 2, and one from 3 only ln 1.5, but a second from there makes ln 3."""
    cells = {
        "P0": Cell(score=1),
        "S0": Cell(score=2, weight=1),
        "S1": Cell(score=3, weight=1.6),
        "S2": Cell(score=3, weight=0.3),
    }
    scheme = Scheme(
        name="Own", settings=Settings(susceptibility_mean="geometric"), attributes=tuple(ATTRIBUTES.values())
    )
    record = Inputs(scheme=scheme, stocks=[Stock(name="Ray", cells=cells)])
    singles = [[Change(attribute=name, steps=1)] for name in ("S0", "S1")]
    _, result = compared(record, *singles, singles[0] + singles[1])
    first, second, greedy = (effect.moved[0] for effect in result.effects)
    [lever] = result.levers.stocks
    assert first.vp < second.vp and [(each.attribute, each.steps) for each in lever.changes] == [("S1", 2)]
    assert lever.after.vp < greedy.vp


def test_each_fisherys_best_attribute_matches_trying_every_one():
    for seed in SEEDS:
        record = random_record(random.Random(seed))
        stocks = [each for each in plain_stocks(record) if each.vp(each.possible) is not None]
        levers = compared(record, beyond_reach=["S0"])[1].levers.fisheries
        assert {lever.fishery for lever in levers} == {"A", "B"}
        for lever in levers:
            own, tried = [each for each in stocks if each.stock.fishery == lever.fishery], {}
            for name in ("S1", "S2", "S3"):
                vps = [(it.vp(it.possible), it.vp(it.changed([Change(attribute=name, steps=1)]))) for it in own]
                out = sum(own[0].is_high(was) and not own[0].is_high(now) for was, now in vps)
                tried[name] = (out, sum(was - now for was, now in vps) / len(vps))
            assert (lever.leaving, lever.vp_fall) == pytest.approx(max(tried.values()), abs=1e-8)
            assert (lever.leaving, lever.vp_fall) == pytest.approx(tried[lever.attribute])


def test_options_and_their_chances_match_trying_every_outcome():
    partial = crossings = 0
    for seed in SEEDS:
        rng = random.Random(seed)
        record, options = random_record(rng), [[random_change(rng) for _ in range(n)] for n in (1, 3, 10)]
        (_, result), stocks = compared(record, *options), plain_stocks(record)
        for changes, effect in zip(options, result.effects, strict=True):
            vps = [(each.vp(each.possible), each.vp(each.changed(changes))) for each in stocks]
            assert [each.vp for each in result.after(effect)] == pytest.approx([now for _, now in vps])
            high = [tuple(map(stocks[0].is_high, pair)) for pair in vps]
            assert effect.leaving == [row for row, pair in enumerate(high) if pair == (True, False)]
            assert effect.entering == [row for row, pair in enumerate(high) if pair == (False, True)]
            crossings += bool(effect.leaving and effect.entering)
            for found in effect.chances:
                assert (found.before, found.after, found.leaving) == pytest.approx(
                    plain_chances(stocks[found.stock], changes)
                )
                partial += 0.01 < (found.leaving or 0) < 0.99
    assert partial > 3 and crossings


def plain_chances(stock, changes):
    after = stock.changed(changes)
    uncertain = [name for name, pairs in stock.possible.items() if len(pairs) > 1]
    was = now = leaves = 0
    for picks in product(*(range(len(stock.possible[name])) for name in uncertain)):
        picked = dict(zip(uncertain, picks, strict=True))
        chance = math.prod(stock.possible[name][pick][1] for name, pick in picked.items())
        high = [
            stock.is_high(stock.vp(side | {name: [(side[name][pick][0], 1)] for name, pick in picked.items()}))
            for side in (stock.possible, after)
        ]
        was, now, leaves = was + chance * high[0], now + chance * high[1], leaves + chance * (high == [True, False])
    return was, now, leaves / was if was else None


def test_sampled_chances_lie_within_their_stated_error(monkeypatch):
    rng = np.random.default_rng(3)
    arguments = ((0.6, 0.8), rng.normal(0, 0.2, (7, 3, 2)), rng.dirichlet(np.ones(3), 7), RiskModel(), rng)
    exact = leaving.high_chances(*arguments)
    monkeypatch.setattr(leaving, "MAX_AXIS_OUTCOMES", 10)
    sampled = leaving.high_chances(*arguments)
    assert exact.error == 0 < sampled.error < 0.01 and 0.1 < exact.leaving < 0.9
    found = (sampled.before, sampled.after, sampled.leaving)
    assert found == pytest.approx((exact.before, exact.after, exact.leaving), abs=4 * sampled.error)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(0, 12))
def test_no_option_changes_the_record_its_result_or_another_option(seed, count):
    rng = random.Random(seed)
    record, other = random_record(rng, 6), [random_change(rng)]
    stored, result = msgspec.json.encode(record), PSA.compute(record, 1)
    _, alone = compared(record, other)
    _, together = compared(record, [random_change(rng) for _ in range(count)], other)
    assert msgspec.json.encode(record) == stored and PSA.compute(record, 1) == result
    standings = [(each.vp, each.category, each.standard) for each in together.baseline]
    assert standings == [(each.vp, each.category, each.standard_category) for each in result.stocks]
    assert (together.effects[1], together.levers) == (alone.effects[0], alone.levers)


def one_stock(**cells):
    scheme = Scheme(
        name="Own",
        attributes=(*ATTRIBUTES.values(), Attribute(name="Shell", axis="susceptibility", applies_to="invertebrates")),
    )
    return Inputs(scheme=scheme, stocks=[Stock(name="Ray", cells={"P0": Cell(score=1), "S0": Cell(score=3)} | cells)])


@pytest.mark.parametrize(
    ("cell", "changes", "why"),
    [
        (EMPTY, [{"steps": 1}], "unscored"),
        (Cell(score=3), [{"factor": 0.5}], "unmeasured"),
        (Cell(value=90), [{"steps": 1}, {"factor": 0.9}], "replaced"),
        (Cell(score=3, weight=0), [{"score": 1}], "no weight"),
        (EMPTY, [{"attribute": "Shell", "score": 1}], "not applicable"),
        (EMPTY, [{"attribute": "Gone", "score": 1}], "no attribute"),
        (EMPTY, [{"fishery": "Gone", "score": 1}], "no stock"),
    ],
)
def test_what_cannot_be_changed_is_left_and_listed(cell, changes, why):
    changes = [Change(**{"attribute": "S1"} | each) for each in changes]
    inputs, result = compared(one_stock(S1=cell), changes, changes[:-1])
    assert [each.why for each in result.effects[0].reaches[-1].skipped] == [why]
    assert result.effects[0].moved == result.effects[1].moved
    assert len(PSA_OPTIONS.table("not-applied", inputs, result).rows) == 1
    assert "has 1 change that does not apply" in PSA_OPTIONS.outline(inputs, result).warnings[0]


def test_a_product_that_equals_a_cut_off_is_on_it_and_an_override_is_pointed_out():
    for factor in (0.3, 0.6):
        assert 50 / factor * factor > 50
        record = one_stock(S1=Cell(value=50 / factor, score=1))
        inputs, result = compared(record, [Change(attribute="S1", factor=factor)], [Change(attribute="S1", score=2)])
        assert result.effects[0].moved == result.effects[1].moved != []
        assert "overrode the key" in PSA_OPTIONS.outline(inputs, result).warnings[0]


def test_a_stock_that_leaves_while_its_population_stays_high_is_pointed_out():
    record = one_stock()
    record = replace(record, stocks=[replace(record.stocks[0], fishery=name) for name in ("Trawl", "Line")])
    inputs, result = compared(record, [Change(attribute="S0", score=1, fishery="Trawl")])
    outline = PSA_OPTIONS.outline(inputs, result)
    assert outline.headline == "“Option 1” takes 1 stock out of high risk, and puts none in."
    assert "stays high risk overall, through other fisheries, for Ray (Trawl)" in outline.warnings[0]


def test_a_family_counts_in_the_hash_only_where_a_change_names_one():
    record = one_stock()
    renamed = replace(record, stocks=[replace(record.stocks[0], family="Rajidae")])
    for family, differs in (("", False), ("Rajidae", True)):
        changes = [Change(attribute="S0", steps=1, family=family)]
        first, second = (PSA_OPTIONS.digest(compared(each, changes)[0]) for each in (record, renamed))
        assert (first != second) == differs
