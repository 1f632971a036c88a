"""A printed page for each stock: its result, its place on the plot, its scores and their evidence."""

from collections import defaultdict

import numpy as np

from assessments.kit.analysis import Column, SubjectPage, SubjectPages, Value, ranks
from assessments.kit.names import name_key
from assessments.kit.phrasing import counted, listed, percent, probability, rounded, signed
from riskscoring.analysis import populations, terms
from riskscoring.analysis.drivers import Driver, drivers_of
from riskscoring.analysis.figures.overview import backdrop
from riskscoring.analysis.result import UNSCORED_LABEL, Result
from riskscoring.domain.scheme import AXES
from riskscoring.domain.settings import FORMULA_TITLES
from riskscoring.domain.stocks import NO_FISHERY, Inputs
from riskscoring.engine.axis import TOLERANCE
from riskscoring.engine.rpsa import CATEGORIES


def stock_pages(inputs: Inputs, result: Result, most: int) -> SubjectPages:
    stocks, places = inputs.stocks, ranks([risk.vp for risk in result.stocks])
    chosen = sorted(range(len(stocks)), key=lambda at: places[at] or np.inf)[:most]
    chosen.sort(key=lambda at: (name_key(stocks[at].fishery), name_key(stocks[at].name)))
    plot, positions = backdrop(inputs, result) if any(places) else (None, {})
    remarks, ranked = _remarks(inputs, result), sum(map(bool, places))
    levels, has_fisheries = dict(terms.levels(inputs.scheme.settings)), any(stock.fishery for stock in stocks)
    pages = []
    for at, drivers in zip(chosen, drivers_of(inputs.scheme, [stocks[at] for at in chosen], result), strict=True):
        stock, category = stocks[at], result.stocks[at].category
        own = [driver for driver in drivers if driver.applies]
        page = SubjectPage(
            name=stock.name,
            group=stock.fishery or (NO_FISHERY if has_fisheries else "All stocks"),
            category="No category" if category == UNSCORED_LABEL else f"{category.capitalize()} risk",
            level=levels[category],
            facts=_facts(inputs, result, at, f"{places[at]:,} of {ranked:,}" if places[at] else ""),
            paragraphs=[" ".join([*_explanation(own), *remarks[at]])],
            place=positions.get(at),
            tables=[(axis.capitalize(), [_row(it) for it in own if it.attribute.axis == axis]) for axis in AXES],
            evidence=[(it.attribute.name, why) for it in own if (why := _evidence(it))],
        )
        pages.append(page)
    return SubjectPages(
        introduction=_introduction(inputs, len(pages)), plot=plot, columns=_columns(inputs), pages=pages
    )


def _introduction(inputs: Inputs, count: int) -> list[str]:
    which = "Each stock has a page"
    if count < len(inputs.stocks):
        which = f"Of {counted(len(inputs.stocks), 'stock')}, the {count:,} most at risk each have a page"
    return [
        f"{which}, in order of fishery and name. It gives the stock’s result, rings its place on the plot, and lists "
        "its scores with any evidence that was entered for them.",
        f"The category is that of revised PSA (rPSA), from Vp: {terms.vp_meaning(inputs.scheme.settings)} "
        "Rank 1 is most at risk.",
    ]


def _columns(inputs: Inputs) -> list[Column]:
    three = "most productive" if inputs.scheme.is_reversed("productivity") else "most at risk"
    cells = [cell for stock in inputs.stocks for cell in stock.cells.values()]
    direction = f"1 to 3. For productivity 3 is {three}; for susceptibility it is most at risk. A dash is unscored."
    effect = "The score’s part in the stock’s place on the risk axis, in standard errors. Above 0 it raises the risk."
    is_rated = any(cell.quality for cell in cells)
    return [
        Column("attribute", "Attribute", "name"),
        Column("meaning", "By the key", meaning="What the scoring key says of that score."),
        Column("score", "Score", "score", meaning=direction),
        Column("weight", "Weight", "score", meaning="How much it counts in the mean of its axis."),
        Column("quality", "Quality" if is_rated else "", "score", meaning="From 1 (best data) to 5 (no data)."),
        Column("effect", "Effect", "number", meaning=effect),
    ]


def _row(driver: Driver) -> list[Value]:
    effect = None if driver.push is None else signed(driver.push)
    meaning = "Missing, so counted as highest risk" if driver.filled else driver.meaning
    return [driver.attribute.name, meaning, driver.score, driver.weight, driver.cell.quality, effect]


def _facts(inputs: Inputs, result: Result, at: int, rank: str) -> list[tuple[str, str]]:
    stock, risk = inputs.stocks[at], result.stocks[at]

    def number(value: float | None, digits: int = 2) -> str:
        return "" if value is None else rounded(value, digits)

    standard = risk.standard_category.capitalize()
    if risk.vulnerability is not None:
        standard += f" (distance {number(risk.vulnerability)})"
    facts = [
        ("Fishery", stock.fishery),
        ("Species", "" if stock.species == stock.name else stock.species),
        ("Population", stock.population),
        ("Vp", "" if risk.vp is None else probability(risk.vp)),
        ("Rank", rank),
        ("Productivity", number(risk.productivity)),
        ("Susceptibility", number(risk.susceptibility)),
        (f"{FORMULA_TITLES[inputs.scheme.settings.standard]} formula", standard),
        ("MSC score", number(risk.msc_score, 0)),
        ("Data quality", number(risk.data_quality, 1)),
    ]
    return [(label, value) for label, value in facts if value]


def _explanation(drivers: list[Driver]) -> list[str]:
    pushes = sorted((driver.push or 0, driver.attribute.name) for driver in drivers)
    raising = [name for push, name in sorted(pushes, key=lambda pair: -pair[0]) if push > TOLERANCE][:3]
    lowering = [name for push, name in pushes if push < -TOLERANCE][:3]
    named = {"Raised": raising, "Lowered": lowering}
    return [f"{verb} most by: {listed(names)}." for verb, names in named.items() if names]


def _remarks(inputs: Inputs, result: Result) -> dict[int, list[str]]:
    """By stock, what the rest of the result says of it."""
    remarks = defaultdict(list)
    for call in result.close_calls:
        way = "out of" if result.stocks[call.stock].category == "high" else "into"
        if call.attribute:
            remarks[call.stock].append(f"One step in “{call.attribute}” would take it {way} high risk.")
        if call.category_if_switched:
            switch = "Without" if inputs.scheme.settings.effective_attributes else "With"
            would_be = f"it would be {call.category_if_switched} risk"
            remarks[call.stock].append(f"{switch} the correction for dependent attributes, {would_be}.")
    for each in result.chances:
        chances = [f"{word} {percent(chance)}" for word, chance in zip(CATEGORIES, each.revised, strict=True)]
        remarks[each.stock].append(f"Given its uncertain scores, the chances are: {listed(chances)}.")
    for joint in result.cumulative:
        overall = populations.overall(joint, result)
        for at in joint.stocks if overall != UNSCORED_LABEL else ():
            remarks[at].append(f"Over the {len(joint.stocks)} fisheries that catch it, its risk is {overall}.")
    return remarks


def _evidence(driver: Driver) -> str:
    """Attachments are only counted, since a reader of the report cannot open them."""
    note, evidence = driver.cell.note, driver.evidence
    cited = [f"{it.short}, given for {it.given_for}" if it.given_for else it.short for it in evidence.citations]
    parts = [driver.basis, note, f"({'; '.join(cited)})" if cited else ""]
    if evidence.files:
        parts.append(f"The record holds {counted(len(evidence.files), 'attachment')}.")
    return " ".join(part for part in parts if part)
