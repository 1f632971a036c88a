"""Importing a prey series."""

from pathlib import PurePath
from typing import Any, NamedTuple

from django.db.models import Model
from django.utils import timezone

from assessments.imports import Done, Importer, Plan, Question, first_rows
from assessments.kit.analysis import Column
from assessments.kit.names import MAX_NAME_LENGTH, name_key, tidy_name
from assessments.kit.phrasing import brief, counted
from assessments.kit.problems import InputError, Problem
from assessments.kit.tabular.source import Source
from assessments.models import Assessment
from assessments.web.edit_conflicts import stamp
from assessments.web.pages import record_or_404
from simulations.formats import Observed, SeriesFile, open_series
from simulations.forms.fox import SeriesOptionsForm, default_predator, store_observations
from simulations.models import Series

MAX_CHOICES = 40


class _Contents(NamedTuple):
    """`choice` is a position in the file's choices, or None until the user has made one."""

    file: SeriesFile
    choice: int | None
    target: Series | None


class SeriesImporter(Importer[_Contents]):
    key = "series"
    title = "Import a prey series"
    method_key = "fox-series"
    help_template = "simulations/parts/series_help.html"
    options_form = SeriesOptionsForm

    def target(self, assessment: Assessment, key: str) -> Series | None:
        return record_or_404(Series.objects.filter(assessment=assessment), key) if key else None

    def meanings(self, assessment: Assessment, target: Model | None) -> dict[str, tuple[str, ...]]:
        return {"year": ("date", "time", "år", "vuosi", "année", "jahr"), "season": ("sampling", "survey")}

    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> _Contents:
        file = open_series(sources[0])
        if len(file.choices) > MAX_CHOICES:
            raise InputError(
                f"The file holds {len(file.choices)} series. Keep only the columns and seasons that you need."
            )
        choice = 0 if len(file.choices) == 1 else options.get("choice")
        if choice not in range(len(file.choices)):
            choice = None
        return _Contents(file, choice, options.get("target"))

    def plan(self, assessment: Assessment, contents: _Contents) -> Plan:
        file, choice = contents.file, contents.choice
        observed: Observed = {}
        warnings: list[Problem] = []
        if choice is not None:
            observed, warnings = file.read(*file.choices[choice])
        name = _name_for(file, choice)
        series = contents.target or Series.objects.filter(assessment=assessment, key=name_key(name)).first()
        stored = series.observed() if series and observed else {}
        changes = [
            [year, stored.get(year), index]
            for year, index in observed.items()
            if year not in stored or stored[year] != index
        ]

        def apply() -> Done:
            row = series or Series.objects.create(
                assessment=assessment, name=name, predator=default_predator(assessment)
            )
            store_observations(row, stored | observed)
            return Done(
                f"Imported {counted(len(changes), 'year')}. Check the predator, then run it.", row.get_absolute_url()
            )

        if not observed:
            headline = f"The file holds {len(file.choices)} series. Choose one"
        elif changes:
            headline = f"This will set {counted(len(changes), 'year')} of “{series or name}”"
        else:
            headline = "Nothing to import: it is all here already"
        columns = [
            Column("year", "Year", "year"),
            Column("stored", "Stored now", "measure"),
            Column("new", "After the import", "measure"),
        ]
        return Plan(
            headline=headline,
            notes=["Stored years that are not in the file stay."] if stored else [],
            warnings=warnings + _if_ended(stored | observed),
            tables=first_rows("years", "Years", columns, iter(changes)),
            fingerprint=stamp([name, changes]),
            changes_anything=bool(changes),
            apply=apply,
            question=_which(file, choice) if len(file.choices) > 1 else None,
        )


def _name_for(file: SeriesFile, choice: int | None) -> str:
    """The file's name, with the chosen column and season if it holds several series."""
    parts = [PurePath(file.grid.name).stem.replace("_", " ")]
    if choice is not None and len(file.choices) > 1:
        parts += [part for part in file.choices[choice] if part]
    name = tidy_name(", ".join(parts))[:MAX_NAME_LENGTH]
    return name or "Prey series"


def _if_ended(observed: Observed) -> list[Problem]:
    if not observed:
        return []
    last = max(observed)
    if last >= timezone.localdate().year - 1:
        return []
    return [
        Problem(
            f"The series ends in {last}, so its forecast will be for {last + 1}. Add later years for one that you can "
            "act on."
        )
    ]


def _which(file: SeriesFile, choice: int | None) -> Question:
    answers = []
    for number, chosen in enumerate(file.choices):
        try:
            observed, _ = file.read(*chosen)
            known = {year: index for year, index in observed.items() if index is not None}
            first, last = min(known), max(known)
            about = f"{counted(len(known), 'year')} from {first} to {last}, ending at {brief(known[last])}."
        except InputError as error:
            about = f"It has {counted(len(error.problems), 'problem')}."
        label = ", ".join(part for part in chosen if part)
        answers.append((str(number), label, about))
    return Question("choice", "Which is the prey index?", answers, "" if choice is None else str(choice))
