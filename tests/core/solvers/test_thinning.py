"""Thinning changes no move, and a move whose partners are listed late is like any other."""

import copy
import dataclasses
import pickle

import pytest

from netsiege.core import Game, Profile, best_response, check_equilibrium, run_dynamics
from netsiege.core.solvers.near_linear import NearLinear
from netsiege.core.solvers.paper import ADVERSARIES
from tests.support.hubs import SHORTCUTS, compare_with_plain, counting_shortcuts, hub_cases

# The vulnerable player 39 is sure to be destroyed, so everybody would buy all her immunized leaves.
GAME = Game("1/2", 1)
STAR = Profile(40, [(leaf, 39) for leaf in range(39)], immunized=range(39))


@pytest.mark.slow
@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_thinned_rounds_make_the_plain_moves(adversary):
    with counting_shortcuts() as fired:
        for case in hub_cases(1, 100, adversary, (24, 90)):
            assert compare_with_plain(*case)[0], case
    assert all(fired[name] > 10 for name in SHORTCUTS), fired


def test_a_verdict_lists_partners_only_when_they_are_read():
    with counting_shortcuts() as fired:
        verdict = check_equilibrium(GAME, STAR)
        assert "40 players can gain" in repr(verdict)
        move = next(each.move for each in verdict.deviations if each.player == 1)
        assert (move.edge_count, move.immunized, fired["unlisted"]) == (38, True, 0)
        assert move.partners == move.partners == (0, *range(2, 39))
        assert fired["unlisted"] == 1


@pytest.mark.parametrize(
    "use",
    [repr, hash, copy.copy, pickle.dumps, dataclasses.asdict, dataclasses.replace],
    ids=lambda use: use.__name__,
)
def test_an_unread_move_behaves_as_a_listed_one(use):
    with counting_shortcuts() as fired:
        found = next(each for each in check_equilibrium(GAME, STAR).deviations if each.player == 1)
        assert use(found.move) == use(best_response(GAME, STAR, 1))
    assert fired["unlisted"] == 1
    assert not hasattr(found.move, "partner")


def test_a_large_network_is_thinned_unasked(monkeypatch):
    n = NearLinear.large
    star = Profile(n, [(leaf, n - 1) for leaf in range(n - 1)], immunized=range(n - 1))
    with counting_shortcuts(always=False) as fired:
        result = run_dynamics(GAME, star, max_rounds=1, record_steps=True)
    assert fired["bundled"] > 0 and fired["unlisted"] > 0
    monkeypatch.setattr(NearLinear, "large", n + 1)
    assert run_dynamics(GAME, star, max_rounds=1, record_steps=True) == result
