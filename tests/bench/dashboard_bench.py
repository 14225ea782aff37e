"""Times the dashboard on a large simulated fleet, beside the server's own ranking of it.

    PYTHONPATH=tests/support:client/python /usr/bin/python3 tests/bench/dashboard_bench.py
"""

import subprocess
import tempfile
import time

import live_server
from browser import Browser
from fleettwin import Inspection
from live_server import BIN, LiveServer, eventually

TAILS = 1000


def seconds(work):
    start = time.monotonic()
    work()
    return time.monotonic() - start


def measure(server, page):
    subprocess.run([BIN / "fleettwin-example-fleet", server.grpc, str(TAILS), "0"], check=True)
    fleet = server.client().fleet("squadron")
    fleet.remaining_lives()
    ranking = seconds(fleet.remaining_lives)
    print(f"The server's ranking: {ranking:.2f} s")

    def report(label, taken):
        print(f"{label}: {taken:.2f} s, {taken / ranking:.2f} times that")

    def is_ranked():
        return f"{TAILS:,} tails" in page.text(".tiles") and "to rank" not in page.text()

    start = time.monotonic()
    page.open(server, "fleets/squadron")
    for label, look in [("First rows", lambda: page.rows("Tails")), ("All ranked", is_ranked),
                        ("Inspections on screen", lambda: not page.text("tbody .outdated"))]:
        eventually(look)
        report(label, time.monotonic() - start)
    report("Sorting", page.script("""
        const start = performance.now();
        document.querySelector('[data-key="Tail"]').click();
        document.body.getBoundingClientRect();
        return (performance.now() - start) / 1000;"""))

    start = time.monotonic()
    fleet.record_inspections([Inspection("S101", 40, 1.7)])
    page.await_text("to rank")
    for label, look in [("Lives on screen after a finding", lambda: not page.text("b.outdated")),
                        ("All ranked after it", is_ranked)]:
        eventually(look)
        report(label, time.monotonic() - start)


if __name__ == "__main__":
    live_server.PATIENCE = 600
    with tempfile.TemporaryDirectory() as data:
        server, page = LiveServer(data, "--log-level", "warn"), Browser()
        try:
            measure(server, page)
        finally:
            page.driver.quit()
            server.stop()
