"""All players' strategies, in a form that a move changes in place."""

from typing import NamedTuple

import numpy as np

from ..plumbing.jit import inner_kernel, kernel
from ..values import Array, wide


class Strategies(NamedTuple):
    """Player p buys edges to `pool[start[p]:stop[p]]`, sorted. A move appends to the pool."""

    start: Array  # (n,) int32
    stop: Array  # (n,) int32
    pool: Array  # int32
    immunized: Array  # (n,) bool
    incoming: Array  # (n,) int32: the edges that others bought to each player.


@kernel
def load_strategies(edges: Array, immunized: Array, spare: int) -> Strategies:
    """Return a profile's strategies in a form that can change, with room for `spare` more edges."""
    n = len(immunized)
    start, stop, incoming = np.zeros(n, np.int32), np.zeros(n, np.int32), np.zeros(n, np.int32)
    pool = np.empty(len(edges) + spare, np.int32)
    for e in range(len(edges)):
        owner, pool[e] = edges[e, 0], edges[e, 1]
        if stop[owner] == 0:
            start[owner] = e
        stop[owner] = e + 1
        incoming[pool[e]] += 1
    return Strategies(start, stop, pool, immunized.copy(), incoming)


@kernel
def edges_of(strategies: Strategies) -> Array:
    """Return all edges as a sorted array of (owner, partner)."""
    edges, count = np.empty((strategies.incoming.sum(), 2), np.int32), 0
    for owner in range(len(strategies.start)):
        for i in range(strategies.start[owner], strategies.stop[owner]):
            edges[count, 0], edges[count, 1] = owner, strategies.pool[i]
            count += 1
    return edges


@inner_kernel
def switch(strategies: Strategies, player: int, start: int, stop: int, immunized: bool) -> None:
    """Change the player's strategy in place: her partners become `pool[start:stop]`."""
    for i in range(strategies.start[player], strategies.stop[player]):
        strategies.incoming[strategies.pool[i]] -= 1
    for i in range(start, stop):
        strategies.incoming[strategies.pool[i]] += 1
    strategies.start[player], strategies.stop[player] = start, stop
    strategies.immunized[player] = immunized


@inner_kernel
def buys(strategies: Strategies, owner: int, partner: int) -> bool:
    """Tell whether `owner` buys an edge to `partner`, by binary search."""
    low, high = wide(strategies.start[owner]), wide(strategies.stop[owner])
    while low < high:
        middle = (low + high) // 2
        if strategies.pool[middle] == partner:
            return True
        low, high = (middle + 1, high) if strategies.pool[middle] < partner else (low, middle)
    return False
