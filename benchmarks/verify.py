"""The long form of the property tests: whole moves against slower ways to find them.

python -m benchmarks.verify [--share 1.0] [--check NAME]
"""

import argparse
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, product
from typing import Any

from netsiege.core import Game, best_response, run_dynamics, start_network
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.solvers import RULES
from netsiege.core.solvers.paper import ADVERSARIES as PAPER_ADVERSARIES
from tests.support.games import random_cases
from tests.support.hubs import SHORTCUTS, compare_with_plain, counting_shortcuts, hub_cases
from tests.support.references import (
    best_over_candidates,
    component_cases,
    dynamics_cases,
    plain_steps,
)

# A check yields, for each game, whether both ways agree, the moves compared, and the game.
Check = Iterator[tuple[bool, int, object]]


def brute_force(adversary: str, games: int) -> Check:
    """n ≤ 9, both rules; half the games price immunization by degree."""
    for per_edge in (False, True):
        for case in random_cases("verify", games // 2, adversary, (1, 9), per_edge):
            agree = all(
                best_response(*case, rule=rule)
                == best_response(*case, rule=rule, solver="brute_force")
                for rule in RULES
            )
            yield agree, len(RULES), case


def candidates(adversary: str, games: int) -> Check:
    """Dozens of players, but at most eight regions and components worth an edge."""
    for case in component_cases("verify", games, adversary):
        yield best_response(*case) == best_over_candidates(*case), 1, case


def plain_loop(adversary: str, games: int) -> Check:
    """Up to 30 rounds under each rule, from every kind of start network, n from 6 to 200."""
    for game, start in dynamics_cases("verify", games, adversary, (6, 200)):
        agree, moves = True, 0
        for rule in RULES:
            result = run_dynamics(game, start, rule=rule, max_rounds=30, record_steps=True)
            rounds = result.rounds + (result.outcome in ("equilibrium", "swapstable"))
            plain = plain_steps(game, start, rule, range(start.n), rounds)
            agree, moves = agree and (result.steps, result.profile) == plain, moves + result.moves
        yield agree, moves, (game, start.edges, start.immunized)


def thinned(adversary: str, games: int) -> Check:
    """A check and two rounds, n from 24 to 120, with every window thinned; mostly around hubs."""
    usual = dynamics_cases("thinned", games // 5, adversary, (24, 120))
    cases = chain(
        ((*case, RULES[seed % 2], seed) for seed, case in enumerate(usual)),
        hub_cases("verify", games - games // 5, adversary, (24, 120)),
    )
    yield from _counted(adversary, cases, always=True)


def large(adversary: str, games: int) -> Check:
    """The same at n = 5,000, where thinning is on by itself. The paper's start comes first."""
    first = Game(2, 2, adversary), start_network("erdos_renyi", 5000), RULES[0], 0
    cases = chain([first], hub_cases("verify", games - 1, adversary, (5000, 5000)))
    yield from _counted(adversary, cases, always=False)


def _counted(adversary: str, cases: Iterable[tuple[Any, ...]], always: bool) -> Check:
    times: Counter[str] = Counter()
    games: Counter[str] = Counter()
    for case in cases:
        with counting_shortcuts(always) as fired:
            agree, moves = compare_with_plain(*case)
        times.update(fired)
        games.update(name for name in SHORTCUTS if fired[name])
        yield agree, moves, case
    counts = (f"{name} {times[name]:,} times in {games[name]:,} games" for name in SHORTCUTS)
    print(f"Under {adversary}: {', '.join(counts)}", file=sys.stderr)


# Each check with its adversaries, and its games for each of them.
CHECKS: dict[str, tuple[Callable[[str, int], Check], tuple[str, ...], int]] = {
    "brute_force": (brute_force, tuple(ADVERSARIES), 10_000),
    "candidates": (candidates, PAPER_ADVERSARIES, 1_000),
    "plain_loop": (plain_loop, PAPER_ADVERSARIES, 5_000),
    "thinned": (thinned, PAPER_ADVERSARIES, 3_250),
    "large": (large, PAPER_ADVERSARIES, 3),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=1.0, help="of the usual number of games")
    parser.add_argument("--check", choices=CHECKS, action="append")
    arguments = parser.parse_args()
    print("| Reference | Adversary | Games | Moves | Games that differ |\n|---|---|--:|--:|--:|")
    failed = False
    for name, adversary in product(arguments.check or CHECKS, ADVERSARIES):
        check, adversaries, count = CHECKS[name]
        if adversary not in adversaries:
            continue
        games = moves = different = 0
        for agree, compared, case in check(adversary, round(count * arguments.share)):
            games, moves, different = games + 1, moves + compared, different + (not agree)
            if not agree:
                print(case, file=sys.stderr)
        print(f"| {name} | {adversary} | {games:,} | {moves:,} | {different} |", flush=True)
        failed |= different > 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
