"""The rules of the game: what edges and immunization cost, and who attacks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, NamedTuple

from ..common.errors import InputError, one_of, whole_number
from ..common.exact import ROUNDED_DIGITS, non_negative, number_text, positive, rounded
from .adversaries import DEFAULT_ADVERSARY, MINIMIZING, WEIGHED_IN_PYTHON, Adversary
from .own_adversaries import check_adversary, definition

Cost = int | float | str | Fraction

# Kernels add a few terms of the size that `Game.check_size` bounds, in signed 64 bits.
_LARGEST_TERM = 2**60

LINKS = ("two_way", "one_way")
MAX_ATTACKS = 100
# Beyond the base game, every sequence of strikes is played out, with a pass over the players.
_MAX_VARIANT_PLAYERS = 1_000
_MAX_VARIANT_WORK = 10_000_000
_MAX_PLAYERS_IN_PYTHON = 100


class Rules(NamedTuple):
    """A game in integers: the adversary's number, and the costs times their common denominator."""

    adversary: int
    scale: int
    alpha: int
    beta: int
    beta_per_edge: int


@dataclass(frozen=True, init=False)
class Game:
    """The costs and the adversary. Costs are kept as exact fractions.

    A cost means what it prints as: `0.1` is 1/10. A float that has picked up a rounding error,
    such as `1/3` or `0.1 + 0.2`, means the simple fraction next to it.

    Args:
        alpha: What an edge costs its owner; above 0.
        beta: What immunization costs; above 0.
        adversary: max_carnage, random_attack, max_disruption or `minimizing(f)`; or a function
            `(profile, regions)` that returns an exact weight for each vulnerable region.
        beta_per_edge: What immunization costs more for each distinct neighbour, whoever paid for
            the edge.
        links: two_way; or one_way: an edge leads only from its owner to her partner.
        attacks: How many times the adversary strikes, each time on the network that is left.

    Raises:
        InputError: A number is out of range, or the adversary or the kind of links is unknown.

    >>> Game(alpha=0.5, beta=1/3).beta
    Fraction(1, 3)
    """

    alpha: Fraction
    beta: Fraction
    adversary: str
    beta_per_edge: Fraction
    links: str
    attacks: int

    def __init__(
        self,
        alpha: Cost,
        beta: Cost,
        adversary: str | Callable[..., Any] = DEFAULT_ADVERSARY,
        beta_per_edge: Cost = 0,
        links: str = LINKS[0],
        attacks: int = 1,
    ) -> None:
        vars(self).update(
            alpha=positive("alpha", alpha),
            beta=positive("beta", beta),
            adversary=check_adversary("adversary", adversary),
            beta_per_edge=non_negative("beta_per_edge", beta_per_edge),
            links=one_of("links", links, LINKS),
            attacks=check_attacks("attacks", attacks),
        )

    def check_size(self, n: int) -> None:
        """Refuse `n` players if their utilities could overflow 64 bits, or the game takes fewer.

        Args:
            n: The number of players.

        Raises:
            InputError: They are too many. The message shows a rounding or an n that would do.

        >>> Game(alpha="0.123456789", beta=2).check_size(1000)
        """
        if n > self._most_players:
            costs = [f"{name}={number_text(cost)}" for name, cost in self._costs().items()]
            raise InputError(
                f"{', '.join(costs[:-1])} and {costs[-1]} are too large or have too many digits "
                f"for exact arithmetic at n={n}: {self._remedy(n)}"
            )
        if self._variant and n > (most := _most_variant_players(self.attacks)):
            setting = f"attacks={self.attacks}" if self.attacks > 1 else self._variant
            raise InputError(f"{setting} takes at most n={most:,} players, not {n:,}")
        if n > _MAX_PLAYERS_IN_PYTHON and self._adversary.kernel == WEIGHED_IN_PYTHON:
            raise InputError(
                f"adversary={self.adversary} is weighed in Python, which takes at most "
                f"n={_MAX_PLAYERS_IN_PYTHON} players, not {n:,}"
            )

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Game) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._rules)  # Fractions are slow to hash, and each call looks its game up.

    @cached_property
    def _key(self) -> tuple[object, ...]:
        """Two of the user's functions may share a name, so the definition counts too."""
        return (*(getattr(self, field.name) for field in fields(self)), self._adversary)

    @cached_property
    def _adversary(self) -> Adversary:
        return definition(self.adversary)

    @property
    def _one_way(self) -> bool:
        return self.links == "one_way"

    @cached_property
    def _variant(self) -> str | None:
        """The setting that takes it beyond the base game, whose kernels then do not apply."""
        if self._one_way:
            return f"links={self.links}"
        if self.attacks > 1:
            return f"attacks={self.attacks}"
        if self._adversary.kernel in (MINIMIZING, WEIGHED_IN_PYTHON):
            return f"adversary={self.adversary}"
        return None

    @cached_property
    def _rules(self) -> Rules:
        costs = (self.alpha, self.beta, self.beta_per_edge)
        scale = math.lcm(*(cost.denominator for cost in costs))
        return Rules(self._adversary.kernel, scale, *(int(c * scale) for c in costs))

    @cached_property
    def _most_players(self) -> int:
        """The largest n with n² (scale + α + γ) + nβ ≤ `_LARGEST_TERM`."""
        _, scale, alpha, beta, beta_per_edge = self._rules
        square = scale + alpha + beta_per_edge
        return (math.isqrt(beta**2 + 4 * square * _LARGEST_TERM) - abs(beta)) // (2 * square)

    def _at(self, alpha: Fraction, beta: Fraction) -> "Game":
        """Return this game at other costs. Every solver is still right at α = 0, and at any β."""
        game = object.__new__(Game)
        vars(game).update({field.name: getattr(self, field.name) for field in fields(self)})
        vars(game).update(alpha=alpha, beta=beta)
        return game

    def _costs(self) -> dict[str, Fraction]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, Fraction)}

    def _remedy(self, n: int) -> str:
        """Round the costs with the most digits, as few of them and as little as will do."""
        costs = sorted(self._costs().items(), key=lambda item: -item[1].denominator)
        for digits in range(ROUNDED_DIGITS, 0, -1):
            changes: dict[str, Any] = {}
            for name, cost in costs:
                changes[name] = rounded(cost, digits)
                if n <= replace(self, **changes)._most_players:
                    words = (f"{name}={number_text(value)}" for name, value in changes.items())
                    return f"{' '.join(words)} would do"
        return "use costs nearer to 1, or fewer players"


def check_attacks(name: str, value: object) -> int:
    return whole_number(name, value, 1, MAX_ATTACKS)


@cache
def _most_variant_players(attacks: int) -> int:
    sizes = range(1, _MAX_VARIANT_PLAYERS + 1)
    return max(n for n in sizes if n * math.perm(n, min(attacks, n)) <= _MAX_VARIANT_WORK)
