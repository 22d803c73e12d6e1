import pytest

from tests.support.server import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A real server with one worker, shared by tests that do not mind each other's data."""
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
