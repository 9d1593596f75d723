"""Runs that go on from the final networks of stored runs."""

import shutil

import pyarrow.parquet as pq
import pytest

from netsiege import Game, InputError, load_combinations, load_profile, load_runs
from netsiege.core import run_dynamics
from netsiege.pipeline.cli import main
from netsiege.pipeline.store import Store
from netsiege.pipeline.store.status import count_planned

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]


@pytest.fixture
def source(sweep):
    return sweep(beta=[2, 10], out="first")


@pytest.fixture
def go_on(sweep, source):
    return lambda **keys: sweep(**{"n": None, "start": "first", "alpha": 2, "beta": 2} | keys)


def test_each_run_starts_where_its_seed_ended_and_replays_without_the_source(source, go_on):
    runs = go_on(beta=[1, 6])
    finals = {(x.beta, x.seed): load_profile("first", x.run_id) for x in source.itertuples()}
    shutil.rmtree("first")
    assert len(runs) == len(set(runs.run_id)) == 16
    for run in runs.itertuples():
        start = finals[int(run.start.removeprefix("first beta=")), run.seed]
        assert load_profile("a", run.run_id, round=0) == start
        assert load_profile("a", run.run_id) == run_dynamics(Game(2, run.beta), start).profile
    means = load_combinations("a", where="beta=1")
    assert (means.start.tolist(), set(means.runs)) == (["first beta=2", "first beta=10"], {4})
    assert main(["show", "a", runs.run_id[0], "--no-figure"]) == main(["report", "a"]) == 0
    assert count_planned(Store("a"))[0]["done"] == 16


def test_narrowing_and_more_seeds_keep_the_ids(go_on):
    few = go_on(start_where="beta>5", seeds=2)
    assert (set(few.start), len(few)) == ({"first beta=10"}, 2)
    assert set(few.run_id) < set(go_on().run_id)
    assert len(load_runs("a")) == 8


def test_it_says_which_rules_of_the_source_are_not_carried_over(sweep):
    sweep(beta=5, adversary="random_attack", out="first")
    with pytest.warns(UserWarning, match="have the default adversary=max_carnage. To keep"):
        runs = sweep(n=None, start="first", beta=2)
    assert set(runs.adversary) == {"max_carnage"}


def test_a_source_with_other_networks_gives_other_ids_and_is_not_mixed_in(go_on, tmp_path):
    before = go_on()
    for path in (tmp_path / "first/networks").iterdir():
        part = pq.read_table(path)
        names = [{"owners": "partners", "partners": "owners"}.get(x, x) for x in part.column_names]
        pq.write_table(part.rename_columns(names).select(part.column_names), path)
    assert set(go_on(out="b").run_id) != set(before.run_id)
    with pytest.raises(InputError, match="has another network for seed"):
        go_on()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"seeds": 6}, r"has 4 finished runs, and none for 2 of these seeds \(4, 5\)"),
        ({"start_where": "beta=3"}, "no combination has beta=3; stored are 2, 10"),
        ({"start_where": "edges>0"}, "is about single runs"),
        ({"start_where": "beta=2", "start": "tree"}, "start names no folder"),
        ({"start": "first/runs"}, "first/runs .*results"),
        ({"out": "first"}, "is also out"),
    ],
)
def test_what_cannot_be_continued_is_refused_before_the_sweep(go_on, tmp_path, keys, cause):
    with pytest.raises(InputError, match=cause):
        go_on(**keys)
    assert not (tmp_path / "a").exists()
