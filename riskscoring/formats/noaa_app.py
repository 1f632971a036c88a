"""The save file of NOAA's PSA app: one stock, with chances of 3, 2 and 1 for each numbered attribute."""

import math
import re
from collections.abc import Sequence
from pathlib import PurePath

from assessments.kit.names import MAX_NAME_LENGTH, header_key, tidy_name
from assessments.kit.phrasing import listed
from assessments.kit.tabular.grid import Grid
from riskscoring.domain.scheme import Scheme, built_in
from riskscoring.formats.cells import read_chances, read_note
from riskscoring.formats.headers import Headings
from riskscoring.formats.sheet import Given, Row, Sheet

_CHANCE_HEADINGS = ("Probability Score = Low (1)", "Probability Score = Moderate (2)", "Probability Score = High (3)")
_LABEL = re.compile(r"(productivity|susceptibility)attribute\d+")


def _attribute_names() -> dict[str, str]:
    """The NOAA attribute behind each of the app's row labels."""
    productivity, susceptibility = (built_in("noaa").on(axis) for axis in ("productivity", "susceptibility"))
    # The app lists spawner biomass before F / M, unlike the published table.
    susceptibility[4], susceptibility[5] = susceptibility[5], susceptibility[4]
    return {
        f"{attribute.axis}attribute{number}": attribute.name
        for attributes in (productivity, susceptibility)
        for number, attribute in enumerate(attributes, start=1)
    }


def recognises(grid: Grid) -> bool:
    wanted = {header_key(heading) for heading in _CHANCE_HEADINGS}
    return grid.find_header(lambda row: wanted.issubset(header_key(text) for text in row))


def _row_label(row: Sequence[str]) -> str:
    for text in row:
        key = header_key(text)
        if _LABEL.fullmatch(key):
            return key
    return ""


def read(grids: Sequence[Grid], scheme: Scheme) -> Sheet:
    sheet = Sheet("Save file of NOAA's app", scheme)
    headings = Headings(scheme)
    attributes = {label: headings.attribute(name) for label, name in _attribute_names().items()}
    if None in attributes.values() or scheme.productivity_3_means != "productive":
        grids[0].refuse(f"NOAA's app scores the NOAA attributes, and the scheme “{scheme.name}” does not match them.")
        return sheet
    for grid in grids:
        name = tidy_name(PurePath(grid.name).stem)[:MAX_NAME_LENGTH]
        row = sheet.add(Row(name, "", grid.header_row or 0), grid, None)
        grid.warn(f"This kind of file names no stock, so the stock is called “{name}”, after the file.")
        chances = [grid.column_of([heading]) for heading in _CHANCE_HEADINGS]
        weight = grid.column_of(["Weight"])
        comment = grid.column_of(["Comments"])
        for line in grid.body():
            attribute = attributes.get(_row_label(grid.rows[line]))
            if attribute is None or attribute.name in row.cells:
                grid.refuse(
                    "Rows must be “Productivity attribute” 1-10 or “Susceptibility attribute” 1-12, once each.", line, 0
                )
                continue
            note = read_note(grid, line, comment)
            spread = read_chances(grid, line, chances)
            given: Given = {
                "score": None,
                "chances": spread,
                "weight": grid.number(line, weight, "weight", 0, math.inf),
                "note": "" if note == "NA" else note,
            }
            # With only one possible score, nothing is uncertain.
            if spread is not None and spread.count(0) == 2:
                given["score"] = 1.0 + spread.index(max(spread))
                given["chances"] = None
            row.cells[attribute.name] = given
        if absent := [each.name for each in attributes.values() if each and each.name not in row.cells]:
            grid.refuse(f"There is no row for {listed(absent)}. The file may be cut short.")
    return sheet
