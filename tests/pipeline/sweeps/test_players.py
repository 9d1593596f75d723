"""Sweeps of players who differ: their ids, what a folder keeps of them, and subsidies."""

import json
import shutil
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from netsiege import Game, InputError, evaluate, load_combinations, load_profile, load_runs
from netsiege.core import Players, run_dynamics
from netsiege.pipeline.cli import main
from netsiege.pipeline.store import Store

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]

WEIGHTS = {"Ada": 5, "Bob": 1, "Cy": 2, "Di": 1, "a+b": 3}
ROADS = {("Ada", "Bob"): 1, ("Bob", "Cy"): 2, ("Bob", "Di"): 1, ("Di", "a+b"): Fraction(1, 2)}
READ = {"host": "start", "weight_attribute": "people", "length_attribute": "km"}


@pytest.fixture
def towns():
    graph = nx.Graph()
    graph.add_nodes_from((name, {"people": weight}) for name, weight in WEIGHTS.items())
    graph.add_edges_from((*pair, {"km": float(km)}) for pair, km in ROADS.items())
    nx.write_graphml(graph, "towns.graphml")
    return graph


@pytest.fixture
def sweep(sweep):
    return lambda **keys: sweep(**{"n": None, "beta": 3, "seeds": 2} | keys)


def heavy(n, seed):
    return Players(weights={seed % n: 4})


def assert_played_with(runs, game_of):
    for run in runs.itertuples():
        result = run_dynamics(game_of(run), load_profile("a", run.run_id, round=0), seed=run.seed)
        assert (run.welfare_exact, load_profile("a", run.run_id)) == (
            str(result.welfare),
            result.profile,
        )
        assert main(["show", "a", run.run_id, "--no-figure"]) == 0


def test_a_file_s_players_are_played_kept_and_known_by_their_content(sweep, towns):
    players = Players(weights=WEIGHTS, host=ROADS)
    runs = sweep(start="towns.graphml", **READ)
    listed = Players(weights=list(WEIGHTS.values()), host=ROADS)
    for same in (players, {"mine": listed}):
        assert sweep(start="towns.graphml", players=same).equals(runs)
    assert set(sweep(start=towns, out="b", **READ).players) == set(runs.players)
    alike = sweep(start="towns.graphml")
    assert set(alike.run_id).isdisjoint(runs.run_id)
    assert alike.run_id.equals(sweep(start="towns.graphml", players=Players([1] * 5)).run_id)

    Path("towns.graphml").unlink()
    assert_played_with(runs, lambda run: Game(0.5, 3, players=players))
    assert runs.players[0].startswith("weights+host@")
    assert runs[["welfare_ratio", "candidate_blocks"]].isna().all(axis=None)
    assert sum(plan.run_count for plan in Store("a").plans()[:1]) == len(runs)


@pytest.mark.parametrize("networks", [True, False])
def test_a_function_s_players_are_kept_for_replays_and_later_measures(sweep, networks):
    runs = sweep(n=8, players=heavy, host="start", tables={"networks": networks})

    def game_of(run):
        host = load_profile("a", run.run_id, round=0)
        return Game(0.5, 3, players=Players(weights={run.seed: 4}, host=host))

    assert_played_with(runs, game_of)
    total = {"total": lambda game, profile: evaluate(game, profile).welfare}
    sweep(n=5, measures=total, tables={"networks": networks})
    assert load_runs("a").total.tolist() == load_runs("a").welfare.tolist()


def test_ray_gives_the_same_rows(sweep, towns):
    keys = {"start": ["towns.graphml", "tree"], "n": 6, "players": [None, heavy]}
    keys |= {"subsidized": ["nobody", "top(2)"], "fixed_edges": [False, True], "host": "start"}
    local, ray = (sweep(out=kind, executor=kind, **keys) for kind in ("local", "ray"))
    assert len(local) == 2**5
    assert local.drop(columns="seconds").equals(ray.drop(columns="seconds"))


def test_each_is_nobody_and_every_player_and_the_subsidy_is_what_she_is_spared(sweep, towns):
    runs = sweep(start=towns, subsidized="each", fixed_edges=True, beta=9, beta_per_edge=1)
    assert set(runs.subsidized) == {"nobody", "Ada", "Bob", "Cy", "Di", '["a+b"]'}
    full_price = Game(0.5, 9, beta_per_edge=1, fixed_edges=True)
    for run in runs.itertuples():
        at_full_price = evaluate(full_price, load_profile("a", run.run_id)).welfare
        assert Fraction(run.welfare_exact) - Fraction(run.subsidy_exact) == at_full_price
    assert set(runs[runs.subsidized == "Bob"].subsidy) == {9 + 3}
    assert "subsidy_mean" in load_combinations("a")
    [plan] = Store("a").plans()
    assert {each.id for each in plan.combinations()} == set(runs.combination_id)


def test_one_choice_has_one_id_however_it_is_written(sweep, towns):
    ways = ["Cy+Ada", ("Ada", "Cy"), "ada+cy", "0+2", '["Cy", "Ada"]']
    assert sweep(start=towns, subsidized=ways, seeds=1).subsidized.tolist() == ["Ada+Cy"]


def test_top_takes_the_highest_degrees_of_each_run_s_start(sweep):
    def game_of(run):
        degree = load_profile("a", run.run_id, round=0).to_networkx().to_undirected().degree
        top = sorted(range(9), key=lambda player: -degree[player])[:2]
        return Game(0.5, 3, players=Players(beta_factors=dict.fromkeys(top, 0)))

    assert_played_with(sweep(n=9, subsidized="top(2)"), game_of)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"subsidized": "Adda"}, "no player is named 'Adda'.*Ada"),
        ({"subsidized": "top(6)"}, "needs 6 players, and there are 5"),
        ({"players": Players(weights=[1, 2])}, "holds values for 2 players"),
        ({"players": Players(host=[("Ada", "Bob")])}, "is not in the host"),
        ({"players": Players(weights={"Cy": 2}), **READ}, "weights is given twice"),
        ({"players": lambda n, seed: [1] * n}, "must return Players, not a list"),
        ({"players": lambda n, seed: 1 / 0}, "raised ZeroDivisionError"),
        ({"players": 50}, "n is their number"),
        ({"subsidized": "Ada", "solver": "paper"}, "paper"),
        ({"fixed_edges": "perhaps"}, "fixed_edges"),
    ],
)
def test_what_cannot_be_played_is_refused_before_the_sweep(sweep, towns, keys, cause):
    with pytest.raises(InputError, match=cause):
        sweep(start="towns.graphml", **keys)
    assert not Path("a").exists()


@pytest.mark.parametrize("name", ["ties", "noise", "players", "subsidy"])
def test_a_measure_keeps_a_name_that_netsiege_has_taken_since(sweep, name):
    """A folder of format 2 holds it under that name, and the same call resumes."""
    shutil.copytree(Path(__file__).parents[1] / "store/formats/2", "a")
    before = load_runs("a")
    for path in Path("a/runs").iterdir():
        part = pq.read_table(path)
        fields = [x.with_name(name) if x.name == "picky" else x for x in part.schema]
        texts = [x and x.replace("picky", name) for x in part["missing_measures"].to_pylist()]
        part = pa.Table.from_arrays([*part.columns[:-1], pa.array(texts)], schema=pa.schema(fields))
        pq.write_table(part, path)
    assert load_runs("a")[name].equals(before.picky)
    assert f"own-{name}" in json.loads(load_runs("a").missing_measures.dropna().iloc[0])

    with pytest.warns(UserWarning, match=f"{name} has changed|will lack"):
        runs = sweep(n=7, measures={name: lambda game, profile: 7})
    assert set(load_runs("a")[name]) == set(runs[name]) == {7}
    assert f"netsiege_{name}" in runs
