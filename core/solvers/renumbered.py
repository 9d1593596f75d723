"""Random tie-breaking: a solver plays on a profile whose players have been renumbered."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..model.profile import Profile
from ..model.results import Deviation, Move
from ..model.roster import roster_of
from ..model.switches import renumbered
from .base import Solver, Stretch
from .brute_force import BruteForce
from .turns import Order, Turns


def ranking_by(solver: Solver, profile: Profile, numbers: Order) -> "Solver | _Renumbered":
    """Return a solver that breaks ties as if each player v had the number `numbers[v]`."""
    if isinstance(solver, BruteForce):  # The user's own adversary must see the real numbers.
        return replace(solver, numbers=tuple(numbers.tolist()))
    if solver.game.fixed_edges:  # No tie is left between partners.
        return solver
    if solver.game.players is not None:
        players = roster_of(solver.game.players, profile).renumbered(numbers.tolist())
        solver = replace(solver, game=replace(solver.game, players=players))
    real = np.empty_like(numbers)
    real[numbers] = np.arange(len(numbers))
    return _Renumbered(solver, numbers, real)


@dataclass(frozen=True)
class _Renumbered:
    """Hands the solver a renumbered profile, and translates its answers back."""

    solver: Solver
    numbers: Order
    real: Order  # The player who has each of the numbers.

    def play_turns(
        self, profile: Profile, turns: Turns, move: bool, record: bool
    ) -> Iterator[Stretch]:
        return self._back(
            profile, self.solver.play_turns(*self._there(profile, turns), move, record)
        )

    def play_at_once(self, profile: Profile, turns: Turns, record: bool) -> Iterator[Stretch]:
        return self._back(profile, self.solver.play_at_once(*self._there(profile, turns), record))

    def _there(self, profile: Profile, turns: Turns) -> tuple[Profile, Turns]:
        return renumbered(profile, self.numbers), Turns(turns.n, self.numbers[turns.players])

    def _back(self, profile: Profile, stretches: Iterator[Stretch]) -> Iterator[Stretch]:
        for played, gains, unproven, deviations in stretches:
            profile = renumbered(played, self.real) if gains else profile
            yield Stretch(profile, gains, unproven, list(map(self._deviation, deviations)))

    def _deviation(self, found: Deviation) -> Deviation:
        partners = tuple(sorted(self.real[list(found.move.partners)].tolist()))
        move = Move(partners, found.move.immunized, found.move.utility, found.move.proven)
        return Deviation(int(self.real[found.player]), move, found.gain)
