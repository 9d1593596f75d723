"""A sequence of turns, checked once so that kernels can rely on it."""

from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

Order = NDArray[np.int32]

_MOST_KEPT = 10_000  # In a small game, making the turns would take a tenth of a run.


class Turns:
    """Some of n players in the order of their turns. A player may have several turns, or none.

    Runs share them, so nobody may write to the arrays.
    """

    def __init__(self, n: int, players: ArrayLike) -> None:
        given = np.asarray(players, np.int64)
        if len(given) and given.view(np.uint64).max() >= n:  # A negative number is then huge.
            raise ValueError(f"each turn must be that of one of {n} players")
        has_none = np.bincount(given, minlength=n) == 0
        self.n = n
        self.players: Order = given.astype(np.int32)
        self.left_out: Order = has_none.nonzero()[0].astype(np.int32)

    @staticmethod
    def by_number(n: int) -> "Turns":
        return _kept_by_number(n) if n <= _MOST_KEPT else Turns(n, np.arange(n))

    @property
    def has_repeats(self) -> bool:
        return len(self.players) + len(self.left_out) > self.n

    @cached_property
    def filled(self) -> tuple[Order, Order]:
        """The turns followed by the players who have none, and each entry's previous occurrence.

        The second array holds the index at which the same player last stood, or −1.
        """
        order = np.concatenate((self.players, self.left_out))
        previous = np.full(len(order), -1, np.int32)
        if self.has_repeats:
            places = order.argsort(kind="stable")
            again = order[places[1:]] == order[places[:-1]]
            previous[places[1:][again]] = places[:-1][again]
        return order, previous

    def parts(self) -> Iterator["Turns"]:
        """Cut the sequence into parts of at most n turns."""
        if len(self.players) <= self.n:
            yield self
        else:
            for start in range(0, len(self.players), self.n):
                yield Turns(self.n, self.players[start : start + self.n])


@lru_cache(maxsize=64)
def _kept_by_number(n: int) -> Turns:
    return Turns(n, np.arange(n))
