"""Checks that two arguments are a game and a profile, with advice on what to pass instead."""

import os

from ..common.errors import InputError
from .arithmetic import check_players
from .game import Game
from .profile import Profile
from .results import Result


def check_game(game: object) -> None:
    if not isinstance(game, Game):
        raise InputError(
            f"game must be a Game, such as Game(alpha=2, beta=2), not a {type(game).__name__}"
        )


def check_arguments(game: object, profile: object) -> None:
    """Raise `InputError` unless these are a `Game` and a `Profile` that fits its players."""
    if isinstance(game, Game) and isinstance(profile, Profile):
        if game.players is not None:
            game.players.bind(profile)
            check_players(game, profile.n, profile.names)
        return
    if isinstance(profile, Game):
        raise InputError("the game and the profile are swapped: give them in the other order")
    check_game(game)
    if isinstance(profile, Result):
        advice = "its final network is result.profile"
    elif hasattr(profile, "adj"):
        advice = "convert it with Profile.from_networkx(graph)"
    elif isinstance(profile, str | os.PathLike):
        advice = "read a file with netsiege.read_network(path)"
    else:
        advice = "make one with Profile(n, edges, immunized)"
    raise InputError(f"profile must be a Profile, not a {type(profile).__name__}: {advice}")
