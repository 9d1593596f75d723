"""A suggestion is made for a slip of the fingers, and not for another word."""

import pytest

from netsiege.core.common.errors import suggestion

KNOWN = ["alpha", "beta", "seed", "timeout", "max_rounds", "out", "Ada", "random_attack"]


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("alpah", "alpha"),
        ("bta", "beta"),
        ("rounds", "max_rounds"),
        ("random", "random_attack"),
        ("otu", "out"),
        ("TIMEOUTS", "timeout"),
        ("adda", "Ada"),
    ],
)
def test_a_misspelling_gets_the_known_word(word, meant):
    assert suggestion(word, KNOWN) == f" (did you mean '{meant}'?)"


@pytest.mark.parametrize("word", ["spread", "ties", "delta", "lambda", "cost", ""])
def test_another_word_gets_none(word):
    assert suggestion(word, KNOWN) == ""
