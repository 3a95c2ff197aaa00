"""What each release stored and offered. `make_fixtures` recorded it; never change or remake a folder."""

import gzip
import io
import json
from contextlib import contextmanager
from pathlib import Path

from django.core.management import call_command
from django.test import override_settings
from rest_framework.test import APIClient

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.zip"))
FIRST = Path(__file__).with_name("92afd5f")


def name_of(release):
    return release.name


def read(release, name):
    content = (release / name).read_bytes()
    return json.loads(gzip.decompress(content) if name.endswith(".gz") else content)


def run(*arguments):
    call_command(*map(str, arguments), stdout=(printed := io.StringIO()))
    return printed.getvalue()


def client_of(release, username):
    """With the token that the release gave that user."""
    client = APIClient()
    client.credentials(HTTP_AUTHORIZATION=f"Token {read(release, 'tokens.json')[username]}")
    return client


@contextmanager
def restored(backup, django_db_blocker, folder):
    """For a fixture that several tests share. Each takes `db`, so its own writes are rolled back."""
    with override_settings(MEDIA_ROOT=folder):
        try:
            with django_db_blocker.unblock():
                run("restore", backup)
            yield
        finally:
            with django_db_blocker.unblock():
                run("flush", "--no-input")


def lost(before, after, path="", values=True):
    """What an answer no longer holds. It may have gained keys, and its lists may have gained rows."""
    if isinstance(before, dict) and isinstance(after, dict):
        for key, value in before.items():
            if key in after:
                yield from lost(value, after[key], f"{path}.{key}", values)
            else:
                yield f"{path}.{key} is gone"
    elif isinstance(before, list) and isinstance(after, list):
        if all(isinstance(row, dict) and "id" in row for row in before + after):
            yield from lost(*({row["id"]: row for row in rows} for rows in (before, after)), path, values)
        elif values and len(before) != len(after):
            yield f"{path} was {before!r:.200}, and is {after!r:.200}"
        else:
            for index, pair in enumerate(zip(before, after, strict=False)):
                yield from lost(*pair, f"{path}.{index}", values)
    elif before != after if values else len({_kind(before), _kind(after)} - {type(None)}) > 1:
        yield f"{path} was {before!r:.200}, and is {after!r:.200}"


def _kind(value):
    return float if type(value) is int else type(value)
