"""Input past each limit, against a server whose memory and processor time are capped."""

import resource
import select
import socket
import struct

import pytest

from fleettwin import Channel, Cycles, FleetTwinError, Flight
from live_server import IS_SANITIZED, PATIENCE, eventually
from wire import Wire, code_of_next, field

DEMO = field(1, "fleets/demo")


@pytest.fixture
def capped(demo):
    """The kernel kills it at ten seconds of work. The 3 GB include its threads' stacks."""
    if IS_SANITIZED:
        yield demo
        return
    resource.prlimit(demo.process.pid, resource.RLIMIT_DATA, (3 << 30,) * 2)
    resource.prlimit(demo.process.pid, resource.RLIMIT_CPU, (10,) * 2)
    yield demo
    demo.run("rul", "--fleet", "demo")
    with open(f"/proc/{demo.process.pid}/status") as status:
        peak_kilobytes = next(int(line.split()[1]) for line in status if "VmHWM" in line)
    assert peak_kilobytes < 600_000


def refusal(work):
    with pytest.raises(FleetTwinError) as caught:
        work()
    return str(caught.value)


def test_a_message_that_is_too_large_or_would_swell_is_refused(capped):
    wire = Wire(capped)
    assert wire.code("StreamLoads", DEMO + field(15, bytes(65 << 20))) == "RESOURCE_EXHAUSTED"
    empty_flights = field(2, b"") * 30_000_000
    assert wire.code("StreamLoads", DEMO + empty_flights) == "RESOURCE_EXHAUSTED"
    assert wire.code("ApplyFleet", field(1, field(4, b"") * 30_000_000)) == "RESOURCE_EXHAUSTED"
    assert wire.code("GetFleet", b"\x0b" * 2_000_000) == "INVALID_ARGUMENT"
    assert wire.code("GetFleet", field(1, "/" * 60_000_000)) == "INVALID_ARGUMENT"
    assert "may have 1000000 fields" in refusal(
        lambda: capped.client().call("StreamLoads", flights=[{}] * 1_100_000))


def test_a_flight_that_is_too_long_is_refused_however_it_is_cut(capped):
    samples = field(3, field(2, field(1, struct.pack("<2d", 0, 50) * 1_250_000)))
    part = DEMO + field(2, field(1, "A1") + field(2, 41) + samples + field(6, 1))
    stream = Wire(capped).open("StreamLoads", [part] * 4)
    assert [code_of_next(stream) for _ in range(3)] == ["OK", "OK", "RESOURCE_EXHAUSTED"]
    assert "a flight may have 6000000" in stream.details()


def test_flight_numbers_and_horizons_are_served_up_to_their_limits_and_no_further(capped):
    fleet = capped.client().fleet("demo")
    loads = [Channel(cycles=Cycles([50], [60]))]
    for work in (lambda: fleet.send_flights([Flight("A1", 10_000_001, loads)]),
                 lambda: fleet.remaining_life("A1", horizon_flights=10_000_001),
                 lambda: fleet.risk("A1", horizon_flights=2**32 - 1),
                 lambda: fleet.risk("A1", inspect_after=[2**32 - 1])):
        assert "10000000" in refusal(work)
    assert "200" in refusal(lambda: fleet.remaining_life("A1", [0.5] * 100_000))
    assert "200" in refusal(lambda: fleet.risk("A1", steps=2**31))
    fleet.send_flights([Flight("A1", 10_000_000, loads)])
    assert fleet.remaining_life("A1", horizon_flights=10_000_000).quantiles[1].flights == 0
    assert capped.client().call("GetTwin", name=fleet.tail_name("A1"))["flights_flown"] == 10**7


def test_too_many_particles_are_refused(capped):
    client = capped.client()
    definition = client.call("GetFleet", name="fleets/demo")["definition"]
    point = definition["control_points"][0]

    def apply(points, particles):
        client.apply_fleet({**definition, "control_points": [
            {**point, "name": f"p{i}", "particles": particles} for i in range(points)]})

    assert "200000" in refusal(lambda: apply(1, 4_000_000_000))
    assert "together may have 2000000" in refusal(lambda: apply(1000, 200_000))
    assert "1 to 1000" in refusal(lambda: apply(1001, 100))


def test_an_endless_http_head_is_cut_off(capped):
    with socket.create_connection(capped.http.split(":"), timeout=PATIENCE) as link:
        link.sendall(b"GET / HTTP/1.1\r\n" + b"Padding: x\r\n" * 10_000)
        assert link.recv(12) == b"HTTP/1.1 400"


def test_one_peers_silent_connections_leave_room_for_another_peer(server):
    host, port = server.http.split(":")
    silent = [socket.create_connection((host, port), PATIENCE, ("127.0.0.2", 0))
              for _ in range(200)]
    # They are closed at once, where the first would be kept for ten seconds.
    eventually(lambda: len(select.select(silent, [], [], 0)[0]) >= 152)
    assert len(select.select(silent, [], [], 0)[0]) == 152
    assert server.request("GET", "/healthz").status == 200
    for link in silent:
        link.close()


def test_streams_are_limited_for_each_token_and_give_their_places_back(start_server):
    server = start_server("--max-streams", "2")
    server.load_example()
    owner = server.run("token", "create", "owner", "--role", "admin").strip()
    other = "another-secret-of-enough-length-0123456789"
    server.client(token=owner).call("CreateToken", token={"name": "other", "role": "VIEWER"},
                                    secret=other)
    wire = Wire(server, owner)
    streams = [wire.open("WatchFleet", [DEMO]) for _ in range(2)]
    assert [code_of_next(stream) for stream in streams] == ["OK", "OK"]
    assert wire.code("StreamLoads", DEMO) == "RESOURCE_EXHAUSTED"
    assert wire.code("GetFleet", DEMO) == Wire(server, other).code("WatchFleet", DEMO) == "OK"
    streams[0].cancel()
    assert eventually(lambda: wire.code("StreamLoads", DEMO) == "OK")


def test_calls_that_never_send_a_request_take_only_their_own_tokens_places(demo):
    owner = demo.run("token", "create", "owner", "--role", "admin").strip()
    other = "another-secret-of-enough-length-0123456789"
    client = demo.client(token=owner)
    client.call("CreateToken", token={"name": "other", "role": "VIEWER"}, secret=other)
    wire = Wire(demo, other)
    idle = [wire.converse("GetFleet") for _ in range(501)]
    assert eventually(lambda: wire.code("GetFleet", DEMO) == "RESOURCE_EXHAUSTED")
    client.call("RevokeToken", token="other")
    assert "DEADLINE_EXCEEDED" not in {code_of_next(call) for call, _ in idle}
    for _, requests in idle:
        requests.put(None)


def test_calls_past_the_rate_are_refused_until_it_has_recovered(start_server):
    server = start_server("--max-call-rate", "2")
    statuses = [server.post("ListFleets", {}).status for _ in range(40)]
    assert statuses[:2] == [200, 200] and 429 in statuses
    assert eventually(lambda: server.post("ListFleets", {}).status == 200)
