"""One player's turn under maximum carnage or random attack."""

from typing import Literal, NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel
from ...compiled.regions.attack import PURCHASE, Position
from ...compiled.regions.contraction import Graph, node_of, regions_without
from ...compiled.regions.forest import Forest, build_forest, new_forest
from ...compiled.rules import IMPOSSIBLE, YES, Array, Rules, Utility, compare, wide
from .best_response import best_choice, best_partners
from .swapstable import best_swap, swap_partners
from .terminals import OFFER, SLOTS

# True under the swapstable rule, else None: Numba then compiles no branch that asks for a value.
Swaps = Literal[True] | None


class Workspace(NamedTuple):
    forest: Forest
    offers: Array  # (places, SLOTS) OFFER
    partners: Array  # (n,) int64: the partners of the move that was found.


class Answer(NamedTuple):
    utility: Utility
    edges: int
    immunized: bool
    listed: bool  # Whether its partners were written.


@kernel
def new_workspace(n: int, m: int) -> Workspace:
    """Return room for a turn on a region graph with n nodes and m edges, or n partners."""
    return Workspace(new_forest(n, m), np.empty((2 * n + 1, SLOTS), OFFER), np.empty(n, np.int64))


@inner_kernel
def answer(
    rules: Rules,
    graph: Graph,
    work: Workspace,
    position: Position,
    swaps: Swaps,
    to_beat: Utility,
) -> Answer:
    """Find her best move, and write its partners if it beats `to_beat` and buys no bundle."""
    if swaps is not None:
        swap = best_swap(rules, graph, work.forest, position)
        listed = compare(swap.utility, to_beat) > 0
        if listed:
            swap_partners(graph, position, swap, work.partners)
        return Answer(swap.utility, swap.edges, swap.immunized, listed)
    choice = best_choice(rules, graph, work.forest, work.offers, position, to_beat)
    listed = compare(choice.utility, to_beat) > 0 and best_partners(
        rules, graph, work.forest, work.offers, position, choice, work.partners
    )
    return Answer(choice.utility, choice.edges, choice.immunized, listed)


@kernel
def respond(
    edges: Array, immunized: Array, player: int, swaps: Swaps, *numbers: int
) -> tuple[int, int, bool, Array]:
    """Return the value, total, immunization and partners of her best move in a profile.

    The rules come as plain `numbers`, because Numba is slow to take a named tuple from Python.
    """
    rules = Rules(*numbers)
    graph = regions_without(rules, edges, immunized, player, YES)
    if swaps is not None or rules.beta_per_edge > 0:
        position = _position(edges, immunized, player, graph)
    else:
        position = Position(node_of(graph, player), np.empty(0, PURCHASE), immunized[player], 0)
    info = graph.info[0]
    work = new_workspace(info.nodes + len(position.purchases), info.links + info.nodes)
    build_forest(graph, work.forest)
    move = answer(rules, graph, work, position, swaps, Utility(IMPOSSIBLE, 1))
    return move.utility.value, move.utility.total, move.immunized, work.partners[: move.edges]


@kernel
def _position(edges: Array, immunized: Array, player: int, graph: Graph) -> Position:
    buys_from_her, incoming, owned = np.zeros(len(immunized), np.bool_), 0, 0
    for e in range(len(edges)):
        owned += edges[e, 0] == player
        if edges[e, 1] == player:
            buys_from_her[edges[e, 0]] = True
            incoming += 1
    purchases, count = np.empty(owned, PURCHASE), 0
    for e in range(len(edges)):
        if edges[e, 0] == player:
            partner, purchase = edges[e, 1], purchases[count]
            purchase.player, purchase.node = partner, node_of(graph, wide(partner))
            purchase.mutual = buys_from_her[partner]
            count += 1
    return Position(node_of(graph, player), purchases, immunized[player], incoming)
