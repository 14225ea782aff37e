"""Prints a build's answers to the last bit, so that two builds can be compared with diff.

usage: FLEETTWIN_BIN=FOLDER PYTHONPATH=tests/support:client/python record_answers.py > FILE

It covers every model, growth law, filter, coupling method and risk estimator, on the example
fleets, on invented faults in them, and on the measured fleets of ../shared/data. The bits depend on
the processor's instruction set, so compare only records from one machine.
"""

import json
import sys
import tempfile
from pathlib import Path

from live_server import EXAMPLES, ROOT, LiveServer

SHARED = ROOT.parent / "shared" / "data"
PARIS = """paris = { reference_delta_k = 7, log10_rate = { normal = { mean = -4.6, sd = 0.15 } }, \
exponent = { normal = { mean = 3, sd = 0.2 } } }"""
LAWS = {
    "drift": PARIS + "\ngrowth_noise = 0.2\ndrift = { log10_rate = 0.005 }",
    "fracture": PARIS + "\ntoughness = { normal = { mean = 30, sd = 2 } }",
    "drift-fracture": PARIS + "\ndrift = { exponent = 0.005 }\ntoughness = 30",
    "walker": PARIS.replace("paris = {", "walker = { gamma = 0.6,"),
    "wheeler": PARIS + "\nwheeler = { exponent = 1.2, yield_stress = 400 }",
    "nasgro": PARIS.replace("paris = {",
                            "nasgro = { p = 1, q = 1, threshold = 1, critical_k = 90,"),
}
# Unsized findings, a jump, a crack that shrinks, and one after flights that were never recorded.
HARD_FINDINGS = """tail,after_flight,crack_size,sd,finding
A2,20,,,nothing
A2,35,,,found
A3,30,,,nothing
A5,20,1.8,0.05,
A5,22,6,0.05,
A6,25,2.2,0.05,
A6,38,1.1,0.05,
A1,300,9,0.2,
"""


class Fleet:
    def __init__(self, server, name, folder, text=None):
        """Applies the definition in `folder`, or `text` in its place, and imports its files."""
        self.server, self.name = server, name
        definition = folder / "fleet.toml"
        if text is not None:
            definition = self.write("fleet.toml", text)
        self.id = server.run("fleet", "apply", definition).split('"')[1]
        for kind in ("loads", "inspections", "readings"):
            if (folder / f"{kind}.csv").exists():
                self.add(kind, folder / f"{kind}.csv")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.server.run("fleet", "delete", self.id, "--force")

    def write(self, name, text):
        file = self.server.data.parent / name
        file.write_text(text)
        return file

    def add(self, kind, file):
        self.server.run("import", kind, file, "--fleet", self.id)

    def ask(self, *questions):
        for question in questions:
            words = [word.replace("EXAMPLES", str(EXAMPLES)) for word in question.split()]
            text = self.server.run(*words, "--fleet", self.id, "--format", "json")
            answer = json.loads(text, object_hook=lambda fields: {
                key: value for key, value in fields.items() if key != "record_time"})
            print(f"{self.name}: {question}: {json.dumps(answer)}", flush=True)


def record_demo(server):
    text = (EXAMPLES / "fleet.toml").read_text()
    for method in ("fleet", "pairwise", "none"):
        settings = f'particles = 500\ncoupling = {{ method = "{method}" }}\n[control_points.crack]'
        coupled = text.replace("[control_points.crack]", settings)
        with Fleet(server, method, EXAMPLES, coupled) as fleet:
            fleet.ask("rul", "twin A1", "explain A2 --top 1", "risk A2 --steps 2")
            fleet.add("inspections", fleet.write("findings.csv", HARD_FINDINGS))
            fleet.add("repairs", EXAMPLES / "repairs.csv")
            fleet.ask("rul", "twin A2", "twin A4", "twin A5", "twin A6", "risk A3 --steps 2")
    with Fleet(server, "demo", EXAMPLES) as fleet:
        fleet.ask("rul", "rul A2 --quantiles 0.001,0.5", "rul --by-expectation", "forecast A1",
                  "rul --spectrum EXAMPLES/spectrum.csv", "risk A1 --inspect-at 60 --at 80",
                  "risk A2 --at 70 --estimator subset", "risk A2 --at 90 --estimator monte-carlo",
                  "plan --budget 2 --goal learning", "sensitivity --samples 256",
                  "backtest --failures EXAMPLES/failures.csv")
    crack = text[:text.index("# da/dN")].replace("[control_points.crack]",
                                                 "particles = 300\n[control_points.crack]")
    for name, law in LAWS.items():
        with Fleet(server, name, EXAMPLES, crack + law) as fleet:
            fleet.add("repairs", EXAMPLES / "repairs.csv")
            fleet.ask("rul", "twin A4", "risk A1 --at 60 --error 1")


def record_sensors(server):
    for folder, tail, size in (("uh60", "plate", 5), ("cfrp", "L1S19", 0.3),
                               ("delamination", "P1", 30)):
        with Fleet(server, folder, EXAMPLES / folder) as fleet:
            server.run("tail", "add", "other", "new", "--fleet", fleet.id)
            lines = (EXAMPLES / folder / "readings.csv").read_text().splitlines()
            # A sensor that sticks, on a tail with no loads.
            stuck = lines[1].split(",", 2)[2]
            rows = [lines[0]] + [f"other,{flight},{stuck}" for flight in range(1, 8)]
            fleet.add("readings", fleet.write("readings.csv", "\n".join(rows)))
            questions = ("rul", f"twin {tail}", "twin other", f"risk {tail} --error 1",
                         "risk new --error 1")
            fleet.ask(*questions)
            if folder != "delamination":  # A Kalman filter is not coupled.
                fleet.ask("plan --budget 1 --goal learning --error 1")
            where = (tail, "--fleet", fleet.id, "--after-flight")
            server.run("inspection", "record", *where, 7, "--crack-size", size, "--sd", size / 50)
            server.run("repair", "record", *where, 9)
            fleet.ask(*questions)


def record_wing(server):
    text = (EXAMPLES / "wing/fleet.toml").read_text().replace(
        'name = "leading-edge"', 'name = "leading-edge"\nparticles = 200')
    text = text.replace('"surrogate.toml"', f'"{EXAMPLES}/wing/surrogate.toml"')
    with Fleet(server, "wing", EXAMPLES / "wing", text) as fleet:
        server.run("repair", "record", "W1", "--fleet", fleet.id, "--after-flight", 45)
        server.run("inspection", "record", "W3", "--fleet", fleet.id, "--after-flight", 10,
                   "--crack-size", 0.3, "--sd", 0.01)
        fleet.ask("rul --by-expectation", "twin W1", "twin W3", "sensitivity --samples 64")


def record_measured(server):
    for truth in sorted(SHARED.glob("virkler/*/truth.csv")):
        with Fleet(server, truth.parent.name, truth.parent) as fleet:
            fleet.ask("rul")
    with Fleet(server, "cp7", SHARED / "cp7") as fleet:
        fleet.ask("risk T1 --inspect-at 4615,6923 --error 0.5")


def main():
    with tempfile.TemporaryDirectory() as folder:
        server = LiveServer(Path(folder) / "data")
        try:
            record_demo(server)
            record_sensors(server)
            record_wing(server)
            if SHARED.exists():
                record_measured(server)
            else:
                print(f"{SHARED} is absent, so the measured fleets are left out", file=sys.stderr)
        finally:
            server.stop()


if __name__ == "__main__":
    main()
