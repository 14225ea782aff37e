"""Real NATS servers with JetStream, on loopback."""

import json
import select
import socket
import subprocess
import threading
import urllib.request
from contextlib import suppress

from live_server import PATIENCE, eventually, free_address


class NatsNode:
    def __init__(self, folder):
        self.folder = folder
        self.process = None
        self.address, self.route, self.monitor = (free_address() for _ in range(3))
        self.settings = [f"server_name: {folder.name}", f"listen: {self.address}",
                         f"http: {self.monitor}", f'jetstream {{ store_dir: "{folder}" }}']

    def start(self):
        self.folder.mkdir(exist_ok=True)
        settings = self.folder.with_suffix(".conf")
        settings.write_text("\n".join(self.settings))
        with self.folder.with_suffix(".log").open("a") as log:
            self.process = subprocess.Popen(["/usr/sbin/nats-server", "-c", settings], stderr=log)
        eventually(self.report)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait(PATIENCE)

    def report(self):
        """What it says of JetStream, or nothing while it is down."""
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        url = f"http://{self.monitor}/jsz?accounts=1&streams=1&config=1"
        with suppress(OSError), direct.open(url, timeout=5) as response:
            return json.load(response)

    def request(self, subject, body):
        """JetStream's answer, by the plain protocol of NATS."""
        with socket.create_connection(self.address.split(":"), PATIENCE) as link:
            link.sendall(b'CONNECT {"verbose":false}\r\nSUB answer 1\r\n'
                         + f"PUB {subject} answer {len(body)}\r\n".encode() + body + b"\r\n")
            lines = link.makefile("rb")
            next(line for line in lines if line.startswith(b"MSG"))
            return json.loads(next(lines))

    def streams(self):
        return [stream for account in (self.report() or {}).get("account_details", [])
                for stream in account.get("stream_detail", [])]


class NatsCluster:
    def __init__(self, folder, size, settings=""):
        self.nodes = [NatsNode(folder / f"nats-{index}") for index in range(size)]
        routes = ", ".join(f"nats://{node.route}" for node in self.nodes)
        for node in self.nodes:
            node.settings.append(settings)
            if size > 1:
                node.settings.append(
                    f"cluster {{ name: trial, listen: {node.route}, routes: [{routes}] }}")

    def start(self):
        for node in self.nodes:
            node.start()

    def flags(self, *addresses):
        """For a server, which reaches the cluster at its own addresses unless others are given."""
        urls = ",".join(addresses or (node.address for node in self.nodes))
        return "--journal", f"nats://{urls}", "--journal-replicas", str(len(self.nodes))

    def leader_of(self, description):
        """The node that leads a stream, by its own word."""
        return eventually(lambda: next((
            node for node in self.nodes for stream in node.streams()
            if stream["config"]["description"] == description
            and stream["cluster"].get("leader") == node.folder.name), None))


class Cable:
    """Carries connections to an address, except while it is cut."""

    def __init__(self, target, host="127.0.0.1"):
        self.is_cut = self.is_done = False
        self.target = target.split(":")
        self.door = socket.create_server((host, 0))
        self.address = f"{host}:{self.door.getsockname()[1]}"
        self.thread = threading.Thread(target=self.carry, daemon=True)
        self.thread.start()

    def carry(self):
        """A cut loses bytes and closes nothing, as a network's does."""
        ends, broken = {}, set()
        while not self.is_done:
            for end in select.select([self.door, *ends], [], [], 0.05)[0]:
                with suppress(OSError, KeyError):
                    if end is self.door:
                        near, far = end.accept()[0], socket.create_connection(self.target)
                        ends.update({near: far, far: near})
                    elif not (data := receive(end)):
                        ends.pop(ends.pop(end)).close()
                    elif self.is_cut or end in broken:
                        broken.update((end, ends[end]))
                    else:
                        ends[end].sendall(data)

    def close(self):
        self.is_done = True
        self.thread.join()
        self.door.close()


def receive(end):
    try:
        return end.recv(1 << 16)
    except OSError:
        return b""
