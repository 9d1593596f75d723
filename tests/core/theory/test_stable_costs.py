"""The costs at which a profile is stable, against equilibrium checks on and around them."""

import random
from fractions import Fraction
from itertools import product

import pytest

from netsiege.core import (
    Game,
    InputError,
    Profile,
    best_response,
    check_equilibrium,
    evaluate,
    run_dynamics,
    stable_costs,
)
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.model.game import at_costs
from tests.support.games import random_cases

STAR = Profile(8, [(leaf, 0) for leaf in range(1, 8)], [0])
NUDGE = Fraction(1, 1009)


@pytest.mark.parametrize(
    ("profile", "text", "corners", "bounded"),
    [
        (STAR, "α ≤ 36/7, 1 ≤ β ≤ 7", 4, True),
        (
            Profile(8, [(v, (v + 1) % 8) for v in range(8)], [0, 2, 4, 6]),
            "α ≤ 9/4, β ≥ 7/4, α + β ≤ 7",
            4,
            True,
        ),
        (Profile(9, product((0, 1), range(2, 9)), range(2, 9)), "α ≤ 1/2, 4 ≤ β ≤ 8", 4, True),
        (Profile(1), "β ≥ 1", 1, False),  # Alone, she survives only if she is immunized.
    ],
)
def test_known_profiles(profile, text, corners, bounded):
    found = stable_costs(profile)
    assert (str(found), len(found.corners), found.is_bounded) == (text, corners, bounded)
    assert found
    assert found.proven


def test_a_set_may_be_a_ray():
    found = stable_costs(Profile(5, [(1, 4)]), "random_attack")
    assert (found.corners, found.is_bounded) == (((Fraction(2, 5), Fraction(8, 5)),), False)
    assert str(found).startswith("α = 2/5")


def test_an_empty_set_names_the_moves_that_conflict():
    triangle = Profile(3, [(0, 1), (1, 2), (2, 0)], [0, 1, 2], ["Ada", "Bob", "Cy"])
    found = stable_costs(triangle)  # An edge of the triangle is worth keeping only if it is free.
    assert (str(found), bool(found)) == ("no costs: 'Ada' needs α ≤ 0", False)
    assert not found.contains(0, 1)


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["best_response", "swapstable"])
@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_the_set_is_where_the_check_finds_an_equilibrium(adversary, rule):
    rng, shapes = random.Random(0), set()
    for per_edge in (False, True):
        for game, start, _ in random_cases(21, 25, adversary, (2, 14), per_edge):
            rest = run_dynamics(game, start, rule=rule).profile
            for profile in (start, rest):
                rules = {"adversary": adversary, "beta_per_edge": game.beta_per_edge}
                found = stable_costs(profile, rule=rule, **rules)
                shapes.add((found.is_empty, found.is_bounded))
                corners = found.polygon(50, 50)
                points = [(game.alpha, game.beta), (rng.randint(1, 9) / 4, rng.randint(1, 99))]
                for (x, y), (u, v) in zip(corners, corners[1:] + corners[:1], strict=True):
                    for dx, dy in product((-NUDGE, 0, NUDGE), repeat=2):
                        points += [(x + dx, y + dy), ((x + u) / 2 + dx, (y + v) / 2 + dy)]
                for costs in filter(lambda costs: min(costs) > 0, points):
                    stable = bool(check_equilibrium(Game(*costs, **rules), profile, rule=rule))
                    assert found.contains(*costs) == stable, (profile, costs, rules)
                for side in found.sides:  # Its move gains what its line says.
                    after = profile.with_strategy(side.player, side.partners, side.immunized)
                    old, new = (evaluate(game, x).utilities[side.player] for x in (profile, after))
                    assert new - old == side.bound - side.alpha * game.alpha - side.beta * game.beta
    assert shapes == {(True, True), (False, True), (False, False)}


@pytest.mark.slow
@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_the_solvers_are_right_on_the_axes(adversary):
    for per_edge in (False, True):
        for game, profile, player in random_cases(22, 40, adversary, (1, 7), per_edge):
            for alpha, beta in ((0, game.beta), (game.alpha, 0), (0, 0)):
                free = at_costs(game, Fraction(alpha), Fraction(beta))
                expected = best_response(free, profile, player, solver="brute_force").utility
                assert best_response(free, profile, player).utility == expected


def test_a_search_out_of_budget_says_so():
    game = Game("1/2", 2, "max_disruption")
    rests = (
        run_dynamics(game, x).profile
        for _, x, _ in random_cases(23, 20, "max_disruption", (20, 30))
    )
    profile = next(x for x in rests if not check_equilibrium(game, x, budget=1).proven)
    found = stable_costs(profile, "max_disruption", budget=1)
    assert not found.proven
    assert "unproven" in str(found)
    assert all(
        found.contains(*x) for x in stable_costs(profile, "max_disruption").corners if min(x)
    )


def test_a_corner_with_too_many_digits_is_unproven_and_no_error():
    found = stable_costs(STAR, beta_per_edge=Fraction(1, 5 * 10**14))
    assert (found.proven, found.contains(2, 2), found.contains(2, 8)) == (False, True, False)


@pytest.mark.parametrize(
    "call", [lambda: stable_costs(Game(1, 1), STAR), lambda: stable_costs(STAR, alpha=2)]
)
def test_costs_are_not_for_the_caller_to_give(call):
    with pytest.raises(InputError, match="finds α and β"):
        call()
