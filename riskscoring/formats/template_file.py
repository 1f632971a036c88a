"""One file of the rPSA or EcoRAMS template: its settings rows, its columns, and its blocks of stocks."""

from dataclasses import dataclass

from assessments.kit.names import header_key, name_key
from assessments.kit.phrasing import listed
from assessments.kit.tabular.grid import HEADER_SEARCH_ROWS, Grid
from assessments.kit.tabular.numbers import read_fraction
from riskscoring.engine.axis import THIRDS, Mean

FIRST_LABEL = "Additive or Multiplicative attributes?"
_MEANS: dict[str, Mean] = {"additive": "arithmetic", "multiplicative": "geometric"}

Place = tuple[int, int]


@dataclass(frozen=True)
class TemplateFile:
    grid: Grid
    left: int
    score_columns: range
    weight_columns: range

    @classmethod
    def open(cls, grid: Grid) -> "TemplateFile | None":
        """None, with a problem recorded, if the file is not laid out as a template."""
        start = find_setting(grid, FIRST_LABEL)
        count_at = find_setting(grid, "Number of attributes")
        if start is None or count_at is None:
            grid.refuse(f"This is not an rPSA template: it needs the rows “{FIRST_LABEL}” and “Number of attributes”.")
            return None
        left = start[1] - 1
        last_setting = count_at[0]
        if thresholds_at := find_setting(grid, "Low and high thresholds"):
            last_setting = max(last_setting, thresholds_at[0])
        grid.header_row = _first_filled_line(grid, last_setting + 1)
        first = left + 2
        headed = _count_before_blank(grid.header[first:])
        weights = [column for column, text in enumerate(grid.header) if text and column > first + headed]
        count = grid.number(*count_at, "number of attributes", 1, 10_000)
        if count != headed:
            message = f"The number of attributes must equal the {headed} headed columns before the blank ones."
            grid.refuse(message, *count_at)
            return None
        if not weights:  # they need no headings
            weights = list(range(first + headed + 2, first + 2 * headed + 2))
        if len(weights) != headed or weights[-1] - weights[0] != headed - 1:
            message = f"After the blank columns there must be {headed} columns of weights; there are {len(weights)}."
            grid.refuse(message, grid.header_row)
            return None
        return cls(grid, left, range(first, first + headed), range(weights[0], weights[-1] + 1))

    @property
    def headings(self) -> list[str]:
        return [self.grid.name_in(self.grid.header_row or 0, column) for column in self.score_columns]

    @property
    def mean(self) -> Mean:
        answer = self.choice(FIRST_LABEL, ("Additive", "Multiplicative"))
        return _MEANS[answer or "additive"]

    def text(self, label: str) -> str:
        place = find_setting(self.grid, label)
        return self.grid.name_in(*place) if place else ""

    def choice(self, label: str, allowed: tuple[str, ...]) -> str:
        """One of `allowed`, in lower case, or "" if the file has no such setting."""
        place = find_setting(self.grid, label)
        answer = name_key(self.text(label))
        if place and answer not in [name_key(word) for word in allowed]:
            self.grid.refuse(f"“{label}” must be {' or '.join(allowed)}, not “{self.text(label)}”.", *place)
            return ""
        return answer

    def pair(self, label: str, what: str, *, ordered: bool = True) -> tuple[float, float]:
        place = find_setting(self.grid, label)
        if place is None:
            self.grid.refuse(f"The row “{label}” is missing.")
            return THIRDS
        line, column = place
        numbers = []
        for at in (column, column + 1):
            try:
                numbers.append(read_fraction(self.grid.cell(line, at), what))
            except ValueError as error:
                self.grid.refuse(str(error), line, at)
        if len(numbers) < 2:
            return THIRDS
        if ordered and not 0 < numbers[0] < numbers[1] < 1:
            self.grid.refuse(f"The two {what}s must lie between 0 and 1, with the lower one first.", *place)
            return THIRDS
        return numbers[0], numbers[1]

    def groups(self) -> dict[int, str]:
        """Each stock row's fishery. A block between blank rows takes its one label, wherever that stands."""
        blocks: list[list[int]] = []
        for line in self.grid.body():
            if not blocks or blocks[-1][-1] != line - 1:
                blocks.append([])
            blocks[-1].append(line)
        groups, current = {}, ""
        for block in blocks:
            labels = {line: self.grid.name_in(line, self.left) for line in block}
            spellings = {name_key(label): label for label in labels.values() if label}
            distinct = list(spellings.values())
            if len(blocks) > 1 and len(distinct) == 1:
                current = distinct[0]
            elif len(blocks) > 1 and len(distinct) > 1 and not labels[block[0]]:
                message = f"This block names {listed(distinct)}, but not in its first row. Name each one's first stock."
                self.grid.refuse(message, block[0], self.left)
            elif current and not distinct:
                self.grid.warn(f"This block names no fishery, so it continues “{current}”.", block[0], self.left)
            for line in block:
                current = labels[line] or current
                if any(self.grid.rows[line][self.left + 1 :]):
                    groups[line] = current
        return groups


def _first_filled_line(grid: Grid, start: int) -> int | None:
    for line in range(start, len(grid.rows)):
        if any(grid.rows[line]):
            return line
    return None


def _count_before_blank(headings: list[str]) -> int:
    return headings.index("") if "" in headings else len(headings)


def find_setting(grid: Grid, label: str) -> Place | None:
    """Where the setting's value stands: just right of its label."""
    key = header_key(label)
    end = HEADER_SEARCH_ROWS if grid.header_row is None else grid.header_row
    for line, row in enumerate(grid.rows[:end]):
        for column, text in enumerate(row):
            if header_key(text) == key:
                return line, column + 1
    return None
