import dataclasses
import math
from datetime import timedelta

import pytest
from pytest import approx

from fleettwin import Channel, Cycles, Flight, Inspection, LogbookEntry
from tracked_fleet import (BASELINE, LIFE, NO_DOUBT, band, day, definition, exactly, flags, flights,
                           median, prior, refusal, shared_server)
from used_fleets import CYCLES, HOURS, RANGE

shared = pytest.fixture(shared_server, scope="module")


def entries(count, hours=HOURS, mission="usual", first=1, tail="A", **more):
    return [LogbookEntry(tail, day(number), hours, mission=mission, **more)
            for number in range(first, first + count)]


def damage(fleet, tail="A"):
    """In usual flights."""
    return fleet.usage(tail).tails[0].control_points[0].equivalent_hours / HOURS


def test_a_logbook_equals_the_same_flights_recorded(shared):
    fleet = shared.fleet()
    fleet.record_prior_service([prior(tail, 500, mission_mix="usual") for tail in "AB"])
    fleet.record_logbook(entries(40, mission="hard"))
    fleet.send_flights(flights("B", 40, 3))
    logged, recorded = (fleet.remaining_life(tail) for tail in "AB")
    assert median(fleet) == exactly((LIFE - 620) / 3)
    assert logged.quantiles[1].hours == approx(recorded.quantiles[1].hours, rel=1e-3)
    assert abs(logged.quantiles[1].end_time - recorded.quantiles[1].end_time) < timedelta(2)
    assert (logged.now, logged.flags) == (recorded.now, [])


def test_a_mission_of_exceedances_does_the_damage_of_its_integral(shared):
    """Peaks and valleys lie evenly about 60, and the count falls tenfold for each 10 beyond 10."""
    given = definition(usage=NO_DOUBT | BASELINE)
    given["missions"].append({"name": "curve", "hours": 15, "flights": 10, "loads": [{
        "exceedances": {"steady": 60, "level": [10, 50, 70, 110], "count": [1, 1e4, 1e4, 1]}}]})
    fleet = shared.client().apply_fleet(given)
    fleet.record_logbook(entries(4, 15, "curve"))
    cubes = sum((100 - 20 * math.log10(rank + 0.5)) ** 3 for rank in range(1, 10_000)) + 100 ** 3
    assert damage(fleet) == approx(4 * cubes / RANGE ** 3 / CYCLES, rel=1e-3)
    assert fleet.remaining_life("A").now.flights == 40


@pytest.mark.parametrize("mission", ["usual", ""])
def test_each_landing_is_a_ground_air_ground_cycle(shared, mission):
    fleet = shared.fleet(usage=NO_DOUBT | BASELINE, stress={"ground": 0})
    fleet.record_logbook(entries(10, mission=mission, landings=12))
    landing = (90 / RANGE) ** 3
    assert damage(fleet) == approx(10 * (CYCLES + 12 * landing) / (CYCLES + landing))


def test_the_doubt_about_a_logbook_does_not_average_out(shared):
    fleet = shared.fleet(usage={})
    fleet.record_logbook(entries(300))
    factors = [LIFE / (300 + life) for life in band(fleet)]
    # Three standard errors of a 5% quantile of 1,000 independent scores.
    assert [math.log(factor) / 0.2 for factor in factors] == approx([1.645, 0, -1.645], abs=0.2)


@pytest.mark.parametrize("logged, count, hours", [
    (entries(16), 16, 24), (entries(16, HOURS + 0.2), 16, 27.2), (entries(16, HOURS - 0.1), 16, 24),
    (entries(16, 2 * HOURS), 32, 48), (entries(26, first=-4), 26, 39),
    (entries(16) + entries(1, entry=2), 17, 25.5),
    ([LogbookEntry("A", day(31), 30 * HOURS, mission="usual", start_date=day(0))], 30, 45)],
    ids=["same", "taxi", "rounded", "twice", "around", "second", "month"])
def test_a_flight_in_both_a_log_and_the_logbook_counts_once(shared, logged, count, hours):
    fleet = shared.fleet()
    fleet.record_logbook(logged)
    fleet.send_flights(flights("A", 16))
    now = fleet.remaining_life("A").now
    assert (now.flights, now.hours, median(fleet)) == (count, approx(hours), exactly(LIFE - count))


@pytest.mark.parametrize("others, stated", [(entries(8), None), ([], 22)])
def test_flights_that_the_recorder_missed_are_not_taken_for_taxiing(shared, others, stated):
    fleet = shared.fleet()
    fleet.send_flights(flights("A", 28))
    fleet.record_logbook([*others, LogbookEntry("A", day(28), 22 * HOURS, mission="usual",
                                                flights=stated, start_date=day(9))])
    assert median(fleet) == exactly(LIFE - 30)


def test_a_logbook_fills_a_gap_in_the_flight_numbers(shared):
    fleet = shared.fleet(usage=NO_DOUBT | BASELINE)
    fleet.send_flights(flights("A", 16) + flights("A", 4, first=27))
    assert flags(fleet) == {"MISSING_FLIGHTS"}
    fleet.record_logbook(entries(10, mission="hard", first=17))
    assert (damage(fleet), flags(fleet)) == (approx(50), set())


def test_an_evening_flight_falls_on_the_logbooks_own_day(shared):
    fleet = shared.fleet(usage={"utc_offset_hours": -8})
    fleet.send_flights([Flight("A", 1, [Channel(cycles=Cycles([RANGE], [60], [CYCLES]))],
                               day(2) + timedelta(hours=2), HOURS)])
    fleet.record_logbook(entries(1))
    assert fleet.remaining_life("A").now.hours == HOURS


def test_an_entry_with_no_mission_is_flown_as_the_tail_is(shared):
    fleet = shared.fleet(usage=NO_DOUBT | BASELINE)
    fleet.record_logbook(entries(10, mission="", first=20) + entries(10, mission="", tail="B"))
    fleet.send_flights(flights("A", 16, 2))
    assert (damage(fleet, "A"), damage(fleet, "B")) == approx((52, 10))


def test_an_entry_is_a_fact_like_the_others(shared):
    fleet = shared.fleet()
    book = entries(12)
    assert (fleet.record_logbook(book).added, fleet.record_logbook(book).repeated) == (12, 12)
    longer = dataclasses.replace(book[0], hours=3 * HOURS)
    assert "entry 1 of 2024-01-02" in refusal(fleet.record_logbook, [longer])
    assert fleet.record_logbook([longer], correction=True).corrected == 1
    assert median(fleet) == exactly(LIFE - 14)
    fleet.withdraw_logbook_entry(book[0])
    assert fleet.record_logbook(book).superseded == 1
    assert median(fleet) == exactly(LIFE - 11)

    without = fleet.definition()
    del without["missions"][0]
    assert 'must keep "usual"' in refusal(shared.client().apply_fleet, without)
    assert "only a logbook" in refusal(fleet.record_inspections, [Inspection("A", 5, finding="ND")])


def test_a_changed_mission_changes_what_was_flown(shared):
    given = definition()
    fleet = shared.client().apply_fleet(given)
    fleet.record_logbook(entries(20))
    assert median(fleet) == exactly(LIFE - 20)
    given["missions"][0]["loads"] = given["missions"][1]["loads"]
    shared.client().apply_fleet(given)
    assert median(fleet) == exactly(LIFE / 3 - 20)


@pytest.mark.parametrize("row, fault", [
    ("A,2024-01-03,5500.2,1,usual", "not the airframe's total"),
    ("A,2999-01-03,1.5,1,usual", "in the future"), ("A,2024-01-03,1.5,200,usual", "contradict"),
    ("A,2024-01-03,1.5,1,usal", 'did you mean "usual"'), ("A,2024-01-03,,1,usual", "hours"),
    ("A,2024-01-03,0,3,usual", "hours"), ("Z,2024-01-03,1.5,1,usual", 'tail "Z"')])
def test_a_bad_row_is_named_and_its_file_changes_nothing(shared, row, fault):
    fleet = shared.fleet()
    outcome = shared.import_text(
        fleet, "logbook", f"tail,date,hours,landings,mission\nA,2024-01-02,1.5,1,usual\n{row}\n")
    assert outcome.returncode != 0 and "logbook.csv:3" in outcome.stderr and fault in outcome.stderr
    assert fleet.logbook() == []


def test_a_days_equal_rows_are_all_flown_in_whatever_order(shared):
    fleet = shared.fleet()
    rows = ["A,2024-01-02,1:30,usual", "A,2024-01-02,1:30,usual", "A,2024-01-02,0:45,hard"]
    for order in rows, rows[::-1]:
        text = "\n".join(["tail,date,hours,mission", *order])
        assert shared.import_text(fleet, "logbook", text).returncode == 0
    assert sorted(entry.hours for entry in fleet.logbook()) == [0.75, 1.5, 1.5]
