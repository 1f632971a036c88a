"""Importing a table of options. One that is there already takes the file's changes in place of its own."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Model
from django.urls import reverse

from assessments.imports import Done, Importer, Plan, Roles, first_rows
from assessments.kit.analysis import Column, Value
from assessments.kit.names import name_key
from assessments.kit.options import OPTIONS
from assessments.kit.phrasing import counted, listed
from assessments.kit.problems import InputError, Problem, refuse
from assessments.kit.tabular.source import Source
from assessments.models import Assessment, Option, Options
from assessments.models.tracking import save_changes
from assessments.options import making
from assessments.web.edit_conflicts import stamp
from riskscoring.analysis.options import sentences
from riskscoring.analysis.options.overlay import Baseline, Overlay
from riskscoring.domain.options import Measure
from riskscoring.formats.options import HEADINGS, ROLES, read_options
from riskscoring.options import storage

Contents = tuple[list[Measure], list[Problem]]


class OptionImporter(Importer[Contents]):
    key = method_key = storage.METHOD_KEY
    title = "Import options"
    help_template = "riskscoring/options/import_help.html"

    def roles(self, assessment: Assessment) -> Roles:
        return Roles(labels=ROLES, single=tuple(ROLES))

    def meanings(self, assessment: Assessment, target: Model | None) -> dict[str, tuple[str, ...]]:
        return {**HEADINGS, "option": ("measure", "scenario"), "fishery": ("gear", "fleet"), "stock": ("species",)}

    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> Contents:
        if not assessment.stocks.exists():
            raise InputError("Options change the scores of stocks, and there are none yet. Import those first.")
        return read_options(sources[0], storage.known_in(assessment))

    def plan(self, assessment: Assessment, contents: Contents) -> Plan:
        measures, warnings = contents
        options = Options(assessment, self.method_key, "")
        stored, by_key = storage.stored_changes(options.rows), {option.key: option for option in options.rows}
        new = [each for each in measures if name_key(each.about.name) not in by_key]
        OPTIONS.check(len(by_key) + len(new), advice="Delete some that you no longer need.")
        known = [(by_key[name_key(each.about.name)], each) for each in measures if each not in new]
        refuse(
            f"“{option.name}” combines other options here, so a file cannot replace it. Give it another name."
            for option, _ in known
            if options.parts(option)
        )
        replaced = [(option, each) for option, each in known if list(stored[option.pk].values()) != each.changes]
        described = [(option, each) for option, each in known if _new_details(option, each)]

        def apply() -> Done:
            for measure in new:
                about = measure.about
                details = {"description": about.description, "cost": about.cost}
                storage.add_changes(
                    making.create(assessment, self.method_key, "", about.name, (), **details), measure.changes
                )
            for option, measure in replaced:
                storage.remove_changes(list(option.score_changes.all()))
                storage.add_changes(option, measure.changes)
            for option, measure in described:
                save_changes(option, _new_details(option, measure))
            url = reverse("options", args=[assessment.pk, self.method_key])
            return Done(f"Imported {counted(len(measures), 'option')}. The record is as it was.", url)

        notes = [
            f"“{option.name}” has {counted(len(stored[option.pk]), 'change')} now, which the file's replace."
            for option, _ in replaced
        ]
        notes += [
            f"“{option.name}” gets the file's {listed(list(_new_details(option, it)))}." for option, it in described
        ]
        altered = len({option.pk for option, _ in replaced + described})
        columns = [
            Column("option", "Option", "name"),
            *(Column(key, key.capitalize()) for key in ("stocks", "change", "effect")),
        ]
        return Plan(
            headline=_headline(len(new), altered),
            notes=notes,
            warnings=warnings,
            tables=first_rows("changes", "Changes", columns, _rows(assessment, measures)),
            fingerprint=stamp([measures, notes, [list(stored[option.pk].items()) for option, _ in known]]),
            changes_anything=bool(new or altered),
            apply=apply,
        )


def _new_details(option: Option, measure: Measure) -> dict[str, object]:
    """A blank in the file keeps what is stored."""
    given = {"description": measure.about.description or None, "cost": measure.about.cost}
    return {name: value for name, value in given.items() if value not in (None, getattr(option, name))}


def _headline(new: int, altered: int) -> str:
    parts = []
    if new:
        parts.append(f"add {counted(new, 'option')}")
    if altered:
        parts.append(f"change {counted(altered, 'option')}")
    return f"This will {listed(parts)}." if parts else "These options are here already."


def _rows(assessment: Assessment, measures: list[Measure]) -> Iterator[list[Value]]:
    baseline = Baseline(storage.record_of(assessment))
    for measure in measures:
        for change, reach in zip(measure.changes, Overlay(baseline, measure.changes).reaches, strict=True):
            effect = " ".join([sentences.reach_in_words(reach), *sentences.skipped_in_words(baseline.record, reach)])
            yield [measure.about.name, change.scope, f"{change.attribute}: {change.action.lower()}", effect]
