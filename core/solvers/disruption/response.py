"""A best response under maximum disruption: by a short search if possible, else by the full one."""

import math

from ...compiled.values import Utility
from ..base import Option
from .bounds import INFINITE
from .ceiling import may_exceed
from .search import STEPS_PER_CALL, Search
from .turn import Turn

# The shortcuts may take the budget over this, on top of it. That is little to waste on a hard
# turn, and a budget that is meant to cut the search short still does.
_SHORTCUT_DIVISOR = 64
_MOST_TRIES = 64
_MOST_EXTENSIONS = 8


def ceiling_tries(n: int, budget: int) -> int:
    """Return how many losses `may_exceed` may try within this budget. 0 turns the shortcuts off."""
    return max(0, min((budget // _SHORTCUT_DIVISOR - STEPS_PER_CALL) // n, _MOST_TRIES))


def best_option(turn: Turn, budget: int) -> tuple[Option, bool]:
    """Return the best strategy found within the budget, and whether it is proven to be the best."""
    start = first_guess(turn)
    if proven := narrow_search(turn, start, budget):
        return proven, True
    search = Search(turn, start)
    finished = search.run(budget)
    return search.best, finished


def first_guess(turn: Turn) -> Option:
    """Return the best strategy with at most one edge, or with at most one more than now."""
    return min(turn.best_extension(ranks) for ranks in {(), turn.ranks})


def narrow_search(turn: Turn, best: Option, budget: int) -> Option | None:
    """Return the best response if a short search from the guess `best` proves it, else None."""
    if not (tries := ceiling_tries(turn.n, budget)):
        return None
    if not any(_open_edges(turn, best, tries)):
        return best
    for _ in range(min(tries, _MOST_EXTENSIONS)):
        if (longer := turn.best_extension(best.ranks)) >= best:
            break
        best = longer
    search = Search(turn, best, _open_edges(turn, best, tries))
    return search.best if search.prove(budget // _SHORTCUT_DIVISOR) else None


def _open_edges(turn: Turn, best: Option, tries: int) -> list[range]:
    """Return the numbers of edges that may still beat `best`: without immunization, and with it.

    Fewer than two are not among them, since the first guess has scored all those. `tries` limits
    the work of each call of `may_exceed`.
    """
    utility, found = -best.shortfall * turn.scaled.scale, []
    exactly, just_below = Utility(*utility.as_integer_ratio()), Utility(math.ceil(utility) - 1, 1)
    for immunized in (False, True):
        position = turn.scaled, turn.tree, turn.remains, len(turn.incoming), immunized
        if may_exceed(*position, max(best.edges + 1, 2), exactly, tries):
            found.append(range(2, INFINITE))
        elif best.edges > 1 and may_exceed(*position, 2, just_below, tries):
            found.append(range(2, best.edges + 1))
        else:
            found.append(range(0))
    return found
