"""From frozen inputs to a result."""

import numpy as np

from assessments.kit.analysis import Progress
from foodwebs.analysis import motif_table
from foodwebs.analysis.result import Attribution, Outlook, Result, SpeciesResult, Structure
from foodwebs.domain import Inputs
from foodwebs.engine.census import Web, census, connected_triads
from foodwebs.engine.motifs import COUNTED, POSITIONS, Floats, Ints
from foodwebs.engine.scoring import Bands, Scores, bands, position_counts, score


def structure(web: Web, counts: Ints) -> Structure:
    places = dict(zip(POSITIONS, counts.sum(axis=0).tolist(), strict=True))
    cannibals = len(set(web.resources[web.resources == web.consumers].tolist()))
    triads = {}
    for motif in COUNTED:
        members = sum(places[f"{motif.name}_{role}"] for role in set(motif.roles))
        triads[motif.name] = members // 3
    return Structure(
        species=web.size,
        links=len(web.one_way[0]) + 2 * len(web.mutual[0]) + cannibals,
        cannibals=cannibals,
        mutual_pairs=len(web.mutual[0]),
        triads=triads,
        connected=connected_triads(web),
    )


def compute(inputs: Inputs, seed: int, progress: Progress) -> Result:
    progress(0, "Counting motifs")
    web, classes = inputs.web(), inputs.classes()
    found = census(web, classes, as_published=inputs.as_published)
    # Where a species stands is a fact about the web, however its twins are scored.
    counts = position_counts(census(web) if inputs.as_published else found)
    if not inputs.exposures:
        plain = [
            SpeciesResult(counts=row, outlook="not scored" if any(row) else "in no motif") for row in counts.tolist()
        ]
        return Result(structure=structure(web, counts), species=plain)

    progress(0.1, "Working out the motif table")
    table = motif_table.counted(inputs.communities)
    scores = score(found, table)
    progress(0.2, "Drawing uncertainty bands")
    spread = bands(found, table, scores.sensitivity, np.random.default_rng(seed))
    return Result(
        structure=structure(web, counts),
        species=_species_results(counts, classes, scores, spread),
        attributions=_attributions(inputs, web, scores, progress) if inputs.attribution else [],
        unstable={name: (int((it.stability_before > 0).sum()), len(it.communities)) for name, it in table.items()},
    )


def _species_results(counts: Ints, classes: Ints, scores: Scores, spread: Bands) -> list[SpeciesResult]:
    # The fields of Scores and Bands have the same names in SpeciesResult.
    arrays: dict[str, np.ndarray] = {"counts": counts, "exposure": classes, **vars(scores), **vars(spread)}
    columns = {field: array.tolist() for field, array in arrays.items()}
    species = []
    for at in range(len(counts)):
        row = {field: column[at] for field, column in columns.items()}
        outlook = _outlook(row["counts"], row["sensitivity"], row["low"], row["high"])
        species.append(SpeciesResult(**row, outlook=outlook))
    return species


def _outlook(counts: list[int], mean: float, low: float, high: float) -> Outlook:
    if not any(counts):
        return "in no motif"
    if mean < 0:
        return "likely loss" if high < 0 else "possible loss"
    if mean == 0:
        return "no effect"
    return "likely gain" if low > 0 else "possible gain"


def _attributions(inputs: Inputs, web: Web, whole: Scores, progress: Progress) -> list[Attribution]:
    table = motif_table.counted(inputs.communities)
    known = {inputs.classes().tobytes(): whole}

    def scored(stressors: list[str]) -> Scores:
        classes = inputs.classes(stressors)
        if classes.tobytes() not in known:
            known[classes.tobytes()] = score(census(web, classes, as_published=inputs.as_published), table)
        return known[classes.tobytes()]

    parts = [(name, False, [name]) for name in inputs.exposures]
    parts += [(name, True, members) for name, members in inputs.groups.items()]
    found = []
    for done, (name, is_group, members) in enumerate(parts):
        progress(0.3 + 0.7 * done / len(parts), f"Weighing {name}")
        alone = scored(members)
        others = [other for other in inputs.exposures if other not in members]
        removal: Floats = scored(others).sensitivity - whole.sensitivity
        # Sums taken in another order differ in their last digits, which is no effect of the stressor.
        removal[np.abs(removal) < 1e-12 * np.abs(whole.by_position).sum(axis=1)] = 0
        found.append(
            Attribution(
                name=name,
                is_group=is_group,
                alone=alone.sensitivity.tolist(),
                amplification=alone.amplification.tolist(),
                removal=removal.tolist(),
            )
        )
    return found
