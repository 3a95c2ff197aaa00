"""Makes a backup. It only reads: it neither upgrades the database nor waits for a writer."""

import json
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, cast

from django.db import connection, models, transaction
from django.db.models.functions import Cast
from django.utils import timezone

from sildata import __version__
from sildata.core.commands import progress
from sildata.site.backup import files, schema, values
from sildata.site.backup.archive import Writer, writing
from sildata.site.backup.manifest import BackupError, Manifest, Table, rows_member
from sildata.site.backup.sequences import last_id

ATTEMPTS = 5
_encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


def back_up(path: Path) -> Manifest:
    for _ in range(ATTEMPTS):
        with suppress(files.Vanished), writing(path) as writer:
            return _save_site(writer)
    raise BackupError("Uploaded files kept vanishing while they were being copied. Try again.")


def _save_site(writer: Writer) -> Manifest:
    # A file is written before its row and removed after it, so these two lists hold all that the rows need.
    earlier = files.listed()
    with _snapshot():
        started = timezone.now()
        migrations, state = schema.applied()
        if not (carried := schema.carried(state)):
            raise BackupError("The database holds no site. Are SILDATA_HOME and DATABASE_URL the site's own?")
        if connection.vendor == "postgresql":
            # Stops only an upgrade, after which a table could look empty in this snapshot.
            with connection.cursor() as cursor:
                cursor.execute(f"LOCK TABLE {', '.join(map(schema.table, carried))} IN ACCESS SHARE MODE")
        files.save(earlier | files.listed(), writer)
        tables = [_save_table(model, writer) for model in carried]
    created_at = started.isoformat(timespec="seconds")
    manifest = Manifest(__version__, created_at, connection.vendor, migrations, tables, writer.sha256)
    writer.finish(manifest)
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """A transaction that sees the database as it was at the first read, and takes no write lock."""
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            # A server may be set to round floats, or to cut a long transaction short.
            cursor.execute("SET LOCAL extra_float_digits = 3")
            cursor.execute("SET LOCAL statement_timeout = 0")
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
            yield
        return
    sqlite: Any = connection
    sqlite.ensure_connection()
    usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic(durable=True):
            yield
    finally:
        sqlite.transaction_mode = usual


def _save_table(model: schema.Model, writer: Writer) -> Table:
    name, fields = schema.label(model), model._meta.local_concrete_fields
    rows, count = model._base_manager.order_by("pk"), model._base_manager.count()
    converters = {place: found.write for place, field in enumerate(fields) if (found := values.coding(field))}
    columns: list[Any] = []
    for place, field in enumerate(fields):
        if values.kind(field) == values.BINARY:
            folder = f"blobs/{name}.{field.name}/"
            present = models.Q(**{f"{field.name}__isnull": False})
            with _streamed(rows.filter(present).values_list("pk", field.name), 1) as blobs:
                for pk, content in progress(blobs, folder, count):
                    writer.add(f"{folder}{pk}", [content])
            columns.append(models.Case(models.When(present, then="pk")))
            converters[place] = f"{folder}{{}}".format
        elif values.kind(field) == values.JSON:
            columns.append(Cast(field.name, models.TextField()))
        else:
            columns.append(field.attname)
    at_once = 50 if values.JSON in map(values.kind, fields) else 2000
    with _streamed(rows.values_list(*columns), at_once) as found_rows:
        lines = (_encode(values.convert(list(row), converters)) for row in progress(found_rows, name, count))
        writer.add(rows_member(name), (f"{line}\n".encode() for line in lines))
    return Table(name, [field.name for field in fields], count, last_id(model))


def _streamed(rows: models.QuerySet, at_once: int) -> closing[Any]:
    """The cursor must be closed before its transaction ends, also after an error."""
    return closing(cast(Generator, rows.iterator(at_once)))
