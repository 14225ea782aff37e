"""What is sent to a server. Names are the schema's, and units are the fleet's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

# A day, a time or ISO 8601 text. With no zone it is in UTC. A server gives back a datetime.
When = datetime | date | str
# Each mission's share of the hours, in any unit.
MissionMix = Mapping[str, float]


@dataclass(frozen=True)
class Samples:
    """A time series, which the server counts. `on_ground` marks each of its values, and `lost`
    is how many more there should have been in the air."""

    values: Sequence[float]
    on_ground: Sequence[bool] | None = None
    lost: int | None = None


@dataclass(frozen=True)
class Cycles:
    """Counted cycles, as parallel sequences. With no counts, each occurs once."""

    ranges: Sequence[float]
    means: Sequence[float]
    counts: Sequence[float] = ()


@dataclass(frozen=True)
class Channel:
    """One load signal. It needs no name if the fleet reads only one."""

    name: str = ""
    samples: Samples | None = None
    cycles: Cycles | None = None


@dataclass(frozen=True)
class Flight:
    """One flight's loads. A start time with no zone is in UTC."""

    tail: str
    number: int
    channels: Sequence[Channel]
    start_time: datetime | None = None
    hours: float | None = None


@dataclass(frozen=True)
class Inspection:
    """A finding: a measured crack_size, or else what `finding` or `unsized` says.

    `finding` takes a file's words, such as "nothing", "ND" or "found". Its place is `after_flight`,
    or else `airframe_hours`, or else `date`. `repeat` numbers those that are alike in all else.
    With `size_bound`, the size is only a bound. One that is `released` is used in spite of doubts.
    """

    tail: str
    after_flight: int | None = None
    crack_size: float | None = None
    sd: float | None = None
    unsized: Literal["NOTHING_FOUND", "CRACK_FOUND"] | None = None
    control_point: str = ""
    method: str = ""
    size_bound: Literal["LESS_THAN", "GREATER_THAN", "<", ">"] | None = None
    released: bool | None = None
    finding: str | None = None
    airframe_hours: float | None = None
    date: When | None = None
    inspector: str = ""
    work_order: str = ""
    remarks: str = ""
    repeat: int | None = None


@dataclass(frozen=True)
class Repair:
    """A repair or a replacement, which restarts the damage. It is placed as an Inspection is."""

    tail: str
    after_flight: int | None = None
    kind: Literal["REPAIR", "REPLACEMENT", "repair", "replacement", "repaired",
                  "replaced"] = "REPAIR"
    control_point: str = ""
    airframe_hours: float | None = None
    date: When | None = None
    inspector: str = ""
    work_order: str = ""
    remarks: str = ""


@dataclass(frozen=True)
class Reading:
    """What a control point's sensors read, by their names. An sd overrides the definition's."""

    tail: str
    after_flight: int
    values: Mapping[str, float]
    sds: Mapping[str, float] = field(default_factory=dict)
    control_point: str = ""


@dataclass(frozen=True)
class ServicePeriod:
    """Flying of which only the totals are known. It needs hours, flights or both.

    `mission_mix` may be one mission's name. `severity` is damage in an hour over the baseline's.
    """

    hours: float | None = None
    flights: int | None = None
    mission_mix: MissionMix | str | None = None
    severity: float | None = None
    severity_sd: float | None = None
    start_date: When | None = None
    end_date: When | None = None


@dataclass(frozen=True)
class PriorService:
    """A tail's service before its logbook and its recorded flights, the oldest period first."""

    tail: str
    periods: Sequence[ServicePeriod]


@dataclass(frozen=True)
class LogbookEntry:
    """The hours flown on a day, or since `start_date`. `entry` numbers those of one day from 1."""

    tail: str
    date: When
    hours: float
    landings: int | None = None
    mission: str = ""
    flights: int | None = None
    entry: int | None = None
    start_date: When | None = None
    remarks: str = ""


@dataclass(frozen=True)
class PartChange:
    """A part is fitted on `date`. With no date, flight or hours, the tail was built with it.

    `prior_service` is for a part from outside the fleet, with zero hours if it is new.
    """

    tail: str
    serial: str
    date: When | None = None
    part: str = ""
    after_flight: int | None = None
    airframe_hours: float | None = None
    prior_service: ServicePeriod | None = None
    inspector: str = ""
    work_order: str = ""
    remarks: str = ""
