"""One subject's value from run to run."""

from collections.abc import Sequence

from assessments.kit.analysis import Point
from assessments.kit.reporting.charts import COLOURS, MUTED, chart, legend_key

MOST_DATES = 5


def timeline_svg(points: Sequence[Point], measure: str, limits: tuple[float, float] | None) -> str:
    """Runs are evenly spaced, since a year may hold one and an afternoon ten."""
    with chart("timeline", 6.4, 2.8) as plot:
        places, values = range(len(points)), [each.value for each in points]
        plot.axes.plot(places, values, color=MUTED, linewidth=1)
        titles = [f"Run {each.run}, {each.date}: {each.summary}" for each in points]
        plot.points(places, values, titles, None, c=[COLOURS[each.level] for each in points], s=60)
        ticks = sorted({round(step * places[-1] / (MOST_DATES - 1)) for step in range(MOST_DATES)})
        plot.axes.set_xticks(ticks, [f"{points[at].date}\nrun {points[at].run}" for at in ticks])
        plot.axes.set(ylabel=measure, ylim=limits)
        plot.axes.margins(x=0.08)
        levels = {each.category.capitalize(): each.level for each in points}
        keys = [legend_key(word, marker="o", color=COLOURS[level]) for word, level in levels.items()]
        plot.figure.legend(handles=keys, loc="outside upper right", ncols=4)
        return plot.svg()
