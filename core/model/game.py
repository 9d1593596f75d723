"""The game: the prices of edges and immunization, the kind of links, and who attacks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..common.errors import InputError, one_of, whole_number
from ..common.exact import non_negative, number_text, positive
from .adversaries import DEFAULT_ADVERSARY, Adversary
from .arithmetic import check_players, costs_of, is_exact, rounding_advice, weight_excess
from .costs import NO_ADVERSARY, ScaledGame, most_exact_players
from .features import BASE_GAME, STRIKE_GAMES, features_of, size_limit
from .own_adversaries import check_adversary, definition
from .players import Players
from .profile import Profile
from .roster import roster_of, units_of

Cost = int | float | str | Fraction

LINKS = ("two_way", "one_way")
MAX_ATTACKS = 100
# A pickle always holds these fields, and any other only away from its default. So the digest of a
# user's function that holds a game stays the same when `Game` gains a field.
_ALWAYS_PICKLED = ("alpha", "beta", "adversary", "beta_per_edge", "links", "attacks")


@dataclass(frozen=True, init=False)
class Game:
    """The costs and the adversary. Costs are kept as exact fractions.

    A cost means what it prints as: `0.1` is 1/10. A float that has picked up a rounding error,
    such as `1/3` or `0.1 + 0.2`, means the simple fraction next to it.

    Args:
        alpha: What an edge costs its owner; above 0.
        beta: What immunization costs; above 0.
        adversary: max_carnage, random_attack, max_disruption or `minimizing(f)`; or a function
            `(profile, regions)` that returns an exact weight for each vulnerable region.
        beta_per_edge: What immunization costs more for each distinct neighbour, whoever paid for
            the edge.
        links: two_way; or one_way: an edge leads only from its owner to her partner.
        attacks: How many times the adversary strikes, each time on the network that is left.
            With 0 there is no adversary, as in the game of Bala and Goyal.
        players: How the players differ, and which of them can be linked.
        fixed_edges: Whether the network stays, so that players only choose their immunization.

    Raises:
        InputError: A number is out of range, or the adversary or the kind of links is unknown.

    >>> Game(alpha=0.5, beta=1/3).beta
    Fraction(1, 3)
    """

    alpha: Fraction
    beta: Fraction
    adversary: str = DEFAULT_ADVERSARY
    beta_per_edge: Fraction = Fraction(0)
    links: str = LINKS[0]
    attacks: int = 1
    players: Players | None = None
    fixed_edges: bool = False

    def __init__(
        self,
        alpha: Cost,
        beta: Cost,
        adversary: str | Callable[..., Any] = DEFAULT_ADVERSARY,
        beta_per_edge: Cost = 0,
        links: str = LINKS[0],
        attacks: int = 1,
        players: Players | None = None,
        fixed_edges: bool = False,
    ) -> None:
        vars(self).update(
            alpha=positive("alpha", alpha),
            beta=positive("beta", beta),
            adversary=check_adversary("adversary", adversary),
            beta_per_edge=non_negative("beta_per_edge", beta_per_edge),
            links=one_of("links", links, LINKS),
            attacks=check_attacks("attacks", attacks),
        )
        if players is not None and not isinstance(players, Players):
            raise InputError(
                f"players must be Players, such as Players(weights=[5, 1, 1]), not {players!r:.40}"
            )
        if not any(fixed_edges is flag for flag in (True, False, np.True_, np.False_)):
            raise InputError(f"fixed_edges must be True or False, not {fixed_edges!r}")
        if players is not None and Players() != players:
            vars(self).update(players=players)
        if fixed_edges:
            vars(self).update(fixed_edges=True)

    def check_size(self, n: int) -> None:
        """Refuse `n` players if that is above this game's limit, or would overflow 64 bits.

        Args:
            n: The number of players.

        Raises:
            InputError: They are too many. The message shows a rounding or an n that would do.

        >>> Game(alpha="0.123456789", beta=2).check_size(1000)
        """
        if not (is_exact(self, n) if self.players else n <= self._most_exact_players):
            check_players(self, n)
            costs = [f"{name}={number_text(cost)}" for name, cost in costs_of(self).items()]
            raise InputError(
                f"{', '.join(costs[:-1])} and {costs[-1]} are too large or have too many digits "
                f"for exact arithmetic at n={n}: {rounding_advice(self, n)}"
            )
        most, setting = self._size_limit
        if n > most:
            raise InputError(f"{setting} takes at most n={most:,} players, not {n:,}")
        if "weights" in self.features and (excess := weight_excess(self, n)):
            for name in self.features.keys() & STRIKE_GAMES - BASE_GAME - {"no_attack"}:
                raise InputError(f"{self.features[name]} {excess}: give weights in a larger unit")

    @cached_property
    def features(self) -> dict[str, str]:
        """For solvers: the features that the game uses, each with the setting behind it."""
        return features_of(self)

    @property
    def one_way(self) -> bool:
        """Whether an edge leads only from its owner to her partner."""
        return self.links == "one_way"

    @cached_property
    def attacker(self) -> Adversary:
        """For solvers: the adversary's definition, or the default one's if there are no attacks."""
        return definition(self.adversary if self.attacks else DEFAULT_ADVERSARY)

    @cached_property
    def scaled(self) -> ScaledGame:
        """For solvers: the game with its costs multiplied by their common denominator.

        Where players differ, these are the prices of one part of their factors and lengths.
        `check_size` says how many players it can take.
        """
        _, alpha, beta, length = units_of(self.players)
        edge = self.alpha / (alpha.parts * length.parts)
        costs = (edge, self.beta / beta.parts, self.beta_per_edge / beta.parts)
        scale = math.lcm(*(cost.denominator for cost in costs))
        adversary = self.attacker.kernel if self.attacks else NO_ADVERSARY
        return ScaledGame(adversary, scale, *(int(c * scale) for c in costs))

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Game) else NotImplemented

    def __hash__(self) -> int:
        # Fractions are slow to hash, and each call looks its game up.
        return hash((self.scaled, self.players))

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in self.__getstate__().items())
        return f"{type(self).__qualname__}({', '.join(given)})"

    def __getstate__(self) -> dict[str, Any]:
        return {
            field.name: value
            for field in fields(self)
            if (value := getattr(self, field.name)) != field.default
            or field.name in _ALWAYS_PICKLED
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore the fields from a pickle, and ignore the derived values that an old one holds."""
        vars(self).update({f.name: state[f.name] for f in fields(self) if f.name in state})

    @cached_property
    def _key(self) -> tuple[object, ...]:
        """Return what makes two games equal: the fields, and the adversary's definition.

        The name is not enough, since two of the user's functions may share one.
        """
        return (*(getattr(self, field.name) for field in fields(self)), self.attacker)

    @cached_property
    def _most_exact_players(self) -> int:
        return most_exact_players(self.scaled)

    @cached_property
    def _size_limit(self) -> tuple[float, str]:
        return size_limit(self)


def check_attacks(name: str, value: object) -> int:
    return whole_number(name, value, 0, MAX_ATTACKS)


def at_costs(game: Game, alpha: Fraction, beta: Fraction) -> Game:
    """Return the game at other costs, unchecked. The solvers also handle α = 0 and β ≤ 0."""
    return _changed(game, alpha=alpha, beta=beta)


def at_own_costs(game: Game, profile: Profile, player: int) -> Game:
    """Return the game with everybody paying this player's prices. Her best moves stay the same."""
    if game.players is None:
        return game
    roster = roster_of(game.players, profile)
    alpha, beta = roster.factors_of(player)
    return _changed(
        game,
        alpha=game.alpha * alpha,
        beta=game.beta * beta,
        beta_per_edge=game.beta_per_edge * beta,
        players=roster.without_factors,
    )


def _changed(game: Game, **changes: Any) -> Game:
    other = object.__new__(type(game))
    other.__setstate__(vars(game) | changes)
    return other
