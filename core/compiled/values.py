"""Costs and utilities in integers, and the types and constants that all kernels share."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from ..model.costs import ScaledGame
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


class Utility(NamedTuple):
    """A utility as a fraction: `value / (total · scale)`. `total` is the weight of all attacks."""

    value: int
    total: int


@small_kernel
def cost(scaled: ScaledGame, edges: int, immunized: bool, degree: int) -> int:
    """Return what a player pays, times the scale, as `model/costs.py` defines it."""
    return edges * scaled.alpha + (scaled.beta + degree * scaled.beta_per_edge if immunized else 0)


@small_kernel
def edge_cost(scaled: ScaledGame, immunized: bool) -> int:
    """Return what one more edge, to a new neighbour, adds to a player's scaled cost."""
    return cost(scaled, wide(1), immunized, wide(1)) - cost(scaled, wide(0), immunized, wide(0))


@small_kernel
def compare(a: Utility, b: Utility) -> int:
    """Return a number with the sign of a − b. Cross-multiplying the values would overflow."""
    if a.total == b.total:
        return a.value - b.value
    whole = a.value // a.total - b.value // b.total
    if whole != 0:
        return whole
    return (a.value % a.total) * b.total - (b.value % b.total) * a.total
