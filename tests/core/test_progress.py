"""The solvers tell a watcher how many turns they have played."""

import pytest

from netsiege.core import Game, check_equilibrium, start_network
from netsiege.core.common import progress


@pytest.mark.parametrize(
    ("adversary", "solver", "n"),
    [("max_carnage", "fast", 300), ("max_disruption", "fast", 300), ("max_carnage", "paper", 8)],
)
def test_a_check_counts_each_player_once_and_only_inside_the_block(adversary, solver, n):
    game, counts = Game("1/2", 2, adversary), []
    profile = start_network("tree", n, immunized_share=0.5)
    with progress.watching(counts.append):
        check_equilibrium(game, profile, solver=solver)
    check_equilibrium(game, profile, solver=solver)
    assert counts == sorted(set(counts)) and counts[-1] == n
