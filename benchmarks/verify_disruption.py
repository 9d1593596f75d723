"""Check best responses under maximum disruption at sizes that brute force cannot reach.

python -m benchmarks.verify_disruption [--games 2000]
"""

import argparse
import sys

from netsiege.core import best_response
from tests.disruption import best_over_regions, best_without_bounds, grown_cases

# Each reference, the players that its games grow from, and its games for each of --games.
REFERENCES = {
    "every set of regions": (best_over_regions, (6, 10), 1),
    "the programme without bounds": (best_without_bounds, (8, 20), 5),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=2000, help="for the slower reference")
    games = parser.parse_args().games
    print("| reference | games | n | different moves |\n|---|---|---|---|")
    failed = False
    for name, (reference, seedlings, factor) in REFERENCES.items():
        cases = list(grown_cases("verify", factor * games, seedlings))
        different = [case for case in cases if best_response(*case) != reference(*case)]
        sizes = [profile.n for _, profile, _ in cases]
        print(f"| {name} | {len(cases):,} | {min(sizes)} to {max(sizes)} | {len(different)} |")
        for game, profile, player in different:
            print(game, profile.edges, sorted(profile.immunized), player, file=sys.stderr)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
