"""Folders of older formats open and resume; newer ones are refused."""

import json
import shutil
from pathlib import Path

import networkx as nx
import pandas as pd
import pyarrow.parquet as pq
import pytest

from netsiege.core import InputError
from netsiege.pipeline import load_profile, load_runs, run_sweep
from netsiege.pipeline.cli import main
from netsiege.pipeline.store import Store
from netsiege.pipeline.store.manifest import FORMAT_VERSION
from netsiege.pipeline.store.writer import compact, open_writer
from netsiege.pipeline.study.tables import SCHEMAS
from tests.pipeline.store.helpers import (
    contents,
    files_in,
    restore,
    settings_for,
    states_during,
    sweep,
)

pytestmark = pytest.mark.slow

# One folder for each format version, never changed once that version is released.
FORMATS = Path(__file__).parent / "formats"
GRID = "n=10 alpha=1/3,2 beta=1 avg_degree=3 seeds=2"


def set_version(out, version):
    manifest = json.loads((out / "netsiege.json").read_text())
    (out / "netsiege.json").write_text(json.dumps({**manifest, "format_version": version}))


def make_older(out):
    """Turn a folder into one from before a parameter and a measure existed."""
    for path in out.glob("*/part-*.parquet"):
        part = pq.read_table(path)
        later = {"beta_per_edge", "beta_per_edge_exact", "density", "max_degree"}
        pq.write_table(part.drop_columns(later.intersection(part.column_names)), path)
    set_version(out, FORMAT_VERSION - 1)


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_released_format_opens_and_resumes(version, tmp_path):
    out = shutil.copytree(FORMATS / str(version), tmp_path / "out")
    assert Store(out).manifest.format_version == version
    assert [plan.run_count for plan in Store(out).plans()[:2]] == [4, 1]
    runs = load_runs(out)
    from_file = runs[runs.start == "friends.csv"].run_id.item()
    assert load_profile(out, from_file).names == ("Ada", "Bob", "Cy", "Di")

    summary = sweep(out, GRID.replace("seeds=2", "seeds=3"))
    assert (summary.stored_before, summary.finished) == (4, 2)
    sweep(tmp_path / "fresh", GRID)
    fresh = load_runs(tmp_path / "fresh").set_index("run_id")
    columns = ["alpha_exact", "outcome", "rounds", "moves", "welfare_exact", "edges"]
    assert load_runs(out).set_index("run_id").loc[fresh.index, columns].equals(fresh[columns])


def test_every_column_of_every_format_keeps_its_type():
    for folder in (path for path in FORMATS.glob("*/*") if path.name in SCHEMAS):
        stored, today = pq.read_table(folder).schema, Store(folder.parent).schema(folder.name)
        assert [today.field(field.name).type for field in stored] == stored.types


def test_format_1_is_extended_with_a_function_and_a_measure(tmp_path):
    out = shutil.copytree(FORMATS / "1", tmp_path / "out")
    before = load_runs(out)
    run_sweep(
        n=6,
        start=lambda n, seed: nx.wheel_graph(n),
        seeds=1,
        measures={"bought": lambda game, profile: len(profile.edges)},
        out=out,
        executor="local",
        tracking="off",
    )
    after = load_runs(out).set_index("run_id")
    assert (len(after), Store(out).manifest.format_version) == (len(before) + 1, FORMAT_VERSION)
    old = after.loc[before.run_id].reset_index()
    pd.testing.assert_frame_equal(old[before.columns], before)
    assert old.bought.tolist() == [len(load_profile(out, key).edges) for key in before.run_id]


def test_format_2_opens_with_its_measures_and_replays_without_its_functions():
    runs = load_runs(FORMATS / "2").set_index("start")
    assert runs.bought.notna().all()
    assert "ZeroDivisionError" in runs.missing_measures["friends.csv"]
    assert main(["show", str(FORMATS / "2"), runs.run_id["wheel"], "--no-figure"]) == 0


def test_an_older_folder_reads_like_todays_and_stays_as_it_is(out, original):
    make_older(out)
    before = files_in(out)
    runs, expected = load_runs(out), load_runs(original)
    assert runs.max_degree.isna().all()
    assert runs.drop(columns="max_degree").equals(expected.drop(columns="max_degree"))
    assert files_in(out) == before


def test_older_parts_are_migrated_before_new_ones_join_them(out):
    make_older(out)
    assert sweep(out, "n=8,12 seeds=7").finished == 2
    assert Store(out).manifest.format_version == FORMAT_VERSION
    for table in Store(out).manifest.tables:
        assert all(pq.read_schema(path) == SCHEMAS[table] for path in (out / table).iterdir())
    runs = pd.read_parquet(out / "runs")
    assert set(runs.beta_per_edge_exact) == {"0"}
    assert sorted(runs[runs.max_degree.notna()].seed) == [6, 6]


def test_a_kill_during_a_migration(out, tmp_path):
    make_older(out)
    expected = contents(out)

    def migrate():
        with open_writer(settings_for(out, "n=8")):
            pass

    for number, state in enumerate(states_during(migrate, lambda: files_in(out))):
        copy = restore(state, tmp_path / str(number))
        compact(str(copy))
        assert Store(copy).manifest.format_version == FORMAT_VERSION
        assert contents(copy) == expected


@pytest.mark.parametrize("use", [load_runs, compact, lambda out: sweep(out, "n=9")])
def test_a_newer_format_is_refused(use, out):
    set_version(out, FORMAT_VERSION + 1)
    before = files_in(out)
    with pytest.raises(InputError, match=f"format version {FORMAT_VERSION + 1}.*upgrade netsiege"):
        use(str(out))
    assert files_in(out) == before


def test_format_3_replays_with_its_players_and_parameters_and_without_its_functions():
    runs = load_runs(FORMATS / "3").dropna(subset="players")
    assert (runs.w.dropna().tolist(), runs.subsidized.tolist().count("Bob")) == ([2, 3], 1)
    for run_id in runs.run_id:
        assert main(["show", str(FORMATS / "3"), run_id, "--no-figure"]) == 0
