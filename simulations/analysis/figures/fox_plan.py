import numpy as np
from matplotlib.ticker import MaxNLocator, PercentFormatter

from assessments.kit.analysis import Figure
from assessments.kit.phrasing import brief
from assessments.kit.reporting.charts import COLOURS, SERIES, chart
from simulations.analysis.figures.cycles import log_scale
from simulations.analysis.results.fox_plan import Result, chance_in_words, females_in_words, final_median
from simulations.domain.fox import Plan

_STYLES = (("No plan", SERIES[1], "--"), ("With the plan", SERIES[0], "-"))


def fan(inputs: Plan, result: Result) -> Figure:
    with chart("fan", 6.6, 4.4) as plot:
        panels = plot.panels(1, 2, sharey=True)
        for axes, outcome, (label, colour, _) in zip(panels, (result.nothing, result.plan), _STYLES, strict=True):
            bands = np.maximum(outcome.fan, inputs.threshold / 1000).T
            for low, high in ((0, 4), (1, 3)):
                axes.fill_between(
                    range(inputs.horizon + 1), bands[low], bands[high], color=colour, alpha=0.2, linewidth=0
                )
            axes.plot(bands[2], color=colour)
            axes.axhline(inputs.threshold, color=COLOURS["high"], linestyle=":")
            axes.set(title=label, xlabel="Year", xlim=(0, inputs.horizon))
            axes.xaxis.set_major_locator(MaxNLocator(3 if plot.narrow else 5, integer=True))
        panels[0].set_ylabel("Females (log scale)")
        log_scale(panels[0])
        svg = plot.svg()
    caption = (
        "The line is the median. The dark band holds half of the futures, and the light one 90%. The dotted line is "
        "the threshold."
    )
    helped, alone = (females_in_words(final_median(each)) for each in (result.plan, result.nothing))
    title = f"By year {inputs.horizon}, the median number of females is {helped} with the plan, and {alone} without"
    return Figure(key="fan", title=title, caption=caption, svg=svg, table="results")


def fallen(inputs: Plan, result: Result) -> Figure:
    with chart("fallen", 6.6, 4.4) as plot:
        for outcome, (label, colour, dash) in zip((result.nothing, result.plan), _STYLES, strict=True):
            plot.axes.plot(outcome.fallen, dash, color=colour, label=label, clip_on=False)
        plot.axes.set(
            xlabel="Year",
            ylabel="Chance",
            xlim=(0, inputs.horizon),
            ylim=(0, max(0.05, 1.05 * result.nothing.fallen[-1])),
        )
        plot.axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        plot.axes.yaxis.set_major_formatter(PercentFormatter(1))
        plot.axes.legend(loc="upper left")
        svg = plot.svg()
    caption = "The share of futures that have been below the threshold at least once by each year."
    helped, alone = (chance_in_words(each.fallen[-1], inputs.futures) for each in (result.plan, result.nothing))
    threshold = brief(inputs.threshold)
    title = f"The chance of falling below {threshold} females is {helped} with the plan, and {alone} without"
    return Figure(key="fallen", title=title, caption=caption, svg=svg, table="results")
