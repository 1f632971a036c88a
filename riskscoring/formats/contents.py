"""What a column's cells say about it: whether they are scores, measurements or words."""

import math
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from assessments.kit.layout import Layout, Remedy, TableLayout, Word
from assessments.kit.names import name_key
from assessments.kit.phrasing import listed
from assessments.kit.problems import MOST_ALIKE
from assessments.kit.tabular.account import MOST_WORDS
from assessments.kit.tabular.grid import Grid
from assessments.kit.tabular.numbers import BLANKS
from riskscoring.domain.scheme import Attribute, parse_rule
from riskscoring.formats.headers import Match

_SAMPLED_ROWS = 1000
# With a cut-off this low, values from 1 to 3 are ordinary measurements.
_LOW_CUTOFF = 5
_FIVE_STEPS = {half / 2 for half in range(2, 11)}
_LEVELS = {
    1: ("low", "l", "lo", "lower"),
    2: ("medium", "m", "med", "mod", "moderate", "intermediate", "mid"),
    3: ("high", "h", "hi", "higher"),
}


@dataclass(frozen=True)
class Contents:
    """The numbers in a column, its cells of words, and the highest score on the file's scale."""

    numbers: list[float]
    words: list[str]
    highest: int = 3

    @classmethod
    def of(cls, grid: Grid, column: int, lines: Sequence[int]) -> "Contents":
        numbers, words = [], []
        for line in lines[:_SAMPLED_ROWS]:
            text = grid.cell(line, column)
            try:
                number = grid.read(text, column, "number", -math.inf, math.inf, unit="%")
            except ValueError:
                # A spreadsheet error, a date or a range has a message of its own.
                if re.search(r"[^\W\d]", text) and not re.match(r"[#=]|\d{1,2}-[^\W\d]{3}$", text):
                    words.append(text)
                continue
            if number is not None:
                numbers.append(number)
        return cls(numbers, words, grid.account.scale[1] if grid.account.scale else 3)

    @property
    def beyond_scores(self) -> int:
        return sum(not 1 <= number <= self.highest for number in self.numbers)

    @property
    def fits_five_steps(self) -> bool:
        return bool(self.numbers) and not self.is_mostly_words and set(self.numbers) <= _FIVE_STEPS

    @property
    def is_mostly_beyond_scores(self) -> bool:
        return self.beyond_scores > len(self.numbers) / 2

    @property
    def is_mostly_fractions(self) -> bool:
        """Other than the halves, thirds and quarters that a panel's scores have."""
        odd = [number for number in self.numbers if abs(number * 12 - round(number * 12)) > 0.05]
        return len(odd) > len(self.numbers) / 2

    @property
    def looks_measured(self) -> bool:
        return self.is_mostly_beyond_scores or (self.beyond_scores > 0 and self.is_mostly_fractions)

    @property
    def is_mostly_words(self) -> bool:
        return len(self.words) > len(self.numbers)

    @property
    def looks_like_scores(self) -> bool:
        return bool(self.numbers) and not (self.beyond_scores or self.is_mostly_words or self.is_mostly_fractions)


def _lowest_cutoff(attribute: Attribute) -> float:
    return min(parse_rule(attribute.rule_1).limit, parse_rule(attribute.rule_3).limit)


def as_values(grid: Grid, columns: Sequence[int], label: str = "They are measured values") -> Remedy:
    return grid.giving_role(label, "--values", columns, "value")


def as_scores(grid: Grid, columns: Sequence[int], label: str = "They are scores") -> Remedy:
    return grid.giving_role(label, "--scores", columns, "score")


class Reckoning:
    """Settles whether columns that are headed only by an attribute's name hold its scores or its values.

    Each cause is told once, for all the columns that it holds for.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.values: list[int] = []
        self.measured: list[int] = []
        self.either: list[int] = []
        self.under_a_unit: list[int] = []
        self.fractions: list[int] = []

    def part(self, column: int, match: Match, contents: Contents) -> str:
        """“score” or “value”, or nothing where the user must say."""
        if not match.attribute.measurable or not contents.numbers or contents.is_mostly_words:
            return "score"
        lowest = _lowest_cutoff(match.attribute)
        if match.has_unit and contents.looks_measured:
            self.values.append(column)
            return "value"
        if contents.looks_measured:
            self.measured.append(column)
        elif match.has_unit and (contents.beyond_scores or lowest <= _LOW_CUTOFF):
            self.either.append(column)
        else:
            if match.has_unit:
                self.under_a_unit.append(column)
            elif 1 <= lowest <= _LOW_CUTOFF and contents.is_mostly_fractions:
                self.fractions.append(column)
            return "score"
        self.grid.account.suggest(column, "value", match.attribute.name)
        return ""

    def report(self) -> None:
        grid = self.grid
        if self.values:
            grid.warn(f"Read as measured values, since their headings give the unit: {grid.titled(self.values)}.")
        if self.measured:
            top = grid.account.scale[1] if grid.account.scale else 3
            message = f"The numbers in {grid.titled(self.measured)} go out of range for a score, which is 1 to {top}."
            remedies = [as_values(grid, self.measured, "They are measured values, in the key's units")]
            grid.refuse(message, grid.header_row, self.measured[0], remedies=remedies)
        if self.either:
            message = f"The numbers in {grid.titled(self.either)} could be scores, or values in the heading's unit."
            remedies = [as_values(grid, self.either), as_scores(grid, self.either)]
            grid.refuse(f"{message} Say which.", grid.header_row, self.either[0], remedies=remedies)
        for columns, why in (
            (self.under_a_unit, "though the heading gives a unit"),
            (self.fractions, "though the numbers look like measurements"),
        ):
            if columns:
                remedies = [as_values(grid, columns), as_scores(grid, columns)]
                grid.doubt(f"Read as scores, {why}: {grid.titled(columns)}.", remedies=remedies)


def refuse_longer_scale(grid: Grid, scores: Mapping[int, Contents]) -> bool:
    """One refusal, if too many scores are above 3 to be slips. Returns whether it made it."""
    filled = [contents for contents in scores.values() if contents.numbers]
    beyond = [column for column, contents in scores.items() if contents.beyond_scores]
    if grid.account.scale or len(beyond) < 2 or not all(contents.fits_five_steps for contents in filled):
        return False
    if sum(contents.beyond_scores for contents in filled) <= MOST_ALIKE:
        return False
    highest = max(max(contents.numbers) for contents in filled)
    remedies = [
        Remedy(f"All scores run from 1 to {top}", f"--scale 1-{top}", Layout(choices={"scale": f"1-{top}"}))
        for top in (4, 5)
        if top >= highest
    ]
    message = (
        f"The scores in {grid.titled(beyond)} go up to {highest:g}, and PSA's run from 1 to 3. "
        "A longer scale can be brought onto that one."
    )
    grid.refuse(message, grid.header_row, beyond[0], remedies=remedies)
    return True


def refuse_words(grid: Grid, columns: Sequence[int], lines: Sequence[int], against_risk: Sequence[int] = ()) -> None:
    """One refusal for the columns whose scores are words, and one for any that hold other text.

    In the columns `against_risk`, 3 is the least at risk.
    """
    vocabulary: dict[str, str] = {}
    worded, texts = [], []
    for column in columns:
        cells = dict.fromkeys(grid.cell(line, column) for line in lines)
        words = {name_key(text): text for text in cells if _is_unexplained(grid, text, column)}
        if len(words) > MOST_WORDS or any(len(word) > 60 for word in words):
            texts.append(column)
            continue
        worded.append(column)
        vocabulary |= words
        for word in words.values():
            grid.account.meet_word(column, word)
    if texts:
        message = f"There is text, not scores, in {grid.titled(texts)}."
        grid.refuse(message, grid.header_row, texts[0], remedies=[grid.ignoring(texts)])
    if worded:
        quoted = listed([f"“{word}”" for word in vocabulary.values()], MOST_WORDS)
        message = f"The scores in {grid.titled(worded)} are words: {quoted}. Say which score each stands for."
        turned = [column for column in worded if column in against_risk]
        if turned:
            message += f" In {grid.titled(turned)}, 3 is the most productive, and so the least at risk."
        grid.refuse(message, grid.header_row, worded[0], remedies=_meanings(grid, list(vocabulary.values()), turned))


def _is_unexplained(grid: Grid, text: str, column: int) -> bool:
    if text.casefold() in BLANKS:
        return False
    try:
        grid.read(text, column, "number", -math.inf, math.inf)
    except ValueError:
        return True
    return False


def _level(word: str) -> int | None:
    digits = set(re.findall(r"\d+", word))
    if len(digits) == 1 and digits <= {"1", "2", "3"} and re.search(r"^\d\b|\(\d\)$", word):
        return int(digits.pop())
    return next((level for level, words in _LEVELS.items() if name_key(word).removesuffix(" risk") in words), None)


def _meanings(grid: Grid, words: list[str], against_risk: list[int]) -> list[Remedy]:
    """“High” may be high risk or high productivity, so each reading is offered."""
    levels = {word: _level(word) or 0 for word in words}
    if not all(levels.values()):
        return [Remedy("For each word", f"--word {shlex.quote(f'{words[0]}=SCORE')}")]
    ordered = sorted(words, key=lambda word: levels[word])
    rising = [Word(word, levels[word]) for word in ordered]
    falling = [Word(word, 4 - levels[word]) for word in ordered]
    if any(char.isdecimal() for word in words for char in word):
        return [_as_words(grid, rising)]
    turned = [Word(word.text, word.number, grid.reference(at)) for at in against_risk for word in falling]
    as_risk = _as_words(grid, rising + turned, "They are levels of risk")
    if all(name_key(word).endswith(" risk") for word in words):
        return [as_risk]
    return [_as_words(grid, rising), as_risk if turned else _as_words(grid, falling)]


def _as_words(grid: Grid, words: list[Word], label: str = "") -> Remedy:
    label = label or ", ".join(f"{word.text} is {word.number}" for word in words)
    said = [f"{word.column}:{word.text}" if word.column else word.text for word in words]
    flags = " ".join(f"--word {shlex.quote(f'{text}={word.number}')}" for text, word in zip(said, words, strict=True))
    return grid.remedy(label, flags, TableLayout(words=tuple(words)))
