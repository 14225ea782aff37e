import dataclasses

import pytest
from pytest import approx

from fleettwin import Inspection, PartChange, Repair, ServicePeriod
from live_server import EXAMPLES
from tracked_fleet import (LIFE, SCATTER, band, day, definition, exactly, flags, flights, life_from,
                           median, prior, refusal, shared_server)
from used_fleets import HOURS, LOG10_RATE, REFERENCE

shared = pytest.fixture(shared_server, scope="module")

NEW = ServicePeriod(0)
BUILT = [PartChange("A", "W-A"), PartChange("B", "W-B")]
# After flight 20, B gets the wing of A, which gets a new one.
MOVE = [PartChange("A", "W-N", day(21), prior_service=NEW), PartChange("B", "W-A", day(21))]


def fly(fleet):
    fleet.record_prior_service([prior("A", 1000), prior("B", 100)])
    fleet.send_flights(flights("A", 32) + flights("B", 32))
    fleet.record_part_changes(BUILT)
    return fleet


@pytest.fixture
def fleet(shared):
    return fly(shared.fleet())


def medians(fleet):
    return [median(fleet, tail) for tail in "AB"]


def unknown(fleet):
    return "".join(tail for tail in "AB" if "UNKNOWN_PART" in flags(fleet, tail))


def test_a_moved_wing_takes_its_damage_along(fleet):
    fleet.record_part_changes(MOVE)
    assert medians(fleet) == exactly([LIFE - 12, LIFE - 1032]) and unknown(fleet) == ""
    assert [(point.serial, point.hours, tail.now.hours) for tail in fleet.usage().tails
            for point in tail.control_points] == [("W-N", 18, 1548), ("W-A", 1548, 198)]
    fleet.record_prior_service([prior("A", 1200)], correction=True)
    assert medians(fleet) == exactly([LIFE - 12, LIFE - 1232])


def test_wings_may_be_swapped_and_swapped_back(shared):
    fleet = shared.fleet()
    fleet.send_flights(flights("A", 32, 2) + flights("B", 32))
    fleet.record_part_changes([
        *BUILT, PartChange("A", "W-B", day(11)), PartChange("B", "W-A", day(11)),
        PartChange("A", "W-A", day(16)), PartChange("B", "W-B", day(16))])
    assert medians(fleet) == exactly([(LIFE - 59) / 2, LIFE - 37]) and unknown(fleet) == ""


def test_a_change_may_be_placed_by_its_flight_on_tails_that_were_new(shared):
    fleet = shared.fleet()
    fleet.send_flights(flights("A", 32, 2) + flights("B", 32))
    fleet.record_part_changes(BUILT[:1] + [dataclasses.replace(each, after_flight=20)
                                           for each in MOVE])
    assert medians(fleet) == exactly([(LIFE - 24) / 2, LIFE - 52])


def test_all_of_a_parts_control_points_move_and_no_others(shared):
    given = definition()
    spar = given["control_points"][0]
    given["control_points"] += [spar | {"name": "skin"}, spar | {"name": "fin", "part": "fin"}]
    fleet = shared.client().apply_fleet(given)
    fleet.record_prior_service([prior("A", 1000), prior("B", 100)])
    fleet.send_flights(flights("A", 32) + flights("B", 32))
    assert "part" in refusal(fleet.record_part_changes, BUILT)
    fleet.record_part_changes(dataclasses.replace(each, part="wing") for each in BUILT + MOVE)
    assert [point.quantiles[1].flights for point in fleet.remaining_life("B").control_points] == (
        exactly([LIFE - 1032, LIFE - 1032, LIFE - 132]))


def test_a_moved_wing_takes_its_evidence_along(shared):
    fleet = fly(shared.fleet(crack=SCATTER))
    fleet.record_inspections([Inspection("A", 10, 3.0)])
    fleet.record_part_changes(MOVE)
    assert median(fleet, "B") == approx(life_from(3.0) - 22, rel=0.02)
    assert ["OPEN_CRACK" in flags(fleet, tail) for tail in "AB"] == [False, True]
    assert [(each["record"]["tail"], each["use"]) for tail in "AB"
            for each in shared.point(fleet, tail)["inspections"]] == [
        ("A", "PART_REMOVED"), ("A", "USED")]
    fleet.record_repairs([Repair("A", 15, kind="replacement")])
    assert "OPEN_CRACK" not in flags(fleet, "B") and median(fleet, "B") > 0.9 * LIFE


def test_a_move_makes_no_second_chance_of_a_repeated_inspection(shared):
    fleet = fly(shared.fleet(crack=SCATTER))
    fleet.record_part_changes(MOVE)
    fleet.record_inspections([Inspection("A", date=day(20), finding="nothing")])
    once = band(fleet, "B")
    fleet.record_inspections([Inspection("B", date=day(22), finding="nothing")])
    assert band(fleet, "B") == approx(once)
    fleet.record_inspections([
        Inspection("B", date=day(22), finding="nothing", method="ultrasonic")])
    assert band(fleet, "B")[0] > 1.05 * once[0]


def test_a_removed_part_informs_the_fleet_once_wherever_it_is(shared):
    rate = {"paris": {"reference_delta_k": REFERENCE, "exponent": {"fixed": 3},
                      "log10_rate": {"normal": {"mean": LOG10_RATE, "sd": 0.15}}}}
    fleet = fly(shared.fleet("ABC", crack=rate, coupling={"method": "FLEET"}))
    fleet.send_flights(flights("C", 16))
    unseen = median(fleet, "C")
    fleet.record_inspections([Inspection("A", 10, 5.0)])
    informed = median(fleet, "C")
    assert informed < 0.9 * unseen
    for change in MOVE:
        fleet.record_part_changes([change])
        assert median(fleet, "C") == approx(informed, rel=0.02)


@pytest.mark.parametrize("service, damage", [
    (NEW, 0), (ServicePeriod(900), 600), (ServicePeriod(flights=600), 600),
    (ServicePeriod(300, mission_mix="hard"), 600)])
def test_a_part_from_outside_brings_its_stated_service(fleet, service, damage):
    fleet.record_part_changes([PartChange("B", "W-X", day(21), prior_service=service)])
    assert (median(fleet, "B"), flags(fleet, "B")) == (exactly(LIFE - damage - 12), set())


@pytest.mark.parametrize("stated, damage", [(1500, 1500), (1020, 1020), (0, 1020)])
def test_a_known_part_has_the_more_of_its_traced_and_its_stated_hours(fleet, stated, damage):
    fleet.record_part_changes([
        MOVE[0], dataclasses.replace(MOVE[1], prior_service=ServicePeriod(stated * HOURS))])
    assert median(fleet, "B") == exactly(LIFE - damage - 12)


def test_a_part_that_came_off_at_a_guessed_place_is_not_taken_as_younger(fleet):
    off = PartChange("A", "W-N", day(-199), prior_service=NEW)
    fleet.record_part_changes([off, MOVE[1]])
    assert medians(fleet) == exactly([LIFE - 332, LIFE - 1012])
    fleet.withdraw_part_change(off)
    fleet.record_part_changes([dataclasses.replace(off, airframe_hours=900 * HOURS)])
    assert medians(fleet) == exactly([LIFE - 132, LIFE - 912])


def test_a_guessed_place_does_not_send_a_crack_away_with_the_wrong_part(shared):
    fleet = fly(shared.fleet(crack=SCATTER, particles=200))
    fleet.record_inspections([Inspection("A", airframe_hours=600 * HOURS, crack_size=2.0)])
    change = PartChange("A", "W-X", day(-199), prior_service=ServicePeriod(900))
    (held,) = fleet.record_part_changes([change]).quarantined
    assert "the inspection at 900 hours" in held.doubts[0].reason
    assert {"OPEN_CRACK", "UNKNOWN_PART"} <= flags(fleet)


@pytest.mark.parametrize("changes, tails", [
    ([PartChange("A", "W-X", day(21))], "A"), (MOVE[1:], "AB"),
    ([PartChange("A", "W-N", day(28), prior_service=NEW), MOVE[1]], "B"),
    ([PartChange(tail, "W-N", day(21), prior_service=NEW) for tail in "AB"], "AB"),
    ([PartChange("A", "W-N", "2204-01-01", prior_service=NEW)], "A")],
    ids=["untold", "not taken off", "taken off later", "fitted twice", "future"])
def test_a_part_that_the_records_do_not_account_for_is_due_now(fleet, changes, tails):
    fleet.record_part_changes(changes)
    assert unknown(fleet) == tails
    assert sorted(due.tail for due in fleet.plan(limit=0.1, relative_error=1).tails
                  if (due.reason, due.last_safe_flight) == ("RECORD_IN_DOUBT", 32)) == [*tails]


def test_an_unknown_part_is_as_old_as_the_airframe_and_has_had_no_repair(fleet):
    fleet.record_repairs([Repair("A", 10, kind="replacement")])
    fleet.record_part_changes([PartChange("A", "W-X", day(21))])
    assert median(fleet) == exactly(LIFE - 1032)


def test_two_tails_were_not_built_with_one_part(fleet):
    fleet.record_part_changes([PartChange("B", "W-A")], correction=True)
    assert unknown(fleet) == "AB"


@pytest.mark.parametrize("tail", "AB")
@pytest.mark.parametrize("kind", ["repair", "replacement"])
@pytest.mark.parametrize("place", [{"date": day(21)}, {"after_flight": 20}, {"after_flight": 21}])
def test_a_change_that_is_in_the_repairs_too_leaves_a_wing_used(shared, fleet, tail, kind, place):
    fleet.record_part_changes(MOVE)
    fleet.record_repairs([Repair(tail, kind=kind, **place)])
    assert median(fleet, "B") == exactly(LIFE - 1032)
    assert [doubt["kind"] for work in shared.point(fleet, tail)["work"]
            for doubt in work.get("repair", {}).get("doubts", ())] == ["UNPLACED"]


def test_a_repair_dated_apart_from_a_change_is_of_that_days_part(fleet):
    fleet.record_part_changes([MOVE[0], PartChange("B", "W-A", day(40))])
    fleet.record_repairs([Repair("B", date=day(39))])
    assert (median(fleet, "B"), flags(fleet, "B")) == (exactly(LIFE - 1020), set())
    fleet.record_repairs([Repair("B", date=day(41))])
    assert median(fleet, "B") == exactly(LIFE)


def test_a_replacement_that_took_a_wing_off_does_not_renew_it(fleet):
    fleet.record_repairs([Repair("A", 32, kind="replacement")])
    fleet.record_part_changes([PartChange("B", "W-A", day(40))])
    assert median(fleet, "B") == exactly(LIFE - 1032) and unknown(fleet) == "AB"


def test_a_wing_may_be_taken_from_a_tail_that_no_longer_flies(fleet):
    fleet.record_part_changes([PartChange("B", "W-A", day(40))])
    assert median(fleet, "B") == exactly(LIFE - 1032) and unknown(fleet) == "A"


def test_a_change_is_a_fact_like_the_others(fleet):
    assert [fleet.record_part_changes(MOVE).added for _ in range(2)] == [2, 0]
    other = PartChange("B", "W-X", day(21), prior_service=ServicePeriod(900))
    assert "part change" in refusal(fleet.record_part_changes, [other])
    assert fleet.record_part_changes([other], correction=True).corrected == 1
    assert band(fleet, "B") == exactly([LIFE - 612] * 3)
    for change in MOVE:
        fleet.withdraw_part_change(change)
    assert fleet.record_part_changes(MOVE).superseded == 2
    assert medians(fleet) == exactly([LIFE - 1032, LIFE - 132])


def test_a_change_needs_a_date_and_a_model_that_can_follow_it(shared, fleet):
    assert "date" in refusal(fleet.record_part_changes, [PartChange("B", "W-A", after_flight=20)])
    pairwise = shared.fleet(crack=SCATTER, coupling={"method": "PAIRWISE"})
    assert "pairwise" in refusal(pairwise.record_part_changes, MOVE)
    shared.run("fleet", "apply", EXAMPLES / "delamination/fleet.toml")
    assert "sensors" in refusal(shared.client().fleet("panels").record_part_changes,
                                [PartChange("P1", "S-1", day(1))])


def test_a_file_of_parts_warns_of_a_mistyped_serial_number(shared, fleet):
    text = "Tail,S/N,Date,Prior hours\nA,W-A,,\nA,W-N,2024-01-22,0\nB,{},2024-01-22,\n"
    assert 'its part "WA"' in shared.import_text(fleet, "parts", text.format("WA")).stderr
    assert shared.import_text(fleet, "parts", text.format("W-A"), "--correct").stderr == ""
    assert medians(fleet) == exactly([LIFE - 12, LIFE - 1032])


@pytest.mark.parametrize("text, fault", [
    ("tail,serial,Date fitted\nA,W-X,2024-01-22", "--column date=HEADING"),
    ("tail,serial,date,action\nA,W-A,2024-01-22,Removed", "take a part off"),
    ("tail,serial,date\nA,N/A,2024-01-22", "names no part")])
def test_a_file_of_parts_that_would_be_misread_is_refused(shared, text, fault):
    fleet = shared.fleet()
    assert fault in shared.import_text(fleet, "parts", text).stderr
    assert fleet.part_changes() == []
