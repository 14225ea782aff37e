"""Finds the server for each attempt at a call, and paces the attempts."""

import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .transport import FleetTwinError, Transport

_FIRST_PAUSE = 0.02


class StaleAnswer(UserWarning):
    """Every server that answered is cut off from its journal, and so may lack facts."""


def _warn() -> None:
    warnings.warn("the server is cut off from its journal, and may lack flights and findings",
                  StaleAnswer, stacklevel=4)


def _fleet_of(request: Mapping[str, Any]) -> str:
    return "".join(str(request.get("parent") or request.get("name") or "").split("/")[1:2])


class _Backoff:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self.reset()

    def reset(self) -> None:
        self._deadline: float | None = None
        self._pause = _FIRST_PAUSE

    def wait_or_raise(self, failures: Sequence[FleetTwinError]) -> None:
        """Takes one failure of each server."""
        away = [failure for failure in failures if failure.code == "UNAVAILABLE"]
        if self._deadline is None:
            self._deadline = time.monotonic() + self._seconds
        if not away or (len(away) == 1 and time.monotonic() >= self._deadline):
            raise (away or failures)[0]
        if time.monotonic() >= self._deadline:
            raise FleetTwinError("UNAVAILABLE", "; ".join(map(str, away)))
        time.sleep(self._pause)
        self._pause = min(2 * self._pause, 0.5)


class Router:
    """It tries every server before it pauses, beginning with the last that served the fleet."""

    def __init__(self, servers: Sequence[Transport], retry_for: float) -> None:
        self._servers = [*servers]
        self._retry_for = retry_for
        self._preferred: dict[str, int] = {}

    def _in_order(self, fleet: str) -> list[int]:
        first = self._preferred.get(fleet, 0)
        return [*range(first, len(self._servers)), *range(first)]

    def _skip_or_raise(self, fleet: str, index: int, error: FleetTwinError) -> FleetTwinError:
        """Raises the error, unless another server may do better."""
        if error.code == "DEADLINE_EXCEEDED":
            self._preferred[fleet] = (index + 1) % len(self._servers)
        is_elsewhere = (error.code, error.field) == ("FAILED_PRECONDITION", "server")
        if error.code != "UNAVAILABLE" and not is_elsewhere:
            raise error
        return error

    def call(self, method: str, request: Mapping[str, Any]) -> dict[str, Any]:
        fleet, backoff = _fleet_of(request), _Backoff(self._retry_for)
        while True:
            failures, stale = [], []
            for index in self._in_order(fleet):
                try:
                    answer = self._servers[index].call(method, request)
                except FleetTwinError as error:
                    failures.append(self._skip_or_raise(fleet, index, error))
                    continue
                if not answer.get("stale"):
                    self._preferred[fleet] = index
                    return answer
                stale.append(answer)
            if stale:
                _warn()
                return stale[0]
            backoff.wait_or_raise(failures)

    def watch(self, name: str, after_sequence: int) -> Iterator[dict[str, Any]]:
        """A stream is stale from its start or not at all. It is taken once the others are tried."""
        request: dict[str, Any] = {"name": name, "after_sequence": after_sequence}
        fleet, backoff = _fleet_of(request), _Backoff(self._retry_for)
        attempts = 0
        while True:
            failures = []
            for index in self._in_order(fleet):
                attempts += 1
                try:
                    for event in self._servers[index].events("WatchFleet", request):
                        if event.get("stale"):
                            if 0 < attempts < len(self._servers):
                                raise FleetTwinError("UNAVAILABLE", "a server is cut off")
                            _warn()
                        attempts = 0
                        request["after_sequence"] = event["sequence"]
                        backoff.reset()
                        yield event
                except FleetTwinError as error:
                    failures.append(self._skip_or_raise(fleet, index, error))
            backoff.wait_or_raise(failures)
