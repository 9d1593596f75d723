"""Maximum disruption: the time of whole runs, and how far proven best responses reach.

    python -m benchmarks.disruption [--full]

Times are CPU seconds of this one process, without compilation. A ratio is to maximum carnage on
the same networks. The exit status is 1 unless the 100 runs in the paper's setting are all proven
and fit in ten minutes, here on one core.
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from netsiege.core import Game, best_response, run_dynamics
from netsiege.core.starts import start_network
from netsiege.core.warmup import compile_kernels

T = TypeVar("T")

ALPHAS = ("1/2", "2", "5")
BETA = 2
PLAYERS_ASKED = 5
# Sparse networks are the hard ones: they give a player many components to choose from.
NETWORKS = {
    "average degree 5": partial(start_network, "erdos_renyi", avg_degree=5),
    "average degree 1.5": partial(start_network, "erdos_renyi", avg_degree=1.5),
    "tree": partial(start_network, "tree"),
    "Barabási–Albert": partial(start_network, "barabasi_albert"),
}


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")


def play(n: int, alpha: str, seeds: int) -> tuple[float, int]:
    """Print one row about whole runs, and return their seconds and their unproven turns."""
    starts = [start_network("erdos_renyi", n, seed=seed) for seed in range(seeds)]
    game, carnage = Game(alpha, BETA, "max_disruption"), Game(alpha, BETA)
    seconds, results = timed(lambda: [run_dynamics(game, start) for start in starts])
    baseline, _ = timed(lambda: [run_dynamics(carnage, start) for start in starts])
    proven = sum(not result.unproven_turns for result in results)
    equilibria = sum(result.outcome == "equilibrium" for result in results)
    row(n, alpha, seeds, proven, equilibria, f"{seconds / seeds:.3f}", f"{seconds / baseline:,.0f}")
    return seconds, sum(result.unproven_turns for result in results)


def respond(network: str, n: int) -> None:
    """Print one row about single best responses, for each α and a few players."""
    profile = NETWORKS[network](n, immunized_share=0.2)
    asked = [(alpha, player) for alpha in ALPHAS for player in range(PLAYERS_ASKED)]

    def ask(adversary: str) -> tuple[Sequence[float], Sequence[bool]]:
        calls = [partial(best_response, Game(a, BETA, adversary), profile, p) for a, p in asked]
        answers = [timed(call) for call in calls]
        return [seconds for seconds, _ in answers], [move.proven for _, move in answers]

    (seconds, proven), (baseline, _) = ask("max_disruption"), ask("max_carnage")
    median = statistics.median(seconds)
    times = f"{1000 * median:,.1f}", f"{1000 * max(seconds):,.0f}"
    ratio = f"{median / statistics.median(baseline):,.0f}"
    row(network, f"{n:,}", f"{sum(proven)} of {len(proven)}", *times, ratio)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="add runs at n = 500 and 1,000")
    full = parser.parse_args().full
    compile_kernels(("max_carnage", "max_disruption"))

    header("n", "α", "runs", "every turn proven", "equilibria", "seconds a run", "× carnage")
    seconds, unproven = play(50, "2", 100)
    for n, seeds in [(20, 20), (50, 20), (100, 5), (200, 2)] + full * [(500, 1), (1000, 1)]:
        for alpha in ALPHAS:
            if (n, alpha) != (50, "2"):
                play(n, alpha, seeds)

    header("network", "n", "proven", "median ms", "slowest ms", "× carnage")
    for network in NETWORKS:
        for n in (100, 1_000, 10_000, 100_000):
            respond(network, n)

    print(f"\nThe paper's setting: {seconds:.1f} s, {unproven} turns unproven.")
    return 0 if seconds <= 600 and not unproven else 1


if __name__ == "__main__":
    sys.exit(main())
