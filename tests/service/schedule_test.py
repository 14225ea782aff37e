"""The calendar of inspections, its costs, and its iCalendar file."""

import math
import random
from collections import Counter
from datetime import timedelta
from statistics import NormalDist

import pytest

from fleettwin import FleetTwinError
from planned_fleet import LAST_DAY, PlannedFleet, day_of, stamp
from used_fleets import A50, CYCLES, HOURS, LOG10_RATE, NEW_SIZE, SLOPE, Case, size_after

CHECK = {"name": "100-hour", "every_hours": 100}
COSTS = {"inspection": 500, "extra_visit": 200, "repair": 9000, "failure": 1e7}


def first_visits(schedule):
    return {visit["tail"]: visit for visit in reversed(schedule["visits"])}


def test_an_inspection_joins_the_last_check_before_it_is_due(server):
    fleet = PlannedFleet(server, {"T": 300})
    alone, = first_visits(fleet.schedule()).values()
    assert (alone["at"], alone["check"]) == (fleet.due("T")["due"], "")

    joined = fleet.schedule(checks=[CHECK])["visits"][0]
    assert joined["check"] == "100-hour"
    assert joined["at"]["hours"] == pytest.approx(alone["at"]["hours"] // 100 * 100, abs=HOURS)

    day = day_of(alone["at"]) - timedelta(1)
    booked = fleet.schedule(checks=[CHECK], booked_checks=[
        {"tail": "T", "date": stamp(day + timedelta(days)), "name": name}
        for days, name in ((0, "paint"), (2, "too late"))])["visits"][0]
    assert (booked["check"], day_of(booked["at"])) == ("paint", day)


def test_a_full_hangar_brings_visits_forward_or_grounds_a_tail_but_never_passes_a_limit(server):
    ages = {"A": 300, "B": 300, "C": 300, "X": 600, "Y": 600}
    fleet = PlannedFleet(server, ages)

    def fullest(schedule):
        return max(Counter(day_of(visit["at"]) + timedelta(day) for visit in schedule["visits"]
                           for day in range(10)).values())

    assert fullest(fleet.schedule(6, hangar={"days": 10})) > 1
    schedule = fleet.schedule(6, hangar={"capacity": 1, "days": 10})
    assert fullest(schedule) == 1
    assert all(visit["at"]["flights"] <= visit["due"]["flights"] for visit in schedule["visits"])
    first = first_visits(schedule)
    assert [first[tail]["grounded_days"] for tail in "ABC"] == [0, 0, 0]
    assert {(first[tail]["grounded_days"], first[tail]["at"]["flights"]) for tail in "XY"} == {
        (0, 600), (10, 600)}


def test_a_tail_that_follows_its_calendar_stays_under_the_limit(server):
    fleet = PlannedFleet(server, {"T": 600})
    visits = fleet.schedule(24, checks=[CHECK])["visits"]
    assert len(visits) >= 2
    age = 600
    for visit in visits:
        # Two estimates of one limit differ by their sampling errors.
        assert fleet.due("T")["due"]["flights"] - age == pytest.approx(
            visit["due"]["flights"] - age, rel=0.08)
        if visit["at"]["flights"] > age:
            fleet.record("RecordLogbook", entries=[{
                "tail": "T", "start_date": stamp(LAST_DAY + timedelta(age - 599)),
                "date": stamp(LAST_DAY + timedelta(visit["at"]["flights"] - 600)),
                "hours": (visit["at"]["flights"] - age) * HOURS, "mission": "usual"}])
        age = visit["at"]["flights"]
        fleet.inspect("T", age)


def test_a_calendar_repairs_an_open_crack_and_ends_where_a_tail_cannot_be_cleared(server):
    fleet = PlannedFleet(server, {"cracked": 200, "old": 900}, {"eye": 40}, usual="eye")
    fleet.inspect("cracked", 200, 1.0, method="eddy")
    schedule = fleet.schedule(open_crack_share=0.05)
    first = first_visits(schedule)
    assert first["cracked"]["repairs_open_crack"]
    assert first["cracked"]["pcd"]["value"] == pytest.approx(1, abs=0.01)
    assert first["old"]["cannot_clear"] and first["old"]["remedies"]
    assert schedule["unfinished_tails"] == ["old"]


def test_expected_repairs_agree_with_simulated_cracks_and_costs_add_up(server):
    schedule = PlannedFleet(server, {"T": 600}).schedule(1, costs=COSTS)
    expected = schedule["expectation"]
    assert expected["inspections"] == 1
    assert expected["cost"] == pytest.approx(
        500 + 200 + 9000 * expected["repairs"] + 1e7 * expected["failures"])

    rng, case = random.Random(1), Case()

    def chance_of_a_find():
        flights = 500 * rng.lognormvariate(0, 0.2) + 100 * rng.lognormvariate(0, 0.2)
        size = size_after(flights * CYCLES, NEW_SIZE * rng.lognormvariate(0, case.size_sd),
                          rng.gauss(LOG10_RATE, case.rate_sd))
        return NormalDist().cdf(math.log(size / A50) / SLOPE)

    truth = sum(chance_of_a_find() for _ in range(20_000)) / 20_000
    assert expected["repairs"] == pytest.approx(
        truth, abs=4 * math.hypot(schedule["visits"][0]["pcd"]["sampling_error"], 0.002))


def test_deferring_raises_the_risk_and_says_when_that_is_too_late(server):
    fleet = PlannedFleet(server, {"T": 300})
    visit = fleet.schedule(checks=[CHECK])["visits"][0]
    spare = (day_of(visit["due"]) - day_of(visit["at"])).days
    assert spare > 0
    short, long = (fleet.schedule(checks=[CHECK], costs=COSTS,
                                  deferral={"tail": "T", "days": days})["deferral"]
                   for days in (spare, spare + 300))
    assert (short["is_overdue"], long["is_overdue"]) == (False, True)
    assert short["deferred_sfpof"]["value"] <= 1.1e-7 < 1e-6 < long["deferred_sfpof"]["value"]
    assert long["deferred"]["failures"] > 3 * long["scheduled"]["failures"]
    assert long["deferred"]["cost"] > long["scheduled"]["cost"]
    assert "It would be overdue" in fleet.run("plan", "--from", LAST_DAY, "--defer", "T",
                                              "--defer-days", 300)
    with pytest.raises(FleetTwinError, match="no inspection on this calendar"):
        fleet.schedule(1, deferral={"tail": "T", "days": 5})


def test_the_icalendar_file_has_every_tail_and_keeps_names_as_text(server, tmp_path):
    odd = "N1, BEGIN:VEVENT; \\ " + "ü" * 40
    fleet = PlannedFleet(server, {odd: 300, "later": 101})
    rows = fleet.rows("plan", "--schedule", "--from", LAST_DAY, "--months", 6, "--ical",
                      tmp_path / "plan.ics")
    assert [row["tail"] for row in rows] == [odd]
    written = (tmp_path / "plan.ics").read_bytes()
    assert written.count(b"\n") == written.count(b"\r\n")
    assert all(len(line) <= 75 and line.decode() for line in written.splitlines())

    lines = written.decode().replace("\r\n ", "").splitlines()
    assert (lines[0], lines[-1], lines.count("BEGIN:VEVENT")) == (
        "BEGIN:VCALENDAR", "END:VCALENDAR", 2)
    assert "SUMMARY:N1\\, BEGIN:VEVENT\\; \\\\ " + "ü" * 40 + ": inspection" in lines
    assert [line[-8:] for line in lines if line.startswith("DTSTART")] == [
        rows[0]["date"].replace("-", ""), f"{day_of(fleet.due('later')['due']):%Y%m%d}"]
    assert len({line for line in lines if line.startswith("UID:")}) == 2
