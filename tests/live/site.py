"""A site in a home of its own, run the way a user runs it."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple
from urllib.request import ProxyHandler, build_opener
from uuid import uuid4

import psutil
import psycopg

SILDATA = Path(sys.executable).with_name("sildata")
PASSWORD = "a long test password"
ROOT = Path(__file__).parents[2]


class Account(NamedTuple):
    username: str
    password: str


def wait_for(condition, timeout_s=90, what="the condition"):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited {timeout_s} s for {what}"
        time.sleep(0.1)
    return value


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@contextmanager
def paused(process):
    process.suspend()
    try:
        yield
    finally:
        process.resume()


class Site:
    """`url` has no slash at its end. `admin` is the account that the first start printed."""

    def __init__(self, folder, program=SILDATA, database_options="", **environment):
        self.folder, self.program = folder, program
        self.process = self.admin = self.url = self._database = None
        self._numbers = count(1)
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("SILDATA_", "DJANGO_", "REDIS_URL", "PYTHONPATH"))
        }
        self.env = {**inherited, "SILDATA_HOME": str(folder / "home")}
        if "DATABASE_URL" not in environment and (server := os.environ.get("DATABASE_URL")):
            self._database = f"live_{uuid4().hex}"
            _on_postgresql(f"CREATE DATABASE {self._database} {database_options}")
            self.env["DATABASE_URL"] = re.sub(r"/[^/?]*(\?.*)?$", rf"/{self._database}\1", server, count=1)
        self.env |= {name: str(value) for name, value in environment.items()}
        self.home = Path(self.env["SILDATA_HOME"])

    def copy_database(self, original):
        """Of a site that is not running. Creating the tables anew takes much longer."""
        if self._database:
            _on_postgresql(f"DROP DATABASE {self._database}")
            _on_postgresql(f"CREATE DATABASE {self._database} TEMPLATE {original._database}")
        else:
            self.home.mkdir(mode=0o700, exist_ok=True)
            for file in original.home.glob("sildata.sqlite3*"):
                shutil.copy(file, self.home)
        return self

    def start(self, *options):
        with (self.folder / "serve.log").open("w") as log:
            self.process = subprocess.Popen(
                [self.program, "serve", "--port", "0", *options],
                env=self.env,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        wait_for(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, 180, "serve to start")
        assert self.process.poll() is None, self.output
        self.url = re.search(r"running at (http://\S+)/", self.output)[1]
        if printed := re.search(r"Log in as (\S+) with the password (\S+)", self.output):
            self.admin = Account(*printed.groups())
        return self

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(30)
            finally:
                self.process.kill()

    def close(self):
        self.stop()
        if self._database:
            _on_postgresql(f"DROP DATABASE {self._database} WITH (FORCE)")

    @property
    def output(self):
        """All that the latest `serve` has printed and logged."""
        return (self.folder / "serve.log").read_text()

    def part(self, name):
        """The process of "broker", "web server", "beat", "calculations worker" and so on."""
        return psutil.Process(json.loads((self.home / "processes.json").read_text())[name])

    def run(self, *arguments, check=True):
        """Run a `sildata` command on this site. Returns the finished process."""
        command = [self.program, *map(str, arguments)]
        done = subprocess.run(command, env=self.env, cwd=self.folder, capture_output=True, text=True)
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def python(self, code):
        """Run code on this site's database, with `tests.builders` as `builders`. Returns what it printed."""
        prelude = f"import sys; sys.path.append({str(ROOT)!r}); from tests import builders\n"
        return self.run("shell", "--no-imports", "-c", prelude + code).stdout.strip()

    def make_user(self, role="", **roles_by_plant):
        """`make_user("engineer")` or `make_user(DEMO="viewer")` gives a new Account."""
        name = f"{role or 'user'}{next(self._numbers)}"
        self.python(f"builders.make_user({name!r}, {role!r}, **{roles_by_plant!r})")
        return Account(name, PASSWORD)

    def results(self, plant="DEMO"):
        """Each SIF's latest result, by its name."""
        return {
            row["name"]: row for row in json.loads(self.run("results", "--plant", plant, "--json").stdout)
        }

    def settled(self, plant="DEMO"):
        """As `results`, once the workers have left nothing stale."""

        def finished():
            results = self.results(plant)
            return all(row["status"] != "stale" for row in results.values()) and results

        return wait_for(finished, what="the workers")

    def get(self, path):
        with build_opener(ProxyHandler({})).open(self.url + path, timeout=60) as response:
            return response.read()


def _on_postgresql(statement):
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as connection:
        connection.execute(statement)
