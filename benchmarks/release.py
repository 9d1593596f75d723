"""Today's netsiege beside the release, timed in turn.

    python -m benchmarks.release [--turns 3] [--commit HASH] [PART ...]

Each row is the best of its turns on either side. It needs a clone with the release's commit.
"""

import argparse
import io
import json
import logging
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from subprocess import PIPE

from netsiege.core import Game, best_response, run_dynamics, start_network
from netsiege.pipeline import read_network

from . import solver as solver_benchmark
from .reading import STYLES, write
from .traversal import cpu_seconds, seconds

RELEASE = "1e20b41"
ROOT = Path(__file__).parents[1]
COSTS = ",".join(str(step / 2) for step in range(1, 11))

Side = dict[str, str]  # The environment in which a new Python imports one netsiege or the other.
Sides = tuple[Side, Side]  # The release's, and today's.
Row = tuple[str, list[tuple[float, float]]]  # Some work, and its seconds on both in each turn.


@contextmanager
def both_sides(commit: str = RELEASE) -> Iterator[Sides]:
    """Unpack the release, and yield its side and today's. Neither joins a Ray or an MLflow."""
    foreign = ("RAY_ADDRESS", "MLFLOW_TRACKING_URI", "NETSIEGE_COMPILE_FIRST")
    today = {name: value for name, value in os.environ.items() if name not in foreign}
    command = ["git", "archive", "--prefix=netsiege/", commit, "conf", "core", "pipeline"]
    archive = subprocess.check_output(command, cwd=ROOT)
    with tempfile.TemporaryDirectory() as site, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(site, filter="data")
        Path(site, "netsiege", "__init__.py").touch()
        # Its kernels are cached by their text, beside today's, and so are compiled only once.
        kernels = str(ROOT / "core/compiled/__pycache__")
        yield today | {"PYTHONPATH": site, "NUMBA_CACHE_DIR": kernels}, today


mixed = cache(solver_benchmark.mixed)


def response_seconds(adversary: str, n: int) -> float:
    call = partial(best_response, Game(2, 2, adversary), mixed(n), 0)
    return min(cpu_seconds(call) for _ in range(max(2, 30_000 // n)))


def run_seconds(adversary: str, n: int, rule: str) -> float:
    starts = [start_network("erdos_renyi", n, seed=seed) for seed in range(max(1, 3000 // n))]
    play = partial(run_dynamics, Game(2, 2, adversary), rule=rule)
    return cpu_seconds(lambda: list(map(play, starts))) / len(starts)


def compiling_seconds() -> float:
    """Time a first run, in a process that has compiled nothing."""
    return cpu_seconds(partial(run_dynamics, Game(2, 2), start_network("erdos_renyi", 50)))


def reading_seconds(style: int) -> float:
    logging.disable()
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "edges.txt"), STYLES[style], 10**6)
        return seconds(partial(read_network, path))


def serve() -> None:
    """Answer calls of the functions above, with whichever netsiege this process has."""
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(globals()[name](*arguments), flush=True)


def in_processes(calls: dict[str, list[object]], sides: Sides, turns: int) -> Iterator[Row]:
    """Let one process of each side make the calls. They take turns call by call."""
    command = [sys.executable, "-c", f"from {__spec__.name} import serve; serve()"]

    def start(side: Side) -> subprocess.Popen[bytes]:
        return subprocess.Popen(command, cwd=ROOT, env=side, stdin=PIPE, stdout=PIPE)

    def ask(process: subprocess.Popen[bytes], call: list[object]) -> float:
        assert process.stdin and process.stdout
        process.stdin.write(json.dumps(call).encode() + b"\n")
        process.stdin.flush()
        return float(process.stdout.readline())

    with start(sides[0]) as then, start(sides[1]) as now:
        for work, call in calls.items():
            yield work, [(ask(then, call), ask(now, call)) for _ in range(turns)]


def solver(sides: Sides, turns: int) -> Iterator[Row]:
    calls: dict[str, list[object]] = {}
    for adversary in ("max_carnage", "random_attack"):
        for n in (10**3, 10**4, 10**5, 10**6):
            calls[f"One best response, n = {n:,}, {adversary}"] = ["response_seconds", adversary, n]
        for n, rule in (
            (30, "best_response"),
            (100, "swapstable"),
            *((n, "best_response") for n in (10**3, 10**4)),
        ):
            calls[f"A {rule} run, n = {n:,}, {adversary}"] = ["run_seconds", adversary, n, rule]
    return in_processes(calls, sides, 5 * turns)


def compiling(sides: Sides, turns: int) -> Iterator[Row]:
    work, times = "Compiling the kernels of a run", []
    for _ in range(turns):
        with tempfile.TemporaryDirectory() as top:
            then, now = (side | {"NUMBA_CACHE_DIR": f"{top}/{i}"} for i, side in enumerate(sides))
            times += dict(in_processes({work: ["compiling_seconds"]}, (then, now), 1))[work]
    yield work, times


def reading(sides: Sides, turns: int) -> Iterator[Row]:
    calls: dict[str, list[object]] = {
        f"Reading 1,000,000 edges: {style.name}": ["reading_seconds", number]
        for number, style in enumerate(STYLES)
    }
    return in_processes(calls, sides, turns)


def time_sweep(words: str, side: Side) -> float:
    """Time `netsiege sweep` from its start to its exit, on a new MLflow store that gets it all."""
    command = [sys.executable, "-m", "netsiege.pipeline.cli", "sweep", *words.split()]
    command.append("tracking.patience=3600")
    with tempfile.TemporaryDirectory() as folder:
        return seconds(
            partial(subprocess.run, command, cwd=folder, env=side, stdout=sys.stderr, check=True)
        )


def quickstart(sides: Sides, turns: int) -> Iterator[Row]:
    cold, warm = [], []
    for _ in range(turns):
        with tempfile.TemporaryDirectory() as top:
            then, now = (side | {"NUMBA_CACHE_DIR": f"{top}/{i}"} for i, side in enumerate(sides))
            sweep = partial(time_sweep, "experiment=quickstart")
            cold.append((sweep(then), sweep(now)))
            warm.append((sweep(then), sweep(now)))
    yield "The quickstart, with nothing compiled", cold
    yield "The quickstart, once compiled", warm


def throughput(sides: Sides, turns: int) -> Iterator[Row]:
    sweep = partial(time_sweep, f"n=30 alpha={COSTS} beta={COSTS} seeds=1000")
    times = [(sweep(sides[0]), sweep(sides[1])) for _ in range(turns)]
    yield "A sweep of 100,000 runs at n = 30", times


PARTS = {part.__name__: part for part in (solver, compiling, quickstart, throughput, reading)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--commit", default=RELEASE, help="of the release to compare with")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    arguments = parser.parse_args()
    parts = [PARTS[name] for name in arguments.parts or PARTS]
    print("| Work | Release, s | Today, s | Ratio |\n|---|---:|---:|---:|")
    with both_sides(arguments.commit) as sides:
        for part in parts:
            for work, times in part(sides, arguments.turns):
                then, now = map(min, zip(*times, strict=True))
                print(f"| {work} | {then:.3g} | {now:.3g} | {now / then:.2f} |", flush=True)


if __name__ == "__main__":
    main()
