"""Which attribute, and which part of its cell, a heading names."""

import difflib
import re
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from assessments.kit.names import header_key, tidy_name
from assessments.kit.tabular.grid import Grid
from riskscoring.domain.scheme import AXES, BUILT_IN, Attribute, Direction, Scheme, built_in
from riskscoring.formats.sheet import Mapping

# Each part of a cell, with the words that may follow an attribute's name, or head a long table's column.
PARTS = {
    "score": ("score", "scores"),
    "value": ("value", "measured value"),
    "weight": ("weight", "weights"),
    "quality": ("quality", "data quality", "quality tier"),
    "note": ("note", "notes", "justification", "comment", "comments"),
    "reason": ("override reason", "reason"),
    "chance 1": ("chance 1",),
    "chance 2": ("chance 2",),
    "chance 3": ("chance 3",),
}
STOCK_HEADINGS = ("stock", "stocks", "stock name")
_PART_OF_WORD = {word: part for part, words in PARTS.items() for word in words}
# Longest first, so that "data quality" is tried before "quality".
_PART_SUFFIXES = [
    (re.compile(r"[\s_.:(\[-]*" + r"[\W_]*".join(word.split()) + r"[\W_]*$", re.IGNORECASE), _PART_OF_WORD[word])
    for word in sorted(_PART_OF_WORD, key=len, reverse=True)
]
_UNIT = re.compile(
    r"(\s*(\([^()]*\)|\[[^\[\]]*\]|,[^,]*)|[\W_]+(in[\W_]+)?(y|yr|yrs|years?|cm|pct|percent))[\W_]*$", re.IGNORECASE
)
_METRIC_CLASH = re.compile(r"[\W_](mm|m|in|inches|ft|kg|g|months?|days?|weeks?)[\W_]*(value[\W_]*)?$", re.IGNORECASE)


class Headings:
    """Matches headings to a scheme's attributes, whatever their case, punctuation or trailing unit."""

    def __init__(self, scheme: Scheme) -> None:
        self.by_key = {header_key(name): each for each in scheme.attributes for name in (each.name, *each.aliases)}

    def attribute(self, heading: str) -> Attribute | None:
        return self.by_key.get(header_key(heading)) or self.by_key.get(header_key(_UNIT.sub("", heading)))

    def attribute_and_part(self, heading: str) -> tuple[Attribute, str] | None:
        if exact := self.by_key.get(header_key(heading)):
            return exact, "score"
        # The part comes before the unit is tried, since "Fecundity (weight)" is no score column.
        for text in (heading, _UNIT.sub("", heading)):
            for suffix, part in _PART_SUFFIXES:
                if not suffix.search(text):
                    continue
                if attribute := self.attribute(suffix.sub("", text)):
                    return attribute, part
        attribute = self.attribute(heading)
        return (attribute, "score") if attribute else None

    def hint(self, heading: str) -> str:
        close = difflib.get_close_matches(header_key(heading), self.by_key, n=1, cutoff=0.75)
        return f" Did you mean “{self.by_key[close[0]].name}”?" if close else ""

    def value_problem(self, heading: str, attribute: Attribute) -> str:
        """Why measured values under this heading would be misread, if they would."""
        if not attribute.measurable:
            return f"{attribute.name} has no cut-offs, so it takes scores and not measured values."
        unit = _METRIC_CLASH.search(heading)
        if unit and attribute.unit in ("cm", "years"):
            return f"{attribute.name} is measured in {attribute.unit}, not {unit[1]}. Convert the values."
        if "mortality" in heading.casefold() and "surviv" in attribute.unit:
            return f"The key is for survival, not mortality. Give survival, under the name “{attribute.name}”."
        return ""


def own_scheme(scheme: Scheme, attributes: Iterable[Attribute], direction: Direction | None) -> Scheme:
    """A scheme of a file's own attributes, with the settings of `scheme`."""
    return Scheme(
        name="Own attributes",
        productivity_3_means=direction or scheme.productivity_3_means,
        settings=scheme.settings,
        attributes=tuple(attributes),
    )


def mapped_scheme(scheme: Scheme, mapping: Mapping) -> Scheme:
    """The scheme with each mapped axis made of the named columns. A column that it knows keeps its key."""
    if not (mapping.productivity or mapping.susceptibility):
        return scheme
    headings, attributes = Headings(scheme), []
    direction = mapping.productivity_3_means if mapping.productivity else None
    turned = direction not in (None, scheme.productivity_3_means)
    for axis in AXES:
        usual = scheme.on(axis)
        if not mapping.columns(axis):
            attributes += usual
        for name in mapping.columns(axis):
            known = headings.attribute(name)
            if known and known.axis == axis and not (turned and axis == "productivity"):
                attributes.append(replace(known, name=tidy_name(name), aliases=(), applies_to="all"))
            else:
                attributes.append(Attribute(name=tidy_name(name), axis=axis, weight=usual[0].weight if usual else 1))
    return own_scheme(scheme, attributes, direction)


def check_axes(grid: Grid, scheme: Scheme, found: Iterable[Attribute], headings: Sequence[str]) -> None:
    """Refuse a table in which a whole axis is missing, and say which scheme would fit."""
    axes = {attribute.axis for attribute in found}
    missing = [axis for axis in AXES if axis not in axes]
    if not missing:
        return
    advice = "Use the names in the blank template, or say which columns hold your own attributes."
    for key in BUILT_IN:
        if _covers_both_axes(built_in(key), headings):
            advice = f"The {built_in(key).name} scheme fits this file (on the command line, --scheme {key})."
    grid.refuse(
        f"Nothing matches a {' or '.join(missing)} attribute of the scheme “{scheme.name}”. {advice}", grid.header_row
    )


def _covers_both_axes(scheme: Scheme, headings: Sequence[str]) -> bool:
    known = Headings(scheme)
    axes = set()
    for heading in headings:
        if match := known.attribute_and_part(heading):
            attribute, _ = match
            axes.add(attribute.axis)
    return axes == set(AXES)
