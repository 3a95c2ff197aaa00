"""The folder that holds a site's state."""

import hashlib
import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

# The kernel's limit on a socket's path is 108 bytes on Linux and 104 on macOS.
MAX_SOCKET_PATH = 100


def home_folder() -> Path:
    home = Path(os.environ.get("SILDATA_HOME") or user_data_path("sildata")).expanduser().resolve()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


def secret_key(home: Path) -> str:
    path = home / "secret-key"
    if not path.exists():
        # Linked into place whole, so that processes starting together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=home) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()


def broker_socket(home: Path) -> Path:
    """The same path for every command on this home, so TMPDIR has no say in it."""
    path = home / "broker.sock"
    if len(bytes(path)) <= MAX_SOCKET_PATH and re.fullmatch(r"[\w/. -]+", str(path), re.ASCII):
        return path
    # Too long for a socket, or not safe inside the broker's URL.
    return Path(f"/tmp/sildata-{hashlib.sha256(bytes(home)).hexdigest()[:16]}/broker.sock")
