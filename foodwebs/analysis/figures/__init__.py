"""The figures of a food-web report."""

from collections.abc import Callable, Sequence
from functools import partial

from msgspec.structs import replace

from assessments.kit.analysis import Figure
from foodwebs.analysis import motif_table
from foodwebs.analysis.figures import drawing, heat, species
from foodwebs.analysis.figures.motifs import motif_figure
from foodwebs.analysis.result import Result
from foodwebs.domain import Inputs


def _of_motifs(key: str, inputs: Inputs, result: Result) -> Figure:
    return motif_figure(key, inputs.communities)


FIGURES: dict[str, Callable[[Inputs, Result], Figure]] = {
    "ranking": species.ranking,
    "amplification": species.amplification,
    "groups": species.groups,
    "stressors": heat.stressors,
    "positions": heat.positions,
    "position-effects": heat.position_effects,
    "web": drawing.web_figure,
    **{key: partial(_of_motifs, key) for key in motif_table.FIGURES},
}


def of_rows(key: str, table: str, inputs: Inputs, result: Result, rows: Sequence[int]) -> Figure | None:
    """Of some rows of a table. Other species are set aside as the non-living are, and so keep their positions."""
    kept, parts = set(rows), result.attributions
    if table == "attribution":
        kept, chosen = {row // len(parts) for row in rows}, {row % len(parts) for row in rows}
        parts = [it for at, it in enumerate(parts) if at in chosen and it.is_group == (key == "groups")]
        if not parts:
            return None
    narrowed = [it if at in kept else replace(it, outlook="non-living") for at, it in enumerate(result.species)]
    result = replace(result, species=narrowed, attributions=parts)
    return FIGURES[key](inputs, result) if result.living() else None
