"""Simulated sorties of a light aircraft, and logs of them in a Garmin G1000's form."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

FIELD = 420  # feet


@dataclass
class Second:
    speed: float
    altitude: float
    nz: float


def roll(rng, speeds):
    return [Second(speed, FIELD, 1 + rng.gauss(0, 0.005 + speed / 2000)) for speed in speeds]


def circuit(rng, seconds, severity):
    """Gusts of a varying strength, and a turn or a pull-up about every three minutes."""
    rows, gust, strength = [], 0.0, severity * rng.lognormvariate(math.log(0.04), 0.4)
    peak, start, length = 0.0, 0, 1
    for time in range(seconds):
        if time > start + length and rng.random() < 1 / 180:
            peak = min(severity * rng.expovariate(1 / 0.25), 4.5) * rng.choice([1, 1, 1, -0.35])
            start, length = time, rng.randint(6, 30)
        gust = 0.4 * gust + rng.gauss(0, strength)
        manoeuvre = peak * math.sin(math.pi * min((time - start) / length, 1))
        edge = min(time, seconds - 1 - time)
        rows.append(Second(min(55 + 2 * edge, 110), FIELD + min(10 * edge, 1500),
                           1 + gust + manoeuvre))
    return rows


def sortie(rng, minutes=20, landings=1, severity=1.0):
    """From taxi to taxi, at one row a second. The aircraft is above 50 kt for `minutes`."""
    rows = roll(rng, [8] * 45 + [*range(8, 50, 3)])
    for landing in range(landings):
        rows += roll(rng, [45] * 8 * (landing > 0))
        rows += circuit(rng, int(60 * minutes / landings), severity)
    return rows + roll(rng, [*range(48, 8, -3)] + [8] * 45)


def g1000(rows, start: datetime):
    lines = ['#airframe_info, log_version="1.00", airframe_name="Simulated trainer",',
             "#yyy-mm-dd, hh:mm:ss, hh:mm, degrees, degrees, ft msl, kt, G",
             "Lcl Date, Lcl Time, UTCOfst, Latitude, Longitude, AltMSL, IAS, NormAc"]
    lines += [f"{start + timedelta(seconds=time):%Y-%m-%d, %H:%M:%S}, +00:00, 12.3456789, "
              f"-98.7654321, {row.altitude:.0f}, {row.speed:.0f}, {row.nz - 1:.2f}"
              for time, row in enumerate(rows)]
    return "\n".join(lines) + "\n"
