"""A study's tables: sensitivities, how each stressor is scaled, and options."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from assessments.kit.names import header_key, name_key
from assessments.kit.options import OPTIONS, Described
from assessments.kit.phrasing import counted, listed
from assessments.kit.problems import Remarks
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.numbers import BLANKS
from assessments.kit.tabular.reading import read_grid
from assessments.kit.tabular.source import Source
from maps.domain import LARGEST_SENSITIVITY, Change, Option, Scale, Scaling, Spread
from maps.names import Finder, with_hints

ROLES = ("species",)
MOST_FACTOR = 1000
_TRANSFORMS = {"": False, "none": False, "log1p": True, "log": True, "ln": True}
_SCALES: dict[str, Scale] = {"": "none", "none": "none", "p99": "p99", "max": "max", "percentile": "percentile"}


@dataclass(frozen=True)
class Recipe:
    """With no `divisor`, it is found from the layer."""

    group: str = ""
    logged: bool = False
    scale: Scale = "none"
    divisor: float | None = None

    def __str__(self) -> str:
        return f"{self.scaling}; {self.group}" if self.group else str(self.scaling)

    @property
    def scaling(self) -> Scaling:
        return Scaling(logged=self.logged, scale=self.scale, divisor=self.divisor)

    def completed(self, spread: Spread) -> "Recipe":
        return replace(self, divisor=self.divisor or spread.divisor(self.scale, logged=self.logged))


# By the positions of species and stressor, with the species in the file's order.
Sensitivities = dict[int, dict[int, float | None]]


def _matched(
    grid: Grid, names: dict[int, str], known: Sequence[str], *, are_rows: bool, column: int = 0
) -> dict[int, int]:
    """For the rows or columns with these names: the position of each among the `known`."""
    finder, found, first = Finder(known), dict[int, int](), dict[int, int]()
    for at, name in names.items():
        match = finder.find(name)
        if match is None:
            continue
        if first.setdefault(match, at) == at:
            found[at] = match
        elif are_rows:
            grid.refuse(f"“{name}” is also in {grid.line_label(first[match])}. Keep one of them.", at, column)
        else:
            grid.refuse(f"“{name}” is also in {grid.label(first[match])}. Keep one of them.", grid.header_row, at)
    return found


def _report_spare(grid: Grid, spare: list[str], lacking: list[str], what: str) -> None:
    if spare:
        message = f"No {what} has the name of {counted(len(spare), 'entry', 'entries')} here, so nothing is read for"
        grid.warn(f"{message}: {with_hints(spare, lacking)}.", unknown=spare)


def _row_names(grid: Grid, lines: list[int], column: int) -> dict[int, str]:
    names = {line: grid.name_in(line, column) for line in lines}
    for line in [line for line, name in names.items() if not name]:
        grid.refuse("This row has no name. Name it, or delete the row.", line, column)
    return {line: name for line, name in names.items() if name}


def read_sensitivities(
    source: Source, species: Sequence[str], stressors: Sequence[str], remarks: Remarks
) -> Sensitivities:
    """A row for each species and a column for each stressor, or the other way round, or a row for each pair."""
    grid = read_grid(source, remarks)
    finders = Finder(stressors), Finder(species)
    if grid.find_header(lambda row: {"species", "stressor"} <= set(map(header_key, row))):
        return _long(grid, species, stressors)
    if not grid.find_header(lambda row: any(finders[0].find(cell) is not None for cell in row[1:] or row)):
        grid.find_widest_header()
    grid.align_header()
    lines = list(grid.body())
    first = _name_column(grid, lines, finders)
    rows = _row_names(grid, lines, first)
    if all(finders[1].find(name) is None for name in rows.values()) and any(
        finders[0].find(name) is not None for name in rows.values()
    ):
        grid.find_header(lambda row: any(finders[1].find(cell) is not None for cell in row))
        turned = _wide(grid, first, (stressors, "stressor layer"), (species, "range"))
        found: Sensitivities = {}
        for stressor, values in turned.items():
            for at, value in values.items():
                found.setdefault(at, {})[stressor] = value
        return found
    return _wide(grid, first, (species, "range"), (stressors, "stressor layer"))


def _name_column(grid: Grid, lines: list[int], finders: Sequence[Finder]) -> int:
    """The one that names most layers, since a table may give both common and scientific names."""
    if said := grid.account.said_to_be("species"):
        return said[0]

    def matches(column: int) -> tuple[int, bool]:
        names = [grid.text(line, column) for line in lines]
        return sum(each.find(name) is not None for name in names for each in finders), grid.holds_text(column, lines)

    return max(range(min(len(grid.header), 10)), key=matches, default=0)


def _wide(
    grid: Grid, first: int, down: tuple[Sequence[str], str], across: tuple[Sequence[str], str]
) -> dict[int, dict[int, float | None]]:
    lines = list(grid.body())
    row_names = {line: grid.name_in(line, first) for line in lines if grid.cell(line, first)}
    headings = {at: grid.heading(at) for at in range(len(grid.header)) if at != first and grid.heading(at)}
    rows = _matched(grid, row_names, down[0], are_rows=True, column=first)
    columns = _matched(grid, headings, across[0], are_rows=False)
    grid.account.take(first, "species")
    for column in columns:
        grid.account.take(column, "sensitivity")
    for names, matched, (known, what) in ((headings, columns, across), (row_names, rows, down)):
        spare = [name for at, name in names.items() if at not in matched]
        if not matched:
            message = f"No {'heading' if names is headings else 'row'} names a {what}, such as {listed(known[:3])}."
            grid.refuse(message, grid.header_row, unknown=spare)
        else:
            _report_spare(grid, spare, [name for at, name in enumerate(known) if at not in matched.values()], what)
    grid.report_unused({first, *headings}, mappable=False)
    return {
        row: {at: grid.number(line, column, "sensitivity", 0, LARGEST_SENSITIVITY) for column, at in columns.items()}
        for line, row in rows.items()
    }


def _long(grid: Grid, species: Sequence[str], stressors: Sequence[str]) -> Sensitivities:
    of_species, of_stressor = grid.take("species"), grid.take("stressor")
    of_value = grid.take("sensitivity", "value", "score")
    if of_value is None:
        raise grid.no_header("a column “sensitivity” beside “species” and “stressor”")
    grid.report_unused({of_species, of_stressor, of_value})
    found: Sensitivities = {}
    finders, spare, first = (Finder(species), Finder(stressors)), dict[str, None](), dict[tuple[int, int], int]()
    for line in grid.body():
        names = grid.name_in(line, of_species), grid.name_in(line, of_stressor)
        row, column = finders[0].find(names[0]), finders[1].find(names[1])
        if row is None or column is None:
            spare[names[0] if row is None else names[1]] = None
        elif first.setdefault((row, column), line) != line:
            grid.refuse(f"This pair is also in {grid.line_label(first[row, column])}. Keep one of them.", line)
        else:
            found.setdefault(row, {})[column] = grid.number(line, of_value, "sensitivity", 0, LARGEST_SENSITIVITY)
    _report_spare(grid, list(spare), [*species, *stressors], "layer")
    if not found:
        grid.refuse("No row names both a range and a stressor layer.")
    return found


def read_scaling(source: Source, stressors: Sequence[str], remarks: Remarks) -> dict[int, Recipe]:
    grid = read_grid(source, remarks)
    grid.find_header(lambda row: "stressor" in map(header_key, row))
    name, group, transform, scale, divisor = map(grid.take, ("stressor", "group", "transform", "scale", "divisor"))
    if name is None or (transform is None and scale is None):
        raise grid.no_header("the columns stressor, transform and scale")
    grid.report_unused({name, group, transform, scale, divisor})
    names = _row_names(grid, list(grid.body()), name)
    rows, recipes = _matched(grid, names, stressors, are_rows=True, column=name), {}
    lacking = [each for at, each in enumerate(stressors) if at not in rows.values()]
    _report_spare(grid, [each for line, each in names.items() if line not in rows], lacking, "stressor layer")
    if not rows:
        grid.refuse(f"No row names a stressor layer, such as {listed(stressors[:3])}.", grid.header_row)
    elif lacking:
        grid.warn(f"There is no row for {listed(lacking, 50)}.")
    for line, at in rows.items():
        logged = _TRANSFORMS.get(name_key(grid.cell(line, transform)))
        chosen = _SCALES.get(name_key(grid.cell(line, scale)))
        fixed = grid.number(line, divisor, "divisor", 1e-300, math.inf)
        if logged is None:
            grid.refuse(
                f"“{grid.cell(line, transform)[:40]}” is not a transform. Write none or log1p.", line, transform
            )
        if chosen is None:
            message = f"“{grid.cell(line, scale)[:40]}” is not a scale. Write p99, max, percentile or none."
            grid.refuse(message, line, scale)
        elif fixed and chosen not in ("p99", "max"):
            grid.refuse("A divisor goes with the scale p99 or max.", line, divisor)
        recipes[at] = Recipe(grid.name_in(line, group), bool(logged), chosen or "none", fixed)
    return recipes


def read_options(source: Source, stressors: Sequence[str], zones: Sequence[str], remarks: Remarks) -> list[Option]:
    """A row for each change. A blank zone means everywhere."""
    grid = read_grid(source, remarks)
    grid.find_header(lambda row: "option" in map(header_key, row))
    option, stressor, zone, factor, added = map(grid.take, ("option", "stressor", "zone", "factor", "add"))
    if option is None or stressor is None or (factor is None and added is None):
        raise grid.no_header("the columns option, stressor, and factor or add")
    grid.report_unused({option, stressor, zone, factor, added})

    def position(line: int, column: int | None, known: Sequence[str], what: str) -> int | None:
        found = Finder(known).find(grid.name_in(line, column))
        if found is None:
            others = f"They are {listed(known, 20)}." if known else "The study has none."
            named = grid.cell(line, column)[:40]
            fault = f"There is no {what} “{named}”." if named else f"This row names no {what}."
            grid.refuse(f"{fault} {others}", line, column)
        return found

    options: dict[str, Option] = {}
    for line, name in _row_names(grid, list(grid.body()), option).items():
        times = grid.number(line, factor, "factor", 0, MOST_FACTOR)
        plus = grid.number(line, added, "number to add", -MOST_FACTOR, MOST_FACTOR)
        if all(grid.cell(line, column).casefold() in BLANKS for column in (factor, added)):
            grid.refuse("Give a factor, or a number to add.", line)
        change = Change(
            stressor=position(line, stressor, stressors, "stressor") or 0,
            zone=position(line, zone, zones, "zone") if grid.cell(line, zone) else None,
            factor=1.0 if times is None else times,
            added=plus or 0.0,
        )
        options.setdefault(name_key(name), Option(Described(name), [])).changes.append(change)
    OPTIONS.check(len(options), grid.name)
    if not options:
        grid.refuse("The table has no options.")
    return list(options.values())
