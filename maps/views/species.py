"""One species in a run: which zone and which stressor matter most to it, and who passes it what."""

import numpy as np

from assessments.kit.analysis import Column, Table, Value
from assessments.models import Run
from assessments.web.table_view import TableView
from maps.analysis import tables, terms
from maps.analysis.result import Result
from maps.domain import Inputs
from maps.views import exploring

MOST_PAIRS, MOST_PARTNERS = 10, 15


def _by_stressor(inputs: Inputs, result: Result, at: int) -> Table:
    found = result.species[at]
    rows = [
        [stressor.name, scores.net / (found.mean.net or 1), value, *tables.score_cells(inputs, scores)]
        for stressor, value, scores in zip(
            inputs.stressors, inputs.ranges[at].sensitivities, found.by_stressor, strict=True
        )
    ]
    columns = [
        Column("stressor", "Stressor", "name"),
        Column("share", "Share", "percent"),
        Column("sensitivity", "Sensitivity", "measure"),
        *tables.score_columns(inputs, terms.digits(result) + 1),
    ]
    return Table(
        key="stressors",
        title="By stressor",
        caption="Means over its range.",
        columns=columns,
        rows=rows,
        order_by="-share",
    )


def _by_zone(inputs: Inputs, result: Result, at: int) -> list[Table]:
    cells, areas, _, net = (each[:, at] for each in tables.sums_in_zones(inputs, result))
    whole = result.species[at].mean.net * result.species[at].area or 1
    zones: list[list[Value]] = []
    pairs: list[tuple[str, str, float, float]] = []
    for zone in np.flatnonzero(cells):
        name, main = inputs.zones[zone].name, tables.largest(net[zone])
        shares = [float(areas[zone] / result.species[at].area), float(net[zone].sum() / whole)]
        zones.append(
            [name, float(net[zone].sum() / areas[zone]), *shares, "" if main is None else inputs.stressors[main].name]
        )
        for stressor in np.flatnonzero(net[zone]):
            own = float(net[zone, stressor])
            pairs.append((name, inputs.stressors[stressor].name, own / areas[zone], own / whole))
    mean = Column("mean", "Mean there", "number", terms.digits(result))
    share, zone_name = Column("share", "Share of its total", "percent"), Column("zone", "Zone", "name")
    return [
        Table(
            key="zones",
            title="By zone",
            caption="The mean says where it is hit hardest. The share also counts how much of its range is there.",
            columns=[
                zone_name,
                mean,
                Column("range", "Share of its range", "percent"),
                share,
                Column("main", "Main stressor"),
            ],
            rows=zones,
            order_by="-mean",
        ),
        Table(
            key="pairs",
            title="Zone and stressor together",
            caption="Those that make up most of its summed score.",
            columns=[zone_name, Column("stressor", "Stressor"), mean, share],
            rows=sorted(pairs, key=lambda pair: -pair[-1])[:MOST_PAIRS],
            order_by="-share",
        ),
    ]


def _partners(inputs: Inputs, result: Result, at: int) -> list[Table]:
    flows, found = tables.flows_of(inputs, result), []
    sides = {
        "from": ("What it receives", "By way of", "Means over its own range.", flows[at]),
        "to": ("What it passes on", "To", "Means over each receiver's range.", flows[:, at]),
    }
    for key, (title, label, caption, own) in sides.items():
        totals = own.sum(axis=1)
        largest = [other for other in np.argsort(-totals)[:MOST_PARTNERS] if totals[other]]
        rows: list[list[Value]] = [
            [inputs.ranges[other].name, float(totals[other]), inputs.stressors[int(own[other].argmax())].name]
            for other in largest
        ]
        if (count := np.count_nonzero(totals)) > MOST_PARTNERS:
            caption += f" The largest {MOST_PARTNERS} of {count:,} are shown."
        score = Column("indirect", "Indirect score", "number", terms.digits(result) + 1)
        columns = [Column("species", label, "name"), score, Column("stressor", "Mostly from")]
        found.append(Table(key=key, title=title, caption=caption, columns=columns, rows=rows, order_by="-indirect"))
    return found


def context(run: Run, position: int) -> dict[str, object]:
    inputs, result = run.inputs(), run.result()
    at = terms.occurring(result)[position]
    found = [*_by_zone(inputs, result, at), _by_stressor(inputs, result, at)]
    if inputs.web:
        found += _partners(inputs, result, at)
    return exploring.context(run, f"species-{at}") | {
        "found": result.species[at],
        "answer": terms.what_matters_to(inputs, result, at),
        "word": terms.score_word(inputs),
        "has_web": bool(inputs.web),
        "ranked": len(terms.by_rank(inputs, result)),
        "views": [TableView(table) for table in found if table.rows],
    }
