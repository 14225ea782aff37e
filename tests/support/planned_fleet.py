"""A small simulated fleet for plans. Each tail has flown one flight of 1.5 hours a day, up to
LAST_DAY, so its hours and dates follow from its flights by arithmetic."""

import csv
from datetime import date, timedelta

from used_fleets import HOURS, Case, definition

LAST_DAY = date(2022, 4, 10)
LOGGED = 100
PARENT = "fleets/planned"


def stamp(day):
    return f"{day}T00:00:00Z"


def day_of(moment):
    return date.fromisoformat(moment["date"][:10])


class PlannedFleet:
    """`ages` gives each tail's flights since new, and `methods` each further method's a50."""

    def __init__(self, server, ages, methods=None, usual="eddy", **keys):
        self.server, self.client = server, server.client()
        given = definition("planned", Case(past="stated"))
        given["inspection_methods"] += [
            {"name": name, "pod": {"lognormal": {"median": a50, "slope": 0.2}}}
            for name, a50 in (methods or {}).items()]
        given["control_points"][0]["inspection_method"] = usual
        self.client.apply_fleet({**given, **keys})
        self.record("RecordPriorService", tails=[
            {"tail": tail, "periods": [{"hours": (age - LOGGED) * HOURS,
                                        "mission_mix": [{"mission": "usual"}]}]}
            for tail, age in ages.items()])
        for tail in ages:
            self.fly(tail, 1 - LOGGED, 0)

    def record(self, method, **fields):
        return self.client.call(method, parent=PARENT, **fields)

    def fly(self, tail, first, last):
        """On those days, counted from LAST_DAY."""
        self.record("RecordLogbook", entries=[
            {"tail": tail, "date": stamp(LAST_DAY + timedelta(day)), "hours": HOURS,
             "mission": "usual"} for day in range(first, last + 1)])

    def inspect(self, tail, age, crack_size=None, **details):
        found = {"crack_size": crack_size} if crack_size else {"unsized": "NOTHING_FOUND"}
        self.record("RecordInspections", inspections=[
            {"tail": tail, "airframe_hours": age * HOURS, **found, **details}])

    def plan(self, tails=(), scheduling=None, **planning):
        return self.client.call("PlanInspections", name=PARENT, tails=list(tails),
                                with_remedies=True, scheduling=scheduling,
                                options={"horizon_flights": 1, "planning": planning})

    def due(self, tail, **planning):
        return self.plan([tail], **planning)["tails"][0]

    def flights_left(self, tail, **planning):
        due = self.due(tail, **planning)
        return due["due"]["flights"] - due["now"]["flights"]

    def schedule(self, months=12, booked_checks=(), deferral=None, **planning):
        return self.plan((), {"start_date": stamp(LAST_DAY + timedelta(1)), "months": months,
                              "booked_checks": list(booked_checks), "deferral": deferral},
                         **planning)["schedule"]

    def risk(self, tail, **request):
        return self.client.call("GetRisk", name=f"{PARENT}/tails/{tail}", **request)

    def run(self, *arguments):
        return self.server.run(*arguments, "--fleet", "planned")

    def rows(self, *arguments):
        return list(csv.DictReader(self.run(*arguments, "--format", "csv").splitlines()))
