import os

import pytest

from tests.faults.rig import running


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    """One site takes all the faults in turn, as a real one would."""
    with running(tmp_path_factory.mktemp("faults"), "DATABASE_URL" in os.environ) as started:
        yield started
