import dataclasses

import numpy as np
import pandas as pd
import pytest

from netsiege.core.model.results import OUTCOMES
from netsiege.pipeline.analysis.aggregate import MEANS, count_runs, round_curves, summarize
from netsiege.pipeline.analysis.statistics import mean_interval, share_interval
from netsiege.pipeline.store import Store
from netsiege.pipeline.study.runner import play
from tests.pipeline.store.helpers import sweep


def same(estimate):
    return pytest.approx(dataclasses.astuple(estimate), nan_ok=True, abs=1e-9)


def test_summaries_merged_from_several_parts_equal_those_of_the_whole(tmp_path):
    for seeds in (1, 4, 11):
        sweep(tmp_path, f"n=2,20 alpha=0.5,2 avg_degree=1 seeds={seeds}")
    runs, summaries = pd.read_parquet(tmp_path / "runs"), summarize(Store(tmp_path))
    assert len(summaries) == 4
    assert runs.welfare_ratio.isna().any()  # Where n = α, it has no mean.
    for key, rows in runs.groupby("combination_id"):
        summary = summaries[key]
        assert (summary.combination.id, summary.runs) == (key, 11)
        for measure in MEANS:
            assert dataclasses.astuple(summary[measure]) == same(mean_interval(rows[measure]))
        empty = share_interval((rows.edges == 0).sum(), 11)
        assert dataclasses.astuple(summary["empty"]) == same(empty)


def test_every_outcome_and_failure_is_counted(mixed):
    runs, summaries = pd.read_parquet(mixed / "runs"), summarize(Store(mixed)).values()
    assert set(runs.outcome) == set(OUTCOMES)
    for outcome, count in runs.outcome.value_counts().items():
        total = np.nansum([summary[outcome].mean * summary.runs for summary in summaries])
        assert total == pytest.approx(count)
    [failed] = [summary for summary in summaries if summary.failed]
    assert (failed.combination.n, failed.runs, failed.failed) == (5000, 0, 2)
    assert count_runs(Store(mixed))[failed.combination.id] == (0, 2, ())


def test_a_run_that_has_ended_keeps_its_last_state_in_the_curves(tmp_path):
    sweep(tmp_path, "n=30 seeds=8")
    [(key, summary)] = summarize(Store(tmp_path)).items()
    traces = [play(summary.combination, seed).trace for seed in range(8)]
    assert len({len(trace) for trace in traces}) > 1
    curves = round_curves(Store(tmp_path), [key])[key]
    assert curves.rounds.tolist() == list(range(max(map(len, traces))))
    for step in curves.rounds:
        edges = mean_interval([trace[min(step, len(trace) - 1)].edges for trace in traces])
        assert curves.means["edges"][step] == pytest.approx(edges.mean)
        assert curves.margins["edges"][step] == pytest.approx(edges.high - edges.mean)
    assert curves.means["moves"].sum() == pytest.approx(summary["moves"].mean)
