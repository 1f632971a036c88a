import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.kit.analysis import no_progress
from benchmarks import plain_fox
from simulations import paper, refit
from simulations.analysis import fox_study
from simulations.analysis.fox_plan import FOX_PLAN
from simulations.analysis.fox_study import FOX
from simulations.domain.fox import Action, Plan, Study
from simulations.engine import rodents
from simulations.engine.fox import UNMANAGED, Boost, Model, growth, project
from simulations.engine.study import RATES, Design
from tests.support.needs import reference, reference_rows
from tests.support.pages import pdf_text

LABELS = ("scenario", "rates", "phase", "phase_a", "phase_b")
MODELS = st.builds(
    Model,
    a1=st.floats(-0.5, 1),
    a2=st.floats(-0.9, -0.1),
    sd=st.floats(0.1, 2),
    q=st.floats(0, 2),
    ks=st.floats(0.5, 8),
    b1=st.floats(0, 1),
)
ARMS = st.tuples(*[st.none() | st.tuples(st.sampled_from(RATES), st.builds(Boost, magnitude=st.floats(0.01, 3)))] * 4)


def numbers(rows, name):
    return np.array([float(row[name]) for row in rows])


def rmse(errors):
    return math.sqrt(np.mean(errors**2))


@pytest.mark.parametrize("seed", [1, 77, 20261221])
def test_the_papers_tables(command, seed):
    arms, pairs = command("fox", f"--seed={seed}").rows, command("fox", f"--seed={seed}", "--pairs").rows
    second, third = reference_rows("fox/table2.csv"), reference_rows("fox/table3.csv")
    assert list(arms[0]) == ["scenario", "rates", "magnitude", "phase", "e1", "e2", "etot", "etot_se", "baseline"]
    assert list(pairs[0]) == [*list(third[0])[:-1], "synergy", "synergy_se", "baseline"]
    for ours, theirs in zip(arms + pairs, second + third, strict=True):
        assert (*map(ours.get, LABELS), float(ours["magnitude"])) == (
            *map(theirs.get, LABELS),
            float(theirs["magnitude"]),
        )
    errors, baseline = numbers(arms, "etot") - numbers(second, "etot"), float(arms[0]["baseline"])
    assert rmse(errors[:36]) <= 0.002 and rmse(errors[36:]) <= 0.001
    assert rmse(numbers(pairs, "joint_log_lambda") - baseline - (numbers(third, "joint_log_lambda") + 0.0096)) <= 0.0015
    assert baseline == pytest.approx(-0.0097, abs=0.002) and abs(numbers(pairs, "synergy").mean()) < 0.0005

    etot = numbers(arms, "etot").reshape(2, 3, 3, 4)
    low, increase, peak, decrease = np.moveaxis(etot[:, 0], -1, 0)
    assert (increase > decrease).all() and (decrease > np.maximum(low, peak)).all()
    assert (etot[:, 1, :, 0] > etot[:, 2, :, 0]).all() and (etot[:, 1, :, 1:] < etot[:, 2, :, 1:]).all()
    assert numbers(arms, "e2")[36:] == pytest.approx(np.log1p(numbers(arms, "magnitude")[36:]))
    assert numbers(arms, "e1") * numbers(arms, "e2") == pytest.approx(numbers(arms, "etot"))


def test_the_figures_we_ship_are_the_printed_ones_and_its_sums_count_the_baseline_twice():
    second, third = reference_rows("fox/table2.csv"), reference_rows("fox/table3.csv")
    for ours, rows, name in (
        (paper.ETOT, second, "etot"),
        (paper.E2, second[:12], "e2"),
        (paper.JOINT, third, "joint_log_lambda"),
    ):
        assert np.array(ours) * paper.UNIT == pytest.approx(numbers(rows, name))
    etot = dict(zip(Design().singles, numbers(second, "etot"), strict=True))
    sums = np.array([sum(etot[boost, rates, (phase,)] for phase in two) for boost, rates, two in Design().pairs])
    assert (abs(numbers(third, "printed_additive") - sums - 2 * paper.BASELINE) < 0.00025).sum() == 35
    assert (numbers(third, "joint_log_lambda") - paper.BASELINE - sums).mean() == pytest.approx(0.0002, abs=5e-5)


def test_a_year_late_the_best_phase_becomes_the_worst(command):
    etot = numbers(command("fox", "--late", "--years=4000").rows, "etot").reshape(2, 3, 3, 4)
    assert (etot[:, 0].argmin(axis=-1) == 1).sum() >= 5


@settings(max_examples=25)
@given(MODELS, st.lists(ARMS, min_size=1, max_size=3), st.integers(1, 60), st.integers(0, 1), st.integers(0, 99))
def test_the_engine_equals_a_plain_matrix_product(model, arms, years, lag, seed):
    fast = growth(model, arms, years, seed, [3, 0], lag=lag).log_lambda
    for row, replicate in enumerate([3, 0]):
        series = plain_fox.prey(model, years, seed, replicate)
        assert fast[row] == pytest.approx(
            [np.mean(plain_fox.log_growth(model, arm, series, lag)) for arm in arms], abs=1e-10
        )
    steps = plain_fox.log_growth(model, UNMANAGED, series)
    assert project(model, [*arms, UNMANAGED], years, seed, [0])[:, 0, -1] == pytest.approx(
        np.cumsum([0, *steps]), abs=1e-10
    )


@pytest.mark.parametrize("years_at_once", [1, 7, 200, 5000])
def test_a_seed_gives_the_same_bits_however_the_years_are_chunked(years_at_once):
    whole, chunked = (
        growth(Model(), Design().arms, 303, 5, range(3), years_at_once=size) for size in (503, years_at_once)
    )
    assert np.array_equal(whole.log_lambda, chunked.log_lambda)
    assert all(np.array_equal(whole.gain[boost], chunked.gain[boost]) for boost in whole.gain)


def test_and_however_the_replicates_are(monkeypatch):
    study = Study(years=150, replicates=7)
    whole = FOX.compute(study, 1)
    monkeypatch.setattr(fox_study, "REPLICATES_PER_PIECE", 2)
    assert FOX.pieces(study) == 4
    assert FOX.join(study, [FOX.piece(study, number, no_progress) for number in range(4)]) == whole
    assert FOX.compute(Study(years=150, replicates=7, seed=2), 2) != whole


def test_the_prey_have_the_stated_spread_and_phase_frequency():
    [(log_density, phases)] = rodents.simulate(Model().cycle, 1, range(50), 4000, 4000)
    assert log_density[200:].std() == pytest.approx(0.706, abs=0.01)
    assert (phases[200:] == 1).mean() == pytest.approx(0.27, abs=0.005)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--a1=1.8"], "not stationary"),
        (["--a2=-1"], "not stationary"),
        (["--lo=0.9"], "must not be above"),
        (["--years=1000000"], "ECOTRIAGE_MAX_FOX_YEARS"),
        (["--replicates=0"], "out of range"),
        (["--years=150.5"], "whole"),
        (["--b1=0", "--b2=0"], "must breed"),
        (["--constant=0.1,0.1"], "different"),
        (["--table=paper", "--sd=1", "--years=100"], "only with the default"),
    ],
)
def test_refusals(command, flags, message):
    outcome = command("fox", *flags)
    assert outcome.code == 2 and message in outcome.err


def test_one_replicate_has_no_error_and_every_report_names_the_calibration(command, tmp_path):
    outcome = command("fox", "--years=200", "--replicates=1", "--diminishing=0.3", "--pdf", tmp_path / "r.pdf")
    assert len(outcome.rows) == 48 and outcome.rows[0]["etot_se"] == "" and "own calibration" in outcome.err
    report = pdf_text((tmp_path / "r.pdf").read_bytes())
    assert "own calibration" in report and "Beside the paper" not in report


def test_the_recommendation_follows_the_result():
    def headline(**model):
        study = Study(model=Model(**model), design=Design(scaled=False), years=1000, replicates=5)
        return FOX.outline(study, FOX.compute(study, 1)).headline

    assert "most in the increase phase" in headline()
    assert "most in the peak phase" in headline(cs=3, cb=3, q=0, ks=8, kb=8, lo=0.8)


def test_a_plan_is_compared_on_the_same_futures():
    plan = Plan(name="Feed", study=Study(), actions=[Action("increase", "all", 0.5)], horizon=30, futures=600)
    result = FOX_PLAN.compute(plan, 1)
    assert result.plan.fan[0] == result.nothing.fan[0] == [60] * 5
    assert (np.array(result.plan.fan) >= result.nothing.fan).all() and result.plan.fallen[-1] < result.nothing.fallen[
        -1
    ]
    assert result.nothing.fallen == sorted(result.nothing.fallen)
    lows = [
        min(np.cumsum(plain_fox.log_growth(Model(), UNMANAGED, plain_fox.prey(Model(), 30, 1, n)))) for n in range(600)
    ]
    assert result.nothing.fallen[-1] == pytest.approx(np.mean(60 * np.exp(lows) < 10))


def test_the_kilpisjarvi_voles(command, tmp_path):
    path, flags = reference("fox/kilpisjarvi_voles.csv"), ["--years=1000", "--column=all_voles"]
    assert "Choose one season" in command("fox-series", path, *flags).err
    rows = command("fox-series", path, *flags, "--season=fall", "--pdf", tmp_path / "r.pdf").rows
    report = pdf_text((tmp_path / "r.pdf").read_bytes())
    assert "a1 = 0.24" in report and "a2 = −0.55" in report and "sd = 1.23" in report
    chances = {row["phase"]: float(row["chance"]) for row in rows}
    assert chances["low"] == chances["increase"] == 0 and chances["decrease"] == pytest.approx(1 - chances["peak"])
    assert chances["decrease"] > 0.8 and rows[0]["year"] == "2008"


def test_gaps_are_never_bridged(command, file):
    values = dict(zip(range(2000, 2014), [1, 5, 9, 2, 1, 6, 8, 3, 3, 7, 9, 1, 2, 8], strict=True))
    del values[2005], values[2012]
    path = file("year,voles\n" + "".join(f"{year},{index}\n" for year, index in values.items()))
    outcome = command("fox-series", path, "--years=100", "--table=phases")
    assert [row["phase"] for row in outcome.rows][2:] == [
        "peak",
        "decrease",
        "low",
        "",
        "",
        "",
        "low",
        "increase",
        "peak",
        "decrease",
        "",
        "",
    ]
    assert "no value for 2005 and 2012" in outcome.err
    assert {row["chance"] for row in command("fox-series", path, "--years=100").rows} == {""}


def test_a_fit_recovers_its_cycle_and_its_forecasts_are_calibrated():
    [(series, phases)] = rodents.simulate(rodents.Cycle(0.4, -0.6, 1), 1, [0], 6000, 6000)
    found = rodents.fit(series[:, 0] + 3)
    assert (found.cycle.a1, found.cycle.a2, found.cycle.sd) == pytest.approx((0.4, -0.6, 1), abs=0.04)
    chances = np.array([found.next_phase(*(series[year - 2 : year, 0] + 3)) for year in range(2, 6000)])
    confident = chances.max(axis=1) > 0.7
    assert (chances.argmax(axis=1) == phases[2:, 0])[confident].mean() == pytest.approx(
        chances.max(axis=1)[confident].mean(), abs=0.02
    )


def test_the_refit_reaches_the_table_from_a_neutral_start():
    fitted = refit.refit(years=400, replicates=20, seed=1, evaluations=8)
    assert (fitted.a2, fitted.q) == pytest.approx((-0.75, 0.292), abs=0.01)
    assert rmse(refit.table_errors(fitted, 400, 20, 1)) < 0.002
