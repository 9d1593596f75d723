"""The near-linear solver's way from profiles to kernels and back."""

import functools
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from .game import Game
from .kernels import turn, windows
from .kernels.rules import Array, Rules, rules_of, to_fraction
from .profile import Profile
from .results import Deviation, Move
from .turns import Stretch

# Each window is this many times narrower than the one above it.
_BRANCHING = 4
# A stretch takes some milliseconds, or on a large network enough passes to repay its set-up.
_MIN_EFFORT = 2_000_000
_PASSES = 50


def respond(game: Game, profile: Profile, player: int, rule: str) -> Move:
    game.check_size(profile.n)
    rules = game._rules
    value, total, immunized, partners = turn.respond(
        profile.edge_array, profile.immunized_mask, player, rule == "swapstable", *rules
    )
    return Move(tuple(partners), immunized, Fraction(value, total * rules.scale))


def play_round(
    game: Game, profile: Profile, order: NDArray[np.int32], rule: str, move: bool, record: bool
) -> Iterator[Stretch]:
    """Give each player a turn, returning to Python now and then so that signals get through."""
    n, rules, done = profile.n, rules_of(game, profile.n), 0
    effort = max(_MIN_EFFORT, _PASSES * (n + len(profile.edge_array)))
    schedule = windows.Schedule(order, _widths(n), rule == "swapstable", move, effort)
    while done < n:
        done, edges, immunized, gains, pool = windows.play(
            rules, profile.edge_array, profile.immunized_mask, schedule, done
        )
        profile = profile._with_arrays(edges, immunized)
        yield Stretch(profile, len(gains), 0, _deviations(rules, gains, pool) if record else [])


@functools.lru_cache(maxsize=64)
def _widths(n: int) -> NDArray[np.int64]:
    widths = [1]
    while 2 * _BRANCHING * widths[-1] <= n:
        widths.append(_BRANCHING * widths[-1])
    return np.array([n, *reversed(widths)], np.int64)


def _deviations(rules: Rules, gains: Array, pool: Array) -> list[Deviation]:
    found = []
    for player, immunized, start, stop, value, total, *old in gains.tolist():
        utility = to_fraction(rules, value, total)
        move = Move(tuple(pool[start:stop].tolist()), bool(immunized), utility)
        found.append(Deviation(player, move, utility - to_fraction(rules, *old)))
    return found
