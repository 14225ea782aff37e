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


class _Patience:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self.renew()

    def renew(self) -> None:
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

    def __init__(self, servers: Sequence[Transport], patience: float) -> None:
        self._servers = [*servers]
        self._patience = patience
        self._favourites: dict[str, int] = {}

    def _in_order(self, fleet: str) -> list[int]:
        first = self._favourites.get(fleet, 0)
        return [*range(first, len(self._servers)), *range(first)]

    def _pass_over(self, fleet: str, index: int, error: FleetTwinError) -> FleetTwinError:
        """Raises the error, unless another server may do better."""
        if error.code == "DEADLINE_EXCEEDED":
            self._favourites[fleet] = (index + 1) % len(self._servers)
        is_elsewhere = (error.code, error.field) == ("FAILED_PRECONDITION", "server")
        if error.code != "UNAVAILABLE" and not is_elsewhere:
            raise error
        return error

    def call(self, method: str, request: Mapping[str, Any]) -> dict[str, Any]:
        fleet, patience = _fleet_of(request), _Patience(self._patience)
        while True:
            failures, stale = [], []
            for index in self._in_order(fleet):
                try:
                    answer = self._servers[index].call(method, request)
                except FleetTwinError as error:
                    failures.append(self._pass_over(fleet, index, error))
                    continue
                if not answer.get("stale"):
                    self._favourites[fleet] = index
                    return answer
                stale.append(answer)
            if stale:
                _warn()
                return stale[0]
            patience.wait_or_raise(failures)

    def watch(self, name: str, after_sequence: int) -> Iterator[dict[str, Any]]:
        """A stream is stale from its start or not at all. It is taken once the others are tried."""
        request: dict[str, Any] = {"name": name, "after_sequence": after_sequence}
        fleet, patience = _fleet_of(request), _Patience(self._patience)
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
                        patience.renew()
                        yield event
                except FleetTwinError as error:
                    failures.append(self._pass_over(fleet, index, error))
            patience.wait_or_raise(failures)
