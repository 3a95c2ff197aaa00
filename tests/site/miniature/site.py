"""A site of two tables, whose releases have real migrations. It restores in a moment."""

import os
import shutil
from contextlib import ExitStack, contextmanager
from pathlib import Path
from uuid import uuid4

import psycopg
from django.core.management import call_command
from django.db import connection, connections
from django.db.utils import ConnectionHandler
from django.test import override_settings

from sildata.site import environment
from sildata.site.backup import schema

MIGRATIONS = Path(__file__).with_name("migrations")
FIRST = ("0001_initial",)


class Miniature:
    """Takes the place of the installed apps and the test database."""

    def __init__(self, folder, monkeypatch):
        self.folder, self._monkeypatch, self._stack = folder, monkeypatch, ExitStack()
        self._stack.callback(connections.__setitem__, "default", connections["default"])
        monkeypatch.syspath_prepend(folder)

    def close(self):
        self._stack.close()

    def install(self, *migrations):
        """A release that has just these migrations."""
        app = self.folder / f"release_{uuid4().hex}" / "notes"
        (app / "migrations").mkdir(parents=True)
        (app / "migrations" / "__init__.py").touch()
        for name in migrations:
            shutil.copy(MIGRATIONS / f"{name}.py", app / "migrations")
        self._monkeypatch.syspath_prepend(self.folder)
        self._stack.enter_context(override_settings(INSTALLED_APPS=[f"{app.parent.name}.notes"]))

    def new_site(self, sqlite=False, options=""):
        """Move to an empty home and database, the latter of the kind that the tests run on."""
        home = self.folder / f"home_{uuid4().hex}"
        home.mkdir()
        self._stack.enter_context(override_settings(SILDATA_HOME=home, MEDIA_ROOT=home / "files"))
        with self._monkeypatch.context() as patch:
            if sqlite:
                patch.delenv("DATABASE_URL", raising=False)
            self._config = environment.database(home)
        if self._config["ENGINE"] != environment.SQLITE:
            self._config["NAME"] = self._stack.enter_context(_database(home.name, options))
        connections["default"] = self.connect()
        return home

    def migrate(self):
        call_command("migrate", verbosity=0, skip_checks=True)

    def connect(self):
        other = ConnectionHandler({"default": dict(self._config)})["default"]
        self._stack.callback(other.close)
        return other

    def model(self, name):
        return schema.applied()[1].apps.get_model("notes", name)

    def rows(self):
        """Every table's rows, by its name."""
        models = schema.all_models(schema.applied()[1])
        assert {m._meta.db_table for m in models} | {"django_migrations"} >= set(self.tables())
        return {m._meta.model_name: list(m.objects.order_by("pk").values()) for m in models}

    def tables(self):
        return connection.introspection.table_names()


@contextmanager
def _database(name, options):
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} {options}")
        yield name
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")
