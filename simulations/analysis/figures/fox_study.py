import math
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from msgspec.structs import replace

from assessments.kit.analysis import Column, Figure, Table, Value
from assessments.kit.phrasing import brief, percent, rounded
from assessments.kit.reporting.charts import ACCENT, INK, MARKERS, MUTED, SERIES, chart, row_chart
from simulations.analysis import fox_decision
from simulations.analysis.figures.cycles import draw_phases, log_scale
from simulations.analysis.fox_study_report import against_paper
from simulations.analysis.results.fox_plan import females_in_words
from simulations.analysis.results.fox_study import Result, Single
from simulations.domain.fox import Study
from simulations.engine import rodents
from simulations.engine.fox import UNMANAGED, Boost, arm, project
from simulations.engine.rodents import BURN_IN, PHASES

YEARS_SHOWN = 40
# A curve's data keep one point in this many.
_CURVE_STEP = 4
_PREY = {
    "low": "prey fall again",
    "increase": "prey rise after a fall",
    "peak": "prey rise again",
    "decrease": "prey fall after a rise",
}
# Dark, light and middling, so that they differ in grey.
_BARS = {"all": ACCENT, "survival": "#cfe6f4", "reproduction": "#d98200"}
_OUTLINE: dict[str, Any] = {"edgecolor": INK, "linewidth": 0.4}


def _draw_measure(axes: Axes, singles: list[Single], measure: str) -> None:
    """A group of bars for each phase."""
    kinds = [rates for rates in _BARS if any(it.rates == rates for it in singles)]
    if measure == "e2":
        # The food gained is the same whichever rates it helps, so one bar is enough.
        singles, kinds = list({it.phase: replace(it, rates=kinds[0]) for it in singles}.values()), kinds[:1]
    width = min(0.81 / len(kinds), 0.6)
    for number, rates in enumerate(kinds):
        own = {PHASES.index(it.phase): getattr(it, measure) for it in singles if it.rates == rates}
        places = np.array(list(own)) + width * (number - (len(kinds) - 1) / 2)
        heights = [estimate.mean if estimate else 0 for estimate in own.values()]
        whiskers = [2 * estimate.error if estimate and estimate.error else 0 for estimate in own.values()]
        style: dict[str, Any] = {"color": _BARS[rates], "error_kw": {"linewidth": 0.8, "ecolor": INK}} | _OUTLINE
        axes.bar(places, heights, width, yerr=whiskers, **style)
    axes.set_xticks(range(len(PHASES)), PHASES, fontsize=8.5)
    axes.set_xlim(-0.6, len(PHASES) - 0.4)


def _data(key: str, title: str, headings: str, rows: Sequence[Sequence[Value]]) -> Table:
    return Table(key=key, title=title, columns=[Column(each) for each in headings.split()], rows=rows)


def gains(inputs: Study, result: Result) -> Figure:
    found = fox_decision.ranking(result)
    percentages = [100 * max(gain, 0) for gain in found.gains]
    phases = [it.phase for it in found.singles]
    colours = [ACCENT if phase in found.best else _BARS["survival"] for phase in phases]
    with row_chart("gains", [f"{phase.capitalize()}: {_PREY[phase]}" for phase in phases], 0.3, 0.65) as plot:
        plot.figure.set_figwidth(8)
        bars = plot.axes.barh(range(len(phases)), percentages, 0.65, color=colours, **_OUTLINE)
        plot.axes.bar_label(bars, [rounded(each, 1) for each in percentages], padding=4)
        plot.axes.set(
            xlim=(0, max((1.25 if plot.narrow else 1.12) * percentages[0], 0.1)),
            xlabel="Yearly growth gained (about, in percentage points)",
        )
        svg = plot.svg()
    caption = (
        f"For up to {brief(100 * found.singles[0].magnitude)}% more food, helping both survival and reproduction, with "
        "diminishing returns."
    )
    if inputs.design.scaled:
        caption += " Each phase is counted as if it came one year in four."
    if found.gains_nothing:
        title = "Help gains nothing in any phase"
    else:
        title = f"Help gains most in the {' or '.join(found.best)} phase"
    data = _data("gains", "What help gains", "phase gain_in_log_growth", list(zip(phases, found.gains, strict=True)))
    return Figure(key="gains", title=title, caption=caption, svg=svg, data=data)


def _smallest_help(singles: list[Single]) -> dict[str, list[Single]]:
    """By scenario."""
    found = {}
    for scenario in dict.fromkeys(it.scenario for it in singles):
        own = [it for it in singles if it.scenario == scenario]
        smallest = min(it.magnitude for it in own)
        found[scenario] = [it for it in own if it.magnitude == smallest]
    return found


def _elasticities_title(by_scenario: dict[str, list[Single]]) -> str:
    scenario, singles = next(iter(by_scenario.items()))
    best = max(singles, key=lambda it: it.etot.mean)
    start, gain = f"With {scenario} returns, Etot is", rounded(best.etot.mean, 4)
    helping = f"helping {'both rates' if best.rates == 'all' else best.rates} in the {best.phase} phase"
    if len(singles) == 1:
        return f"{start} {gain} for {helping}"
    if all(math.isclose(best.etot.mean, it.etot.mean, abs_tol=1e-9) for it in singles):
        return f"{start} {gain} for every kind of help"
    return f"{start} highest for {helping}"


def elasticities(inputs: Study, result: Result, rows: Sequence[int] | None = None) -> Figure:
    """The source's Fig. 3. `rows` are those of its table to draw, if not all."""
    by_scenario = _smallest_help(result.singles if rows is None else [result.singles[row] for row in rows])
    measures = {"etot": "Etot: growth gained", "e1": "E1: growth per unit of food", "e2": "E2: food gained"}
    count = len(by_scenario)
    with chart("elasticities", 8.6, 0.6 + 2.5 * count) as plot:
        if plot.narrow:
            plot.figure.set_figheight(0.6 + 5.4 * count)
        panels = iter(plot.panels(3 * count, 1) if plot.narrow else plot.panels(count, 3))
        for scenario, singles in by_scenario.items():
            kind = f"{scenario.capitalize()} returns, {brief(100 * singles[0].magnitude)}%"
            for measure, name in measures.items():
                axes = next(panels)
                _draw_measure(axes, singles, measure)
                axes.set_title(f"{kind}\n{name}" if plot.narrow else name)
                if measure == "etot" and not plot.narrow:
                    axes.set_ylabel(kind)
        drawn = [it for singles in by_scenario.values() for it in singles]
        keys = [
            Patch(facecolor=colour, label=f"Help for {rates.replace('all', 'both')}", **_OUTLINE)
            for rates, colour in _BARS.items()
            if any(it.rates == rates for it in drawn)
        ]
        plot.figure.legend(handles=keys, loc="outside lower center", ncols=3)
        svg = plot.svg()
    caption = "For the smallest help in each scenario. In each group the bars run in the legend's order."
    if inputs.replicates > 1:
        caption += " Whiskers are two standard errors of the simulation, and leave out any error in the model."
    return Figure(key="elasticities", title=_elasticities_title(by_scenario), caption=caption, svg=svg, table="results")


def cycle(inputs: Study, result: Result) -> Figure:
    best, total = fox_decision.ranking(result).singles[0], BURN_IN + YEARS_SHOWN
    [(log_density, phases)] = rodents.simulate(inputs.model.cycle, inputs.seed, [0], total, total)
    helped = arm("all", Boost("diminishing", best.magnitude), best.phase)
    log_growth = project(inputs.model, [UNMANAGED, helped], YEARS_SHOWN, inputs.seed, [0], lag=int(inputs.late))
    foxes = 100 * np.exp(np.clip(log_growth[:, 0], -200, 200))
    prey = np.exp(log_density[BURN_IN:, 0]).tolist()
    phase_names = [PHASES[each] for each in phases[BURN_IN:, 0]]
    with chart("cycle", 6.6, 5.2) as plot:
        plot.axes, below = plot.panels(2, 1, sharex=True)
        draw_phases(plot, range(YEARS_SHOWN), prey, phase_names)
        plot.axes.set_ylabel("Prey density")
        below.plot(foxes[:, 0], "--", color=INK, label="No help")
        below.plot(foxes[:, 1], color=SERIES[1], label=f"Help in the {best.phase} phase")
        below.set(xlabel="Year", ylabel="Females (100 at the start)")
        log_scale(below)
        plot.figure.legend(loc="outside lower center", ncols=3)
        svg = plot.svg()
    caption = (
        f"The first {YEARS_SHOWN} years of the first replicate, on log scales. It is one of many possible histories."
    )
    without, with_help = map(females_in_words, foxes[-1])
    title = f"In one history, 100 females become {with_help} with help, and {without} without"
    rows = list(zip_longest(range(len(foxes)), prey, phase_names, *foxes.T.tolist()))
    data = _data("cycle", "One history", "year prey_density phase females_no_help females_with_help", rows)
    return Figure(key="cycle", title=title, caption=caption, svg=svg, data=data)


def vital_rates(inputs: Study, result: Result) -> Figure:
    model = inputs.model
    # Past a good year and past both halfway points, but not so far that the curves are squeezed out of sight.
    wanted = max(np.exp(2 * model.sd), 1.5 * model.cs, 1.5 * model.cb)
    highest = min(wanted, 50 * max(model.cs, model.cb))
    density = np.linspace(0.001, 1, 201) * highest
    survival, breeding = model.survival_response(np.log(density)), model.breeding_response(np.log(density))
    curves = {
        "Adult survival": model.adult_survival(survival),
        "Pup survival": model.s0 * survival,
        "Adults breeding": model.b2 * breeding,
        "Yearlings breeding": model.b1 * breeding,
    }
    with chart("vital-rates", 6.6, 5.2) as plot:
        shares, litter = plot.panels(2, 1, sharex=True, height_ratios=(2, 1))
        for (label, values), colour, dash in zip(curves.items(), SERIES, ("-", "--", "-.", ":"), strict=False):
            shares.plot(density, values, dash, color=colour, label=label)
        shares.set(ylim=(0, 1), ylabel="Share")
        litter.plot(density, model.litter(breeding), color=INK)
        litter.set(xlabel="Prey density (1 is a typical year)", ylabel="Litter size")
        litter.set_ylim(bottom=0)
        plot.figure.legend(loc="outside lower center", ncols=2)
        svg = plot.svg()
    ranges = {label: float(np.ptp(values)) for label, values in curves.items()}
    most = max(ranges, key=ranges.__getitem__)
    title = f"“{most}” depends most on prey, from {percent(curves[most][0])} to {percent(curves[most][-1])}"
    rows = np.column_stack([density, *curves.values(), model.litter(breeding)])[::_CURVE_STEP].round(6).tolist()
    headings = "prey_density adult_survival pup_survival adults_breeding yearlings_breeding litter_size"
    return Figure(
        key="vital-rates",
        title=title if ranges[most] > 0.005 else "Survival and breeding do not depend on prey",
        caption="More food changes a rate most where its curve is steepest.",
        svg=svg,
        data=_data("vital-rates", "Rates by prey density", headings, rows),
    )


def paper(inputs: Study, result: Result, rows: Sequence[int] | None = None) -> Figure:
    """`rows` are those of its table to draw, if not all."""
    cells = against_paper(inputs, result)
    if rows is not None:
        cells = [cells[row] for row in rows]
    with chart("paper", 5.6, 5) as plot:
        plot.axes.axline((0, 0), slope=1, color=MUTED, linewidth=0.8)
        for name, colour, marker in zip(("2B", "2A", "3"), SERIES, MARKERS, strict=False):
            printed, simulated, titles = [], [], []
            for table, labels, ours, theirs in cells:
                if table == name:
                    printed.append(theirs)
                    simulated.append(ours)
                    scenario, _, rates, magnitude, phase = labels
                    titles.append(f"{scenario}, {rates}, {magnitude}, {phase}")
            if titles:
                plot.points(printed, simulated, titles, None, color=colour, marker=marker, s=22, label=f"Table {name}")
        plot.axes.set(xlabel="The paper's gain in log growth", ylabel="Ours")
        plot.axes.legend()
        svg = plot.svg()
    gap = max(abs(ours - theirs) for _, _, ours, theirs in cells)
    return Figure(
        key="paper",
        title=f"Our gains differ from the paper's by at most {rounded(gap, 4)}",
        table="paper",
        caption="On the line, the two agree. Only Table 2B was fitted.",
        svg=svg,
    )


FIGURES: dict[str, Callable[[Study, Result], Figure]] = {
    "gains": gains,
    "elasticities": elasticities,
    "cycle": cycle,
    "vital-rates": vital_rates,
    "paper": paper,
}
