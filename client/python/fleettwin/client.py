"""A server, and one fleet on it."""

import base64
import gzip
import os
import re
import ssl
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from .answers import (Changes, FlightSummary, InspectionPlan, PlacedFlights, Receipt,
                      RemainingLife, Risk, Tail, TailQuality)
from .codec import decode, encode
from .facts import Flight, Inspection, Reading, Repair
from .route import Router
from .transport import Transport

_REQUEST_BYTES = 2 << 20
_LOG_NAME = re.compile(r"(?!\.|~\$).*\.(csv|tsv|txt|log|xlsx)(\.gz)?", re.IGNORECASE)

_Path = str | os.PathLike[str]


def _escaped(name: str) -> str:
    return name.replace("%", "%25").replace("/", "%2F")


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


def _batches(flights: Iterable[Flight]) -> Iterator[list[Flight]]:
    batch: list[Flight] = []
    size = 0
    for flight in flights:
        batch.append(flight)
        size += len(encode(flight))
        if size > _REQUEST_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _logs_in(paths: _Path | Iterable[_Path]) -> Iterator[Path]:
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        if path.is_dir():
            yield from (file for file in sorted(path.rglob("*"))
                        if file.is_file() and _LOG_NAME.fullmatch(file.name))
        else:
            yield path


def _log_file(path: Path) -> dict[str, str]:
    contents = path.read_bytes()
    packed = contents if path.suffix.lower() == ".gz" else gzip.compress(contents, 1)
    return {"name": path.name, "contents": base64.b64encode(packed).decode()}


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

    def fleet(self, name: str) -> "Fleet":
        return Fleet(self, name)

    def apply_fleet(self, definition: Mapping[str, Any]) -> "Fleet":
        """Creates or changes a fleet, from a FleetDefinition as proto JSON."""
        self.call("ApplyFleet", definition=definition)
        return self.fleet(definition["name"])

    def watch(self, name: str, after_sequence: int) -> Iterator[Changes]:
        """As Fleet.watch, by a fleet's resource name."""
        return (decode(Changes, event) for event in self._router.watch(name, after_sequence))


class Fleet:
    """One fleet. A fact that differs from a stored one is refused, unless it is a `correction`.

    Further keywords of a question are fields of LifeOptions or RiskOptions, such as `spectrum`.
    """

    def __init__(self, client: Client, name: str) -> None:
        self._client = client
        self.name = f"fleets/{_escaped(name)}"

    def tail_name(self, tail: str) -> str:
        """The tail's resource name, for Client.call."""
        return f"{self.name}/tails/{_escaped(tail)}"

    def _write(self, method: str, **request: object) -> Receipt:
        return decode(Receipt, self._client.call(method, parent=self.name, **request)["receipt"])

    def add_tails(self, *tails: str) -> Receipt:
        return self._write("AddTails", tails=tails)

    def tails(self) -> list[Tail]:
        listed = self._client.pages("ListTails", "tails", parent=self.name)
        return [decode(Tail, tail) for tail in listed]

    def send_flights(self, flights: Iterable[Flight], *, correction: bool = False) -> Receipt:
        """Returns once all are durable. They go in batches, so a refusal keeps the earlier ones."""
        total = Receipt(0, 0, 0, 0, 0)
        for batch in _batches(flights):
            more = self._write("StreamLoads", flights=batch, correction=correction)
            total = Receipt(more.sequence, total.added + more.added, total.repeated + more.repeated,
                            total.corrected + more.corrected, total.superseded + more.superseded,
                            total.quarantined + more.quarantined)
        return total

    def place_flights(self, tail: str, flights: Iterable[Flight], *,
                      correction: bool = False) -> PlacedFlights:
        """Numbers flights by their start times and hours. Their own numbers are not read."""
        return decode(PlacedFlights, self._client.call(
            "PlaceFlights", parent=self.name, tail=tail, flights=[*flights], correction=correction))

    def import_recorder_logs(self, tail: str, files: _Path | Iterable[_Path],
                             **options: object) -> PlacedFlights:
        """Takes files and folders. Further keywords are fields of ImportRecorderLogsRequest."""
        return decode(PlacedFlights, self._client.call(
            "ImportRecorderLogs", parent=self.name, tail=tail,
            files=[_log_file(file) for file in _logs_in(files)], **options))

    def flights(self, tail: str = "", status: Literal["USED", "QUARANTINED", "VOIDED"] | None = None
                ) -> list[FlightSummary]:
        """The stored flights, with screening's verdicts as they now stand."""
        listed = self._client.pages("ListFlights", "flights", parent=self.name, tail=tail,
                                    status=status)
        return [decode(FlightSummary, flight) for flight in listed]

    def review_flights(self, tail: str, numbers: Iterable[int],
                       decision: Literal["RELEASE", "VOID", "REOPEN"], note: str = "") -> Receipt:
        """Lets flights count as recorded, or as missing, or leaves them to screening again."""
        return self._write("ReviewFlights", reviews=[
            {"tail": tail, "flight": number, "decision": decision, "note": note}
            for number in numbers])

    def data_quality(self) -> list[TailQuality]:
        tails = self._client.call("GetDataQuality", name=self.name)["tails"]
        return [decode(TailQuality, tail) for tail in tails]

    def record_inspections(self, inspections: Iterable[Inspection], *,
                           correction: bool = False) -> Receipt:
        return self._write("RecordInspections", inspections=[*inspections], correction=correction)

    def record_repairs(self, repairs: Iterable[Repair], *, correction: bool = False) -> Receipt:
        return self._write("RecordRepairs", repairs=[*repairs], correction=correction)

    def record_readings(self, readings: Iterable[Reading], *, correction: bool = False) -> Receipt:
        messages = [{
            "tail": reading.tail,
            "after_flight": reading.after_flight,
            "control_point": reading.control_point,
            "components": [{"name": name, "value": value, "sd": reading.sds.get(name, 0)}
                           for name, value in reading.values.items()],
        } for reading in readings]
        return self._write("RecordReadings", readings=messages, correction=correction)

    def remaining_life(self, tail: str, quantiles: Sequence[float] = (),
                       **options: object) -> RemainingLife:
        """The default levels are 0.05, 0.5 and 0.95."""
        return decode(RemainingLife, self._client.call(
            "GetRemainingLife", name=self.tail_name(tail),
            options=dict(options, quantiles=quantiles)))

    def remaining_lives(self, quantiles: Sequence[float] = (),
                        **options: object) -> list[RemainingLife]:
        """Those of all tails in service, most urgent first."""
        listed = self._client.pages("ListRemainingLives", "lives", parent=self.name,
                                    options=dict(options, quantiles=quantiles))
        return [decode(RemainingLife, life) for life in listed]

    def risk(self, tail: str, *, inspect_after: Sequence[int] = (), steps: int = 0,
             **options: object) -> Risk:
        """At the planned inspections, and at even steps up to the horizon."""
        return decode(Risk, self._client.call(
            "GetRisk", name=self.tail_name(tail), options=options,
            schedule={"inspect_after": inspect_after, "steps": steps}))

    def plan(self, *, budget: int = 0, **options: object) -> InspectionPlan:
        """Each tail's latest safe inspection, and the best `budget` tails to inspect now."""
        return decode(InspectionPlan, self._client.call(
            "PlanInspections", name=self.name, budget=budget, options=options))

    def watch(self, after_sequence: int = 0) -> Iterator[Changes]:
        """Yields at once, and then whenever the twins move. It resumes after a break."""
        return self._client.watch(self.name, after_sequence)
