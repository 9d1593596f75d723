"""A NetworkX graph or a `Profile` as a `Network`, so that it starts runs as a file does."""

from typing import Any

import numpy as np

from ...core.common.errors import InputError
from ...core.model.graphs import Labelled, label
from ...core.model.profile import Profile
from .network import Network, Payer


def is_graph(value: object) -> bool:
    """Tell a NetworkX graph or a `Profile`, without importing NetworkX."""
    return isinstance(value, Profile) or hasattr(value, "adj")


def network_from(graph: Any) -> Network:
    """Return the players and owners of `Profile.from_networkx`, with every coin still to toss."""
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
    pairs = sorted(payers)
    return Network(
        names=tuple(found.names),
        pairs=np.array(pairs, np.int32).reshape(-1, 2),
        payers=np.array([payers[pair] for pair in pairs], np.int8),
        immunized=tuple(found.immunized),
        summary="",  # Nothing was read or dropped.
    )
