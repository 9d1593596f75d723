"""Finding immunized regions that no attack in the coming turns can separate, so as to merge them.

A vulnerable piece that the window touches may merge with others, so all of those may fall at once.
Any other falls alone, and only if it is a target now: the largest region cannot shrink.

The coming turns are the *window*, and a piece is *touched* if one of their players is adjacent to
it.
"""

import numpy as np

from ...compiled.heapsort import pack, sort, unpack
from ...compiled.plumbing.jit import inner_kernel
from ...compiled.regions.contraction import IMMUNIZED, Graph, unite
from ...compiled.regions.forest import Forest
from ...compiled.values import NOBODY, Array, wide

MEMBER = np.dtype(
    [
        ("block", np.int32),  # By place: the top of the part that no single attack divides.
        ("last_block", np.int32),  # By group: the block in which it was last met,
        ("first", np.int32),  # and its first node there.
    ]
)


@inner_kernel
def link_inseparable(
    graph: Graph, forest: Forest, touched: Array, group: Array, members: Array, keys: Array
) -> int:
    """Add links to `graph` between immunized regions that no attack can separate, and count them.

    `touched` marks the nodes next to a player of the coming turns. `group` (uint32), `members`
    (MEMBER) and `keys` (int64) are scratch. The forest must be weighed. See "Inseparable pieces
    merge" in docs/methods/shortcuts.md.
    """
    info, tree, count = graph.info[0], forest.tree, 0
    _group(graph, touched, group)
    for v in range(1, forest.info[0].places):
        parent = tree[v].parent
        cut_off = parent == 0 or tree[parent].weight > 0
        members[v].block = v if cut_off else members[parent].block
        if tree[v].immunized:
            keys[count] = pack(wide(members[v].block), wide(tree[v].node))
            members[group[tree[v].node]].last_block = NOBODY
            count += 1
    sort(keys[:count])
    links = info.links
    for key in keys[:count]:
        block, node = unpack(key)
        met = members[group[node]]
        if met.last_block == block:
            graph.edges[info.links, 0], graph.edges[info.links, 1] = met.first, node
            info.links += 1
        else:
            met.last_block, met.first = block, node
    return info.links - links


@inner_kernel
def _group(graph: Graph, touched: Array, group: Array) -> None:
    """Write to `group` each node's component, without the vulnerable nodes that are `touched`."""
    for v in range(graph.info[0].nodes):
        group[v] = v
    for e in range(graph.info[0].links):
        u, v = graph.edges[e, 0], graph.edges[e, 1]
        if (graph.kind[u] == IMMUNIZED or not touched[u]) and (
            graph.kind[v] == IMMUNIZED or not touched[v]
        ):
            unite(group, u, v)
    for v in range(graph.info[0].nodes):
        group[v] = group[group[v]]
