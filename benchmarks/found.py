"""Which share of all equilibria do the dynamics find, by the runs and by the starts and orders?

It prints the table of docs/findings/small_games.md, for the 27 games of
`experiment=small_dynamics`.

python -m benchmarks.found [--n 8] [--runs 4000]
"""

import argparse
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from netsiege.core import Game, Profile, find_equilibria, run_dynamics, start_network
from netsiege.core.theory.census.ranges import network_key

from .theory import table

ADVERSARIES = ("max_carnage", "random_attack", "max_disruption")
GAMES = [Game(*values) for values in product((0.5, 1, 2), (1, 2, 4), ADVERSARIES)]


class Way(NamedTuple):
    starts: str
    start: Callable[[int, int], Profile]
    dynamics: dict[str, Any]


def erdos_renyi(n: int, seed: int) -> Profile:
    density, share = (0.1, 0.2, 0.3, 0.5, 0.7)[seed % 5], seed % 2 / 2
    return start_network("erdos_renyi", n, seed=seed, density=density, immunized_share=share)


def sparse(n: int, seed: int) -> Profile:
    m, share = n // 2 + seed % n, Fraction(seed % (n + 1), n)
    return start_network("gnm", n, seed=seed, m=m, immunized_share=share)


def tree(n: int, seed: int) -> Profile:
    return start_network("tree", n, seed=seed, immunized_share=Fraction(seed % (n + 1), n))


def grown(n: int, seed: int) -> Profile:
    return start_network("grown", n, seed=seed)


WAYS = (
    Way("Erdős–Rényi", erdos_renyi, {"order": "index"}),
    Way("Erdős–Rényi", erdos_renyi, {"order": "reshuffle", "ties": "random"}),
    Way("Sparse", sparse, {"order": "random"}),
    Way("Trees", tree, {"order": "random"}),
    Way("Grown", grown, {"order": "random"}),
)


def first_finds(n: int, runs: int) -> Iterator[list[float]]:
    """Yield for each equilibrium of each game the first seed with which each way ends in it."""
    starts = [[way.start(n, seed) for seed in range(runs)] for way in WAYS]
    for game in GAMES:
        key = cache(network_key)
        first = {key(each): [math.inf] * len(WAYS) for each in find_equilibria(game, n).equilibria}
        for (place, way), seed in product(enumerate(WAYS), range(runs)):
            result = run_dynamics(game, starts[place][seed], seed=seed, **way.dynamics)
            if result.outcome == "equilibrium":
                seeds = first[key(result.profile)]  # A KeyError would be a gap in the census.
                seeds[place] = min(seeds[place], seed)
        yield from first.values()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--n", type=int, default=8)
    parser.add_argument("--runs", type=int, default=4000, help="of each game, in each way")
    arguments = parser.parse_args()
    first = np.array(list(first_finds(arguments.n, arguments.runs)))
    counts = [arguments.runs // part for part in (40, 10, 4, 1)]

    def shares(runs_before: Any) -> list[str]:
        return [f"{np.mean(runs_before < count):.0%}" for count in counts]

    rows = [
        [way.starts, " ".join(f"`{k}={v}`" for k, v in way.dynamics.items()), *shares(seeds)]
        for way, seeds in zip(WAYS, first.T, strict=True)
    ]
    rows.append(["All five in turn", "", *shares(first.min(axis=1) * len(WAYS))])
    print(table(["Starts", "Play", *(f"{count:,} runs" for count in counts)], rows))
    found, total = np.isfinite(first), len(WAYS) * arguments.runs
    print(f"All {total:,} runs a game find {found.any(axis=1).sum():,} of {len(first):,}.")
    print("Found in one way only:", found[found.sum(axis=1) == 1].sum(axis=0).tolist())


if __name__ == "__main__":
    main()
