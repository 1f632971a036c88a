"""The motif table for a set of communities, kept by its settings so that a process computes each only once."""

from functools import lru_cache

import msgspec
import numpy as np

from assessments.kit.analysis import Column, Section, Table, Value
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError
from foodwebs.domain import MAX_PRESSURE, Communities
from foodwebs.engine.communities import draw
from foodwebs.engine.motifs import COUNTED, MEMBERS, MOTIFS, Motif
from foodwebs.engine.responses import Responses

AMPLIFICATION = "how much higher abundance ends than the separate effects predict, also for a species in decline."
FIGURES = ["pathways", "position-means", "variances"]


def check(communities: Communities) -> None:
    if not 0 < communities.pressure <= MAX_PRESSURE:
        raise InputError(f"The pressure must be above 0 and at most {MAX_PRESSURE:.0%}.")
    if communities.kind == "own":
        missing = [motif.name for motif in COUNTED if motif.name not in communities.own]
        if missing:
            raise InputError(f"The own set of communities has none for {listed(missing)}. Import a set first.")


@lru_cache(maxsize=3 * len(MOTIFS))
def _responses(motif: Motif, settings: bytes) -> Responses:
    communities = msgspec.json.decode(settings, type=Communities)
    if communities.kind != "own":
        try:
            return Responses(motif, draw(motif, communities.kind, communities.pressure), communities.pressure)
        except ValueError as error:
            raise InputError(str(error)) from error
    found = Responses(motif, np.array(communities.own[motif.name]), communities.pressure)
    all_survive = np.all(np.isfinite(found.each) & (found.each > -1), axis=(0, 1))
    lost = np.flatnonzero(~all_survive)
    if lost.size:
        raise InputError(
            f"In {communities.file}, a species dies out under some pathway in {motif.name} communities number "
            f"{listed([str(each + 1) for each in lost])}. Remove them, or lower the pressure."
        )
    return found


def _table(communities: Communities, motifs: tuple[Motif, ...]) -> dict[str, Responses]:
    settings = msgspec.json.encode(communities)
    present = [motif for motif in motifs if communities.kind != "own" or motif.name in communities.own]
    return {motif.name: _responses(motif, settings) for motif in present}


def counted(communities: Communities) -> dict[str, Responses]:
    return _table(communities, COUNTED)


def whole(communities: Communities) -> dict[str, Responses]:
    """With the two controls, unless an own set has none for them."""
    return _table(communities, MOTIFS)


def table(communities: Communities) -> Table:
    columns = [
        Column("motif", "Motif", filterable=True),
        Column("position", "Member", meaning="x is at the bottom of the motif and z at the top.", filterable=True),
        Column("role", "Role", filterable=True, in_csv=False),
        Column(
            "pathway",
            "Pathway",
            meaning="the processes pressed: growth r, mortality m, and the attack and conversion rates of links.",
        ),
        Column("processes", "Processes", "number", 0, in_csv=False),
        Column("sensitivity", "Sensitivity", "number", 4, "the relative change in abundance; −0.01 is 1% fewer."),
        Column("amplification", "Amplification", "number", 6, AMPLIFICATION),
        Column("variance", "Variance", "number", 6, "how unlike the separate effects are."),
        Column("stability_before", kind="number"),
        Column(
            "stability_after",
            "Stability",
            "number",
            4,
            "the largest real part of an eigenvalue, once pressed; below 0 is stable.",
        ),
    ]
    rows = []
    for name, found in sorted(whole(communities).items()):
        rows += _rows(name, found)
    return Table(
        key="motifs",
        title="Every pathway in every position",
        columns=columns,
        rows=rows,
        order_by="sensitivity",
        pdf_rows=12,
    )


def _rows(name: str, found: Responses) -> list[list[Value]]:
    motif = found.motif
    before = float(found.stability_before.mean())
    after = found.stability_after.tolist()
    pathways = sorted((motif.pathway_name(number), number) for number in range(1, len(motif.pressed)))
    rows = []
    for member, role in enumerate(motif.roles):
        sensitivity = found.sensitivity[member].tolist()
        amplification = found.amplification[member].tolist()
        variance = found.variance[member].tolist()
        for label, number in pathways:
            size = number.bit_count()
            joint = [amplification[number], variance[number]] if size > 1 else [None, None]
            rows.append([name, MEMBERS[member], role, label, size, sensitivity[number], *joint, before, after[number]])
    return rows


def section(communities: Communities) -> Section:
    unstable = []
    for name, found in whole(communities).items():
        count = int((found.stability_before > 0).sum())
        if count:
            unstable.append(f"{count} of {len(found.communities)} for {name}")
    if unstable:
        stability = f"Unstable communities are kept, as in the source: {listed(unstable)}."
    else:
        stability = "All of them are stable."
    return Section(
        key="motifs",
        title="Motif table",
        paragraphs=[
            "The motif table says how each member of a three-species motif responds to each pathway, which is a set "
            "of processes pressed together. A species' scores are sums of its entries.",
            f"It is the mean over a set of model communities: {communities.title}. {stability}",
        ],
        figures=FIGURES,
        tables=["motifs"],
    )
