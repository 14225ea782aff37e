import dataclasses
import math
import random
import tomllib
from statistics import NormalDist

import numpy
import pytest
from pytest import approx

from fleettwin import (Inspection, LogbookEntry, PartChange, PriorService, Reading, Repair,
                       ServicePeriod)
from live_server import EXAMPLES
from tracked_fleet import (BASELINE, LIFE, NO_DOUBT, SCATTER, band, day, definition, exactly, flags,
                           flights, life_from, median, prior, refusal, shared_server)
from used_fleets import CYCLES, HOURS, LOG10_RATE, NEW_SIZE, size_after

shared = pytest.fixture(shared_server, scope="module")

Z95 = NormalDist().inv_cdf(0.95)
# Three standard errors of a 5% quantile of 1,000 independent scores.
SCORE_ERROR = 0.2


def scores(fleet, damage, log_sd, tail="A"):
    """Of the factors on a prior `damage` that the band's lives imply, after 16 usual flights."""
    return [math.log((LIFE - 16 - life) / damage) / log_sd for life in band(fleet, tail)]


def assert_agree(first, second):
    """Two lists of quantiles, to three sampling errors."""
    assert len(first) == len(second) > 0
    for one, other in zip(first, second):
        error = math.hypot(one.sampling_error, other.sampling_error)
        assert one.flights == approx(other.flights, abs=3 * error)


@pytest.mark.parametrize("periods, damage, hours", [
    ([ServicePeriod(1500, 1000)], 1000, 1500),
    ([ServicePeriod(hours=1500)], 1000, 1500),
    ([ServicePeriod(flights=1000)], 1000, 1500),
    ([ServicePeriod(600, severity=2)], 800, 600),
    ([ServicePeriod(600, mission_mix={"usual": 3, "hard": 1})], 600, 600),
    ([ServicePeriod(300, mission_mix="hard", severity=1.5)], 900, 300),
    ([ServicePeriod(300, mission_mix="hard"), ServicePeriod(900, severity=0.5)], 900, 1200),
    ([ServicePeriod(0)], 0, 0)])
def test_with_no_doubt_a_life_is_the_closed_form(shared, periods, damage, hours):
    fleet = shared.fleet(usage=NO_DOUBT | BASELINE)
    fleet.send_flights(flights("A", 16))
    fleet.record_prior_service([PriorService("A", periods)])
    life = fleet.remaining_life("A")
    assert band(fleet) == exactly([LIFE - damage - 16] * 3)
    assert (life.now.hours, life.flights_flown) == (approx(hours + 16 * HOURS), 16)
    assert (life.flags, life.taken_as_new) == ([], False)


def test_a_tail_with_no_stated_past_is_said_to_be_taken_as_new(shared):
    fleet = shared.fleet("A")
    fleet.send_flights(flights("A", 16))
    commands = [["rul"], ["usage"], ["twin", "A"], ["prior", "list"]]
    assert all("Taken as new" in shared.ask(fleet, *command) for command in commands)
    fleet.record_prior_service([prior("A", 1000)])
    assert not any("Taken as new" in shared.ask(fleet, *command) for command in commands)


def test_doubt_widens_the_band_by_a_lognormal_factor(shared):
    fleet = shared.fleet("ABC", usage=BASELINE)
    fleet.send_flights(flights("A", 16) + flights("B", 16) + flights("C", 16))
    fleet.record_prior_service([
        prior("A", 600), prior("B", 600, severity=1),
        PriorService("C", [ServicePeriod(60 * HOURS, severity=1, severity_sd=0.4)] * 10)])
    for tail, log_sd in ("A", 0.3), ("B", 0.2), ("C", 0.4):
        assert scores(fleet, 600, log_sd, tail) == approx([Z95, 0, -Z95], abs=SCORE_ERROR)
        assert flags(fleet, tail) == set()


@pytest.mark.parametrize("own, past", [(2, 2), (0.25, 0.5), (1e-3, 0.25), (1e-6, 0.25)])
def test_an_unstated_past_moves_toward_a_harder_baseline_only(shared, own, past):
    fleet = shared.fleet(usage=BASELINE)
    fleet.send_flights(flights("A", 16, own))
    fleet.record_prior_service([prior("A", 400)])
    (point,) = fleet.usage("A").tails[0].control_points
    assert point.equivalent_hours == approx((400 * past + 16 * own) * HOURS)


def test_prior_hours_are_not_taken_for_no_damage_where_nothing_tells_their_usage(shared):
    fleet = shared.fleet()
    fleet.record_prior_service([PriorService("A", [ServicePeriod(1500)]), prior("B", 1000)])
    life = fleet.remaining_life("A")
    assert (life.quantiles, "NO_USAGE" in life.flags) == ([], True)
    assert median(fleet, "B", mission_mix="usual") == exactly(LIFE - 1000)
    fleet.send_flights(flights("B", 16, is_dated=False, hours=None))
    assert band(fleet) == [] or median(fleet) <= LIFE - 1000 + 0.5


def test_a_crack_from_before_the_recorder_has_grown_since(shared):
    fleet = shared.fleet(crack=SCATTER)
    fleet.send_flights(flights("A", 16))
    fleet.record_prior_service([prior("A", 1000)])
    fleet.record_inspections([Inspection("A", airframe_hours=600 * HOURS, crack_size=2.5, sd=0.03)])
    assert median(fleet) == approx(life_from(2.5) - 416, rel=0.02)
    assert "OPEN_CRACK" in flags(fleet)


def test_nothing_found_before_the_recorder_agrees_with_quadrature(shared):
    """The doubt is one factor on all the prior service, before the inspection and after it."""
    fleet = shared.fleet(usage={}, crack=SCATTER, particles=4000)
    fleet.send_flights(flights("A", 16))
    fleet.record_prior_service([prior("A", 1000)])
    before = band(fleet)
    fleet.record_inspections([Inspection("A", airframe_hours=800 * HOURS, finding="nothing")])
    grid = numpy.array([NormalDist().inv_cdf((i + 0.5) / 300) for i in range(300)])
    sizes, factors = (each.ravel() for each in numpy.meshgrid(NEW_SIZE * numpy.exp(0.3 * grid),
                                                              numpy.exp(0.3 * grid)))
    lives = life_from(sizes) - 1000 * factors - 16
    seen = size_after(800 * factors * CYCLES, sizes, LOG10_RATE)
    weights = numpy.vectorize(NormalDist().cdf)(numpy.log(1.2 / seen) / 0.4) * (lives > 0)
    levels = numpy.array([weights[lives < life].sum() / weights.sum() for life in band(fleet)])
    asked = numpy.array([0.05, 0.5, 0.95])
    effective = shared.point(fleet)["effective_particles"]
    assert all(abs(levels - asked) < 3 * numpy.sqrt(asked * (1 - asked) / effective))
    assert band(fleet)[0] > 1.5 * before[0] and flags(fleet) == set()


NASGRO = {"paris": None, "nasgro": {
    "reference_delta_k": 7, "log10_rate": {"fixed": -3.7}, "exponent": {"fixed": 3}, "p": 0.5,
    "q": 0.5, "threshold": 1, "critical_k": 60}}
FAST = {"paris": {"reference_delta_k": 7, "log10_rate": {"fixed": -4}, "exponent": {"fixed": 3}}}


@pytest.mark.parametrize("crack, coupling", [
    (FAST, "NONE"), (FAST, "FLEET"), (FAST, "PAIRWISE"), (NASGRO, "NONE"),
    (NASGRO | {"wheeler": {"exponent": 1.5, "yield_stress": 350}}, "NONE"),
    (FAST | {"toughness": {"normal": {"mean": 16, "sd": 1}}}, "NONE")],
    ids=["paris", "fleet", "pairwise", "nasgro", "wheeler", "toughness"])
def test_prior_service_equals_the_same_flights_recorded(shared, crack, coupling):
    lives = []
    for hidden in 0, 80:
        fleet = shared.fleet(crack=SCATTER | crack, coupling={"method": coupling})
        fleet.record_prior_service([prior(tail, hidden) for tail in "AB"])
        fleet.send_flights(flights("A", 96 - hidden) + flights("B", 96 - hidden))
        fleet.record_inspections([
            Inspection("A", airframe_hours=60 * HOURS, finding="nothing"),
            Inspection("B", airframe_hours=90 * HOURS, crack_size=2.2, sd=0.2)])
        lives.append([each for tail in "AB" for each in fleet.remaining_life(tail).quantiles])
    assert_agree(*lives)


@pytest.mark.parametrize("model, hidden", [
    ("wing", 500), ("cfrp", 900), ("delamination", 40), ("uh60", 300)])
def test_prior_flights_age_the_other_models_as_missing_flights_do(shared, model, hidden):
    folder = EXAMPLES / model
    shared.run("fleet", "apply", folder / "fleet.toml")
    fleet = shared.client().fleet(tomllib.loads((folder / "fleet.toml").read_text())["name"])
    fleet.add_tails("new", "used", "gapped")
    if model == "delamination":
        fleet.record_readings([Reading("gapped", hidden, {"size": 20}, {"size": 50})])
    else:
        heading, row, *_ = (folder / "loads.csv").read_text().splitlines()
        rows = [f"{tail},{first + number},{row.split(',', 2)[2]}" for number in range(16)
                for tail, first in (("new", 1), ("used", 1), ("gapped", hidden + 1))]
        assert shared.import_text(fleet, "loads", "\n".join([heading, *rows])).returncode == 0
    fleet.record_prior_service([
        PriorService("used", [ServicePeriod(flights=hidden, severity_sd=0)])])
    new, used, gapped = (fleet.remaining_life(tail, [0.25]).quantiles
                         for tail in ("new", "used", "gapped"))
    assert_agree(used, gapped)
    assert used[0].flights < 0.8 * new[0].flights

    def twin(**period):
        """Young enough that few cracks have failed, which would cut the band short."""
        fleet.record_prior_service(
            [PriorService("used", [ServicePeriod(flights=hidden // 5, **period)])], correction=True)
        return shared.client().call("GetTwin", name=fleet.tail_name("used"))

    if model == "delamination":
        assert "LOADS_IGNORED" in twin(severity=2)["flags"]
        return
    sure, doubted, harder = (twin(**period)["control_points"][0]["crack_size"] for period in (
        {"severity_sd": 0}, {"severity_sd": 1}, {"severity": 3, "severity_sd": 0}))
    assert doubted["sd"] > 1.1 * sure["sd"] and harder["mean"] > 1.1 * sure["mean"]


def test_prior_service_is_a_fact_like_the_others(shared):
    fleet = shared.fleet()
    fleet.send_flights(flights("A", 16))
    assert fleet.record_prior_service([prior("A", 1000)]).added == 1
    assert fleet.record_prior_service([prior("A", 1000)]).repeated == 1
    assert "prior service" in refusal(fleet.record_prior_service, [prior("A", 100)])
    assert fleet.record_prior_service([prior("A", 100)], correction=True).corrected == 1
    assert fleet.record_prior_service([prior("A", 1000)]).superseded == 1
    assert median(fleet) == exactly(LIFE - 116)
    fleet.withdraw_prior_service("A")
    assert (median(fleet), fleet.remaining_life("A").taken_as_new) == (exactly(LIFE - 16), True)


@pytest.mark.parametrize("period, fault", [
    (ServicePeriod(5500, 12), "5500 hours contradict 12 flights"),
    (ServicePeriod(10, 5500), "10 hours contradict 5500 flights"),
    (ServicePeriod(0, 5500), "contradict"), (ServicePeriod(5500, 0), "contradict"),
    (ServicePeriod(-1), "hours"), (ServicePeriod(severity=2), "is required"),
    (ServicePeriod(100, mission_mix="usal"), 'did you mean "usual"'),
    (ServicePeriod(100, start_date=day(0), end_date=day(1)), "too few for 100 hours")])
def test_an_impossible_period_is_refused_with_its_whole_request(shared, period, fault):
    fleet = shared.fleet()
    assert fault in refusal(fleet.record_prior_service,
                            [prior("C", 10), PriorService("A", [period])])
    assert [(tail.tail, tail.prior_service) for tail in fleet.tails()] == [("A", []), ("B", [])]


def test_a_file_adds_tails_with_their_periods(shared):
    fleet = shared.fleet("A")
    text = """Tail,Prior hours,Prior flights,Missions
        A,"1,200.5",900,"usual 75%, hard 25%"
        A,300,,hard
        C,,400,
        D,,,"""
    outcome = shared.import_text(fleet, "tails", text)
    assert 'tail "D" no prior service' in outcome.stderr
    assert {tail.tail: tail.prior_service for tail in fleet.tails()} == {
        "A": [ServicePeriod(1200.5, 900, {"usual": 75, "hard": 25}),
              ServicePeriod(300, mission_mix={"hard": 1})],
        "C": [ServicePeriod(flights=400)], "D": []}


@pytest.mark.parametrize("row, fault", [
    ("N-101,500", "on line 2 too"), ("Total,5000", "not a tail"), ("a,5000", 'mean "A"'),
    ("N101,5000", 'mean "N-101"'), ("C,5.500", "--decimal")])
def test_a_slip_in_a_file_adds_no_tail(shared, row, fault):
    fleet = shared.fleet("A")
    outcome = shared.import_text(fleet, "tails", f"tail,prior_hours\nN-101,5000\n{row}\n")
    assert "tails.csv:3" in outcome.stderr and fault in outcome.stderr
    assert len(fleet.tails()) == 1


def record_used_fleet(client, order):
    fleet = client.apply_fleet(definition("ABC", {}, SCATTER, particles=200,
                                          coupling={"method": "FLEET"}) | {"name": "used"})
    look = Inspection("A", airframe_hours=900, finding="nothing")
    steps = [
        *((fleet.send_flights, flights(tail, 8, severity, first))
          for tail, severity in (("A", 1), ("B", 1.5)) for first in (1, 9)),
        *((fleet.record_prior_service, [each]) for each in (prior("A", 800), prior("B", 300))),
        *((fleet.record_logbook, [LogbookEntry(tail, day(number), 3, mission=mission)])
          for tail, number, mission in (("A", 5, "hard"), ("A", 30, ""), ("C", 2, "usual"))),
        *((fleet.record_inspections, [each]) for each in (
            look, dataclasses.replace(look, method="ultrasonic"),
            dataclasses.replace(look, remarks="Paint stripped"),
            dataclasses.replace(look, repeat=2), Inspection("B", date=day(6), crack_size=1.2))),
        (fleet.record_repairs, [Repair("B", date=day(7))]),
        *((fleet.record_part_changes, [each]) for each in (
            PartChange("A", "W-1"), PartChange("B", "W-1", day(12)),
            PartChange("A", "W-2", day(10), prior_service=ServicePeriod(200))))]
    if order:
        order.shuffle(steps)
    for record, facts in steps:
        record(facts)
        if order:
            fleet.remaining_lives()
    return fleet


def test_answers_follow_from_the_facts_in_any_order_and_after_export_and_restart(server, tmp_path):
    client = server.client()
    expected = None
    for order in None, *map(random.Random, range(3)):
        fleet = record_used_fleet(client, order)
        expected = expected or server.answers("used")
        assert server.answers("used") == expected
        client.call("DeleteFleet", name=fleet.name, force=True)

    fleet = record_used_fleet(client, None)
    fleet.withdraw_prior_service("B")
    fleet.withdraw_logbook_entry(fleet.logbook("A")[0])
    fleet.withdraw_part_change(fleet.part_changes("B")[0])
    fleet.withdraw_inspection(fleet.inspections("A")[0])
    fleet.record_prior_service([prior("A", 700)], correction=True)
    amended = server.answers("used")
    assert amended != expected
    server.stop()
    server.start()
    assert server.answers("used") == amended
    (tmp_path / "used.jsonl").write_text(server.run("export", "--fleet", "used"))
    client.call("DeleteFleet", name=fleet.name, force=True)
    server.run("import", "facts", tmp_path / "used.jsonl")
    assert server.answers("used") == amended
