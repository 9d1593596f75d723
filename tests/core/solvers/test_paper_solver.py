"""The paper's algorithm against brute force and the fast solver, and where the print goes wrong."""

from fractions import Fraction

import pytest

from netsiege.core import Game, InputError, Profile, best_response, evaluate, run_dynamics
from netsiege.core.solvers.paper import MAX_PLAYERS
from netsiege.core.solvers.paper.computation import possible_strategy
from netsiege.core.solvers.paper.meta_tree_construct import meta_tree_construct
from netsiege.core.solvers.paper.model import EMPTY_STRATEGY, BaseNetwork, State, Strategy
from netsiege.core.solvers.paper.partner_set_select import meta_tree_select
from netsiege.core.solvers.paper.subset_select import greedy_select, subset_select
from tests.support.games import random_cases
from tests.support.paper import compare

both_adversaries = pytest.mark.parametrize("adversary", ["max_carnage", "random_attack"])


def checked_best(game, profile, player):
    """Return the paper solver's move, having checked it against brute force."""
    move = best_response(game, profile, player, solver="paper")
    assert move.utility == best_response(game, profile, player, solver="brute_force").utility
    after = profile.with_strategy(player, move.partners, move.immunized)
    assert evaluate(game, after).utilities[player] == move.utility
    return move


@pytest.mark.slow
@both_adversaries
def test_it_equals_brute_force(adversary):
    cases = random_cases("paper", 400, adversary, sizes=(1, 8))
    assert sum(len(checked_best(*case).partners) >= 2 for case in cases) > 20


@both_adversaries
def test_it_equals_the_fast_solver_beyond_brute_force(adversary):
    tally = compare(adversary, games=60, sizes=range(15, 75))
    assert tally.disagreements == []
    assert tally.several_edges > 3


def test_its_dynamics_end_in_an_equilibrium():
    game = Game(1, 1)
    start = Profile(12, [(v, v // 2) for v in range(1, 12)], immunized=[1])
    result = run_dynamics(game, start, solver="paper")
    assert result.outcome == "equilibrium"
    assert result.moves > 0
    assert run_dynamics(game, result.profile).moves == 0


def test_the_largest_game_stays_within_the_recursion_limit():
    n = MAX_PLAYERS
    path = Profile(n, [(v, v + 1) for v in range(n - 2)], immunized=range(0, n - 1, 2))
    game = Game(20, 1, "random_attack")
    found = best_response(game, path, n - 1, solver="paper")
    assert found.utility == best_response(game, path, n - 1).utility


@pytest.mark.parametrize(
    ("game", "n", "cause"),
    [
        (Game(1, 1, "max_disruption"), 3, "max_disruption"),
        (Game(1, 1, beta_per_edge="1/2"), 3, "beta_per_edge"),
        (Game(1, 1), MAX_PLAYERS + 1, f"at most {MAX_PLAYERS} players"),
    ],
)
def test_what_it_does_not_cover_is_refused_by_name(game, n, cause):
    with pytest.raises(InputError, match=cause):
        best_response(game, Profile(n), 0, solver="paper")


# The smallest counterexamples to the printed text. Where a printed step has a value at all, the
# test takes that step as printed and shows that Algorithm 1 then misses the best response.


@both_adversaries
def test_printed_greedy_select_uses_the_targets_from_before_she_immunizes(adversary):
    # While she is vulnerable, player 1 survives half the time. Once she is immunized, never.
    game, profile = Game("1/4", "1/4", adversary), Profile(2)
    network = BaseNetwork(game, profile, 0)
    printed = possible_strategy(network, greedy_select(State(network, EMPTY_STRATEGY)), True)
    assert printed == Strategy(frozenset({1}), True)
    assert State(network, printed).utility() == Fraction(1, 2)

    best = checked_best(game, profile, 0)
    assert (best.partners, best.immunized, best.utility) == ((), True, Fraction(3, 4))


def test_printed_profit_credits_an_attack_that_destroys_her():
    # Player 1 ties her into a targeted region between 2 and 3. Edges to 5 and 6 insure her against
    # the loss of 4. An edge to 2 pays only if 1 is attacked, and then she dies too.
    #     2 - 1 - 3 - 4 - 5
    #         |       |
    #         0       6
    game = Game("1/4", 10, "random_attack")
    profile = Profile(7, [(1, 0), (1, 2), (1, 3), (3, 4), (4, 5), (4, 6)], immunized=[2, 3, 5, 6])
    network = BaseNetwork(game, profile, 0)
    state, (component,) = State(network, EMPTY_STRATEGY), network.components
    printed_tree = meta_tree_construct(component.meta_graph, state.targeted)
    printed = meta_tree_select(state, component, printed_tree)
    assert printed == {2, 5, 6}

    best = checked_best(game, profile, 0)
    assert best.partners == (5, 6)
    for partners in [printed, (), (2,), (3,), (5,), (6,)]:  # all that PartnerSetSelect would try
        assert State(network, Strategy(frozenset(partners), False)).utility() < best.utility


def test_printed_subset_select_reads_outside_its_table_if_she_is_targeted_already():
    game, profile = Game(1, 1), Profile(1)
    state = State(BaseNetwork(game, profile, 0), EMPTY_STRATEGY)
    assert state.t_max - len(state.own_region) == 0  # r, so A_v would come from M[m, j, -1]
    assert subset_select(state) == [[]]
    assert checked_best(game, profile, 0).utility == 0


@both_adversaries
def test_printed_utility_divides_by_zero_if_nobody_is_vulnerable(adversary):
    game, profile = Game(1, "1/2", adversary), Profile(1)
    assert not State(BaseNetwork(game, profile, 0), Strategy(frozenset(), True)).targeted
    assert checked_best(game, profile, 0).utility == Fraction(1, 2)
