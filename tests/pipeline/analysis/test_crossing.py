"""The search for a crossing, on made-up curves."""

import math
from fractions import Fraction

import numpy as np
import pytest

from netsiege.pipeline.analysis.crossing import Question, find_crossing

AT = 26.3


def logistic(steepness):
    return lambda x: 1 / (1 + (x / AT) ** steepness)


SHARES = {
    "gentle": logistic(3.9),  # As the share of protected equilibria over β.
    "steep": logistic(25),
    "rising": logistic(-6),
    "decaying": lambda x: 0.5 ** (x / AT) ** 2,
    "kinked": lambda x: min(max(0.5 + (AT - x) * (0.025 if x < AT else 0.075), 0), 1),
    "jumping": lambda x: 0.75 if x < AT else 0.2,
}
MEANS = {
    "normal": lambda x, rng, size: rng.normal(AT / x / 2, 0.3, size),
    "skewed": lambda x, rng, size: rng.exponential((AT / x) ** 2 / 2, size),
    "exact": lambda x, rng, size: np.full(size, (x / AT) ** 3 / 2),
}


def search(draw, trial=0, **changes):
    def sample(place, x, count):
        return draw(float(x), np.random.default_rng([trial, place]), count)

    asked = {"level": 0.5, "tolerance": 0.05, "max_runs": 10_000} | changes
    return find_crossing(Question(Fraction(8), Fraction(64), **asked), sample)


def coins(curve):
    return lambda x, rng, size: (rng.random(size) < curve(x)).astype(float)


@pytest.mark.parametrize("name", [*SHARES, *MEANS])
def test_the_interval_covers_the_crossing_in_nine_trials_of_ten(name):
    draw = MEANS.get(name) or coins(SHARES[name])
    found = [search(draw, trial, is_share=name in SHARES) for trial in range(200)]
    assert sum(x.status == "found" and x.low <= AT <= x.high for x in found) >= 180
    for each in (x for x in found if x.status == "found"):
        assert 0.95 * each.estimate <= each.low and each.high <= 1.05 * each.estimate


@pytest.mark.parametrize(
    ("curve", "status"),
    [
        (lambda x: 0.9, "no crossing"),
        (lambda x: 0.3 - x / 400, "no crossing"),
        (lambda x: 0.9 if 15 < x < 35 else 0.1, "several crossings"),
        (lambda x: 0.5 + 0.3 * math.cos(x / 9), "several crossings"),
        (lambda x: 0.5, "run limit"),
        (lambda x: 0.8 if x < 12 else 0.5 if x < 45 else 0.2, "run limit"),
    ],
)
def test_it_invents_nothing(curve, status):
    found = search(coins(curve))
    assert (found.status, math.isnan(found.estimate)) == (status, True)
    assert sum(found.wanted.values()) <= 10_000


def test_a_jump_from_just_above_the_level_does_not_mislead_the_line():
    draw = coins(lambda x: 0.56 if x < AT else 0.05)
    found = [x for trial in range(40) if (x := search(draw, trial)).status == "found"]
    assert sum(x.low <= AT <= x.high for x in found) >= 0.9 * len(found) > 27


def test_it_stops_after_the_scan_if_no_run_has_a_value():
    found = search(lambda x, rng, size: np.full(size, math.nan))
    assert (found.status, sum(found.wanted.values())) == ("no values", 216)


def test_whole_numbers_end_at_two_neighbours():
    found = search(coins(lambda x: x < 9.5), whole=True)
    assert (found.status, found.low, found.high) == ("found", 9, 10)
