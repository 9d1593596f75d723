"""What a player pays, and the game in integers as kernels take it.

`compiled/values.py` states the same costs for the kernels. An edit here makes all kernels compile
again.
"""

import math
from typing import Any, NamedTuple, Protocol

# Kernels add a few terms of the size that `most_exact_players` bounds, in signed 64 bits.
LARGEST_TERM = 2**60

# The values of `ScaledGame.adversary`.
WEIGHED_IN_PYTHON, MAX_CARNAGE, RANDOM_ATTACK, MAX_DISRUPTION, MINIMIZING = -1, 0, 1, 2, 3
NO_ADVERSARY = 4


class ScaledGame(NamedTuple):
    """A game in integers: the adversary's number, and the costs times their common denominator."""

    adversary: int
    scale: int
    alpha: int
    beta: int
    beta_per_edge: int


class Prices(Protocol):
    """A `Game`, whose prices are fractions, or a `ScaledGame`."""

    @property
    def alpha(self) -> Any: ...
    @property
    def beta(self) -> Any: ...
    @property
    def beta_per_edge(self) -> Any: ...


def cost(prices: Prices, edges: Any, immunized: Any, degree: Any) -> Any:
    """Return what a player pays who owns `edges` edges and has `degree` distinct neighbours.

    With arrays in place of the three numbers, it prices many players at once. Where players differ,
    `Roster` multiplies `edges` by lengths and her alpha factor, and `immunized` by her beta factor.
    """
    return edges * prices.alpha + immunized * (prices.beta + degree * prices.beta_per_edge)


def edge_cost(prices: Prices, immunized: bool) -> Any:
    """Return what one more edge, to a new neighbour, adds to a player's cost."""
    return cost(prices, 1, immunized, 1) - cost(prices, 0, immunized, 0)


def most_exact_players(scaled: ScaledGame) -> int:
    """Return the most players for whom utilities in this game fit into 64 bits.

    That is the largest n with n² (scale + α + γ) + nβ ≤ `LARGEST_TERM`.
    """
    square, beta = scaled.scale + edge_cost(scaled, True), abs(scaled.beta)
    return (math.isqrt(beta**2 + 4 * square * LARGEST_TERM) - beta) // (2 * square)
