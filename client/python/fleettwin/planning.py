"""An operator's rules for a plan, and how to put it on a calendar."""

from collections.abc import Sequence
from dataclasses import dataclass

from .facts import When


@dataclass(frozen=True)
class Interval:
    """A length of service, which ends with whichever of its limits comes first."""

    flights: int | None = None
    hours: float | None = None
    months: int | None = None


@dataclass(frozen=True)
class Check:
    """Maintenance that recurs anyway, and that an inspection can join. It has one period."""

    name: str
    every_hours: float | None = None
    every_months: int | None = None


@dataclass(frozen=True)
class Hangar:
    """How many tails it takes at once, and how many days an inspection takes."""

    capacity: int | None = None
    days: int | None = None


@dataclass(frozen=True)
class Costs:
    """In any one currency. `extra_visit` is what an inspection costs more outside a check."""

    inspection: float | None = None
    extra_visit: float | None = None
    repair: float | None = None
    failure: float | None = None


@dataclass(frozen=True)
class Planning:
    """What is given overrides the definition's `planning`."""

    open_crack_share: float | None = None
    longest_interval: Interval | None = None
    checks: Sequence[Check] = ()
    hangar: Hangar | None = None
    costs: Costs | None = None
    hours_per_year: float | None = None


@dataclass(frozen=True)
class BookedCheck:
    """A check that one tail is booked for, besides the recurring ones."""

    tail: str
    date: When
    name: str = ""


@dataclass(frozen=True)
class Deferral:
    """Putting off a tail's first inspection. It is weighed, and the schedule stays as it is."""

    tail: str
    days: int


@dataclass(frozen=True)
class Scheduling:
    """A calendar. By default it starts today, and is 12 months long."""

    start_date: When | None = None
    months: int | None = None
    booked_checks: Sequence[BookedCheck] = ()
    deferral: Deferral | None = None
