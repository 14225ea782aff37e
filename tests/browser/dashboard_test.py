import csv
import re

import pytest
from selenium.webdriver.common.keys import Keys

from fleettwin import Channel, Cycles, Flight, Inspection, Repair
from live_server import EXAMPLES, eventually

MARKUP = '=<img src=x onerror="document.title=1"></a>/%2F?#&amp;'


def flights(tail, numbers, stress_range=55):
    return [Flight(tail, number, [Channel(cycles=Cycles([stress_range], [60], [2000]))])
            for number in numbers]


def in_flights(quantile):
    return f"{int(quantile.flights):,} flights"


def tails_shown(page):
    return [row[1] for row in page.rows("Tails")]


def test_the_ranking_is_the_servers_and_follows_it(page, demo):
    fleet = demo.client().fleet("demo")
    page.open(demo)
    page.press("demo")
    eventually(lambda: page.rows("Tails") and "…" not in page.text("table"))
    left = {due.tail: due.last_safe_flight - 40 for due in fleet.plan(horizon_flights=1).tails}
    lives = {life.tail: life.quantiles[:2] for life in fleet.remaining_lives()}
    rows = page.rows("Tails")
    assert [[row[i] for i in (0, 1, 4, 5)] for row in rows] == [
        [str(rank), tail, *map(in_flights, lives[tail])] for rank, tail in enumerate(left, 1)]
    assert [re.search(r"^now$|in (\d+) flight", row[2])[1] for row in rows] == [
        str(count) if count else None for count in left.values()]
    assert page.script("""return performance.getEntriesByType("resource")
                              .filter((it) => !it.name.startsWith(location.origin))""") == []

    assert tails_shown(page)[0] != "A1"
    fleet.send_flights(flights("A1", [50], stress_range=200))
    eventually(lambda: tails_shown(page)[0] == "A1")
    assert "Missing flights" in page.rows("Tails")[0][-1]
    demo.run("tail", "retire", "A1", "--fleet", "demo")
    eventually(lambda: "A1" not in tails_shown(page))


def test_search_and_sorting_work_by_keyboard_and_are_in_the_link(page, demo):
    demo.client().fleet("demo").add_tails("B10", "B9")
    page.open(demo, "fleets/demo")
    eventually(lambda: len(tails_shown(page)) == 8)
    page.find("body").send_keys("/")
    page.driver.switch_to.active_element.send_keys("b", Keys.TAB)
    page.press("Tail")
    assert tails_shown(page) == ["B9", "B10"]
    page.driver.switch_to.active_element.send_keys(Keys.ENTER)
    assert tails_shown(page) == ["B10", "B9"]
    page.driver.refresh()
    eventually(lambda: tails_shown(page) == ["B10", "B9"])
    page.find("#search").send_keys("x")
    page.await_text("No tail or flag matches")


def test_a_tails_charts_show_its_records_and_its_forecast(page, demo, tmp_path):
    demo.run("import", "inspections", EXAMPLES / "inspections.csv", "--fleet", "demo")
    fleet = demo.client().fleet("demo")
    fleet.record_inspections([Inspection("A1", 10, unsized="NOTHING_FOUND")])
    fleet.record_repairs([Repair("A1", 40)])
    page.open(demo, "fleets/demo/tails/A1")

    damage = page.chart("Damage")
    series = damage["series"]
    assert damage["y"]["title"] == "Crack size (mm)"
    assert series["Measured"] == [{"x": 20, "y": 1.81}, {"x": 40, "y": 2.29}]
    starts = [series[name][0]["x"] for name in ("Nothing found", "Repair", "Forecast")]
    assert starts == [10, 40, 40]
    assert series["Limit: 25 mm"][0]["y"] == 25 == series["Nine in ten"][-1]["y"]

    cautious = fleet.remaining_life("A1").quantiles[0]
    assert page.chart("Remaining life")["series"][f"Cautious life: {in_flights(cautious)}"] == [
        {"x": pytest.approx(cautious.flights), "y": 5}]
    risk = page.chart("Risk on each flight")
    last = fleet.risk("A1", steps=40).profile.flights[-1]
    assert risk["y"]["type"] == "logarithmic"
    assert risk["series"]["With no inspection"][-1] == {
        "x": last.flight, "y": pytest.approx(last.sfpof.value)}

    evidence = eventually(lambda: page.rows("Own evidence against the fleet's"))
    assert [row[0] for row in evidence] == ["This tail alone", "With 1 other tail"]
    name, assumed, now, _ = page.rows("Prior against posterior")[0]
    (low, high), (now_low, now_high) = (map(float, text.split(" to ")) for text in (assumed, now))
    assert name == "Size before service"
    assert (low, high) == pytest.approx((1.5 * 0.848, 1.5 * 1.179), rel=0.02)  # exp(±1.645 × 0.1)
    assert now_high - now_low < high - low

    exported = list(csv.DictReader(page.download("Export CSV", tmp_path).splitlines()))
    assert float(exported[-1]["size_50_percent"]) == pytest.approx(series["Forecast"][-1]["y"])
    assert 1 <= page.printed_pages() <= 4


def test_the_form_moves_another_tail_and_can_be_undone(page, demo):
    fleet = demo.client().fleet("demo")
    before = fleet.remaining_life("A5").quantiles[0]
    page.open(demo, "fleets/demo/record?tail=A2")
    page.await_text("Its last recorded flight is 40")
    page.fill(crack_size="2,4" + Keys.ENTER)
    assert page.find("[name=crack_size]:invalid").get_attribute("value") == "2,4"
    page.fill(crack_size=900)
    page.press("Record")
    page.await_text("Size (mm): 900 is impossible")
    assert page.driver.switch_to.active_element.get_attribute("name") == "crack_size"

    page.fill(crack_size="2.1" + Keys.ENTER)
    rows = eventually(lambda: page.rows("Cautious lives before and after"))
    after = fleet.remaining_life("A5").quantiles[0]
    assert int(after.flights) != int(before.flights)
    assert rows[0][0] == "A2"
    assert [row[1:3] for row in rows if row[0] == "A5"] == [[in_flights(before), in_flights(after)]]

    page.fill(crack_size="0.35 cm" + Keys.ENTER)
    page.press("Replace it")
    page.await_text("is replaced: 3.5 mm")
    assert fleet.remaining_life("A5").quantiles[0].flights < after.flights
    page.press("Withdraw it")
    page.await_text("is withdrawn")
    assert fleet.remaining_life("A5").quantiles[0] == before


def test_a_plan_and_a_what_if_give_the_servers_answers(page, demo):
    fleet = demo.client().fleet("demo")
    page.open(demo, "fleets/demo/plan?budget=2&limit=1e-6")
    picks = eventually(lambda: page.rows("Best use of the inspections"))
    plan = fleet.plan(budget=2, limit=1e-6)
    assert [row[0] for row in picks] == [pick.tail for pick in plan.picks]
    assert [row[0] for row in page.rows("Schedule")] == [due.tail for due in plan.tails]

    page.press("What if")
    page.fill(after="60, 80", horizon=60)
    page.press("Work it out")
    eventually(lambda: len(page.rows("Comparison")) == 2)
    series = page.chart("Risk on each flight")["series"]
    assert series["What if, on average"][-1]["y"] < series["As it flies, uninspected"][-1]["y"] / 3

    page.open(demo, "fleets/demo/what-if?horizon=20&count-0-0=2000&low-0-0=0&high-0-0=90")
    eventually(lambda: page.chart("Risk on each flight")["series"]["What if"][-1]["x"] == 60)
    series = page.chart("Risk on each flight")["series"]
    assert series["What if"][-1]["y"] > 100 * series["As it flies, uninspected"][-1]["y"]


def test_logs_are_previewed_imported_and_reviewed(page, server):
    server.run("fleet", "apply", EXAMPLES / "trainers/fleet.toml")
    fleet = server.client().fleet("trainers")
    page.open(server, "fleets/trainers/import?tail=N101")
    page.find("#files").send_keys("\n".join(map(str, (EXAMPLES / "trainers/logs").iterdir())))
    page.press("Preview")
    page.await_text("12 new flights. Nothing is stored yet")
    assert [row[:2] for row in page.rows("In quarantine")] == [["N101", "8"]]
    assert len(page.rows("Flights found")) == 12 and fleet.flights() == []
    page.press("Import them")
    page.press("Review them")

    page.await_text("Stuck: the signal holds one value")
    page.await_text("91%", "table[aria-label='Valid data by tail']")
    page.find("[aria-label='Flight 8 of N101']").click()
    page.fill(note=MARKUP)
    page.press("Void")
    page.await_text("1 flight voided")
    assert [flight.number for flight in fleet.flights(status="VOIDED")] == [8]
    page.fill(status="Voided")
    page.await_text(MARKUP, "table")


def test_an_uploaded_table_names_its_faults_and_its_doubtful_findings(page, demo, tmp_path):
    def preview(row):
        (tmp_path / "survey.csv").write_text(f"Aircraft,after_flight,crack_size,sd\n{row}\n")
        page.fill(kind="Recorder logs")
        page.fill(kind="A table of inspections")
        page.find("#files").send_keys(str(tmp_path / "survey.csv"))
        page.press("Preview")

    page.open(demo, "fleets/demo/import")
    preview("A9,40,2,0.1")
    page.await_text('survey.csv:2: tail "A9" is not in fleet')
    preview("A1,4210,>3,0.1")
    page.press("Import them")
    page.press("Review them")
    held = eventually(lambda: page.rows("Inspections in quarantine"))
    assert held[0][2:4] == ["after flight 4,210", "over 3"]
    page.press("Withdraw it")
    page.await_text("is withdrawn")
    assert demo.client().fleet("demo").remaining_life("A1").flights_flown == 40


def test_a_name_full_of_markup_stays_text_everywhere(page, demo, tmp_path):
    fleet = demo.client().fleet("demo")
    fleet.add_tails(MARKUP)
    fleet.send_flights(flights(MARKUP, range(1, 41), stress_range=70))

    def assert_is_text(selector):
        page.await_text(MARKUP, selector)
        assert page.script("return document.querySelectorAll('main img').length") == 0

    page.open(demo, "fleets/demo")
    assert_is_text("table")
    exported = csv.DictReader(page.download("Export CSV", tmp_path).splitlines())
    assert "'" + MARKUP in [row["tail"] for row in exported]
    page.press(MARKUP)
    assert_is_text("h1")
    assert page.chart("Damage")["series"]["Past"][-1]["x"] == 40
    page.press("Record an inspection")
    page.fill(tail=MARKUP, after_flight=40, crack_size="3" + Keys.ENTER)
    assert_is_text("table")
    page.press("Plan")
    assert_is_text("table[aria-label=Schedule]")
    page.press("Usage")
    assert_is_text("table[aria-label=Usage]")
    page.press(MARKUP)
    page.press("Report")
    assert f"Structural status of {MARKUP}" in page.report()
    assert page.driver.title != "1"


def test_empty_failed_and_disconnected_states_say_so(page, server):
    page.open(server)
    page.await_text("There is no fleet yet")
    page.open(server, "fleets/demo/tails/A1")
    page.await_text('There is no fleet "demo"', "[role=alert]")
    server.run("fleet", "apply", EXAMPLES / "fleet.toml")
    page.press("Try again")
    page.await_text("There is no forecast until loads have been recorded")
    page.await_text("Live", "header")
    server.stop()
    page.await_text("may be out of date", "header")
    server.start()
    server.load_example()
    assert page.chart("Remaining life")["series"]
    page.await_text("Live", "header")


def test_a_cluster_says_which_fleets_are_elsewhere_and_when_figures_are_stale(page, start_nats,
                                                                              start_server):
    nats = start_nats()
    server, other = (start_server(*nats.flags(), "--fleets", name) for name in ("demo", "west"))
    server.load_example()
    page.open(other)
    page.await_text("Other servers of the cluster have these fleets: demo.")
    page.open(other, "fleets/demo")
    page.await_text('his server does not follow fleet "demo"')
    page.open(server)
    page.press("demo")
    page.await_text("Live", "#link")
    nats.nodes[0].kill()
    page.await_text("cut off from its journal", "#link")
    nats.nodes[0].start()
    page.await_text("Live", "#link")


def test_sensors_flag_an_impact_and_units_follow_the_model(page, server):
    server.run("fleet", "apply", EXAMPLES / "delamination/fleet.toml")
    server.run("import", "readings", EXAMPLES / "delamination/readings.csv", "--fleet", "panels")
    page.open(server, "fleets/panels?search=impact")
    eventually(lambda: tails_shown(page) == ["P1"])
    page.press("P1")
    assert page.chart("Damage")["y"]["title"] == "Delamination size (mm)"
    [event] = eventually(lambda: page.rows("Records"))
    assert list(filter(None, event)) == ["100 flights", "Sensor event", "Impact"]


def test_the_form_asks_for_what_the_model_measures(page, server):
    server.run("fleet", "apply", EXAMPLES / "cfrp/fleet.toml")
    page.open(server, "fleets/coupon/record")
    page.await_text("Crack density (per mm)")
    page.await_text("Measuring error (per mm)")


def test_a_token_is_asked_for_and_its_role_holds(page, demo):
    owner = demo.client(token=demo.run("token", "create", "owner", "--role", "admin").strip())
    secret = "a-viewers-secret-of-enough-length-0123"
    owner.call("CreateToken", token={"name": "planner", "role": "VIEWER"}, secret=secret)
    page.open(demo, "fleets/demo/record?tail=A1")
    page.fill(token="wrong" + Keys.ENTER)
    page.await_text("unknown or revoked")
    page.fill(token=secret + Keys.ENTER)
    page.await_text("planner (viewer)")
    page.fill(after_flight=40, crack_size="2" + Keys.ENTER)
    page.await_text("may not call RecordInspections")
    owner.call("RevokeToken", token="planner")
    page.await_text("unknown or revoked")
    assert "A1" not in page.text()


def test_a_thousand_tails_are_shown_by_the_page(page, demo):
    demo.client().fleet("demo").add_tails(*(f"N{number}" for number in range(1000)))
    page.open(demo, "fleets/demo?sort=tail&page=21")
    page.await_text("1,006 tails")
    assert "Page 21 of 21" in page.text()
    assert tails_shown(page) == [f"N{number}" for number in range(994, 1000)]
    page.press("Previous")
    assert len(tails_shown(page)) == 50
    page.await_text("not worked out yet")
    page.press("Plan")
    page.await_text("This plan leaves out all but the 20 tails")
    assert len(page.rows("Schedule")) == 20
