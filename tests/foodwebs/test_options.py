"""Options against really editing the exposures and running again, and what a comparison says."""

import copy

import numpy as np
import pytest
from msgspec.structs import replace

from assessments.kit.options import Described
from assessments.kit.problems import InputError
from foodwebs.analysis import FOODWEB, gains
from foodwebs.analysis.options import WEB_OPTIONS
from foodwebs.analysis.options.outcomes import Outcome, Outcomes
from foodwebs.analysis.options.plan import Change, Measure, Plan
from foodwebs.domain import Inputs, Node
from tests.foodwebs.test_published import northern_gulf
from tests.foodwebs.test_wording import web_of


def option(name, *changes, cost=None):
    return Measure(Described(name, cost=cost), list(changes))


def random_plan(seed):
    """With loops, cannibals, a non-living node, and changes that name what the web lacks."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(4, 16))
    links = np.unique(rng.integers(size, size=(2 * size, 2)), axis=0).T.tolist()
    web = Inputs(
        name="Random",
        nodes=[Node(f"S{at}", non_living=True if at == 0 else None) for at in range(size)],
        resources=links[0],
        consumers=links[1],
        exposures={name: (rng.integers(8, size=size) * (rng.random(size) < 0.5)).tolist() for name in "ABC"},
        groups={"Both": ["A", "B"]},
        as_published=seed % 5 == 0,
    )

    def change():
        names = [f"s{at}" for at in rng.choice(size + 2, 3, replace=False)]
        return Change(str(rng.choice(list("ABCD"))), None if rng.random() < 0.4 else names)

    return Plan(web, [option(f"O{number}", *(change() for _ in range(number + 1))) for number in range(3)])


def run_after_editing(web, changes, seed):
    edited = copy.deepcopy(web)
    for change in changes:
        for at, node in enumerate(edited.nodes):
            if change.stressor in edited.exposures and (change.species is None or node.name.lower() in change.species):
                edited.exposures[change.stressor][at] = 0
    return FOODWEB.compute(replace(edited, attribution=False), seed).species


def summed_loss(species):
    return sum(-it.sensitivity for it in species if it.sensitivity < 0 and it.outlook != "non-living")


def losers(species):
    return {at for at, it in enumerate(species) if it.outlook.endswith("loss")}


def records(table):
    return [dict(zip((column.key for column in table.columns), row, strict=True)) for row in table.rows]


@pytest.mark.parametrize("seed", range(20))
def test_options_and_ranks_match_editing_the_exposures_and_alter_nothing(seed):
    plan = random_plan(seed)
    untouched, result, plain = copy.deepcopy(plan), WEB_OPTIONS.compute(plan, seed), FOODWEB.compute(plan.web, seed)
    assert plan == untouched
    assert result.sensitivity == [it.sensitivity for it in plain.species]
    assert result.outlook == [it.outlook for it in plain.species]

    rows = {row["option"]: row for row in records(WEB_OPTIONS.table("results", plan, result))}
    for measure, outcome in zip(plan.options, result.options, strict=True):
        edited, row = run_after_editing(plan.web, measure.changes, seed), rows[measure.name]
        assert np.add(result.sensitivity, outcome.change) == pytest.approx([it.sensitivity for it in edited], abs=1e-10)
        assert outcome.outlook == [it.outlook for it in edited]
        assert row["loss_avoided"] == pytest.approx(summed_loss(plain.species) - summed_loss(edited), abs=1e-9)
        assert row["out_of_loss"] == len(losers(plain.species) - losers(edited))
        assert row["into_loss"] == len(losers(edited) - losers(plain.species))

    assert result.ranking == gains.of_run(plain) and len(result.ranking) == 4
    for ranked in result.ranking:
        edited = run_after_editing(plan.web, [Change(it) for it in plan.web.groups.get(ranked.name, ranked.name)], seed)
        assert ranked.gain.avoided == pytest.approx(summed_loss(plain.species) - summed_loss(edited), abs=1e-9)
    avoided = [row.gain.avoided for row in result.ranking[:3]]
    assert avoided == sorted(avoided, reverse=True)


def test_ending_every_stressor_moves_a_species_as_surely_as_it_was_hit():
    plan = Plan(web_of("ab bc ac cd be", Heat={"a": 1, "c": 6}), [option("All", Change("Heat"))])
    [outcome] = WEB_OPTIONS.compute(plan, 1).options
    hit = [it.sign_agreement if it.sensitivity else 1 for it in FOODWEB.compute(plan.web, 1).species]
    assert outcome.agreement == hit and min(hit) < 1


def test_the_sentence_counts_moves_both_ways_and_a_loss_that_only_turns_unclear():
    plan = Plan(web_of("ab bc cd", Heat={"a": 1}), [option("Idle", Change("Nets")), option("Shade", Change("Heat"))])
    before = ["likely loss", "possible loss", "likely gain", "likely loss"]
    shade = Outcome([5, 1, -2, 0], ["likely gain", "unclear", "possible loss", "likely loss"], [1] * 4)
    result = Outcomes([-4, -2, 1, -2], before, [Outcome([0] * 4, before, [1] * 4), shade], [])
    outline = WEB_OPTIONS.outline(plan, result)
    assert outline.headline == (
        "Of 2 options, “Shade” gains most. It cuts the summed loss by 50%, takes 2 species out of a likely or possible "
        "loss (1 only as far as unclear), and puts 1 in."
    )
    assert outline.sections[1].paragraphs[0].endswith("Out: Afish and Bfish. In: Cfish.")
    assert outline.warnings == ["Not all of “Idle” still applies. Nets is no longer on this web."]
    assert "not forecasts" in outline.notice and outline.figure_keys == ["moves-1", "removals"]


def test_an_option_that_another_stressor_masks_says_why_it_gains_nothing():
    plan = Plan(web_of("ab bc", Nets={"a": 1}, Lines={"a": 1}), [option("No nets", Change("Nets"), cost=0)])
    report = WEB_OPTIONS.report(plan, WEB_OPTIONS.compute(plan, 1))
    assert report.outline.headline == "“No nets” changes no score."
    assert (
        "relief for Afish: the same processes are still pressed by Lines." in report.outline.sections[1].paragraphs[0]
    )
    assert [figure.title for figure in report.figures.values()] == [
        "No stressor, taken away alone, cuts the summed loss",
    ]


def test_the_best_for_its_cost_need_not_gain_most():
    web = web_of("ab bc ac", Heat={"a": 1}, Nets={"c": 4})
    whole, cheap = option("Both", Change("Heat"), Change("Nets"), cost=1e6), option("Cool", Change("Heat"), cost=1)
    plan = Plan(web, [cheap, whole, option("Unpriced", Change("Nets"))])
    result = WEB_OPTIONS.compute(plan, 1)
    figure = WEB_OPTIONS.figure("cost", plan, result)
    assert "“Both” gains most" in WEB_OPTIONS.outline(plan, result).headline
    assert figure.title == "“Cool” gains most for its cost" and "no cost: 1 option" in figure.caption


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (Plan(web_of("ab bc"), [option("A", Change("Heat"))]), "none to take away"),
        (Plan(web_of("ab bc", Heat={"a": 1}), [option("A")]), "No option takes a stressor away yet"),
    ],
)
def test_nothing_to_compare_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        WEB_OPTIONS.check(plan)


def test_the_command_ranks_the_northern_gulfs_stressors(command):
    def loss(rows):
        return sum(max(-float(row["sensitivity"]), 0) for row in rows)

    first, *others = northern_gulf(command, "--table=removals")
    without = northern_gulf(command, "--stressors", ",".join(row["stressor"] for row in others))
    assert first["rank"] == "1" and float(first["loss_avoided"]) > 0
    assert float(first["share_avoided"]) == pytest.approx(1 - loss(without) / loss(northern_gulf(command)))
