"""A server, or the servers of a cluster."""

import os
import ssl
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from .answers import Changes
from .codec import decode
from .fleet import Fleet
from .route import Router
from .transport import Transport


def _usual_token() -> str:
    file = os.environ.get("FLEETTWIN_TOKEN_FILE")
    return (Path(file).read_text() if file else os.environ.get("FLEETTWIN_TOKEN", "")).strip()


def _usual_tls() -> ssl.SSLContext | None:
    authorities, certificate = os.environ.get("FLEETTWIN_CA"), os.environ.get("FLEETTWIN_CERT")
    if not authorities and not certificate:
        return None
    tls = ssl.create_default_context(cafile=authorities or None)
    if certificate:
        tls.load_cert_chain(certificate, os.environ.get("FLEETTWIN_KEY"))
    return tls


class Client:
    """A server's HTTP address: by default FLEETTWIN_HTTP, or else 127.0.0.1:7462.

    For a cluster give several, in a list or with commas. Each call then finds a server that is up
    and follows its fleet. An answer that may lack facts has `stale` set, and warns StaleAnswer.
    Without `token` and `tls`, it reads the same variables as the command line does.
    Every call is safe to repeat, so it is tried for `retry_for` seconds while the server is away.
    A call that fails for good raises FleetTwinError. Threads may share a client.
    """

    def __init__(self, server: str | Sequence[str] = "", *, token: str | None = None,
                 tls: ssl.SSLContext | None = None, timeout: float = 600,
                 retry_for: float = 30) -> None:
        server = server or os.environ.get("FLEETTWIN_HTTP", "127.0.0.1:7462")
        addresses = server.split(",") if isinstance(server, str) else server
        token, tls = _usual_token() if token is None else token, tls or _usual_tls()
        self._router = Router([Transport(address.strip(), timeout, token, tls)
                               for address in addresses], retry_for)

    def call(self, method: str, **request: object) -> dict[str, Any]:
        """Any call of service.proto, with its request and response as proto JSON."""
        return self._router.call(method, request)

    def _whole_pages(self, method: str, **request: object) -> Iterator[dict[str, Any]]:
        token = ""
        while True:
            page = self.call(method, **request, page_size=1000, page_token=token)
            yield page
            if not (token := page["next_page_token"]):
                return

    def pages(self, method: str, items: str, **request: object) -> Iterator[dict[str, Any]]:
        """Every one of a list's `items`, from all its pages."""
        return (item for page in self._whole_pages(method, **request) for item in page[items])

    def fleets(self) -> list[str]:
        """In a cluster, those of every server."""
        pages = [*self._whole_pages("ListFleets")]
        names = [fleet["definition"]["name"] for page in pages for fleet in page["fleets"]]
        return sorted(names + pages[-1]["fleets_elsewhere"])

    def fleet(self, name: str) -> Fleet:
        return Fleet(self, name)

    def apply_fleet(self, definition: Mapping[str, Any]) -> Fleet:
        """Creates or changes a fleet, from a FleetDefinition as proto JSON."""
        self.call("ApplyFleet", definition=definition)
        return self.fleet(definition["name"])

    def watch(self, name: str, after_sequence: int) -> Iterator[Changes]:
        """As Fleet.watch, by a fleet's resource name."""
        return (decode(Changes, event) for event in self._router.watch(name, after_sequence))
