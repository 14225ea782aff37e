"""Imports through the command line: workbooks, faults and memory. The forms of text are in
tests/unit/file_forms_test.cpp."""

import datetime
import os
import re
import subprocess
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from live_server import BIN, IS_SANITIZED

HEADER = ["Tail", "After flight", "Crack size (in)", "SD (in)", "Remarks"]


def workbook(path, epoch=CALENDAR_WINDOWS_1900, **sheets):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def text(path, contents):
    path.write_text(contents)
    return path


def load(server, kind, file, *flags, **options):
    return server.cli("import", kind, file, "--fleet", "demo", *flags, **options)


def sequence(server):
    return server.client().call("GetFleet", name="fleets/demo")["sequence"]


def test_a_workbook_gives_the_facts_of_the_clean_file(demo, tmp_path):
    book = workbook(tmp_path / "sheet.xlsx", Cover=[["Wing survey"]], Findings=[
        ["Eddy current, hangar 2"], [], [None, *HEADER], [None, "A1", 20, 0.1, 0.002, "Müller"], [],
        [None, "A2", "40", "ND"], [None, "A3", 40.0, "0,125", None, None, "see photo"]])
    outcome = load(demo, "inspections", book)
    assert outcome.stdout == "3 inspections added.\n"
    assert 'only the sheet "Findings" is read' in outcome.stderr
    clean = text(tmp_path / "clean.csv", "tail,after_flight,crack_size,sd,finding\n"
                 "A1,20,2.54,0.0508,\nA2,40,,,nothing\nA3,40,3.175,,\n")
    assert load(demo, "inspections", clean).stdout == "0 inspections added, 3 already stored.\n"


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_a_workbooks_dates_and_durations_are_read_as_they_are_shown(demo, tmp_path, epoch):
    header = ["tail", "flight", "cycles", "stress_range", "stress_ratio", "date", "hours"]
    when = datetime.datetime(2026, 3, 4, 9, 30)
    book = workbook(tmp_path / "loads.xlsx", epoch, Loads=[
        header, ["A1", 41, 1234, 55.125, 0.4, when, datetime.timedelta(hours=26.5)]])
    assert load(demo, "loads", book).stdout == "1 flight added.\n"
    clean = text(tmp_path / "clean.csv",
                 ",".join(header) + "\nA1,41,1234,55.125,0.4,2026-03-04T09:30:00Z,26.5\n")
    assert load(demo, "loads", clean).stdout == "0 flights added, 1 already stored.\n"


def test_a_unit_that_a_cells_format_shows_is_converted(demo, tmp_path):
    book = openpyxl.Workbook()
    for row in (["tail", "after_flight", "crack_size"], ["A1", 20, 0.1], ["A2", 20, 0.2]):
        book.active.append(row)
    book.active["C2"].number_format = '0.00" in"'
    book.active["C3"].number_format = '0.00\\"'
    book.save(tmp_path / "formats.xlsx")
    assert load(demo, "inspections", tmp_path / "formats.xlsx").returncode == 0
    listed = demo.client().call("ListInspections", parent="fleets/demo")["inspections"]
    assert [found["crack_size"] for found in listed] == [2.54, 5.08]


def test_what_a_workbook_leaves_open_is_refused(demo, tmp_path):
    rows = [HEADER, ["A1", 20, 0.1]]
    two = workbook(tmp_path / "two.xlsx", March=rows, April=rows)
    assert '"March", "April" all have these columns; choose one with --sheet' in load(
        demo, "inspections", two).stderr
    assert 'did you mean "April"' in load(demo, "inspections", two, "--sheet", "Apirl").stderr
    assert load(demo, "inspections", two, "--sheet", "April").returncode == 0

    odd = workbook(tmp_path / "odd.xlsx", Findings=[
        HEADER, ["A2", 20, "=1/10"], ["A3", 20, datetime.date(2026, 5, 1)], ["A4", 20, "#N/A"]])
    faults = load(demo, "inspections", odd, "--empty-size", "nothing").stderr
    assert re.findall(r"odd.xlsx:(\d): Crack size \(in\) must be a finite", faults) == list("234")

    (tmp_path / "cut.xlsx").write_bytes(two.read_bytes()[:900])
    assert "damaged or cut short" in load(demo, "inspections", tmp_path / "cut.xlsx").stderr
    with zipfile.ZipFile(tmp_path / "other.xlsx", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    assert "cannot be read as an .xlsx" in load(demo, "inspections", tmp_path / "other.xlsx").stderr


def test_every_fault_is_listed_by_line_whoever_finds_it(demo, tmp_path):
    file = text(tmp_path / "found.csv", "tail,after_flight,crack_size,sd\nA1,10,2,0.1\n"
                "A1,20,900,0.1\nB1,ten,2,0.1\nA2,10,,0.1\nA3,10,-2,0.1\nA1,10,3,0.1\nA4,10,2,0.1\n")
    before = sequence(demo)
    outcome = load(demo, "inspections", file)
    assert (outcome.returncode, outcome.stdout, sequence(demo)) == (1, "", before)
    faults = re.findall(r"found.csv:(\d+): (.*)", outcome.stderr)
    expected = [("3", "is impossible"), ("4", 'did you mean "A1"'), ("4", "after_flight must be"),
                ("5", "--empty-size"), ("6", "must be positive"), ("7", "on line 2 too")]
    assert [line for line, _ in faults] == [line for line, _ in expected]
    for (_, reason), (_, words) in zip(faults, expected):
        assert words in reason


def test_a_dry_run_with_mapped_columns_from_a_pipe_stores_nothing(demo):
    piped = "Reg;Landings;Length, thou\nA1;20;100\n"
    flags = ["--column", "tail=Reg", "--column", "after_flight=Landings",
             "--column", "crack_size=Length, thou"]
    before = sequence(demo)
    dry = load(demo, "inspections", "-", *flags, "--dry-run", input=piped)
    assert (dry.stdout, sequence(demo)) == ("Dry run. 1 inspection added.\n", before)
    assert load(demo, "inspections", "-", *flags, input=piped).returncode == 0
    listed = demo.client().call("ListInspections", parent="fleets/demo")["inspections"]
    assert [found["crack_size"] for found in listed] == [2.54]


def test_an_export_has_no_formula_and_imports_again(demo, tmp_path):
    names = ["=1+1", "'=A1", "@x;=y", "-2"]
    demo.client().fleet("demo").add_tails(*names)
    for name in names:
        demo.run("inspection", "record", "--fleet", "demo", "--after-flight", 0,
                 "--crack-size", 1.5, "--", name)
    exported = demo.run("inspection", "list", "--fleet", "demo", "--format", "csv")
    assert sorted(line.split(",")[0] for line in exported.splitlines()[1:]) == sorted(
        ["'=1+1", "''=A1", "\"'@x;=y\"", "'-2"])
    again = load(demo, "inspections", text(tmp_path / "export.csv", exported))
    assert again.stdout == "0 inspections added, 4 already stored.\n"


@pytest.mark.skipif(IS_SANITIZED, reason="a sanitizer holds on to freed memory")
def test_memory_does_not_grow_with_the_file_even_if_its_flights_are_interleaved(demo, tmp_path):
    def peak_bytes(rounds):
        file = tmp_path / "large.csv"
        block = "".join(f"A1,{41 + i},{1 + i % 7},{40 + i % 9},0\n" for i in range(500))
        with file.open("w") as out:
            out.write("tail,flight,cycles,stress_range,stress_ratio\n")
            out.writelines([block] * rounds)
        # A child's peak starts from its parent's, so a small program stands between.
        done = subprocess.run(
            ["/usr/bin/time", "-f", "%M", BIN / "fleettwin", "--server", demo.grpc, "import",
             "loads", file, "--fleet", "demo", "--dry-run"], capture_output=True, text=True,
            env={**os.environ, "TMPDIR": str(tmp_path)})
        assert done.stdout == "Dry run. 500 flights added.\n"
        return 1024 * int(done.stderr.split()[-1])

    further_loads = 24 * 500 * (8000 - 2000)
    assert peak_bytes(8000) - peak_bytes(2000) < further_loads / 4
