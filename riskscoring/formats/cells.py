"""Reading what wide and long tables have in common: a stock's names, and the parts of a cell."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import astuple, dataclass

from assessments.kit.names import cut_name, header_key, name_key
from assessments.kit.references import Cited, each_source_once, read_citations
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.numbers import BLANKS, looks_numeric
from riskscoring.domain.animals import Animal
from riskscoring.domain.plausibility import impossible
from riskscoring.domain.scheme import Attribute
from riskscoring.domain.stocks import MAX_NOTE_LENGTH, Cell, Chances
from riskscoring.formats.headers import STOCK_HEADINGS
from riskscoring.formats.kinds import animal_column, kind_named, not_a_kind
from riskscoring.formats.sheet import Given, Mapping, Row, Sheet

CHANCE_PARTS = ("chance 1", "chance 2", "chance 3")
MAX_CHANCE = 1e9
_YES = ("yes", "y", "true", "1", "invertebrate")
_NO = ("no", "n", "false", "0", "non-invertebrate", "vertebrate")
_MOST_OFFERED = 4
_COMMON_NAME = ("commonname", "englishname")
_SCIENTIFIC_NAME = ("scientificname", "latinname")
_AMOUNT = r"(\d[\d.,]*|\.\d+)"
_RANGE = re.compile(rf"{_AMOUNT} ?(?:-|–|—|to) ?{_AMOUNT}")
_BOUND = re.compile(rf"(<=|>=|[<>≤≥]) ?{_AMOUNT}|{_AMOUNT} ?\+")


@dataclass(frozen=True)
class NameColumns:
    stock: int
    fishery: int | None
    species: int | None
    invertebrate: int | None
    # Only where the column of species holds the second half of each name.
    genus: int | None = None
    population: int | None = None
    animal: int | None = None
    family: int | None = None

    @classmethod
    def find(cls, grid: Grid, mapping: Mapping, taken: Collection[int] = ()) -> "NameColumns":
        """`taken` are the columns of attributes. Raises InputError if it is not clear which names the stocks."""
        stock = named_stock_column(grid, mapping)
        species = grid.column_of(["species"])
        fishery = grid.column_of(["fishery"] if grid.account.said_to_be("fishery") else [mapping.fishery or "fishery"])
        invertebrate = invertebrate_column(grid)
        animal = animal_column(grid)
        if stock is None:
            stock, species = _columns_of_names(grid, {fishery, invertebrate, animal, *taken, *grid.account.said})
        # Families, or kinds of animal, may themselves be what is scored.
        animal = None if animal == stock else animal
        family = grid.column_of(["family"])
        family = None if family in (fishery, *taken) else family
        population = _population_column(grid, {stock, *taken})
        for role, column in (("species", species), ("fishery", fishery), ("invertebrate", invertebrate)):
            grid.account.take(column, role)
        for role, column in (("population", population), ("animal", animal), ("family", family)):
            grid.account.take(column, role)
        grid.account.take(stock, "stock")
        return cls(stock, fishery, species, invertebrate, _genus_column(grid, species), population, animal, family)

    @property
    def used(self) -> set[int | None]:
        return set(astuple(self))

    def read(self, grid: Grid, line: int) -> Row:
        invertebrate, animal = self._kind(grid, line)
        family = "" if name_key(grid.cell(line, self.family)) in BLANKS else grid.name_in(line, self.family)
        species = grid.name_in(line, self.species)
        if self.genus is not None:
            halves = grid.name_in(line, self.genus), species
            species = "" if any(half.casefold() in BLANKS for half in halves) else cut_name(" ".join(halves))
        return Row(
            name=species if self.stock == self.species else grid.name_in(line, self.stock),
            fishery=grid.name_in(line, self.fishery),
            line=line,
            species=species or None,
            invertebrate=invertebrate,
            population=None if self.population is None else grid.name_in(line, self.population),
            animal=animal,
            family=None if self.family is None else family,
        )

    def _kind(self, grid: Grid, line: int) -> tuple[bool | None, Animal | None]:
        """Whether it is an invertebrate, and which other animal it is. Each is None where the table does not say."""
        answer = name_key(grid.cell(line, self.invertebrate))
        if answer not in (*_YES, *_NO, *BLANKS):
            grid.refuse(f"“{answer}” is neither yes nor no.", line, self.invertebrate)
        invertebrate = None if answer in BLANKS else answer in _YES
        if self.animal is None:
            return invertebrate, None
        word = grid.cell(line, self.animal)
        kind = kind_named(word)
        if kind is None:
            if name_key(word) not in BLANKS:
                grid.refuse(not_a_kind(word), line, self.animal)
            return invertebrate, ""
        if invertebrate not in (None, kind.invertebrate):
            grid.refuse(f"“{word}” contradicts the column of invertebrates, which says “{answer}”.", line, self.animal)
        return kind.invertebrate, kind.animal


def named_stock_column(grid: Grid, mapping: Mapping) -> int | None:
    """The one that is said to hold stocks, or is headed so; failing that species, or the key of a join."""
    by_heading = [mapping.stock] if mapping.stock and not grid.account.said_to_be("stock") else STOCK_HEADINGS
    for names in (by_heading, STOCK_HEADINGS, ["species"], ["key"] if grid.account.said_to_be("key") else []):
        column = grid.column_of(names)
        if column is not None:
            return column
    return None


def invertebrate_column(grid: Grid) -> int | None:
    """The MSC's worksheet heads it “Species type”, which elsewhere may mean anything."""
    column = grid.column_of(["invertebrate"])
    if column is not None:
        return column
    column = grid.column_of(["species type"])
    answers = {name_key(grid.cell(line, column)) for line in grid.body()} - BLANKS
    return column if answers and answers <= {"invertebrate", "non-invertebrate", "vertebrate"} else None


def _population_column(grid: Grid, taken: Collection[int | None]) -> int | None:
    """Under this heading, numbers are a population's size and not its name."""
    column = grid.column_of(["population"])
    if column is None or column in taken:
        return None
    has_numbers = any(looks_numeric(grid.cell(line, column)) for line in grid.body())
    is_size = has_numbers and not grid.holds_text(column, list(grid.body())) and column not in grid.account.said
    return None if is_size else column


def _genus_column(grid: Grid, species: int | None) -> int | None:
    genus = grid.column_of(["genus"])
    if genus is None or species is None:
        return None
    names = [grid.cell(line, species) for line in grid.body()]
    if len([name for name in names if name.islower() and " " not in name]) <= len(names) / 2:
        return None
    grid.warn("Each species is named by its genus and this column together.", grid.header_row, species)
    return genus


def _common_and_scientific(grid: Grid, columns: Sequence[int]) -> tuple[int, int] | None:
    """Only where every row has both names, and they pair off."""
    common = [at for at in columns if header_key(grid.lowest_heading(at)) in _COMMON_NAME]
    scientific = [at for at in columns if header_key(grid.lowest_heading(at)) in _SCIENTIFIC_NAME]
    if len(common) != 1 or len(scientific) != 1:
        return None
    pairs = {(name_key(grid.cell(at, common[0])), name_key(grid.cell(at, scientific[0]))) for at in grid.body()}
    pairs.discard(("", ""))
    for side in (0, 1):
        if len({pair[side] for pair in pairs} - BLANKS) < len(pairs):
            return None
    return common[0], scientific[0]


def _columns_of_names(grid: Grid, taken: Collection[int | None]) -> tuple[int, int | None]:
    """Those of the stocks and of their species, where no column is headed as either."""
    lines = list(grid.body())
    texts = [at for at in range(len(grid.header)) if at not in taken and grid.holds_text(at, lines[:200])]
    distinct = {at: len({grid.cell(line, at) for line in lines} - {""}) for at in texts}
    likely = [at for at in texts if distinct[at] > max(distinct.values()) / 3]
    named = [at for at in likely if "name" in header_key(grid.heading(at))]
    for candidates in (likely, named):
        if len(candidates) == 1:
            part = "row" if grid.account.turned else "column"
            grid.warn(f"This {part} was taken to name the stocks.", grid.header_row, candidates[0])
            return candidates[0], None
    if pair := _common_and_scientific(grid, likely):
        grid.warn(f"The stocks are named by {grid.titled(pair[:1])}, and their species by {grid.titled(pair[1:])}.")
        return pair
    likely.sort(key=lambda at: at not in named)
    if likely:
        grid.account.suggest(likely[0], "stock")
    remedies = [
        grid.giving_role(f"It is {grid.titled([at])}", "--stock", [at], "stock") for at in likely[:_MOST_OFFERED]
    ]
    message = "No column is headed “stock”. Say which one names the stocks."
    if not likely:
        message = "No column names the stocks. Head one “stock”, or say where the headings are (--header-rows)."
    raise grid.error(message, grid.header_row, remedies=remedies)


def find_table_header(grid: Grid, mapping: Mapping) -> None:
    """The header is the first row with a column of stocks, or failing that of species."""
    if grid.account.header_lines is not None:
        return
    if mapping.stock:
        found = _find_header_with(grid, [mapping.stock])
    else:
        found = _find_header_with(grid, STOCK_HEADINGS) or _find_header_with(grid, ["species"])
    if not found:
        raise grid.no_header(f"a column “{mapping.stock or 'stock'}” beside columns of scores")


def _find_header_with(grid: Grid, names: Sequence[str]) -> bool:
    keys = {header_key(name) for name in names}

    def is_header(row: Sequence[str]) -> bool:
        # A note above the table may start with the same word, but it is short.
        filled = [text for text in row if text]
        return len(filled) > 2 and any(header_key(text) in keys for text in row)

    return grid.find_header(is_header)


def read_cell(sheet: Sheet, grid: Grid, line: int, attribute: Attribute, columns: dict[str, int]) -> Given:
    given: Given = {}
    bands: set[float] = set()
    for part, column in columns.items():
        if part == "score":
            given["score"] = _score(grid, line, column, attribute)
        elif part == "weight":
            given["weight"] = grid.number(line, column, "weight", 0, math.inf)
        elif part == "quality":
            given["quality"] = grid.number(line, column, "quality tier", 1, 5)
        elif part == "value":
            bands = _bands(grid, line, column, attribute)
            given["value"] = None if bands else _value(grid, line, column, attribute)
        elif part == "note":
            given["note"] = read_note(grid, line, column)
        elif part == "reason":
            given["reason"] = read_note(grid, line, column)
        elif part == "source":
            given["sources"] = _sources(grid, line, column)
    if not columns.keys().isdisjoint(CHANCE_PARTS):
        given["chances"] = read_chances(grid, line, [columns.get(part) for part in CHANCE_PARTS])
        score = given.get("score")
        if given["chances"] and score is not None:
            mean = Cell(chances=given["chances"]).point_score(attribute) or 0
            if not math.isclose(score, mean, abs_tol=0.005):
                grid.refuse("Give a score or chances, not both.", line, columns["score"])
            given["score"] = None
    if given.get("value") is not None and (given.get("score") is not None or given.get("chances")):
        sheet.doubles.append((attribute, given, grid, line, columns.get("score")))
    if bands and given.get("score") is None and not given.get("chances"):
        extent = "all" if len(bands) == 1 else "the riskier end"
        text = grid.cell(line, columns["value"])
        given["reason"] = given.get("reason") or f"The key gives this for {extent} of “{text}”."
        if len(bands) > 1:
            grid.warn(
                f"“{text}” spans several scores of {attribute.name}. The riskiest is used.", line, columns["value"]
            )
        sheet.banded.append((given, min(bands) if sheet.scheme.is_reversed(attribute.axis) else max(bands)))
    return given


def _score(grid: Grid, line: int, column: int, attribute: Attribute) -> float | None:
    """From 1 to 3, whatever the file's scale. What a word stands for is already on that scale."""
    advice = "If it is a measured value, say so of its column (--values)." if attribute.measurable else ""
    if grid.account.scale is None or grid.is_word(grid.cell(line, column), column):
        return grid.number(line, column, "score", 1, 3, advice=advice)
    low, high = grid.account.scale
    score = grid.number(line, column, "score", low, high, advice=advice)
    return None if score is None else 1 + 2 * (score - low) / (high - low)


def _value(grid: Grid, line: int, column: int, attribute: Attribute) -> float | None:
    text = grid.cell(line, column)
    ends = _ends(grid, text, column, attribute)
    if ends:
        scores = " to ".join(f"{score:g}" for score in sorted({attribute.score_for(end) or 0 for end in ends}))
        grid.account.meet_word(column, text)
        grid.refuse(
            f"“{text}” is a range or a bound that scores from {scores}. Give one value, or a score.", line, column
        )
        return None
    value = grid.number(line, column, "measured value", *attribute.value_range, unit=_unit(attribute))
    if problem := impossible(attribute, value):
        grid.account.meet_word(column, text)
        grid.refuse(problem, line, column)
    return value


def _unit(attribute: Attribute) -> str:
    return "%" if attribute.is_percentage else attribute.unit


def _bands(grid: Grid, line: int, column: int, attribute: Attribute) -> set[float]:
    """The scores of a range or bound, if all of it scores alike or, for other animals, by its riskier end."""
    ends = _ends(grid, grid.cell(line, column), column, attribute)
    # A bound's far end was not typed, and a range may start at 0.
    problems = [impossible(attribute, round(end, 9)) for end in ends if end and end not in attribute.value_range]
    for problem in list(filter(None, problems))[:1]:
        grid.refuse(problem, line, column)
    scores = {attribute.score_for(end) or 0 for end in ends}
    return scores if len(scores) == 1 or attribute.animal else set()


def _ends(grid: Grid, text: str, column: int, attribute: Attribute) -> list[float]:
    """The least and greatest values that a range or bound allows. None at all for any other text."""
    plain = text.casefold().removesuffix(_unit(attribute)).strip()
    span, bound = _RANGE.fullmatch(plain), _BOUND.fullmatch(plain)
    if not (span or bound) or grid.is_word(text, column) or not attribute.measurable:
        return []
    low, high = attribute.value_range
    try:
        ends = [grid.read(each, column, "value", low, high) or 0.0 for each in re.findall(_AMOUNT, plain)]
    except ValueError:
        return []
    if not bound:
        return ends if ends[0] <= ends[1] else []
    far = low if bound[1] in ("<", "<=", "≤") else high
    return [math.nextafter(ends[0], far) if bound[1] in ("<", ">") else ends[0], far]


def read_note(grid: Grid, line: int, column: int | None) -> str:
    note = grid.text(line, column)
    if len(note) > MAX_NOTE_LENGTH:
        grid.refuse(f"This text has {len(note):,} characters; shorten it to {MAX_NOTE_LENGTH:,}.", line, column)
    return note


def _sources(grid: Grid, line: int, column: int) -> tuple[Cited, ...]:
    text = read_note(grid, line, column)
    return () if name_key(text) in BLANKS else each_source_once(read_citations(text))


def read_chances(grid: Grid, line: int, columns: list[int | None]) -> Chances | None:
    """Relative chances of scores 1, 2 and 3. Beside a given chance, a blank one is 0."""
    cells = [grid.cell(line, column) for column in columns]
    as_percentage = [cell.endswith("%") for cell in cells if cell.casefold() not in BLANKS and cell != "0"]
    if any(as_percentage) and not all(as_percentage):
        grid.refuse("Write all three chances as percentages, or none.", line, columns[0])
    one, two, three = (grid.number(line, column, "chance", 0, MAX_CHANCE, unit="%") for column in columns)
    if one is None and two is None and three is None:
        return None
    for column, cell, chance in zip(columns, cells, (one, two, three), strict=True):
        if chance is None and cell.casefold() in BLANKS and cell:
            grid.refuse(f"“{cell}” stands beside other chances. Give a number; 0 if it cannot happen.", line, column)
        elif not cell and column is not None:
            grid.warn("This chance is blank beside others, and was read as 0.", line, column)
    if not (one or two or three):
        grid.refuse("The three chances are all 0. Raise one, or leave all three blank.", line, columns[0])
        return None
    return one or 0.0, two or 0.0, three or 0.0
