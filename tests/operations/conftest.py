import pytest

from tests import builders
from tests.operations.events import valves


@pytest.fixture
def valve(db):
    """XV-1, in service since 2016."""
    return valves(1)[0]


@pytest.fixture
def sif(valve):
    """S, which rests on that valve alone."""
    return builders.make_sif("S", builders.group("G", "1oo1", "XV-1"), demand_rate_per_y=0.1)
