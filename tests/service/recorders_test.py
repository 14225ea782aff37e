"""From a recorder's logs to numbered flights. Logs are simulated unless they are called real."""

import csv
import gzip
import json
import random
import re
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from itertools import pairwise

import pytest

from fleettwin import Channel, FleetTwinError, Flight, Inspection, Repair, Samples
from live_server import EXAMPLES, ROOT
from simulated_logs import g1000, roll, sortie

REAL = ROOT.parent / "shared/data/recorders"
START = datetime(2026, 3, 14, 9)
ROWS = sortie(random.Random(1), minutes=6)
LOG = g1000(ROWS, START)


@pytest.fixture
def fleet(server):
    server.run("fleet", "apply", EXAMPLES / "trainers/fleet.toml")
    return server.client().fleet("trainers")


@pytest.fixture
def take(server, fleet, tmp_path):
    """Imports files, given by their contents, as one folder."""
    def take(*contents, tail="N101", flags=()):
        folder = tmp_path / f"card-{len([*tmp_path.glob('card-*')])}"
        folder.mkdir()
        for index, text in enumerate(contents):
            (folder / f"{index}.csv").write_bytes(text.encode() if isinstance(text, str) else text)
        return server.cli("import", "recorder", folder, "--fleet", "trainers", "--tail", tail,
                          *flags)

    return take


def log_of(day, minutes=6, **options):
    return g1000(sortie(random.Random(day), minutes, **options), START + timedelta(day))


def facts_of(fleet, tail="N101"):
    return [(flight.start_time, flight.hours, flight.channels, flight.status)
            for flight in fleet.flights(tail)]


@pytest.mark.skipif(not REAL.exists(), reason=f"{REAL} is absent")
def test_real_logs_give_their_published_hours_and_load_factors(server, fleet):
    def flights_in(path, tail):
        fleet.add_tails(tail)
        server.run("import", "recorder", REAL / path, "--fleet", "trainers", "--tail", tail)
        return fleet.flights(tail)

    for index, row in enumerate(csv.DictReader((REAL / "expected.csv").open())):
        found = [[round(x, 2) for x in (flight.hours, loads.least, loads.greatest)]
                 for flight in flights_in(row["file"], f"R{index}") for loads in flight.channels]
        figures = [float(row[key] or 0) for key in ("airborne_hours", "least_nz", "greatest_nz")]
        assert found == ([figures] if figures[0] else []), row["file"]
    for folder, count in (("g1000", 3), ("g3x", 1)):
        assert len(flights_in(folder, folder)) == count
        assert fleet.remaining_life(folder).quantiles[0].flights > 0
    assert fleet.flights(status="QUARANTINED") == []


def test_a_log_gives_its_take_off_hours_and_total_load_factor_but_no_position(server, fleet, take):
    assert "1 flight added" in take(LOG).stdout
    airborne = [round(row.nz, 2) for row in ROWS if row.speed > 50]
    take_off = START + timedelta(seconds=next(i for i, row in enumerate(ROWS) if row.speed > 50))
    (flight,) = fleet.flights()
    assert (flight.start_time, flight.hours) == (take_off.replace(tzinfo=timezone.utc), 0.1)
    assert (flight.channels[0].least, flight.channels[0].greatest) == (min(airborne), max(airborne))
    assert not re.search("12.3456|98.7654", server.run("export", "--fleet", "trainers"))


def test_a_log_as_it_comes_off_the_card_or_out_of_a_spreadsheet_is_the_same_flight(fleet, take):
    lines = LOG.splitlines(keepends=True)
    resaved = re.sub(r"2026-03-14, 0?", "3/14/2026,", LOG).replace(", ", ",").replace("+00:00", "0")
    aligning = [re.sub(r", \d+, \d+, \S+\n", ", , ,\n", line) for line in lines[3:20]]
    forms = {
        "packed": gzip.compress(LOG.encode()),
        "padded": LOG + "\0" * 4096,
        "cut in its last row": LOG[:-25],
        "aligning": "".join(lines[:3] + aligning + lines[20:]),
        "repeated seconds": "".join(lines[:100] + lines[99:]),
        "re-saved": "\ufeff" + resaved.replace("\n", "\r\n"),
        "re-saved in German": re.sub(r"(\d)\.(\d)", r"\1,\2", LOG.replace(",", ";"))
        .replace("2026-03-14", "14.03.2026"),
        "local time": LOG.replace(" 09:", " 02:").replace("+00:00", "-07:00"),
    }
    take(LOG)
    for name, text in forms.items():
        fleet.add_tails(name)
        assert take(text, tail=name).returncode == 0, name
        assert facts_of(fleet, name) == facts_of(fleet), name


def test_flights_are_numbered_by_time_and_none_is_counted_twice(fleet, take):
    ground = g1000(roll(random.Random(1), [0] * 400), START)
    outcome = take(log_of(5), "", log_of(1), ground, log_of(3), "".join(LOG.splitlines(True)[:3]))
    assert "3 flights added" in outcome.stdout and "3.csv: note: it has no flight" in outcome.stderr
    assert [flight.start_time.day for flight in fleet.flights()] == [15, 17, 19]

    other_display = g1000(sortie(random.Random(9), 6), START + timedelta(3, seconds=2))
    before = fleet.remaining_life("N101")
    assert "0 flights added, 3 already stored" in take(log_of(1), log_of(3), other_display).stdout
    assert fleet.remaining_life("N101") == before


def test_a_stay_on_the_ground_parts_flights_and_a_touch_and_go_adds_a_cycle(fleet, take):
    take(g1000(ROWS + roll(random.Random(1), [0] * 300) + sortie(random.Random(2), 9), START))
    assert [flight.hours for flight in fleet.flights()] == [0.1, 0.15]
    fleet.add_tails("once", "thrice")
    for tail, landings in (("once", 1), ("thrice", 3)):
        take(log_of(1, 9, landings=landings, severity=0.3), tail=tail)
        assert [(flight.hours, flight.status) for flight in fleet.flights(tail)] == [(0.15, "USED")]
    once, thrice = (fleet.remaining_life(tail, horizon_flights=10**6).quantiles[1].flights
                    for tail in ("once", "thrice"))
    assert once / thrice == pytest.approx(3, rel=0.15)


def test_a_stall_is_no_landing_but_a_fast_touch_and_go_is(server, take):
    stalling, fast = ([replace(row) for row in sortie(random.Random(1), 9, landings)]
                      for landings in (1, 2))
    for second, row in enumerate(stalling[300:320]):
        row.speed, row.altitude = 42, row.altitude - 20 * second
    for row in fast[100:-100]:
        row.speed = max(row.speed, 58)
    take(g1000(stalling, START), g1000(fast, START + timedelta(1)))
    facts = map(json.loads, server.run("export", "--fleet", "trainers").splitlines())
    marks = [fact["flight"]["channels"][0]["samples"]["on_ground"] for fact in facts
             if "flight" in fact]
    assert [[*pairwise(flight)].count((False, True)) for flight in marks] == [1, 2]


@pytest.mark.parametrize("seconds", [8, 150])
def test_a_dropout_of_the_airspeed_in_the_cruise_is_no_landing(fleet, take, seconds):
    rows = [replace(row) for row in sortie(random.Random(1), 12)]
    rows[344].nz = 3.1
    take(g1000(rows, START), tail="N102")
    for row in rows[340:340 + seconds]:
        row.speed = 0
    take(g1000(rows, START))
    assert facts_of(fleet) == facts_of(fleet, "N102")
    assert fleet.flights("N101")[0].channels[0].greatest == 3.1


@pytest.mark.parametrize("seconds", [8, 200])
def test_a_ground_switch_that_closes_in_the_air_loses_no_peak(fleet, take, seconds):
    take("time,nz,airspeed,on_ground\n" + "".join(
        f"{1.7e9 + time},{3.1 if time == 154 else row.nz:.2f},{row.speed},"
        f"{int(row.speed <= 50 or 150 <= time < 150 + seconds)}\n"
        for time, row in enumerate(ROWS)))
    assert [flight.channels[0].greatest for flight in fleet.flights()] == [3.1]


def test_a_late_log_fits_in_and_no_record_changes_its_place(start_server, server, fleet, take):
    take(log_of(1), log_of(5), log_of(7))
    fleet.record_inspections([Inspection("N101", 1, 1.2, 0.1), Inspection("N101", 2, 1.3, 0.1)])
    fleet.record_repairs([Repair("N101", 3)])
    fleet.review_flights("N101", [2], "VOID")
    assert "2 later flights renumbered" in take(log_of(3)).stdout
    assert [(flight.start_time.day, flight.status) for flight in fleet.flights()] == [
        (15, "USED"), (17, "USED"), (19, "VOIDED"), (21, "USED")]

    in_order = start_server()
    in_order.run("fleet", "apply", EXAMPLES / "trainers/fleet.toml")
    other = in_order.client().fleet("trainers")
    other.import_recorder_logs("N101", server.data.parent.glob("card-*/*"))
    other.record_inspections([Inspection("N101", 1, 1.2, 0.1), Inspection("N101", 3, 1.3, 0.1)])
    other.record_repairs([Repair("N101", 4)])
    other.review_flights("N101", [3], "VOID")
    assert server.answers("trainers") == in_order.answers("trainers")


def test_a_log_that_ends_in_the_air_is_quarantined_until_a_whole_one_comes(fleet, take):
    outcome = take(g1000(ROWS[:200], START))
    assert outcome.returncode == 0 and "cut_short" in outcome.stderr
    take(LOG)
    assert [(flight.hours, flight.status) for flight in fleet.flights()] == [(0.1, "USED")]


def test_a_late_log_leaves_an_inspection_after_the_flights_that_it_followed(server, fleet, take):
    take(log_of(5), log_of(6))
    fleet.record_inspections([Inspection("N101", flight, 1.2, 0.1) for flight in (3, 9)])
    take(log_of(1), log_of(2), log_of(3))
    listed = server.run("inspection", "list", "--fleet", "trainers", "--format", "csv")
    assert [row["after_flight"] for row in csv.DictReader(listed.splitlines())] == ["5", "9"]


def with_nz(change):
    return g1000([replace(row, nz=change(time, row.nz)) for time, row in enumerate(ROWS)], START)


LINES = LOG.splitlines(keepends=True)
NOISE = random.Random(1)


@pytest.mark.parametrize("kind, text", [
    ("THINNED", "".join(LINES[:120] + [re.sub(r"\S+\n", "\n", line) for line in LINES[120:]])),
    ("THINNED", "".join(LINES[:150] + LINES[-150:])),
    ("THINNED", "".join(LINES[:3] + LINES[3::2])),
    ("THINNED", "".join(LINES[:200]) + g1000(ROWS[200:], START + timedelta(hours=1, minutes=20))
     .split("NormAc\n")[1]),
    ("STUCK", with_nz(lambda time, nz: nz if time < 75 else 1)),
    ("DEAD", with_nz(lambda time, nz: NOISE.gauss(1, 0.01))),
    ("MISSING_VALUES", LOG.replace(LINES[200], re.sub(r"\S+\n", ">2.5\n", LINES[200]))),
    ("CUT_SHORT", g1000([replace(row, speed=0) for row in ROWS], START)),
    ("CUT_SHORT", g1000(ROWS[:150] + [replace(row, speed=0) for row in ROWS[150:]], START)),
], ids=["blank cells", "lost rows", "every other row", "an hour lost", "stuck early", "only noise",
        "text for a load", "no airspeed", "airspeed lost"])
def test_a_faulty_log_is_quarantined_with_no_other_to_compare(fleet, take, kind, text):
    take(text)
    (flight,) = fleet.flights(status="QUARANTINED")
    assert kind in [doubt.kind for doubt in flight.doubts]


def table_of(rows, start, rate=1, airspeed=lambda row: row.speed):
    return "time,nz,airspeed,ground_speed\n" + "".join(
        f"{start + time + part / rate},{row.nz + (then.nz - row.nz) * part / rate:.3f},"
        f"{airspeed(row)},{row.speed}\n"
        for time, (row, then) in enumerate(pairwise(rows)) for part in range(rate))


def test_the_ground_speed_stands_in_for_a_blocked_pitot_tube(fleet, take):
    assert "the greater is taken" in take(table_of(ROWS, 1.7e9, airspeed=lambda row: 0)).stderr
    assert [(flight.hours, flight.status) for flight in fleet.flights()] == [(0.1, "USED")]


def test_tails_may_have_recorders_of_different_rates(fleet, take):
    take(*map(log_of, range(8)))
    take(*(table_of(sortie(random.Random(day), 6), START.timestamp() + 86400 * day, rate=4)
           for day in range(8)), tail="N102")
    assert [flight.status for flight in fleet.flights()] == ["USED"] * 16


def test_a_coarse_log_is_said_to_give_too_long_a_life(take):
    assert "rows are 5 s apart" in take("".join(LINES[:3] + LINES[3::5])).stderr
    assert "apart" not in take(LOG).stderr


def test_times_may_be_a_spreadsheets_days_but_seconds_since_midnight_are_not(fleet, take):
    assert "the times have no date" in take(table_of(ROWS, 46095)).stderr
    take("time,nz,airspeed\n" + "".join(
        f"{46095.375 + time / 86400:.9f},{row.nz:.2f},{row.speed}\n"
        for time, row in enumerate(ROWS)))
    take(LOG, tail="N102")
    assert facts_of(fleet) == facts_of(fleet, "N102") != []


def test_python_takes_a_folder_as_the_command_line_does(fleet, tmp_path):
    (tmp_path / "card/logs").mkdir(parents=True)
    (tmp_path / "card/logs/1.CSV").write_text(LOG)
    (tmp_path / "card/logs/2.csv.gz").write_bytes(gzip.compress(log_of(2).encode()))
    for name in ("._1.csv", "terrain.bin"):
        (tmp_path / "card" / name).write_text(log_of(3))
    fleet.import_recorder_logs("N101", str(tmp_path / "card"))
    assert [flight.start_time.day for flight in fleet.flights()] == [14, 16]


def test_one_start_dates_only_one_log(fleet, take):
    flags = ["--start", "2026-03-01"]
    assert "with its own --start" in take(table_of(ROWS, 0), table_of(ROWS, 5), flags=flags).stderr
    assert "1 flight added" in take(table_of(ROWS, 0), flags=flags).stdout


def test_another_recorders_log_is_read_by_naming_its_columns(fleet, take):
    text = "Stamp,Az (m/s2),V (km/h)\n" + "".join(
        f"{START + timedelta(seconds=time):%FT%TZ},{9.80665 * round(row.nz, 2)},"
        f"{1.852 * row.speed}\n"
        for time, row in enumerate(ROWS))
    assert "--column time=HEADING --column nz=HEADING" in take(text).stderr
    take(text, flags=["--column", "time=Stamp", "--column", "nz=Az", "--column", "airspeed=V"])
    take(LOG, tail="N102")
    assert facts_of(fleet) == facts_of(fleet, "N102") != []


def test_one_unreadable_log_stores_none(fleet, take):
    packed = bytearray(gzip.compress(log_of(2).encode()))
    packed[-6] ^= 0xFF
    outcome = take(log_of(1), bytes(packed))
    assert outcome.returncode == 1 and "1.csv: its compressed data are damaged" in outcome.stderr
    assert "Dry run. 1 flight added" in take(LOG, flags=["--dry-run"]).stdout
    assert fleet.flights() == []


def test_a_gateway_may_leave_the_numbering_to_the_server(fleet):
    def flight(day):
        samples = Samples([1, 1.2, 0.9, 1.3 + day / 100, 1], [True, False, False, False, True])
        return Flight("", 0, [Channel(samples=samples)], START + timedelta(day), 1.0)

    first = fleet.place_flights("N101", map(flight, (4, 2)))
    assert [it.number for it in first.placements] == [2, 1]
    late = fleet.place_flights("N101", map(flight, (3, 4)))
    assert [(it.number, it.effect) for it in late.placements] == [(2, "ADDED"), (3, "REPEATED")]
    with pytest.raises(FleetTwinError, match=r"flights\[0\].start_time"):
        fleet.place_flights("N101", [Flight("", 0, flight(1).channels, hours=1.0)])
