"""The tables of a comparison of options. Their column keys are the CSV headings, a public interface."""

from collections.abc import Callable

from assessments.kit.analysis import Column, Table, Value
from assessments.kit.phrasing import brief, useful_digits
from riskscoring.analysis import terms
from riskscoring.analysis.options import sentences
from riskscoring.analysis.options.result import WHY, Comparison, Levers
from riskscoring.domain.options import OptionInputs
from riskscoring.domain.settings import FORMULA_TITLES
from riskscoring.domain.stocks import Inputs

# More options than this side by side are in the CSV only.
SIDE_BY_SIDE = 6
# Longer names would squeeze the other columns, so they go below the table.
LONGEST_HEADING = 16
_OPTION = Column("option", "Option", filterable=True)


def _stock_columns(record: Inputs) -> list[Column]:
    several = len({stock.fishery for stock in record.stocks}) > 1
    return [Column("fishery", "Fishery" if several else "", filterable=True), Column("stock", "Stock", "name")]


def _names(record: Inputs, row: int) -> list[Value]:
    return [record.stocks[row].fishery, record.stocks[row].name]


def summary(inputs: OptionInputs, result: Comparison) -> Table:
    abouts = [option.about for option in inputs.options]
    has_costs = any(about.cost is not None for about in abouts)
    is_described = any(about.description or about.combines for about in abouts)
    costs = [
        about.cost / effect.net if about.cost is not None and effect.net > 0 else None
        for about, effect in zip(abouts, result.effects, strict=True)
    ]
    per_stock, digits = "Per stock" if has_costs else "", useful_digits([min(filter(None, costs), default=None)])
    columns = [
        Column("option", "Option", "name"),
        Column("description", "What it is" if is_described else ""),
        Column("out_of_high", "Out of high", "number", 0),
        Column("into_high", "Into high", "number", 0),
        Column("high_after", "High after", "number", 0, "the number of high-risk stocks under the option."),
        Column("mean_vp_fall", "Fall in Vp", "number", 3, "the mean over all scored stocks, which breaks ties."),
        Column("cost", "Cost" if has_costs else "", "measure"),
        Column("cost_per_stock", per_stock, "number", digits, "the cost over the net number out of high risk."),
    ]
    high = sum(each.category == "high" for each in result.baseline)
    rows = []
    for number in result.best_first:
        about, effect = abouts[number], result.effects[number]
        combines = f"Combines {'; '.join(about.combines)}." if about.combines else ""
        counts = [len(effect.leaving), len(effect.entering), high - effect.net]
        rows.append(
            [about.name, f"{about.description} {combines}".strip(), *counts, effect.vp_fall, about.cost, costs[number]]
        )
    return Table(key="option-summary", title="The options, best first", columns=columns, rows=rows)


def by_stock(inputs: OptionInputs, result: Comparison) -> Table:
    columns = [*_stock_columns(inputs.record), Column("vp", "Vp now", "probability")]
    columns.append(Column("category", "Now", "category", filterable=True))
    names = [inputs.options[number].about.name for number in result.best_first]
    are_long = max(map(len, names[:SIDE_BY_SIDE]), default=0) > LONGEST_HEADING
    for place, name in enumerate(names):
        label, meaning = (f"Option {place + 1}", f"“{name}”.") if are_long else (name, "")
        columns.append(Column(f"{name} category", label if place < SIDE_BY_SIDE else "", "category", meaning=meaning))
        columns.append(Column(f"{name} vp", "Its Vp" if len(inputs.options) <= 2 else "", "probability"))
    afters = [result.after(result.effects[number]) for number in result.best_first]
    crossing = {row for effect in result.effects for row in (*effect.leaving, *effect.entering)}
    moved = sorted({each.stock for effect in result.effects for each in effect.moved})
    moved.sort(key=lambda row: (row not in crossing, -round(result.baseline[row].vp or 0, 12)))
    rows = []
    for row in moved:
        cells = [*_names(inputs.record, row), result.baseline[row].vp, result.baseline[row].category]
        for after in afters:
            cells += [after[row].category, after[row].vp]
        rows.append(cells)
    caption = "Every stock whose scores an option changes. Those that enter or leave high risk come first."
    if len(inputs.options) > SIDE_BY_SIDE:
        caption += f" The best {SIDE_BY_SIDE} options are shown, and the CSV has all."
    levels = terms.levels(inputs.record.scheme.settings)
    title = "Each stock's category under each option"
    return Table(
        key="option-stocks", title=title, caption=caption, columns=columns, rows=rows, levels=levels, pdf_rows=20
    )


def in_full(inputs: OptionInputs, result: Comparison) -> Table:
    settings = inputs.record.scheme.settings
    formula = FORMULA_TITLES[settings.standard]
    columns = [
        _OPTION,
        *_stock_columns(inputs.record),
        Column("vp_before", "Vp now", "probability"),
        Column("vp_after", "Vp after", "probability"),
        Column("category_before", "Now", "category", filterable=True),
        Column("category_after", "After", "category", filterable=True),
        Column("standard_before", f"{formula} now", "category", meaning=terms.standard_meaning(settings)),
        Column("standard_after", f"{formula} after", "category"),
    ]
    rows = []
    for option, effect in zip(inputs.options, result.effects, strict=True):
        for was, now in zip(result.baseline, result.after(effect), strict=True):
            names = [option.about.name, *_names(inputs.record, was.stock)]
            rows.append([*names, was.vp, now.vp, was.category, now.category, was.standard, now.standard])
    title = "Every stock under every option"
    return Table(key="options", title=title, columns=columns, rows=rows, levels=terms.levels(settings), pdf_rows=15)


def changes(inputs: OptionInputs, result: Comparison) -> Table:
    """Its CSV is a file of options, which can be imported."""
    own = ("fishery", "family", "stock", "attribute", "score", "steps", "factor", "reason")
    columns = [
        Column("option", "Option", "name"),
        Column("stocks", "Stocks", in_csv=False),
        Column("change", "Change", in_csv=False),
        Column("changed", "Scores changed", "number", 0, in_csv=False),
        *(Column(key, "Reason" if key == "reason" else "") for key in own),
        Column("description"),
        Column("cost", kind="measure"),
    ]
    rows: list[list[Value]] = []
    for option, effect in zip(inputs.options, result.effects, strict=True):
        about = option.about
        for change, reach in zip(option.changes, effect.reaches, strict=True):
            shown: list[Value] = [
                about.name,
                change.scope,
                f"{change.attribute}: {change.action.lower()}",
                reach.changed,
            ]
            rows.append([*shown, *(getattr(change, key) for key in own), about.description, about.cost])
    return Table(
        key="option-changes", title="What each option changes, and why", columns=columns, rows=rows, pdf_rows=30
    )


def not_applied(inputs: OptionInputs, result: Comparison) -> Table:
    columns = [_OPTION, Column("stock", "Stock", "name"), Column("attribute", "Attribute")]
    columns.append(Column("why", "Why", filterable=True))
    rows = []
    for option, effect in zip(inputs.options, result.effects, strict=True):
        for change, reach in zip(option.changes, effect.reaches, strict=True):
            for skipped in reach.skipped:
                names = [inputs.record.stocks[row].label for row in skipped.stocks] or [change.scope]
                rows += [[option.about.name, name, change.attribute, WHY[skipped.why]] for name in names]
    return Table(key="not-applied", title="Changes not applied", columns=columns, rows=rows, pdf_rows=10)


def chances(inputs: OptionInputs, result: Comparison) -> Table:
    columns = [
        _OPTION,
        *_stock_columns(inputs.record),
        Column("chance_high_before", "High now", "percent", meaning="the chance, given its uncertain scores."),
        Column("chance_high_after", "High after", "percent"),
        Column("chance_of_leaving", "Leaves high", "percent", meaning="the chance of that, if it is high risk now."),
        Column("standard_error", kind="number"),
        Column("found_by", "Found by", in_csv=False),
    ]
    rows = []
    for option, effect in zip(inputs.options, result.effects, strict=True):
        for it in effect.chances:
            how = f"sampling, ± {brief(100 * it.error)} points" if it.error else "exact sum"
            names = [option.about.name, *_names(inputs.record, it.stock)]
            rows.append([*names, it.before, it.after, it.leaving, it.error, how])
    title = "Chance of leaving high risk"
    return Table(
        key="option-chances", title=title, columns=columns, rows=rows, order_by="-chance_high_before", pdf_rows=10
    )


def stock_levers(record: Inputs, levers: Levers) -> Table:
    settings = record.scheme.settings
    columns = [
        *_stock_columns(record),
        Column("steps", "Steps", "number", 0, "the fewest that take it out of high risk. A dash means that none do."),
        Column("changes", "Changes", meaning="of the sets of so many steps, one with the lowest Vp. Others may tie."),
        Column("vp_after", "Vp after", "probability"),
        Column("vp_before", "Vp now", "probability"),
        Column("lowest_vp", "Lowest Vp", "probability", meaning="with every scored attribute within reach at 1."),
        Column("standard_after", f"{FORMULA_TITLES[settings.standard]} after" if settings.is_msc else "", "category"),
    ]
    rows = []
    for lever in levers.stocks:
        vp, standard = (lever.after.vp, lever.after.standard) if lever.after else (None, "")
        what = [lever.steps, sentences.lever_changes(lever)]
        rows.append([*_names(record, lever.stock), *what, vp, lever.vp, lever.lowest_vp, standard])
    title, levels = "The fewest steps for each high-risk stock", terms.levels(settings)
    return Table(key="levers", title=title, columns=columns, rows=rows, levels=levels, order_by="steps", pdf_rows=200)


def fishery_levers(levers: Levers) -> Table:
    columns = [
        Column("fishery", "Fishery" if any(each.fishery for each in levers.fisheries) else "", "name"),
        Column("attribute", "Attribute", meaning="the one in which a step, for all its stocks, helps most."),
        Column("high", "High now", "number", 0),
        Column("out_of_high", "Out of high", "number", 0),
        Column("mean_vp_fall", "Fall in Vp", "number", 3, "the mean over its scored stocks, which breaks ties."),
    ]
    rows: list[list[Value]] = [[it.fishery, it.attribute, it.high, it.leaving, it.vp_fall] for it in levers.fisheries]
    return Table(
        key="fishery-levers", title="The best single step for each fishery", columns=columns, rows=rows, pdf_rows=30
    )


TABLES: dict[str, Callable[[OptionInputs, Comparison], Table]] = {
    "options": in_full,
    "option-summary": summary,
    "option-stocks": by_stock,
    "option-changes": changes,
    "option-chances": chances,
    "not-applied": not_applied,
    "levers": lambda inputs, result: stock_levers(inputs.record, result.levers),
    "fishery-levers": lambda inputs, result: fishery_levers(result.levers),
}
