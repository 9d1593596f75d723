"""One-way links, several attacks and minimizing(f): their targets, and how far proofs reach.

    python -m benchmarks.games [--part targets|runs|answers]

Runs are in the paper's setting: Erdős–Rényi starts of average degree 5, α = β = 2, and the
default budget. Times are CPU seconds of this one process, without compilation. The exit status is 1
if a target is missed.
"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

from benchmarks.disruption import ALPHAS, header, row, timed
from netsiege.core import Game, InputError, best_response, minimizing, run_dynamics, start_network
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.warmup import compile_kernels

ONE_WAY = [Game(2, 2, adversary, links="one_way") for adversary in ADVERSARIES]
TWICE = [Game(2, 2, adversary, attacks=2) for adversary in ADVERSARIES]
THRICE = [Game(2, 2, adversary, attacks=3) for adversary in ADVERSARIES]
CUBIC = Game(2, 2, minimizing(3))
OTHERS = [CUBIC, Game(2, 2, minimizing(3), attacks=2), Game(2, 2, links="one_way", attacks=2)]

SIZES = (20, 30, 50, 100, 200, 500, 1000)
ROUNDS = 3  # Of the runs that show how far proofs reach. The first rounds are the hardest.
SLOW_SECONDS = 3  # After a cell that takes so long, its game is tried with no more players.


def title(game: Game) -> str:
    links = ", one-way" if game.links == "one_way" else ""
    return f"{game.adversary}{links}{f', {game.attacks} attacks' if game.attacks > 1 else ''}"


def slowest_round(game: Game, n: int, seed: int, rounds: int = 10) -> tuple[float, int]:
    """Return the seconds of the slowest of a run's first rounds, and their unproven turns."""
    profile, slowest, unproven = start_network("erdos_renyi", n, seed=seed), 0.0, 0
    for _ in range(rounds):
        seconds, result = timed(partial(run_dynamics, game, profile, max_rounds=1))
        profile, slowest = result.profile, max(slowest, seconds)
        unproven += result.unproven_turns
        if not result.moves:
            break
    return slowest, unproven


def whole_run(game: Game, n: int, seed: int) -> tuple[float, int]:
    start = start_network("erdos_renyi", n, seed=seed)
    seconds, result = timed(lambda: run_dynamics(game, start))
    return seconds, result.unproven_turns


def targets() -> bool:
    header("Game", "Timed", "Seeds", "Mean s", "Slowest s", "Target s", "Unproven turns")
    rounds = [(game, "slowest round, n = 100", slowest_round, 100, 5, 1) for game in ONE_WAY[:2]]
    runs = [(game, "whole run, n = 30", whole_run, 30, 20, 10) for game in (*TWICE, CUBIC)]
    met = True
    for game, what, measure, n, seeds, target in (*rounds, *runs):
        times, unproven = zip(*(measure(game, n, seed) for seed in range(seeds)), strict=True)
        mean = sum(times) / seeds
        row(title(game), what, seeds, f"{mean:.2f}", f"{max(times):.2f}", target, sum(unproven))
        met &= max(times) < target and not any(unproven)
    return met


def first_rounds(game: Game, n: int) -> tuple[int, int]:
    """Return the proven turns and all turns in the first rounds of one run."""
    result = run_dynamics(game, start_network("erdos_renyi", n, seed=0), max_rounds=ROUNDS)
    turns = n * min(result.rounds + 1, ROUNDS)
    return turns - result.unproven_turns, turns


def answers(game: Game, n: int) -> tuple[int, int]:
    """The same for single best responses at three α, with a fifth of the players immunized."""
    moves = [
        best_response(
            replace(game, alpha=Fraction(alpha)),
            start_network("erdos_renyi", n, avg_degree=degree, immunized_share=0.2),
            player,
        )
        for degree, alpha, player in product((1.5, 5), ALPHAS, range(2))
    ]
    return sum(move.proven for move in moves), len(moves)


def reach(play: Callable[[Game, int], tuple[int, int]]) -> None:
    """Print the share of proven turns, and the mean time of one, for each game and n."""
    header("Game", *(f"n = {n:,}" for n in SIZES))
    for game in (*ONE_WAY, *TWICE, *THRICE, *OTHERS):
        cells = []
        for n in SIZES:
            try:
                game.check_size(n)
            except InputError:
                cells.append("refused")
                break
            seconds, (proven, turns) = timed(partial(play, game, n))
            cells.append(f"{100 * proven // turns}%, {1000 * seconds / turns:,.0f} ms")
            if seconds > SLOW_SECONDS:
                break
        row(title(game), *cells, *[""] * (len(SIZES) - len(cells)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=("targets", "runs", "answers"))
    part = parser.parse_args().part
    compile_kernels([CUBIC.adversary])
    met = part not in (None, "targets") or targets()
    for name, play in (("runs", first_rounds), ("answers", answers)):
        if part in (None, name):
            reach(play)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
