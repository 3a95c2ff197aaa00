import gc

import pytest
from django.test import Client
from rest_framework.test import APIClient

from tests import builders

pytest_plugins = ["tests.live.fixtures"]


def pytest_collection_finish():
    # Or the collector would walk all the loaded code again and again.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def login(db):
    """`login("engineer")` or `login(P1="viewer")` gives a client of a new user with those roles."""
    count = iter(range(1, 100))

    def as_new_user(role="", client_class=Client, **roles_by_plant):
        client = client_class()
        client.user = builders.make_user(f"{role or 'user'}{next(count)}", role, **roles_by_plant)
        client.force_login(client.user)
        return client

    return as_new_user


@pytest.fixture
def api(login):
    """As `login`, for the API."""
    return lambda role="", **roles_by_plant: login(role, APIClient, **roles_by_plant)
