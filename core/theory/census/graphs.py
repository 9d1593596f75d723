"""Kernels that list all graphs on a few nodes, once each up to renaming.

A graph is an array with the bit mask of each node's neighbours. Its *code* is one integer that two
graphs share exactly if they are isomorphic: the adjacency matrix below its diagonal, row after row,
under the order of nodes that makes it greatest among those that a colouring allows.
"""

import numpy as np

from ...compiled.plumbing.jit import kernel, small_kernel
from ...compiled.values import Array, wide


@small_kernel
def size(mask: int) -> int:
    """Return the number of nodes in a bit mask."""
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


@kernel
def decode(code: int, n: int) -> Array:
    """Return the graph on n nodes that has this code."""
    graph = np.zeros(n, np.int64)
    for v in range(n - 1, 0, -1):
        for u in range(v - 1, -1, -1):
            if code & 1:
                graph[u] |= 1 << v
                graph[v] |= 1 << u
            code >>= 1
    return graph


@kernel
def canonical(graph: Array, marked: int) -> tuple[int, int]:
    """Return a code that exactly the isomorphic graphs share, and the node that it puts last.

    The nodes in the mask `marked` come first, so the code and their number identify a graph with
    marked nodes. Among the others, one of least degree comes last.
    """
    n = len(graph)
    colour = _colours(graph, marked)
    order, todo, code = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n + 1, np.int64)
    best, last, depth, left = -1, 0, 0, (1 << n) - 1
    todo[0] = _choices(graph, colour, order, wide(0), left)
    while depth >= 0:
        if todo[depth] == 0:
            depth -= 1
            left |= 1 << order[depth]
            continue
        node = size((todo[depth] & -todo[depth]) - 1)
        todo[depth] ^= 1 << node
        order[depth] = node
        code[depth + 1] = code[depth] << depth | _row(graph[node], order, depth)
        unwritten = (n * (n - 1) - depth * (depth + 1)) // 2
        if code[depth + 1] < best >> unwritten:
            continue
        if depth == n - 1:
            best, last = code[n], node
            continue
        left ^= 1 << node
        depth += 1
        todo[depth] = _choices(graph, colour, order, depth, left)
    return best, last


@kernel
def children(parents: Array, n: int) -> Array:
    """Return the codes of the graphs on n nodes that are one of the `parents` plus a last node.

    A graph's parent is what is left without its last node. So each graph has exactly one, and
    ranges of parents divide the graphs among them.
    """
    found, count = np.empty(len(parents) << (n - 1), np.int64), 0
    graph = np.zeros(n, np.int64)
    for parent in parents:
        base, first = decode(parent, n - 1), count
        for neighbours in range(1 << (n - 1)):
            graph[n - 1], least = neighbours, n
            for v in range(n - 1):
                graph[v] = base[v] | (neighbours >> v & 1) << (n - 1)
                least = min(least, size(graph[v]))
            if size(neighbours) > least:
                continue
            code, last = canonical(graph, wide(0))
            is_new = True
            for i in range(first, count):
                is_new &= found[i] != code
            if is_new and (last == n - 1 or canonical(_without(graph, last), wide(0))[0] == parent):
                found[count] = code
                count += 1
    return found[:count].copy()


@kernel
def _colours(graph: Array, marked: int) -> Array:
    """Return a number for each node, from its mark, degree and surroundings but not its name.

    `marked` is the bit mask of the marked nodes.
    """
    n = len(graph)
    colour, around = np.zeros(n, np.int64), np.zeros(n, np.int64)
    for _ in range(3):
        for v in range(n):
            around[v] = 0
            for u in range(n):
                around[v] += (graph[v] >> u & 1) * (colour[u] * colour[u] % 1_000_003)
        for v in range(n):
            colour[v] = ((marked >> v & 1) * n + size(graph[v])) << 24 | around[v]
    return colour


@small_kernel
def _row(neighbours: int, order: Array, depth: int) -> int:
    """Return a node's row of the adjacency matrix, for the first `depth` nodes of `order`.

    `neighbours` is the node's bit mask. The first node of `order` gives the row's highest bit.
    """
    row = 0
    for i in range(depth):
        row = row << 1 | neighbours >> order[i] & 1
    return row


@small_kernel
def _choices(graph: Array, colour: Array, order: Array, depth: int, left: int) -> int:
    """Return the nodes to try next in the search for the order that gives the greatest code.

    The first `depth` nodes of `order` are placed. `left` is the bit mask of the others, and the
    result is a part of it: those of the highest colour, and among them the greatest row of the
    adjacency matrix. Of *twins*, which have the same neighbours, it takes one, since exchanging
    them changes nothing.
    """
    best, chosen = -1, 0
    for v in range(len(graph)):
        if left >> v & 1:
            rank = colour[v] << depth | _row(graph[v], order, depth)
            if rank > best:
                best, chosen = rank, 0
            is_twin = False
            for u in range(v):
                alike = (graph[u] ^ graph[v]) & ~(1 << u | 1 << v) == 0
                is_twin |= alike and chosen >> u & 1 == 1
            if rank == best and not is_twin:
                chosen |= 1 << v
    return chosen


@kernel
def _without(graph: Array, node: int) -> Array:
    """Return the graph without one of its nodes. The later nodes move up by one."""
    rest, below = np.zeros(len(graph) - 1, np.int64), (1 << node) - 1
    for v in range(len(rest)):
        neighbours = graph[v + (v >= node)]
        rest[v] = neighbours & below | neighbours >> 1 & ~below
    return rest
