"""Tokens, roles, TLS and the audit trail."""

import csv
import json
import os
import re
import secrets
import ssl
from datetime import datetime, timezone

import pytest

from fleettwin import Channel, Client, Cycles, FleetTwinError, Flight, Inspection
from live_server import EXAMPLES, ROOT, SERVICE, first_start, run_server_task
from wire import Wire, code_of_next, field

RPCS = re.findall(r"rpc (\w+)", (ROOT / "proto/fleettwin/v1/service.proto").read_text())
RESUMING = {"GetServerStatus", "ListFleets", "GetFleet", "GetTail", "ListTails", "ListFlights",
            "GetDataQuality", "ListLogbook"}
READING = RESUMING | {
    "ListInspections", "ListRepairs", "ListReadings", "GetTwin", "GetRemainingLife",
    "ListRemainingLives", "GetRisk", "GetFleetRisk", "PlanInspections", "ExplainLife",
    "GetSensitivity", "BacktestFleet", "WatchFleet", "ListPartChanges", "GetUsage", "GetReport"}
SENSING = {"RecordReadings", "StreamReadings", "RecordLogbook", "ImportLogbook"}
ALLOWED = {
    "viewer": READING,
    "gateway": RESUMING | SENSING | {"StreamLoads", "PlaceFlights", "ImportRecorderLogs",
                                     "ImportLoads"},
    "inspector": READING | SENSING | {
        "RecordInspections", "CorrectInspection", "WithdrawInspection", "RecordRepairs",
        "WithdrawRepair", "WithdrawReading", "ReviewFlights", "ImportInspections", "ImportRepairs",
        "RecordPartChanges", "ImportPartChanges", "WithdrawPartChange", "WithdrawLogbookEntry"},
    "admin": set(RPCS),
}
REFUSALS = {"UNAUTHENTICATED": 401, "PERMISSION_DENIED": 403}


class Guarded:
    """A server with the example fleet and its first token."""

    def __init__(self, server):
        self.server = server
        self.owner = server.run("token", "create", "owner", "--role", "admin").strip()

    def cli(self, token, *arguments):
        return self.server.cli(*arguments, env={**os.environ, "FLEETTWIN_TOKEN": token})

    def token(self, name, role, *flags):
        return self.cli(self.owner, "token", "create", name, "--role", role, *flags).stdout.strip()


@pytest.fixture
def guarded(demo):
    return Guarded(demo)


def bearer(token):
    return {"Authorization": f"Bearer {token}"} if token else {}


@pytest.mark.parametrize("holder", [*ALLOWED, "none", "wrong", "revoked"])
def test_every_rpc_and_route_with_every_role_and_with_none(guarded, holder):
    server = guarded.server
    token = {"none": "", "wrong": secrets.token_hex(32)}.get(holder)
    if token is None:
        token = guarded.token("holder", holder if holder in ALLOWED else "admin")
    if holder == "revoked":
        assert guarded.cli(guarded.owner, "token", "revoke", "holder").returncode == 0
    wire = Wire(server, token)
    for rpc in RPCS:
        refusal = ("UNAUTHENTICATED" if holder not in ALLOWED else
                   None if rpc in ALLOWED[holder] else "PERMISSION_DENIED")
        code, status = wire.code(rpc, b""), server.post(rpc, {}, **bearer(token)).status
        if refusal:
            assert (code, status) == (refusal, REFUSALS[refusal]), rpc
        else:  # An empty request gets as far as the call's own checks.
            assert (code, status) in (("OK", 200), ("INVALID_ARGUMENT", 400)), rpc

    def status(path):
        return server.request("GET", path, None, bearer(token)).status

    assert [status(path) for path in ("/", "/app.js", "/healthz")] == [200] * 3
    assert status("/metrics") == (200 if holder in ALLOWED else 401)
    assert status(SERVICE + "WatchFleet?name=fleets/demo") == (
        401 if holder not in ALLOWED else 403 if holder == "gateway" else 200)


def test_a_limited_token_reaches_only_its_fleets_and_learns_of_no_other(guarded):
    token = guarded.token("limited", "admin", "--fleets", "demo2,panels")
    own, other = (guarded.cli(token, "fleet", "apply", EXAMPLES / folder / "fleet.toml")
                  for folder in ("delamination", "."))
    assert own.returncode == 0 and "is not among them" in other.stderr
    wire = Wire(guarded.server, token)
    for rpc in set(RPCS) - {"GetServerStatus", "ListFleets", "ApplyFleet", "CreateToken"}:
        for name in ("fleets/demo", "fleets/demo/tails/A1", "fleets/demo/../panels"):
            assert wire.code(rpc, field(1, name)) == "PERMISSION_DENIED", rpc
    for rpc in ("ApplyFleet", "CreateToken", "ListFacts"):
        assert wire.code(rpc, b"") == "PERMISSION_DENIED"
    client = guarded.server.client(token=token)
    assert (client.fleets(), client.call("GetServerStatus")["fleet_count"]) == (["panels"], 1)
    assert guarded.cli(token, "fleet", "get", "demo2").stderr.endswith('no fleet "demo2"\n')

    stream, requests = wire.converse("StreamLoads")
    for parent, code in (("fleets/panels", "OK"), ("", "OK"), ("fleets/demo", "PERMISSION_DENIED")):
        requests.put(field(1, parent))
        assert code_of_next(stream) == code
    requests.put(None)


def test_revoking_ends_open_streams_and_outlasts_a_restart(guarded):
    token = guarded.token("leaver", "admin")
    wire = Wire(guarded.server, token)
    watch = wire.open("WatchFleet", [field(1, "fleets/demo")])
    loads, requests = wire.converse("StreamLoads")
    requests.put(field(1, "fleets/demo"))
    assert (code_of_next(watch), code_of_next(loads)) == ("OK", "OK")
    guarded.cli(guarded.owner, "token", "revoke", "leaver")
    assert code_of_next(watch) == "UNAUTHENTICATED"
    assert code_of_next(loads) in ("CANCELLED", "UNAUTHENTICATED")  # It is idle, or about to be.
    requests.put(None)
    guarded.server.stop()
    guarded.server.start()
    assert "unknown or revoked" in guarded.cli(token, "status").stderr
    assert "is taken" in guarded.cli(guarded.owner, "token", "create", "leaver").stderr


def test_no_one_can_be_locked_out_and_the_first_token_closes_open_streams(demo):
    watch = Wire(demo).open("WatchFleet", [field(1, "fleets/demo")])
    assert code_of_next(watch) == "OK"
    assert "the first must be an admin" in demo.cli("token", "create", "reader").stderr
    guarded = Guarded(demo)
    assert code_of_next(watch) == "UNAUTHENTICATED"
    assert "the last admin" in guarded.cli(guarded.owner, "token", "revoke", "owner").stderr
    assert "another server has it" in run_server_task("--data", demo.data, "token", "spare").stderr
    demo.stop()
    spare = run_server_task("--data", demo.data, "token", "spare").stdout.strip()
    demo.start()
    assert guarded.cli(spare, "token", "revoke", "owner").returncode == 0


def test_every_fact_says_who_sent_it_and_when(guarded):
    server, start = guarded.server, datetime.now(timezone.utc).isoformat()
    gateway = server.client(token=guarded.token("gateway-1", "gateway")).fleet("demo")
    gateway.send_flights([Flight("A1", 41, [Channel(cycles=Cycles([50], [60]))])])
    inspector = server.client(token=guarded.token("hangar-2", "inspector")).fleet("demo")
    inspector.record_inspections([Inspection("A1", 41, 2.2)])
    inspector.record_inspections([Inspection("A1", 41, 2.3)], correction=True)
    guarded.cli(guarded.owner, "inspection", "withdraw", "A1", "--fleet", "demo",
                "--after-flight", 41)

    def trail(*flags):
        printed = guarded.cli(guarded.owner, "audit", "--format", "csv", *flags).stdout
        return [(row["by"], row["kind"], row["content"], row["replaces"])
                for row in csv.DictReader(printed.splitlines())]

    recent = [("gateway-1", "flight", "", ""), ("hangar-2", "inspection", "2.2", ""),
              ("hangar-2", "inspection", "2.3", "yes"), ("owner", "inspection", "withdrawn", "yes")]
    assert trail("--fleet", "demo", "--since", start) == recent
    assert trail("--fleet", "demo", "--by", "hangar-2") == recent[1:3]
    assert trail("A1", "--fleet", "demo", "--kind", "inspection") == recent[1:]
    assert [row[0] for row in trail("--fleet", "demo", "--before", start)] == ["anonymous"] * 247
    guarded.cli(guarded.owner, "fleet", "delete", "demo", "--force")
    assert [row[:3] for row in trail()] == [
        ("anonymous", "token", "owner created as admin"),
        ("owner", "token", "gateway-1 created as gateway"),
        ("owner", "token", "hangar-2 created as inspector"), ("owner", "deleted_fleet", "demo")]


def test_no_secret_is_stored_logged_or_echoed(start_server):
    server = start_server("--log-level", "debug", "--log-format", "json")
    guarded = Guarded(server)
    token = guarded.token("other", "viewer")
    said = [guarded.cli(guarded.owner, *words) for words in (
        ["token", "list", "--format", "json"], ["audit", "--format", "json"],
        ["token", "revoke", token], ["--token-file", token, "status"], ["fleet", "get", 'a"\n'])]
    assert server.post("ListFleets", {}, Authorization=f"Bearer {token}\xe9").status == 401
    assert guarded.cli(token, "--token", token, "status").returncode != 0
    server.stop()
    lines = [json.loads(line) for line in server.log.read_text().splitlines()]
    assert {"info", "debug"} <= {line["level"] for line in lines}
    everything = b"".join(file.read_bytes() for file in [server.log, *server.data.iterdir()])
    everything += "".join(outcome.stdout + outcome.stderr for outcome in said).encode()
    assert token[4:].encode() not in everything and guarded.owner[4:].encode() not in everything


def test_a_definition_cannot_name_a_file_for_the_server_to_read(server):
    schema = "".join(file.read_text() for file in (ROOT / "proto/fleettwin/v1").glob("*.proto"))
    assert not re.findall(r"(?:string|bytes) \w*(?:file|path|url|uri)\w* =", schema)
    table = {"file": str(EXAMPLES / "delamination/tests.csv")}
    with pytest.raises(FleetTwinError, match="Cannot find field"):
        server.client().apply_fleet({"name": "x", "units": "SI", "control_points": [
            {"name": "p", "crack": {"geometry": {"table": table}}}]})


@pytest.fixture
def keys(tmp_path):
    """What first-start makes for a server, and for two clients, of which one is trusted."""
    for name in ("server", "client", "stranger"):
        first_start(tmp_path / name, tmp_path / name / "d")
    return tmp_path


def tls_flags(keys):
    return ["--tls-cert", keys / "server/server.crt", "--tls-key", keys / "server/server.key"]


@pytest.mark.parametrize("needs_certificate", [False, True])
def test_tls_covers_grpc_and_http(start_server, keys, needs_certificate):
    more = ["--tls-client-ca", keys / "client/server.crt"] if needs_certificate else []
    server = start_server(*tls_flags(keys), *more, data=keys / "server/d")

    def admitted(trusted, identity=None):
        flags = ["--token-file", keys / "server/owner.token"]
        flags += ["--ca", keys / trusted / "server.crt"] if trusted else []
        tls = trusted and ssl.create_default_context(cafile=keys / trusted / "server.crt")
        if identity:
            pair = [keys / identity / name for name in ("server.crt", "server.key")]
            flags += ["--cert", pair[0], "--key", pair[1]]
            tls.load_cert_chain(*pair)
        token = (keys / "server/owner.token").read_text().strip()
        try:
            by_http = Client(server.http, token=token, tls=tls, retry_for=0).fleets() == []
        except FleetTwinError:
            by_http = False
        assert (server.cli(*flags, "status").returncode == 0) == by_http
        return by_http

    assert admitted("server", "client")
    assert admitted("server") == admitted("server", "stranger") == (not needs_certificate)
    assert not admitted("stranger", "client")
    assert not admitted(None)
    assert run_server_task("health", "--http", server.http, *tls_flags(keys)).returncode == 0
    server.stop()
    assert run_server_task("health", "--http", server.http, *tls_flags(keys)).returncode == 1


def test_beyond_loopback_it_needs_both_tls_and_a_token(keys):
    def refusal(data, *flags):
        # The address is one that is kept for documentation, so nothing ever listens on it.
        return run_server_task("--data", keys / data, "--listen", "192.0.2.1:0", *flags).stderr

    assert "needs TLS (--tls-cert and --tls-key) and a token" in refusal("new")
    assert "needs a token" in refusal("new", *tls_flags(keys))
    assert "needs TLS (--tls-cert and --tls-key), or else" in refusal("server/d")
    assert "needs TLS" in run_server_task("--data", keys / "new", "--http", "192.0.2.1:0").stderr
    assert "cannot listen for gRPC" in refusal("server/d", *tls_flags(keys))
    assert "cannot listen for gRPC" in refusal("new", "--allow-insecure-network")
    wrong_key = [*tls_flags(keys)[:3], keys / "client/server.key"]
    assert "cannot use --tls-key" in refusal("new", *wrong_key)
