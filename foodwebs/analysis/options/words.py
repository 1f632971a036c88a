"""What a comparison of options says, and which sections it has."""

from assessments.kit.analysis import Outline, Section
from assessments.kit.phrasing import counted, listed
from foodwebs.analysis import gains, outline, terms
from foodwebs.analysis.options.outcomes import Outcomes, Tried, tried
from foodwebs.analysis.options.plan import Plan, reach, still_pressed
from foodwebs.analysis.result import LOSSES

NOTICE = "These are changes in a screening score, not forecasts of abundance."
MOST_CHARTS = 6


def effect(it: Tried) -> str:
    """Words that follow the option's name."""
    if not it.gain.better and not it.gain.worse:
        return "changes no score"
    if not it.leaving and not it.entering:
        return f"{it.gain.effect}, and takes no species into or out of a likely or possible loss"
    doubt = f" ({it.now_unclear:,} only as far as unclear)" if it.now_unclear else ""
    out = counted(len(it.leaving), "species", "species") if it.leaving else "no species"
    entering = f"{len(it.entering):,}" if it.entering else "none"
    return f"{it.gain.effect}, takes {out} out of a likely or possible loss{doubt}, and puts {entering} in"


def _headline(ranked: list[Tried]) -> str:
    best = ranked[0]
    if len(ranked) == 1:
        return f"“{best.option.name}” {effect(best)}."
    if best.gain.avoided <= 0:
        return f"None of the {len(ranked)} options cuts the summed loss of the web's species."
    tied = sum(each.gain.avoided == best.gain.avoided for each in ranked) - 1
    place = f"gains most, level with {counted(tied, 'other')}" if tied else "gains most"
    return f"Of {len(ranked)} options, “{best.option.name}” {place}. It {effect(best)}."


def _account(plan: Plan, it: Tried) -> str:
    sentences = [f"“{it.option.name}” {effect(it)}."]
    for label, species in (("Out", it.leaving), ("In", it.entering)):
        if species:
            sentences.append(f"{label}: {listed([plan.web.nodes[at].title for at in species], 8)}.")
    return " ".join([*sentences, still_pressed(plan.web, it.option.changes)]).strip()


def _warnings(plan: Plan) -> list[str]:
    found = []
    for option in plan.options:
        if not option.changes:
            found.append(f"“{option.name}” has no changes yet.")
        lapses = dict.fromkeys(reach(plan.web, change, plan.uncounted).lapsed for change in option.changes)
        if lapsed := " ".join(filter(None, lapses)):
            found.append(f"Not all of “{option.name}” still applies. {lapsed}")
    return found


def costed(ranked: list[Tried]) -> list[Tried]:
    return [it for it in ranked if it.option.described.cost is not None and it.gain.share is not None]


def _sections(plan: Plan, result: Outcomes, ranked: list[Tried]) -> list[Section]:
    moving = [place for place, it in enumerate(ranked, start=1) if it.gain.better or it.gain.worse]
    charts = [f"moves-{place}" for place in moving[:MOST_CHARTS]]
    losing, total = sum(word in LOSSES for word in result.outlook), len(plan.web.living())
    lead = (
        f"As things stand, the model gives a likely or possible loss for {losing:,} of "
        f"{counted(total, 'species', 'species')} in {plan.web.name}. The summed loss is {gains.SUMMED_LOSS}"
    )
    accounts = [_account(plan, it) for it in ranked]
    if len(moving) > MOST_CHARTS:
        accounts.append(f"The {MOST_CHARTS} options that gain most have a chart. “Every move” has the numbers of all.")
    sections = [
        Section(
            key="options",
            title="Options",
            paragraphs=[lead],
            figures=charts[:1] + (["cost"] if len(costed(ranked)) > 1 else []),
            tables=["results"],
        ),
        Section(key="species", title="By species", paragraphs=accounts, figures=charts[1:], tables=["species"]),
        Section(key="changes", title="What each option changes", tables=["changes"], always_reported=True),
        Section(key="stressors", title="Stressors ranked", figures=["removals"], tables=["removals"]),
    ]
    if moving:
        sections.append(Section(key="moves", title="Every move", tables=["moves"]))
    return sections


def outline_of(title: str, plan: Plan, result: Outcomes) -> Outline:
    ranked, web = tried(plan, result), plan.web
    return Outline(
        title=title,
        headline=_headline(ranked),
        notice=NOTICE,
        warnings=_warnings(plan),
        sections=_sections(plan, result, ranked),
        settings=web.described(),
        method=[
            "An option clears the exposures that it names, and the web is scored again. Its links, the other "
            "stressors and the draws of model communities stay as they are, and so does the record. Options are "
            f"ranked by the summed loss that they avoid. That is {gains.SUMMED_LOSS}",
            *outline.method(web.communities, web.as_published),
        ],
        limits=[
            NOTICE,
            "An exposure is present or absent, so an option that only lessens a stressor cannot be scored. Pressure "
            "that moves to other species is not counted.",
            gains.POOLING,
            "A small change can carry a species over the line between two outlooks.",
            *outline.limits(web.communities),
        ],
        citations=[terms.CITATION],
    )
