"""Stored records as rows, under the columns of the command line's CSV."""

from collections.abc import Iterable, Iterator, Mapping

from . import wording
from .answers import FlightSummary, Tail
from .facts import ServicePeriod
from .stored import StoredInspection, StoredLogbookEntry, StoredPartChange, StoredRepair
from .table import Cells, Columns

_WORK: Columns = {"airframe_hours": "number", "date": "time", "inspector": "text",
                  "work_order": "text", "remarks": "text"}
_PERIOD: Columns = {
    "prior_hours": "number", "prior_flights": "count", "severity": "number",
    "severity_sd": "number", "missions": "text", "start_date": "time", "end_date": "time"}

FLIGHTS: Columns = {
    "tail": "text", "flight": "count", "date": "time", "hours": "number", "channel": "text",
    "least": "number", "greatest": "number", "status": "text", "reason": "text"}
PRIOR_SERVICE: Columns = {"tail": "text", **_PERIOD}
LOGBOOK: Columns = {
    "tail": "text", "date": "time", "entry": "count", "hours": "number", "landings": "count",
    "mission": "text", "flights": "count", "start_date": "time", "remarks": "text"}
INSPECTIONS: Columns = {
    "tail": "text", "control_point": "text", "after_flight": "count", "size_bound": "text",
    "crack_size": "number", "sd": "number", "finding": "text", "method": "text", "status": "text",
    "reason": "text", "repeat": "count", **_WORK}
REPAIRS: Columns = {"tail": "text", "control_point": "text", "after_flight": "count",
                    "kind": "text", "quarantined": "text", **_WORK}
PART_CHANGES: Columns = {"tail": "text", "part": "text", "after_flight": "count", "serial": "text",
                         "quarantined": "text", **_PERIOD, **_WORK}

_FINDINGS = {None: "sized", "NOTHING_FOUND": "nothing", "CRACK_FOUND": "found"}
_SIGNS = {"LESS_THAN": "<", "GREATER_THAN": ">"}


def with_state(columns: Columns, show_withdrawn: bool) -> Columns:
    return {**columns, "state": "text"} if show_withdrawn else columns


def _stored(record: StoredInspection | StoredRepair | StoredPartChange | StoredLogbookEntry
            ) -> Cells:
    return {**vars(record), "state": "withdrawn" if record.withdrawn else "in force"}


def _period(period: ServicePeriod) -> Cells:
    mix = period.mission_mix
    if isinstance(mix, Mapping):
        mix = "; ".join(f"{name}={str(share).removesuffix('.0')}" for name, share in mix.items())
    return {**vars(period), "prior_hours": period.hours, "prior_flights": period.flights,
            "missions": mix}


def flights(listed: Iterable[FlightSummary]) -> Iterator[Cells]:
    for flight in listed:
        for extremes in flight.channels:
            reasons = (wording.review(flight.review) if flight.review else "",
                       wording.doubts(flight.doubts, extremes.channel))
            yield {**vars(flight), **vars(extremes), "flight": flight.number,
                   "date": flight.start_time, "status": flight.status.lower(),
                   "reason": "; ".join(filter(None, reasons))}


def prior_service(tails: Iterable[Tail]) -> Iterator[Cells]:
    for tail in tails:
        yield from ({"tail": tail.tail, **_period(period)} for period in tail.prior_service)


def logbook_entry(record: StoredLogbookEntry) -> Cells:
    return _stored(record)


def inspection(record: StoredInspection) -> Cells:
    status = "released" if record.released else "quarantined"
    return {**_stored(record), "size_bound": _SIGNS.get(record.size_bound or ""),
            "sd": record.sd or None, "finding": _FINDINGS[record.unsized],
            "status": status if record.doubts else "", "reason": wording.doubts(record.doubts),
            "repeat": record.repeat if (record.repeat or 1) > 1 else None}


def repair(record: StoredRepair) -> Cells:
    return {**_stored(record), "kind": record.kind.lower(),
            "quarantined": wording.doubts(record.doubts)}


def part_change(record: StoredPartChange) -> Cells:
    return {**_stored(record), **_period(record.prior_service or ServicePeriod()),
            "quarantined": wording.doubts(record.doubts)}
