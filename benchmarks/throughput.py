"""Runs a second at n = 30, against one Ray Tune trial a run and one Hydra multirun job a run.

    python -m benchmarks.throughput [--seeds 2000] [--jobs 200]

The sweep has 100 combinations, writes every table and logs to MLflow. It is timed from the command
to its exit. The baselines play runs of the same grid and store nothing. They are timed only after
some jobs have finished, which leaves their start-up out. Tune reuses its actors, on every core.
Hydra uses its default launcher, which plays one job at a time.
"""

import argparse
import contextlib
import sys
import tempfile
import time
from collections.abc import Sequence
from typing import Any

from netsiege.pipeline.executors.connection import connect
from netsiege.pipeline.executors.warmup import warm_up
from netsiege.pipeline.plan import Plan
from netsiege.pipeline.runner import play

from .sweeps import time_sweep

COSTS = [step / 2 for step in range(1, 11)]
COMBINATIONS = list(Plan.of(n=30, alpha=COSTS, beta=COSTS).combinations())
UNTIMED_JOBS = 20
TARGET = 100


def job(number: int) -> float:
    """Play one run, and return the time at which it finished."""
    play(COMBINATIONS[number % len(COMBINATIONS)], seed=number)
    return time.time()


def rate(finishes: Sequence[float]) -> float:
    timed = sorted(finishes)[UNTIMED_JOBS - 1 :]
    return (len(timed) - 1) / (timed[-1] - timed[0])


def tune_rate(jobs: int) -> float:
    with connect("local", None), tempfile.TemporaryDirectory() as folder:
        from ray import tune

        results = tune.Tuner(
            lambda config: {"finished": job(config["number"])},
            param_space={"number": tune.grid_search(list(range(UNTIMED_JOBS + jobs)))},
            tune_config=tune.TuneConfig(reuse_actors=True),
            run_config=tune.RunConfig(storage_path=folder, verbose=0),
        ).fit()
        return rate(results.get_dataframe()["finished"].tolist())


def hydra_rate(jobs: int) -> float:
    import hydra

    finishes = []

    @hydra.main(version_base=None)
    def task(config: Any) -> None:
        finishes.append(job(config.number))

    with tempfile.TemporaryDirectory() as folder:
        numbers = f"+number=range({UNTIMED_JOBS + jobs})"
        sys.argv[1:] = ["--multirun", numbers, f"hydra.sweep.dir={folder}"]
        task()
    return rate(finishes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=2000)
    parser.add_argument("--jobs", type=int, default=200, help="timed runs of each baseline")
    arguments = parser.parse_args()
    warm_up(["max_carnage"])

    costs = ",".join(map(str, COSTS))
    grid = ["n=30", f"alpha={costs}", f"beta={costs}", f"seeds={arguments.seeds}"]
    runs, seconds = time_sweep([*grid, "tracking.patience=3600"])  # all logging is to count
    ours = runs / seconds
    with contextlib.redirect_stdout(sys.stderr):
        baselines = {
            "One Ray Tune trial a run": tune_rate(arguments.jobs),
            "One Hydra multirun job a run": hydra_rate(arguments.jobs),
        }
    print("| Way to run | Runs timed | Runs a second | netsiege is faster by | Target |")
    print("|---|---:|---:|---:|---:|")
    print(f"| `netsiege sweep` | {runs:,} | {ours:,.0f} | | |")
    for name, theirs in baselines.items():
        print(f"| {name} | {arguments.jobs} | {theirs:.1f} | {ours / theirs:.0f}× | {TARGET}× |")


if __name__ == "__main__":
    main()
