"""The general search against the references, in whole moves under both rules.

python -m benchmarks.verify_games [--games 20000]
"""

import argparse
import math
import sys
from itertools import product

from netsiege.core import best_response
from netsiege.core.model.game import LINKS
from netsiege.core.solvers import RULES
from tests.support.variants import KINDS, variant_cases

# For each number of attacks, its share of the games and their most players.
ATTACKS = {1: (0.5, 9), 2: (0.35, 8), 3: (0.15, 7)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=20_000)
    games = parser.parse_args().games
    print("| Links | Attacks | n up to | Games | Games that differ |\n|---|--:|--:|--:|--:|")
    failed = False
    for links, (attacks, (share, most)) in product(LINKS, ATTACKS.items()):
        # The base game has its own check, in `benchmarks.verify`.
        kinds = KINDS[-1:] if (links, attacks) == ("two_way", 1) else KINDS
        count, different = math.ceil(games * share / len(LINKS) / len(kinds)), 0
        for kind in kinds:
            for case in variant_cases("verify", count, kind, links, attacks, (2, most)):
                if any(
                    best_response(*case, rule=rule)
                    != best_response(*case, rule=rule, solver="brute_force")
                    for rule in RULES
                ):
                    different += 1
                    print(case, file=sys.stderr)
        print(
            f"| {links} | {attacks} | {most} | {count * len(kinds):,} | {different} |", flush=True
        )
        failed |= different > 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
