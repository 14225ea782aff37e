import dataclasses
import json
import os
import re
import signal
import subprocess
import sys
import threading
from datetime import datetime, timezone

import pandas
import pytest

from fleettwin import (Channel, Cycles, FleetTwinError, Flight, Inspection, Reading, Repair,
                       Samples, answers)
from live_server import EXAMPLES, PATIENCE, ROOT


def run_example(server, name, *arguments):
    folder = ROOT / "client/python"
    return subprocess.run(
        [sys.executable, folder / "examples" / name, *arguments], check=True, text=True,
        stdout=subprocess.PIPE, timeout=PATIENCE,
        env={**os.environ, "PYTHONPATH": folder, "FLEETTWIN_HTTP": server.http}).stdout


def flight(tail, number):
    return Flight(tail, number, [Channel(cycles=Cycles([55], [60], [2000]))])


def test_each_field_of_an_answer_is_in_the_schema():
    schema = "".join(file.read_text() for file in (ROOT / "proto/fleettwin/v1").glob("*.proto"))
    kinds = [kind for kind in vars(answers).values() if dataclasses.is_dataclass(kind)]
    assert len(kinds) > 10
    for kind in kinds:
        name = {"Changes": "WatchFleetResponse", "PlacedFlights": "ImportResponse"}.get(
            kind.__name__, kind.__name__)
        body = re.search(rf"^( *)message {name} {{(.*?)^\1}}", schema, re.M | re.S)[2]
        for field in dataclasses.fields(kind):
            assert f" {field.name} = " in body, (name, field.name)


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
    plan = fleet.plan(budget=1)
    printed = json.loads(demo.run("plan", "--fleet", "demo", "--budget", 1, "--format", "json"))
    assert plan.picks[0].pof_with.value == printed["picks"][0]["pof_with"]["value"]
    assert [due.last_safe_flight for due in plan.tails] == [
        due["last_safe_flight"] for due in printed["tails"]]
    planned = fleet.risk("A1", inspect_after=[41], horizon_flights=40).profile
    assert planned.flights[0].pcd.value > 0.9
    unplanned = fleet.risk("A1", horizon_flights=40).profile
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
