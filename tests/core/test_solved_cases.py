"""Games solved elsewhere. They are not part of the project, so these tests skip without them."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from netsiege.core import Game, Profile, best_response, check_equilibrium, evaluate

CASES = Path(__file__).parents[3] / "shared" / "cases"
pytestmark = pytest.mark.skipif(not CASES.is_dir(), reason="no reference cases beside the project")


def read(name):
    cases = [json.loads(line) for line in (CASES / name).read_text().splitlines()]
    assert cases
    for case in cases:
        game = Game(case["alpha"], case["beta"], case["adversary"], case.get("beta_per_edge", 0))
        yield case, game, Profile(case["n"], case["edges"], case["immunized"])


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
