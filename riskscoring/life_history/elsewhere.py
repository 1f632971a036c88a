"""Productivity scores that people gave the same species in the user's other assessments."""

from collections import defaultdict
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db.models import QuerySet
from msgspec.structs import replace

from assessments.kit.names import header_key, name_key
from assessments.models import Assessment
from riskscoring import models
from riskscoring.domain.scheme import Attribute
from riskscoring.domain.stocks import Cell
from riskscoring.life_history.populations import Scored, label, scientific_name, valid_origins

# Under SQLite's limit on the values in one query.
_AT_ONCE = 20_000


@dataclass(frozen=True)
class Precedent:
    """`cell` is in the terms of the attribute that it is offered for."""

    assessment: str
    stock: str
    population: str
    cell: Cell


@dataclass(frozen=True)
class Twin:
    """Another scheme's attribute that measures the same thing as ours, `attribute_id`."""

    attribute_id: int
    theirs: Attribute
    shares_unit: bool
    shares_key: bool

    def translated(self, cell: Cell) -> Cell | None:
        """A measured value can be scored by our own key. A score means the same only under the same key."""
        if self.shares_key:
            return replace(cell, weight=None)
        if self.shares_unit and cell.value is not None and not cell.overrides_key(self.theirs):
            return Cell(value=cell.value, quality=cell.quality, note=cell.note)
        return None


def precedents(scored: Scored, user: User) -> dict[tuple[int, int], list[Precedent]]:
    """By the ids of our species and attribute, the newest assessment first."""
    others = Assessment.objects.seen_by(user).exclude(pk=scored.assessment.pk)
    if not scored.assessment.illustrative:
        others = others.filter(illustrative=False)
    twins = _twins(scored, others)
    ours = _same_species(scored, others) if twins else {}
    if not ours:
        return {}
    stocks = models.Stock.objects.filter(assessment__in=others, species__in={species for _, species in ours})
    rows = {stock.pk: stock for stock in stocks.select_related("assessment", "fishery")}
    keys = {pk: (stock.species_id, name_key(stock.population)) for pk, stock in rows.items()}
    # By ids, with no join: just after a large import, PostgreSQL's stale statistics made the join take many minutes.
    ids = sorted(rows, key=lambda pk: (-rows[pk].assessment_id, pk))
    cells: dict[tuple[int, int], Cell] = {}
    origins: dict[tuple[int, int], models.ScoreOrigin] = {}
    for start in range(0, len(ids), _AT_ONCE):
        some = ids[start : start + _AT_ONCE]
        places = {pk: place for place, pk in enumerate(some)}
        given = models.Score.objects.given().filter(stock__in=some, attribute__in=twins).cells()
        cells |= dict(sorted(given.items(), key=lambda item: places[item[0][0]]))
        origins |= valid_origins(models.ScoreOrigin.objects.filter(stock__in=some).defer("evidence"), keys, cells)
    found = defaultdict(list)
    for (stock_id, attribute_id), cell in cells.items():
        stock, origin = rows[stock_id], origins.get((stock_id, attribute_id))
        if origin and origin.is_computed:
            continue
        for twin in twins[attribute_id]:
            if offered := twin.translated(cell):
                for species_id in ours.get((stock.assessment_id, stock.species_id), ()):
                    precedent = Precedent(stock.assessment.name, label(stock), stock.population, offered)
                    found[species_id, twin.attribute_id].append(precedent)
    return dict(found)


def _twins(scored: Scored, others: QuerySet[Assessment]) -> dict[int, list[Twin]]:
    """By the id of their attribute."""
    twins = defaultdict(list)
    rows = models.Attribute.objects.filter(assessment__in=others, axis="productivity")
    for row in rows.select_related("assessment__psa_setup"):
        theirs = row.frozen()
        runs_our_way = row.assessment.psa_setup.productivity_3_means == scored.scheme.productivity_3_means
        for pk, ours in scored.productivity.items():
            has_our_trait = bool(ours.trait) and ours.trait == theirs.trait
            if has_our_trait or header_key(ours.name) == row.key:
                shares_unit = ours.measurable and header_key(ours.unit) == header_key(theirs.unit)
                twins[row.pk].append(Twin(pk, theirs, shares_unit, runs_our_way and ours.key == theirs.key))
    return dict(twins)


def _same_species(scored: Scored, others: QuerySet[Assessment]) -> dict[tuple[int, int], set[int]]:
    """The ids of our species, by the ids of an assessment and of a species that is the same fish there."""
    by_name, scientific = defaultdict(set), {}
    for (species_id, _), population in scored.populations.items():
        scientific[species_id] = population.scientific_name
        by_name[name_key(population.scientific_name or population.first.species.name)].add(species_id)
    matches = models.SpeciesMatch.objects.filter(assessment__in=others)
    matched = {(each.assessment_id, each.species_id): each.scientific_name for each in matches}
    stocks = models.Stock.objects.filter(assessment__in=others).order_by()
    used = stocks.values_list("assessment", "species", "species__scientific_name", "species__name").distinct()
    found = {}
    for at, species_id, catalogued, name in used:
        theirs = scientific_name(scored.library.names, matched.get((at, species_id)), catalogued, name)
        same = set(by_name.get(name_key(theirs or name), ()))
        # One common name is one species, unless the two have said that it is not.
        if species_id in scientific and not (theirs and scientific[species_id]):
            same.add(species_id)
        if same:
            found[at, species_id] = same
    return found
