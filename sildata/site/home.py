"""The folder that holds a site's state."""

import hashlib
import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

# The kernel's limit on a socket's path is 108 bytes on Linux and 104 on macOS.
MAX_SOCKET_PATH = 100


def home_folder() -> Path:
    named = os.environ.get("SILDATA_HOME") or user_data_path("sildata")
    try:
        home = Path(named).expanduser().resolve()
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    except FileExistsError:
        raise _unusable(named, "it is a file") from None
    except (OSError, RuntimeError) as error:
        raise _unusable(named, getattr(error, "strerror", error)) from None
    if not os.access(home, os.R_OK | os.W_OK | os.X_OK):
        raise _unusable(home, "this user may not write in it")
    return home


def secret_key(home: Path) -> str:
    path = home / "secret-key"
    try:
        if not path.exists():
            # Linked into place whole, so that processes starting together agree on one key.
            with tempfile.NamedTemporaryFile("w", dir=home) as draft:
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                with suppress(FileExistsError):
                    os.link(draft.name, path)
        key = path.read_text().strip()
    except OSError as error:
        raise _unusable(home, f"{path.name}: {error.strerror}") from None
    if not key:
        raise _unusable(home, f"{path.name} is empty; delete that file to have a new key made")
    return key


def broker_socket(home: Path) -> Path:
    """The same path for every command on this home, so TMPDIR has no say in it."""
    path = home / "broker.sock"
    if len(bytes(path)) <= MAX_SOCKET_PATH and re.fullmatch(r"[\w/. -]+", str(path), re.ASCII):
        return path
    # Too long for a socket, or not safe inside the broker's URL.
    return Path(f"/tmp/sildata-{hashlib.sha256(bytes(home)).hexdigest()[:16]}/broker.sock")


def _unusable(home: Path | str, why: object) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"{home} cannot hold the site's data ({why}). Mend that, or set SILDATA_HOME."
    )
