"""Kernels for every player's expected reach, and for a network's measures, in the base game."""

from typing import Any, NamedTuple

import numpy as np

from ..compiled.plumbing.jit import inner_kernel, kernel
from ..compiled.regions.attack import current_utility, position_of, weigh
from ..compiled.regions.contraction import regions_without
from ..compiled.regions.forest import Forest, build_forest, new_forest
from ..compiled.regions.strategies import buys, load_strategies
from ..compiled.values import NO, NOBODY, YES, Array, cost, wide
from ..model.costs import MAX_DISRUPTION, ScaledGame


class Survey(NamedTuple):
    """Regions are numbered by their lowest players. Reach and weight are over `total`."""

    total: int
    components: int
    largest_vulnerable_region: int
    region: Array  # (n,) by player
    degree: Array  # (n,) by player: distinct neighbours.
    reach: Array  # by region
    weight: Array  # by region


def survey(scaled: ScaledGame, edges: Array, immunized: Array, weights: Array | None) -> Survey:
    """Return the regions of a network, the attacks on them, and their players' expected reach.

    `weights` are those of the players, or None if each counts as one.
    """
    return Survey(*_survey(scaled, edges, immunized, weights))


@kernel
def _survey(
    scaled: ScaledGame, edges: Array, immunized: Array, weights: Array | None
) -> tuple[Any, ...]:
    """Return the fields of a `Survey`: every region's reach, and the network's measures.

    `weights` are those of the players, or None if each counts as one.
    """
    graph = regions_without(scaled, edges, immunized, NOBODY, NO, weights)
    regions = graph.info[0].nodes
    forest = new_forest(regions, graph.info[0].links)
    build_forest(graph, forest)
    odds = weigh(scaled, graph, forest, YES)
    total = odds.total
    if scaled.adversary == MAX_DISRUPTION and odds.largest > 0:
        total = _weigh_disruption(forest)
    _spread_reach(forest, total)
    reach, weight = np.empty(regions, np.int64), np.empty(regions, np.int64)
    for region in range(regions):
        place = forest.tree[forest.visits[region].place]
        reach[region], weight[region] = place.reach, place.weight
    components, degree = forest.info[0].components, degrees(edges, immunized)
    return total, components, odds.largest, graph.label, degree, reach, weight


@kernel
def totals(
    scaled: ScaledGame, edges: Array, immunized: Array, weights: Array | None
) -> tuple[int, ...]:
    """Return the welfare's terms and the network's measures, summed over all players.

    Return the `total` weight of the attacks; the summed reach as a whole part and a rest over
    `total`, since one number would overflow; the scaled cost of all players, if they have equal
    prices; then the measures that a `Round` lists. `weights` are as in `survey`.
    """
    found = Survey(*_survey(scaled, edges, immunized, weights))
    whole = rest = degree = count = max_degree = 0
    paid = cost(scaled, len(edges), NO, wide(0))
    for player in range(len(immunized)):
        reach = found.reach[found.region[player]]
        whole, rest = whole + reach // found.total, rest + reach % found.total
        degree, max_degree = degree + found.degree[player], max(max_degree, found.degree[player])
        count += immunized[player]
        paid += cost(scaled, wide(0), immunized[player], wide(found.degree[player]))
    measures = degree // 2, count, found.components, found.largest_vulnerable_region, max_degree
    return (found.total, whole, rest, paid) + measures  # noqa: RUF005 (Numba)


@kernel
def utility(edges: Array, immunized: Array, player: int, *numbers: int) -> tuple[int, int]:
    """Return one player's utility under the paper's adversaries, as a numerator and a total.

    `numbers` are the fields of a `ScaledGame`: Numba is slow to take a named tuple from Python.
    """
    scaled = ScaledGame(*numbers)
    graph = regions_without(scaled, edges, immunized, player, YES)
    forest = new_forest(graph.info[0].nodes, graph.info[0].links)
    build_forest(graph, forest)
    found = current_utility(scaled, graph, forest, position_of(edges, immunized, player, graph))
    return found.value, found.total


@kernel
def degrees(edges: Array, immunized: Array) -> Array:
    """Return each player's number of distinct neighbours."""
    strategies = load_strategies(edges, immunized, wide(0))
    degree = strategies.incoming
    for e in range(len(edges)):
        owner, partner = wide(edges[e, 0]), wide(edges[e, 1])
        degree[owner] += not buys(strategies, partner, owner)
    return degree


@inner_kernel
def _weigh_disruption(forest: Forest) -> int:
    """Set `weight` to 1 on the targets of maximum disruption and to 0 elsewhere, and count them.

    See "Method" in docs/methods/disruption.md.
    """
    tree, most, total = forest.tree[: forest.info[0].places], 0, 0
    tree[0].reach = 0  # Here `reach` holds by how much the sum falls.
    for component in forest.components[: forest.info[0].components]:
        size = tree[component.root].mass
        for place in tree[component.root : component.stop]:
            place.reach = size * size - (size - place.mass) * (size - place.mass)
            tree[place.parent].reach -= place.mass * place.mass
    for place in tree:
        if place.exposed > 0:
            most = max(most, place.reach)
    for place in tree:
        place.weight = place.exposed > 0 and place.reach == most
        total += place.weight
    return total


@inner_kernel
def _spread_reach(forest: Forest, total: int) -> None:
    """Set each region's `reach` to the expected reach of its players, times `total`.

    The attacks must be weighed, and `total` is the sum of their weights. See "Swapstable moves and
    utilities" in docs/methods/algorithm.md.
    """
    tree = forest.tree
    for component in forest.components[: forest.info[0].components]:
        size, places = tree[component.root].mass, tree[component.root : component.stop]
        # Start as if every attack left her on the root's side, and correct that on the way down.
        tree[0].reach = total * size
        for place in places:
            tree[0].reach -= place.weight * place.mass
        for place in places:
            parent = tree[place.parent]
            place.reach = (
                parent.reach + parent.weight * place.mass - place.weight * (size - place.mass)
            )
