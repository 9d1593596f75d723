"""Two Ray workers against two bare processes that loop over the core, and what the driver costs.

    python -m benchmarks.workers [--seconds 120]

Each grid gets as many seeds as keep two processes busy for about `--seconds`. The bare processes
take every other seed, draw the start network, call `run_dynamics` and keep nothing. The sweep
writes every table, with MLflow off. Both are timed from their start to their exit.

The driver's cost is its CPU time beyond that of a sweep of one run. One core of it can feed as many
cores as the CPU time of the runs is a multiple of that.
"""

import argparse
import multiprocessing
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor

from netsiege.pipeline.executors.warmup import warm_up
from netsiege.pipeline.parameters import Combination
from netsiege.pipeline.plan import Plan, batches
from netsiege.pipeline.runner import play

from .sweeps import time_sweep

GRIDS = {"n = 30": [30], "n = 1,000": [1000], "n = 20 and 5,000": [20, 5000]}
SETTINGS = ["executor.workers=2", "tracking=none"]
TARGET = 0.85


def loop(sizes: Sequence[int], seeds: range) -> float:
    """Play the runs, and return the CPU time that they took."""
    play(Combination.of(n=8), 0)  # loads the kernels
    began = time.process_time()
    for combination in Plan.of(n=sizes).combinations():
        for seed in seeds:
            play(combination, seed)
    return time.process_time() - began


def seeds_for(sizes: Sequence[int], seconds: float) -> int:
    """Return an even number of seeds that two processes play in about `seconds`."""
    count = 1
    while (spent := loop(sizes, range(count))) < 1:
        count *= 2
    return 2 * max(round(count * seconds / spent), 1)


def time_bare(sizes: Sequence[int], seeds: int) -> tuple[float, float]:
    """Return the seconds from start to exit, and the CPU time of the runs."""
    began = time.perf_counter()
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        work = sum(pool.map(loop, [sizes, sizes], [range(0, seeds, 2), range(1, seeds, 2)]))
    return time.perf_counter() - began, work


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=120)
    arguments = parser.parse_args()
    warm_up(["max_carnage"])
    empty = time_sweep(["n=2", "density=1", "seeds=1", *SETTINGS])

    speeds = ["| Grid | Runs | Bare | Ray | Share of bare speed | Target |", "|---" * 6 + "|"]
    costs = [
        "| Grid | Runs a batch | Work a batch | Driver a batch | Cores fed |",
        "|---" * 5 + "|",
    ]
    for name, sizes in GRIDS.items():
        seeds = seeds_for(sizes, arguments.seconds)
        bare, work = time_bare(sizes, seeds)
        sweep = time_sweep([f"n={','.join(map(str, sizes))}", f"seeds={seeds}", *SETTINGS])
        speeds.append(
            f"| {name} | {sweep.runs:,} | {bare:.0f} s | {sweep.seconds:.0f} s "
            f"| {bare / sweep.seconds:.0%} | {TARGET:.0%} |"
        )
        count = sum(1 for _ in batches(Plan.of(n=sizes, seeds=range(seeds))))
        driver = sweep.driver - empty.driver
        costs.append(
            f"| {name} | {sweep.runs / count:,.0f} | {1000 * work / count:,.0f} ms "
            f"| {1000 * driver / count:.1f} ms | {work / driver:,.0f} |"
        )
    print(*speeds, "", f"A sweep of one run takes {empty.seconds:.1f} s.", "", *costs, sep="\n")


if __name__ == "__main__":
    main()
