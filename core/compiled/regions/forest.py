"""The block-cut forest: a tree for each component, which shows what the loss of a region cuts off.

Its nodes, called *places*, are regions and blocks. The children of a region are exactly the parts
that its loss cuts off from the root. A block with a single child is left out: the child takes its
place. Place 0 is an empty root above all components; parents come before their children, and each
component is one stretch of places.
"""

from typing import NamedTuple

import numpy as np

from ..plumbing.jit import inner_kernel, kernel, small_kernel
from ..values import NOBODY, Array, wide
from .contraction import IMMUNIZED, KEPT, VULNERABLE, Graph

PLACE = np.dtype(
    [
        ("parent", np.uint32),
        ("node", np.int32),  # NOBODY for a block.
        ("mass", np.int32),  # The players at this place and under it.
        ("exposed", np.int32),  # The region's size if it is vulnerable, else 0.
        ("copies", np.int32),  # The edges that it takes to buy the region.
        ("leaf", np.bool_),
        ("immunized", np.bool_),
        ("incoming", np.bool_),  # Somebody here bought an edge to the kept player.
        # Written by the passes over the forest:
        ("terminal", np.bool_),  # She is adjacent to this region.
        ("weight", np.int32),  # The weight of the attack on this region.
        ("below", np.int32),  # The terminals at this place and under it.
        ("reach", np.int64),
    ],
    align=True,
)
COMPONENT = np.dtype(
    [
        ("root", np.uint32),
        ("stop", np.uint32),  # Its places are root … stop − 1.
        ("loss", np.int64),  # Weight × size, summed over its folded regions.
        # Written by the best response:
        ("value", np.int64),
        ("edges", np.int32),
        ("first", np.int32),
        ("bought", np.bool_),
    ],
    align=True,
)
VISIT = np.dtype(
    [
        ("arc", np.int32),  # The next arc to follow.
        ("time", np.int32),
        ("low", np.int32),  # The earliest time that its search subtree has an edge to.
        ("parent", np.int32),
        ("place", np.uint32),
        ("incoming", np.bool_),
        ("accompanied", np.bool_),  # One of its children lies in the block above it.
    ],
    align=True,
)
FOREST_INFO = np.dtype([("places", np.int64), ("components", np.int64)])


class Forest(NamedTuple):
    """Buffers for a forest; `info[0]` says how many places and components are in use."""

    info: Array  # (1,) FOREST_INFO
    tree: Array  # (2n + 1,) PLACE
    components: Array  # (n,) COMPONENT
    visits: Array  # (n,) VISIT, by node of the graph. `.place` finds a node in the tree.
    preorder: Array  # (n,) uint32
    arcs: Array  # (2m, 2) int32: head, next arc from the same tail.


@kernel
def new_forest(n: int, m: int) -> Forest:
    """Return room for the forest of a graph with n nodes and m edges."""
    return Forest(
        np.empty(1, FOREST_INFO),
        np.empty(2 * n + 1, PLACE),
        np.empty(n, COMPONENT),
        np.empty(n, VISIT),
        np.empty(n, np.uint32),
        np.empty((2 * m, 2), np.int32),
    )


@inner_kernel
def build_forest(graph: Graph, forest: Forest) -> None:
    """Fill `forest` with the block-cut forest of the graph, without the player whose turn it is.

    Where somebody in a component has bought an edge to her, that region becomes its root. See "A
    best response" in docs/methods/algorithm.md.
    """
    info, nodes = forest.info[0], graph.info[0].nodes
    _list_arcs(graph, forest)
    info.places, info.components = 0, 0
    _add_place(forest, 0)
    for e in range(graph.info[0].links):
        root = wide(graph.edges[e, 0])
        if graph.kind[graph.edges[e, 1]] == KEPT and forest.visits[root].time == NOBODY:
            _add_component(graph, forest, root)
    for root in range(nodes):
        if forest.visits[root].time == NOBODY and graph.kind[root] != KEPT:
            _add_component(graph, forest, root)
    for place in range(info.places - 1, 0, -1):
        forest.tree[forest.tree[place].parent].mass += forest.tree[place].mass


@inner_kernel
def _list_arcs(graph: Graph, forest: Forest) -> None:
    """Fill the adjacency lists in `forest.arcs`, and reset `forest.visits` for a new search."""
    visits, arcs = forest.visits, forest.arcs
    for v in range(graph.info[0].nodes):
        visit = visits[v]
        visit.arc, visit.time, visit.incoming, visit.accompanied = NOBODY, NOBODY, False, False
    for e in range(graph.info[0].links):
        u, v = graph.edges[e, 0], graph.edges[e, 1]
        if graph.kind[v] == KEPT:
            visits[u].incoming = True
        else:
            arcs[2 * e, 0], arcs[2 * e, 1], visits[u].arc = v, visits[u].arc, 2 * e
            arcs[2 * e + 1, 0], arcs[2 * e + 1, 1], visits[v].arc = u, visits[v].arc, 2 * e + 1


@small_kernel
def _search(forest: Forest, root: int) -> int:
    """Search one component depth first, fill its `visits` and `preorder`, and count its nodes."""
    visits, arcs = forest.visits, forest.arcs
    v, time = np.uint32(root), 1
    visits[v].time, visits[v].low, visits[v].parent, forest.preorder[0] = 0, 0, NOBODY, v
    while True:
        here = visits[v]
        if here.arc != NOBODY:
            arc = np.uint32(here.arc)
            head, here.arc = np.uint32(arcs[arc, 0]), arcs[arc, 1]
            there = visits[head]
            if there.time == NOBODY:
                there.time, there.low, there.parent, forest.preorder[time] = time, time, v, head
                time += 1
                if arcs[np.uint32(there.arc), 1] != NOBODY:  # A leaf has nothing to search.
                    v = head
            else:
                here.low = min(here.low, there.time)
        elif here.parent == NOBODY:
            return time
        else:
            v = np.uint32(here.parent)
            visits[v].accompanied |= here.low < visits[v].time
            visits[v].low = min(visits[v].low, here.low)


@small_kernel
def _add_component(graph: Graph, forest: Forest, root: int) -> None:
    """Append to the forest the tree of the component that holds the node `root`."""
    info, tree = forest.info[0], forest.tree
    component = forest.components[info.components]
    component.root, component.loss = info.places, 0
    for time in range(_search(forest, root)):
        v = forest.preorder[time]
        visit, node, parent = forest.visits[v], graph.nodes[v], 0
        if time > 0:
            above = forest.visits[np.uint32(visit.parent)]
            if visit.low < above.time:
                parent = tree[above.place].parent
            elif visit.accompanied:
                parent = _add_place(forest, above.place)
            else:
                parent = above.place
        visit.place = _add_place(forest, parent)
        place = tree[visit.place]
        place.node, place.immunized, place.incoming = v, graph.kind[v] == IMMUNIZED, visit.incoming
        place.mass = node.mass + (0 if place.immunized else node.more)
        place.exposed = node.mass if graph.kind[v] == VULNERABLE else 0
        place.copies = 1 + (node.more if place.immunized else 0)
        component.loss += node.loss
    component.stop = info.places
    info.components += 1


@small_kernel
def _add_place(forest: Forest, parent: int) -> int:
    """Append an empty node to the forest, under `parent`, and return its number."""
    number = forest.info[0].places
    place = forest.tree[np.uint32(number)]
    place.parent, place.node, place.mass, place.exposed, place.weight = parent, NOBODY, 0, 0, 0
    place.immunized = place.incoming = place.terminal = False
    place.copies, place.leaf, forest.tree[np.uint32(parent)].leaf = 1, True, False
    forest.info[0].places += 1
    return number
