import signal

import pytest

from live_server import LiveServer
from nats_cluster import NatsCluster


@pytest.fixture
def start_server(tmp_path):
    """Starts real servers, each with its own data, and stops them after the test."""
    servers = []

    def start(*flags, data=None, **environment):
        data = data or tmp_path / f"data-{len(servers)}"
        servers.append(LiveServer(data, *flags, **environment))
        return servers[-1]

    yield start
    statuses = [server.stop() for server in servers]
    for server, status in zip(servers, statuses):
        assert status in (0, -signal.SIGKILL), server.log.read_text()


@pytest.fixture
def start_nats(tmp_path):
    """Starts a real JetStream cluster, and kills it after the test."""
    nodes = []

    def start(size=1, settings=""):
        cluster = NatsCluster(tmp_path, size, settings)
        nodes.extend(cluster.nodes)
        cluster.start()
        return cluster

    yield start
    for node in nodes:
        node.kill()


@pytest.fixture
def nats(start_nats):
    return start_nats()


@pytest.fixture
def server(start_server):
    return start_server()


@pytest.fixture
def demo(server):
    """A server with the example fleet and its loads, but no inspection."""
    server.load_example()
    return server
