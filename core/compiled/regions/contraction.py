"""Shrinking a network to what matters for the turns of a few players, who are *kept* as they are.

A node is a kept player, or a *piece*: a connected group of other players of one kind. Nodes are
numbered in the order of their lowest players. With one player a kept, the pieces are the regions
of G − a.

*Folding* then removes pieces that no kept player touches or would ever buy an edge to:

- a vulnerable piece with one neighbour, which is immunized. Its players join that neighbour's
  `mass`, and its weight times its size joins the neighbour's `loss`;
- a piece with no neighbour and at most α players.

A graph folded for a window of turns can be contracted again, keeping fewer players. For a single
turn one more kind of piece folds, into its neighbour's `more`:

- an immunized piece with one neighbour and at most α players, if an earlier such piece of that
  neighbour is as large.
"""

from typing import NamedTuple

import numpy as np

from ...model.costs import RANDOM_ATTACK, ScaledGame
from ..plumbing.jit import inner_kernel, kernel, small_kernel
from ..values import NOBODY, Array, wide

VULNERABLE, IMMUNIZED, KEPT = 0, 1, 2
UNFOLDED, FOR_A_WINDOW, FOR_A_TURN = 0, 1, 2
LAST = 2**62  # The rank of no player.

NODE = np.dtype(
    [
        ("loss", np.int64),
        ("mass", np.int32),
        # If vulnerable, the players in leaves that were folded into it. If immunized, the further
        # pieces that it stands for, as a bundle (thinning.py). One field keeps a node small.
        ("more", np.int32),
        ("player", np.int32),  # Its lowest player.
        ("latest", np.int32),  # Scratch: its last neighbour, then its largest leaf.
    ],
    align=True,
)
GRAPH_INFO = np.dtype(
    [
        ("nodes", np.int64),
        ("links", np.int64),
        ("folded_largest", np.int64),  # The size of the largest folded vulnerable piece.
        ("folded_weight", np.int64),  # Their weight, provided that the largest is targeted.
        ("extra_weight", np.int64),  # That of the one kept player, less 1.
    ]
)

# What a piece is attached to, where it is not a single other piece.
_ISOLATED, _PINNED = -1, -2


class Graph(NamedTuple):
    """Buffers for a graph. Only the first `info[0].nodes` nodes and `.links` edges are in use."""

    info: Array  # (1,) GRAPH_INFO
    kind: Array  # (n,) uint8
    nodes: Array  # (n,) NODE
    edges: Array  # (m, 2) uint32: owner, partner. A contracted graph may repeat an edge.
    label: Array  # (n,) uint32: the piece of each node of the graph it came from.
    fate: Array  # (n,) int32: the node that each piece became, or NOBODY if it was folded.


@kernel
def regions_without(
    scaled: ScaledGame,
    edges: Array,
    immunized: Array,
    player: int,
    fold: bool,
    weights: Array | None = None,
) -> Graph:
    """Return the network without `player`, with one node for each region. NOBODY removes no one.

    She is its one KEPT node, linked to the regions from which someone bought an edge to her. There
    is room for one more link a node. With `fold`, the regions that she would not buy an edge to are
    folded as for a single turn. With `weights`, all sizes count each player so many times.
    """
    n = len(immunized)
    regions = Graph(
        np.zeros(1, GRAPH_INFO),
        np.empty(n, np.uint8),
        np.empty(n, NODE),
        np.empty((len(edges) + n, 2), np.uint32),
        np.empty(n, np.uint32),
        np.empty(n, np.int32),
    )
    players = np.empty(n, np.uint8)
    for other in range(n):
        players[other] = immunized[other]
    if player != NOBODY:
        players[player] = KEPT
    folding = FOR_A_TURN if fold else UNFOLDED
    nodes = regions.nodes[:0]
    if weights is not None:
        nodes = np.empty(n, NODE)
        for other in range(n):
            node = nodes[other]
            node.loss, node.mass, node.more, node.player = 0, weights[other], 0, other
        regions.info[0].extra_weight = 0 if player == NOBODY else weights[player] - 1
    contract(scaled, players, nodes, edges.view(np.uint32), regions, folding)
    return regions


@small_kernel
def node_of(graph: Graph, source: int) -> int:
    """Return the node of a contracted graph into which the original node `source` was merged."""
    return wide(graph.fate[graph.label[np.uint32(source)]])


@small_kernel
def rank(graph: Graph, node: int, player: int) -> int:
    """Return the tie rule's sorting key for an edge to `player`, who lies in `node` of the graph.

    Lower keys are preferred: the immunized first, then larger regions, then lower numbers.
    """
    group = 0 if graph.kind[node] == IMMUNIZED else 2**29 - graph.nodes[node].mass
    return (group << 32) + player


@inner_kernel
def contract(
    scaled: ScaledGame, kind: Array, nodes: Array, edges: Array, into: Graph, folding: int
) -> None:
    """Merge connected nodes that are all immunized or all vulnerable. The graph goes to `into`.

    The input graph is `edges`, with the `kind` and the NODE record of each node. An empty `nodes`
    stands for one player a node. KEPT nodes stay apart. The edges that they own may change, so
    those are left out, and their ends are never folded.

    `folding` says which pieces to fold: none (UNFOLDED), those that no kept player needs
    (FOR_A_WINDOW), or small immunized leaves as well (FOR_A_TURN). `into.info` must say what is
    already folded. See "Dynamics without a pass over the network" in docs/methods/algorithm.md.
    """
    crossing = into.edges[: _join(kind, edges, into)]
    pieces = _merge(kind, nodes, into)
    links = crossing[: _attach(into, pieces, crossing)]
    if folding == UNFOLDED:
        into.fate[:pieces] = _PINNED
    else:
        _fold_immunized(scaled, into, pieces, folding)
        _fold_vulnerable(scaled, into, pieces)
    into.info[0].nodes = _renumber(into, pieces)
    into.info[0].links = _relink(into, links)


@inner_kernel
def _join(kind: Array, edges: Array, into: Graph) -> int:
    """Unite the ends of each edge if they are of one kind, and copy the other edges to `into`.

    Afterwards `into.label` is a union-find forest in which parents have lower numbers. It returns
    the number of edges copied.
    """
    parent = into.label
    for v in range(len(kind)):
        parent[v] = v
    crossing = np.uint64(0)
    for e in range(len(edges)):
        u, v = edges[e, 0], edges[e, 1]
        if kind[u] == kind[v] and kind[u] != KEPT:
            unite(parent, u, v)
        else:
            into.edges[crossing, 0], into.edges[crossing, 1] = u, v
            crossing += np.uint64(1)
    return wide(crossing)


@small_kernel
def unite(parent: Array, u: int, v: int) -> None:
    """Merge the sets of u and v in the union-find forest `parent`, by Rem's algorithm."""
    above_u, above_v = parent[u], parent[v]
    while above_u != above_v:
        if above_u < above_v:
            parent[v] = above_u
            v, above_v = above_v, parent[above_v]
        else:
            parent[u] = above_v
            u, above_u = above_u, parent[above_u]


@inner_kernel
def _merge(kind: Array, nodes: Array, into: Graph) -> int:
    """Write a node to `into` for each set that `_join` found, and return how many there are.

    `kind` and `nodes` are those of `contract`. `into.label` gets the new number of each old node.
    """
    label, pieces = into.label, np.uint64(0)
    for v in range(len(kind)):
        own_mass = nodes[v].mass if len(nodes) else 1
        if label[v] == v:
            label[v], into.kind[pieces], piece = pieces, kind[v], into.nodes[pieces]
            piece.loss, piece.mass, piece.latest = 0, own_mass, NOBODY
            piece.player = nodes[v].player if len(nodes) else v
            piece.more = nodes[v].more if len(nodes) else 0
            pieces += np.uint64(1)
        else:
            label[v] = label[label[v]]
            into.nodes[label[v]].mass += own_mass
            into.nodes[label[v]].more = 0
        if len(nodes):
            into.nodes[label[v]].loss += nodes[v].loss
    return wide(pieces)


@inner_kernel
def _attach(into: Graph, pieces: int, crossing: Array) -> int:
    """Rewrite the `crossing` edges as links between merged nodes, and return how many are left.

    `pieces` is the number of those nodes. Most repeated links are dropped. Afterwards `into.fate`
    holds each node's only neighbour, or _ISOLATED if it has none, or else _PINNED.
    """
    kind, anchor, links = into.kind, into.fate, np.uint64(0)
    for piece in range(pieces):
        anchor[piece] = _PINNED if kind[piece] == KEPT else _ISOLATED
    for e in range(len(crossing)):
        u, v = into.label[crossing[e, 0]], into.label[crossing[e, 1]]
        if into.nodes[u].latest == v or into.nodes[v].latest == u:
            continue
        for end, other in ((u, v), (v, u)):
            single = anchor[end] == _ISOLATED or anchor[end] == other
            anchor[end] = np.int32(other) if single and kind[other] != KEPT else np.int32(_PINNED)
        if kind[u] != KEPT:
            into.nodes[u].latest, into.nodes[v].latest = v, u
            crossing[links, 0], crossing[links, 1] = u, v
            links += np.uint64(1)
    return wide(links)


@inner_kernel
def _fold_immunized(scaled: ScaledGame, into: Graph, pieces: int, folding: int) -> None:
    """Merge into its neighbour each small immunized leaf that nobody would buy an edge to.

    `into` has `pieces` nodes. Small isolated ones are dropped, but leaves merge only if `folding`
    is FOR_A_TURN. The immunized nodes that stay become _PINNED in `into.fate`. See "Dynamics
    without a pass over the network" in docs/methods/algorithm.md.
    """
    anchor, worthless = into.fate, scaled.alpha // scaled.scale
    for piece in range(pieces):
        into.nodes[piece].latest = 0
    for piece in range(pieces):
        leaf = into.nodes[piece]
        if into.kind[piece] != IMMUNIZED or anchor[piece] == _PINNED:
            continue
        too_early = anchor[piece] != _ISOLATED and folding != FOR_A_TURN
        if leaf.mass > worthless or leaf.more > 0 or too_early:
            anchor[piece] = _PINNED
        elif anchor[piece] != _ISOLATED:
            host = into.nodes[np.uint32(anchor[piece])]
            if leaf.mass > host.latest:
                host.latest, anchor[piece] = leaf.mass, _PINNED
            else:
                host.more += leaf.mass
                host.loss += leaf.loss


@inner_kernel
def _fold_vulnerable(scaled: ScaledGame, into: Graph, pieces: int) -> None:
    """Merge vulnerable leaves into their neighbours, and drop small isolated vulnerable regions.

    `into` has `pieces` nodes. The attacks on the removed ones are summed in `into.info`. The nodes
    that stay become _PINNED in `into.fate`. See "Dynamics without a pass over the network" in
    docs/methods/algorithm.md.
    """
    info, anchor = into.info[0], into.fate
    worthless, largest = scaled.alpha // scaled.scale, info.folded_largest
    for piece in range(pieces):
        if anchor[piece] != _PINNED and into.kind[piece] == VULNERABLE:
            if anchor[piece] == _ISOLATED and into.nodes[piece].mass > worthless:
                anchor[piece] = _PINNED
            else:
                largest = max(largest, into.nodes[piece].mass)
    if scaled.adversary != RANDOM_ATTACK and largest > info.folded_largest:
        info.folded_weight = 0  # What was folded before can no longer be targeted.
        for piece in range(pieces):
            into.nodes[piece].loss = 0
    info.folded_largest = largest
    for piece in range(pieces):
        if anchor[piece] != _PINNED and into.kind[piece] == VULNERABLE:
            mass = into.nodes[piece].mass
            weight = mass if scaled.adversary == RANDOM_ATTACK or mass == largest else 0
            info.folded_weight += weight
            if anchor[piece] != _ISOLATED:
                host = into.nodes[anchor[piece]]
                host.mass += mass
                host.loss += weight * mass


@inner_kernel
def _renumber(into: Graph, pieces: int) -> int:
    """Move the nodes that stay to the front of `into`, and return how many there are.

    Of its `pieces` nodes, those stay that are _PINNED in `into.fate`. That array then gets each
    one's new number, and NOBODY for the others.
    """
    count = 0
    for piece in range(pieces):
        stays = into.fate[piece] == _PINNED
        node = np.uint32(count)
        into.nodes[node], into.kind[node] = into.nodes[piece], into.kind[piece]
        into.fate[piece] = count if stays else NOBODY
        count += stays
    return count


@inner_kernel
def _relink(into: Graph, links: Array) -> int:
    """Rewrite `links` in the new node numbers, drop those of removed nodes, and count the rest."""
    count = 0
    for e in range(len(links)):
        u, v = into.fate[links[e, 0]], into.fate[links[e, 1]]
        links[np.uint32(count), 0], links[np.uint32(count), 1] = u, v
        count += min(u, v) != NOBODY
    return count
