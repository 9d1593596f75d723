"""Every sequence of strikes that the adversary may make, with its chance."""

from typing import NamedTuple

import numpy as np

from ...model.costs import MAX_CARNAGE, MAX_DISRUPTION, RANDOM_ATTACK
from ..plumbing.jit import inner_kernel, kernel, small_kernel
from ..values import NO, YES, Array, wide
from .board import ALIVE, LEFT, Board, close, leave_alive, spread, take_region, weight_in, weight_of
from .sets import clear, first_of_both, has, remove, size, size_without

# Values of f may have any length. They come in digits of this many bits, the highest first.
DIGIT = 48

STRIKE = np.dtype(
    [
        ("region", np.int64),  # The last one tried.
        ("total", np.int64),  # The weight of all regions.
        ("above", np.int64),  # The chance of the strikes before it is above / below.
        ("below", np.int64),
    ]
)


class Attack(NamedTuple):
    """The adversary, and room for its choices. It makes up to k strikes."""

    kind: int
    worth: Array  # (·, digits) of a component, or with one-way links of a player, by size
    left: Array  # (2, digits): the worth that a strike leaves, and the least so far.
    victims: Array  # (n, W) of a strike at each vulnerable player
    regions: Array  # (3, n): the lowest player and the size of each vulnerable region; spare.
    strikes: Array  # (k,) STRIKE
    weights: Array  # (k, n) by region
    dead: Array  # (k + 1, W) before each strike
    outcomes: Array  # (sequences, W): all whom a sequence destroys.
    chances: Array  # (sequences, 2): its numerator and denominator.


@small_kernel
def goes_by_size(attack: Attack) -> bool:
    """Tell whether the adversary looks only at how many players a strike destroys."""
    return attack.kind == MAX_CARNAGE or attack.kind == RANDOM_ATTACK


@kernel
def list_outcomes(board: Board, attack: Attack, survivor: int) -> int:
    """Write the victims and the chance of each sequence of strikes to `attack`, and count them.

    Only the sequences that the player `survivor` outlives are listed, or all if that is −1.
    """
    regions, strikes, dead = _find_targets(board, attack), attack.strikes, attack.dead
    clear(dead[0])
    depth, count, above, below = 0, 0, 1, 1
    while True:
        if depth < len(strikes) and size_without(board.vulnerable, dead[depth]) > 0:
            strike = strikes[depth]
            strike.region, strike.above, strike.below = -1, above, below
            strike.total = _weigh(board, attack, regions, depth)
        else:
            for w in range(dead.shape[1]):
                attack.outcomes[count, w] = dead[depth, w]
            attack.chances[count, 0], attack.chances[count, 1] = above, below
            count, depth = count + 1, depth - 1
        while depth >= 0 and not _next_target(attack, regions, depth, survivor):
            depth -= 1
        if depth < 0:
            board.steps[0] += count * dead.shape[1]
            return count
        strike = strikes[depth]
        above = strike.above * attack.weights[depth, strike.region]
        below, depth = strike.below * strike.total, depth + 1


@small_kernel
def _next_target(attack: Attack, regions: int, depth: int, survivor: int) -> bool:
    """Go on to the next region that strike number `depth` may hit. Return False if none is left.

    `regions` is the number of vulnerable regions. Strikes that destroy the player `survivor` are
    skipped, unless that is −1. `attack.dead[depth + 1]` gets all victims so far.
    """
    strike = attack.strikes[depth]
    for region in range(strike.region + 1, regions):
        victims = attack.victims[attack.regions[0, region]]
        if attack.weights[depth, region] > 0 and not (survivor >= 0 and has(victims, survivor)):
            strike.region = region
            for w in range(len(victims)):
                attack.dead[depth + 1, w] = attack.dead[depth, w] | victims[w]
            return True
    return False


@inner_kernel
def _find_targets(board: Board, attack: Attack) -> int:
    """Write the vulnerable regions, and who dies with each, to `attack`. Return their number.

    Earlier strikes change neither.
    """
    close(board, YES, board.vulnerable, attack.victims)
    left, count = board.spare[LEFT], 0
    for w in range(len(left)):
        left[w] = board.vulnerable[w]
    while size(left) > 0:
        first = first_of_both(left, left)
        attack.regions[0, count] = first
        attack.regions[1, count] = take_region(
            board, attack.victims, left, first, attack.regions[2]
        )
        count += 1
    return count


@inner_kernel
def _weigh(board: Board, attack: Attack, regions: int, depth: int) -> int:
    """Write each region's odds in strike `depth` to `attack.weights`, and return their sum.

    `regions` is the number of vulnerable regions, and strikes count from 0.
    """
    weights, dead, after = attack.weights[depth], attack.dead[depth], attack.dead[depth + 1]
    most, total, first = 0, 0, 0
    for region in range(regions):
        weights[region] = 0
        if has(dead, attack.regions[0, region]):
            continue
        victims, weight, lead = attack.victims[attack.regions[0, region]], 1, 0
        if goes_by_size(attack):
            weight = attack.regions[1, region]
            if attack.kind == MAX_CARNAGE:
                lead = -most
                for w in range(len(dead)):
                    lead += weight_in(board, w, victims[w] & ~dead[w])
                most += max(lead, 0)
        else:
            for w in range(len(dead)):
                after[w] = dead[w] | victims[w]
            _sum_worth(board, attack, after, attack.left[0])
            lead = _keep_least(attack.left, total == 0)
        if lead > 0:
            total, first = 0, region
        if lead >= 0:
            weights[region] = weight
            total += weight
    for region in range(first):
        weights[region] = 0
    board.steps[0] += regions * len(dead)
    return total


@inner_kernel
def _sum_worth(board: Board, attack: Attack, dead: Array, total: Array) -> None:
    """Write to `total` the sum of f(component size) that is left once the `dead` are gone."""
    alive = board.spare[ALIVE]
    leave_alive(board, dead)
    clear(total)
    if board.one_way:
        close(board, NO, alive, board.reach)
        for player in range(len(board.order)):
            if has(alive, player):
                reached = weight_of(board, board.reach[player])
                _add_worth(attack, total, reached, board.weights[player], board.weights[player])
    else:
        while size(alive) > 0:
            first = first_of_both(alive, alive)
            reached = spread(board, alive, first)
            _add_worth(attack, total, reached, reached, wide(1))
    for digit in range(len(total) - 1, 0, -1):
        total[digit - 1] += total[digit] >> DIGIT
        total[digit] &= (1 << DIGIT) - 1
    board.steps[0] += len(board.order) * (len(alive) + len(total) - 1)


@small_kernel
def _add_worth(attack: Attack, total: Array, reached: int, weight: int, times: int) -> None:
    """Add to `total` the term of one component, or with one-way links that of one player.

    The term is `times` the value of f at `reached`. Maximum disruption has no table of f, since
    weights could make it very long: its term is `weight` times `reached`.
    """
    if attack.kind == MAX_DISRUPTION:
        total[0] += weight * reached
        return
    for digit in range(len(total)):
        total[digit] += times * attack.worth[reached, digit]


@small_kernel
def _lead(left: Array) -> int:
    """Return a number with the sign of row 1 − row 0 of `left`. Each row is one long number."""
    for digit in range(left.shape[1]):
        if left[1, digit] != left[0, digit]:
            return left[1, digit] - left[0, digit]
    return 0


@small_kernel
def _keep_least(left: Array, is_first: bool) -> int:
    """Copy row 0 of `left` to row 1 if it is the smaller number, and then return above 0.

    It returns 0 if they are equal. With `is_first`, row 1 holds nothing yet.
    """
    lead = 1 if is_first else _lead(left)
    if lead > 0:
        for digit in range(left.shape[1]):
            left[1, digit] = left[0, digit]
    return lead


@kernel
def find_doomed(board: Board, full: Board, attack: Attack, player: int, doomed: Array) -> None:
    """Write to `doomed` who dies in every first strike that spares `player`, whatever she buys.

    On `full` she has bought every link. The adversary's sum must never fall with a link or a
    survivor more. See docs/methods/general_search.md, section 5.
    """
    firsts = attack.regions[0, : _find_targets(board, attack)]
    for i in range(len(firsts)):
        _sum_worth(full, attack, attack.victims[firsts[i]], attack.left[0])
        _keep_least(attack.left, i == 0)
    for w in range(len(doomed)):
        doomed[w] = board.vulnerable[w]
    for i in range(len(firsts)):
        victims = attack.victims[firsts[i]]
        _sum_worth(board, attack, victims, attack.left[0])
        if not has(victims, player) and _lead(attack.left) >= 0:
            for w in range(len(doomed)):
                doomed[w] &= victims[w]
    remove(doomed, player)
    board.steps[0] += full.steps[0]


@small_kernel
def reach_after(board: Board, dead: Array, player: int) -> int:
    """Return the total weight of all whom the player reaches once the `dead` are removed."""
    leave_alive(board, dead)
    count = spread(board, board.spare[ALIVE], player)
    board.steps[0] += min(count, len(board.order)) * len(dead)
    return count


@kernel
def sum_reach(board: Board, attack: Attack, count: int, player: int, sums: Array) -> None:
    """Write to `sums` the player's reach after each listed sequence of strikes, times its chance.

    `count` sequences are listed in `attack`. It multiplies only by the chance's numerator, and
    leaves the division to the caller.
    """
    for i in range(count):
        sums[i] = attack.chances[i, 0] * reach_after(board, attack.outcomes[i], player)


@kernel
def sum_everybody(board: Board, attack: Attack, groups: Array, sums: Array) -> None:
    """Add to `sums` every player's reach and risk over the listed sequences of strikes.

    Sequences whose chances have the same denominator form a group, and only numerators are added.
    `groups` holds the group of each sequence. `sums` has the shape (2, groups, n).
    """
    for i in range(len(groups)):
        alive, above = board.spare[ALIVE], attack.chances[i, 0]
        leave_alive(board, attack.outcomes[i])
        close(board, NO, alive, board.reach)
        for player in range(len(board.order)):
            if has(alive, player):
                sums[0, groups[i], player] += above * weight_of(board, board.reach[player])
            else:
                sums[1, groups[i], player] += above
