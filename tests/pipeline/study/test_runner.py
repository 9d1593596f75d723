import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import pytest

from netsiege.core import evaluate
from netsiege.pipeline.study.combination import Combination
from netsiege.pipeline.study.jobs import RunOptions, Shift
from netsiege.pipeline.study.runner import Batch, play
from netsiege.pipeline.study.tables import SCHEMAS, profile_from_row
from tests.pipeline.executors.helpers import cursed
from tests.pipeline.helpers import combination_of

# Far more than a few seconds of plain Python for one run.
ENDLESS = {"n": 300, "solver": "paper", "adversary": "random_attack", "alpha": 0.5}


def rows_of(combination, seeds, **options):
    """Play as an executor does, which queues again what a batch leaves unplayed."""
    rows, queue = {}, [Batch(combination, seeds)]
    while queue:
        result, rest = queue.pop(0).run(RunOptions(**options))
        queue += rest
        for name, table in result.tables.items():
            assert table.schema == SCHEMAS[name]
            rows.setdefault(name, []).extend(table.to_pylist())
    return rows


@pytest.mark.parametrize("adversary", ["max_carnage", "random_attack"])
def test_a_row_describes_its_final_network(adversary):
    combination = combination_of(n=30, alpha="3/2", beta="7/3", adversary=adversary)
    rows = rows_of(combination, range(8))
    assert any(run["edges"] for run in rows["runs"])
    for run, network in zip(rows["runs"], rows["networks"], strict=True):
        profile = profile_from_row(network)
        graph = profile.to_networkx().to_undirected()
        regions = nx.connected_components(graph.subgraph(set(graph) - profile.immunized))
        welfare = evaluate(combination.game, profile).welfare
        assert run["run_id"] == network["run_id"] == combination.run_id(run["seed"])
        assert profile == play(Combination.from_row(run), run["seed"]).profile
        assert (Fraction(run["welfare_exact"]), run["welfare"]) == (welfare, float(welfare))
        assert run["welfare_ratio"] == pytest.approx(welfare / (30 * 28.5))
        assert (run["edges"], run["immunized"]) == (len(graph.edges), len(profile.immunized))
        assert run["components"] == nx.number_connected_components(graph)
        assert run["max_degree"] == max(degree for _, degree in graph.degree)
        assert run["largest_vulnerable_region"] == max(map(len, regions), default=0)
        assert (run["beta"], run["beta_exact"]) == (7 / 3, "7/3")
        assert (run["density"], run["avg_degree"]) == (None, 5)
        trace = [row for row in rows["rounds"] if row["run_id"] == run["run_id"]]
        assert [row["round"] for row in trace] == list(range(run["rounds"] + 1))
        assert sum(row["moves"] for row in trace) == run["moves"]


def test_no_rounds_measures_the_start_network():
    combination = combination_of(start="tree", n=9, immunized_share=1, max_rounds=0, alpha=9)
    rows = rows_of(combination, [4])
    [run], [network] = rows["runs"], rows["networks"]
    assert profile_from_row(network) == combination.start_profile(4)
    assert (run["outcome"], run["rounds"], run["edges"]) == ("max_rounds", 0, 8)
    assert run["candidate_blocks"] == 1  # all are immunized: one region
    assert run["welfare_ratio"] is None  # n(n − α) is 0


def test_switching_tables_off_changes_no_run():
    combination = combination_of(n=30)
    full = rows_of(combination, range(3))
    lean = rows_of(combination, range(3), rounds=False, networks=False)
    assert list(lean) == ["runs"]
    assert [r | {"seconds": 0} for r in lean["runs"]] == [r | {"seconds": 0} for r in full["runs"]]


def test_a_run_that_raises_is_a_failure_and_the_others_go_on():
    rows = rows_of(combination_of(n=10), [1, -1, 2])
    assert [run["seed"] for run in rows["runs"]] == [1, 2]
    [failure] = rows["failures"]
    assert (failure["seed"], failure["reason"], failure["n"]) == (-1, "error", 10)
    assert "seed must be" in failure["message"]


def test_a_run_past_its_timeout_is_a_failure():
    rows = rows_of(combination_of(**ENDLESS), [0, 1], timeout=0.01)
    assert [(row["seed"], row["reason"]) for row in rows.pop("failures")] == [
        (0, "timeout"),
        (1, "timeout"),
    ]
    assert not rows


@pytest.mark.slow
def test_a_batch_far_longer_than_expected_comes_back_early():
    combination = combination_of(n=30)
    result, rest = Batch(combination, range(10**6)).run(RunOptions(rounds=False, networks=False))
    played = result.tables["runs"]["seed"].to_pylist()
    assert len(rest) > 1
    assert played + [seed for b in rest for seed in b.seeds] == list(range(10**6))


def test_while_a_run_takes_long_the_others_can_be_taken_away():
    reached, go_on = threading.Event(), threading.Event()
    slow = cursed(combination_of(), 1, lambda: (reached.set(), go_on.wait()))
    shift = Shift(Batch(slow, range(4)), RunOptions())
    with ThreadPoolExecutor() as threads:
        working = threads.submit(shift.work)
        reached.wait()
        (finished, rest), going_on = shift.hand_over()
        go_on.set()
    assert finished.tables["runs"]["seed"].to_pylist() == [0]
    assert [seed for batch in rest for seed in batch.seeds] == [2, 3]
    last, nothing = working.result()
    assert last.tables["runs"]["seed"].to_pylist() == list(going_on.seeds) == [1]
    assert (nothing, shift.hand_over()) == ((), None)


def test_a_crash_is_recorded_with_the_run_s_parameters():
    combination = combination_of(alpha="1/3")
    [row] = Batch(combination, [3]).give_up("crash", "killed").tables["failures"].to_pylist()
    assert (row["run_id"], row["reason"]) == (combination.run_id(3), "crash")
    assert Combination.from_row(row) == combination
