"""Numbering the nodes of a NetworkX graph, and reading its edges' owners and its immunization."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from ..common.errors import InputError

if TYPE_CHECKING:
    import networkx as nx


class Labelled(NamedTuple):
    names: list[str]
    owned: list[tuple[int, int]]  # (owner, partner)
    open_pairs: list[tuple[int, int]]  # The edges for which the graph names no owner.
    immunized: list[int]


def label(graph: "nx.Graph", immunized: Iterable[Any] | None = None) -> Labelled:
    """Number a graph's nodes as `Profile.from_networkx` describes."""
    if not hasattr(graph, "adj"):
        raise InputError(f"graph must be a NetworkX graph, not a {type(graph).__name__}")
    numbered = set(graph) == set(range(len(graph)))
    nodes = list(range(len(graph)) if numbered else graph)
    number = {node: player for player, node in enumerate(nodes)}
    names = [str(graph.nodes[node].get("name", node)) for node in nodes]
    if len(set(names)) < len(names):
        names = [str(node) for node in nodes]

    owned, open_pairs = [], []
    for source, target, owner in graph.edges(data="owner"):
        pair = number[source], number[target]
        if owner is None and not graph.is_directed():
            open_pairs.append(pair)
        elif owner is None or owner in (source, target):
            owned.append(pair[::-1] if owner == target else pair)
        else:
            raise InputError(f"the owner {owner!r} is not an end of edge {(source, target)!r}")

    if immunized is None:
        return Labelled(names, owned, open_pairs, _flagged(graph, nodes))
    if isinstance(immunized, str) or not isinstance(immunized, Iterable):
        raise InputError(f"immunized must be a list of nodes, not {immunized!r}")
    known = {name: player for player, name in enumerate(names)} | number
    return Labelled(names, owned, open_pairs, [_find(node, known) for node in immunized])


def _flagged(graph: "nx.Graph", nodes: list[Any]) -> list[int]:
    flags = [graph.nodes[node].get("immunized", False) for node in nodes]
    for node, flag in zip(nodes, flags, strict=True):
        if flag not in (True, False):
            raise InputError(f"node {node!r}: immunized must be True or False, not {flag!r}")
    return [player for player, flag in enumerate(flags) if flag]


def _find(node: Any, known: dict[Any, int]) -> int:
    try:
        if not isinstance(node, bool):  # A list of flags would pass for the nodes 0 and 1.
            return known[node]
    except (KeyError, TypeError):
        pass
    raise InputError(f"immunized names {node!r}, which is no node of the graph")
