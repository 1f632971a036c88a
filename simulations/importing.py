"""Importing a prey series."""

from pathlib import PurePath
from typing import Any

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


class SeriesImporter(Importer):
    key = "series"
    title = "Import a prey series"
    method_key = "fox-series"
    help_template = "simulations/parts/series_help.html"
    options_form = SeriesOptionsForm

    def target(self, assessment: Assessment, key: str) -> Any:
        return record_or_404(Series.objects.filter(assessment=assessment), key) if key else None

    def meanings(self, assessment: Assessment, target: Any) -> dict[str, tuple[str, ...]]:
        return {"year": ("date", "time", "år", "vuosi", "année", "jahr"), "season": ("sampling", "survey")}

    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> Any:
        file = open_series(sources[0])
        if len(file.choices) > MAX_CHOICES:
            raise InputError(
                f"The file holds {len(file.choices)} series. Keep only the columns and seasons that you need."
            )
        choice = 0 if len(file.choices) == 1 else options.get("choice")
        return file, choice if choice in range(len(file.choices)) else None, options.get("target")

    def plan(self, assessment: Assessment, contents: Any) -> Plan:
        file, choice, series = contents
        chosen = file.choices[choice] if choice is not None else ("", "")
        observed, warnings = file.read(*chosen) if choice is not None else ({}, [])
        label = [
            PurePath(file.grid.name).stem.replace("_", " "),
            *(filter(None, chosen) if len(file.choices) > 1 else ()),
        ]
        name = tidy_name(", ".join(label))[:MAX_NAME_LENGTH] or "Prey series"
        series = series or Series.objects.filter(assessment=assessment, key=name_key(name)).first()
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

        headline = (
            f"This will set {counted(len(changes), 'year')} of “{series or name}”"
            if changes
            else "Nothing to import: it is all here already"
        )
        columns = [
            Column("year", "Year", "year"),
            Column("stored", "Stored now", "measure"),
            Column("new", "After the import", "measure"),
        ]
        return Plan(
            headline=headline if observed else f"The file holds {len(file.choices)} series. Choose one",
            notes=["Stored years that are not in the file stay."] * bool(stored),
            warnings=warnings + _if_ended(stored | observed),
            tables=first_rows("years", "Years", columns, iter(changes)),
            fingerprint=stamp([name, changes]),
            changes_anything=bool(changes),
            apply=apply,
            question=_which(file, choice) if len(file.choices) > 1 else None,
        )


def _if_ended(observed: Observed) -> list[Problem]:
    if not observed or (last := max(observed)) >= timezone.localdate().year - 1:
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
            known = {year: index for year, index in file.read(*chosen)[0].items() if index is not None}
            about = (
                f"{counted(len(known), 'year')} from {min(known)} to {max(known)}, ending at "
                f"{brief(known[max(known)])}."
            )
        except InputError as error:
            about = f"It has {counted(len(error.problems), 'problem')}."
        answers.append((str(number), ", ".join(filter(None, chosen)), about))
    return Question("choice", "Which is the prey index?", answers, "" if choice is None else str(choice))
