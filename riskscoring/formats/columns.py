"""Which attribute, and which part of it, each column of a wide table holds."""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property

from assessments.kit.layout import Remedy, Role
from assessments.kit.names import header_key
from assessments.kit.phrasing import brief, listed
from assessments.kit.tabular.grid import END_BRACKET, Grid
from assessments.kit.tabular.letters import at_letter, lettered
from riskscoring.domain.scheme import Attribute, Scheme
from riskscoring.formats.contents import Contents, Reckoning, as_scores, as_values, refuse_longer_scale, refuse_words
from riskscoring.formats.headers import PARTS, Headings, Match, bare_part, holds_quality, without_part

_WEIGHT_WORD = re.compile(r"(?<![a-z])(weights?|weighting|wt)(?![a-z])", re.IGNORECASE)
_MASS = re.compile(r"(?<![a-z])(g|kg|t|lbs?|tonnes?|body|max weight)(?![a-z0-9])", re.IGNORECASE)
_RESULT = re.compile(r"weighted|productivity|susceptibility|vulnerab|total|mean|average|avg|^[psv]$", re.IGNORECASE)
_MOST_LEVELS = 6
_MAIN_PARTS = ("score", "value")


class Columns:
    """`parts` has each attribute's columns. One that cannot be read as it is gets one refusal, and is left out."""

    def __init__(self, grid: Grid, scheme: Scheme, lines: list[int], names: Collection[int | None] = ()) -> None:
        self.grid, self.scheme, self.lines = grid, scheme, lines
        self.headings = Headings(scheme)
        self.parts: dict[Attribute, dict[str, int]] = defaultdict(dict)
        # Attributes that the table has a column for, read or refused.
        self.present: dict[Attribute, None] = {}
        self.owners: dict[int, Attribute] = {}
        self.used = {*names, *grid.account.said}
        self._contents: dict[int, Contents] = {}

    def find(self, *, three_is_safe: bool) -> None:
        """`three_is_safe` says which way the file's productivity runs."""
        said = {column: role for column, role in sorted(self.grid.account.said.items()) if role.role in PARTS}
        for column, role in said.items():
            if role.role in _MAIN_PARTS:
                self._take_said(column, role)
        self._take_headed(said)
        for column, role in said.items():
            if role.role not in _MAIN_PARTS:
                self._take_said(column, role)
        self._take_headed_extras()
        self._pair_weights()
        self._check_contents(three_is_safe)
        self.parts = {attribute: parts for attribute, parts in self.parts.items() if parts}

    def contents(self, column: int) -> Contents:
        if column not in self._contents:
            self._contents[column] = Contents.of(self.grid, column, self.lines)
        return self._contents[column]

    @property
    def free(self) -> list[int]:
        return [column for column in range(len(self.grid.header)) if column not in self.used]

    @cached_property
    def _matches(self) -> dict[int, Match]:
        found = {column: self.headings.match_column(self.grid, column) for column in self.free}
        matches = {column: match for column, match in found.items() if match}
        grouped = defaultdict(list)
        for column, match in matches.items():
            group = group_above(self.grid, column)
            if bare_part(group) and not match.names_part:
                matches[column] = match._replace(part=bare_part(group), names_part=True)
                grouped[group].append(column)
        for group, columns in grouped.items():
            if bare_part(group) != "score":
                self.grid.warn(f"Under “{group}”, these hold the {bare_part(group)}: {self.grid.titled(columns)}.")
        return matches

    @cached_property
    def _has_longer_scale(self) -> bool:
        """Then a 4 or a 5 is no sign of a measurement. The evidence is from attributes that cannot be measured."""
        scores = {column: match for column, match in self._matches.items() if match.part == "score"}
        contents = {at: self.contents(at) for at, match in scores.items() if self.contents(at).numbers}
        beyond = sum(each.beyond_scores for at, each in contents.items() if not scores[at].attribute.measurable)
        return beyond > 1 and all(each.fits_five_steps for each in contents.values())

    def _claim(self, column: int, attribute: Attribute) -> None:
        self.used.add(column)
        self.owners[column] = attribute
        self.present[attribute] = None

    def _take(self, column: int, attribute: Attribute, part: str) -> None:
        grid = self.grid
        self._claim(column, attribute)
        grid.account.take(column, part, attribute.name)
        first = self.parts[attribute].setdefault(part, column)
        if first != column:
            place = grid.label(first)
            message = f"{place[0].upper()}{place[1:]} also holds the {part} of {attribute.name}. Keep one of them."
            grid.refuse(message, grid.header_row, column, remedies=[grid.ignoring([column]), grid.ignoring([first])])

    def _take_said(self, column: int, role: Role) -> None:
        attribute = self._owner(column, role)
        if attribute:
            self._take(column, attribute, role.role)
        elif role.of:
            message = f"This is said to be the {role.role} of “{role.of}”, which is no attribute, nor a column of one."
            self.grid.refuse(message + self.headings.hint(role.of), self.grid.header_row, column)
        else:
            remedy = Remedy("To say which", f"--role {at_letter(column)}={role.role}:ATTRIBUTE")
            message = f"Say which attribute this is the {role.role} of."
            self.grid.refuse(message, self.grid.header_row, column, remedies=[remedy])

    def _owner(self, column: int, role: Role) -> Attribute | None:
        if role.of:
            by_column = [self.owners[at] for at in self.grid.columns_named(role.of) if at in self.owners]
            by_name = self.headings.attribute(role.of) if lettered(role.of) is None else None
            return by_name or (by_column[0] if len(by_column) == 1 else None)
        if match := self.headings.match_column(self.grid, column):
            return match.attribute
        return None if role.role in _MAIN_PARTS else self.owners.get(column - 1)

    def _take_headed(self, said: Collection[int]) -> None:
        """Scores and values. What the user said, and then a plain heading, go before a heading with a bracket."""
        reckoning = Reckoning(self.grid)
        main = {column: match for column, match in self._matches.items() if match.part in _MAIN_PARTS}
        for column, match in sorted(main.items(), key=lambda item: (not item[1].is_understood, not item[1].names_part)):
            attribute, part = match.attribute, match.part
            rival = self.parts[attribute].get(part)
            is_plain = part == "score" and not match.names_part
            if rival in said or (rival is not None and is_plain and not self.contents(column).looks_like_scores):
                continue
            if part == "score" and not match.is_understood:
                self._ask_of_bracket(column, match)
                continue
            if is_plain and (match.has_unit or not self._has_longer_scale):
                part = reckoning.part(column, match, self.contents(column))
            if part:
                self._take(column, attribute, part)
            else:
                self._claim(column, attribute)
            if part == "value" and not match.is_understood and not self._value_problem(column, attribute):
                unit = f", in {attribute.unit}" if attribute.unit else ""
                message = f"These were read as values of {attribute.name}{unit}, though headed “{match.aside}”."
                self.grid.doubt(message, self.grid.header_row, column, [as_values(self.grid, [column], "They are")])
        reckoning.report()

    def _ask_of_bracket(self, column: int, match: Match) -> None:
        grid, attribute = self.grid, match.attribute
        if not self.parts[attribute].keys().isdisjoint(_MAIN_PARTS):
            return
        self._claim(column, attribute)
        remedies = [as_scores(grid, [column], "It holds scores")]
        if attribute.measurable and not self._value_problem(column, attribute):
            remedies.append(as_values(grid, [column], "It holds measured values"))
        if part := bare_part(match.aside):
            grid.account.suggest(column, part, attribute.name)
            remedies.append(grid.saying(f"It holds the {part}", column, part))
        message = f"“{match.aside}” is not the unit of {attribute.name}, so it is not clear what this column holds."
        if attribute.measurable:
            message = self._value_problem(column, attribute) or message
        grid.refuse(message, grid.header_row, column, remedies=[*remedies, grid.ignoring([column])])

    def _take_headed_extras(self) -> None:
        for column, match in self._matches.items():
            is_said_elsewhere = self.parts[match.attribute].get(match.part) in self.grid.account.said
            if match.part not in _MAIN_PARTS and not is_said_elsewhere:
                self._take(column, match.attribute, match.part)

    def _looks_like_weights(self, column: int) -> bool:
        heading, contents = self.grid.lowest_heading(column), self.contents(column)
        if not _WEIGHT_WORD.search(heading) or not contents.numbers or contents.is_mostly_words:
            return False
        return not _MASS.search(heading) and max(contents.numbers) <= 100

    def _pair_weights(self) -> None:
        """By name or number, as in “Weight of growth” and “Weight 3”; failing that, beside the score."""
        grid, beside = self.grid, []
        candidates = list(filter(self._looks_like_weights, self.free))
        # A single “Weight” among several attributes may well be the animal's.
        is_lone = len(candidates) == 1 and not any("weight" in parts for parts in self.parts.values())
        if is_lone and len(self.present) > 1 and bare_part(grid.heading(candidates[0])):
            return
        for column in candidates:
            lacking = [each for each in self.present if "weight" not in self.parts[each]]
            rest = _WEIGHT_WORD.sub("", END_BRACKET.sub("", grid.lowest_heading(column)))
            named = [each for each in lacking if _is_named_by(each, rest)]
            if len(named) == 1:
                self._take(column, named[0], "weight")
            elif self.owners.get(column - 1) in lacking and not header_key(rest).isdecimal():
                self._take(column, self.owners[column - 1], "weight")
                beside.append(f"{grid.titled([column])} with {self.owners[column].name}")
        if beside:
            grid.doubt(f"Weights were paired with the column before them: {listed(beside, 12)}.")

    def _value_problem(self, column: int, attribute: Attribute) -> str:
        return self.headings.value_problem(self.grid.heading(column), attribute)

    def _check_contents(self, three_is_safe: bool) -> None:
        scores = {parts["score"]: self.contents(parts["score"]) for parts in self.parts.values() if "score" in parts}
        if refuse_longer_scale(self.grid, scores):
            for parts in self.parts.values():
                parts.pop("score", None)
        worded = []
        for attribute, parts in self.parts.items():
            if "score" in parts and self.contents(parts["score"]).is_mostly_words:
                worded.append(parts.pop("score"))
            if "value" in parts and (problem := self._value_problem(parts["value"], attribute)):
                column = parts["value"]
                if self.contents(column).numbers or self.contents(column).words:
                    self.grid.refuse(problem, self.grid.header_row, parts.pop("value"))
        if worded:
            against_risk = [at for at in worded if three_is_safe and self.owners[at].axis == "productivity"]
            refuse_words(self.grid, sorted(worded), self.lines, against_risk)

    def doubt_weights(self) -> None:
        grid = self.grid
        scored = [each for each, parts in self.parts.items() if not parts.keys().isdisjoint(_MAIN_PARTS)]
        lacking = [each for each in scored if "weight" not in self.parts[each]]
        if not lacking:
            return
        pairing = Remedy("To pair them", "--weight ATTRIBUTE=COL")
        if unpaired := list(filter(self._looks_like_weights, self.free)):
            for column in unpaired:
                grid.account.suggest(column, "weight")
            message = f"These look like weights, but belong to no attribute that is read: {grid.titled(unpaired)}."
            grid.doubt(message, remedies=[pairing])
        if len(lacking) < len(scored):
            by_weight = defaultdict(list)
            for attribute in lacking:
                by_weight[attribute.weight].append(attribute.name)
            defaults = "; ".join(f"{brief(weight)} for {listed(names, 12)}" for weight, names in by_weight.items())
            grid.doubt(f"Some attributes have a column of weights. The others take the default weight: {defaults}.")

    def hints(self) -> dict[int, str]:
        suggested = {at: role.of for at, role in self.grid.account.suggested.items() if at not in self.used}
        return {at: f" Did you mean “{name}”?" for at, name in suggested.items() if name}

    def suggest(self) -> list[int]:
        """Offer a role for each column that is not read. Returns those that look like scores."""
        scores = []
        for column in self.free:
            heading, contents = self.grid.heading(column), self.contents(column)
            if _RESULT.search(self.grid.lowest_heading(column)) or _WEIGHT_WORD.search(heading):
                continue
            near = self._likeliest(without_part(END_BRACKET.sub("", heading)))
            if near in self.present or len(header_key(heading)) < 3:
                near = None
            is_headed_score = without_part(heading) != heading and not holds_quality(heading)
            if contents.looks_like_scores or (is_headed_score and contents.fits_five_steps):
                scores.append(column)
                self.grid.account.suggest(column, "score", near.name if near else "")
            elif near and near.measurable and contents.looks_measured:
                self.grid.account.suggest(column, "value", near.name)
            elif near and contents.is_mostly_words and len(set(contents.words)) <= _MOST_LEVELS:
                self.grid.account.suggest(column, "score", near.name)
        return scores

    def _likeliest(self, heading: str) -> Attribute | None:
        """By a slip of spelling, or by an abbreviation such as “geog_conc”."""
        starts = re.findall(r"[a-z]+", heading.casefold())
        shortened = []
        for attribute in self.scheme.attributes:
            words = re.findall(r"[a-z]+", attribute.name.casefold())
            if starts and len(starts) <= len(words) and all(map(str.startswith, words, starts)):
                shortened.append(attribute)
        sharing = [each for each in self.scheme.attributes if set(starts) <= set(each.name.casefold().split())]
        if len(shortened) == 1 and len(sharing) < 2 and not re.search(r"\d", heading):
            return shortened[0]
        near = self.headings.nearest(heading, cutoff=0.7)
        return near if near and re.findall(r"\d+", near.name) == re.findall(r"\d+", heading) else None


def group_above(grid: Grid, column: int) -> str:
    """The nearest words on the left in the row above the headings. In the first column they are a title."""
    if not grid.header_row or grid.is_headless or grid.account.header_is_last or not grid.account.cells:
        return ""
    above = grid.account.cells[grid.header_row - 1][1 : column + 1]
    return next((text for text in reversed(above) if text), "")


def _is_named_by(attribute: Attribute, words: str) -> bool:
    key = header_key(without_part(re.sub(r"(?i)^[\W_]*(of|for)\b", "", words).strip()))
    if key.isdecimal():
        return re.findall(r"\d+", attribute.name)[-1:] == [key]
    return bool(key) and key in [header_key(without_part(name)) for name in (attribute.name, *attribute.aliases)]
