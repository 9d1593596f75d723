"""Games of players who differ against the references, in whole moves under both rules.

python -m benchmarks.verify_players [--games 20000]
"""

import argparse
import math
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

from netsiege.core import Game, Move, Profile, best_response
from netsiege.core.solvers import DEFAULT_BUDGET, RULES
from netsiege.core.solvers.general import GeneralSearch
from tests.support.unequal import knapsack_cases, unequal_cases
from tests.support.variants import KINDS

PAPER = KINDS[:2]


def general_search(game: Game, profile: Profile, player: int, rule: str) -> Move:
    return GeneralSearch(game, rule, 100 * DEFAULT_BUDGET).respond(profile, player)


REFERENCES: dict[str, Any] = {
    "brute force": partial(best_response, solver="brute_force"),
    "the general search": general_search,
}


def rows(games: int) -> Iterator[tuple[str, str, Iterable[Any]]]:
    """The first row has so many games, and each other a share of that."""

    def drawn(share: float, kinds: tuple[str, ...], draw: Any, **options: Any) -> Iterable[Any]:
        count = math.ceil(games * share / len(kinds))
        return chain.from_iterable(draw("verify", count, kind, **options) for kind in kinds)

    small = partial(unequal_cases, sizes=(2, 7))
    yield (
        "the paper's adversaries, n ≤ 9",
        "brute force",
        drawn(1, PAPER, unequal_cases, sizes=(2, 9)),
    )
    yield "other adversaries, n ≤ 7", "brute force", drawn(0.1, KINDS[2:], small)
    for setting, value in {"links": "one_way", "attacks": 2, "fixed_edges": True}.items():
        cases = drawn(0.1, KINDS, small, **{setting: value})
        yield f"`{setting}={value}`, n ≤ 7", "brute force", cases
    cases = drawn(0.1, PAPER, unequal_cases, sizes=(15, 40), density=0.3)
    yield "the paper's adversaries, n ≤ 40", "the general search", cases
    yield "knapsacks, n ≤ 22", "the general search", drawn(0.2, PAPER, knapsack_cases)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=20_000)
    print("| Games of | Reference | Games | Games that differ |\n|---|---|--:|--:|")
    failed = False
    for title, reference, cases in rows(parser.parse_args().games):
        count = different = 0
        for case in cases:
            count += 1
            answer = REFERENCES[reference]
            if any(best_response(*case, rule=rule) != answer(*case, rule=rule) for rule in RULES):
                different += 1
                print(case, case[0].players and case[0].players.to_json(), file=sys.stderr)
        print(f"| {title} | {reference} | {count:,} | {different} |", flush=True)
        failed |= different > 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
