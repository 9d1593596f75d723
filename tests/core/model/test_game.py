import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from netsiege.core import Game, InputError, Profile, best_response, evaluate, start_network


@pytest.mark.parametrize(
    "cost", [0.1, "0.1", " 1/10 ", "1e-1", Fraction(1, 10), Decimal("0.10"), np.float32(0.1)]
)
def test_a_cost_is_the_number_as_written(cost):
    assert Game(cost, 1).alpha == Fraction(1, 10)


def test_games_are_equal_by_value():
    game = Game(2, "1/2", "Max-Carnage")
    assert game == Game(2.0, 0.5) == Game(np.int64(2), 0.5) == pickle.loads(pickle.dumps(game))
    assert hash(game) == hash(Game(2.0, 0.5))


@pytest.mark.parametrize(
    "cost", [0, -1, float("nan"), float("inf"), "two", "1/0", "", None, True, [1], "1e999999999"]
)
def test_bad_costs_are_refused_by_name(cost):
    with pytest.raises(InputError, match=r"^beta "):
        Game(1, cost)


def test_the_size_limit_is_the_documented_one():
    game = Game(Fraction(1, 10**6), 3, beta_per_edge=1)
    fits = [n for n in range(759_000, 760_000) if n * n * 2_000_001 + n * 3_000_000 <= 2**60]
    game.check_size(fits[-1])
    with pytest.raises(InputError, match="too many digits"):
        game.check_size(fits[-1] + 1)


def test_a_pickle_holds_the_released_fields_whether_or_not_the_game_was_played():
    game = Game(2, 3)
    before = pickle.dumps(game)
    evaluate(game, Profile(2))
    assert pickle.dumps(game) == before
    assert list(game.__reduce_ex__(4)[2].items()) == [
        *{"alpha": 2, "beta": 3, "adversary": "max_carnage"}.items(),
        *{"beta_per_edge": 0, "links": "two_way", "attacks": 1}.items(),
    ]


def test_a_whole_float_is_a_whole_number():
    assert type(Game(1, 1, attacks=np.float64(2)).attacks) is int
    assert best_response(Game(1, 1, "max_disruption"), Profile(2), 0, budget=300.0).partners == ()
    for wrong in (2.5, float("inf"), float("nan"), 2.0**53):
        with pytest.raises(InputError, match="seed must be a whole number"):
            start_network("tree", 3, seed=wrong)


def test_other_refusals():
    with pytest.raises(InputError, match="beta_per_edge must be 0 or more"):
        Game(1, 1, beta_per_edge=-1)
    with pytest.raises(InputError, match="did you mean 'random_attack'"):
        Game(1, 1, "random")
