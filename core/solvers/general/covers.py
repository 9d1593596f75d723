"""Whom an edge to each possible partner lets a player reach, after each attack that she survives.

That set is the partner's *cover*. An *outcome* is the set of all whom the strikes destroy.

If the adversary goes by size, her edges can only lower the chance of an outcome that she survives.
Any other adversary may answer them in any way, so the one outcome listed is the least that happens.
See docs/methods/general_search.md, sections 3 to 5.
"""

from typing import NamedTuple

from ...compiled.bitsets.attack import Attack
from ...compiled.bitsets.board import ALIVE, Board, close, leave_alive
from ...compiled.bitsets.sets import clear, has
from ...compiled.plumbing.jit import inner_kernel, kernel, small_kernel
from ...compiled.values import NO, Array

_PRIME, _ROOT = 2**31 - 1, 48_271


class Covers(NamedTuple):
    """The possible partners, by rank, and whom each reaches. Costs and chances are over `unit`."""

    player: int
    unit: int
    candidates: Array  # (4, C): the partner, her cost rounded down, her twins, her exact price.
    slots: Array  # A hash table of the rows of `dead`, with −1 for none.
    dead: Array  # (O, W) The distinct outcomes.
    cover: Array  # (C, O, W)


PARTNER, COST, TWINS, PRICE = range(4)


@small_kernel
def _slot(slots: Array, known: Array, dead: Array) -> int:
    """Return the slot of the hash table that holds the set `dead`, or a free one for it.

    Each of `slots` holds the number of a row of `known`, or −1 if it is free.
    """
    code = 0
    for w in range(len(dead)):
        code = (code + dead[w] % _PRIME) * _ROOT % _PRIME
    slot = code % len(slots)
    while slots[slot] >= 0:
        differs = 0
        for w in range(len(dead)):
            differs |= known[slots[slot], w] ^ dead[w]
        if not differs:
            break
        slot = (slot + 1) % len(slots)
    return slot


@kernel
def merge_outcomes(listed: Array, slots: Array, dead: Array) -> int:
    """Copy the distinct rows of `listed` to `dead`, and return how many they are.

    `slots` must be all −1, and becomes a hash table of the rows of `dead`.
    """
    count = 0
    for i in range(len(listed)):
        slot = _slot(slots, dead, listed[i])
        if slots[slot] < 0:
            for w in range(dead.shape[1]):
                dead[count, w] = listed[i, w]
            slots[slot], count = count, count + 1
    return count


@inner_kernel
def weigh_outcomes(attack: Attack, covers: Covers, listed: int, weights: Array) -> None:
    """Write to `weights` the chance of each set of victims, in `covers.unit` and rounded up.

    `listed` is the number of sequences of strikes in `attack`. `weights` is by row of
    `covers.dead`.
    """
    clear(weights)
    for i in range(listed):
        outcome = covers.slots[_slot(covers.slots, covers.dead, attack.outcomes[i])]
        weights[outcome] += chance(attack, i, covers.unit)


@small_kernel
def chance(attack: Attack, sequence: int, unit: int) -> int:
    """Return the chance of a listed sequence of strikes, times `unit` and rounded up."""
    return attack.chances[sequence, 0] * ((unit - 1) // attack.chances[sequence, 1] + 1)


@kernel
def fill_covers(board: Board, covers: Covers, covered: Array, always: Array) -> None:
    """Write to `covers.cover` whom each possible partner reaches, after each set of victims.

    `covered` gets whom the player reaches without a new edge. `always` (C, W) starts full, and
    keeps those whom she would reach with that partner after every outcome that they survive. See
    docs/methods/general_search.md, section 3.
    """
    for outcome in range(len(covers.dead)):
        dead = covers.dead[outcome]
        leave_alive(board, dead)
        close(board, NO, board.spare[ALIVE], board.reach)
        for w in range(len(dead)):
            covered[outcome, w] = board.reach[covers.player, w]
        for c in range(len(always)):
            partner = covers.candidates[PARTNER, c]
            lives = not has(dead, partner)
            for w in range(len(dead)):
                covers.cover[c, outcome, w] = board.reach[partner, w] if lives else 0
                always[c, w] &= covers.cover[c, outcome, w] | covered[outcome, w] | dead[w]
    board.steps[0] += covers.cover.size


@kernel
def mark_dominated(board: Board, attack: Attack, covers: Covers, always: Array, out: Array) -> None:
    """Set `out` for each possible partner who can always be replaced by a better one.

    The better one lets her reach no less, puts her at no more risk, and is cheaper or ranks first.
    `always` comes from `fill_covers`. See docs/methods/general_search.md, section 4.
    """
    partners, prices = covers.candidates[PARTNER], covers.candidates[PRICE]
    safe = not has(board.vulnerable, covers.player)
    for c in range(len(partners)):
        for other in range(len(partners)):
            if (prices[other], other) < (prices[c], c) and has(always[other], partners[c]):
                harmless = safe or not has(board.vulnerable, partners[other])
                if harmless or has(attack.victims[partners[other]], partners[c]):
                    out[c] = True
                    break
