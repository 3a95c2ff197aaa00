"""Backup and restore on a miniature site: the format, later releases, and all that can go wrong."""

import hashlib
import json
import math
import os
import resource
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime
from uuid import UUID
from zipfile import ZipFile

import pytest
from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection

from sildata import __version__
from sildata.site.backup import archive, files
from sildata.site.backup.restoring import restore
from sildata.site.backup.saving import back_up
from sildata.site.management.commands.backup import Command as Backup
from sildata.site.management.commands.check_integrity import Command as CheckIntegrity
from sildata.site.management.commands.restore import Command as Restore
from tests.site.miniature.site import FIRST, Miniature

LATER = (*FIRST, "0002_rates_in_fit", "0003_no_text")
NOTE = {
    "title": "λ\t\\N %s?",
    "text": 'Two\r\nlines,\u2028"quoted" \\u0000 😀',
    "count": 32767,
    "rate": 2**-20,
    "done": False,
    "day": date(2024, 2, 29),
    "at": datetime(2024, 3, 31, 1, 30, 0, 1, UTC),
    "token": UUID(int=255),
    "data": {"a": [1, 1.0, None, "ø"]},
    "scan": b"\0\xff\n",
}
on_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL")


@pytest.fixture
def mini(tmp_path, monkeypatch, django_db_blocker):
    """On SQLite, with a book and a note that refer to each other, and an upload."""
    miniature = Miniature(tmp_path, monkeypatch)
    with django_db_blocker.unblock():
        try:
            miniature.install(*FIRST)
            miniature.new_site(sqlite=True)
            miniature.migrate()
            book = miniature.model("Book").objects.create()
            book.latest_id = miniature.model("Note").objects.create(book_id=book.pk, **NOTE).pk
            book.save()
            (settings.MEDIA_ROOT / "uploads").mkdir(parents=True)
            (settings.MEDIA_ROOT / "uploads" / "0").write_text("tag,plant")
            yield miniature
        finally:
            miniature.close()


@pytest.fixture
def path(tmp_path):
    (tmp_path / "backups").mkdir()
    return tmp_path / "backups" / "site.zip"


def move(mini, path, **kind):
    back_up(path)
    mini.new_site(**kind)
    restore(path)
    path.unlink()


def refusal(command, path):
    with pytest.raises(CommandError) as refused:
        call_command(command(), str(path))
    return str(refused.value)


@contextmanager
def full_disk():
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def rewrite(path, change, reseal=False):
    with ZipFile(path) as zipped:
        members = {name: zipped.read(name) for name in zipped.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members, manifest)
    if reseal:
        manifest["sha256"] = {name: hashlib.sha256(content).hexdigest() for name, content in members.items()}
    with ZipFile(path, "w") as zipped:
        for name, content in {**members, "manifest.json": json.dumps(manifest)}.items():
            zipped.writestr(name, content)


def test_the_format_is_as_documented(mini, path):
    back_up(path)
    with ZipFile(path) as zipped:
        members = {name: zipped.read(name) for name in zipped.namelist()}
    manifest = json.loads(members.pop("manifest.json"))

    assert path.stat().st_mode & 0o777 == 0o600
    assert manifest.pop("sha256") == {
        name: hashlib.sha256(data).hexdigest() for name, data in members.items()
    }
    assert datetime.fromisoformat(manifest.pop("created_at")).tzinfo == UTC
    notes = manifest["tables"].pop()
    assert manifest == {
        "format": "sildata backup",
        "format_version": 1,
        "sildata_version": __version__,
        "database": "sqlite",
        "migrations": ["notes.0001_initial"],
        "tables": [{"model": "notes.book", "columns": ["id", "latest"], "rows": 1, "last_id": 1}],
    }
    assert dict(zip(notes["columns"], json.loads(members.pop("tables/notes.note.jsonl")), strict=True)) == {
        **NOTE,
        "id": 1,
        "book": 1,
        "day": "2024-02-29",
        "at": "2024-03-31T01:30:00.000001+00:00",
        "token": "00000000-0000-0000-0000-0000000000ff",
        "data": '{"a": [1, 1.0, null, "\\u00f8"]}',
        "scan": "blobs/notes.note.scan/1",
    }
    assert members == {
        "tables/notes.book.jsonl": b"[1,1]\n",
        "blobs/notes.note.scan/1": b"\0\xff\n",
        "files/uploads/0": b"tag,plant",
    }


def test_awkward_values_and_spent_ids_survive_a_move_there_and_back(mini, path, settings):
    settings.TIME_ZONE = "Europe/Oslo"
    notes = mini.model("Note").objects
    for rate in (math.inf, -math.inf, 5e-324, 0.1 + 0.2, 1.7976931348623157e308):
        notes.create(book_id=1, rate=rate, data=[1e-300, 0.1 + 0.2], scan=b"")
    notes.create(book_id=1)
    scope = {"equipment": "valve", "source": "Ø"}
    notes.create(book_id=1, data=scope)
    deleted = notes.create(book_id=1).pk
    notes.filter(pk=deleted).delete()
    before = mini.rows()

    for kind in ({}, {}, {"sqlite": True}):
        move(mini, path, **kind)
        assert mini.rows() == before
        assert (settings.MEDIA_ROOT / "uploads" / "0").read_text() == "tag,plant"
    assert mini.model("Note").objects.filter(data__isnull=True).count() == 1
    # As a report finds its earlier revisions.
    assert mini.model("Note").objects.filter(data=scope).count() == 1
    assert mini.model("Note").objects.create(book_id=1).pk == deleted + 1


@pytest.mark.parametrize("release", [LATER, (*LATER, "0001_squashed")], ids=["plain", "squashed"])
def test_a_later_release_loads_the_old_tables_and_then_migrates_them(mini, path, release):
    back_up(path)
    mini.install(*release)
    for _ in range(2):
        mini.new_site()
        mini.migrate()
        # The migration's own rows are not what this test is about.
        mini.model("Note").objects.all().delete()
        mini.model("Book").objects.all().delete()
        restore(path)

        old, added = mini.rows()["note"]
        assert (old["fit"], old["pages"], "text" in old) == (953.67431640625, 1, False)
        assert (added["id"], added["title"]) == (2, "Converted")
        # The later release's own backup is not converted a second time.
        path.unlink()
        back_up(path)


def test_a_backup_does_not_upgrade_the_site(mini, path):
    before = mini.rows()
    mini.install(*LATER)
    call_command(Backup(), str(path))
    assert mini.rows() == before
    with archive.reading(path) as reader:
        assert reader.manifest.migrations == ["notes.0001_initial"]


def test_a_release_refuses_the_backup_and_the_database_of_a_later_one(mini, path):
    mini.install(*LATER)
    mini.migrate()
    back_up(path)
    mini.install(*FIRST)
    assert "has the migration notes.0002_rates_in_fit" in refusal(Backup, path.with_name("other.zip"))
    mini.new_site()
    assert "migration notes.0002_rates_in_fit, which this sildata" in refusal(Restore, path)


def test_a_restore_that_fails_at_its_last_step_changes_nothing(mini, path):
    mini.model("Note").objects.create(book_id=1, title=NOTE["title"])
    back_up(path)
    mini.install(*FIRST, "0002_unique_titles")
    mini.new_site()
    mini.migrate()
    before = mini.tables(), mini.rows()

    with pytest.raises(IntegrityError):
        restore(path)
    assert (mini.tables(), mini.rows()) == before
    assert not settings.MEDIA_ROOT.exists()


def test_a_restore_into_the_old_home_does_not_write_over_its_uploads(mini, path):
    upload, content = settings.MEDIA_ROOT / "uploads" / "0", os.urandom(300_000)
    upload.write_bytes(content)
    back_up(path)
    with archive.reading(path) as reader:
        with full_disk(), suppress(OSError), files.restored(reader):
            pass
        assert upload.read_bytes() == content
        # As a killed restore leaves it.
        upload.write_bytes(content[:10])
        with files.restored(reader):
            assert upload.read_bytes() == content


def test_a_pipe_is_not_taken_for_a_damaged_backup(mini):
    out, into = os.pipe()
    os.write(into, b"PK\3\4")
    os.close(into)
    with os.fdopen(out):
        assert "It is a pipe" in refusal(Restore, f"/dev/fd/{out}")


def test_the_integrity_check_neither_creates_nor_upgrades_a_site(mini):
    before = mini.rows()
    mini.install(*LATER)
    with pytest.raises(CommandError, match="sildata migrate"):
        call_command(CheckIntegrity())
    assert mini.rows() == before
    mini.new_site()
    with pytest.raises(CommandError, match="holds no site"):
        call_command(CheckIntegrity())
    assert mini.tables() == []


def test_writers_commit_during_a_backup_and_none_of_it_is_seen(mini, path, monkeypatch):
    move(mini, path)
    before, other, add = mini.rows(), mini.connect(), archive.Writer.add

    def write_then_add(writer, *arguments):
        # In this thread, so a backup that held up writers would wait for itself.
        with other.cursor() as cursor:
            cursor.execute(
                "SET lock_timeout = 1" if other.vendor == "postgresql" else "PRAGMA busy_timeout=0"
            )
            cursor.execute("INSERT INTO notes_book (latest_id) VALUES (1)")
            cursor.execute("UPDATE notes_note SET book_id = (SELECT max(id) FROM notes_book), scan = NULL")
        add(writer, *arguments)

    monkeypatch.setattr(archive.Writer, "add", write_then_add)
    back_up(path)
    assert mini.model("Book").objects.count() == 5
    mini.new_site()
    restore(path)
    assert mini.rows() == before


def test_an_import_that_ends_after_the_snapshot_is_not_left_without_its_file(mini, path, monkeypatch):
    other, save, upload = mini.connect(), files.save, settings.MEDIA_ROOT / "uploads" / "0"

    def import_then_save(*arguments):
        other.cursor().execute("UPDATE notes_note SET title = 'Imported'")
        upload.unlink(missing_ok=True)
        save(*arguments)

    monkeypatch.setattr(files, "save", import_then_save)
    move(mini, path)
    assert mini.rows()["note"][0]["title"] == "Imported"


def test_a_backup_leaves_a_whole_file_or_none(mini, path):
    mini.model("Note").objects.update(scan=os.urandom(300_000))
    with full_disk():
        message = refusal(Backup, path)
    assert message == f"{path} was not written. File too large."
    assert not list(path.parent.iterdir())
    assert "No such file or directory" in refusal(Backup, path / "inside.zip")
    mini.new_site(sqlite=True)
    assert "holds no site" in refusal(Backup, path)
    assert not list(path.parent.iterdir())


def test_a_backup_replaces_no_file_even_one_that_appears_meanwhile(mini, path, monkeypatch):
    monkeypatch.setattr(files, "save", lambda *_: path.write_text("Mine"))
    for _ in range(2):
        assert "exists already" in refusal(Backup, path)
        assert [file.read_text() for file in path.parent.iterdir()] == ["Mine"]


def test_a_damaged_foreign_or_newer_file_is_refused_by_its_cause(mini, path):
    back_up(path)
    sound = path.read_bytes()
    mini.new_site()
    book = "tables/notes.book.jsonl"

    def member(name, content, reseal=True):
        return lambda: rewrite(path, lambda members, _: members.update({name: content}), reseal)

    def manifest(**values):
        return lambda: rewrite(path, lambda _, manifest: manifest.update(values))

    def workbook():
        with ZipFile(path, "w") as zipped:
            zipped.writestr("xl/workbook.xml", "")

    for spoil, cause in [
        (path.unlink, "No such file"),
        (lambda: path.write_bytes(b""), "not a sildata backup"),
        (lambda: path.write_bytes(sound[:-30]), "cut short"),
        (lambda: path.write_bytes(sound[:66] + b"\xff" * 4 + sound[70:]), "files/uploads/0 cannot be read"),
        (workbook, "not a sildata backup"),
        (manifest(format="other"), "not a sildata backup"),
        (manifest(sildata_version="99.0.0"), "made by sildata 99.0.0, which is newer"),
        (manifest(format_version=2), "Upgrade sildata"),
        (manifest(tables=[]), "disagree about notes.book"),
        (lambda: rewrite(path, lambda members, _: members.pop(book)), f"{book} is missing"),
        (member(book, b"[1,null]\n", reseal=False), f"{book} does not match its SHA-256"),
        (member(book, b""), "notes.book has 0 rows, and should have 1"),
        (member(book, b"[1]\n"), f"line 1 of {book}"),
        (member(book, b"[1,7]\n"), "contradict each other"),
        (member("files/../secret-key", b"x"), "outside the site's folder"),
    ]:
        path.write_bytes(sound)
        spoil()
        assert cause in refusal(Restore, path)
        assert mini.tables() == []
        assert not settings.MEDIA_ROOT.exists()


@on_postgresql
def test_values_that_only_sqlite_holds_are_named_and_never_cut(mini, path):
    notes = mini.model("Note").objects
    notes.create(book_id=1, title="Much too long", count=32768)
    notes.create(book_id=1, text="a\0b", data=["a\0b"])
    before = mini.rows()
    move(mini, path, sqlite=True)
    assert mini.rows() == before

    back_up(path)
    mini.new_site()
    assert refusal(Restore, path).split("\n  ")[1:] == [
        "notes_note, id 2: title has 13 characters, but the limit is 10",
        "notes_note, id 2: count is 32768, but the limit is 32767",
        "notes_note, id 3: text holds a NUL character",
        "notes_note, id 3: data holds a NUL character",
    ]
    assert mini.tables() == []


@on_postgresql
def test_a_database_in_another_encoding_is_refused(mini, path):
    back_up(path)
    mini.new_site(options="TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE 'C'")
    assert "encoding is SQL_ASCII" in refusal(Restore, path)


@on_postgresql
def test_a_database_user_without_rights_is_told_so(mini, path):
    mini.new_site()
    mini.migrate()
    connection.cursor().execute("SET ROLE pg_monitor")
    assert "permission denied for table" in refusal(Backup, path)


@on_postgresql
def test_a_database_that_another_machine_uses_is_refused(mini, path):
    back_up(path)
    mini.new_site()
    mini.connect().ensure_connection()
    assert "in use (other connections: 1)" in refusal(Restore, path)
