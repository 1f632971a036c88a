"""PSA files: score tables, the rPSA and EcoRAMS templates, the save file of NOAA's app, and scheme files."""

from collections.abc import Sequence

from assessments.kit.problems import InputError, Problem, Remarks, doubts_first
from assessments.kit.tabular.laying_out import lay_out
from assessments.kit.tabular.source import Source
from riskscoring.domain.scheme import Scheme
from riskscoring.domain.stocks import ATTRIBUTES
from riskscoring.formats import long, noaa_app, template, wide
from riskscoring.formats.animals import settle_animals, with_keys_for
from riskscoring.formats.combining import combine
from riskscoring.formats.experts import as_one_panel, pool_sheet
from riskscoring.formats.opening import Opened, lay_out_tables, open_tables, other_sheets
from riskscoring.formats.own_attributes import OwnAttributes
from riskscoring.formats.sample import sample
from riskscoring.formats.shapes import Shapes
from riskscoring.formats.sheet import Mapping, Sheet
from riskscoring.formats.table import ScoreTable


def read_scores(sources: Sequence[Source], scheme: Scheme, mapping: Mapping | None = None) -> Sheet:
    """Recognise the files' layout and read them. Raises InputError with every problem found."""
    mapping, remarks = mapping or Mapping(), Remarks()
    shapes = Shapes(scheme, mapping)
    opened = open_tables(sources, shapes, remarks)
    grids = [each.grid for each in opened]
    if any(template.recognises(grid) for grid in grids) or all(noaa_app.recognises(grid) for grid in grids):
        sheet = _read_fixed_format(opened, scheme, mapping)
    else:
        sheet = _read_tables(opened, shapes, scheme, mapping)
    settle_animals(sheet, scheme, grids[0])
    sources[0].reading.sample = sample(sheet)

    if not sheet.rows and not remarks.problems:
        grids[0].refuse("There are no stocks below the header.")
    remarks.raise_problems()
    ATTRIBUTES.check(len(sheet.scheme.attributes), grids[0].name)
    if problems := sheet.scheme.problems():
        raise InputError(Problem(problem, grids[0].name) for problem in problems)
    sheet.find_invertebrates(grids[0])
    sheet.check_overrides()
    sheet.warnings = doubts_first(remarks.warnings)
    return sheet


def _read_fixed_format(opened: Sequence[Opened], scheme: Scheme, mapping: Mapping) -> Sheet:
    grids = [lay_out(grid, source) for source, grid in opened]
    if mapping.scale:
        raise grids[0].error("This kind of file is always scored from 1 to 3, so it takes no other scale.")
    for grid in grids:
        grid.account.has_roles = False
    if any(template.recognises(grid) for grid in grids):
        return template.read(grids, scheme, mapping)
    sheet = noaa_app.read(grids, scheme)
    if mapping.productivity_3_means:
        sheet.read_productivity_as(mapping.productivity_3_means, grids[0])
    return sheet


def _read_tables(opened: Sequence[Opened], shapes: Shapes, scheme: Scheme, mapping: Mapping) -> Sheet:
    if problem := other_sheets(opened, shapes):
        raise problem
    grids = lay_out_tables(opened, shapes, mapping)
    own = OwnAttributes(grids, scheme if mapping.productivity else with_keys_for(grids, scheme), mapping)
    remarks = grids[0].remarks
    if mapping.scale:
        grids[0].doubt(
            f"Scores from 1 to {mapping.scale[1]} were brought onto 1 to 3 in equal steps. The risk categories were "
            "made for three steps, so rely on the order of the stocks more than on their categories."
        )
    tables: list[ScoreTable] = []
    for grid in grids:
        try:
            if long.recognises(grid, mapping):
                tables.append(long.read_table(grid, own.scheme, mapping))
            else:
                tables.append(wide.read_table(grid, own.scheme, mapping, tables[0] if tables else None))
        except InputError as error:
            remarks.problems += error.problems
    if len(tables) < len(grids):
        remarks.raise_problems()
    return pool_sheet(combine(as_one_panel(tables), own), grids[0], mapping)


__all__ = ["Mapping", "Sheet", "read_scores"]
