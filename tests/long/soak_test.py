"""Half an hour of steady use leaves memory, files and threads flat. FLEETTWIN_SOAK_SECONDS changes
the time.

A twin rightly grows with its records, so the fleet that works hardest is deleted and made anew,
while a quiet one flies throughout.
"""

import json
import os
import secrets
import statistics
import time

from fleettwin import Channel, Flight, Inspection, Samples
from live_server import EXAMPLES
from wire import Wire, code_of_next, field

SECONDS = float(os.environ.get("FLEETTWIN_SOAK_SECONDS", 1800))
LEVELS = ("process_resident_memory_bytes", "process_open_fds", "process_threads")


def flight(tail, number, peak):
    return Flight(tail, number, [Channel(samples=Samples([0, peak, 20, peak - 9] * 100))])


def one_round(server, client, definition, token, number):
    fleet = client.apply_fleet({**definition, "name": "busy"})
    changes = fleet.watch()
    next(changes)
    for first in (1, 21, 41):
        fleet.send_flights(flight(tail, n, 80 + n % 9) for tail in definition["tails"]
                           for n in range(first, first + 20))
        fleet.record_inspections([Inspection("A1", first + 19, 1.6 + first / 200)])
        fleet.remaining_lives()
    changes.close()
    fleet.risk("A2")
    fleet.remaining_life("A1", as_of={"sequence": 130})
    client.call("GetTwin", name=fleet.tail_name("A1"))
    client.call("ListFacts", parent=fleet.name, with_loads=True)
    client.fleet("demo").send_flights([flight("A1", 41 + number, 30)])
    client.fleet("demo").remaining_life("A1")

    wire = Wire(server, token)
    watch = wire.open("WatchFleet", [field(1, fleet.name)])
    assert code_of_next(watch) == "OK"
    wire.channel.close()
    assert Wire(server, secrets.token_hex(32)).code("ListFleets", b"") == "UNAUTHENTICATED"
    assert server.request("GET", "/chart.min.js").status == 200
    client.call("DeleteFleet", name=fleet.name, force=True)


def test_memory_files_and_threads_stay_flat(demo):
    demo.run("import", "inspections", EXAMPLES / "inspections.csv", "--fleet", "demo")
    token = demo.run("token", "create", "owner", "--role", "admin").strip()
    client = demo.client(token=token)
    definition = client.call("GetFleet", name="fleets/demo")["definition"]
    samples = []
    end = time.monotonic() + SECONDS
    while time.monotonic() < end:
        one_round(demo, client, definition, token, len(samples))
        time.sleep(1)
        text = demo.request("GET", "/metrics", None, {"Authorization": f"Bearer {token}"}).read()
        values = dict(line.rsplit(" ", 1) for line in text.decode().splitlines())
        samples.append([float(values[name]) for name in LEVELS])

    sixth = len(samples) // 6
    medians = {name: [statistics.median(row[i] for row in samples[part * sixth:][:sixth])
                      for part in range(6)] for i, name in enumerate(LEVELS)}
    print(f"{len(samples)} rounds. The median of each sixth: {json.dumps(medians)}")
    for name, parts in medians.items():  # The first sixth fills the caches.
        assert parts[-1] <= 1.1 * parts[1], name
