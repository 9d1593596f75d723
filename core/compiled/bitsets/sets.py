"""Sets of players, stored as arrays of 63-bit words.

The sign bit stays clear, so that the code gives the same results when it runs as plain Python.
"""

from typing import Any

import numba
from numba.extending import intrinsic

from ..plumbing.jit import small_kernel
from ..values import Array

BITS = 63

_numba: Any = numba  # Numba's type stubs lack its settings.


@intrinsic
def _count_bits(context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return _numba.int64(_numba.int64), generate


vars(_count_bits)["py_func"] = int.bit_count  # It stands in until the kernels are compiled.
bits_in: Any = int.bit_count if _numba.config.DISABLE_JIT else _count_bits


@small_kernel
def has(players: Array, player: int) -> bool:
    """Tell whether the player is in the set."""
    return (players[player // BITS] >> (player % BITS)) & 1 != 0


@small_kernel
def add(players: Array, player: int) -> None:
    """Add the player to the set, in place."""
    players[player // BITS] |= 1 << (player % BITS)


@small_kernel
def remove(players: Array, player: int) -> None:
    """Remove the player from the set, in place."""
    players[player // BITS] &= ~(1 << (player % BITS))


@small_kernel
def clear(players: Array) -> None:
    """Empty the set, in place."""
    for w in range(len(players)):
        players[w] = 0


@small_kernel
def size(players: Array) -> int:
    """Return the number of players in the set."""
    count = 0
    for w in range(len(players)):
        count += bits_in(players[w])
    return count


@small_kernel
def size_without(players: Array, others: Array) -> int:
    """Return the number of players who are in the first set and not in the second."""
    count = 0
    for w in range(len(players)):
        count += bits_in(players[w] & ~others[w])
    return count


@small_kernel
def first_of_both(players: Array, others: Array) -> int:
    """Return the lowest player who is in both sets, or −1."""
    for w in range(len(players)):
        word = players[w] & others[w]
        if word:
            return w * BITS + bits_in((word & -word) - 1)
    return -1
