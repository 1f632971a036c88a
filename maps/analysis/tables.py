"""The tables of a study's report."""

from collections.abc import Callable

import numpy as np

from assessments.kit.analysis import Column, Table, Value, ranks
from assessments.kit.phrasing import useful_digits
from foodwebs.engine.motifs import Floats
from maps.analysis import loading, terms
from maps.analysis.compute import FIRM
from maps.analysis.result import OfRegion, Result, Scores
from maps.domain import Inputs

MOST_FLOWS = 20_000
RANK_RANGE = "the 5th to the 95th percentile of its rank, when the sensitivities are varied."


def score_columns(inputs: Inputs, digits: int) -> list[Column]:
    """Without a web the CSV keeps its columns, empty."""
    through_web = [("direct", terms.DIRECT), ("indirect", terms.INDIRECT), ("net", terms.NET)]
    return [
        Column("additive", "Additive", "number", digits, terms.ADDITIVE),
        *(
            Column(key, key.capitalize() if inputs.web else "", "number", digits, meaning)
            for key, meaning in through_web
        ),
    ]


def score_cells(inputs: Inputs, scores: Scores) -> list[Value]:
    return (
        [scores.additive, scores.direct, scores.indirect, scores.net] if inputs.web else [scores.additive, *[None] * 3]
    )


def score_key(inputs: Inputs) -> str:
    return "net" if inputs.web else "additive"


def _range_columns(inputs: Inputs) -> list[Column]:
    shown = Column("rank_range", "Range of rank" if inputs.draws else "", meaning=RANK_RANGE, in_csv=False)
    return [shown, Column("rank_low"), Column("rank_high")]


def _range_cells(rank_range: tuple[int, int] | None) -> list[Value]:
    if rank_range is None:
        return ["", None, None]
    low, high = rank_range
    return [f"{low}–{high}" if low < high else str(low), low, high]


def species(inputs: Inputs, result: Result) -> Table:
    order, categories = terms.species_ranks(inputs, result), terms.categories(inputs, result)
    rows: list[list[Value]] = []
    for at in terms.occurring(result):
        found = result.species[at]
        stressor = "" if found.main_stressor is None else inputs.stressors[found.main_stressor].name
        zone = inputs.zones[found.worst.zone].name if found.worst else ""
        start: list[Value] = [inputs.ranges[at].name, found.cells, *score_cells(inputs, found.mean), order[at]]
        rows.append([*start, *_range_cells(found.rank_range), categories[at], stressor, zone])
    unranked = " One that is non-living, or in no triad of the web, has none." if inputs.web else ""
    columns = [
        Column("species", "Species", "name"),
        Column("cells", "Cells", "number", 0),
        *score_columns(inputs, terms.digits(result)),
        Column("rank", "Rank", "number", 0, f"by {terms.score_word(inputs)}, where 1 is most affected.{unranked}"),
        *_range_columns(inputs),
        Column("category", "Standing", "category", filterable=True),
        Column("main_stressor", "Main stressor", filterable=True),
        Column(
            "worst_zone", "Worst zone" if inputs.zones else "", meaning="where its mean is highest.", filterable=True
        ),
    ]
    return Table(
        key="species",
        title="Species",
        caption="Means over the cells where each is present.",
        columns=columns,
        rows=rows,
        subjects=list(range(len(rows))),
        order_by="rank",
        levels=terms.LEVELS,
        pdf_rows=200,
    )


def stressors(inputs: Inputs, result: Result) -> Table:
    shares, rows = terms.stressor_shares(result), []
    for given, found, share, rank in zip(inputs.stressors, result.stressors, shares, ranks(shares), strict=True):
        scores = score_cells(inputs, found.mean)
        rows.append([given.name, given.group, share, *scores, rank, *_range_cells(found.rank_range)])
    columns = [
        Column("stressor", "Stressor", "name"),
        Column("group", "Group" if any(each.group for each in inputs.stressors) else "", filterable=True),
        Column("share", "Share", "percent", meaning=f"of the {terms.score_word(inputs)} of the whole area."),
        *(Column(each.key, each.label, each.kind, each.digits) for each in score_columns(inputs, _mean_digits(result))),
        Column("rank", "Rank", "number", 0),
        *_range_columns(inputs),
    ]
    caption = "Means over the study area, of the sum over species."
    if inputs.web:
        caption += " A share is not the gain from removing that stressor, since who is hit would change. Try an option."
    return Table(key="stressors", title="Stressors", caption=caption, columns=columns, rows=rows, order_by="-share")


def scaling(inputs: Inputs, result: Result) -> Table:
    rows: list[list[Value]] = [
        [given.name, str(given.scaling), given.scaling.divisor, found.reach, given.no_data]
        for given, found in zip(inputs.stressors, result.stressors, strict=True)
    ]
    columns = [
        Column("stressor", "Stressor", "name"),
        Column("scaling", "Scaling"),
        Column("divisor"),
        Column("reach", "Reach", "percent", meaning="the share of the area where it is above 0."),
        Column("no_data", "No data", "percent", meaning="the share where it has no value, and counts as 0."),
    ]
    return Table(key="scaling", title="The stressors' layers", columns=columns, rows=rows)


def _mean_digits(result: Result) -> int:
    return useful_digits([each.mean.net for each in result.stressors], 2)


def species_stressors(inputs: Inputs, result: Result) -> Table:
    rows: list[list[Value]] = []
    subjects = []
    for position, at in enumerate(terms.occurring(result)):
        given = inputs.ranges[at]
        for stressor, value, scores in zip(
            inputs.stressors, given.sensitivities, result.species[at].by_stressor, strict=True
        ):
            rows.append([given.name, stressor.name, value, *score_cells(inputs, scores)])
            subjects.append(position)
    columns = [
        Column("species", "Species", "name"),
        Column("stressor", "Stressor", filterable=True),
        Column("sensitivity", "Sensitivity", "measure"),
        *score_columns(inputs, terms.digits(result) + 1),
    ]
    return Table(
        key="species-stressors",
        title="Each stressor on each species",
        caption="Means over the species' cells.",
        columns=columns,
        rows=rows,
        subjects=subjects,
        order_by=f"-{score_key(inputs)}",
        pdf_rows=20,
    )


def sums_in_zones(inputs: Inputs, result: Result) -> tuple[Floats, Floats, Floats, Floats]:
    """The cells and the area by zone and species; the additive and the net sums by zone, species and stressor."""
    shape = 2, len(inputs.zones), len(inputs.ranges)
    cells, areas = loading.numbers_in(result.ranges_in_zones, *shape)
    additive, net = loading.numbers_in(result.in_zones, *shape, len(inputs.stressors))
    return cells, areas, additive, net


def largest(values: Floats) -> int | None:
    """Values that differ only by rounding are tied, and the first is taken."""
    return int(values.astype(np.float32).argmax()) if values.any() else None


def _zone_row(name: str, zone: OfRegion) -> list[Value]:
    total = None if zone.mean is None else zone.mean * zone.area
    spread = [zone.lowest, zone.highest, zone.deviation]
    return [name, zone.cells, zone.area, zone.mean, zone.additive, *spread, total, zone.hot, zone.firm]


def zones(inputs: Inputs, result: Result) -> Table:
    _, areas, _, net = sums_in_zones(inputs, result)
    ranked = np.array([rank is not None for rank in terms.species_ranks(inputs, result)])
    rows: list[list[Value]] = []
    for at, (given, zone) in enumerate(zip(inputs.zones, result.zones, strict=True)):
        stressor = largest(net[at].sum(axis=0))
        most_affected = largest(ranked * net[at].sum(axis=1) / np.where(areas[at] > 0, areas[at], 1))
        names = ["" if stressor is None else inputs.stressors[stressor].name]
        names.append("" if most_affected is None else inputs.ranges[most_affected].name)
        rows.append([*_zone_row(given.name, zone), *names])
    first = [inputs.ranges[at].name for at in terms.by_rank(inputs, result)[:1]] or [""]
    rows.append(
        [*_zone_row("The whole area", result.whole), inputs.stressors[terms.main_stressor(result)].name, *first]
    )
    digits, unit = useful_digits([result.whole.highest]), loading.area_of(inputs).unit
    firm = f"the share of it that is in the top quarter in at least {FIRM:.0%} of the draws."
    columns = [
        Column("zone", "Zone", "name"),
        Column("cells"),
        Column("area", f"Area, {unit}", "number", 0),
        Column("mean", "Mean", "number", digits, f"of its cells' {terms.score_word(inputs)}s, weighted by area."),
        Column("additive", "Mean additive" if inputs.web else "", "number", digits),
        Column("minimum", "Lowest", "number", digits),
        Column("maximum", "Highest", "number", digits),
        Column("sd", "SD", "number", digits, "the standard deviation among its cells."),
        Column("sum", "Sum", "number", 0, "the mean times the area."),
        Column("hot", "Hot", "percent", meaning="the share of it that is in the study area's top quarter."),
        Column("firm", "Firmly hot" if inputs.draws else "", "percent", meaning=firm),
        Column("main_stressor", "Main stressor"),
        Column("most_affected", "Most affected"),
    ]
    caption = "A cell belongs to a zone if its centre does. Zones may overlap."
    return Table(key="zones", title="Zones", caption=caption, columns=columns, rows=rows, order_by="-mean")


def _stressor_columns(inputs: Inputs, prefix: str) -> list[Column]:
    return [Column(f"{prefix}_{each.name}") for each in inputs.stressors]


def zone_species(inputs: Inputs, result: Result) -> Table:
    cells, areas, additive, net = sums_in_zones(inputs, result)
    rows: list[list[Value]] = []
    subjects = []
    for position, at in enumerate(terms.occurring(result)):
        whole = result.species[at].mean.net * result.species[at].area
        for zone in np.flatnonzero(cells[:, at]):
            means, main = net[zone, at] / areas[zone, at], largest(net[zone, at])
            names: list[Value] = [inputs.ranges[at].name, inputs.zones[zone].name, int(cells[zone, at])]
            scores = [float(additive[zone, at].sum() / areas[zone, at]), float(means.sum())]
            share = float(net[zone, at].sum() / whole) if whole else None
            lead: list[Value] = ["", None]
            if main is not None:
                lead = [inputs.stressors[main].name, float(means[main] / means.sum())]
            rows.append([*names, *scores, share, *lead, *means.tolist()])
            subjects.append(position)
    digits = terms.digits(result)
    columns = [
        Column("species", "Species", "name"),
        Column("zone", "Zone", filterable=True),
        Column("cells", "Cells", "number", 0),
        Column("additive", "Mean additive" if inputs.web else "", "number", digits),
        Column("mean", "Mean", "number", digits, f"its {terms.score_word(inputs)} over its cells in the zone."),
        Column(
            "share", "Share of its total", "percent", meaning="the part of its summed score that falls in the zone."
        ),
        Column("main_stressor", "Main stressor", filterable=True),
        Column("main_share", "That stressor's share", "percent"),
        *_stressor_columns(inputs, "mean"),
    ]
    return Table(
        key="zone-species",
        title="Each species in each zone",
        caption="The CSV also has a column for each stressor.",
        columns=columns,
        rows=rows,
        subjects=subjects,
        order_by="-mean",
        pdf_rows=30,
    )


def flows_of(inputs: Inputs, result: Result) -> Floats:
    count = len(inputs.ranges)
    return loading.numbers_in(result.flows, count, count if inputs.web else 0, len(inputs.stressors))


def flows(inputs: Inputs, result: Result) -> Table:
    by_stressor = flows_of(inputs, result)
    totals = by_stressor.sum(axis=2)
    pairs, caption = (
        np.argwhere(totals > 0),
        "Means over the receiver's cells. The CSV also has a column for each stressor.",
    )
    if len(pairs) > MOST_FLOWS:
        pairs = pairs[np.sort(np.argsort(-totals[totals > 0].astype(np.float32), kind="stable")[:MOST_FLOWS])]
        caption += f" Only the largest {MOST_FLOWS:,} are here."
    positions = {at: position for position, at in enumerate(terms.occurring(result))}
    rows: list[list[Value]] = []
    for receiver, giver in pairs.tolist():
        own = by_stressor[receiver, giver]
        names = [inputs.ranges[receiver].name, inputs.ranges[giver].name]
        rows.append([*names, float(own.sum()), inputs.stressors[largest(own) or 0].name, *own.tolist()])
    columns = [
        Column("species", "Receiver", "name"),
        Column("from", "By way of", filterable=True),
        Column("indirect", "Indirect score", "number", useful_digits([float(totals.max(initial=0))], 2)),
        Column("main_stressor", "Mostly from", filterable=True),
        *_stressor_columns(inputs, "indirect"),
    ]
    return Table(
        key="flows",
        title="Who passes what to whom",
        caption=caption,
        columns=columns,
        rows=rows,
        subjects=[positions[receiver] for receiver in pairs[:, 0].tolist()],
        order_by="-indirect",
        pdf_rows=25,
    )


def cell_columns(inputs: Inputs, result: Result) -> dict[str, Floats | None]:
    area = loading.area_of(inputs)
    x, y = area.centres()
    additive, direct, indirect = (
        loading.numbers_in(each, area.count) for each in (result.additive, result.direct, result.indirect)
    )
    columns: dict[str, Floats | None] = {
        "x": x,
        "y": y,
        "additive": additive,
        "direct": None,
        "indirect": None,
        "net": None,
    }
    if inputs.web:
        columns |= {"direct": direct, "indirect": indirect, "net": direct + indirect}
    return columns


def cells(inputs: Inputs, result: Result) -> Table:
    """Too long for a report, so a run does not store it."""
    columns = cell_columns(inputs, result)
    values = [[None] * inputs.cells if each is None else each.tolist() for each in columns.values()]
    return Table(key="cells", title="Cells", columns=list(map(Column, columns)), rows=list(zip(*values, strict=True)))


TABLES: dict[str, Callable[[Inputs, Result], Table]] = {
    "species": species,
    "cells": cells,
    "stressors": stressors,
    "species-stressors": species_stressors,
    "scaling": scaling,
    "zones": zones,
    "zone-species": zone_species,
    "flows": flows,
}
