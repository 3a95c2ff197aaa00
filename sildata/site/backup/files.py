"""The files that lie outside the database: uploads that wait to be imported."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path, PurePosixPath

from django.conf import settings

from sildata.site.backup.archive import Reader, Writer
from sildata.site.backup.manifest import BackupError

PREFIX = "files/"
# An import's progress bar.
LEFT_OUT = {"progress", "progress.new"}


class Vanished(Exception):
    """A file went away that the snapshot may still refer to."""


def listed() -> set[Path]:
    def fail(error: OSError) -> None:
        if not isinstance(error, FileNotFoundError):
            raise error

    folders = os.walk(settings.MEDIA_ROOT, onerror=fail)
    paths = (Path(folder, name) for folder, _, names in folders for name in names if name not in LEFT_OUT)
    return {path for path in paths if path.is_file()}


def save(paths: set[Path], writer: Writer) -> None:
    for path in sorted(paths):
        try:
            file = path.open("rb")
        except FileNotFoundError:
            raise Vanished from None
        with file:
            name = PREFIX + path.relative_to(settings.MEDIA_ROOT).as_posix()
            writer.add(name, iter(partial(file.read, 2**20), b""))


@contextmanager
def restored(reader: Reader) -> Iterator[None]:
    """Puts the files in place, and takes them away again if the block fails."""
    made: list[Path] = []
    try:
        for name in reader.manifest.sha256:
            if name.startswith(PREFIX):
                _unpack(reader, name, made)
        yield
    except BaseException:
        for path in reversed(made):
            with suppress(OSError):
                path.rmdir() if path.is_dir() else path.unlink()
        raise


def _unpack(reader: Reader, name: str, made: list[Path]) -> None:
    inner = PurePosixPath(name.removeprefix(PREFIX))
    if inner.is_absolute() or ".." in inner.parts:
        raise BackupError(f"It is damaged: {name} lies outside the site's folder.")
    path = Path(settings.MEDIA_ROOT, inner)
    for folder in reversed(path.parents):
        if not folder.exists():
            folder.mkdir(mode=0o700)
            made.append(folder)
    if not path.exists():
        made.append(path)
    # A whole one may be the old database's own, which a failure must not cut short. A killed restore
    # leaves part of one.
    elif _sha256(path) == reader.manifest.sha256[name]:
        return
    with reader.open(name) as member, path.open("wb") as file:
        shutil.copyfileobj(member, file)
        file.flush()
        os.fsync(file.fileno())


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
