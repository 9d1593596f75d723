"""Floats as Python computes them, and the fractions that they stand for."""

import math
import random
import re
from fractions import Fraction

import numpy as np
import pytest

from netsiege.core import Game, InputError
from netsiege.core.common.exact import is_long_float


@pytest.mark.parametrize(
    ("value", "meant"),
    [(1 / 3, "1/3"), (2 / 7, "2/7"), (0.1 + 0.2, "3/10"), (0.7000000000000001, "7/10")],
)
def test_a_float_with_a_rounding_error_is_the_fraction_next_to_it(value, meant):
    assert Game(value, np.float64(value)) == Game(meant, meant)


@pytest.mark.parametrize(
    "value",
    [0.333333333333, 1 / 3 + 1e-14, 1 / 100_003, math.pi, 123456789.1234, "0.3333333333333333"],
)
def test_any_other_number_keeps_its_meaning(value):
    assert Game(value, 1).alpha == Fraction(str(value))


def test_a_stored_float_gives_its_fraction_back():
    rng = random.Random(0)
    for _ in range(2000):
        cost = Fraction(rng.randint(1, 10**6), rng.randint(1, 10**5))
        if len(repr(float(cost)).replace(".", "").strip("0")) > 12:
            assert Game(float(cost), 1).alpha == cost
            assert not is_long_float(float(cost))


def test_linspace_and_arange_give_their_exact_values():
    for count in range(2, 60):
        step = Fraction(29, 10 * (count - 1))
        found = [Game(value, 1).alpha for value in np.linspace(0.1, 3, count)]
        assert found == [Fraction(1, 10) + step * i for i in range(count)]
    found = [Game(value, 1).alpha for value in np.arange(0.05, 10, 0.05)]
    assert found == [Fraction(i, 20) for i in range(1, 200)]


@pytest.mark.parametrize(
    ("costs", "n", "rounding"),
    [
        ({"alpha": 10**-0.5, "beta": "1/3"}, 50, "alpha=0.316228"),
        ({"alpha": 2, "beta": 2**0.5}, 10**7, "beta=1.414"),
        ({"alpha": math.pi, "beta": 0.1**0.5}, 50, "beta=0.316228 alpha=3.14159"),
    ],
)
def test_a_refusal_for_digits_shows_a_rounding_that_does(costs, n, rounding):
    with pytest.raises(InputError, match=f": {re.escape(rounding)} would do"):
        Game(**costs).check_size(n)
    Game(**costs | dict(word.split("=") for word in rounding.split())).check_size(n)
