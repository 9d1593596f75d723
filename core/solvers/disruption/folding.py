"""Merging equal leaves of the region graph into one, which shrinks a hub's many followers.

A *leaf* is a vulnerable region with at most one neighbour, its *host*, and no edge to or from the
player. Of the leaves with one size and host, the first stays as it is. The second stands for the
rest.
"""

import numpy as np

from ...compiled.plumbing.jit import kernel
from ...compiled.regions.contraction import KEPT, VULNERABLE, Graph
from ...compiled.values import NOBODY, Array, wide

_LARGEST_LEAF = 3  # Larger ones rarely repeat.


@kernel
def fold_leaves(graph: Graph, edges: Array, player: int, folded: Array) -> None:
    """Merge equal leaves in `graph`, and count in `folded` how many each remaining one took in.

    A folded leaf's players join its neighbour's mass. It loses its link and is marked as `KEPT`, so
    that the forest leaves it out. `graph` is the network of `edges` without `player`, with nothing
    folded yet. `folded` is by node, and starts at 0. See docs/methods/shortcuts.md, section 8.
    """
    regions, nowhere = graph.info[0].nodes, wide(graph.label[player])
    host = _hosts(graph, edges, player)
    first = np.zeros((regions, _LARGEST_LEAF + 1), np.bool_)
    second = np.zeros((regions, _LARGEST_LEAF + 1), np.int32)  # Region 0 is never a second.
    for leaf in range(regions):
        size, at = graph.nodes[leaf].mass, host[leaf]
        if graph.kind[leaf] != VULNERABLE or at == NOBODY or size > _LARGEST_LEAF:
            continue
        if not first[at, size]:
            first[at, size] = True
        elif not second[at, size]:
            second[at, size] = leaf
        else:
            folded[second[at, size]] += 1
            graph.kind[leaf] = KEPT
            if at != nowhere:
                graph.nodes[at].mass += size
    links = 0
    for e in range(graph.info[0].links):
        u, v = graph.edges[e, 0], graph.edges[e, 1]
        if graph.kind[u] != KEPT and (graph.kind[v] != KEPT or v == nowhere):
            graph.edges[links, 0], graph.edges[links, 1] = u, v
            links += 1
    graph.info[0].links = links


@kernel
def _hosts(graph: Graph, edges: Array, player: int) -> Array:
    """Return each region's only neighbour: the player's node if it has none, `NOBODY` if several.

    A region with an edge to or from the player also gets `NOBODY`. `edges` are the profile's.
    """
    nowhere = wide(graph.label[player])
    host = np.full(graph.info[0].nodes, nowhere)
    for e in range(graph.info[0].links):
        u, v = wide(graph.edges[e, 0]), wide(graph.edges[e, 1])
        for end, other in ((u, v), (v, u)):
            single = host[end] == nowhere or host[end] == other
            host[end] = other if single and other != nowhere else NOBODY
    for e in range(len(edges)):
        if edges[e, 0] == player:
            host[graph.label[edges[e, 1]]] = NOBODY
    return host
