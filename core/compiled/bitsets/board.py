"""The *board*: a network stored as sets of players, and the search for who reaches whom in it.

A two-way edge is two arcs.
"""

from typing import NamedTuple

from ..plumbing.jit import inner_kernel, kernel, small_kernel
from ..values import NO, Array, wide
from .sets import BITS, add, bits_in, clear, first_of_both, has, remove, size

# The rows of `Board.spare`.
TODO, DONE, SEEN, ALIVE, LEFT = range(5)


class Board(NamedTuple):
    """The network, and room to work on it. A set of players is a row of W words."""

    one_way: bool
    arcs: Array  # (2, n, W): to whom arcs lead from each player, and from whom they lead to her.
    vulnerable: Array  # (W,)
    weights: Array  # (n,)
    planes: Array  # (bits, W): the players whose weight has each bit. No rows if all are 1.
    order: Array  # (n,) Any order is right; it is quick if arcs lead to earlier players.
    reach: Array  # (n, W)
    spare: Array  # (5, W)
    steps: Array  # (1,) The words handled so far.


@small_kernel
def weight_in(board: Board, w: int, word: int) -> int:
    """Return the total weight of the players in `word`, which is word number w of a set."""
    if len(board.planes) == 0:
        return bits_in(word)
    total = 0
    for bit in range(len(board.planes)):
        total += bits_in(word & board.planes[bit, w]) << bit
    return total


@small_kernel
def weight_of(board: Board, players: Array) -> int:
    """Return the total weight of a set of players."""
    total = 0
    for w in range(len(players)):
        total += weight_in(board, w, players[w])
    return total


@small_kernel
def link(board: Board, owner: int, partner: int) -> None:
    """Add an edge to the network, in place."""
    add(board.arcs[0, owner], partner)
    add(board.arcs[1, partner], owner)
    if not board.one_way:
        add(board.arcs[0, partner], owner)
        add(board.arcs[1, owner], partner)


@small_kernel
def unlink(board: Board, owner: int, partner: int) -> None:
    """Remove an edge from the network, in place."""
    remove(board.arcs[0, owner], partner)
    remove(board.arcs[1, partner], owner)
    if not board.one_way:
        remove(board.arcs[0, partner], owner)
        remove(board.arcs[1, owner], partner)


@kernel
def load(board: Board, edges: Array, immunized: Array, path: Array) -> None:
    """Write a profile's edges and immunization to an empty `board`. `path` is scratch."""
    for e in range(len(edges)):
        link(board, wide(edges[e, 0]), wide(edges[e, 1]))
    unseen, count = board.spare[LEFT], 0
    for player in range(len(immunized)):
        add(unseen, player)
        if not immunized[player]:
            add(board.vulnerable, player)
        for bit in range(len(board.planes)):
            if board.weights[player] >> bit & 1:
                add(board.planes[bit], player)
    # List the players as a depth-first search leaves them.
    depth = -1
    while count < len(immunized):
        player = first_of_both(unseen, board.arcs[0, path[depth]] if depth >= 0 else unseen)
        if player >= 0:
            remove(unseen, player)
            depth += 1
            path[depth] = player
        else:
            board.order[count] = path[depth]
            count, depth = count + 1, depth - 1


@small_kernel
def leave_alive(board: Board, dead: Array) -> None:
    """Set `board.spare[ALIVE]` to all players who are not `dead`."""
    alive, n = board.spare[ALIVE], len(board.order)
    for w in range(len(alive)):
        alive[w] = ~dead[w] & ((2**BITS - 1) >> max(0, (w + 1) * BITS - n))


@small_kernel
def spread(board: Board, left: Array, start: int) -> int:
    """Remove from `left` all whom `start` reaches through it, and return their weight."""
    arcs, todo, count = board.arcs[0], board.spare[TODO], 0
    if len(left) == 1:  # The same, with both sets in registers.
        waiting, rest = 1 << start, left[0] & ~(1 << start)
        while waiting:
            new = arcs[bits_in((waiting & -waiting) - 1), 0] & rest
            waiting, rest = (waiting & (waiting - 1)) | new, rest & ~new
        count, left[0] = weight_in(board, wide(0), (left[0] | 1 << start) & ~rest), rest
        return count
    clear(todo)
    remove(left, start)
    player = start
    while player >= 0:
        remove(todo, player)
        for w in range(len(left)):
            todo[w] |= arcs[player, w] & left[w]
            left[w] &= ~arcs[player, w]
        player, count = first_of_both(todo, todo), count + board.weights[player]
    return count


@inner_kernel
def close(board: Board, backwards: bool, among: Array, reach: Array) -> None:
    """Compute the transitive closure: write to `reach` whom each player reaches within `among`.

    With `backwards`, write who reaches her instead.
    """
    arcs, n, words = board.arcs[1 if backwards else 0], len(board.order), len(among)
    todo, done, visits = board.spare[TODO], board.spare[DONE], n
    clear(todo)
    clear(done)
    for i in range(n):
        start = board.order[n - 1 - i if backwards else i]
        if not has(among, start):
            continue
        seen, player = reach[start], start
        clear(seen)
        add(seen, start)
        while player >= 0:
            remove(todo, player)
            for w in range(words):
                todo[w] |= arcs[player, w] & among[w] & ~seen[w]
                seen[w] |= todo[w]
            known = first_of_both(todo, done)
            while known >= 0:  # All that she reaches is known, and needs no visit.
                for w in range(words):
                    seen[w] |= reach[known, w]
                    todo[w] &= ~reach[known, w]
                known, visits = first_of_both(todo, done), visits + 1
            player, visits = first_of_both(todo, todo), visits + 1
        add(done, start)
    board.steps[0] += visits * words


@inner_kernel
def take_region(board: Board, reach: Array, left: Array, first: int, label: Array) -> int:
    """Remove the region of `first` from the set `left`, and return its total weight.

    `reach` is what `close` wrote for the players of her kind. The `label` of each player in the
    region becomes `first`.
    """
    near, count = board.spare[SEEN], 0
    for w in range(len(near)):
        near[w] = reach[first, w] & left[w]
    player = first
    while player >= 0:
        remove(near, player)
        if has(reach[player], first):
            remove(left, player)
            label[player], count = first, count + board.weights[player]
        player = first_of_both(near, near)
    return count


@kernel
def find_regions(board: Board, without: int, label: Array, reached: Array) -> None:
    """Find each player's region, and the total weight of those whom she reaches before an attack.

    `label` gets the lowest player of her region, and `reached` that weight. The player `without`,
    if it is not −1, is left out of the network.
    """
    left, alive = board.spare[LEFT], board.spare[ALIVE]
    clear(left)
    if without >= 0:
        add(left, without)
    leave_alive(board, left)
    for flip in (0, -1):
        for w in range(len(left)):
            left[w] = alive[w] & (board.vulnerable[w] ^ flip)
        close(board, NO, left, board.reach)
        while size(left) > 0:
            first = first_of_both(left, left)
            take_region(board, board.reach, left, first, label)
    close(board, NO, alive, board.reach)
    for player in range(len(label)):
        reached[player] = weight_of(board, board.reach[player]) if player != without else 0
