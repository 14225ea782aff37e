import csv

import pytest
from pytest import approx

from fleettwin import Channel, Cycles, Flight, LogbookEntry, Repair
from tracked_fleet import BASELINE, day, flights, prior, shared_server
from used_fleets import CYCLES, HOURS, RANGE

shared = pytest.fixture(shared_server, scope="module")


def table(shared, fleet, *columns):
    rows = csv.DictReader(shared.ask(fleet, "usage", "--format", "csv").splitlines())
    return {row["tail"]: [float(row[name]) if row[name] else None for name in
                          columns or ("hours", "equivalent_hours", "severity")] for row in rows}


def as_printed(*values):
    return approx(values, abs=1e-3)


def test_severity_is_damage_in_an_hour_over_the_baselines(shared):
    mix = [{"mission": "usual", "share": 3}, {"mission": "hard", "share": 1}]
    fleet = shared.fleet("ABCD", usage={"baseline": mix})
    fleet.send_flights(flights("A", 10, 3) + flights("B", 10, hours=2 * HOURS))
    fleet.send_flights(
        Flight("C", number, [Channel(cycles=Cycles([1.2 * RANGE], [60], [CYCLES]))], hours=HOURS)
        for number in range(1, 11))
    assert table(shared, fleet) == {
        "A": as_printed(15, 30, 2), "B": as_printed(30, 10, 1 / 3),
        "C": as_printed(15, 10 * 1.2 ** 3, 1.2 ** 3 / 1.5), "D": [0, 0, None]}
    assert shared.ask(fleet, "usage", "--format", "csv").startswith(
        "tail,control_point,hours,equivalent_hours,severity")
    assert "the definition's baseline" in shared.ask(fleet, "usage")


def test_with_no_baseline_the_fleets_mean_hour_is_one(shared):
    fleet = shared.fleet("ABC")
    fleet.send_flights(flights("A", 10, 2) + flights("B", 20, hours=2 * HOURS))
    fleet.record_logbook([LogbookEntry("C", day(1), 15, mission="hard")])
    mean = (20 + 20 + 30) / (15 + 60 + 15)
    assert table(shared, fleet) == {
        tail: as_printed(hours, damage / mean, damage / mean / hours)
        for tail, hours, damage in (("A", 15, 20), ("B", 60, 20), ("C", 15, 30))}
    assert "the fleet's mean usage" in shared.ask(fleet, "usage")


@pytest.mark.parametrize("usage, recorded", [(BASELINE, 1.5), ({}, 1)])
def test_prior_service_counts_at_its_stated_severity(shared, usage, recorded):
    fleet = shared.fleet("A", usage=usage)
    fleet.record_prior_service([prior("A", 100, severity=2)])
    fleet.send_flights(flights("A", 20, 1.5))
    whole = 300 + 30 * recorded
    assert table(shared, fleet, "hours", "equivalent_hours", "recorded_severity",
                 "estimated_share") == {"A": as_printed(180, whole, recorded, 300 / whole)}


def test_missing_flights_count_and_a_repair_takes_nothing_off(shared):
    fleet = shared.fleet("A", usage=BASELINE)
    fleet.send_flights(flights("A", 10, 2) + flights("A", 5, 2, first=16))
    fleet.record_repairs([Repair("A", 18)])
    assert table(shared, fleet, "hours", "equivalent_hours", "estimated_share") == {
        "A": as_printed(30, 60, 0.25)}
    assert fleet.usage().tails[0].flags == ["MISSING_FLIGHTS"]


def test_flights_with_no_hours_are_compared_by_their_count(shared):
    fleet = shared.fleet()
    fleet.send_flights(flights("A", 10, 1.5, hours=None) + flights("B", 10, 0.5, hours=None))
    assert table(shared, fleet) == {"A": [None, None, 1.5], "B": [None, None, 0.5]}


def test_an_exceedance_curve_counts_the_cycles_that_cross_each_level(shared):
    fleet = shared.fleet()
    fleet.send_flights(
        Flight("A", number, [Channel(cycles=Cycles([42, 82], [60, 60], [300, 6]))], hours=2)
        for number in range(1, 11))
    fleet.record_logbook([LogbookEntry("B", day(1), 15, mission="hard")])
    recorded, logged = (tail.exceedances[0] for tail in fleet.usage(with_exceedances=True).tails)

    def crossings(curve, *cycles):
        return [sum(count for height, count in cycles if 60 - height < level <= 60 + height)
                for level in curve.levels]

    assert recorded.counts == approx(crossings(recorded, (21, 150_000), (41, 3000)))
    assert logged.counts == approx(crossings(logged, (RANGE / 2, 3000 * CYCLES / HOURS)))
    assert {153_000, 3000} <= {round(count) for count in recorded.counts}
