"""What a column of a score table can be said to be, and the flags that say it."""

from collections.abc import Mapping as Choices
from typing import NamedTuple, cast, get_args

from assessments.kit.layout import IGNORE, Role, TableLayout
from assessments.kit.names import split_names, tidy_name
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError
from assessments.kit.tabular.layout_flags import Flag, each_is, pair
from riskscoring.domain.scheme import AxisName, Direction
from riskscoring.formats.sheet import Mapping

NAME_ROLES = (
    "stock", "fishery", "species", "population", "family", "invertebrate", "animal", "attribute", "key", "expert",
)  # fmt: skip
ROLES = {
    "stock": "Stock",
    "fishery": "Fishery",
    "score": "Score",
    "value": "Measured value",
    "weight": "Weight",
    "quality": "Quality",
    "note": "Note",
    "source": "Source",
    "species": "Species",
    "population": "Population",
    "family": "Family",
    "invertebrate": "Invertebrate?",
    "animal": "Kind of animal",
    "attribute": "Attribute's name",
    "key": "Key to other table",
    "reason": "Override reason",
    "chance 1": "Chance of 1",
    "chance 2": "Chance of 2",
    "chance 3": "Chance of 3",
    "expert": "Expert's name",
}
# The options that belong to a layout, beside its roles.
CHOICES = (
    "stock", "fishery", "productivity", "susceptibility", "productivity_3_means", "join", "number_repeats", "scale",
)  # fmt: skip
SCALES = {"1-3": None, "1-4": (1, 4), "1-5": (1, 5)}


class NewAttribute(NamedTuple):
    axis: AxisName
    three_is_risky: bool


# A score column is said to be of one of these, in place of an attribute of the scheme.
NEW_ATTRIBUTES = {
    "new productivity, 3 most productive": NewAttribute("productivity", three_is_risky=False),
    "new productivity, 3 most at risk": NewAttribute("productivity", three_is_risky=True),
    "new susceptibility, 3 most at risk": NewAttribute("susceptibility", three_is_risky=True),
    "new susceptibility, 3 least at risk": NewAttribute("susceptibility", three_is_risky=False),
}
# What a label of a long table can mean, other than an attribute of the scheme.
LABEL_MEANINGS = (*NEW_ATTRIBUTES, IGNORE)


def _weight(text: str) -> TableLayout:
    attribute, weights = pair(text, "Growth=Importance: the attribute's column, then that of its weights")
    return TableLayout(roles=(Role(weights, "weight", attribute),))


FLAGS = {
    "values": Flag("COL,…", "these hold measured values, not scores", each_is("value")),
    "scores": Flag("COL,…", "these hold scores, whatever their headings suggest", each_is("score")),
    "weight": Flag("COL=COL", "an attribute's column, and the column of its weights; may repeat", _weight),
}


def mapping_of(choices: Choices[str, str]) -> Mapping:
    """From a layout's choices, which are text as it was typed."""
    direction = choices.get("productivity_3_means") or None
    if direction not in (None, *get_args(Direction)):
        raise InputError(f"Productivity 3 means “productive” or “risky”, not “{direction}”.")
    scale = choices.get("scale") or "1-3"
    if scale not in SCALES:
        raise InputError(f"“{scale}” is not a scale that can be read. Those are {listed(list(SCALES))}.")
    join = None
    if choices.get("join"):
        first, equals, second = map(tidy_name, choices["join"].partition("="))
        join = (first, second) if equals else (first, first)
    return Mapping(
        stock=tidy_name(choices.get("stock", "")),
        fishery=tidy_name(choices.get("fishery", "")),
        productivity=split_names(choices.get("productivity", "")),
        susceptibility=split_names(choices.get("susceptibility", "")),
        productivity_3_means=cast(Direction | None, direction),
        join=join,
        scale=SCALES[scale],
        number_repeats=bool(choices.get("number_repeats")),
        labels=tuple(
            (name.removeprefix("means:"), meaning) for name, meaning in choices.items() if meaning in LABEL_MEANINGS
        ),
    )
