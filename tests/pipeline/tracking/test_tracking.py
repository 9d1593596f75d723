"""What MLflow holds after a sweep, and after `netsiege sync`."""

import shutil
from fractions import Fraction
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import pandas as pd
import psutil
import pytest

from netsiege import load_profile, run_sweep
from netsiege.pipeline.analysis.aggregate import count_runs
from netsiege.pipeline.analysis.statistics import mean_interval
from netsiege.pipeline.cli import main
from netsiege.pipeline.config import load_settings
from netsiege.pipeline.store import Store
from netsiege.pipeline.tracking.backend import connect, resolve_uri
from netsiege.pipeline.tracking.mirror import Mirror, already_logged
from tests.pipeline.store.helpers import stored, sweep
from tests.pipeline.tracking.helpers import HOSTILE, assert_mirrored, mlflow_runs
from tests.support.processes import netsiege, output_of, wait_until

pytestmark = pytest.mark.slow


def artifacts(run):
    return Path(unquote(run.info.artifact_uri.removeprefix("file://")))


@pytest.fixture
def sync(desk, capsys):
    """Sync a folder into the desk's store, apart from the desk's own sweeps."""

    def run(out):
        capsys.readouterr()
        assert main(["sync", str(out), "--uri", desk.uri, "--experiment", "synced"]) == 0
        return capsys.readouterr().out

    return run


def test_two_sweeps_that_start_together_share_a_new_store(desk):
    for out, output in zip((desk.wide, desk.odd), desk.outputs, strict=True):
        assert f"{desk.folder}/mlflow.db; see them with: netsiege ui {out.name}\n" in output
        assert_mirrored(desk.uri, out)
    assert mlflow_runs(desk.uri, desk.odd)[0].data.tags["sweep"] == HOSTILE


def test_a_combination_has_its_parameters_metrics_curves_and_artifacts(desk, tmp_path):
    rows = pd.read_parquet(desk.wide / "runs")
    for run in mlflow_runs(desk.uri, desk.wide):
        parameters, metrics = run.data.params, run.data.metrics
        alpha = float(Fraction(parameters["alpha"]))
        own = rows[(rows.n == int(parameters["n"])) & (rows.alpha == alpha)]
        welfare = mean_interval(own.welfare)
        assert "mlflow.parentRunId" not in run.data.tags
        assert (parameters["adversary"], parameters["avg_degree"]) == ("max_carnage", "5")
        assert metrics["welfare_mean"] == pytest.approx(welfare.mean)
        assert metrics["welfare_ci_low"] == pytest.approx(welfare.low)
        assert metrics["welfare_ci_high"] == pytest.approx(welfare.high)
        assert metrics["by_round/welfare"] == pytest.approx(welfare.mean)
        assert metrics["share_equilibrium"] == (own.outcome == "equilibrium").mean()
        assert metrics["share_empty"] == (own.edges == 0).mean()
        assert (metrics["axis/alpha"], metrics["welfare_median"]) == (alpha, own.welfare.median())
        final = load_profile(desk.wide, run.data.tags["typical_run"])
        picture = ElementTree.parse(artifacts(run) / "network.svg").getroot()
        *players, _, _, _ = (node.get("href") for node in picture.findall("{*}use"))  # And the key.
        assert [x == "#immunized" for x in players] == [
            x in final.immunized for x in range(final.n)
        ]
        assert picture.find("{*}path").get("d").count("M") == len(final.edges)
        plan = load_settings([str(shutil.copy(artifacts(run) / "config.yaml", tmp_path))]).plan
        [combination] = plan.combinations()
        assert {combination.run_id(seed) for seed in plan.seeds} == set(own.run_id)


def test_the_summary_carries_the_report(desk):
    [summary] = mlflow_runs(desk.uri, desk.wide, "summary")
    assert "Welfare over n" in (artifacts(summary) / "report.html").read_text()
    assert (artifacts(summary) / "figures" / "welfare_protected-over-n.png").exists()
    description = summary.data.tags["mlflow.note.content"]
    assert "netsiege sweep n=12,20" in description and "empty equilibrium  " in description


def test_a_run_is_named_by_the_axes_and_names_a_typical_run(desk):
    rows = pd.read_parquet(desk.wide / "runs").set_index("run_id")
    runs = mlflow_runs(desk.uri, desk.wide)
    names = {f"n={n} α={alpha}" for n in (12, 20) for alpha in ("1/3", 2)}
    assert {run.info.run_name for run in runs} == names
    assert len({run.data.tags["mlflow.runColor"] for run in runs}) == len(names)
    for run in runs:
        typical = run.data.tags["typical_run"]
        assert rows.combination_id[typical] == run.data.tags["combination_id"]


def test_long_logging_is_left_to_sync_but_for_the_summary(desk, sync, tmp_path, capsys):
    words = ["n=6", "alpha=range(1,14)", "beta=range(1,11)", "seeds=1", f"out={tmp_path}"]
    tracking = [f"tracking.uri='{desk.uri}'", "tracking.experiment=synced", "tracking.wait=0.001"]
    assert main(["sweep", *words, *tracking, "executor=local"]) == 0
    assert f"so it is left to: netsiege sync {tmp_path}" in capsys.readouterr().out
    [summary] = mlflow_runs(desk.uri, tmp_path, "summary")
    assert summary.data.metrics["combinations"] == 130 > len(mlflow_runs(desk.uri, tmp_path))
    assert len(mlflow_runs(desk.uri, tmp_path, "curve")) == 10
    sync(tmp_path)
    runs = mlflow_runs(desk.uri, tmp_path)
    assert len(runs) == 130
    assert all((artifacts(run) / "network.svg").exists() for run in runs)


def test_tracking_can_be_turned_off(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["sweep", "n=8", "seeds=1", "out=a", "executor=local", "tracking=off"]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a"]


def test_the_store_is_the_setting_else_the_variable_else_a_file_here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert resolve_uri() == f"sqlite:///{tmp_path}/mlflow.db"
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///shared.db")
    assert resolve_uri() == f"sqlite:///{tmp_path}/shared.db"
    assert resolve_uri("sqlite:///own.db?timeout=9") == f"sqlite:///{tmp_path}/own.db?timeout=9"


def test_resuming_a_complete_sweep_changes_nothing(desk):
    def snapshot():
        runs = mlflow_runs(desk.uri, desk.odd) + mlflow_runs(desk.uri, desk.odd, "summary")
        return [run.to_dictionary() for run in runs]

    before = snapshot()
    with netsiege("sweep", "n=12", "seeds=3", "out=odd", cwd=desk.folder) as process:
        assert "1 combination and a summary" in output_of(process)
    assert snapshot() == before


def test_a_call_with_all_stored_and_logged_starts_no_process(desk, monkeypatch, caplog):
    monkeypatch.chdir(desk.folder)
    monkeypatch.setattr("subprocess.Popen", None)
    with caplog.at_level("INFO", "netsiege"):
        assert len(run_sweep(n=[12, 20], alpha=["1/3", 2], seeds=6, out="wide")) == 24
    assert "4 combinations and a summary" in caplog.text


def test_a_receipt_holds_only_while_a_sync_would_do_nothing(desk, sync, tmp_path):
    def logged(experiment="synced", **tags):
        return already_logged(str(tmp_path), desk.uri, experiment, tags)

    sweep(tmp_path, "n=8 seeds=2")
    assert logged() is None
    assert sync(tmp_path).splitlines()[-1] == logged()
    assert logged("other") is None and logged(paper="x") is None
    client, [run] = connect(desk.uri), mlflow_runs(desk.uri, tmp_path)
    experiment = run.info.experiment_id
    tags, sweep_id = client.get_experiment(experiment).tags, Store(tmp_path).manifest.id
    view = next(name for name in tags if sweep_id in name)
    for change in (
        lambda: client.delete_run(run.info.run_id),
        lambda: client.set_experiment_tag(experiment, view, "{}"),
        lambda: sweep(tmp_path, "n=8 seeds=3"),
    ):
        change()
        assert logged() is None
        assert sync(tmp_path).splitlines()[-1] == logged()


def test_the_logging_process_ends_with_a_killed_driver(desk, tmp_path):
    words = ["sweep", "n=500", "seeds=100000", f"out='{tmp_path}'", "executor=local"]
    with netsiege(*words, "tracking.experiment=killed", cwd=desk.folder) as driver:
        wait_until(lambda: stored(tmp_path), driver)
        [logger] = psutil.Process(driver.pid).children()

    def ended():
        try:
            return logger.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(ended, seconds=60)


def test_more_seeds_update_a_run_and_keep_its_notes(desk, sync, tmp_path):
    out = tmp_path / "out"
    sweep(out, "n=20 seeds=1")
    assert "runs logged: 2" in sync(out)
    assert "Already up to date" in sync(out)
    [run] = mlflow_runs(desk.uri, out)
    assert "welfare_ci_low" not in run.data.metrics  # One seed gives no interval.
    connect(desk.uri).set_tag(run.info.run_id, "mlflow.note.content", "look at this")
    [summary] = mlflow_runs(desk.uri, out, "summary")
    note = summary.data.tags["mlflow.note.content"] + "and at this"
    connect(desk.uri).set_tag(summary.info.run_id, "mlflow.note.content", note)

    sweep(out, "n=20 seeds=5")
    moved = shutil.move(out, tmp_path / "moved")
    assert "runs logged: 2" in sync(moved)
    assert_mirrored(desk.uri, moved)
    assert mlflow_runs(desk.uri, moved)[0].data.tags["mlflow.note.content"] == "look at this"
    note = mlflow_runs(desk.uri, moved, "summary")[0].data.tags["mlflow.note.content"]
    assert note.endswith("and at this") and "seeds=1" not in note


def test_sync_mends_what_a_kill_or_a_repeated_request_left(desk, sync, tmp_path):
    out, client = tmp_path / "out", connect(desk.uri)
    sweep(out, "n=range(10,50) seeds=2")
    with netsiege("sync", out, "--experiment", "synced", cwd=desk.folder) as process:
        wait_until(lambda: len(mlflow_runs(desk.uri, out)) > 3, process)
    assert len(mlflow_runs(desk.uri, out)) < 40
    *_, deleted, doubled, unfinished = mlflow_runs(desk.uri, out)
    client.delete_run(deleted.info.run_id)
    client.create_run(doubled.info.experiment_id, tags=doubled.data.tags)
    client.update_run(unfinished.info.run_id, status="RUNNING")
    shutil.rmtree(artifacts(unfinished))

    sync(out)
    assert_mirrored(desk.uri, out)
    assert unfinished.info.run_id in {run.info.run_id for run in mlflow_runs(desk.uri, out)}


def test_failures_and_missing_tables_are_logged_as_they_are(desk, sync, tmp_path):
    tables = "seeds=2 tables.rounds=false tables.networks=false"
    sweep(tmp_path, f"n=5000 timeout=0.001 {tables}")
    sync(tmp_path)
    [failed] = mlflow_runs(desk.uri, tmp_path)
    metrics = {name: x for name, x in failed.data.metrics.items() if "axis/" not in name}
    assert (failed.info.status, metrics) == ("FAILED", {"runs": 0, "failed": 2})

    sweep(tmp_path, f"n=5000 {tables}")
    sync(tmp_path)
    [run] = mlflow_runs(desk.uri, tmp_path)
    assert (run.info.status, run.data.metrics["failed"]) == ("FINISHED", 0)
    assert "by_round/welfare" not in run.data.metrics
    assert [path.name for path in artifacts(run).iterdir()] == ["config.yaml"]


@pytest.mark.parametrize("command", ["sync", "ui"])
def test_a_damaged_store_is_one_line(desk, command, tmp_path, capsys):
    (tmp_path / "mlflow.db").write_text("not a database, but long enough to look like one" * 9)
    words = [str(desk.odd)] if command == "sync" else ["--port", "0"]
    assert main([command, *words, "--uri", f"sqlite:///{tmp_path}/mlflow.db"]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "cannot use MLflow" in line and "not a database" in line


@pytest.mark.parametrize(
    "uri",
    [
        "sqlite+pysqlcipher://me:top/secret@/mlflow.db",
        "sqlite+pysqlcipher:///mlflow.db?password=secret",
    ],
)
def test_a_missing_database_driver_is_one_line_without_the_password(desk, uri, capsys):
    assert main(["sync", str(desk.odd), "--uri", uri]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "No module named" in line and "***" in line and "secret" not in line


def test_two_loggers_that_take_turns_log_nothing_twice(desk, tmp_path):
    sweep(tmp_path, "n=8,9,10 seeds=1")
    first, second, third = count_runs(Store(tmp_path))
    one, other = (Mirror(Store(tmp_path), desk.uri, "turns") for _ in range(2))
    one.log([first])
    one.log([first])
    other.log([first, second])
    one.log([second, third])
    other.log([third])
    assert (one.logged, other.logged) == (2, 1)
    assert len(mlflow_runs(desk.uri, tmp_path)) == 3
