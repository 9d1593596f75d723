"""Games solved elsewhere. They are not part of the project, so these tests skip without them."""

import json
from fractions import Fraction

import pytest

from netsiege.core import (
    Game,
    Players,
    Profile,
    best_response,
    check_equilibrium,
    evaluate,
    find_equilibria,
    minimizing,
    stable_costs,
)
from tests import SHARED

CASES = SHARED / "cases"
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CASES.is_dir(), reason="needs outside data")]


def lines(name):
    cases = [json.loads(line) for line in (CASES / name).read_text().splitlines()]
    assert cases
    return cases


def read(name):
    for case in lines(name):
        game = Game(case["alpha"], case["beta"], case["adversary"], case.get("beta_per_edge", 0))
        yield case, game, Profile(case["n"], case["edges"], case["immunized"])


def test_stable_costs():
    for case in lines("stable_costs.jsonl"):
        n = case["n"]
        found = stable_costs(Profile(n, case["edges"], case["immunized"]), case["adversary"])
        corners = [(Fraction(alpha), Fraction(beta)) for alpha, beta in case["corners"]]
        assert (sorted(found.polygon(2 * n, 2 * n)), found.proven) == (sorted(corners), True), case


def test_census():
    for case in lines("census.jsonl"):
        game = Game(case["alpha"], case["beta"], case["adversary"], case["beta_per_edge"])
        found = find_equilibria(game, case["n"])
        welfares = ("worst_welfare", "best_welfare", "optimal_welfare")
        ours = {
            "equilibria": len(found.equilibria),
            "with_edges": len(found.with_edges.equilibria),
            "most_edges": max(len(profile.edges) for profile in found.equilibria),
            "optima": len(found.optima),
            **{name: str(getattr(found, name)) for name in welfares},
        }
        assert ours == {name: case[name] for name in ours}, case


def test_best_responses():
    for case, game, profile in read("best_responses.jsonl"):
        move = best_response(game, profile, case["player"])
        assert move.proven, case
        assert move.utility == Fraction(case["best_utility"]), case
        assert len(move.partners) == case["fewest_edges"], case
        assert evaluate(game, profile).utilities[case["player"]] == Fraction(case["utility"]), case


def test_equilibria():
    for case, game, profile in read("equilibria.jsonl"):
        assert evaluate(game, profile).utilities == tuple(map(Fraction, case["utilities"]))
        assert check_equilibrium(game, profile).is_equilibrium == case["equilibrium"], case["name"]


@pytest.mark.parametrize("solver", ["fast", "brute_force"])
@pytest.mark.parametrize(
    ("name", "links"), [("one_way.jsonl", "one_way"), ("adversaries.jsonl", "two_way")]
)
def test_other_games(name, links, solver):
    for case in lines(name)[:: 1 if solver == "fast" else 10]:
        adversary = minimizing(case["f"].__getitem__) if "f" in case else case["adversary"]
        more = case.get("beta_per_edge", 0), links, case.get("attacks", 1)
        game = Game(case["alpha"], case["beta"], adversary, *more)
        profile = Profile(case["n"], case["edges"], case["immunized"])
        move = best_response(game, profile, case["player"], solver=solver)
        assert move.proven, case
        assert move.utility == Fraction(case["best_utility"]), case
        assert len(move.partners) == case["fewest_edges"], case
        assert evaluate(game, profile).utilities[case["player"]] == Fraction(case["utility"]), case


@pytest.mark.parametrize("solver", ["fast", "brute_force"])
def test_players_who_differ(solver):
    for case in lines("unequal.jsonl")[:: 1 if solver == "fast" else 10]:
        values = (case[name] for name in ("weights", "alpha_factors", "beta_factors"))
        players = Players(*values, host=case["host"])
        game = Game(case["alpha"], case["beta"], case["adversary"], players=players)
        profile = Profile(case["n"], case["edges"], case["immunized"])
        move = best_response(game, profile, case["player"], solver=solver)
        assert move.proven, case
        assert move.utility == Fraction(case["best_utility"]), case
        assert len(move.partners) == case["fewest_edges"], case
        assert evaluate(game, profile).utilities[case["player"]] == Fraction(case["utility"]), case
