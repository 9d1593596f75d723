"""`run_sweep` on real Ray, from the programs that call it: a script, a notebook, a Hydra app."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest
from jupyter_client.manager import run_kernel

from netsiege import load_runs
from netsiege.pipeline.cli import main
from tests.pipeline.store.helpers import stored
from tests.support.processes import alive, output_of, started, wait_until

pytestmark = pytest.mark.slow

FUNCTIONS = """
import networkx as nx
import numpy as np
from netsiege.pipeline import run_sweep

def leaves(game, profile):
    return sum(d == 1 for _, d in nx.Graph(list(profile.edges)).degree)

def wheel(n, seed):
    return nx.wheel_graph(n)
"""
EXAMPLE = """
runs = run_sweep(n=[20, 30], alpha=np.linspace(0.1, 1, 10), start=["erdos_renyi", wheel],
                 seeds=3, measures=[leaves], tracking="off", out="a")
assert len(runs) == 120 and runs.leaves.notna().all()
"""
# What the system says of the signals, since a library can change a handler behind Python's back.
STATE = """
import os, signal, sys
def state():
    lines = open("/proc/self/status") if sys.platform == "linux" else ()
    caught = [int(line.split()[1], 16) % 2**31 for line in lines if line.startswith("SigCgt")]
    return dict(os.environ), [signal.getsignal(n) for n in (2, 15)], caught
signal.signal(signal.SIGTERM, lambda *_: None)
"""


def script(text):
    Path("script.py").write_text(text)
    return started([sys.executable, "-W", "error::UserWarning", "script.py"], cwd=".")


def assert_rows_of_the_command_line():
    words = "n=20,30 alpha=range(0.1,1.05,0.1) seeds=3 executor=local tracking=off out=b"
    assert main(["sweep", *words.split()]) == 0
    ours = load_runs("a").query("start == 'erdos_renyi'").reset_index(drop=True)
    theirs = load_runs("b").drop(columns="seconds")
    assert len(theirs) == 60
    pd.testing.assert_frame_equal(ours.drop(columns=["seconds", "leaves"]), theirs)


def test_a_script_sweeps_twice_and_off_the_main_thread_and_is_left_as_it_was():
    again = """
from concurrent.futures import ThreadPoolExecutor
def worker(game, profile):
    return os.getpid() if "ray" in sys.modules else None
with ThreadPoolExecutor() as pool:
    call = pool.submit(run_sweep, n=20, alpha=1, seeds=4, measures=[leaves, worker],
                       tracking="off", out="c")
assert len(call.result().worker.dropna()) == 4 and os.getpid() not in set(call.result().worker)
run_sweep(n=8, seeds=1, executor="local", tracking="off", out="d")
assert state() == before and "ray" not in sys.modules
"""
    with script(f"{FUNCTIONS}{STATE}before = state(){EXAMPLE}{again}") as process:
        assert output_of(process) == ""
    assert_rows_of_the_command_line()


def test_a_notebook_shows_a_bar_and_the_same_cells_resume():
    shown = []
    with run_kernel(env={**os.environ, "IPYTHONDIR": str(Path("ipython").resolve())}) as kernel:
        for cell in (
            FUNCTIONS,
            EXAMPLE,
            "first = runs",
            FUNCTIONS,
            EXAMPLE,
            "assert runs.equals(first)",
        ):
            reply = kernel.execute_interactive(cell, timeout=400, output_hook=shown.append)
            assert reply["content"]["status"] == "ok", reply["content"]
    kinds = [message["msg_type"] for message in shown]
    bars = [m["content"]["data"]["text/html"] for m in shown if "display_data" in m["msg_type"]]
    assert [m["content"] for m in shown if m["msg_type"] == "stream"] == []
    assert kinds.count("display_data") == 1
    assert bars[-1].startswith('<progress value="120" max="120">')
    assert_rows_of_the_command_line()


def test_it_joins_the_ray_of_a_hydra_app_and_leaves_both_running():
    app = """
import hydra
from netsiege.pipeline.executors.connection import connect

def job(game, profile):
    import ray
    return ray.get_runtime_context().get_job_id()

@hydra.main(version_base="1.2", config_path=None)
def app(config):
    import ray
    before = state()
    run_sweep(**config, tracking="off", out="a")
    runs = run_sweep(**config, tracking="off", out="a", measures=[job])  # of stored runs
    assert set(runs.job) == {ray.get_runtime_context().get_job_id()} and len(runs) == 4
    assert state() == before
    assert ray.get(ray.remote(num_cpus=2)(lambda: 7).remote(), timeout=60) == 7
    assert hydra.compose(overrides=["+x=1"]) == {"x": 1} and str(hydra.version.getbase()) == "1.2"
    print("all well")

sys.argv += ["+n=[8,9]", "+seeds=2"]
with connect("local", 2):
    app()
"""
    with script(FUNCTIONS + STATE + app) as process:
        assert "all well" in output_of(process)


@pytest.mark.parametrize(
    ("executor", "number", "status"),
    [
        ("ray", signal.SIGINT, 0),
        ("ray", signal.SIGKILL, -9),
        ("local", signal.SIGINT, 0),
        ("local", signal.SIGTERM, -15),
    ],
)
def test_a_signal_stores_what_has_finished_and_then_takes_its_course(executor, number, status):
    call = f"""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background job ignores it.
try:
    run_sweep(n=30, seeds=10**7, measures=leaves, executor="{executor}", tracking="off", out="a")
except KeyboardInterrupt as stop:
    import pandas
    print(len(pandas.read_parquet("a/runs")))
"""
    with script(FUNCTIONS + call) as process:
        wait_until(lambda: Path("a/failures").exists() and len(load_runs("a")), process)
        before = len(load_runs("a"))
        children = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, number)
        output = process.communicate(timeout=120)[0]
        wait_until(lambda: not any(map(alive, children)), seconds=60)
    assert process.returncode == status, output
    assert stored(Path("a")) >= before
    assert output == ("" if status else f"{stored(Path('a'))}\n")
    assert b"idle" in subprocess.check_output([sys.executable, "-m", "netsiege", "status", "a"])
