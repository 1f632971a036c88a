"""What the figures of a prey cycle share."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from assessments.kit.phrasing import brief
from assessments.kit.reporting.charts import MUTED, SERIES, Chart
from simulations.engine.rodents import PHASES

PHASE_STYLES: dict[str, dict[str, str]] = {
    phase: {"color": colour, "marker": marker}
    for phase, colour, marker in zip(PHASES, (SERIES[3], SERIES[2], SERIES[4], SERIES[5]), "s^ov", strict=True)
}


def log_scale(axes: Axes) -> None:
    """With plain numbers, since chart text is never parsed as mathematics."""
    axes.set_yscale("log")
    low, high = axes.get_ylim()
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.yaxis.set_major_formatter(lambda value, _: brief(value) if value < 1e7 else f"{value:.0e}")
    axes.yaxis.set_minor_formatter(NullFormatter())


def draw_phases(plot: Chart, years: Sequence[int], values: Sequence[float], phases: Sequence[str]) -> None:
    """A gap in the values, as NaN, is a gap in the line."""
    plot.axes.plot(years, values, color=MUTED, linewidth=0.8)
    styles = PHASE_STYLES | {"": {"color": "white", "marker": "o"}}
    for phase, style in styles.items():
        chosen = [at for at, each in enumerate(phases) if each == phase and values[at] > 0]
        if chosen:
            name = phase or "unknown"
            titles = [f"{years[at]}: {name}" for at in chosen]
            plot.points(
                [years[at] for at in chosen],
                [values[at] for at in chosen],
                titles,
                None,
                s=34,
                label=name.capitalize(),
                **style,
            )
    log_scale(plot.axes)
