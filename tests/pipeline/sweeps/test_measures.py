"""Extra measures: their columns, their failures, and what happens when they are added or edited."""

import random
import sys
from fractions import Fraction
from pathlib import Path
from unittest.mock import Mock

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from netsiege import Game, InputError, Profile, evaluate, load_profile, load_runs
from netsiege.pipeline.analysis.aggregate import summarize
from netsiege.pipeline.cli import main
from netsiege.pipeline.config import load_call
from netsiege.pipeline.store import Store
from netsiege.pipeline.store.writer import compact, open_writer
from netsiege.pipeline.study.measures import READY
from netsiege.pipeline.study.runner import Batch
from netsiege.pipeline.sweeps.driver import is_complete
from tests.pipeline.store.helpers import files_in, restore, settings_for, states_during
from tests.pipeline.tracking.helpers import mlflow_runs
from tests.support.games import random_profile

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]


def leaves(game, profile):
    return sum(d == 1 for _, d in nx.Graph(list(profile.edges)).degree)


def wheel(n, seed):
    return nx.wheel_graph(n)


def expected(runs, function=leaves, out="a"):
    return [function(None, load_profile(out, run_id)) for run_id in runs.run_id]


def test_a_measure_is_a_column_of_the_narrowest_type(sweep):
    measures = {
        "whole": lambda game, profile: np.int32(profile.n),
        "real": lambda game, profile: game.alpha,
        "flag": lambda game, profile: np.True_,
        "text": lambda game, profile: "=1+1",
        "nothing": lambda game, profile: None,
    }
    runs = sweep(measures=measures)
    assert runs.loc[0, list(measures)].tolist() == [12, 0.5, True, "=1+1", None]
    assert [str(runs[name].dtype) for name in ("whole", "real", "flag")] == [
        "int64",
        "float64",
        "bool",
    ]
    assert "missing_measures" not in runs


def test_a_column_widens_so_that_pandas_reads_every_part(sweep):
    def varied(game, profile):
        return {8: None, 9: True, 10: 2, 11: 2.5}[profile.n]

    for n in (8, 9, 10, 11):
        sweep(n=n, seeds=1, measures=varied)
    stored = pd.read_parquet("a/runs").sort_values("n").varied
    assert stored.fillna(-1).tolist() == [-1, 1, 2, 2.5]


@pytest.mark.parametrize("networks", [True, False])
def test_a_measure_added_later_is_filled_in_for_the_whole_folder(sweep, networks):
    Path("net.txt").write_text("a b\nb c\nc d\n")
    keys = {"tables": {"networks": networks}, "beta": 1}
    before = sweep(start=["tree", wheel, "net.txt"], **keys)
    assert len(sweep(start="tree", measures=leaves, **keys)) == 4
    after = load_runs("a")
    pd.testing.assert_frame_equal(after.drop(columns="leaves"), before)
    assert after.leaves.tolist() == expected(after)
    assert after.leaves.nunique() > 1


def test_the_same_function_resumes_and_none_is_not_taken_again(sweep):
    calls = []

    def counting(game, profile):
        calls.append(profile)

    sweep(measures=counting)
    stored = files_in(Path("a"))
    sweep(measures=counting)
    assert (len(calls), files_in(Path("a"))) == (4, stored)


def test_an_edited_measure_is_noticed_and_replaces_every_old_value(sweep):
    sweep(n=[8, 9], measures={"x": lambda game, profile: "old"})
    with pytest.warns(UserWarning, match="the measure x has changed"):
        sweep(n=8, measures={"x": lambda game, profile: profile.n})
    runs = pd.read_parquet("a/runs")
    assert runs.x.tolist() == runs.n.tolist()


def test_a_kill_while_a_measure_is_replaced_never_leaves_old_beside_new(sweep, tmp_path):
    for seeds in (1, 2):
        sweep(seeds=seeds, measures={"x": lambda game, profile: 1})

    def edit(out="a"):
        return sweep(seeds=2, out=out, measures={"x": lambda game, profile: 2})

    with pytest.warns(UserWarning, match="has changed"):
        states = states_during(edit, lambda: files_in(Path("a")), events=["return"])
        assert len(states) > 5
        for number, state in enumerate(states):
            copy = restore(state, tmp_path / str(number))
            for runs in (pd.read_parquet(copy / "runs"), load_runs(copy)):
                assert len(runs) == 2
                assert runs.x.dropna().nunique() <= 1
            assert edit(copy).x.tolist() == [2, 2]


def test_runs_added_without_a_measure_say_that_they_lack_it(sweep):
    sweep(seeds=2, measures=leaves)
    with pytest.warns(UserWarning, match="will lack the measure leaves"):
        runs = sweep(seeds=3)
    assert runs.missing_measures.notna().tolist() == [False, False, True]
    runs = sweep(seeds=3, measures=leaves)
    assert runs.leaves.tolist() == expected(runs)


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (sys.exit, "SystemExit"),
        (list, "it returned a list"),
        (lambda: 2**63, "64 bits"),
        (lambda: "x" * 10_001, "the limit is 10,000"),
    ],
)
def test_a_failing_measure_is_named_with_its_run_and_loses_nothing(sweep, wrong, cause):
    def picky(game, profile):
        return wrong() if profile.n == 8 else 1

    with pytest.warns(UserWarning, match=f"measure picky: .*{cause}") as caught:
        runs = sweep(n=[8, 9], seeds=1, measures=[picky, leaves])
    assert runs.run_id[0] in str(caught[0].message)
    assert (runs.picky.isna().tolist(), runs.leaves.tolist()) == ([True, False], expected(runs))


def test_a_failed_measure_is_tried_again_unless_told_not_to(sweep):
    def reads(game, profile):
        return int(Path("value").read_text())

    with pytest.warns(UserWarning, match="FileNotFoundError"):
        sweep(measures=reads)
    Path("value").write_text("7")
    with pytest.warns(UserWarning, match="FileNotFoundError"):
        sweep(measures=reads, retry_failed=False)
    assert set(sweep(measures=reads).reads) == {7}


def test_compact_keeps_measures_and_columns_that_it_knows_nothing_of(sweep):
    for seeds in (1, 2, 3):
        sweep(seeds=seeds, measures=leaves)
    last = sorted(Path("a/runs").iterdir())[-1]
    pq.write_table(pq.read_table(last).append_column("remark", pa.array(["mine"])), last)
    before = load_runs("a")
    compact("a")
    assert len(list(Path("a/runs").iterdir())) == 1
    pd.testing.assert_frame_equal(load_runs("a"), before)
    assert pd.read_parquet("a/runs").remark.dropna().tolist() == ["mine"]
    with pytest.raises(InputError, match="a column remark that no measure made"):
        sweep(seeds=3, measures={"remark": leaves})


def test_a_measure_reaches_the_means_the_report_and_mlflow(sweep, tmp_path):
    uri = f"sqlite:///{tmp_path}/mlflow.db"
    keys = {"n": [12, 14], "beta": 1, "tracking": {"uri": uri, "patience": 300}}
    sweep(**keys)
    runs = sweep(measures={"leaves": leaves, "odd": lambda game, profile: profile.n > 12}, **keys)
    means = runs.groupby("combination_id").leaves.mean().to_dict()
    summaries = summarize(Store("a"))
    assert {key: summary["leaves"].mean for key, summary in summaries.items()} == means
    assert all(summary["odd"].low < summary["odd"].high for summary in summaries.values())  # Wilson
    logged = mlflow_runs(uri, "a")
    assert {x.data.tags["combination_id"]: x.data.metrics["leaves_mean"] for x in logged} == means
    assert main(["report", "a", "--measures", "leaves"]) == 0
    assert Path("a/report/figures/leaves-over-n.png").exists()
    assert ">Leaves</th>" in Path("a/report/report.html").read_text()


def test_the_ready_measures_agree_with_their_definitions():
    rng, game = random.Random(0), Game("1/2", 1)
    for n in [1, 2, *(rng.randint(3, 40) for _ in range(150))]:
        profile = random_profile(rng, n)
        graph, utilities = nx.Graph(profile.to_networkx()), evaluate(game, profile).utilities
        degrees = [degree for _, degree in graph.degree]
        gaps = sum(abs(x - y) for x in degrees for y in degrees)
        assert {name: function(game, profile) for name, function in READY.items()} == {
            "diameter": max(nx.diameter(graph.subgraph(c)) for c in nx.connected_components(graph)),
            "excess_edges": len(nx.cycle_basis(graph)),
            "degree_gini": Fraction(gaps, 2 * n * sum(degrees)) if any(degrees) else None,
            "min_utility": min(utilities),
            "max_utility": max(utilities),
        }


def with_leaves(graph, hubs, count):
    for hub in hubs:
        graph.add_edges_from((hub, (hub, leaf)) for leaf in range(count))
    return graph


@pytest.mark.parametrize(
    "graph",
    [
        with_leaves(nx.path_graph(2), [0, 1], 60),
        with_leaves(nx.path_graph(5), [0, 3], 60),
        with_leaves(nx.cycle_graph(5), range(5), 30),
        nx.complete_bipartite_graph(3, 60),
        nx.compose(nx.balanced_tree(9, 2), nx.path_graph([0, *range(-5, 0)])),
    ],
)
def test_the_diameter_of_a_network_of_hubs_takes_few_searches(graph, monkeypatch):
    from scipy.sparse import csgraph

    monkeypatch.setattr(csgraph, "dijkstra", searches := Mock(wraps=csgraph.dijkstra))
    profile = Profile(len(graph), nx.convert_node_labels_to_integers(graph).edges)
    assert READY["diameter"](Game(1, 1), profile) == nx.diameter(graph)
    assert searches.call_count <= 10


def test_adding_a_measure_does_not_list_the_parts_again_for_each_part(sweep, monkeypatch):
    settings = settings_for("a", "n=8 seeds=1")
    with open_writer(settings) as writer:
        for seed in range(40):
            [combination] = settings.plan.combinations()
            writer.commit([Batch(combination, [seed]).run(settings.options).result])
    listed, parts = [], Store.parts
    monkeypatch.setattr(Store, "parts", lambda *given: listed.append(given) or parts(*given))
    sweep(n=8, alpha=2, seeds=1, measures=leaves)
    assert len(listed) < 30
    runs = load_runs("a")
    assert len(runs) == 40 and runs.leaves.tolist() == expected(runs)


@pytest.mark.parametrize("sizes", [[8, 9, 10, 11], [11, 10, 9, 8], [9, 10, 8, 11]])
def test_numbers_and_text_make_a_column_of_text_in_any_order(sweep, sizes):
    def mixed(game, profile):
        return {8: "none", 9: 2, 10: 2.5, 11: None}[profile.n]

    for n in sizes:
        sweep(n=n, seeds=1, measures=mixed)
    column = load_runs("a").mixed
    assert (column.tolist()[:3], column.isna().sum()) == (["none", "2", "2.5"], 1)


def test_whole_numbers_stay_whole_beside_a_null_and_a_masked_value_is_null(sweep):
    def large(game, profile):
        return 2**60 + 7 if profile.n == 8 else np.ma.masked

    for runs in (sweep(n=[8, 9], seeds=1, measures=large), load_runs("a")):
        assert (int(runs.large[0]), runs.large.isna().tolist()) == (2**60 + 7, [False, True])


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["Welfare"], "uses the name welfare"),
        (["size", "Size"], "size and Size, which SQL takes for one"),
        (["Stored"], "stored and Stored"),
        (["संख्या"], "letters, digits and _"),
    ],
)
def test_a_name_that_sql_or_mlflow_would_stumble_on_is_refused(sweep, names, cause):
    sweep(measures={"stored": leaves})
    with pytest.raises(InputError, match=cause):
        sweep(measures=dict.fromkeys(names, leaves))


def test_a_sweep_is_complete_only_with_every_run_and_measure(sweep):
    def complete(**keys):
        return is_complete(load_call((), {"n": 12, "alpha": 0.5, "seeds": 4, "out": "a"} | keys)[0])

    assert not complete()
    sweep(measures={"mine": leaves})
    assert complete() and complete(seeds=2) and complete(measures={"mine": leaves})
    assert not complete(seeds=5) and not complete(measures="diameter")
    assert not complete(measures={"mine": lambda game, profile: 0})
    with pytest.warns(UserWarning, match="will lack the measure"):
        sweep(seeds=5)
    assert complete(seeds=5) and not complete(measures={"mine": leaves})
