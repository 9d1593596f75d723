"""What a census and the stable costs take, and a census of n = 9 that is killed and resumed.

    python -m benchmarks.census [--no-nine]

Times are CPU seconds on one core. The baseline checks one profile of each network, and no other
choice of owners, with `check_equilibrium`; it is timed on a sample.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from netsiege import (
    Game,
    check_equilibrium,
    find_equilibria,
    load_census,
    run_dynamics,
    stable_costs,
    start_network,
)
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.theory.census.ranges import GRAPHS, graph_codes, range_count, search_range
from netsiege.core.warmup import compile_kernels
from netsiege.pipeline.store import Store

from .traversal import cpu_seconds

SAMPLED_RANGES = 12
EQUILIBRIA = 30


def census_rows() -> Iterator[str]:
    for n in (7, 8, 9, 10):
        cells = []
        for adversary in ADVERSARIES:
            game = Game(2, 2, adversary)
            graph_codes.cache_clear()
            if n < 9:
                spent = cpu_seconds(partial(find_equilibria, game, n))
            else:
                spent = cpu_seconds(partial(graph_codes, n - 1))
                sample = random.Random(0).sample(range(range_count(n)), SAMPLED_RANGES)
                began = time.process_time()
                graphs = sum(search_range(game, n, number)[0] for number in sample)
                spent += (time.process_time() - began) * GRAPHS[n] / graphs
            profiles = [
                start_network("gnm", n, m=n, immunized_share=0.5, seed=x) for x in range(50)
            ]
            each = sum(cpu_seconds(partial(check_equilibrium, game, x)) for x in profiles) / len(
                profiles
            )
            cells.append(
                f"{spent:,.{2 * (spent < 10)}f} s ({each * GRAPHS[n] * 2**n / spent:,.0f}×)"
            )
        yield f"| {n}{', from a sample' * (n > 8)} | {GRAPHS[n]:,} | {' | '.join(cells)} |"


def stable_costs_rows() -> Iterator[str]:
    for adversary in ADVERSARIES:
        game, ratios, proven = Game(2, 2, adversary), [], 0
        for seed in range(EQUILIBRIA):
            rest = run_dynamics(game, start_network("erdos_renyi", 1000, seed=seed)).profile
            proven += stable_costs(rest, adversary).proven
            calls = partial(stable_costs, rest, adversary), partial(check_equilibrium, game, rest)
            turns = [[cpu_seconds(call) for call in calls] for _ in range(5)]
            ours, check = map(min, zip(*turns, strict=True))
            ratios.append(ours / check)
        yield (
            f"Stable costs, {adversary}: {min(ratios):.1f} to {max(ratios):.1f} checks, "
            f"{proven} of {EQUILIBRIA} proven"
        )


def nine() -> str:
    """Kill a census on two Ray workers a third of the way, resume it, and count its graphs."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        words = ["census", "n=9", f"out={out}", "executor.address=local", "executor.workers=2"]
        command = [sys.executable, "-m", "netsiege", *words, "tracking=off"]
        began, killed_at = time.perf_counter(), 0
        with subprocess.Popen(command, stdout=sys.stderr, start_new_session=True) as first:
            while killed_at < range_count(9) / 3 and first.poll() is None:
                time.sleep(1)
                killed_at = (
                    len(Store(out).read("ranges", ["range"])) if (out / "ranges").exists() else 0
                )
            os.killpg(first.pid, signal.SIGKILL)
        subprocess.run(command, stdout=sys.stderr, check=True)
        spent = time.perf_counter() - began
        ranges, [found] = Store(out).read("ranges").to_pandas(), load_census(out).found
    if not ranges["range"].is_unique or ranges.graphs.sum() != GRAPHS[9]:
        raise SystemExit("FAILED: the ranges do not hold every graph once")
    if not all(check_equilibrium(Game(2, 2), profile) for profile in found.equilibria):
        raise SystemExit("FAILED: a profile is no equilibrium")
    return (
        f"n = 9, killed at {killed_at} of {len(ranges)} ranges and resumed, {spent:.0f} s: {found}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--no-nine", action="store_true")
    arguments = parser.parse_args()
    compile_kernels(ADVERSARIES)
    find_equilibria(Game(2, 2), 4)
    print(f"| n | Graphs | {' | '.join(ADVERSARIES)} |\n|---|---:|---:|---:|---:|")
    for line in (*census_rows(), "", *stable_costs_rows()):
        print(line, flush=True)
    if not arguments.no_nine:
        print(nine())


if __name__ == "__main__":
    main()
