"""The tables of a comparison of options. Their column keys are the CSV headings, a public interface."""

from collections.abc import Callable

from assessments.kit.analysis import Column, Table, Value
from assessments.kit.phrasing import listed, useful_digits
from foodwebs.analysis import gains, terms
from foodwebs.analysis.options.outcomes import Outcomes, tried
from foodwebs.analysis.options.plan import Plan, reach, whom

_SPECIES = [Column("species"), Column("title", "Species", "name", in_csv=False)]


def results(plan: Plan, result: Outcomes) -> Table:
    has_costs = any(option.described.cost is not None for option in plan.options)
    columns = [
        Column("option", "Option", "name"),
        Column("out_of_loss", "Out of loss", "number", 0, "species that no longer have a likely or possible loss."),
        Column("now_unclear", "Of those, unclear", "number", 0, "they may still lose."),
        Column("into_loss", "Into loss", "number", 0),
        *gains.COLUMNS,
        Column("cost", "Cost" if has_costs else "", "measure"),
    ]
    rows: list[list[Value]] = [
        [it.option.name, len(it.leaving), it.now_unclear, len(it.entering), *it.gain.cells, it.option.described.cost]
        for it in tried(plan, result)
    ]
    return Table(key="results", title="The options, from the largest gain down", columns=columns, rows=rows)


def species(plan: Plan, result: Outcomes) -> Table:
    ranked = tried(plan, result)
    columns = [
        *_SPECIES,
        Column("category", "As things stand", "category", meaning=terms.OUTLOOK, filterable=True),
        Column("sensitivity", kind="number"),
    ]
    for it in ranked:
        columns.append(Column(f"category under {it.option.name}", it.option.name, "category"))
        columns.append(Column(f"sensitivity under {it.option.name}", kind="number"))
    rows = []
    for at in plan.web.living():
        node, before = plan.web.nodes[at], result.sensitivity[at]
        row: list[Value] = [node.name, node.title, result.outlook[at], before]
        for it in ranked:
            row += [it.outcome.outlook[at], before + it.outcome.change[at]]
        rows.append(row)
    return Table(
        key="species",
        title="Each species' outlook under each option",
        columns=columns,
        rows=rows,
        levels=terms.LEVELS,
        order_by="sensitivity",
        pdf_rows=200,
    )


def moves(plan: Plan, result: Outcomes) -> Table:
    digits = useful_digits(result.sensitivity)
    columns = [
        *_SPECIES,
        Column("option", "Option", filterable=True),
        Column("sensitivity_before", "Before", "number", digits, terms.SENSITIVITY),
        Column("sensitivity_after", "After", "number", digits),
        Column("change", "Change", "number", digits, "above 0, the option raises the score."),
        Column("agreement", "Agree on the move", "percent", meaning="the share of model communities that move so."),
        Column("category_before", "Outlook before", "category", filterable=True),
        Column("category_after", "Outlook after", "category", filterable=True),
    ]
    rows: list[list[Value]] = []
    for it in tried(plan, result):
        for at in plan.web.living():
            node, before, change = plan.web.nodes[at], result.sensitivity[at], it.outcome.change[at]
            if change:
                numbers = [before, before + change, change, it.outcome.agreement[at]]
                rows.append(
                    [node.name, node.title, it.option.name, *numbers, result.outlook[at], it.outcome.outlook[at]]
                )
    return Table(
        key="moves",
        title="Every score that an option moves",
        columns=columns,
        rows=rows,
        levels=terms.LEVELS,
        order_by="-change",
        pdf_rows=40,
    )


def changes(plan: Plan, result: Outcomes) -> Table:
    rows: list[list[Value]] = []
    for option in plan.options:
        for change in option.changes:
            found = reach(plan.web, change, plan.uncounted)
            names = whom(plan.web, change, most=len(change.species or ()))
            rows.append([option.name, change.stressor, names, len(found.freed), change.reason, found.lapsed])
    columns = [
        Column("option", "Option", "name"),
        Column("stressor", "Takes away"),
        Column("species", "From"),
        Column("exposures_removed", "Species freed", "number", 0),
        Column("reason", "Reason"),
        Column("no_longer_applies", "No longer applies" if any(row[-1] for row in rows) else ""),
    ]
    notes = []
    for described in (option.described for option in plan.options):
        if described.combines:
            notes.append(f"“{described.name}” combines {listed([f'“{name}”' for name in described.combines], 30)}.")
        if described.description:
            notes.append(f"“{described.name}”: {described.description.rstrip('.')}.")
    return Table(
        key="changes", title="Changes, with their reasons", columns=columns, rows=rows, caption=" ".join(notes)
    )


TABLES: dict[str, Callable[[Plan, Outcomes], Table]] = {
    "results": results,
    "species": species,
    "moves": moves,
    "changes": changes,
    "removals": lambda plan, result: gains.table(result.ranking),
}
