"""A running site with a Redis server of its own, and the means to do them harm."""

import json
import math
import sqlite3
import subprocess
import time
from contextlib import closing, contextmanager, suppress
from itertools import count
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import psycopg
import redis

from sildata.core.database import WRITE_LOCK
from tests.faults.inside import SIFS
from tests.live.site import wait_for


class RedisServer:
    def __init__(self, folder):
        self.folder, self.socket = folder, folder / "redis.sock"
        self.url = f"redis+socket://{self.socket}"

    def start(self):
        """Always empty: it keeps nothing on disk."""
        command = ["redis-server", "--port", "0", "--unixsocket", self.socket, "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(self.socket.exists, what="Redis")

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.socket.unlink(missing_ok=True)

    def client(self):
        return redis.Redis(unix_socket_path=str(self.socket))


class Rig:
    """Plant P1: each SIF has a valve of its own (XV-0 and so on), and all share the tag PLC."""

    def __init__(self, site, broker):
        self.site, self.broker = site, broker
        site.python("from tests.faults import inside; inside.build()")
        self.token = site.run("token", "editor", "--role", "engineer").stdout.strip()
        self.tag_ids = dict(self.sql("SELECT name, id FROM plant_tag"))
        self.saved = {}
        self._intervals = count(4000, 10)

    def edit(self, tag="PLC"):
        """Give a tag a test interval that it never had, through the API. Returns the seconds it took."""
        interval_h, began = next(self._intervals), time.monotonic()
        request = Request(
            f"{self.site.url}/api/v1/tags/{self.tag_ids[tag]}/",
            json.dumps({"test_interval_h": interval_h}).encode(),
            {"Authorization": f"Token {self.token}", "Content-Type": "application/json"},
            method="PATCH",
        )
        with build_opener(ProxyHandler({})).open(request, timeout=90) as response:
            assert response.status == 200
        self.saved[tag] = interval_h
        return time.monotonic() - began

    def sql(self, statement):
        with closing(self._connect()) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def stale(self, condition="TRUE"):
        return self.sql(f"SELECT count(*) FROM calculations_sifstate WHERE status = 'stale' AND {condition}")[
            0
        ][0]

    def runs(self):
        return self.sql("SELECT count(*) FROM calculations_run")[0][0]

    def skip_the_wait(self):
        """As if the time that a message or a worker is given had passed."""
        past = "'2000-01-01 00:00:00'"
        self.sql(
            f"UPDATE calculations_sifstate SET queued_at = {past}, "
            f"lease_until = CASE WHEN lease_until IS NULL THEN lease_until ELSE {past} END"
        )

    def settle(self):
        wait_for(lambda: not self.stale(), what="the workers")

    def check(self):
        """The workers finish by themselves, with nothing lost, doubled or out of date."""
        self.settle()
        self.site.python(f"from tests.faults import inside; inside.audit({self.saved!r})")

    @contextmanager
    def worker_frozen_in_calculation(self):
        """Edits PLC, and gives the worker's processes, suspended halfway through that batch."""
        pool = self.site.part("calculations worker").children()
        try:
            wait_for(lambda: self._freeze(pool), what="a worker to be caught calculating")
            yield pool
        finally:
            for process in pool:
                with suppress(psutil.NoSuchProcess):
                    process.resume()

    def _work_off_an_edit(self, pool, until_cpu_s=math.inf):
        """Returns the processor time that the workers have spent on it."""

        def spent():
            return sum(process.cpu_times().user for process in pool)

        before = spent()
        self.edit()
        while self.stale() and spent() - before < until_cpu_s:
            time.sleep(0.005)
        return spent() - before

    def _freeze(self, pool):
        # Halfway through the work, the input has been read and no result is stored yet.
        self._work_off_an_edit(pool, min(self._work_off_an_edit(pool) for _ in range(2)) / 2)
        for process in pool:
            process.suspend()
        if self._unlocked() and self.stale("lease_token IS NOT NULL") == SIFS:
            return True
        for process in pool:
            process.resume()
        self.settle()
        return False

    def _unlocked(self):
        if "DATABASE_URL" in self.site.env:
            return self.sql(f"SELECT pg_try_advisory_xact_lock({WRITE_LOCK})")[0][0]
        with closing(self._connect(timeout_s=0.5)) as connection:
            try:
                return bool(connection.execute("BEGIN IMMEDIATE"))
            except sqlite3.OperationalError:
                return False

    def _connect(self, timeout_s=60):
        if url := self.site.env.get("DATABASE_URL"):
            return psycopg.connect(url, autocommit=True)
        return sqlite3.connect(self.site.home / "sildata.sqlite3", timeout_s, isolation_level=None)
