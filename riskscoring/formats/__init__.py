"""PSA files: score tables, the rPSA and EcoRAMS templates, the save file of NOAA's app, and scheme files."""

from collections.abc import Sequence

from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.reading import read_grid
from assessments.kit.tabular.source import Source
from riskscoring.domain.scheme import Scheme
from riskscoring.domain.stocks import ATTRIBUTES
from riskscoring.formats import long, noaa_app, template, wide
from riskscoring.formats.sheet import Mapping, Sheet


def read_scores(sources: Sequence[Source], scheme: Scheme, mapping: Mapping | None = None) -> Sheet:
    """Recognise the files' layout and read them. Raises InputError with every problem found."""
    mapping, remarks, grids = mapping or Mapping(), Remarks(), []
    for source in sources:
        try:
            grids.append(read_grid(source, remarks))
        except InputError as error:
            remarks.problems += error.problems
    remarks.raise_problems()

    if any(template.recognises(grid) for grid in grids):
        sheet = template.read(grids, scheme, mapping)
    elif all(noaa_app.recognises(grid) for grid in grids):
        sheet = noaa_app.read(grids, scheme)
    elif len(grids) > 1:
        raise InputError(
            Problem(
                "Several files are read together only if they are rPSA templates (productivity, then susceptibility) "
                "or save files of NOAA's app. Give score tables one at a time.",
                listed([grid.name for grid in grids]),
            )
        )
    elif long.recognises(grids[0], mapping):
        sheet = long.read(grids[0], scheme, mapping)
    else:
        sheet = wide.read(grids[0], scheme, mapping)

    if not sheet.rows and not remarks.problems:
        grids[0].refuse("There are no stocks below the header.")
    remarks.raise_problems()
    ATTRIBUTES.check(len(sheet.scheme.attributes), grids[0].name)
    if problems := sheet.scheme.problems():
        raise InputError(Problem(problem, grids[0].name) for problem in problems)
    if mapping.productivity_3_means and not template.recognises(grids[0]):
        sheet.read_productivity_as(mapping.productivity_3_means, grids[0])
    sheet.find_invertebrates(grids[0])
    sheet.check_overrides()
    sheet.warnings = remarks.warnings
    return sheet


__all__ = ["Mapping", "Sheet", "read_scores"]
