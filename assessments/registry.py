"""Where a method app plugs its stored rows and its pages into the spine. `kit/analysis.py` has the rest."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import cast

from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.urls import reverse

from assessments.kit.analysis import Analysis
from assessments.kit.phrasing import counted
from assessments.models import Assessment, Membership, Option, Options, Question, Run
from assessments.models.runs import known_methods


@dataclass(frozen=True)
class Target:
    """One thing that a method can run in an assessment. `key` is empty where there is only ever one.

    An `exploratory` one is not of record: it can be run, but stays out of rankings and headlines.
    """

    key: str
    title: str
    url: str
    contents: str
    exploratory: bool = False


@dataclass(frozen=True)
class Link:
    label: str
    url: str


@dataclass(frozen=True)
class Unreviewed:
    """`count` inputs of one thing, named in `what`, that nobody has looked at `since`.

    Those that are `only_entered` were saved then, and nobody has reviewed them as they now are.
    """

    name: str
    what: str
    count: int
    since: datetime
    url: str
    only_entered: bool = False


@dataclass(frozen=True)
class Place:
    """What a reviewer's question is about, as it is named and valued today or in one run.

    `part` and `value` are blank for a subject as a whole. `field` is the id of its part of the page at `url`.
    """

    subject: str
    name: str
    part: str
    value: str
    url: str
    field: str = ""
    run_id: int | None = None

    def __str__(self) -> str:
        return f"{self.name}: {self.part}" if self.part else self.name


class Method(ABC):
    analysis: Analysis
    question: str
    # The model whose ids are the keys of its targets, if they have keys.
    target_model: type[Model] | None = None
    # Says what to do next while there is nothing to run; with none, the method stays out of sight until then.
    start_template = ""
    # On its card of the overview, once there is something to run: what waits for the analyst.
    waiting_template = ""
    # Shows one finding. It is given `run`, `finding` and whatever `subject_context` returns.
    subject_template = ""
    # By a section's key: what its page shows in place of its figures. It is given whatever `section_context` returns.
    section_templates: Mapping[str, str] = {}
    # The key of a first section whose table is the answer, and so stands above its last paragraph and its figures.
    ranking_section = ""
    # Its page of the manual, under docs/.
    help_page = ""
    # A caveat that must stand beside its results, wherever they are shown.
    notice = ""
    # Whether a reviewer can question its subjects. It then gives `questionable`, `places` and `renamed`.
    takes_questions = False

    @property
    def key(self) -> str:
        return self.analysis.key

    @abstractmethod
    def tab(self, assessment: Assessment) -> Link:
        """The way to this method's inputs. Every page of them lies below its URL."""

    @abstractmethod
    def targets(self, assessment: Assessment) -> list[Target]: ...

    def is_used(self, assessment: Assessment) -> bool:
        """Its tab shows only if so. Every page asks, so override this with a cheap query."""
        return bool(self.targets(assessment))

    @abstractmethod
    def freeze(self, assessment: Assessment, target: str) -> object:
        """The rows as they stand, as the analysis's inputs."""

    def lacking(self, assessment: Assessment) -> tuple[str, Link] | None:
        """What must still be entered before a first run can find anything, and where."""
        return None

    def subject_context(self, request: HttpRequest, run: Run, position: int) -> Mapping[str, object]:
        return {}

    def section_context(self, request: HttpRequest, run: Run) -> Mapping[str, object]:
        return {}

    @abstractmethod
    def demo(self, assessment: Assessment) -> Iterator[str]:
        """Add illustrative rows, yielding a target's key whenever it should be run."""

    def unreviewed(self, assessment: Assessment, since: datetime) -> list[Unreviewed]:
        return []

    def questionable(self, run: Run, position: int) -> dict[str, str]:
        """The value of each part of a finding's subject that can be questioned. "" is the subject as a whole."""
        return {}

    def places(self, questions: Sequence[Question], run: Run | None = None) -> dict[int, Place]:
        """By the question's id, for those that are in `run` or else in today's data, of any number of assessments."""
        return {}

    def renamed(self, subjects: Sequence[str], before: Run, after: Run) -> dict[str, str]:
        """What these subjects of one run were called by the time of a later one."""
        return {}

    def asked_of(self, expert: Membership) -> list[Link]:
        """For the home page: where an expert is asked to answer. The labels must give away nothing of the record."""
        return []

    def evidence_gaps(self, assessment: Assessment) -> Link | None:
        """Its list of the inputs that lack evidence, which the page of sources links to."""
        return None

    def check_rows(self, assessment: Assessment) -> None:
        """Raise if rows that came in a bundle cannot be read."""
        for target in self.targets(assessment):
            self.freeze(assessment, target.key)

    @contextmanager
    def guarding(self, assessment: Assessment) -> Iterator[None]:
        """Around the restoring of an earlier value. Raise InputError if it leaves what the forms would not allow."""
        yield

    def check_brought_back(self, assessment: Assessment, removed_at: datetime) -> None:
        """Raise InputError if the rows that the present action has added meant something else until then."""
        return

    def targets_of_record(self, assessment: Assessment) -> list[Target]:
        return [target for target in self.targets(assessment) if not target.exploratory]

    def reported_targets(self, assessment: Assessment) -> list[Target]:
        """Those that a reassessment runs. An exploratory one gets a chapter apart, and counts in nothing else."""
        return self.targets_of_record(assessment)

    def freeze_for_report(self, assessment: Assessment, target: str) -> object:
        return self.freeze(assessment, target)

    def target(self, assessment: Assessment, key: str) -> Target | None:
        return next((target for target in self.targets(assessment) if target.key == key), None)


class OptionsMethod(Method):
    """Compares management options with the record. It has a target for each of `baseline`'s that has options.

    The room `options` has the pages that list, name, combine and delete them. The method keeps their changes.
    """

    baseline: Method
    # On an option's page: its changes, and the way to add one. It is given whatever `changes_context` returns.
    changes_template: str
    # On the list of options: other ways to make one. It is given whatever `ideas_context` returns.
    ideas_template = ""
    # The importer of its options, if they can come from a file.
    importer_key = ""
    # What an option can do here, for someone who has made none.
    invitation: str

    @abstractmethod
    def freeze_options(
        self, assessment: Assessment, target: str, options: Options, compared: Sequence[Option]
    ) -> object:
        """The record with these options, each made of the changes of its `options.layers`."""

    @abstractmethod
    def changes(self, options: Sequence[Option]) -> dict[int, list[dict[str, object]]]:
        """By each option's id, its own changes as the API gives and takes them."""

    @abstractmethod
    def add_changes(self, option: Option, changes: Sequence[Mapping[str, object]]) -> None:
        """From the API, in a transaction. Raise InputError for any that the form would refuse."""

    @abstractmethod
    def changes_context(self, request: HttpRequest, member: Membership, option: Option) -> Mapping[str, object]: ...

    def ideas_context(self, request: HttpRequest, member: Membership, target: Target) -> Mapping[str, object]:
        return {}

    def tab(self, assessment: Assessment) -> Link:
        return self.baseline.tab(assessment)

    def is_used(self, assessment: Assessment) -> bool:
        return False  # it has no tab of its own

    def list_url(self, assessment_id: int, target: str) -> str:
        url = reverse("options", args=[assessment_id, self.key])
        return f"{url}?for={target}" if target else url

    def targets(self, assessment: Assessment) -> list[Target]:
        return self._over(assessment, assessment.options.all())

    def reported_targets(self, assessment: Assessment) -> list[Target]:
        return self._over(assessment, assessment.options.filter(reported=True), only_of_record=True)

    def _over(self, assessment: Assessment, options: QuerySet[Option], *, only_of_record: bool = False) -> list[Target]:
        counts = Counter(options.filter(method_key=self.key).values_list("target", flat=True))
        if not counts:
            return []
        targets = []
        for base in self.baseline.targets(assessment):
            if counts[base.key] and not (only_of_record and base.exploratory):
                title = f"Options for {base.title}" if base.key else self.analysis.title
                url, contents = self.list_url(assessment.pk, base.key), counted(counts[base.key], "option")
                targets.append(Target(base.key, title, url, contents, exploratory=True))
        return targets

    def freeze(self, assessment: Assessment, target: str) -> object:
        options = Options(assessment, self.key, target)
        return self.freeze_options(assessment, target, options, options.rows)

    def freeze_for_report(self, assessment: Assessment, target: str) -> object:
        options = Options(assessment, self.key, target)
        return self.freeze_options(assessment, target, options, [each for each in options.rows if each.reported])


# Only `register` adds to it, so each one is a whole Method.
methods = cast(dict[str, Method], known_methods)


def method_of(run: Run) -> Method:
    return methods[run.method_key]


def register(method: Method) -> None:
    methods[method.key] = method


def options_method_over(method_key: str) -> OptionsMethod | None:
    over = (each for each in methods.values() if isinstance(each, OptionsMethod) and each.baseline.key == method_key)
    return next(over, None)
