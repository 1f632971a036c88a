"""Writing rows that are already checked, exactly as given. It is several times quicker than making objects of them."""

from collections.abc import Sequence

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Field, JSONField, Model

from assessments.models.tracking import State

_PLAIN = (str, int, float, bool, type(None))


def _fields(model: type[Model], row: State) -> list[Field]:
    return [field for field in model._meta.concrete_fields if field.attname in row]


def _quoted(name: str | None) -> str:
    return connections[DEFAULT_DB_ALIAS].ops.quote_name(name or "")


def _execute(statement: str, fields: Sequence[Field], rows: Sequence[State]) -> None:
    database = connections[DEFAULT_DB_ALIAS]

    def stored(field: Field, value: object) -> object:
        if type(value) in _PLAIN and not isinstance(field, JSONField):
            return value
        return field.get_db_prep_save(value, database)

    with database.cursor() as cursor:
        values = [[stored(field, row[field.attname]) for field in fields] for row in rows]
        cursor.executemany(statement, values)  # type: ignore[arg-type]


def insert(model: type[Model], rows: Sequence[State]) -> None:
    """All have the same columns."""
    if rows:
        fields = _fields(model, rows[0])
        columns, marks = ", ".join(_quoted(field.column) for field in fields), ", ".join(["%s"] * len(fields))
        _execute(f"INSERT INTO {_quoted(model._meta.db_table)} ({columns}) VALUES ({marks})", fields, rows)


def overwrite(model: type[Model], rows: Sequence[State]) -> None:
    """All have the same columns, of which one is the id."""
    if rows:
        fields = [field for field in _fields(model, rows[0]) if not field.primary_key]
        columns = ", ".join(f"{_quoted(field.column)} = %s" for field in fields)
        statement = f"UPDATE {_quoted(model._meta.db_table)} SET {columns} WHERE id = %s"
        _execute(statement, [*fields, model._meta.pk], rows)


def remove(model: type[Model], rows: Sequence[State]) -> None:
    """Nothing may refer to them by the end of the transaction."""
    _execute(f"DELETE FROM {_quoted(model._meta.db_table)} WHERE id = %s", [model._meta.pk], rows)
