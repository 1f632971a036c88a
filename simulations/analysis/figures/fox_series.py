import numpy as np
from matplotlib.ticker import MaxNLocator

from assessments.kit.analysis import Column, Figure, Table, Value
from assessments.kit.phrasing import percent
from assessments.kit.reporting.charts import INK, chart
from simulations.analysis.figures.cycles import draw_phases
from simulations.analysis.results.fox_series import Result, logs
from simulations.domain.fox import Series

# Standard deviations on each side that hold 90% of a normal distribution.
_NINETY = 1.645


def series(inputs: Series, result: Result) -> Figure:
    values, end = logs(inputs), inputs.first_year + len(inputs.index)
    years = zip(range(inputs.first_year, end), inputs.index, result.phases, strict=True)
    rows: list[list[Value]] = [[year, index, phase, None, None] for year, index, phase in years]
    with chart("series", 8.6, 3.8) as plot:
        if result.chances:
            middle, reach = result.fit.predict(values[-2], values[-1]), _NINETY * result.fit.residual_sd
            plot.axes.plot([end, end], np.exp([middle - reach, middle + reach]), color=INK, linewidth=1.2)
            plot.axes.plot([end], [np.exp(middle)], "D", color=INK, markersize=5, label="Forecast")
            forecast, low, high = (np.exp([middle, middle - reach, middle + reach]) - inputs.constant).tolist()
            rows.append([end, forecast, "forecast", low, high])
        draw_phases(plot, range(inputs.first_year, end), np.exp(values).tolist(), result.phases)
        plot.axes.xaxis.set_major_locator(MaxNLocator(5 if plot.narrow else 10, integer=True, steps=(1, 2, 5, 10)))
        plot.axes.set(xlabel="Year", ylabel=f"Index + {inputs.constant:g} (log scale)")
        plot.figure.legend(loc="outside lower center", ncols=6, handletextpad=0.1)
        svg = plot.svg()
    caption = "Each year is marked by its phase."
    if result.chances:
        caption += " The bar holds 90% of the forecast, if the fitted cycle is right."
    columns = [Column(key) for key in ("year", "index", "phase", "forecast_p5", "forecast_p95")]
    data = Table(key="series", title="The series, by phase", columns=columns, rows=rows)
    return Figure(key="series", title=_title(end, result), caption=caption, svg=svg, data=data)


def _title(next_year: int, result: Result) -> str:
    if not result.chances:
        return f"There is no forecast for {next_year}, since one of the last two years is missing"
    return f"The chance that {next_year} is in the {result.likeliest} phase is {percent(max(result.chances))}"
