"""What each of one stock's scores adds to its risk."""

from assessments.kit.analysis import Column, Figure, Table
from assessments.kit.phrasing import listed, signed
from assessments.kit.reporting.charts import COLOURS, MUTED, row_chart
from riskscoring.analysis.drivers import examine
from riskscoring.analysis.result import Result
from riskscoring.domain.stocks import Inputs
from riskscoring.engine.axis import TOLERANCE


def drivers(inputs: Inputs, result: Result, position: int) -> Figure | None:
    stock = inputs.stocks[position]
    risk, found = examine(inputs.scheme, stock, result)
    shown = sorted((it for it in found if it.applies and it.push is not None), key=lambda it: -(it.push or 0))
    if risk.vp is None or not shown:
        return None
    names, pushes = [it.attribute.name for it in shown], [it.push or 0 for it in shown]
    with row_chart("drivers", names, 0.23, 0.7) as plot:
        colours = [COLOURS["high" if push > 0 else "low"] for push in pushes]
        bars = plot.axes.barh(range(len(shown)), pushes, 0.65, color=colours)
        plot.axes.bar_label(bars, [signed(push) for push in pushes], padding=3, fontsize=8.5)
        plot.axes.axvline(0, color=MUTED, linewidth=0.8)
        reach = 1.6 * max(*map(abs, pushes), 0.01)
        plot.axes.set(xlim=(-reach, reach), xlabel="Lowers or raises risk (standard errors)")
        svg = plot.svg()
    title = f"{stock.label} is {risk.category} risk"
    if pushes[0] > TOLERANCE:
        first = [name for name, push in zip(names, pushes, strict=True) if pushes[0] - push <= TOLERANCE]
        title += f", raised most by {listed(first, 2)}"
    columns = [Column(key) for key in ("stock", "axis", "attribute", "score", "weight", "push")]
    rows = [(stock.label, it.attribute.axis, it.attribute.name, it.score, it.weight, it.push) for it in shown]
    return Figure(
        key="drivers",
        title=title,
        caption="How far each score pushes the stock along the risk axis, from an average score.",
        svg=svg,
        data=Table(key="drivers", title="What drives its risk", columns=columns, rows=rows),
    )
