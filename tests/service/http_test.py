"""The API as JSON, and what keeps other sites from it."""

import gzip
import json
import re
import socket

import pytest

from fleettwin import Inspection
from live_server import PATIENCE, ROOT, SERVICE, eventually

JSON = {"Content-Type": "application/json"}
FINDING = {"parent": "fleets/demo",
           "inspections": [{"tail": "A1", "after_flight": 40, "crack_size": 2.3}]}


def next_event(stream):
    lines = iter(stream.readline, b"\n")
    return dict(line.decode().rstrip("\n").split(": ", 1) for line in lines)


def inspections(server):
    return server.client().call("ListInspections", parent="fleets/demo")["inspections"]


def exchange(server, sent):
    host, port = server.http.split(":")
    with socket.create_connection((host, port), timeout=PATIENCE) as link:
        link.sendall(sent)
        return link.makefile("rb").read().decode()


def test_every_rpc_of_the_schema_is_served(server):
    rpcs = re.findall(r"rpc (\w+)", (ROOT / "proto/fleettwin/v1/service.proto").read_text())
    assert len(rpcs) > 25
    for rpc in rpcs:
        response = server.post(rpc, {})
        answer = json.load(response)
        if rpc in ("GetServerStatus", "ListFleets", "ListFacts", "ListTokens"):
            assert response.status == 200
        else:  # The call itself names the field that it lacks.
            assert (response.status, answer["code"]) == (400, "INVALID_ARGUMENT"), rpc
            assert answer["field"], rpc


def test_json_gives_the_answer_that_grpc_gives(demo):
    by_grpc = json.loads(demo.run("rul", "A1", "--fleet", "demo", "--format", "json"))
    response = demo.post("GetRemainingLife",
                         {"name": "fleets/demo/tails/A1", "options": {"horizonFlights": 100000}})
    assert response.getheader("Content-Type") == "application/json"
    assert [json.load(response)] == by_grpc.get("lives", [by_grpc])


def test_errors_have_their_statuses(demo):
    assert demo.post("RecordInspections", FINDING).status == 200
    other = {**FINDING, "inspections": [{**FINDING["inspections"][0], "crack_size": 3}]}
    for rpc, message, status, code, words in [
        ("GetTail", {"name": "fleets/demo/tails/B1"}, 404, "NOT_FOUND", 'did you mean "A1"'),
        ("RecordInspections", other, 409, "ALREADY_EXISTS", "inspections[0]"),
        ("DeleteFleet", {"name": "fleets/demo"}, 400, "FAILED_PRECONDITION", "force"),
        ("GetFleet", {"nmae": "fleets/demo"}, 400, "INVALID_ARGUMENT", "nmae"),
        ("Nothing", {}, 404, "NOT_FOUND", "Nothing"),
    ]:
        response = demo.post(rpc, message)
        answer = json.load(response)
        assert (response.status, answer["code"]) == (status, code)
        assert words in answer["message"]
    for body in (b"{", b"\xff\xfe", b"[" * 100_000):
        response = demo.request("POST", SERVICE + "GetFleet", body, JSON)
        assert (response.status, json.load(response)["code"]) == (400, "INVALID_ARGUMENT")
    assert demo.request("GET", SERVICE + "DeleteFleet?name=fleets/demo&force=true").status == 405
    assert demo.request("PUT", "/").status == 405
    assert demo.request("GET", "/../journal.db").status == 404


def test_a_body_past_the_limit_is_refused_even_if_it_is_packed_small(server):
    path = SERVICE + "ListFleets"
    assert server.request("POST", path, b"", {**JSON, "Content-Length": 65 << 20}).status == 413
    packed = gzip.compress(b" " * (65 << 20), 1)
    assert server.request("POST", path, packed, {**JSON, "Content-Encoding": "gzip"}).status == 413


def test_the_watch_is_a_stream_of_events_that_resumes_and_says_why_it_ends(demo):
    stream = demo.request("GET", SERVICE + "WatchFleet?name=fleets/demo")
    assert stream.getheader("Content-Type") == "text/event-stream"
    first = next_event(stream)
    assert len(json.loads(first["data"])["changed_tails"]) == 6
    receipt = demo.client().fleet("demo").record_inspections([Inspection("A2", 40, 2.5)])
    second = next_event(stream)
    assert second["id"] == str(receipt.sequence)
    assert json.loads(second["data"])["changed_tails"] == ["A2"]
    resumed = demo.post("WatchFleet", {"name": "fleets/demo"}, **{"Last-Event-ID": first["id"]})
    assert next_event(resumed) == second

    demo.run("fleet", "delete", "demo", "--force")
    last = next_event(stream)
    assert (last["event"], json.loads(last["data"])["code"]) == ("failure", "NOT_FOUND")
    assert demo.request("GET", SERVICE + "WatchFleet?name=fleets/demo").status == 404


def test_streams_are_limited_and_a_closed_one_frees_its_place(demo):
    def watch():
        return demo.post("WatchFleet", {"name": "fleets/demo"})

    streams = [watch() for _ in range(64)]
    assert {stream.status for stream in streams} == {200}
    assert watch().status == 429
    assert demo.post("ListFleets", {}).status == 200
    streams.pop().close()
    assert eventually(lambda: watch().status == 200)
    assert demo.stop() == 0


def test_a_call_stops_when_its_caller_goes(demo):
    body = json.dumps({"name": "fleets/demo", "options": {
        "estimator": "SUBSET", "relative_error": 0.005, "limit": 1e-12},
        "schedule": {"inspect_every": 5}})
    with socket.create_connection(demo.http.split(":")) as link:
        link.sendall(f"POST {SERVICE}GetFleetRisk HTTP/1.1\r\nContent-Type: application/json\r\n"
                     f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
    series = 'fleettwin_rpc_seconds_count{code="CANCELLED",method="GetFleetRisk"}'
    assert eventually(lambda: demo.metric(series)) == 1


@pytest.mark.parametrize("headers, status", [
    ({"Origin": "https://other.example"}, 403),
    ({"Origin": "null"}, 403),
    ({"Origin": "http://127.0.0.1:1"}, 403),
    ({"Host": "rebound.example", "Origin": "http://rebound.example"}, 403),
    ({"Host": "127.0.0.1.rebound.example"}, 403),
    ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "no-cors"}, 403),
    ({"Content-Type": "text/plain"}, 415),
])
def test_another_sites_page_can_neither_write_nor_read(demo, headers, status):
    response = demo.post("RecordInspections", FINDING, **headers)
    assert response.status == status
    assert response.getheader("Access-Control-Allow-Origin") is None
    assert inspections(demo) == []
    for path in ("/metrics", "/", SERVICE + "WatchFleet?name=fleets/demo"):
        assert demo.request("GET", path, None, headers).status == (403 if status == 403 else 200)


def test_a_refused_body_is_not_taken_for_a_second_request(demo):
    body = json.dumps(FINDING)
    inner = (f"POST {SERVICE}RecordInspections HTTP/1.1\r\nContent-Type: application/json\r\n"
             f"Content-Length: {len(body)}\r\n\r\n{body}")
    answer = exchange(demo, (f"POST / HTTP/1.1\r\nOrigin: https://other.example\r\n"
                             f"Content-Length: {len(inner)}\r\n\r\n{inner}").encode())
    assert re.findall(r"HTTP/1.1 (\d+)", answer) == ["403"]
    assert inspections(demo) == []


def test_allowed_origins_and_names_are_settings(start_server):
    origin = "https://ops.example"
    server = start_server("--allow-origin", origin, "--allow-host", "twin.example")
    preflight = server.request("OPTIONS", SERVICE + "ListFleets", None, {"Origin": origin})
    assert preflight.status == 204
    assert "Content-Type" in preflight.getheader("Access-Control-Allow-Headers")
    for response in (preflight, server.post("GetFleet", {}, Origin=origin)):
        assert response.getheader("Access-Control-Allow-Origin") == origin
    for headers, status in [({"Origin": f"http://{server.http}"}, 200),
                            ({"Host": "twin.example", "Origin": "https://twin.example"}, 200),
                            ({"Host": "localhost:7462"}, 200),
                            ({"Origin": origin + ".other.example"}, 403)]:
        assert server.post("ListFleets", {}, **headers).status == status


def test_the_page_forbids_outside_requests_and_frames(server):
    page = server.request("GET", "/")
    assert "default-src 'self'" in page.getheader("Content-Security-Policy")
    assert "frame-ancestors 'none'" in page.getheader("Content-Security-Policy")
    assert server.request("GET", "/", None, {"If-None-Match": page.getheader("ETag")}).status == 304
