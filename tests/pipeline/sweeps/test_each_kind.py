"""Chosen points, continued runs and searches survive a kill on Ray, with the local rows."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

from netsiege import load_runs
from netsiege.pipeline.cli import main
from tests.support.processes import NETSIEGE, wait_until

pytestmark = pytest.mark.slow

# It holds up the runs of one size for as long as a file exists, so the kill comes midway.
GATE = """
import os, time
def gate(game, profile):
    while profile.n == 7 and os.path.exists(FILE): time.sleep(0.05)
    return profile.n
"""


@pytest.mark.parametrize(
    "words",
    [
        "sweep points=design.csv seeds=3",
        "sweep start=first beta=1,6 seeds=3",
        "threshold edges over=density between=0.05,0.9 level=12 n=7,12 max_rounds=0 tolerance=0.1",
    ],
)
def test_a_killed_sweep_resumes_to_the_rows_of_a_local_one(sweep, words):
    sweep(n=[7, 12], out="first")
    Path("design.csv").write_text("n,alpha\n12,0.5\n9,2\n7,1\n")
    Path("gated.py").write_text(f"{GATE}FILE = {str(Path('closed').absolute())!r}\n")
    command = [*NETSIEGE, *words.split(), "measures=gated:gate", "tracking=off"]
    subprocess.run([*command, "out=local", "executor=local"], check=True)

    Path("closed").touch()
    with subprocess.Popen([*command, "out=a"], start_new_session=True) as killed:
        try:
            wait_until(lambda: Path("a/runs").exists() and len(load_runs("a")), killed)
        finally:
            os.killpg(killed.pid, signal.SIGKILL)
    Path("closed").unlink()
    assert len(load_runs("a")) < len(load_runs("local"))
    subprocess.run([*command, "out=a"], check=True)
    assert load_runs("a").drop(columns="seconds").equals(load_runs("local").drop(columns="seconds"))
    assert main(["status", "a"]) == 0
