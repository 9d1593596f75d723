"""A strategy profile: who buys which edge, and who is immunized."""

import random
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, whole_number

if TYPE_CHECKING:
    import networkx as nx

MAX_PLAYERS = 10_000_000
MAX_EDGES = 50_000_000


class Profile:
    """The strategies of players 0 … n − 1. Immutable, hashable and equal by value.

    Edges are `(owner, partner)`. If both ends buy an edge, both pay and the network has it
    once. `names`, if given, holds one distinct name a player and has no effect on the game.

    >>> profile = Profile(3, edges=[(2, 1), (0, 1)], immunized=[1])
    >>> profile.edges
    ((0, 1), (2, 1))
    """

    n: int
    names: tuple[str, ...] | None
    edge_array: NDArray[np.int32]
    """The edges as a sorted, read-only array of shape (m, 2)."""
    immunized_mask: NDArray[np.bool_]
    """Who is immunized, as a read-only array of shape (n,)."""

    def __init__(
        self,
        n: int,
        edges: Iterable[Iterable[int]] = (),
        immunized: Iterable[int] = (),
        names: Iterable[str] | None = None,
    ) -> None:
        n = whole_number("n", n, 1, MAX_PLAYERS)
        mask = np.zeros(n, np.bool_)
        mask[_players("immunized", immunized, n, shape=())] = True
        self._fill(_sorted_edges(edges, n), mask, _distinct_names(names, n))

    def _fill(
        self, edges: NDArray[np.int32], mask: NDArray[np.bool_], names: tuple[str, ...] | None
    ) -> None:
        edges.setflags(write=False)
        mask.setflags(write=False)
        vars(self).update(n=len(mask), edge_array=edges, immunized_mask=mask, names=names)

    def _with_arrays(self, edges: NDArray[np.int32], mask: NDArray[np.bool_]) -> "Profile":
        """Return these players with other strategies, taking over valid, sorted arrays."""
        profile = object.__new__(Profile)
        profile._fill(edges, mask, self.names)
        return profile

    @cached_property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """Every bought edge as `(owner, partner)`, sorted."""
        return tuple(zip(*self.edge_array.T.tolist(), strict=True))

    @cached_property
    def immunized(self) -> frozenset[int]:
        """The immunized players."""
        return frozenset(np.flatnonzero(self.immunized_mask).tolist())

    def name(self, player: int) -> str:
        """Return the player's name, or her number if the players have no names."""
        player = self._player(player)
        return str(player) if self.names is None else self.names[player]

    def partners(self, player: int) -> tuple[int, ...]:
        """Return the players to whom `player` buys an edge, sorted."""
        start, stop = self._rows(self._player(player))
        return tuple(self.edge_array[start:stop, 1].tolist())

    def with_strategy(self, player: int, partners: Iterable[int], immunized: bool) -> "Profile":
        """Return the profile in which `player` has switched to this strategy."""
        player = self._player(player)
        start, stop = self._rows(player)
        bought = _sorted_edges([(player, partner) for partner in partners], self.n)
        mask = self.immunized_mask.copy()
        mask[player] = immunized
        edges = np.concatenate([self.edge_array[:start], bought, self.edge_array[stop:]])
        return self._with_arrays(edges, mask)

    def to_networkx(self) -> "nx.DiGraph":
        """Return a directed graph on 0 … n − 1 whose arcs run from owner to partner.

        Nodes carry `immunized`, and `name` if the players have names. Arcs carry `owner`.
        """
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(
            (player, {"immunized": flag})
            for player, flag in enumerate(self.immunized_mask.tolist())
        )
        if self.names is not None:
            nx.set_node_attributes(graph, dict(enumerate(self.names)), "name")
        graph.add_edges_from((owner, partner, {"owner": owner}) for owner, partner in self.edges)
        return graph

    @classmethod
    def from_networkx(cls, graph: "nx.Graph", *, seed: int = 0) -> "Profile":
        """Return the profile of any NetworkX graph; the inverse of `to_networkx`.

        An edge belongs to the node in its `owner` attribute, else to its source if the graph is
        directed, else to the end that a coin seeded with `seed` picks. Nodes 0 … n − 1 keep their
        numbers; any others are numbered in the graph's order and become the players' names.
        """
        numbered = set(graph) == set(range(len(graph)))
        nodes = list(range(len(graph)) if numbered else graph)
        number = {node: player for player, node in enumerate(nodes)}
        coin = random.Random(seed)
        owners: dict[frozenset[Any], Any] = {}
        edges = []
        for source, target, owner in graph.edges(data="owner"):
            if owner is None and graph.is_directed():
                owner = source
            elif owner is None:
                owner = owners.setdefault(
                    frozenset((source, target)), coin.choice((source, target))
                )
            if owner not in (source, target):
                raise InputError(f"the owner {owner!r} is not an end of edge {(source, target)!r}")
            edges.append((number[owner], number[target if owner == source else source]))
        flags = [graph.nodes[node].get("immunized", False) for node in nodes]
        for node, flag in zip(nodes, flags, strict=True):
            if flag not in (True, False):
                raise InputError(f"node {node!r}: immunized must be True or False, not {flag!r}")
        names = [str(graph.nodes[node].get("name", node)) for node in nodes]
        if len(set(names)) < len(names):
            names = [str(node) for node in nodes]
        return cls(len(nodes), edges, np.flatnonzero(flags), names)

    def _player(self, player: int) -> int:
        return whole_number("player", player, 0, self.n - 1)

    def _rows(self, player: int) -> list[int]:
        return self.edge_array[:, 0].searchsorted(np.array([player, player + 1], np.int32)).tolist()

    def _key(self) -> tuple[bytes, bytes]:
        return self.edge_array.tobytes(), self.immunized_mask.tobytes()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Profile):
            return NotImplemented
        return self._key() == other._key() and self.names == other.names

    def __hash__(self) -> int:
        return hash(self._key())

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Profile cannot change: use with_strategy")

    def __reduce__(self) -> tuple[Any, ...]:
        return Profile, (self.n, self.edge_array, np.flatnonzero(self.immunized_mask), self.names)

    def __repr__(self) -> str:
        if self.n + len(self.edge_array) > 60:
            immunized = self.immunized_mask.sum()
            return (
                f"<Profile: {self.n} players, {len(self.edge_array)} edges, {immunized} immunized>"
            )
        names = "" if self.names is None else f", names={list(self.names)}"
        edges, immunized = list(self.edges), sorted(self.immunized)
        return f"Profile({self.n}, edges={edges}, immunized={immunized}{names})"


def _players(name: str, values: Iterable[Any], n: int, shape: tuple[int, ...]) -> NDArray[np.int64]:
    """Return `values` as an array of players' numbers whose items have the given shape."""
    expected = "(owner, partner) pairs of players' numbers" if shape else "players' numbers"
    try:
        array = values if isinstance(values, np.ndarray) else np.array(list(values))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of {expected}") from None
    if array.ndim and not len(array):
        return np.empty((0, *shape), np.int64)
    if array.dtype.kind not in "iu" or not array.ndim or array.shape[1:] != shape:
        raise InputError(f"{name} must be a list of {expected}")
    if array.min() < 0 or array.max() >= n:
        stranger = array[(array < 0) | (array >= n)][0]
        raise InputError(f"{name} names player {stranger}, but the players are 0 to {n - 1}")
    return array.astype(np.int64, copy=False)


def _sorted_edges(edges: Iterable[Iterable[int]], n: int) -> NDArray[np.int32]:
    pairs = _players("edges", edges, n, shape=(2,))
    if len(pairs) > MAX_EDGES:
        raise InputError(f"a profile holds at most {MAX_EDGES:,} edges, not {len(pairs):,}")
    owners, partners = pairs.T
    loops = owners == partners
    if loops.any():
        raise InputError(f"player {owners[loops][0]} cannot buy an edge to herself")
    keys = owners * n + partners
    keys.sort()
    repeats = keys[1:] == keys[:-1]
    if repeats.any():
        keys = np.delete(keys, np.flatnonzero(repeats))
    result = np.empty((len(keys), 2), np.int32)
    result[:, 0], result[:, 1] = np.divmod(keys, n)
    return result


def _distinct_names(names: Iterable[str] | None, n: int) -> tuple[str, ...] | None:
    """Return the names, or None where they only repeat the players' numbers."""
    if names is None:
        return None
    result = tuple(map(str, names))
    if len(result) != n:
        raise InputError(f"names must hold one name for each of {n} players, not {len(result)}")
    if len(set(result)) < n:
        raise InputError(f"names must differ, but {Counter(result).most_common(1)[0][0]!r} repeats")
    return None if all(name == str(player) for player, name in enumerate(result)) else result
