"""Starting a fleet of one's own: templates, checks, completion and the tutorial."""

import os
import re
import shlex
import subprocess

import pytest

from fleettwin import Channel, Cycles, Flight
from live_server import BIN, EXAMPLES, PATIENCE, ROOT, free_address, run_cli

PATH = f"{BIN}:{os.environ['PATH']}"


@pytest.mark.parametrize("model, load, is_stress", [
    ("crack", 55, True), ("wing", 0.2, False), ("feature_crack", 100, False), ("cfrp", 90, True),
    ("delamination", 1, False)])
def test_each_template_gives_about_the_same_life_in_either_units(server, tmp_path, model, load,
                                                                 is_stress):
    lives = []
    for units, scale in (("si", 1), ("us", 6.894757 if is_stress else 1)):
        file = tmp_path / f"{units}.toml"
        name = f'{units} "x"'
        assert run_cli("fleet", "init", file, "--model", model, "--units", units,
                       "--name", name).returncode == 0
        assert "is a sound definition" in run_cli("fleet", "check", file).stdout
        server.run("fleet", "apply", file)
        fleet = server.client().fleet(name)
        cycles = Cycles([load / scale], [0.6 * load / scale], [100])
        fleet.send_flights(Flight("T1", number, [Channel(cycles=cycles)]) for number in (1, 2))
        median = fleet.remaining_life("T1", [0.5]).quantiles[0]
        assert median.flights > 1 and not median.censored
        lives.append(median.flights)
    assert lives[0] == pytest.approx(lives[1], rel=0.25)  # The placeholders are round in each.


def test_init_keeps_a_file_that_is_there(tmp_path):
    file = tmp_path / "fleet.toml"
    file.write_text("mine")
    assert "--force" in run_cli("fleet", "init", file).stderr
    assert file.read_text() == "mine"


def test_check_names_every_wrong_key_and_then_a_wrong_value(tmp_path):
    good = (EXAMPLES / "fleet.toml").read_text()
    file = tmp_path / "fleet.toml"
    file.write_text(good.replace('name = "demo"', 'nmae = "demo"').replace("critical_", "critcal_"))
    outcome = run_cli("fleet", "check", file)
    assert outcome.returncode == 1
    assert re.findall(r'toml:(\d+): .*did you mean "(\w+)"', outcome.stderr) == [
        ("3", "name"), ("17", "critical_size")]
    file.write_text(good.replace("sd = 0.15", "sd = -1"))
    assert re.search(r"toml:23: .*log10_rate.normal.sd", run_cli("fleet", "check", file).stderr)


@pytest.mark.parametrize("old, new, field, words, is_refiltered", [
    ("= 25.0", "= 20.0", "crack.critical_size.fixed (fleet.toml:17)", "with 4 stored", True),
    ('skin"', 'skin"\ncoupling = { rho = 0.5 }', "coupling (fleet.toml:14)", "shared anew", False),
    ("median = 2.0", "median = 3.0", "lognormal.median (fleet.toml:9)", "stay as they are", False),
])
def test_a_changed_definition_says_what_is_recomputed(demo, tmp_path, old, new, field, words,
                                                      is_refiltered):
    def diagnoses():
        demo.run("rul", "--fleet", "demo")
        return demo.metric("fleettwin_diagnosis_steps_total")

    demo.run("import", "inspections", EXAMPLES / "inspections.csv", "--fleet", "demo")
    before = diagnoses()
    file = tmp_path / "fleet.toml"
    file.write_text((EXAMPLES / "fleet.toml").read_text().replace(old, new))
    said = demo.run("fleet", "apply", file, "--dry-run")
    assert field in said and words in said
    assert "Dry run. " + demo.run("fleet", "apply", file) == said
    assert (diagnoses() > before) == is_refiltered


@pytest.mark.parametrize("typed, offered", [
    ("fleet ", "apply check delete get init list"),
    ("import loads x.csv --dec", "--decimal"),
    ("rul --format ", "csv json table"),
    ("rul --fleet ", "demo"),
    ("twin --fleet demo A", "A1 A2 A3 A4 A5 A6"),
    ("fleet apply ", ""),
])
def test_bash_completes_commands_options_and_names(demo, typed, offered):
    line = shlex.quote(f"fleettwin --server {demo.grpc} {typed}")
    script = (f"source <(fleettwin completion bash); COMP_LINE={line}; COMP_POINT=${{#COMP_LINE}}; "
              '_fleettwin; echo "${COMPREPLY[*]}"')
    assert subprocess.check_output(["bash", "-c", script], env={"PATH": PATH}, text=True,
                                   timeout=PATIENCE) == offered + "\n"


def test_the_tutorial_prints_what_it_shows(tmp_path):
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/guides/tutorial.md").read_text(), re.S)
    commands = "".join(body for kind, body in blocks if kind == "sh")
    grpc = free_address()
    places = {"FLEETTWIN_LISTEN": grpc, "FLEETTWIN_SERVER": grpc, "FLEETTWIN_HTTP": free_address()}
    printed = subprocess.check_output(
        ["bash", "-ec", "trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT\n" + commands],
        cwd=tmp_path, env={"PATH": PATH, **places}, text=True, timeout=PATIENCE)

    def parts(line):
        """Its words and its figures. Dates follow today's, and small chances are mostly noise."""
        line = re.sub(r"\d{4}-\d\d-\d\d|<?[\d.]+e-\d+( ±\d+%)?|[\d.]+ ±\d+%", "#", line)
        figure = r"(?<![\w.])\d+(?:\.\d+)?"
        return re.sub(figure, "#", line).split(), [float(it) for it in re.findall(figure, line)]

    shown = "".join(body for kind, body in blocks if kind == "text").splitlines()
    assert len(shown) >= 10
    lines = map(parts, printed.splitlines())
    for words, figures in map(parts, shown):  # Another kind of processor draws differently.
        assert (words, pytest.approx(figures, rel=0.1)) in lines, words
    assert (tmp_path / "school/inspections.ics").read_text().count("BEGIN:VEVENT") == 12
    assert (tmp_path / "school/report.html").read_text().count("Signature") == 12
