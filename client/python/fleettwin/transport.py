"""Calls to one server over HTTP."""

import errno
import http.client
import ipaddress
import json
import socket
import ssl
from collections.abc import Hashable, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any
from urllib.parse import urlsplit

from .codec import encode

SERVICE = "fleettwin.v1.FleetTwinService"
_CONNECT_SECONDS = 5.0


class FleetTwinError(Exception):
    """A refusal. `code` is gRPC's, such as "NOT_FOUND", and `field` is the path at fault.

    `rows` are the records at fault: their positions in a list, or a DataFrame's index labels.
    """

    def __init__(self, code: str, message: str, field: str = "",
                 rows: Iterable[Hashable] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.field = field
        self.rows = [*rows]


def _refusal(body: bytes, otherwise: str) -> FleetTwinError:
    try:
        status = json.loads(body)
        return FleetTwinError(status["code"], status["message"], status["field"])
    except (ValueError, KeyError, TypeError):
        return FleetTwinError("UNAVAILABLE", otherwise)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _connect(link: http.client.HTTPConnection, timeout: float) -> None:
    """An answer may take minutes, but a machine that has gone is noticed in about 12 seconds."""
    try:
        link.connect()
    except TimeoutError as error:
        raise ConnectionError("it takes no connection") from error
    link.sock.settimeout(timeout)
    link.sock.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for option, value in (("TCP_KEEPIDLE", 6), ("TCP_KEEPINTVL", 2), ("TCP_KEEPCNT", 3)):
        if hasattr(socket, option):
            link.sock.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)


class Transport:
    """One attempt at a time. It takes no proxy from the environment."""

    def __init__(self, server: str, timeout: float, token: str, tls: ssl.SSLContext | None) -> None:
        self._url = urlsplit(server if "//" in server else f"http{'s' if tls else ''}://{server}")
        if self._url.scheme not in ("http", "https") or not self._url.hostname:
            raise ValueError(f"the server must be like http://127.0.0.1:7462, not {server!r}")
        self._timeout = timeout
        self._connect_timeout = min(timeout, _CONNECT_SECONDS)
        self._tls = tls
        self._headers = {"Content-Type": "application/json"}
        if token:
            if not token.isascii() or not token.isprintable():
                raise ValueError("the token has characters that no token has")
            # An address that lacks its scheme must not give the secret away.
            if "//" not in server and not tls and not _is_loopback(self._url.hostname):
                raise ValueError(f"with a token, write https://{server}, or http:// if you must")
            self._headers["Authorization"] = f"Bearer {token}"

    @contextmanager
    def _post(self, method: str, request: object) -> Iterator[http.client.HTTPResponse]:
        url = self._url
        link = (http.client.HTTPSConnection(url.netloc, timeout=self._connect_timeout,
                                            context=self._tls) if url.scheme == "https" else
                http.client.HTTPConnection(url.netloc, timeout=self._connect_timeout))
        path = f"{url.path.rstrip('/')}/{SERVICE}/{method}"
        try:
            with closing(link):
                _connect(link, self._timeout)
                link.request("POST", path, encode(request), self._headers)
                with link.getresponse() as response:
                    if response.status != 200:
                        reason = f"{url.geturl()} answered with status {response.status}"
                        raise _refusal(response.read(), reason)
                    yield response
        except TimeoutError as error:
            if error.errno == errno.ETIMEDOUT:
                raise FleetTwinError("UNAVAILABLE", f"{url.geturl()} has gone silent") from error
            reason = f"{url.geturl()} did not answer within {self._timeout:g} s"
            raise FleetTwinError("DEADLINE_EXCEEDED", reason) from error
        except ssl.SSLCertVerificationError as error:
            reason = f"{url.geturl()} is not trusted: {error.verify_message}"
            raise FleetTwinError("UNAUTHENTICATED", reason) from error
        except http.client.BadStatusLine as error:
            reason = f"{url.geturl()} gave no HTTP answer; is that the server's --http address?"
            raise FleetTwinError("UNAVAILABLE", reason) from error
        except (OSError, http.client.HTTPException) as error:
            reason = f"{url.geturl()} is unavailable ({error})"
            raise FleetTwinError("UNAVAILABLE", reason) from error

    def call(self, method: str, request: object) -> dict[str, Any]:
        with self._post(method, request) as response:
            return dict(json.load(response))

    def events(self, method: str, request: object) -> Iterator[dict[str, Any]]:
        """Yields each response of a stream, which can only end by raising."""
        with self._post(method, request) as response:
            has_failed = False
            for line in response:
                has_failed = has_failed or line.startswith(b"event: failure")
                if line.startswith(b"data:") and line.endswith(b"\n"):
                    data = line.removeprefix(b"data:")
                    if has_failed:
                        raise _refusal(data, "the stream failed")
                    yield json.loads(data)
        raise FleetTwinError("UNAVAILABLE", "the stream broke")
