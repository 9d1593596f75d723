"""The three endings and the quartiles, against pandas."""

import shutil
from pathlib import Path

import pytest

from netsiege import load_combinations, load_runs, run_sweep
from netsiege.pipeline.analysis import aggregate
from netsiege.pipeline.analysis.aggregate import summarize
from netsiege.pipeline.store import Store
from tests.pipeline.store.helpers import SPLIT, sweep

pytestmark = pytest.mark.slow

FORMATS = Path(__file__).parents[1] / "store" / "formats"
KINDS = {
    "protected": "outcome == 'equilibrium' and edges > 0 and immunized > 0",
    "unprotected": "outcome == 'equilibrium' and edges > 0 and immunized == 0",
    "nontrivial": "outcome == 'equilibrium' and edges > 0",
    "empty": "edges == 0",
}


def assert_agrees_with_pandas(out):
    table = load_combinations(out).set_index("combination_id")
    for key, own in load_runs(out).groupby("combination_id"):
        row, kinds = table.loc[key], {name: own.query(query) for name, query in KINDS.items()}
        for name, some in kinds.items():
            assert row[f"share_{name}"] == len(some) / len(own)
        for scope, some in {
            "": own,
            **{f"_{x}": kinds[x] for x in ("protected", "nontrivial")},
        }.items():
            for name in ("welfare", "edges", "welfare_ratio"):
                values = some[name].astype(float)
                found = [row[f"{name}{scope}_{x}"] for x in ("mean", "q1", "median", "q3", "count")]
                expected = [values.mean(), *values.quantile([0.25, 0.5, 0.75]), values.count()]
                assert found == pytest.approx(expected, nan_ok=True)
    return table


def test_shares_means_and_quartiles_follow_the_three_endings(split, mixed, monkeypatch):
    monkeypatch.setattr(aggregate, "_RUNS_AT_ONCE", 30)
    table = assert_agrees_with_pandas(split)
    assert (table[["share_protected", "share_unprotected", "share_empty"]] > 0).all(axis=1).any()
    assert_agrees_with_pandas(mixed)  # A cycle with a hub is no protected equilibrium.


@pytest.mark.parametrize("version", [1, 2])
def test_a_folder_of_an_earlier_release_gets_the_new_numbers(version, tmp_path):
    table = assert_agrees_with_pandas(shutil.copytree(FORMATS / str(version), tmp_path / "out"))
    assert table.share_protected.max() > 0


def test_a_mean_between_two_endings_is_far_from_its_runs(split):
    summaries = sorted(summarize(Store(split)).values(), key=lambda x: x.combination.beta)
    far = [(x.spread("welfare").far, x.spread("welfare_protected").far) for x in summaries]
    assert far[:2] == [(False, False), (True, False)]


def test_a_measure_of_the_user_s_keeps_a_name_that_ours_now_have(tmp_path):
    measures = {"protected": lambda game, profile: 7, "edges_protected": lambda game, profile: -1}
    run_sweep(n=20, seeds=4, measures=measures, out=tmp_path, executor="local", tracking="off")
    [row] = load_combinations(tmp_path).itertuples()
    assert (row.protected_mean, row.protected_median, row.edges_protected_mean) == (7, 7, -1)
    assert row.share_protected == len(load_runs(tmp_path).query(KINDS["protected"])) / 4


def test_the_closing_table_leads_with_the_endings(split, capsys):
    sweep(split, SPLIT)
    caption, header, *rows = capsys.readouterr().out.split("\n\n")[0].splitlines()
    assert caption == "Endings of 20 runs each, and means over the protected equilibria:"
    assert header.split()[:5] == ["beta", "protected", "unprotected", "empty", "welfare"]
    for line, row in zip(rows, load_combinations(split).itertuples(), strict=True):
        shares = (row.share_protected, row.share_unprotected, row.share_empty)
        welfare = f"{row.welfare_protected_mean:,.1f}".replace("nan", "-")
        assert line.split()[1:5] == [*(f"{x:.0%}" for x in shares), welfare]


def test_the_closing_table_fits_the_screen(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("LINES", "24")
    sweep(tmp_path, "n=6,7 alpha=1,2 beta=1,2,3,4 adversary=max_carnage,random_attack seeds=1")
    output = capsys.readouterr().out
    assert len(output.splitlines()) < 24 and "more combinations: the report lists them" in output
    assert max(map(len, output.split("\n\n")[0].splitlines())) <= 80
