"""An import of scores in words and tables, for the analyst to check before it is saved."""

from collections.abc import Iterator, Sequence

from assessments.imports import first_rows
from assessments.kit.analysis import Column, Table, Value
from assessments.kit.names import name_key
from assessments.kit.phrasing import brief, counted, listed
from riskscoring.domain.animals import Kind
from riskscoring.domain.scheme import BUILT_IN, Attribute, Scheme, built_in
from riskscoring.domain.stocks import EMPTY, Cell, Fishery, Inputs, Stock
from riskscoring.formats import Sheet

Pairs = Sequence[tuple[Stock | None, Stock]]


def changed_cells(old: Stock | None, new: Stock) -> Iterator[tuple[str, Cell, Cell]]:
    before = old.cells if old else {}
    for name in new.cells | before:
        if before.get(name, EMPTY) != new.cells.get(name, EMPTY):
            yield name, before.get(name, EMPTY), new.cells.get(name, EMPTY)


def _counts(stocks: Pairs, add: str, change: str) -> str:
    added = sum(old is None for old, _ in stocks)
    changed = len(stocks) - added
    parts = []
    if added:
        parts.append(f"{add} {counted(added, 'stock')}")
    if changed:
        parts.append(f"{change} {counted(changed, 'stock')}")
    return " and ".join(parts)


def headline(stocks: Pairs, changes_settings: bool) -> str:
    if stocks:
        return f"This will {_counts(stocks, 'add', 'change')}"
    return "This will change only settings" if changes_settings else "Nothing to import: it is all here already"


def outcome(stocks: Pairs) -> str:
    return f"{_counts(stocks, 'added', 'changed').capitalize()}." if stocks else "The settings are changed."


def _cleared_scores(stocks: Pairs, scheme: Scheme) -> int:
    attributes = {each.name: each for each in scheme.attributes}
    cleared = 0
    for old, new in stocks:
        if old is None:
            continue
        for name, before, after in changed_cells(old, new):
            if before.point_score(attributes[name]) is not None and after.point_score(attributes[name]) is None:
                cleared += 1
    return cleared


def _three_means(scheme: Scheme) -> str:
    return "most productive" if scheme.is_reversed("productivity") else "most at risk"


def notes(stocks: Pairs, sheet: Sheet, total: int) -> list[str]:
    scheme = sheet.scheme
    found = [f"Layout: {sheet.layout}. Scheme: {scheme.title}, in which productivity 3 is {_three_means(scheme)}."]
    if cleared := _cleared_scores(stocks, scheme):
        found.append(f"Blank cells will clear {counted(cleared, 'stored score')}.")
    same = len(sheet.rows) - len(stocks)
    if stocks and same:
        found.append(f"Already as in the file: {counted(same, 'stock')}.")
    if absent := total - len(sheet.rows):
        found.append(f"Not in the file, and kept as they are: {counted(absent, 'stock')}.")
    return found


def setting_changes(stored: Inputs, sheet: Sheet) -> list[str]:
    old, new = stored.scheme, sheet.scheme
    before = dict(old.settings.described())
    is_chosen = old.name != new.name and new.name in [built_in(key).name for key in BUILT_IN]
    if is_chosen and not stored.stocks and not sheet.fisheries:
        # With nothing scored yet, what the old scheme had is of no interest.
        changed = [f"{label}: {value}." for label, value in new.settings.described() if value != before[label]]
        return [" ".join([f"The scheme will be {new.name}, in place of {old.name}.", *changed])]
    found = [
        f"Setting from the {'scheme' if is_chosen else 'file'}. {label}: {value}, in place of {before[label]}."
        for label, value in new.settings.described()
        if value != before[label]
    ]
    if not found and old.settings != new.settings:
        found.append("The file's cut-offs or thresholds differ from the stored ones in their later decimals.")
    if old.productivity_3_means != new.productivity_3_means and (stored.stocks or not sheet.rows):
        found.append(f"Productivity 3 will mean {_three_means(new)}.")
    for verb, ours, theirs in (("gains", new, old), ("loses", old, new)):
        known = {each.name for each in theirs.attributes}
        if names := [each.name for each in ours.attributes if each.name not in known]:
            found.append(f"The scheme {verb} {counted(len(names), 'attribute')}: {listed(names, 12)}.")
    fisheries = {name_key(each.name): each for each in stored.fisheries}
    for each in sheet.fisheries:
        was = fisheries.get(name_key(each.name), Fishery(name=each.name))
        if (was.weight, was.baseline) != (each.weight, each.baseline):
            found.append(f"{each.name} will have weight {brief(each.weight)} and the {each.baseline} baseline.")
    return found


def tables(stocks: Pairs, scheme: Scheme) -> list[Table]:
    names = [Column("stock", "Stock", "name"), Column("fishery", "Fishery")]
    columns = [*names, Column("what", "What"), Column("stored", "Stored now"), Column("new", "After the import")]
    changes = first_rows("changes", "Changes", columns, _changes(stocks, scheme))

    added = [new for old, new in stocks if old is None]
    used = [each for each in scheme.attributes if any(each.name in stock.cells for stock in added)]
    scores = [Column(each.name, each.name, "score") for each in used]
    return changes + first_rows("new", "New stocks", names + scores, _score_rows(added, used))


def _score_rows(stocks: list[Stock], attributes: list[Attribute]) -> Iterator[list[Value]]:
    for stock in stocks:
        scores = [stock.cells.get(each.name, EMPTY).point_score(each) for each in attributes]
        yield [stock.name, stock.fishery, *scores]


def _changes(stocks: Pairs, scheme: Scheme) -> Iterator[list[Value]]:
    attributes = {each.name: each for each in scheme.attributes}
    for old, new in stocks:
        if old is None:
            continue
        if old.species != new.species:
            yield [new.name, new.fishery, "Species", old.species, new.species]
        if old.population != new.population:
            yield [new.name, new.fishery, "Population", old.population, new.population]
        if old.family != new.family:
            yield [new.name, new.fishery, "Family", old.family, new.family]
        if old.animal != new.animal:
            yield [new.name, new.fishery, "Animal", Kind.of(old).title, Kind.of(new).title]
        if old.invertebrate != new.invertebrate:
            was = "yes" if old.invertebrate else "no"
            now = "yes" if new.invertebrate else "no"
            yield [new.name, new.fishery, "Invertebrate", was, now]
        for name, before, after in changed_cells(old, new):
            attribute = attributes[name]
            yield [new.name, new.fishery, name, before.described(attribute), after.described(attribute)]
