"""How many of each fishery's stocks are in each category."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from assessments.kit.analysis import Figure
from assessments.kit.reporting.charts import COLOURS, INK, legend_key, row_chart
from riskscoring.analysis import by_fishery, terms
from riskscoring.analysis.result import Result
from riskscoring.domain.stocks import Inputs

# The most rows, and the inches for each: in a result, and on the page for a manager.
_USUAL, _LOW = (12, 0.27), (8, 0.21)


def fisheries(inputs: Inputs, result: Result, *, is_low: bool = False) -> Figure:
    most, row_height = _LOW if is_low else _USUAL
    every = by_fishery.fishery_risks(inputs, result)
    shown = every[:most]
    longest = max(len(each.scored) for each in shown)
    with row_chart(by_fishery.KEY, [each.name for each in shown], row_height, extra=0.9) as plot:
        left, keys = np.zeros(len(shown)), []
        for level in reversed(terms.LEVELS):
            counts = [each.counts[level] for each in shown]
            bars = plot.axes.barh(range(len(shown)), counts, 0.7, left, color=COLOURS[level], edgecolor="white")
            labels = [f"{count:,}" if count > 0.018 * longest * len(f"{count:,} ") else "" for count in counts]
            colour = "white" if level == "high" else INK
            plot.axes.bar_label(bars, labels, label_type="center", fontsize=8.5, color=colour)
            keys.append(legend_key(level.capitalize(), marker="s", markerfacecolor=COLOURS[level]))
            left += counts
        plot.axes.set_xlabel("Stocks")
        plot.axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        plot.figure.legend(handles=keys, loc="outside upper center", ncols=len(keys))
        svg = plot.svg()
    caption = "The number of scored stocks in each category of revised PSA (rPSA), from high risk on the left."
    if len(every) > most:
        caption += f" The first {most} of {len(every):,} fisheries are shown."
    return Figure(key=by_fishery.KEY, title=by_fishery.finding(every), caption=caption, svg=svg, table=by_fishery.KEY)
