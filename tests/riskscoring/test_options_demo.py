"""The demo's options."""

from assessments.registry import methods
from tests.support.options import KEY


def test_each_helps_and_one_shows_displaced_effort(team):
    list(methods["psa"].demo(team.assessment))
    assert list(methods[KEY].demo(team.assessment)) == [""]
    analysis = methods[KEY].analysis
    result = analysis.compute(methods[KEY].freeze(team.assessment, ""), 1)
    closure, release = result.effects
    assert closure.net > release.net > 0 and any(now > was for _, was, now in result.moves(closure))


def test_a_demo_whose_stocks_have_been_changed_gets_none(scored):
    assert list(methods[KEY].demo(scored.assessment)) == [] and not scored.assessment.options.exists()
