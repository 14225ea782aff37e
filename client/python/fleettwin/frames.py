"""A fleet's answers and records as DataFrames."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

from . import answer_rows, record_rows
from .planning import Scheduling
from .record_rows import with_state
from .table import frame_of

if TYPE_CHECKING:
    from pandas import DataFrame

    from .fleet import Fleet


class Frames:
    """Each has the columns of the command line's CSV, with numbers unrounded and times in UTC.

    Further keywords are those of the Fleet's method. A frame of records can be recorded again.
    """

    def __init__(self, fleet: "Fleet") -> None:
        self._fleet = fleet

    def _length_unit(self) -> str:
        return "in" if self._fleet.definition()["units"] == "US" else "mm"

    def lives(self, quantiles: Sequence[float] = (), **options: Any) -> "DataFrame":
        """A row for each tail, control point and level. Of several points, "*" is the first to
        fail. The most urgent tail comes first."""
        levels = [*quantiles] or [0.05, 0.5, 0.95]
        lives = self._fleet.remaining_lives(levels, **options)
        return frame_of(answer_rows.LIVES, answer_rows.lives(lives, levels))

    def risk(self, tail: str, **options: Any) -> "DataFrame":
        """A row for each control point at each planned inspection and step."""
        return frame_of(answer_rows.RISK, answer_rows.risk(self._fleet.risk(tail, **options)))

    def plan(self, *, with_remedies: bool = True, **options: Any) -> "DataFrame":
        plan = self._fleet.plan(with_remedies=with_remedies, **options)
        return frame_of(answer_rows.PLAN, answer_rows.plan(plan, self._length_unit()))

    def visits(self, scheduling: Scheduling = Scheduling(), **options: Any) -> "DataFrame":
        """The schedule by date, and then the tails that could not be put on it."""
        schedule = self._fleet.plan(scheduling=scheduling, **options).schedule
        rows = answer_rows.visits(schedule, self._length_unit()) if schedule else ()
        return frame_of(answer_rows.VISITS, rows)

    def usage(self, tails: Iterable[str] = (), **request: Any) -> "DataFrame":
        return frame_of(answer_rows.USAGE, answer_rows.usage(self._fleet.usage(tails, **request)))

    def exceedances(self, tails: Iterable[str] = (), **request: Any) -> "DataFrame":
        """The tail "*" is the whole fleet."""
        usage = self._fleet.usage(tails, with_exceedances=True, **request)
        return frame_of(answer_rows.EXCEEDANCES, answer_rows.exceedances(usage))

    def flights(self, tail: str = "", status: Literal["USED", "QUARANTINED", "VOIDED"] | None = None
                ) -> "DataFrame":
        """A row for each flight and channel, with its extremes and not its loads."""
        return frame_of(record_rows.FLIGHTS, record_rows.flights(self._fleet.flights(tail, status)))

    def prior_service(self) -> "DataFrame":
        """A row for each period. A tail with none is taken as new."""
        return frame_of(record_rows.PRIOR_SERVICE, record_rows.prior_service(self._fleet.tails()))

    def logbook(self, tail: str = "", *, show_withdrawn: bool = False) -> "DataFrame":
        listed = self._fleet.logbook(tail, show_withdrawn=show_withdrawn)
        return frame_of(with_state(record_rows.LOGBOOK, show_withdrawn),
                        map(record_rows.logbook_entry, listed))

    def inspections(self, tail: str = "", *, show_withdrawn: bool = False) -> "DataFrame":
        """So that `crack_size` holds numbers, a bound's sign is in `size_bound`."""
        listed = self._fleet.inspections(tail, show_withdrawn=show_withdrawn)
        return frame_of(with_state(record_rows.INSPECTIONS, show_withdrawn),
                        map(record_rows.inspection, listed))

    def repairs(self, tail: str = "", *, show_withdrawn: bool = False) -> "DataFrame":
        listed = self._fleet.repairs(tail, show_withdrawn=show_withdrawn)
        return frame_of(with_state(record_rows.REPAIRS, show_withdrawn),
                        map(record_rows.repair, listed))

    def part_changes(self, tail: str = "", *, show_withdrawn: bool = False) -> "DataFrame":
        listed = self._fleet.part_changes(tail, show_withdrawn=show_withdrawn)
        return frame_of(with_state(record_rows.PART_CHANGES, show_withdrawn),
                        map(record_rows.part_change, listed))
