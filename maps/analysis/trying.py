"""What options would change. Only the cells whose intensities change are scored again."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from msgspec import structs

from assessments.kit.analysis import Progress, part_of
from foodwebs.engine.motifs import Floats
from maps.analysis import compute, loading
from maps.analysis.result import Comparison, Outcome, Result
from maps.domain import Change, Inputs, Options, from_bits
from maps.engine import scoring
from maps.engine.scoring import Model, Sea

# Of the value before. A smaller difference is only rounding.
_NOISE = 1e-11


def baseline_of(inputs: Options) -> Inputs:
    return structs.replace(inputs.study, draws=0)


def changed(sea: Sea, changes: Sequence[Change]) -> Sea:
    """In their order, to the scaled intensities."""
    intensity = sea.intensity.copy()
    for change in changes:
        inside = slice(None) if change.zone is None else sea.zones[change.zone]
        layer = intensity[change.stressor]
        layer[inside] = np.maximum(change.factor * layer[inside] + change.added, 0)
    return replace(sea, intensity=intensity)


def _net(scores: scoring.CellScores, sums: scoring.Sums, model: Model) -> tuple[Floats, Floats]:
    """By cell, and summed by species and stressor."""
    return scores.direct + scores.indirect, sums.own[0] * model.sensitivity + sums.indirect[0]


def band(inputs: Options, number: int, progress: Progress) -> dict[str, np.ndarray]:
    study, steps = baseline_of(inputs), 1 + len(inputs.options)
    arrays = compute.band(study, number, part_of(progress, 0, steps))
    sea, model = loading.sea_of(study, loading.bands(study)[number]), loading.model_of(study)
    baseline = _net(*compute.from_arrays(arrays), model)
    for at, option in enumerate(inputs.options):

        def report(share: float, at: int = at, name: str = option.described.name) -> None:
            progress((1 + at + share) / steps, f"Trying “{name}”")

        after = replace(changed(sea, option.changes), zones=sea.zones[:0])
        cells, before = np.flatnonzero((after.intensity != sea.intensity).any(axis=0)), baseline
        if 2 * len(cells) > len(sea.areas):  # scoring the rest once costs less than scoring these twice
            cells = np.arange(len(sea.areas))
        else:
            before = _net(*scoring.score(sea.only(cells), model, progress=lambda share: report(0)), model)
        by_cell, summed = _net(*scoring.score(after.only(cells), model, progress=report), model)
        arrays[f"cells {at}"] = np.zeros(len(sea.areas))
        arrays[f"cells {at}"][cells] = _without_noise(by_cell - before[0], before[0])
        arrays[f"sums {at}"] = _without_noise(summed - before[1], before[1])
    return arrays


def _without_noise(difference: Floats, before: Floats) -> Floats:
    return np.where(np.abs(difference) > _NOISE * before, difference, 0.0)


def comparison_of(inputs: Options, bands: Sequence[compute.Arrays]) -> Comparison:
    study = baseline_of(inputs)
    baseline, outcomes = compute.result_of(study, bands), []
    for at in range(len(inputs.options)):
        by_cell = np.concatenate([each[f"cells {at}"] for each in bands])
        outcomes.append(_outcome(study, baseline, by_cell, np.sum([each[f"sums {at}"] for each in bands], axis=0)))
    return Comparison(baseline, outcomes)


def _outcome(study: Inputs, baseline: Result, by_cell: Floats, summed: Floats) -> Outcome:
    sizes = loading.area_of(study).sizes
    weighted, zones = by_cell * sizes, [from_bits(shape.cells, len(sizes)) for shape in loading.shapes_of(study)]
    return Outcome(
        mean=float(weighted.sum() / sizes.sum()),
        species=(summed.sum(axis=1) / [each.area or 1 for each in baseline.species]).tolist(),
        stressors=(summed.sum(axis=0) / sizes.sum()).tolist(),
        zones=[float(weighted[cells].sum() / (sizes[cells].sum() or 1)) for cells in zones],
        cells_lower=int((by_cell < 0).sum()),
        cells_higher=int((by_cell > 0).sum()),
        difference=loading.as_content(by_cell),
    )
