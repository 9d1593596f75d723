"""A NetworkX graph or a `Profile` as a `Network`, so that it starts runs as a file does."""

from typing import Any

import numpy as np

from ...core.common.errors import InputError
from ...core.model.graphs import Labelled, label
from ...core.model.profile import Profile
from ..common.text import counted
from .attributes import Attributes, own_host, players_from, positions_from
from .network import Network, Payer
from .options import ReadOptions
from .reader import with_players

_SOURCE = "the start graph"


def is_graph(value: object) -> bool:
    """Tell a NetworkX graph or a `Profile`, without importing NetworkX."""
    return isinstance(value, Profile) or hasattr(value, "adj")


def network_from(graph: Any, options: ReadOptions | None = None) -> Network:
    """Return what `Profile.from_networkx` would, without self-loops and with no coin tossed."""
    if isinstance(graph, Profile):
        labels = list(graph.names or map(str, range(graph.n)))
        found = Labelled(labels, list(graph.edges), [], sorted(graph.immunized))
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
    notes = [f"dropped {counted(loops, 'self-loop')}"] if loops else []
    options = options or ReadOptions()
    nodes, edges = (Attributes(kind, options, _SOURCE) for kind in ("node", "edge"))
    listed = [(edge, *pair) for edge, pair in enumerate(pairs)]
    if not isinstance(graph, Profile):  # Its attributes are read as those of a file are.
        order = range(len(graph)) if set(graph) == set(range(len(graph))) else graph
        number = {node: player for player, node in enumerate(order)}  # as in `label`
        for node, data in graph.nodes(data=True):
            nodes.add(number[node], _SOURCE, None, _texts(data))
        if options.length_attribute:
            proper = [(a, b, data) for a, b, data in graph.edges(data=True) if a != b]
            listed = [(edge, number[a], number[b]) for edge, (a, b, _) in enumerate(proper)]
            for edge, (*_, data) in enumerate(proper):
                edges.add(edge, _SOURCE, None, _texts(data))
    names = tuple(found.names)
    players = players_from(nodes, names, own_host(edges, listed, names, notes))
    places = graph.positions if isinstance(graph, Profile) else positions_from(nodes, len(names))
    arrays = np.array(pairs, np.int32).reshape(-1, 2), np.array([payers[x] for x in pairs], np.int8)
    summary = f"{_SOURCE}: {'; '.join(notes)}" if notes else ""
    network = Network(names, *arrays, tuple(found.immunized), summary, None, players, places)
    return with_players(network, options)


def _texts(data: dict[Any, Any]) -> dict[str, str]:
    return {str(key): str(value) for key, value in data.items() if value is not None}
