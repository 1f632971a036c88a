"""One subject's value from run to run."""

from collections.abc import Sequence

from assessments.kit.analysis import Column, Figure, Point, Table
from assessments.kit.phrasing import rounded, useful_digits
from assessments.kit.reporting.charts import COLOURS, MARKERS, MUTED, chart, legend_key

MOST_DATES, MOST_DATES_ON_A_PHONE = 5, 3


def timeline_svg(points: Sequence[Point], measure: str, limits: tuple[float, float] | None) -> str:
    """Runs are evenly spaced, since a year may hold one and an afternoon ten."""
    with chart("timeline", 6.4, 2.8) as plot:
        places = range(len(points))
        plot.axes.plot(places, [each.value for each in points], color=MUTED, linewidth=1)
        keys = []
        for number, (word, level) in enumerate({each.category: each.level for each in points}.items()):
            own = {at: each for at, each in enumerate(points) if each.category == word}
            titles = [f"Run {each.run}, {each.date}: {each.summary}" for each in own.values()]
            style = {"color": COLOURS[level], "marker": MARKERS[number % len(MARKERS)]}
            plot.points(list(own), [each.value for each in own.values()], titles, None, s=60, **style)
            keys.append(legend_key(word.capitalize(), **style))
        dates = MOST_DATES_ON_A_PHONE if plot.narrow else MOST_DATES
        ticks = sorted({round(step * places[-1] / (dates - 1)) for step in range(dates)})
        plot.axes.set_xticks(ticks, [f"{points[at].date}\nrun {points[at].run}" for at in ticks])
        plot.axes.set(ylabel=measure, ylim=limits)
        plot.axes.margins(x=0.08)
        plot.figure.legend(handles=keys, loc="outside upper right", ncols=4)
        return plot.svg()


def _finding(name: str, points: Sequence[Point], measure: str) -> str:
    first, last = points[0], points[-1]
    runs = f"over {len(points)} runs"
    if first.category != last.category:
        return f"{name} went from {first.category} to {last.category} {runs}"
    if any(each.category != last.category for each in points):
        return f"{name} changed category {runs}, and is {last.category} again"
    digits = useful_digits(each.value for each in points)
    was, now = rounded(first.value, digits), rounded(last.value, digits)
    moved = f"; {measure} went from {was} to {now}" if was != now else ""
    return f"{name} stayed {last.category} {runs}{moved}"


def timeline(name: str, points: Sequence[Point], measure: str, limits: tuple[float, float] | None) -> Figure:
    columns = [Column("name"), Column("run"), Column("date"), Column("value"), Column("category")]
    rows = [(name, each.run, each.date, each.value, each.category) for each in points]
    return Figure(
        key="timeline",
        title=_finding(name, points, measure),
        caption="Runs are evenly spaced, whatever their dates.",
        svg=timeline_svg(points, measure, limits),
        data=Table(key="timeline", title=f"{measure} in each run", columns=columns, rows=rows),
    )
