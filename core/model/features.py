"""The table of features: the ways in which one game can differ from another, beside α and β.

A game says which features it uses. Each solver, payoff back end and analysis lists those that it
implements, and refuses a game that uses any other. So a new feature is refused everywhere at first.
"""

import functools
import math
from collections.abc import Callable, Collection
from dataclasses import fields
from typing import Any, NamedTuple

from ..common.errors import InputError
from .costs import MAX_CARNAGE, MAX_DISRUPTION, MINIMIZING, RANDOM_ATTACK, WEIGHED_IN_PYTHON

_Game = Any  # A `Game`, whose module imports this one.

# Beyond the base game, every sequence of strikes is played out, with a pass over the players.
MAX_STRUCK_PLAYERS = 1_000
_MAX_STRIKE_WORK = 10_000_000
_MAX_PLAYERS_IN_PYTHON = 100


class Feature(NamedTuple):
    """One way in which a game can differ from others, such as one-way links."""

    field: str
    """The field of `Game` that brings it in."""
    used: Callable[[_Game], bool]
    most_players: Callable[[_Game], float] = lambda game: math.inf
    """The limit of size that it sets for every solver and analysis."""
    words: str | None = None
    """What a refusal calls it, if not the field and its value."""


def _in_players(argument: str, words: str) -> Feature:
    def used(game: _Game) -> bool:
        return game.players is not None and argument in game.players._differences

    return Feature("players", used, words=words)


def _against(kernel: int) -> Callable[[_Game], bool]:
    return lambda game: game.attacker.kernel == kernel


def _strike_by_strike(game: _Game) -> int:
    return _most_struck_players(game.attacks)


@functools.cache
def _most_struck_players(attacks: int) -> int:
    sizes = range(1, MAX_STRUCK_PLAYERS + 1)
    return max(n for n in sizes if n * math.perm(n, min(attacks, n)) <= _MAX_STRIKE_WORK)


# A refusal names the first feature that is missing.
FEATURES = {
    "several_attacks": Feature("attacks", lambda game: game.attacks > 1, _strike_by_strike),
    "no_attack": Feature("attacks", lambda game: game.attacks == 0),
    "one_way": Feature("links", lambda game: game.one_way, _strike_by_strike),
    "max_carnage": Feature("adversary", _against(MAX_CARNAGE)),
    "random_attack": Feature("adversary", _against(RANDOM_ATTACK)),
    "max_disruption": Feature("adversary", _against(MAX_DISRUPTION)),
    "minimizing": Feature("adversary", _against(MINIMIZING), _strike_by_strike),
    "weighed_in_python": Feature(
        "adversary", _against(WEIGHED_IN_PYTHON), lambda game: _MAX_PLAYERS_IN_PYTHON
    ),
    "beta_per_edge": Feature("beta_per_edge", lambda game: game.beta_per_edge > 0),
    "host": _in_players("host", "a host network"),
    "weights": _in_players("weights", "players with weights"),
    "alpha_factors": _in_players("alpha_factors", "players with alpha factors"),
    "beta_factors": _in_players("beta_factors", "players with beta factors"),
    "frozen": _in_players("frozen", "frozen players"),
    "fixed_edges": Feature("fixed_edges", lambda game: game.fixed_edges),
}

PAPER_GAME = frozenset({"max_carnage", "random_attack"})
"""The game of Friedrich et al."""
BASE_GAME = PAPER_GAME | {"max_disruption", "beta_per_edge"}
"""The game of docs/manual/model.md."""
STRIKE_GAMES = BASE_GAME | {"several_attacks", "no_attack", "one_way", "minimizing"}
"""The games in which a kernel can play out every sequence of strikes."""
FACTORS = frozenset({"alpha_factors", "beta_factors"})
UNEQUAL_PLAYERS = FACTORS | {"host", "weights", "frozen", "fixed_edges"}
"""The features of docs/manual/players.md."""


def features_of(game: _Game) -> dict[str, str]:
    """Return the features that a game uses, each with the setting that a refusal would name.

    A field of the game that differs from its default, and that `FEATURES` does not account for,
    counts as a feature too.
    """
    used = {name: feature.field for name, feature in FEATURES.items() if feature.used(game)}
    known = {"alpha", "beta", *used.values()}
    if not game.players:  # They may be given, and yet all be alike.
        known.add("players")
    found = {name: FEATURES[name].words or _setting(game, field) for name, field in used.items()}
    for field in fields(game):
        if field.name not in known and getattr(game, field.name) != field.default:
            setting = _setting(game, field.name)
            found[setting] = setting
    return found


def size_limit(game: _Game) -> tuple[float, str]:
    """Return the most players that a game can have, and the setting that imposes this limit."""
    known = (name for name in game.features if name in FEATURES)
    limits = ((FEATURES[name].most_players(game), game.features[name]) for name in known)
    return min(limits, key=lambda limit: limit[0], default=(math.inf, ""))


def uncovered(game: _Game, implemented: Collection[str]) -> str | None:
    """Return a setting of the game that needs a feature which is not implemented, or None."""
    return next((text for name, text in game.features.items() if name not in implemented), None)


def require(game: _Game, implemented: Collection[str], who: str) -> None:
    """Refuse a game that uses a feature which `who` does not implement."""
    if setting := uncovered(game, implemented):
        raise InputError(f"{who} does not cover {setting}")


def _setting(game: _Game, field: str) -> str:
    return f"{field}={getattr(game, field)}"
