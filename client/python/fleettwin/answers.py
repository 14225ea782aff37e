"""The main fields of a server's answers. proto/fleettwin/v1 documents each, and Client.call gives
them all."""

from dataclasses import dataclass, field
from datetime import date as Day
from datetime import datetime

from .facts import ServicePeriod


@dataclass(frozen=True)
class Moment:
    """A point in a tail's service since new. Hours and date are None if no record gives them."""

    flights: int
    hours: float | None
    date: Day | None


@dataclass(frozen=True)
class Doubt:
    """A check that a record failed, such as "CLIPPED", and what was seen."""

    kind: str
    reason: str
    channel: str


@dataclass(frozen=True)
class QuarantinedRecord:
    """A flight, or with a control point or a part the work after that flight."""

    tail: str
    flight: int
    control_point: str
    doubts: list[Doubt]


@dataclass(frozen=True)
class Receipt:
    """What became of some facts. They are all durable. `notes` say how a DataFrame was read."""

    sequence: int
    added: int
    repeated: int
    corrected: int
    superseded: int
    quarantined: list[QuarantinedRecord] = field(default_factory=list, compare=False)
    notes: list[str] = field(default_factory=list, compare=False)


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
class FlightReview:
    """Its decision is "RELEASE" or "VOID". An imported copy equals it."""

    decision: str
    note: str
    recorded_by: str = field(compare=False)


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
    review: FlightReview | None = None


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
    prior_service: list[ServicePeriod] = field(default_factory=list)


@dataclass(frozen=True)
class LifeQuantile:
    """The tail fails within `flights` with probability `level`. If censored, it lasts longer."""

    level: float
    flights: float
    censored: bool
    cycles: float
    hours: float | None
    end_time: datetime | None
    sampling_error: float | None = None


@dataclass(frozen=True)
class ControlPointLife:
    control_point: str
    quantiles: list[LifeQuantile]
    flags: list[str]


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
    now: Moment | None = None
    taken_as_new: bool | None = None
    control_points: list[ControlPointLife] = field(default_factory=list)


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
    at: Moment | None = None


@dataclass(frozen=True)
class RiskProfile:
    next_flight: Probability
    within_horizon: Probability
    limit_flight: int | None
    flights: list[RiskAt]
    last_safe: Moment | None = None


@dataclass(frozen=True)
class ControlPointRisk:
    control_point: str
    profile: RiskProfile | None
    flags: list[str]


@dataclass(frozen=True)
class Outcome:
    """What follows one outcome of an inspection. With `safe_flights` of 0 the tail is still over
    the limit, and with None it stays under it for 100,000 flights."""

    probability: Probability | None
    next_flight: Probability | None
    safe_flights: int | None
    last_safe: Moment | None
    interval_end: Moment | None = None


@dataclass(frozen=True)
class Remedy:
    """Work that would clear a tail: "METHOD", "BETTER_METHOD", "REPAIR" or "REPLACEMENT"."""

    kind: str
    method: str
    a50: float | None
    outcome: Outcome
    control_points: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Expectation:
    """What some planned inspections are expected to bring. It has no cost without Costs."""

    inspections: int
    repairs: float
    failures: float
    cost: float | None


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
    now: Moment | None = None
    taken_as_new: bool | None = None
    if_nothing_found: Outcome | None = None
    if_found: Outcome | None = None
    remedies: list[Remedy] = field(default_factory=list)
    expectation: Expectation | None = None
    control_points: list[ControlPointRisk] = field(default_factory=list)
    due: Moment | None = None
    due_reason: str | None = None


@dataclass(frozen=True)
class Due:
    """With no next_flight, the tail has no answer. With no last_safe_flight alone, none is due.

    Its reason is "RISK_LIMIT", "CRACK_OPEN", "LONGEST_INTERVAL" or "RECORD_IN_DOUBT".
    """

    tail: str
    flights_flown: int
    last_safe_flight: int | None
    control_point: str
    next_flight: Probability | None
    flags: list[str]
    pcd: Probability | None = None
    now: Moment | None = None
    taken_as_new: bool | None = None
    due: Moment | None = None
    reason: str | None = None
    if_nothing_found: Outcome | None = None
    remedies: list[Remedy] = field(default_factory=list)
    open_cracks: list[str] = field(default_factory=list)
    error: str = ""


@dataclass(frozen=True)
class Pick:
    tail: str
    pof_without: Probability | None
    pof_with: Probability | None
    variance_removed: float | None


@dataclass(frozen=True)
class Visit:
    """A tail's stay in the hangar. If it is due earlier, the tail must not fly in between."""

    tail: str
    at: Moment
    due: Moment
    check: str
    grounded_days: int
    pcd: Probability | None
    cannot_clear: bool
    remedies: list[Remedy]
    repairs_open_crack: bool
    reason: str | None = None


@dataclass(frozen=True)
class DeferralEffect:
    """A tail's visits as they are scheduled, and with the first put off."""

    tail: str
    scheduled_at: Moment | None
    deferred_to: Moment | None
    scheduled_sfpof: Probability | None
    deferred_sfpof: Probability | None
    scheduled: Expectation | None
    deferred: Expectation | None
    is_overdue: bool


@dataclass(frozen=True)
class Schedule:
    """Visits up to the day before `end_date`. `icalendar` has its own line ends: save its bytes."""

    start_date: Day
    end_date: Day
    visits: list[Visit]
    unscheduled_tails: list[str]
    unfinished_tails: list[str]
    expectation: Expectation | None
    deferral: DeferralEffect | None
    icalendar: str = field(repr=False)


@dataclass(frozen=True)
class InspectionPlan:
    sequence: int
    limit: float
    tails: list[Due]
    picks: list[Pick]
    stale: bool = False
    schedule: Schedule | None = None


@dataclass(frozen=True)
class ExceedanceCurve:
    """How often each level is crossed in 1,000 hours, or under `per_flights` in 1,000 flights."""

    channel: str
    levels: list[float]
    counts: list[float]
    per_flights: bool
    flights: int


@dataclass(frozen=True)
class ControlPointUsage:
    """The hours are the fitted part's own. Severity is equivalent hours over hours."""

    control_point: str
    hours: float | None
    equivalent_hours: float | None
    severity: float | None
    recorded_severity: float | None
    estimated_share: float
    serial: str
    flags: list[str]


@dataclass(frozen=True)
class TailUsage:
    tail: str
    flights_flown: int
    now: Moment | None
    taken_as_new: bool
    control_points: list[ControlPointUsage]
    exceedances: list[ExceedanceCurve]
    flags: list[str]


@dataclass(frozen=True)
class FleetUsage:
    """Without a defined baseline, severity is against the fleet's mean usage."""

    sequence: int
    has_defined_baseline: bool
    tails: list[TailUsage]
    exceedances: list[ExceedanceCurve]
    stale: bool = False


@dataclass(frozen=True)
class Report:
    """A whole HTML document, with a page for each tail to print and sign."""

    sequence: int
    html: str = field(repr=False)
    pages: int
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
