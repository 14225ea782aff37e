"""What takes minutes to show: a client that has vanished, and a log that readers keep long."""

import random
import signal
import sqlite3
import struct
import subprocess
import threading
import time

import live_server
from live_server import BIN, eventually
from wire import Wire, field


def test_a_client_that_answers_no_ping_is_dropped(demo, monkeypatch):
    monkeypatch.setattr(live_server, "PATIENCE", 150)
    watcher = subprocess.Popen([BIN / "fleettwin", "--server", demo.grpc, "watch", "--fleet",
                                "demo"], stdout=subprocess.PIPE)
    try:
        watcher.stdout.readline()
        watcher.send_signal(signal.SIGSTOP)
        ended = 'fleettwin_rpc_seconds_count{code="CANCELLED",method="WatchFleet"}'
        assert eventually(lambda: time.sleep(1) or demo.metric(ended)) == 1
    finally:
        watcher.kill()
        watcher.communicate()


def test_the_log_is_emptied_although_some_reader_is_always_in_it(demo):
    is_done = threading.Event()

    def read_by_turns():
        readers = [sqlite3.connect(demo.data / "journal.db") for _ in range(2)]
        while not is_done.wait(0.02):
            readers.reverse()
            readers[0].execute("BEGIN").execute("SELECT count(*) FROM fleets").fetchall()
            readers[1].rollback()

    chance = random.Random(1)
    samples = struct.pack("<500000d", *(chance.uniform(0, 9) for _ in range(500_000)))
    channel = field(3, field(2, field(1, samples)))
    reader = threading.Thread(target=read_by_turns)
    reader.start()
    sizes = [0]
    try:
        while len(sizes) < 200 and sizes[-1] == max(sizes):
            flight = field(2, field(1, "A1") + field(2, 40 + len(sizes)) + channel)
            assert Wire(demo).code("StreamLoads", field(1, "fleets/demo") + flight) == "OK"
            sizes.append((demo.data / "journal.db-wal").stat().st_size)
    finally:
        is_done.set()
        reader.join()
    assert sizes[-1] < 10e6 and max(sizes) > 120e6
