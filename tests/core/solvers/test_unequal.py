"""Games of players who differ: every solver against the references, in whole moves."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest

from netsiege.core import (
    Game,
    Players,
    Profile,
    best_response,
    check_equilibrium,
    evaluate,
    run_dynamics,
    start_network,
)
from netsiege.core.model.game import at_costs
from netsiege.core.solvers import DEFAULT_BUDGET, RULES, choose_solver, unequal
from netsiege.core.solvers.base import Solver
from netsiege.core.solvers.general import GeneralSearch
from netsiege.core.solvers.near_linear import NearLinear
from netsiege.core.solvers.turns import Turns
from netsiege.core.solvers.unequal import Fronts
from tests.support.games import random_cases
from tests.support.hubs import hub_profile
from tests.support.unequal import (
    ALPHA_FACTORS,
    BETA_FACTORS,
    WEIGHTS,
    knapsack_cases,
    unequal_cases,
)
from tests.support.variants import KINDS

PAPER = ("max_carnage", "random_attack")


def assert_as_brute_force(cases):
    for case in cases:
        for rule in RULES:
            expected = best_response(*case, rule=rule, solver="brute_force")
            assert best_response(*case, rule=rule) == expected, (case, rule)


@pytest.mark.parametrize("adversary", PAPER)
def test_the_papers_adversaries_get_the_moves_of_brute_force(adversary):
    assert_as_brute_force(unequal_cases(1, 300, adversary))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "settings",
    [{}, {"links": "one_way"}, {"attacks": 2}, {"attacks": 0}, {"fixed_edges": True}],
    ids=str,
)
def test_other_games_get_the_moves_of_brute_force(kind, settings):
    assert_as_brute_force(unequal_cases(2, 25, kind, (1, 6), **settings))


@pytest.mark.parametrize("adversary", PAPER)
def test_at_the_costs_of_a_corner_ties_are_broken_as_by_brute_force(adversary):
    rng = random.Random(3)
    assert_as_brute_force(
        (at_costs(game, Fraction(0), Fraction(rng.choice([0, -5, 5]))), *rest)
        for game, *rest in unequal_cases(3, 80, adversary, (2, 7))
    )


@pytest.mark.parametrize("adversary", PAPER)
def test_larger_games_get_the_moves_of_the_general_search(adversary):
    cases = [
        *knapsack_cases(4, 120, adversary, (10, 16)),
        *unequal_cases(4, 60, adversary, (15, 30), density=0.3),
    ]
    for game, profile, player in cases:
        for rule in RULES:
            solvers = (kind(game, rule, DEFAULT_BUDGET) for kind in (Fronts, GeneralSearch))
            ours, theirs = (solver.respond(profile, player) for solver in solvers)
            assert ours == theirs and ours.proven, (game, profile, player, rule)


@pytest.mark.parametrize("adversary", PAPER)
def test_with_nobody_different_the_moves_are_those_of_equal_players(adversary):
    for game, profile, player in random_cases(5, 100, adversary, (10, 45), per_edge=True):
        everybody = replace(game, players=Players(host=combinations(range(profile.n), 2)))
        assert isinstance(choose_solver(everybody, profile.n), Fronts)
        for rule in RULES:
            expected = best_response(game, profile, player, rule=rule)
            assert best_response(everybody, profile, player, rule=rule) == expected


@pytest.mark.parametrize("kind", KINDS[:3])
@pytest.mark.parametrize("settings", [{}, {"attacks": 2}, {"links": "one_way"}], ids=str)
def test_a_weight_counts_as_so_many_players_who_hang_on_her(kind, settings):
    for game, profile, _ in unequal_cases(6, 20, kind, (2, 6), WEIGHTS[:2], **settings):
        edges, immunized, n = list(profile.edges), set(profile.immunized), profile.n
        for player, weight in (game.players or Players()).weights.items():
            for copy in range(n, n := n + weight - 1):
                edges += [(copy, player), (player, copy)]
                immunized |= {copy} if player in immunized else set()
        crowd = evaluate(replace(game, players=None), Profile(n, edges, immunized))
        found = evaluate(game, profile)
        assert (found.reach, found.risk) == (crowd.reach[: profile.n], crowd.risk[: profile.n])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("fixed_edges", [False, True])
def test_runs_and_payoffs_are_those_of_brute_force(kind, fixed_edges):
    rng = random.Random(7)
    for game, start, _ in unequal_cases(7, 12, kind, (2, 6), fixed_edges=fixed_edges):
        frozen = frozenset(v for v in range(start.n) if rng.random() < 0.2)
        game = replace(game, players=(game.players or Players())._changed(frozen=frozen))
        options = {"rule": rng.choice(RULES), "max_rounds": 5, "record_steps": True}
        result = run_dynamics(game, start, **options)
        assert result == run_dynamics(game, start, solver="brute_force", **options)
        assert frozen.isdisjoint(step.player for step in result.steps)
        assert not fixed_edges or result.profile.edges == start.edges
        reference = choose_solver(game, start.n, solver="brute_force")
        utilities = tuple(reference.utility(result.profile, v) for v in range(start.n))
        assert evaluate(game, result.profile).utilities == utilities
        assert result.welfare == sum(utilities)


@pytest.mark.parametrize("kind", KINDS[:3])
@pytest.mark.parametrize(
    "way",
    [{"ties": "random"}, {"order": "simultaneous"}, {"noise": 0.5, "noisy_rounds": 3}],
    ids=str,
)
def test_each_way_to_play_keeps_to_what_the_players_may_do(kind, way):
    rng, mistakes = random.Random(11), 0
    for game, start, player in unequal_cases(11, 15, kind, (3, 6)):
        players = (game.players or Players())._changed(frozen=frozenset([player]))
        game = replace(game, players=players, fixed_edges=rng.random() < 0.2)
        expected = run_dynamics(game, start, solver="brute_force", max_rounds=4, **way)
        assert run_dynamics(game, start, max_rounds=4, **way) == expected
        for step in run_dynamics(game, start, max_rounds=4, record_steps=True, **way).steps:
            assert step.player != player
            assert not game.fixed_edges or step.partners == start.partners(step.player)
            players.bind(start.with_strategy(step.player, step.partners, False))
            mistakes += step.mistake
    assert (mistakes > 30) == ("noise" in way)


@pytest.mark.parametrize("adversary", PAPER)
def test_windows_and_thinning_keep_the_moves_of_players_with_their_own_costs(adversary):
    rng = random.Random(f"8 {adversary}")
    for _ in range(25):
        start = hub_profile(rng, n := rng.randint(40, 120))
        factors = rng.choices([*ALPHA_FACTORS, 8], k=n), rng.choices(BETA_FACTORS, k=n)
        game = Game(rng.choice(["1/4", 1, 2]), 2, adversary, players=Players(None, *factors))
        solver, turns = choose_solver(game, n), Turns(n, rng.sample(range(n), n))
        assert isinstance(solver, NearLinear)
        for move in (False, True):
            plain = Solver._play(Fronts(game, RULES[0], DEFAULT_BUDGET), start, turns, move, True)
            quick = map(solver._deviations, solver._play_windows(start, turns, move, thin=True))
            assert [x for part in quick for x in part] == [
                x for part in plain for x in part.deviations
            ]


@pytest.mark.parametrize("adversary", PAPER)
def test_a_knapsack_of_thousands_of_weights_is_proven(adversary):
    rng, n = random.Random(9), 3_000
    weights = [rng.randint(1, 100) for _ in range(n - 1)] + [40_000]
    game = Game(10, 10**7, adversary, players=Players(weights))
    move = best_response(game, Profile(n), 0)
    assert move.proven and not move.immunized and len(move.partners) > 100
    moved = Profile(n).with_strategy(0, move.partners, False)
    assert evaluate(game, moved).utilities[0] == move.utility
    assert best_response(game, moved, 0, rule="swapstable") == move


def subset_sum():
    """Any edge gains in proportion to its price, and the room is odd, so no bound can prune."""
    rng = random.Random(10)
    weights = [1, *(2 * rng.randint(500, 5_000) for _ in range(24)), 60_002]
    host = {(0, v): Fraction(weights[v], 2) for v in range(1, 25)}
    return Game(1, 10**6, players=Players(weights, host=host)), Profile(26, [(0, 1)])


def test_a_search_that_stops_short_says_so_and_loses_nothing(monkeypatch):
    game, profile = subset_sum()
    now, best = evaluate(game, profile).utilities[0], best_response(game, profile, 0)
    assert best.proven and best.utility == 1 + 60_000 // 2
    short = best_response(game, profile, 0, budget=100)
    assert not short.proven and now < 0.9 * best.utility < short.utility < best.utility
    at_best = profile.with_strategy(0, best.partners, False)
    assert best_response(game, at_best, 0, budget=100) == replace(best, proven=False)
    assert not check_equilibrium(game, at_best, budget=100).proven
    monkeypatch.setattr(unequal, "_SPARES", (10,))
    assert best_response(game, profile, 0) == short


@pytest.mark.parametrize("adversary", ["max_carnage", "random_attack"])
def test_an_unproven_move_has_the_utility_that_it_claims(adversary):
    unproven = 0
    for game, profile, player in knapsack_cases("short", 100, adversary):
        move, best = (best_response(game, profile, player, budget=x) for x in (12, 10**8))
        moved = profile.with_strategy(player, move.partners, move.immunized)
        now, after = (evaluate(game, x).utilities[player] for x in (profile, moved))
        assert now <= move.utility == after <= best.utility
        assert move == best or not move.proven
        unproven += not move.proven and move.utility > now
    assert unproven


def test_a_large_network_on_its_own_host_stays_within_it():
    start = start_network("erdos_renyi", 1_500, seed=1)
    weights = [1 + v % 7 for v in range(start.n)]
    game = Game(2, 2, "random_attack", players=Players(weights, host=start))
    result = run_dynamics(game, start, max_rounds=2)
    assert result.moves > 1_000 and result.unproven_turns == 0
    assert {tuple(sorted(edge)) for edge in result.profile.edges} < game.players.host.keys()
