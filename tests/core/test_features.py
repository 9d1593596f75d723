"""What nobody has implemented is refused everywhere."""

from dataclasses import dataclass

import pytest

from netsiege.core import (
    Game,
    InputError,
    Profile,
    best_response,
    check_equilibrium,
    evaluate,
    find_equilibria,
    meta_graph,
    meta_tree,
    payoffs,
    run_dynamics,
    solvers,
    stable_costs,
)
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.model.features import FEATURES, Feature
from netsiege.core.solvers.alternative import best_given
from netsiege.core.theory.meta_tree import candidate_blocks

PROFILE = Profile(3, [(0, 1)], [1])
KINDS = [kind for kinds in solvers.SOLVERS.values() for kind in kinds]
# Each solver covers one of these.
ATTACKERS = [*ADVERSARIES, "minimizing(3)", lambda profile, regions: [1] * len(regions)]


@dataclass(frozen=True, init=False, eq=False)
class Taxed(Game):
    """A game with a new field, which is in no table."""

    tax: int = 0


def taxed(adversary, tax, fixed_edges=False):
    game = Taxed(2, 2, adversary, fixed_edges=fixed_edges)
    vars(game).update(tax=tax)
    return game


def searches(game, **options):
    for solver in solvers.SOLVERS:
        search = {"solver": solver, **options}
        yield lambda search=search: best_response(game, PROFILE, 0, **search)
        yield lambda search=search: check_equilibrium(game, PROFILE, **search)
        yield lambda search=search: run_dynamics(game, PROFILE, **search)
        yield lambda search=search: best_given(game, PROFILE, 0, True, **search)


def analyses(game):
    yield lambda: evaluate(game, PROFILE)
    yield lambda: payoffs.utility(game, PROFILE, 0)
    yield lambda: find_equilibria(game, 3)
    yield lambda: meta_graph(game, PROFILE)
    yield lambda: meta_tree(game, PROFILE)


def assert_refused(calls, setting):
    for call in calls:
        with pytest.raises(InputError, match=f"does not cover {setting}"):
            call()


@pytest.mark.parametrize("kind", KINDS)
def test_a_solver_that_plays_a_game_refuses_it_with_a_new_field_or_rule(kind):
    games = [(x, fixed) for x in ATTACKERS for fixed in (False, True)]
    played = [(x, y) for x, y in games if not kind(taxed(x, 0, y), "best_response", 1).refusal(3)]
    assert played
    for adversary, fixed in played:
        plain, more = taxed(adversary, 0, fixed), taxed(adversary, 5, fixed)
        assert kind(more, "best_response", 1).refusal(3) == "does not cover tax=5"
        assert kind(plain, "greedy", 1).refusal(3) == "does not cover rule=greedy"


def test_a_new_field_is_refused_everywhere():
    game = taxed("max_carnage", 5)
    assert_refused([*searches(game), *analyses(game)], "tax=5")
    assert candidate_blocks(game, PROFILE) is None
    assert evaluate(taxed("max_carnage", 0), PROFILE) == evaluate(Game(2, 2), PROFILE)


def test_a_new_feature_is_refused_everywhere(monkeypatch):
    steep = Feature("beta_per_edge", lambda game: game.beta_per_edge == 777)
    monkeypatch.setitem(FEATURES, "steep_premium", steep)
    game = Game(2, 2, beta_per_edge=777)
    calls = [*searches(game), *analyses(game), lambda: stable_costs(PROFILE, beta_per_edge=777)]
    assert_refused(calls, "beta_per_edge=777")


def test_a_new_rule_is_refused_everywhere(monkeypatch):
    monkeypatch.setattr(solvers, "RULES", (*solvers.RULES, "greedy"))
    for adversary in ATTACKERS:
        calls = searches(Game(2, 2, adversary), rule="greedy")
        assert_refused(calls, "rule=greedy")
    assert_refused([lambda: stable_costs(PROFILE, rule="greedy")], "rule=greedy")


def test_solvers_and_back_ends_declare_only_what_exists():
    for kind in KINDS:
        assert kind.features <= FEATURES.keys() and set(kind.rules) <= set(solvers.RULES)
    assert set().union(*(each.IMPLEMENTS for each in payoffs.BACK_ENDS)) == FEATURES.keys()
