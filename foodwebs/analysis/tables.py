"""The tables of a food-web report. Their column keys are the CSV headings, a public interface."""

from collections.abc import Callable, Sequence

from assessments.kit.analysis import Column, Table, Value
from assessments.kit.phrasing import useful_digits
from foodwebs.analysis import evidence, gains, motif_table, terms
from foodwebs.analysis.result import Result, SpeciesResult
from foodwebs.domain import Inputs, effect_letters, effect_words
from foodwebs.engine.motifs import POSITIONS


def _species_table(
    inputs: Inputs,
    rows: Sequence[tuple[int, Sequence[Value]]],
    columns: list[Column],
    *,
    key: str,
    title: str,
    pdf_rows: int,
    caption: str = "",
    order_by: str = "",
) -> Table:
    """The CSV has each node's own name; the page, where that is a code, its description too.

    Non-living nodes keep their rows. A web that has any gets a last column that tells them apart.
    """
    titles = [f"{node.title} (non-living)" if node.non_living else node.title for node in inputs.nodes]
    cells: list[list[Value]] = [[inputs.nodes[at].name, titles[at], *values] for at, values in rows]
    if any(node.non_living for node in inputs.nodes):
        columns = [*columns, Column("non_living")]
        caption = f"{caption} {terms.NON_LIVING}".strip()
        for row, (at, _) in zip(cells, rows, strict=True):
            row.append("yes" if inputs.nodes[at].non_living else "no")
    return Table(
        key=key,
        title=title,
        columns=[Column("species"), Column("title", "Species", "name", in_csv=False), *columns],
        rows=cells,
        subjects=[at for at, _ in rows],
        levels=terms.LEVELS,
        caption=caption,
        order_by=order_by,
        pdf_rows=pdf_rows,
    )


def reach(species: SpeciesResult) -> str:
    if species.indirect_only:
        return "only indirectly"
    return "directly" if species.exposure else ""


def results(inputs: Inputs, result: Result) -> Table:
    if not inputs.exposures:
        return positions(inputs, result, key="results")
    digits, fine = terms.digits(result), useful_digits(it.amplification for it in result.species)
    columns = [
        *(Column(position, kind="number") for position in POSITIONS),
        Column("outlook", "Outlook", "category", meaning=terms.OUTLOOK, filterable=True, in_csv=False),
        Column("sensitivity", "Sensitivity", "number", digits, terms.SENSITIVITY),
        Column("amplification", "Amplification", "number", fine, motif_table.AMPLIFICATION),
        Column("variance", kind="number"),
        Column(
            "sensitivity_low",
            "Band from",
            "number",
            digits,
            "to “Band to”, where 90% of single model communities put the sensitivity.",
        ),
        Column("sensitivity_high", "Band to", "number", digits),
        Column("sign_agreement", kind="percent"),
        Column(
            "agreement",
            "Agree on sign",
            "percent",
            meaning="the share of those communities with the same sign as the mean.",
            in_csv=False,
        ),
        Column("communities"),
        Column(
            "reach",
            "Affected",
            meaning="only indirectly, if no exposure is marked for the species itself.",
            filterable=True,
            in_csv=False,
        ),
        Column("category"),
    ]
    name = inputs.communities.name
    rows: list[tuple[int, list[Value]]] = []
    for at, it in enumerate(result.species):
        scores = [it.sensitivity, it.amplification, it.variance, it.low, it.high, it.sign_agreement]
        scores.append(_agreement(it.sensitivity, it.sign_agreement))
        rows.append((at, [*it.counts, it.outlook, *scores, name, reach(it), it.outlook]))
    return _species_table(
        inputs, rows, columns, key="results", title="All species", order_by="sensitivity", pdf_rows=2000
    )


def positions(inputs: Inputs, result: Result, key: str = "positions") -> Table:
    columns = [Column(position, terms.position_title(position), "number", 0) for position in POSITIONS]
    rows = [(at, list(it.counts)) for at, it in enumerate(result.species)]
    return _species_table(
        inputs, rows, columns, key=key, title="Triads in which each species holds each position", pdf_rows=200
    )


def position_effects(inputs: Inputs, result: Result) -> Table:
    digits = terms.digits(result)
    columns = [Column(position, terms.position_title(position), "number", digits) for position in POSITIONS]
    rows = [(at, list(it.by_position)) for at, it in enumerate(result.species) if it.by_position]
    return _species_table(
        inputs, rows, columns, key="position-effects", title="Sensitivity, split by position", pdf_rows=200
    )


def _agreement(mean: float | None, share: float | None) -> float | None:
    """A score of 0 has no sign to agree on."""
    return share if mean else None


def attribution(inputs: Inputs, result: Result) -> Table:
    digits = terms.digits(result)
    columns = [
        Column("stressor", "Stressor", filterable=True, in_link=True),
        Column("kind", "Kind" if inputs.groups else "", filterable=True, in_link=True),
        Column(
            "sensitivity_alone", "Alone", "number", digits, "the species' sensitivity if this were the only stressor."
        ),
        Column("amplification_alone", kind="number"),
        Column(
            "change_if_removed",
            "If removed",
            "number",
            digits,
            "the change in sensitivity if it stopped and the rest went on. Above 0 raises the score. It is a "
            "difference of means, with no band.",
        ),
        Column("category_alone", "Outlook alone", "category", meaning=terms.OUTLOOK, filterable=True),
        Column("sign_agreement_alone", "Agree on sign", "percent"),
    ]
    rows: list[tuple[int, list[Value]]] = []
    for at in range(len(inputs.nodes)):
        for it in result.attributions:
            kind = "group" if it.is_group else "stressor"
            sureness: list[Value] = (
                [it.outlook[at], _agreement(it.alone[at], it.sign_agreement[at])] if it.outlook else [None, None]
            )
            rows.append((at, [it.name, kind, it.alone[at], it.amplification[at], it.removal[at], *sureness]))
    title = "Each stressor's effect on each species"
    return _species_table(
        inputs, rows, columns, key="attribution", title=title, order_by="sensitivity_alone", pdf_rows=40
    )


def exposures(inputs: Inputs, result: Result) -> Table:
    columns = [Column(f"exposure to {name}", name) for name in inputs.exposures] + [Column("pooled", "All together")]
    rows = []
    for at, it in enumerate(result.species):
        letters = [effect_letters(classes[at]) for classes in inputs.exposures.values()]
        pooled = ", ".join(effect_words(it.exposure))
        rows.append((at, [*letters, pooled]))
    caption = "What each stressor acts on: m is mortality, b is behaviour (feeding), and p is physiology."
    return _species_table(inputs, rows, columns, key="exposures", title="Exposures used", caption=caption, pdf_rows=200)


def structure(inputs: Inputs, result: Result) -> Table:
    columns = [Column("measure", "Measure", "name"), Column("value", "Value")]
    rows = [list(pair) for pair in terms.structure_facts(result.structure)]
    return Table(key="structure", title="Size and structure", columns=columns, rows=rows)


TABLES: dict[str, Callable[[Inputs, Result], Table]] = {
    "results": results,
    "attribution": attribution,
    "removals": lambda inputs, result: gains.table(gains.of_run(result)),
    "positions": positions,
    "position-effects": position_effects,
    "exposures": exposures,
    "structure": structure,
    "citations": lambda inputs, result: evidence.citations(inputs),
    "references": lambda inputs, result: evidence.references(inputs),
    "motifs": lambda inputs, result: motif_table.table(inputs.communities),
}
