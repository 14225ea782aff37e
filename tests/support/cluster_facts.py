"""What the tests of a cluster send, and how they catch a refusal."""

import pytest

from fleettwin import Channel, Cycles, FleetTwinError, Flight, Inspection

FINDING = Inspection("A1", 40, 2.3)


def flight(tail, number, stress_range=40.0):
    return Flight(tail, number, [Channel(cycles=Cycles([stress_range], [60], [500]))])


def definition(server, name):
    return {**server.client().call("GetFleet", name="fleets/demo")["definition"], "name": name}


def refusal(work):
    with pytest.raises(FleetTwinError) as caught:
        work()
    return caught.value
