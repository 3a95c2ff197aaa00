import tempfile
from pathlib import Path

import pytest

from tests.faults.rig import RedisServer, Rig
from tests.live.site import Site


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    """One site takes all of a module's faults in turn, as a real one would."""
    # Under /tmp, because a socket's path must be short.
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        broker = RedisServer(Path(folder))
        site = Site(tmp_path_factory.mktemp("faults"), REDIS_URL=broker.url)
        broker.start()
        try:
            yield Rig(site.start(), broker)
        finally:
            site.close()
            broker.kill()
