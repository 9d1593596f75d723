"""What shows a sweep as a whole in MLflow: its curves, its views and the user's tags."""

import json
import math
import sqlite3
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
import yaml

from netsiege import InputError
from netsiege.pipeline.analysis.combinations import load_grid
from netsiege.pipeline.analysis.slices import Point
from netsiege.pipeline.cli import main
from netsiege.pipeline.config import load_settings
from netsiege.pipeline.config.loading import load_call
from netsiege.pipeline.store import Store
from netsiege.pipeline.tracking import mirror, view
from netsiege.pipeline.tracking.backend import connect, open_experiment, sqlite_file
from netsiege.pipeline.tracking.curves import find_curves
from netsiege.pipeline.tracking.metrics import log_metrics
from tests.pipeline.store.helpers import sweep
from tests.pipeline.tracking.helpers import assert_mirrored, mlflow_runs
from tests.support.processes import wait_until

pytestmark = pytest.mark.slow


def sync(desk, out):
    assert main(["sync", str(out), "--uri", desk.uri, "--experiment", "overview"]) == 0


@pytest.mark.parametrize(
    "axes",
    [
        {"alpha": range(1, 121), "beta": range(1, 111)},
        {"n": range(5, 9), "alpha": [Fraction(x, 3) for x in range(1, 9)], "beta": range(1, 31)},
        {"start": [f"a/{x}?.txt" for x in range(150)]},
        {"n": range(5, 125), "start": [f"{x}/{y}" for x in "?!" for y in range(55)]},
    ],
)
def test_any_grid_fits_one_page_of_curves_and_one_tag(original, axes):
    from mlflow.utils.validation import _validate_metric_name

    model, points = load_grid([Store(original)]).points[0], []
    for number, values in enumerate(product(*axes.values())):
        summary = replace(model.summary, measures=["m"], numbers=model.summary.numbers[:1] * 0)
        summary.numbers[0, 0] = number
        points.append(Point(model.place | dict(zip(axes, values, strict=True)), summary))
    charts, curves = find_curves(points, {"m_mean": "m"})
    drawn = [y for curve in curves for name, y, _ in curve.metrics if name != charts.x]
    assert sorted(drawn) == list(range(len(points))) and len(curves) < view.PAGE_RUNS
    for curve in curves:
        assert len({(name, step) for name, _, step in curve.metrics}) == len(curve.metrics)
    for name in (charts.x, *(key for keys in charts.sections.values() for key in keys)):
        _validate_metric_name(name)
    contents = view.Contents("id", "name", len(points), list(axes), ["m_mean"], [], charts, 9)
    assert max(map(len, view.view_tags(contents, "1").values())) <= 20_000


def test_curves_follow_a_sweep_that_changes_its_shape(desk, tmp_path, capsys):
    def names():
        return sorted(run.info.run_name for run in mlflow_runs(desk.uri, tmp_path, "curve"))

    sweep(tmp_path, "n=6,7,8 beta=1,2,3 seeds=1")
    sync(desk, tmp_path)
    assert names() == ["β=1", "β=2", "β=3"]
    connect(desk.uri).delete_run(mlflow_runs(desk.uri, tmp_path, "curve")[0].info.run_id)
    sync(desk, tmp_path)
    assert "runs logged: 1\n" in capsys.readouterr().out and len(names()) == 3
    sweep(tmp_path, "n=6 beta=4 seeds=1")
    sync(desk, tmp_path)
    assert names() == ["n=6", "n=7", "n=8"]


def test_sync_brings_runs_of_an_earlier_layout_up_to_date(desk, tmp_path, monkeypatch):
    sweep(tmp_path, "n=6 seeds=1")
    with monkeypatch.context() as earlier:
        earlier.setattr(mirror, "_LAYOUT", 1)
        sync(desk, tmp_path)
    [old] = mlflow_runs(desk.uri, tmp_path)
    connect(desk.uri).set_tag(old.info.run_id, "verdict", "odd")
    sync(desk, tmp_path)
    [new] = mlflow_runs(desk.uri, tmp_path)
    assert new.info.run_id != old.info.run_id and new.data.tags["verdict"] == "odd"


def test_the_summary_is_kept_fresh_while_a_sweep_runs(desk, tmp_path):
    def summed_up():
        runs = mlflow_runs(desk.uri, tmp_path, "summary")
        return [run.data.metrics["total_runs"] for run in runs if run.info.status == "FINISHED"]

    sweep(tmp_path, "n=6 seeds=1")
    code = "from netsiege.pipeline.tracking import worker; worker._FRESH_SECONDS = 0; "
    job = {"folder": ".", "out": str(tmp_path), "uri": desk.uri, "experiment": "overview"}
    command = [sys.executable, "-c", f"{code}worker._serve()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, text=True) as worker:
        print(json.dumps({**job, "patience": 20, "tags": {}}), file=worker.stdin, flush=True)
        wait_until(lambda: summed_up() == [1], worker)
        sweep(tmp_path, "n=6 seeds=3")
        wait_until(lambda: summed_up() == [3], worker)
    assert not mlflow_runs(desk.uri, tmp_path)  # None was announced as complete.


def test_metrics_in_sqlite_are_the_rows_that_mlflow_writes(desk):
    from mlflow.entities import Metric

    client = connect(desk.uri)
    experiment = open_experiment(client, "rows").experiment_id
    metrics = [("a", 2, 0), ("b/c", 0.1, 1), ("b/c", math.nan, 2), ("d", 1e300, 1), ("d", -3.0, 2)]
    ours, theirs = (client.create_run(experiment, start_time=7).info for _ in range(2))
    for _ in range(2):
        log_metrics(client, ours, metrics)
        client.log_batch(theirs.run_id, [Metric(name, x, 7, step) for name, x, step in metrics])
    database = sqlite3.connect(sqlite_file(desk.uri))
    for table, count in ("metrics", 5), ("latest_metrics", 3):
        query = f"SELECT * FROM {table} WHERE run_uuid = ? ORDER BY key, step"
        one, other = (
            [[x for x in row if x != run.run_id] for row in database.execute(query, [run.run_id])]
            for run in (ours, theirs)
        )
        assert one == other and len(one) == count
    database.close()


def test_tags_reach_every_run_and_a_new_one_replaces_none(desk, tmp_path):
    def tagged():
        runs = (
            x
            for kind in ("combination", "curve", "summary")
            for x in mlflow_runs(desk.uri, tmp_path, kind)
        )
        return {
            run.info.run_id: (run.data.tags["Paper"], run.data.tags.get("draft")) for run in runs
        }

    words = ["n=6,7", "seeds=1", f"out={tmp_path}", "executor=local", "tracking.tags.Paper=wine"]
    assert (
        main(["sweep", *words, f"tracking.uri='{desk.uri}'", "tracking.experiment=overview"]) == 0
    )
    before = tagged()
    assert list(before.values()) == [("wine", None)] * 4
    sweep(tmp_path, "n=6,7 seeds=1 tracking.tags.draft=02")
    sync(desk, tmp_path)
    assert tagged() == dict.fromkeys(before, ("wine", "02"))
    assert_mirrored(desk.uri, tmp_path)


def test_tags_of_a_file_a_command_and_a_call_add_up(tmp_path):
    file = tmp_path / "mine.yaml"
    file.write_text(
        "tracking:\n  tags:\n    Paper: wine\n    old: 1\n    gone: x\ntracking.tags.B: no\n"
    )
    words = [str(file), "tracking.tags.old=a,b", "~tracking.tags.gone", "tracking.tags.C=1.50"]
    [settings] = load_call(words, {"tracking": {"tags": {"year": 2027}}, "tracking.tags.D": "d"})
    tags = {"Paper": "wine", "old": "a,b", "B": "no", "C": "1.50", "year": "2027", "D": "d"}
    assert settings.tracking.tags == yaml.safe_load(settings.yaml)["tracking"]["tags"] == tags
    file.write_text(settings.yaml)
    assert load_settings([str(file)]).tracking.tags == tags


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("tracking.tags=wine", "names with values"),
        ("tracking.tags.kind=x", "netsiege sets it"),
        ("tracking.tags.mlflow.runName=x", "letters, digits"),
        ("tracking.tags.a=", "some text"),
        ("tracking.tags={a:[1,2]}", "single value"),
        (f"tracking.tags.a={'x' * 501}", "at most 500"),
    ],
)
def test_a_bad_tag_is_refused(word, cause):
    with pytest.raises(InputError, match=cause):
        load_settings([word])
