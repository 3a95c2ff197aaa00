"""A running site with servers of its own, and the means to do them harm."""

import json
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import ExitStack, contextmanager
from itertools import count

import psutil
import requests

from tests.faults.servers import PostgreSQL, RedisServer
from tests.faults.traps import Traps
from tests.live.site import ROOT, Site, wait_for

IN_TESTS = f"import sys; sys.path.append({str(ROOT)!r}); from tests.faults import"


@contextmanager
def running(folder, on_postgresql):
    traps, program = Traps(folder / "traps"), folder / "sildata"
    traps.folder.mkdir()
    program.write_text(f"#!{sys.executable}\n{IN_TESTS} traps; traps.main({str(traps.folder)!r})")
    program.chmod(0o700)
    with ExitStack() as stack:
        broker = stack.enter_context(RedisServer())
        database = stack.enter_context(PostgreSQL()) if on_postgresql else None
        site = Site(
            folder, program, REDIS_URL=broker.url, **{"DATABASE_URL": database.url} if database else {}
        )
        stack.callback(site.close)
        shell = [program, "shell", "--no-imports", "-c", f"{IN_TESTS} inside; inside.answer()"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        env = site.env | {"OPENBLAS_NUM_THREADS": "1"}
        site.start()
        helper = stack.enter_context(subprocess.Popen(shell, env=env, **pipes))
        yield Rig(site, broker, database, traps, helper)


class Rig:
    """Plant P1: each SIF has a valve of its own (XV-0 and so on), and all share the tag PLC."""

    def __init__(self, site, broker, database, traps, helper):
        self.site, self.broker, self.database = site, broker, database
        self.traps, self._helper = traps, helper
        self.token, self.tag_ids = self.inside("build")
        self.saved, self._intervals = defaultdict(list), count(4000, 10)
        self.settle()

    def inside(self, function, *arguments):
        print(json.dumps([function, arguments]), file=self._helper.stdin, flush=True)
        reply = json.loads(self._helper.stdout.readline())
        assert "error" not in reply, reply["error"]
        return reply["value"]

    def count(self, what):
        return self.inside("count", what)

    def api(self, method, path, **options):
        """Raises HTTPError."""
        with requests.Session() as session:
            session.trust_env, session.headers["Authorization"] = False, f"Token {self.token}"
            response = session.request(method, f"{self.site.url}/api/v1/{path}/", timeout=90, **options)
        if not response.ok:
            raise requests.HTTPError(f"{response.status_code}: {response.text[:500]}", response=response)
        return response.json() if response.content else None

    def edit(self, tag="PLC"):
        """Give a tag a test interval that it never had. Returns the seconds it took."""
        interval_h, began = next(self._intervals), time.monotonic()
        self.api("PATCH", f"tags/{self.tag_ids[tag]}", json={"test_interval_h": interval_h})
        self.saved[tag].append(interval_h)
        return time.monotonic() - began

    def ask_for_report(self):
        self.report = f"reports/{self.api('POST', 'reports', json={'plant': 'P1', 'sif': 'SIF-0'})['id']}"

    def reaches(self, path, status):
        """The job, once it has this status."""
        wait_for(lambda: self.api("GET", path)["status"] in (status, "refused", "failed"), what=status)
        job = self.api("GET", path)
        assert job["status"] == status, job
        return job

    def states(self):
        """What the status page says of each part."""
        return {part["role"]: part["state"] for part in self.api("GET", "status")["parts"]}

    def backlog(self):
        return {row["kind"]: row["waiting"] for row in self.api("GET", "status")["backlog"] if row["waiting"]}

    def kill(self, pid):
        process = psutil.Process(pid)
        assert self.site.process.pid in [parent.pid for parent in process.parents()]
        process.kill()

    def skip_the_wait(self):
        self.inside("skip_the_wait")

    def settle(self):
        wait_for(lambda: not self.inside("waiting"), what="the workers")

    def check(self):
        """The workers finish by themselves, with nothing lost, doubled or out of date."""
        self.settle()
        self.inside("audit", self.saved)
