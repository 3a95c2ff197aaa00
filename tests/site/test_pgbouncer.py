"""Behind the real PgBouncer in transaction mode. test_deploy.py runs the web server and workers behind it."""

import os
import tracemalloc
from contextlib import ExitStack, closing

import psycopg
import pytest
from django.db import DataError, connection, connections
from django.db.models.expressions import RawSQL

from sildata.core.models import User
from sildata.site import environment
from tests import builders
from tests.live.servers import pgbouncer

pytestmark = pytest.mark.skipif(connection.vendor != "postgresql", reason="PgBouncer needs PostgreSQL")


@pytest.fixture
def pooled(transactional_db, monkeypatch, tmp_path):
    """Django's connection goes through PgBouncer, to a database whose own time zone is not UTC."""
    direct, name = connections["default"], connection.settings_dict["NAME"]
    server = os.environ["DATABASE_URL"]
    with ExitStack() as stack:
        owner = stack.enter_context(psycopg.connect(server, autocommit=True))
        owner.execute(f"ALTER DATABASE {name} SET timezone = 'Asia/Tokyo'")
        stack.callback(owner.execute, f"ALTER DATABASE {name} RESET timezone")
        monkeypatch.setenv("DATABASE_URL", stack.enter_context(pgbouncer(server)))
        config = direct.settings_dict | environment.database(tmp_path) | {"NAME": name}
        connections["default"] = stack.enter_context(closing(type(direct)(config)))
        stack.callback(connections.__setitem__, "default", direct)
        yield


def test_pages_that_list_choices_work_and_times_stay_in_utc(pooled, login):
    builders.make_sif("SIF-1", builders.group("Valve", "1oo1", "XV-1"))
    client = login("engineer")
    # More often than psycopg would need to prepare a statement.
    for _ in range(7):
        assert "P1" in client.get("/tags/new/").text
    with connection.cursor() as cursor:
        cursor.execute("SHOW timezone")
        assert cursor.fetchone() == ("UTC",)


def test_a_long_result_is_streamed_in_little_memory_between_other_queries(pooled):
    builders.make_user("kari", "viewer")
    series = User.objects.annotate(
        number=RawSQL("generate_series(1, 10000)", []), text=RawSQL("repeat('x', 4000)", [])
    ).values_list("number", "text")
    numbers = []
    tracemalloc.start()
    try:
        for number, _ in series.iterator(100):
            numbers.append(number)
            if number % 1000 == 0:
                assert User.objects.count() == 1
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert numbers == list(range(1, 10001))
    # The rows hold 40 MB.
    assert peak < 10_000_000
    with pytest.raises(DataError):
        list(series.annotate(fault=RawSQL("1 / (id - id)", [])).values_list("fault").iterator())
    assert connection.get_autocommit() and User.objects.count() == 1
