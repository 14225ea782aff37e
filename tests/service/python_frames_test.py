import io
import re
from datetime import date
from decimal import Decimal

import numpy
import pandas
import pytest
from pandas import DataFrame, NA, NaT, Timedelta, Timestamp

from fleettwin import FleetTwinError, Scheduling
from live_server import EXAMPLES, ROOT

NAN = float("nan")


@pytest.fixture
def school(server):
    """A used tail, a cracked one, one with a changed wing and one with no records."""
    server.run("fleet", "apply", EXAMPLES / "school/fleet.toml")
    fleet = server.client().fleet("school")
    receipt = fleet.record_prior_service(DataFrame({
        "tail": [101, 102, 103, 104], "prior_hours": [3000.125, 900, 500, NAN],
        "prior_flights": [3600, NAN, NAN, NAN],
        "missions": [{"circuits": 3, "touring": 1}, "touring", None, NAN]}, index=[*"abcd"]))
    assert any("row 'd' gives tail \"104\" no prior service" in note for note in receipt.notes)
    fleet.record_logbook(pandas.concat(DataFrame({
        "tail": tail, "date": pandas.date_range("2025-01-01", periods=12, freq="3D"),
        "hours": Timedelta("2h30min"), "landings": [4, NAN] * 6, "mission": "circuits",
    }) for tail in ("101", "102", "103")))
    fleet.record_inspections(DataFrame({
        "tail": ["101", "102", "103", "103"], "airframe_hours": [2000, NAN, 400, 400],
        "date": [NaT, Timestamp("2025-02-01"), NaT, NaT], "crack_size": ["ND", 9.0, "<1.5", "ND"],
        "method": [None, None, None, "visual"], "work_order": [17, NAN, 18, 19],
        "remarks": ['Stripped;\n"clean", dry', "", NA, "=ok"]}))
    fleet.record_repairs(DataFrame({"tail": ["103"], "date": date(2025, 1, 9), "kind": "repaired"}))
    fleet.record_part_changes(DataFrame({
        "tail": "103", "serial": ["W-3", "W-9"], "date": [None, "2025-01-20"],
        "prior_hours": [NAN, 0]}).set_index("tail"))
    return fleet


def assert_is_as_printed(frame, server, *command):
    """Every column of the CSV is in the frame, and agrees to the digits that are printed."""
    printed = pandas.read_csv(io.StringIO(server.run(*command, "--format", "csv")), dtype=str,
                              keep_default_na=False)
    assert len(printed) == len(frame) > 0
    for name, column in printed.items():
        for text, value in zip(column, frame[name]):
            if isinstance(value, str):
                assert value == text.removeprefix("'"), name
            elif pandas.isna(value):
                assert text == "", name
            elif isinstance(value, Timestamp):
                assert str(value.date()) == text[:10], name
            else:
                step = 10.0 ** Decimal(text).as_tuple().exponent
                assert abs(float(value) - float(text)) <= 1.001 * step, name


def test_answers_are_those_of_the_command_line(school, server):
    def check(frame, *command):
        assert_is_as_printed(frame, server, *command, "--fleet", "school")

    check(school.frames.lives(), "rul")
    check(school.frames.usage(), "usage")
    check(school.frames.exceedances(), "usage", "--exceedances")
    check(school.frames.risk("101", steps=2, horizon_flights=50, relative_error=1),
          "risk", "101", "--steps", 2, "--horizon", 50, "--error", 1)
    plan = school.frames.plan(limit=1e-3, relative_error=1)
    check(plan, "plan", "--limit", 1e-3, "--error", 1)
    assert "open_crack" in plan.set_index("tail")["flags"]["102"]
    assert [str(plan[name].dtype) for name in ("flights_left", "due_hours", "due_date")] == [
        "Int64", "float64", "datetime64[ns]"]
    check(school.frames.visits(Scheduling("2025-03-01", 2), limit=1e-3, relative_error=1), "plan",
          "--schedule", "--from", "2025-03-01", "--months", 2, "--limit", 1e-3, "--error", 1)


def test_records_come_back_as_they_went_and_can_go_again(school, server):
    inspections = school.frames.inspections()
    assert inspections["remarks"][0] == 'Stripped;\n"clean", dry'
    assert sorted(inspections["work_order"]) == ["", "17", "18", "19"]
    assert inspections.query("size_bound == '<'")["crack_size"].tolist() == [1.5]
    assert school.frames.prior_service()["prior_hours"][0] == 3000.125
    assert school.frames.logbook("101")["hours"].tolist() == [2.5] * 12
    for kind, command in [("prior_service", "prior"), ("logbook", "logbook"), ("repairs", "repair"),
                          ("part_changes", "part"), ("inspections", "inspection")]:
        frame = getattr(school.frames, kind)()
        receipt = getattr(school, f"record_{kind}")(frame)
        assert (receipt.added, receipt.repeated >= len(frame)) == (0, True), kind
        if kind == "inspections":
            sizes = frame["crack_size"].map("{:g}".format).replace("nan", "")
            frame["crack_size"] = frame["size_bound"] + sizes
        assert_is_as_printed(frame, server, command, "list", "--fleet", "school")
    school.withdraw_repair(school.repairs()[0])
    assert school.frames.repairs(show_withdrawn=True)["state"].tolist() == ["withdrawn"]
    empty = school.frames.repairs()
    assert empty.empty and empty["date"].dtype == "datetime64[ns]"


def test_a_frame_means_what_its_file_does(demo):
    fleet = demo.client().fleet("demo")
    demo.run("import", "inspections", EXAMPLES / "inspections.csv", "--fleet", "demo")
    findings = pandas.read_csv(EXAMPLES / "inspections.csv")
    for frame in (findings, findings.astype(str), findings.convert_dtypes(),
                  findings.astype({"after_flight": float, "crack_size": numpy.float32}),
                  findings.astype({"tail": "category"}).set_index(["tail", "after_flight"]),
                  findings.astype(str).replace(r"\.", ",", regex=True)):
        assert fleet.record_inspections(frame).repeated == 4
    loads = pandas.read_csv(EXAMPLES / "loads.csv", parse_dates=["date"])
    receipt = fleet.send_flights(loads)
    assert (receipt.added, receipt.repeated) == (0, len(loads.groupby(["tail", "flight"])))
    assert_is_as_printed(fleet.frames.flights(), demo, "flight", "list", "--fleet", "demo")
    samples = DataFrame({"tail": "A1", "flight": 41, "stress": [0, 1e-5, 90.5, 0],
                         "on_ground": [True, False, False, True],
                         "date": Timestamp("2026-03-04T10:30:00.5+01:00")})
    assert fleet.send_flights(samples).added == 1
    assert fleet.frames.flights("A1")["date"].iloc[-1] == Timestamp("2026-03-04T09:30:00.5")


@pytest.mark.parametrize("sizes", [["1,234", "2"], [1.234, "2,5"]])
def test_a_decimal_mark_is_never_taken_for_thousands(demo, sizes):
    findings = DataFrame({"tail": "A1", "after_flight": [20, 40], "crack_size": sizes})
    with pytest.raises(FleetTwinError, match="decimal"):
        demo.client().fleet("demo").record_inspections(findings)


def test_a_refusal_names_the_rows_by_their_labels(demo):
    fleet = demo.client().fleet("demo")

    def refusal(frame):
        with pytest.raises(FleetTwinError) as caught:
            fleet.record_inspections(frame)
        assert caught.value.field == "inspections"
        return caught.value

    findings = DataFrame({
        "tail": ["A1", "A9", "A2", "A3"], "after_flight": [20, 20, 20.5, 20],
        "crack_size": [1.8, 1.8, 1.8, NAN], "remarks": ["one\r\ntwo\rthree\n\nfive", "a\nb", "", ""]
    }, index=[70, 50, 30, 10])
    error = refusal(findings)
    assert error.rows == [50, 30, 10]
    assert 'inspections, row 50: tail "A9"' in str(error)
    assert fleet.inspections() == []

    good = findings.head(1)
    error = refusal(pandas.concat([good, good.assign(crack_size=2.5)]))
    assert "row 70 (position 1): " in str(error) and "row 70 (position 0) too" in str(error)
    assert 'not "line 2"' in str(refusal(good.assign(crack_size="line 2")))
    assert refusal(good.drop(columns="tail")).rows == []
    fleet.record_inspections(good)
    error = refusal(good.assign(crack_size=2.5).set_axis(["late"]))
    assert (error.code, error.rows) == ("ALREADY_EXISTS", ["late"])


def test_readings_come_from_a_frame_too(server):
    server.run("fleet", "apply", EXAMPLES / "delamination/fleet.toml")
    file = EXAMPLES / "delamination/readings.csv"
    added = int(server.run("import", "readings", file, "--fleet", "panels").split()[0])
    fleet = server.client().fleet("panels")
    assert fleet.record_readings(pandas.read_csv(file)).repeated == added
    more = DataFrame({"tail": ["P1", "P1", "P9"], "after_flight": [900, 901, 902],
                      "size": [NAN, 12, 12], "size_sd": 0.5}, index=[*"xyz"])
    with pytest.raises(FleetTwinError, match="readings, row 'z': tail") as caught:
        fleet.record_readings(more)
    assert caught.value.rows == ["z"]
    with pytest.raises(ValueError, match="readings, row 'y': size must be a finite number"):
        fleet.record_readings(more.assign(size=[1, "big", 1]))


def test_the_manuals_programs_run(server, tmp_path, monkeypatch):
    server.run("fleet", "apply", EXAMPLES / "school/fleet.toml")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FLEETTWIN_HTTP", server.http)
    manual = (ROOT / "docs/reference/python.md").read_text()
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", manual, re.S)), names)
    assert len(names["fleet"].inspections()) == 3
    assert b"BEGIN:VEVENT\r\n" in (tmp_path / "inspections.ics").read_bytes()
    assert "T1" in (tmp_path / "report.html").read_text()
