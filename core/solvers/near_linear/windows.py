"""The compiled loop over the turns of a round, which answers each from a small contracted graph.

The order of play is known, and only a mover's own edges change. So the network is contracted once
for a *window* of coming turns, keeping those players; that graph is contracted again for a
narrower window, and so on down to the one player whose turn it is. A turn then costs what is left
after contraction, plus a few steps a level. In a large network, thinning keeps what is left small.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel, small_kernel
from ...compiled.regions.attack import PURCHASE, Position, current_utility
from ...compiled.regions.contraction import (
    FOR_A_TURN,
    FOR_A_WINDOW,
    GRAPH_INFO,
    KEPT,
    NODE,
    Graph,
    contract,
)
from ...compiled.regions.forest import build_forest
from ...compiled.regions.strategies import Strategies, buys, edges_of, load_strategies, switch
from ...compiled.values import Array, compare, wide
from ...model.costs import ScaledGame
from .thinning import Thinning, thin
from .turn import Swaps, Workspace, answer, new_workspace

GAIN = np.dtype(
    [
        ("player", np.int64),
        ("immunized", np.int64),
        ("edges", np.int64),
        ("start", np.int64),  # Her new partners are pool[start:stop], unless that has too few.
        ("stop", np.int64),
        ("value", np.int64),
        ("total", np.int64),
        ("old_value", np.int64),
        ("old_total", np.int64),
    ]
)


class Queue(NamedTuple):
    """Which turns to play, and how."""

    order: Array  # int32: every player, once or more.
    previous: Array  # int32: where the same player last stood in `order`, or −1.
    turns: int  # Only so many of them play: at most n.
    widths: Array  # int64: windows by level. Powers of two: the first holds all, the last is 1.
    move: bool  # If not, gains are only reported.
    effort: int  # Stop early after contracting this many nodes and edges.


class _Levels(NamedTuple):
    """One `Graph` a level. Level 0 has a node for each player, and no links."""

    info: Array
    kind: Array
    nodes: Array
    edges: Array
    label: Array
    fate: Array


@kernel
def play(
    scaled: ScaledGame,
    edges: Array,
    immunized: Array,
    queue: Queue,
    turn: int,
    swaps: Swaps,
    thinning: Thinning | None,
    factors: Array | None,
) -> tuple[int, Array, Array, Array, Array]:
    """Play the turns of a round from `turn` on: at least one, and perhaps not all.

    Return the next turn, the new edges and immunization, a GAIN for each player who could gain, and
    the pool that holds their partners. A move that buys a bundle has no partners there. If it is to
    be made, it is the last, and is left to the caller.

    With `swaps`, only swapstable moves count. `factors` are each player's factors on α and β, from
    a `Roster`. Where they or `thinning` are None, none of that is compiled.
    """
    n, depth = len(immunized), len(queue.widths)
    strategies = load_strategies(edges, immunized, 3 * n)
    room = len(strategies.pool) + n
    levels = _Levels(
        np.zeros((depth, 1), GRAPH_INFO),
        np.empty((depth, n), np.uint8),
        np.empty((depth, n), NODE),
        np.empty((depth, room, 2), np.uint32),
        np.empty((depth, n), np.uint32),
        np.empty((depth, n), np.int32),
    )
    work, purchases, gains = new_workspace(n, room), np.empty(n, PURCHASE), np.empty(n, GAIN)
    turn, count = _play(
        scaled,
        strategies,
        len(edges),
        queue,
        turn,
        swaps,
        thinning,
        factors,
        levels,
        work,
        purchases,
        gains,
    )
    return turn, edges_of(strategies), strategies.immunized, gains[:count], strategies.pool


@inner_kernel
def _play(
    game: ScaledGame,
    strategies: Strategies,
    used: int,
    queue: Queue,
    first: int,
    swaps: Swaps,
    thinning: Thinning | None,
    factors: Array | None,
    levels: _Levels,
    work: Workspace,
    purchases: Array,
    gains: Array,
) -> tuple[int, int]:
    """Play the turns from `first` on, changing `strategies` and writing each gain to `gains`.

    Return the next turn and the number of gains. The first `used` cells of `strategies.pool` are
    taken. `levels`, `work` and `purchases` are scratch, and the rest is as in `play`. See "Dynamics
    without a pass over the network" in docs/methods/algorithm.md.
    """
    n, last = len(strategies.start), len(queue.widths) - 1
    levels.info[0, 0].nodes = n
    graph, effort, count, scaled = _level(levels, last), 0, 0, game
    for turn in range(first, queue.turns):
        if effort > queue.effort or used + n > len(strategies.pool):
            return turn, count
        for level in range(1, last + 1):  # `turn & -width` is the first turn of its window.
            if turn == first or turn == turn & -queue.widths[level]:
                if factors is not None:  # The last level is the turn itself, and has her prices.
                    start = turn & -queue.widths[level]
                    window = queue.order[start : start + queue.widths[level]]
                    scaled = _cheapest_edges(game, factors, window)
                edges = _narrow(scaled, strategies, queue, turn, levels, level)
                effort += levels.info[level - 1, 0].nodes + edges
                if thinning is not None and levels.info[level, 0].nodes > thinning.crowds[level]:
                    above, into = levels.edges[level - 1, :edges], _level(levels, level)
                    moves = queue.widths[level] if queue.move else 1
                    thin(scaled, above, into, work.forest, thinning, moves)
        player = wide(queue.order[turn])
        position = _position(scaled, strategies, player, levels, last, purchases)
        build_forest(graph, work.forest)
        old = current_utility(scaled, graph, work.forest, position)
        new = answer(scaled, graph, work, position, swaps, old)
        if swaps is not None:
            effort += len(position.purchases) * graph.info[0].nodes
        if compare(new.utility, old) > 0:
            gain = gains[count]
            gain.player, gain.immunized, gain.edges = player, new.immunized, new.edges
            gain.start, gain.stop = used, used + (new.edges if new.listed else 0)
            (gain.value, gain.total), (gain.old_value, gain.old_total) = new.utility, old
            for i in range(gain.stop - used):
                strategies.pool[used + i] = work.partners[i]
            if queue.move and not new.listed:
                return turn + 1, count + 1
            if queue.move:
                switch(strategies, player, gain.start, gain.stop, new.immunized)
            used, count = gain.stop, count + 1
    return queue.turns, count


@inner_kernel
def _cheapest_edges(game: ScaledGame, factors: Array, window: Array) -> ScaledGame:
    """Return the game at the prices of that player in `window` whose edges are cheapest.

    `factors` holds each player's factors on α and β. A region that is not worth an edge to her is
    worth none to the others.
    """
    player = window[0]
    for other in window:
        player = other if factors[other, 0] < factors[player, 0] else player
    alpha, beta = game.alpha * factors[player, 0], factors[player, 1]
    return ScaledGame(
        game.adversary, game.scale, alpha, game.beta * beta, game.beta_per_edge * beta
    )


@inner_kernel
def _narrow(
    scaled: ScaledGame, strategies: Strategies, queue: Queue, turn: int, levels: _Levels, level: int
) -> int:
    """Rebuild the graph of one level for the turns around `turn`, by contracting the level above.

    The players of the `queue.widths[level]` turns in that window stay nodes of their own. It
    changes `levels`, and returns the number of edges that were contracted. See "Dynamics without a
    pass over the network" in docs/methods/algorithm.md.
    """
    above = _level(levels, level - 1)
    outer, inner = queue.widths[level - 1], queue.widths[level]
    start, kept_from = turn & -outer, turn & -inner
    count = above.info[0].links
    # The level above leaves out its own window's edges: add them as they are now.
    for other_turn in range(start, min(start + outer, len(queue.order))):
        player = wide(queue.order[other_turn])
        node = _node(levels, level - 1, player)
        kept = kept_from <= other_turn < kept_from + inner
        if queue.previous[other_turn] >= start:  # Her edges are in already.
            above.kind[node] = KEPT if kept else above.kind[node]
            continue
        above.kind[node] = KEPT if kept else strategies.immunized[player]
        for i in range(strategies.start[player], strategies.stop[player]):
            partner = _node(levels, level - 1, wide(strategies.pool[i]))
            above.edges[count, 0], above.edges[count, 1] = node, partner
            count += 1
    into, size = _level(levels, level), above.info[0].nodes
    folding = FOR_A_TURN if level == len(queue.widths) - 1 else FOR_A_WINDOW
    into.info[0] = above.info[0]
    nodes = above.nodes[: size if level > 1 else 0]
    contract(scaled, above.kind[:size], nodes, above.edges[:count], into, folding)
    return count


@inner_kernel
def _position(
    scaled: ScaledGame,
    strategies: Strategies,
    player: int,
    levels: _Levels,
    level: int,
    purchases: Array,
) -> Position:
    """Return a player's node and strategy in one level's graph. Her edges go to `purchases`."""
    start, stop = strategies.start[player], strategies.stop[player]
    for i in range(stop - start):
        partner, purchase = wide(strategies.pool[start + i]), purchases[i]
        purchase.player, purchase.node = partner, _node(levels, level, partner)
        purchase.mutual = scaled.beta_per_edge > 0 and buys(strategies, partner, player)
    node, incoming = _node(levels, level, player), wide(strategies.incoming[player])
    return Position(node, purchases[: stop - start], strategies.immunized[player], incoming)


@small_kernel
def _node(levels: _Levels, level: int, player: int) -> int:
    """Return the node that holds a player in one level's graph. She must not be folded away."""
    node = np.uint32(player)
    for step in range(1, level + 1):
        node = np.uint32(levels.fate[step, levels.label[step, node]])
    return wide(node)


@small_kernel
def _level(levels: _Levels, level: int) -> Graph:
    """Return one level's graph, as views. They own no memory, so only inner kernels may call it."""
    return Graph(
        levels.info[level],
        levels.kind[level],
        levels.nodes[level],
        levels.edges[level],
        levels.label[level],
        levels.fate[level],
    )
