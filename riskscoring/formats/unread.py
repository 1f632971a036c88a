"""What to say of, and offer for, columns that look like scores but match no attribute."""

import re
from collections.abc import Sequence

from assessments.kit.layout import Layout, Remedy, Role, TableLayout
from assessments.kit.phrasing import listed
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.letters import at_letter
from riskscoring.domain.scheme import AXES
from riskscoring.formats.columns import group_above
from riskscoring.formats.headers import holds_quality
from riskscoring.formats.roles import NEW_ATTRIBUTES, NewAttribute
from riskscoring.formats.table import ScoreTable

_FINISHED = re.compile(r"(?<![a-z])psa(?![a-z])|vulnerab", re.IGNORECASE)
_KINDS = {new: kind for kind, new in NEW_ATTRIBUTES.items()}


def advice(tables: Sequence[ScoreTable]) -> str:
    """Where to look, in a table that may be many screens wide."""
    places = [_place(table.grid, column) for table in tables for column in table.unread]
    finished = [f"“{label}”" for table in tables for label in table.labels if _FINISHED.search(label)]
    if finished and len(places) < 2:
        return (
            f"{finished[0]} looks like a finished result. "
            "PSA starts from each stock's score on each attribute, so look for the sheet that has those."
        )
    if places:
        return f"Say which columns hold your own attributes. These look like scores: {listed(places, 12)}."
    return ""


def _place(grid: Grid, column: int) -> str:
    return f"{grid.titled([column])} in {grid.label(column)}" if grid.heading(column) else grid.label(column)


def as_attributes(tables: Sequence[ScoreTable]) -> list[Remedy]:
    """For the columns whose axis the file names. Only the user can say which way productivity runs."""
    axes = [_axes_named(table) for table in tables]
    found = [axis for named in axes for axis in named.values()]
    if not found:
        return []
    counts = listed([f"{found.count(axis)} under {axis}" for axis in AXES if axis in found])
    ways = {False: "; productivity 3 is most productive", True: "; productivity 3 is most at risk"}
    if "productivity" not in found:
        ways = {True: "; 3 is most at risk"}
    remedies = []
    for three_is_risky, way in ways.items():
        kinds = {
            "productivity": _KINDS[NewAttribute("productivity", three_is_risky)],
            "susceptibility": _KINDS[NewAttribute("susceptibility", three_is_risky=True)],
        }
        changes = []
        for table, named in zip(tables, axes, strict=True):
            file, sheet = table.grid.account.layout.key
            roles = tuple(Role(at_letter(column), "score", kinds[axis]) for column, axis in named.items())
            changes.append(TableLayout(file=file, sheet=sheet, roles=roles))
        remedies.append(Remedy(f"Use the {counts}{way}", "", Layout(tables=tuple(changes))))
    return remedies


def _axes_named(table: ScoreTable) -> dict[int, str]:
    """By column: from its own headings, or the words above them, or the name of its sheet or file."""
    grid = table.grid
    found: dict[int, str] = {}
    for column in table.unread:
        if holds_quality(grid.heading(column)):
            continue
        for text in (grid.heading(column), group_above(grid, column), grid.account.layout.sheet, grid.account.title):
            named = [axis for axis in AXES if axis in text.casefold()]
            if len(named) == 1:
                found[column] = named[0]
                break
    return found
