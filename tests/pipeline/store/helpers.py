"""Running sweeps in this process or another, and checking what a folder holds."""

import sys

import pandas as pd

from netsiege.pipeline.commands.sweep_text import print_summary
from netsiege.pipeline.config import load_settings
from netsiege.pipeline.store import Store
from netsiege.pipeline.sweeps.driver import drive
from tests.support.processes import netsiege

QUIET = ["tracking.enabled=false"]
RUN_TABLES = ("runs", "rounds", "networks")
SPLIT = "n=100 beta=8,24,32,64 seeds=20"  # From mostly protected to mostly unprotected.


def settings_for(out, words):
    return load_settings([*words.split(), f"out='{out}'", "executor=local", *QUIET])


def sweep(out, words):
    settings = settings_for(out, words)
    summary = drive(settings)
    print_summary(summary, settings)
    return summary


def background_sweep(out, words, **environment):
    return netsiege("sweep", *words.split(), f"out='{out}'", *QUIET, cwd=None, **environment)


def stored(out):
    """Return how many runs pandas sees in a local folder."""
    return len(pd.read_parquet(out / "runs")) if (out / "runs").exists() else 0


def contents(out):
    """Return the rows of the run tables in a fixed order, without timings."""
    results = Store(out)
    tables = {name: results.read(name) for name in RUN_TABLES}
    tables["runs"] = tables["runs"].drop_columns("seconds")
    return {
        name: table.sort_by(
            [(key, "ascending") for key in ("run_id", "round") if key in table.column_names]
        )
        for name, table in tables.items()
    }


def assert_sound(out):
    """Check with pandas alone what must hold at every moment. Return the ids in `runs`."""
    runs = pd.read_parquet(out / "runs")
    if runs.empty:
        return set()
    rounds, networks = (pd.read_parquet(out / table) for table in ("rounds", "networks"))
    assert runs.run_id.is_unique
    assert networks.run_id.is_unique
    assert not rounds.duplicated(["run_id", "round"]).any()
    assert set(runs.run_id) <= set(rounds.run_id) & set(networks.run_id)
    return set(runs.run_id)


def files_in(out):
    return {
        path.relative_to(out).as_posix(): path.read_bytes()
        for path in out.rglob("*")
        if path.is_file()
    }


def restore(files, out):
    for name, data in files.items():
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_bytes(data)
    return out


def states_during(action, look, events=("line", "return")):
    """Run `action`, and return every distinct state in which a kill could leave the folder.

    All changes to a folder are made in store/folder.py, so it is enough to look after each step
    of that file.
    """
    states = [look()]
    changers = {"write", "copy", "remove", "remove_tree", "replace_tree"}

    def step(frame, event, argument):
        if event in events and (state := look()) != states[-1]:
            states.append(state)
        return step

    def call(frame, event, argument):
        code = frame.f_code
        return step if code.co_filename.endswith("folder.py") and code.co_name in changers else None

    previous = sys.gettrace()
    sys.settrace(call)
    try:
        action()
    finally:
        sys.settrace(previous)
    return states
