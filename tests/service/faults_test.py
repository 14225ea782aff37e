"""Crashes, bad disks and bad clients, against the real process. FLEETTWIN_KILLS sets how often it
is killed."""

import os
import random
import signal
import socket
import sqlite3
import subprocess
import threading
from collections import Counter
from contextlib import closing

import pytest

from fleettwin import Channel, Cycles, FleetTwinError, Flight, Inspection
from live_server import BIN, EXAMPLES, SERVICE, eventually, run_server_task
from wire import Wire, code_of_next, field

KILLS = int(os.environ.get("FLEETTWIN_KILLS", 12))


def flights(tail, numbers):
    return [Flight(tail, number, [Channel(cycles=Cycles([45 + number % 11], [60], [500]))])
            for number in numbers]


def step(fleet, number):
    """A phase's name and work: a tail's next write, or a wait for its diagnosis and snapshots."""
    tail, stage = f"K{number // 7}", number % 7
    first = 1 + 130 * (stage // 4)
    if stage == 0:
        return "ingest", lambda: fleet.add_tails(tail)
    if stage in (1, 4):
        return "ingest", lambda: fleet.send_flights(flights(tail, range(first, first + 130)))
    if stage in (2, 5):
        size = 1.7 + first / 300 + number % 5 / 50
        return "ingest", lambda: fleet.record_inspections([Inspection(tail, first + 129, size)])
    return "diagnosis", lambda: fleet.remaining_life(tail)


def test_sigkill_at_random_moments_loses_nothing_and_changes_no_answer(start_server):
    chance = random.Random(1)
    server, calm = start_server(), start_server()
    for each in (server, calm):
        each.run("fleet", "apply", EXAMPLES / "fleet.toml")
    fleet = server.client(retry_for=0).fleet("demo")
    done = acknowledged = 0
    interrupted = Counter()
    for _ in range(KILLS):
        killer = threading.Timer(chance.uniform(0.005, 0.2), server.process.kill)
        killer.start()
        with pytest.raises(FleetTwinError) as caught:
            while True:
                phase, work = step(fleet, done)
                acknowledged = work().sequence
                done += 1
        assert caught.value.code == "UNAVAILABLE"
        interrupted[phase] += 1
        killer.join()
        assert server.stop(signal.SIGKILL) == -signal.SIGKILL
        server.start()
        assert int(server.client().call("GetFleet", name=fleet.name)["sequence"]) >= acknowledged
    print(f"{done} steps; killed during {dict(interrupted)}")

    # Only the last step is sent again, so a fact that was lost earlier would stay lost.
    step(fleet, done)[1]()
    for number in range(done + 1):
        step(calm.client().fleet("demo"), number)[1]()
    assert server.answers() == calm.answers()
    assert server.run("export", "--fleet", "demo").count("\n") == calm.run(
        "export", "--fleet", "demo").count("\n")
    assert run_server_task("--data", server.data, "verify").returncode == 0


@pytest.mark.parametrize("fault", ["full", "sync"])
def test_on_a_failing_disk_writes_are_refused_reads_go_on_and_it_resumes(start_server, demo,
                                                                         tmp_path, fault):
    server = start_server("--memory", "1MB", LD_PRELOAD=str(BIN / "libfaulty-disk.so"),
                          FLEETTWIN_DISK_FAULTS=str(tmp_path))
    server.load_example()
    for each in (server, demo):
        each.client().fleet("demo").record_inspections([Inspection("A1", 40, 2.3)])
    client = server.client(retry_for=0)
    hasty = client.fleet("demo")
    changes = hasty.watch()
    next(changes)

    (tmp_path / fault).touch()
    for write in (lambda: hasty.send_flights(flights("A2", [41])),
                  lambda: hasty.record_inspections([Inspection("A3", 40, 9.0)]),
                  lambda: client.call("DeleteFleet", name=hasty.name, force=True)):
        with pytest.raises(FleetTwinError, match="cannot use its journal") as caught:
            write()
        assert caught.value.code == "UNAVAILABLE"
    assert server.metric("fleettwin_journal_failures_total") == 3
    assert server.answers() == demo.answers()

    mend = threading.Timer(0.3, (tmp_path / fault).unlink)
    mend.start()
    for each in (server, demo):
        assert each.client().fleet("demo").send_flights(flights("A2", [41, 42])).added == 2
    assert next(changes).changed_tails == ["A2"]
    assert server.answers() == demo.answers()
    server.stop(signal.SIGKILL)
    server.start()
    assert server.answers() == demo.answers()


def test_a_newer_or_a_held_database_is_refused_untouched(demo):
    def contents():
        return {file.name: file.read_bytes() for file in demo.data.iterdir()
                if not file.name.endswith("-shm")}

    def start_another():
        before = contents()
        outcome = run_server_task("--data", demo.data, "--listen", "127.0.0.1:0")
        assert (outcome.returncode, contents()) == (1, before)
        return outcome.stderr

    demo.answers()
    assert "another server has it" in start_another()
    # The newer server is killed, so its last commits are still in the log.
    with closing(sqlite3.connect(demo.data / "journal.db")) as journal:
        journal.execute("PRAGMA user_version = 99")
    demo.stop(signal.SIGKILL)
    assert contents()["journal.db-wal"]
    assert "has format 99" in start_another()


def test_one_twins_numerical_failure_is_reported_on_that_twin_alone(start_server, demo):
    calm = start_server()
    calm.load_example()
    for each in (demo, calm):
        each.client().fleet("demo").record_inspections([Inspection("A1", 40, 2.3)])
    fleet = demo.client().fleet("demo")
    # The square of this sd underflows.
    fleet.record_inspections([Inspection("A3", 40, 1e-300, 1e-320)])
    (failed, *others), twins = demo.answers()
    assert (failed["tail"], failed["flags"], failed["quantiles"]) == ("A3", ["FAILED"], [])
    assert twins[0]["control_points"][0]["error"]
    assert others == [life for life in calm.answers()[0] if life["tail"] != "A3"]
    assert [due.tail for due in fleet.plan().tails if due.next_flight is None] == ["A3"]
    assert demo.metric("fleettwin_twin_failures_total") == 1
    demo.run("inspection", "withdraw", "A3", "--fleet", "demo", "--after-flight", 40)
    assert demo.answers() == calm.answers()


def test_clients_that_vanish_stall_or_never_read_hold_up_no_one(start_server, demo):
    server = start_server()
    server.load_example()
    name = field(1, "fleets/demo")
    # With so small a window, the server's writes to these block at once.
    deaf = Wire(server, options=[("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1)])
    streams = [deaf.open("WatchFleet", [name]), deaf.open("StreamLoads", [name] * 2000)]
    silent, no_requests = deaf.converse("GetFleet")

    halfway, requests = Wire(server).converse("StreamLoads")
    samples = field(3, field(2, field(1, bytes(16))))
    requests.put(name + field(2, field(1, "A1") + field(2, 41) + samples + field(6, 1)))
    assert code_of_next(halfway) == "OK"
    halfway.cancel()

    watchers = [subprocess.Popen([BIN / "fleettwin", "--server", server.grpc, "watch", "--fleet",
                                  "demo"], stdout=subprocess.PIPE) for _ in range(2)]
    sockets = [socket.create_connection(server.http.split(":")) for _ in range(3)]
    try:
        for watcher, fate in zip(watchers, (signal.SIGSTOP, signal.SIGKILL)):
            watcher.stdout.readline()
            watcher.send_signal(fate)
        sockets[0].sendall(b"GET / HT")
        sockets[1].sendall(f"GET {SERVICE}WatchFleet?name=fleets/demo HTTP/1.1\r\n\r\n".encode())
        for each in (server, demo):
            for number in range(41, 61):
                each.client().fleet("demo").send_flights(flights("A1", [number]))
        assert server.answers() == demo.answers()
        cancelled = 'fleettwin_rpc_seconds_count{code="CANCELLED",method="WatchFleet"}'
        assert eventually(lambda: server.metric(cancelled)) == 1
        assert server.stop() == 0
    finally:
        for watcher in watchers:
            watcher.kill()
            watcher.communicate()
        for link in sockets:
            link.close()
        for stream in (*streams, silent):
            stream.cancel()
        for queue in (requests, no_requests):
            queue.put(None)
