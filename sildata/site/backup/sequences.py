"""The counters that give out ids."""

from django.db import connection, models

from sildata.site.backup.schema import Model, table


def last_id(model: Model) -> int | None:
    if not isinstance(model._meta.pk, models.AutoField):
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)",
                [table(model), model._meta.pk.column],
            )
        counted = cursor.fetchone()[0]
    return max(counted or 0, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0)


def set_last_id(model: Model, last: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [model._meta.db_table, last])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s, %s)",
                [table(model), model._meta.pk.column, max(last, 1), last > 0],
            )
