"""What the ways to play cost beside a round in index order, and `utility` beside a best response.

    python -m benchmarks.ways

Mistakes upset a network at rest, so a noisy round has moves to make where a quiet one has none. The
target for noise is therefore an index round from the network that the mistakes leave. The ratio to
the quiet round is printed too.

Under maximum disruption a few hard turns take most of a first round, and which those are depends on
the order. A mean over five networks can be off by a factor of two, so it takes fifty.

Times are CPU seconds, the best of several repeats. The exit status is 1 if a target is missed.
"""

import random
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

from benchmarks.disruption import header, row
from benchmarks.solver import mixed
from benchmarks.traversal import cpu_seconds
from netsiege.core import Game, Profile, best_response, run_dynamics, start_network, utility
from netsiege.core.dynamics.rounds import play_rounds
from netsiege.core.dynamics.schedule import Schedule
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.model.switches import flipped
from netsiege.core.solvers import choose_solver

N, SEEDS = 1000, range(50)
GAMES = {name: Game(2, 2, name) for name in ADVERSARIES} | {"attacks=0": Game(2, 2, attacks=0)}
WAYS: dict[str, dict[str, Any]] = {
    "index": {},
    "reshuffle": {"order": "reshuffle"},
    "simultaneous": {"order": "simultaneous"},
    "list": {"order": random.Random(0).choices(range(N), k=N)},
    "random ties": {"ties": "random"},
    "noise": {"noise": "0.1", "noisy_rounds": 1},
}
MOST_FOR_A_ROUND, MOST_FOR_UTILITY = 2, 1

Work = Sequence[Callable[[], object]]


def call_all(calls: Work) -> None:
    for call in calls:
        call()


def best_seconds(works: Sequence[Work], repeats: int) -> list[float]:
    """Time each list of calls in turn. The first pass compiles."""
    turns = [
        [cpu_seconds(partial(call_all, calls)) / len(calls) for calls in works]
        for _ in range(1 + repeats)
    ]
    return list(map(min, zip(*turns, strict=True)))


def one_round(game: Game, profile: Profile, schedule: Schedule) -> object:
    return next(play_rounds(choose_solver(game, N), schedule, profile, record=False))


def rounds() -> Iterator[bool]:
    header("Adversary", "Round", "index, ms", *list(WAYS)[1:], "noise, same network")
    for (adversary, game), (name, played) in product(
        GAMES.items(), {"first": 0, "at rest": 100}.items()
    ):
        starts = (start_network("erdos_renyi", N, seed=seed) for seed in SEEDS)
        profiles = [run_dynamics(game, start, max_rounds=played).profile for start in starts]
        cases = [
            [(x, Schedule(x, seed=seed, **way)) for seed, x in zip(SEEDS, profiles, strict=True)]
            for way in WAYS.values()
        ]
        cases.append([(flipped(x, noisy.mistakes(1)), Schedule(x)) for x, noisy in cases[-1]])
        works = [[partial(one_round, game, *case) for case in each] for each in cases]
        index, *others, noise, erred = best_seconds(works, 2)
        ratios = [*(x / index for x in others), noise / index, noise / erred]
        row(adversary, name, f"{1000 * index:.2f}", *(f"{ratio:.2f}" for ratio in ratios))
        yield max(*ratios[:-2], ratios[-1]) <= MOST_FOR_A_ROUND


def utilities() -> Iterator[bool]:
    sizes = (100, 1000, 10_000)
    header("utility / best response", *(f"n = {n:,}" for n in sizes))
    for adversary, game in GAMES.items():
        ratios = []
        for profile in map(mixed, sizes):
            works = [
                [partial(f, game, profile, v) for v in range(50)] for f in (utility, best_response)
            ]
            one, best = best_seconds(works, 5)
            ratios.append(one / best)
        row(adversary, *(f"{ratio:.2f}" for ratio in ratios))
        yield max(ratios) <= MOST_FOR_UTILITY


if __name__ == "__main__":
    sys.exit(not all([*rounds(), *utilities()]))
