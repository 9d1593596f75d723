"""The edges that a player has, and the cheapest that she may buy to each region."""

from typing import NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel
from ...compiled.regions.attack import Position, position_of
from ...compiled.regions.contraction import Graph, node_of, rank
from ...compiled.regions.forest import Forest
from ...compiled.values import NO, NOBODY, Array, Utility, cost, wide
from ...model.costs import ScaledGame


class Links(NamedTuple):
    """The edges that the host offers her."""

    everybody: bool  # There is no host: she may link to anybody, at a length of 1.
    partners: Array  # int32, sorted
    lengths: Array  # int64, by partner


class Choices(NamedTuple):
    position: Position
    owned: Array  # int64: the length of each of her purchases.
    # By node, of her cheapest edge to it:
    prices: Array  # int64; NOBODY if she need not consider one.
    partners: Array  # int64
    ranks: Array  # int64


class Answer(NamedTuple):
    utility: Utility
    immunized: bool
    partners: Array  # int64, in any order
    status: int


@kernel
def choices_of(
    scaled: ScaledGame,
    edges: Array,
    immunized: Array,
    player: int,
    links: Links,
    graph: Graph,
    forest: Forest,
) -> Choices:
    """Return her present edges, and her cheapest partner in each region.

    See docs/methods/host_networks.md, section 1.
    """
    position, nodes = position_of(edges, immunized, player, graph), graph.info[0].nodes
    choices = Choices(
        position,
        np.empty(len(position.purchases), np.int64),
        np.empty(nodes, np.int64),
        np.empty(nodes, np.int64),
        np.empty(nodes, np.int64),
    )
    _fill(scaled, links, graph, forest, choices)
    return choices


@inner_kernel
def _fill(scaled: ScaledGame, links: Links, graph: Graph, forest: Forest, choices: Choices) -> None:
    """Write to `choices` the lengths of her edges, and her cheapest partner in each region."""
    purchases, link = choices.position.purchases, 0
    for i in range(len(purchases)):
        while not links.everybody and links.partners[link] != purchases[i].player:
            link += 1
        choices.owned[i] = 1 if links.everybody else links.lengths[link]
    for node in range(len(choices.prices)):
        choices.prices[node] = NOBODY
    for link in range(len(links.partners)):
        partner = wide(links.partners[link])
        _offer(scaled, graph, choices, node_of(graph, partner), partner, links.lengths[link])
    if links.everybody:  # At equal prices she needs no vulnerable region that has a neighbour.
        for component in forest.components[: forest.info[0].components]:
            for place in forest.tree[component.root : component.stop]:
                if place.immunized or place.exposed == forest.tree[component.root].mass:
                    node = wide(place.node)
                    _offer(scaled, graph, choices, node, wide(graph.nodes[node].player), wide(1))


@inner_kernel
def _offer(
    scaled: ScaledGame, graph: Graph, choices: Choices, node: int, partner: int, length: int
) -> None:
    """Make `partner` her choice in the region `node`, unless `choices` has one that is as cheap.

    The edge to that partner costs `length` times α.
    """
    price = cost(scaled, length, NO, wide(0))
    if choices.prices[node] == NOBODY or price < choices.prices[node]:
        choices.prices[node], choices.partners[node] = price, partner
        choices.ranks[node] = rank(graph, node, partner)
