"""Reading what a user says of each player and pair, with errors that name them."""

import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ..common.errors import InputError, suggestion
from ..common.exact import exact, number_text
from .graphs import label
from .profile import Player, Profile

if TYPE_CHECKING:
    import networkx as nx

# The kernels hold a region's weight in 29 bits.
MAX_WEIGHT = 500_000_000

Pair = tuple[Player, Player]
K = TypeVar("K")
V = TypeVar("V")


def player_text(player: Player) -> str:
    return f"player {player!r}"


def pair_text(pair: Pair) -> str:
    return f"edge {pair!r}"


def weight(what: str, value: object) -> int:
    number = _given(what, value)
    if number >= 1 and number.denominator == 1:
        return int(number)
    remedy = "1 is the least"
    if number > 0:
        remedy = f"{max(round(number), 1)} would do, or scale all weights up to whole numbers"
    raise InputError(f"{what} must be a whole number from 1, not {number_text(number)}: {remedy}")


def above_zero(what: str, value: object) -> Fraction:
    if (number := _given(what, value)) <= 0:
        raise InputError(f"{what} must be greater than 0, not {number_text(number)}")
    return number


def from_zero(what: str, value: object) -> Fraction:
    if (number := _given(what, value)) < 0:
        raise InputError(f"{what} must be 0 or more, not {number_text(number)}")
    return number


def by_player(
    argument: str, given: Any, read: Callable[[str, object], V]
) -> tuple[dict[Player, V], int | None]:
    """Return the values of a list or a dict, and the number of players if it is a list."""
    if given is None:
        return {}, None
    listed = not hasattr(given, "items")
    if listed and (isinstance(given, str | set | frozenset) or not isinstance(given, Iterable)):
        raise InputError(
            f"{argument} must be a list with a value for each player, or a dict by number or "
            f"name, not {given!r:.40}"
        )
    items = enumerate(given) if listed else ((_player(argument, k), x) for k, x in given.items())
    noun = argument.removesuffix("s").replace("_", " ")
    values = dict(_read_all(items, lambda player: f"the {noun} of {player_text(player)}", read))
    return values, len(values) if listed else None


def some_players(argument: str, given: Any) -> frozenset[Player]:
    """Return the players of a list, or those for whom a dict holds True."""
    if hasattr(given, "items"):
        for player, flag in given.items():
            if not (isinstance(flag, numbers.Real | np.bool_) and flag in (True, False)):
                raise InputError(
                    f"{argument} must be True or False for {player_text(player)}, not {flag!r}"
                )
        given = [player for player, flag in given.items() if flag]
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{argument} must be a list of players' numbers or names, not {given!r}")
    return frozenset(_player(argument, player) for player in given)


def host_lengths(given: Any) -> dict[Pair, Fraction]:
    """Return the length of each pair of a dict, a list, a profile or a NetworkX graph."""
    items: Iterable[tuple[Any, Any]]
    if isinstance(given, Profile):
        who: Any = given.names or range(given.n)
        items = (((who[u], who[v]), 1) for u, v in given.edges)
    elif hasattr(given, "adj"):
        measured = any(length is not None for *_, length in given.edges(data="length"))
        items = edge_values(given, "length" if measured else None)
    elif hasattr(given, "items"):
        items = given.items()
    elif isinstance(given, Iterable) and not isinstance(given, str):
        items = map(_with_length, given)
    else:
        raise InputError(
            "host must be a dict of pairs and their lengths, a list of pairs, a Profile or a "
            f"NetworkX graph, not {given!r:.40}"
        )
    pairs = ((_pair(pair), length) for pair, length in items)
    return distinct_pairs(_read_all(pairs, lambda x: f"the length of {pair_text(x)}", above_zero))


def distinct_pairs(items: Iterable[tuple[Pair, Fraction]]) -> dict[Pair, Fraction]:
    """Write each pair in one direction, and refuse a loop or a pair with two lengths."""
    lengths: dict[Pair, Fraction] = {}
    for (u, v), length in items:
        if u == v:
            raise InputError(f"the host links {player_text(u)} to herself: leave that pair out")
        pair = (u, v) if in_order(u) < in_order(v) else (v, u)
        if (known := lengths.setdefault(pair, length)) is not length and known != length:
            raise InputError(
                f"the host gives {pair_text(pair)} two lengths, {number_text(known)} and "
                f"{number_text(length)}: keep one"
            )
    return lengths


def number_of(profile: Profile, argument: str, player: Player) -> int:
    if not isinstance(player, str) and player >= profile.n:
        quoted = f"; a name goes in quotes, as '{player}'" if profile.names else ""
        raise InputError(
            f"{argument} names player {player}, but the players are 0 to {profile.n - 1}{quoted}"
        )
    try:
        return profile.number(player)
    except InputError as error:
        raise InputError(f"{argument}: {error}") from None


def numbered(profile: Profile, argument: str, table: Mapping[Any, V]) -> dict[int, V]:
    """Return the table with names replaced by numbers, and without the values that are 1."""
    if str in set(map(type, table)) or max(table, default=0) >= profile.n:
        given, table = table, {}
        for player, value in given.items():
            if table.setdefault(number_of(profile, argument, player), value) != value:
                raise InputError(
                    f"{argument} has two values for {player_text(player)}, one by her number "
                    "and one by her name: keep one"
                )
    ones = {identity for identity, value in distinct(table).items() if value == 1}
    return {player: value for player, value in table.items() if id(value) not in ones}


def distinct(table: Mapping[Any, V]) -> dict[int, V]:
    """Return each object among the table's values once, keyed by its `id`.

    Most values are shared, and a Fraction is slow to compare or hash.
    """
    return dict(zip(map(id, table.values()), table.values(), strict=True))


def in_order(player: Player) -> tuple[bool, Any]:
    """Sort numbers before names."""
    return isinstance(player, str), player


def node_values(graph: "nx.Graph", option: str, attribute: str | None) -> dict[Player, Any] | None:
    """Return an attribute of every node, with None where a node lacks it."""
    if attribute is None:
        return None
    who = graph_players(graph)
    _check_attribute(option, attribute, "node", (data for _, data in graph.nodes(data=True)))
    return {who[node]: value for node, value in graph.nodes(data=attribute)}


def edge_values(graph: "nx.Graph", attribute: str | None) -> list[tuple[Pair, Any]]:
    """Return each edge with its attribute, or with 1 if none is named."""
    who, edges = graph_players(graph), graph.edges(data=True)
    if attribute is None:
        return [((who[u], who[v]), 1) for u, v, _ in edges]
    _check_attribute("length_attribute", attribute, "edge", (data for *_, data in edges))
    return [((who[u], who[v]), data.get(attribute)) for u, v, data in edges]


def graph_players(graph: "nx.Graph") -> dict[Any, Player]:
    """Return the player that each node is in `Profile.from_networkx(graph)`."""
    names = label(graph, immunized=()).names
    if set(graph) == set(range(len(graph))):
        return {node: int(node) for node in graph}
    return dict(zip(graph, names, strict=True))


def _check_attribute(option: str, attribute: str, kind: str, data: Iterable[Any]) -> None:
    known = sorted({str(key) for each in data for key in each})
    if attribute not in known:
        raise InputError(
            f"{option}: no {kind} has the attribute {attribute!r}"
            f"{suggestion(str(attribute), known)}; they have {', '.join(known[:12]) or 'none'}"
        )


def _read_all(
    items: Iterable[tuple[K, Any]], what: Callable[[K], str], read: Callable[[str, object], V]
) -> Iterator[tuple[K, V]]:
    """Yield each key with its value as `read` converts it, converting equal values only once."""
    known: dict[tuple[type, str], V] = {}
    for key, value in items:
        if (spelling := (type(value), str(value))) not in known:
            known[spelling] = read(what(key), value)
        yield key, known[spelling]


def _given(what: str, value: object) -> Fraction:
    if value is None or (isinstance(value, float) and math.isnan(value)) or str(value) == "":
        raise InputError(f"{what} is missing: give it one, such as 1")
    return exact(what, value)


def _player(argument: str, given: Any) -> Player:
    if isinstance(given, str):
        return str(given)
    # True is refused, since a list of flags would pass for the players 0 and 1.
    if isinstance(given, int | numbers.Integral) and type(given) is not bool and int(given) >= 0:
        return int(given)
    raise InputError(f"{argument} names {given!r}, which is no player's number or name")


def _with_length(entry: Any) -> tuple[Any, Any]:
    if hasattr(entry, "__len__") and not isinstance(entry, str) and len(entry) == 3:
        *pair, length = entry
        return pair, length
    return entry, 1


def _pair(given: Any) -> Pair:
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 2:
        raise InputError(f"host must hold pairs of players, not {given!r:.40}")
    u, v = given
    return _player("host", u), _player("host", v)
