"""A game and a network in the arrays that the kernels of this folder work on."""

import functools
import math
from fractions import Fraction

import numpy as np

from ...common.errors import InputError
from ...model.adversaries import Worth
from ...model.costs import MINIMIZING
from ...model.game import Game
from ...model.roster import Roster
from ..values import Array
from .attack import DIGIT, STRIKE, Attack, list_outcomes, sum_everybody, sum_reach
from .board import LEFT, Board, find_regions, load
from .sets import BITS

_MAX_COMMON_BITS = 20_000


class Arena:
    """The arrays for one game and network, with methods that call the kernels on them."""

    def __init__(self, game: Game, roster: Roster, edges: Array, immunized: Array) -> None:
        n = self.n = len(immunized)
        words, strikes = -(-n // BITS), min(game.attacks, n)
        bits = int(roster.weights.max()).bit_length() if roster.players.weights else 0
        self.board = Board(
            game.one_way,
            arcs=_zeros(2, n, words),
            vulnerable=_zeros(words),
            weights=roster.weights,
            planes=_zeros(bits, words),
            order=_zeros(n),
            reach=_zeros(n, words),
            spare=_zeros(LEFT + 1, words),
            steps=_zeros(1),
        )
        # Copies, since Numba compiles anew for arrays that are read-only.
        load(self.board, np.array(edges, np.int64), np.array(immunized), _zeros(n))
        adversary, sequences = game.attacker, math.perm(n, strikes)
        tabled = adversary.worth if adversary.kernel == MINIMIZING else None
        worth = _digits(game.adversary, tabled, roster.total_weight, game.one_way)
        self.attack = Attack(
            adversary.kernel,
            worth,
            left=_zeros(2, worth.shape[1]),
            victims=_zeros(n, words),
            regions=_zeros(3, n),
            strikes=np.zeros(strikes, STRIKE),
            weights=_zeros(strikes, n),
            dead=_zeros(strikes + 1, words),
            outcomes=np.empty((sequences, words), np.int64),
            chances=np.empty((sequences, 2), np.int64),
        )

    @property
    def steps(self) -> int:
        return int(self.board.steps[0])

    def regions(self, without: int = -1) -> tuple[Array, Array]:
        """Return the lowest player of each player's region, and the weight that each reaches.

        The player `without`, if it is not −1, is left out of the network. No attack is made.
        """
        label, reached = np.arange(self.n), _zeros(self.n)
        find_regions(self.board, without, label, reached)
        return label, reached

    def reach(self, player: int) -> Fraction:
        """Return one player's expected reach."""
        count = list_outcomes(self.board, self.attack, player)
        sums = _zeros(count)
        sum_reach(self.board, self.attack, count, player, sums)
        below = self.attack.chances[:count, 1]
        parts = (Fraction(int(sums[below == each].sum()), each) for each in self.totals(count))
        return sum(parts, Fraction(0))

    def reach_and_risk(self) -> tuple[list[Fraction], list[Fraction]]:
        """Return every player's expected reach, and her chance to be destroyed."""
        count = list_outcomes(self.board, self.attack, -1)
        totals, groups = np.unique(self.attack.chances[:count, 1], return_inverse=True)
        sums = _zeros(2, len(totals), self.n)
        sum_everybody(self.board, self.attack, groups, sums)
        common = math.lcm(*totals.tolist())
        factors = np.array([common // total for total in totals.tolist()], object)
        reach, risk = (
            [Fraction(x, common) for x in factors @ part.astype(object)] for part in sums
        )
        return reach, risk

    def totals(self, count: int) -> list[int]:
        """Return the distinct denominators among the first `count` listed chances."""
        return np.unique(self.attack.chances[:count, 1]).tolist()


def _zeros(*shape: int) -> Array:
    return np.zeros(shape, np.int64)


@functools.lru_cache(maxsize=64)
def _digits(name: str, worth: Worth | None, n: int, one_way: bool) -> Array:
    """Return the f of `minimizing(f)` as a table of whole numbers, each split into digits.

    `worth` is f, or None for an adversary that needs no table. Row s holds f(s) for the sizes up to
    n, or f(s) / s with `one_way`. All values are multiplied by their common denominator. `name` is
    the adversary's, for an error message.
    """
    if worth is None:
        return _zeros(1, 1)
    values = [Fraction(worth(size), size if one_way else 1) for size in range(1, n + 1)]
    common = 1
    for value in values:
        common = math.lcm(common, value.denominator)
        if common.bit_length() > _MAX_COMMON_BITS:
            raise InputError(
                f"{name}: at n={n:,}, the common denominator of the values of f has more than "
                f"{_MAX_COMMON_BITS:,} bits"
            )
    whole = [0, *(int(value * common) for value in values)]
    top = max(map(int.bit_length, whole)) // DIGIT * DIGIT
    lower = range(top - DIGIT, -1, -DIGIT)
    return np.array([[x >> top, *((x >> shift) % 2**DIGIT for shift in lower)] for x in whole])
