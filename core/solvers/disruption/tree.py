"""The block-cut forest of the network without one player, for scoring maximum disruption.

Node `TOP` stands for the player and has the components as its children. Parents come before
their children, and a node's children are consecutive, the heaviest first. A component is
*anchored* if somebody in it bought an edge to her, and then hangs from such a region. Any other
hangs from its centroid, so that the piece above a region is that region's largest.
"""

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel
from ...compiled.regions.contraction import KEPT, regions_without, unite
from ...compiled.regions.forest import build_forest, new_forest
from ...compiled.values import NO, NOBODY, Array, Record
from ...model.costs import ScaledGame
from .folding import fold_leaves

TOP = 0

NODE = np.dtype(
    [
        ("parent", np.int64),
        ("first_child", np.int64),
        ("end_child", np.int64),
        ("root", np.int64),
        # The region's players; 0 for a block; at the top, she and all anchored components.
        ("size", np.int64),
        ("mass", np.int64),  # The players at this node and under it.
        ("rank", np.int64),  # Of the region's lowest player.
        ("copies", np.int64),  # The regions that it stands for: 1, unless the tree is folded.
        # For a root: the most damaging attacks on its component while she has no link to it.
        ("idle_damage", np.int64),
        ("idle_ties", np.int64),
        ("vulnerable", np.bool_),
        ("bare", np.bool_),  # A vulnerable region that is a whole component.
        ("incoming", np.bool_),  # Somebody in the region bought an edge to her.
        ("anchored", np.bool_),  # The same, here or under this node.
    ],
    align=True,
)

# The most damaging of some attacks: their damage, their number, and her losses in all.
Attacks = tuple[int, int, int]
NO_ATTACK = (0, 0, 0)


@inner_kernel
def damage(size: int, lost: int, squares: int) -> int:
    """Return by how much an attack on the player's component lowers the sum of squared sizes.

    Her component has `size` players, and she loses `lost` of them. The squared sizes of the parts
    that are cut off sum to `squares`. See "Method" in docs/methods/disruption.md.
    """
    return size**2 - (size - lost) ** 2 - squares


@inner_kernel
def worse(one: Attacks, other: Attacks) -> Attacks:
    """Return the attacks that do more damage, or both sets together if they do the same."""
    if one[0] == other[0]:
        return one[0], one[1] + other[1], one[2] + other[2]
    return one if one[0] > other[0] else other


@inner_kernel
def exposed(node: Record, immunized: bool, terminal: bool) -> bool:
    """Tell whether a node can be attacked without destroying the player herself.

    `immunized` is her choice, and `terminal` says whether she is adjacent to the node.
    """
    return node.vulnerable and (immunized or not (terminal or node.bare))


@inner_kernel
def candidate(node: Record, immunized: bool, terminal: bool) -> bool:
    """Tell whether a best response may buy an edge to this region.

    `immunized` is her choice, and `terminal` says whether she is adjacent to the region already.
    See docs/methods/disruption.md, sections 1 and 2.
    """
    single = node.size > 0 and node.copies == 1
    return single and not terminal and (immunized or node.bare or not node.vulnerable)


@inner_kernel
def children(tree: Array, v: int) -> range:
    """Return the numbers of a node's children."""
    return range(tree[v].first_child, tree[v].end_child)


@kernel
def build_tree(
    scaled: ScaledGame, edges: Array, immunized: Array, player: int, fold: bool
) -> tuple[Array, Array, Array]:
    """Return the tree for a player's turn, its pairs of adjacent regions, and each player's node.

    Ranks sort as the tie rule ranks the players, and a rank modulo n is the player's number. With
    `fold`, equal vulnerable leaves are merged. She, and the players who are folded away, have the
    node `TOP`. See "Method" in docs/methods/disruption.md.
    """
    n = len(immunized)
    # The folding of the other adversaries assumes that her edges do not move the attack.
    graph = regions_without(scaled, edges, immunized, player, NO)
    regions = graph.info[0].nodes
    folded = np.zeros(regions, np.int64)
    if fold:
        fold_leaves(graph, edges, player, folded)
    forest = new_forest(regions, graph.info[0].links)
    build_forest(graph, forest)
    places = forest.tree[: forest.info[0].places]
    _hang_from_centroids(places)
    tree, number = _arrange(places)
    node_of = np.zeros(regions, np.int64)
    for region in range(regions):
        if graph.kind[region] != KEPT:
            node_of[region] = number[forest.visits[region].place]
            node = tree[node_of[region]]
            node.rank = graph.nodes[region].player + (n * (n - node.size) if node.vulnerable else 0)
            node.copies += folded[region]
    _summarize(tree, n)
    links, nodes = np.empty((graph.info[0].links, 2), np.int64), np.empty(n, np.int64)
    for e in range(len(links)):
        links[e, 0], links[e, 1] = node_of[graph.edges[e, 0]], node_of[graph.edges[e, 1]]
    for other in range(n):
        nodes[other] = node_of[graph.label[other]]
    return tree, links, nodes


@inner_kernel
def _hang_from_centroids(places: Array) -> None:
    """Root each component that has no edge to the player at its centroid, by changing `places`."""
    root = TOP
    for v in range(TOP + 1, len(places)):
        place, above = places[v], places[root]
        if place.parent == TOP:
            root = v
        elif place.parent == root and not above.incoming and 2 * place.mass > above.mass:
            place.mass, above.mass = above.mass, above.mass - place.mass
            place.parent, above.parent = TOP, v
            root = v


@kernel
def _arrange(places: Array) -> tuple[Array, Array]:
    """Return the forest as one tree in breadth-first order, and the new number of each node."""
    # Sort by mass and then by parent, each time by pushing onto linked lists.
    lighter, following = np.full(places[TOP].mass + 1, NOBODY), np.full(len(places), NOBODY)
    for v in range(TOP + 1, len(places)):
        following[v], lighter[places[v].mass] = lighter[places[v].mass], v
    heaviest, sibling = np.full(len(places), NOBODY), np.full(len(places), NOBODY)
    for v in lighter:
        while v != NOBODY:
            sibling[v], heaviest[places[v].parent] = heaviest[places[v].parent], v
            v = following[v]

    tree, number, queue = np.zeros(len(places), NODE), np.zeros(len(places), np.int64), following
    queue[TOP], count = TOP, 1
    for v in range(len(tree)):
        node, place = tree[v], places[queue[v]]
        node.mass, node.size, node.copies = place.mass, place.mass, 1
        node.vulnerable, node.incoming = place.exposed > 0, place.incoming
        node.first_child, child = count, heaviest[queue[v]]
        while child != NOBODY:
            queue[count], number[child] = child, count
            tree[count].parent, tree[count].root = v, count if v == TOP else node.root
            node.size -= places[child].mass
            count, child = count + 1, sibling[child]
        node.end_child = count
    return tree, number


@inner_kernel
def _summarize(tree: Array, n: int) -> None:
    """Fill the fields of `tree` that depend on whole subtrees. The game has n players."""
    tree[TOP].size, tree[TOP].mass = 1, n
    for v in range(len(tree) - 1, TOP, -1):
        node, root = tree[v], tree[tree[v].root]
        node.anchored |= node.incoming
        tree[node.parent].anchored |= node.anchored
        node.bare = node.vulnerable and node.size == root.mass
        if node.parent == TOP and node.anchored:
            tree[TOP].size += node.mass
        if node.vulnerable:
            done = root.mass**2 - (root.mass - node.mass) ** 2
            for child in children(tree, v):
                done -= tree[child].mass ** 2
            so_far = (root.idle_damage, root.idle_ties, 0)
            root.idle_damage, root.idle_ties, _ = worse(so_far, (done, node.copies, 0))


@kernel
def remains(tree: Array, links: Array, terminal: Array) -> int:
    """Return the sum of squared sizes of the parts left of the player's component if she dies.

    `links` are the pairs of adjacent regions, and `terminal` marks the nodes adjacent to her. The
    vulnerable ones among those die with her.
    """
    linked = np.zeros(len(tree), np.bool_)
    for v in range(TOP + 1, len(tree)):
        linked[tree[v].root] |= terminal[v]
    group, players = np.full(len(tree), NOBODY), np.zeros(len(tree), np.int64)
    for v in range(TOP + 1, len(tree)):
        if linked[tree[v].root] and not (terminal[v] and tree[v].vulnerable):
            group[v] = v
    for e in range(len(links)):
        if group[links[e, 0]] != NOBODY and group[links[e, 1]] != NOBODY:
            unite(group, links[e, 0], links[e, 1])
    total = 0
    for v in range(len(tree) - 1, TOP, -1):  # A group's lowest node leads it.
        players[v] += tree[v].size
        if group[v] == v:
            total += players[v] ** 2
        elif group[v] != NOBODY:
            players[group[v]] += players[v]
    return total
