"""Each changed input's own effect on Vp, against really making that one change and running again."""

import random

import pytest
from django.urls import reverse
from msgspec.structs import replace

from riskscoring.analysis import PSA
from riskscoring.analysis.own_effects import DEPENDENCE
from riskscoring.domain.scheme import built_in
from riskscoring.domain.stocks import Cell, Inputs, Stock
from tests.assessments.test_comparing import compared
from tests.support.pages import submit, text_of


def random_inputs(chance, **settings):
    scheme = built_in("noaa")
    names = [each.name for each in scheme.attributes]
    stocks = [Stock(name=f"S{n}", cells={name: Cell(score=chance.randint(1, 3)) for name in names}) for n in range(6)]
    return Inputs(scheme=replace(scheme, settings=replace(scheme.settings, **settings)), stocks=stocks)


def with_cell(inputs, at, name, cell):
    stocks = list(inputs.stocks)
    stocks[at] = replace(stocks[at], cells=stocks[at].cells | {name: cell})
    return replace(inputs, stocks=stocks)


def with_scheme(inputs, **parts):
    return replace(inputs, scheme=replace(inputs.scheme, **parts))


def vp(inputs):
    return [risk.vp for risk in PSA.compute(inputs, 1).stocks]


def effects(before, after):
    pairs = [(each, PSA.compute(each, 1)) for each in (before, after)]
    found = PSA.own_effects(*pairs, {stock.key for stock in after.stocks})
    return {(each.subject.strip(), each.record, each.what): each.size for each in found}


@pytest.mark.parametrize("seed", range(3))
def test_each_effect_is_what_that_change_alone_does(seed):
    chance = random.Random(seed)
    before = after = random_inputs(chance)
    start, expected, scheme = vp(before), {}, before.scheme
    for attribute in chance.sample(scheme.attributes, 5):
        at, cell = chance.randrange(6), chance.choice([Cell(), Cell(score=1.5), Cell(score=3, weight=4)])
        after = with_cell(after, at, attribute.name, cell)
        expected[f"s{at}", f"S{at}: {attribute.name}", ""] = (
            vp(with_cell(before, at, attribute.name, cell))[at] - start[at]
        )
    first, *others = scheme.attributes
    general = {
        ("PSA settings", "Productivity mean"): {"settings": replace(scheme.settings, productivity_mean="geometric")},
        (first.name, "Attribute"): {"attributes": (replace(first, weight=4), *others)},
    }
    for place, parts in general.items():
        after = with_scheme(after, **parts)
        for at, value in enumerate(vp(with_scheme(before, **parts))):
            expected[f"s{at}", *place] = value - start[at]
    assert effects(before, after) == pytest.approx(expected, abs=1e-12)


def test_another_stocks_score_acts_through_the_correction_for_dependence():
    before = random_inputs(random.Random(1), effective_attributes=True)
    # Alike enough for the correction to matter.
    before = replace(
        before,
        stocks=[
            replace(each, cells=dict.fromkeys(each.cells, Cell(score=1 + at % 3 * 0.9)))
            for at, each in enumerate(before.stocks)
        ],
    )
    after = with_cell(before, 0, "Fecundity", Cell(score=3))
    moved = vp(after)[2] - vp(before)[2]
    assert moved and effects(before, after)["s2", DEPENDENCE, ""] == pytest.approx(moved)


def test_the_page_charts_the_moves_of_named_runs_and_accounts_for_all_of_each(scored):
    first = scored.run()
    scored.analyst.post(reverse("run-name", args=[first.pk]), {"name": " Before  the <survey> "})
    scored.import_files("fishery,stock,Maximum age,Areal overlap\nLine,Ling,1,3\n")
    submit(scored.owner, scored.url("psa:settings"), productivity_mean="geometric")
    second = scored.run()
    response = scored.viewer.get(reverse("compare", args=[second.pk]))
    assert f"from “Before the <survey>” to run {second.pk}" in text_of(response) and b"<survey>" not in response.content
    [ling] = [move for move in response.context["page"] if move.finding.name == "Ling (Line)"]
    assert {cause.record for cause in ling.causes} == {"Maximum age", "Areal overlap", "PSA settings"}
    assert sum(cause.effect for cause in ling.causes) + ling.joint_effect == pytest.approx(ling.distance)
    assert "Ling (Line)" in response.context["figure"].svg
    rows = [row for row in compared(scored, second) if row["name"] == "Ling (Line)"]
    assert [float(row["own_effect"]) for row in rows] == pytest.approx([cause.effect for cause in ling.causes])
