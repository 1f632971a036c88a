"""Importing score files into an assessment."""

from dataclasses import dataclass, field
from typing import Any

from django.db.models import Model
from django.urls import reverse
from msgspec.structs import replace

from assessments.imports import Done, Importer, Plan, check_embedded
from assessments.kit.limits import Limit
from assessments.kit.names import name_key
from assessments.kit.problems import InputError, Problem
from assessments.kit.tabular.source import Source
from assessments.models import Assessment, Species
from assessments.models.tracking import delete_in_bulk, save_changes, save_in_bulk
from assessments.web.edit_conflicts import stamp
from riskscoring import import_preview, models
from riskscoring.domain.checks import score_warnings
from riskscoring.domain.stocks import EMPTY, STOCKS, Inputs, Stock
from riskscoring.formats import Mapping, Sheet, read_scores
from riskscoring.formats.sheet import Row, merge
from riskscoring.forms.imports import ScoreFilesForm, ScoreOptionsForm
from riskscoring.inputs import freeze
from riskscoring.models.stocks import cell_columns
from riskscoring.schemes import load_scheme, losses, store_scheme

EMBEDDED_SCORES = Limit("ECOTRIAGE_MAX_EMBEDDED_SCORES", 100_000, "scores in one assessment on SQLite")


class ScoreImporter(Importer[Sheet]):
    key = "scores"
    title = "Import scores"
    method_key = "psa"
    help_template = "riskscoring/parts/import_help.html"
    upload_form = ScoreFilesForm
    options_form = ScoreOptionsForm

    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> Sheet:
        chosen = {name: options[name] for name in Mapping.__dataclass_fields__ if options.get(name)}
        scheme = load_scheme(assessment)
        sheet = read_scores(sources, scheme, Mapping(**chosen))
        sheet.read_by = scheme
        known = Species.known(row.species for row in sheet.rows.values() if row.species)
        for row in sheet.rows.values():
            key = name_key(row.species or "")
            if key in known:
                row.species = known[key].name
        return sheet

    def meanings(self, assessment: Assessment, target: Model | None) -> dict[str, tuple[str, ...]]:
        found: dict[str, tuple[str, ...]] = {
            "stock": ("name", "taxon", "common name", "population", "unit"),
            "fishery": ("gear", "fleet", "métier"),
            "species": ("scientific name",),
            **dict.fromkeys(("invertebrate", "attribute", "score", "value", "weight", "quality", "note"), ()),
        }
        for each in load_scheme(assessment).attributes:
            found[each.name] = each.aliases
            if each.measurable:
                found[f"{each.name} value"] = ()
            for part in ("weight", "quality", "note"):
                found[f"{each.name} {part}"] = ()
        return found

    def plan(self, assessment: Assessment, contents: Sheet) -> Plan:
        if contents.read_by not in (None, load_scheme(assessment)):
            raise InputError("Someone changed the scheme or its settings while the files were read. Import them again.")
        if problem := losses(assessment, contents.scheme):
            raise InputError(problem)
        change = Change(freeze(assessment), contents)
        STOCKS.check(len(change.after))
        check_embedded(EMBEDDED_SCORES, sum(len(stock.cells) for stock in change.after.values()))
        notes = import_preview.setting_changes(change.stored, contents)
        warnings = score_warnings(contents.scheme, [new for _, new in change.stocks])
        return Plan(
            headline=import_preview.headline(change.stocks, bool(notes)),
            notes=import_preview.notes(change.stocks, contents, len(change.after)) + notes,
            warnings=contents.warnings + [Problem(warning) for warning in warnings],
            tables=import_preview.tables(change.stocks, contents.scheme),
            fingerprint=stamp([change.stocks, change.stored.scheme, contents.scheme, notes]),
            changes_anything=bool(change.stocks or notes),
            apply=lambda: change.apply(assessment),
        )


@dataclass
class Change:
    """A sheet laid over the stored stocks. `stocks` pairs each one that differs with what it was, or with None."""

    stored: Inputs
    sheet: Sheet
    stocks: list[tuple[Stock | None, Stock]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.attributes = {attribute.name: attribute for attribute in self.sheet.scheme.attributes}
        self.after = {stock.key: stock for stock in self.stored.stocks}
        for key, row in self.sheet.rows.items():
            old = self.after.get(key)
            new = self._merged(old, row)
            if new != old:
                self.after[key] = new
                self.stocks.append((old, new))

    def _merged(self, old: Stock | None, row: Row) -> Stock:
        stock = old or Stock(name=row.name, fishery=row.fishery, species=row.name)
        cells = dict(stock.cells)
        for name, given in row.cells.items():
            cells[name] = merge(stock.cells.get(name, EMPTY), given, self.attributes[name])
        species = stock.species
        if row.species and name_key(row.species) != name_key(stock.species):
            species = row.species
        return replace(
            stock,
            species=species,
            invertebrate=stock.invertebrate if row.invertebrate is None else row.invertebrate,
            cells={name: cell for name, cell in cells.items() if cell != EMPTY},
        )

    def apply(self, assessment: Assessment) -> Done:
        store_scheme(assessment, self.sheet.scheme)
        self._store_scores(assessment, self._store_stocks(assessment))
        for each in self.sheet.fisheries:
            row = assessment.fisheries.get(key=name_key(each.name))
            save_changes(row, {"weight": each.weight, "baseline": each.baseline})
        return Done(import_preview.outcome(self.stocks), reverse("psa:stocks", args=[assessment.pk]))

    def _store_stocks(self, assessment: Assessment) -> dict[str, models.Stock]:
        fisheries = {row.key: row for row in assessment.fisheries.all()}
        for _, stock in self.stocks:
            fisheries.setdefault(name_key(stock.fishery), models.Fishery.named(stock.fishery, assessment=assessment))
        save_in_bulk(models.Fishery, [row for row in fisheries.values() if row.pk is None])
        species = Species.ensure(stock.species for _, stock in self.stocks)
        rows = {row.subject: row for row in assessment.stocks.select_related("fishery")}
        edited = []
        for old, new in self.stocks:
            if old is None:
                fishery = fisheries[name_key(new.fishery)]
                rows[new.key] = models.Stock.named(new.name, assessment=assessment, fishery=fishery)
            if old is None or (old.species, old.invertebrate) != (new.species, new.invertebrate):
                rows[new.key].species = species[name_key(new.species)]
                rows[new.key].invertebrate = new.invertebrate
                edited.append(rows[new.key])
        save_in_bulk(models.Stock, edited)
        return rows

    def _store_scores(self, assessment: Assessment, stocks: dict[str, models.Stock]) -> None:
        attribute_ids = dict(assessment.attributes.values_list("name", "id"))
        stored = models.Score.objects.filter(attribute__assessment=assessment)
        ids = {(stock, attribute): pk for stock, attribute, pk in stored.values_list("stock_id", "attribute_id", "id")}
        written, cleared = [], []
        for old, new in self.stocks:
            for name, before, after in import_preview.changed_cells(old, new):
                stock_id = stocks[new.key].pk
                attribute_id = attribute_ids[name]
                place = {"id": ids.get((stock_id, attribute_id)), "stock_id": stock_id, "attribute_id": attribute_id}
                if after == EMPTY:
                    cleared.append(models.Score(**place, **cell_columns(before)))
                else:
                    written.append(models.Score(**place, **cell_columns(after)))
        save_in_bulk(models.Score, written)
        delete_in_bulk(models.Score, cleared)
