"""Workbooks that show something other than they store. Number formats one by one are in
tests/unit/client/number_format_test.cpp."""

import json
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font

SAMPLES = Path(__file__).parents[2].parent / "shared/data/spreadsheets"
COUNTED = ["tail", "flight", "cycles", "stress_range", "stress_ratio", "hours", "remarks"]
FINDINGS = ["tail", "after_flight", "crack_size", "sd", "remarks"]
STRUCK = Font(strike=True)


def sheet_of(*rows, merged=()):
    sheet = openpyxl.Workbook().active
    for row in rows:
        sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    return sheet


@pytest.fixture
def load(demo, tmp_path):
    """Imports a sheet, with each (old, new) pair replaced in its workbook's XML."""
    def run(kind, sheet, *flags, changes=()):
        sheet.parent.save(tmp_path / "saved.xlsx")
        with zipfile.ZipFile(tmp_path / "saved.xlsx") as saved:
            parts = {name: saved.read(name).decode() for name in saved.namelist()}
        for old, new in changes:
            assert any(old in part for part in parts.values()), old
            parts = {name: part.replace(old, new) for name, part in parts.items()}
        with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as book:
            for name, part in parts.items():
                book.writestr(name, part)
        return demo.cli("import", kind, tmp_path / "book.xlsx", "--fleet", "demo", *flags)
    return run


def last_flight(server):
    return json.loads(server.run("export", "--fleet", "demo").splitlines()[-1])["flight"]


def cycles_of(flight):
    return flight["channels"][0]["cycles"]


@pytest.mark.skipif(not SAMPLES.exists(), reason="there is no ../shared/data/spreadsheets")
def test_the_sample_workbooks_are_read_as_they_are_shown(demo):
    demo.run("import", "loads", SAMPLES / "elapsed-hours.xlsx", "--fleet", "demo")
    assert last_flight(demo)["hours"] == 4.5
    demo.run("import", "loads", SAMPLES / "thousands-format.xlsx", "--fleet", "demo")
    assert cycles_of(last_flight(demo))["ranges"] == [pytest.approx(8.3 * 6.894757)]
    refused = demo.cli("import", "loads", SAMPLES / "uncomputed-formula.xlsx", "--fleet", "demo")
    assert refused.returncode == 1 and "never computed; open the workbook" in refused.stderr


def test_a_formulas_zero_is_read_only_if_it_was_computed(demo, load):
    sheet = sheet_of(COUNTED, ["A1", 41, 10, 57, "=1-1"])
    zero = ("1-1</f>", "1-1</f><v>0</v>")
    assert "never computed" in load("loads", sheet).stderr
    assert "never computed" in load("loads", sheet, changes=[zero]).stderr
    assert "never computed" in load("loads", sheet, changes=[zero, ("<calcPr", "<none")]).stderr
    assert load("loads", sheet, changes=[zero, ('fullCalcOnLoad="1"', "")]).returncode == 0
    assert cycles_of(last_flight(demo))["means"] == [28.5]


@pytest.mark.parametrize("cell, code, fault", [
    ("D2", "0.0,", "shown in thousands"), ("C2", "0%", "shown as a percentage"),
    ("F2", "h:mm", "format it as [h]:mm")])
def test_a_format_that_leaves_the_meaning_open_is_refused(load, cell, code, fault):
    sheet = sheet_of(COUNTED, ["A1", 41, 10, 57, 0, 1.5])
    sheet[cell].number_format = code
    assert fault in load("loads", sheet).stderr


def test_what_is_struck_out_is_neither_used_nor_dropped(load):
    def findings():
        return sheet_of(FINDINGS, ["A1", 20, 2.5, 0.1, "old"], ["A2", 20, "2.5mm", 0.1])

    by_cell, by_row, remark = findings(), findings(), findings()
    by_cell["C2"].font = by_row.row_dimensions[2].font = remark["E2"].font = STRUCK
    assert ':2: "2.5" under "crack_size" is struck out' in load("inspections", by_cell).stderr
    assert ':2: "A1" under "tail" is struck out' in load("inspections", by_row).stderr
    runs = "<r><rPr><strike{}/></rPr><t>1</t></r><r><t>2.5</t></r>"
    assert ':3: "12.5" under "crack_size" is struck out' in load(
        "inspections", findings(), changes=[("<t>2.5mm</t>", runs.format(""))]).stderr
    assert load("inspections", findings(), "--dry-run",
                changes=[("<t>2.5mm</t>", runs.format(' val="0"'))]).returncode == 0
    read = load("inspections", remark)
    assert read.stdout == "2 inspections added.\n" and '"old" is struck out' in read.stderr


def test_a_merged_range_fills_its_rows(demo, load):
    sheet = sheet_of(COUNTED, [None, None, None, "MPa"], ["A1", 41, 10, 50, 0, 1.5],
                     [None, None, 5, 60, None, None, "two rows"], [None] * 6 + ["high"],
                     merged=["A1:A2", "B1:B2", "A3:A5", "B3:B5", "E3:E5", "F3:F5", "C4:C5",
                             "D4:D5"])
    assert load("loads", sheet).stdout == "1 flight added.\n"
    flight = last_flight(demo)
    assert (flight["hours"], cycles_of(flight)) == (
        1.5, {"ranges": [50, 60], "means": [25, 30], "counts": [10, 5]})
    sheet = sheet_of(FINDINGS, ["A1", 20, "ND"], ["A2"], merged=["B2:B3", "C2:C3"])
    assert load("inspections", sheet).stdout == "2 inspections added.\n"


@pytest.mark.parametrize("kind, rows, merged", [
    ("loads", [COUNTED, ["A1", 41, 10, 50, 0], ["A1", 41, None, 60, 0]], "C2:C3"),
    ("loads", [COUNTED, ["A1", 41, 10, 50, 0, 3], ["A1", 42, 10, 60, 0]], "F2:F3"),
    ("inspections", [FINDINGS, ["A1", 20, 2.5, 0.1], ["A2", 20, None, 0.1]], "C2:C3")])
def test_a_merged_count_duration_or_size_is_not_counted_twice(load, kind, rows, merged):
    assert "would count twice" in load(kind, sheet_of(*rows, merged=[merged])).stderr
