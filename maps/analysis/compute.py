"""A study's result. It is always computed in the same bands, so one worker and many give the same numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import fields

import numpy as np

from assessments.kit.analysis import Progress
from assessments.kit.names import name_key
from assessments.kit.problems import InputError
from foodwebs.engine.motifs import Floats
from maps.analysis import loading
from maps.analysis.loading import SINGLE, as_content
from maps.analysis.result import OfRegion, OfSpecies, OfStressor, Result, Scores, Worst
from maps.domain import COMPASS, Area, Inputs, from_bits
from maps.engine import scoring, uncertainty
from maps.engine.scoring import CellScores, Sums
from maps.engine.triads import Bools

Arrays = Mapping[str, np.ndarray]
# A hot spot is firm if it is one in at least this share of the draws.
FIRM = 0.9


def draws_of(inputs: Inputs) -> Floats | None:
    """Drawn in the order of the names, so that the order of files and rows makes no difference."""
    if not inputs.draws:
        return None
    order = np.ix_(*(np.argsort([name_key(each.name) for each in kind]) for kind in (inputs.ranges, inputs.stressors)))
    sensitivity = loading.sensitivities_of(inputs)
    drawn = np.empty((*sensitivity.shape, inputs.draws))
    drawn[order] = uncertainty.draw(sensitivity[order], inputs.draws, inputs.seed)
    return drawn


def as_arrays(scores: CellScores, sums: Sums) -> dict[str, np.ndarray]:
    return {
        f"{type(part).__name__}.{each.name}": getattr(part, each.name)
        for part in (scores, sums)
        for each in fields(part)
    }


def from_arrays(arrays: Arrays) -> tuple[CellScores, Sums]:
    scores = CellScores(*(arrays[f"CellScores.{each.name}"] for each in fields(CellScores)))
    return scores, Sums(*(arrays[f"Sums.{each.name}"] for each in fields(Sums)))


def band(inputs: Inputs, number: int, progress: Progress) -> dict[str, np.ndarray]:
    progress(0, "Loading the layers")
    sea, model = loading.sea_of(inputs, loading.bands(inputs)[number]), loading.model_of(inputs)
    return as_arrays(*scoring.score(sea, model, draws_of(inputs), lambda share: progress(share, "Scoring the cells")))


def result_of(inputs: Inputs, bands: Sequence[Arrays]) -> Result:
    scores, sums = scoring.joined([from_arrays(each) for each in bands])
    area, sensitivity = loading.area_of(inputs), loading.sensitivities_of(inputs)
    if not sums.cells.any():
        raise InputError("No range catches a cell of the study area. Check that the layers lie in the same place.")
    # Additive, direct and indirect × regions × species × stressors.
    parts = np.array([sums.exposed * sensitivity, sums.own * sensitivity, sums.indirect])
    firmness = uncertainty.firmness(scores.drawn, area.sizes) if inputs.draws else None
    net = scores.direct + scores.indirect
    # In single precision, cells that differ only by rounding are tied.
    hot = uncertainty.hot(net.astype(np.float32), area.sizes)
    inside = [
        np.ones(area.count, dtype=bool),
        *(from_bits(each.cells, area.count) for each in loading.shapes_of(inputs)),
    ]
    whole, *zones = (_region(cells, area, scores.additive, net, hot, firmness) for cells in inside)
    species_ranks, stressor_ranks = _rank_ranges(inputs, sums)
    flows = sums.carried * sensitivity[: sums.carried.shape[1]] / _divisors(sums.areas[0])[:, None, None]
    return Result(
        species=[_species(sums, parts[:, :, at], at, species_ranks.get(at)) for at in range(len(inputs.ranges))],
        stressors=[
            _stressor(inputs, at, parts[:, 0, :, at], stressor_ranks.get(at)) for at in range(len(inputs.stressors))
        ],
        whole=whole,
        zones=zones,
        quarter=_quarter(area, net),
        additive=as_content(scores.additive),
        direct=as_content(scores.direct),
        indirect=as_content(scores.indirect),
        effects=[as_content(each, SINGLE) for each in scores.by_stressor],
        flows=as_content(flows),
        in_zones=as_content(np.array([parts[0, 1:], parts[1, 1:] + parts[2, 1:]])),
        ranges_in_zones=as_content(np.array([sums.cells[1:], sums.areas[1:]])),
        firmness=None if firmness is None else as_content(firmness, SINGLE),
    )


def _divisors(areas: Floats) -> Floats:
    """Where there is no area, there is nothing to divide either."""
    return np.where(areas > 0, areas, 1.0)


def _rank_ranges(inputs: Inputs, sums: Sums) -> tuple[dict[int, tuple[int, int]], dict[int, tuple[int, int]]]:
    draws = draws_of(inputs)
    if draws is None:
        return {}, {}
    by_species, by_stressor = uncertainty.totals(sums, draws)
    is_living = [not each.non_living for each in inputs.ranges]
    ranked = np.flatnonzero((sums.areas_in_triads if inputs.web else sums.areas)[0] * is_living)
    of_species = np.zeros((0, 2), dtype=np.int64)
    if ranked.size:
        of_species = uncertainty.rank_ranges(by_species[ranked] / sums.areas[0, ranked, None])
    return (
        {int(at): (int(low), int(high)) for at, (low, high) in zip(ranked, of_species, strict=True)},
        {at: (int(low), int(high)) for at, (low, high) in enumerate(uncertainty.rank_ranges(by_stressor))},
    )


def _species(sums: Sums, parts: Floats, at: int, rank_range: tuple[int, int] | None) -> OfSpecies:
    """`parts` is the three scores × regions × stressors."""
    areas = sums.areas[:, at]
    means = parts / _divisors(areas)[:, None]
    in_zones, worst = (means[1] + means[2])[1:], None
    if in_zones.any():
        zone = int(in_zones.sum(axis=1).astype(np.float32).argmax())
        stressor, mean = int(in_zones[zone].astype(np.float32).argmax()), float(in_zones[zone].sum())
        worst = Worst(zone, mean, stressor, float(in_zones[zone, stressor]) / mean)
    return OfSpecies(
        cells=int(sums.cells[0, at]),
        area=float(areas[0]),
        mean=Scores(*means[:, 0].sum(axis=1).tolist()),
        by_stressor=[Scores(*each) for each in means[:, 0].T.tolist()],
        in_triads=float(sums.areas_in_triads[0, at] / (areas[0] or 1)),
        worst=worst,
        rank_range=rank_range,
    )


def _stressor(inputs: Inputs, at: int, parts: Floats, rank_range: tuple[int, int] | None) -> OfStressor:
    sizes = loading.area_of(inputs).sizes
    intensity = loading.intensity_of(inputs.stressors[at], len(sizes))
    return OfStressor(
        mean=Scores(*(parts.sum(axis=1) / sizes.sum()).tolist()),
        reach=float(sizes[intensity > 0].sum() / sizes.sum()),
        largest=float(intensity.max()),
        rank_range=rank_range,
    )


def _region(cells: Bools, area: Area, additive: Floats, net: Floats, hot: Bools, firmness: Floats | None) -> OfRegion:
    sizes, own = area.sizes[cells], net[cells]
    if not sizes.size:
        return OfRegion(cells=0, area=0.0)

    def mean(values: np.ndarray) -> float:
        return float(np.average(values, weights=sizes))

    return OfRegion(
        cells=len(own),
        area=float(sizes.sum()),
        additive=mean(additive[cells]),
        mean=mean(own),
        lowest=float(own.min()),
        highest=float(own.max()),
        deviation=mean((own - mean(own)) ** 2) ** 0.5,
        hot=mean(hot[cells]),
        firm=None if firmness is None else mean(firmness[cells] >= FIRM),
    )


def _quarter(area: Area, net: Floats) -> str:
    """The ninth of the area's extent that holds most of the score of its highest tenth."""
    highest = uncertainty.hot(net.astype(np.float32), area.sizes, 0.1)
    return COMPASS[int(np.bincount(area.ninths(), net * area.sizes * highest, 9).astype(np.float32).argmax())]
