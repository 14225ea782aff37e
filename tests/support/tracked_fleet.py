"""Small fleets on a shared server, whose lives can be worked out by hand.

Every load is a cycle of one stress range, so damage is a count of cycles. A usual flight has CYCLES
of them in HOURS, and a new part with no scatter lasts LIFE such flights.
"""

import itertools
from datetime import datetime, timedelta

import pytest

from fleettwin import Channel, Cycles, FleetTwinError, Flight, PriorService, ServicePeriod
from live_server import LiveServer
from used_fleets import (CRITICAL_SIZE, CYCLES, HOURS, LOG10_RATE, NEW_SIZE, RANGE, REFERENCE,
                         cycles_to)

NO_DOUBT = {"unknown_severity_sd": 0, "stated_severity_sd": 0}
BASELINE = {"baseline": [{"mission": "usual"}]}
SCATTER = {"initial_size": {"lognormal": {"median": NEW_SIZE, "log_sd": 0.3}}}
_NAMES = (f"fleet-{number}" for number in itertools.count())


def life_from(size):
    """In usual flights."""
    return cycles_to(CRITICAL_SIZE, size, LOG10_RATE) / CYCLES


LIFE = life_from(NEW_SIZE)


def exactly(flights):
    """With no scatter, only the model's quadrature is left."""
    return pytest.approx(flights, abs=0.5)


def day(number):
    return datetime(2024, 1, 1) + timedelta(number)


def loads(severity):
    return {"cycles": {"ranges": [RANGE], "means": [60], "counts": [CYCLES * severity]}}


def definition(tails="AB", usage=NO_DOUBT, crack=(), **point):
    return {
        "name": next(_NAMES), "units": "SI", "tails": [*tails], "usage": usage,
        "inspection_methods": [
            {"name": name, "sd": 0.05, "pod": {"lognormal": {"median": 1.2, "slope": 0.4}}}
            for name in ("eddy", "ultrasonic")],
        "missions": [{"name": name, "hours": HOURS, "loads": [loads(severity)]}
                     for name, severity in (("usual", 1), ("hard", 3))],
        "control_points": [{
            "name": "spar", "part": "wing", "inspection_method": "eddy", "particles": 1000,
            "coupling": {"method": "NONE"}, **point,
            "crack": {
                "initial_size": {"fixed": NEW_SIZE}, "critical_size": {"fixed": CRITICAL_SIZE},
                "geometry": {"constant": 1.12}, "discrepancy": {"sd": 0},
                "paris": {"reference_delta_k": REFERENCE, "exponent": {"fixed": 3},
                          "log10_rate": {"fixed": LOG10_RATE}}, **dict(crack)}}]}


def flights(tail, count, severity=1, first=1, is_dated=True, hours=HOURS):
    """Flight n takes off at ten on day n."""
    return [Flight(tail, number, [Channel(cycles=Cycles([RANGE], [60], [CYCLES * severity]))],
                   day(number) + timedelta(hours=10) if is_dated else None, hours)
            for number in range(first, first + count)]


def prior(tail, count, **more):
    return PriorService(tail, [ServicePeriod(count * HOURS, count, **more)])


def band(fleet, tail="A", **options):
    return [quantile.flights for quantile in fleet.remaining_life(tail, **options).quantiles]


def median(fleet, tail="A", **options):
    return band(fleet, tail, **options)[1]


def flags(fleet, tail="A"):
    return set(fleet.remaining_life(tail).flags)


def refusal(call, *arguments, **options):
    with pytest.raises(FleetTwinError) as caught:
        call(*arguments, **options)
    return str(caught.value)


class TrackingServer(LiveServer):
    def fleet(self, *arguments, **options):
        """A new one, as `definition` makes it."""
        return self.client().apply_fleet(definition(*arguments, **options))

    def ask(self, fleet, *arguments):
        return self.run(*arguments, "--fleet", fleet.name.removeprefix("fleets/"))

    def import_text(self, fleet, kind, text, *flags):
        file = self.data.parent / f"{kind}.csv"
        file.write_text(text)
        return self.cli("import", kind, file, "--fleet", fleet.name.removeprefix("fleets/"), *flags)

    def point(self, fleet, tail="A"):
        """The twin of its first control point."""
        return self.client().call("GetTwin", name=fleet.tail_name(tail))["control_points"][0]


def shared_server(tmp_path_factory):
    """For a fixture that a file's tests share."""
    server = TrackingServer(tmp_path_factory.mktemp("shared") / "data")
    yield server
    assert server.stop() == 0, server.log.read_text()
