"""A bundle's rows and their history: checked one by one, and then stored under ids of this installation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from uuid import UUID

import msgspec
from django.contrib.auth.models import User
from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.db import DataError, IntegrityError
from django.db.models import Field, Model
from django.db.models.expressions import DatabaseDefault

from assessments.bundle import archive
from assessments.bundle.archive import Bundle, BundledChange, Row
from assessments.bundle.exported_rows import CATALOGUES, bundled_models
from assessments.bundle.staging import BATCH, Spool, reserve_ids
from assessments.imports import check_embedded
from assessments.kit import limits
from assessments.kit.analysis import Progress
from assessments.kit.limits import Limit
from assessments.kit.names import name_key
from assessments.kit.problems import InputError
from assessments.models import Assessment, Schedule, Species, Stressor
from assessments.models.content import Blob
from assessments.models.ownership import names_a_target, references, referred_model
from assessments.models.raw import insert
from assessments.models.tracking import ELSEWHERE, State, acting, history_of, save_changes
from assessments.registry import methods

EMBEDDED_ROWS = Limit("ECOTRIAGE_MAX_EMBEDDED_BUNDLE_ROWS", 250_000, "rows in one bundle on SQLite")
# For each model, the new id of each bundled row.
Ids = dict[type[Model], dict[int, int]]
_BAD_CONTENT = (
    ValidationError,
    ObjectDoesNotExist,
    IntegrityError,
    DataError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    ArithmeticError,
)


def not_valid(bundle: Bundle, error: Exception, place: str = "") -> InputError:
    if isinstance(error, InputError):
        return error
    said = str(error)
    if isinstance(error, ValidationError) and hasattr(error, "error_dict"):
        said = " ".join(f"column {name}: {' '.join(messages)}" for name, messages in error.message_dict.items())
    elif isinstance(error, KeyError):
        said = f"{error} is missing or unknown"
    where = f"{place}: " if place else ""
    return bundle.error(f"The bundle's contents are not valid, so nothing was imported: {where}{said[:300]}")


@contextmanager
def refusing(bundle: Bundle, place: str = "") -> Iterator[None]:
    """Turns whatever bad contents raise into a refusal."""
    try:
        yield
    except _BAD_CONTENT as error:
        raise not_valid(bundle, error, place) from error


def new_target(method_key: str, target: str, ids: Ids) -> str:
    """One that the bundle knows nothing of must not fall on a row of this installation."""
    model = methods[method_key].target_model
    if model is None:
        return ""
    old_id = int(target)
    return str(ids[model].get(old_id, -abs(old_id)))


def _value(record: Model, field: Field) -> object:
    value = getattr(record, field.attname)
    if value is None:
        value = field.pre_save(record, add=True)  # an automatic date that an older bundle lacks
    if isinstance(value, DatabaseDefault):
        return field.db_default
    if isinstance(value, memoryview):
        return bytes(value)
    if value is None and not field.null:
        raise ValueError(f"column {field.attname}: it has no value")
    return value


def _id_of(row: Row) -> int:
    if not isinstance(row.get("id"), int):
        raise ValueError("column id: it must be a whole number")
    return row["id"]


class ImportedRows:
    """Large content is stored as it is checked, and is pruned if no import follows. With `trial`, none is stored."""

    def __init__(self, bundle: Bundle, spool: Spool, *, trial: bool) -> None:
        self.bundle, self._spool, self._trial, self._models = bundle, spool, trial, bundled_models()
        self.count = self._done = 0
        self._blob_ids: dict[int, int] = {}
        # Ids as the bundle gives them: of rows, of rows with a history, and of all that the history names.
        self._live: dict[type[Model], set[int]] = {model: set() for model in (*CATALOGUES, *self._models)}
        self._recorded: dict[type[Model], set[int]] = defaultdict(set)
        self._named: dict[type[Model], set[int]] = defaultdict(set)
        self._rows: dict[type[Model], list[int]] = {}
        self._changes: dict[type[Model], list[int]] = {}

    def check(self, progress: Progress) -> None:
        manifest, together = self.bundle.manifest, None
        counts = manifest.rows
        if self.bundle.has(archive.ALL_ROWS):
            together = self.bundle.all_rows()
            counts = {label: len(rows) for label, rows in together.items()}
        self.count, self._progress = sum(counts.values()) + sum(manifest.history.values()), progress
        limits.BUNDLE_ROWS.check(self.count, self.bundle.name)
        check_embedded(EMBEDDED_ROWS, sum(counts.values()))
        if unknown := {*counts, *manifest.history} - {model._meta.label_lower for model in self._live}:
            raise self.bundle.error(f"The bundle holds records of a kind that needs a newer Ecotriage: {min(unknown)}.")

        for model in self._live:
            label = model._meta.label_lower
            lines: Iterable[bytes | msgspec.Raw] = ()
            file = archive.rows_file(label)
            if together is not None:
                lines, file = together.get(label, ()), f"{archive.ALL_ROWS}, {label}"
            elif label in counts:
                lines = self.bundle.lines(file, counts[label])
            self._rows[model] = self._spool.add(self._checked(model, lines, file, is_history=False))
        if len(self._live[Assessment]) != 1:
            raise not_valid(self.bundle, ValueError("it must hold exactly one assessment"))
        for model in self._models:
            label = model._meta.label_lower
            file = archive.history_file(label)
            lines = self.bundle.lines(file, manifest.history[label]) if label in manifest.history else ()
            self._changes[model] = self._spool.add(self._checked(model, lines, file, is_history=True))

    def _checked(
        self, model: type[Model], lines: Iterable[bytes | msgspec.Raw], file: str, *, is_history: bool
    ) -> Iterator[State]:
        for number, line in enumerate(lines, start=1):
            place = f"{file}, row {number:,}"
            if self._done % BATCH == 0:
                self._progress(self._done / self.count, "Checking the history" if is_history else "Checking the data")
            self._done += 1
            try:
                if is_history:
                    state = self._change(model, self.bundle.decode(line, BundledChange, place))
                else:
                    state = self._row(model, self.bundle.decode(line, Row, place))
            except _BAD_CONTENT as error:
                raise not_valid(self.bundle, error, place) from error
            yield state

    def _row(self, model: type[Model], row: Row) -> State:
        if _id_of(row) in self._live[model]:
            raise ValueError("column id: an earlier row has the same")
        self._live[model].add(row["id"])
        if issubclass(model, Species | Stressor):
            entry = model(**{name: row[name] for name in CATALOGUES[model] if name in row and name != "id"})
            entry.clean_fields(["key"])
            return {name: getattr(entry, name) for name in CATALOGUES[model]} | {"id": row["id"]}
        return self._state(model, row, is_history=False)

    def _change(self, model: type[Model], change: BundledChange) -> State:
        self._recorded[model].add(_id_of(change.row))
        if model is Assessment and change.row["id"] not in self._live[Assessment]:
            raise ValueError("column id: it is that of another assessment")
        description = change.description
        if change.author or not description.startswith(ELSEWHERE):
            mark = f"{ELSEWHERE}, by {change.author}" if change.author else ELSEWHERE
            description = f"{mark}: {description}" if description else mark
        entry = {"history_type": change.kind, "history_date": change.at, "action": UUID(change.action)}
        return self._state(model, change.row, is_history=True) | entry | {"action_description": description}

    def _state(self, model: type[Model], row: Row, *, is_history: bool) -> State:
        """Every column of today's model. One that an older bundle lacks takes its default."""
        fields, links = model._meta.concrete_fields, references(model)
        given = {field.attname: row[field.attname] for field in fields if field.attname in row}
        for link in links:
            given[link.attname] = self._reference(link, row.get(link.attname), is_history=is_history)
        record = model(**given)
        if hasattr(record, "set_key"):
            record.set_key()
        unchecked = {"id", *(field.name for field in links)}
        for field in fields:
            value = getattr(record, field.attname)
            if value is None or isinstance(value, DatabaseDefault):
                unchecked.add(field.name)
            elif value in field.empty_values:
                setattr(record, field.attname, field.to_python(value))
                unchecked.add(field.name)
        record.clean_fields(unchecked)  # which also gives each value its type
        if isinstance(record, Schedule) and not is_history:
            record.next_dates()  # which fails on an unknown time zone
        return {field.attname: _value(record, field) for field in fields}

    def _reference(self, field: Field, old_id: object, *, is_history: bool) -> int | None:
        other = referred_model(field)
        # What points outside the bundle, such as to a person, has nothing to point to here.
        if old_id is None or (other not in self._live and other is not Blob):
            return None
        if not isinstance(old_id, int):
            raise ValueError(f"column {field.attname}: it must be a whole number")
        if other is Blob:
            self._keep_content(old_id)
        elif old_id not in self._live[other]:
            if not is_history or other is Assessment or other in CATALOGUES:
                raise ValueError(f"column {field.attname}: the bundle has no {other._meta.verbose_name} {old_id}")
            self._named[other].add(old_id)
        return old_id

    def _keep_content(self, old_id: int) -> None:
        if old_id not in self._blob_ids:
            content = self.bundle.read_bytes(archive.content_file(old_id))
            self._blob_ids[old_id] = 0 if self._trial else Blob.of(content).keep().pk

    def store(self, user: User) -> Ids:
        """Call it in a transaction. A row that comes with no history is recorded as added by this user."""
        ids: Ids = {catalogue: self._store_catalogue(catalogue) for catalogue in CATALOGUES}
        ids[Blob] = self._blob_ids
        for model in self._models:
            old_ids = sorted(self._live[model] | self._recorded[model] | self._named[model])
            ids[model] = dict(zip(old_ids, reserve_ids(model, len(old_ids)), strict=True))
        for model in self._models:
            self._store_history(model, ids)
            for batch in self._spool.batches(self._rows[model]):
                unrecorded = [row for row in batch if row["id"] not in self._recorded[model]]
                _renumber(model, batch, ids)
                insert(model, batch)
                history = model.history  # type: ignore[attr-defined]
                history.bulk_history_create([model(**row) for row in unrecorded], default_user=user)
        return ids

    def _store_history(self, model: type[Model], ids: Ids) -> None:
        entries = history_of(model).model
        with acting(None):
            blank = {field.attname: field.get_default() for field in entries._meta.concrete_fields}
        del blank["history_id"]
        blank = {name: value for name, value in blank.items() if not isinstance(value, DatabaseDefault)}
        for batch in self._spool.batches(self._changes[model]):
            _renumber(model, batch, ids)
            insert(entries, [blank | change for change in batch])

    def _store_catalogue(self, catalogue: type[Species | Stressor]) -> dict[int, int]:
        """An entry that is already here stays as it is."""
        ids, details = {}, [name for name in CATALOGUES[catalogue] if name not in ("id", "name")]
        for batch in self._spool.batches(self._rows[catalogue]):
            known = catalogue.known(row["name"] for row in batch)
            entries = catalogue.ensure(row["name"] for row in batch)
            for row in batch:
                key = name_key(row["name"])
                ids[row["id"]] = entries[key].pk
                if key not in known:
                    save_changes(entries[key], {name: row[name] for name in details})
        return ids


def _renumber(model: type[Model], rows: list[State], ids: Ids) -> None:
    columns = {field.attname: referred_model(field) for field in references(model)} | {"id": model}
    for row in rows:
        for name, other in columns.items():
            if row[name] is not None:
                row[name] = ids[other][row[name]]
        if names_a_target(model):
            row["target"] = new_target(row["method_key"], row["target"], ids)
