"""The ZIP file: members with a SHA-256 each, and the manifest that lists them."""

import hashlib
import lzma
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from sildata.site.backup.manifest import BackupError, Manifest

MANIFEST = "manifest.json"
# What `zipfile` raises, depending on which byte is wrong.
DAMAGE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError)


class Writer:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.sha256: dict[str, str] = {}

    def add(self, name: str, pieces: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self._archive.open(name, "w", force_zip64=True) as member:
            for piece in pieces:
                digest.update(piece)
                member.write(piece)
        self.sha256[name] = digest.hexdigest()

    def finish(self, manifest: Manifest) -> None:
        self._archive.writestr(MANIFEST, manifest.dump())


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """`path` appears whole or not at all, is open to its owner only, and never replaces a file."""
    _refuse_existing(path)
    handle, draft = tempfile.mkstemp(".partial", f".{path.name[:50]}.", path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
                yield Writer(archive)
            file.flush()
            os.fsync(handle)
        _publish(Path(draft), path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _publish(draft: Path, path: Path) -> None:
    try:
        os.link(draft, path)
    except OSError:
        # The name was taken meanwhile, or this is a share or USB disk, which has no links.
        _refuse_existing(path)
        draft.rename(path)
    # Nor can all of those sync a folder.
    with suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise BackupError("It exists already, and a backup replaces nothing. Give the name of a new file.")


class Reader:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        if MANIFEST not in archive.namelist():
            raise BackupError(f"It is not a sildata backup: it holds no {MANIFEST}.")
        with _noticing_damage(MANIFEST):
            self.manifest = Manifest.parse(archive.read(MANIFEST))

    def verify(self, name: str) -> None:
        with self.open(name) as member, _noticing_damage(name):
            digest = hashlib.file_digest(member, "sha256")  # type: ignore[call-overload]
        if digest.hexdigest() != self.manifest.sha256[name]:
            raise BackupError(f"It is damaged: {name} does not match its SHA-256.")

    def open(self, name: str) -> IO[bytes]:
        """Only what the manifest vouches for."""
        if name in self.manifest.sha256:
            with suppress(KeyError), _noticing_damage(name):
                return self._archive.open(name)
        raise BackupError(f"It is damaged: {name} is missing.")

    def read(self, name: str) -> bytes:
        with self.open(name) as member:
            return member.read()


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    with path.open("rb") as file:
        if not file.seekable():
            raise BackupError("It is a pipe. Save the backup as a file, and name that.")
        began_as_zip = file.read(4) == b"PK\3\4"
        try:
            archive = ZipFile(file)
        except DAMAGE:
            raise BackupError(
                "It is cut short or damaged: its list of contents, at the end, cannot be read."
                if began_as_zip
                else "It is not a sildata backup."
            ) from None
        with archive:
            yield Reader(archive)


@contextmanager
def _noticing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise BackupError(f"It is damaged: {name} cannot be read ({error}).") from None
