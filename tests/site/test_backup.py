"""Backup and restore of a real site."""

import io
import json
import os
from datetime import timedelta
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from calculations.models import Run, SifState
from reports.models import Logo, Report
from reports.pdf import compose
from sildata.core.editing import editing
from sildata.core.models import User, Via
from sildata.core.services import issue_token, user_with_token
from sildata.exchange import services as uploads
from sildata.exchange.models import Upload
from sildata.library.services.attachments import attach
from sildata.plant.models import Tag
from sildata.site.backup import schema, vacancy, values
from sildata.site.backup.manifest import BackupError
from sildata.site.passwords import first_password
from tests import builders
from tests.live.site import PASSWORD
from tests.reports import making

NOT_KEPT = ("auth", "axes", "contenttypes", "sessions")


def run(*arguments):
    call_command(*map(str, arguments), stdout=(printed := io.StringIO()))
    return printed.getvalue()


def every_row():
    kept = [m for m in apps.get_models(include_auto_created=True) if m._meta.app_label not in NOT_KEPT]
    return {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in kept}


def test_a_site_moves_to_sqlite_and_back_unchanged(
    transactional_db, settings, tmp_path, new_site, client, monkeypatch
):
    """On PostgreSQL, this is a move between the two databases, in both directions."""
    settings.MEDIA_ROOT = tmp_path / "old"
    people = [builders.make_user(name, "approver") for name in ("eve", "carl", "ada")]
    sif = builders.make_sif("SIF-1", builders.group("Valves", "1oo2", "XV-1, ΠΤ-2", beta=0.1))
    builders.settle()
    with editing(None, Via.COMMAND) as editor:
        attach(editor, builders.make_source(), SimpleUploadedFile("manual.pdf", bytes(range(256))))
        _, token = issue_token(editor, people[0], "a script")
    Logo.objects.create(png=b"\x89PNG\0")
    # A layout takes seconds, and to a backup a PDF is any bytes.
    monkeypatch.setattr(compose, "compose", lambda *_: compose.Pdf(b"%PDF" + os.urandom(100_000), 1))
    report = making.issue(people, sif=sif)
    table = SimpleUploadedFile("tags.csv", b"plant,tag,description\nP1,XV-1,Inlet valve\n")
    upload = uploads.start(people[0], [table], {})
    builders.make_sif("SIF-2", builders.group("Valve", "1oo1", "XV-3"))
    SifState.objects.stale().claim(timedelta(minutes=1))
    client.force_login(people[0])
    results = json.loads(run("results", "--plant", "P1", "--json"))
    before = every_row()

    run("backup", tmp_path / "there.zip")
    other = new_site(start=False, DATABASE_URL="")
    other.run("restore", tmp_path / "there.zip")
    other.run("backup", tmp_path / "back.zip")
    # A site that was merely started once, and logged in to.
    run("flush", "--no-input")
    settings.MEDIA_ROOT = tmp_path / "new"
    run("recalculate")
    first_password()
    client.force_login(User.objects.get())
    assert "Restored" in run("restore", tmp_path / "back.zip")

    assert every_row() == before
    assert json.loads(run("results", "--plant", "P1", "--json")) == results
    assert "No damage" in run("check_integrity", "--recalculate")
    assert User.objects.get(username="ada").check_password(PASSWORD)
    assert user_with_token(token).username == "eve"
    assert not Session.objects.exists()
    assert not Report.objects.get(pk=report.pk).overtaken
    with ZipFile(tmp_path / "back.zip") as zipped:
        assert zipped.read(f"blobs/reports.reportfile.content/{report.file_id}") == report.file.content
    # The site goes on: the job that was under way is taken up, and the same input gives no second run.
    assert SifState.objects.stale().get().lease_until < timezone.now() + timedelta(minutes=1)
    run("recalculate", "--all")
    assert list(Run.objects.values_list("sif__name", "number")) == [("SIF-1", 1), ("SIF-2", 1)]
    assert uploads.confirm(Upload.objects.get(), upload.outcome["digest"], "").status == "imported"
    assert Tag.objects.get(name="XV-1").description == "Inlet valve"

    before = every_row()
    with pytest.raises(CommandError, match="This site is not empty"):
        run("restore", tmp_path / "back.zip")
    assert every_row() == before


def test_a_running_site_is_backed_up_but_not_restored_into(site, tmp_path):
    path = tmp_path / "site.zip"
    printed = site.run("backup", path).stdout
    assert printed.startswith(f"Wrote {path}")
    assert "It is a backup of the " in printed
    refused = site.run("restore", path, check=False)
    assert refused.returncode == 1
    assert refused.stderr.endswith(f"not restored. sildata is running on {site.home}. Stop it first.\n")


def test_a_second_user_or_a_setting_is_somebodys_work(db):
    first_password()
    state = schema.applied()[1]
    vacancy.check_empty(state)
    builders.save(apps.get_model("library.Policy").current(), single_user=True)
    builders.make_user("kari")
    with pytest.raises(BackupError, match=r"not empty \(users: 2, changes: 1\)"):
        vacancy.check_empty(state)


def test_every_model_and_migration_suits_a_backup():
    loader = MigrationLoader(None)
    # A restore is one transaction.
    assert [key for key, migration in loader.disk_migrations.items() if not migration.atomic] == []
    carried = schema.carried(loader.project_state())
    for field in (field for model in carried for field in model._meta.local_concrete_fields):
        assert values.kind(field) in {*values.PLAIN, *values.CODINGS}
        assert not field.is_relation or field.related_model in carried
