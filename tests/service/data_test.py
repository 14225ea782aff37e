"""Backups, exports, verification, the past, and journals of earlier formats."""

import json
import re
import shutil
import sqlite3
import threading
from contextlib import closing
from datetime import datetime, timezone

import pytest

from fleettwin import Channel, Cycles, FleetTwinError, Flight, Inspection, Repair, Samples
from live_server import EXAMPLES, ROOT, free_address, run_server_task

FIXTURES = ROOT / "tests/fixtures"
FORMAT = int(re.search(r"kJournalFormat = (\d+)",
                       (ROOT / "server/store/journal_format.h").read_text())[1])


def flight(tail, number, stress_range=50):
    return Flight(tail, number, [Channel(cycles=Cycles([stress_range], [60], [1000]))])


def exported(server, fleet):
    return [json.loads(line) for line in server.run("export", "--fleet", fleet).splitlines()]


def change_much(server, tmp_path):
    fleet = server.client().fleet("demo")
    fleet.record_inspections([Inspection("A1", 40, 2.3), Inspection("A2", 40, 9.0),
                              Inspection("A3", 20, unsized="NOTHING_FOUND")])
    fleet.record_inspections([Inspection("A1", 40, 2.6)], correction=True)
    server.run("inspection", "withdraw", "A2", "--fleet", "demo", "--after-flight", 40)
    fleet.record_repairs([Repair("A4", 30)])
    fleet.send_flights([flight("A5", 7), flight("A6", 50)], correction=True)
    server.run("tail", "retire", "A6", "--fleet", "demo")
    fleet.send_flights([flight("A6", 45), Flight("A1", 41, [Channel(samples=Samples([5, 5, 5]))]),
                        Flight("A1", 42, [Channel(samples=Samples([0, 0.1 + 0.2, 99, 1e-9]))])])
    changed = tmp_path / "fleet.toml"
    changed.write_text((EXAMPLES / "fleet.toml").read_text().replace("= 25.0", "= 22.0"))
    server.run("fleet", "apply", changed)
    fleet.add_tails("A7")


def test_a_backup_under_load_has_all_that_was_acknowledged_before_it(start_server, demo, tmp_path):
    fleet = demo.client().fleet("demo")
    fleet.record_inspections([Inspection("A1", 40, 2.3)])
    sequences = [fleet.send_flights([flight("A2", 41)]).sequence]
    writer = threading.Thread(target=lambda: sequences.extend(
        fleet.send_flights([flight("A2", number, 10)]).sequence for number in range(42, 240)))
    writer.start()
    acknowledged = sequences[-1]
    backup, restored = tmp_path / "backup.db", tmp_path / "restored"
    assert run_server_task("--data", demo.data, "backup", backup).returncode == 0
    writer.join()
    assert run_server_task("restore", backup, "--data", restored).returncode == 0
    for task in (["backup", backup], ["restore", backup]):
        assert "exists already" in run_server_task("--data", restored, *task).stderr

    copy = start_server(data=restored)
    sequence = int(copy.client().call("GetFleet", name=fleet.name)["sequence"])
    assert sequence >= acknowledged
    assert exported(copy, "demo")[1:] == exported(demo, "demo")[1:sequence + 1]
    assert copy.answers() == demo.answers(as_of={"sequence": sequence})

    whole = backup.read_bytes()
    backup.write_bytes(whole[:len(whole) // 2])
    assert run_server_task("restore", backup, "--data", tmp_path / "cut").returncode == 1
    assert list((tmp_path / "cut").iterdir()) == []


def test_an_export_imports_again_with_its_whole_history(start_server, demo, tmp_path):
    change_much(demo, tmp_path)
    file = tmp_path / "demo.jsonl"
    file.write_text(demo.run("export", "--fleet", "demo"))
    other = start_server()
    other.run("import", "facts", file)
    assert "0 facts stored" in other.run("import", "facts", file)
    assert other.answers() == demo.answers()
    assert other.run("export", "--fleet", "demo") == file.read_text().replace(
        '"anonymous"', '"anonymous, imported by anonymous"')
    demo.run("import", "facts", file, "--fleet", "copy")
    assert demo.answers("copy") == demo.answers()

    lines = file.read_text().splitlines(keepends=True)
    for text, name, words in [(lines[:-1], "cut", "has 260 of its 261 facts"),
                              (lines[:9] + lines[10:], "gap", ":10: fact 9 should come here"),
                              (lines[1:], "bare", "was not written by"),
                              ([line.replace("1767", "1768") for line in lines], "demo",
                               "has another fact")]:
        file.write_text("".join(text))
        assert words in other.cli("import", "facts", file, "--fleet", name).stderr
    assert other.client().fleets() == ["demo"]


def test_the_past_is_what_was_known_then_and_asking_changes_nothing(demo, tmp_path):
    before_all = {"time": "2001-01-01T00:00:00Z"}
    demo.client().fleet("demo").record_inspections([Inspection("A2", 20, 2.0)])
    then, time = demo.answers(), datetime.now(timezone.utc).isoformat()
    printed = [demo.run(command, "--fleet", "demo") for command in ("rul", "plan")]
    change_much(demo, tmp_path)
    now, diagnoses = demo.answers(), demo.metric("fleettwin_diagnosis_steps_total")
    assert then != now
    assert demo.answers(as_of={"time": time}) == demo.answers(as_of={"sequence": 248}) == then
    assert printed == [demo.run("rul", "--fleet", "demo", "--as-of", time),
                       demo.run("plan", "--fleet", "demo", "--as-of", 248)]
    assert (demo.answers(), demo.metric("fleettwin_diagnosis_steps_total")) == (now, diagnoses)
    for moment, words in [(before_all, "did not exist yet"), ({"sequence": 999}, "1 to 262")]:
        with pytest.raises(FleetTwinError, match=words):
            demo.answers(as_of=moment)
    assert 'tail "A7" is not in fleet' in demo.cli("twin", "A7", "--fleet", "demo", "--as-of",
                                                   248).stderr


@pytest.mark.parametrize("file, damage, words", [
    ("snapshots.db", "UPDATE snapshots SET body = zeroblob(length(body))", "fail their checksums"),
    # The snapshots are sound in themselves, but no longer follow from these flights.
    ("journal.db", """UPDATE facts SET checksum = NULL,
                      body = (SELECT body FROM facts WHERE kind = 3 AND flight = 9)
                      WHERE kind = 3 AND tail = 'A2'""", 'tail "A2" of fleet "demo": the snapshot'),
    ("journal.db", "DELETE FROM facts WHERE sequence = 100", "has lost fact 100"),
    ("journal.db", """UPDATE facts SET body = (SELECT body FROM facts WHERE sequence = 248)
                      WHERE sequence = 251""", "fact 251 of the journal is damaged"),
])
def test_verify_passes_a_sound_folder_and_names_what_is_wrong(demo, tmp_path, file, damage, words):
    change_much(demo, tmp_path)
    demo.answers()
    assert "261 facts of 7 tails" in run_server_task("--data", demo.data, "verify").stdout
    demo.stop()
    assert re.search(r"The [1-9]\d* snapshots in use agree",
                     run_server_task("--data", demo.data, "verify").stdout)
    with closing(sqlite3.connect(demo.data / file)) as database, database:
        database.execute(damage)
    outcome = run_server_task("--data", demo.data, "verify")
    assert outcome.returncode == 1
    assert words in outcome.stdout + outcome.stderr


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_journal_of_each_format_opens_whole(start_server, tmp_path, version):
    (tmp_path / "old").mkdir()
    shutil.copy(FIXTURES / f"journal-{version}.db", tmp_path / "old/journal.db")
    old, new = start_server(data=tmp_path / "old"), start_server()
    new.fill(version)

    def contents(server, fleet):
        return [{**fact, "record_time": None, "recorded_by": None}
                for fact in exported(server, fleet)]

    assert old.client().fleets() == new.client().fleets()
    for fleet in new.client().fleets():
        assert contents(old, fleet) == contents(new, fleet)
        assert old.answers(fleet) == new.answers(fleet)
    assert exported(old, "demo")[1]["recorded_by"] == ("unknown" if version == 1 else "anonymous")
    assert old.client().fleet("demo").send_flights([flight("A1", 41)]).added == 1


def test_a_flag_overrides_the_environment_and_that_the_file(tmp_path):
    file = tmp_path / "server.toml"
    in_file, in_variable, in_flag = free_address(), free_address(), free_address()
    file.write_text(f'http = "{in_file}"\nallow-host = ["a", "b"]\n')

    def probed(*flags, **variables):
        return run_server_task("health", *flags, env=variables).stderr.split()[-1]

    assert probed("--config", file) == probed(FLEETTWIN_CONFIG=file) == in_file
    assert probed("--config", file, FLEETTWIN_HTTP=in_variable) == in_variable
    assert probed("--config", file, "--http", in_flag, FLEETTWIN_HTTP=in_variable) == in_flag
    file.write_text('htp = "x"\n')
    assert "htp" in run_server_task("health", "--config", file).stderr
