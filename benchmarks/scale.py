"""The driver's memory at 100,000 and 1,000,000 runs, and the time to resume a complete sweep.

    python -m benchmarks.scale [--combinations 1000] [--seeds 100 1000]

Each size is a sweep of its own at n = 10, on Ray, with all tables and a new MLflow store. Memory
is the peak resident size of the driver's process, without the workers and the MLflow logger.
"""

import argparse
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pyarrow.compute as pc
import pyarrow.parquet as pq

# Runs the command line, and leaves the peak memory of that one process as its last line.
DRIVER = """
import resource, sys
from netsiege.pipeline.cli import main
status = main(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak if sys.platform == "darwin" else 1024 * peak)
sys.exit(status)
"""


def sweep(work: Path, combinations: int, seeds: int) -> tuple[float, float]:
    """Run the sweep. Return its seconds, and the driver's peak memory in MB."""
    alphas = ",".join(f"{k + 1}/10" for k in range(combinations // 10))
    words = ["n=10", "avg_degree=3", f"alpha={alphas}", "beta=range(1,11)", f"seeds={seeds}"]
    words.append("tracking.patience=3600")  # A busy machine must not cut the logging short.
    began = time.perf_counter()
    output = subprocess.check_output(
        [sys.executable, "-c", DRIVER, "sweep", *words, "out=out"],
        cwd=work,
        env={**os.environ, "MLFLOW_TRACKING_URI": f"sqlite:///{work / 'mlflow.db'}"},
        text=True,
    )
    return time.perf_counter() - began, int(output.splitlines()[-1]) / 1e6


def measure(work: Path, combinations: int, seeds: int) -> tuple[float, str]:
    """Return the driver's memory, and the other cells of the table's row."""
    seconds, memory = sweep(work, combinations, seeds)
    resume_seconds, resume_memory = sweep(work, combinations, seeds)
    ids = pq.read_table(work / "out" / "runs", columns=["run_id"])["run_id"]
    if not len(ids) == pc.count_distinct(ids).as_py() == combinations * seeds:
        raise SystemExit(f"FAILED: {len(ids):,} rows for {combinations * seeds:,} runs")
    with closing(sqlite3.connect(work / "mlflow.db")) as database:
        (logged,) = database.execute("SELECT COUNT(*) FROM runs").fetchone()
    size = sum(path.stat().st_size for path in (work / "out").rglob("*.parquet")) / 1e6
    return memory, (
        f"{seconds:,.0f} s | {resume_seconds:.1f} s | {resume_memory:,.0f} MB "
        f"| {logged:,} | {size:,.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--combinations", type=int, default=1000, help="a multiple of 10")
    parser.add_argument("--seeds", type=int, nargs="+", default=[100, 1000])
    arguments = parser.parse_args()
    print("| Runs | Driver | Ratio | Sweep | Resume | Driver on resume | MLflow runs | Parquet |")
    print("|---:" * 8 + "|")
    baseline = None
    for seeds in arguments.seeds:
        with tempfile.TemporaryDirectory() as work:
            memory, cells = measure(Path(work), arguments.combinations, seeds)
        baseline = baseline or memory
        runs = arguments.combinations * seeds
        print(f"| {runs:,} | {memory:,.0f} MB | {memory / baseline:.2f} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
