"""The shortcuts under maximum disruption make the moves of the full search."""

import random
from collections import Counter
from fractions import Fraction
from itertools import chain
from unittest import mock

import numpy as np
import pytest

from netsiege.core import (
    Game,
    Profile,
    best_response,
    check_equilibrium,
    run_dynamics,
    stable_costs,
    start_network,
)
from netsiege.core.compiled.values import Utility
from netsiege.core.model.game import at_costs
from netsiege.core.solvers.disruption import rounds, search
from netsiege.core.solvers.disruption.ceiling import may_exceed
from netsiege.core.solvers.disruption.tree import build_tree
from netsiege.core.solvers.disruption.turn import Turn
from netsiege.core.warmup import compile_kernels
from tests.support.disruption import (
    FATES,
    FOLDED,
    NARROW,
    at_any_costs,
    counting_shortcuts,
    grown_cases,
    hub_cases,
    no_shortcuts,
    run_cases,
    tuned_and_plain,
)
from tests.support.games import random_cases

pytestmark = pytest.mark.slow

PAPER_GAME = Game(2, 2, "max_disruption")


def test_runs_are_the_same_without_the_shortcuts():
    fired = Counter()
    for game, start, options in run_cases("shortcuts", 100, (6, 40)):
        tuned, plain = tuned_and_plain(game, start, fired, **options)
        assert tuned == plain, (game, start, options)
    assert min(fired[name] for name in (*FATES.values(), FOLDED, NARROW)) > 100


def test_checks_are_the_same_without_the_shortcuts():
    for game, profile, options in run_cases("checks", 100, (6, 40)):
        with no_shortcuts():
            plain = check_equilibrium(game, profile, rule=options["rule"])
        assert check_equilibrium(game, profile, rule=options["rule"]) == plain, (game, profile)


def test_the_ceiling_never_rules_out_the_best_response():
    rng, several = random.Random("ceiling"), 0
    cases = chain(
        grown_cases("ceiling", 800, (6, 20)),
        hub_cases("ceiling", 2500),
        random_cases("ceiling", 800, "max_disruption", (6, 40)),
    )
    for game, profile, player in cases:
        game = at_any_costs(rng, game)
        with no_shortcuts():
            best = best_response(game, profile, player)
        assert best_response(game, profile, player) == best, (game, profile, player)
        if len(best.partners) < 2:
            continue
        turn, several = Turn(game, profile, player), several + 1
        just_below = Utility(
            *(best.utility * turn.scaled.scale - Fraction(1, 9973)).as_integer_ratio()
        )
        asked = turn.remains, len(turn.incoming), best.immunized, len(best.partners), just_below
        folded, _, _ = build_tree(
            turn.scaled, profile.edge_array, profile.immunized_mask, player, True
        )
        for tree in (turn.tree, folded):
            assert may_exceed(turn.scaled, tree, *asked, profile.n), (game, profile, player)
    assert several > 300


def test_few_turns_from_the_papers_start_need_a_search():
    fired = Counter()
    tuned, plain = tuned_and_plain(PAPER_GAME, start_network("erdos_renyi", 100), fired)
    assert tuned == plain
    assert fired[FATES[rounds.SEARCH]] < plain.moves / 10


@pytest.mark.parametrize("seed", [0, 2, 3, 5])
def test_the_ceiling_settles_an_equilibrium_at_the_corners_of_its_stable_costs(seed):
    rest = run_dynamics(PAPER_GAME, start_network("erdos_renyi", 1000, seed=seed)).profile
    found = stable_costs(rest, "max_disruption")
    assert found.proven and found.contains(2, 2)
    with counting_shortcuts() as fired:
        assert all(
            check_equilibrium(at_costs(PAPER_GAME, *corner), rest) for corner in found.corners
        )
    assert not fired[FATES[rounds.SEARCH]]


def test_one_answer_serves_all_leaves_of_a_star():
    n = 50_000
    star = Profile(n, [(leaf, 0) for leaf in range(1, n)], immunized=[0])
    with counting_shortcuts() as fired:
        assert check_equilibrium(PAPER_GAME, star).is_equilibrium
    assert fired[FATES[rounds.PEER]] == n - 2


def test_peers_are_alike_in_immunization_and_in_who_pays():
    # 1 and 2 buy an edge to 0, and so does immunized 3. 0 buys 4 and 5. 6 and 7 have no edge.
    profile = Profile(8, [(1, 0), (2, 0), (3, 0), (0, 4), (0, 5)], immunized=[0, 3])
    peer, settled = np.empty(8, np.int64), np.arange(8) == 5
    rounds._find_peers(profile.edge_array, profile.immunized_mask, peer, settled)
    assert peer.tolist() == [0, 1, 1, 3, 4, 4, 6, 6]
    assert np.flatnonzero(settled).tolist() == [4, 5]


@pytest.mark.parametrize("budget", [1, 30_000, 100_000, 1_000_000])
def test_any_budget_proves_what_the_full_search_proves_and_finds_as_much(budget):
    for case in random_cases("budgets", 100, "max_disruption", (20, 80)):
        with no_shortcuts():
            plain = best_response(*case, budget=budget)
        move = best_response(*case, budget=budget)
        assert move == plain or (move.proven > plain.proven and move.utility >= plain.utility), case


@pytest.mark.parametrize(
    "name", ["strategies", "bisect_damage", "fewest_edges", "least_loss", "least_own_damage"]
)
def test_the_warm_up_reaches_the_search(name):
    with mock.patch.object(search, name, wraps=getattr(search, name)) as kernel:
        compile_kernels(["max_disruption"])
    assert kernel.called
