"""A strategy profile: who buys which edge, and who is immunized."""

import random
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common.display import Tabular, counted, frame
from ..common.errors import InputError, suggestion, whole_number
from .graphs import Labelled, label

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

MAX_PLAYERS = 10_000_000
MAX_EDGES = 50_000_000

Player = int | str
"""A player's number, or her name. An int is always a number."""


class Profile(Tabular):
    """The strategies of players 0 … n − 1. Immutable, hashable and equal by value.

    Wherever a player is asked for, her name will do in place of her number.

    Args:
        n: The number of players.
        edges: `(owner, partner)` pairs. If both ends buy an edge, both pay and the network has it
            once.
        immunized: The immunized players.
        names: One distinct name a player. Names have no effect on the game.
        positions: An `(x, y)` for each player, or two NaN. `draw` puts her there. Positions have
            no effect on the game, nor on equality.

    Raises:
        InputError: A player is unknown or buys an edge to herself, or a name repeats.

    >>> Profile(3, edges=[(2, 1), (0, 1)], immunized=[1]).edges
    ((0, 1), (2, 1))
    >>> Profile(2, edges=[("Bob", "Ada")], names=["Ada", "Bob"]).edges
    ((1, 0),)
    """

    n: int
    names: tuple[str, ...] | None
    positions: NDArray[np.float64] | None
    edge_array: NDArray[np.int32]
    """The edges as a sorted, read-only array of shape (m, 2)."""
    immunized_mask: NDArray[np.bool_]
    """Who is immunized, as a read-only array of shape (n,)."""

    def __init__(
        self,
        n: int,
        edges: Iterable[Iterable[Player]] = (),
        immunized: Iterable[Player] = (),
        names: Iterable[str] | None = None,
        positions: ArrayLike | None = None,
    ) -> None:
        if hasattr(n, "adj"):
            raise InputError("n must be a number: a graph goes to Profile.from_networkx(graph)")
        n = whole_number("n", n, 1, MAX_PLAYERS)
        vars(self).update(n=n, names=_distinct_names(names, n), positions=_points(positions, n))
        mask = np.zeros(n, np.bool_)
        mask[self._players("immunized", immunized, shape=())] = True
        self._fill(self._sorted_edges(edges), mask)

    def _fill(self, edges: NDArray[np.int32], mask: NDArray[np.bool_]) -> None:
        edges.setflags(write=False)
        mask.setflags(write=False)
        vars(self).update(n=len(mask), edge_array=edges, immunized_mask=mask)

    def _with_arrays(self, edges: NDArray[np.int32], mask: NDArray[np.bool_]) -> "Profile":
        """Return these players with other strategies, taking over valid, sorted arrays."""
        profile = object.__new__(Profile)
        vars(profile).update(names=self.names, positions=self.positions)
        profile._fill(edges, mask)
        return profile

    @cached_property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """Every bought edge as `(owner, partner)`, sorted."""
        return tuple(zip(*self.edge_array.T.tolist(), strict=True))

    @cached_property
    def immunized(self) -> frozenset[int]:
        """The immunized players."""
        return frozenset(np.flatnonzero(self.immunized_mask).tolist())

    def number(self, player: Player) -> int:
        """Return the player's number.

        Args:
            player: Her name, or her number.

        Raises:
            InputError: There is no such player.

        >>> Profile(2, names=["Ada", "Bob"]).number("Bob")
        1
        """
        if not isinstance(player, str):
            return whole_number("player", player, 0, self.n - 1)
        if player not in self._numbers:
            hint = suggestion(player, list(self._numbers)[:20_000]) if self.names else ""
            raise InputError(f"no player is named {str(player)!r}{hint}")
        return self._numbers[player]

    def name(self, player: Player) -> str:
        """Return the player's name, or her number as text if the players have no names.

        Args:
            player: Her number, or her name.

        Raises:
            InputError: There is no such player.

        >>> Profile(2, names=["Ada", "Bob"]).name(1)
        'Bob'
        """
        number = self.number(player)
        return str(number) if self.names is None else self.names[number]

    def partners(self, player: Player) -> tuple[int, ...]:
        """Return the numbers of the players to whom `player` buys an edge, sorted.

        Args:
            player: Her number, or her name.

        Raises:
            InputError: There is no such player.

        >>> Profile(3, edges=[(0, 2), (0, 1), (2, 1)]).partners(0)
        (1, 2)
        """
        start, stop = self._rows(self.number(player))
        return tuple(self.edge_array[start:stop, 1].tolist())

    def with_strategy(
        self, player: Player, partners: Iterable[Player], immunized: bool
    ) -> "Profile":
        """Return the profile in which `player` has switched to this strategy.

        Args:
            player: Her number, or her name.
            partners: Those to whom she then buys an edge.
            immunized: Whether she is then immunized.

        Raises:
            InputError: A player is unknown, or she is among her own partners.

        >>> Profile(3).with_strategy(0, [1, 2], immunized=True)
        Profile(3, edges=[(0, 1), (0, 2)], immunized=[0])
        """
        number = self.number(player)
        start, stop = self._rows(number)
        chosen = self._players("partners", partners, shape=())
        bought = self._sorted_edges(np.column_stack([np.full_like(chosen, number), chosen]))
        mask = self.immunized_mask.copy()
        mask[number] = immunized
        edges = np.concatenate([self.edge_array[:start], bought, self.edge_array[stop:]])
        return self._with_arrays(edges, mask)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each player, with her strategy.

        >>> Profile(2, edges=[(0, 1)], immunized=[1]).to_frame()
           player  immunized partners
        0       0      False     (1,)
        1       1       True       ()
        """
        partners: list[list[int]] = [[] for _ in range(self.n)]
        for owner, partner in self.edges:
            partners[owner].append(partner)
        players = {"player": range(self.n), "name": self.names}
        strategies = {"immunized": self.immunized_mask.tolist(), "partners": map(tuple, partners)}
        return frame({**players, **strategies})

    def to_networkx(self) -> "nx.DiGraph":
        """Return a directed graph on 0 … n − 1 whose arcs run from owner to partner.

        Nodes carry `immunized`, and `name` if the players have names. Arcs carry `owner`.

        >>> list(Profile(3, edges=[(2, 1)]).to_networkx().edges)
        [(2, 1)]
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
    def from_networkx(
        cls, graph: "nx.Graph", *, seed: int = 0, immunized: Iterable[Any] | None = None
    ) -> "Profile":
        """Return the profile of any NetworkX graph; the inverse of `to_networkx`.

        An edge belongs to the node in its `owner` attribute, else to its source if the graph is
        directed, else to the end that a coin picks. Nodes 0 … n − 1 keep their numbers; any others
        are numbered in the graph's order and become the players' names.

        Args:
            graph: Directed or not, and perhaps a multigraph.
            seed: Of the coin. It is another coin than that of `read_network` and of a sweep, so the
                same seed gives other owners there.
            immunized: The immunized nodes, or their names. By default, those whose attribute
                `immunized` is true.

        Raises:
            InputError: The graph has a loop, an owner that is no end of its edge, or no such node.

        >>> import networkx as nx
        >>> Profile.from_networkx(nx.DiGraph([("Ada", "Bob")]), immunized=["Bob"])
        Profile(2, edges=[(0, 1)], immunized=[1], names=['Ada', 'Bob'])
        """
        found = label(graph, immunized)
        return cls(len(found.names), _owned_edges(found, seed), found.immunized, found.names)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names or map(str, range(self.n)))}

    def _players(
        self, name: str, values: Iterable[Any], shape: tuple[int, ...]
    ) -> NDArray[np.int64]:
        """Return `values` as an array of players' numbers whose items have the given shape."""
        expected = "(owner, partner) pairs of players' numbers" if shape else "players' numbers"
        refusal = f"{name} must be a list of {expected} or names"
        try:
            listed: Any = values if isinstance(values, np.ndarray | str) else list(values)
            array = np.asarray(listed)
        except (TypeError, ValueError):
            raise InputError(refusal) from None
        if array.ndim and not len(array):
            return np.empty((0, *shape), np.int64)
        if array.dtype.kind not in "iuUO" or not array.ndim or array.shape[1:] != shape:
            raise InputError(refusal)
        if array.dtype.kind in "UO":  # As objects, since NumPy would turn a number into a name.
            return np.vectorize(self.number, [np.int64])(np.array(listed, object))
        if array.min() < 0 or array.max() >= self.n:
            stranger = array[(array < 0) | (array >= self.n)][0]
            raise InputError(
                f"{name} names player {stranger}, but the players are 0 to {self.n - 1}"
            )
        return array.astype(np.int64, copy=False)

    def _sorted_edges(self, edges: Iterable[Iterable[Player]]) -> NDArray[np.int32]:
        pairs = self._players("edges", edges, shape=(2,))
        if len(pairs) > MAX_EDGES:
            raise InputError(f"a profile holds at most {MAX_EDGES:,} edges, not {len(pairs):,}")
        owners, partners = pairs.T
        loops = owners == partners
        if loops.any():
            raise InputError(f"player {owners[loops][0]} cannot buy an edge to herself")
        keys = owners * self.n + partners
        keys.sort()
        repeats = keys[1:] == keys[:-1]
        if repeats.any():
            keys = np.delete(keys, np.flatnonzero(repeats))
        result = np.empty((len(keys), 2), np.int32)
        result[:, 0], result[:, 1] = np.divmod(keys, self.n)
        return result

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
        immunized = np.flatnonzero(self.immunized_mask)
        # Without positions it pickles as it always has: the digests of users' functions rest on it.
        positions = () if self.positions is None else (self.positions,)
        return Profile, (self.n, self.edge_array, immunized, self.names, *positions)

    def _summary(self) -> str:
        size = f"{counted(self.n, 'player')}, {counted(len(self.edge_array), 'edge')}"
        return f"{size}, {self.immunized_mask.sum():,} immunized"

    def __repr__(self) -> str:
        if self.n + len(self.edge_array) > 60:
            return super().__repr__()
        names = "" if self.names is None else f", names={list(self.names)}"
        edges, immunized = list(self.edges), sorted(self.immunized)
        return f"Profile({self.n}, edges={edges}, immunized={immunized}{names})"


def _owned_edges(graph: Labelled, seed: int) -> list[tuple[int, int]]:
    """Return the graph's edges as `(owner, partner)`, tossing a coin once for each open pair."""
    coin = random.Random(seed)
    tossed: dict[frozenset[int], tuple[int, int]] = {}
    for pair in graph.open_pairs:
        tossed.setdefault(frozenset(pair), coin.choice((pair, pair[::-1])))
    return [*graph.owned, *tossed.values()]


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


def _points(positions: ArrayLike | None, n: int) -> NDArray[np.float64] | None:
    if positions is None:
        return None
    refusal = f"positions must hold two numbers for each of {n} players"
    try:
        points = np.array(positions, np.float64)
    except (TypeError, ValueError):
        raise InputError(refusal) from None
    if points.shape != (n, 2) or np.isinf(points).any():
        raise InputError(refusal)
    points.setflags(write=False)
    return points
