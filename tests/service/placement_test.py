import dataclasses
from datetime import timedelta

import pytest
from pytest import approx

from fleettwin import Inspection, LogbookEntry, Repair
from tracked_fleet import (LIFE, SCATTER, band, day, exactly, flags, flights, life_from, median,
                           prior, refusal, shared_server)
from used_fleets import HOURS

shared = pytest.fixture(shared_server, scope="module")

ENTRY = 800 * HOURS


@pytest.fixture
def used(shared):
    """Makes a fleet whose tail A has 800 prior flights and 40 recorded ones."""
    def make(**options):
        fleet = shared.fleet(**options)
        fleet.record_prior_service([prior("A", 800)])
        fleet.send_flights(flights("A", 40))
        return fleet

    return make


def nothing(**place):
    return Inspection("A", finding="nothing", **place)


def uses(shared, fleet):
    return [each["use"] for each in shared.point(fleet)["inspections"]]


@pytest.mark.parametrize("place", [
    {"airframe_hours": ENTRY + 30 * HOURS}, {"airframe_hours": ENTRY + 30.9 * HOURS},
    {"date": day(31)}, {"date": day(30) + timedelta(hours=15)},
    {"airframe_hours": ENTRY + 30 * HOURS, "date": day(30)},
    {"after_flight": 30, "airframe_hours": ENTRY + 30 * HOURS, "date": day(30)}])
def test_hours_or_a_date_place_work_as_its_flight_does(used, place):
    bands = []
    for where in {"after_flight": 30}, place:
        fleet = used(crack=SCATTER, particles=200)
        fleet.record_inspections([Inspection("A", crack_size=2.0, **where)])
        bands.append(band(fleet))
    assert bands[1] == approx(bands[0], rel=1e-9)
    fleet = used()
    fleet.record_repairs([Repair("A", kind="replacement", **place)])
    assert (median(fleet), flags(fleet)) == (exactly(LIFE - 10), set())


def test_dates_place_work_in_a_logbook_and_in_dated_prior_service(shared):
    fleet = shared.fleet()
    fleet.record_logbook(LogbookEntry("A", day(number), HOURS, mission="usual")
                         for number in range(1, 41))
    fleet.record_prior_service([prior("B", 800, start_date=day(-1598), end_date=day(0))])
    fleet.send_flights(flights("B", 16))
    fleet.record_repairs([Repair("A", date=day(31), kind="replacement"),
                          Repair("B", date=day(-399), kind="replacement")])
    assert (median(fleet, "A"), median(fleet, "B")) == exactly((LIFE - 10, LIFE - 216))


def test_a_date_before_all_dated_flights_is_placed_early(used):
    fleet = used()
    fleet.record_repairs([Repair("A", date=day(-199), kind="replacement")])
    assert median(fleet) == exactly(LIFE - 1.5 * 200 - 40)


@pytest.mark.parametrize("crack, repair", [
    ({"date": day(-199)}, {"date": day(-230), "airframe_hours": 570 * HOURS}),
    ({"date": day(-199), "airframe_hours": 300 * HOURS}, {"date": day(-230)}),
    ({"date": day(-199)}, {"airframe_hours": 570 * HOURS}),
    ({"airframe_hours": 300 * HOURS}, {"date": day(-230)})])
def test_a_guessed_place_does_not_let_an_earlier_repair_close_a_crack(used, crack, repair):
    fleet = used(crack=SCATTER, particles=200)
    fleet.record_inspections([Inspection("A", crack_size=2.0, **crack)])
    fleet.record_repairs([Repair("A", **repair)])
    assert "OPEN_CRACK" in flags(fleet) and median(fleet) < life_from(2.0)


def test_a_repair_on_the_day_of_a_finding_follows_it(used):
    fleet = used(crack=SCATTER, particles=200)
    fleet.record_inspections([
        Inspection("A", crack_size=2.0, date=day(30), airframe_hours=ENTRY + 30 * HOURS)])
    fleet.record_repairs([Repair("A", date=day(30))])
    assert flags(fleet) == set() and median(fleet) > 1.3 * life_from(2.0)


def test_details_are_kept_and_shown_even_if_the_inspection_is_unused(shared):
    fleet = shared.fleet()
    details = {"inspector": "QA-12", "work_order": "WO-7", "remarks": "Paint stripped"}
    fleet.record_inspections([nothing(after_flight=300, date=day(9), **details)])
    assert uses(shared, fleet) == ["NO_LOADS"]
    fleet.record_repairs([Repair("B", 300, date=day(9), **details)])
    for command in ("twin", "A"), ("inspection", "list"), ("twin", "B"), ("repair", "list"):
        shown = shared.ask(fleet, *command)
        assert all(text in shown for text in ["2024-01-10", *details.values()]), shown


def test_repeating_a_method_earns_nothing_but_another_method_does(shared, used):
    fleet = used(crack=SCATTER)
    unseen = band(fleet)
    fleet.record_inspections([nothing(after_flight=40)])
    once = band(fleet)
    fleet.record_inspections([
        nothing(after_flight=40, repeat=2), nothing(airframe_hours=ENTRY + 40 * HOURS),
        nothing(date=day(41), inspector="QA-12"), *(nothing(after_flight=n) for n in (5, 39))])
    assert band(fleet) == approx(once)
    assert sorted(uses(shared, fleet)) == ["REPEATED"] * 5 + ["USED"]
    fleet.record_inspections([nothing(after_flight=40, method="ultrasonic")])
    twice = band(fleet)
    # A crack of 1.2 mm grows by a tenth in 109 flights.
    fleet.record_inspections([nothing(airframe_hours=720 * HOURS)])
    assert unseen[0] < once[0] < twice[0] < band(fleet)[0]
    assert uses(shared, fleet).count("USED") == 3


@pytest.mark.parametrize("sizes", [(2.5, None, 1.5), (None, 1.5, 2.5)])
def test_of_one_methods_findings_at_one_place_the_worst_counts(used, sizes):
    fleet = used(crack=SCATTER)
    fleet.record_inspections(Inspection("A", 40, size, finding=None if size else "ND", repeat=i)
                             for i, size in enumerate(sizes, 1))
    assert median(fleet) == approx(life_from(2.5), rel=0.02) and "OPEN_CRACK" in flags(fleet)


def test_hours_beyond_the_flights_count_as_flown_until_those_arrive(used):
    fleet = used()
    assert not fleet.record_inspections([nothing(airframe_hours=ENTRY + 50 * HOURS)]).quarantined
    assert (median(fleet), flags(fleet)) == (exactly(LIFE - 850), {"MISSING_FLIGHTS"})
    fleet.send_flights(flights("A", 15, first=41))
    assert (median(fleet), flags(fleet)) == (exactly(LIFE - 855), set())


def test_hours_far_beyond_are_quarantined_and_only_shorten_the_life(shared):
    fleet = shared.fleet()
    fleet.send_flights(flights("A", 40))
    receipt = fleet.record_repairs([Repair("A", airframe_hours=ENTRY, kind="replacement")])
    assert "prior service" in receipt.quarantined[0].doubts[0].reason
    assert median(fleet) == exactly(LIFE - 800) and "QUARANTINED_WORK" in flags(fleet)
    fleet.record_prior_service([prior("A", 800)])
    assert (median(fleet), flags(fleet)) == (exactly(LIFE - 40), set())


@pytest.mark.parametrize("place", [{"after_flight": 30}, {"date": day(31)}])
def test_too_few_hours_are_refused_or_held_if_they_came_first(shared, used, place):
    repair = Repair("A", airframe_hours=30 * HOURS, kind="replacement", **place)
    fleet = used()
    assert "at 45 hours, but the tail had flown 1245.0" in refusal(fleet.record_repairs, [repair])
    assert fleet.repairs() == []
    fleet.withdraw_prior_service("A")
    fleet.record_repairs([repair])
    fleet.record_prior_service([prior("A", 800)], correction=True)
    assert [doubt.kind for doubt in fleet.repairs()[0].doubts] == ["CONTRADICTS_FLIGHTS"]
    assert (median(fleet), flags(fleet)) == (exactly(LIFE - 840), {"QUARANTINED_WORK"})


@pytest.mark.parametrize("place", [{}, {"after_flight": 40}, {"airframe_hours": 840 * HOURS}])
def test_a_date_in_the_future_earns_nothing(used, place):
    fleet = used()
    receipt = fleet.record_repairs([Repair("A", date="2204-01-01", kind="replacement", **place)])
    assert [doubt.kind for held in receipt.quarantined for doubt in held.doubts] == ["DATE"]
    assert median(fleet) == exactly(LIFE - 840)


@pytest.mark.parametrize("place", [{"date": day(31)}, {"airframe_hours": 45}])
def test_flights_with_no_hours_or_dates_place_nothing(shared, place):
    fleet = shared.fleet()
    fleet.send_flights(flights("A", 40, is_dated=False, hours=None))
    receipt = fleet.record_repairs([Repair("A", kind="replacement", **place)])
    assert [doubt.kind for doubt in receipt.quarantined[0].doubts] == ["UNPLACED"]
    assert median(fleet) == exactly(LIFE - 40)


@pytest.mark.parametrize("place", [{"date": day(31)}, {"airframe_hours": ENTRY}])
def test_placed_work_is_a_fact_like_the_others(used, place):
    fleet = used(crack=SCATTER, particles=200)
    unseen = band(fleet)
    found = Inspection("A", crack_size=3.0, **place)
    assert [fleet.record_inspections([found]).added for _ in range(2)] == [1, 0]
    fleet.record_inspections([dataclasses.replace(found, work_order="WO-7")])
    assert [each.work_order for each in fleet.inspections()] == ["WO-7"]
    larger = median(fleet)
    smaller = dataclasses.replace(found, crack_size=2.0)
    assert "inspection" in refusal(fleet.record_inspections, [smaller])
    assert fleet.record_inspections([smaller], correction=True).corrected == 1
    assert median(fleet) > larger
    fleet.withdraw_inspection(found)
    fleet.record_inspections([found])
    assert band(fleet) == unseen


def test_a_file_may_place_each_row_in_its_own_way(shared, used):
    fleet = used(crack=SCATTER, particles=200)
    text = """tail,after_flight,airframe_hours,date,crack_size
        A,,600,,ND
        A,10,,,ND
        A,,,2024-02-01,1.9"""
    assert shared.import_text(fleet, "inspections", text).returncode == 0
    assert [each["at"]["flights"] for each in shared.point(fleet)["inspections"]] == [400, 810, 830]
    outcome = shared.import_text(fleet, "inspections", text + "\nA,20,30,,ND")
    assert outcome.returncode != 0 and "inspections.csv:5" in outcome.stderr
