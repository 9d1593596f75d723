"""Maximum disruption: the time of whole runs and of a check, and how far proofs reach.

    python -m benchmarks.disruption [--network FILE] [--full]

Times are CPU seconds of this one process, without compilation. A ratio is to maximum carnage on
the same networks. The exit status is 1 unless, at α = β = 2, every turn is proven, runs take at
most 25 times as long as under carnage, and the check takes at most a minute.
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import TypeVar

import numpy as np

from netsiege.core import Game, Profile, best_response, check_equilibrium, run_dynamics
from netsiege.core.starts import start_network
from netsiege.core.warmup import compile_kernels
from netsiege.pipeline import read_network

T = TypeVar("T")

ALPHAS = ("1/2", "2", "5")
BETA = 2
PLAYERS_ASKED = 5
MOST_RATIO, MOST_CHECK_SECONDS = 25, 60
# The runs at α = 2 that must meet the ratio, and those that --full adds, by n.
RUNS, MORE_RUNS = {100: 50, 1000: 10}, {20: 100, 50: 100, 100: 20, 1000: 3}
INTERNET_PLAYERS, HUBS = 6474, 100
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


def play(n: int, alpha: str, seeds: int) -> bool:
    """Print one row about whole runs, and return whether they are all proven and quick enough."""
    starts = [start_network("erdos_renyi", n, seed=seed) for seed in range(seeds)]
    game, carnage = Game(alpha, BETA, "max_disruption"), Game(alpha, BETA)
    seconds, results = timed(lambda: [run_dynamics(game, start) for start in starts])
    baseline, _ = timed(lambda: [run_dynamics(carnage, start) for start in starts])
    proven = sum(not result.unproven_turns for result in results)
    equilibria = sum(result.outcome == "equilibrium" for result in results)
    ratio = seconds / baseline
    row(n, alpha, seeds, proven, equilibria, f"{1000 * seconds / seeds:,.1f}", f"{ratio:,.1f}")
    return proven == seeds and ratio <= MOST_RATIO


def like_the_internet() -> Profile:
    """Return a network with the players of the Internet's graph, and about its edges."""
    edges = start_network("barabasi_albert", INTERNET_PLAYERS).edge_array
    hubs = np.argsort(-np.bincount(edges.ravel()), kind="stable")[:HUBS]
    return Profile(INTERNET_PLAYERS, edges, hubs)


def check(name: str, profile: Profile) -> bool:
    """Print one row about a check of all players, and return whether it is proven and in time."""
    game = Game(2, BETA, "max_disruption")
    seconds, verdict = timed(lambda: check_equilibrium(game, profile))
    row(name, f"{profile.n:,}", f"{len(verdict.deviations):,}", verdict.proven, f"{seconds:.1f}")
    return verdict.proven and seconds <= MOST_CHECK_SECONDS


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
    parser.add_argument("--network", type=Path, help="check this file, such as as20000102.txt")
    parser.add_argument("--full", action="store_true", help="add other α, and single turns")
    arguments = parser.parse_args()
    compile_kernels(("max_carnage", "max_disruption"))

    header("n", "α", "runs", "every turn proven", "equilibria", "ms a run", "× carnage")
    met = [play(n, "2", seeds) for n, seeds in RUNS.items()]
    for (n, seeds), alpha in product(MORE_RUNS.items(), ALPHAS if arguments.full else ()):
        if alpha != "2" or n not in RUNS:
            play(n, alpha, seeds)

    header(f"check, with {HUBS} hubs immunized", "n", "can gain", "proven", "seconds")
    if path := arguments.network:
        met.append(check(path.name, read_network(path, immunized_top=HUBS)))
    else:
        met.append(check("Barabási–Albert", like_the_internet()))

    if arguments.full:
        header("network", "n", "proven", "median ms", "slowest ms", "× carnage")
        for network, n in product(NETWORKS, (100, 1_000, 10_000, 100_000)):
            respond(network, n)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
