"""A census with `measures`: a conjecture is tried on every small equilibrium."""

import sys
from pathlib import Path

import pandas as pd
import pytest

from netsiege import Game, Profile, check_equilibrium, find_equilibria, load_census, load_equilibria
from netsiege.pipeline.cli import main
from tests.pipeline.tracking.helpers import mlflow_runs
from tests.support.processes import netsiege, output_of

pytestmark = pytest.mark.slow

GRID = ["n=5,6", "alpha=1/2", "beta=1,3"]
BOTH = "measures=guesses:surplus,guesses:few_edges"
MODULE = """
def surplus(game, profile):
    open("calls", "a").write("x")
    return len(profile.edges) - profile.n
def few_edges(game, profile):
    return len(profile.edges) <= profile.n + 1 if profile.edges else None
def price(game, profile):
    return f"{game.beta} for {sorted(profile.immunized)}"
def fragile(game, profile):
    return 1 / len(profile.edges)
def profile(game, profile):
    return 1
"""


@pytest.fixture(autouse=True)
def guesses(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    Path("guesses.py").write_text(MODULE)
    yield
    sys.modules.pop("guesses", None)


def census(*words, out="c"):
    return main(["census", *words, f"out={out}", "executor=local", "tracking=off"])


def calls():
    count = len(Path("calls").read_text())
    Path("calls").write_text("")
    return count


def test_each_equilibrium_has_its_values_and_each_game_their_summary(capsys):
    assert census(*GRID, f"{BOTH},guesses:price,diameter") == 0
    each, games = load_equilibria("c"), load_census("c")
    assert (each.surplus == each.edges - each.n).all()
    assert each.price.tolist() == [
        f"{x.beta_exact} for {sorted(x.profile.immunized)}" for x in each.itertuples()
    ]
    assert "price_min" not in games and "diameter_max" in games
    for game in games.itertuples():
        found = find_equilibria(Game("1/2", game.beta), game.n).equilibria
        assert tuple(each[each.combination_id == game.combination_id].profile) == found
        surplus = [len(x.edges) - x.n for x in found]
        assert (game.surplus_min, game.surplus_max) == (min(surplus), max(surplus))
        judged = [x <= 1 for x in surplus if x > -game.n]
        assert game.few_edges_share == sum(judged) / len(judged)

    [against] = each[~each.few_edges].profile
    printed = capsys.readouterr().out
    assert f"few_edges is false of 1 of {each.few_edges.count()} equilibria" in printed
    [shown] = (line for line in printed.splitlines() if "Profile(" in line)
    assert eval(shown, {"Profile": Profile}) == against and "at n=6 beta=3:" in printed
    assert len(against.edges) == 8 and check_equilibrium(Game("1/2", 3), against)


def test_it_is_taken_later_and_again_only_after_an_edit(capsys):
    assert census(*GRID, BOTH, out="at_once") == census(*GRID) == 0
    calls()
    assert census(*GRID, BOTH) == 0
    assert "0 new, 8 already stored; measures added to 8" in capsys.readouterr().out
    assert main(["compact", "c"]) == 0
    assert (before := load_equilibria("c")).equals(load_equilibria("at_once"))
    assert calls() >= len(before)
    assert census(*GRID, BOTH) == 0 and calls() == 0

    Path("guesses.py").write_text(MODULE.replace("- profile.n", "- profile.n + 100"))
    del sys.modules["guesses"]
    assert census(*GRID, BOTH) == 0
    assert "the measure surplus has changed" in capsys.readouterr().err
    assert load_equilibria("c").surplus.equals(before.surplus + 100)


def test_a_game_that_lacks_a_value_has_no_summary_and_passes_for_no_proof(capsys):
    assert census("n=4", "alpha=1/2", "beta=3", "measures=guesses:few_edges") == 0
    assert census("n=4,6", "alpha=1/2", "beta=3", "measures=guesses:fragile") == 1
    printed = capsys.readouterr()
    assert "false of none, but is missing in 1 game" in printed.out
    assert "measure fragile: ZeroDivisionError" in printed.err
    games = load_census("c")
    assert games.few_edges_share.isna().tolist() == [False, True]
    assert load_equilibria("c").fragile.isna().all() and len(games) == 2


def test_ray_gives_the_same_and_mlflow_and_the_report_show_it(tmp_path):
    assert census(*GRID, BOTH) == census("n=5", *GRID[1:], out="ray") == 0
    uri = f"sqlite:///{tmp_path}/mlflow.db"
    words = [*GRID, BOTH, "out=ray", "executor.workers=1", f"tracking.uri={uri}"]
    with netsiege("census", *words, cwd=tmp_path) as process:
        assert "6 new, 2 already stored; measures added to 2" in output_of(process)
    assert load_equilibria("ray").equals(load_equilibria("c"))
    games = load_census("c").set_index("combination_id")
    logged = {x.data.tags["combination_id"]: x.data.metrics for x in mlflow_runs(uri, "ray")}
    assert {key: x["surplus_max"] for key, x in logged.items()} == games.surplus_max.to_dict()

    assert main(["report", "c", "--where", "n=6", "--measures", "few_edges_share", "-o", "r"]) == 0
    assert Path("r/figures/few_edges_share-over-alpha-beta.png").exists()
    assert pd.read_csv("r/games.csv").surplus_max.tolist() == games.surplus_max[2:].tolist()


def test_a_name_that_the_census_uses_is_refused_before_there_is_a_folder(capsys):
    assert census("n=4", "measures=guesses:profile") == 2
    assert "uses the name profile" in capsys.readouterr().err and not Path("c").exists()
