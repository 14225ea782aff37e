"""One fleet's records, and the questions to ask of it."""

import base64
import dataclasses
import gzip
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from . import messages
from .answers import (Changes, FleetUsage, FlightSummary, InspectionPlan, PlacedFlights, Receipt,
                      RemainingLife, Report, Risk, Tail, TailQuality)
from .codec import decode, encode, timestamp
from .facts import (Flight, Inspection, LogbookEntry, PartChange, PriorService, Reading, Repair,
                    When)
from .frame_input import FrameFile, is_frame, readings_in
from .frames import Frames
from .planning import Planning, Scheduling
from .row_names import naming_items, naming_rows
from .stored import StoredInspection, StoredLogbookEntry, StoredPartChange, StoredRepair

if TYPE_CHECKING:
    from pandas import DataFrame

    from .client import Client

_REQUEST_BYTES = 2 << 20
_LOG_NAME = re.compile(r"(?!\.|~\$).*\.(csv|tsv|txt|log|xlsx)(\.gz)?", re.IGNORECASE)

_Path = str | os.PathLike[str]
_Record = TypeVar("_Record")


def _escaped(name: str) -> str:
    return name.replace("%", "%25").replace("/", "%2F")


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


def _given(**fields: object) -> dict[str, Any]:
    """Leaves out what was not asked for, as an older server refuses a field that it lacks."""
    return {name: value for name, value in fields.items() if value}


def _names(tails: str | Iterable[str]) -> list[str]:
    return [tails] if isinstance(tails, str) else [*tails]


class Fleet:
    """One fleet. A fact that differs from a stored one is refused, unless it is a `correction`.

    Records are dataclasses, or a DataFrame with a file's columns. One call's are stored whole or
    not at all, and under `validate_only` they are only checked. Further keywords of a question are
    fields of LifeOptions or RiskOptions, such as `spectrum` or `mission_mix`.
    """

    def __init__(self, client: "Client", name: str) -> None:
        self._client = client
        self.name = f"fleets/{_escaped(name)}"

    @property
    def frames(self) -> Frames:
        """Answers and records as DataFrames, such as `fleet.frames.plan()`. They need pandas."""
        return Frames(self)

    def definition(self) -> dict[str, Any]:
        """As proto JSON, which Client.apply_fleet takes."""
        return dict(self._client.call("GetFleet", name=self.name)["definition"])

    def tail_name(self, tail: str) -> str:
        """The tail's resource name, for Client.call."""
        return f"{self.name}/tails/{_escaped(tail)}"

    def _write(self, method: str, **request: object) -> Receipt:
        return decode(Receipt, self._client.call(method, parent=self.name, **request)["receipt"])

    def _import(self, method: str, name: str, frame: "DataFrame", **flags: bool) -> Receipt:
        file = FrameFile(name, frame)
        with file.naming_rows():
            answer = self._client.call(method, parent=self.name, **file.request, **flags)
        return dataclasses.replace(decode(Receipt, answer["receipt"]),
                                   notes=[file.by_rows(note) for note in answer["notes"]])

    def _record(self, calls: tuple[str, str], name: str, records: "Iterable[_Record] | DataFrame",
                to_message: Callable[[_Record, str], messages.Message],
                check: Callable[[list[messages.Message]], None] | None = None, /,
                **flags: bool) -> Receipt:
        """Of the two `calls`, one takes the list `name` and the other takes a file."""
        if is_frame(records):
            return self._import(calls[1], name, records, **flags)
        listed = [to_message(record, f"{name}[{i}]") for i, record in enumerate(records)]
        if check:
            check(listed)
        with naming_items(name):
            answer = self._client.call(calls[0], parent=self.name, **{name: listed}, **flags)
        return dataclasses.replace(decode(Receipt, answer["receipt"]), notes=[
            f'tail "{tail}" is new to the fleet, and is added'
            for tail in answer.get("added_tails", ())])

    def _list(self, kind: type[_Record], method: str, name: str, tail: str,
              show_withdrawn: bool) -> list[_Record]:
        return [decode(kind, record) for record in self._client.pages(
            method, name, parent=self.name, tail=tail, show_withdrawn=show_withdrawn)]

    def _withdraw(self, kind: type[_Record], method: str, **request: object) -> _Record:
        return decode(kind, self._client.call(method, parent=self.name, **request))

    def add_tails(self, *tails: str) -> Receipt:
        return self._write("AddTails", tails=tails)

    def tails(self) -> list[Tail]:
        listed = self._client.pages("ListTails", "tails", parent=self.name)
        return [decode(Tail, tail) for tail in listed]

    def send_flights(self, flights: "Iterable[Flight] | DataFrame", *,
                     correction: bool = False) -> Receipt:
        """Returns once all are durable. They go in batches, so a refusal keeps the earlier ones.
        A DataFrame goes in one request."""
        if is_frame(flights):
            return self._import("ImportLoads", "flights", flights, correction=correction)
        total, sent = Receipt(0, 0, 0, 0, 0), 0
        for batch in _batches(flights):
            with naming_items("flights", first=sent):
                more = self._write("StreamLoads", flights=batch, correction=correction)
            sent += len(batch)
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

    def record_prior_service(self, tails: "Iterable[PriorService] | DataFrame", *,
                             correction: bool = False, validate_only: bool = False) -> Receipt:
        """Tails that the fleet lacks are added. `tails()` lists what is stored."""
        return self._record(("RecordPriorService", "ImportTails"), "tails", tails,
                            messages.prior_service, correction=correction,
                            validate_only=validate_only)

    def withdraw_prior_service(self, tail: str) -> Tail:
        """The tail is then taken as new."""
        return self._withdraw(Tail, "WithdrawPriorService", tail=tail)

    def record_logbook(self, entries: "Iterable[LogbookEntry] | DataFrame", *,
                       correction: bool = False, validate_only: bool = False) -> Receipt:
        """A list must number a tail's entries of one day. A frame's are numbered for it."""
        return self._record(("RecordLogbook", "ImportLogbook"), "entries", entries,
                            messages.logbook_entry, messages.check_entry_numbers,
                            correction=correction, validate_only=validate_only)

    def logbook(self, tail: str = "", *, show_withdrawn: bool = False) -> list[StoredLogbookEntry]:
        return self._list(StoredLogbookEntry, "ListLogbook", "entries", tail, show_withdrawn)

    def withdraw_logbook_entry(self, entry: LogbookEntry) -> StoredLogbookEntry:
        """Only its tail, date and `entry` are read."""
        return self._withdraw(StoredLogbookEntry, "WithdrawLogbookEntry",
                              entry=messages.logbook_entry(entry, "entry"))

    def record_inspections(self, inspections: "Iterable[Inspection] | DataFrame", *,
                           correction: bool = False, validate_only: bool = False) -> Receipt:
        return self._record(("RecordInspections", "ImportInspections"), "inspections", inspections,
                            messages.inspection, correction=correction, validate_only=validate_only)

    def inspections(self, tail: str = "", *,
                    show_withdrawn: bool = False) -> list[StoredInspection]:
        return self._list(StoredInspection, "ListInspections", "inspections", tail, show_withdrawn)

    def withdraw_inspection(self, inspection: Inspection) -> StoredInspection:
        """Takes a listed one, or one with its tail, its place and enough details to pick it."""
        message = messages.inspection(inspection, "inspection")
        if isinstance(inspection, StoredInspection):
            message["sequence"] = inspection.sequence
        return self._withdraw(StoredInspection, "WithdrawInspection", inspection=message)

    def record_repairs(self, repairs: "Iterable[Repair] | DataFrame", *,
                       correction: bool = False, validate_only: bool = False) -> Receipt:
        return self._record(("RecordRepairs", "ImportRepairs"), "repairs", repairs,
                            messages.repair, correction=correction, validate_only=validate_only)

    def repairs(self, tail: str = "", *, show_withdrawn: bool = False) -> list[StoredRepair]:
        return self._list(StoredRepair, "ListRepairs", "repairs", tail, show_withdrawn)

    def withdraw_repair(self, repair: Repair) -> StoredRepair:
        """Only its tail, control point and place are read."""
        return self._withdraw(StoredRepair, "WithdrawRepair",
                              repair=messages.repair(repair, "repair"))

    def record_part_changes(self, part_changes: "Iterable[PartChange] | DataFrame", *,
                            correction: bool = False, validate_only: bool = False) -> Receipt:
        return self._record(("RecordPartChanges", "ImportPartChanges"), "part_changes",
                            part_changes, messages.part_change, correction=correction,
                            validate_only=validate_only)

    def part_changes(self, tail: str = "", *,
                     show_withdrawn: bool = False) -> list[StoredPartChange]:
        return self._list(StoredPartChange, "ListPartChanges", "part_changes", tail, show_withdrawn)

    def withdraw_part_change(self, part_change: PartChange) -> StoredPartChange:
        """Only its tail, part and place are read."""
        return self._withdraw(StoredPartChange, "WithdrawPartChange",
                              part_change=messages.part_change(part_change, "part_change"))

    def record_readings(self, readings: "Iterable[Reading] | DataFrame", *,
                        correction: bool = False, validate_only: bool = False) -> Receipt:
        naming = naming_items("readings")
        if is_frame(readings):
            readings, rows = readings_in(readings)
            naming = naming_rows("readings", rows)
        with naming:
            return self._write("RecordReadings", readings=[*map(messages.reading, readings)],
                               correction=correction, validate_only=validate_only)

    def remaining_life(self, tail: str, quantiles: Sequence[float] = (),
                       **options: object) -> RemainingLife:
        """The default levels are 0.05, 0.5 and 0.95."""
        return decode(RemainingLife, self._client.call(
            "GetRemainingLife", name=self.tail_name(tail),
            options=messages.options(options, quantiles=quantiles)))

    def remaining_lives(self, quantiles: Sequence[float] = (),
                        **options: object) -> list[RemainingLife]:
        """Those of all tails in service, most urgent first."""
        listed = self._client.pages("ListRemainingLives", "lives", parent=self.name,
                                    options=messages.options(options, quantiles=quantiles))
        return [decode(RemainingLife, life) for life in listed]

    def risk(self, tail: str, *, inspect_after: Sequence[int] = (), steps: int = 0,
             inspect_at_hours: Iterable[float] = (), inspect_on: Iterable[When] = (),
             inspect_every: int = 0, with_outcomes: bool = False, planning: Planning | None = None,
             **options: object) -> Risk:
        """At the planned inspections, and at even steps up to the horizon.

        `with_outcomes` says what follows if the first finds nothing, and if it finds a crack.
        """
        if isinstance(inspect_on, str) or not isinstance(inspect_on, Iterable):
            raise ValueError(f"inspect_on must be a list of dates, such as [{inspect_on!r}]")
        days = [timestamp(day, f"inspect_on[{i}]") for i, day in enumerate(inspect_on)]
        schedule = _given(inspect_at_hours=[*inspect_at_hours], inspect_on=days,
                          inspect_every=inspect_every, with_outcomes=with_outcomes)
        return decode(Risk, self._client.call(
            "GetRisk", name=self.tail_name(tail),
            options=messages.options(options, planning=planning),
            schedule=dict(schedule, inspect_after=inspect_after, steps=steps)))

    def plan(self, *, budget: int = 0, tails: Iterable[str] = (), with_remedies: bool = False,
             planning: Planning | None = None, scheduling: Scheduling | None = None,
             **options: object) -> InspectionPlan:
        """Each tail's latest safe inspection, and the best `budget` tails to inspect now.

        `with_remedies` says what would clear each tail that is due now. With `scheduling`, the
        plan has a schedule.
        """
        return decode(InspectionPlan, self._client.call(
            "PlanInspections", name=self.name, budget=budget,
            options=messages.options(options, planning=planning),
            scheduling=None if scheduling is None else messages.scheduling(scheduling),
            **_given(tails=_names(tails), with_remedies=with_remedies)))

    def usage(self, tails: Iterable[str] = (), *, with_exceedances: bool = False,
              **request: object) -> FleetUsage:
        """Equivalent hours and severity. Further keywords are fields of GetUsageRequest."""
        return decode(FleetUsage, self._client.call(
            "GetUsage", name=self.name, tails=_names(tails), with_exceedances=with_exceedances,
            **request))

    def report(self, tails: Iterable[str] = (), *, planning: Planning | None = None,
               **options: object) -> Report:
        """A page for each of these tails, or else for each in service."""
        return decode(Report, self._client.call(
            "GetReport", name=self.name, tails=_names(tails),
            options=messages.options(options, planning=planning)))

    def watch(self, after_sequence: int = 0) -> Iterator[Changes]:
        """Yields at once, and then whenever the twins move. It resumes after a break."""
        return self._client.watch(self.name, after_sequence)
