"""One turn of a player with her own prices, among players of any weights."""

from typing import Any, Literal

import numpy as np

from ...compiled.plumbing.jit import kernel
from ...compiled.regions.contraction import regions_without
from ...compiled.regions.forest import build_forest, new_forest
from ...compiled.values import NOBODY, YES, Array, wide
from ...model.costs import ScaledGame
from ...model.player_values import MAX_WEIGHT
from .best_response import best_strategy
from .choices import Links, choices_of
from .swaps import best_swap, keep, utility_of


@kernel
def respond(
    edges: Array,
    immunized: Array,
    weights: Array,
    partners: Array,
    lengths: Array,
    player: int,
    everybody: bool,
    fixed_edges: bool,
    swaps: Literal[True] | None,
    search: Literal[True] | None,
    budget: int,
    spare: int,
    *numbers: int,
) -> tuple[Any, ...]:
    """Return her utility now and at best, each as a value and a total, and the rest of an `Answer`.

    `everybody`, `partners` and `lengths` are her `Links`, and `numbers` the fields of her own
    `ScaledGame`. `swaps` asks for a swapstable move, or with `fixed_edges` for her immunization
    alone. `search` asks for a best response, within `budget` steps and `spare` extra entries for
    fronts. One of the two is None, and Numba then compiles nothing of it.
    """
    scaled, folding = ScaledGame(*numbers), ScaledGame(*numbers)
    if fixed_edges or not everybody:  # Whatever she cannot buy may fold, however large it is.
        folding = ScaledGame(scaled.adversary, wide(1), wide(MAX_WEIGHT), wide(0), wide(0))
    # A region to which she owns an edge is never folded. So pretend that she owns every edge that
    # the host offers her, which keeps all her possible partners in the graph.
    pinned = np.empty((len(edges) + len(partners), 2), np.int32)
    for e in range(len(edges)):
        pinned[e, 0], pinned[e, 1] = edges[e, 0], edges[e, 1]
    for i in range(len(partners)):
        pinned[len(edges) + i, 0], pinned[len(edges) + i, 1] = player, partners[i]
    graph = regions_without(folding, pinned, immunized, player, YES, weights)
    forest = new_forest(graph.info[0].nodes, graph.info[0].links)
    build_forest(graph, forest)
    links = Links(everybody, partners, lengths)
    choices = choices_of(scaled, edges, immunized, player, links, graph, forest)
    kept = keep(scaled, graph, forest, choices, NOBODY, immunized[player])
    now = utility_of(scaled, kept.reach, kept.paid, kept.odds.total)
    if swaps is not None:
        best = best_swap(scaled, graph, forest, choices, fixed_edges)
    if search is not None:
        best = best_strategy(scaled, graph, forest, choices, now, budget, spare)
    value, total = best.utility
    return now.value, now.total, value, total, best.immunized, best.partners, best.status
