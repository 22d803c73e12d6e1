import gc

import pytest

from tests.support.server import Server

gc.set_threshold(100_000)  # The default spends much of a run on walking through the loaded libraries.


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A real server with one worker, shared by tests that do not mind each other's data."""
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
