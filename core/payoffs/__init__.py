"""What a profile is worth to each player and to all."""

from fractions import Fraction
from types import ModuleType

from ..common.errors import InputError
from ..model.arguments import check_arguments
from ..model.features import uncovered
from ..model.game import Game
from ..model.profile import Player, Profile
from ..model.results import Payoffs
from ..model.roster import roster_of
from . import base_game, strike_by_strike

BACK_ENDS = (base_game, strike_by_strike)
"""Each has `evaluate`, `utility`, and `describe` for an entry of a run's trace. A game goes to the
first that lists all its features in `IMPLEMENTS`."""


def evaluate(game: Game, profile: Profile) -> Payoffs:
    """Return every player's utility and the welfare, exactly.

    It takes near-linear time in the base game. docs/manual/games.md gives the limits of the others.

    Args:
        game: The costs and the adversary.
        profile: Everybody's strategy.

    Raises:
        InputError: The costs have too many digits for so many players, or the game takes fewer.

    >>> star = Profile(3, edges=[(0, 1), (2, 1)], immunized=[1])
    >>> evaluate(Game(alpha=1, beta="1/2"), star).utilities
    (Fraction(0, 1), Fraction(3, 2), Fraction(0, 1))
    """
    check_arguments(game, profile)
    return back_end(game, profile.n).evaluate(game, profile)


def utility(game: Game, profile: Profile, player: Player) -> Fraction:
    """Return one player's utility, exactly. It takes no longer than her best response.

    Args:
        game: The costs and the adversary.
        profile: Everybody's strategy.
        player: Her number, or her name.

    Raises:
        InputError: There is no such player, or `evaluate` would refuse the game.

    >>> utility(Game(alpha=1, beta="1/2"), Profile(3, edges=[(0, 1), (2, 1)], immunized=[1]), 1)
    Fraction(3, 2)
    """
    check_arguments(game, profile)
    return back_end(game, profile.n).utility(game, profile, profile.number(player))


def immunization_cost(game: Game, profile: Profile, player: int) -> Fraction:
    """Return what a player pays for immunization in this profile: 0 if she is vulnerable."""
    degree = strike_by_strike.degree_of(profile, player)
    immunized = bool(profile.immunized_mask[player])
    return roster_of(game.players, profile).cost(game, player, (), immunized, degree)


def back_end(game: Game, n: int) -> ModuleType:
    """Return the module that computes this game's payoffs, or refuse a game that none covers."""
    game.check_size(n)
    for each in BACK_ENDS:
        if game.features.keys() <= each.IMPLEMENTS:
            return each
    raise InputError(f"evaluate does not cover {uncovered(game, BACK_ENDS[-1].IMPLEMENTS)}")
