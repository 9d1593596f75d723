"""Depth-first branch and bound over the sets of partners that a player could buy edges to.

All numbers here are upper bounds, in multiples of 1 / `Covers.unit`. The search stops at each
strategy that may beat the goal, so that the caller can price it exactly, and then goes on.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.bitsets.attack import Attack, goes_by_size, list_outcomes, reach_after
from ...compiled.bitsets.board import Board, link, unlink, weight_in, weight_of
from ...compiled.bitsets.sets import has
from ...compiled.plumbing.jit import inner_kernel, kernel, small_kernel
from ...compiled.values import IMPOSSIBLE, Array
from .covers import COST, PARTNER, TWINS, Covers, chance, weigh_outcomes

FINISHED, PAUSED, FOUND = range(3)

LEVEL = np.dtype(
    [
        ("chosen", np.int64),  # The candidate whose purchase led here.
        ("cost", np.int64),  # Of all purchases so far.
        ("reach", np.int64),
        ("cap", np.int64),  # Her reach with all open candidates too.
        ("next", np.int64),  # `open[next:stop]` are still to be tried; −1 before they are sorted.
        ("stop", np.int64),
    ]
)


class Path(NamedTuple):
    """The state of a search: a level for no purchase, and one for each of up to d purchases."""

    depth: Array  # (1,)
    levels: Array  # (d + 1,) LEVEL
    open: Array  # (d + 1, C) candidates, the greatest gain first
    gains: Array  # (d + 1, C) by candidate: the most that she adds to the reach, less her cost.
    weights: Array  # (d + 1, O) by outcome
    covered: Array  # (d + 2, O, W) The last is spare.


class Goal(NamedTuple):
    """What reach less cost must come to, for a strategy to be of interest."""

    to_win: int
    to_tie: int
    edges: int  # The most purchases with which a tie will do.
    ceiling: int  # No strategy has more reach.


@kernel
def advance(
    board: Board, attack: Attack, covers: Covers, path: Path, goal: Goal, until: int
) -> int:
    """Go on with the search in `path` until it finds a promising strategy, pauses or ends.

    After FOUND, that strategy's edges are on the board. It returns PAUSED once the board's steps
    pass `until`. See docs/methods/general_search.md.
    """
    while path.depth[0] >= 0:
        if board.steps[0] > until:
            return PAUSED
        depth = path.depth[0]
        level = path.levels[depth]
        if level.next < 0:
            _reweigh(board, attack, covers, path, depth)
            _sort_candidates(board, attack, covers, path, depth)
            if _may_beat(board, attack, covers, level, depth, goal):
                return FOUND
        elif _worth_extending(covers, path, depth, goal):
            _descend(board, covers, path, depth)
        else:
            if depth > 0:
                unlink(board, covers.player, covers.candidates[PARTNER, level.chosen])
            path.depth[0] -= 1
    return FINISHED


@small_kernel
def _meets(goal: Goal, value: int, edges: int) -> bool:
    """Tell whether a strategy with this value and number of edges may beat the best one so far."""
    return value >= (goal.to_tie if edges <= goal.edges else goal.to_win)


@kernel
def _reweigh(board: Board, attack: Attack, covers: Covers, path: Path, depth: int) -> None:
    """Write to `path` the chance of each set of victims, and the player's reach, after a new edge.

    It fills level `depth`, which is the number of new edges on the board. See
    docs/methods/general_search.md, section 4.
    """
    level, weights = path.levels[depth], path.weights[depth]
    if not goes_by_size(attack):
        weights[0] = covers.unit
    elif depth == 0 or (
        has(board.vulnerable, covers.player)
        and has(board.vulnerable, covers.candidates[PARTNER, level.chosen])
    ):
        weigh_outcomes(attack, covers, list_outcomes(board, attack, covers.player), weights)
    else:
        for outcome in range(len(weights)):
            weights[outcome] = path.weights[depth - 1, outcome]
    level.reach = 0
    for outcome in range(len(weights)):
        level.reach += weights[outcome] * weight_of(board, path.covered[depth, outcome])


@kernel
def _may_beat(
    board: Board, attack: Attack, covers: Covers, level: Array, depth: int, goal: Goal
) -> bool:
    """Tell whether her strategy on the board may meet `goal`, with no further edge.

    She has bought `depth` new edges, and `level` is the LEVEL record with their cost and a bound on
    her reach. False is certain. This may overwrite the outcomes listed in `attack`.
    """
    reach = min(level.reach, goal.ceiling)
    if not goes_by_size(attack) and _meets(goal, reach - level.cost, depth):
        reach = 0
        for i in range(list_outcomes(board, attack, covers.player)):
            reached = reach_after(board, attack.outcomes[i], covers.player)
            reach += chance(attack, i, covers.unit) * reached
    return _meets(goal, reach - level.cost, depth)


@inner_kernel
def _sort_candidates(board: Board, attack: Attack, covers: Covers, path: Path, depth: int) -> None:
    """Sort the partners still to be tried at this depth of `path` by what each would add.

    Partners who can no longer pay are dropped. The level's `cap` becomes the player's reach with
    all the others. See docs/methods/general_search.md, section 4.
    """
    level, listed, gains = path.levels[depth], path.open[depth], path.gains[depth]
    weights, covered, union = path.weights[depth], path.covered[depth], path.covered[-1]
    outcomes, words = covered.shape
    offered = level.stop if depth + 1 < len(path.levels) else 0
    level.next = level.stop = level.cap = 0
    for outcome in range(outcomes):
        for w in range(words):
            union[outcome, w] = covered[outcome, w]
    for i in range(offered):
        c = listed[i]
        cover, gain = covers.cover[c], -covers.candidates[COST, c]
        for w in range(words):
            for outcome in range(outcomes):
                new = cover[outcome, w] & ~covered[outcome, w]
                gain += weights[outcome] * weight_in(board, w, new)
        if gain <= 0 and goes_by_size(attack):  # No later purchase could make her worth more.
            continue
        for w in range(words):
            for outcome in range(outcomes):
                union[outcome, w] |= cover[outcome, w]
        gains[c], place = gain, level.stop
        while place > 0 and (gains[listed[place - 1]], c) < (gain, listed[place - 1]):
            listed[place], place = listed[place - 1], place - 1
        listed[place] = c
        level.stop += 1
    for outcome in range(outcomes):
        level.cap += weights[outcome] * weight_of(board, union[outcome])
    board.steps[0] += (offered + 3) * (covered.size + 4)


@inner_kernel
def _worth_extending(covers: Covers, path: Path, depth: int, goal: Goal) -> bool:
    """Tell whether further edges may beat the best strategy, if their gains simply add up.

    She has bought `depth` new edges, and the further ones are those still open at that level. See
    docs/methods/general_search.md, section 4.
    """
    level, listed = path.levels[depth], path.open[depth]
    cheapest = -IMPOSSIBLE
    for i in range(level.next, level.stop):
        cheapest = min(cheapest, covers.candidates[COST, listed[i]])
    value, cap = level.reach - level.cost, min(level.cap, goal.ceiling) - level.cost
    for more in range(1, min(level.stop - level.next, len(path.levels) - 1 - depth) + 1):
        value, cap = value + path.gains[depth, listed[level.next + more - 1]], cap - cheapest
        if _meets(goal, min(value, cap), depth + more):
            return True
    return False


@inner_kernel
def _descend(board: Board, covers: Covers, path: Path, depth: int) -> None:
    """Add to `board` an edge to the best partner not yet tried, and go one level down in `path`.

    Back at this level, that partner and those who are interchangeable with her are not tried again.
    See docs/methods/general_search.md, section 2.
    """
    level, below, listed = path.levels[depth], path.levels[depth + 1], path.open[depth]
    chosen, twins = listed[level.next], covers.candidates[TWINS]
    level.next += 1
    below.chosen, below.cost = chosen, level.cost + covers.candidates[COST, chosen]
    below.next, below.stop, kept = -1, level.stop - level.next, level.next
    for i in range(below.stop):
        c = path.open[depth + 1, i] = listed[level.next + i]
        if twins[c] != twins[chosen]:
            listed[kept], kept = c, kept + 1
    level.stop = kept
    covered, cover = path.covered, covers.cover[chosen]
    for outcome in range(len(cover)):
        for w in range(cover.shape[1]):
            covered[depth + 1, outcome, w] = covered[depth, outcome, w] | cover[outcome, w]
    link(board, covers.player, covers.candidates[PARTNER, chosen])
    path.depth[0] += 1
