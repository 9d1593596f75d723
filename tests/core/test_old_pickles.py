"""What a release pickled still loads. Each file is named after the commit that wrote it.

Its games had been played, so that they hold all that they derive from their fields.
"""

import pickle
from pathlib import Path

import pytest

from netsiege.core import (
    Game,
    Profile,
    check_equilibrium,
    evaluate,
    find_equilibria,
    minimizing,
    run_dynamics,
    stable_costs,
)

GAME = Game(2, "1/3", "max_disruption", "1/2")
PROFILE = Profile(5, [(0, 1), (2, 1), (3, 4)], [1], "abcde")


def load(release):
    return pickle.loads((Path(__file__).with_name("pickles") / f"{release}.pickle").read_bytes())


@pytest.mark.parametrize("release", ["0b2b4ad", "1e20b41"])
def test_old_objects_equal_new_ones_and_can_be_played(release):
    old = load(release)
    assert (old["game"], old["profile"]) == (GAME, PROFILE) and hash(old["game"]) == hash(GAME)
    assert old["result"] == run_dynamics(old["game"], old["profile"], record_steps=True)
    assert old["result"].steps and not any(step.mistake for step in old["result"].steps)
    assert old["verdict"] == check_equilibrium(GAME, PROFILE)
    assert old["payoffs"] == evaluate(GAME, PROFILE)


def test_so_do_variants_and_the_results_of_theory():
    old, variant = load("1e20b41"), Game(1, 1, minimizing(3), links="one_way", attacks=2)
    assert old["variant"] == variant
    assert evaluate(old["variant"], PROFILE) == evaluate(variant, PROFILE)
    assert old["costs"] == stable_costs(old["result"].profile)
    assert old["census"] == find_equilibria(Game(1, 1), 3)


def test_the_old_modules_can_still_be_imported():
    import netsiege.core.errors
    from netsiege.core.game import Game as OldGame
    from netsiege.core.meta_tree import meta_tree

    assert OldGame is Game and issubclass(netsiege.core.errors.InputError, ValueError)
    assert netsiege.core.meta_tree is meta_tree  # The function, which hides its old module.


def test_a_profile_pickles_the_arguments_that_it_always_has():
    """The digest of a user's function that holds a profile is made from them."""
    n, edges, immunized, names = PROFILE.__reduce__()[1]
    assert Profile(n, edges, immunized, names) == PROFILE
