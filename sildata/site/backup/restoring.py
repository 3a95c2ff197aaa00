"""Restores a backup in one transaction: its own release's tables, its rows, then the upgrades since."""

from pathlib import Path

from django.db import IntegrityError, connection

from sildata.core.commands import migration_lock, progress
from sildata.core.database import encoding_fault, write_transaction
from sildata.site.backup import files, schema, vacancy
from sildata.site.backup.archive import Reader, reading
from sildata.site.backup.loading import load
from sildata.site.backup.manifest import BackupError, Manifest


def restore(path: Path) -> Manifest:
    with reading(path) as reader:
        manifest = reader.manifest
        schema.check_known(manifest.migrations, manifest.sildata_version)
        for name in progress(manifest.sha256, "Checking"):
            reader.verify(name)
        if fault := encoding_fault():
            raise BackupError(fault)
        with vacancy.stopped(), migration_lock():
            vacancy.check_empty(schema.applied()[1])
            # SQLite changes tables only with its checks off, and cannot turn them off in a transaction.
            with files.restored(reader), connection.constraint_checks_disabled(), write_transaction():
                _replace_database(reader)
    return manifest


def _replace_database(reader: Reader) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL statement_timeout = 0")
    _, present = schema.applied()
    # Again, now that no one else can write.
    vacancy.check_empty(present)
    schema.drop(present)
    state = schema.migrate_to(reader.manifest.migrations)
    models = {schema.label(model): model for model in schema.all_models(state)}
    tables = {table.model: table for table in reader.manifest.tables}
    if odd := (set(tables) - set(models)) | (set(map(schema.label, schema.carried(state))) - set(tables)):
        raise BackupError(f"It is damaged: its tables and its migrations disagree about {min(odd)}.")
    try:
        # In any order: links are checked once all rows are in, so they may form cycles.
        for name, table in tables.items():
            load(reader, table, models[name])
        connection.check_constraints()
    except IntegrityError as error:
        raise BackupError(f"Its rows contradict each other: {error}") from None
    schema.migrate_forward()
