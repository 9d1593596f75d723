"""The compiled loop over turns under maximum disruption. It stops at a turn that needs a search."""

from typing import NamedTuple

import numpy as np

from ...compiled.plumbing.jit import kernel
from ...compiled.values import NO, NOBODY, YES, Array, Utility, compare, wide
from ...model.costs import ScaledGame
from .ceiling import may_exceed
from .extensions import extend, priced, score_additions
from .tree import build_tree, remains

GAIN = np.dtype(
    [
        ("player", np.int64),
        ("partner", np.int64),  # Her only one, or `NOBODY`.
        ("immunized", np.bool_),
        ("value", np.int64),
        ("total", np.int64),
        ("old_value", np.int64),
        ("old_total", np.int64),
    ],
    align=True,
)

# What became of a turn.
PEER, STAYS, GAINS, SEARCH = 0, 1, 2, 3

# Return to Python after passing over this many players and edges: some milliseconds.
_EFFORT = 1_000_000


class Queue(NamedTuple):
    """Which turns to play, and how."""

    order: Array  # int32: the players.
    swapstable: bool
    move: bool  # If not, gains are only reported.
    tries: int  # Of the ceiling. With none, only peers are spared the search.
    settled: Array  # (n,) bool: she is proven not to gain in the present profile.
    fates: Array  # uint8: what became of each turn.


@kernel
def play(
    scaled: ScaledGame, edges: Array, immunized: Array, queue: Queue, first: int
) -> tuple[int, Array, Array, Array]:
    """Play the turns from `first` on, and stop at the latest before one that needs a search.

    Return the next turn, the new edges and immunization, and a GAIN for each player who could gain.
    It updates `queue.fates` and `queue.settled`. See "Maximum disruption" in
    docs/methods/shortcuts.md.
    """
    n, turns, settled = len(immunized), len(queue.order), queue.settled
    gains, count, effort, turn = np.empty(turns - first, GAIN), 0, 0, first
    peer, changed = np.empty(n, np.int64), True
    while turn < turns and effort < _EFFORT:
        if changed:
            _find_peers(edges, immunized, peer, settled)
        player, fate = wide(queue.order[turn]), SEARCH
        if settled[peer[player]]:
            fate = PEER
        elif queue.tries > 0:
            scene = build_tree(scaled, edges, immunized, player, YES)
            fate = _answer(scaled, edges, scene, queue, player, immunized[player], gains[count:])
            effort += n + len(edges)
        queue.fates[turn] = fate
        if fate == SEARCH:
            break
        settled[peer[player]], changed = fate != GAINS, fate == GAINS and queue.move
        if changed:
            edges, immunized = _switched(edges, immunized, gains[count:])
            for other in range(n):
                settled[other] = False
        turn, count = turn + 1, count + (fate == GAINS)
    return turn, edges, immunized, gains[:count]


@kernel
def _answer(
    scaled: ScaledGame,
    edges: Array,
    scene: tuple[Array, Array, Array],
    queue: Queue,
    player: int,
    immunized: bool,
    gains: Array,
) -> int:
    """Settle a turn without a search, if no strategy with two edges or more can be the best.

    `scene` is what `build_tree` returns, and `immunized` her present choice. Return STAYS, GAINS,
    or SEARCH if the turn is not settled. If she gains, `gains[0]` says how. See
    docs/methods/shortcuts.md, section 7.
    """
    tree, links, nodes = scene
    partners, incoming, degree = _neighbours(edges, len(nodes), player)
    terminal = np.empty(len(tree), np.bool_)
    for v in range(len(tree)):
        terminal[v] = tree[v].incoming
    left = remains(tree, links, terminal)
    value, total, immunization, rank = extend(scaled, tree, terminal, left, wide(0), incoming)
    for partner in partners:
        terminal[nodes[partner]] = True
    reach = score_additions(tree, terminal, immunized, remains(tree, links, terminal))[0]
    old = priced(scaled, reach, immunized, len(partners), degree)

    gaining = compare(Utility(value, total), old) > 0
    if gaining and queue.swapstable and len(partners) > 1:
        return SEARCH
    best = Utility(value, total) if gaining else old
    for choice in (NO, YES):
        if may_exceed(scaled, tree, left, incoming, choice, wide(2), best, queue.tries):
            return SEARCH
    gain = gains[0]
    gain.player, gain.immunized = player, immunization
    gain.partner = NOBODY if rank == NOBODY else rank % len(nodes)
    gain.value, gain.total, gain.old_value, gain.old_total = value, total, old.value, old.total
    return GAINS if gaining else STAYS


@kernel
def _neighbours(edges: Array, n: int, player: int) -> tuple[Array, int, int]:
    """Return a player's partners, the number of edges that others bought to her, and her degree."""
    partners, buys_from_her = np.empty(n, np.int64), np.zeros(n, np.bool_)
    owned = incoming = 0
    for e in range(len(edges)):
        if edges[e, 0] == player:
            partners[owned] = edges[e, 1]
            owned += 1
        elif edges[e, 1] == player:
            buys_from_her[edges[e, 0]] = True
            incoming += 1
    degree = incoming
    for partner in partners[:owned]:
        degree += not buys_from_her[partner]
    return partners[:owned], incoming, degree


@kernel
def _find_peers(edges: Array, immunized: Array, peer: Array, settled: Array) -> None:
    """Write to `peer` the lowest player who is interchangeable with each player.

    Peers are alike in immunization, and have no edge, or one each: bought to one player, or by one.
    If any of them is `settled`, that lowest one becomes so. See docs/methods/shortcuts.md, section
    9.
    """
    n = len(immunized)
    tie = np.zeros(n, np.int64)  # 0 for no edge, `NOBODY` for several.
    for e in range(len(edges)):
        owner, partner = edges[e, 0], edges[e, 1]
        tie[owner] = NOBODY if tie[owner] else 1 + partner
        tie[partner] = NOBODY if tie[partner] else 1 + n + owner
    first = np.zeros((2 * n + 1, 2), np.int32)  # Counted from 1.
    for player in range(n):
        peer[player], kind = player, 1 if immunized[player] else 0
        if tie[player] != NOBODY:
            if not first[tie[player], kind]:
                first[tie[player], kind] = player + 1
            peer[player] = first[tie[player], kind] - 1
            settled[peer[player]] |= settled[player]


@kernel
def _switched(edges: Array, immunized: Array, gains: Array) -> tuple[Array, Array]:
    """Return the sorted edges and the immunization after the move `gains[0]`."""
    gain, after, count = gains[0], np.empty((len(edges) + 1, 2), np.int32), 0
    for e in range(len(edges)):
        if edges[e, 0] < gain.player:
            after[count, 0], after[count, 1] = edges[e, 0], edges[e, 1]
            count += 1
    rest = count
    if gain.partner != NOBODY:
        after[count, 0], after[count, 1] = gain.player, gain.partner
        count += 1
    for e in range(rest, len(edges)):
        if edges[e, 0] > gain.player:
            after[count, 0], after[count, 1] = edges[e, 0], edges[e, 1]
            count += 1
    mask = immunized.copy()
    mask[gain.player] = gain.immunized
    return after[:count], mask
