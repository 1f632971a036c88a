"""The engine against the plain version, cell by cell, on seeded random studies."""

from io import BytesIO

import numpy as np
import pytest
from msgspec.structs import replace
from PIL import Image

from assessments.bundle.figures import checked_svg
from assessments.kit.analysis import no_progress
from assessments.kit.content import Content
from assessments.kit.options import Described
from assessments.kit.reporting.narrow import narrowly
from assessments.kit.reporting.typesetting import png_of
from benchmarks import plain_maps
from maps.analysis import compute, loading, surfaces, tables, trying
from maps.analysis.options import MAP_OPTIONS
from maps.analysis.study import MAP, CumulativeEffects
from maps.domain import Change, Option, Options, as_numbers
from maps.engine import closeups, scoring, trophic, uncertainty
from tests.maps.studies import random_study


def close(found, expected, tolerance=1e-11):
    np.testing.assert_allclose(found, expected, rtol=tolerance, atol=tolerance / 100)


def plainly(inputs):
    """Additive and direct as cells × species × stressors, and flows as cells × receivers × givers × stressors."""
    sea, sensitivities = loading.sea_of(inputs), loading.sensitivities_of(inputs)
    additive, direct = np.zeros((2, inputs.cells, *sensitivities.shape))
    flows = np.zeros((inputs.cells, len(sensitivities), *sensitivities.shape))
    model = (
        sensitivities.tolist(),
        set(inputs.web.pairs),
        trophic.published(),
        inputs.direct_weight,
        inputs.as_published,
    )
    for cell in range(inputs.cells):
        present = np.flatnonzero(sea.present[:, cell]).tolist()
        own, weighted, received = plain_maps.cell(sea.intensity[:, cell].tolist(), present, *model)
        for one in present:
            additive[cell, one], direct[cell, one] = own[one], weighted[one]
            for other, values in received[one].items():
                flows[cell, one, other] = values
    return additive, direct, flows


@pytest.mark.parametrize("seed", range(12))
def test_every_number_agrees_with_the_plain_version(seed):
    inputs = random_study(seed, as_published=seed % 2 == 1, direct_weight=[0.5, 0.2, 1][seed % 3])
    result, sea, model = MAP.compute(inputs, 1), loading.sea_of(inputs), loading.model_of(inputs)
    additive, direct, flows = plainly(inputs)
    parts = np.array([additive, direct, flows.sum(axis=2)])
    net, weights = parts[1] + parts[2], sea.present * sea.areas
    assert flows.any() == (inputs.direct_weight < 1)

    close(list(surfaces.scores_of(inputs, result).values())[:3], parts.sum(axis=(2, 3)))
    close([loading.numbers_in(each) for each in result.effects], net.sum(axis=1).T, 1e-6)
    means = np.einsum("pcsj,sc->sjp", parts, weights) / weights.sum(axis=1)[:, None, None]
    close([[[it.additive, it.direct, it.indirect] for it in each.by_stressor] for each in result.species], means)
    passed = np.einsum("csaj,c->saj", flows, sea.areas) / weights.sum(axis=1)[:, None, None]
    close(tables.flows_of(inputs, result), passed)
    close(tables.sums_in_zones(inputs, result)[3], np.einsum("csj,zc->zsj", net, sea.zones * sea.areas))
    for zone, inside in zip(result.zones, sea.zones, strict=True):
        own, sizes = net.sum(axis=(1, 2))[inside], sea.areas[inside]
        mean, deviation = np.average(own, weights=sizes), np.cov(own, aweights=sizes, ddof=0) ** 0.5
        close([zone.area, zone.mean, zone.lowest, zone.highest], [sizes.sum(), mean, own.min(), own.max()])
        close(zone.deviation, deviation)
    for species in range(len(inputs.ranges)):
        close(closeups.one_species(sea, model, species), parts[:, :, species].sum(axis=2))
    for cell in range(0, inputs.cells, 9):
        found = closeups.one_cell(sea, model, cell)
        close([found.additive, found.direct, found.indirect], parts[:, cell])
        close(found.passed_on, flows[cell].sum(axis=0))


def test_without_a_web_the_score_is_additive_and_may_be_a_mean_over_species():
    inputs = replace(random_study(1), web=None, per_species=True)
    sea = loading.sea_of(inputs)
    summed = ((loading.sensitivities_of(inputs) @ sea.intensity) * sea.present).sum(axis=0)
    scores = surfaces.scores_of(inputs, MAP.compute(inputs, 1))
    assert list(scores) == ["additive"]
    close(scores["additive"], summed / sea.present.sum(axis=0))


def test_pieces_give_the_very_same_result(monkeypatch):
    inputs = random_study(2, width=9, height=60, draws=10)
    in_one = MAP.compute(inputs, 1)
    monkeypatch.setattr(loading, "CELLS_IN_A_PIECE", 80)
    options = Options(inputs, [Option(Described("Half"), [Change(stressor=0, zone=0, factor=0.5)])])
    for analysis, given in ((MAP, inputs), (MAP_OPTIONS, options)):
        assert analysis.pieces(given) == 6, "more than there are rows of squares, so some are empty"
        pieces = [analysis.piece(given, number, no_progress) for number in range(6)]
        assert analysis.join(given, pieces) == analysis.compute(given, 1)
    assert all(map(MAP.contents_agree, in_one.contents(), MAP.compute(inputs, 1).contents()))


def test_progress_rises_and_can_stop_the_work():
    inputs, shares = random_study(3, width=40, height=20), []
    MAP.compute(inputs, 1, lambda share, step: shares.append(share))
    assert shares == sorted(shares) and len(set(shares)) == 6 and shares[-1] < 1

    def cancel(share, step):
        if share > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        MAP.compute(inputs, 1, cancel)


def with_sensitivities(inputs, values):
    return replace(
        inputs, ranges=[replace(it, sensitivities=own) for it, own in zip(inputs.ranges, values.tolist(), strict=True)]
    )


def test_each_draw_is_what_a_whole_run_with_its_sensitivities_gives():
    inputs = random_study(4, draws=20)
    result, draws, sizes = MAP.compute(inputs, 1), compute.draws_of(inputs), loading.area_of(inputs).sizes
    given = loading.sensitivities_of(inputs)[:, :, None]
    assert ((draws > 0) == (given > 0)).all() and 0.15 < np.abs(draws - given).max() <= np.ptp(given) / 3
    runs = [MAP.compute(replace(with_sensitivities(inputs, draws[:, :, at]), draws=0), 1) for at in range(20)]
    maps = [surfaces.main_score(inputs, each) for each in runs]
    close(scoring.score(loading.sea_of(inputs), loading.model_of(inputs), draws)[0].drawn, maps, 1e-6)

    def is_hot(scores):
        return [sizes[scores > score].sum() < sizes.sum() / 4 for score in scores]

    close(loading.numbers_in(result.firmness), np.mean([is_hot(each) for each in maps], axis=0), 1e-6)
    for kind in ("species", "stressors"):
        ranked = [at for at, each in enumerate(getattr(result, kind)) if each.rank_range]
        means = np.array([[getattr(run, kind)[at].mean.net for at in ranked] for run in runs])
        ranks = np.sort((-means).argsort().argsort() + 1, axis=0)
        assert [getattr(result, kind)[at].rank_range for at in ranked] == list(zip(ranks[0], ranks[18], strict=True))
    assert any(low < high for low, high in (each.rank_range for each in result.species if each.rank_range))


def test_the_order_of_layers_changes_no_number():
    inputs = random_study(5, draws=10)
    last = len(inputs.ranges) - 1
    web = replace(inputs.web, pairs=[(last - prey, last - eater) for prey, eater in inputs.web.pairs])
    one, other = MAP.compute(inputs, 1), MAP.compute(replace(inputs, ranges=inputs.ranges[::-1], web=web), 1)
    close([each.mean.net for each in one.species], [each.mean.net for each in other.species[::-1]])
    assert [each.rank_range for each in one.species] == [each.rank_range for each in other.species[::-1]]


def test_a_score_of_nothing_is_never_hot():
    assert uncertainty.hot(np.array([0.0] * 7 + [1.0]), np.ones(8)).sum() == 1


@pytest.mark.parametrize("zone", [0, None])
def test_an_option_gives_what_a_run_of_the_changed_layers_does(zone):
    inputs = random_study(6)
    changes = [Change(stressor=0, zone=zone, factor=0), Change(stressor=0, zone=zone, added=0.1)]
    changes.append(Change(stressor=1, zone=0, factor=0.5, added=-0.2))
    compared = MAP_OPTIONS.compute(Options(inputs, [Option(Described("Plan"), changes)]), 1)
    sea = loading.sea_of(inputs)
    first = np.where(sea.zones[0] | (zone is None), 0.1, sea.intensity[0])
    second = np.where(sea.zones[0], (sea.intensity[1] / 2 - 0.2).clip(0), sea.intensity[1])
    close(trying.changed(sea, changes).intensity[:2], [first, second])
    layers = [
        replace(inputs.stressors[at], values=Content.of(as_numbers(each))) for at, each in enumerate([first, second])
    ]
    before, [found] = compared.baseline, compared.outcomes
    after = MAP.compute(replace(inputs, stressors=[*layers, inputs.stressors[2]]), 1)
    close(
        surfaces.main_score(inputs, before) + loading.numbers_in(found.difference), surfaces.main_score(inputs, after)
    )
    for kind in ("species", "stressors"):
        old, new = ([each.mean.net for each in getattr(run, kind)] for run in (before, after))
        close(np.add(old, getattr(found, kind)), new)
    close(np.add([each.mean for each in before.zones], found.zones), [each.mean for each in after.zones])
    close(before.whole.mean + found.mean, after.whole.mean)


def test_figures_pass_a_bundles_check_fit_a_phone_and_are_drawn_as_pictures():
    inputs = random_study(7, draws=5)
    result = MAP.compute(inputs, 1)
    report = MAP.report(inputs, result)
    with narrowly():
        assert all(MAP.figure(key, inputs, result).svg != each.svg for key, each in report.figures.items())
    assert set(report.figures) == {"map", "stressors", "web", "firmness", "ranks"}
    for figure in report.figures.values():
        assert checked_svg(figure.svg) and (figure.data or figure.table in report.tables)
    colours = Image.open(BytesIO(png_of(report.figures["map"].svg, dots_per_inch=60))).convert("RGB").getcolors(10**6)
    assert max(count for count, colour in colours if colour == (0xC9, 0xCE, 0xD3)) > 500, "the raster's land is there"


def test_a_sea_that_nothing_affects_is_reported_as_such():
    inputs = random_study(8, draws=5)
    nothing = Content.of(as_numbers(np.zeros(inputs.cells)))
    inputs = replace(inputs, stressors=[replace(each, values=nothing) for each in inputs.stressors])
    analysis = CumulativeEffects()
    result = analysis.compute(inputs, 1)
    assert analysis.report(inputs, result).outline.headline == "No stressor meets a species that is sensitive to it."
    assert not any(each.concern for each in analysis.findings(inputs, result))
