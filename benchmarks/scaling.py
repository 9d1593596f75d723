"""How the time and memory of a best response grow with n, on ordinary and on hostile shapes.

    python -m benchmarks.scaling [--figure docs/figures/scaling]

Each figure is the worse of maximum carnage and random attack. Memory is all that the call
allocates at once, touched or not. The last column is the mean turn of a first round.
"""

import argparse
import math
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from netsiege.core import Game, Profile, best_response, run_dynamics, start_network
from netsiege.core.warmup import compile_kernels
from netsiege.pipeline.figures.style import MARKERS, save_figure, styled

from .traversal import seconds, time_response, traversal

SIZES = (10**3, 10**4, 10**5, 10**6)
ROUND_SIZE = 10**4
ADVERSARIES = ("max_carnage", "random_attack")


def path(n: int) -> Profile:
    """Every other player is immunized, so nothing contracts and the forest is n deep."""
    return Profile(n, _chain(np.arange(1, n)), np.arange(1, n, 2))


def star(n: int) -> Profile:
    """Immunized leaves round a vulnerable hub: each one is worth an edge."""
    leaves = np.arange(2, n)
    return Profile(n, np.column_stack([leaves, np.ones_like(leaves)]), leaves)


def caterpillar(n: int) -> Profile:
    """An alternating spine, each of whose players has a leg of the other kind."""
    spine, legs = np.arange(1, n // 2), np.arange(1, n // 2) + n // 2
    edges = np.concatenate([_chain(spine), np.column_stack([legs, spine])])
    return Profile(n, edges, np.concatenate([spine[::2], legs[1::2]]))


def islands(n: int) -> Profile:
    """Vulnerable paths of the sizes 2, 4, 6, …, and an odd room: the whole knapsack runs."""
    sizes = [n // 4 + 1, *range(2, 2 * math.isqrt(3 * n // 4) - 1, 2)]
    parts = np.split(np.arange(1, n), np.cumsum(sizes))[:-1]
    return Profile(n, np.concatenate([_chain(part) for part in parts]))


def _chain(players: np.ndarray) -> np.ndarray:
    return np.column_stack([players[:-1], players[1:]])


# Each shape with α and β. Player 0 responds.
SHAPES: dict[str, tuple[Callable[[int], Profile], str, int]] = {
    "G(n, 2n)": (partial(start_network, "gnm", avg_degree=4, immunized_share=0.2), "2", 2),
    "path": (path, "2", 2),
    "star": (star, "1/2", 2),
    "caterpillar": (caterpillar, "2", 2),
    "many components": (islands, "1", 10**6),
}


class Cost(NamedTuple):
    seconds: float
    traversals: float
    bytes: float


def response_cost(game: Game, profile: Profile) -> Cost:
    ours, theirs = time_response(game, profile, 0)
    tracemalloc.start()
    best_response(game, profile, 0)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return Cost(ours, ours / theirs, peak)


def first_round(game: Game, profile: Profile) -> float:
    baseline = traversal(profile)
    unit = min(seconds(baseline) for _ in range(30))
    return seconds(partial(run_dynamics, game, profile, max_rounds=1)) / profile.n / unit


@styled()
def plot(costs: dict[str, list[Cost]]) -> Figure:
    figure = Figure(figsize=(7.5, 3.2))
    left, right = figure.subplots(1, 2, sharex=True)
    for (name, line), marker in zip(costs.items(), MARKERS, strict=False):
        left.loglog(SIZES, [1e3 * cost.seconds for cost in line], marker=marker, label=name)
        right.loglog(SIZES, [cost.bytes / 2**20 for cost in line], marker=marker)
    for ax, label in ((left, "time of a best response (ms)"), (right, "memory allocated (MiB)")):
        ax.set(xlabel="players, n", ylabel=label)
        ax.xaxis.set_major_formatter("{x:,.0f}")
        ax.yaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper center", ncols=len(costs))
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", type=Path, help="write the plot to this path, plus .png")
    figure = parser.parse_args().figure
    compile_kernels()
    best_response(Game(1, 1), Profile(1), 0)
    print("Traversals, and in brackets bytes for each player and edge:\n")
    print("| Shape |", *(f"n = {n:,} |" for n in SIZES), f"Turn, n = {ROUND_SIZE:,} |")
    print("|---" * (len(SIZES) + 2) + "|")
    costs: dict[str, list[Cost]] = {}
    for name, (make, alpha, beta) in SHAPES.items():
        games = [Game(alpha, beta, adversary) for adversary in ADVERSARIES]
        costs[name], cells = [], []
        for profile in map(make, SIZES):
            worst = Cost(*np.max([response_cost(game, profile) for game in games], axis=0))
            costs[name].append(worst)
            size = profile.n + len(profile.edge_array)
            cells.append(f"{worst.traversals:.1f} ({worst.bytes / size:.0f})")
        turn = max(first_round(game, make(ROUND_SIZE)) for game in games)
        print(f"| {name} | {' | '.join(cells)} | {turn:.2g} |", flush=True)
    if figure:
        save_figure(plot(costs), figure, formats=["png"])


if __name__ == "__main__":
    main()
