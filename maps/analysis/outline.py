"""The words of a study's report, and the order of its tables and figures."""

from assessments.kit.analysis import Outline, Section
from assessments.kit.phrasing import brief, counted, listed, percent
from foodwebs.analysis.terms import CITATION
from maps.analysis import terms
from maps.analysis.compute import FIRM
from maps.analysis.result import Result
from maps.domain import Inputs

# Less than this share without data is usually only the coast, drawn a little differently.
_NOTABLE_GAP = 0.05


def warnings(inputs: Inputs, result: Result) -> list[str]:
    found = [terms.without_triads(inputs, result), *_of_sensitivities(inputs), *_of_layers(inputs, result)]
    if inputs.web and inputs.web.unmapped:
        nodes = counted(len(inputs.web.unmapped), "node")
        found.append(
            f"The web has {nodes} with no range, taken as absent everywhere: {listed(inputs.web.unmapped, 8)}."
        )
    return [each for each in found if each]


def _of_sensitivities(inputs: Inputs) -> list[str]:
    found, unscored = [], terms.unscored(inputs)
    if unscored:
        names = listed([inputs.ranges[at].name for at in unscored], 8)
        found.append(f"No sensitivity is given for {names}, so no stressor counts as hitting them.")
    scored = [each.sensitivities for at, each in enumerate(inputs.ranges) if at not in unscored]
    unused = [each.name for at, each in enumerate(inputs.stressors) if all(row[at] is None for row in scored)]
    if unused:
        found.append(f"No species has a sensitivity to {listed(unused, 8)}, which adds nothing to the scores.")
    if blanks := sum(row.count(None) for row in scored) - len(unused) * len(scored):
        found.append(f"{counted(blanks, 'sensitivity is', 'sensitivities are')} blank, and taken as 0.")
    return found


def _of_layers(inputs: Inputs, result: Result) -> list[str]:
    pairs, found = list(zip(inputs.stressors, result.stressors, strict=True)), []
    if unscaled := [f"{given.name} (up to {brief(it.largest)})" for given, it in pairs if it.largest > 1 + 1e-6]:
        found.append(
            f"These are not scaled to 0–1, so their units may make them outweigh the others: {listed(unscaled)}."
        )
    gaps = sorted((each for each in inputs.stressors if each.no_data >= _NOTABLE_GAP), key=lambda each: -each.no_data)
    if gaps:
        shares = listed([f"{each.name} ({percent(each.no_data)})" for each in gaps], 4)
        found.append(f"Where a stressor has no data it counts as 0. These lack data in part of the area: {shares}.")
    if absent := [given.name for given, it in zip(inputs.ranges, result.species, strict=True) if not it.cells]:
        found.append(f"These ranges catch no cell, and are left out: {listed(absent, 8)}.")
    if empty := [given.name for given, it in zip(inputs.zones, result.zones, strict=True) if not it.cells]:
        found.append(f"These zones hold no cell's centre: {listed(empty, 8)}.")
    return found


def _zones_sentence(inputs: Inputs, result: Result) -> str:
    zone = terms.worst_zone(result)
    if zone is None:
        return "No zone has a higher mean than the whole area."
    mean, whole = result.zones[zone].mean or 0, result.whole.mean or 0
    return (
        f"{inputs.zones[zone].name} has the highest mean {terms.score_word(inputs)}: {brief(mean)}, against "
        f"{brief(whole)} for the whole area."
    )


def firmness_sentence(result: Result) -> str:
    return f"{percent(result.whole.firm or 0)} of the area is in the top quarter in at least {FIRM:.0%} of the draws"


def _sections(inputs: Inputs, result: Result) -> list[Section]:
    of_stressors = ["stressors", "species-stressors", "scaling"]
    sections = [
        Section(key="map", title="Map", figures=["map"], tables=["species"]),
        Section(key="stressors", title="Stressors", figures=["stressors"], tables=of_stressors),
    ]
    if inputs.zones:
        words, tables = [_zones_sentence(inputs, result)], ["zones", "zone-species"]
        sections.append(Section(key="zones", title="Zones", paragraphs=words, tables=tables, always_reported=True))
    if inputs.web and terms.by_rank(inputs, result):
        ranked = [result.species[at].mean for at in terms.by_rank(inputs, result)]
        raised = sum(round(each.net - each.additive, 12) > 0 for each in ranked)
        words = [
            f"The food web raises the score of {raised:,} of the {len(ranked):,} ranked species.",
            *terms.cautions(inputs),
        ]
        sections.append(
            Section(key="web", title="Through the food web", paragraphs=words, figures=["web"], tables=["flows"])
        )
    if inputs.draws:
        words = [
            f"Each sensitivity above 0 was varied in {counted(inputs.draws, 'draw')}, by up to a third of their range. "
            "The layers and the web were not. The tables of species and stressors give the range of each rank."
        ]
        figures = ["firmness", "ranks"] if terms.by_rank(inputs, result) else ["firmness"]
        sections.append(Section(key="firmness", title="How firm is it?", paragraphs=words, figures=figures))
    return sections


def method(inputs: Inputs) -> list[str]:
    paragraphs = [
        "In each cell, a species' additive score is the sum over stressors of intensity times sensitivity. A cell's "
        f"score is the {'mean' if inputs.per_species else 'sum'} over the species present. A species' mean is over "
        "the cells where it is present, weighted by their area."
    ]
    if inputs.web:
        paragraphs.append(
            "For the net score, the web is cut down to the species in each cell, and split into triads: chains, "
            "omnivory, and exploitative and apparent competition. A trophic table gives each member's response by "
            "which of the three are hit. The direct score weights a species' own additive score by its mean response, "
            "and the indirect score does the same with its partners'."
        )
    return paragraphs


def limits(inputs: Inputs) -> list[str]:
    general = [
        terms.RELATIVE,
        "A species is present or absent. Its abundance, the season and the depth do not count.",
        "Effects are taken to rise in proportion to intensity, and to add up.",
    ]
    return [*general, *terms.cautions(inputs)]


def citations(inputs: Inputs) -> list[str]:
    additive, network, uncertainty = terms.CITATIONS
    return [additive, *([network, CITATION] if inputs.web else []), *([uncertainty] if inputs.draws else [])]


def outline(title: str, inputs: Inputs, result: Result) -> Outline:
    return Outline(
        title=title,
        headline=terms.headline(inputs, result),
        warnings=warnings(inputs, result),
        sections=_sections(inputs, result),
        settings=inputs.described(),
        method=method(inputs),
        limits=limits(inputs),
        citations=citations(inputs),
    )
