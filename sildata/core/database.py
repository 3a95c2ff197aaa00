from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from django.db import connection, transaction

T = TypeVar("T")

WRITE_LOCK = 61511
# Rows or ids in one statement; well inside SQLite's limit on variables.
BATCH = 500


@contextmanager
def write_transaction() -> Iterator[None]:
    """A transaction that waits for other writers, on PostgreSQL as on SQLite.

    Without this, one user could add a tag to a SIF while another changes that tag, neither would see
    the other's work, and the SIF would keep a result that looks current.
    """
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITE_LOCK])
        yield


def encoding_fault() -> str:
    """Why the database cannot hold every text, or nothing."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SHOW server_encoding")
            if (encoding := cursor.fetchone()[0]) != "UTF8":
                return (
                    f"The database's encoding is {encoding}. Make a new one with "
                    "`createdb --encoding UTF8 --locale C --template template0`."
                )
    return ""


def batches(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
