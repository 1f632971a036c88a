from itertools import pairwise

import numpy as np

from assessments.kit.analysis import Column, Figure, Table, Value
from assessments.kit.phrasing import brief, listed
from assessments.kit.reporting.charts import MARKERS, SERIES, chart, legend_key
from simulations.analysis.figures.threats import EXTINCTION_KEY, SUPERADDITIVE_KEY, draw_map, index_bar, map_rows
from simulations.analysis.results.cases import SPLITS, Case
from simulations.domain.threats import Survey
from simulations.engine.cases import CASES, HARVEST_RATIOS
from simulations.engine.threats import ADDITIVE_WITHIN, Population


def maps(inputs: Survey) -> Figure:
    """The source's Fig. 2."""
    rows: list[list[Value]] = []
    with chart("maps", 7.4, 8.6) as plot:
        if plot.narrow:
            plot.figure.set_figheight(6.9)
        size = 8 if plot.narrow else 9.5
        panels = plot.panels(len(CASES), len(HARVEST_RATIOS), sharex=True, sharey=True)
        for row, (name, acts) in enumerate(CASES.items()):
            for column, ratio in enumerate(HARVEST_RATIOS):
                axes = panels[row * len(HARVEST_RATIOS) + column]
                population = Population(1, ratio, 1, combine=inputs.combine)
                on_growth, on_capacity = np.array(acts, dtype=np.float64)
                filled = draw_map(axes, population, on_growth, on_capacity)
                rows += [[name, ratio, *each] for each in map_rows(population, on_growth, on_capacity, 10)]
                axes.set_xticks((0, 0.5, 1), ("0", "0.5", "1"))
                axes.set_yticks((0, 0.5, 1), ("0", "0.5", "1"))
                if row == 0:
                    axes.set_title(f"Harvest / growth = {ratio}", fontsize=size)
                if row == len(CASES) - 1:
                    axes.set_xlabel("First threat")
                if column == 0:
                    axes.set_ylabel(f"{name}\nSecond threat", fontsize=size)
        index_bar(plot.figure, filled, ax=panels, shrink=0.5)
        keys = [legend_key("Extinct", **EXTINCTION_KEY), legend_key("Edge of superadditive", **SUPERADDITIVE_KEY)]
        plot.figure.legend(handles=keys, loc="outside lower center", ncols=2)
        svg = plot.svg()
    caption = (
        "The axes are the share that each threat takes. In the last row, each takes that share of both growth and "
        "capacity."
    )
    headings = ("case", "harvest_over_growth", "first_threat_size", "second_threat_size", "index", "abundance_left")
    data = Table(key="maps", title="The index in each case", columns=[Column(key) for key in headings], rows=rows)
    found = {case for case, *_, index, _ in rows if isinstance(index, float) and index < -ADDITIVE_WITHIN}
    cases = listed([f"“{name.lower()}”" for name in CASES if name in found])
    title = f"On these maps, two threats are superadditive {f'only for {cases}' if found else 'nowhere'}"
    return Figure(key="maps", title=title, caption=caption, svg=svg, data=data)


def _benefits_data(result: list[Case]) -> Table:
    rows: list[list[Value]] = []
    for case in result:
        for split, bands in case.splits.items():
            ends = pairwise([None, *SPLITS[split], None])
            rows += [[case.name, split, *end, *(band or (None, None))] for end, band in zip(ends, bands, strict=True)]
    columns = [Column(key) for key in ("case", "split_by", "from", "to", "mean_benefit", "standard_error")]
    return Table(key="benefits", title="Mean benefit in each band", columns=columns, rows=rows)


def _benefits_title(result: list[Case]) -> str:
    means = [(band[0], case.name) for case in result for bands in case.splits.values() for band in bands if band]
    if not means:
        return "Too few populations survive to show a benefit"
    mean, name = max(means)
    return f"The mean benefit of managing both threats reaches {brief(mean)}%, in the case “{name.lower()}”"


def benefits(result: list[Case]) -> Figure:
    """The source's Fig. 4."""
    with chart("benefits", 8.6, 3.8) as plot:
        if plot.narrow:
            plot.figure.set_figheight(7.5)
        panels = plot.panels(len(SPLITS), 1, sharey=True) if plot.narrow else plot.panels(1, len(SPLITS), sharey=True)
        for axes, (split, edges) in zip(panels, SPLITS.items(), strict=True):
            for number, (case, colour, marker) in enumerate(zip(result, SERIES, MARKERS, strict=False)):
                bands = case.splits.get(split, [None] * 4)
                means, errors = np.array([(np.nan, np.nan) if band is None else band for band in bands]).T
                axes.errorbar(
                    np.arange(4) + 0.08 * (number - 1.5),
                    means,
                    1.96 * errors,
                    color=colour,
                    marker=marker,
                    linewidth=1,
                )
            axes.set_xticks(np.arange(3) + 0.5, [f"{edge:g}".replace("-", "−") for edge in edges])
            axes.grid(axis="x", color="#e7ebee")
            axes.set(xlabel=split, xlim=(-0.5, 3.5))
        for axes in panels if plot.narrow else panels[:1]:
            axes.set_ylabel("Mean benefit (%)")
        panels[0].set_ylim(bottom=0)
        styles = zip(result, SERIES, MARKERS, strict=False)
        keys = [legend_key(case.name, color=colour, marker=marker) for case, colour, marker in styles]
        plot.figure.legend(handles=keys, loc="outside lower center", ncols=4)
        svg = plot.svg()
    caption = (
        "Means within four bands, ± 1.96 standard errors, among populations alive after management. Losses are the "
        "mean of the threats that act."
    )
    return Figure(key="benefits", title=_benefits_title(result), caption=caption, svg=svg, data=_benefits_data(result))
