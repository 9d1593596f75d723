"""Players who differ: their weights, their own costs, and the links that are possible."""

import json
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from ..common.display import counted
from ..common.errors import InputError
from . import player_values as values
from .player_values import MAX_WEIGHT, Pair, distinct, in_order, pair_text, player_text
from .profile import Player, Profile

if TYPE_CHECKING:
    import networkx as nx

Values = Iterable[Any] | Mapping[Any, Any]

_READERS: dict[str, Any] = {
    "weights": values.weight,
    "alpha_factors": values.above_zero,
    "beta_factors": values.from_zero,
}


class Players:
    """How the players differ, and which of them can be linked. Immutable and equal by content.

    A list holds a value for every player. A dict goes by number or by name, and a player whom it
    leaves out has the value 1. Numbers are exact, and are read as in `Game`.

    Args:
        weights: For how many people each player counts; whole numbers from 1.
        alpha_factors: What multiplies the price of her edges; above 0.
        beta_factors: What multiplies all that she pays for immunization; 0 is a full subsidy.
        frozen: The players who never move.
        host: The only pairs that can be linked, each with a length that multiplies its price: a
            dict of pairs, a list of `(u, v)` or `(u, v, length)`, a `Profile`, or a NetworkX
            graph whose edges may have a `length`. By default every pair, at length 1.

    Raises:
        InputError: A value is missing or out of range. The message names the player or the pair.

    >>> players = Players(weights=[5, 1, 1], host={(1, 0): 1, (1, 2): "3/2"})
    >>> players.weights[0], players.host[1, 2]
    (5, Fraction(3, 2))
    """

    weights: Mapping[Player, int]
    alpha_factors: Mapping[Player, Fraction]
    beta_factors: Mapping[Player, Fraction]
    frozen: frozenset[Player]
    host: Mapping[Pair, Fraction] | None
    """Each pair once, with its lower player first."""
    n: int | None
    """The number of players, where a list or `bind` has fixed it."""

    def __init__(
        self,
        weights: Values | None = None,
        alpha_factors: Values | None = None,
        beta_factors: Values | None = None,
        frozen: Values | None = None,
        host: Any = None,
    ) -> None:
        given = zip(_READERS.items(), (weights, alpha_factors, beta_factors), strict=True)
        read = {name: values.by_player(name, each, reader) for (name, reader), each in given}
        lengths = {name: n for name, (_, n) in read.items() if n is not None}
        if len(set(lengths.values())) > 1:
            counts = " and ".join(f"{name} has {n:,}" for name, n in lengths.items())
            raise InputError(f"each list must hold one value for each player, but {counts}")
        self.__setstate__(
            {
                **{name: found for name, (found, _) in read.items()},
                "frozen": values.some_players("frozen", () if frozen is None else frozen),
                "host": None if host is None else values.host_lengths(host),
                "n": next(iter(lengths.values()), None),
            }
        )
        if (total := sum(self.weights.values())) > MAX_WEIGHT:
            heaviest = max(self.weights, key=self.weights.__getitem__)
            raise InputError(
                f"the weights may add up to {MAX_WEIGHT:,}, not {total:,} "
                f"({player_text(heaviest)} has {self.weights[heaviest]:,}): "
                f"counting in units of {10 ** len(str(total // MAX_WEIGHT)):,} would do"
            )

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.Graph",
        *,
        weight_attribute: str | None = None,
        alpha_attribute: str | None = None,
        beta_attribute: str | None = None,
        frozen_attribute: str | None = None,
        length_attribute: str | None = None,
        host: bool = False,
    ) -> "Players":
        """Return the players of `Profile.from_networkx(graph)`, from the attributes named.

        Args:
            graph: Any NetworkX graph.
            weight_attribute: Of each node, her weight.
            alpha_attribute: Of each node, her alpha factor.
            beta_attribute: Of each node, her beta factor.
            frozen_attribute: True at the nodes that are frozen.
            length_attribute: Of each edge, its length. This makes the graph the host.
            host: Whether only the graph's own pairs can be linked.

        Raises:
            InputError: A node or an edge lacks a number, or has one that is out of range.

        >>> import networkx as nx
        >>> graph = nx.Graph([("Ada", "Bob", {"km": 2.5})])
        >>> dict(Players.from_networkx(graph, length_attribute="km").host)
        {('Ada', 'Bob'): Fraction(5, 2)}
        """
        if not hasattr(graph, "adj"):
            raise InputError(f"graph must be a NetworkX graph, not a {type(graph).__name__}")
        flags = values.node_values(graph, "frozen_attribute", frozen_attribute) or {}
        pairs = None
        if host or length_attribute is not None:
            pairs = [(*pair, x) for pair, x in values.edge_values(graph, length_attribute)]
        return cls(
            values.node_values(graph, "weight_attribute", weight_attribute),
            values.node_values(graph, "alpha_attribute", alpha_attribute),
            values.node_values(graph, "beta_attribute", beta_attribute),
            {player: flag for player, flag in flags.items() if flag is not None},
            pairs,
        )

    def bind(self, profile: Profile) -> "Players":
        """Return the same players by their numbers in a profile, without the values that are 1.

        However they were given, players of the same content are then equal.

        Args:
            profile: A network of these players.

        Raises:
            InputError: A player is unknown, a list has another length, or the profile has an edge
                that the host lacks.

        >>> dict(Players(weights={"Bob": 5}).bind(Profile(2, names=["Ada", "Bob"])).weights)
        {1: 5}
        """
        bound = self._numbered(profile)
        if bound.host is not None:
            keys = np.sort(profile.edge_array).astype(np.int64) @ (profile.n, 1)
            outside = np.flatnonzero(bound._keys[bound._keys[:-1].searchsorted(keys)] != keys)
            if len(outside):
                who: Any = profile.names or range(profile.n)
                u, v = profile.edge_array[outside[0]].tolist()
                more = f" (the first of {len(outside):,} such edges)" if len(outside) > 1 else ""
                raise InputError(
                    f"{pair_text((who[u], who[v]))} is not in the host{more}: add it to the "
                    "host, or start from a network within the host"
                )
        return bound

    def subsidize(self, profile: Profile, players: Iterable[Player]) -> "Players":
        """Return these players bound to a profile, with a beta factor of 0 for some of them.

        Args:
            profile: A network of these players.
            players: The numbers or names of those whose immunization is free.

        Raises:
            InputError: A player is unknown, or `bind` refuses the profile.

        >>> dict(Players().subsidize(Profile(2, names=["Ada", "Bob"]), ["Bob"]).beta_factors)
        {1: Fraction(0, 1)}
        """
        bound, chosen = self.bind(profile), values.some_players("subsidized", players)
        free = {values.number_of(profile, "subsidized", player): Fraction(0) for player in chosen}
        return bound._changed(beta_factors={**bound.beta_factors, **free})

    def to_json(self) -> str:
        """Return the content as JSON. Equal players give the same text, in every release.

        >>> Players(beta_factors=[0.5, 1]).bind(Profile(2)).to_json()
        '{"n":2,"beta_factors":[[0,"1/2"]]}'
        """
        content: dict[str, Any] = {} if self.n is None else {"n": self.n}
        for name in _READERS:
            if found := getattr(self, name):
                content[name] = [[who, str(found[who])] for who in sorted(found, key=in_order)]
        if self.frozen:
            content["frozen"] = sorted(self.frozen, key=in_order)
        if self.host is not None:
            pairs = sorted(self.host, key=lambda pair: (*in_order(pair[0]), *in_order(pair[1])))
            content["host"] = [[*pair, str(self.host[pair])] for pair in pairs]
        return json.dumps(content, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> "Players":
        """Return the players that `to_json` wrote.

        Args:
            text: The JSON.

        Raises:
            InputError: It is not of that form, or a value is out of range.

        >>> Players.from_json('{"frozen":["Ada"]}') == Players(frozen=["Ada"])
        True
        """
        try:
            content = {**json.loads(text)}
            n = content.pop("n", None)
            tables = {name: dict(content.pop(name, ())) for name in _READERS}
            return cls(**tables, **content)._changed(n=n if n is None else int(n))
        except InputError:
            raise
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"this is not the JSON of Players: {error}") from None

    @cached_property
    def _differences(self) -> tuple[str, ...]:
        """The names of the arguments that make this game differ from the base game."""
        tables = {name: distinct(getattr(self, name)).values() for name in _READERS}
        found = [name for name, numbers in tables.items() if any(x != 1 for x in numbers)]
        return (*found, *["frozen"] * bool(self.frozen), *["host"] * (self.host is not None))

    def _numbered(self, profile: Profile) -> "Players":
        """Do what `bind` does, without checking the edges. The last result is cached, for speed."""
        n, names, bound = vars(self).get("_last", (0, None, None))
        if n != profile.n or (names is not profile.names and names != profile.names):
            bound = self._renumbered(profile)
        vars(self)["_last"] = profile.n, profile.names, bound
        return bound

    def _renumbered(self, profile: Profile) -> "Players":
        if self.n is not None and self.n != profile.n:
            lacking = ""
            if self.n < profile.n:
                first = profile.names[self.n] if profile.names else self.n
                lacking = f", so {player_text(first)} has none"
            raise InputError(
                f"players holds values for {counted(self.n, 'player')} and the network has "
                f"{profile.n:,}{lacking}: give one value for each player"
            )
        changes: dict[str, Any] = {
            x: values.numbered(profile, x, getattr(self, x)) for x in _READERS
        }
        changes["frozen"] = frozenset(
            values.number_of(profile, "frozen", who) for who in self.frozen
        )
        if self.host is not None:
            changes["host"] = values.distinct_pairs(
                (
                    (values.number_of(profile, "host", u), values.number_of(profile, "host", v)),
                    length,
                )
                for (u, v), length in self.host.items()
            )
        return self._changed(n=profile.n, **changes)

    @cached_property
    def _keys(self) -> Any:
        """The host's pairs, coded as u·n + v, sorted and followed by −1. For bound players only."""
        pairs = np.array(list(self.host or ()), np.int64).reshape(-1, 2)
        return np.append(np.sort(pairs @ np.array([self.n, 1])), -1)

    def _changed(self, **changes: Any) -> "Players":
        players = object.__new__(Players)
        players.__setstate__({**self.__getstate__(), **changes})
        return players

    @cached_property
    def _token(self) -> object:
        return object()

    @cached_property
    def _hash(self) -> int:
        tables = (*(getattr(self, name) for name in _READERS), self.frozen, self.host or ())
        return hash((self.n, *map(frozenset, tables)))

    def __getstate__(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in (*_READERS, "frozen", "host", "n")}
        return {k: x.copy() if isinstance(x, MappingProxyType) else x for k, x in state.items()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            vars(self)[name] = MappingProxyType(value) if isinstance(value, dict) else value

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Players cannot change: make new ones")

    def __bool__(self) -> bool:
        """Tell whether any player differs from the others, or a host limits the links."""
        return bool(self._differences)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Players):
            return NotImplemented
        # Comparing the content takes linear time, and every call looks its game up in a cache.
        # So two objects that were found equal share a token, which settles the next comparison.
        if self._token is not other._token and self.__getstate__() == other.__getstate__():
            vars(other)["_token"] = self._token
        return self._token is other._token

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        parts = [name.replace("_", " ") for name in self._differences if name in _READERS]
        parts += [f"{len(self.frozen):,} frozen"] * bool(self.frozen)
        if self.host is not None:
            parts.append(f"a host of {counted(len(self.host), 'pair')}")
        return f"<Players: {', '.join(parts) or 'all alike'}>"
