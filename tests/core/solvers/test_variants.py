"""One-way links and several attacks: their definitions, and the general search."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from netsiege.core import (
    Game,
    InputError,
    Move,
    Profile,
    best_response,
    check_equilibrium,
    evaluate,
    find_equilibria,
    meta_tree,
    minimizing,
    run_dynamics,
    stable_costs,
    start_network,
)
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.model.game import LINKS
from netsiege.core.payoffs import utility
from netsiege.core.payoffs.strike_by_strike import by_definition
from netsiege.core.solvers import DEFAULT_BUDGET, RULES, brute_force
from netsiege.core.solvers.general import GeneralSearch
from netsiege.core.theory.meta_tree import candidate_blocks
from tests.core.test_package import python
from tests.support.games import random_cases, random_profile
from tests.support.variants import KINDS, variant_cases

VARIANTS = [
    (kind, links, attacks)
    for kind, links, attacks in product(KINDS, LINKS, (0, 1, 2, 3))
    if kind == "minimizing" or (links, attacks) != ("two_way", 1)
]
SETTINGS = [{"links": "one_way"}, {"attacks": 0}, {"attacks": 2}, {"adversary": "minimizing(3)"}]


def test_who_downloads_gains_and_takes_the_risk():
    chain = Profile(3, [(0, 1), (1, 2)])
    found = evaluate(Game(1, 1, "random_attack", links="one_way"), chain)
    # Player 0 dies with any of the three, and player 2 only when she is struck herself.
    assert found.risk == (1, Fraction(2, 3), Fraction(1, 3))
    assert found.reach == (0, Fraction(2, 3), Fraction(2, 3))
    assert [region.players for region in found.regions] == [(0,), (1,), (2,)]


def test_carnage_draws_players_and_disruption_draws_sets():
    # A strike at 0, 1 or 3 destroys two players, and leaves two who reach three in all or four.
    profile = Profile(4, [(0, 1), (1, 0), (2, 3)])
    carnage = evaluate(Game(1, 1, links="one_way"), profile)
    assert carnage.risk == (Fraction(2, 3),) * 2 + (Fraction(1, 3),) * 2
    assert evaluate(Game(1, 1, minimizing(1), links="one_way"), profile).risk == (0.5,) * 4
    assert evaluate(Game(1, 1, "max_disruption", links="one_way"), profile).risk == (1, 1, 0, 0)


def test_each_strike_sees_what_is_left_and_they_stop_with_the_last_victim():
    profile = Profile(6, [(0, 1), (1, 2), (3, 5), (4, 5)], immunized=[5])
    risks = [evaluate(Game(1, 1, attacks=k), profile).risk for k in (1, 2, 3, 100)]
    assert risks[:2] == [(1, 1, 1, 0, 0, 0), (1, 1, 1, 0.5, 0.5, 0)]
    assert risks[2] == risks[3] == (1, 1, 1, 1, 1, 0)


def test_a_round_counts_opposite_arcs_as_two_and_their_ends_as_one_neighbour():
    profile = Profile(4, [(0, 1), (1, 0), (2, 1)], immunized=[0])
    [start] = run_dynamics(Game(1, 1, "max_carnage", 5, "one_way"), profile, max_rounds=0).trace
    assert (start.edges, start.max_degree, start.components) == (3, 2, 2)
    # 1 and 2 die, 0 and 3 reach themselves; three arcs, and one immunization with one neighbour.
    assert (start.welfare, start.largest_vulnerable_region) == (2 - 3 - 6, 1)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "links", "attacks"), VARIANTS)
def test_moves_and_payoffs_match_the_reference(kind, links, attacks):
    for game, profile, player in variant_cases(
        0, 40, kind, links, attacks, (1, 9 - max(attacks, 1))
    ):
        for rule in RULES:
            expected = best_response(game, profile, player, rule=rule, solver="brute_force")
            assert best_response(game, profile, player, rule=rule) == expected, (game, profile)
        now = brute_force.utility(game, profile, player)
        assert evaluate(game, profile).utilities[player] == utility(game, profile, player) == now


@pytest.mark.parametrize(("kind", "links"), list(product(KINDS, LINKS)))
def test_payoffs_match_the_reference_where_a_set_takes_several_words(kind, links):
    for game, profile, player in variant_cases(1, 2, kind, links, 1, (62, 70)):
        found, (reach, risk, label) = evaluate(game, profile), by_definition(game, profile)
        assert (list(found.reach), list(found.risk)) == (reach, risk)
        assert {v: min(x.players) for x in found.regions for v in x.players} == dict(
            enumerate(label)
        )
        assert utility(game, profile, player) == found.utilities[player]


@pytest.mark.slow
@pytest.mark.parametrize(("adversary", "rule"), list(product(ADVERSARIES, RULES)))
def test_it_makes_the_moves_of_the_base_game_s_solvers_on_larger_networks(adversary, rule):
    proven = 0
    for sizes, per_edge in product([(10, 25), (60, 130)], (False, True)):
        for game, profile, player in random_cases("general", 6, adversary, sizes, per_edge):
            move = GeneralSearch(game, rule, DEFAULT_BUDGET // 20).respond(profile, player)
            best = best_response(game, profile, player, rule=rule)
            assert move == best if move.proven else move.utility <= best.utility
            proven += move.proven
    assert proven >= 12


@pytest.mark.parametrize(("power", "adversary"), [(1, "max_carnage"), (2, "max_disruption")])
def test_two_powers_are_the_known_adversaries(power, adversary):
    for game, profile, player in random_cases("powers", 100, adversary, (1, 14), per_edge=True):
        same = replace(game, adversary=minimizing(lambda size: size**power))
        assert evaluate(same, profile) == evaluate(game, profile)
        assert best_response(same, profile, player) == best_response(game, profile, player)


@pytest.mark.parametrize(
    ("adversary", "attacks"), list(product([*ADVERSARIES, minimizing(3)], (1, 2)))
)
def test_with_every_arc_doubled_reach_is_that_of_two_way_links(adversary, attacks):
    rng = random.Random(adversary)
    for _ in range(50):
        profile = random_profile(rng, rng.randint(1, 30))
        arcs = [*profile.edges, *(edge[::-1] for edge in profile.edges)]
        doubled, game = Profile(profile.n, arcs, profile.immunized), Game(1, 1, adversary)
        one_way = evaluate(replace(game, links="one_way", attacks=attacks), doubled)
        two_way = evaluate(replace(game, attacks=attacks), profile)
        assert (one_way.reach, one_way.regions) == (two_way.reach, two_way.regions)


def test_one_way_links_solve_set_cover():
    # Players 1 to 3 point at elements 4 to 9. The largest set is in no smallest cover.
    sets = {1: (5, 6, 7, 8), 2: (4, 5, 6), 3: (7, 8, 9)}
    profile = Profile(10, [(s, x) for s in sets for x in sets[s]], immunized=range(10))
    assert best_response(Game(2, 1, links="one_way"), profile, 0) == Move((2, 3), True, Fraction(4))


def test_costs_that_must_be_rounded_in_the_bounds_give_exact_moves():
    for game, profile, player in variant_cases(2, 60, "random_attack", "one_way", 2, (5, 6)):
        nudge = Fraction(1 - player % 2 * 2, 2**50 + 1)
        game = replace(game, alpha=1 + nudge, beta=2, beta_per_edge=0)
        expected = best_response(game, profile, player, solver="brute_force")
        assert best_response(game, profile, player) == expected


@pytest.mark.slow
@pytest.mark.parametrize("setting", SETTINGS, ids=str)
def test_runs_and_stable_costs_are_those_of_the_reference(setting):
    game = Game("1/2", 1, **setting)
    for seed, rule in enumerate(RULES):
        start = start_network("erdos_renyi", 6, seed=seed, density=0.4)
        fast, slow = (
            run_dynamics(game, start, rule=rule, solver=solver, max_rounds=6, record_steps=True)
            for solver in ("fast", "brute_force")
        )
        assert fast == slow and fast.moves
        found = stable_costs(fast.profile, rule=rule, **setting)
        assert found == stable_costs(fast.profile, rule=rule, solver="brute_force", **setting)
        assert found.contains("1/2", 1) == bool(check_equilibrium(game, fast.profile, rule=rule))


@pytest.mark.parametrize(  # With two-way links, attacks=0 needs no search.
    "setting", [x | {"links": "one_way"} if x == {"attacks": 0} else x for x in SETTINGS], ids=str
)
def test_a_spent_budget_is_reported_and_loses_nothing(setting):
    game, start = Game("1/2", 1, **setting), start_network("tree", 20, immunized_share=0.4)
    move = best_response(game, start, 0, budget=1)
    assert not move.proven and move.utility >= utility(game, start, 0)
    assert utility(game, start.with_strategy(0, move.partners, move.immunized), 0) == move.utility
    result = run_dynamics(game, start, budget=1)
    assert result.outcome != "equilibrium" and result.unproven_turns


@pytest.mark.parametrize("setting", SETTINGS, ids=str)
def test_what_does_not_cover_a_game_refuses_it_by_name(setting):
    [(key, value)] = setting.items()
    game, profile = Game(2, 2, **setting), Profile(3, [(0, 1)], [1])
    for call in (
        lambda: best_response(game, profile, 0, solver="paper"),
        lambda: find_equilibria(game, 3),
        lambda: meta_tree(game, profile),
    ):
        with pytest.raises(InputError, match="not cover") as refusal:
            call()
        assert f"{key}={value}" in str(refusal.value)
    assert candidate_blocks(game, profile) is None


@pytest.mark.parametrize(
    ("attacks", "most"), [(0, 1000), (1, 1000), (2, 215), (3, 56), (4, 26), (100, 9)]
)
def test_the_limits_of_size(attacks, most):
    game = Game(2, 2, links="one_way", attacks=attacks)
    game.check_size(most)
    for call in (evaluate, run_dynamics):
        with pytest.raises(InputError, match=f"at most n={most:,} players"):
            call(game, Profile(most + 1))


@pytest.mark.parametrize(
    "setting", [{"links": "directed"}, {"attacks": -1}, {"attacks": 1.5}, {"attacks": 101}], ids=str
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=f"{next(iter(setting))} must be"):
        Game(2, 2, **setting)


@pytest.mark.slow
def test_the_base_game_loads_none_of_these_kernels():
    code = """
import sys
from netsiege.core import *
from netsiege.core.warmup import compile_kernels
compile_kernels(["max_carnage", "random_attack", "max_disruption"])
evaluate(Game(1, 1), Profile(2))
print(*sys.modules)
"""
    loaded = python(code).stdout.split()
    assert "netsiege.core.payoffs.survey" in loaded
    assert "netsiege.core.compiled.bitsets" not in loaded
