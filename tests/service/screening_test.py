"""No faulty record lengthens a life, and sound ones are left alone. All data are simulated."""

import csv
import math
import random
import subprocess
import sys
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from fleettwin import Channel, Cycles, FleetTwinError, Flight, Inspection, Samples
from gauged_fleet import definition, gauged_flight, gauged_flights, spoiled, values_of, with_values
from live_server import BIN, PATIENCE, ROOT, run_server_task
from simulated_logs import sortie

SOUND = gauged_flights(seed=1)
LATER = range(9, 25)
FINDINGS = [Inspection("T1", 24, 2.06, 0.05), Inspection("T2", 24, 2.05, 0.05)]


def fleet_of(server, name, flights, findings=(), **options):
    fleet = server.client().apply_fleet(definition(name, **options))
    fleet.send_flights(flights)
    if findings:
        fleet.record_inspections(findings)
    return fleet


def lives(fleet):
    return {life.tail: life.quantiles[0] for life in fleet.remaining_lives([0.05])}


def verdicts(fleet):
    return {(flight.tail, flight.number): {doubt.kind for doubt in flight.doubts}
            for flight in fleet.flights(status="QUARANTINED")}


def at(place, value):
    return lambda values: [*values[:place], value, *values[place + 1:]]


GAUGE_FAULTS = [
    ("DEAD", lambda values: [0.0] * len(values)),
    ("DEAD", lambda values: [round(x % 0.3, 2) for x in values]),
    ("STUCK", lambda values: values[:120] + [values[120]] * (len(values) - 180) + values[-60:]),
    ("CLIPPED", lambda values: [min(x, 50.0) for x in values]),
    ("REVERSED", lambda values: [-x for x in values]),
    ("RESCALED", lambda values: [x / 6.895 for x in values]),
    ("RESCALED", lambda values: [x / 2.5 for x in values]),
    ("CUT_SHORT", lambda values: values[:100]),
    ("NO_GROUND_CYCLE", lambda values: values[60:-60]),
    ("DISORDERED", sorted),
    ("DISORDERED", lambda values: random.Random(len(values)).sample(values, len(values))),
    ("THINNED", lambda values: values[::4]),
]


@pytest.mark.parametrize("numbers", [LATER, range(1, 25)], ids=["later", "never sound"])
def test_a_faulty_gauge_is_named_and_lengthens_no_life(server, numbers):
    sound = lives(fleet_of(server, "sound", SOUND, FINDINGS))
    kept = [flight for flight in SOUND if flight.tail != "T1" or flight.number not in numbers]
    missing = lives(fleet_of(server, "missing", kept, FINDINGS))
    for index, (kind, change) in enumerate(GAUGE_FAULTS):
        fleet = fleet_of(server, f"faulty {index}", spoiled(SOUND, numbers, change), FINDINGS)
        found = verdicts(fleet)
        assert found.keys() == {("T1", number) for number in numbers}, index
        assert all(kind in kinds for kinds in found.values()), (index, found)
        assert "QUARANTINED_FLIGHTS" in fleet.remaining_life("T1").flags
        for tail, life in lives(fleet).items():
            assert life.flights < 1.15 * sound[tail].flights, (index, tail)
            assert life.flights <= missing[tail].flights, (index, tail)
            assert life.flights == missing[tail].flights or kind != "DEAD"


def test_without_its_checks_a_dead_gauge_does_lengthen_a_life(server):
    dead = spoiled(SOUND, LATER, GAUGE_FAULTS[0][1])
    unscreened = fleet_of(server, "unscreened", dead, screening={"skip": ["DEAD"]})
    assert verdicts(unscreened) == {}
    assert lives(unscreened)["T1"].flights > 2 * lives(fleet_of(server, "a", dead))["T1"].flights


def test_only_what_is_impossible_is_left_out(server):
    def life_with(value, kind):
        fleet = fleet_of(server, "trial", spoiled(SOUND, [12], at(200, value)))
        assert verdicts(fleet) == ({("T1", 12): {kind}} if kind else {})
        flight = fleet.flights("T1")[11]
        assert value in (flight.channels[0].least, flight.channels[0].greatest) or not kind
        life = lives(fleet)["T1"].flights
        server.client().call("DeleteFleet", name=fleet.name, force=True)
        return life

    sound = life_with(55, None)
    assert life_with(-9999, "MISSING_VALUES") == pytest.approx(sound, rel=0.1)
    assert life_with(1500, "IMPOSSIBLE_LOAD") == pytest.approx(sound, rel=0.1)
    assert life_with(300, "SPIKE") < 0.6 * sound


def test_a_gauge_that_reads_high_teaches_the_fleet_nothing_hopeful(server):
    sound = lives(fleet_of(server, "sound", SOUND, FINDINGS))
    high = lives(fleet_of(server, "high", spoiled(SOUND, LATER, lambda v: [3 * x for x in v]),
                          FINDINGS))
    assert high["T1"].flights < 0.2 * sound["T1"].flights
    assert high["T3"].flights == pytest.approx(sound["T3"].flights, rel=0.15)


def test_the_logbook_is_checked_too(server):
    def with_changed(name, change):
        return fleet_of(server, name, [change(it) if it.tail == "T1" else it for it in SOUND])

    def later(flight, days):
        return replace(flight, start_time=flight.start_time + timedelta(days))

    sound = lives(fleet_of(server, "sound", SOUND))["T1"]
    for name, change, numbers, kind in [
        ("total", lambda it: replace(it, hours=3200 + it.number / 8), range(1, 25), "HOURS"),
        ("from new", lambda it: replace(it, hours=it.number / 2), range(1, 25), "HOURS"),
        ("epoch", lambda it: replace(it, start_time=datetime(1970, 1, 1)) if it.number == 1 else it,
         [1], "DATE"),
        ("year", lambda it: later(it, 365 * (it.number == 24)), [24], "DATE"),
        ("years", lambda it: later(it, -365 * (it.number < 9)), [8], "DATE"),
        ("again", lambda it: with_values(it, values_of(SOUND[2])) if it.number in LATER else it,
         LATER, "REPEATED"),
    ]:
        fleet = with_changed(name, change)
        assert [key for key, kinds in verdicts(fleet).items() if kind in kinds] == [
            ("T1", number) for number in numbers], name
        life = lives(fleet)["T1"]
        assert life.hours < 1.15 * sound.hours, name
        assert life.end_time - SOUND[23].start_time < 1.15 * (sound.end_time - SOUND[23].start_time)


def test_a_lone_load_factor_must_be_near_one_in_level_flight(server):
    rows = sortie(random.Random(5), 5)
    flights = [Flight("T1", number, [Channel(samples=Samples([gain * row.nz for row in rows]))])
               for number, gain in enumerate([0.6, -1], 1)]
    fleet = fleet_of(server, "trial", flights, stress={"channel": "nz", "gain": 60, "ground": 0})
    assert verdicts(fleet) == {("T1", 1): {"RESCALED"}, ("T1", 2): {"REVERSED"}}


@pytest.mark.parametrize("change, count, is_marked", [
    (lambda nz: nz - 1, 0, True), (lambda nz: nz - 1, 8, False),
    (lambda nz: 1 + (nz - 1) / 20, 8, True)])
def test_a_load_factor_that_loses_its_one_g_or_its_gain_is_named(server, change, count, is_marked):
    def flight(number, change):
        rows = sortie(random.Random(number), 9, severity=4)
        marks = [row.speed <= 50 for row in rows] if is_marked else None
        samples = Samples([change(row.nz) for row in rows], marks)
        return Flight("T1", number, [Channel(samples=samples)])

    flights = [flight(number + 1, float) for number in range(count)] + [flight(count + 1, change)]
    fleet = fleet_of(server, "trial", flights, stress={"channel": "nz", "gain": 60, "ground": 0})
    assert verdicts(fleet) == {("T1", count + 1): {"RESCALED"}}


def test_a_gateway_may_say_how_many_samples_it_lost(server):
    values = values_of(SOUND[0])
    fleet = fleet_of(server, "trial", [
        Flight(tail, 1, [Channel(samples=Samples(values, lost=len(values) // share))])
        for tail, share in (("T1", 20), ("T2", 5))])
    assert verdicts(fleet) == {("T2", 1): {"THINNED"}}


def test_a_download_that_is_filed_under_two_tails_is_warned_of(server):
    fleet = fleet_of(server, "trial", SOUND[:24] + [replace(it, tail="T2") for it in SOUND[4:7]])
    assert '3 of the flights of tail "T2", from its flight 5' in server.cli(
        "quality", "--fleet", "trial").stderr
    fleet.review_flights("T2", [5, 6, 7], "VOID")
    assert server.cli("quality", "--fleet", "trial").stderr == ""


def test_tails_that_fly_harder_or_gentler_are_left_alone(server):
    rng = random.Random(2)
    ways = {"T1": {"severity": 3, "level": 70}, "T2": {"severity": 0.3, "level": 42},
            "T3": {"landings": 4, "minutes": (8, 20)}, "T4": {}}
    fleet = fleet_of(server, "trial", [gauged_flight(rng, tail, number, **way)
                                       for tail, way in ways.items() for number in range(1, 101)])
    assert len(verdicts(fleet)) < 400 / 200


def test_counted_flights_may_be_identical_but_not_dead_or_rescaled(server):
    ranges = {20: 0.0, 21: 55 / 6.895, 22: 9000.0}
    fleet = fleet_of(server, "trial", [
        Flight("T1", number, [Channel(cycles=Cycles([ranges.get(number, 55)], [60], [20]))])
        for number in range(1, 31)])
    assert verdicts(fleet) == {("T1", 20): {"DEAD"}, ("T1", 21): {"RESCALED"},
                               ("T1", 22): {"DEAD", "IMPOSSIBLE_LOAD"}}


def test_a_test_rigs_waveform_is_not_taken_for_a_clipped_one(server):
    def blocks(*amplitudes):
        return [round(60 + amplitude * math.sin(step * math.pi / 10), 2)
                for amplitude in amplitudes for step in range(20)]

    waves = {"T1": blocks(*[40] * 50), "T2": blocks(*[40] * 30, *[35] * 3, *[20] * 60),
             "T3": [min(x, 85) for x in blocks(*range(20, 60))]}
    fleet = fleet_of(server, "trial", [Flight(tail, 1, [Channel(samples=Samples(values))])
                                       for tail, values in waves.items()])
    assert verdicts(fleet) == {("T3", 1): {"CLIPPED"}}


def test_a_verdict_follows_from_the_facts_and_not_from_their_order(start_server, tmp_path):
    flights = spoiled(SOUND, range(1, 12), lambda values: [x / 3 for x in values])
    flights = spoiled(flights, [20], at(200, 300))
    at_once, piecemeal, copy = start_server(), start_server("--threads", "1"), start_server()
    expected = verdicts(fleet_of(at_once, "trial", flights, FINDINGS))
    assert len(expected) == 12

    fleet = fleet_of(piecemeal, "trial", [], FINDINGS)
    for flight in flights[:6] + random.Random(3).sample(flights, len(flights)):
        fleet.send_flights([flight])
    assert verdicts(fleet) == expected
    assert piecemeal.answers("trial") == at_once.answers("trial")
    piecemeal.stop()
    assert run_server_task("--data", piecemeal.data, "verify").returncode == 0
    piecemeal.start()
    assert piecemeal.answers("trial") == at_once.answers("trial")

    fleet.review_flights("T1", [20], "VOID")
    (tmp_path / "export").write_text(piecemeal.run("export", "--fleet", "trial"))
    copy.run("import", "facts", tmp_path / "export")
    assert copy.client().fleet("trial").flights() == fleet.flights()
    assert copy.answers("trial") == piecemeal.answers("trial") != at_once.answers("trial")


def test_a_quarantine_is_told_everywhere_until_it_is_reviewed(server):
    fleet = fleet_of(server, "trial", [flight for flight in SOUND if flight is not SOUND[23]])
    missing = lives(fleet)["T1"].flights
    spiked = with_values(SOUND[23], at(200, 300)(values_of(SOUND[23])))
    (record,) = fleet.send_flights([spiked]).quarantined
    assert (record.tail, record.flight, record.doubts[0].kind) == ("T1", 24, "SPIKE")

    def row():
        listed = server.run("flight", "list", "T1", "--fleet", "trial", "--format", "csv")
        assert listed.startswith("tail,flight,date,hours,channel,least,greatest,status,reason\n")
        return [*csv.DictReader(listed.splitlines())][-1]

    def review(verb, *more):
        server.run("flight", verb, "T1", 24, "--fleet", "trial", *more)
        return row()["status"], lives(fleet)["T1"].flights

    assert (row()["status"], row()["greatest"]) == ("quarantined", "300")
    assert row()["reason"].startswith("spike: ")
    assert server.metric('fleettwin_flight_doubts{fleet="trial",reason="spike"}') == 1
    assert [tail.valid_share for tail in fleet.data_quality()] == [23 / 24, 1, 1, 1]
    doubted = lives(fleet)["T1"].flights
    assert doubted < 0.6 * missing

    assert review("void") == ("voided", pytest.approx(missing, rel=0.02))
    assert review("reopen") == ("quarantined", doubted)
    assert review("release", "--note", "=hard landing") == ("used", pytest.approx(doubted, rel=0.3))
    assert fleet.remaining_life("T1").flags == []
    assert server.metric("fleettwin_quarantined_flights") == 0
    assert "=hard landing" in server.run("audit", "--fleet", "trial", "--kind", "review")

    # A release was of that record, and not of whatever may replace it.
    assert fleet.send_flights([with_values(spiked, [0, 0])], correction=True).quarantined
    assert not fleet.send_flights([SOUND[23]], correction=True).quarantined
    with pytest.raises(FleetTwinError, match="flight"):
        fleet.review_flights("T1", [25], "RELEASE")


def test_a_recorder_that_has_gone_silent_is_flagged(server):
    flights = [it for it in gauged_flights(seed=4, count=40) if it.tail != "T2" or it.number <= 15]
    fleet = fleet_of(server, "trial", flights)
    assert [tail.recorder_silent for tail in fleet.data_quality()] == [False, True, False, False]
    assert fleet.remaining_life("T2").flags == ["RECORDER_SILENT"]
    assert server.metric("fleettwin_silent_recorders") == 1


@pytest.mark.parametrize("finding, kind", [(Inspection("T1", 4210, 2.1, 0.05), "AHEAD_OF_FLIGHTS"),
                                           (Inspection("T1", 24, 53, 0.05), "BEYOND_CRITICAL")])
def test_a_doubtful_inspection_teaches_the_fleet_nothing_until_released(
        server, tmp_path, finding, kind):
    fleet = fleet_of(server, "trial", SOUND)
    before = lives(fleet)
    (record,) = fleet.record_inspections([finding]).quarantined
    assert record.doubts[0].kind == kind
    after = lives(fleet)
    assert after.pop("T1").flights < before.pop("T1").flights
    assert after == before
    assert "QUARANTINED_INSPECTION" in fleet.remaining_life("T1").flags
    assert kind.lower() in server.run("inspection", "list", "--fleet", "trial")
    server.run("inspection", "release", "T1", "--fleet", "trial", "--after-flight",
               finding.after_flight)
    assert "QUARANTINED_INSPECTION" not in fleet.remaining_life("T1").flags
    (tmp_path / "again.csv").write_text(
        f"tail,after_flight,crack_size,sd\nT1,{finding.after_flight},{finding.crack_size},0.05")
    outcome = server.cli("import", "inspections", tmp_path / "again.csv", "--fleet", "trial")
    assert (outcome.returncode, "quarantine" in outcome.stderr) == (0, False)


@pytest.mark.parametrize("size", [2.1, None])
def test_flights_that_only_a_doubtful_inspection_tells_of_are_not_taken_as_survived(server, size):
    widely = definition("trial", inspection_methods=[
        {"name": "eddy", "pod": {"lognormal": {"median": 1, "slope": 0.5}}}])
    paris = widely["control_points"][0]["crack"]["paris"]
    paris["log10_rate"] = {"normal": {"mean": -1.8, "sd": 0.5}}
    fleet = server.client().apply_fleet(widely)
    fleet.send_flights(SOUND[:24])
    before = fleet.remaining_life("T1").quantiles
    fleet.record_inspections([Inspection("T1", 250, size, 0.05) if size else
                              Inspection("T1", 250, unsized="NOTHING_FOUND")])
    for now, was in zip(fleet.remaining_life("T1").quantiles, before):
        assert now.flights < was.flights and now.end_time < was.end_time


def test_an_inspection_is_used_as_soon_as_the_flights_have_caught_up(server):
    fleet = fleet_of(server, "trial", SOUND, [Inspection("T1", 100, 2.4, 0.05)])
    doubted = lives(fleet)["T2"].flights
    fleet.send_flights([replace(SOUND[23], number=101, start_time=None,
                                channels=gauged_flights(seed=2, count=1)[0].channels)])
    assert lives(fleet)["T2"].flights < doubted
    answers = server.answers("trial")
    server.stop()
    server.start()
    assert server.answers("trial") == answers


def test_a_bound_says_less_than_a_measurement(server):
    def life_after(name, *finding, **bound):
        findings = [Inspection("T1", 24, *finding, **bound)] if finding else []
        return lives(fleet_of(server, name, SOUND[:24], findings))["T1"].flights

    unseen = life_after("unseen")
    assert life_after("over", 2.2, 0.01, size_bound="GREATER_THAN") < 0.95 * unseen
    assert life_after("under", 1.95, 0.01, size_bound="LESS_THAN") > 1.05 * unseen
    assert life_after("loose", 9, 0.01, size_bound="LESS_THAN") == pytest.approx(unseen, rel=0.1)


def test_each_landing_is_a_ground_air_ground_cycle(server):
    def life_of(name, channel, **stress):
        flights = [Flight("T1", number, [channel]) for number in (1, 2)]
        fleet = fleet_of(server, name, flights, stress={"channel": "nz", "gain": 60, **stress})
        life = lives(fleet)["T1"].flights
        server.client().call("DeleteFleet", name=fleet.name, force=True)
        return life

    marked = Samples([1, 1.5, 1, 1.2, 1], on_ground=[True, False, True, False, True])
    by_hand = Cycles(ranges=[100 / 60, 82 / 60], means=[40 / 60, 31 / 60])  # From −10 to 90 and 72.
    assert life_of("a", Channel(samples=marked), ground=-10) == pytest.approx(
        life_of("a", Channel(cycles=by_hand)), rel=1e-6)
    with pytest.raises(FleetTwinError, match="on_ground: has 1 marks for 2 values"):
        life_of("a", Channel(samples=Samples([1, 2], on_ground=[True])))


def test_the_reference_faults_all_hold():
    tool = ROOT.parent / "shared/tools/faulty_records.py"
    if not tool.exists():
        pytest.skip(f"{tool} is absent")
    outcome = subprocess.run([sys.executable, "-B", tool, "--bin", BIN], capture_output=True,
                             text=True, timeout=3 * PATIENCE)
    assert (outcome.returncode, outcome.stdout.count("holds")) == (0, 15), outcome.stdout
