"""Nulls and nested lists, which Protobuf's JSON parser would drop and flatten."""

import re

import numpy
import pandas
import pytest

from fleettwin import Channel, Flight, Reading, Samples

PLACE = "flights[0].channels[0].samples.values"


def send(server, values, tail="A1"):
    flight = {"tail": tail, "number": 41, "channels": [{"samples": {"values": values}}]}
    return server.post("StreamLoads", {"parent": "fleets/demo", "flights": [flight]}).read()


def test_the_server_names_a_null_or_a_list_in_a_list(demo):
    assert f"{PLACE}[1]: is null" in str(send(demo, [0, None, 50]))
    assert f"{PLACE}[0]: is a list inside a list" in str(send(demo, [[0, 1], [1, 50]]))
    awkward = 'a"[[null,'
    demo.client().fleet("demo").add_tails(awkward)
    assert "receipt" in str(send(demo, [0, 50], awkward))


def test_an_export_with_a_null_is_refused(demo, tmp_path):
    exported = demo.run("export", "--fleet", "demo")
    (tmp_path / "facts").write_text(exported.replace('"ranges":[', '"ranges":[null,', 1))
    refused = demo.cli("import", "facts", tmp_path / "facts", "--fleet", "copy")
    assert "flight.channels[0].cycles.ranges[0]: is null" in refused.stderr


@pytest.mark.parametrize("values, fault", [
    ([0, None, 50], "[1] is None"), (numpy.array([0, numpy.nan]), "[1] is nan"),
    (pandas.Series([0, None], dtype="Float64"), "[1] is <NA>"), (None, " is None"),
    ([(0, 1), (1, 50)], "[0] is a sequence inside"), (numpy.ones((3, 2)), " has 2 dimensions"),
    (pandas.DataFrame({"time": [0, 1], "stress": [0, 50]}), " has 2 dimensions")])
def test_python_names_a_missing_value_or_a_table(demo, values, fault):
    place = "Flight('A1', 41).channels[0].samples.values"
    with pytest.raises(ValueError, match=re.escape(place + fault)):
        demo.client().fleet("demo").send_flights(
            [Flight("A1", 41, [Channel(samples=Samples(values))])])


def test_python_refuses_a_sensors_missing_value(demo):
    with pytest.raises(ValueError, match=re.escape("readings[0].components[0].value is None")):
        demo.client().fleet("demo").record_readings([Reading("A1", 40, {"size": None})])
