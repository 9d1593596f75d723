"""The waits around the solver, beside the release, timed in turn.

    python -m benchmarks.waits [--turns 3] [--side 200] [PART ...]

Each row is the best of its turns on either side. It needs a clone with the release's commit.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from netsiege.core import Game, Profile
from netsiege.pipeline import run_sweep
from netsiege.pipeline.config import load_settings
from netsiege.pipeline.store import Store
from netsiege.pipeline.store.writer import open_writer
from netsiege.pipeline.study.structure import diameter
from netsiege.pipeline.sweeps.backfill import Backfill

from .release import RELEASE, ROOT, Side, both_sides
from .traversal import cpu_seconds, seconds

PARTS = 2000
PLAYERS = 10_000
FIRST_CALLS = """
import sys
from netsiege.core import Game, Profile, best_response, check_equilibrium, evaluate, run_dynamics
game, start = Game(1, 2), Profile(6, [(0, 1), (1, 2), (3, 4)], [1])
for _ in range(int(sys.argv[1])):
    best_response(game, start, 5), evaluate(game, start)
    check_equilibrium(game, start), run_dynamics(game, start)
"""


def measure_seconds() -> float:
    """Look for runs that lack a measure in a folder of many parts, which are copies of one."""
    words = ["n=8", "seeds=1", "measures=excess_edges", "out=a", "executor=local", "tracking=off"]
    run_sweep(*words)
    with open_writer(settings := load_settings(words)) as writer:
        part = max(Path("a/runs").iterdir())
        for number in range(10, PARTS + 10):
            shutil.copy(part, part.with_name(f"part-{number:08d}.parquet"))
        return cpu_seconds(partial(list, Backfill(settings, Store("a"), writer).jobs()))


def diameter_seconds() -> float:
    """Time it on two joined stars."""
    edges = [(0, 1), *((player, player % 2) for player in range(2, PLAYERS))]
    call = partial(diameter, Game(2, 2))
    call(Profile(2, [(0, 1)]))
    return cpu_seconds(partial(call, Profile(PLAYERS, edges)))


def later_seconds(tracking: str, out: str) -> float:
    """Time the second sweep of a process. The first goes into the folder `a`."""
    sweep = partial(run_sweep, n=[20, 40], alpha=[0.5, 2], seeds=10, tracking=tracking)
    sweep(out="a")
    return seconds(partial(sweep, out=out))


def first_seconds(turns: int) -> float:
    """Time a whole script that finds nothing compiled."""
    environment = {**os.environ, "NUMBA_CACHE_DIR": "cache", "NETSIEGE_COMPILE_FIRST": ""}
    command = [sys.executable, "-c", FIRST_CALLS, str(turns)]
    return seconds(partial(subprocess.run, command, env=environment, check=True))


def grid_seconds(side: int, seeds: int) -> float:
    run_sweep(n=30, seeds=1, out="compiled", executor="local", tracking="off")
    costs = np.linspace(1, 3, side).round(3) if side > 1 else 2
    return seconds(
        partial(run_sweep, n=30, alpha=costs, beta=costs, seeds=seeds, out="a", tracking="off")
    )


def answer() -> None:
    """Make one call of the functions above, with whichever netsiege this process has."""
    name, *arguments = json.loads(sys.argv[1])
    print(globals()[name](*arguments))


def ask(side: Side, call: list[object]) -> float:
    code = f"import sys; sys.path.append({str(ROOT)!r}); import {__spec__.name} as x; x.answer()"
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", code, json.dumps(call)]
        return float(subprocess.check_output(command, cwd=folder, env=side))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--side", type=int, default=200, help="of the grid")
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help="first, later, grid, measure, diameter"
    )
    arguments = parser.parse_args()
    side = arguments.side
    rows: dict[str, list[tuple[str, list[object]]]] = {
        "measure": [(f"Finding the runs that lack a measure in {PARTS:,} parts", [])],
        "diameter": [(f"The diameter of two joined stars, n = {PLAYERS:,}", [])],
        "first": [
            ("Four first calls on six players, with nothing compiled", [1]),
            ("The same 5,000 times", [5000]),
        ],
        "later": [
            ("A later `run_sweep` of 40 runs", ["mlflow", "b"]),
            ("The same with `tracking=off`", ["off", "b"]),
            ("The same with all runs stored and logged", ["mlflow", "a"]),
        ],
        "grid": [
            (f"{side**2:,} seeds of one combination", [1, side**2]),
            (f"{side} × {side} combinations with one seed each", [side, 1]),
        ],
    }
    print("| Work | Release, s | Today, s | Ratio |\n|---|---:|---:|---:|")
    with both_sides(RELEASE) as sides:
        for part in arguments.parts or rows:
            best = []
            for work, given in rows[part]:
                call = [f"{part}_seconds", *given]
                turns = [[ask(each, call) for each in sides] for _ in range(arguments.turns)]
                then, now = map(min, zip(*turns, strict=True))
                best.append((then, now))
                print(f"| {work} | {then:.3g} | {now:.3g} | {now / then:.2g} |", flush=True)
            if part == "grid":
                then, now = (wide / one for one, wide in zip(*best, strict=True))
                print(f"| The grid over the one combination | {then:.2f}× | {now:.2f}× | |")


if __name__ == "__main__":
    main()
