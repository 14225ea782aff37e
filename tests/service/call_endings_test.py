"""How calls end that no client of ours would make, and how the metrics count them."""

from live_server import EXAMPLES, eventually
from wire import Wire, code_of_next, field


def count(server, method, code):
    return server.metric(f'fleettwin_rpc_seconds_count{{code="{code}",method="{method}"}}')


def test_an_unknown_method_is_unimplemented_and_a_missing_request_invalid(server):
    wire = Wire(server)
    assert wire.code("GetNothing", b"") == "UNIMPLEMENTED"
    assert code_of_next(wire.open("GetFleet", [])) == "INVALID_ARGUMENT"


def test_an_idle_stream_that_is_cancelled_is_not_taken_for_one_that_ended(server):
    wire = Wire(server)
    server.run("fleet", "apply", EXAMPLES / "fleet.toml")
    for _ in range(50):
        stream, requests = wire.converse("StreamLoads")
        requests.put(field(1, "fleets/demo"))
        assert code_of_next(stream) == "OK"
        stream.cancel()
        requests.put(None)
    eventually(lambda: sum(count(server, "StreamLoads", c) for c in ("OK", "CANCELLED")) == 50)
    assert count(server, "StreamLoads", "CANCELLED") == 50
