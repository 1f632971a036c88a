"""Importing score files into an assessment."""

import dataclasses
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Exists, Model, OuterRef
from django.urls import reverse
from msgspec.structs import replace

from assessments.imports import Done, Importer, Plan, Roles, check_embedded
from assessments.kit.names import name_key
from assessments.kit.phrasing import listed
from assessments.kit.problems import InputError, Problem
from assessments.kit.tabular.source import Source
from assessments.models import Assessment, Species
from assessments.models.tracking import delete_in_bulk, save_changes, save_in_bulk
from assessments.web.edit_conflicts import stamp
from riskscoring import import_preview, models
from riskscoring.analysis.fisheries import shared_species
from riskscoring.domain import sharing
from riskscoring.domain.animals import Kind
from riskscoring.domain.checks import score_warnings
from riskscoring.domain.plausibility import question_warnings
from riskscoring.domain.scheme import AXES, built_in
from riskscoring.domain.stocks import EMPTY, STOCKS, Inputs, Stock
from riskscoring.evidence import copy_citations
from riskscoring.formats import Mapping, Sheet, read_scores
from riskscoring.formats.headers import PARTS
from riskscoring.formats.roles import FLAGS, LABEL_MEANINGS, NAME_ROLES, NEW_ATTRIBUTES, ROLES, SCALES, mapping_of
from riskscoring.formats.sheet import Row, merge
from riskscoring.forms.imports import ScoreFilesForm, ScoreOptionsForm
from riskscoring.imported_sources import SourceChange, left_behind
from riskscoring.inputs import freeze
from riskscoring.models.stocks import cell_columns
from riskscoring.populations import companions, productivity_attributes
from riskscoring.schemes import animals_of, load_scheme, losses, store_scheme
from riskscoring.storage import EMBEDDED_SCORES


class ScoreImporter(Importer[Sheet]):
    key = "scores"
    title = "Import scores"
    method_key = "psa"
    help_template = "riskscoring/parts/import_help.html"
    upload_form = ScoreFilesForm
    options_form = ScoreOptionsForm
    layout_flags = FLAGS

    def roles(self, assessment: Assessment) -> Roles:
        scheme = load_scheme(assessment)
        return Roles(
            labels=ROLES,
            single=NAME_ROLES,
            with_owner=tuple(PARTS),
            owners={axis.capitalize(): [each.name for each in scheme.on(axis)] for axis in AXES},
            main="score",
            new_owners=tuple(NEW_ATTRIBUTES),
            reads_several_sheets=True,
        )

    def read(self, assessment: Assessment, sources: list[Source], options: dict[str, Any]) -> Sheet:
        scheme = load_scheme(assessment)
        wanted = built_in(options["scheme"]).with_keys(animals_of(assessment)) if options.get("scheme") else scheme
        # A label that makes an attribute keeps its own name.
        labels = tuple(pair for pair in sources[0].renames if pair[1] in LABEL_MEANINGS)
        renames = tuple(pair for pair in sources[0].renames if pair not in labels)
        sources = [dataclasses.replace(source, renames=renames) for source in sources]
        sheet = read_scores(sources, wanted, _mapping(assessment, options, labels))
        sheet.read_by, sheet.inherits = scheme, True
        known = Species.known(row.species for row in sheet.rows.values() if row.species)
        for row in sheet.rows.values():
            key = name_key(row.species or "")
            if key in known:
                row.species = known[key].name
        return sheet

    def meanings(self, assessment: Assessment, target: Model | None) -> dict[str, tuple[str, ...]]:
        found: dict[str, tuple[str, ...]] = {
            "stock": ("name", "taxon", "common name", "unit"),
            "population": (),
            "family": (),
            "animal": (),
            "fishery": ("gear", "fleet", "métier"),
            "species": ("scientific name",),
            **dict.fromkeys(("invertebrate", "attribute", "score", "value", "weight", "quality", "note", "source"), ()),
        }
        for each in load_scheme(assessment).attributes:
            found[each.name] = each.aliases
            if each.measurable:
                found[f"{each.name} value"] = ()
            for part in ("weight", "quality", "note", "source"):
                found[f"{each.name} {part}"] = ()
        return found | dict.fromkeys(LABEL_MEANINGS, ())

    def plan(self, assessment: Assessment, contents: Sheet) -> Plan:
        if contents.read_by not in (None, load_scheme(assessment)):
            raise InputError("Someone changed the scheme or its settings while the files were read. Import them again.")
        if problem := losses(assessment, contents.scheme):
            raise InputError(problem)
        stored = freeze(assessment)
        contents = _for_stored_stocks(contents, stored)
        sources = SourceChange(assessment, stored, contents)
        change = Change(stored, contents, sources=sources)
        STOCKS.check(len(change.after))
        check_embedded(EMBEDDED_SCORES, sum(len(stock.cells) for stock in change.after.values()))
        notes = import_preview.setting_changes(change.stored, contents)
        if change.heirs:
            notes.append(f"Productivity comes from the population's other fisheries for {listed(change.heirs)}.")
        basis = sources.notes() + left_behind(change.stocks, contents.scheme)
        changed = [new for _, new in change.stocks]
        warnings = question_warnings(contents.scheme, changed) + score_warnings(contents.scheme, changed)
        return Plan(
            headline=import_preview.headline(change.stocks, bool(notes)),
            notes=import_preview.notes(change.stocks, contents, len(change.after)) + notes + basis,
            warnings=contents.warnings + [Problem(warning) for warning in warnings],
            tables=import_preview.tables(change.stocks, contents.scheme) + sources.tables(),
            fingerprint=stamp([change.stocks, change.stored.scheme, contents.scheme, notes, basis]),
            changes_anything=bool(change.stocks or notes),
            apply=lambda: change.apply(assessment),
        )


def _mapping(assessment: Assessment, options: dict[str, Any], labels: tuple[tuple[str, str], ...]) -> Mapping:
    names = ("stock", "fishery", "productivity", "susceptibility", "productivity_3_means", "number_repeats")
    scored = assessment.attributes.filter(Exists(models.Score.objects.filter(attribute=OuterRef("pk"))))
    return Mapping(
        **{name: options[name] for name in names if options.get(name)},
        join=mapping_of({"join": options.get("join", "")}).join,
        scale=SCALES[options.get("scale") or "1-3"],
        one_axis=options.get("one_axis") or None,
        labels=labels,
        keep=tuple(scored.values_list("name", flat=True)),
    )


def _for_stored_stocks(sheet: Sheet, stored: Inputs) -> Sheet:
    """One axis, by names alone, updates the stocks of those names. Productivity holds in every fishery."""
    if not sheet.goes_by_name:
        return sheet
    by_name = defaultdict(list)
    for stock in stored.stocks:
        by_name[name_key(stock.name)].append(stock)
    susceptibility = {each.name for each in sheet.scheme.on("susceptibility")}
    rows, unclear = {}, []
    for key, row in sheet.rows.items():
        stocks = by_name[name_key(row.name)]
        is_of_one_fishery = not susceptibility.isdisjoint(row.cells)
        if not stocks or (is_of_one_fishery and key in [stock.key for stock in stocks]):
            rows[key] = row
        elif is_of_one_fishery and len(stocks) > 1:
            unclear.append(row.name)
        else:
            rows |= {stock.key: dataclasses.replace(row, fishery=stock.fishery) for stock in stocks}
    if unclear:
        raise InputError(
            f"Susceptibility differs by fishery, and these are in several: {listed(unclear, 10)}. "
            "Say which column names the fishery, or add one."
        )
    return dataclasses.replace(sheet, rows=rows)


@dataclass
class Change:
    """A sheet laid over the stored stocks. `stocks` pairs each one that differs with what it was, or with None.

    `heirs` names the new stocks that take their productivity from their populations.
    """

    stored: Inputs
    sheet: Sheet
    stocks: list[tuple[Stock | None, Stock]] = field(default_factory=list)
    heirs: list[str] = field(default_factory=list)
    sources: SourceChange | None = None

    def __post_init__(self) -> None:
        self.attributes = {attribute.name: attribute for attribute in self.sheet.scheme.attributes}
        self.after = {stock.key: stock for stock in self.stored.stocks}
        for key, row in self.sheet.rows.items():
            old = self.after.get(key)
            new = self._merged(old, row)
            if new != old:
                self.after[key] = new
                self.stocks.append((old, new))
        if self.sheet.inherits:
            self._inherit()
            self.stocks = [(old, self.after[new.key]) for old, new in self.stocks]

    def _inherit(self) -> None:
        productivity = {each.name for each in self.sheet.scheme.on("productivity")}
        new = {stock.key for old, stock in self.stocks if old is None}
        bare = {key for key in new if productivity.isdisjoint(self.sheet.rows[key].cells)}
        stocks = list(self.after.values()) if bare else []
        for _, members in shared_species(stocks):
            known = [stocks[at] for at in members if stocks[at].key not in new]
            for stock in [stocks[at] for at in members if stocks[at].key in bare]:
                self.after[stock.key] = sharing.inherited(self.sheet.scheme, stock, known)
                if self.after[stock.key] != stock:
                    self.heirs.append(stock.label)

    def _merged(self, old: Stock | None, row: Row) -> Stock:
        stock = old or Stock(name=row.name, fishery=row.fishery, species=row.name)
        cells = dict(stock.cells)
        for name, given in row.cells.items():
            cells[name] = merge(stock.cells.get(name, EMPTY), given, self.attributes[name])
        species = stock.species
        if row.species and name_key(row.species) != name_key(stock.species):
            species = row.species
        kind = row.kind(Kind.of(stock))
        return replace(
            stock,
            species=species,
            population=stock.population if row.population is None else row.population,
            family=stock.family if row.family is None else row.family,
            invertebrate=kind.invertebrate,
            animal=kind.animal,
            cells={name: cell for name, cell in cells.items() if cell != EMPTY},
            evidence=self.sources.evidence_after(stock) if self.sources else stock.evidence,
        )

    def apply(self, assessment: Assessment) -> Done:
        store_scheme(assessment, self.sheet.scheme)
        stocks = self._store_stocks(assessment)
        self._store_scores(assessment, stocks)
        self._store_citations(assessment, stocks)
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
            if old is None or replace(old, cells={}, evidence={}) != replace(new, cells={}, evidence={}):
                rows[new.key].species = species[name_key(new.species)]
                rows[new.key].invertebrate = new.invertebrate
                rows[new.key].population = new.population
                rows[new.key].animal = new.animal
                rows[new.key].family = new.family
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

    def _store_citations(self, assessment: Assessment, stocks: dict[str, models.Stock]) -> None:
        if self.sources:
            self.sources.apply(stocks)
        labels = set(self.heirs)
        if heirs := [stocks[new.key] for _, new in self.stocks if new.label in labels]:
            attributes = productivity_attributes(assessment)
            places = [(stock.pk, attribute) for stock in heirs for attribute in attributes]
            copy_citations(assessment, places, companions(assessment, heirs))
