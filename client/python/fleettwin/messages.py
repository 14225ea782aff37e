"""From records and options, as a program writes them, to the schema's messages.

Each function takes the record's `place`, such as "inspections[3]", for its ValueError to name.
"""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from datetime import datetime, timezone
from typing import Any

from .codec import timestamp
from .facts import (Inspection, LogbookEntry, PartChange, PriorService, Reading, Repair,
                    ServicePeriod)
from .planning import BookedCheck, Scheduling
from .words import finding_named_by, folded, repair_named_by

Message = dict[str, Any]

_DATES = ("date", "start_date", "end_date")
_BOUNDS = {"<": "LESS_THAN", ">": "GREATER_THAN"}


def _fields(kind: type, record: Any, place: str) -> Message:
    """Those of `kind` that are set, as an older server refuses a field that it lacks."""
    if isinstance(record, Mapping):  # It is proto JSON already.
        return dict(record)
    if not isinstance(record, kind):
        raise ValueError(f"{place} is {record!r}, but must be a fleettwin.{kind.__name__}")
    message = {}
    for field in dataclasses.fields(kind):
        value = getattr(record, field.name)
        if value is None and field.default is dataclasses.MISSING:
            raise ValueError(f"{place}.{field.name} is None, but is required")
        if value is not None and not (isinstance(value, str) and not value):
            message[field.name] = (timestamp(value, f"{place}.{field.name}")
                                   if field.name in _DATES else value)
    return message


def _work(kind: type, record: Any, place: str) -> Message:
    message = _fields(kind, record, place)
    if isinstance(record, kind) and not message.keys() & {"after_flight", "airframe_hours", "date"}:
        raise ValueError(f"{place}.after_flight is None, and it has no airframe_hours or date")
    return message


def _with_shares(message: Message) -> Message:
    mix = message.get("mission_mix")
    if isinstance(mix, str):
        message["mission_mix"] = [{"mission": mix}]
    elif isinstance(mix, Mapping):
        message["mission_mix"] = [{"mission": name, "share": share} for name, share in mix.items()]
    return message


def _read_finding(words: object, message: Message, place: str) -> None:
    """As in a file, a size says more than "found" does, and only a bound agrees with "nothing"."""
    said = finding_named_by(str(words))
    if not isinstance(words, str) or (said is None and folded(words) != "sized"):
        raise ValueError(f"{place}.finding must be sized, nothing or found, not {words!r}")
    if message.get("unsized", said) != said:
        raise ValueError(f"{place}.finding is {words!r}, but unsized is {message['unsized']!r}")
    if isinstance(size := message.get("crack_size"), float) and math.isnan(size):
        del message["crack_size"]  # It is how pandas shows an empty cell.
    if "crack_size" in message:
        if said == "NOTHING_FOUND" and message.get("size_bound") != "LESS_THAN":
            raise ValueError(f"{place}.crack_size must be None where nothing was found")
    elif said is None:
        raise ValueError(f"{place}.crack_size is None, but the finding is sized")
    else:
        message["unsized"] = said
    if said == "NOTHING_FOUND" and "crack_size" not in message:
        message.pop("sd", None)


def inspection(record: Inspection, place: str) -> Message:
    message = _work(Inspection, record, place)
    if isinstance(bound := message.get("size_bound"), str):
        message["size_bound"] = _BOUNDS.get(bound, bound)
    if isinstance(size := message.get("crack_size"), str) and finding_named_by(size):
        _read_finding(message.pop("crack_size"), message, place)
    if "finding" in message:
        _read_finding(message.pop("finding"), message, place)
    return message


def repair(record: Repair, place: str) -> Message:
    message = _work(Repair, record, place)
    if isinstance(record, Repair) and record.kind is not None:
        message["kind"] = repair_named_by(str(record.kind))
        if message["kind"] is None:
            raise ValueError(f"{place}.kind must be repair or replacement, not {record.kind!r}")
    return message


def _period(period: ServicePeriod, place: str) -> Message:
    return _with_shares(_fields(ServicePeriod, period, place))


def prior_service(record: PriorService, place: str) -> Message:
    message = _fields(PriorService, record, place)
    if isinstance(message.get("periods"), ServicePeriod):
        raise ValueError(f"{place}.periods must be a list, even of one period")
    message["periods"] = [_period(period, f"{place}.periods[{i}]")
                          for i, period in enumerate(message.get("periods", ()))]
    return message


def logbook_entry(record: LogbookEntry, place: str) -> Message:
    return _fields(LogbookEntry, record, place)


def check_entry_numbers(entries: Sequence[Message]) -> None:
    """A server would take a day's second flight for its first sent again, and lose its hours."""
    firsts: dict[object, int] = {}
    for i, entry in enumerate(entries):
        if "date" in entry and not entry.get("entry"):
            day = datetime.fromisoformat(entry["date"]).astimezone(timezone.utc).date()
            if (first := firsts.setdefault((entry.get("tail"), day), i)) != i:
                raise ValueError(f"entries[{i}] has the tail and the day of entries[{first}]; "
                                 "if both were flown, number them with entry=1 and entry=2")


def part_change(record: PartChange, place: str) -> Message:
    message = _fields(PartChange, record, place)
    if "prior_service" in message:
        message["prior_service"] = _period(message["prior_service"], f"{place}.prior_service")
    return message


def reading(record: Reading) -> Message:
    return {
        "tail": record.tail,
        "after_flight": record.after_flight,
        "control_point": record.control_point,
        "components": [{"name": name, "value": value, "sd": record.sds.get(name, 0)}
                       for name, value in record.values.items()],
    }


def options(keywords: Mapping[str, object], **more: object) -> Message:
    """LifeOptions or RiskOptions."""
    return _with_shares({**keywords, **more})


def scheduling(calendar: Scheduling) -> Message:
    message = _fields(Scheduling, calendar, "scheduling")
    message["booked_checks"] = [_fields(BookedCheck, check, f"scheduling.booked_checks[{i}]")
                                for i, check in enumerate(message.get("booked_checks", ()))]
    return message
