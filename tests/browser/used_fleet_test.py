"""The example's used trainers, from their files to a calendar and a report."""

import csv
import re
import subprocess
from datetime import date, timedelta

import pytest

from live_server import BIN, LiveServer, eventually

# Each tail adds to the time of every plan. These have a crack, a repair, a new wing, no recorder.
TAILS = ("N103", "N105", "N108", "N112")
RECORDED = "N103"
KINDS = {"tails": "Tails and their prior service", "logbook": "A logbook",
         "parts": "A table of part changes", "inspections": "A table of inspections",
         "repairs": "A table of repairs"}
FLEET = "fleets/school"
MARKUP = "<img src=x onerror=alert(1)><b>&amp;"


def upload(page, kind, paths, **fields):
    page.fill(kind=kind, **fields)
    page.find("#files").send_keys("\n".join(map(str, paths)))
    page.press("Preview")
    page.press("Import them")
    page.await_text("Imported:")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("school")
    subprocess.run([BIN / "fleettwin-example-trainers", folder], check=True, capture_output=True)
    for table in folder.glob("*.csv"):
        heading, *lines = table.read_text().splitlines(keepends=True)
        table.write_text(heading + "".join(line for line in lines if line.startswith(TAILS)))
    return folder


@pytest.fixture(scope="module")
def school(chromium, files, tmp_path_factory):
    """A server whose every record came through the import page. Tests withdraw what they add."""
    server = LiveServer(tmp_path_factory.mktemp("server") / "data")
    try:
        server.run("fleet", "apply", files / "fleet.toml")
        chromium.open(server, f"{FLEET}/import")
        for name, kind in KINDS.items():
            upload(chromium, kind, [files / f"{name}.csv"])
        upload(chromium, "Recorder logs", (files / "logs" / RECORDED).iterdir(), tail=RECORDED)
        yield server
    finally:
        assert server.stop() == 0


@pytest.fixture(scope="module")
def plan(school):
    return school.client().call("PlanInspections", name=FLEET, options={"horizon_flights": 1},
                                scheduling={})


@pytest.fixture(scope="module")
def cracked(plan):
    [due] = [due for due in plan["tails"] if "OPEN_CRACK" in due["flags"]]
    return due


def rows_of(path, tail):
    return [row for row in csv.DictReader(path.read_text().splitlines()) if row["tail"] == tail]


def number(text):
    return float(re.search(r"[+−]?[\d,.]+", text)[0].replace(",", "").replace("−", "-"))


def hours_in(text):
    return pytest.approx(number(re.search(r"[\d,.]+ h", text)[0]), abs=0.11)


def marked_tails(page, label):
    return page.script("""
        return [...document.querySelectorAll(`[aria-label="${arguments[0]}"] tr:has(.crack) .tail`)]
            .map((link) => link.innerText)""", label)


@pytest.mark.parametrize("name, method, items", [
    ("logbook", "ListLogbook", "entries"), ("parts", "ListPartChanges", "part_changes"),
    ("inspections", "ListInspections", "inspections"), ("repairs", "ListRepairs", "repairs")])
def test_each_uploaded_row_is_stored(school, files, name, method, items):
    stored = [record["tail"] for record in school.client().pages(method, items, parent=FLEET)]
    assert sorted(stored) == [tail for tail in TAILS for _ in rows_of(files / f"{name}.csv", tail)]


def test_the_fleet_is_in_order_of_what_is_due_with_one_date_a_row(page, school, plan, cracked):
    page.open(school, FLEET)
    eventually(lambda: len(page.rows("Tails")) == len(TAILS) and not page.text("table .outdated"))
    rows = page.rows("Tails", whole=True)
    assert [row[1] for row in rows] == [due["tail"] for due in plan["tails"]]
    for row, due in zip(rows, plan["tails"]):
        dates = re.findall(r"\d{4}-\d\d-\d\d", " ".join(row))
        assert hours_in(row[3]) == due["now"]["hours"]
        if due["due"]["flights"] == due["now"]["flights"]:
            assert row[2].startswith("now") and dates == []
        else:
            assert dates == [due["due"]["date"][:10]]
            assert f"at {due['due']['flights']:,} flights" in row[2]
            assert hours_in(row[2]) == due["due"]["hours"]
    assert number(page.tiles()["Due now"][0]) == sum(row[2].startswith("now") for row in rows)
    assert marked_tails(page, "Tails") == [cracked["tail"]]
    assert page.style("tr:has(.crack)", "background-color") != page.style(
        "tbody tr:not(:has(.crack))", "background-color")

    for width in (360, 800, 1100):
        page.set_width(width)
        assert page.script("""
            return [...document.querySelectorAll("table .badge, table .due")].every((it) => {
              const { left, right } = it.getBoundingClientRect();
              const frame = it.closest(".scrolls").getBoundingClientRect();
              return frame.left <= left && left < right && right <= frame.right;
            }) && document.documentElement.scrollWidth <= innerWidth"""), width


def test_usage_is_the_command_lines_with_a_curve_beside_the_fleets(page, school, cracked):
    page.open(school, f"{FLEET}/usage?tail={RECORDED}")
    rows = eventually(lambda: page.rows("Usage"))
    printed = school.run("usage", "--fleet", "school", "--format", "csv")
    listed = csv.DictReader(printed.splitlines())
    assert {row[0]: (number(row[3]), number(row[4])) for row in rows} == {
        row["tail"]: (pytest.approx(float(row["equivalent_hours"]), abs=1),
                      pytest.approx(float(row["severity"]), abs=0.01)) for row in listed}
    assert marked_tails(page, "Usage") == [cracked["tail"]]

    usage = school.client().call("GetUsage", name=FLEET, tails=[RECORDED], with_exceedances=True)
    series = page.chart("Exceedances")["series"]
    for label, answer in [(RECORDED, usage["tails"][0]), ("Fleet", usage)]:
        assert [point["y"] for point in series[label]] == list(
            filter(None, answer["exceedances"][0]["counts"]))


def test_a_tails_page_has_every_record_and_charts_on_hours_or_dates(page, school, files, cracked):
    tail, now = cracked["tail"], cracked["now"]
    page.open(school, f"{FLEET}/tails/{tail}?axis=hours")
    page.await_text("Open crack at spar-cap")
    shown = [" ".join(row) for row in eventually(lambda: page.rows("Records", whole=True))]
    stored = rows_of(files / "inspections.csv", tail)
    assert len(shown) == len(stored)
    for record in stored:
        details = [record[key] for key in ("date", "method", "inspector", "work_order", "remarks")]
        assert any(all(detail in row for detail in details) for row in shown), record
    [prior] = rows_of(files / "tails.csv", tail)
    assert hours_in(eventually(lambda: page.rows("Prior service"))[0][0]) == float(
        prior["prior_hours"])
    page.await_text(f"{len(rows_of(files / 'logbook.csv', tail)):,} entries")
    assert "taken as new" not in page.text()

    damage = page.chart("Damage")
    assert (damage["x"]["title"], damage["series"]["Now"][0]["x"]) == (
        "Airframe hours", now["hours"])
    page.fill(axis="Date")
    assert int(page.chart("Damage")["series"]["Now"][0]["x"]) == int(now["date"][:4])


def test_the_dark_theme_recolours_the_charts_and_is_remembered(page, school):
    def colours():
        page.chart("Exceedances")
        return page.style("html", "background-color"), page.script(
            "return Object.values(Chart.instances).at(-1).data.datasets[0].borderColor")

    page.open(school, f"{FLEET}/usage")
    light = colours()
    page.press("Dark theme")
    dark = colours()
    assert number(dark[0]) < 64 < number(light[0]) and dark[1] != light[1]
    page.driver.refresh()
    assert colours() == dark
    page.press("Light theme")
    assert colours() == light


def test_the_calendar_and_its_file_have_the_servers_visits(page, school, plan, cracked, tmp_path):
    schedule = plan["schedule"]
    visits = [[visit["at"]["date"][:10], visit["tail"]] for visit in schedule["visits"]]
    page.open(school, f"{FLEET}/calendar?defer={cracked['tail']}&defer-days=300")
    assert [row[:2] for row in eventually(lambda: page.rows("Visits"))] == visits
    assert page.script("""return [...document.querySelectorAll(".month li")].map(
        (it) => [it.querySelector("time").dateTime, it.querySelector("a").innerText])""") == visits
    assert marked_tails(page, "Visits") == [cracked["tail"]]
    assert number(page.tiles()["Expected cost"][0]) == pytest.approx(
        schedule["expectation"]["cost"], rel=0.05)

    first, deferred = (date.fromisoformat(cell[-10:]) for cell in page.rows("Deferral")[0][1:])
    assert [str(first), cracked["tail"]] in visits and deferred - first == timedelta(300)
    assert ("It would be overdue" in page.text()) == (str(deferred) > cracked["due"]["date"][:10])

    events = re.findall(r"DTSTART;VALUE=DATE:(\d+)\n.*\nSUMMARY:(\w+)",
                        page.download("Download iCalendar", tmp_path, "*.ics"))
    assert events[:len(visits)] == [(day.replace("-", ""), tail) for day, tail in visits]
    assert {tail for _, tail in events} == set(TAILS)


def test_an_inspection_joins_a_booked_check(page, school, cracked):
    day = str(date.fromisoformat(cracked["due"]["date"][:10]) - timedelta(1))
    page.set_width(360)
    page.open(school, f"{FLEET}/calendar?booked-tail-1={cracked['tail']}")
    page.await_text("A booked check needs its tail and its date")
    page.find("summary").click()
    page.fill(**{"booked-day-1": day})
    page.press("Work it out")
    [visit] = [row for row in eventually(lambda: page.rows("Visits")) if row[0] == day]
    assert (visit[1], visit[3]) == (cracked["tail"], "booked check, with a repair")


def test_a_what_if_gives_both_outcomes_and_what_would_clear_the_tail(page, school, plan):
    tail = max(plan["tails"], key=lambda due: due["next_flight"]["value"])["tail"]
    page.open(school, f"{FLEET}/what-if?tail={tail}&now=on&method=visual&limit=1e-9&horizon=50")
    nothing, found = eventually(lambda: page.rows("Outcomes"))
    assert number(nothing[1]) + number(found[1]) == 100
    assert nothing[3] == "still over the risk limit" and found[3].startswith("under the risk limit")
    assert "“eddy-current” finding nothing: under" in page.text("[aria-label=Remedies]")


def test_a_report_is_one_page_with_a_place_to_sign(page, school, cracked, tmp_path):
    page.open(school, f"{FLEET}/report?tail={cracked['tail']}")
    report = page.report()
    for words in (cracked["tail"], "OPEN CRACK", cracked["due"]["date"][:10], "Equivalent hours",
                  "revision 1", "Signature"):
        assert words in report
    assert page.printed_pages() == 1
    assert page.download("Download", tmp_path, "*.html").count("<article>") == 1


def test_a_repair_closes_the_crack_and_its_changes_add_up(page, school, cracked):
    tail, hours = cracked["tail"], round(cracked["now"]["hours"] - 1)
    page.open(school, f"{FLEET}/repair?tail={tail}")
    page.fill(airframe_hours="3 mm")
    assert "cannot be converted" in page.find("[name=airframe_hours]").get_property(
        "validationMessage")
    page.fill(airframe_hours=f"{60 * hours} min", work_order="WO-1", remarks=MARKUP)
    page.press("Record")
    rows = eventually(lambda: page.rows("Cautious lives before and after"))
    [repair] = school.client().call("ListRepairs", parent=FLEET, tail=tail)["repairs"]
    assert (repair["airframe_hours"], repair["work_order"]) == (hours, "WO-1")
    assert rows[0][0] == tail and number(rows[0][3]) > 0
    for _, before, after, change, *_ in rows:
        assert number(after) - number(before) == number(change.replace("no change", "0"))
    assert marked_tails(page, "Cautious lives before and after") == []

    page.press("Withdraw it")
    eventually(lambda: marked_tails(page, "Cautious lives before and after") == [tail])
    page.open(school, f"{FLEET}/tails/{tail}")
    assert eventually(lambda: page.rows("Records"))[-1][-2:] == [MARKUP, "Withdrawn"]


def test_a_used_part_brings_its_hours(page, school):
    def part():
        usage = school.client().call("GetUsage", name=FLEET, tails=["N112"])
        return usage["tails"][0]["control_points"][0]

    before = part()
    page.open(school, f"{FLEET}/part?tail=N112")
    page.fill(serial="W-77", date=str(date.today() - timedelta(2)), hours="1,200.5 hrs")
    page.press("Record")
    page.await_text("is recorded: wing W-77, with 1,200.5 h")
    assert part()["serial"] == "W-77" and 1200.5 < part()["hours"] < 1210
    page.press("Withdraw it")
    page.await_text("is withdrawn")
    assert part() == before


def test_a_new_fleet_says_what_to_do_and_that_its_dues_are_unknown(page, school, files, tmp_path):
    definition = (files / "fleet.toml").read_text().replace('"school"', '"bare"')
    (tmp_path / "fleet.toml").write_text(definition.split("[[missions]]")[0])
    school.run("fleet", "apply", tmp_path / "fleet.toml")
    page.open(school, "fleets/bare")
    page.press("Import the tails")
    assert page.find("[name=kind]").get_property("value") == "tails"

    school.run("tail", "add", "N1", "--fleet", "bare")
    page.press("Tails")
    eventually(lambda: page.tiles().get("Due now") == ["unknown", "1 with no answer"])
    assert page.rows("Tails")[0][2] == "unknown"
    page.press("N1")
    page.await_text("N1 is taken as new")
