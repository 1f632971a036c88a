"""The tables of a PSA report. Their column keys are the CSV headings, a public interface."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NotRequired, TypedDict, Unpack

from msgspec.structs import replace

from assessments.kit.analysis import Column, Table, Value, ranks
from assessments.kit.phrasing import brief, exact, percent
from riskscoring.analysis import animals, by_fishery, experts, populations, terms
from riskscoring.analysis.evidence import CITATIONS, OUTDATED, citations, marked, outdated, references
from riskscoring.analysis.result import Result, StockRisk
from riskscoring.domain.animals import KINDS, Kind, word_for
from riskscoring.domain.evidence import NO_EVIDENCE
from riskscoring.domain.scheme import Attribute
from riskscoring.domain.settings import FORMULA_TITLES
from riskscoring.domain.stocks import EMPTY, Cell, Inputs
from riskscoring.engine.rpsa import CATEGORIES

_QUALITY = "the weighted mean tier, from 1 (best data) to 5 (no data)."


class _TableOptions(TypedDict):
    key: str
    title: str
    caption: NotRequired[str]
    order_by: NotRequired[str]
    pdf_rows: NotRequired[int]


def _stock_table(
    inputs: Inputs, rows: Sequence[tuple[int, Sequence[Value]]], columns: list[Column], **table: Unpack[_TableOptions]
) -> Table:
    """A table whose rows each start with a fishery and a stock."""
    several = len({stock.fishery for stock in inputs.stocks}) > 1
    return Table(
        columns=[
            Column("fishery", "Fishery" if several else "", filterable=True),
            Column("stock", "Stock", "name"),
            *columns,
        ],
        rows=[[inputs.stocks[at].fishery, inputs.stocks[at].name, *values] for at, values in rows],
        subjects=[at for at, _ in rows],
        levels=terms.levels(inputs.scheme.settings),
        **table,
    )


def results(inputs: Inputs, result: Result) -> Table:
    scheme, settings = inputs.scheme, inputs.scheme.settings
    formula = settings.formula()
    title = FORMULA_TITLES[settings.standard]
    rated = any(risk.data_quality is not None for risk in result.stocks)
    direction = "most productive, so least at risk" if scheme.is_reversed("productivity") else "most at risk"
    corner = f"({formula.origin:g}, {formula.origin:g})"
    columns = [
        Column("rank", "Rank", "number", 0, "by Vp, where 1 is most at risk.", in_csv=False),
        Column("productivity", "Productivity", "number", meaning=f"1 to 3, where 3 is {direction}."),
        Column("productivity_risk", kind="number"),
        Column("susceptibility", "Susceptibility", "number", meaning="1 to 3, where 3 is most at risk."),
        Column(
            "vulnerability",
            "Distance",
            "number",
            meaning=f"the standard vulnerability, measured from {corner} with both axes as risk.",
        ),
        Column("standard"),
        Column("standard_category", title, "category", meaning=terms.standard_meaning(settings), filterable=True),
        Column("msc_score", "MSC score" if formula.is_msc else "", "number", 0, "0 to 100, where 100 is safest."),
        Column("vp", "Vp", "probability", meaning=terms.vp_meaning(settings)),
        Column("rpsa_category", "rPSA", "category", filterable=True),
        Column(
            "change", "Change", meaning=f"the rPSA category against the {title} one.", filterable=True, in_csv=False
        ),
        Column("productivity_quality", kind="number"),
        Column("susceptibility_quality", kind="number"),
        Column("data_quality", "Data quality" if rated else "", "number", 1, _QUALITY),
    ]
    if any(stock.animal for stock in inputs.stocks):
        columns.insert(1, Column("kind", "Animal", filterable=True, in_csv=False))
        columns.append(Column("animal"))
    rows = []
    places = ranks([risk.vp for risk in result.stocks])
    for at, (stock, risk) in enumerate(zip(inputs.stocks, result.stocks, strict=True)):
        others: dict[str, Value] = {
            "rank": places[at],
            "kind": word_for(Kind.of(stock).key),
            "standard": settings.formula(stock.animal).name,
            "rpsa_category": risk.category,
            "animal": word_for(stock.animal),
        }
        rows.append((at, [others[each.key] if each.key in others else getattr(risk, each.key) for each in columns]))
    return _stock_table(inputs, rows, columns, key="results", title="All stocks", order_by="-vp")


def priorities(inputs: Inputs, result: Result) -> Table:
    columns = [
        Column("rank", "Rank", "number", 0),
        Column("attribute", "Measure", filterable=True),
        Column("why", "Why", filterable=True),
        Column(
            "chance_of_change",
            "Chance of change",
            "percent",
            meaning="that the finding moves the stock to another rPSA category.",
        ),
        Column(
            "expected_vp_shift", "Shift in Vp", "number", meaning="how far Vp would move on average, which breaks ties."
        ),
        Column("rpsa_category", "Now", "category", filterable=True),
        *(Column(f"category_if_{score}", f"If {score}", "category") for score in (1, 2, 3)),
    ]
    rows: list[tuple[int, list[Value]]] = []
    for rank, it in enumerate(result.priorities, start=1):
        now = result.stocks[it.stock].category
        rows.append((it.stock, [rank, it.attribute, it.why, it.chance, it.expected_shift, now, *it.outcomes]))
    caption = "The last three columns give the stock's category if the score turned out to be 1, 2 or 3."
    return _stock_table(
        inputs,
        rows,
        columns,
        key="measure-next",
        title="Scores worth learning, best first",
        caption=caption,
        pdf_rows=30,
    )


def _quality_flag(risk: StockRisk) -> str:
    if not terms.has_poor_data(risk):
        return ""
    return "high risk, poor data" if risk.category == "high" else "poor data"


def quality(inputs: Inputs, result: Result) -> Table:
    columns = [
        Column("vp", "Vp", "probability"),
        Column("rpsa_category", "rPSA", "category", filterable=True),
        Column("productivity_quality", "Productivity quality", "number"),
        Column("susceptibility_quality", "Susceptibility quality", "number"),
        Column(
            "data_quality", "Overall quality", "number", meaning=f"{_QUALITY} It pools the attributes of both axes."
        ),
        Column("flag", "Flag", filterable=True),
    ]
    rows: list[tuple[int, list[Value]]] = []
    for at, risk in enumerate(result.stocks):
        indices = [risk.productivity_quality, risk.susceptibility_quality, risk.data_quality]
        rows.append((at, [risk.vp, risk.category, *indices, _quality_flag(risk)]))
    return _stock_table(inputs, rows, columns, key="quality", title="Quality indices", order_by="-data_quality")


def chances(inputs: Inputs, result: Result) -> Table:
    settings = inputs.scheme.settings
    labels = settings.formula().labels
    title = FORMULA_TITLES[settings.standard]
    columns = [
        Column("rpsa_category", "rPSA", "category", meaning="from the mean of each uncertain score.", filterable=True),
        *(Column(f"rpsa_chance_{label}", f"rPSA {label}", "percent") for label in CATEGORIES),
        *(Column(f"standard_chance_{label.replace(' ', '_')}", f"{title} {label}", "percent") for label in labels),
        Column("standard_error", kind="number"),
        Column("found_by", "Found by", in_csv=False),
    ]
    rows: list[tuple[int, list[Value]]] = []
    for it in result.chances:
        how = f"sampling, ± {brief(100 * it.error)} points" if it.error else "exact sum"
        rows.append((it.stock, [result.stocks[it.stock].category, *it.revised, *it.standard, it.error, how]))
    return _stock_table(
        inputs, rows, columns, key="chances", title="Chance of each category", order_by="-rpsa_chance_high"
    )


def cumulative(inputs: Inputs, result: Result) -> Table:
    return populations.table(inputs, result)


def close_calls(inputs: Inputs, result: Result) -> Table:
    switch = "Uncorrected" if inputs.scheme.settings.effective_attributes else "Corrected"
    columns = [
        Column("vp", "Vp", "probability"),
        Column("rpsa_category", "rPSA", "category", filterable=True),
        Column(
            "one_step_in",
            "One step in",
            meaning="the score that moves it most, if one step is enough. Others may be too.",
        ),
        Column("category_if_switched", switch, "category", meaning="its category then, if dependence decides it."),
    ]
    rows: list[tuple[int, list[Value]]] = []
    for it in result.close_calls:
        risk = result.stocks[it.stock]
        rows.append((it.stock, [risk.vp, risk.category, it.attribute, it.category_if_switched]))
    title = "Stocks at the edge of high risk"
    return _stock_table(inputs, rows, columns, key="close-calls", title=title, order_by="-vp", pdf_rows=200)


def dependence(inputs: Inputs, result: Result) -> Table:
    columns = [
        Column("axis", "Axis", "name"),
        Column("attributes", "Attributes", "number", 0),
        Column(
            "effective_attributes",
            "Effective number",
            "number",
            meaning="how many independent attributes they amount to.",
        ),
        Column(
            "effective_if_shuffled",
            "If shuffled",
            "number",
            meaning="what independent attributes would give with this many stocks.",
        ),
        Column(
            "standard_error_factor",
            "Factor applied",
            "number",
            meaning="by which the axis's standard error was widened; 1 is none.",
        ),
    ]
    rows = [
        [axis, it.attributes, it.effective, it.shuffled, it.inflation] for axis, it in sorted(result.dependence.items())
    ]
    return Table(key="dependence", title="Effective number of attributes", columns=columns, rows=rows)


def scores(axis: str, inputs: Inputs, result: Result) -> Table:
    scheme = inputs.scheme
    attributes = [each for each in scheme.on(axis) if not (each.animal and axis == "productivity")]
    applying = {kind: {each.name for each in scheme.attributes_for(kind)} for kind in KINDS.values()}
    columns = [
        Column(attribute.name, f"{axis[0].upper()}{number}", "score", meaning=f"{attribute.name}.")
        for number, attribute in enumerate(attributes, start=1)
    ]
    rows = []
    for at, stock in enumerate(inputs.stocks):
        if axis == "productivity" and stock.animal and animals.own_key(scheme, stock.animal):
            continue
        own = applying[Kind.of(stock)]
        row = [stock.cells.get(each.name, EMPTY).point_score(each) if each.name in own else None for each in attributes]
        rows.append((at, row))
    three = "most productive" if inputs.scheme.is_reversed(axis) else "most at risk"
    caption = f"As entered, from 1 to 3, where 3 is {three}. A dash is unscored or does not apply."
    return _stock_table(
        inputs, rows, columns, key=f"{axis}-scores", title=f"{axis.capitalize()} scores", caption=caption
    )


def animal_scores(inputs: Inputs, result: Result) -> Table:
    columns = [
        Column("attribute", "Attribute", filterable=True),
        Column("value", "Measured", "measure"),
        Column("unit", "Unit"),
        Column("score", "Score", "score"),
    ]
    rows: list[tuple[int, list[Value]]] = []
    for at, stock in enumerate(inputs.stocks):
        for attribute in animals.own_key(inputs.scheme, stock.animal):
            cell = stock.cells.get(attribute.name, EMPTY)
            rows.append((at, [attribute.name, cell.value, attribute.unit, cell.point_score(attribute)]))
    three = "most productive" if inputs.scheme.is_reversed("productivity") else "most at risk"
    caption = f"Each by its own key, where 3 is {three}. A dash is unscored, or not measured."
    title = "Productivity scores of other animals"
    return _stock_table(inputs, rows, columns, key="animal-scores", title=title, caption=caption)


def basis(cell: Cell, attribute: Attribute) -> str:
    """Where a score came from, if not straight from the analyst."""
    parts = []
    if spread := cell.normalised_chances:
        shares = ", ".join(percent(chance) for chance in spread)
        parts.append(f"Chances of 1, 2 and 3: {shares}.")
    if cell.value is not None:
        parts.append(f"Measured: {attribute.explain(cell.value) or exact(cell.value)}.")
        if cell.overrides_key(attribute):
            parts.append(f"Overridden: {cell.reason or 'no reason given'}")
    return " ".join(parts)


def has_evidence(cell: Cell) -> bool:
    return bool(cell.note or cell.chances or (cell.value is not None and cell.score is not None))


def measured(inputs: Inputs, result: Result) -> Table:
    values = {}
    for attribute in inputs.scheme.attributes:
        column = [stock.cells.get(attribute.name, EMPTY).value for stock in inputs.stocks]
        if any(value is not None for value in column) and not attribute.animal:
            values[attribute] = column
    columns = []
    for number, attribute in enumerate(values, start=1):
        meaning = ", ".join(part for part in (attribute.name, attribute.unit) if part)
        columns.append(Column(f"{attribute.name} value", f"M{number}", "measure", meaning=f"{meaning}."))
    rows = [(at, list(row)) for at, row in enumerate(zip(*values.values(), strict=True))]
    keyed = inputs.scheme.animals
    rows = [(at, row) for at, row in rows if inputs.stocks[at].animal not in keyed or any(row)]
    caption = "Each gives its score by the key, unless it is listed as overridden."
    return _stock_table(inputs, rows, columns, key="measured", title="Measured values", caption=caption)


def evidence(inputs: Inputs, result: Result) -> Table:
    columns = [
        Column("attribute", "Attribute", filterable=True),
        Column("score", "Score", "score"),
        Column("basis", "Basis"),
        Column("note", "Justification"),
    ]
    rows: list[tuple[int, list[Value]]] = []
    for at, stock in enumerate(inputs.stocks):
        for attribute in inputs.scheme.attributes:
            cell = stock.cells.get(attribute.name, EMPTY)
            if has_evidence(cell):
                cell = marked(cell, stock.evidence.get(attribute.name, NO_EVIDENCE))
                rows.append((at, [attribute.name, cell.point_score(attribute), basis(cell, attribute), cell.note]))
    return _stock_table(
        inputs, rows, columns, key="evidence", title="Justifications, overrides and chances", pdf_rows=500
    )


def filled(inputs: Inputs, result: Result) -> Table:
    rows = [(at, ["; ".join(risk.filled)]) for at, risk in enumerate(result.stocks) if risk.filled]
    columns = [Column("attributes", "Attributes")]
    return _stock_table(inputs, rows, columns, key="filled", title="Missing scores that were counted as highest risk")


def scoring_key(inputs: Inputs, result: Result) -> Table:
    columns = [
        Column("axis", "Axis"),
        Column("attribute", "Attribute", "name"),
        *(Column(f"score_{score}", f"Scores {score}") for score in (1, 2, 3)),
        Column("default_weight", "Default weight", "score"),
    ]
    rows: list[list[Value]] = []
    guidance = [replace(each, name=f"{each.name}, other animals") for each in animals.guidance(inputs)]
    attributes = [*inputs.scheme.attributes, *guidance]
    if guidance:
        attributes.sort(key=lambda each: each.axis)
    for attribute in attributes:
        meanings = [meaning for _, meaning in attribute.key]
        rows.append([attribute.axis, attribute.name, *meanings, attribute.weight])
    notes = " ".join(f"{each.name}: {each.note}" for each in attributes if each.note)
    return Table(key="key", title=f"Scoring key: {inputs.scheme.title}", columns=columns, rows=rows, caption=notes)


TABLES: dict[str, Callable[[Inputs, Result], Table]] = {
    "results": results,
    "measure-next": priorities,
    "fisheries": by_fishery.table,
    "close-calls": close_calls,
    "quality": quality,
    "chances": chances,
    "cumulative": cumulative,
    "dependence": dependence,
    "disagreements": experts.disagreements,
    "replaced": experts.replaced,
    "productivity-scores": partial(scores, "productivity"),
    "animal-scores": animal_scores,
    "susceptibility-scores": partial(scores, "susceptibility"),
    "measured": measured,
    "evidence": evidence,
    "outdated": lambda inputs, result: _stock_table(inputs, *outdated(inputs), key="outdated", title=OUTDATED),
    "citations": lambda inputs, result: _stock_table(inputs, *citations(inputs), key="citations", title=CITATIONS),
    "references": lambda inputs, result: references(inputs),
    "filled": filled,
    "key": scoring_key,
}
