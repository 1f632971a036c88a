"""A prey series: a year and an index in each row, perhaps with several indices and several seasons."""

import math
import re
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
        return [(column, season) for column in self.columns for season in self.seasons or [""]]

    def read(self, column: str = "", season: str = "") -> tuple[Observed, list[Problem]]:
        """One index in one season. Where the file has several, which one is never guessed."""
        grid = Grid(self.grid.name, self.grid.rows, Remarks(), self.grid.delimiter)
        grid.header_row, grid.remarks.warnings = self.grid.header_row, list(self.grid.remarks.warnings)
        at = self.columns[self._chosen(column, list(self.columns), "column of numbers", "--column")]
        season = self._chosen(season, self.seasons, "season", "--season") if self.seasons or season else ""
        grid.report_unused({self.year, self.season, *self.columns.values()})
        observed: Observed = {}
        lines: dict[int, int] = {}
        for line in grid.body():
            if self.seasons and not grid.cell(line, self.season):
                grid.refuse("This row has no season.", line, self.season)
            if name_key(grid.text(line, self.season)) != name_key(season):
                continue
            index, text = grid.number(line, at, "prey index", 0, math.inf), grid.cell(line, self.year)
            if not (match := re.fullmatch(r"([0-9]{1,4})([.,]0+)?", text)):
                grid.refuse(f"“{text[:40]}” is not a year. Write it as a whole number, such as 1998.", line, self.year)
            elif (first := lines.setdefault(int(match[1]), line)) != line:
                grid.refuse(f"{match[1]} is also in row {first + 1}. Keep one value for each year.", line, self.year)
            else:
                observed[int(match[1])] = index
        if observed and max(observed) - min(observed) >= MAX_SERIES_YEARS:
            grid.refuse(
                f"The years run from {min(observed)} to {max(observed)}. A series can span {MAX_SERIES_YEARS:,}."
            )
        if set(observed.values()) <= {None} and not grid.remarks.problems:
            grid.refuse("There is no value in this column.", None, at)
        grid.remarks.raise_problems()
        return dict(sorted(observed.items())), grid.remarks.warnings

    def _chosen(self, name: str, offered: list[str], what: str, flag: str) -> str:
        matches = [each for each in offered if not name or header_key(each) == header_key(name)]
        if len(matches) != 1:
            message = (
                f"Choose one {what} ({flag}). The file has {listed([f'“{each}”' for each in offered], 20) or 'none'}."
            )
            raise InputError(Problem(message, self.grid.name))
        return matches[0]


def open_series(source: Source) -> SeriesFile:
    grid = read_grid(source, Remarks())
    if not grid.find_header(lambda row: sum(map(bool, row)) > 1 and not set(_YEARS).isdisjoint(map(header_key, row))):
        raise grid.no_header("a column “year” beside a column for the prey index")
    year, season, lines = grid.column_of(_YEARS), grid.column_of(_SEASONS), list(grid.body())
    assert year is not None, "the header was found by this column"
    headed = [column for column, heading in enumerate(grid.header) if heading and column not in (year, season)]
    numeric = [
        column
        for column in headed
        if not grid.holds_text(column, lines)
        and any(grid.cell(line, column).casefold() not in BLANKS for line in lines)
    ]
    columns = {grid.header[column]: grid.column_of([grid.header[column]]) or column for column in numeric or headed}
    grid.remarks.raise_problems()
    seasons = {name_key(text): text for line in lines if (text := grid.text(line, season))}
    return SeriesFile(grid, year, season, columns, list(seasons.values()))
