"""The interface of all solvers, and a plain loop that plays turns with any of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, NamedTuple

from .. import payoffs
from ..common import progress
from ..common.deadline import check_time
from ..model.features import uncovered
from ..model.game import Game
from ..model.profile import Profile
from ..model.results import Deviation, Move
from ..model.roster import roster_of
from ..model.switches import switched
from .turns import Turns


class Option(NamedTuple):
    """A strategy that a search has found. Options sort by the tie rule, the best first."""

    shortfall: Fraction
    """Minus the utility."""
    edges: int
    immunized: bool
    ranks: tuple[int, ...]
    """The partners' ranks, sorted."""


class Stretch(NamedTuple):
    """The result of some consecutive turns."""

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

    features: ClassVar[frozenset[str]]
    """The features that it implements. It refuses a game that uses any other."""
    rules: ClassVar[tuple[str, ...]]
    """The rules that it implements."""
    spends_budget: ClassVar[bool] = False
    """Whether it stops after `budget` steps, so that an answer may be unproven."""
    large: ClassVar[float] = math.inf
    """The number of players from which on it needs further kernels."""

    def refusal(self, n: int) -> str | None:
        """Return why this solver cannot play its game and rule with n players, or None."""
        if self.rule not in self.rules:
            return f"does not cover rule={self.rule}"
        if setting := uncovered(self.game, self.features):
            return f"does not cover {setting}"
        return f"takes at most {self._limit()}, not {n:,}" if n > self.most_players() else None

    def most_players(self) -> float:
        """Return the most players that this solver takes."""
        return math.inf

    def _limit(self) -> str:
        return f"{self.most_players():,} players"

    @abstractmethod
    def respond(self, profile: Profile, player: int) -> Move:
        """Return the player's best move, under the tie rule of docs/manual/model.md."""

    @abstractmethod
    def turn_seconds(self, n: int, size: float) -> float:
        """Guess the time of a turn to within a factor of ten. `size` is n plus the edges."""

    def utility(self, profile: Profile, player: int) -> Fraction:
        return payoffs.back_end(self.game, profile.n).utility(self.game, profile, player)

    def play_turns(
        self, profile: Profile, turns: Turns, move: bool, record: bool
    ) -> Iterator[Stretch]:
        """Play the turns one after the other. Unless `move` is set, gains are only reported.

        Unless `record` is set, the stretches need not list their deviations.
        """
        if turns.n != profile.n:
            raise ValueError(f"these are turns of {turns.n} players, not of {profile.n}")
        if "frozen" in self.game.features:
            free = roster_of(self.game.players, profile).free[turns.players]
            progress.advance(len(free) - int(free.sum()))
            turns = Turns(turns.n, turns.players[free])
            yield Stretch(profile, 0, 0, [])  # There may be no turn left.
        for stretch in self._play(profile, turns, move, record):
            check_time()
            yield stretch

    def play_at_once(self, profile: Profile, turns: Turns, record: bool) -> Iterator[Stretch]:
        """Let all these players answer the same profile, and then let all who gain switch.

        Unless `record` is set, the stretches need not list their deviations.
        """
        stretches = list(self.play_turns(profile, turns, move=False, record=True))
        found = [deviation for stretch in stretches for deviation in stretch.deviations]
        edges = [(each.player, partner) for each in found for partner in each.move.partners]
        players, immunized = [x.player for x in found], [x.move.immunized for x in found]
        unproven = sum(stretch.unproven for stretch in stretches)
        yield Stretch(switched(profile, players, immunized, edges), len(found), unproven, found)

    def _play(self, profile: Profile, turns: Turns, move: bool, record: bool) -> Iterator[Stretch]:
        """Play the turns with one call of `respond` each. An override must make the same moves.

        `move` and `record` are as in `play_turns`.
        """
        for player in map(int, turns.players):
            stretch = self._play_one(profile, player, move)
            profile = stretch.profile
            yield stretch

    def _move_and_gain(self, profile: Profile, player: int) -> tuple[Move, Fraction]:
        best = self.respond(profile, player)
        return best, best.utility - self.utility(profile, player)

    def _play_one(self, profile: Profile, player: int, move: bool) -> Stretch:
        best, gain = self._move_and_gain(profile, player)
        deviations = [Deviation(player, best, gain)] if gain > 0 else []
        if deviations and move:
            profile = profile.with_strategy(player, best.partners, best.immunized)
        progress.advance(1)
        return Stretch(profile, len(deviations), int(not best.proven), deviations)
