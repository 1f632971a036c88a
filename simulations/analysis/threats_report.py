"""The words and tables of a report on threats. Column keys are the CSV headings, a public interface."""

import math
from collections.abc import Callable

from assessments.kit.analysis import Column, Outline, Section, Table, Value
from assessments.kit.phrasing import brief, listed, percent, signed, useful_digits
from simulations import paper
from simulations.analysis.results.threats import LEVELS, Result
from simulations.domain.threats import Threatened
from simulations.engine.threats import classify

INDEX = (
    "the sum of the separate damages less the joint damage, over the unthreatened abundance. Below −0.02 the threats "
    "are superadditive: worse together. Above 0.02 they are subadditive."
)
VERDICTS = {
    "superadditive": "do more harm together than their separate harms add up to",
    "additive": "do about as much harm together as their separate harms add up to",
    "subadditive": "do less harm together than their separate harms add up to",
}
METHOD = [
    "A population has a growth rate r, a carrying capacity K and a harvest rate h. Each threat takes a share a of r "
    "and a share b of K. Its damage is the fall in equilibrium abundance.",
    f"The additivity index is {INDEX}",
    "Managing a threat lowers its a and b by a set cut, with the others still acting. The benefit is the gain in "
    "abundance, as a share of the unthreatened abundance.",
]
LIMITS = [
    "These are equilibria of simple models, with no age structure, no chance and no time to reach them.",
    "Whether threats add up depends on their sizes and on the harvest, so the verdict can change as they do.",
]


def results(inputs: Threatened, result: Result) -> Table:
    digits = useful_digits([result.unthreatened])
    columns = [
        Column("threat", "Threat", "name"),
        Column(
            "abundance",
            "Abundance",
            "number",
            digits,
            f"with this threat alone; with none it is {brief(result.unthreatened)}.",
        ),
        Column("damage", "Damage", "number", digits),
        Column("damage_share", "Share of damage", "percent", meaning="its fair (Shapley) share of the joint damage."),
        Column(
            "benefit", "Benefit", "number", 4, "the gain from cutting it, as a share of the unthreatened abundance."
        ),
        Column("index", "Index", "number", 3, INDEX),
        Column("additivity", "Together", "category"),
    ]
    rows: list[list[Value]] = [
        [it.name, it.abundance, it.damage, it.share, it.benefit, None, ""] for it in (*result.threats, result.together)
    ]
    if result.index is not None:
        rows[-1][-2:] = result.index, classify(result.index)
    return Table(key="results", title="Each threat alone, and all together", columns=columns, rows=rows, levels=LEVELS)


def actions(inputs: Threatened, result: Result) -> Table:
    costed = any(threat.cost for threat in inputs.threats)
    extinct = not result.together.abundance
    # A column that does not apply has no heading, so it is in the CSV only.
    columns = [
        Column("threat", "Cut", "name"),
        Column("benefit", "Benefit", "number", 4),
        Column("rank", "Rank", "number", 0),
        Column("cost", "Cost" if costed else "", "measure"),
        Column(
            "benefit_per_cost",
            "Benefit per cost" if costed else "",
            "number",
            useful_digits(it.per_cost for it in result.threats),
        ),
        Column("rank_per_cost", "Rank per cost" if costed else "", "number", 0),
        Column(
            "saving_cut",
            "Cut that saves it" if extinct else "",
            "number",
            3,
            "on its own, any larger cut lets the population persist.",
        ),
        Column("note", "Note"),
    ]
    rows = [
        [
            it.name,
            it.benefit,
            it.rank,
            threat.cost,
            it.per_cost,
            it.cost_rank,
            it.saving_cut,
            "" if threat.manageable else "unmanageable",
        ]
        for it, threat in zip(result.threats, inputs.threats, strict=True)
    ]
    return Table(
        key="actions", title=f"Cutting each threat by {inputs.cut:g}", columns=columns, rows=rows, order_by="rank"
    )


def pairs(inputs: Threatened, result: Result) -> Table:
    columns = [
        Column("threat_a", "Threat", "name"),
        Column("threat_b", "With"),
        Column("abundance", "Abundance", "number", useful_digits([result.unthreatened])),
        Column("index", "Index", "number", 3, INDEX),
        Column("additivity", "Together", "category", filterable=True),
    ]
    names = [threat.name for threat in inputs.threats]
    rows: list[list[Value]] = [
        [names[it.first], names[it.second], it.abundance, it.index, classify(it.index)] for it in result.pairs
    ]
    return Table(
        key="pairs",
        title="Each pair, with no other threat",
        columns=columns,
        rows=rows,
        levels=LEVELS,
        order_by="index",
    )


TABLES: dict[str, Callable[[Threatened, Result], Table]] = {"results": results, "actions": actions, "pairs": pairs}


def _headline(inputs: Threatened, result: Result) -> str:
    if result.index is None:
        return "The harvest alone is unsustainable: the population dies out even with no threat, so there is no index."
    best = [it.name for it in result.threats if it.rank == 1]
    several = len(inputs.threats) > 1
    advice = ""
    if best and several:
        advice = f"; cutting {' or '.join(best)} helps most"
    if not result.together.abundance:
        they_drive = "The threats together drive" if several else "The threat drives"
        return f"{they_drive} the population extinct{advice}."
    they_remove = "The threats together remove" if several else "The threat removes"
    lost = percent(result.together.damage / result.unthreatened)
    verdict = f" and are {result.verdict}" if result.pairs else ""
    return f"{they_remove} {lost} of the population{verdict}{advice}."


def _rescue(inputs: Threatened, result: Result) -> str:
    """What it would take, where no single cut of the chosen size saves the population."""

    def at_least(cut: float) -> str:
        return f"{math.ceil(cut * 1000 - 1e-6) / 1000:g}"

    if result.together.saving_cut is None:
        return "The population is extinct, and removing every manageable threat would not save it. There is no ranking."
    singly = [f"{it.name} by more than {at_least(it.saving_cut)}" for it in result.threats if it.saving_cut is not None]
    text = (
        f"The population is extinct, and no single cut of {inputs.cut:g} saves it, so there is no ranking. It "
        f"persists if every manageable threat is cut by more than {at_least(result.together.saving_cut)}"
    )
    if singly and len(inputs.threats) > 1:
        text += f", or {' or '.join(singly)} alone"
    return f"{text}."


def _management(inputs: Threatened, result: Result) -> str:
    ranked = sorted((it for it in result.threats if it.rank), key=lambda it: it.rank or 0)
    if not ranked:
        return "No cut gains anything." if result.together.abundance else _rescue(inputs, result)
    best = ranked[0]
    won_back = brief(100 * (best.benefit or 0))
    text = f"Cutting {best.name} by {inputs.cut:g} wins back {won_back}% of the unthreatened abundance."
    if len(ranked) > 1:
        won_back_by_all = brief(100 * (result.together.benefit or 0))
        text += f" Cutting every manageable threat wins back {won_back_by_all}%."
    cheapest = [it.name for it in ranked if it.cost_rank == 1]
    if cheapest:
        text += f" For its cost, {' or '.join(cheapest)} gives most."
    return text


def _sections(inputs: Threatened, result: Result) -> list[Section]:
    if result.index is None:
        return [Section(key="damage", title="Damage", tables=["results"])]
    lead = f"Abundance falls from {brief(result.unthreatened)} to {brief(result.together.abundance)}."
    if result.pairs:
        lead += f" The threats {VERDICTS[classify(result.index)]}: the index is {signed(result.index, 3)}."
    paragraphs, tables = [lead], ["results"]
    if len(result.pairs) > 1:
        paragraphs.append("With more than two threats the index can pass −1 and 1, so each pair's is given too.")
        tables.append("pairs")
    return [
        Section(
            key="damage",
            title="Damage",
            paragraphs=paragraphs,
            figures=["map", "responses"] if result.pairs else ["responses"],
            tables=tables,
        ),
        Section(
            key="actions",
            title="What to cut",
            paragraphs=[_management(inputs, result)],
            figures=["benefits"] if any(it.rank for it in result.threats) else [],
            tables=["actions"],
        ),
    ]


def outline(title: str, inputs: Threatened, result: Result) -> Outline:
    warnings = []
    if result.index is None:
        warnings.append(_headline(inputs, result))
    elif not result.together.abundance and not any(it.rank for it in result.threats):
        warnings.append(_rescue(inputs, result))
    if result.unstable:
        warnings.append(
            f"The equilibrium is unstable with {listed(result.unstable)}: the population would swing rather than "
            "settle there."
        )
    limits = list(LIMITS)
    if inputs.model != "logistic":
        limits.append("This discrete model is Ecotriage's own form, since the paper's supplement was not available.")
    return Outline(
        title=title,
        headline=_headline(inputs, result),
        warnings=warnings,
        sections=_sections(inputs, result),
        settings=inputs.described(),
        method=METHOD,
        limits=limits,
        citations=[paper.HALLER_BULL],
    )
