"""Running a whole sweep as a user does, for the benchmarks that time one."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow.dataset as ds

# Runs the command line, and leaves the CPU time of that one process as its last line.
DRIVER = """
import sys, time
from netsiege.pipeline.cli import main
status = main(sys.argv[1:])
print(time.process_time())
sys.exit(status)
"""


@dataclass(frozen=True)
class Timing:
    runs: int
    seconds: float  # of the whole command, start-up included
    driver: float  # CPU seconds of the driver's process


def time_sweep(words: Sequence[str]) -> Timing:
    """Run `netsiege sweep` on a Ray and an MLflow store of its own, and fail if it does."""
    foreign = ("RAY_ADDRESS", "MLFLOW_TRACKING_URI")
    env = {name: value for name, value in os.environ.items() if name not in foreign}
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", DRIVER, "sweep", *words, "out=out"]
        began = time.perf_counter()
        output = subprocess.check_output(command, cwd=folder, env=env, text=True)
        seconds = time.perf_counter() - began
        print(output, file=sys.stderr)
        runs = ds.dataset(Path(folder, "out", "runs")).count_rows()
    return Timing(runs, seconds, float(output.splitlines()[-1]))
