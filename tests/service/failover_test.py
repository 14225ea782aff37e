"""Two servers on a three-node JetStream cluster, while a server and then a leader are killed.
FLEETTWIN_FAILOVERS sets how often."""

import json
import os
import signal
import subprocess
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import fleettwin
from fleettwin import Channel, Cycles, Flight, Inspection
from live_server import BIN, EXAMPLES, PATIENCE, eventually

FAILOVERS = int(os.environ.get("FLEETTWIN_FAILOVERS", 1))
MOST_STEPS = 2000 * FAILOVERS


def send_flight(fleet, tail, number):
    cycles = Cycles([30 + number % 11], [60], [20])
    return fleet.send_flights([Flight(tail, number, [Channel(cycles=cycles)])])


def send_by_command(servers, tail, folder, step):
    """Ten flights, through the C++ client's stream."""
    file = folder / f"{tail}.csv"
    file.write_text("tail,flight,cycles,stress_range,stress_ratio\n" + "".join(
        f"{tail},{number},20,{30 + number % 7},0.1\n"
        for number in range(10 * step - 9, 10 * step + 1)))
    subprocess.run([BIN / "fleettwin", "--server", servers, "import", "loads", file, "--fleet",
                    "demo"], check=True, timeout=PATIENCE, stdout=subprocess.DEVNULL)


def fly_and_inspect(fleet, tail, step):
    send_flight(fleet, tail, step)
    if step % 8 == 0:
        fleet.record_inspections([Inspection(tail, step, 1.5 + step / 20000)])


def senders(servers, folder):
    """Each takes a step's number, and returns once that is acknowledged. It never repeats one."""
    def fleet(order):
        return fleettwin.Client([server.http for server in order], retry_for=PATIENCE).fleet("demo")

    return [partial(fly_and_inspect, fleet(servers), "A1"),
            partial(fly_and_inspect, fleet(servers[::-1]), "A2"),
            partial(send_by_command, ",".join(server.grpc for server in servers), "A3", folder)]


def facts_of(server):
    """Without their order, which only arrival decides."""
    facts = [json.loads(line) for line in server.run("export", "--fleet", "demo").splitlines()]
    return Counter(json.dumps({key: value for key, value in fact.items()
                               if key not in ("sequence", "record_time")}) for fact in facts)


def test_no_acknowledged_fact_is_lost_or_doubled_and_every_node_agrees(start_nats, start_server,
                                                                       tmp_path):
    nats = start_nats(3)
    servers = [start_server(*nats.flags()) for _ in range(2)]
    servers[0].run("fleet", "apply", EXAMPLES / "fleet.toml")
    steps = [0, 0, 0]
    enough = threading.Event()

    def keep_sending(index, send):
        while not enough.wait(0.02) and steps[index] < MOST_STEPS:
            send(steps[index] + 1)
            steps[index] += 1

    with ThreadPoolExecutor() as pool:
        def await_progress():
            goals = [step + 10 for step in steps]
            eventually(lambda: any(run.done() for run in runs)
                       or all(step >= goal for step, goal in zip(steps, goals)))
            assert not [run.result() for run in runs if run.done()]

        runs = [pool.submit(keep_sending, *each) for each in enumerate(senders(servers, tmp_path))]
        try:
            for failover in range(FAILOVERS):
                await_progress()
                victim = servers[failover % 2]
                victim.stop(signal.SIGKILL)
                await_progress()
                leader = nats.leader_of("The fleet demo")
                leader.kill()
                await_progress()
                victim.start()
                leader.start()
            await_progress()
        finally:
            enough.set()
        for run in runs:
            run.result()
    print(f"steps: {steps}")

    alone = start_server()
    alone.run("fleet", "apply", EXAMPLES / "fleet.toml")
    for count, send in zip(steps, senders([alone], tmp_path)):
        for step in range(1, count + 1):
            send(step)
    facts, answers = facts_of(alone), alone.answers()
    assert set(facts.values()) == {1}
    for server in (*servers, start_server(*nats.flags())):
        eventually(lambda: not server.client().call("GetServerStatus")["stale"])
        assert facts_of(server) == facts
        assert server.answers() == answers
