"""Servers of a test's own, which it may do harm. Each listens only on a socket in its own folder."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import psycopg
import redis

from sildata.site.status import heartbeats
from tests.live.site import wait_for

# Less than any PDF.
FULL_BYTES = 32768


class Server:
    def __enter__(self):
        # Under /tmp, because a socket's path must be short.
        self.folder, self.process = Path(tempfile.mkdtemp(dir="/tmp", prefix="sildata-faults-")), None
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        if self.process:
            self.kill()
        shutil.rmtree(self.folder)


class RedisServer(Server):
    """The system's redis-server, not the bundled Valkey."""

    def start(self):
        """Always empty: it keeps nothing on disk."""
        self.socket = self.folder / "redis.sock"
        self.url = f"redis+socket://{self.socket}"
        command = ["redis-server", "--port", "0", "--unixsocket", self.socket, "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(self.socket.exists, what="Redis")

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.socket.unlink(missing_ok=True)

    def client(self):
        return redis.Redis(unix_socket_path=str(self.socket))

    def age_heartbeat(self, name, age_s):
        assert self.client().expire(heartbeats.PREFIX + name, heartbeats.KEPT_S - age_s)


class PostgreSQL(Server):
    # It refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None

    def start(self):
        self.url = f"postgresql://sildata@{quote(str(self.folder), safe='')}:5432/postgres"
        debians = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda p: float(p.parts[-3]))
        initdb = debians[-1] if debians else Path(shutil.which("initdb"))
        if not self.process:
            shutil.chown(self.folder, self.user or os.geteuid())
            options = "--pgdata data --username sildata --auth trust --encoding UTF8 --no-locale --no-sync"
            assert self._run(initdb, *options.split()).wait() == 0
        options = f"-D data -k {self.folder} -p 5432 -c listen_addresses= -c fsync=off"
        self.process = self._run(initdb.with_name("postgres"), *options.split())
        wait_for(self.answers, what="PostgreSQL")

    def kill(self):
        """With no checkpoint and no farewell to its clients, so that the next start is a crash recovery."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True
        return False

    def _run(self, *command):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen(command, cwd=self.folder, user=self.user, **quiet)


def full_disk(pids, user=None):
    """No file of these processes grows past FULL_BYTES, until the function that is returned is called."""

    def limit(size):
        return [
            subprocess.run(["prlimit", f"--pid={pid}", f"--fsize={size}:"], user=user, capture_output=True)
            for pid in pids
        ]

    assert any(done.returncode == 0 for done in limit(FULL_BYTES))
    return lambda: limit("unlimited")
