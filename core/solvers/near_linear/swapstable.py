"""The best swapstable move: the player keeps her edges, drops one, adds one or swaps one.

For each edge that she might drop, one pass over the forest scores every edge that she might add.
"""

from typing import NamedTuple

from ...compiled.heapsort import sort
from ...compiled.plumbing.jit import inner_kernel
from ...compiled.regions.attack import (
    Odds,
    Position,
    expected_reach,
    mark_terminals,
    strategy_cost,
    weigh,
)
from ...compiled.regions.contraction import LAST, Graph, rank
from ...compiled.regions.forest import Forest
from ...compiled.values import IMPOSSIBLE, NOBODY, Array, Record, Utility, compare, edge_cost, wide
from ...model.costs import NO_ADVERSARY, RANDOM_ATTACK, ScaledGame


class Swap(NamedTuple):
    """A strategy, as its difference from the one she has."""

    utility: Utility
    edges: int
    immunized: bool
    dropped: int  # The number of the purchase that she gives up, or NOBODY.
    added: int  # The node that she buys an edge to, or NOBODY.


@inner_kernel
def best_swap(scaled: ScaledGame, graph: Graph, forest: Forest, position: Position) -> Swap:
    """Return the player's best swapstable move. This overwrites the scratch fields of the forest.

    See "Swapstable moves and utilities" in docs/methods/algorithm.md.
    """
    owned = len(position.purchases)
    best = Swap(Utility(IMPOSSIBLE, 1), 0, False, NOBODY, NOBODY)
    for dropped in range(NOBODY, owned):
        mark_terminals(forest, position.purchases, dropped)
        edges = owned - (dropped != NOBODY)
        for immunized in (False, True):
            odds = weigh(scaled, graph, forest, immunized)
            reach, size = expected_reach(forest, odds)
            cost = strategy_cost(scaled, position, dropped, immunized)
            utility = Utility(reach * scaled.scale - cost * odds.total, odds.total)
            best = _better(graph, position, Swap(utility, edges, immunized, dropped, NOBODY), best)

            cost += edge_cost(scaled, immunized)
            for component in forest.components[: forest.info[0].components]:
                added, gain, total = _best_addition(scaled, forest, component, odds, size)
                if gain > 0:
                    utility = Utility((reach + gain) * scaled.scale - cost * total, total)
                    swap = Swap(utility, edges + 1, immunized, dropped, added)
                    best = _better(graph, position, swap, best)
    return best


@inner_kernel
def swap_partners(graph: Graph, position: Position, swap: Swap, partners: Array) -> None:
    """Write to `partners` the player's partners after the swap, sorted."""
    count = 0
    for i in range(len(position.purchases)):
        if i != swap.dropped:
            partners[count] = position.purchases[i].player
            count += 1
    if swap.added != NOBODY:
        partners[count] = graph.nodes[swap.added].player
        sort(partners[: count + 1])


@inner_kernel
def _best_addition(
    scaled: ScaledGame, forest: Forest, component: Record, odds: Odds, size: int
) -> tuple[int, int, int]:
    """Return the best region of a component to add an edge to, and what that edge changes.

    That is the reach that the player gains, times the attacks' total weight, and that total
    afterwards. `odds` and `size`, the size of her component, are those without the edge. See
    "Swapstable moves and utilities" in docs/methods/algorithm.md.
    """
    root = forest.tree[component.root]
    if root.exposed < root.mass:
        node, gain = _best_immunized_partner(forest, component, odds)
        return node, gain, odds.total
    node, grown = wide(root.node), odds.own + root.mass
    if root.terminal:
        return node, 0, odds.total
    if odds.own == 0 or scaled.adversary == NO_ADVERSARY:
        return node, (odds.alive - root.weight) * root.mass, odds.total
    if scaled.adversary == RANDOM_ATTACK:  # The attack on this region now destroys her too.
        return node, (odds.alive - root.mass - size) * root.mass, odds.total
    if grown > odds.largest:
        return node, 0, odds.total
    return node, odds.alive * root.mass, odds.total + (grown if grown == odds.largest else 0)


@inner_kernel
def _best_immunized_partner(forest: Forest, component: Record, odds: Odds) -> tuple[int, int]:
    """Return the best immunized region of a component to add an edge to, and the reach it adds.

    That reach is times `odds.total`. After each attack, the edge gains the part in which it ends,
    unless she has a link to that part already. This overwrites `reach` in the forest.
    """
    tree, root = forest.tree, forest.tree[component.root]
    common, best, best_node = 0, IMPOSSIBLE, NOBODY
    if root.below == 0:
        common = odds.alive * root.mass - (component.loss if odds.folded else 0)
    tree[0].reach = 0
    for place in tree[component.root : component.stop]:
        parent = tree[place.parent]
        up = place.weight * (root.mass - place.mass) if place.below == root.below else 0
        down = parent.weight * place.mass if place.below == 0 else 0
        common += up - (place.weight * root.mass if root.below == 0 else 0)
        place.reach = parent.reach + down - up
        better = place.reach > best or (place.reach == best and place.node < best_node)
        if better and place.immunized and place.copies == 1:
            best, best_node = place.reach, place.node
    return best_node, common + best


@inner_kernel
def _better(graph: Graph, position: Position, a: Swap, b: Swap) -> Swap:
    """Return the swap with the higher utility, or the one that the tie rule prefers."""
    lead = compare(a.utility, b.utility)
    if lead != 0:
        return a if lead > 0 else b
    if a.edges != b.edges:
        return a if a.edges < b.edges else b
    if a.immunized != b.immunized:
        return b if a.immunized else a
    return a if _first_only_in(graph, position, a, b) < _first_only_in(graph, position, b, a) else b


@inner_kernel
def _first_only_in(graph: Graph, position: Position, a: Swap, b: Swap) -> int:
    """Return the tie rule's best rank among the partners that swap a has and swap b lacks."""
    first = LAST
    if a.added != NOBODY and a.added != b.added:
        first = rank(graph, a.added, wide(graph.nodes[a.added].player))
    if b.dropped != NOBODY and b.dropped != a.dropped:
        purchase = position.purchases[b.dropped]
        first = min(first, rank(graph, wide(purchase.node), wide(purchase.player)))
    return first
