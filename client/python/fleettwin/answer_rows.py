"""Answers as rows, under the columns of the command line's CSV."""

from collections.abc import Iterable, Iterator, Sequence

from . import wording
from .answers import (ControlPointLife, FleetUsage, InspectionPlan, Moment, Probability,
                      RemainingLife, Risk, Schedule)
from .table import Cells, Columns

LIVES: Columns = {
    "tail": "text", "control_point": "text", "flights_flown": "count", "quantile": "number",
    "remaining_flights": "number", "censored": "truth", "remaining_cycles": "number",
    "remaining_hours": "number", "end_date": "forecast", "flags": "text", "sequence": "count",
    "sampling_error": "number", "condition": "text", "hours": "number", "taken_as_new": "truth"}
RISK: Columns = {
    "tail": "text", "control_point": "text", "flight": "count", "sfpof": "number",
    "interval_pof": "number", "pcd": "number", "cumulative_pof": "number", "sfpof_error": "number",
    "interval_pof_error": "number", "pcd_error": "number", "cumulative_pof_error": "number",
    "upper_bounds": "text", "limit_flight": "count", "flags": "text", "sequence": "count",
    "hours": "number", "date": "forecast", "limit_hours": "number", "limit_date": "forecast",
    "due_flights": "count", "due_hours": "number", "due_date": "forecast"}
PLAN: Columns = {
    "tail": "text", "control_point": "text", "flights_flown": "count", "last_safe_flight": "count",
    "flights_left": "count", "next_sfpof": "number", "next_sfpof_error": "number", "pcd": "number",
    "pcd_error": "number", "pick": "count", "pof_without": "number", "pof_without_error": "number",
    "pof_with": "number", "pof_with_error": "number", "variance_removed": "number", "flags": "text",
    "sequence": "count", "due_hours": "number", "due_date": "forecast", "due_flights": "count",
    "hours": "number", "hours_left": "number", "reason": "text", "remedy": "text",
    "taken_as_new": "truth"}
VISITS: Columns = {
    "tail": "text", "date": "forecast", "hours": "number", "flights": "count", "check": "text",
    "due_date": "forecast", "due_hours": "number", "due_flights": "count", "reason": "text",
    "grounded_days": "count", "pcd": "number", "notes": "text", "remedy": "text"}
USAGE: Columns = {
    "tail": "text", "control_point": "text", "hours": "number", "equivalent_hours": "number",
    "severity": "number", "recorded_severity": "number", "estimated_share": "number",
    "serial": "text", "flags": "text", "taken_as_new": "truth"}
EXCEEDANCES: Columns = {
    "tail": "text", "channel": "text", "level": "number", "exceedances": "number", "per": "text"}


def _moment(moment: Moment | None, prefix: str = "") -> Cells:
    return {prefix + name: value for name, value in vars(moment).items()} if moment else {}


def _probability(name: str, estimate: Probability | None) -> Cells:
    """A bound has no error."""
    if estimate is None:
        return {}
    return {name: estimate.value,
            f"{name}_error": None if estimate.upper_bound else estimate.sampling_error}


def lives(listed: Iterable[RemainingLife], levels: Sequence[float]) -> Iterator[Cells]:
    for life in listed:
        points = life.control_points
        if len(points) != 1:
            points = [*points, ControlPointLife("*", life.quantiles, life.flags)]
        for point in points:
            shared: Cells = {
                **vars(life), **_moment(life.now), "control_point": point.control_point,
                "flags": wording.flags([flag for flag in point.flags if flag != "OPEN_CRACK"]),
                "condition": "open_crack" if "OPEN_CRACK" in point.flags else ""}
            if not point.quantiles:
                yield from ({**shared, "quantile": level} for level in levels)
            for at in point.quantiles:
                yield {**shared, "quantile": at.level, "remaining_flights": at.flights,
                       "censored": at.censored, "remaining_hours": at.hours,
                       "remaining_cycles": at.cycles if at.cycles or not at.flights else None,
                       "end_date": at.end_time and at.end_time.date(),
                       "sampling_error": at.sampling_error}


def risk(answer: Risk) -> Iterator[Cells]:
    points = answer.control_points
    profiles = [(point.control_point, point.profile, point.flags) for point in points]
    if len(points) != 1:
        profiles.append(("*", answer.profile, answer.flags))
    for point, profile, flags in profiles:
        shared = {"tail": answer.tail, "control_point": point, "flags": wording.flags(flags),
                  "sequence": answer.sequence, "limit_flight": profile and profile.limit_flight,
                  **_moment(profile.last_safe if profile else None, "limit_"),
                  **_moment(answer.due, "due_"), "due_flights": answer.due and answer.due.flights}
        if not profile or not profile.flights:
            yield shared
            continue
        for at in profile.flights:
            estimates = {"sfpof": at.sfpof, "interval_pof": at.interval_pof, "pcd": at.pcd,
                         "cumulative_pof": at.cumulative_pof}
            row = {**shared, **_moment(at.at), "flight": at.flight, "upper_bounds": " ".join(
                name for name, estimate in estimates.items() if estimate and estimate.upper_bound)}
            for name, estimate in estimates.items():
                row |= _probability(name, estimate)
            yield row


def plan(answer: InspectionPlan, length_unit: str) -> Iterator[Cells]:
    picks: dict[str, Cells] = {
        pick.tail: {"pick": rank, "variance_removed": pick.variance_removed,
                    **_probability("pof_without", pick.pof_without),
                    **_probability("pof_with", pick.pof_with)}
        for rank, pick in enumerate(answer.picks, 1)}
    for due in answer.tails:
        row: Cells = {
            **vars(due), **_moment(due.now), **_moment(due.due, "due_"),
            **_probability("next_sfpof", due.next_flight), **_probability("pcd", due.pcd),
            **picks.get(due.tail, {}), "flags": wording.flags(due.flags),
            "sequence": answer.sequence, "reason": wording.reason(due.reason),
            "remedy": wording.remedies_if_blocked(due, length_unit)}
        if due.last_safe_flight is not None:
            row["flights_left"] = due.last_safe_flight - due.flights_flown
        if row.get("due_hours") is not None and row.get("hours") is not None:
            row["hours_left"] = row["due_hours"] - row["hours"]
        yield row


def visits(schedule: Schedule, length_unit: str) -> Iterator[Cells]:
    for visit in schedule.visits:
        yield {**vars(visit), **_moment(visit.at), **_moment(visit.due, "due_"),
               **_probability("pcd", visit.pcd), "reason": wording.reason(visit.reason),
               "notes": wording.notes(visit),
               "remedy": visit.cannot_clear and wording.remedies(visit.remedies, length_unit)}
    for tail in schedule.unscheduled_tails:
        yield {"tail": tail, "notes": "unknown: it has no answer or no dates"}


def usage(answer: FleetUsage) -> Iterator[Cells]:
    for tail in answer.tails:
        for point in tail.control_points:
            yield {**vars(tail), **vars(point), "flags": wording.flags(point.flags),
                   "estimated_share": None if point.severity is None else point.estimated_share}


def exceedances(answer: FleetUsage) -> Iterator[Cells]:
    by_tail = [("*", answer.exceedances), *((tail.tail, tail.exceedances) for tail in answer.tails)]
    for tail, curves in by_tail:
        for curve in curves:
            for level, count in zip(curve.levels, curve.counts):
                yield {"tail": tail, "channel": curve.channel, "level": level, "exceedances": count,
                       "per": "1000 flights" if curve.per_flights else "1000 hours"}
