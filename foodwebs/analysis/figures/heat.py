"""Heat maps with a row for each species."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, Normalize, PowerNorm

from assessments.kit.analysis import Figure
from assessments.kit.phrasing import listed, percent, shorten
from assessments.kit.reporting.charts import INK, row_chart
from foodwebs.analysis import terms
from foodwebs.analysis.figures.species import MOST_ROWS, extremes, leaders, worst_alone
from foodwebs.analysis.result import Result
from foodwebs.domain import Inputs
from foodwebs.engine.motifs import POSITIONS, Floats

MOST_COLUMNS = 20
_TITLES = [terms.position_title(position) for position in POSITIONS]


def _mark_losses(axes: Axes, shares: Floats) -> None:
    """In grey, red and blue are alike. `shares` run from -1 to 1."""
    for chosen, colour in ((shares < -0.55, "white"), ((shares < 0) & (shares >= -0.55), INK)):
        rows, columns = np.nonzero(chosen)
        axes.plot(columns, rows, linestyle="", marker="_", markersize=6, markeredgewidth=1, color=colour)


def _commonest(result: Result) -> str:
    totals = np.sum([result.species[at].counts for at in result.living()], axis=0).tolist()
    most = [f"“{name}”" for name in leaders(_TITLES, totals)]
    if not most:
        return "No species is in a motif"
    if len(most) > 1:
        return f"The commonest positions are {listed(most, 3)}"
    return f"The commonest position is {most[0]}, with {percent(max(totals) / sum(totals))} of all"


def _costliest(result: Result) -> str:
    losses = -np.minimum([result.species[at].by_position for at in result.living()], 0).sum(axis=0)
    worst = [f"“{name}”" for name in leaders(_TITLES, losses.tolist())]
    return f"Scores are lowered most through {listed(worst, 2)}" if worst else "No position lowers a species' score"


def _heat(
    key: str,
    inputs: Inputs,
    shown: list[int],
    columns: list[str],
    rows: Sequence[Sequence[float]],
    label: str,
    *,
    signed: bool,
) -> str:
    values = np.array(rows, dtype=np.float64)
    reach = float(np.abs(values).max()) or 1.0
    norm: Normalize = CenteredNorm(halfrange=reach) if signed else PowerNorm(0.6, 0, reach)
    with row_chart(key, [inputs.nodes[at].title for at in shown], 0.18, 1.7) as plot:
        axes = plot.axes
        edges = [np.arange(count + 1) - 0.5 for count in values.shape[::-1]]
        cells = axes.pcolormesh(
            *edges, values, norm=norm, cmap="RdBu" if signed else "GnBu", edgecolors="white", linewidth=0.5
        )
        if signed:
            _mark_losses(axes, values / reach)
        axes.set_xticks(
            range(len(columns)),
            [shorten(name, 24) for name in columns],
            rotation=45 if len(columns) < 16 else 90,
            ha="right",
            va="top" if len(columns) < 16 else "center",
            rotation_mode="anchor",
        )
        axes.tick_params(length=0, labelsize=9)
        axes.spines[:].set_visible(False)
        plot.figure.colorbar(cells, label=label, aspect=8 + len(shown) * 0.7)
        return plot.svg()


def positions(inputs: Inputs, result: Result) -> Figure:
    shown, note = extremes(result)
    if not inputs.exposures:
        shown = sorted(result.living(), key=lambda at: -sum(result.species[at].counts))[:MOST_ROWS]
        if note:
            note = f" Of {len(result.living()):,} species, the {MOST_ROWS} in most triads are shown."
    rows = [result.species[at].counts for at in shown]
    svg = _heat("positions", inputs, shown, _TITLES, rows, "Triads", signed=False)
    return Figure(
        key="positions",
        title=_commonest(result),
        table="positions" if inputs.exposures else "results",
        caption=f"Darker cells are positions that it holds more often.{note}",
        svg=svg,
    )


def position_effects(inputs: Inputs, result: Result) -> Figure:
    shown, note = extremes(result)
    rows = [result.species[at].by_position for at in shown]
    svg = _heat("position-effects", inputs, shown, _TITLES, rows, "Sensitivity", signed=True)
    caption = (
        "Red, with a dash, lowers the mean score, and blue raises it. Each row adds up to the species' sensitivity; "
        f"the table has the numbers.{note}"
    )
    return Figure(key="position-effects", title=_costliest(result), caption=caption, svg=svg, table="position-effects")


def stressors(inputs: Inputs, result: Result) -> Figure:
    shown, note = extremes(result)
    singles = [it for it in result.attributions if not it.is_group]
    if len(singles) > MOST_COLUMNS:
        note += f" Of {len(singles)} stressors, the {MOST_COLUMNS} that lower these scores most are shown."
        singles = sorted(singles, key=lambda it: sum(min(it.alone[at], 0) for at in shown))[:MOST_COLUMNS]
    rows = [[it.alone[at] for it in singles] for at in shown]
    svg = _heat("stressors", inputs, shown, [it.name for it in singles], rows, "Sensitivity", signed=True)
    return Figure(
        key="stressors",
        title=worst_alone(result, of_groups=False),
        table="attribution",
        caption=f"Red, with a dash, is a mean loss, and blue a mean gain. The table has the numbers, and says where "
        f"the sign is unclear.{note}",
        svg=svg,
    )
