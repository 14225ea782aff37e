"""A short run of tests/long/hidden_past_test.py, where the hidden past is most of the doubt."""

from used_fleets import TIGHT, Case, coverage


def test_the_bands_hold_the_true_lives_only_with_the_doubt_about_the_past(server):
    def inside(**usage):
        return coverage(server.client(), Case(**TIGHT), fleets=4, tails=100, seed=1, **usage)[0]

    assert 0.85 <= inside() <= 0.95
    assert inside(unknown_severity_sd=0) < 0.85
