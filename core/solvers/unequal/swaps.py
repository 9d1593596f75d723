"""The best swapstable move for any prices and weights, and the utility of what she has.

For each edge that she might drop, one pass over the forest scores every edge that she might add.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel, small_kernel
from ...compiled.regions.attack import Odds, expected_reach, mark_terminals, weigh
from ...compiled.regions.contraction import LAST, Graph, rank
from ...compiled.regions.forest import Forest
from ...compiled.values import IMPOSSIBLE, NOBODY, Array, Record, Utility, compare, cost, wide
from ...model.costs import RANDOM_ATTACK, ScaledGame
from .choices import Answer, Choices
from .fronts import SOLVED


class Kept(NamedTuple):
    """What she has after dropping at most one edge and choosing her immunization."""

    odds: Odds
    reach: int  # Times `odds.total`.
    size: int  # Of her component before the attack.
    paid: int
    surcharge: int  # What a new neighbour adds to the price of her immunization.


class _Swap(NamedTuple):
    utility: Utility
    edges: int
    immunized: bool
    dropped: int  # The rank of the partner, or LAST.
    added: int


@inner_kernel
def keep(
    scaled: ScaledGame,
    graph: Graph,
    forest: Forest,
    choices: Choices,
    dropped: int,
    immunized: bool,
) -> Kept:
    """Return her odds, reach and cost without edge number `dropped`. This weighs the forest.

    `dropped` is an index into her purchases, or NOBODY to keep them all.
    """
    purchases, length, degree = choices.position.purchases, 0, choices.position.incoming
    mark_terminals(forest, purchases, dropped)
    odds = weigh(scaled, graph, forest, immunized)
    reach, size = expected_reach(forest, odds)
    for i in range(len(purchases)):
        if i != dropped:
            length, degree = length + choices.owned[i], degree + (not purchases[i].mutual)
    paid = cost(scaled, length, immunized, degree)
    return Kept(odds, reach, size, paid, cost(scaled, length, immunized, degree + 1) - paid)


@small_kernel
def utility_of(scaled: ScaledGame, reach: int, paid: int, total: int) -> Utility:
    return Utility(reach * scaled.scale - paid * total, total)


@kernel
def best_swap(
    scaled: ScaledGame, graph: Graph, forest: Forest, choices: Choices, fixed_edges: bool
) -> Answer:
    """Return her best swapstable move, or with fixed edges her best immunization.

    See "Swapstable moves and fixed edges" in docs/methods/host_networks.md.
    """
    saved = np.empty(forest.info[0].places, np.int64)
    best = _best_swap(scaled, graph, forest, choices, fixed_edges, saved)
    partners, count = np.empty(best.edges, np.int64), 0
    for purchase in choices.position.purchases:
        if purchase.player != _player(best.dropped) or best.dropped == LAST:
            partners[count] = purchase.player
            count += 1
    if best.added != LAST:
        partners[count] = _player(best.added)
    return Answer(best.utility, best.immunized, partners, wide(SOLVED))


@small_kernel
def _player(rank: int) -> int:
    return rank & (2**32 - 1)


@inner_kernel
def _best_swap(
    scaled: ScaledGame,
    graph: Graph,
    forest: Forest,
    choices: Choices,
    fixed_edges: bool,
    saved: Array,
) -> _Swap:
    """Try every drop, addition and immunization, and return the best. This weighs the forest.

    With `fixed_edges`, it only tries her immunization. `saved` is scratch, by place.
    """
    purchases, none = choices.position.purchases, wide(LAST)
    best = _Swap(Utility(IMPOSSIBLE, 1), 0, False, none, none)
    for i in range(NOBODY, 0 if fixed_edges else len(purchases)):
        edges, dropped = len(purchases), none
        if i != NOBODY:
            edges -= 1
            dropped = rank(graph, wide(purchases[i].node), wide(purchases[i].player))
        for immunized in (False, True):
            kept = keep(scaled, graph, forest, choices, i, immunized)
            utility = utility_of(scaled, kept.reach, kept.paid, kept.odds.total)
            swap = _Swap(utility, edges, immunized, dropped, none)
            best = _better(swap, best)
            for component in forest.components[: 0 if fixed_edges else forest.info[0].components]:
                best = _add(scaled, forest, component, choices, kept, swap, best, saved)
    return best


@inner_kernel
def _add(
    scaled: ScaledGame,
    forest: Forest,
    component: Record,
    choices: Choices,
    kept: Kept,
    swap: _Swap,
    best: _Swap,
    saved: Array,
) -> _Swap:
    """Return the better of `best` and of `swap` with any one edge into this component.

    `swap` adds no edge yet, and `kept` is what `keep` returned for it. This overwrites `saved`, and
    `reach` in the forest.
    """
    tree, root, odds = forest.tree, forest.tree[component.root], kept.odds
    common = _spread_gains(forest, component, odds, saved)
    for v in range(component.root, component.stop):
        place, node = tree[v], tree[v].node
        if node == NOBODY or place.terminal or choices.prices[node] == NOBODY:
            continue
        reach, total = kept.reach + common + place.reach, odds.total
        if place.exposed > 0 and not swap.immunized:  # It joins her region.
            grown = odds.own + place.exposed
            if scaled.adversary == RANDOM_ATTACK:
                lost = place.mass if place.below < root.below else root.mass
                reach -= place.weight * (kept.size - (lost - saved[v] if root.below > 0 else 0))
            elif grown > odds.largest:
                continue
            elif grown == odds.largest:
                total += grown
        if choices.ranks[node] != swap.dropped:
            paid = kept.paid + kept.surcharge + choices.prices[node]
            utility, added = utility_of(scaled, reach, paid, total), choices.ranks[node]
            best = _better(
                _Swap(utility, swap.edges + 1, swap.immunized, swap.dropped, added), best
            )
    return best


@inner_kernel
def _spread_gains(forest: Forest, component: Record, odds: Odds, saved: Array) -> int:
    """Work out how much reach one more edge would add, for each region of a component.

    After each attack, the edge gains the part in which it ends, unless she has a link to that part
    already. Return the gain that all regions share, and write the rest to each one's `reach`.
    `saved` gets the players under those children of each place that she has a link into.
    """
    tree, root = forest.tree, forest.tree[component.root]
    common, tree[0].reach, saved[0] = 0, 0, 0
    if root.below == 0:
        common = odds.alive * root.mass - (component.loss if odds.folded else 0)
    for v in range(component.root, component.stop):
        place, parent, saved[v] = tree[v], tree[tree[v].parent], 0
        up = place.weight * (root.mass - place.mass) if place.below == root.below else 0
        down = parent.weight * place.mass if place.below == 0 else 0
        common += up - (place.weight * root.mass if root.below == 0 else 0)
        place.reach = parent.reach + down - up
        saved[place.parent] += place.mass if place.below > 0 else 0
    return common


@small_kernel
def _better(a: _Swap, b: _Swap) -> _Swap:
    lead = compare(a.utility, b.utility)
    if lead != 0:
        return a if lead > 0 else b
    if a.edges != b.edges:
        return a if a.edges < b.edges else b
    if a.immunized != b.immunized:
        return b if a.immunized else a
    return a if _first_only_in(a, b) < _first_only_in(b, a) else b


@small_kernel
def _first_only_in(a: _Swap, b: _Swap) -> int:
    """Return the best rank among the partners of a that b lacks."""
    added = a.added if a.added != b.added else LAST
    return min(added, b.dropped if b.dropped != a.dropped else LAST)
