import io
import json
import logging
from datetime import UTC, datetime, timedelta

import pytest
from celery import Celery
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command

from sildata.site import activity, environment
from sildata.site.logs import JsonLines


@pytest.fixture
def lines(caplog):
    """`lines()` gives what has been logged so far, read back from JSON."""
    caplog.set_level(logging.INFO, "sildata.activity")
    handler = logging.StreamHandler(stream := io.StringIO())
    handler.setFormatter(JsonLines())
    logging.root.addHandler(handler)
    yield lambda: [json.loads(line) for line in stream.getvalue().splitlines()]
    logging.root.removeHandler(handler)


def test_a_request_is_one_line_without_its_query(login, lines):
    client = login("viewer")
    client.get("/tags/?q=hunter2")
    (line,) = lines()
    assert abs(datetime.fromisoformat(line.pop("time")) - datetime.now(UTC)) < timedelta(minutes=5)
    assert line.pop("duration_ms") > 0 and line.pop("pid")
    assert line == {
        "level": "INFO",
        "logger": "sildata.activity",
        "message": "GET /tags/ 200",
        "method": "GET",
        "path": "/tags/",
        "status": 200,
        "user": client.user.username,
        "client": "127.0.0.1",
    }


def test_a_token_is_logged_as_its_user(client, db, lines):
    call_command("token", "robot", "--role", "viewer", stdout=(printed := io.StringIO()))
    token = printed.getvalue().strip()
    client.get("/api/v1/tags/", headers={"Authorization": f"Token {token}"})
    assert lines()[-1]["user"] == "robot" and token not in str(lines())


def test_a_health_check_is_logged_only_when_slow(client, db, lines, monkeypatch):
    monkeypatch.setattr(activity, "ROUTINE_MS", 600_000)
    client.get("/health/")
    assert lines() == []
    monkeypatch.setattr(activity, "ROUTINE_MS", -1)
    client.get("/health/")
    assert [(line["path"], line["user"]) for line in lines()] == [("/health/", None)]


def test_a_job_that_fails_is_an_error_without_its_arguments(lines):
    @Celery(set_as_current=False).task(name="example.divide", shared=False)
    def divide(word):
        return len(word) / 0

    activity.log_jobs()
    divide.apply(["hunter" + "2"])
    cause, job = lines()
    assert "ZeroDivisionError" in cause["traceback"] and "hunter2" not in str(lines())
    assert (job["level"], job["task"], job["state"]) == ("ERROR", "example.divide", "FAILURE")
    assert job["duration_ms"] >= 0


@pytest.mark.parametrize(
    ("text", "logged"),
    [
        ("No answer from redis://:hunter2@broker:6379/0", "No answer from redis://:***@broker:6379/0"),
        ("postgresql://me:hun@ter2@db/sildata", "postgresql://me:***@db/sildata"),
        ("GET /login/oidc/callback/?code=hunter2&state=1 broke", "GET /login/oidc/callback/?*** broke"),
        (
            "Is https://example.com:8443/ up?\nAsk it@example.com",
            "Is https://example.com:8443/ up?\nAsk it@example.com",
        ),
    ],
)
def test_passwords_and_queries_in_addresses_are_masked(lines, text, logged):
    logging.getLogger("library").error("%s", text, exc_info=ValueError(text))
    (line,) = lines()
    assert (line["message"], line["traceback"]) == (logged, f"ValueError: {logged}")


def test_an_unknown_format_is_refused(monkeypatch):
    monkeypatch.setenv("SILDATA_LOG_FORMAT", "xml")
    with pytest.raises(ImproperlyConfigured, match="text or json"):
        environment.log_format()
