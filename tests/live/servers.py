"""Real servers that a site may depend on, each on loopback or a private socket for the length of a block."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import quote

from psycopg.conninfo import conninfo_to_dict

from tests.live.site import wait_for


def free_ports(count):
    with ExitStack() as held:
        return [
            held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)
        ]


def program(name):
    return shutil.which(name) or f"/usr/sbin/{name}"


@contextmanager
def running(command, address, **options):
    """Enters once the program listens at the address: a port, or a socket's path."""
    family, target = (
        (socket.AF_INET, ("127.0.0.1", address)) if isinstance(address, int) else (socket.AF_UNIX, address)
    )
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, **options) as process,
    ):

        def listens():
            if process.poll() is not None:
                log.seek(0)
                raise AssertionError(log.read())
            with socket.socket(family) as probe:
                return probe.connect_ex(target) == 0

        try:
            wait_for(listens, what=command[0])
            yield
        finally:
            process.kill()


@contextmanager
def redis_with_tls(certificates):
    """Gives its URL."""
    [port] = free_ports(1)
    command = [
        *("redis-server", "--bind", "127.0.0.1", "--port", 0, "--tls-port", port, "--save", ""),
        *("--tls-cert-file", certificates.certificate, "--tls-key-file", certificates.key),
        *("--tls-auth-clients", "no", "--requirepass", "p@ss"),
    ]
    with running(command, port, cwd=certificates.key.parent):
        yield f"rediss://:p%40ss@localhost:{port}/0"


@contextmanager
def pgbouncer(database_url):
    """In transaction mode. Gives the URL of the same database through it."""
    server = conninfo_to_dict(database_url)
    name = server.pop("dbname")
    # Under /tmp, because a socket's path must be short.
    with tempfile.TemporaryDirectory(prefix="sildata-pgbouncer-", dir="/tmp") as folder:
        Path(folder, "pgbouncer.ini").write_text(
            f"[databases]\n* = {' '.join(f'{key}={value}' for key, value in server.items())}\n"
            f"[pgbouncer]\nunix_socket_dir = {folder}\nauth_type = any\npool_mode = transaction\n"
            # Whatever is left in a session is then lost every time, and not only under load.
            "server_reset_query_always = 1\n"
        )
        command = [program("pgbouncer"), f"{folder}/pgbouncer.ini"]
        # It refuses to run as root.
        if os.geteuid() == 0:
            shutil.chown(folder, "nobody")
            command += ["--user", "nobody"]
        with running(command, f"{folder}/.s.PGSQL.6432"):
            yield f"postgresql://sildata@{quote(folder, safe='')}:6432/{name}"
