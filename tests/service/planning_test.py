"""What is due and why, and what follows from each outcome of an inspection."""

from datetime import date, timedelta

import pytest

from fleettwin import FleetTwinError
from planned_fleet import LAST_DAY, PARENT, PlannedFleet, day_of, stamp
from used_fleets import HOURS


def test_what_is_due_is_the_same_in_flights_hours_and_a_date(server):
    fleet = PlannedFleet(server, {"young": 120, "old": 300, "over": 900})
    rows = fleet.rows("plan")
    assert [row["tail"] for row in rows] == ["over", "old", "young"]
    assert [row["flights_left"] == "0" for row in rows] == [True, False, False]
    for row in rows:
        left = int(row["flights_left"])
        assert float(row["due_hours"]) == int(row["due_flights"]) * HOURS
        assert float(row["hours_left"]) == left * HOURS
        assert date.fromisoformat(row["due_date"]) == LAST_DAY + timedelta(left)

    due = fleet.due("young")
    for horizon in (0, 60, 2000):
        risk = fleet.risk("young", options={"horizon_flights": horizon}, schedule={"steps": 20})
        assert risk["profile"]["last_safe"] == due["due"]
    slower = fleet.due("young", hours_per_year=365.25 * HOURS / 2)["due"]
    assert slower["hours"] == due["due"]["hours"]
    assert (day_of(slower) - LAST_DAY).days == pytest.approx(
        2 * (day_of(due["due"]) - LAST_DAY).days, abs=1)


def test_a_tail_with_no_answer_is_not_called_safe(server, tmp_path):
    server.run("fleet", "init", tmp_path / "fleet.toml", "--name", "bare")
    server.run("fleet", "apply", tmp_path / "fleet.toml")
    printed = server.run("plan", "--fleet", "bare", "--schedule")
    assert printed.count("unknown") >= 3 and "not due" not in printed
    assert "Taken as new" in printed and "Left off" in printed


def test_an_open_crack_is_flagged_and_due_within_its_share_of_life_until_it_is_repaired(server):
    fleet = PlannedFleet(server, {"cracked": 200, "sound": 200})
    fleet.inspect("cracked", 200, 1.0)
    for command in ("rul", "risk", "plan", "usage"):
        assert {row["tail"] for row in fleet.rows(command)
                if "open_crack" in row.get("condition", row["flags"])} == {"cracked"}, command
    assert [row["flags"] for row in fleet.rows("rul", "cracked")] == [""] * 3
    assert 'Tail "cracked" has an OPEN CRACK' in fleet.run("plan")

    life = float(fleet.rows("rul", "cracked", "--quantiles", 0.05)[0]["remaining_flights"])
    due = fleet.due("cracked", open_crack_share=0.1)
    assert due["reason"] == "CRACK_OPEN"
    assert due["due"]["flights"] - 200 == pytest.approx(0.1 * life, abs=1)
    # It is counted from the finding, and so does not run ahead of the tail.
    fleet.fly("cracked", 1, 60)
    assert fleet.due("cracked", open_crack_share=0.1)["due"]["flights"] == pytest.approx(
        due["due"]["flights"], abs=0.003 * life)

    fleet.record("RecordRepairs", repairs=[{"tail": "cracked", "airframe_hours": 260 * HOURS}])
    repaired = fleet.due("cracked", open_crack_share=0.1)
    assert (repaired["reason"], repaired["flags"]) == ("RISK_LIMIT", [])


@pytest.mark.parametrize("interval, flights", [
    ({"flights": 70}, 70), ({"hours": 90}, 60), ({"months": 2}, 61),
    ({"flights": 70, "hours": 75, "months": 2}, 50)])
def test_an_interval_is_capped_from_the_last_inspection(server, interval, flights):
    fleet = PlannedFleet(server, {"T": 200})
    fleet.inspect("T", 170)
    due = fleet.due("T", longest_interval=interval)
    assert (due["reason"], due["due"]["flights"]) == ("LONGEST_INTERVAL", 170 + flights)
    assert fleet.due("T", longest_interval={"flights": 9000})["reason"] == "RISK_LIMIT"
    assert fleet.flights_left("T", longest_interval={"flights": 10}) == 0


def test_each_outcome_of_a_what_if_comes_true_once_it_is_recorded(server):
    fleet = PlannedFleet(server, {"clean": 600, "mended": 600})
    assert fleet.flights_left("clean") == 0
    risk = fleet.risk("clean", schedule={"inspect_at_hours": [600 * HOURS], "with_outcomes": True})
    nothing, found = risk["if_nothing_found"], risk["if_found"]
    assert nothing["probability"]["value"] + found["probability"]["value"] == pytest.approx(1)
    assert fleet.due("clean")["if_nothing_found"]["safe_flights"] == pytest.approx(
        nothing["safe_flights"], rel=0.05)

    fleet.inspect("clean", 600)
    fleet.record("RecordRepairs", repairs=[{"tail": "mended", "airframe_hours": 600 * HOURS}])
    assert fleet.flights_left("clean") == pytest.approx(nothing["safe_flights"], rel=0.05)
    # A crack that was found also tells of a fast tail, which a bare repair does not.
    assert 10 < found["safe_flights"] < 1.05 * fleet.flights_left("mended")


def test_looking_again_at_once_promises_nothing_more(server):
    fleet = PlannedFleet(server, {"T": 600})
    fleet.inspect("T", 600)
    again = fleet.risk("T", schedule={"inspect_at_hours": [600 * HOURS], "with_outcomes": True})
    assert again["if_nothing_found"]["safe_flights"] == pytest.approx(fleet.flights_left("T"),
                                                                      rel=0.05)


def test_where_its_method_cannot_clear_a_tail_each_remedy_does(server):
    tails = {"method": 900, "repair": 900, "replacement": 900, "usual": 900}
    fleet = PlannedFleet(server, tails, {"eye": 40}, usual="eye")
    due = fleet.due("usual")
    assert due["if_nothing_found"]["safe_flights"] == 0
    remedies = {remedy["kind"]: remedy for remedy in due["remedies"]}
    assert (list(remedies), remedies["METHOD"]["method"]) == (
        ["METHOD", "REPAIR", "REPLACEMENT"], "eddy")
    assert "eddy" in fleet.run("risk", "usual", "--inspect-at-hours", 900 * HOURS)

    fleet.inspect("usual", 900)
    fleet.inspect("method", 900, method="eddy")
    fleet.record("RecordRepairs", repairs=[
        {"tail": kind.lower(), "airframe_hours": 900 * HOURS, "kind": kind}
        for kind in ("REPAIR", "REPLACEMENT")])
    assert fleet.flights_left("usual") == 0
    for kind, remedy in remedies.items():
        assert fleet.flights_left(kind.lower()) == pytest.approx(
            remedy["outcome"]["safe_flights"], rel=0.08), kind


def test_with_no_method_that_is_good_enough_it_says_how_good_one_must_be(server):
    eye = {"name": "eye", "pod": {"lognormal": {"median": 40, "slope": 0.2}}}
    fleet = PlannedFleet(server, {"T": 900}, usual="eye", inspection_methods=[eye])
    remedy = fleet.due("T")["remedies"][0]
    assert remedy["kind"] == "BETTER_METHOD" and remedy["a50"] < 40

    fleet = PlannedFleet(server, {"T": 900}, {"fine": remedy["a50"]})
    fleet.inspect("T", 900, method="fine")
    assert fleet.flights_left("T") == pytest.approx(remedy["outcome"]["safe_flights"], rel=0.08)


def test_a_what_if_may_be_placed_by_hours_or_by_date(server):
    fleet = PlannedFleet(server, {"T": 200})
    flown = fleet.risk("T")["flights_flown"]
    answers = [fleet.risk("T", schedule=schedule)["profile"] for schedule in (
        {"inspect_after": [flown + 300]}, {"inspect_at_hours": [500 * HOURS]},
        {"inspect_on": [stamp(LAST_DAY + timedelta(300))]})]
    assert answers[0] == answers[1] == answers[2]


@pytest.mark.parametrize("planning, words", [
    ({"open_crack_share": 0}, "open_crack_share"), ({"hours_per_year": -1}, "hours_per_year"),
    ({"longest_interval": {"months": 0}}, "months"), ({"hangar": {"capacity": 0}}, "capacity"),
    ({"costs": {"repair": -1}}, "repair"), ({"checks": [{"name": "A"}]}, r"checks\[0\]")])
def test_rules_that_cannot_be_meant_are_refused(server, planning, words):
    PlannedFleet(server, {"T": 200})
    with pytest.raises(FleetTwinError, match=words):
        server.client().call("PlanInspections", name=PARENT, options={"planning": planning})
