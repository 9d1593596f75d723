"""Compare the paper's algorithm with the fast solver, at sizes that brute force cannot reach.

python -m benchmarks.verify_paper [--games 2000]
"""

import argparse
import sys
from dataclasses import dataclass, field
from itertools import cycle

import networkx as nx

from netsiege.core import Game, Move, Profile, best_response, evaluate
from tests.games import random_cases


@dataclass
class Tally:
    """What the comparison found for one adversary."""

    sizes: list[int] = field(default_factory=list)
    immunizes: int = 0
    several_edges: int = 0  # best responses with two or more edges into one component
    disagreements: list[tuple[Game, Profile, int]] = field(default_factory=list)


def compare(adversary: str, games: int, sizes: range = range(15, 151)) -> Tally:
    """Both solvers must state one utility, and the paper's strategy must really earn it."""
    tally = Tally()
    for seed, n in zip(range(games), cycle(sizes)):
        ((game, profile, player),) = random_cases(seed, 1, adversary, (n, n))
        fast = best_response(game, profile, player)
        paper = best_response(game, profile, player, solver="paper")
        after = profile.with_strategy(player, paper.partners, paper.immunized)
        if not fast.utility == paper.utility == evaluate(game, after).utilities[player]:
            tally.disagreements.append((game, profile, player))
        tally.sizes.append(profile.n)
        tally.immunizes += fast.immunized
        tally.several_edges += _needs_meta_tree(profile, player, fast)
    return tally


def _needs_meta_tree(profile: Profile, player: int, move: Move) -> bool:
    others = nx.Graph(edge for edge in profile.edges if player not in edge)
    return any(len(c.intersection(move.partners)) > 1 for c in nx.connected_components(others))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=2000, help="half for each adversary")
    games = parser.parse_args().games
    print("| adversary | games | n | immunizes | two or more edges into a component | disagree |")
    print("|---|---|---|---|---|---|")
    disagreements = []
    for adversary in ("max_carnage", "random_attack"):
        tally = compare(adversary, games // 2)
        disagreements += tally.disagreements
        print(
            f"| {adversary} | {len(tally.sizes):,} | {min(tally.sizes)} to {max(tally.sizes)} "
            f"| {tally.immunizes} | {tally.several_edges} | {len(tally.disagreements)} |"
        )
    for case in disagreements:
        print(*case, file=sys.stderr)
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
