"""A round of turns, the plain way: one solver call on the whole profile for each.

Every solver can play this way, and it is the reference for the compiled loop in `fast`.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from . import brute_force, payoffs
from .game import Game
from .profile import Profile
from .results import Deviation
from .solvers import respond


class Stretch(NamedTuple):
    """What some consecutive turns led to."""

    profile: Profile
    gains: int  # The turns on which the player could gain.
    unproven: int
    deviations: list[Deviation]  # One for each gain, at least where the caller asked for them.


def play_round(
    game: Game,
    profile: Profile,
    order: Iterable[int],
    rule: str,
    solver: str,
    budget: int,
    move: bool,
) -> Iterator[Stretch]:
    """Give each player a turn. Unless `move` is set, gains are only reported."""
    utility = brute_force.utility if solver == "brute_force" else payoffs.utility
    for player in map(int, order):
        best = respond(game, profile, player, rule, solver, budget)
        gain = best.utility - utility(game, profile, player)
        deviations = [Deviation(player, best, gain)] if gain > 0 else []
        if deviations and move:
            profile = profile.with_strategy(player, best.partners, best.immunized)
        yield Stretch(profile, len(deviations), int(not best.proven), deviations)
