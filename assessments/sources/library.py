"""Finding an assessment's sources, and adding only those that it lacks. Writers hold the assessment's lock."""

from collections import Counter
from collections.abc import Iterable
from itertools import count
from string import ascii_lowercase

from django.db.models import Count, QuerySet
from msgspec.structs import asdict

from assessments.kit.bibliography import SOURCES
from assessments.kit.names import header_key, name_key
from assessments.kit.references import (
    MAX_FIELD_LENGTH,
    Reference,
    citable,
    doi_in,
    is_web_address,
    joined_pages,
)
from assessments.models import Assessment, ReportText, Source
from assessments.models.sources import Citation, citation_models
from assessments.models.tracking import delete_in_bulk, save_changes, save_in_bulk

DETAILS = tuple(name for name in Reference.__struct_fields__ if name != "name")


class Library:
    """What it adds or completes is held back until `save`, so that an import can be previewed."""

    def __init__(self, assessment: Assessment, without: Source | None = None) -> None:
        self.assessment = assessment
        self.added: list[Source] = []
        self.completed: list[Source] = []
        self._by_name: dict[str, Source] = {}
        self._by_doi: dict[str, Source] = {}
        self._by_work: dict[str, list[Source]] = {}
        self._by_letters: dict[str, Source] = {}
        for source in assessment.sources.exclude(pk=without.pk if without else 0):
            self._index(source)

    def _index(self, source: Source) -> None:
        self._by_name[source.key] = source
        self._by_letters.setdefault(_letters(source.name), source)
        if source.doi:
            self._by_doi.setdefault(source.doi.casefold(), source)
        if work := source.reference.work:
            self._by_work.setdefault(work, []).append(source)

    def named(self, name: str) -> Source | None:
        return self._by_name.get(name_key(name))

    def same_as(self, reference: Reference) -> Source | None:
        """By DOI, or else by title, year and first author. Two different DOIs are two works."""
        if found := self._by_doi.get(reference.doi.casefold()):
            return found
        return next((each for each in self._by_work.get(reference.work, []) if not (each.doi and reference.doi)), None)

    def free_name(self, name: str) -> str:
        """The second “Moe 2004” is “Moe 2004b”."""
        name, endings = name or "Source", iter(ascii_lowercase[1:] if name[-1:].isdecimal() else "")
        free, numbers = name, count(2)
        while self.named(free):
            free = name + (next(endings, "") or f" ({next(numbers)})")
        return free

    def take(self, reference: Reference) -> Source:
        """The same work if it is here, with its blanks filled in. One that is only a name so far counts as it."""
        name = citable(reference.name) or reference.usual_name
        source = self.same_as(reference)
        namesake = self.named(name) or self._by_letters.get(_letters(name))
        if source is None and namesake and (not _has_details(namesake) or _details(namesake) == _details(reference)):
            source = namesake
        if source is None:
            source = Source(assessment=self.assessment, **asdict(reference) | {"name": self.free_name(name)})
            source.set_key()
            self.added.append(source)
            self._index(source)
        elif gained := _gained(source, reference):
            for field, value in gained.items():
                setattr(source, field, value)
            self._index(source)
            if source.pk and source not in self.completed:
                self.completed.append(source)
        return source

    def called(self, text: str) -> Source:
        """The source that someone means by a name, a DOI, an address or a whole reference. It may be a new one."""
        if found := self.named(text) or self._by_letters.get(_letters(text)):
            return found
        if doi := doi_in(text):
            return self.take(Reference(doi=doi[:MAX_FIELD_LENGTH]))
        if is_web_address(text):
            return self.take(Reference(url=text[:MAX_FIELD_LENGTH]))
        if citable(text) == text:
            return self.take(Reference(name=text))
        return self.take(Reference(name=" ".join(text.split()[:8]), title=text[:MAX_FIELD_LENGTH]))

    def check(self) -> None:
        if self.added:
            SOURCES.check(len(self._by_name))

    def save(self) -> None:
        """Raises InputError, having written nothing, if there would be too many."""
        self.check()
        save_in_bulk(Source, [*self.completed, *self.added])


def _letters(name: str) -> str:
    """The same for “Moe and Lie (2004)” and “Moe & Lie 2004”. In an address or a DOI, punctuation counts."""
    key = name_key(name)
    return key if "/" in key else header_key(key.replace(" and ", " & ")) or key


def _details(entry: Source | Reference) -> list[str]:
    return [getattr(entry, name) for name in DETAILS]


def _has_details(source: Source) -> bool:
    return any(_details(source))


def _gained(source: Source, other: Source | Reference) -> dict[str, str]:
    return {name: getattr(other, name) for name in DETAILS if getattr(other, name) and not getattr(source, name)}


def citation_counts(assessment: Assessment) -> Counter[int]:
    """By the source's id."""
    counts: Counter[int] = Counter()
    for model in citation_models():
        citing: QuerySet = model.where(source__assessment=assessment).order_by()
        counts.update(dict(citing.values_list("source").annotate(Count("id"))))
    if cited := Counter(map(name_key, ReportText.of(assessment).cited)):
        counts.update({pk: cited[key] for pk, key in assessment.sources.filter(key__in=cited).values_list("pk", "key")})
    return counts


def likely_duplicates(sources: Iterable[Source]) -> list[tuple[Source, Source]]:
    """Pairs with one DOI, or with one title and year, whoever their authors are said to be."""
    seen: dict[tuple[str, ...], Source] = {}
    pairs = []
    for source in sources:
        marks: list[tuple[str, ...]] = [(source.doi.casefold(),)] if source.doi else []
        if title := header_key(source.title):
            marks.append((title, source.year))
        earlier = [seen.setdefault(mark, source) for mark in marks]
        for first in earlier:
            is_other_work = first.doi and source.doi and first.doi.casefold() != source.doi.casefold()
            if first is not source and not is_other_work:
                pairs.append((first, source))
                break
    return pairs


def merge(duplicate: Source, kept: Source) -> None:
    """All that cited the duplicate then cites the other, which gains its files and fills its blanks from it."""
    for model in citation_models():
        theirs = {_place(row): row for row in model.where(source=kept)}
        moved, doubled = [], []
        for row in model.where(source=duplicate):
            if twin := theirs.get(_place(row)):
                save_changes(twin, {"page": joined_pages([twin.page, row.page])})
                doubled.append(row)
            else:
                row.source = kept
                moved.append(row)
        delete_in_bulk(model, doubled)
        save_in_bulk(model, moved)
    for file in duplicate.files.exclude(blob__in=kept.files.values("blob")):
        save_changes(file, {"source_id": kept.pk})
    save_changes(kept, _gained(kept, duplicate))
    ReportText.of(kept.assessment).follow_source(duplicate.name, kept.name)
    duplicate.delete()


def _place(citation: Citation) -> tuple[int, ...]:
    return tuple(getattr(citation, name) for name in citation.cites_from)
