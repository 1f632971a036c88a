"""What a food-web report says about its result, and which sections it has."""

from collections import Counter

from assessments.kit.analysis import Outline, Section, Tally
from assessments.kit.phrasing import brief, counted, listed, percent
from foodwebs.analysis import motif_table, terms
from foodwebs.analysis.result import Result
from foodwebs.domain import Communities, Inputs

# Leaving out more triads than this is worth a warning.
WELL_COVERED = 0.9
_TALLIED = ("likely loss", "possible loss", "possible gain", "likely gain", "no effect", "in no motif")


def outline(title: str, inputs: Inputs, result: Result) -> Outline:
    counts = Counter[str](it.outlook for it in result.species)
    levels = dict(terms.LEVELS)
    tallies = [Tally(word, counts[word], levels[word]) for word in _TALLIED if counts[word]]
    return Outline(
        title=title,
        headline=_headline(inputs, result),
        tallies=tallies if inputs.exposures else [],
        warnings=warnings(inputs, result),
        sections=_sections(inputs, result),
        settings=inputs.described(),
        method=method(inputs.communities, inputs.as_published),
        limits=limits(inputs.communities),
        citations=[terms.CITATION],
    )


def _losers(result: Result) -> list[int]:
    """From the largest loss down."""
    losing = [at for at, it in enumerate(result.species) if (it.sensitivity or 0) < 0]
    return sorted(losing, key=lambda at: result.species[at].sensitivity or 0)


def _headline(inputs: Inputs, result: Result) -> str:
    total, losers = len(inputs.nodes), _losers(result)
    if not inputs.exposures:
        return (
            f"The {total:,} species of {inputs.name} form {counted(sum(result.structure.triads.values()), 'motif')}; "
            "no stressor is scored."
        )
    if not losers:
        return f"None of the {total:,} species of {inputs.name} loses to these stressors."
    sure = sum(it.outlook == "likely loss" for it in result.species)
    stand = "stands" if len(losers) == 1 else "stand"
    return (
        f"{len(losers):,} of {total:,} species in {inputs.name} {stand} to lose, most of all "
        f"{inputs.nodes[losers[0]].title}; the loss is likely for {sure or 'none'} of them."
    )


def warnings(inputs: Inputs, result: Result) -> list[str]:
    found, covered = [], result.structure.covered
    if covered is not None and covered < WELL_COVERED:
        found.append(
            f"The method leaves out {percent(1 - covered)} of the connected triads, which form a loop or hold two "
            "species that eat each other."
        )
    if outside := [node.title for node, it in zip(inputs.nodes, result.species, strict=True) if not any(it.counts)]:
        found.append(
            f"In no motif, so the method says nothing of them, even if they are exposed: {listed(outside, 10)}."
        )
    if inputs.exposures and not any(it.exposure for it in result.species):
        found.append("No species is exposed to these stressors, so every score is 0.")
    if inputs.as_published:
        found.append(
            "Counted as the 2021 paper's program did: scores depend on the order of species. Use this only to "
            "reproduce it."
        )
    if inputs.exposures and inputs.communities.kind == "uniform":
        found.append("Uniform communities can give top predators the opposite sign to the paper's own communities.")
    if few := [name for name, (_, total) in result.unstable.items() if total < 20]:
        found.append(f"There are under 20 communities for {listed(few)}, so the bands understate the uncertainty.")
    return found


def _sections(inputs: Inputs, result: Result) -> list[Section]:
    web = Section(key="web", title="The web", paragraphs=[_structure(result)], figures=["web"], tables=["structure"])
    if not inputs.exposures:
        lead = "Give the web's species their exposures to stressors, and each will get a sensitivity."
        return [
            Section(
                key="positions",
                title="Positions",
                paragraphs=[lead, terms.MOTIFS_MEANING],
                figures=["positions"],
                tables=["results"],
            ),
            web,
        ]
    positions = Section(
        key="positions",
        title="Positions",
        paragraphs=["A species' response follows from where it stands in its motifs.", terms.MOTIFS_MEANING],
        figures=["positions", "position-effects"],
        tables=["positions", "position-effects"],
    )
    return [
        _species(inputs, result),
        _stressors(inputs, result),
        positions,
        web,
        motif_table.section(inputs.communities),
    ]


def _structure(result: Result) -> str:
    web = result.structure
    covered = "" if web.covered is None else f" The four motifs cover {percent(web.covered)} of its connected triads."
    return f"The web has {web.species:,} species and {counted(web.links, 'link')}.{covered}"


def _species(inputs: Inputs, result: Result) -> Section:
    losers, sentences = _losers(result), []
    if losers:
        worst = result.species[losers[0]]
        names = [inputs.nodes[at].title for at in losers[:3]]
        sentences.append(f"Most negatively sensitive: {listed(names)}. For the first, {terms.sureness(worst)}.")
    if hidden := [inputs.nodes[at].title for at in losers if result.species[at].indirect_only]:
        sentences.append(f"Exposed to no stressor, yet losing through the web: {listed(hidden)}.")
    if unsure := sum(it.outlook.startswith("possible") for it in result.species):
        sentences.append(f"For {counted(unsure, 'species', 'species')} the band spans 0, so the sign is uncertain.")
    paragraphs = [" ".join(sentences)] if sentences else []
    paragraphs.append(f"Sensitivity is {terms.SENSITIVITY}")
    return Section(
        key="species",
        title="Species",
        paragraphs=paragraphs,
        figures=["ranking", "amplification"],
        tables=["results"],
    )


def _stressors(inputs: Inputs, result: Result) -> Section:
    singles = [it for it in result.attributions if not it.is_group]
    losses = {it.name: sum(min(value, 0) for value in it.alone) for it in singles}
    lead = "No stressor harms any species on its own."
    if losses and min(losses.values()) < 0:
        worst = min(losses, key=lambda name: losses[name])
        lead = f"Acting alone, {worst} brings the largest total loss across species."
    scope = (
        "Stressors that act on the same process of the same species are pooled: it is pressed once. So their effects "
        "alone do not add up to the whole, and removing one may change nothing while another still acts."
    )
    figures = []
    if singles:
        figures.append("stressors")
    if any(it.is_group for it in result.attributions):
        figures.append("groups")
    tables = ["attribution", "exposures"] if singles else ["exposures"]
    return Section(
        key="stressors",
        title="Stressors",
        paragraphs=[lead, scope] if singles else [scope],
        figures=figures,
        tables=tables,
    )


def method(communities: Communities, as_published: bool = False) -> list[str]:
    twins = (
        "are labelled in the order of species and one of them gets nothing, as in the paper's program"
        if as_published
        else "each get the mean of both labellings, so that nothing depends on the order of species"
    )
    return [
        f"{terms.MOTIFS_MEANING} Each is modelled by Lotka-Volterra equations. A pathway presses some of its processes "
        f"by {brief(100 * communities.pressure)}%: mortality up; growth, attack and conversion rates down. A member's "
        "sensitivity is the relative change in its equilibrium abundance, averaged over a set of model communities.",
        "In a web, every triad whose links are exactly one of those four motifs gets the pathway that its members' "
        "exposures press. Mortality presses a member's own growth or death rate; behaviour presses the attack rates "
        "of its links, and physiology their conversion rates. A species' scores are the sums over its triads. The two "
        f"interchangeable members of a competition motif {twins}.",
        "A band runs from the 5th to the 95th percentile of 1,000 seeded draws of one community for each motif.",
    ]


def limits(communities: Communities) -> list[str]:
    found = [
        "Scores are heuristics from who eats whom. They are not predicted abundances, and they ignore how strong a "
        "link or a stressor is.",
        "Scores grow with the size of a web. Between webs, compare signs and ranks only.",
        "Cannibal links, loops, and triads with two species that eat each other are left out.",
    ]
    if communities.kind == "default":
        found.append(
            "The default communities are Ecotriage's own, drawn to resemble the paper's. They rank species much as "
            "those do, but species near 0 can differ in sign."
        )
    return found
