"""The figures of a food-web report."""

from collections.abc import Callable
from functools import partial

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
