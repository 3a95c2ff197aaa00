from importlib import import_module

from django.db import migrations

PARTS = ("0001_initial", "0002_rates_in_fit")


class Migration(migrations.Migration):
    replaces = [("notes", name) for name in PARTS]
    operations = [
        step for name in PARTS for step in import_module(f".{name}", __package__).Migration.operations
    ]
