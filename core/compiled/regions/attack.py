"""What the attack does to one player: whom it may hit, and how many players she then reaches."""

from typing import NamedTuple

import numpy as np

from ...model.costs import NO_ADVERSARY, RANDOM_ATTACK, ScaledGame
from ..plumbing.jit import inner_kernel, kernel
from ..values import NOBODY, Array, Utility, cost, wide
from .contraction import Graph, node_of
from .forest import Forest

PURCHASE = np.dtype(
    [
        ("player", np.int32),
        ("node", np.int32),
        ("mutual", np.bool_),  # The partner bought the same edge.
    ],
    align=True,
)


class Position(NamedTuple):
    """A player's node, her strategy, and the number of edges that others bought to her."""

    node: int
    purchases: Array  # PURCHASE, sorted by player
    immunized: bool
    incoming: int


class Odds(NamedTuple):
    """The attacks that a player faces. Each has a whole weight, and the chance weight / total."""

    own: int  # The size of her vulnerable region; 0 if she is immunized.
    largest: int  # The size of the largest vulnerable region, hers included.
    alive: int  # The weight of the attacks that she survives.
    total: int
    folded: bool  # Whether folded regions are among the targets.
    herself: int  # Her own weight.


@inner_kernel
def mark_terminals(forest: Forest, purchases: Array, dropped: int) -> None:
    """Set `terminal` on each region that is adjacent to the player, and clear it on the others.

    She is taken to own all `purchases` but the one at index `dropped`, which may be NOBODY.
    Incoming edges count too.
    """
    for place in forest.tree[: forest.info[0].places]:
        place.terminal = place.incoming
    for i in range(len(purchases)):
        if i != dropped:
            forest.tree[forest.visits[purchases[i].node].place].terminal = True


@inner_kernel
def weigh(scaled: ScaledGame, graph: Graph, forest: Forest, immunized: bool) -> Odds:
    """Give each region in the forest the `weight` of an attack on it, and return the player's odds.

    `immunized` is her choice. If she is vulnerable, the vulnerable regions marked `terminal` are
    part of her own, and get the weight 0. See "A best response" in docs/methods/algorithm.md.
    """
    info, tree = graph.info[0], forest.tree[: forest.info[0].places]
    herself = 1 + info.extra_weight
    own, largest = 0 if immunized else herself, info.folded_largest
    for place in tree:
        merged = place.terminal & (not immunized)
        place.weight = 0 if merged else place.exposed
        own += place.exposed - place.weight
        largest = max(largest, place.weight)
    largest = max(largest, own)
    smallest_target = 0 if scaled.adversary == RANDOM_ATTACK else largest
    if scaled.adversary == NO_ADVERSARY:
        smallest_target = largest + 1
    folded = info.folded_largest >= smallest_target
    alive = info.folded_weight if folded else 0
    for place in tree:
        place.weight = place.weight if place.weight >= smallest_target else 0
        alive += place.weight
    if largest == 0 or scaled.adversary == NO_ADVERSARY:  # One "attack" that destroys nothing.
        alive = 1
    total = alive + (own if own >= smallest_target else 0)
    return Odds(own, largest, alive, total, folded, herself)


@inner_kernel
def expected_reach(forest: Forest, odds: Odds) -> tuple[int, int]:
    """Return the player's expected reach times `odds.total`, and the size of her component.

    `mark_terminals` and `weigh` must have been called. This overwrites `below` in the forest. See
    docs/methods/algorithm.md, section 2.
    """
    tree, places = forest.tree, forest.info[0].places
    for place in tree[:places]:
        place.below = place.terminal
    for v in range(places - 1, 0, -1):
        tree[tree[v].parent].below += tree[v].below
    size, lost = odds.herself, 0
    for component in forest.components[: forest.info[0].components]:
        root = tree[component.root]
        if root.below == 0:
            continue
        size += root.mass
        lost += component.loss if odds.folded else 0
        for place in tree[component.root : component.stop]:
            # An attack here takes all under it, and the rest too if every terminal is under it.
            lost += place.weight * (place.mass if place.below < root.below else root.mass)
            if place.below > 0:  # This part stays within reach when its parent is attacked.
                lost -= tree[place.parent].weight * place.mass
    return odds.alive * size - lost, size


@inner_kernel
def strategy_cost(scaled: ScaledGame, position: Position, dropped: int, immunized: bool) -> int:
    """Return what the player pays, times the scale, if she drops her edge number `dropped`.

    `dropped` is an index into her purchases, or NOBODY. `immunized` replaces her present choice.
    """
    edges, degree = 0, position.incoming
    for i in range(len(position.purchases)):
        if i != dropped:
            edges += 1
            degree += not position.purchases[i].mutual
    return cost(scaled, edges, immunized, degree)


@inner_kernel
def current_utility(
    scaled: ScaledGame, graph: Graph, forest: Forest, position: Position
) -> Utility:
    """Return the utility of the strategy that the player has now.

    This overwrites `terminal`, `weight` and `below` in the forest.
    """
    mark_terminals(forest, position.purchases, NOBODY)
    odds = weigh(scaled, graph, forest, position.immunized)
    paid = strategy_cost(scaled, position, NOBODY, position.immunized)
    return Utility(expected_reach(forest, odds)[0] * scaled.scale - paid * odds.total, odds.total)


@kernel
def position_of(edges: Array, immunized: Array, player: int, graph: Graph) -> Position:
    """Return a player's node, edges and immunization in the graph from `regions_without`."""
    first = owned = incoming = 0
    for e in range(len(edges)):  # Without a branch, so that it takes several edges at a time.
        first += edges[e, 0] < player
        owned += edges[e, 0] == player
        incoming += edges[e, 1] == player
    purchases = np.empty(owned, PURCHASE)
    for i in range(owned):
        partner, purchase = wide(edges[first + i, 1]), purchases[i]
        purchase.player, purchase.node = partner, node_of(graph, partner)
        purchase.mutual = _has_edge(edges, partner, player)
    return Position(node_of(graph, player), purchases, immunized[player], incoming)


@inner_kernel
def _has_edge(edges: Array, owner: int, partner: int) -> bool:
    """Tell whether `owner` buys an edge to `partner`, by binary search in the sorted edges."""
    low, high = 0, len(edges)
    while low < high:
        middle = (low + high) // 2
        lead = edges[middle, 0] - owner if edges[middle, 0] != owner else edges[middle, 1] - partner
        if lead == 0:
            return True
        low, high = (middle + 1, high) if lead < 0 else (low, middle)
    return False
