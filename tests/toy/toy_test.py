"""The real programs with the toy model in place of every other, as model_kinds.cpp has it.

Nothing was written for it but this folder, so all that works here works for any new model.
"""

import csv
import io
import json

import pytest

from live_server import run_cli

DEFINITION = """name = "toy"
units = "si"
tails = ["A", "B"]
inspection_methods = [{ name = "eye", pod = { lognormal = { median = 1, slope = 0.3 } } }]

[[control_points]]
name = "bilge"
coupling = { rho = 0.9 }
crack = { initial_size = { normal = { mean = 10, sd = 0.5 } }, critical_size = 40 }
"""


@pytest.fixture
def toy(server, tmp_path):
    """Two tails after 50 flights of a load of 1."""
    def add(kind, text):
        (tmp_path / kind).write_text(text)
        return server.cli("import", kind, tmp_path / kind, "--fleet", "toy")

    (tmp_path / "toy.toml").write_text(DEFINITION)
    server.run("fleet", "check", tmp_path / "toy.toml")
    server.run("fleet", "apply", tmp_path / "toy.toml")
    flights = "".join(f"{tail},{flight},1,1,0\n" for tail in "AB" for flight in range(1, 51))
    assert add("loads", "tail,flight,cycles,stress_range,stress_ratio\n" + flights).returncode == 0
    server.add = add
    return server


def ask(server, *words):
    return json.loads(server.run(*words, "--fleet", "toy", "--format", "json"))


def median_life(server, tail):
    [life] = ask(server, "rul", tail, "--quantiles", 0.5)["lives"]
    return life["quantiles"][0]["flights"]


def test_its_life_risk_and_sensitivity_follow_its_closed_form(toy):
    # The life is 30 / rate − 50, and the rate is 0.1 ± 0.01. Each bound is four standard errors.
    assert median_life(toy, "A") == pytest.approx(250, abs=4)
    risks = toy.run("risk", "A", "--at", 300, "--fleet", "toy", "--format", "csv")
    [row] = [row for row in csv.DictReader(io.StringIO(risks)) if row["control_point"] == "bilge"]
    assert float(row["cumulative_pof"]) == pytest.approx(
        0.5, abs=4 * float(row["cumulative_pof_error"]))
    assert ask(toy, "sensitivity")["inputs"][0]["name"] == "rate"


def test_its_size_and_its_sensor_are_imported_in_their_own_units(toy):
    assert toy.add("inspections", "tail,after_flight,crack_size (1/m),sd\nA,50,16000,100\n"
                   ).returncode == 0
    assert toy.add("readings", "tail,after_flight,resistance\nB,50,155\n").returncode == 0
    [point] = ask(toy, "twin", "A")["control_points"]
    assert point["damage"] == {"name": "pit density", "unit": "1/mm"}
    assert point["inspections"][0]["crack_size"] == pytest.approx(16)
    [point] = ask(toy, "twin", "B")["control_points"]
    assert [(it["name"], it["value"]) for it in point["sensors"]] == [("resistance", 155)]
    in_a_length = toy.add("inspections", "tail,after_flight,crack_size (mm),sd\nB,9,11,1\n")
    assert in_a_length.returncode == 1


def test_a_finding_reaches_the_other_tail_and_outlasts_a_restart(toy):
    finding = toy.add("inspections", "tail,after_flight,crack_size,sd\nA,50,16.5,0.1\n")
    assert finding.returncode == 0
    assert median_life(toy, "B") < 230
    before = toy.answers("toy")
    toy.stop()
    toy.start()
    assert toy.answers("toy") == before


def test_what_needs_a_capability_that_it_lacks_is_refused(toy):
    for words in (("repair", "record", "A", "--after-flight", 50), ("risk", "--inspect-at", 60)):
        outcome = toy.cli(*words, "--fleet", "toy")
        assert outcome.returncode == 1
        assert 'the model of "bilge" has no repairs' in outcome.stderr


def test_the_command_line_offers_only_the_kinds_in_the_table():
    assert "cfrp" not in run_cli("fleet", "init", "--help").stdout
    assert run_cli("fleet", "init", "--model", "cfrp").returncode != 0
