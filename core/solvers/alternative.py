"""A player's best move if her choice of immunization is given."""

import math
from fractions import Fraction
from typing import Any

from ..common.errors import InputError
from ..model.features import STRIKE_GAMES, UNEQUAL_PLAYERS, require
from ..model.game import Game, at_costs, at_own_costs
from ..model.profile import Profile
from ..model.results import Move
from ..model.roster import roster_of
from ..payoffs import utility
from . import best_response

IMPLEMENTS = STRIKE_GAMES | UNEQUAL_PLAYERS | {"weighed_in_python"}


def best_given(game: Game, profile: Profile, player: int, immunized: bool, **search: Any) -> Move:
    """Return a player's best move among those with immunization, or among those without it.

    β shifts the utility of all immunized strategies alike. So it sets β to a subsidy or a fine that
    outweighs all else that immunization changes, and asks an ordinary solver. `search` holds the
    keywords of `best_response`.
    """
    require(game, IMPLEMENTS, "a move with a given immunization")
    own, reach = at_own_costs(game, profile, player), roster_of(game.players, profile).total_weight
    decisive = reach + 1 + math.ceil(own.beta_per_edge * profile.n)
    tilted = at_costs(own, own.alpha, Fraction(-decisive if immunized else decisive))
    try:
        tilted.check_size(profile.n)
    except InputError:  # Only costs at the very edge of exact arithmetic have no room for it.
        partners, proven = profile.partners(player), False
    else:
        move = best_response(tilted, profile, player, **search)
        partners, proven = move.partners, move.proven
    moved = profile.with_strategy(player, partners, immunized)
    return Move(partners, immunized, utility(game, moved, player), proven)
