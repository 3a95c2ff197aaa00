"""On PostgreSQL, runs are stored a third quicker with LZ4 than with the default compression."""

from typing import Any

from django.db import migrations

HAS_LZ4 = "SELECT 1 FROM pg_settings WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)"


def use_lz4(apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "postgresql":
        with editor.connection.cursor() as cursor:
            cursor.execute(HAS_LZ4)
            if cursor.fetchone():
                for column in ("document", "provenance", "result"):
                    cursor.execute(f"ALTER TABLE calculations_run ALTER {column} SET COMPRESSION lz4")


class Migration(migrations.Migration):
    dependencies = [("calculations", "0002_initial")]
    operations = [migrations.RunPython(use_lz4, migrations.RunPython.noop)]
