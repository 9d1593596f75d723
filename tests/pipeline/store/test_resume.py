"""A sweep plays what its folder lacks, and refuses a folder where it would do harm."""

import json

import pandas as pd
import pytest

from netsiege.core import InputError
from netsiege.pipeline import load_runs
from netsiege.pipeline.cli import main
from netsiege.pipeline.store import Store
from netsiege.pipeline.store.folder import open_folder
from netsiege.pipeline.store.manifest import Manifest
from netsiege.pipeline.store.writer import open_writer
from netsiege.pipeline.study.tables import SCHEMAS
from tests.pipeline.store.helpers import (
    RUN_TABLES,
    assert_sound,
    contents,
    files_in,
    settings_for,
    sweep,
)

pytestmark = pytest.mark.slow


def status(out, capsys):
    capsys.readouterr()
    assert main(["status", str(out), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_widening_step_by_step_gives_the_rows_of_one_sweep(original, tmp_path):
    sweep(tmp_path, "n=8,12 seeds=6")
    assert contents(original) == contents(tmp_path)
    assert len(assert_sound(original)) == 12


def test_only_the_missing_runs_are_played(out):
    before = load_runs(out)
    summary = sweep(out, "n=12,14 alpha=2.0 seed=4,5,9")
    assert (summary.planned, summary.stored_before, summary.finished) == (6, 2, 4)
    after = load_runs(out)
    assert len(after) == 16
    # Even the timings are the same, so none of them was played again.
    assert after[after.run_id.isin(before.run_id)].reset_index(drop=True).equals(before)


def test_resuming_a_complete_sweep_changes_no_file(tmp_path):
    sweep(tmp_path, "n=8 seeds=2")
    before = files_in(tmp_path)
    summary = sweep(tmp_path, "n=8 seeds=2")
    assert (summary.finished, summary.exit_status) == (0, 0)
    assert files_in(tmp_path) == before


def test_the_folder_holds_each_config_and_the_versions(original):
    results = Store(original)
    assert [plan.run_count for plan in results.plans()] == [2, 4, 12]
    assert results.config(1) == settings_for(original, "n=8 seeds=2").yaml != results.config()
    manifest = json.loads((original / "netsiege.json").read_text())
    assert manifest["format_version"] >= 1
    assert all(record["version"][0].isdigit() for record in manifest["sweeps"])


def test_results_of_another_version_are_extended_with_a_warning(out, caplog):
    manifest = json.loads((out / "netsiege.json").read_text())
    manifest["sweeps"][-1]["version"] = "0.0.1"
    (out / "netsiege.json").write_text(json.dumps(manifest))
    assert sweep(out, "n=8 seeds=7").finished == 1
    assert "netsiege 0.0.1" in caplog.text


def test_pandas_sees_every_column_before_the_first_run(tmp_path):
    with open_writer(settings_for(tmp_path, "n=8")):
        for table in (*RUN_TABLES, "failures"):
            frame = pd.read_parquet(tmp_path / table)
            assert (list(frame.columns), len(frame)) == (SCHEMAS[table].names, 0)


@pytest.mark.parametrize("table", ["rounds", "networks"])
def test_a_table_cannot_be_switched_off_or_on_later(table, out, tmp_path):
    with pytest.raises(InputError, match=rf"tables\.{table} must be true"):
        sweep(out, f"n=8 seeds=7 tables.{table}=false")
    lean = tmp_path / "lean"
    sweep(lean, f"n=8 tables.{table}=false")
    assert not (lean / table).exists()
    assert len(Store(lean).read(table)) == 0
    with pytest.raises(InputError, match=rf"tables\.{table} must be false"):
        sweep(lean, "n=8")


def test_other_peoples_files_are_left_alone(tmp_path):
    (tmp_path / "thesis.tex").write_text("years of work")
    with pytest.raises(InputError, match=r"other files, such as 'thesis\.tex'"):
        sweep(tmp_path, "n=8")
    for target in (tmp_path / "thesis.tex", tmp_path / "thesis.tex" / "below"):
        with pytest.raises(InputError, match="is a file"):
            sweep(target, "n=8")
    for command in ("status", "compact"):
        assert main([command, str(tmp_path)]) == 2
    assert files_in(tmp_path) == {"thesis.tex": b"years of work"}


def test_one_writer_at_a_time(out, capsys):
    with open_writer(settings_for(out, "n=8 seeds=7")):
        with pytest.raises(InputError, match="in use"):
            sweep(out, "n=8")
        assert main(["compact", str(out)]) == 2
        during = status(out, capsys)
    assert during == {"planned": 13, "done": 12, "failed": 0, "missing": 1, "running": True}
    assert main(["status", str(out)]) == 0
    text = capsys.readouterr().out
    assert "idle" in text
    assert "seeds=7" in text.split("To go on:")[1]
    assert "seeds=6" not in text


def test_failed_runs_are_kept_apart_and_retried(tmp_path, capsys):
    out, grid = tmp_path / "out", "n=8,600 seeds=2"
    sweep(out, "n=8 seeds=2")
    for _ in range(2):  # Failing again must not list a run twice.
        summary = sweep(out, f"{grid} timeout=0.000001")
        assert (summary.done, summary.failed, summary.exit_status) == (2, 2, 1)
        failures = pd.read_parquet(out / "failures")
        assert sorted(zip(failures.n, failures.seed, failures.reason, strict=True)) == [
            (600, 0, "timeout"),
            (600, 1, "timeout"),
        ]
    assert "2 × timeout" in capsys.readouterr().err
    assert status(out, capsys)["failed"] == 2

    summary = sweep(out, f"{grid} retry_failed=false")
    assert (summary.finished, summary.failed, summary.exit_status) == (0, 2, 1)

    assert sweep(out, "n=600 seed=1").exit_status == 0
    assert list(pd.read_parquet(out / "failures").seed) == [0]
    assert sweep(out, grid).exit_status == 0
    assert pd.read_parquet(out / "failures").empty
    assert len(assert_sound(out)) == 4


@pytest.mark.parametrize("seeds", ["1,2,3", "range(0,6,2)"])
def test_the_summary_has_a_line_for_each_combination(seeds, out, capsys):
    settings = settings_for(out, f"n=12,8 seed={seeds}")
    sweep(out, f"n=12,8 seed={seeds}")
    caption, heading, *lines = capsys.readouterr().out.split("\n\n")[0].splitlines()
    assert caption.startswith("Endings of 3 runs each")
    runs = load_runs(out)
    runs = runs[runs.seed.isin(settings.plan.seeds)]
    if "protected equilibria" in caption:
        runs = runs.query("outcome == 'equilibrium' and edges > 0 and immunized > 0")
    means = runs.groupby("n").welfare.mean()
    rows = [dict(zip(heading.split(), line.split(), strict=True)) for line in lines]
    assert [(row["n"], row["welfare"]) for row in rows] == [
        (str(n), f"{means[n]:.1f}" if n in means else "-") for n in (8, 12)
    ]


def test_the_summary_of_a_large_grid_stays_short(tmp_path, capsys):
    sweep(tmp_path, "n=6 alpha=range(1,41) seeds=1")
    _, _, line = capsys.readouterr().out.split("\n\n")[0].splitlines()
    assert line.split()[:5] == ["all", "in", "the", "folder", "40"]


def test_a_sweep_resumes_without_its_stored_config(out):
    (out / Store(out).manifest.sweeps[-1].config_file).unlink()
    summary = sweep(out, "n=8,12 alpha=2 seeds=6")
    assert (summary.stored_before, summary.exit_status) == (12, 0)
    assert "seeds: 6" in Store(out).config()


def test_a_sweep_killed_before_it_was_recorded_has_nothing_to_sync(tmp_path, capsys):
    out = tmp_path / "out"
    Manifest.new(("runs", "failures")).write(open_folder(out))
    assert main(["sync", str(out), "--uri", f"sqlite:///{tmp_path}/mlflow.db"]) == 0
    assert "nothing to log" in capsys.readouterr().out
