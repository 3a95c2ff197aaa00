"""The tables as the applied migrations left them, which need not be as this release's models have them."""

from collections.abc import Iterable
from typing import Any

from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from sildata import __version__
from sildata.core.commands import OTHERS_APPS, unknown_migration
from sildata.site.backup.manifest import BackupError

Model = type[models.Model]
Key = tuple[str, str]

# Links to Django's own permissions, which sildata does not use.
LEFT_OUT_MODELS = {"core.user_groups", "core.user_user_permissions"}


def all_models(state: ProjectState) -> list[Model]:
    found = state.apps.get_models(include_auto_created=True)
    return sorted((model for model in found if model._meta.managed and not model._meta.proxy), key=label)


def carried(state: ProjectState) -> list[Model]:
    """Those whose rows a backup holds."""
    return [
        model
        for model in all_models(state)
        if model._meta.app_label not in OTHERS_APPS and label(model) not in LEFT_OUT_MODELS
    ]


def label(model: Model) -> str:
    return model._meta.label_lower


def table(model: Model) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def applied() -> tuple[list[str], ProjectState]:
    """The database's migrations, as `app.name`, and the models that they give."""
    loader = MigrationLoader(connection)
    if unknown := unknown_migration(loader.applied_migrations, loader):
        raise BackupError(
            f"The database was set up by a newer release than this sildata {__version__}, or by another "
            f"program: it has the migration {unknown}."
        )
    keys = _applied_nodes(loader)
    return [".".join(key) for key in keys], loader.project_state(keys)


def check_known(names: Iterable[str], version: str) -> None:
    if unknown := unknown_migration(_keys(names), MigrationLoader(None)):
        raise BackupError(
            f"It was made by sildata {version} with the migration {unknown}, which this sildata "
            f"{__version__} does not have. Restore it with the release that made it, or a later one."
        )


def drop(state: ProjectState) -> None:
    cascade = " CASCADE" * (connection.vendor == "postgresql")
    with connection.cursor() as cursor:
        for model in all_models(state):
            cursor.execute(f"DROP TABLE IF EXISTS {table(model)}{cascade}")
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    recorder.flush()


def migrate_to(names: Iterable[str]) -> ProjectState:
    """From no tables to those of a backup."""
    recorder, on_disk = MigrationRecorder(connection), MigrationLoader(None).disk_migrations
    # Django chooses between a squashed migration and its parts by what is recorded as applied. The backup
    # may lie between two parts, so the graph is built with its migrations on record.
    for key in _keys(names):
        for app, name in [key, *(on_disk[key].replaces if key in on_disk else [])]:
            recorder.record_applied(app, name)
    executor = MigrationExecutor(connection, _settle)
    graph, targets = executor.loader.graph, _applied_nodes(executor.loader)
    needed = dict.fromkeys(key for target in targets for key in graph.forwards_plan(target))
    recorder.flush()
    executor.loader.applied_migrations = {}
    return executor.migrate(targets, [(graph.nodes[key], False) for key in needed])


def migrate_forward() -> None:
    executor = MigrationExecutor(connection, _settle)
    executor.migrate(executor.loader.graph.leaf_nodes())
    emit_post_migrate_signal(0, False, connection.alias)


def _settle(action: str, *_: Any) -> None:
    """What a commit after each migration would do: run the deferred checks, and defer later ones again."""
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


def _keys(names: Iterable[str]) -> list[Key]:
    return [(app, name) for app, _, name in (each.partition(".") for each in names) if app not in OTHERS_APPS]


def _applied_nodes(loader: MigrationLoader) -> list[Key]:
    return sorted(key for key in loader.applied_migrations if key in loader.graph.nodes)
