"""A prey series: a year and an index in each row, perhaps with several indices and several seasons."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from assessments.kit.names import header_key, name_key
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem, Remarks
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.numbers import BLANKS
from assessments.kit.tabular.reading import read_grid
from assessments.kit.tabular.source import Source
from simulations.domain.fox import MAX_SERIES_YEARS

Observed = dict[int, float | None]
_YEARS, _SEASONS = ("year", "years", "yr"), ("season", "period", "session")


@dataclass(frozen=True)
class SeriesFile:
    """A file, with the columns that could be its index and the seasons that it has."""

    grid: Grid
    year: int
    season: int | None
    columns: dict[str, int]
    seasons: list[str]

    @property
    def choices(self) -> list[tuple[str, str]]:
        seasons = self.seasons or [""]
        return [(column, season) for column in self.columns for season in seasons]

    def read(self, column: str = "", season: str = "") -> tuple[Observed, list[Problem]]:
        """One index in one season. Where the file has several, which one is never guessed."""
        grid = Grid(self.grid.name, self.grid.rows, Remarks(), self.grid.delimiter)
        grid.header_row = self.grid.header_row
        grid.remarks.warnings = list(self.grid.remarks.warnings)
        column = self._chosen(column, list(self.columns), "column of numbers", "--column")
        at = self.columns[column]
        if self.seasons or season:
            season = self._chosen(season, self.seasons, "season", "--season")
        grid.report_unused({self.year, self.season, *self.columns.values()})
        observed: Observed = {}
        lines: dict[int, int] = {}
        for line in grid.body():
            if self.seasons and not grid.cell(line, self.season):
                grid.refuse("This row has no season.", line, self.season)
            if name_key(grid.text(line, self.season)) != name_key(season):
                continue
            index = grid.number(line, at, "prey index", 0, math.inf)
            text = grid.cell(line, self.year)
            match = re.fullmatch(r"([0-9]{1,4})([.,]0+)?", text)
            if not match:
                grid.refuse(f"“{text[:40]}” is not a year. Write it as a whole number, such as 1998.", line, self.year)
                continue
            year = int(match[1])
            if year in lines:
                message = f"{match[1]} is also in row {lines[year] + 1}. Keep one value for each year."
                grid.refuse(message, line, self.year)
                continue
            lines[year] = line
            observed[year] = index
        if observed and max(observed) - min(observed) >= MAX_SERIES_YEARS:
            grid.refuse(
                f"The years run from {min(observed)} to {max(observed)}. A series can span {MAX_SERIES_YEARS:,}."
            )
        if all(index is None for index in observed.values()) and not grid.remarks.problems:
            grid.refuse("There is no value in this column.", None, at)
        grid.remarks.raise_problems()
        return dict(sorted(observed.items())), grid.remarks.warnings

    def _chosen(self, name: str, offered: list[str], what: str, flag: str) -> str:
        matches = [each for each in offered if not name or header_key(each) == header_key(name)]
        if len(matches) != 1:
            available = listed([f"“{each}”" for each in offered], 20) or "none"
            raise InputError(Problem(f"Choose one {what} ({flag}). The file has {available}.", self.grid.name))
        return matches[0]


def _is_header(row: Sequence[str]) -> bool:
    filled = [cell for cell in row if cell]
    return len(filled) > 1 and any(header_key(cell) in _YEARS for cell in row)


def _holds_numbers(grid: Grid, column: int, lines: list[int]) -> bool:
    if grid.holds_text(column, lines):
        return False
    return any(grid.cell(line, column).casefold() not in BLANKS for line in lines)


def open_series(source: Source) -> SeriesFile:
    grid = read_grid(source, Remarks())
    if not grid.find_header(_is_header):
        raise grid.no_header("a column “year” beside a column for the prey index")
    year, season, lines = grid.column_of(_YEARS), grid.column_of(_SEASONS), list(grid.body())
    assert year is not None, "the header was found by this column"
    headed = [column for column, heading in enumerate(grid.header) if heading and column not in (year, season)]
    numeric = [column for column in headed if _holds_numbers(grid, column, lines)]
    # With no column of numbers, any may be chosen, and reading it says what is wrong.
    candidates = numeric or headed
    columns = {}
    for column in candidates:
        heading = grid.header[column]
        # Looking the heading up refuses one that is repeated.
        grid.column_of([heading])
        columns[heading] = column
    grid.remarks.raise_problems()
    seasons = {}
    for line in lines:
        if text := grid.text(line, season):
            seasons[name_key(text)] = text
    return SeriesFile(grid, year, season, columns, list(seasons.values()))
