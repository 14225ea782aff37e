import dataclasses
import json
import os
import re
import signal
import subprocess
import sys
import threading
from datetime import date, datetime, timedelta, timezone

import pandas
import pytest

from fleettwin import (BookedCheck, Channel, Costs, Cycles, Deferral, FleetTwinError, Flight,
                       Inspection, Interval, LogbookEntry, PartChange, Planning, PriorService,
                       Reading, Repair, Samples, Scheduling, ServicePeriod, answers, codec,
                       messages, planning, stored)
from live_server import EXAMPLES, PATIENCE, ROOT


def run_example(server, name, *arguments):
    folder = ROOT / "client/python"
    return subprocess.run(
        [sys.executable, folder / "examples" / name, *arguments], check=True, text=True,
        stdout=subprocess.PIPE, timeout=PATIENCE,
        env={**os.environ, "PYTHONPATH": folder, "FLEETTWIN_HTTP": server.http}).stdout


def flight(tail, number):
    return Flight(tail, number, [Channel(cycles=Cycles([55], [60], [2000]))])


def midnight(*day):
    return datetime(*day, tzinfo=timezone.utc)


@pytest.fixture
def school(server):
    """Two used tails, which are known by their logbooks alone."""
    server.run("fleet", "apply", EXAMPLES / "school/fleet.toml")
    fleet = server.client().fleet("school")
    fleet.record_prior_service([
        PriorService("T1", [ServicePeriod(3000, 3600, {"circuits": 3, "touring": 1})]),
        PriorService("T2", [ServicePeriod(500, mission_mix="touring")])])
    fleet.record_logbook(
        LogbookEntry(tail, date(2025, 1, 1) + timedelta(3 * i), 2.5, mission="circuits")
        for tail in ("T1", "T2") for i in range(20))
    return fleet


def test_each_field_of_an_answer_is_in_the_schema():
    schema = "".join(file.read_text() for file in (ROOT / "proto/fleettwin/v1").glob("*.proto"))
    kinds = {kind for module in (answers, planning, stored) for kind in vars(module).values()
             if dataclasses.is_dataclass(kind)} - {stored.StoredWork}
    own = {("Receipt", "notes"), ("Inspection", "finding")}
    assert len(kinds) > 10
    for kind in kinds:
        name = {"Changes": "WatchFleetResponse", "PlacedFlights": "ImportResponse"}.get(
            kind.__name__, kind.__name__.removeprefix("Stored"))
        body = re.search(rf"^( *)message {name} {{(.*?)^\1}}", schema, re.M | re.S)[2]
        for field in dataclasses.fields(kind):
            assert f" {field.name} = " in body or (name, field.name) in own, (name, field.name)


def test_lives_are_those_of_the_command_line(demo):
    listed = json.loads(demo.run("rul", "--fleet", "demo", "--format", "json"))["lives"]
    lives = demo.client().fleet("demo").remaining_lives()
    assert [(life.tail, life.quantiles[0].flights, life.sequence) for life in lives] == [
        (life["tail"], life["quantiles"][0]["flights"], int(life["sequence"])) for life in listed]
    assert lives[0].quantiles[0].end_time > datetime(2026, 1, 1, tzinfo=timezone.utc)
    assert demo.client().fleets() == ["demo"]


def test_facts_move_the_answers(demo):
    fleet = demo.client().fleet("demo")

    def median():
        return fleet.remaining_life("A1", [0.5]).quantiles[0].flights

    before = median()
    assert fleet.record_inspections([Inspection("A1", 40, 5.0, 0.1)]).added == 1
    cracked = median()
    assert cracked < before / 2
    (pick,) = fleet.plan(budget=1, tails=["A1"], relative_error=0.5).picks
    assert pick.pof_with.value < pick.pof_without.value
    plan = fleet.plan(limit=0.1, relative_error=0.5)
    printed = json.loads(demo.run("plan", "--fleet", "demo", "--limit", 0.1, "--error", 0.5,
                                  "--format", "json"))
    assert [due.last_safe_flight for due in plan.tails] == [
        due["last_safe_flight"] for due in printed["tails"]]
    planned = fleet.risk("A1", inspect_after=[41], horizon_flights=40, relative_error=0.3).profile
    assert planned.flights[0].pcd.value > 0.9
    unplanned = fleet.risk("A1", horizon_flights=40, relative_error=0.3).profile
    assert planned.within_horizon.value < unplanned.within_horizon.value
    fleet.record_repairs([Repair("A1", 40)])
    assert median() > cracked


def test_refusals_name_their_code_and_field(demo):
    fleet = demo.client().fleet("demo")
    with pytest.raises(FleetTwinError, match="already stored") as caught:
        fleet.send_flights([flight("A1", 41), flight("A1", 40)])
    assert (caught.value.code, caught.value.field) == ("ALREADY_EXISTS", "flights[1]")
    assert fleet.send_flights([flight("A1", 40)], correction=True).corrected == 1
    with pytest.raises(ValueError):
        fleet.record_inspections([Inspection("A1", 40, float("nan"))])


def test_an_awkward_name_and_pandas_values_pass_unchanged(demo):
    fleet = demo.client().fleet("demo")
    name = "Ä/1 %2F"
    fleet.add_tails(name)
    samples = Samples(pandas.Series([0.0, 120.0, 0.0] * 100_000))
    flights = (Flight(name, number, [Channel(samples=samples)], pandas.Timestamp(2026, 1, number))
               for number in pandas.Series([1, 2, 5]).to_numpy())
    assert fleet.send_flights(flights).added == 3
    assert fleet.tails()[-1] == answers.Tail(name, False, 5, [answers.FlightRange(3, 4)])
    assert "MISSING_FLIGHTS" in fleet.remaining_life(name).flags


def test_a_watch_and_a_write_wait_out_a_restart(server):
    server.run("fleet", "apply", EXAMPLES / "delamination/fleet.toml")
    fleet = server.client().fleet("panels")
    changes = fleet.watch()
    assert next(changes).changed_tails == ["P1", "P2"]
    server.stop(signal.SIGKILL)
    with pytest.raises(FleetTwinError, match="is unavailable"):
        server.client(retry_for=0).fleets()
    restart = threading.Timer(0.3, server.start)
    restart.start()
    receipt = fleet.record_readings(
        [Reading("P2", 1, {"size": 10.2}), Reading("P2", 2, {"size": 25}, {"size": 0.5})])
    restart.join()
    change = next(changes)
    assert (change.sequence, change.changed_tails) == (receipt.sequence, ["P2"])
    assert change.events == [answers.Event("P2", "upper-skin", 2, "IMPACT")]


def test_the_gateway_example_sends_what_is_lacking(demo):
    demo.client().fleet("demo").send_flights([flight("A1", 42)])
    assert run_example(demo, "gateway.py", "demo", "42").startswith("11 simulated flights")
    assert run_example(demo, "gateway.py", "demo", "42").startswith("0 simulated flights")


def test_the_pandas_example_shows_the_lives_after_its_inspections(demo):
    printed = run_example(demo, "with_pandas.py", "demo", EXAMPLES / "inspections.csv")
    row = next(line.split() for line in printed.splitlines() if line.startswith("A4"))
    life = demo.client().fleet("demo").remaining_life("A4", [0.05, 0.5])
    assert row[3:] == [str(int(quantile.flights)) for quantile in life.quantiles]
    assert row[1:3] != row[3:]


def test_prior_service_and_a_logbook_give_a_tail_its_hours(school):
    assert school.tails()[0].prior_service == [
        ServicePeriod(3000, 3600, {"circuits": 3, "touring": 1})]
    life = school.remaining_life("T1")
    assert (life.now.hours, life.taken_as_new) == (pytest.approx(3050), False)
    gentle = school.remaining_life("T1", mission_mix={"touring": 1})
    assert gentle.quantiles[1].hours > life.quantiles[1].hours
    usage = school.usage(with_exceedances=True)
    hard, easy = (tail.control_points[0] for tail in usage.tails)
    assert hard.severity > 1 > easy.severity
    assert hard.equivalent_hours == pytest.approx(3050 * hard.severity)
    assert usage.tails[0].exceedances[0].channel == "nz"

    first = school.logbook("T1")[0]
    assert (first.date, first.hours, first.entry) == (midnight(2025, 1, 1), 2.5, 1)
    assert school.record_logbook([dataclasses.replace(first, hours=3)], correction=True).corrected
    assert school.withdraw_logbook_entry(school.logbook("T1")[1]).withdrawn
    assert [len(school.logbook("T1", show_withdrawn=shown)) for shown in (False, True)] == [19, 20]
    assert school.withdraw_prior_service("T1").prior_service == []
    life = school.remaining_life("T1")
    assert (life.now.hours, life.taken_as_new) == (pytest.approx(48), True)
    added = school.record_prior_service([PriorService("T3", [])], validate_only=True)
    assert '"T3" is new' in added.notes[0] and len(school.tails()) == 2


def test_work_is_placed_by_hours_or_date_and_can_be_withdrawn(school):
    signed = Inspection("T1", date=date(2025, 2, 1), finding="nothing", inspector="QA-12",
                        work_order="WO-7", remarks="Paint stripped")
    assert school.record_inspections([
        Inspection("T1", airframe_hours=2000, finding="ND", method="visual"), signed,
        dataclasses.replace(signed, repeat=2, finding="found")]).added == 3
    same_day = ["2025-02-01", datetime(2025, 2, 1), pandas.Timestamp("2025-02-01").to_datetime64(),
                "2025-02-01T01:00+01:00"]
    for day in same_day:
        assert school.record_inspections([dataclasses.replace(signed, date=day)]).repeated == 1
    for size in ("NDD", float("nan")):
        again = dataclasses.replace(signed, crack_size=size, sd=0.1)
        assert school.record_inspections([again]).repeated == 1
    listed = school.inspections("T1")
    assert school.record_inspections(listed).repeated == 3
    found = next(each for each in listed if each.unsized == "CRACK_FOUND")
    assert (found.date, found.work_order, found.repeat) == (midnight(2025, 2, 1), "WO-7", 2)
    assert school.withdraw_inspection(found).withdrawn
    assert [each.unsized for each in school.inspections()] == ["NOTHING_FOUND"] * 2

    school.record_repairs([Repair("T1", date="2025-02-10", kind="replacement")])
    assert [repair.kind for repair in school.repairs()] == ["REPLACEMENT"]
    school.withdraw_repair(Repair("T1", date="2025-02-10"))
    assert school.repairs() == [] and school.repairs(show_withdrawn=True)[0].withdrawn

    school.record_part_changes([
        PartChange("T2", "W-2"),
        PartChange("T2", "W-9", "2025-02-10", prior_service=ServicePeriod(100))])
    assert school.usage("T2").tails[0].control_points[0].serial == "W-9"
    school.withdraw_part_change(next(each for each in school.part_changes() if each.date))
    assert school.usage("T2").tails[0].control_points[0].serial == "W-2"


def test_a_plan_has_dates_a_calendar_and_a_report(school):
    start = date(2025, 3, 1)
    plan = school.plan(
        tails=["T2"], planning=Planning(longest_interval=Interval(hours=600)), limit=1e-4,
        scheduling=Scheduling("2025-03-01", 6, [BookedCheck("T2", start, "paint")],
                              Deferral("T2", 400)))
    (due,) = plan.tails
    assert (due.reason, due.now.hours) == ("LONGEST_INTERVAL", pytest.approx(550))
    assert 598 < due.due.hours <= 600 and due.due.date > start
    schedule = plan.schedule
    assert (schedule.start_date, schedule.end_date) == (start, date(2025, 9, 1))
    assert schedule.visits[0].at.date <= due.due.date and schedule.deferral.is_overdue
    assert schedule.icalendar.startswith("BEGIN:VCALENDAR\r\n")
    report = school.report("T2", limit=1e-4)
    assert report.pages == report.html.count("<article") == 1


def test_a_what_if_gives_both_outcomes_and_a_cost(school):
    risk = school.risk("T1", inspect_at_hours=[3100], inspect_on=["2026-01-01"], with_outcomes=True,
                       planning=Planning(costs=Costs(7, 0, 0, 0)), relative_error=0.3)
    first, second = (at.at for at in risk.profile.flights if at.pcd)
    assert first.hours == pytest.approx(3100, abs=2)
    assert abs(second.date - date(2026, 1, 1)) <= timedelta(2)
    chances = risk.if_found.probability.value + risk.if_nothing_found.probability.value
    assert chances == pytest.approx(1, abs=0.05)
    assert (risk.expectation.inspections, risk.expectation.cost) == (2, pytest.approx(14))


def test_an_error_names_the_item_at_fault(demo, monkeypatch):
    fleet = demo.client().fleet("demo")
    for bad, fault in [(Inspection("A1", 40, finding="pass"), "finding must be"),
                       (Inspection("A1", 40, 2.0, finding="nothing"), "crack_size must be None"),
                       (Inspection("A1", 40, finding="sized"), "crack_size is None"),
                       (Inspection("A1", 40, unsized="CRACK_FOUND", finding="ND"), "finding is"),
                       (Inspection("A1", finding="ND"), "after_flight is None"),
                       (Inspection("A1", date="03/04/2026", finding="ND"), "date is"),
                       (Inspection("A1", date=pandas.NaT, finding="ND"), "date is NaT")]:
        with pytest.raises(ValueError, match=rf"inspections\[1\]\.{fault}"):
            fleet.record_inspections([Inspection("A1", 20, finding="ND"), bad])
    with pytest.raises(ValueError, match=r"repairs\[0\]\.kind"):
        fleet.record_repairs([Repair("A1", 40, "painted")])
    with pytest.raises(ValueError, match=r"entries\[1\] has the tail and the day of entries\[0\]"):
        fleet.record_logbook([LogbookEntry("A1", "2026-05-01", 1.5)] * 2)
    with pytest.raises(FleetTwinError, match=r"repairs\[1\]") as caught:
        fleet.record_repairs([Repair("A1", 40), Repair("A9", 40)])
    assert caught.value.rows == [1] and fleet.repairs() == fleet.inspections() == []
    monkeypatch.setattr("fleettwin.fleet._REQUEST_BYTES", 1)
    with pytest.raises(FleetTwinError, match=r"flights\[2\]") as caught:
        fleet.send_flights([flight("A1", 41), flight("A1", 42), flight("A1", 40)])
    assert (caught.value.field, caught.value.rows) == ("flights[2]", [2])


def test_findings_have_the_words_of_a_file(demo):
    source = (ROOT / "client/importers/finding_words.cpp").read_text()
    words = sorted({*re.findall(r'"([a-z]+)"', source)})
    phrases = [*words, *(f"No {word}" for word in words), *(f"nil crack {word}" for word in words),
               "N/I", "N/A", "N.D.", "no signs of cracks or damage were noted", "no change"]
    fleet = demo.client().fleet("demo")
    known = {}
    for phrase in phrases:
        try:
            known[phrase] = messages.inspection(Inspection("A1", 1, finding=phrase), "")["unsized"]
        except ValueError:
            with pytest.raises(FleetTwinError):
                fleet.record_inspections(pandas.DataFrame(
                    {"tail": ["A1"], "after_flight": 1, "finding": phrase}), validate_only=True)
    assert len(known) > 100
    fleet.record_inspections(pandas.DataFrame(
        {"tail": "A1", "after_flight": range(len(known)), "finding": [*known]}))
    assert [each.unsized for each in fleet.inspections()] == [*known.values()]


def test_an_older_server_is_sent_no_new_field_and_need_send_none():
    assert messages.inspection(Inspection("A1", 40, 2.4, 0.1), "") == {
        "tail": "A1", "after_flight": 40, "crack_size": 2.4, "sd": 0.1}
    assert messages.repair(Repair("A1", 40, "REPLACEMENT", "skin"), "") == {
        "tail": "A1", "after_flight": 40, "kind": "REPLACEMENT", "control_point": "skin"}
    due = {"tail": "A1", "flights_flown": 40, "control_point": "skin", "flags": []}
    plan = codec.decode(answers.InspectionPlan,
                        {"sequence": "3", "limit": 1e-7, "tails": [due], "picks": []})
    assert plan == answers.InspectionPlan(
        3, 1e-7, [answers.Due("A1", 40, None, "skin", None, [])], [])


def test_only_frames_need_more_than_the_standard_library(demo):
    program = """if True:
        import fleettwin
        fleet = fleettwin.Client().fleet("demo")
        print(fleet.record_inspections([fleettwin.Inspection("A1", 40, finding="ND")]).added)
        fleet.frames.inspections()"""
    ran = subprocess.run(
        [sys.executable, "-B", "-S", "-c", program], capture_output=True, text=True,
        timeout=PATIENCE, env={"PYTHONPATH": ROOT / "client/python", "FLEETTWIN_HTTP": demo.http})
    assert ran.stdout == "1\n"
    assert ran.stderr.endswith("ImportError: DataFrames need pandas: pip install pandas\n")
