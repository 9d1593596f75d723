"""A best response, from the region graph of G − a and its forest."""

from typing import NamedTuple

import numpy as np

from .attack import Odds, Position, edge_cost, mark_terminals, weigh
from .contraction import Graph
from .forest import Forest, build_forest
from .jit import inner_kernel
from .knapsack import Span, buy_free_components, is_free, sort
from .rules import IMPOSSIBLE, NOBODY, RANDOM_ATTACK, Array, Rules, Utility, compare
from .terminals import price_components, read_partners

# The cases: she immunizes, or stays vulnerable and keeps her chances of being a target, or, under
# maximum carnage, grows her region until it ties for the largest.
_IMMUNIZED, _VULNERABLE, _TIED = 0, 1, 2


class Choice(NamedTuple):
    """The best strategy of one case; the forest's components say which edges it buys."""

    utility: Utility
    edges: int
    case: int
    immunized: bool


@inner_kernel
def best_choice(
    rules: Rules, graph: Graph, forest: Forest, offers: Array, position: Position
) -> Choice:
    """Return the best case by utility, then fewest edges, then staying vulnerable."""
    best = Choice(Utility(IMPOSSIBLE, 1), 0, _IMMUNIZED, True)
    for case in range(3):
        choice = _solve(rules, graph, forest, offers, position, case, best.utility)
        if choice.utility.value == IMPOSSIBLE:
            continue
        lead = compare(choice.utility, best.utility)
        if lead > 0 or (lead == 0 and choice.edges - best.immunized < best.edges):
            best = choice
    return best


@inner_kernel
def best_partners(
    rules: Rules,
    graph: Graph,
    forest: Forest,
    offers: Array,
    position: Position,
    choice: Choice,
    kept: int,
    partners: Array,
) -> None:
    """Write the `choice.edges` partners, sorted. This spoils the graph and the forest.

    `kept` is her own node.
    """
    if choice.edges == 0:
        return
    _solve(rules, graph, forest, offers, position, choice.case, choice.utility)
    count, info, reroot = 0, graph.info[0], False
    for component in forest.components[: forest.info[0].components]:
        if component.bought:
            lone = component.value == IMPOSSIBLE
            partners[count] = forest.tree[component.root].node if lone else component.first
            if not lone and component.edges > 1:
                # Its other partners follow once the tree hangs from the first, as if incoming.
                graph.edges[info.links, 0], graph.edges[info.links, 1] = component.first, kept
                info.links += 1
                reroot = True
            count += 1
    if reroot:
        build_forest(graph, forest)
        odds = _odds(rules, graph, forest, position, choice.immunized)
        price = edge_cost(rules, choice.immunized) * choice.utility.total
        price_components(forest, offers, odds, rules.scale, price)
    count += read_partners(forest, offers, partners[count:])
    for i in range(count):
        partners[i] = graph.nodes[partners[i]].player
    if count > 1:
        sort(partners[:count])


@inner_kernel
def _odds(rules: Rules, graph: Graph, forest: Forest, position: Position, immunized: bool) -> Odds:
    """Weigh the attacks for a strategy without edges."""
    mark_terminals(forest, position.purchases[:0], np.int64(NOBODY))
    return weigh(rules, graph, forest, immunized)


@inner_kernel
def _solve(
    rules: Rules,
    graph: Graph,
    forest: Forest,
    offers: Array,
    position: Position,
    case: int,
    to_beat: Utility,
) -> Choice:
    """Solve one case. It may come back IMPOSSIBLE if it falls short of `to_beat`."""
    immunized = case == _IMMUNIZED
    impossible = Choice(Utility(IMPOSSIBLE, 1), 0, case, immunized)
    if case == _TIED and not _has_free(rules, forest, forest.tree[0].mass):
        return impossible
    odds = _odds(rules, graph, forest, position, immunized)
    span = _span(rules, odds, case)
    packing = span.high > 0 and _has_free(rules, forest, span.high)
    if case == _TIED and not packing:
        return impossible
    price = edge_cost(rules, immunized) * span.total
    price_components(forest, offers, odds, rules.scale, price)
    components = forest.components[: forest.info[0].components]
    for component in components:
        component.bought = False
    z = buy_free_components(rules, forest, span, to_beat) if packing else 0
    if z == NOBODY:
        return impossible

    alive = (span.alive - span.slope * z) * rules.scale
    value, edges = alive, 0
    for component in components:
        root = forest.tree[component.root]
        worth, needs = alive * root.mass + component.value, np.int64(component.edges)
        if component.value == IMPOSSIBLE:  # No immunized player: one edge, to anyone.
            attacked = root.weight * rules.scale if immunized else 0  # Else it has left `alive`.
            worth, needs = (alive - attacked) * root.mass - price, 1
        if not root.incoming and (immunized or component.value != IMPOSSIBLE):
            component.bought = worth > 0
        if root.incoming or component.bought:
            value, edges = value + worth, edges + needs
    if immunized:
        value -= (rules.beta + rules.beta_per_edge * position.incoming) * span.total
    return Choice(Utility(value, span.total), edges, case, immunized)


@inner_kernel
def _span(rules: Rules, odds: Odds, case: int) -> Span:
    """Return by how much her vulnerable region may grow in this case, and with what effect."""
    room = odds.largest - odds.own
    if case == _VULNERABLE and rules.adversary == RANDOM_ATTACK:
        return Span(0, odds.alive, odds.alive, 1, odds.total)
    if case == _VULNERABLE:
        return Span(0, max(room - 1, 0), odds.alive, 0, odds.total)
    if case == _TIED and rules.adversary != RANDOM_ATTACK:
        return Span(room, room, odds.alive, 0, odds.alive + odds.largest)
    return Span(0, 0, odds.alive, 0, odds.total)


@inner_kernel
def _has_free(rules: Rules, forest: Forest, room: int) -> bool:
    for component in forest.components[: forest.info[0].components]:
        if is_free(rules, forest, component, room):
            return True
    return False
