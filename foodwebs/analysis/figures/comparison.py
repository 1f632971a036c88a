"""The source's Fig. 8: shared species, by group of stressors and by web."""

import textwrap
from collections.abc import Sequence

from matplotlib.ticker import MaxNLocator

from assessments.kit.analysis import Figure
from assessments.kit.phrasing import brief, listed, shorten
from assessments.kit.reporting.charts import MARKERS, MUTED, SERIES, chart, legend_key
from foodwebs.analysis import terms
from foodwebs.analysis.figures.species import leaders
from foodwebs.analysis.result import LOSSES, Entry
from foodwebs.domain import ALL_STRESSORS

MOST_SPECIES, MOST_PANELS = 16, 4
_SIDE_BY_SIDE_INCHES = 5


def _title(measure: str, entries: Sequence[Entry]) -> str:
    """Of the first panel, which is all stressors together unless a filter has left that out."""
    first = [it for it in entries if it.stressors == entries[0].stressors]
    if measure == "sensitivity":
        what, chosen = "a likely or possible loss", [it.web for it in first if it.outlook in LOSSES]
    else:
        what = "a lower score than the separate effects predict"
        chosen = [it.web for it in first if it.amplification < 0]
    if first[0].stressors != ALL_STRESSORS:
        what += f" under {first[0].stressors} alone"
    webs = list(dict.fromkeys(it.web for it in first))
    counts = [chosen.count(web) for web in webs]
    most = leaders(webs, counts)
    if not most:
        return f"No shared species has {what}"
    has = "has" if len(most) == 1 else "each have"
    if len(most) == len(webs):
        return f"{listed(most, 3)} {has} {max(counts):,} shared species with {what}"
    fewest = f"{min(counts):,}" if len(webs) == 2 else f"as few as {min(counts):,}"
    return f"{listed(most, 2)} {has} most shared species with {what}: {max(counts):,}, against {fewest}"


def side_by_side(measure: str, webs: list[str], entries: Sequence[Entry]) -> Figure:
    by_loss = sorted(entries, key=lambda it: it.sensitivity)
    species = list(dict.fromkeys(it.species for it in by_loss))
    rows = species[:MOST_SPECIES]
    groups = list(dict.fromkeys(it.stressors for it in entries))
    styles = dict(zip(webs, zip(SERIES, MARKERS, strict=True), strict=False))
    with chart(measure, 6.6, 1.5 + 0.3 * max(len(rows), 2)) as plot:
        count, is_stacked = min(len(groups), MOST_PANELS), plot.figure.get_figwidth() < _SIDE_BY_SIDE_INCHES
        if is_stacked:
            plot.figure.set_figheight(1 + count * (0.5 + 0.3 * len(rows)))
        panels = plot.panels(*((count, 1) if is_stacked else (1, count)), sharey=True, sharex=True)
        for panel, group in zip(panels, groups, strict=False):
            plot.axes = panel
            plot.axes.axvline(0, color=MUTED, linewidth=0.8)
            plot.axes.grid(axis="y", color="#e7ebee")
            plot.axes.set_title(textwrap.fill(shorten(group, 24), 12 if count > 2 and not is_stacked else 24))
            plot.axes.xaxis.set_major_locator(MaxNLocator(3))
            for number, (web, (colour, marker)) in enumerate(styles.items()):
                own = [it for it in entries if (it.web, it.stressors) == (web, group) and it.species in rows]
                titles = [f"{it.species}, {web}: {brief(getattr(it, measure))}" for it in own]
                heights = [rows.index(it.species) + 0.5 * (number + 0.5) / len(styles) - 0.25 for it in own]
                fills = ["white" if measure == "sensitivity" and it.outlook == "unclear" else colour for it in own]
                values = [getattr(it, measure) for it in own]
                plot.points(
                    values, heights, titles, None, color=fills, edgecolors=colour, linewidths=1, marker=marker, s=28
                )
        panels[0].set_yticks(range(len(rows)), [shorten(name) for name in rows])
        panels[0].set_ylim(len(rows) - 0.4, -0.6)
        panels[-1 if is_stacked else count // 2].set_xlabel(measure.capitalize())
        keys = [legend_key(shorten(web, 40), color=colour, marker=marker) for web, (colour, marker) in styles.items()]
        plot.figure.legend(handles=keys, loc="outside lower center", ncols=2)
        svg = plot.svg()
    caption = "Means, in a panel for all stressors and one for each group acting alone."
    if measure == "sensitivity":
        caption += f" Below 0 is a loss. A hollow mark is unclear: {terms.UNCLEAR}."
    else:
        caption += " Above 0, abundance ends higher than the separate effects predict, also for a species in decline."
    if len(species) > MOST_SPECIES:
        caption += f" Of {len(species):,} species, the {MOST_SPECIES} with the lowest sensitivity anywhere are shown."
    if len(species) > MOST_SPECIES or len(groups) > MOST_PANELS or len(webs) > len(styles):
        caption += " The table has those that do not fit."
    return Figure(key=measure, title=_title(measure, entries), caption=caption, svg=svg, table="results")
