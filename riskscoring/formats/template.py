"""The rPSA template: a productivity file, then a susceptibility file, or as in EcoRAMS one for each fishery."""

import math
import re
from collections.abc import Sequence
from pathlib import PurePath

from msgspec.structs import replace

from assessments.kit.names import header_key, name_key
from assessments.kit.phrasing import brief, listed
from assessments.kit.tabular.grid import Grid
from riskscoring.domain.scheme import Attribute, AxisName, Direction, Scheme
from riskscoring.domain.settings import Settings
from riskscoring.domain.stocks import Fishery
from riskscoring.engine.cumulative import Baseline
from riskscoring.formats.headers import Headings, own_scheme
from riskscoring.formats.sheet import Given, Mapping, Row, Sheet
from riskscoring.formats.template_file import FIRST_LABEL, TemplateFile, find_setting

_CUTOFFS = "Low and high percentile cut-offs for attribute scoring"
_THRESHOLDS = "Low and high thresholds"
_REVERSED = "Scoring in reversed risk order?"
_BASELINES: dict[str, Baseline] = {"": "neutral", "n": "neutral", "c": "compounding", "a": "antagonistic"}


def recognises(grid: Grid) -> bool:
    return find_setting(grid, FIRST_LABEL) is not None


def read(grids: Sequence[Grid], scheme: Scheme, mapping: Mapping) -> Sheet:
    opened = [TemplateFile.open(grid) for grid in grids]
    files = [file for file in opened if file is not None]
    if len(grids) == 1:
        grids[0].refuse(
            "The rPSA template is a pair of files. Give the productivity file, then the susceptibility file."
        )
    if mapping.stock or mapping.fishery or mapping.productivity or mapping.susceptibility:
        grids[0].refuse("The rPSA template has a fixed layout, so its columns cannot be mapped.")
    grids[0].remarks.raise_problems()

    first, *others = files
    in_file: Direction = "risky" if first.choice(_REVERSED, ("Y", "N")) == "n" else "productive"
    direction = mapping.productivity_3_means or in_file
    attributes = [_attributes(first, "productivity", scheme, files)]
    attributes += [_attributes(file, "susceptibility", scheme, files) for file in others]
    attributes = _as_first_spelt(attributes)
    scheme = replace(_scheme_with(scheme, attributes, direction), settings=_settings(first, others, scheme.settings))
    sheet = Sheet("rPSA template", scheme, fisheries=_fisheries(others))

    groups = first.groups()
    productivity = {line: _cells(first, line, attributes[0]) for line in groups}
    for number, file in enumerate(others):
        for line, paired in _pair_rows(first, list(groups), file):
            name = first.grid.name_in(line, first.left + 1)
            fishery = sheet.fisheries[number].name if sheet.fisheries else groups[line]
            row = sheet.add(Row(name, fishery, line), first.grid, first.left + 1)
            row.cells = {key: given.copy() for key, given in productivity[line].items()}
            row.cells |= _cells(file, paired, attributes[number + 1])
    sheet.read_productivity_as(direction, first.grid)
    return sheet


def _attributes(file: TemplateFile, axis: AxisName, scheme: Scheme, files: list[TemplateFile]) -> list[Attribute]:
    """The attribute of each score column: the scheme's where it knows the heading, otherwise a new one."""
    headings = Headings(scheme)
    across = files[1:] if axis == "productivity" else files[:1]
    shared = {header_key(heading) for other in across for heading in other.headings}
    attributes: list[Attribute] = []
    for column, heading in zip(file.score_columns, file.headings, strict=True):
        name = heading
        # Both axes may number their attributes from 1.
        if header_key(heading) in shared:
            name = f"{axis.capitalize()} {heading[0].lower()}{heading[1:]}"
        attribute = headings.attribute(name) or Attribute(name=name, axis=axis)
        if header_key(attribute.name) in (header_key(each.name) for each in attributes):
            file.grid.refuse(f"{attribute.name} has two columns. Keep one of them.", file.grid.header_row, column)
        attributes.append(attribute)
    misplaced = [attribute.name for attribute in attributes if attribute.axis != axis]
    label = name_key(file.text("Axis label"))
    if misplaced or (label in ("productivity", "susceptibility") and label != axis):
        evidence = f"it has {listed(misplaced, 3)}" if misplaced else f"it is labelled “{label}”"
        message = f"This should be a {axis} file, but {evidence}. Give the productivity file first."
        file.grid.refuse(message, file.grid.header_row)
    known = [attribute for attribute in attributes if attribute in scheme.attributes]
    new = [attribute.name for attribute in attributes if attribute not in known]
    if known and new:
        file.grid.warn(f"Not in the scheme, so added as attributes: {listed(new, 30)}.{headings.hint(new[0])}")
    _check_weight_order(file)
    return attributes


def _check_weight_order(file: TemplateFile) -> None:
    """Weights pair with scores by position, so a weight headed as another attribute's is a slip."""
    keys = [header_key(heading) for heading in file.headings]
    for expected, column in zip(keys, file.weight_columns, strict=True):
        named = re.sub("weights?$", "", header_key(file.grid.cell(file.grid.header_row or 0, column)))
        if named in keys and named != expected:
            file.grid.refuse("The weights must stand in the same order as the scores.", file.grid.header_row, column)


def _as_first_spelt(per_file: list[list[Attribute]]) -> list[list[Attribute]]:
    """An attribute that several files have is the one that the first of them gives."""
    first_given: dict[str, Attribute] = {}
    result = []
    for attributes in per_file:
        own = {header_key(each.name): each for each in attributes}
        first_given = own | first_given
        result.append([first_given[header_key(each.name)] for each in attributes])
    return result


def _scheme_with(scheme: Scheme, per_file: list[list[Attribute]], direction: Direction) -> Scheme:
    ordered = list(dict.fromkeys(attribute for attributes in per_file for attribute in attributes))
    new = [attribute for attribute in ordered if attribute not in scheme.attributes]
    if len(new) == len(ordered):
        return own_scheme(scheme, new, direction)
    return replace(scheme, attributes=(*scheme.attributes, *new))


def _settings(first: TemplateFile, others: list[TemplateFile], settings: Settings) -> Settings:
    thresholds = first.pair(_THRESHOLDS, "threshold")
    models = [(file.mean, file.pair(_CUTOFFS, "cut-off")) for file in others]
    for file, model in zip(others, models, strict=True):
        if file.pair(_THRESHOLDS, "threshold", ordered=False) != thresholds:
            line, column = find_setting(file.grid, _THRESHOLDS) or (None, None)
            used = " and ".join(brief(threshold) for threshold in thresholds)
            file.grid.warn(
                f"These thresholds differ from the productivity file's, {used}, which are used.", line, column
            )
        if model != models[0]:
            file.grid.refuse("All susceptibility files must use the same mean and the same cut-offs.", 0)
        if file.choice(_REVERSED, ("Y", "N")) == "y":
            file.grid.refuse("In a susceptibility file 3 must mean high risk; it cannot be in reversed order.", 0)
    return replace(
        settings,
        productivity_mean=first.mean,
        productivity_cutoffs=first.pair(_CUTOFFS, "cut-off"),
        susceptibility_mean=models[0][0],
        susceptibility_cutoffs=models[0][1],
        thresholds=thresholds,
        standard="hobday",
    )


def _fisheries(files: list[TemplateFile]) -> list[Fishery]:
    """With several susceptibility files, each is a fishery: named by its axis label, else by the file's name."""
    baselines = [_BASELINES[file.choice("Compound model?", ("N", "C", "A"))] for file in files]
    if len(files) == 1:
        if baselines[0] != "neutral":
            files[0].grid.warn("“Compound model” applies only where there are several susceptibility files.")
        return []
    names = _fishery_names(files)
    fisheries = []
    for file, name, baseline in zip(files, names, baselines, strict=True):
        place = find_setting(file.grid, "Weight")
        weight = file.grid.number(*place, "weight", 0, math.inf) if place else None
        fisheries.append(Fishery(name=name, weight=1.0 if weight is None else weight, baseline=baseline))
    return fisheries


def _fishery_names(files: list[TemplateFile]) -> list[str]:
    labels = [file.text("Axis label") for file in files]
    stems = [PurePath(file.grid.name).stem for file in files]
    for names in (labels, stems):
        distinct = {name_key(name) for name in names} - {""}
        if len(distinct) == len(files):
            return names
    return [f"Fishery {number}" for number in range(1, len(files) + 1)]


def _pair_rows(first: TemplateFile, lines: list[int], other: TemplateFile) -> list[tuple[int, int]]:
    """Rows pair up by position, and their stock names must agree."""
    paired = [line for line in other.grid.body() if any(other.grid.rows[line][other.left + 1 :])]
    pairs = list(zip(lines, paired, strict=False))
    for line, partner in pairs:
        ours = first.grid.name_in(line, first.left + 1)
        theirs = other.grid.name_in(partner, other.left + 1)
        if name_key(ours) != name_key(theirs):
            message = f"This stock is “{theirs}”, but its partner in row {line + 1} of {first.grid.name} is “{ours}”."
            other.grid.refuse(
                f"{message} Both files must list the same stocks in the same order.", partner, other.left + 1
            )
            if len(lines) != len(paired):
                break  # every later row is out of step for the same reason
    if len(lines) != len(paired):
        other.grid.refuse(f"This file has {len(paired)} stocks, and {first.grid.name} has {len(lines)}.")
    return pairs


def _cells(file: TemplateFile, line: int, attributes: list[Attribute]) -> dict[str, Given]:
    grid = file.grid
    cells: dict[str, Given] = {}
    for attribute, score_at, weight_at in zip(attributes, file.score_columns, file.weight_columns, strict=True):
        score = grid.number(line, score_at, "score", 1, 3)
        cells[attribute.name] = {"score": score, "weight": grid.number(line, weight_at, "weight", 0, math.inf)}
        if score is not None and not grid.cell(line, weight_at):
            grid.refuse("This score's weight is blank. Give one; 0 leaves the score out.", line, weight_at)
    for column in range(file.score_columns.stop, len(grid.rows[line])):
        if column not in file.weight_columns and grid.cell(line, column):
            grid.refuse("This cell must be blank. Look for a stray separator earlier in the row.", line, column)
    return cells
