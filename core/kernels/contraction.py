"""Contraction: shrink a graph to what the turns of a few *kept* players can depend on.

A node is a kept player, or a *piece*: a connected group of other players of one kind. Nodes are
numbered in the order of their lowest players. With one player a kept, the pieces are the regions
of G − a.

*Folding* then removes pieces that no kept player touches or would ever buy an edge to:

- a vulnerable piece with one neighbour, which is immunized. Its players join that neighbour's
  `mass`, and its weight times its size joins the neighbour's `loss`;
- a piece with no neighbour and at most α players.

A contracted graph can be contracted again, keeping fewer players.
"""

from typing import NamedTuple

import numpy as np

from .jit import inner_kernel, kernel
from .rules import NOBODY, RANDOM_ATTACK, Array, Rules

VULNERABLE, IMMUNIZED, KEPT = 0, 1, 2

NODE = np.dtype([("loss", np.int64), ("mass", np.int32), ("player", np.int32)])
GRAPH_INFO = np.dtype(
    [
        ("nodes", np.int64),
        ("links", np.int64),
        ("folded_largest", np.int64),  # The size of the largest folded vulnerable piece.
        ("folded_weight", np.int64),  # Their weight, provided that the largest is targeted.
    ]
)

# What a piece is attached to, where it is not one immunized piece.
_ISOLATED, _PINNED = -1, -2


class Graph(NamedTuple):
    """Buffers for a graph. Only the first `info[0].nodes` nodes and `.links` edges are in use."""

    info: Array  # (1,) GRAPH_INFO
    kind: Array  # (n,) uint8
    nodes: Array  # (n,) NODE
    edges: Array  # (m, 2) uint32: owner, partner. A contracted graph may repeat an edge.
    label: Array  # (n,) int32: the node for each node of the graph it came from; NOBODY if folded.
    scratch: Array  # (n,) int32


@kernel
def new_graph(n: int, m: int) -> Graph:
    """Return room for n nodes and m edges."""
    return Graph(
        np.empty(1, GRAPH_INFO),
        np.empty(n, np.uint8),
        np.empty(n, NODE),
        np.empty((m, 2), np.uint32),
        np.empty(n, np.int32),
        np.empty(n, np.int32),
    )


@inner_kernel
def fill_players(graph: Graph, immunized: Array) -> None:
    """Make each player a node of her own, with no edges."""
    info = graph.info[0]
    info.nodes, info.links, info.folded_largest, info.folded_weight = len(immunized), 0, 0, 0
    for player in range(len(immunized)):
        node = graph.nodes[player]
        node.loss, node.mass, node.player = 0, 1, player
        graph.kind[player] = immunized[player]


@kernel
def regions_without(rules: Rules, edges: Array, immunized: Array, player: int, fold: bool) -> Graph:
    """Return the region graph of G − player, or of G if the player is NOBODY.

    She is its one KEPT node, linked to the regions from which someone bought an edge to her.
    There is room for one more link a node.
    """
    n = len(immunized)
    players, regions = new_graph(n, 0), new_graph(n, len(edges) + n)
    fill_players(players, immunized)
    if player != NOBODY:
        players.kind[player] = KEPT
    contract(rules, players, edges.view(np.uint32), regions, fold)
    return regions


@inner_kernel
def contract(rules: Rules, graph: Graph, edges: Array, into: Graph, fold: bool) -> None:
    """Contract the nodes of `graph` along `edges`, leaving its KEPT nodes as they are.

    Edges that kept players own may change, so they are left out; their ends are never folded.
    """
    info, source = into.info[0], graph.info[0]
    info.folded_largest, info.folded_weight = source.folded_largest, source.folded_weight
    crossing = into.edges[: _join(graph, edges, into)]
    pieces = _merge(graph, into)
    _attach(into, pieces, crossing)
    if fold:
        _fold(rules, into, pieces)
    else:
        into.scratch[:pieces] = _PINNED
    info.nodes = _renumber(into, pieces, source.nodes)
    info.links = _link(into, crossing)


@inner_kernel
def _join(graph: Graph, edges: Array, into: Graph) -> int:
    """Unite the ends of edges within one kind, and copy the other edges to `into.edges`.

    Afterwards `into.scratch` is a union-find forest in which parents have lower numbers.
    """
    kind, parent = graph.kind, into.scratch.view(np.uint32)
    for v in range(graph.info[0].nodes):
        parent[v] = v
    # Sorting the edges to both ends of the buffer needs no branch that could be mispredicted.
    crossing, inner = 0, len(edges)
    for e in range(len(edges)):
        u, v = edges[e, 0], edges[e, 1]
        within = (kind[u] == kind[v]) & (kind[u] != KEPT)
        slot = np.uint32(inner - 1 if within else crossing)
        into.edges[slot, 0], into.edges[slot, 1] = u, v
        inner -= within
        crossing += 1 - within
    for e in range(inner, len(edges)):  # Rem's algorithm, with splicing.
        u, v = into.edges[e, 0], into.edges[e, 1]
        while parent[u] != parent[v]:
            if parent[u] < parent[v]:
                u, v = v, u
            above = parent[u]
            parent[u] = parent[v]
            u = above
    return crossing


@inner_kernel
def _merge(graph: Graph, into: Graph) -> int:
    """Make one piece of each tree of the union-find forest, and return their number."""
    pieces = 0
    for v in range(graph.info[0].nodes):
        node, parent = graph.nodes[v], np.uint32(into.scratch[v])
        if parent == v:
            into.label[v], into.kind[pieces] = pieces, graph.kind[v]
            piece = into.nodes[pieces]
            piece.loss, piece.mass, piece.player = node.loss, node.mass, node.player
            pieces += 1
        else:
            into.label[v] = into.label[parent]
            piece = into.nodes[np.uint32(into.label[v])]
            piece.loss += node.loss
            piece.mass += node.mass
    return pieces


@inner_kernel
def _attach(into: Graph, pieces: int, crossing: Array) -> None:
    """Turn `crossing` into edges between pieces, and note in `scratch` what each is attached to."""
    kind, anchor = into.kind, into.scratch
    for piece in range(pieces):
        anchor[piece] = _PINNED if kind[piece] == KEPT else _ISOLATED
    for e in range(len(crossing)):
        u, v = np.uint32(into.label[crossing[e, 0]]), np.uint32(into.label[crossing[e, 1]])
        crossing[e, 0], crossing[e, 1] = u, v
        low, high = (u, v) if kind[u] < kind[v] else (v, u)
        pendant = (kind[high] == IMMUNIZED) & ((anchor[low] == _ISOLATED) | (anchor[low] == high))
        anchor[low] = np.int32(high) if pendant else np.int32(_PINNED)
        anchor[high] = _PINNED


@inner_kernel
def _fold(rules: Rules, into: Graph, pieces: int) -> None:
    """Account for the pieces that fold away, and pin the others."""
    info, anchor = into.info[0], into.scratch
    worthless = rules.alpha // rules.scale
    largest = info.folded_largest
    for piece in range(pieces):
        mass = into.nodes[piece].mass
        if anchor[piece] == _ISOLATED and mass > worthless:
            anchor[piece] = _PINNED
        if (anchor[piece] != _PINNED) & (into.kind[piece] == VULNERABLE):
            largest = max(largest, mass)
    if rules.adversary != RANDOM_ATTACK and largest > info.folded_largest:
        info.folded_weight = 0  # What was folded before can no longer be targeted.
        for piece in range(pieces):
            into.nodes[piece].loss = 0
    info.folded_largest = largest
    for piece in range(pieces):
        if (anchor[piece] != _PINNED) & (into.kind[piece] == VULNERABLE):
            mass = into.nodes[piece].mass
            weight = mass if rules.adversary == RANDOM_ATTACK or mass == largest else 0
            info.folded_weight += weight
            if anchor[piece] != _ISOLATED:
                host = into.nodes[anchor[piece]]
                host.mass += mass
                host.loss += weight * mass


@inner_kernel
def _renumber(into: Graph, pieces: int, labels: int) -> int:
    """Close the gaps between pinned pieces. `scratch` then maps pieces to nodes."""
    count = 0
    for piece in range(pieces):
        stays = into.scratch[piece] == _PINNED
        into.nodes[count], into.kind[count] = into.nodes[piece], into.kind[piece]
        into.scratch[piece] = count if stays else NOBODY
        count += stays
    for v in range(labels):
        into.label[v] = into.scratch[np.uint32(into.label[v])]
    return count


@inner_kernel
def _link(into: Graph, crossing: Array) -> int:
    """Keep the edges whose ends both stay and whose owner is not kept, less most repeats."""
    count = 0
    for e in range(len(crossing)):
        u, v = into.scratch[crossing[e, 0]], into.scratch[crossing[e, 1]]
        crossing[count, 0], crossing[count, 1] = u, v
        count += (u != NOBODY) & (v != NOBODY) & (into.kind[np.uint32(max(u, 0))] != KEPT)
    latest = into.scratch[: into.info[0].nodes]  # Each node's latest neighbour.
    latest[:] = NOBODY
    links = 0
    for e in range(count):
        u, v = crossing[e, 0], crossing[e, 1]
        crossing[links, 0], crossing[links, 1] = u, v
        links += (latest[u] != v) & (latest[v] != u)
        latest[u], latest[v] = v, u
    return links
