"""What makes up the score of one cell, as tables."""

from dataclasses import dataclass

import numpy as np

from assessments.kit.analysis import Column, Table, Value
from assessments.kit.phrasing import brief, listed, percent, useful_digits
from foodwebs.engine.motifs import Floats
from maps.analysis import loading, terms, trying
from maps.analysis.options import change_words
from maps.domain import Inputs, Option
from maps.engine import closeups
from maps.engine.scoring import Sea

# Below this, a stressor's effect on a species is only a trace, and yet the species counts as hit.
TRACE = 0.001


@dataclass(frozen=True)
class Explained:
    sentence: str
    notes: list[str]
    tables: list[Table]


def _sea_at(inputs: Inputs, cell: int) -> Sea:
    return loading.sea_of(inputs, slice(cell, cell + 1))


def _notes(inputs: Inputs, sea: Sea, found: closeups.Cell) -> list[str]:
    count, notes = int(sea.present.sum()), []
    if zones := [zone.name for zone, inside in zip(inputs.zones, sea.zones[:, 0], strict=True) if inside]:
        notes.append(f"In {listed(zones)}.")
    if inputs.per_species and count > 1:
        notes.append(f"The cell's score is the sum below, divided by its {count} species.")
    own = found.additive.sum(axis=1)
    if inputs.web and (faint := [inputs.ranges[at].name for at in np.flatnonzero((own > 0) & (own < TRACE))]):
        notes.append(f"Only traces reach {listed(faint, 3)}, but being hit is a switch, so they change the net score.")
    return notes


def _share_of_sum(inputs: Inputs, sea: Sea) -> float:
    return 1 / max(int(sea.present.sum()), 1) if inputs.per_species else 1.0


def explain(inputs: Inputs, cell: int, species: int | None = None) -> Explained:
    """With a `species`, the stressors' table is of that one alone."""
    sea = _sea_at(inputs, cell)
    found, present = closeups.one_cell(sea, loading.model_of(inputs), 0), np.flatnonzero(sea.present[:, 0])
    net, word = found.direct + found.indirect, terms.score_word(inputs)
    by_stressor, by_species = net.sum(axis=0) if species is None else net[species], net.sum(axis=1)
    total, digits = float(by_stressor.sum()), useful_digits(by_species.tolist(), 2)
    if species is None:
        sentence = f"The {word} is {brief(total * _share_of_sum(inputs, sea))}, over {len(present):,} species."
    elif species in present:
        sentence = f"The {word} of {inputs.ranges[species].name} is {brief(total)}."
    else:
        sentence = f"{inputs.ranges[species].name} is absent here."
    if total:
        sentence += (
            f" {inputs.stressors[int(by_stressor.argmax())].name} gives {percent(by_stressor.max() / total)} of it."
        )
    stressor_rows: list[list[Value]] = [
        [inputs.stressors[at].name, float(sea.intensity[at, 0]), float(by_stressor[at])]
        for at in np.flatnonzero(sea.intensity[:, 0])
    ]
    species_rows: list[list[Value]] = [
        [inputs.ranges[at].name, *(float(part[at].sum()) for part in (found.additive, found.indirect, net))]
        for at in present
    ]
    score = Column("score", "Net" if inputs.web else "Additive", "number", digits)
    stressor_columns = [Column("stressor", "Stressor", "name"), Column("intensity", "Intensity", "number"), score]
    parts = [Column(key, key.capitalize() if inputs.web else "", "number", digits) for key in ("additive", "indirect")]
    tables = [
        Table(
            key="cell-stressors", title="By stressor", columns=stressor_columns, rows=stressor_rows, order_by="-score"
        ),
        Table(
            key="cell-species",
            title="By species",
            columns=[Column("species", "Species", "name"), *parts, score],
            rows=species_rows,
            order_by="-score",
        ),
    ]
    return Explained(sentence, _notes(inputs, sea, found), [table for table in tables if table.rows])


def _before_and_after(noun: str, names: dict[int, str], before: Floats, after: Floats) -> Table:
    digits = useful_digits(before.tolist(), 2)
    scores = [
        Column(key, label, "number", digits)
        for key, label in (("before", "Today"), ("after", "With it"), ("change", "Change"))
    ]
    rows: list[list[Value]] = [
        [name, float(before[at]), float(after[at]), float(after[at] - before[at])] for at, name in names.items()
    ]
    columns = [Column(noun, noun.capitalize(), "name"), *scores]
    return Table(key=f"cell-{noun}", title=f"By {noun}", columns=columns, rows=rows, order_by="change")


def explain_option(inputs: Inputs, option: Option, cell: int) -> Explained:
    sea, model = _sea_at(inputs, cell), loading.model_of(inputs)
    changed = trying.changed(sea, option.changes)
    today, then = closeups.one_cell(sea, model, 0), closeups.one_cell(changed, model, 0)
    before, after = today.direct + today.indirect, then.direct + then.indirect
    old, new = (float(each.sum()) * _share_of_sum(inputs, sea) for each in (before, after))
    effect = change_words(round(new - old, 12), old).format(f"the {terms.score_word(inputs)}")
    sentence = f"“{option.described.name}” {effect}" + (f", from {brief(old)} to {brief(new)}." if old != new else ".")
    stressors = {int(at): inputs.stressors[at].name for at in np.flatnonzero(sea.intensity + changed.intensity)}
    species = {int(at): inputs.ranges[at].name for at in np.flatnonzero(sea.present)}
    tables = [
        _before_and_after("stressor", stressors, before.sum(axis=0), after.sum(axis=0)),
        _before_and_after("species", species, before.sum(axis=1), after.sum(axis=1)),
    ]
    return Explained(sentence, _notes(inputs, changed, then), [table for table in tables if table.rows])
