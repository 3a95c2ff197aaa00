import os
import re
import subprocess

import pytest
from django.core.management import get_commands

from sildata import __version__
from tests.live.site import SILDATA


@pytest.fixture
def sildata(tmp_path):
    def run(*arguments, **environment):
        env = {**os.environ, "SILDATA_HOME": str(tmp_path / "home"), "DATABASE_URL": "", **environment}
        return subprocess.run([SILDATA, *arguments], env=env, cwd=tmp_path, capture_output=True, text=True)

    return run


def refusal(done):
    assert (done.returncode, done.stdout) == (1, "")
    assert "Traceback" not in done.stderr
    return done.stderr


@pytest.mark.parametrize("arguments", [[], ["--help"], ["help"]])
def test_help_lists_our_commands_alone_and_makes_no_home(sildata, tmp_path, arguments):
    done = sildata(*arguments)
    lines = [line.split(maxsplit=1) for line in re.findall(r"^  \S.*", done.stdout, re.M)]
    ours = {
        name.replace("_", "-")
        for name, app in get_commands().items()
        if app.startswith(("sildata", "calculations", "reports"))
    }
    assert done.returncode == 0
    assert set(dict(lines)) == {"calc", "verify-report", *ours}
    assert "See its --help." not in dict(lines).values()
    assert not (tmp_path / "home").exists()


def test_the_version_is_ours(sildata):
    assert sildata("--version").stdout == f"sildata {__version__}\n"


def test_a_misspelt_command_gets_a_hint(sildata):
    assert "Did you mean “recalculate”?" in refusal(sildata("recalulate"))


@pytest.mark.parametrize("home", ["file", "file/below"])
def test_a_home_that_cannot_be_a_folder_is_refused(sildata, tmp_path, home):
    (tmp_path / "file").touch()
    assert "SILDATA_HOME" in refusal(sildata("serve", SILDATA_HOME=str(tmp_path / home)))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "hunter2"),
        ("DATABASE_URL", "mysql://me:hunter2@/sildata"),
        ("DATABASE_URL", "postgresql://me:hunter2@:port/sildata"),
        ("DATABASE_URL", "postgresql://me:hunter2@"),
        ("REDIS_URL", "hunter2"),
        ("SILDATA_TIME_ZONE", "Oslo"),
    ],
)
def test_a_malformed_setting_is_refused_by_name_without_its_password(sildata, name, value):
    message = refusal(sildata("recalculate", **{name: value}))
    assert name in message and "hunter2" not in message


@pytest.mark.parametrize("url", ["postgresql://me:hunter2@/sildata?host={}", "sqlite:///{}/notes.txt"])
def test_a_database_that_cannot_be_opened_is_refused(sildata, tmp_path, url):
    (tmp_path / "notes.txt").write_text("Not a database. " * 100)
    message = refusal(sildata("serve", "--port", "0", DATABASE_URL=url.format(tmp_path)))
    assert "The database cannot be used" in message and "hunter2" not in message
