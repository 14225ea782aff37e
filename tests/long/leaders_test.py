"""Changes of a stream's leader in which no NATS node dies."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from itertools import permutations

import pytest

from cluster_facts import flight
from fleettwin import FleetTwinError
from live_server import EXAMPLES, eventually
from nats_cluster import Cable, NatsCluster

pytestmark = pytest.mark.filterwarnings("ignore::fleettwin.StaleAnswer")
FLEET, TOKENS = "The fleet demo", "Tokens, and the list of fleets"


def step_down(nats, description):
    leader = nats.leader_of(description)
    name = next(stream["name"] for stream in leader.streams()
                if stream["config"]["description"] == description)
    leader.request(f"$JS.API.STREAM.LEADER.STEPDOWN.{name}", b"")
    time.sleep(1)


def test_writes_go_on_when_a_node_leads_again_after_conflicts(start_nats, start_server):
    nats = start_nats(3)
    servers = [start_server(*nats.flags()) for _ in range(2)]
    servers[0].run("fleet", "apply", EXAMPLES / "fleet.toml")
    leaders = []

    def send(server, tail):
        fleet = server.client(retry_for=30).fleet("demo")
        first = fleet.tails()[int(tail[1]) - 1].last_flight + 1
        for number in range(first, first + (40 if leaders else 400)):
            fleet.send_flights([flight(tail, number, 5.0)])

    for _ in range(6):
        with ThreadPoolExecutor() as pool:
            list(pool.map(send, servers, ("A1", "A2")))
        leaders.append(nats.leader_of(FLEET))
        step_down(nats, FLEET)
    assert len(set(leaders)) > 1
    assert sum(server.metric("fleettwin_overtaken_writes_total") for server in servers) > 100
    eventually(lambda: not any(server.client().call("GetServerStatus")["stale"]
                               for server in servers))
    assert servers[0].answers() == servers[1].answers()


def test_a_leader_that_is_deposed_behind_its_back_gives_no_unmarked_answer(start_server, tmp_path):
    """Only the way between the leader and one replica is cut, and the third votes for that one."""
    nats = NatsCluster(tmp_path, 3)
    old, third, new = nats.nodes
    with ExitStack() as stack:
        cables = {pair: stack.enter_context(closing(Cable(pair[1].route)))
                  for pair in permutations(nats.nodes, 2)}
        for node in nats.nodes:
            routes = ", ".join(f"nats://{cable.address}" for pair, cable in cables.items()
                               if pair[0] is node)
            # It advertises a port that takes no route, so that the others keep to the cables.
            node.settings[-1] = (f"cluster {{ name: trial, listen: {node.route}, "
                                 f'advertise: "{node.monitor}", routes: [{routes}] }}')
            stack.callback(node.kill)
        nats.start()
        reader, writer = (start_server(*nats.flags(node.address)) for node in (old, new))
        writer.run("fleet", "apply", EXAMPLES / "fleet.toml")
        for description, node in ((TOKENS, third), (FLEET, old)):
            eventually(lambda: nats.leader_of(description) is node or step_down(nats, description))
        eventually(lambda: not any(server.client().call("GetServerStatus")["stale"]
                                   for server in (reader, writer)))
        cables[old, new].is_cut = cables[new, old].is_cut = True

        def acknowledged():
            with suppress(FleetTwinError):
                return writer.client(retry_for=0).fleet("demo").send_flights([flight("A1", 1)])

        eventually(lambda: any(stream["cluster"].get("leader") == new.folder.name
                               and stream["config"]["description"] == FLEET
                               for stream in new.streams()))
        receipt = eventually(acknowledged)
        answer = reader.client().call("GetFleet", name="fleets/demo")
        assert answer["stale"] or int(answer["sequence"]) == receipt.sequence
