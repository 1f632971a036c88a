"""The figures of a comparison of options."""

from assessments.kit.analysis import Figure, Level
from assessments.kit.phrasing import counted
from assessments.kit.reporting.charts import ACCENT, COLOURS, MUTED, row_chart
from assessments.kit.reporting.moves import Moved, cost_svg, largest_moves, moves_svg
from foodwebs.analysis import gains, terms
from foodwebs.analysis.options.outcomes import Outcomes, Tried, tried
from foodwebs.analysis.options.plan import Plan
from foodwebs.analysis.options.words import costed

_AVOIDED = "Summed loss avoided (%)"
_LEVEL_NAMES: dict[Level, str] = {
    "high": "Likely loss",
    "medium": "Possible loss",
    "none": "Unclear, or no effect",
    "low": "Gain",
}


def _moves(key: str, plan: Plan, result: Outcomes, it: Tried) -> Figure:
    levels, moves = dict(terms.LEVELS), []
    for at in plan.web.living():
        before, was, becomes = result.sensitivity[at], levels[result.outlook[at]], levels[it.outcome.outlook[at]]
        moves.append(Moved(plan.web.nodes[at].title, before, before + it.outcome.change[at], was, becomes))
    shown, moving = largest_moves(moves), it.gain.better + it.gain.worse
    measure = "Sensitivity (below 0 is a loss)"
    svg = moves_svg(key, shown, measure, ("As things stand", "With the option"), [0], _LEVEL_NAMES)
    caption = "Each arrow runs from a species' mean score as things stand to its score and outlook with the option."
    if len(shown) < moving:
        caption += f" Of {moving:,} species that move, {len(shown)} are shown: changes of outlook, then the longest."
    rises = counted(it.gain.better, "species", "species") if it.gain.better else "no species"
    falls = f"{it.gain.worse:,}" if it.gain.worse else "none"
    title = f"“{it.option.name}” raises the score of {rises}, and lowers it for {falls}"
    return Figure(key=key, title=title, caption=caption, svg=svg, table="moves")


def _cost(ranked: list[Tried]) -> Figure:
    points = [(it.option.name, it.option.described.cost or 0, 100 * (it.gain.share or 0)) for it in costed(ranked)]
    helping = [(round(cost / gain, 9), name) for name, cost, gain in points if gain > 0]
    best = [name for price, name in helping if price == min(helping)[0]]
    if not helping:
        title = "No option with a cost cuts the summed loss"
    elif len(points) == 1:
        title = f"“{best[0]}”, the only option with a cost, {costed(ranked)[0].gain.effect}"
    elif len(best) > 1:
        title = f"{len(best)} options gain equally for their cost"
    else:
        title = f"“{best[0]}” gains most for its cost"
    caption = "Higher and further left is better. Gains do not add up, since stressors are pooled."
    if len(points) < len(ranked):
        caption += f" Not drawn, having no cost: {counted(len(ranked) - len(points), 'option')}."
    svg = cost_svg("cost", points, _AVOIDED, counted=False)
    return Figure(key="cost", title=title, caption=caption, svg=svg, table="results")


def _removals(result: Outcomes) -> Figure:
    rows = [row for row in result.ranking if not row.is_group]
    has_shares = all(row.gain.share is not None for row in rows)
    values = [100 * (row.gain.share or 0) if has_shares else row.gain.avoided for row in rows]
    with row_chart("removals", [row.name for row in rows], extra=0.7) as plot:
        plot.axes.barh(range(len(rows)), values, 0.62, color=[ACCENT if it > 0 else COLOURS["high"] for it in values])
        plot.axes.axvline(0, color=MUTED, linewidth=0.9)
        plot.axes.set_xlabel(_AVOIDED if has_shares else "Summed loss avoided")
        svg = plot.svg()
    caption = "Each stressor is taken away from every species, while the others go on. Below 0, the summed loss grows."
    return Figure(key="removals", title=gains.sentence(rows), caption=caption, svg=svg, table="removals")


def figure(key: str, plan: Plan, result: Outcomes) -> Figure:
    """A chart of moves is keyed by its option's rank."""
    if key == "removals":
        return _removals(result)
    ranked = tried(plan, result)
    if key == "cost":
        return _cost(ranked)
    return _moves(key, plan, result, ranked[int(key.removeprefix("moves-")) - 1])
