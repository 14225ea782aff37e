"""How often the 90% bands hold the true lives of simulated tails whose first two thirds of life are
hidden. Run it with `pytest -s` to see the figures."""

import pytest

from used_fleets import TIGHT, Case, coverage


def measure(server, case):
    inside, below = coverage(server.client(), case, fleets=100, tails=12, seed=1)
    print(f"\n{case}: {inside:.3f} inside, {below:.3f} below")
    return inside, below


@pytest.mark.parametrize("case", [
    Case(), Case(past="same"), Case(past="stated"), Case(has_recorder=False),
    Case(is_inspected=True), Case(is_inspected=True, rho=0.7, all_survive=True),
    Case(age="own"), Case(**TIGHT), Case(past="stated", **TIGHT), Case(age="own", **TIGHT),
    pytest.param(Case(is_inspected=True, rho=0.7), marks=pytest.mark.xfail(
        strict=True, reason="missed: coupling does not allow for tails that failed unseen")),
], ids=str)
def test_the_bands_hold_85_to_95_in_a_hundred(server, case):
    assert 0.85 <= measure(server, case)[0] <= 0.95


@pytest.mark.parametrize("case", [Case(past="same", **TIGHT), Case(past="same", age="own")],
                         ids=str)
def test_where_the_past_is_less_in_doubt_than_assumed_they_err_on_the_safe_side(server, case):
    assert measure(server, case)[1] <= 0.05
