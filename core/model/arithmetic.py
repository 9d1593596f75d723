"""Checks that a game's numbers fit into 64-bit integers, and advice on rounding if they do not."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from fractions import Fraction
from typing import Any

from ..common.errors import InputError
from ..common.exact import ROUNDED_DIGITS, number_text, rounded
from .costs import LARGEST_TERM, cost
from .player_values import pair_text, player_text
from .roster import units_of

_Game = Any  # A `Game`, whose module imports this one.

_ONE = Fraction(1)
_NOUNS = {"alpha_factors": "alpha factor", "beta_factors": "beta factor", "host": "length"}
# f is tabled for each size, in digits that a weight multiplies.
_MAX_MINIMIZED_WEIGHT = 10_000


def is_exact(game: _Game, n: int) -> bool:
    """Tell whether all utilities of this game with n players can be computed in 64 bits.

    That holds if the total weight, times the most that a player can gain and pay, fits.
    """
    scaled, (extra, alpha, beta, length) = game.scaled, units_of(game.players)
    prices = scaled._replace(beta=abs(scaled.beta))
    paid = cost(prices, n * alpha.most * length.most, beta.most, n)
    return (n + extra) * ((n + extra) * scaled.scale + paid) <= LARGEST_TERM


def costs_of(game: _Game) -> dict[str, Fraction]:
    """Return the game's prices by name: alpha, beta and beta_per_edge."""
    values = {field.name: getattr(game, field.name) for field in fields(game)}
    return {name: value for name, value in values.items() if isinstance(value, Fraction)}


def rounding_advice(game: _Game, n: int) -> str:
    """Say how little the costs need to be rounded, so that they fit for n players."""
    return _rounding(game, n) or "use costs nearer to 1, or fewer players"


def _rounding(game: _Game, n: int) -> str | None:
    costs = sorted(costs_of(game).items(), key=lambda item: -item[1].denominator)
    for digits in range(ROUNDED_DIGITS, 0, -1):
        changes: dict[str, Any] = {}
        for name, value in costs:
            changes[name] = rounded(value, digits)
            if is_exact(replace(game, **changes), n):
                words = (f"{name}={number_text(value)}" for name, value in changes.items())
                return f"{' '.join(words)} would do"
    return None


def check_players(game: _Game, n: int, names: Sequence[str] | None = None) -> None:
    """Refuse a game whose players' weights, factors or lengths overflow, and name the value."""
    if is_exact(game, n) or not is_exact(replace(game, players=None), n):
        return
    players, problem = game.players, f"for exact arithmetic at n={n:,}"
    tables = {name: table for name in _NOUNS if (table := getattr(players, name))}
    given = [(name, key, value) for name, table in tables.items() for key, value in table.items()]
    name, key, value = max(given, key=lambda each: each[2].denominator, default=("", 0, _ONE))
    for decimals in range(ROUNDED_DIGITS, -1, -1) if value.denominator > 1 else ():
        changes = {name: _rounded(table, decimals) for name, table in tables.items()}
        if is_exact(replace(game, players=players._changed(**changes)), n):
            raise InputError(
                f"the {_NOUNS[name]} of {_who(key, names)}, {number_text(value)}, has too many "
                f"digits {problem}: rounding all factors and lengths to {decimals} decimals "
                "would do"
            )
    if advice := _rounding(game, n):
        raise InputError(f"with these players, the costs have too many digits {problem}: {advice}")
    given += [("weights", key, value) for key, value in players.weights.items()]
    name, key, value = max(given, key=lambda each: each[2])
    noun = _NOUNS.get(name, "weight")
    raise InputError(
        f"the {noun} of {_who(key, names)}, {number_text(value)}, is too large {problem} with "
        f"these costs: give the {noun}s in a larger unit, or round the costs and factors"
    )


def weight_excess(game: _Game, n: int) -> str | None:
    """Return why the players' total weight is too large for the general search, or else None."""
    extra, strikes = units_of(game.players).extra_weight, max(min(game.attacks, n), 1)
    if not extra:
        return None
    # A chance has the total weight to the power of the strikes as its denominator.
    most = int((LARGEST_TERM // (2 * n + 2)) ** (1 / (strikes + 1)))
    most = min(most, _MAX_MINIMIZED_WEIGHT) if "minimizing" in game.features else most
    if n + extra <= most:
        return None
    return f"takes a total weight of at most {most:,} at n={n:,} in this game, not {n + extra:,}"


def _rounded(table: Mapping[Any, Fraction], decimals: int) -> dict[Any, Fraction]:
    least = Fraction(1, 10**decimals)
    return {key: value and max(round(value, decimals), least) for key, value in table.items()}


def _who(key: Any, names: Sequence[str] | None) -> str:
    def named(player: Any) -> Any:
        return names[player] if names and isinstance(player, int) else player

    if isinstance(key, tuple):
        return pair_text((named(key[0]), named(key[1])))
    return player_text(named(key))
