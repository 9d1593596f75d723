"""A best response under maximum carnage or random attack, from the network without the player.

There are three *cases*: she immunizes; she stays vulnerable; or, under maximum carnage, she stays
vulnerable and grows her region until it ties for the largest. Each is solved on its own. See "A
best response" in docs/methods/algorithm.md.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.heapsort import sort
from ...compiled.plumbing.jit import inner_kernel, kernel
from ...compiled.regions.attack import Odds, Position, mark_terminals, weigh
from ...compiled.regions.contraction import LAST, Graph, rank
from ...compiled.regions.forest import Forest, build_forest
from ...compiled.values import IMPOSSIBLE, NOBODY, Array, Utility, compare, cost, edge_cost, wide
from ...model.costs import NO_ADVERSARY, RANDOM_ATTACK, ScaledGame
from .knapsack import Span, buy_free_components, is_free
from .terminals import price_components, read_partners

_IMMUNIZED, _VULNERABLE, _TIED = 0, 1, 2


class Choice(NamedTuple):
    """The best strategy found in one case. The forest's components say which edges it buys."""

    utility: Utility
    edges: int
    case: int
    immunized: bool


@inner_kernel
def best_choice(
    scaled: ScaledGame,
    graph: Graph,
    forest: Forest,
    offers: Array,
    position: Position,
    to_beat: Utility,
) -> Choice:
    """Find the player's best strategy, and mark in the forest the components that it links to.

    If it does not beat `to_beat`, the result is only known not to beat it either. `offers` is
    overwritten by `price_components`. See docs/methods/algorithm.md, section 1.
    """
    best, priced = Choice(to_beat, NOBODY, _IMMUNIZED, False), NOBODY
    for case in range(3):
        if case == _TIED and not _has_free(scaled, forest, wide(forest.tree[0].mass)):
            continue
        odds = _odds(scaled, graph, forest, position, case == _IMMUNIZED)
        span = _span(scaled, odds, case)
        if case == _TIED and not _has_free(scaled, forest, span.high):
            continue
        # At best she reaches everybody for free, whenever she survives. `best_given` subsidizes.
        most = span.alive * (forest.tree[0].mass + 1) * scaled.scale
        subsidy = max(-scaled.beta, 0) * span.total if case == _IMMUNIZED else 0
        if compare(Utility(most + subsidy, span.total), best.utility) < 0:
            continue
        choice, priced = _solve(scaled, forest, offers, position, case, odds, best.utility), case
        lead = compare(choice.utility, best.utility)
        if lead == 0 and choice.edges == best.edges and not best.immunized:
            lead = _compare_partners(scaled, graph, forest, offers, position, choice, best)
            priced = NOBODY
        if lead > 0 or (lead == 0 and choice.edges - best.immunized < best.edges):
            best = choice
    if best.edges > 0 and best.case != priced:
        _price_again(scaled, graph, forest, offers, position, best)
    return best


@inner_kernel
def best_partners(
    scaled: ScaledGame,
    graph: Graph,
    forest: Forest,
    offers: Array,
    position: Position,
    choice: Choice,
    partners: Array,
) -> bool:
    """Write to `partners`, sorted, those of the strategy that `best_choice` has just found.

    The forest and `offers` must be as `best_choice` left them, and are overwritten. It returns
    False if the strategy buys a bundle, since the leaves in that cannot be listed.
    """
    if choice.edges > 0:
        if _partner_nodes(scaled, graph, forest, offers, position, choice, partners) < choice.edges:
            return False
        for i in range(choice.edges):
            partners[i] = graph.nodes[partners[i]].player
        sort(partners[: choice.edges])
    return True


@inner_kernel
def _partner_nodes(
    scaled: ScaledGame,
    graph: Graph,
    forest: Forest,
    offers: Array,
    position: Position,
    choice: Choice,
    nodes: Array,
) -> int:
    """Write to `nodes` the regions that the choice buys edges to, and count them.

    The forest and `offers` must be priced for `choice`. This may rebuild the forest from other
    roots, and price it again. See docs/methods/algorithm.md, section 2.
    """
    count, info, links = 0, graph.info[0], graph.info[0].links
    for component in forest.components[: forest.info[0].components]:
        if component.bought:
            lone = component.value == IMPOSSIBLE
            nodes[count] = forest.tree[component.root].node if lone else component.first
            if not lone and component.edges > 1:
                # Its other partners follow once the tree hangs from the first, as if incoming.
                graph.edges[info.links, 0], graph.edges[info.links, 1] = nodes[count], position.node
                info.links += 1
            count += 1
    if info.links > links:
        build_forest(graph, forest)
        odds = _odds(scaled, graph, forest, position, choice.immunized)
        price = edge_cost(scaled, choice.immunized) * choice.utility.total
        price_components(forest, offers, odds, scaled.scale, price)
        info.links = links
    return count + read_partners(forest, offers, nodes[count:])


@kernel
def _compare_partners(
    scaled: ScaledGame,
    graph: Graph,
    forest: Forest,
    offers: Array,
    position: Position,
    a: Choice,
    b: Choice,
) -> int:
    """Break a tie between two strategies: return above 0 if the tie rule prefers a's partners.

    Both must have the same number of edges. This overwrites the forest and `offers`.
    """
    ranks = np.empty((2, a.edges), np.int64)  # A bundle has one, so a row may not be full.
    for row, choice in enumerate((a, b)):
        _price_again(scaled, graph, forest, offers, position, choice)
        count = _partner_nodes(scaled, graph, forest, offers, position, choice, ranks[row])
        build_forest(graph, forest)
        for i in range(a.edges):
            node = ranks[row, i]
            ranks[row, i] = rank(graph, node, wide(graph.nodes[node].player)) if i < count else LAST
        sort(ranks[row])
    for i in range(a.edges):
        if ranks[0, i] != ranks[1, i]:
            return ranks[1, i] - ranks[0, i]
    return 0


@inner_kernel
def _price_again(
    scaled: ScaledGame,
    graph: Graph,
    forest: Forest,
    offers: Array,
    position: Position,
    choice: Choice,
) -> None:
    """Recompute a strategy found earlier, so that the forest says again which edges it buys.

    This overwrites `offers` too.
    """
    odds = _odds(scaled, graph, forest, position, choice.immunized)
    _solve(scaled, forest, offers, position, choice.case, odds, choice.utility)


@inner_kernel
def _odds(
    scaled: ScaledGame, graph: Graph, forest: Forest, position: Position, immunized: bool
) -> Odds:
    """Return the attacks that the player faces with no edge, and write them to the forest."""
    mark_terminals(forest, position.purchases[:0], NOBODY)
    return weigh(scaled, graph, forest, immunized)


@inner_kernel
def _solve(
    scaled: ScaledGame,
    forest: Forest,
    offers: Array,
    position: Position,
    case: int,
    odds: Odds,
    to_beat: Utility,
) -> Choice:
    """Return the player's best strategy in one of the three cases, such as that she immunizes.

    `odds` is what `_odds` returned for the case. It overwrites `offers`, and sets `bought` on the
    components that she links to. The utility may be IMPOSSIBLE if it falls short of `to_beat`. See
    docs/methods/algorithm.md, section 1.
    """
    immunized, span = case == _IMMUNIZED, _span(scaled, odds, case)
    price = edge_cost(scaled, immunized) * span.total
    price_components(forest, offers, odds, scaled.scale, price)
    components = forest.components[: forest.info[0].components]
    for component in components:
        component.bought = False
    z = 0
    if span.high > 0 and _has_free(scaled, forest, span.high):
        z = buy_free_components(scaled, forest, span, to_beat)
    if z == NOBODY:
        return Choice(Utility(IMPOSSIBLE, 1), 0, case, immunized)

    alive = (span.alive - span.slope * z) * scaled.scale
    value, edges, safe = alive, 0, immunized or scaled.adversary == NO_ADVERSARY
    for component in components:
        root = forest.tree[component.root]
        worth, needs = alive * root.mass + component.value, wide(component.edges)
        if component.value == IMPOSSIBLE:  # No immunized player: one edge, to anyone.
            attacked = root.weight * scaled.scale if immunized else 0  # Else it has left `alive`.
            worth, needs = (alive - attacked) * root.mass - price, 1
        if not root.incoming and (safe or component.value != IMPOSSIBLE):
            component.bought = worth > 0
        if root.incoming or component.bought:
            value, edges = value + worth, edges + needs
    value -= cost(scaled, wide(0), immunized, position.incoming) * span.total
    return Choice(Utility(value, span.total), edges, case, immunized)


@inner_kernel
def _span(scaled: ScaledGame, odds: Odds, case: int) -> Span:
    """Return by how much the player's vulnerable region may grow in a case, and at what risk.

    `case` is _IMMUNIZED, _VULNERABLE or _TIED, and `odds` are hers with no edge of her own.
    """
    room = 0 if scaled.adversary == NO_ADVERSARY else odds.largest - odds.own
    if case == _VULNERABLE and scaled.adversary == RANDOM_ATTACK:
        return Span(0, odds.alive, odds.alive, 1, odds.total)
    if case == _VULNERABLE:
        return Span(0, max(room - 1, 0), odds.alive, 0, odds.total)
    if case == _TIED and scaled.adversary != RANDOM_ATTACK:
        return Span(room, room, odds.alive, 0, odds.alive + odds.largest)
    return Span(0, 0, odds.alive, 0, odds.total)


@inner_kernel
def _has_free(scaled: ScaledGame, forest: Forest, room: int) -> bool:
    """Tell whether a wholly vulnerable component of up to `room` players may be worth an edge."""
    for component in forest.components[: forest.info[0].components]:
        if is_free(scaled, forest, component, room):
            return True
    return False
