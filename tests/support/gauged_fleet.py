"""A simulated fleet whose tails each carry a strain gauge, in MPa."""

import random
from dataclasses import replace
from datetime import datetime, timedelta, timezone

from fleettwin import Channel, Flight, Samples
from simulated_logs import sortie

TAILS = ["T1", "T2", "T3", "T4"]
FIRST_DAY = datetime(2025, 3, 3, 9, tzinfo=timezone.utc)


def definition(name, tails=TAILS, stress=None, **more):
    crack = {"initial_size": {"lognormal": {"median": 2, "log_sd": 0.05}},
             "critical_size": {"fixed": 25}, "geometry": {"constant": 1.12},
             "paris": {"reference_delta_k": 7,
                       "log10_rate": {"normal": {"mean": -3.3, "sd": 0.15}},
                       "exponent": {"normal": {"mean": 3, "sd": 0.2}}}}
    point = {"name": "skin", "particles": 500, "crack": crack, "stress": stress}
    return {"name": name, "units": "SI", "tails": tails, "control_points": [point], **more}


def gauged_flight(rng, tail, number, severity=1.0, level=55, minutes=(5, 9), landings=1):
    length = rng.uniform(*minutes)
    level *= rng.uniform(0.92, 1.08)  # The weight differs from flight to flight.
    values = [round(level * row.nz * min(row.speed / 55, 1) ** 2 + rng.gauss(0, 0.3), 2)
              for row in sortie(rng, length, landings, severity)]
    return Flight(tail, number, [Channel(samples=Samples(values))],
                  FIRST_DAY + timedelta(2 * number), round(length / 60, 3))


def gauged_flights(seed, count=24, tails=TAILS):
    rng = random.Random(seed)
    return [gauged_flight(rng, tail, number) for tail in tails for number in range(1, count + 1)]


def values_of(flight):
    return flight.channels[0].samples.values


def with_values(flight, values):
    return replace(flight, channels=[Channel(samples=Samples(values))])


def spoiled(flights, numbers, change, tail="T1"):
    """`change` gives a flight's new samples from its old ones."""
    return [with_values(flight, change(values_of(flight)))
            if flight.tail == tail and flight.number in numbers else flight for flight in flights]
