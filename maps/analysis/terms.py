"""The words of a study's report, and who ranks where."""

import math

from assessments.kit.analysis import Level, ranks
from assessments.kit.phrasing import brief, counted, listed, percent, useful_digits
from maps.analysis.result import Result
from maps.domain import Inputs

LEVELS: list[tuple[str, Level]] = [
    ("unranked", "none"),
    ("bottom quarter", "low"),
    ("middle half", "medium"),
    ("top quarter", "high"),
]
RELATIVE = "Scores are relative and have no unit. They rank cells, species and stressors within this study only."
ADDITIVE = "each stressor's intensity times the species' sensitivity to it, added up."
DIRECT = "its own additive score, weighted by its place in the food web. It is not the additive score."
INDIRECT = "what reaches it from stressors on the species that it shares a triad with: a set of three linked species."
NET = "direct plus indirect."
SWITCH = (
    "Being hit is a switch. The faintest trace of a stressor changes how a species passes effects on as much as a full "
    "intensity does, so set a layer to 0 where it is negligible."
)
HARMS = "All effects count as harms. A loss of predators counts against their prey, though the prey might gain."
CITATIONS = [
    "Halpern et al. (2008). A global map of human impact on marine ecosystems.",
    "Beauchesne et al. Ecological interactions amplify cumulative effects in marine ecosystems. The trophic table is "
    "that of their R package rcea 1.0.0.",
    "Stock and Micheli (2016). Effects of model assumptions and data quality on spatial cumulative human impact "
    "assessments.",
]


def score_word(inputs: Inputs) -> str:
    return "net score" if inputs.web else "additive score"


def occurring(result: Result) -> list[int]:
    return [at for at, each in enumerate(result.species) if each.cells]


def living(inputs: Inputs, result: Result) -> list[int]:
    return [at for at in occurring(result) if not inputs.ranges[at].non_living]


def in_no_triad(inputs: Inputs, result: Result) -> list[int]:
    return [at for at in living(inputs, result) if inputs.web and not result.species[at].in_triads]


def unscored(inputs: Inputs) -> list[int]:
    """Species that were given no sensitivity at all."""
    return [at for at, each in enumerate(inputs.ranges) if all(value is None for value in each.sensitivities)]


def species_ranks(inputs: Inputs, result: Result) -> list[int | None]:
    """Missing diet data would read as low risk, so with a web a species in no triad has no rank."""
    ranked = set(living(inputs, result)) - set(in_no_triad(inputs, result))
    return ranks([each.mean.net if at in ranked else None for at, each in enumerate(result.species)])


def categories(inputs: Inputs, result: Result) -> list[str]:
    order = species_ranks(inputs, result)
    count = sum(rank is not None for rank in order)
    words = []
    for rank, each in zip(order, result.species, strict=True):
        if rank is None:
            words.append("unranked")
        elif not each.mean.net or rank > count - count // 4:
            words.append("bottom quarter")
        else:
            words.append("top quarter" if rank <= math.ceil(count / 4) else "middle half")
    return words


def by_rank(inputs: Inputs, result: Result) -> list[int]:
    order = species_ranks(inputs, result)
    return sorted((at for at, rank in enumerate(order) if rank), key=lambda at: order[at] or 0)


def stressor_shares(result: Result) -> list[float]:
    total = sum(each.mean.net for each in result.stressors)
    return [each.mean.net / (total or 1) for each in result.stressors]


def main_stressor(result: Result) -> int:
    return ranks(stressor_shares(result)).index(1)


def most_changed(inputs: Inputs, result: Result) -> int | None:
    """The ranked species whose net score lies furthest from its additive one."""
    ranked = by_rank(inputs, result) if inputs.web else []
    gaps = {at: round(abs(result.species[at].mean.net - result.species[at].mean.additive), 12) for at in ranked}
    return max(gaps, key=gaps.__getitem__, default=None)


def worst_zone(result: Result) -> int | None:
    """One that is above the mean of the whole area."""
    means = {at: round(zone.mean, 12) for at, zone in enumerate(result.zones) if zone.mean is not None}
    above = {at: mean for at, mean in means.items() if mean > round(result.whole.mean or 0, 12)}
    return max(above, key=above.__getitem__, default=None)


def where(inputs: Inputs, result: Result) -> str:
    zone = worst_zone(result)
    if zone is not None and (result.zones[zone].hot or 0) > 0.5:
        return f"in {inputs.zones[zone].name}"
    return f"in the {result.quarter}" + (" of the area" if result.quarter == "middle" else "")


def headline(inputs: Inputs, result: Result) -> str:
    if not result.whole.highest:
        return "No stressor meets a species that is sensitive to it."
    stressor = main_stressor(result)
    name, share = inputs.stressors[stressor].name, percent(stressor_shares(result)[stressor])
    sentence = f"Effects add up most {where(inputs, result)}; overall, the main stressor is {name} ({share})."
    ranked, changed = by_rank(inputs, result), most_changed(inputs, result)
    if not ranked:
        return sentence
    first = inputs.ranges[ranked[0]].name
    if changed is None:
        return f"{sentence} The most affected species is {first}."
    if changed == ranked[0]:
        return f"{sentence} The most affected species is {first}, whose score the food web also changes most."
    return (
        f"{sentence} The most affected species is {first}; the food web changes most for {inputs.ranges[changed].name}."
    )


def what_matters_to(inputs: Inputs, result: Result, species: int) -> str:
    """Which zone and which stressor, in one or two sentences."""
    found = result.species[species]
    if found.main_stressor is None:
        return "No stressor reaches it."
    name = inputs.stressors[found.main_stressor].name
    overall = (
        f"{name} matters most ({percent(found.by_stressor[found.main_stressor].net / found.mean.net)} of its score)"
    )
    if found.worst is None:
        return f"{overall}."
    zone, there = inputs.zones[found.worst.zone].name, inputs.stressors[found.worst.stressor].name
    sentence = (
        f"Of the zones, it is most affected in {zone}, where {there} gives {percent(found.worst.share)} of its score."
    )
    if found.worst.mean < found.mean.net * (1 - 1e-9):
        sentence += " Its mean is higher still outside the zones."
    return f"{sentence} Over its whole range, {overall}."


def summary(inputs: Inputs, result: Result, species: int) -> str:
    found = result.species[species]
    words = f"Mean {score_word(inputs)} {brief(found.mean.net)}; present in {counted(found.cells, 'cell')}."
    words += f" {what_matters_to(inputs, result, species)}"
    if inputs.web and not found.in_triads:
        words += " It is in no triad of the web, so its net score understates its risk, and has no rank."
    return words


def digits(result: Result) -> int:
    return useful_digits([each.mean.net for each in result.species], 2)


def without_triads(inputs: Inputs, result: Result) -> str:
    lone = sorted(in_no_triad(inputs, result), key=lambda at: -round(result.species[at].mean.additive, 12))
    if not lone:
        return ""
    count = f"{len(lone):,} of {counted(len(living(inputs, result)), 'species', 'species')}"
    share = "half" if inputs.direct_weight == 0.5 else percent(inputs.direct_weight)
    return (
        f"A species in no triad of the web gets {share} of its additive score, so missing diet data would read as low "
        f"risk. For that reason {count} {'has' if len(lone) == 1 else 'have'} no rank by net score: "
        f"{listed([inputs.ranges[at].name for at in lone], 5)}."
    )


def cautions(inputs: Inputs) -> list[str]:
    """Two of the three that a reader must be told. The third names species, and is a warning."""
    return [SWITCH, HARMS] if inputs.web else []
