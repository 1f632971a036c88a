"""From frozen inputs to a result."""

from functools import lru_cache

import numpy as np
from msgspec.structs import replace

from assessments.kit.analysis import Progress
from assessments.kit.phrasing import rounded
from foodwebs.analysis import motif_table
from foodwebs.analysis.result import AGREEMENT_NEEDED, Attribution, Outlook, Result, SpeciesResult, Structure
from foodwebs.domain import Inputs, Node
from foodwebs.engine.census import Census, Web, census, connected_triads
from foodwebs.engine.motifs import COUNTED, POSITIONS, Floats, Ints
from foodwebs.engine.scoring import DRAWS, Bands, Scores, bands, position_counts, score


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
    facts = replace(structure(web, counts), non_living=len(inputs.nodes) - len(inputs.living()))
    if not inputs.exposures:
        plain = [
            SpeciesResult(counts=row, outlook=_set_aside(node, row) or "not scored")
            for node, row in zip(inputs.nodes, counts.tolist(), strict=True)
        ]
        return Result(structure=facts, species=plain, agreement_needed=AGREEMENT_NEEDED)

    progress(0.1, "Working out the motif table")
    table = motif_table.counted(inputs.communities)
    progress(0.2, "Drawing uncertainty bands")
    scores, spread = _scored(inputs, found, seed)
    return Result(
        structure=facts,
        species=_species_results(counts, classes, scores, spread, outlooks(inputs, counts, scores, spread)),
        attributions=_attributions(inputs, counts, (scores, spread), seed, progress) if inputs.attribution else [],
        unstable={name: (int((it.stability_before > 0).sum()), len(it.communities)) for name, it in table.items()},
        agreement_needed=AGREEMENT_NEEDED,
    )


def _scored(inputs: Inputs, found: Census, seed: int) -> tuple[Scores, Bands]:
    """Every choice of stressors meets the same draws of communities."""
    table = motif_table.counted(inputs.communities)
    scores = score(found, table)
    return scores, bands(found, table, scores.sensitivity, np.random.default_rng(seed))


def _species_results(
    counts: Ints, classes: Ints, scores: Scores, spread: Bands, words: list[Outlook]
) -> list[SpeciesResult]:
    # The fields of Scores and Bands have the same names in SpeciesResult.
    arrays: dict[str, np.ndarray] = {"counts": counts, "exposure": classes, **vars(scores), **vars(spread)}
    columns = {field: array.tolist() for field, array in arrays.items()}
    species = []
    for at, outlook in enumerate(words):
        row = {field: column[at] for field, column in columns.items()}
        species.append(SpeciesResult(**row, outlook=outlook))
    return species


def _set_aside(node: Node, counts: list[int]) -> Outlook | None:
    if node.non_living:
        return "non-living"
    return None if any(counts) else "in no motif"


@lru_cache(maxsize=DRAWS + 1)
def _whole_percent(share: float) -> int:
    """Decimal rounding is slow, and a share of the draws has few values."""
    return int(rounded(100 * share, 0))


def outlook_of(mean: float, low: float, high: float, agreement: float) -> Outlook:
    """Agreement counts as it is printed, so that no page shows “unclear” beside the very share that is needed.

    >>> outlook_of(0.2, -4, 5, 0.46), outlook_of(-0.2, -4, 5, 0.744), outlook_of(-0.2, -4, 5, 0.745)
    ('unclear', 'unclear', 'possible loss')
    """
    if mean == 0:
        return "no effect"
    if _whole_percent(agreement) < AGREEMENT_NEEDED:
        return "unclear"
    if mean < 0:
        return "likely loss" if high < 0 else "possible loss"
    return "likely gain" if low > 0 else "possible gain"


def difference(before: Scores, after: Scores) -> Floats:
    """In sensitivity. Sums taken in another order differ in their last digits, which is no effect of a stressor."""
    change: Floats = after.sensitivity - before.sensitivity
    change[np.abs(change) < 1e-12 * np.abs(before.by_position).sum(axis=1)] = 0
    return change


def outlooks(inputs: Inputs, counts: Ints, scores: Scores, spread: Bands) -> list[Outlook]:
    numbers = np.column_stack([scores.sensitivity, spread.low, spread.high, spread.sign_agreement]).tolist()
    rows = zip(inputs.nodes, counts.tolist(), numbers, strict=True)
    return [_set_aside(node, held) or outlook_of(*row) for node, held, row in rows]


def _attributions(
    inputs: Inputs, counts: Ints, together: tuple[Scores, Bands], seed: int, progress: Progress
) -> list[Attribution]:
    web, table, whole = inputs.web(), motif_table.counted(inputs.communities), together[0]
    with_bands = {inputs.classes().tobytes(): together}
    known = {inputs.classes().tobytes(): whole}

    def acting_alone(stressors: list[str]) -> tuple[Scores, Bands]:
        classes = inputs.classes(stressors)
        key = classes.tobytes()
        if key not in with_bands:
            with_bands[key] = _scored(inputs, census(web, classes, as_published=inputs.as_published), seed)
            known[key] = with_bands[key][0]
        return with_bands[key]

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
        alone, spread = acting_alone(members)
        others = [other for other in inputs.exposures if other not in members]
        found.append(
            Attribution(
                name=name,
                is_group=is_group,
                alone=alone.sensitivity.tolist(),
                amplification=alone.amplification.tolist(),
                removal=difference(whole, scored(others)).tolist(),
                low=spread.low.tolist(),
                high=spread.high.tolist(),
                sign_agreement=spread.sign_agreement.tolist(),
                outlook=outlooks(inputs, counts, alone, spread),
                by_position=alone.by_position.tolist() if is_group else [],
            )
        )
    return found
