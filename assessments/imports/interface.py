"""What a method supplies in order to have its files imported."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Generic, TypeVar

from django import forms
from django.db import connection
from django.db.models import Model

from assessments.imports.forms import OneFileForm, ReadingOptionsForm
from assessments.kit.analysis import Column, Table, Value
from assessments.kit.limits import Limit
from assessments.kit.problems import Problem
from assessments.kit.tabular.layout_flags import Flag
from assessments.kit.tabular.source import Source
from assessments.models import Assessment

PREVIEW_ROWS = 300
# What an importer reads from its files.
Contents = TypeVar("Contents")


@dataclass(frozen=True)
class Done:
    message: str
    url: str


@dataclass(frozen=True)
class Question:
    """What the files cannot settle. Each answer is a value for the option `name`, a label, and what it would mean."""

    name: str
    prompt: str
    answers: list[tuple[str, str, str]]
    chosen: str


@dataclass(frozen=True)
class Picture:
    """A thumbnail in a preview, under the heading `group`. `png` is in base 64."""

    group: str
    title: str
    caption: str
    png: str


@dataclass(frozen=True)
class Plan:
    """What an import would do. `fingerprint` covers all of it, so that only what was previewed is applied."""

    headline: str
    notes: list[str]
    warnings: list[Problem]
    tables: list[Table]
    fingerprint: str
    changes_anything: bool
    apply: Callable[[], Done]
    question: Question | None = None
    pictures: list[Picture] = field(default_factory=list)


@dataclass(frozen=True)
class Roles:
    """What a column of this kind of file can be said to be. `labels` has each role's name on the page.

    Only one column can have a role that is `single`. A role `with_owner` is of something, such as an attribute: one of
    `owners`, which are in labelled groups, or for the `main` role one of `new_owners`, which the import then creates.
    """

    labels: dict[str, str] = field(default_factory=dict)
    single: tuple[str, ...] = ()
    with_owner: tuple[str, ...] = ()
    owners: dict[str, list[str]] = field(default_factory=dict)
    main: str = "value"
    new_owners: tuple[str, ...] = ()
    reads_several_sheets: bool = False

    @property
    def new_owners_in_bulk(self) -> list[tuple[str, str]]:
        """Each with its label where several columns are given it at once."""
        return [(kind, kind.replace(", ", " attributes, with ", 1)) for kind in self.new_owners]


class Importer(ABC, Generic[Contents]):
    key: str
    title: str
    method_key: str
    # Explains which files are taken, beside the upload form.
    help_template: str
    # Its fields all clean to lists of (name, content), which are read in the fields' order.
    upload_form: type[forms.Form] = OneFileForm
    options_form: type[ReadingOptionsForm] = ReadingOptionsForm
    # Flags of a layout that only this kind of file has. The API takes them in its query.
    layout_flags: Mapping[str, Flag] = {}

    def needs_worker(self, sources: Sequence[Source]) -> bool:
        """For files whose size does not tell how long they take to read."""
        return False

    def roles(self, assessment: Assessment) -> Roles:
        return Roles()

    def target(self, assessment: Assessment, key: str) -> Model | None:
        """The record that `key` names, for an importer that adds to one. Raises Http404 if there is none."""
        return None

    def meanings(self, assessment: Assessment, target: Model | None) -> dict[str, tuple[str, ...]]:
        """What a heading or label that is not recognised might mean, each with other words for it."""
        return {}

    @abstractmethod
    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> Contents:
        """The slow part, done outside any transaction. Raises InputError with every problem.

        `options` has the cleaned options form, and under "target" the record that the files are for, if any.
        """

    @abstractmethod
    def plan(self, assessment: Assessment, contents: Contents) -> Plan:
        """Compare what was read with what is stored. It writes nothing, and may raise InputError."""


def first_rows(key: str, title: str, columns: list[Column], rows: Iterator[Sequence[Value]]) -> list[Table]:
    """A preview's table, or none if it would be empty."""
    first = list(islice(rows, PREVIEW_ROWS))
    caption = f"The first {PREVIEW_ROWS} are shown." if next(rows, None) else ""
    return [Table(key=key, title=title, columns=columns, rows=first, caption=caption)] if first else []


def check_embedded(limit: Limit, amount: int) -> None:
    """On SQLite one long write holds up every other, the workers' heartbeats included."""
    if connection.vendor == "sqlite":
        limit.check(amount, advice="Use the command line, or run Ecotriage in server mode, on PostgreSQL.")


importers: dict[str, Importer] = {}


def register(importer: Importer) -> None:
    importers[importer.key] = importer
