"""What a best response, a turn and a swapstable run cost, at α = β = 2.

python -m benchmarks.solver [--largest-run 100000]
"""

import argparse
import time
from collections.abc import Iterator
from functools import partial

from netsiege.core import Game, run_dynamics, start_network
from netsiege.core.warmup import compile_kernels

from .reading import peak_mebibytes
from .traversal import seconds, time_response, traversal

GAMES = [Game(2, 2, "max_carnage"), Game(2, 2, "random_attack")]
PLAYERS_TIMED = 5
# n, the runs to average over, and the target in traversals.
TURNS = [(10**3, 20, 0.5), (10**4, 3, 0.1), (10**5, 1, 0.05)]


def responses() -> Iterator[str]:
    """The mean over some players, on G(n, 2n) with 20% immunized."""
    for n in (10**3, 10**4, 10**5, 10**6):
        profile = start_network("gnm", n, m=2 * n, immunized_share=0.2)
        cells = []
        for game in GAMES:
            times = [time_response(game, profile, player) for player in range(PLAYERS_TIMED)]
            ours, theirs = map(sum, zip(*times, strict=True))
            cells.append(f"{ours / theirs:.2f} ({duration(ours / PLAYERS_TIMED)})")
        yield row(f"One best response, n = {n:,}", cells, "≤ 0.6")


def turns(largest: int) -> Iterator[str]:
    """A run's time over n × (rounds + 1), from Erdős–Rényi networks of average degree 5."""
    for n, runs, target in TURNS:
        if n > largest:
            return
        starts = [start_network("erdos_renyi", n, seed=seed) for seed in range(runs)]
        cells = []
        for game in GAMES:
            spent = traversals = 0.0
            for start in starts:
                baseline = traversal(start)
                unit = min(seconds(baseline) for _ in range(30))
                began = time.perf_counter()
                rounds = run_dynamics(game, start).rounds
                spent += time.perf_counter() - began
                traversals += unit * n * (rounds + 1)
            cells.append(f"{spent / traversals:.2g} (a run: {duration(spent / runs)})")
        yield row(f"Mean turn, n = {n:,}", cells, f"≤ {target}")


def swapstable() -> str:
    starts = [start_network("erdos_renyi", 100, seed=seed) for seed in range(100)]
    cells = []
    for game in GAMES:
        spent = {"swapstable": 0.0, "best_response": 0.0}
        for start in starts:
            for rule in spent:
                run = partial(run_dynamics, game, start, rule=rule)
                spent[rule] += min(seconds(run) for _ in range(3))
        ratio = spent["swapstable"] / spent["best_response"]
        cells.append(f"{ratio:.1f}× ({duration(spent['swapstable'] / len(starts))})")
    return row("Swapstable run over best-response run, n = 100", cells, "≤ 10×")


def duration(spent: float) -> str:
    unit, size = next(u for u in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)) if spent >= u[1])
    return f"{spent / size:.{0 if spent >= 10 * size else 1}f} {unit}"


def row(work: str, cells: list[str], target: str) -> str:
    return f"| {work} | {' | '.join(cells)} | {target} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest-run", type=int, default=10**5)
    largest = parser.parse_args().largest_run
    compile_kernels()
    print("| Work | Maximum carnage | Random attack | Target |\n|---|---|---|---|")
    print(*turns(largest), sep="\n", flush=True)
    peak = peak_mebibytes()
    print(swapstable(), *responses(), sep="\n")
    print(f"\nThe process that played the runs peaked at {peak:,.0f} MiB.")


if __name__ == "__main__":
    main()
