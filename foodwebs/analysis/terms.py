"""Words that the food-web tables, figures and pages share."""

from assessments.kit.analysis import Level
from assessments.kit.phrasing import percent, signed, useful_digits
from foodwebs.analysis.result import Result, SpeciesResult, Structure

LEVELS: list[tuple[str, Level]] = [
    ("likely gain", "low"),
    ("possible gain", "low"),
    ("possible loss", "medium"),
    ("likely loss", "high"),
    ("no effect", "none"),
    ("in no motif", "none"),
    ("not scored", "none"),
]
SENSITIVITY = (
    "the relative change in abundance, summed over all of a species' motifs. Below 0 is a loss. "
    "It is a score for ranking species within one web, not a forecast."
)
OUTLOOK = "likely if the whole band is on one side of 0; otherwise possible."
MOTIFS_MEANING = (
    "A motif is a pattern of three species: a chain; omnivory, where the top of a chain also eats its bottom; "
    "exploitative competition, where two consumers share a resource; or apparent competition, where two resources "
    "share a consumer."
)
CITATION = (
    "Beauchesne, Cazelles, Archambault, Dee and Gravel (2021). On the sensitivity of food webs to multiple stressors."
)


def position_title(position: str) -> str:
    return position.replace("_", ": ").capitalize()


def digits(result: Result) -> int:
    return useful_digits(it.sensitivity for it in result.species)


def sureness(species: SpeciesResult) -> str:
    return f"{percent(species.sign_agreement or 0)} of model communities agree on the sign"


def summary(species: SpeciesResult, decimals: int) -> str:
    if not species.sensitivity:
        return ""
    indirect = "; affected only indirectly" if species.indirect_only else ""
    return f"Sensitivity {signed(species.sensitivity, decimals)}; {sureness(species)}{indirect}"


def structure_facts(web: Structure) -> list[tuple[str, str]]:
    covered = (
        "None: no three species are connected"
        if web.covered is None
        else f"{percent(web.covered)} of {web.connected:,}"
    )
    return [
        ("Species", f"{web.species:,}"),
        ("Links", f"{web.links:,}"),
        ("Connectance (links / species²)", f"{web.connectance:.3f}"),
        ("Cannibals", f"{web.cannibals:,}"),
        ("Pairs that eat each other", f"{web.mutual_pairs:,}"),
        *((f"{name.capitalize()} triads", f"{count:,}") for name, count in web.triads.items()),
        ("Connected triads that the method covers", covered),
    ]
