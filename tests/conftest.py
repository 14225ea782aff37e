import pytest

from live_server import LiveServer


@pytest.fixture
def start_server(tmp_path):
    """Starts real servers, each with its own data, and stops them after the test."""
    servers = []

    def start(*flags):
        servers.append(LiveServer(tmp_path / f"data-{len(servers)}", *flags))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def server(start_server):
    return start_server()


@pytest.fixture
def demo(server):
    """A server with the example fleet and its loads, but no inspection."""
    server.load_example()
    return server
