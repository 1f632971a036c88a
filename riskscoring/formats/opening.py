"""From score files to their tables, each laid out and with its columns of names marked."""

from collections.abc import Sequence
from typing import NamedTuple

from assessments.kit.layout import Role, TableLayout
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.laying_out import lay_out
from assessments.kit.tabular.letters import at_letter, lettered
from assessments.kit.tabular.reading import open_grid
from assessments.kit.tabular.source import Source
from assessments.kit.tabular.workbooks import reading_sheets, visible_sheets
from riskscoring.formats.cells import named_stock_column
from riskscoring.formats.shapes import Shapes
from riskscoring.formats.sheet import Mapping


class Opened(NamedTuple):
    source: Source
    grid: Grid


def open_tables(sources: Sequence[Source], shapes: Shapes, remarks: Remarks) -> list[Opened]:
    opened: list[Opened] = []
    for source in sources:
        try:
            sheets = shapes.sheets(source, alone=len(sources) == 1)
            grids = [open_grid(sheet, remarks) for sheet in sheets]
        except InputError as error:
            remarks.problems += error.problems
            continue
        if len(sheets) > 1:
            for sheet, grid in zip(sheets, grids, strict=True):
                grid.name, grid.account.title = f"{source.name} [{sheet.sheet}]", sheet.sheet
        if sheets[0].sheet and not source.named_sheets:
            remarks.warnings.append(_sheets_read(source, [sheet.sheet for sheet in sheets]))
        opened += map(Opened, sheets, grids)
    remarks.raise_problems()
    return opened


def _sheets_read(source: Source, titles: list[str]) -> Problem:
    others = [title for title in visible_sheets(source) if title not in titles]
    rest = f", and not {listed(others, 20)}" if others else ""
    if len(titles) == 1:
        return Problem(f"The sheet “{titles[0]}” was read{rest}.", source.name)
    return Problem(f"The sheets {listed([f'“{title}”' for title in titles], 20)} were read{rest}.", source.name)


def other_sheets(opened: Sequence[Opened], shapes: Shapes) -> InputError | None:
    """The likeliest cause, if a workbook's first sheet holds no attribute and others do."""
    source, grid = opened[0]
    said = grid.account.layout
    if len(opened) > 1 or not source.is_workbook or source.named_sheets or said.roles or said.header_rows:
        return None
    if shapes.of(grid).axes or len(visible_sheets(source)) < 2:
        return None
    recognised = shapes.sheets_with_scores(source)
    titles = recognised or ([] if shapes.names_columns or said.words else shapes.sheets_like_scores(source))
    if not titles or said.sheet in titles:
        return None
    remedies = [reading_sheets(source, [title]) for title in titles[:3]]
    if len(recognised) > 1:
        remedies.append(reading_sheets(source, titles))
    remedies.append(reading_sheets(source, [said.sheet]))
    message = f"The first sheet, “{said.sheet}”, does not seem to hold the scores. Which sheet does?"
    return grid.error(message, remedies=remedies)


def lay_out_tables(opened: Sequence[Opened], shapes: Shapes, mapping: Mapping) -> list[Grid]:
    grids = []
    for source, grid in opened:
        said, guess = grid.account.layout, shapes.of(grid).layout
        grid = lay_out(grid, source, guess)
        grid.account.scale = mapping.scale
        _tell_of_guess(grid, said, guess)
        grids.append(grid)
    for role in ("stock", "fishery"):
        if reference := getattr(mapping, role):
            _mark(grids, reference, role)
    if mapping.join:
        for number, grid in enumerate(grids):
            _mark_key(grid, mapping.join[1 if number else 0], mapping)
    return grids


def _mark_key(grid: Grid, reference: str, mapping: Mapping) -> None:
    """So that it is not reported as ignored, and names the stocks of a table that has no other names."""
    for column in grid.columns_named(reference)[:1]:
        if column not in grid.account.said and named_stock_column(grid, mapping) != column:
            grid.account.said[column] = Role(reference, "key")


def _tell_of_guess(grid: Grid, said: TableLayout, guess: TableLayout) -> None:
    if guess.transpose and said.transpose is None:
        grid.warn("The attributes run down the side, so each column was read as a stock.")
    lines = grid.account.header_lines
    if lines and len(lines) > 1 and not said.header_rows:
        grid.warn(
            f"The headings were taken from {grid.line_label(lines[0])} and {grid.line_label(lines[-1])} together."
        )


def _mark(grids: Sequence[Grid], reference: str, role: str) -> None:
    """In every table that has the column. Among several, a letter counts only where its column holds names."""
    is_found = False
    for grid in grids:
        found = grid.columns_named(reference)
        if lettered(reference) is not None and len(grids) > 1:
            found = [column for column in found if grid.holds_text(column, list(grid.body()))]
        if len(found) > 1:
            letters = listed([at_letter(column) for column in found], 6)
            raise grid.error(f"Several columns are “{reference}”. Name one by its letter: {letters}.", grid.header_row)
        if found and not grid.account.said_to_be(role):
            grid.account.said.setdefault(found[0], Role(reference, role))
        is_found = is_found or bool(found)
    if not is_found:
        grid = grids[0]
        headings = grid.titled([column for column, heading in enumerate(grid.header) if heading], 12)
        letter = f" For the letter, write @{reference}." if lettered(f"@{reference}") and reference.isupper() else ""
        raise grid.error(f"There is no column “{reference}”.{letter} The headings are {headings}.", grid.header_row)
