"""Players who differ: turns on a network that is its own host, and runs with cost factors.

python -m benchmarks.players [NETWORK_FILE]

Without a file, the host is a network of 6,500 players that grew by preferential attachment.
"""

import argparse
import random
import sys
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from netsiege.core import Game, Players, Profile, run_dynamics, start_network
from netsiege.core.dynamics.schedule import DEFAULT_MAX_ROUNDS
from netsiege.core.solvers import _choose, choose_solver
from netsiege.core.solvers.turns import Turns
from netsiege.pipeline import read_network

from .traversal import cpu_seconds, traversal

ADVERSARIES = ("max_carnage", "random_attack")
FACTORS = ["1/2", "3/4", 1, "3/2", 2]
# The most that each may take: traversals for the mean turn, and runs of equal players for a run.
HOST_TARGET, FIXED_TARGET, FACTOR_TARGET = 10, 2, 2
# The traversal is timed among the turns, so that both meet the same load.
TURNS_A_TRAVERSAL = 20


def hosted_games(start: Profile) -> Iterator[tuple[str, Any, int | None]]:
    """Yield each title, its game without an adversary, and its target."""
    rng = random.Random(0)
    weights = [rng.randint(1, 100) for _ in range(start.n)]
    lengths = {tuple(sorted(edge)): rng.randint(1, 20) for edge in start.edges}
    yield "its own host", partial(Game, 2, 2, players=Players(host=start)), HOST_TARGET
    yield "… α = 1/2", partial(Game, "1/2", 2, players=Players(host=start)), HOST_TARGET
    yield (
        "… weights and lengths",
        partial(Game, 2, 200, players=Players(weights, host=lengths)),
        None,
    )
    yield "fixed edges", partial(Game, 2, 2, fixed_edges=True), FIXED_TARGET


def timed_run(game: Game, start: Profile) -> tuple[list[float], float, int]:
    """Play a run. Return the CPU time of each turn and of a traversal, and the unproven turns."""
    solver, profile = choose_solver(game, start.n), start
    solver.respond(start, 0)
    baseline, passes, turns, unproven = traversal(start), [], [], 0
    seen = set[Profile]()
    while profile not in seen and len(seen) < DEFAULT_MAX_ROUNDS:
        seen.add(profile)
        began = time.process_time()
        for stretch in solver.play_turns(profile, Turns.by_number(start.n), True, False):
            turns.append(time.process_time() - began)
            profile, unproven = stretch.profile, unproven + stretch.unproven
            if len(turns) % TURNS_A_TRAVERSAL == 1:
                passes.append(min(cpu_seconds(baseline) for _ in range(2)))
            began = time.process_time()
    return turns, sum(passes) / len(passes), unproven


def on_a_host(start: Profile) -> bool:
    print(f"{start.n:,} players and {len(start.edges):,} edges; times in traversals.\n")
    print("| Game | Adversary | Turns | Unproven | Mean turn | Target | Slowest turn | Run |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    met = True
    for title, game, target in hosted_games(start):
        for adversary in ADVERSARIES:
            turns, unit, unproven = timed_run(game(adversary), start)
            mean = sum(turns) / len(turns) / unit
            print(
                f"| {title} | {adversary} | {len(turns):,} | {unproven} | {mean:.2f} | "
                f"{target or ''} | {max(turns) / unit:.0f} | {sum(turns):.1f} s |",
                flush=True,
            )
            met &= not unproven and mean <= (target or mean)
    return met


def play(adversary: str, players: Players | None, start: Profile) -> int:
    _choose.cache_clear()
    return run_dynamics(Game(2, 2, adversary, players=players), start).rounds


def with_factors(n: int = 10_000, seeds: int = 5) -> bool:
    print(f"\nRuns of {n:,} players from {seeds} starts, with factors from 1/2 to 2.\n")
    print("| Adversary | Rounds: equal | with factors | Run: equal | with factors | Ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    met = True
    for adversary in ADVERSARIES:
        rounds, times = np.zeros(2), np.zeros(2)
        for seed in range(seeds):
            rng, start = random.Random(seed), start_network("erdos_renyi", n, seed=seed)
            factors = rng.choices(FACTORS, k=n), rng.choices(FACTORS, k=n)
            # Each timed run has new players, so that it includes all that is prepared for them.
            runs = [(None, Players(None, *factors)) for _ in range(4)]
            rounds += [play(adversary, players, start) for players in runs.pop()]
            taken = [
                [cpu_seconds(partial(play, adversary, x, start)) for x in each] for each in runs
            ]
            times += np.min(taken, axis=0)
        cells = [f"{x / seeds:.1f}" for x in rounds] + [f"{x / seeds:.3f} s" for x in times]
        print(f"| {adversary} | {' | '.join(cells)} | {times[1] / times[0]:.2f} |", flush=True)
        met &= bool(times[1] <= FACTOR_TARGET * times[0])
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", nargs="?")
    if path := parser.parse_args().network:
        start = read_network(path)
    else:
        start = Profile.from_networkx(nx.barabasi_albert_graph(6_500, 2, seed=0))
    return int(not all([on_a_host(start), with_factors()]))


if __name__ == "__main__":
    sys.exit(main())
