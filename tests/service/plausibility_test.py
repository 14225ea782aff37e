"""Definitions that cannot be meant are warned of, with the life that they imply."""

import math
import re

import pytest

from live_server import EXAMPLES, run_cli

DEMO = (EXAMPLES / "fleet.toml").read_text()


def test_the_implied_life_is_that_of_the_closed_form():
    outcome = run_cli("fleet", "check", EXAMPLES / "fleet.toml")
    rate = 10 ** -4.6 * (1.12 * 100 * math.sqrt(math.pi / 1000) / 7) ** 3  # × a^1.5, in mm
    cycles = re.search(r"about (\d+) cycles of 100 MPa", outcome.stdout)[1]
    assert int(cycles) == pytest.approx(2 * (1.5 ** -0.5 - 25 ** -0.5) / rate, rel=0.01)
    assert outcome.stderr == ""


@pytest.mark.parametrize("old, new, words", [
    ("mean = -4.6", "mean = -7.6", "metres"),
    ("mean = -4.6", "mean = -1.6", "rate"),
    ('skin"', 'skin"\nstress = { channel = "nz", gain = 6000, ground = 0 }', "beyond any metal"),
    ("critical_size = 25.0", "critical_size = 25000.0", "unit of the sizes"),
    ('skin"', 'skin"\nstress = { channel = "nz", gain = 2.4, ground = 0 }', "absurdly long"),
    ('skin"', 'skin"\nstress = { channel = "nz", gain = 60 }', "stress.ground"),
])
def test_check_and_apply_warn_but_accept(server, tmp_path, old, new, words):
    (tmp_path / "fleet.toml").write_text(DEMO.replace(old, new))
    for verb in ("check", "apply"):
        outcome = server.cli("fleet", verb, tmp_path / "fleet.toml")
        assert outcome.returncode == 0 and "Implied life" in outcome.stdout
        assert re.search(f"warning: .*{words}", outcome.stderr)


@pytest.mark.parametrize("stress_range, words", [
    (55, ""), (0.055, "absurdly long"), (1500, "absurdly short"), (55000, "beyond any metal")])
def test_the_first_import_gives_the_life_under_its_loads(server, tmp_path, stress_range, words):
    server.run("fleet", "apply", EXAMPLES / "fleet.toml")
    (tmp_path / "loads.csv").write_text(
        f"tail,flight,cycles,stress_range,stress_ratio\nA1,1,2000,{stress_range},0.1\n")
    outcome = server.cli("import", "loads", tmp_path / "loads.csv", "--fleet", "demo")
    assert words in outcome.stderr and bool(outcome.stderr) == bool(words)
    assert ("flights like those recorded" in outcome.stdout) == (stress_range < 2500)
