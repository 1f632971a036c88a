"""A table of management options, with a row for each change."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from assessments.kit.names import header_key, name_key, tidy_text
from assessments.kit.options import MAX_COST, MAX_DESCRIPTION_LENGTH, OPTIONS, Described
from assessments.kit.phrasing import listed
from assessments.kit.problems import Problem, Remarks
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.reading import read_grid
from assessments.kit.tabular.source import Source
from riskscoring.domain.options import AMOUNTS, CHANGES, Change, Measure, StockIndex
from riskscoring.domain.scheme import Scheme
from riskscoring.domain.stocks import NO_FISHERY, Stock
from riskscoring.formats.headers import Headings

# Each column, with its other headings.
HEADINGS = {
    "option": ("options", "option name"),
    "fishery": ("fisheries",),
    "family": (),
    "stock": ("stocks", "stock name"),
    "attribute": (),
    "score": ("new score",),
    "steps": ("step",),
    "factor": ("multiplier",),
    "reason": ("justification",),
    "description": (),
    "cost": (),
}
ROLES = {name: name.capitalize() for name in HEADINGS}
_SCOPE = ("fishery", "family", "stock")


class Known:
    """The names in a record, for checking a change against."""

    def __init__(self, scheme: Scheme, stocks: Sequence[Stock]) -> None:
        self.headings, self.index = Headings(scheme), StockIndex(stocks)
        self._names = {
            "fishery": {name_key(each.fishery or NO_FISHERY): each.fishery or NO_FISHERY for each in stocks},
            "family": {name_key(each.family): each.family for each in stocks if each.family},
            "stock": {name_key(each.name): each.name for each in stocks},
        }

    def part_among(self, texts: Iterable[str]) -> str:
        """Whether any of these is the name of a fishery, a family or a stock, and which."""
        keys = set(map(name_key, texts))
        return next((part for part in _SCOPE if not keys.isdisjoint(self._names[part])), "")

    def spelt(self, change: Change) -> Change:
        """With its names as the record spells them."""
        attribute = self.headings.attribute(change.attribute)
        names = {part: getattr(change, part) for part in _SCOPE}
        names = {part: self._names[part].get(name_key(name), name) for part, name in names.items()}
        if change.stock and not change.fishery and list(self._names["fishery"]) == [NO_FISHERY]:
            names["fishery"] = NO_FISHERY  # so that it is tied to that one stock
        return replace(change, attribute=attribute.name if attribute else change.attribute, **names)

    def problems(self, change: Change) -> dict[str, str]:
        """By the part of the change that is wrong."""
        found = {}
        if not change.attribute:
            found["attribute"] = "Name the attribute that changes."
        elif self.headings.attribute(change.attribute) is None:
            found["attribute"] = (
                f"The scheme has no attribute “{change.attribute}”.{self.headings.hint(change.attribute)}"
            )
        for part in _SCOPE:
            name = getattr(change, part)
            if name and not self.index.named(part, name):
                close = difflib.get_close_matches(name_key(name), self._names[part], n=1, cutoff=0.75)
                hint = f"Did you mean “{self._names[part][close[0]]}”?" if close else "Leave it blank to mean all."
                found[part] = f"The scores have no {part} “{name}”. {hint}"
        if not found and not self.index.rows(change):
            named = [f"the {part} “{getattr(change, part)}”" for part in _SCOPE if getattr(change, part)]
            found["stock" if change.stock else "family"] = f"No stock goes with {listed(named)} together."
        return found


def read_options(source: Source, known: Known) -> tuple[list[Measure], list[Problem]]:
    """The options in the order that they first appear, and any warnings. Raises InputError with every problem."""
    remarks = Remarks()
    grid = read_grid(source, remarks)
    columns = _columns(grid, known)
    remarks.raise_problems()
    options: dict[str, Measure] = {}
    spellings: dict[str, str] = {}
    seen: dict[tuple[str, Change], int] = {}
    for line in grid.body():
        name = grid.name_in(line, columns["option"])
        if not name:
            remedies = [grid.filling_down(columns["option"] or 0)] if options else []
            grid.refuse("Name the option on every one of its rows.", line, columns["option"], remedies=remedies)
            continue
        if name_key(name) not in options and (twin := spellings.setdefault(_loosely(name), name)) != name:
            grid.doubt(f"“{name}” is read as another option than “{twin}”. If they are one, spell them alike.", line)
        option = options.get(name_key(name), Measure(Described(name), []))
        options[name_key(name)] = replace(option, about=_described(grid, line, columns, option.about))
        change = _change(grid, line, columns, known)
        first = seen.setdefault((name_key(name), change), line)
        if first != line and change.score is None:
            grid.warn(f"This repeats row {first + 1}, so the change is made twice.", line)
        option.changes.append(change)
    if not options and not remarks.problems:
        grid.refuse("There are no changes below the headings.")
    remarks.raise_problems()
    OPTIONS.check(len(options), source.name)
    CHANGES.check(max(len(option.changes) for option in options.values()), source.name)
    return list(options.values()), remarks.warnings


def _loosely(name: str) -> str:
    """Names that differ by a number's sign or point, as “Quota 1.5” and “Quota 15” do, are meant to differ."""
    plain = unicodedata.normalize("NFKC", name)
    return header_key(plain) + "".join(re.findall(r"[+-]?\d+(?:[.,]\d+)?", plain))


def _columns(grid: Grid, known: Known) -> dict[str, int | None]:
    def is_header(row: list[str]) -> bool:
        keys = set(map(header_key, row))
        return "attribute" in keys and len(keys.intersection(HEADINGS)) > 1

    if not grid.find_header(is_header):
        grid.find_widest_header()
    grid.align_header()
    columns = {name: grid.take(name, *others) for name, others in HEADINGS.items()}
    used = set(columns.values())
    unknown = [heading for column, heading in enumerate(grid.header) if heading and column not in used]
    missing = [f"“{name}”" for name in ("option", "attribute") if columns[name] is None]
    if all(columns[name] is None for name in AMOUNTS):
        missing.append("one of “score”, “steps” and “factor”")
    if missing:
        grid.refuse(f"A table of options needs a column for {listed(missing)}.", grid.header_row, unknown=unknown)
        return columns
    # Ignoring a column of fisheries or stocks would make each change to all of them.
    for column, heading in enumerate(grid.header):
        part = "" if column in used else known.part_among(grid.text(line, column) for line in grid.body())
        if part and columns[part] is None:
            message = f"The column “{heading}” has the name of a {part}. Head it “{part}”, or leave it out."
            grid.refuse(message, grid.header_row, column, [heading])
    grid.report_unused(used)
    return columns


def _described(grid: Grid, line: int, columns: dict[str, int | None], about: Described) -> Described:
    """An option's description and cost may stand on any of its rows."""
    description = tidy_text(grid.text(line, columns["description"]))
    if len(description) > MAX_DESCRIPTION_LENGTH:
        grid.refuse(f"Shorten this to {MAX_DESCRIPTION_LENGTH:,} characters.", line, columns["description"])
    cost = grid.number(line, columns["cost"], "cost", 0, MAX_COST)
    for part, value in (("description", description or None), ("cost", cost)):
        if value is not None and getattr(about, part) not in (None, "", value):
            grid.refuse(f"An earlier row gives “{about.name}” another {part}. An option has one.", line, columns[part])
        elif value is not None:
            about = replace(about, **{part: value})
    return about


def _change(grid: Grid, line: int, columns: dict[str, int | None], known: Known) -> Change:
    names = {part: grid.name_in(line, columns[part]) for part in _SCOPE}
    for part, name in names.items():
        # As R writes a blank.
        if name == "NA" and not known.index.named(part, name):
            names[part] = ""
    earlier = len(grid.remarks.problems)
    amounts = {name: grid.number(line, columns[name], *rule) for name, rule in AMOUNTS.items()}
    reason = tidy_text(grid.text(line, columns["reason"]))
    change = Change(attribute=grid.name_in(line, columns["attribute"]), reason=reason)
    change = replace(change, **names, **amounts)
    if len(grid.remarks.problems) == earlier:
        for problem in change.problems():
            grid.refuse(problem, line)
    for part, problem in known.problems(change).items():
        grid.refuse(problem, line, columns[part])
    return known.spelt(change)
