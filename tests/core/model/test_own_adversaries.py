"""`minimizing(f)`, and adversaries that are the user's own function."""

import functools
import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from netsiege.core import Game, InputError, Profile, best_response, evaluate, minimizing
from netsiege.core import run_dynamics as run
from netsiege.core.model.game import LINKS
from tests.support.variants import variant_cases

PATH = Profile(5, [(0, 1), (1, 2), (2, 3), (3, 4)], immunized=[1, 3])


def by_size(profile, regions):
    return np.array([len(region) for region in regions])


def test_a_power_has_one_spelling():
    assert Game(2, 2, " Minimizing( +3 )") == Game(2, 2, minimizing(3)) != Game(2, 2, minimizing(4))
    assert Game(2, 2, minimizing(3)).adversary == "minimizing(3)"


def test_two_functions_of_one_name_are_two_games():
    convex, concave = (Game(2, 2, minimizing(lambda x, s=sign: s * x * x)) for sign in (1, -1))
    assert convex.adversary == concave.adversary and convex != concave
    assert (evaluate(convex, PATH).risk[2], evaluate(concave, PATH).risk[2]) == (1, 0)
    assert best_response(convex, PATH, 2) != best_response(concave, PATH, 2)


def test_a_difference_beyond_64_bits_decides():
    # Each strike leaves four players, so only the last term tells one part from two.
    game = Game(2, 2, minimizing(lambda x: 10**60 * x + Fraction(1, 7)))
    assert evaluate(game, PATH).risk == (0.5, 0, 0, 0, 0.5)


@pytest.mark.parametrize("adversary", [minimizing(abs), by_size])
def test_a_game_is_pickled_with_its_function(adversary):
    game = Game(2, 2, adversary)
    assert run(game, PATH) == run(pickle.loads(pickle.dumps(game)), PATH)


@pytest.mark.parametrize("links", LINKS)
@pytest.mark.parametrize("attacks", [1, 2])
def test_weights_by_size_are_the_random_attack(links, attacks):
    for game, profile, player in variant_cases(3, 15, "random_attack", links, attacks, (1, 6)):
        own = replace(game, adversary=by_size)
        assert evaluate(own, profile) == evaluate(game, profile)
        assert best_response(own, profile, player) == best_response(game, profile, player)


def test_the_function_may_tell_the_players_of_a_region_apart():
    def spares_friends_of_2(profile, regions):
        return [Fraction(1, 100) if (region[0], 2) in profile.edges else 1 for region in regions]

    profile = Profile(4, [(1, 2)], immunized=[1, 2])
    assert best_response(Game(1, 9, spares_friends_of_2), profile, 0).partners == (2,)


def test_a_later_strike_shows_it_the_network_that_is_left():
    seen = []

    def first(profile, regions):
        seen.append((profile.edges, regions))
        return [1] + [0] * (len(regions) - 1)

    assert evaluate(Game(1, 1, first, attacks=2), PATH).risk == (1, 0, 1, 0, 0)
    assert seen == [(PATH.edges, ((0,), (2,), (4,))), (PATH.edges[1:], ((2,), (4,)))]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: minimizing(1.5), "power in minimizing.* whole number"),
        (lambda: "minimizing(x)", "power in minimizing.* whole number"),
        (lambda: minimizing(101), "from -10 to 100"),
        (lambda: "minimizing", r"did you mean 'minimizing\(3\)'"),
        (lambda: minimizing, "needs a power or a function"),
        (lambda: minimizing(lambda: 1), "must take one size"),
        (lambda: minimizing(lambda x: x**0.5), r"f\(1\) must be exact"),
        (lambda: minimizing([0, 1].__getitem__), r"f\(2\) raised IndexError"),
        (lambda: minimizing(lambda x: 2**5000), "more than 4,096 bits"),
        (lambda: minimizing(lambda x: Fraction(1, 2**4090 + x)), "common denominator"),
        (lambda: lambda size: size, r"must take \(profile, regions\)"),
        (lambda: lambda profile, regions: None, "must return a list of weights"),
        (lambda: lambda profile, regions: [1], "returned 1 weights for 3 regions"),
        (lambda: lambda profile, regions: [0.5] * 3, "must be exact"),
        (lambda: lambda profile, regions: [0] * 3, "not only zeros"),
        (lambda: lambda profile, regions: [-1, 1, 1], "0 or more"),
    ],
)
def test_a_bad_adversary_is_refused_with_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(Game(2, 2, make()), PATH)


def test_the_limits_of_a_function_are_stated():
    with pytest.raises(InputError, match="at most n=100 players, not 101"):
        evaluate(Game(2, 2, by_size), Profile(101))
    with pytest.raises(InputError, match=r"at most n=16 players .* and adversary=by_size, not 17"):
        best_response(Game(2, 2, by_size), Profile(17), 0)
    with pytest.raises(InputError, match=r"at most n=12 players .* and attacks=2, not 13"):
        best_response(Game(2, 2, by_size, attacks=2), Profile(13), 0)


def test_a_decorated_function_is_judged_by_the_arguments_of_its_wrapper():
    def power(size, exponent):
        return size**exponent

    @functools.wraps(power)
    def cube(size):
        return power(size, 3)

    path = Profile(5, [(0, 1), (1, 2), (2, 3), (3, 4)], [1, 3])
    assert evaluate(Game(2, 2, minimizing(cube)), path).risk == (0, 0, 1, 0, 0)
    with pytest.raises(InputError, match=r"must take \(profile, regions\)"):
        Game(2, 2, cube)
