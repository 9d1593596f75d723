"""A NetworkX graph or a `Profile` as a `Network`, so that it starts runs as a file does."""

from bisect import bisect_left
from typing import Any

import numpy as np

from ...core.common.errors import InputError
from ...core.model.graphs import Labelled, label
from ...core.model.profile import Profile
from ..common.text import counted
from .attributes import Attributes
from .network import Network, Payer
from .options import ReadOptions
from .values import pair_lengths, player_values

_SOURCE = "the start graph"


def is_graph(value: object) -> bool:
    """Tell a NetworkX graph or a `Profile`, without importing NetworkX."""
    return isinstance(value, Profile) or hasattr(value, "adj")


def network_from(graph: Any, options: ReadOptions | None = None) -> Network:
    """Return what `Profile.from_networkx` would, without self-loops and with no coin tossed."""
    if isinstance(graph, Profile):
        names = list(graph.names or map(str, range(graph.n)))
        found = Labelled(names, list(graph.edges), [], sorted(graph.immunized))
    else:
        found = label(graph)
    if not found.names:
        raise InputError("a start network needs at least one player")
    payers = {(min(pair), max(pair)): Payer.UNKNOWN.value for pair in found.open_pairs}
    for owner, partner in found.owned:
        pair = min(owner, partner), max(owner, partner)
        payers[pair] = payers.get(pair, 0) | (Payer.SOURCE if owner < partner else Payer.TARGET)
    pairs = sorted(pair for pair in payers if pair[0] != pair[1])
    loops = len(payers) - len(pairs)
    return Network(
        names=tuple(found.names),
        pairs=np.array(pairs, np.int32).reshape(-1, 2),
        payers=np.array([payers[pair] for pair in pairs], np.int8),
        immunized=tuple(found.immunized),
        summary=f"{_SOURCE}: dropped {counted(loops, 'self-loop')}" if loops else "",
        **_values(graph, options or ReadOptions(), found.names, pairs),
    )


def _values(
    graph: Any, options: ReadOptions, names: list[str], pairs: list[tuple[int, int]]
) -> dict[str, Any]:
    """Read a graph's attributes as those of a file are read. A `Profile` has only positions."""
    nodes, edges = (Attributes(kind, options, _SOURCE) for kind in ("node", "edge"))
    if isinstance(graph, Profile):
        edges.chosen("length_attribute")  # refuses, if one is asked for
        return player_values(nodes, names) | {"positions": graph.positions}
    order = range(len(graph)) if set(graph) == set(range(len(graph))) else graph  # as in `label`
    number = {node: player for player, node in enumerate(order)}
    for node, data in graph.nodes(data=True):
        nodes.add(number[node], nodes.source, None, _texts(data))
    listed = []
    for edge, (a, b, data) in enumerate(graph.edges(data=True) if options.length_attribute else ()):
        edges.add(edge, edges.source, None, _texts(data))
        u, v = sorted((number[a], number[b]))
        if u != v:
            listed.append((edge, bisect_left(pairs, (u, v)), u, v))
    return player_values(nodes, names) | {"lengths": pair_lengths(edges, listed, names, [])}


def _texts(data: dict[Any, Any]) -> dict[str, str]:
    return {str(key): str(value) for key, value in data.items() if value is not None}
