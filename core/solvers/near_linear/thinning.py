"""Shrinking a large contracted network further, where many small parts hang on a few hubs.

It merges immunized regions that no attack can separate. It also removes *spurs*: parts of the
forest that hang on one node by one link, and that no player of the coming turns is adjacent to. A
spur is a *leaf* or a *twig*. A leaf is one immunized region, and leaves of one size on one node are
*siblings*. A twig is a targeted region that hangs on an immunized one, with all that lies behind
it, where that is too little to repay half an edge.

A move links to at most one sibling or twig of a node, the best, unless it links to all the
siblings. So for k moves, the best k stay. The other twigs merge into their node, and the other
siblings into a *bundle*: one leaf that takes `copies` edges to buy. See "Large networks" in
docs/methods/shortcuts.md.

Nodes keep their numbers. A removed one, or *sleeper*, loses its players and links, and the next
contraction drops it.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.heapsort import pack, sort, unpack
from ...compiled.plumbing.jit import inner_kernel
from ...compiled.regions.attack import weigh
from ...compiled.regions.contraction import KEPT, Graph, node_of
from ...compiled.regions.forest import Forest, build_forest
from ...compiled.values import IMPOSSIBLE, NOBODY, YES, Array, wide
from ...model.costs import ScaledGame
from .inseparable import MEMBER, link_inseparable
from .terminals import NO_NODE

BRANCH = np.dtype(
    [
        # Of a place and all under it:
        ("harm", np.int64),  # Weight × players cut off, summed over its attacks.
        ("gain", np.int64),  # The most by which one edge lowers that,
        ("entry", np.int32),  # and the lowest node where it does.
        ("lowest", np.int32),  # Its lowest immunized node.
        ("touched", np.bool_),
        ("host", np.int32),  # The node that it folds into, or NOBODY.
        # Of a spur's entry:
        ("top", np.int32),  # The spur's first place, else NOBODY.
        # Of a place that spurs hang on:
        ("size", np.int32),  # Of the siblings that are being counted.
        ("awake", np.int32),
        ("bundle", np.int32),
        ("lowest_in_twig", np.int32),
    ],
    align=True,
)
SHORTCUTS = ("merged", "bundled", "twigs")
_MERGED, _BUNDLED, _TWIGS = range(len(SHORTCUTS))
_MOST_HARM = 2**31 - 1  # A twig's gain must fit into a sorting key.


class Thinning(NamedTuple):
    """When to shrink a graph further, and the arrays to do it in."""

    crowds: Array  # int64, by level: thin a graph that has more nodes than this.
    tally: Array  # int64: the pieces that each of the SHORTCUTS has removed.
    touched: Array  # (n,) bool, by node
    group: Array  # (n,) uint32
    keys: Array  # (n,) int64
    members: Array  # (2n + 1,) MEMBER
    branches: Array  # (2n + 1,) BRANCH, by place


def new_thinning(n: int, crowds: Array) -> Thinning:
    """Allocate the arrays that `thin` needs for a network of n players.

    `crowds` holds, for each level of contraction, the number of nodes above which to thin.
    """
    by_node = (np.empty(n, kind) for kind in (np.bool_, np.uint32, np.int64))
    by_place = (np.empty(2 * n + 1, kind) for kind in (MEMBER, BRANCH))
    return Thinning(crowds, np.zeros(len(SHORTCUTS), np.int64), *by_node, *by_place)


@inner_kernel
def thin(
    scaled: ScaledGame, edges: Array, graph: Graph, forest: Forest, thinning: Thinning, moves: int
) -> None:
    """Remove from `graph` the small parts that none of the next `moves` moves can need.

    The graph must just have been contracted along `edges`. This overwrites `forest`. See "Large
    networks" in docs/methods/shortcuts.md.
    """
    touched, keys, branches = thinning.touched, thinning.keys, thinning.branches
    _mark_touched(edges, graph, touched)
    build_forest(graph, forest)
    odds = weigh(scaled, graph, forest, YES)
    thinning.tally[_MERGED] += link_inseparable(
        graph, forest, touched, thinning.group, thinning.members, keys
    )
    most_harm = NOBODY
    if odds.folded:  # A twig's targets can join those that are already folded.
        most_harm = min(scaled.alpha * odds.total // (2 * scaled.scale), _MOST_HARM)
    _measure(forest, touched, branches)
    spurs = keys[: _list_spurs(graph, forest, branches, most_harm, keys)]
    sort(spurs)
    _choose_sleepers(graph, forest, branches, spurs, moves, thinning.tally)
    _fold_sleepers(graph, forest, branches)


@inner_kernel
def _mark_touched(edges: Array, graph: Graph, touched: Array) -> None:
    """Set `touched` on both ends of each edge that has a player of the coming turns at one end.

    `edges` are those from which `graph` was contracted, and `touched` is by node of `graph`.
    """
    for v in range(graph.info[0].nodes):
        touched[v] = False
    for e in range(len(edges)):
        u, v = node_of(graph, wide(edges[e, 0])), node_of(graph, wide(edges[e, 1]))
        if min(u, v) != NOBODY and (graph.kind[u] == KEPT or graph.kind[v] == KEPT):
            touched[u] = touched[v] = True


@inner_kernel
def _measure(forest: Forest, touched: Array, branches: Array) -> None:
    """Write to `branches` the reach that attacks in each subtree cost, and the most an edge keeps.

    These are `harm` and `gain`, and the other fields are reset or filled too. `touched` marks the
    nodes next to a player of the coming turns. See "Small subtrees fold into their hub" in
    docs/methods/shortcuts.md.
    """
    tree, places = forest.tree, forest.info[0].places
    for v in range(places):
        place, branch = tree[v], branches[v]
        branch.touched = place.node != NOBODY and touched[place.node]
        branch.harm, branch.entry = place.weight * place.mass, place.node
        branch.gain = 0 if place.immunized and place.copies == 1 else IMPOSSIBLE
        branch.lowest, branch.lowest_in_twig = place.node if place.immunized else NO_NODE, NO_NODE
        branch.top, branch.host, branch.size, branch.awake = NOBODY, NOBODY, 0, 0
    for v in range(places - 1, 0, -1):
        place, branch, above = tree[v], branches[v], branches[tree[v].parent]
        above.touched |= branch.touched
        above.harm += branch.harm
        above.lowest = min(above.lowest, branch.lowest)
        gain = branch.gain + tree[place.parent].weight * place.mass
        if gain > above.gain or (gain == above.gain and branch.entry < above.entry):
            above.gain, above.entry = gain, branch.entry


@inner_kernel
def _list_spurs(graph: Graph, forest: Forest, branches: Array, most_harm: int, keys: Array) -> int:
    """Write a sorting key to `keys` for each leaf or subtree that might be removed, and count them.

    A subtree counts only if its `harm` in `branches` is at most `most_harm`. Of nested subtrees
    whose best edge ends at the same node, only the outermost is listed, and `branches` records it
    as that node's `top`. Leaves sort by size, and subtrees by the gain of that edge, and then by
    the node where it ends. See "Large networks" in docs/methods/shortcuts.md.
    """
    tree, count = forest.tree, 0
    for v in range(1, forest.info[0].places):
        place, parent = tree[v], tree[tree[v].parent]
        branch, above = branches[v], branches[place.parent]
        if branch.touched or branch.entry == NOBODY:
            continue
        entry = branches[forest.visits[branch.entry].place]
        if entry.top != NOBODY:
            continue
        if place.immunized and place.leaf and parent.exposed > 0:
            order = place.mass // place.copies
        elif (
            place.weight > 0
            and parent.immunized
            and 0 < branch.gain <= branch.harm <= most_harm
            and place.mass < graph.nodes[parent.node].mass
        ):
            order, above.lowest_in_twig = -branch.gain, min(above.lowest_in_twig, branch.lowest)
        else:
            continue
        entry.top, keys[count] = v, pack(wide(order), wide(branch.entry))
        count += 1
    return count


@inner_kernel
def _choose_sleepers(
    graph: Graph, forest: Forest, branches: Array, spurs: Array, moves: int, tally: Array
) -> None:
    """Choose the leaves and subtrees to remove: all but the best `moves` of a kind on each node.

    `spurs` are the keys from `_list_spurs`, sorted. Each part to remove gets in `branches` the
    `host` node that it will merge into, and is counted in `tally`. Bundles grow in `graph`. See
    "Equal leaves become a bundle" and "Small subtrees fold into their hub" in
    docs/methods/shortcuts.md.
    """
    for key in spurs:
        order, entry = unpack(key)
        top = branches[forest.visits[entry].place].top
        place, above = forest.tree[top], branches[forest.tree[top].parent]
        if place.immunized and above.size != order:
            above.size, above.awake, above.bundle = order, 0, NOBODY
        if above.awake < moves:
            above.awake += place.copies == 1
        elif not place.immunized:
            if branches[top].lowest != above.lowest_in_twig:  # That wins if no twig is targeted.
                branches[top].host = forest.tree[place.parent].node
                tally[_TWIGS] += 1
        elif above.bundle == NOBODY:
            above.bundle = place.node
        else:
            branches[top].host = above.bundle
            graph.nodes[above.bundle].more += place.copies
            tally[_BUNDLED] += 1


@inner_kernel
def _fold_sleepers(graph: Graph, forest: Forest, branches: Array) -> None:
    """Merge each leaf or subtree that has a `host` in `branches` into that node of `graph`.

    `_choose_sleepers` sets those hosts. The host gains the part's players, and the attacks on the
    part count as folded. Its nodes keep their numbers, but lose their players and links.
    """
    info, links = graph.info[0], 0
    for v in range(1, forest.info[0].places):
        place, branch = forest.tree[v], branches[v]
        if branches[place.parent].host != NOBODY:
            branch.host = branches[place.parent].host
        if branch.host != NOBODY and place.node != NOBODY:
            node, host = graph.nodes[place.node], graph.nodes[branch.host]
            host.mass += node.mass
            host.loss += node.loss + place.weight * place.mass
            info.folded_weight += place.weight
            node.mass, node.loss, node.more = 0, 0, 0
    for e in range(info.links):
        u, v = graph.edges[e, 0], graph.edges[e, 1]
        graph.edges[links, 0], graph.edges[links, 1] = u, v
        links += graph.nodes[u].mass > 0 and graph.nodes[v].mass > 0
    info.links = links
