"""Puts a table's rows back as they were, with no model's rules, defaults or signals in between."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import DataError, connection, models

from sildata.core.commands import progress
from sildata.site.backup import schema, values
from sildata.site.backup.archive import Reader
from sildata.site.backup.manifest import BackupError, Table
from sildata.site.backup.sequences import set_last_id

Row = list[Any]


def load(reader: Reader, table: Table, model: schema.Model) -> None:
    known = {field.name: field for field in model._meta.local_concrete_fields}
    if sorted(table.columns) != sorted(known):
        raise BackupError(f"It is damaged: the columns of {table.model} are not those of its migrations.")
    fields = [known[name] for name in table.columns]
    try:
        _insert(model, fields, progress(_rows(reader, table, fields), table.model, table.rows))
    except DataError as error:
        raise BackupError(_misfits(reader, table, model, fields) or f"{table.model}: {error}") from None
    if (count := model._base_manager.count()) != table.rows:
        raise BackupError(f"It is damaged: {table.model} has {count} rows, and should have {table.rows}.")
    if table.last_id is not None:
        set_last_id(model, table.last_id)


def _rows(reader: Reader, table: Table, fields: list[models.Field]) -> Iterator[Row]:
    converters: dict[int, values.Convert] = {}
    by_kind: dict[str, values.Convert] = {values.BINARY: reader.read}
    if (reader.manifest.database, connection.vendor) == ("postgresql", "sqlite"):
        by_kind[values.JSON] = values.respelled
    for place, field in enumerate(fields):
        if converter := by_kind.get(values.kind(field)) or values.for_database(field):
            converters[place] = converter
    with reader.open(table.member) as member:
        for number, line in enumerate(member, 1):
            try:
                row = values.convert(json.loads(line), converters)
                if len(row) != len(fields):
                    raise ValueError
            except (ValueError, TypeError, LookupError):
                raise BackupError(f"It is damaged: line {number} of {table.member} is not a row.") from None
            yield row


def _insert(model: schema.Model, fields: list[models.Field], rows: Iterable[Row]) -> None:
    name = schema.table(model)
    columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        # A migration may have put rows in, which the backup has too.
        cursor.execute(f"DELETE FROM {name}")
        if connection.vendor == "sqlite":
            places = ", ".join("?" * len(fields))
            # Not through Django's cursor, which keeps every row that it has been given.
            connection.connection.executemany(f"INSERT INTO {name} ({columns}) VALUES ({places})", rows)
        else:
            with cursor.cursor.copy(f"COPY {name} ({columns}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            cursor.execute(f"ANALYZE {name}")


def _misfits(reader: Reader, table: Table, model: schema.Model, fields: list[models.Field]) -> str:
    key = fields.index(model._meta.pk)
    found: list[str] = []
    for row in _rows(reader, table, fields):
        for field, value in zip(fields, row, strict=True):
            if len(found) < 20 and (why := values.misfit(field, value)):
                found.append(f"\n  {model._meta.db_table}, id {row[key]}: {field.column} {why}")
    advice = "PostgreSQL cannot hold these values. Mend them in the old site, and make a new backup."
    return advice + "".join(found) if found else ""
