"""Exact moves against the maximum disruption adversary. docs/disruption.md has the arguments."""

from ..game import Game
from ..profile import Profile
from ..results import Move
from .search import Search
from .swaps import swaps
from .turn import Turn


def best_response(game: Game, profile: Profile, player: int, budget: int) -> Move:
    """Return the player's best strategy, or the best one found within `budget` steps.

    An answer that is not proven is at least as good as the strategy she has.
    """
    turn = Turn(game, profile, player)
    search = Search(turn, budget)
    proven = search.run()
    return turn.move(search.best, proven)


def swapstable_response(game: Game, profile: Profile, player: int) -> Move:
    """Return her best strategy among those that drop, add or swap at most one edge."""
    turn = Turn(game, profile, player)
    return turn.move(min(swaps(turn, turn.ranks)), proven=True)
