"""The source's Figs. 4 to 6, which show the motif table."""

from functools import lru_cache

import msgspec
import numpy as np

from assessments.kit.analysis import Figure
from assessments.kit.phrasing import brief, listed
from assessments.kit.reporting.charts import ACCENT, MARKERS, MUTED, SERIES, chart, row_chart
from foodwebs.analysis import motif_table
from foodwebs.analysis.figures.species import leaders
from foodwebs.domain import Communities
from foodwebs.engine.motifs import MEMBERS, MOTIFS, Floats
from foodwebs.engine.responses import Responses

# A name, a motif's responses, and which member.
Position = tuple[str, Responses, int]


def _positions(table: dict[str, Responses]) -> list[Position]:
    """One of each pair of twins, as in the source."""
    return [
        (f"{name.capitalize()} {MEMBERS[member]}: {role}", found, member)
        for name, found in table.items()
        for member, role in enumerate(found.motif.roles)
        if role not in found.motif.roles[:member]
    ]


def _sizes(found: Responses) -> Floats:
    return np.asarray(found.motif.pressed.sum(axis=1))


def _pathways(positions: list[Position]) -> tuple[str, str, str]:
    values = 100 * np.concatenate([found.sensitivity[member, 1:] for _, found, member in positions])
    sizes = np.concatenate([_sizes(found)[1:] for _, found, _ in positions])
    with chart("pathways", 6.6, 3.4) as plot:
        is_stacked = plot.figure.get_figwidth() < 5
        if is_stacked:
            plot.figure.set_figheight(5.6)
        left, right = plot.panels(2, 1) if is_stacked else plot.panels(1, 2)
        bins = np.linspace(values.min(), values.max() + 1e-9, 36).tolist()
        for chosen, label, colour, dash in (
            (sizes == 1, "One process", SERIES[1], "--"),
            (sizes > 1, "Several", SERIES[0], "-"),
        ):
            left.hist(
                values[chosen],
                bins,
                density=True,
                histtype="step",
                color=colour,
                linestyle=dash,
                linewidth=1.3,
                label=label,
            )
        left.set(xlabel="Change in abundance (%)", ylabel="Density")
        left.legend(loc="upper right", handlelength=1.4)
        by_size = [np.abs(values[sizes == size]) for size in range(1, int(sizes.max()) + 1)]
        right.boxplot(by_size, whis=(0, 100), medianprops={"color": ACCENT, "linewidth": 1.6})
        right.set(xlabel="Processes pressed", ylabel="Size of the change (%)")
        svg = plot.svg()
    one, several = (brief(float(f"{np.abs(values[chosen]).mean():.2g}")) for chosen in (sizes == 1, sizes > 1))
    return (
        f"Pressing several processes moves abundance by {several}% on average, and one by {one}%",
        "All positions together. Boxes hold the middle half, and whiskers the whole range.",
        svg,
    )


def _position_means(positions: list[Position]) -> tuple[str, str, str]:
    with chart("position-means", 6.6, 4.8) as plot:
        plot.axes.axvline(0, color=MUTED, linewidth=0.8)
        plot.axes.axhline(0, color=MUTED, linewidth=0.8)
        labels = []
        for motif, colour, marker in zip(MOTIFS, SERIES, MARKERS, strict=False):
            own = []
            for name, found, member in positions:
                if found.motif is motif:
                    sensitivity = float(found.sensitivity[member, 1:].mean())
                    amplification = float(found.amplification[member, _sizes(found) > 1].mean())
                    own.append((100 * sensitivity, 100 * amplification, name))
            if own:
                x, y, names = zip(*own, strict=True)
                plot.points(x, y, names, None, color=colour, marker=marker, label=motif.name.capitalize())
                labels += [(x, y, name.partition(":")[0]) for x, y, name in own]
        plot.axes.margins(0.12)
        plot.axes.set(xlabel="Mean sensitivity (%)", ylabel="Mean amplification (%)")
        plot.figure.legend(loc="outside lower center", ncols=3, handletextpad=0.1, columnspacing=1)
        plot.label(labels)
        svg = plot.svg()
    losses = [-float(found.sensitivity[member, 1:].mean()) for _, found, member in positions]
    worst = [f"“{name}”" for name in leaders([name for name, _, _ in positions], losses)]
    return (
        f"The largest mean loss is that of {listed(worst, 2)}" if worst else "No position loses on average",
        "Means over all pathways. x is at the bottom of a motif and z at its top.",
        svg,
    )


def _variances(positions: list[Position]) -> tuple[str, str, str]:
    with row_chart("variances", [name for name, _, _ in positions], 0.23, 0.7) as plot:
        values = [np.maximum(found.variance[member, _sizes(found) > 1], 1e-9) for _, found, member in positions]
        plot.axes.boxplot(
            values, positions=range(len(values)), orientation="horizontal", whis=(0, 100), widths=0.6,
            manage_ticks=False, medianprops={"color": ACCENT, "linewidth": 1.6},
        )  # fmt: skip
        plot.axes.set(xscale="log", xlabel="Variance")
        plot.axes.xaxis.set_major_formatter("{x:.0e}")
        svg = plot.svg()
    caption = "Where variance is high, it matters most which process is pressed. Values under 1e-09 are drawn there."
    medians = [float(np.median(each)) for each in values]
    most = [f"“{name}”" for name in leaders([name for name, _, _ in positions], medians)]
    return f"A pathway's separate effects differ most for {listed(most, 2)}", caption, svg


@lru_cache(maxsize=9)
def _figure(key: str, settings: bytes) -> Figure:
    drawers = dict(zip(motif_table.FIGURES, (_pathways, _position_means, _variances), strict=True))
    draw = drawers[key]
    communities = msgspec.json.decode(settings, type=Communities)
    title, caption, svg = draw(_positions(motif_table.whole(communities)))
    return Figure(key=key, title=title, caption=caption, svg=svg, table="motifs")


def motif_figure(key: str, communities: Communities) -> Figure:
    return _figure(key, msgspec.json.encode(communities))
