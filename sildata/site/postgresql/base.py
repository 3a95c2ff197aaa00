"""Django's backend, with a `QuerySet.iterator()` that also works behind a pooler such as PgBouncer.

Outside a transaction Django streams from a cursor WITH HOLD, but a pooler may send the next FETCH to another
server connection. DISABLE_SERVER_SIDE_CURSORS avoids that by holding each whole table in memory, also during
a backup.
"""

import pickle
from collections.abc import Iterator
from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import Any

from django.db import transaction
from django.db.backends.postgresql import base

ROWS_PER_FETCH = 200
BYTES_IN_MEMORY = 1_000_000


class DatabaseWrapper(base.DatabaseWrapper):
    def chunked_cursor(self) -> Any:
        return SpooledCursor(self) if self.get_autocommit() else super().chunked_cursor()


class SpooledCursor:
    """Copies a query's rows to a temporary file in one transaction, and hands them out from there."""

    def __init__(self, database: DatabaseWrapper) -> None:
        self._database = database
        self._file = SpooledTemporaryFile(BYTES_IN_MEMORY)  # noqa: SIM115
        self._rows: Iterator[tuple[Any, ...]] = iter(())

    def execute(self, sql: str, params: Any) -> None:
        fetches = 0
        with transaction.atomic(self._database.alias), self._database.chunked_cursor() as cursor:
            cursor.execute(sql, params)
            while rows := cursor.fetchmany(ROWS_PER_FETCH):
                pickle.dump(rows, self._file)
                fetches += 1
        self._file.seek(0)
        self._rows = (row for _ in range(fetches) for row in pickle.load(self._file))

    def fetchmany(self, size: int) -> list[tuple[Any, ...]]:
        return list(islice(self._rows, size))

    def close(self) -> None:
        self._file.close()
