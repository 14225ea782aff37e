"""How often screening quarantines a sound flight, in simulated fleets of several kinds."""

import random
from datetime import timedelta

import pytest

from fleettwin import Channel, Cycles, Flight
from gauged_fleet import FIRST_DAY, definition, gauged_flight
from simulated_logs import g1000, sortie

FLEETS = 10
# Each tail has its own severity and weight, and the histories differ in length.
FLIGHTS = {"T1": 5, "T2": 15, "T3": 40, "T4": 80, "T5": 160}


def gauges(rng, fleet, tail, count, severity, _):
    level = 55 * rng.uniform(0.8, 1.2)
    fleet.send_flights(gauged_flight(rng, tail, number, severity, level, (6, 60),
                                     rng.choice([1, 1, 1, 2, 5])) for number in range(1, count + 1))


def logs(rng, fleet, tail, count, severity, folder):
    start = FIRST_DAY
    for number in range(count):
        start += timedelta(hours=2 + rng.expovariate(1 / 70))
        rows = sortie(rng, rng.uniform(6, 60), rng.choice([1, 1, 1, 2, 5]), severity)
        (folder / f"{number}.csv").write_text(g1000(rows, start))
    fleet.import_recorder_logs(tail, [folder / f"{number}.csv" for number in range(count)])


def counts(rng, fleet, tail, count, severity, _):
    for number in range(1, count + 1):
        hours, roughness = rng.lognormvariate(0.3, 0.5), rng.lognormvariate(0, 0.4)
        ranges = [severity * roughness * rng.expovariate(1 / 5)
                  for _ in range(int(100 * hours) + 1)]
        ranges.append(55 + max(ranges) / 2)
        channel = Channel(cycles=Cycles(ranges, [55] * len(ranges)))
        fleet.send_flights([Flight(tail, number, [channel], FIRST_DAY + timedelta(number), hours)])


@pytest.mark.parametrize("fly", [gauges, logs, counts])
def test_under_one_sound_flight_in_200_is_quarantined(server, tmp_path, fly):
    stress = {"channel": "nz", "gain": 60, "ground": -10} if fly is logs else None
    flights = []
    for seed in range(FLEETS):
        rng = random.Random(seed)
        fleet = server.client().apply_fleet(definition(f"fleet {seed}", [*FLIGHTS], stress))
        for tail, count in FLIGHTS.items():
            fly(rng, fleet, tail, count, rng.lognormvariate(0, 0.6), tmp_path)
        flights += fleet.flights()
    alarms = [[doubt.kind for doubt in flight.doubts] for flight in flights if flight.doubts]
    print(f"{fly.__name__}: {len(alarms)} of {len(flights)} flights", alarms)
    assert len(flights) == FLEETS * sum(FLIGHTS.values()) > 200 * len(alarms)
