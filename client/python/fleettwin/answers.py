"""The main fields of a server's answers. proto/fleettwin/v1 documents each, and Client.call gives
them all."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True)
class Doubt:
    """A check that a record failed, such as "CLIPPED", and what was seen."""

    kind: str
    reason: str
    channel: str


@dataclass(frozen=True)
class QuarantinedRecord:
    """A flight, or with a control point the inspection after that flight."""

    tail: str
    flight: int
    control_point: str
    doubts: list[Doubt]


@dataclass(frozen=True)
class Receipt:
    """What became of some facts. They are all durable."""

    sequence: int
    added: int
    repeated: int
    corrected: int
    superseded: int
    quarantined: list[QuarantinedRecord] = field(default_factory=list, compare=False)


@dataclass(frozen=True)
class Placement:
    """The number that a flight was given. Its effect is "ADDED", "REPEATED" or "REPLACED"."""

    number: int
    effect: str
    start_time: datetime
    hours: float


@dataclass(frozen=True)
class PlacedFlights:
    """`notes` say how logs were read."""

    receipt: Receipt
    placements: list[Placement]
    renumbered_flights: int
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Extremes:
    channel: str
    least: float
    greatest: float


@dataclass(frozen=True)
class FlightSummary:
    """Its status is "USED", "QUARANTINED" or "VOIDED"."""

    tail: str
    number: int
    start_time: datetime | None
    hours: float | None
    channels: list[Extremes]
    status: str
    doubts: list[Doubt]


@dataclass(frozen=True)
class TailQuality:
    tail: str
    flights_flown: int
    used_flights: int
    quarantined_flights: int
    voided_flights: int
    missing_flights: int
    valid_share: float | None
    last_flight_time: datetime | None
    recorder_silent: bool
    quarantined_inspections: int


@dataclass(frozen=True)
class FlightRange:
    first: int
    last: int


@dataclass(frozen=True)
class Tail:
    tail: str
    retired: bool
    last_flight: int
    missing_flights: list[FlightRange]
    stale: bool = False


@dataclass(frozen=True)
class LifeQuantile:
    """The tail fails within `flights` with probability `level`. If censored, it lasts longer."""

    level: float
    flights: float
    censored: bool
    cycles: float
    hours: float | None
    end_time: datetime | None


@dataclass(frozen=True)
class RemainingLife:
    """It has no quantiles where a flag says why."""

    tail: str
    sequence: int
    flights_flown: int
    quantiles: list[LifeQuantile]
    governing_control_point: str
    flags: list[str]
    stale: bool = False


@dataclass(frozen=True)
class Probability:
    value: float
    sampling_error: float
    upper_bound: bool


@dataclass(frozen=True)
class RiskAt:
    flight: int
    sfpof: Probability | None
    interval_pof: Probability | None
    cumulative_pof: Probability | None
    pcd: Probability | None


@dataclass(frozen=True)
class RiskProfile:
    next_flight: Probability
    within_horizon: Probability
    limit_flight: int | None
    flights: list[RiskAt]


@dataclass(frozen=True)
class Risk:
    """It has no profile where a flag says why."""

    tail: str
    sequence: int
    flights_flown: int
    horizon_flights: int
    profile: RiskProfile | None
    flags: list[str]
    stale: bool = False


@dataclass(frozen=True)
class Due:
    """With no next_flight, the tail has no answer. With no last_safe_flight alone, none is due."""

    tail: str
    flights_flown: int
    last_safe_flight: int | None
    control_point: str
    next_flight: Probability | None
    flags: list[str]


@dataclass(frozen=True)
class Pick:
    tail: str
    pof_without: Probability | None
    pof_with: Probability | None
    variance_removed: float | None


@dataclass(frozen=True)
class InspectionPlan:
    sequence: int
    limit: float
    tails: list[Due]
    picks: list[Pick]
    stale: bool = False


@dataclass(frozen=True)
class Event:
    tail: str
    control_point: str
    after_flight: int
    kind: str


@dataclass(frozen=True)
class Changes:
    sequence: int
    changed_tails: list[str]
    whole_fleet: bool
    events: list[Event]
    stale: bool = False
