"""What lets an import check everything first, and then write it in one short transaction, in little memory."""

import io
import pickle
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import IO

from django.db import connection
from django.db.models import Model

from assessments.models.tracking import State

BATCH = 2000


class Spool:
    """Checked rows, in a temporary file that only this process writes and reads."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def add(self, rows: Iterable[State]) -> list[int]:
        """Returns the places by which to get them back."""
        places, remaining = [], iter(rows)
        while batch := list(islice(remaining, BATCH)):
            places.append(self._file.seek(0, io.SEEK_END))
            pickle.dump(batch, self._file)
        return places

    def batches(self, places: Iterable[int]) -> Iterator[list[State]]:
        for place in places:
            self._file.seek(place)
            yield pickle.load(self._file)


def reserve_ids(model: type[Model], count: int) -> Sequence[int]:
    """Rising ids that no other row will be given. A row that only the history knows needs one, to be restored by."""
    if not count:
        return []
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)", [table, count]
            )
            return sorted(pk for (pk,) in cursor.fetchall())
        cursor.execute("UPDATE sqlite_sequence SET seq = seq + %s WHERE name = %s", [count, table])
        if not cursor.rowcount:
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, count])
        cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
        [last] = cursor.fetchone()
    return range(last - count + 1, last + 1)
