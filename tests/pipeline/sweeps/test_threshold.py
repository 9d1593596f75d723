"""Searches for a threshold, as sweeps."""

from functools import partial
from pathlib import Path

import networkx as nx
import pytest

from netsiege import InputError, Profile, find_threshold, load_runs
from netsiege.pipeline.cli import main
from netsiege.pipeline.store import Store
from netsiege.pipeline.store.status import count_planned

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]

HERE = {"out": "a", "executor": "local", "tracking": "off"}
# A start has density × n(n − 1)/2 edges on average, so the crossing is known.
edges = partial(
    find_threshold, "edges", over="density", between=(0.05, 0.9), level=15, max_rounds=0, **HERE
)


def test_it_finds_a_known_crossing_for_each_combination_with_the_runs_of_a_grid(sweep):
    found = edges(n=[10, 16])
    assert list(found)[-5:] == ["density", "density_ci_low", "density_ci_high", "status", "runs"]
    for row in found.itertuples():
        assert row.density_ci_low < 30 / (row.n * (row.n - 1)) < row.density_ci_high
        assert row.density_ci_high - row.density_ci_low <= 0.1 * row.density
    runs = load_runs("a")
    assert len(runs) == found.runs.sum() == count_planned(Store("a"))[0]["planned"]
    last = runs.iloc[-1]
    grid = sweep(
        n=16,
        alpha=2,
        density=last.density_exact,
        seeds=None,
        seed=int(last.seed),
        max_rounds=0,
        out="b",
    )
    assert grid.iloc[0].drop("seconds").equals(last.drop("seconds"))

    assert edges(n=[10, 16]).equals(found)
    assert (len(load_runs("a")), len(Store("a").manifest.sweeps)) == (len(runs), 1)
    assert main(["report", "a", "--measures", "edges"]) == 0
    assert "edges-over-boundary" in {path.stem for path in Path("a/report").rglob("*.png")}


def test_it_searches_a_parameter_and_a_measure_of_the_user_s():
    def start(n, seed, p):
        return nx.gnp_random_graph(n, p, seed)

    measures = {"linked": lambda game, profile: bool(profile.edges)}
    asked = {"over": "p", "between": (0, 1), "tolerance": 0.3, "max_rounds": 0}
    [row] = find_threshold(
        "linked", n=3, start=start, measures=measures, **asked, **HERE
    ).itertuples()
    assert row.p_ci_low < 1 - 0.5 ** (1 / 3) < row.p_ci_high


def test_the_default_degree_follows_n_and_is_not_that_of_the_low_end():
    found = edges(over="n", between=(4, 60), level=50, tolerance=0.1)
    assert found.n_ci_low[0] <= 20 <= found.n_ci_high[0]  # An average degree of 5 gives 2.5 n.


def test_a_search_on_a_given_network_does_not_complain_about_its_n():
    asked = {"over": "immunized_share", "between": (0, 1), "level": 3.5, "max_rounds": 0}
    [row] = find_threshold("immunized", start=nx.cycle_graph(8), **asked, **HERE).itertuples()
    assert row.immunized_share_ci_low <= 3.5 / 8 <= row.immunized_share_ci_high


def test_an_own_parameter_is_whole_only_if_its_ends_are_written_so():
    def star(n, seed, k):
        return Profile(n, [(0, x + 1) for x in range(int(2 * k))])

    asked = {"over": "k", "level": 6.5, "n": 20, "start": star}
    with pytest.warns(UserWarning, match="k is tried at whole numbers only"):
        [row] = edges(between=(1, 8), **asked).itertuples()
    assert (row.k_ci_low, row.k_ci_high) == (3, 4)
    [row] = edges(between=(1, 8.0), **asked).itertuples()
    assert 3.3 < row.k_ci_low <= 3.5 <= row.k_ci_high < 3.7


@pytest.mark.parametrize(
    ("keys", "status"), [({"level": 99}, "no crossing"), ({"max_runs": 220}, "run limit")]
)
def test_without_an_estimate_it_says_why(keys, status):
    with pytest.warns(UserWarning, match=f"1 of 1 searches have no estimate .{status}"):
        found = edges(n=10, **keys)
    assert (found.status[0], found.density.isna().all()) == (status, True)


def test_the_command_prints_the_same_answer(capsys):
    words = "edges over=density between=0.05,0.9 level=15 n=10 max_rounds=0"
    assert main(["threshold", *words.split(), *(f"{k}={x}" for k, x in HERE.items())]) == 0
    stored = len(load_runs("a"))
    found = edges(n=10)
    assert f"{found.density[0]:.5g}" in capsys.readouterr().out
    assert found.runs[0] == stored


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"over": "densty"}, "did you mean 'density'"),
        ({"over": "adversary"}, "is no number"),
        ({"over": "rewiring"}, "does not apply"),
        ({"between": (0.5, 0.1)}, "lower end first"),
        ({"between": (0.1, 2)}, "density"),
        ({"between": 3}, "two numbers"),
        ({"tolerance": 5}, "share of the estimate"),
        ({"density": 0.3}, "chooses density itself"),
        ({"seeds": 5}, "chooses seeds itself"),
    ],
)
def test_a_bad_question_is_refused_at_once(keys, cause):
    with pytest.raises(InputError, match=cause):
        edges(n=10, **keys)
    assert not Path("a").exists()
