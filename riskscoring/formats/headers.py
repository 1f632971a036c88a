"""Which attribute, and which part of its cell, a heading names."""

import difflib
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from assessments.kit.layout import Layout, Remedy
from assessments.kit.names import header_key, tidy_name
from assessments.kit.tabular.grid import END_BRACKET, Grid
from riskscoring.domain.animals import GROUPS
from riskscoring.domain.scheme import AXES, BUILT_IN, Attribute, Direction, Scheme, built_in
from riskscoring.formats.sheet import Mapping

# Each part of a cell, with the words that may follow an attribute's name, or head a long table's column.
PARTS = {
    "score": ("score", "scores", "rating", "attribute score"),
    "value": ("value", "measured value"),
    "weight": ("weight", "weights", "weighting", "wt"),
    "quality": ("quality", "data quality", "quality tier", "data quality score", "dq"),
    "note": ("note", "notes", "justification", "comment", "comments"),
    "reason": ("override reason", "reason"),
    "chance 1": ("chance 1",),
    "chance 2": ("chance 2",),
    "chance 3": ("chance 3",),
    "source": ("source", "sources"),
}
STOCK_HEADINGS = ("stock", "stocks", "stock name")
_PART_OF_WORD = {word: part for part, words in PARTS.items() for word in words}
_PART_OF_KEY = {header_key(word): part for word, part in _PART_OF_WORD.items()}
# In a bracket these could be anything, so the user is asked.
_ABBREVIATIONS = ("dq", "wt")
# Longest first, so that "data quality" is tried before "quality".
_PART_SUFFIXES = [
    (re.compile(r"[\s_.:(\[-]*" + r"[\W_]*".join(word.split()) + r"[\W_]*$", re.IGNORECASE), _PART_OF_WORD[word])
    for word in sorted(_PART_OF_WORD, key=len, reverse=True)
]
_UNIT = re.compile(
    r"(\s*(\([^()]*\)|\[[^\[\]]*\]|,[^,]*)|[\W_]+(in[\W_]+)?(y|yr|yrs|years?|cm|pct|percent))[\W_]*$", re.IGNORECASE
)
_METRIC_CLASH = re.compile(r"[\W_](mm|m|in|inches|ft|kg|g|months?|days?|weeks?)[\W_]*(value[\W_]*)?$", re.IGNORECASE)

_OTHER_UNIT = re.compile(r"\b(mm|m|inch|inches|ft|kg|g|mo|months?|days?|weeks?)\b", re.IGNORECASE)
_SCALED = re.compile(r"thousands?|millions?|\b(log\w*|ln|proportion|fraction)\b|[x×*] ?10\S*|'?000s", re.IGNORECASE)
_UNITS = {
    "years": ("y", "yr", "yrs", "year", "years", "inyears", "iny", "inyr", "inyrs"),
    "per year": ("peryear", "peryr", "1y", "1yr", "1year", "y1", "yr1", "year1", "y", "yr", "year"),
    "cm": ("cm", "incm", "cmtl", "tlcm", "cmfl", "flcm"),
}
_SCALE = re.compile(r"\W*1 ?(-|–|to) ?3\W*")


class Match(NamedTuple):
    """`names_part` if the heading says which part it holds. `aside` is the bracket or unit that it has besides."""

    attribute: Attribute
    part: str
    names_part: bool = False
    aside: str = ""

    @property
    def has_unit(self) -> bool:
        unit, key = self.attribute.unit, header_key(self.aside)
        if self.attribute.is_percentage and ("%" in self.aside or key in ("pct", "percent", "inpercent")):
            return True
        return bool(key) and key in (*_UNITS.get(unit, ()), header_key(unit), header_key(unit.partition(" ")[0]))

    @property
    def is_understood(self) -> bool:
        """Whether the aside, if any, leaves the column's meaning as it is."""
        other_names = [header_key(name) for name in (self.attribute.name, *self.attribute.aliases)]
        is_harmless = header_key(self.aside) in ("", *other_names) or _SCALE.fullmatch(self.aside)
        return bool(is_harmless) or self.has_unit or self.part not in ("score", "value")


def bare_part(heading: str) -> str:
    """The part that a heading names with no attribute, as “Weight” and “Score (1-3)” do."""
    return _PART_OF_KEY.get(header_key(heading)) or _PART_OF_KEY.get(header_key(END_BRACKET.sub("", heading)), "")


def without_part(heading: str, part: str = "score") -> str:
    """
    >>> without_part("growth_score"), without_part("Growth")
    ('growth', 'Growth')
    """
    for suffix, named in _PART_SUFFIXES:
        if named == part and suffix.search(heading):
            return suffix.sub("", heading)
    return heading


def holds_quality(heading: str) -> bool:
    """
    >>> holds_quality("Growth DQ"), holds_quality("Data quality score"), holds_quality("Growth score")
    (True, True, False)
    """
    return without_part(heading, "quality") != heading


def _aside(text: str) -> str:
    found = _UNIT.search(text)
    return found[0].strip() if found else ""


class Headings:
    """Matches headings to a scheme's attributes, whatever their case, punctuation or trailing unit."""

    def __init__(self, scheme: Scheme) -> None:
        self.by_key = {header_key(name): each for each in scheme.attributes for name in (each.name, *each.aliases)}
        # “Growth weight” belongs to an attribute that is called “Growth score”.
        self._by_stem = {header_key(without_part(each.name)): each for each in scheme.attributes}
        self._by_stem.pop("", None)

    def attribute(self, heading: str) -> Attribute | None:
        return self.by_key.get(header_key(heading)) or self.by_key.get(header_key(_UNIT.sub("", heading)))

    def attribute_and_part(self, heading: str) -> tuple[Attribute, str] | None:
        found = self.match(heading)
        return (found.attribute, found.part) if found else None

    def match(self, heading: str) -> Match | None:
        if exact := self.by_key.get(header_key(heading)):
            is_in_percent = "%" in heading and "%" not in exact.name
            return Match(exact, "score", aside="%" if is_in_percent else "")
        # The part comes before the unit is tried, since "Fecundity (weight)" is no score column.
        bracket = END_BRACKET.search(heading)
        if not (bracket and header_key(bracket[0]) in _ABBREVIATIONS):
            for text in (heading, _UNIT.sub("", heading)):
                if found := self._with_part(text):
                    return found if text == heading else found._replace(aside=_aside(heading))
        attribute = self.attribute(heading)
        if attribute is None:
            return None
        return Match(attribute, "score", bool(_SCALE.fullmatch(_aside(heading))), _aside(heading))

    def _with_part(self, text: str) -> Match | None:
        for suffix, part in _PART_SUFFIXES:
            if not suffix.search(text):
                continue
            stem = suffix.sub("", text)
            attribute = self.attribute(stem)
            if part != "score":
                attribute = attribute or self._by_stem.get(header_key(stem)) or self.attribute(without_part(stem))
            if attribute:
                has_aside = part == "value" and self.by_key.get(header_key(stem)) is None
                return Match(attribute, part, True, _aside(stem) if has_aside else "")
        return None

    def match_column(self, grid: Grid, column: int) -> Match | None:
        """Under several rows of headings, the upper ones may only name a group, such as “Productivity”."""
        words = grid.account.heading_parts.get(column) or [grid.heading(column)]
        for level in range(len(words)):
            if found := self.match(" ".join(words[level:])):
                return found
        return None

    def nearest(self, heading: str, cutoff: float = 0.75) -> Attribute | None:
        close = difflib.get_close_matches(header_key(heading), self.by_key, n=1, cutoff=cutoff)
        return self.by_key[close[0]] if close else None

    def hint(self, heading: str) -> str:
        close = self.nearest(heading)
        return f" Did you mean “{close.name}”?" if close else ""

    def value_problem(self, heading: str, attribute: Attribute) -> str:
        """Why measured values under this heading would be misread, if they would."""
        if not attribute.measurable:
            return f"{attribute.name} has no cut-offs, so it takes scores and not measured values."
        brackets = " ".join(re.findall(r"[(\[](.*?)[)\]]", heading))
        if scale := _SCALED.search(brackets):
            return f"{attribute.name} takes plain values in the key's unit, not “{scale[0]}”. Convert the values."
        unit = _METRIC_CLASH.search(heading) or _OTHER_UNIT.search(brackets)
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


def check_axes(
    grid: Grid,
    scheme: Scheme,
    found: Iterable[Attribute],
    headings: Sequence[str],
    remedies: Iterable[Remedy] = (),
    advice: str = "",
) -> None:
    """Refuse a table in which a whole axis is missing, and say which scheme would fit."""
    axes = {attribute.axis for attribute in found}
    missing = [axis for axis in AXES if axis not in axes]
    if not missing:
        return
    advice = advice or "Say which columns hold your own attributes, or use the names in the blank template."
    ways = [*remedies, Remedy("To name them", " ".join(f"--{axis} COL,COL" for axis in missing))]
    if key := fitting_scheme(headings):
        advice = f"The {built_in(key).name} scheme fits this file."
        ways = [Remedy(f"Use the {built_in(key).name} scheme", f"--scheme {key}", Layout(choices={"scheme": key}))]
    message = f"Nothing matches a {' or '.join(missing)} attribute of the scheme “{scheme.name}”. {advice}"
    grid.refuse(message, grid.header_row, remedies=ways)


def fitting_scheme(headings: Sequence[str]) -> str:
    """The key of a built-in scheme that has attributes of both axes among these."""
    fitting = [key for key in BUILT_IN if _covers_both_axes(built_in(key).with_keys(GROUPS), headings)]
    return fitting[-1] if fitting else ""


def _covers_both_axes(scheme: Scheme, headings: Sequence[str]) -> bool:
    known = Headings(scheme)
    axes = set()
    for heading in headings:
        if match := known.attribute_and_part(heading):
            attribute, _ = match
            axes.add(attribute.axis)
    return axes == set(AXES)
