"""What the ways to play cost beside a round in index order, and `utility` beside a best response.

    python -m benchmarks.ways

A noisy round starts from another network, in which more players have to move. So it is also set
beside an index round from that network, and that ratio is held to the target.
Times are CPU seconds, the best of several turns. The exit status is 1 if a target is missed.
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

N, SEEDS, TURNS = 1000, range(5), 5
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


def best_seconds(works: Sequence[Work]) -> list[float]:
    """Time each list of calls in turn. The first turn compiles."""
    turns = [
        [cpu_seconds(partial(call_all, calls)) / len(calls) for calls in works]
        for _ in range(1 + TURNS)
    ]
    return list(map(min, zip(*turns, strict=True)))


def one_round(game: Game, profile: Profile, schedule: Schedule) -> object:
    return next(play_rounds(choose_solver(game, N), schedule, profile, record=False))


def rounds() -> Iterator[bool]:
    header("Adversary", "Round", "index, ms", *list(WAYS)[1:], "noise, same network")
    for adversary, (name, played) in product(ADVERSARIES, {"first": 0, "at rest": 100}.items()):
        game = Game(2, 2, adversary)
        starts = (start_network("erdos_renyi", N, seed=seed) for seed in SEEDS)
        profiles = [run_dynamics(game, start, max_rounds=played).profile for start in starts]
        cases = [
            [(x, Schedule(x, seed=seed, **way)) for seed, x in zip(SEEDS, profiles, strict=True)]
            for way in WAYS.values()
        ]
        cases.append([(flipped(x, noisy.mistakes(1)), Schedule(x)) for x, noisy in cases[-1]])
        works = [[partial(one_round, game, *case) for case in each] for each in cases]
        index, *others, noise, erred = best_seconds(works)
        ratios = [*(x / index for x in others), noise / index, noise / erred]
        row(adversary, name, f"{1000 * index:.2f}", *(f"{ratio:.2f}" for ratio in ratios))
        yield max(*ratios[:-2], ratios[-1]) <= MOST_FOR_A_ROUND


def utilities() -> Iterator[bool]:
    sizes = (100, 1000, 10_000)
    header("utility / best response", *(f"n = {n:,}" for n in sizes))
    for adversary in ADVERSARIES:
        game, ratios = Game(2, 2, adversary), []
        for profile in map(mixed, sizes):
            one, best = best_seconds(
                [
                    [partial(f, game, profile, v) for v in range(50)]
                    for f in (utility, best_response)
                ]
            )
            ratios.append(one / best)
        row(adversary, *(f"{ratio:.2f}" for ratio in ratios))
        yield max(ratios) <= MOST_FOR_UTILITY


if __name__ == "__main__":
    sys.exit(not all([*rounds(), *utilities()]))
