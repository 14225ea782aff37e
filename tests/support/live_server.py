"""The real server and command line, on loopback."""

import http.client
import json
import os
import select
import signal
import socket
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import fleettwin

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "client" / "examples"
BIN = Path(os.environ.get("FLEETTWIN_BIN", ROOT / "build" / "bin"))
SERVICE = "/fleettwin.v1.FleetTwinService/"
IS_SANITIZED = "FLEETTWIN_SANITIZED" in os.environ
PATIENCE = 600 if IS_SANITIZED else 60


def run_cli(*arguments, **options):
    return subprocess.run([BIN / "fleettwin", *map(str, arguments)], capture_output=True,
                          text=True, timeout=PATIENCE, **options)


def run_server_task(*arguments, **options):
    return subprocess.run([BIN / "fleettwin-server", *map(str, arguments)], capture_output=True,
                          text=True, timeout=PATIENCE, **options)


def first_start(folder, data):
    subprocess.run([ROOT / "deploy/first-start.sh", folder, folder.name], check=True,
                   env={"PATH": f"{BIN}:/usr/bin:/bin", "FLEETTWIN_DATA": data}, timeout=PATIENCE)


# Below the ports that the kernel hands out, which it could give to another before they are bound.
# Each process starts at its own.
PORTS = (10_000 + (os.getpid() * 211 + step) % 22_000 for step in range(22_000))


def free_address():
    for port in PORTS:
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return f"127.0.0.1:{port}"
    raise OSError("there is no free port")


def eventually(look):
    """What `look` returns once that is true."""
    deadline = time.monotonic() + PATIENCE
    while not (seen := look()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return seen


class LiveServer:
    def __init__(self, data, *flags, **environment):
        self.data = data
        self.flags = flags
        self.environment = {**os.environ, **environment}
        self.log = Path(f"{data}.log")
        self.grpc = self.http = "127.0.0.1:0"
        self.start()

    def start(self):
        """After a stop, it comes back on the same ports."""
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [BIN / "fleettwin-server", "--data", self.data, "--listen", self.grpc, "--http",
                 self.http, *self.flags], stdout=subprocess.PIPE, stderr=log, text=True,
                env=self.environment)
        assert select.select([self.process.stdout], [], [], PATIENCE)[0]
        ready = self.process.stdout.readline()
        assert ready, self.log.read_text()
        _, self.grpc, self.http = (word.split("=")[-1] for word in ready.split())

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self.process.stdout.close()

    def client(self, **options):
        return fleettwin.Client(self.http, **options)

    def cli(self, *arguments, **options):
        return run_cli("--server", self.grpc, *arguments, **options)

    def run(self, *arguments):
        outcome = self.cli(*arguments)
        assert outcome.returncode == 0, outcome.stderr
        return outcome.stdout

    def load_example(self):
        self.run("fleet", "apply", EXAMPLES / "fleet.toml")
        self.run("import", "loads", EXAMPLES / "loads.csv", "--fleet", "demo")

    def fill(self, journal_format):
        """Sends every kind of fact that a journal of that format has."""
        subprocess.run([ROOT / "tests/fixtures/fill.sh", str(journal_format)], check=True,
                       env={"PATH": f"{BIN}:/usr/bin:/bin", "FLEETTWIN_SERVER": self.grpc},
                       timeout=PATIENCE)

    def answers(self, fleet="demo", **options):
        """Every tail's life and twin to the last digit, without what names or times them."""
        def timeless(text):
            return json.loads(json.dumps(text), object_hook=lambda fields: {
                key: value for key, value in fields.items()
                if key not in ("sequence", "record_time", "recorded_by")
                and not str(value).startswith("fleets/")})

        client = self.client()
        lives = list(client.pages("ListRemainingLives", "lives", parent=f"fleets/{fleet}",
                                  options=options))
        return timeless([lives, [client.call("GetTwin", name=life["name"], **options)
                                 for life in lives]])

    def request(self, method, path, body=None, headers=None):
        link = http.client.HTTPConnection(self.http, timeout=PATIENCE)
        link.request(method, path, body, headers or {})
        return link.getresponse()

    def post(self, rpc, message, **headers):
        headers = {"Content-Type": "application/json", **headers}
        return self.request("POST", SERVICE + rpc, json.dumps(message), headers)

    def metric(self, series):
        lines = self.request("GET", "/metrics").read().decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(series))
