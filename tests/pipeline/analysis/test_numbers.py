"""The table of combinations, `--where`, `--compare` and `netsiege runs`, against pandas."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from netsiege import InputError, load_combinations, load_runs, run_sweep
from netsiege.pipeline.analysis.examples import find_examples
from netsiege.pipeline.analysis.statistics import paired_shares
from netsiege.pipeline.cli import main
from netsiege.pipeline.store import Store
from tests.pipeline.store.helpers import sweep

pytestmark = pytest.mark.slow

MEASURES = {
    "hubs": lambda game, profile: len(profile.immunized) ** 2,
    "lone": lambda game, profile: len(profile.immunized) == 1,
    "mark": lambda game, profile: "=1+1" if profile.edges else "a_b%",
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Here some runs collapse and others do not. The costlier edges lack two seeds."""
    out = tmp_path_factory.mktemp("numbers") / "out"
    keys = {"n": 20, "adversary": ["max_carnage", "random_attack"], "measures": MEASURES}
    keys |= {"out": out, "executor": "local", "tracking": "off"}
    run_sweep(alpha=2, seeds=12, **keys)
    run_sweep(alpha=["7/3", 30], seed=range(2, 12), **keys)
    return out


def interval(values):
    if values.nunique() < 2:
        return [values.mean(), *[values.mean() if len(values) > 1 else np.nan] * 2]
    ends = stats.ttest_1samp(values.astype(float), 0).confidence_interval()
    return [values.mean(), *ends]


def test_each_mean_is_given_over_all_runs_and_over_the_equilibria_with_edges(out):
    table, runs = load_combinations(out).set_index("combination_id"), load_runs(out)
    assert table.share_empty.between(0, 1, "neither").any() and (table.share_empty == 1).any()
    for key, own in runs.groupby("combination_id"):
        row, kept = table.loc[key], own.query("outcome == 'equilibrium' and edges > 0")
        assert (row.runs, row.share_empty) == (len(own), (own.edges == 0).mean())
        assert row.lone_nontrivial_mean == pytest.approx(kept.lone.mean(), nan_ok=True)
        for name in ("welfare", "hubs"):
            for stem, sample in ((name, own[name]), (f"{name}_nontrivial", kept[name])):
                found = [row[f"{stem}_{part}"] for part in ("mean", "ci_low", "ci_high", "count")]
                assert found == pytest.approx([*interval(sample), len(sample)], nan_ok=True)


@pytest.mark.parametrize(
    ("where", "query"),
    [
        (["edges>0"], "edges > 0"),
        (["alpha<=7/3", "welfare<100"], "alpha < 3 and welfare < 100"),
        (["alpha=2", "alpha=30", "outcome!=cycle"], "alpha in (2, 30)"),
        (["seed>=3", "seed<5", "adversary!=max_carnage"], "3 <= seed < 5 and adversary > 'n'"),
        (["hubs=1,4", "lone=false"], "hubs == 4"),
        (["mark==a_b%"], "edges == 0"),
    ],
)
def test_where_keeps_the_same_runs_in_the_list_and_in_the_means(out, where, query, capsys):
    expected = load_runs(out).query(query)
    assert main(["runs", str(out), "--csv", *(f"--where={x}" for x in where)]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out)).run_id.tolist() == list(
        expected.run_id
    )
    table = load_combinations(out, where=where).query("runs > 0").set_index("combination_id")
    means = expected.groupby("combination_id").welfare.mean()
    assert table.welfare_mean.to_dict() == pytest.approx(means.to_dict())


def test_a_comparison_pairs_the_seeds_that_both_sides_have(out):
    table, runs = load_combinations(out, compare="alpha=7/3,2"), load_runs(out)
    assert table.alpha.tolist() == ["7/3 vs 2"] * 2
    for row in table.itertuples():
        own = runs[runs.adversary == row.adversary].set_index("seed")
        one, other = own[own.alpha == 7 / 3], own[own.alpha == 2].loc[2:]
        found = [row.welfare_diff, row.welfare_diff_ci_low, row.welfare_diff_ci_high, row.pairs]
        assert found == pytest.approx([*interval(one.welfare - other.welfare), 10])
        both = (one.hubs - other.hubs)[(one.edges > 0) & (other.edges > 0)]
        found = [row.hubs_nontrivial_diff, row.hubs_nontrivial_diff_count]
        assert found == pytest.approx([both.mean(), len(both)], nan_ok=True)
        signs = (one.edges == 0).astype(int) - (other.edges == 0)
        found = [row.share_empty_diff, row.share_empty_diff_ci_low, row.share_empty_diff_ci_high]
        assert found == pytest.approx(
            [signs.mean(), *paired_shares(signs.mean(), signs.abs().sum(), 10)]
        )


def test_a_parameter_of_one_side_only_does_not_part_a_pair(tmp_path):
    sweep(tmp_path, "n=8 start=tree,erdos_renyi avg_degree=1,3 seeds=2")
    table = load_combinations(tmp_path, compare="start=erdos_renyi,tree")
    assert (table.avg_degree.tolist(), table.pairs.tolist()) == ([1, 3], [2, 2])
    sweep(tmp_path, "n=9 alpha=1 seeds=1")
    with pytest.raises(InputError, match="no two combinations differ only in n=8,9"):
        load_combinations(tmp_path, compare="n=8,9")


@pytest.mark.parametrize("chances", [(0.02, 0.02), (0.3, 0.05), (0.6, 0.2)])
def test_the_interval_of_paired_shares_covers_the_truth(chances):
    up, down, _ = np.random.default_rng(0).multinomial(20, [*chances, 1 - sum(chances)], 5000).T
    low, high = paired_shares((up - down) / 20, up + down, np.full(5000, 20))
    truth = chances[0] - chances[1]
    assert ((low <= truth) & (truth <= high)).mean() > 0.93


def test_runs_sorts_cuts_and_keeps_text_from_running(out, mixed, capsys):
    assert main(["runs", str(out), "--sort", "hubs,seed", "--reverse", "--limit", "3"]) == 0
    printed = capsys.readouterr().out
    expected = load_runs(out).sort_values(["hubs", "seed"], ascending=False, kind="stable")
    assert re.findall(r"(?m)^\w{20}", printed) == expected.run_id[:3].tolist()
    assert "64 runs" in printed and "the first 3" in printed
    assert main(["runs", str(out), "--csv"]) == 0
    assert set(pd.read_csv(io.StringIO(capsys.readouterr().out)).mark) == {"'=1+1", "a_b%"}
    assert main(["runs", str(mixed), "--where", "outcome=cycle"]) == 0
    cycles = load_runs(mixed).query("outcome == 'cycle'").run_id.tolist()
    assert re.findall(r"(?m)^\w{20}", capsys.readouterr().out) == cycles != []
    assert main(["runs", str(out), "--where", "outcome=cycle"]) == 0
    assert capsys.readouterr().out == "There is no finished run with outcome=cycle.\n"
    assert main(["runs", str(out), "--sort", "hbus"]) == 2
    assert "did you mean 'hubs'" in capsys.readouterr().err


def test_the_typical_run_ends_as_most_do_and_an_odd_one_otherwise(out):
    runs = load_runs(out).set_index("run_id")
    found = find_examples(Store(out), list(set(runs.combination_id)))
    for key, own in runs.groupby("combination_id"):
        typical, odd, _ = found[key]
        ending = np.sign(own.edges) * (1 + np.sign(own.immunized))
        alike = own[ending == ending[typical.run_id]]
        assert typical.alike == len(alike) == ending.value_counts().max()
        assert len(own) == 1 or typical.description.endswith(f", {len(alike)} of {len(own)} runs")
        assert own.welfare[typical.run_id] == sorted(alike.welfare)[len(alike) // 2]
        assert sum(each.alike for each in odd) == len(own) - len(alike)
        assert all(each.run_id not in alike.index for each in odd if each.alike)
    assert any(each.odd for each in found.values())
