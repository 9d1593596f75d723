"""The game as the kernels see it, and utilities as pairs of integers."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from ..model.game import Game, Rules
from .plumbing.jit import small_kernel

# Numba arrays and records have no useful static type; each kernel states their shapes.
Array = Any
Record = Any

# Numba compiles a callee anew for each integer width and for each literal that it is passed.
wide = cast(Callable[[Any], int], np.int64)
YES, NO = cast(bool, np.True_), cast(bool, np.False_)

NOBODY = wide(-1)
# Far below any value that `Game.check_size` admits, and safe to add such a value to.
IMPOSSIBLE = -(2**62)


def rules_of(game: Game, n: int) -> Rules:
    """Return the rules for `n` players, or refuse a game that would overflow."""
    game.check_size(n)
    return game._rules


class Utility(NamedTuple):
    """`value / (total · scale)`, where `total` is the weight of all attacks."""

    value: int
    total: int


@small_kernel
def compare(a: Utility, b: Utility) -> int:
    """Return a number with the sign of a − b. Cross-multiplying the values would overflow."""
    if a.total == b.total:
        return a.value - b.value
    whole = a.value // a.total - b.value // b.total
    if whole != 0:
        return whole
    return (a.value % a.total) * b.total - (b.value % b.total) * a.total
