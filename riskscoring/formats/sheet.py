"""What a reader makes of score files, whatever their layout."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TypedDict, cast

from msgspec import UNSET
from msgspec.structs import replace

from assessments.kit.names import name_key
from assessments.kit.phrasing import exact, listed
from assessments.kit.problems import Problem
from assessments.kit.references import Cited
from assessments.kit.tabular.grid import Grid
from riskscoring.domain.animals import Animal, Kind
from riskscoring.domain.evidence import Evidence
from riskscoring.domain.panels import Panel, Pool
from riskscoring.domain.scheme import Attribute, Direction, Scheme
from riskscoring.domain.stocks import EMPTY, STOCKS, Cell, Chances, Fishery, Inputs, Stock, stock_key


class Given(TypedDict, total=False):
    """The fields of a Cell, and its sources, that a file has columns for. On import, the rest stay as stored."""

    score: float | None
    value: float | None
    chances: Chances | None
    weight: float | None
    quality: float | None
    note: str
    reason: str
    sources: tuple[Cited, ...]


def opinions_in(given: Given) -> dict[str, Given]:
    """Until `experts.pool_sheet` makes one cell of them, several experts' rows stand in the place of its fields."""
    return cast(dict[str, dict[str, Given]], given).get("opinions", {})


@dataclass(frozen=True)
class Mapping:
    """The user's own account of a table's columns, each named by its heading or as `@E`.

    `join` names the key of each of two tables. `one_axis` says whether one axis alone will do; with None it will,
    unless the other seems to have gone unrecognised. `labels` pairs a label of a long table with the kind of new
    attribute that it is, or with “ignore”. `keep` names attributes that must stay in the scheme. `scale` has the
    lowest and highest score, if they are not 1 and 3.
    """

    stock: str = ""
    fishery: str = ""
    productivity: tuple[str, ...] = ()
    susceptibility: tuple[str, ...] = ()
    productivity_3_means: Direction | None = None
    join: tuple[str, str] | None = None
    one_axis: bool | None = False
    labels: tuple[tuple[str, str], ...] = ()
    keep: tuple[str, ...] = ()
    number_repeats: bool = False
    pool: Pool | None = None
    name_experts: bool = False
    scale: tuple[int, int] | None = None

    def columns(self, axis: str) -> tuple[str, ...]:
        return self.productivity if axis == "productivity" else self.susceptibility


@dataclass
class Row:
    """One stock. Each of its details, such as `species`, is None where the file does not say."""

    name: str
    fishery: str
    line: int
    species: str | None = None
    invertebrate: bool | None = None
    cells: dict[str, Given] = field(default_factory=dict)
    population: str | None = None
    animal: Animal | None = None
    family: str | None = None

    def kind(self, stored: Kind) -> Kind:
        """What the file says, laid over what is stored. An invertebrate is none of the other animals."""
        if self.animal:
            return Kind(animal=self.animal)
        invertebrate = stored.invertebrate if self.invertebrate is None else self.invertebrate
        return Kind(invertebrate, stored.animal if self.animal is None and not invertebrate else "")


@dataclass
class Sheet:
    """`scheme` is the one that was asked for, with any attributes and settings that the files bring."""

    layout: str
    scheme: Scheme
    rows: dict[str, Row] = field(default_factory=dict)
    fisheries: list[Fishery] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    # The stored scheme that the files were read by, where there is one.
    read_by: Scheme | None = None
    # Cells with both a score and a measured value, and where each score stands.
    doubles: list[tuple[Attribute, Given, Grid, int, int | None]] = field(default_factory=list)
    # Scores that the key gave for a range of values. They are in the scheme's direction, so are filled in last.
    banded: list[tuple[Given, float]] = field(default_factory=list)
    # Whether the files hold one axis and name no fisheries, so that a row may stand for a stock in any fishery.
    goes_by_name: bool = False
    # Whether a new stock for which they hold no productivity takes that of its population.
    inherits: bool = False
    panels: list[Panel] = field(default_factory=list)

    def add(self, row: Row, grid: Grid, column: int | None) -> Row:
        """A repeated or nameless stock is refused, and still returned, so that its cells are checked too."""
        if not row.name:
            grid.refuse("This row has no stock name. Name the stock, or delete the row.", row.line, column)
        else:
            first = self.rows.setdefault(stock_key(row.fishery, row.name), row)
            if first is not row:
                place = grid.line_label(first.line)
                message = f"“{row.name}” is also in {place}. Keep one of them, or name each one's fishery."
                grid.refuse(message, row.line, column)
        STOCKS.check(len(self.rows), grid.name)
        return row

    def read_productivity_as(self, direction: Direction, grid: Grid) -> None:
        """Turn the files' productivity scores round, if they run against the scheme's."""
        if direction == self.scheme.productivity_3_means:
            return
        self.turn_round([attribute.name for attribute in self.scheme.on("productivity")])
        grid.warn(
            f"A productivity score of 3 means {direction} in this file, and {self.scheme.productivity_3_means} "
            "in the scheme, so each score x was read as 4 − x."
        )

    def turn_round(self, names: Collection[str]) -> None:
        for row in self.rows.values():
            for name in names:
                if name in row.cells:
                    _turn_round(row.cells[name])

    def find_invertebrates(self, grid: Grid) -> None:
        """Where the file does not say, a score that only invertebrates take marks the stock as one."""
        telling = [attribute.name for attribute in self.scheme.attributes if attribute.applies_to == "invertebrates"]
        found = []
        for row in self.rows.values():
            cells = [row.cells.get(name, {}) for name in telling]
            scored = any(cell.get(part) is not None for cell in cells for part in ("score", "value", "chances"))
            if row.invertebrate is None and not row.animal and scored:
                row.invertebrate = True
                found.append(row.name)
        if found:
            grid.warn(
                f"Taken to be invertebrates, since {listed(telling)} is scored: {listed(found)}. "
                "Add a column “invertebrate” (yes or no) to say otherwise."
            )

    def check_overrides(self) -> None:
        for attribute, given, grid, line, column in self.doubles:
            cell = laid_on(EMPTY, given)
            if cell.value is not None and cell.overrides_key(attribute) and not cell.reason:
                grid.warn(
                    f"{attribute.name}: the measured value {attribute.explain(cell.value)}, but the score is "
                    f"{exact(cell.point_score(attribute))}. The score is used.",
                    line,
                    column,
                )

    def inputs(self) -> Inputs:
        attributes = {attribute.name: attribute for attribute in self.scheme.attributes}
        spellings: dict[str, str] = {}
        stocks = []
        for row in self.rows.values():
            cells = {name: merge(EMPTY, given, attributes[name]) for name, given in row.cells.items()}
            stocks.append(
                Stock(
                    name=row.name,
                    fishery=spellings.setdefault(name_key(row.fishery), row.fishery),
                    species=row.species or row.name,
                    invertebrate=row.kind(Kind()).invertebrate,
                    population=row.population or "",
                    animal=row.animal or "",
                    family=row.family or "",
                    cells={name: cell for name, cell in cells.items() if cell != EMPTY},
                    evidence={
                        name: Evidence(citations=given["sources"])
                        for name, given in row.cells.items()
                        if given.get("sources")
                    },
                )
            )
        return Inputs(scheme=self.scheme, stocks=stocks, fisheries=self.fisheries, panels=self.panels or UNSET)


def _turn_round(given: Given) -> None:
    for opinion in opinions_in(given).values():
        _turn_round(opinion)
    score = given.get("score")
    if score is not None:
        given["score"] = 4 - score
    if chances := given.get("chances"):
        given["chances"] = chances[::-1]


def merge(stored: Cell, given: Given, attribute: Attribute) -> Cell:
    """A stored cell with a file's columns laid over it. A score and chances replace each other."""
    if "score" in given and stored.chances:
        stored = replace(stored, chances=None)
    if given.get("chances"):
        stored = replace(stored, score=None)
    return laid_on(stored, given).settled(attribute)


def laid_on(cell: Cell, given: Given) -> Cell:
    """Sources are kept beside a cell, and not in it."""
    if "sources" in given:
        given = given.copy()
        del given["sources"]
    return replace(cell, **given)
