from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from netsiege.core import Game, Profile, Region, evaluate, run_dynamics
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.solvers import brute_force
from tests.support.games import random_cases


def test_each_adversary_has_its_own_targets():
    # Player 2 holds two immunized pairs together; 5-6 is the largest region; 7 is alone.
    profile = Profile(8, [(0, 1), (2, 1), (2, 3), (3, 4), (5, 6)], [0, 1, 3, 4])

    def risks(adversary):
        risk = evaluate(Game(1, 1, adversary), profile).risk
        return risk[2], risk[5], risk[7]

    assert risks("max_carnage") == (0, 1, 0)
    assert risks("random_attack") == (Fraction(1, 4), Fraction(1, 2), Fraction(1, 4))
    assert risks("max_disruption") == (1, 0, 0)


def test_both_ends_pay_for_an_edge_that_counts_once():
    payoffs = evaluate(Game(1, 2, beta_per_edge="1/2"), Profile(2, [(0, 1), (1, 0)], [0]))
    assert payoffs.cost == (Fraction(7, 2), 1)
    assert payoffs.reach == (1, 0)
    assert payoffs.regions == (Region((0,), True, 0), Region((1,), False, 1))


@pytest.mark.parametrize("adversary", ADVERSARIES)
@pytest.mark.parametrize("per_edge", [False, True])
def test_utilities_and_measures_match_simulated_attacks(adversary, per_edge):
    for game, profile, _ in random_cases(6, 100, adversary, (1, 18), per_edge):
        expected = tuple(brute_force.utility(game, profile, v) for v in range(profile.n))
        payoffs = evaluate(game, profile)
        assert payoffs.utilities == expected, (game, profile)

        (start,) = run_dynamics(game, profile, max_rounds=0).trace
        graph = profile.to_networkx().to_undirected()
        vulnerable = nx.connected_components(graph.subgraph(set(graph) - profile.immunized))
        assert start.welfare == payoffs.welfare == sum(expected)
        assert start.edges == graph.number_of_edges()
        assert start.immunized == len(profile.immunized)
        assert start.components == nx.number_connected_components(graph)
        assert start.largest_vulnerable_region == max(map(len, vulnerable), default=0)
        assert start.max_degree == max(degree for _, degree in graph.degree)


def test_welfare_does_not_overflow_where_its_numerator_passes_64_bits():
    n = 2_200_000  # A star round an immunized hub: the n − 1 survivors all reach each other.
    star = Profile(n, np.column_stack([np.arange(1, n), np.zeros(n - 1, int)]), [0])
    assert (n - 1) ** 3 > 2**63
    assert run_dynamics(Game(2, 3), star, max_rounds=0).welfare == (n - 1) ** 2 - 2 * (n - 1) - 3
