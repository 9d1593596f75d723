"""What every solver offers, and the plain way to play a round with any of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import payoffs
from ..common import progress
from ..model.game import Game
from ..model.profile import Profile
from ..model.results import Deviation, Move

Order = NDArray[np.int32]


class Stretch(NamedTuple):
    """What some consecutive turns led to."""

    profile: Profile
    gains: int  # The turns on which the player could gain.
    unproven: int
    deviations: list[Deviation]  # One for each gain, at least where the caller asked for them.


@dataclass(frozen=True)
class Solver(ABC):
    """A method of finding best moves, set up for one game and rule."""

    game: Game
    rule: str
    budget: int

    spends_budget: ClassVar[bool] = False
    """Whether it stops after `budget` steps, so that an answer may be unproven."""
    large: ClassVar[float] = math.inf
    """The number of players from which on it needs further kernels."""

    @abstractmethod
    def refusal(self, n: int) -> str | None:
        """Return None if it covers its game with n players, else why not: "does not cover …"."""

    @abstractmethod
    def respond(self, profile: Profile, player: int) -> Move:
        """Return the player's best move, under the tie rule of docs/model.md."""

    @abstractmethod
    def turn_seconds(self, n: int, size: float) -> float:
        """Guess the time of a turn to within a factor of ten. `size` counts players and edges."""

    def utility(self, profile: Profile, player: int) -> Fraction:
        return payoffs.utility(self.game, profile, player)

    def play_round(
        self, profile: Profile, order: Order, move: bool, record: bool
    ) -> Iterator[Stretch]:
        """Give each player in `order` a turn. Unless `move` is set, gains are only reported.

        This makes one call on the whole profile for each turn. A solver that has a quicker way
        must make the same moves.
        """
        for player in map(int, order):
            best = self.respond(profile, player)
            gain = best.utility - self.utility(profile, player)
            deviations = [Deviation(player, best, gain)] if gain > 0 else []
            if deviations and move:
                profile = profile.with_strategy(player, best.partners, best.immunized)
            progress.advance(1)
            yield Stretch(profile, len(deviations), int(not best.proven), deviations)

    def _unless_base_game(self, *covered: str) -> str | None:
        """Refuse all but the base game against these adversaries."""
        if self.game._variant is None and self.game.adversary in covered:
            return None
        return f"does not cover {self.game._variant or f'adversary={self.game.adversary}'}"
