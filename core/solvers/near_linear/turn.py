"""One player's turn under maximum carnage or random attack."""

from typing import Literal, NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel
from ...compiled.regions.attack import PURCHASE, Position, position_of
from ...compiled.regions.contraction import Graph, node_of, regions_without
from ...compiled.regions.forest import Forest, build_forest, new_forest
from ...compiled.values import IMPOSSIBLE, YES, Array, Utility, compare
from ...model.costs import ScaledGame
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
    """Allocate the arrays for a turn on a graph of n regions and m edges, with up to n partners."""
    return Workspace(new_forest(n, m), np.empty((2 * n + 1, SLOTS), OFFER), np.empty(n, np.int64))


@inner_kernel
def answer(
    scaled: ScaledGame,
    graph: Graph,
    work: Workspace,
    position: Position,
    swaps: Swaps,
    to_beat: Utility,
) -> Answer:
    """Return the player's best move. If it beats `to_beat`, write its partners to `work.partners`.

    With `swaps`, only swapstable moves count. The partners are not written if the move buys a
    bundle, and the answer's `listed` tells whether they were.
    """
    if swaps is not None:
        swap = best_swap(scaled, graph, work.forest, position)
        listed = compare(swap.utility, to_beat) > 0
        if listed:
            swap_partners(graph, position, swap, work.partners)
        return Answer(swap.utility, swap.edges, swap.immunized, listed)
    choice = best_choice(scaled, graph, work.forest, work.offers, position, to_beat)
    listed = compare(choice.utility, to_beat) > 0 and best_partners(
        scaled, graph, work.forest, work.offers, position, choice, work.partners
    )
    return Answer(choice.utility, choice.edges, choice.immunized, listed)


@kernel
def respond(
    edges: Array, immunized: Array, player: int, swaps: Swaps, *numbers: int
) -> tuple[int, int, bool, Array]:
    """Return a player's best move: its utility's numerator and total, immunization and partners.

    With `swaps`, only swapstable moves count. `numbers` are the fields of a `ScaledGame`: Numba is
    slow to take a named tuple from Python. See "A best response" in docs/methods/algorithm.md.
    """
    scaled = ScaledGame(*numbers)
    graph = regions_without(scaled, edges, immunized, player, YES)
    if swaps is not None or scaled.beta_per_edge > 0:
        position = position_of(edges, immunized, player, graph)
    else:
        position = Position(node_of(graph, player), np.empty(0, PURCHASE), immunized[player], 0)
    info = graph.info[0]
    work = new_workspace(info.nodes + len(position.purchases), info.links + info.nodes)
    build_forest(graph, work.forest)
    move = answer(scaled, graph, work, position, swaps, Utility(IMPOSSIBLE, 1))
    return move.utility.value, move.utility.total, move.immunized, work.partners[: move.edges]
