"""Servers that share a journal. One NATS server is enough for these: failover_test.py has three."""

import random
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import fleettwin
from cluster_facts import FINDING, definition, flight, refusal
from fleettwin import Channel, Cycles, FleetTwinError, Flight, StaleAnswer
from live_server import BIN, EXAMPLES, PATIENCE, eventually, free_address, run_cli, run_server_task
from nats_cluster import Cable
from wire import Wire, code_of_next, field


@pytest.fixture
def pair(nats, start_server):
    servers = [start_server(*nats.flags()) for _ in range(2)]
    servers[0].load_example()
    return servers


def test_each_server_includes_what_the_other_has_just_acknowledged(pair, demo):
    fleets = [server.client(retry_for=0).fleet("demo") for server in pair]
    changes = fleets[1].watch()
    next(changes)
    for fleet in (fleets[0], demo.client().fleet("demo")):
        fleet.record_inspections([FINDING])
    assert next(changes).changed_tails == ["A1"]
    for number in range(1, 21):
        here, there = fleets[number % 2], fleets[1 - number % 2]
        for first, second in ((here, there), [demo.client().fleet("demo")] * 2):
            first.add_tails(f"N{number}")
            receipt = second.send_flights([flight(f"N{number}", 1)])
        assert here.remaining_life(f"N{number}").sequence == receipt.sequence
    for server in (pair[1], demo):
        changed = definition(server, "demo")
        changed["seed"] = 7
        server.client().apply_fleet(changed)
    assert pair[0].answers() == pair[1].answers() == demo.answers()
    assert run_server_task("--data", pair[1].data, "verify").returncode == 0


def test_of_two_conflicting_writes_through_two_servers_exactly_one_wins(pair):
    fleets = [server.client(retry_for=0).fleet("demo") for server in pair]

    def send(side, number):
        try:
            return fleets[side].send_flights([flight("A1", number, 40.0 + side)]).added
        except FleetTwinError as error:
            return error.code

    def is_settled(number):
        outcomes = list(pool.map(send, (0, 1), (number, number)))
        assert set(outcomes) == {1, "ALREADY_EXISTS"}
        winner = outcomes.index(1)
        assert (send(winner, number), send(1 - winner, number)) == (0, "ALREADY_EXISTS")
        return sum(server.metric("fleettwin_overtaken_writes_total") for server in pair) >= 5

    with ThreadPoolExecutor() as pool:
        # Until JetStream has had to settle some, and not just the servers' own checks.
        assert any(map(is_settled, range(41, 1000)))
        twin = definition(pair[0], "twin")
        effects = pool.map(lambda server: server.client().call("ApplyFleet", definition=twin), pair)
        assert sorted(effect["effect"] for effect in effects) == ["CREATED", "UNCHANGED"]
    assert pair[0].answers() == pair[1].answers()


def test_a_flight_of_many_messages_gets_past_a_quick_writer(start_nats, start_server):
    nats = start_nats(settings="max_payload: 16KB")
    pair = [start_server(*nats.flags()) for _ in range(2)]
    pair[0].load_example()
    chance = random.Random(1)
    ranges = [chance.uniform(1, 9) for _ in range(100_000)]
    cycles = Cycles(ranges, [60] * len(ranges), [1] * len(ranges))
    large = Flight("A1", 41, [Channel(cycles=cycles)])
    with ThreadPoolExecutor() as pool:
        upload = pool.submit(pair[0].client(retry_for=0).fleet("demo").send_flights, [large])
        quick = pair[1].client().fleet("demo")
        for number in range(41, 10_000):
            quick.send_flights([flight("A2", number, 1.0)])
            if upload.done():
                break
        assert upload.done() and upload.result().added == 1
    assert max(stream["state"]["bytes"] for stream in nats.nodes[0].streams()) > 40 * 16_000
    exports = [server.run("export", "--fleet", "demo") for server in pair]
    assert exports[0] == exports[1] and repr(ranges[-1]) in exports[1]


def test_clients_find_the_server_that_follows_a_fleet(nats, start_server, demo):
    west = start_server(*nats.flags(), "--fleets", "west,w-*")
    east = start_server(*nats.flags(), "--fleets", "demo")
    dead = free_address()

    def cli(*arguments):
        return run_cli("--server", f"{dead},{west.grpc},{east.grpc}", "--retry", 0, *arguments)

    assert cli("fleet", "apply", EXAMPLES / "fleet.toml").returncode == 0
    assert cli("import", "loads", EXAMPLES / "loads.csv", "--fleet", "demo").returncode == 0
    assert cli("rul", "--fleet", "demo").stdout == demo.run("rul", "--fleet", "demo")
    client = fleettwin.Client([dead, east.http, west.http], retry_for=0)
    assert client.apply_fleet(definition(demo, "w-1")).send_flights([flight("A1", 1)]).added == 1
    assert next(client.fleet("w-1").watch()).sequence == 8
    assert client.fleets() == ["demo", "w-1"]
    listed = cli("fleet", "list", "--format", "csv").stdout.splitlines()
    assert [line.split(",")[0] for line in listed] == ["fleet", "demo", "w-1"]

    error = refusal(west.client().fleet("demo").tails)
    assert (error.code, error.field) == ("FAILED_PRECONDITION", "server")
    assert 'does not follow fleet "demo"' in west.cli("rul", "--fleet", "demo").stderr
    assert '"demo" is not listed' in west.cli("fleet", "list").stderr
    assert west.metric("fleettwin_prognosis_steps_total") <= 1
    assert 'leaves out fleet "demo"' in run_server_task("--data", west.data, "verify").stdout
    assert ["is ready" in line for line in cli("status").stdout.splitlines()] == [False, True, True]
    nowhere = run_cli("--server", f"{west.grpc},{east.grpc}", "rul", "--fleet", "north")
    assert 'follows fleet "north"' in nowhere.stderr

    # The two trade fleets, and then trade back.
    for _ in range(2):
        west.flags, east.flags = east.flags, west.flags
        for server in (west, east):
            server.stop()
            server.start()
        assert cli("rul", "--fleet", "demo").stdout == demo.run("rul", "--fleet", "demo")


def test_a_new_server_is_not_ready_until_it_has_caught_up(nats, pair, tmp_path):
    pair[0].client().fleet("demo").record_inspections([FINDING])
    expected = pair[0].run("rul", "--fleet", "demo")
    nats.nodes[0].kill()
    grpc, http = free_address(), free_address()
    command = [BIN / "fleettwin-server", "--data", tmp_path / "new", "--listen", grpc, "--http",
               http, *nats.flags()]
    for is_patient in (False, True):
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as new:
            try:
                assert "waiting for the journal" in new.stderr.readline()
                assert run_server_task("--http", http, "health").returncode == 1
                assert run_cli("--server", grpc, "status").returncode == 1
                if is_patient:
                    nats.nodes[0].start()
                    status = run_cli("--server", grpc, "--retry", PATIENCE, "status").stdout
                    assert "1 fleet and 0 facts waiting" in status
                    assert run_cli("--server", grpc, "rul", "--fleet", "demo").stdout == expected
            finally:
                new.terminate()
        assert new.returncode == 0


def test_a_server_that_is_cut_off_refuses_writes_and_marks_its_answers(nats, start_server, request):
    cable = Cable(nats.nodes[0].address)
    request.addfinalizer(cable.close)
    lonely, other = start_server(*nats.flags(cable.address)), start_server(*nats.flags())
    lonely.load_example()
    fleet = lonely.client(retry_for=0).fleet("demo")
    changes = lonely.client().fleet("demo").watch()
    before = next(changes)
    assert not before.stale

    cable.is_cut = True
    receipt = other.client().fleet("demo").record_inspections([FINDING])
    other.client().apply_fleet(definition(other, "new"))
    with pytest.warns(StaleAnswer):
        assert {(life.stale, life.sequence) for life in fleet.remaining_lives()} == {
            (True, before.sequence)}
        assert fleet.risk("A1").stale and fleet.tails()[0].stale and next(changes).stale
    for work in (lambda: fleet.send_flights([flight("A2", 41)]), lambda: fleet.add_tails("A1"),
                 lambda: fleet.remaining_life("A1", as_of={"sequence": receipt.sequence}),
                 lonely.client(retry_for=0).fleet("new").tails):
        error = refusal(work)
        assert error.code == "UNAVAILABLE" and "cut off" in str(error)
    assert "answer is stale" in lonely.cli("rul", "--fleet", "demo", "--format", "csv").stderr
    assert lonely.metric("fleettwin_cut_off") == 1

    both = run_cli("--server", f"{lonely.grpc},{other.grpc}", "rul", "--fleet", "demo")
    assert (both.stdout, both.stderr) == (other.run("rul", "--fleet", "demo"), "")
    either = fleettwin.Client([lonely.http, other.http]).fleet("demo")
    assert not next(either.watch()).stale
    assert either.remaining_life("A1").sequence == receipt.sequence

    cable.is_cut = False
    assert next(each for each in changes if not each.stale).sequence == receipt.sequence
    eventually(lambda: lonely.metric("fleettwin_cut_off") == 0)
    assert fleet.send_flights([flight("A2", 41)]).added == 1
    assert lonely.answers() == other.answers()


def test_tokens_are_created_and_revoked_on_every_server(pair, nats, tmp_path):
    secrets = [f"ftw_{letter}0123456789abcdef0123456789abcdef" for letter in "abc"]
    (tmp_path / "owner").write_text(secrets[0] + "\n")
    assert run_server_task("--data", tmp_path / "spare", *nats.flags(), "token", "owner",
                           "--secret-file", tmp_path / "owner").stdout == ""
    owners = [server.client(token=secrets[0]) for server in pair]
    assert owners[0].fleets() == ["demo"]
    assert refusal(pair[1].client().fleets).code == "UNAUTHENTICATED"

    for here, secret in enumerate(secrets[1:]):
        there = pair[1 - here]
        owners[here].call("CreateToken", token={"name": f"g{here}", "role": "GATEWAY"},
                          secret=secret)
        stream, requests = Wire(there, secret).converse("StreamLoads")
        requests.put(field(1, "fleets/demo"))
        assert code_of_next(stream) == "OK"
        owners[here].call("RevokeToken", token=f"g{here}")
        assert refusal(there.client(token=secret).fleet("demo").tails).code == "UNAUTHENTICATED"
        assert code_of_next(stream) == "CANCELLED"
        requests.put(None)


def test_a_fleet_is_deleted_everywhere_and_its_name_can_be_used_again(pair, nats, start_server):
    again = definition(pair[0], "demo")
    absent = start_server(*nats.flags())
    absent.stop()
    changes = pair[1].client().fleet("demo").watch()
    next(changes)
    pair[0].client().call("DeleteFleet", name="fleets/demo", force=True)
    assert refusal(pair[1].client().fleet("demo").tails).code == "NOT_FOUND"
    assert refusal(lambda: next(changes)).code == "NOT_FOUND"
    assert len(nats.nodes[0].streams()) == 1
    pair[1].client().apply_fleet(again)
    absent.start()
    for server in (*pair, absent):
        assert {tail.last_flight for tail in server.client().fleet("demo").tails()} == {0}
        assert [fact["deleted_fleet"] for fact in server.client().pages("ListFacts", "facts")] == [
            "demo"]
