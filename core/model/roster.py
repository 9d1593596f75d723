"""A game's players as solvers need them: by number, and with their prices in integers."""

import math
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .costs import Prices, ScaledGame, cost
from .player_values import distinct, distinct_pairs
from .players import Players
from .profile import Profile


class Unit(NamedTuple):
    """A common denominator, `parts`, of some fractions and 1, and their largest numerator."""

    parts: int = 1
    most: int = 1


class Units(NamedTuple):
    extra_weight: int = 0  # The total weight less the number of players.
    alpha: Unit = Unit()
    beta: Unit = Unit()
    length: Unit = Unit()


def units_of(players: Players | None) -> Units:
    if players is None:
        return Units()
    if "_units" not in (kept := vars(players)):
        units = _unit(players.alpha_factors), _unit(players.beta_factors), _unit(players.host or {})
        extra = sum(players.weights.values()) - len(players.weights)
        kept["_units"] = Units(extra, *units)
    return kept["_units"]


def _unit(table: Mapping[Any, Fraction]) -> Unit:
    numbers = {(1, 1), *(number.as_integer_ratio() for number in distinct(table).values())}
    parts = math.lcm(*(below for _, below in numbers))
    return Unit(parts, max(above * parts // below for above, below in numbers))


class Roster:
    """The players' values by number, as integer arrays. They fit if `Game.check_size` passes."""

    def __init__(self, players: Players, n: int) -> None:
        self.players, self.n, self.units = players, n, units_of(players)
        self.total_weight = n + self.units.extra_weight

    def size(self, players: Collection[int]) -> int:
        """Return the total weight of some players."""
        weights = self.players.weights
        return sum(weights.get(player, 1) for player in players) if weights else len(players)

    def allowed(self, player: int) -> list[int]:
        """Return all to whom the host lets her buy an edge, sorted."""
        if self.players.host is None:
            return [other for other in range(self.n) if other != player]
        return self.links(player)[0].tolist()

    def length(self, player: int, partners: Collection[int]) -> Any:
        """Return the total length of her edges to these partners."""
        if (host := self.players.host) is None:
            return len(partners)
        return sum(host[min(player, other), max(player, other)] for other in partners)

    def factors_of(self, player: int) -> tuple[Any, Any]:
        """Return her alpha factor and her beta factor, as they were given."""
        return self.players.alpha_factors.get(player, 1), self.players.beta_factors.get(player, 1)

    def cost(
        self, prices: Prices, player: int, partners: Collection[int], immunized: bool, degree: int
    ) -> Fraction:
        """Return what she pays for a strategy with which she has `degree` distinct neighbours."""
        alpha, beta = self.factors_of(player)
        return cost(prices, alpha * self.length(player, partners), beta * immunized, degree)

    def costs(self, scaled: ScaledGame, profile: Profile, degrees: Any) -> NDArray[np.int64]:
        """Return what each player pays, times the scale."""
        owners, partners = profile.edge_array.T.astype(np.int64)
        owned = np.bincount(owners, minlength=self.n)
        if self.players.host is not None:
            keys, lengths = self._host
            owned = np.zeros(self.n, np.int64)
            np.add.at(owned, owners, lengths[keys.searchsorted(owners * self.n + partners)])
        alphas, betas = self.factors.T
        return cost(scaled, owned * alphas, profile.immunized_mask * betas, degrees)

    def own(self, scaled: ScaledGame, player: int) -> ScaledGame:
        """Return the game at her prices. α is then that of one unit of length."""
        alpha, beta = self.factors[player].tolist()
        prices = scaled.alpha * alpha, scaled.beta * beta, scaled.beta_per_edge * beta
        return ScaledGame(scaled.adversary, scaled.scale, *prices)

    def links(self, player: int) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """Return the players to whom the host lets her link, sorted, and the length of each edge.

        A length multiplies the edge's price. Here it is a whole number of 1 / `units.length.parts`.
        Without a host, both arrays are empty.
        """
        starts, partners = self._rows
        row = slice(starts[player], starts[player + 1])
        return partners[row], self._host[1][row]

    def renumbered(self, numbers: Sequence[int]) -> Players:
        """Return the players with each player v renumbered to `numbers[v]`."""
        players, host = self.players, self.players.host
        tables = {
            name: getattr(players, name) for name in ("weights", "alpha_factors", "beta_factors")
        }
        pairs = (((numbers[int(u)], numbers[int(v)]), x) for (u, v), x in (host or {}).items())
        return players._changed(
            **{name: {numbers[v]: x for v, x in table.items()} for name, table in tables.items()},
            frozen=frozenset(numbers[int(v)] for v in players.frozen),
            host=None if host is None else distinct_pairs(pairs),
        )

    @cached_property
    def weights(self) -> NDArray[np.int64]:
        return self._column(self.players.weights, Unit())

    @cached_property
    def factors(self) -> NDArray[np.int64]:
        """Each player's alpha factor and beta factor, as integers in an array of shape (n, 2)."""
        alphas = self._column(self.players.alpha_factors, self.units.alpha)
        return np.column_stack([alphas, self._column(self.players.beta_factors, self.units.beta)])

    @cached_property
    def free(self) -> NDArray[np.bool_]:
        """For each player, whether she may move: she is not frozen."""
        return ~np.isin(np.arange(self.n), list(self.players.frozen))

    @cached_property
    def without_factors(self) -> Players | None:
        return self.players._changed(alpha_factors={}, beta_factors={}) or None

    def _column(self, table: Mapping[Any, Any], unit: Unit) -> NDArray[np.int64]:
        column = np.full(self.n, unit.parts, np.int64)
        column[list(table)] = _whole(table, unit)
        return column

    @cached_property
    def _host(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The host's pairs in both directions, coded as u·n + v and sorted, and their lengths."""
        host = self.players.host or {}
        u, v = np.array(list(host), np.int64).reshape(-1, 2).T
        keys = np.concatenate([u * self.n + v, v * self.n + u])
        order = keys.argsort()
        return keys[order], np.tile(_whole(host, self.units.length), 2)[order]

    @cached_property
    def _rows(self) -> tuple[list[int], NDArray[np.int32]]:
        keys = self._host[0]
        starts = keys.searchsorted(np.arange(self.n + 1) * self.n)
        return starts.tolist(), (keys % self.n).astype(np.int32)


def _whole(table: Mapping[Any, Any], unit: Unit) -> NDArray[np.int64]:
    whole = {key: x.numerator * unit.parts // x.denominator for key, x in distinct(table).items()}
    return np.array([whole[id(x)] for x in table.values()], np.int64)


def roster_of(players: Players | None, profile: Profile) -> Roster:
    """Return a game's `players` by their numbers in a profile."""
    if players is None:
        return _equal(profile.n)
    bound = players._numbered(profile)
    if "_roster" not in (kept := vars(bound)):
        kept["_roster"] = Roster(bound, profile.n)
    return kept["_roster"]


@lru_cache(maxsize=4)
def _equal(n: int) -> Roster:
    return Roster(Players(), n)
