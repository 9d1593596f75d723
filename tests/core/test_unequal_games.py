"""`Game(players=, fixed_edges=)` as a user meets it: values, refusals and stable costs."""

import pickle
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from netsiege.core import (
    Game,
    InputError,
    Move,
    Players,
    Profile,
    best_response,
    check_equilibrium,
    evaluate,
    find_equilibria,
    meta_tree,
    minimizing,
    run_dynamics,
    stable_costs,
)
from netsiege.core.payoffs import immunization_cost
from netsiege.core.solvers.alternative import best_given
from tests.support.unequal import unequal_cases
from tests.support.variants import KINDS

PATH = Profile(3, [("Ada", "Bob"), ("Bob", "Cy")], ["Bob"], names=["Ada", "Bob", "Cy"])
HOST = {("Ada", "Bob"): 1, ("Bob", "Cy"): "3/2"}


def test_weights_factors_and_lengths_enter_the_payoffs():
    players = Players({"Ada": 5}, {"Bob": 2}, {"Bob": "1/2"}, host=HOST)
    game = Game(2, 3, "random_attack", beta_per_edge=1, players=players)
    found = evaluate(game, PATH)
    # Ada is struck five times in six. Bob pays 2 × 2 × 3/2 for his edge, and half of 3 + 2.
    assert found.risk == (Fraction(5, 6), 0, Fraction(1, 6))
    assert found.reach == (1, Fraction(5 * 2 + 6, 6), Fraction(5 * 2, 6))
    assert found.cost == (2, Fraction(17, 2), 0)
    assert [immunization_cost(game, PATH, v) for v in range(3)] == [0, Fraction(5, 2), 0]
    assert run_dynamics(game, PATH, max_rounds=0).trace[0].largest_vulnerable_region == 5


def test_a_frozen_player_is_not_asked_and_keeps_her_strategy():
    game = Game(9, 9, players=Players(frozen=["Ada", "Bob"]))
    assert {each.player for each in check_equilibrium(Game(9, 9), PATH).deviations} == {0, 1}
    assert check_equilibrium(game, PATH)
    assert best_response(game, PATH, "Ada") == Move((1,), False, Fraction(-8))
    result = run_dynamics(Game(9, 9, players=Players(frozen=range(3))), PATH)
    assert (result.outcome, result.profile) == ("equilibrium", PATH)


def test_with_fixed_edges_owners_go_on_paying():
    for adversary in ("max_carnage", "max_disruption", lambda profile, regions: [1] * len(regions)):
        game = Game(100, "1/2", adversary, fixed_edges=True)
        assert best_response(game, PATH, "Ada") == Move((1,), True, Fraction(3, 2) - 100)


def test_a_game_without_the_new_fields_looks_as_it_did():
    game = Game(2, 2, players=Players(), fixed_edges=False)
    assert list(vars(game)) == ["alpha", "beta", "adversary", "beta_per_edge", "links", "attacks"]
    assert repr(game).endswith("links='two_way', attacks=1)")
    assert b"players" not in pickle.dumps(game)
    other = Game(2, 2, players=Players(host=HOST), fixed_edges=True)
    assert repr(other).endswith("players=<Players: a host of 2 pairs>, fixed_edges=True)")
    assert pickle.loads(pickle.dumps(other)) == other != replace(other, players=Players(host=[]))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"players": [5, 1, 1]}, "players must be Players"),
        ({"fixed_edges": "no"}, "fixed_edges must be True or False"),
        ({"players": Players(weights=[1, 1])}, "values for 2 players and the network has 3"),
        ({"players": Players(host=[(0, 1)])}, r"edge \('Bob', 'Cy'\) is not in the host"),
        (
            {"players": Players([10**4] * 3, host={(0, 1): 1, (1, 2): 2**0.5})},
            r"length of edge \('Bob', 'Cy'\), 1.41421.* to 6 decimals would do",
        ),
        (
            {"players": Players(alpha_factors={"Cy": 10**18})},
            "alpha factor of player 'Cy', 1000000000000000000, is too large",
        ),
        (
            {"beta_per_edge": "0.123456789", "players": Players([10**5] * 3)},
            "with these players, .* beta_per_edge=0.123457 would do",
        ),
        (
            {"attacks": 3, "players": Players([10**4] * 3)},
            "attacks=3 takes a total weight of at most 19,483 at n=3 in this game, not 30,000",
        ),
        (
            {"adversary": minimizing(3), "players": Players([10**4] * 3)},
            r"adversary=minimizing\(3\) takes a total weight of at most 10,000",
        ),
    ],
)
def test_what_cannot_be_played_is_refused_with_its_cause(settings, message):
    for call in (evaluate, check_equilibrium, run_dynamics):
        with pytest.raises(InputError, match=message):
            call(Game(2, 2, **settings), PATH)


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"players": Players(weights={0: 2})}, "players with weights"),
        ({"players": Players(alpha_factors={0: 2})}, "players with alpha factors"),
        ({"players": Players(beta_factors={0: 2})}, "players with beta factors"),
        ({"players": Players(frozen=[0])}, "frozen players"),
        ({"players": Players(host=PATH)}, "a host network"),
        ({"fixed_edges": True}, "fixed_edges=True"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(settings, name):
    game = Game(2, 2, **settings)
    for call in (
        lambda: best_response(game, PATH, 0, solver="paper"),
        lambda: find_equilibria(game, 3),
        lambda: meta_tree(game, PATH),
    ):
        with pytest.raises(InputError, match=f"does not cover {name}"):
            call()


def test_maximum_disruption_takes_any_n_only_without_weights_and_a_host():
    large = Profile(1_001)
    game = Game(2, 2, "max_disruption", players=Players(beta_factors={0: 0}))
    assert best_response(game, large, 0).immunized
    weighted = replace(game, players=Players(weights={0: 2}))
    assert evaluate(weighted, large).risk[0] == 1
    with pytest.raises(InputError, match=r"n=1,000 players with .*disruption and .*weights"):
        best_response(weighted, large, 0)


@pytest.mark.parametrize("adversary", ["max_carnage", "random_attack", "max_disruption"])
def test_the_largest_weights_that_are_taken_are_exact(adversary):
    most = 60_000_000 if adversary != "max_disruption" else 30_000_000
    for game, profile, player in unequal_cases(1, 40, adversary, (7, 7)):
        rng = random.Random(profile.edge_array.tobytes())
        pairs = (game.players or Players()).host
        players = Players([rng.randint(1, most) for _ in range(7)], host=pairs and list(pairs))
        game = Game(rng.choice([1, 10**6]), rng.choice([1, 10**8]), adversary, players=players)
        expected = best_response(game, profile, player, solver="brute_force")
        assert best_response(game, profile, player) == expected


@pytest.mark.parametrize("kind", KINDS[:3])
def test_the_best_move_with_a_given_immunization_includes_the_best_response(kind):
    for game, profile, player in unequal_cases(2, 30, kind, (2, 7)):
        moves = [best_given(game, profile, player, choice) for choice in (False, True)]
        best = best_response(game, profile, player)
        assert moves[best.immunized] == best
        assert moves[not best.immunized].utility <= best.utility


@pytest.mark.parametrize("kind", KINDS[:3])
@pytest.mark.parametrize("fixed_edges", [False, True])
def test_stable_costs_hold_exactly_where_nobody_gains(kind, fixed_edges):
    rng, stable = random.Random(3), 0
    for game, start, _ in unequal_cases(3, 10, kind, (2, 6), fixed_edges=fixed_edges):
        profile = run_dynamics(game, start, max_rounds=10).profile
        rules = {"beta_per_edge": game.beta_per_edge, "players": game.players}
        found = stable_costs(profile, kind, fixed_edges=fixed_edges, **rules)
        assert found.proven and str(found)
        nudge = [0, Fraction(1, 100), Fraction(-1, 100)]
        points = [(x + rng.choice(nudge), y + rng.choice(nudge)) for x, y in found.corners * 2]
        points += [(game.alpha, game.beta), (10**5, game.beta), (game.alpha, 10**5)]
        for alpha, beta in (point for point in points if min(point) > 0):
            there = replace(game, alpha=alpha, beta=beta)
            assert found.contains(alpha, beta) == bool(check_equilibrium(there, profile))
            stable += found.contains(alpha, beta)
    assert stable > 10


def test_a_side_may_have_a_fraction_as_its_slope():
    pair = Profile(2, [(0, 1)], immunized=[0, 1])
    players = Players(alpha_factors=["1/100", 1], beta_factors=["1/50", 0])
    assert str(stable_costs(pair, players=players)) == "α ≤ 100, (1/2)α + β ≤ 100"
