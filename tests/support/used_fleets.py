"""Simulated fleets whose early service is hidden, with lives from Paris's law in closed form.

A flight's damage is its count of cycles of one stress range, so a crack's growth is the sum of
those counts.
"""

import math
import random
from dataclasses import dataclass

RANGE, CYCLES, HOURS = 60, 500, 1.5  # Of a flight of severity 1.
NEW_SIZE, CRITICAL_SIZE, LOG10_RATE, REFERENCE = 0.8, 25, -5.0, 7
A50, SLOPE, SD = 2.0, 0.4, 0.2
RECORDED = 32
TIGHT = {"rate_sd": 0.04, "size_sd": 0.1}  # A material that scatters little.


@dataclass(frozen=True)
class Case:
    """`past` is "same" as the present, "other" and unknown, or "stated" with an error of 20%.
    `age` is two thirds of each tail's "own" life, or of the "typical" one. A tail that fails before
    its last recorded flight is drawn again, or with `all_survive` its whole fleet is."""

    past: str = "other"
    age: str = "typical"
    rate_sd: float = 0.15
    size_sd: float = 0.3
    severity_sd: float = 0.3
    is_inspected: bool = False
    has_recorder: bool = True
    rho: float = 0
    all_survive: bool = False


def cycles_to(size, start, log10_rate):
    per_root = 1.12 * RANGE * math.sqrt(math.pi / 1000) / REFERENCE
    return 2 * (start ** -0.5 - size ** -0.5) / (10 ** log10_rate * per_root ** 3)


def size_after(cycles, start, log10_rate):
    used = cycles / cycles_to(math.inf, start, log10_rate)
    return start / (1 - used) ** 2


def definition(name, case, **usage):
    return {
        "name": name, "units": "SI",
        "inspection_methods": [{"name": "eddy", "sd": SD,
                                "pod": {"lognormal": {"median": A50, "slope": SLOPE}}}],
        "missions": [{"name": "usual", "hours": HOURS, "loads": [
            {"cycles": {"ranges": [RANGE], "means": [60], "counts": [CYCLES]}}]}],
        "usage": {"baseline": [{"mission": "usual"}] if case.past == "stated" else [], **usage},
        "control_points": [{
            "name": "spar", "coupling": {"method": "FLEET" if case.rho else "NONE"},
            "particles": 1000,
            "crack": {
                "initial_size": {"lognormal": {"median": NEW_SIZE, "log_sd": case.size_sd}},
                "critical_size": {"fixed": CRITICAL_SIZE}, "geometry": {"constant": 1.12},
                "discrepancy": {"sd": 0},
                "paris": {"reference_delta_k": REFERENCE, "exponent": {"fixed": 3},
                          "log10_rate": {"normal": {"mean": LOG10_RATE, "sd": case.rate_sd}}}}}]}


class UsedFleet:
    """The records of so many surviving tails, and each one's true remaining flights."""

    def __init__(self, case, tails, rng):
        self.case, self.rng = case, rng
        self.start()
        while len(self.lives) < tails:
            if not self.add(f"T{len(self.lives)}") and case.all_survive:
                self.start()

    def start(self):
        self.priors, self.flights, self.logbook, self.inspections, self.lives = [], [], [], [], {}
        self.common = [self.rng.gauss(0, 1) for _ in range(2)]

    def add(self, tail):
        """Returns whether it has survived."""
        case, rng = self.case, self.rng
        first, second = (math.sqrt(case.rho) * common + math.sqrt(1 - case.rho) * rng.gauss(0, 1)
                         for common in self.common)
        crack = NEW_SIZE * math.exp(case.size_sd * first), LOG10_RATE + case.rate_sd * second
        present = rng.lognormvariate(0, case.severity_sd if case.has_recorder else 0.2)
        past = present if case.past == "same" else rng.lognormvariate(0, case.severity_sd)
        stated = rng.lognormvariate(0, case.severity_sd)
        past = stated * rng.lognormvariate(0, 0.2) if case.past == "stated" else past

        life = cycles_to(CRITICAL_SIZE, *crack) / CYCLES
        typical = cycles_to(CRITICAL_SIZE, NEW_SIZE, LOG10_RATE) / CYCLES
        # Hidden flights are twice those that follow.
        hidden = round(2 * life / (2 * past + present) if case.age == "own" else 2 * typical / 3)
        flown = [present * rng.lognormvariate(-0.02, 0.2) for _ in range(RECORDED)]
        left = (life - hidden * past - sum(flown)) / present
        if left <= 0:
            return False
        self.lives[tail] = left
        self.priors.append({"tail": tail, "periods": [{
            "hours": hidden * HOURS, "flights": hidden,
            "severity": stated if case.past == "stated" else None}]})
        if case.has_recorder:
            self.flights += [{"tail": tail, "number": number, "hours": HOURS, "channels": [
                {"cycles": {"ranges": [RANGE], "means": [60], "counts": [CYCLES * severity]}}]}
                for number, severity in enumerate(flown, 1)]
        else:
            self.logbook.append({"tail": tail, "start_date": "2020-01-01T00:00:00Z",
                                 "date": "2020-02-01T00:00:00Z", "hours": RECORDED * HOURS,
                                 "flights": RECORDED, "mission": "usual"})
        for flights in (hidden // 2, hidden * 9 // 10) if case.is_inspected else ():
            size = size_after(flights * past * CYCLES, *crack)
            is_found = size > A50 * rng.lognormvariate(0, SLOPE)
            self.inspections.append({"tail": tail, "airframe_hours": flights * HOURS, **(
                {"crack_size": max(size + rng.gauss(0, SD), 0.01)} if is_found
                else {"unsized": "NOTHING_FOUND"})})
        return True

    def bands(self, client, name, **usage):
        """Sends the records, and gives each tail's true life with its 5% and 95% forecasts."""
        parent = client.apply_fleet(definition(name, self.case, **usage)).name
        for method, field, facts in (("RecordPriorService", "tails", self.priors),
                                     ("StreamLoads", "flights", self.flights),
                                     ("RecordLogbook", "entries", self.logbook),
                                     ("RecordInspections", "inspections", self.inspections)):
            for start in range(0, len(facts), 8000):
                client.call(method, parent=parent, **{field: facts[start:start + 8000]})
        return [(life["quantiles"][0]["flights"], self.lives[life["tail"]],
                 life["quantiles"][2]["flights"])
                for life in client.pages("ListRemainingLives", "lives", parent=parent)]


def coverage(client, case, fleets, tails, seed, **usage):
    """The shares of true lives inside the 90% bands, and below them."""
    rng = random.Random(seed)
    bands = []
    for _ in range(fleets):
        bands += UsedFleet(case, tails, rng).bands(client, "used", **usage)
        client.call("DeleteFleet", name="fleets/used", force=True)
    return (sum(low <= life <= high for low, life, high in bands) / len(bands),
            sum(life < low for low, life, _ in bands) / len(bands))
