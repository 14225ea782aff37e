"""What is due and why, and what follows from each outcome of an inspection."""

from datetime import date, timedelta

import pytest

from cluster_facts import flight
from fleettwin import FleetTwinError, PriorService, ServicePeriod
from planned_fleet import LAST_DAY, PARENT, PlannedFleet, day_of, stamp
from used_fleets import HOURS, Case, definition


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
    assert 'Tail "cracked" has an OPEN CRACK at spar' in fleet.run("plan")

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


def test_only_a_look_by_its_own_method_or_a_new_part_restarts_an_interval(server):
    fleet = PlannedFleet(server, {tail: 200 for tail in "ABCD"}, {"eye": 40},
                         planning={"longest_interval": {"months": 5}})
    fleet.inspect("A", 200, method="eye")
    fleet.record("RecordPartChanges", part_changes=[
        *({"tail": tail, "serial": tail} for tail in "BC"),
        *({"tail": tail, "serial": serial, "date": stamp(LAST_DAY)}
          for tail, serial in ("BC", "CB")),
        {"tail": "D", "serial": "N", "date": stamp(LAST_DAY), "prior_service": {"hours": 0}}])
    assert [fleet.flights_left(tail) for tail in "ABCD"] == [0, 0, 0, 153]


def test_a_cap_that_cannot_be_applied_is_flagged(server):
    fleet = PlannedFleet(server, {"T": 200})
    fleet.record("RecordPriorService", tails=[{"tail": "undated", "periods": [{"hours": 30}]}])
    for interval, flagged in (({"months": 60}, ["undated"]), ({"hours": 9000}, [])):
        assert [due["tail"] for due in fleet.plan(longest_interval=interval)["tails"]
                if "INTERVAL_UNCHECKED" in due["flags"]] == flagged


def test_a_date_that_has_passed_is_overdue_and_an_undated_tail_does_not_upset_the_order(server):
    fleet = PlannedFleet(server, {"idle": 101, "busy": 300})
    fleet.record("RecordPriorService", tails=[{"tail": "undated", "periods": [{"hours": 400}]}])
    fleet.fly("busy", 1000, 1000)
    assert [due["tail"] for due in fleet.plan()["tails"]][0] == "idle"
    assert fleet.flights_left("idle") > fleet.flights_left("busy") > 0
    assert 'Tail "idle" is OVERDUE since 2022-' in fleet.run("plan")
    assert "OVERDUE since" in fleet.client.call("GetReport", name=PARENT, tails=["idle"])["html"]


def test_risk_and_its_outcomes_give_the_rules_dates_too(server):
    fleet = PlannedFleet(server, {"T": 200}, planning={"longest_interval": {"flights": 250}})
    row = fleet.rows("risk", "T")[0]
    assert (row["due_flights"], row["due_date"]) == ("250", str(LAST_DAY + timedelta(50)))
    assert row["limit_date"] > row["due_date"]
    risk = fleet.risk("T", schedule={"inspect_at_hours": [220 * HOURS], "with_outcomes": True})
    assert risk["if_found"]["interval_end"]["flights"] == 470
    assert "TOO LATE" in fleet.run("risk", "T", "--inspect-at-hours", 900 * HOURS)
    assert "TOO LATE" not in fleet.run("risk", "T", "--inspect-at-hours", 220 * HOURS)


def test_naming_the_mission_that_a_tail_flies_anyway_changes_nothing(server):
    fleet = PlannedFleet(server, {"T": 101})
    usual, named = (int(fleet.rows("plan", *flags)[0]["flights_left"])
                    for flags in ((), ("--missions", "usual")))
    assert named == pytest.approx(usual, rel=0.05)


def test_a_remedy_names_each_control_point_that_needs_it(server):
    spar = definition("planned", Case())["control_points"][0]
    fleet = PlannedFleet(server, {"T": 900}, control_points=[spar, {**spar, "name": "fin"}])
    fleet.inspect("T", 900, 3.0, control_point="spar")
    due = fleet.due("T")
    assert (due["control_point"], due["open_cracks"]) == ("fin", ["spar"])
    assert [remedy["control_points"] for remedy in due["remedies"]] == [["spar"]] * 2


def test_a_tail_that_has_no_answer_says_why(server, tmp_path):
    server.load_example()
    fleet = server.client().fleet("demo")
    server.client().apply_fleet({**fleet.definition(), "name": "bare"})
    fleet = server.client().fleet("bare")
    fleet.send_flights([flight("A1", 1)])
    fleet.record_prior_service([PriorService("A1", [ServicePeriod(hours=500)])])
    server.run("report", "--fleet", "bare", "--output", tmp_path / "report.html")
    for text in (*(server.run(command, "--fleet", "bare") for command in ("rul", "risk", "plan")),
                 (tmp_path / "report.html").read_text()):
        assert "no flight has hours" in text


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
    assert "if_found" not in again

    # A little later, it finds what has grown into view, by either estimate.
    fleet.fly("T", 1, 40)
    planned = fleet.due("T", longest_interval={"flights": 40})["pcd"]["value"]
    sampled = fleet.risk("T", schedule={"inspect_at_hours": [640 * HOURS], "with_outcomes": True})
    assert planned == pytest.approx(sampled["if_found"]["probability"]["value"], rel=0.25)
    assert 0.005 < planned < 0.05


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
