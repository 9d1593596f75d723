"""The rules of the game: what edges and immunization cost, and who attacks."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Rational, Real
from typing import NamedTuple

from .errors import InputError, one_of

ADVERSARIES = ("max_carnage", "random_attack", "max_disruption")

Cost = int | float | str | Fraction

# Kernels add a few terms of the size that `Game.check_size` bounds, in signed 64 bits.
_LARGEST_TERM = 2**60
# `Fraction("1e999999999")` would compute for hours.
_UNREASONABLE = re.compile(r"[eE][-+]?[0_]*[1-9][\d_]{2}|.{200}", re.DOTALL)


def exact(name: str, value: object) -> Fraction:
    """Return the number as it was written: `0.1` is 1/10, and `"1/3"` is one third.

    >>> exact("alpha", 0.1)
    Fraction(1, 10)
    """
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Real | Decimal):
        text = str(value).strip()
        if _UNREASONABLE.search(text):
            raise InputError(f"{name} is too large, too small or too long: {text[:40]!r}")
        try:
            return Fraction(text)
        except (ValueError, ZeroDivisionError):
            pass
    raise InputError(f"{name} must be a finite number such as 2, 0.5 or 1/3, not {value!r}")


class Rules(NamedTuple):
    """A game in integers: the adversary's index, and the costs times their common denominator."""

    adversary: int
    scale: int
    alpha: int
    beta: int
    beta_per_edge: int


@dataclass(frozen=True, init=False)
class Game:
    """The costs and the adversary. Costs are kept as exact fractions.

    An edge costs its owner `alpha`. Immunization costs `beta`, plus `beta_per_edge` for each
    distinct neighbour, whoever paid for the edge.

    >>> Game(alpha=0.5, beta="1/3").beta
    Fraction(1, 3)
    """

    alpha: Fraction
    beta: Fraction
    adversary: str
    beta_per_edge: Fraction

    def __init__(
        self, alpha: Cost, beta: Cost, adversary: str = "max_carnage", beta_per_edge: Cost = 0
    ) -> None:
        for name, value in (("alpha", alpha), ("beta", beta)):
            cost = exact(name, value)
            if cost <= 0:
                raise InputError(f"{name} must be greater than 0, not {value}")
            object.__setattr__(self, name, cost)
        object.__setattr__(self, "adversary", one_of("adversary", adversary, ADVERSARIES))
        object.__setattr__(self, "beta_per_edge", exact("beta_per_edge", beta_per_edge))
        if self.beta_per_edge < 0:
            raise InputError(f"beta_per_edge must be 0 or more, not {beta_per_edge}")

    @cached_property
    def _rules(self) -> Rules:
        costs = (self.alpha, self.beta, self.beta_per_edge)
        scale = math.lcm(*(cost.denominator for cost in costs))
        return Rules(ADVERSARIES.index(self.adversary), scale, *(int(c * scale) for c in costs))

    @cached_property
    def _most_players(self) -> int:
        """The largest n with n² (scale + α + γ) + nβ ≤ `_LARGEST_TERM`."""
        _, scale, alpha, beta, beta_per_edge = self._rules
        square = scale + alpha + beta_per_edge
        return (math.isqrt(beta**2 + 4 * square * _LARGEST_TERM) - beta) // (2 * square)

    def check_size(self, n: int) -> None:
        """Refuse costs with which the utilities of `n` players could overflow 64 bits."""
        if n > self._most_players:
            raise InputError(
                f"alpha={self.alpha}, beta={self.beta} and beta_per_edge={self.beta_per_edge} are "
                f"too large or have too many digits for exact arithmetic at n={n}: "
                "use fewer digits, or a fraction such as 1/3"
            )
