"""The one interface through which a method plugs in. Pages, CSV, PDF and the command line all go through it.

An `Analysis` turns frozen inputs into a result, and a result into an outline, tables, figures and findings.
All of these are msgspec structs, so they are typed in the code and plain JSON in the database.
"""

import hashlib
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Generic, Literal, TypeVar

import msgspec
from msgspec import Struct

from assessments.kit.content import Content

Inputs = TypeVar("Inputs")
Result = TypeVar("Result")

# Called with the share done and the present step. It raises when the run is cancelled or out of time.
Progress = Callable[[float, str], None]
Level = Literal["low", "medium", "high", "none"]
# One cell of a table.
Value = str | bool | int | float | None


def no_progress(share: float, step: str) -> None:
    """For callers that have no one to tell."""


def part_of(progress: Progress, done: int, total: int) -> Progress:
    """Progress through one of several equal parts."""
    return lambda share, step: progress((done + share) / total, step)


class Column(Struct, frozen=True):
    """`key` heads the CSV; `label` heads the page and PDF, and a column without one is in the CSV only.

    A "number" is shown with `digits` decimals; a "measure", whose scale is not known, with six significant digits.
    With `in_link`, a row's value here goes to its subject's page, in the query.
    """

    key: str
    label: str = ""
    kind: Literal["text", "name", "year", "number", "measure", "score", "probability", "percent", "category"] = "text"
    digits: int = 2
    meaning: str = ""
    filterable: bool = False
    in_csv: bool = True
    # Unset is left out when stored, so that a table which has not changed keeps its hash.
    in_link: bool | msgspec.UnsetType = msgspec.UNSET


class Table(Struct, frozen=True, kw_only=True):
    """`subjects` gives, for each row, the position of the finding that its name links to.

    CSV keeps the rows' order. Page and PDF open sorted by `order_by`, a column's key, with "-" for descending.
    `levels` lists the words of its category columns from least to most risk, each with its colour.
    """

    key: str
    title: str
    columns: list[Column]
    rows: Sequence[Sequence[Value]]
    caption: str = ""
    subjects: list[int] = []
    order_by: str = ""
    levels: list[tuple[str, Level]] = []
    pdf_rows: int = 2000


class Figure(Struct, frozen=True, kw_only=True):
    """Its title states its finding. Its numbers are in the report's `table` of that key, or else in its own `data`."""

    key: str
    title: str
    caption: str
    svg: str
    table: str | msgspec.UnsetType = msgspec.UNSET
    data: Table | msgspec.UnsetType = msgspec.UNSET


class Section(Struct, frozen=True, kw_only=True):
    """A tab of the result page and a chapter of the PDF. It names its figures and tables by key.

    A reassessment's report has each run's first few sections, and any that is `always_reported`.
    """

    key: str
    title: str
    paragraphs: list[str] = []
    figures: list[str] = []
    tables: list[str] = []
    always_reported: bool = False


class Tally(Struct, frozen=True):
    label: str
    count: int
    level: Level


class Outline(Struct, frozen=True, kw_only=True):
    """The words of a report. Its first table is the main result. `notice` stands on every page of it.

    `advice` is what a manager's summary should add to the headline. The summary of a whole assessment has `points`:
    the sentences of its first paragraph, sorted by what they tell.
    """

    title: str
    headline: str
    advice: str = ""
    notice: str = ""
    tallies: list[Tally] = []
    warnings: list[str] = []
    sections: list[Section]
    settings: list[tuple[str, str]]
    method: list[str]
    limits: list[str]
    citations: list[str]
    points: dict[str, list[str]] | msgspec.UnsetType = msgspec.UNSET

    @property
    def notice_and_warnings(self) -> list[str]:
        return [self.notice, *self.warnings] if self.notice else list(self.warnings)

    @property
    def table_keys(self) -> list[str]:
        return [key for section in self.sections for key in section.tables]

    @property
    def figure_keys(self) -> list[str]:
        return [key for section in self.sections for key in section.figures]


class Finding(Struct, frozen=True, kw_only=True):
    """What a method concludes about one subject, such as a stock. `subject` is the same from run to run.

    `level` colours the category. `rank` is 1 for the subject most at risk. `summary` gives the value in words.
    `concern` marks those that the method singles out as most at risk.
    """

    subject: str
    name: str
    species: str
    category: str
    level: Level = "none"
    value: float | None
    rank: int | None = None
    summary: str
    concern: bool = False


class Point(Struct, frozen=True):
    """A finding's place in its subject's course over time."""

    run: int
    date: str
    value: float
    category: str
    level: Level
    summary: str


class Fact(Struct, frozen=True):
    """One input, as text. `subject` is the finding that it bears on, or empty if it bears on all.

    `record` names the stored row as its history does, which tells who changed it. `brief` is the value alone, for a
    sentence that may be published.
    """

    subject: str
    record: str
    what: str
    text: str
    brief: str = ""


class Effect(Struct, frozen=True):
    """How far one changed input, alone, moves a subject's value. `record` and `what` are those of its fact."""

    subject: str
    record: str
    what: str
    size: float


def ranks(risks: Sequence[float | None]) -> list[int | None]:
    """1 for the largest. Values that differ only by floating-point error share a rank.

    >>> ranks([0.2, None, 0.9, 0.2])
    [2, None, 1, 2]
    """
    keys = [None if risk is None else -round(risk, 12) for risk in risks]
    ordered = sorted(key for key in keys if key is not None)
    return [None if key is None else bisect_left(ordered, key) + 1 for key in keys]


class Report(Struct, frozen=True):
    outline: Outline
    tables: dict[str, Table]
    figures: dict[str, Figure]


class SubjectPage(Struct, frozen=True, kw_only=True):
    """One subject's page in a report. Each of its `tables` has a title and rows, and `evidence` pairs what with why.

    `place` is where it lies on the plot, as shares of that picture's width and height, from the top left.
    """

    name: str
    group: str
    category: str
    level: Level
    facts: list[tuple[str, str]]
    paragraphs: list[str]
    place: tuple[float, float] | None
    tables: list[tuple[str, list[list[Value]]]]
    evidence: list[tuple[str, str]]


class SubjectPages(Struct, frozen=True, kw_only=True):
    """The pages share one `plot` and one set of `columns`, so that their cost grows only with their number."""

    introduction: list[str]
    plot: Figure | None
    columns: list[Column]
    pages: list[SubjectPage]


class ReportParts:
    """What a method adds to the report of a whole assessment, made from one run's inputs and result."""

    # The keys of sections that belong in the main body, besides the first few and those `always_reported`.
    main_sections: tuple[str, ...] = ()
    # Sentences of the outline that tell the analyst what to do. The report's readers cannot act on them.
    for_the_analyst: tuple[str, ...] = ()

    def summary_figure(self) -> Figure | None:
        """A low, wide chart for the manager's page, in place of the run's figure of that key. Or else its first."""
        return None

    def in_brief(self) -> list[str]:
        """The finding, for a manager who does not know the method. Without it, the headline serves."""
        return []

    def certainty(self) -> list[str]:
        """How sure the result is, in a few sentences, the weightiest first. Without them, its limits serve."""
        return []

    def subject_pages(self, most: int) -> SubjectPages | None:
        """If there are more subjects than `most`, those most at risk."""
        return None

    def publishable(self, table: Table) -> Table:
        """Without what only members may read, since that report may be published."""
        return table


class Analysis(ABC, Generic[Inputs, Result]):
    key: str
    title: str
    # Raised whenever the same inputs would give another result.
    version: str
    inputs_type: type[Inputs]
    result_type: type[Result]
    libraries: tuple[str, ...]
    # What a finding's value is, and a heading for the method beside others.
    measure, short_title = "Value", ""
    # Explains that heading to someone who does not know the method.
    short_meaning = ""
    measure_range: tuple[float, float] | None = None
    # A species of concern to an "indirect" method, but to no "direct" one that assessed it, is a hidden risk.
    role: Literal["direct", "indirect", ""] = ""
    # For a method with a role: what a species of concern to it is, as words that can follow "is" or "is not".
    concern_meaning = ""
    # What a reader must know of its ranks, where they stand beside species.
    rank_note = ""
    # For a direct method: what each of its findings is of, where one species may have several.
    subject_noun = ""
    # By a figure's key, the table whose filters it follows on the page. `figure_of_rows` draws it.
    follows: Mapping[str, str] = {}
    # By a section's key, what it says of people, which an owner must agree to before a report that holds it is public.
    personal_sections: Mapping[str, str] = {}
    report_parts: Callable[[Inputs, Result], ReportParts] | None = None

    @abstractmethod
    def check(self, inputs: Inputs) -> None:
        """Raise InputError if these inputs cannot be analysed."""

    def canonical(self, inputs: Inputs) -> Inputs:
        """The inputs in a fixed order, so that a mere rearrangement keeps its hash."""
        return inputs

    @abstractmethod
    def compute(self, inputs: Inputs, seed: int, progress: Progress = no_progress) -> Result: ...

    @abstractmethod
    def outline(self, inputs: Inputs, result: Result) -> Outline: ...

    @abstractmethod
    def table(self, key: str, inputs: Inputs, result: Result) -> Table: ...

    @abstractmethod
    def figure(self, key: str, inputs: Inputs, result: Result) -> Figure: ...

    @abstractmethod
    def findings(self, inputs: Inputs, result: Result) -> list[Finding]: ...

    def figure_of_rows(self, key: str, inputs: Inputs, result: Result, rows: Sequence[int]) -> Figure | None:
        """A figure of only these rows of the table that it follows, by position. Nothing if none of them has a mark."""
        return None

    def subject_figure(self, key: str, inputs: Inputs, result: Result, position: int) -> Figure | None:
        """A figure of one finding, which is drawn when it is asked for."""
        return None

    def facts(self, inputs: Inputs) -> Iterable[Fact]:
        """Everything that can change a result, for telling two runs' inputs apart."""
        return ()

    def own_effects(
        self, before: tuple[Inputs, Result], after: tuple[Inputs, Result], subjects: Collection[str]
    ) -> Iterable[Effect]:
        """For these subjects of two runs: what each change would have done if it were the only one."""
        return ()

    def seed(self, inputs: Inputs) -> int:
        """For a run of these inputs. A method whose user chooses the seed keeps it among them."""
        return 1

    def pieces(self, inputs: Inputs) -> int:
        """Into how many pieces the work divides, for workers to share. 0 means that it does not."""
        return 0

    def piece(self, inputs: Inputs, number: int, progress: Progress) -> bytes:
        raise NotImplementedError

    def join(self, inputs: Inputs, pieces: Sequence[bytes]) -> Result:
        """The same result as `compute` gives."""
        raise NotImplementedError

    def input_contents(self, inputs: Inputs) -> Sequence[Content]:
        """All the large content that these inputs name. A run keeps it, and a bundle carries it."""
        return ()

    def result_contents(self, result: Result) -> Sequence[Content]:
        """The same for a result, always in the same order."""
        return ()

    def contents_agree(self, stored: Content, fresh: Content) -> bool:
        """Whether a result's content was recomputed alike. A method may allow for rounding."""
        return stored == fresh

    def warnings(self, inputs: Inputs, result: Result) -> list[str]:
        """For a caller that wants no more of the outline, where a method can find them more cheaply."""
        outline = self.outline(inputs, result)
        return outline.notice_and_warnings

    def digest(self, inputs: Inputs) -> str:
        """SHA-256 of the canonical inputs."""
        return hashlib.sha256(msgspec.json.encode(self.canonical(inputs), order="sorted")).hexdigest()

    def report(self, inputs: Inputs, result: Result, progress: Progress = no_progress) -> Report:
        outline = self.outline(inputs, result)
        progress(0, "Making tables")
        tables = {key: self.table(key, inputs, result) for key in outline.table_keys}
        figures = {}
        for done, key in enumerate(outline.figure_keys, start=1):
            progress(done / (len(outline.figure_keys) + 1), "Drawing figures")
            figures[key] = self.figure(key, inputs, result)
        return Report(outline, tables, figures)

    def versions(self) -> dict[str, str]:
        """What computed a result."""
        import platform
        from importlib.metadata import version

        libraries = {name: version(name) for name in ("ecotriage", *self.libraries)}
        return {"method": self.version, "python": platform.python_version(), **libraries}
