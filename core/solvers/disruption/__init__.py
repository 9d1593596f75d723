"""Exact moves against the maximum disruption adversary. docs/disruption.md has the arguments."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common import progress
from ...model.profile import Profile
from ...model.results import Deviation, Move
from ..base import Order, Solver, Stretch


class DisruptionSearch(Solver):
    spends_budget = True

    def refusal(self, n: int) -> str | None:
        return self._unless_base_game("max_disruption")

    def turn_seconds(self, n: int, size: float) -> float:
        return 3e-5 + 2e-8 * size

    def respond(self, profile: Profile, player: int) -> Move:
        """Return her best move, or the best one found within `budget` steps.

        An answer that is not proven is at least as good as the strategy she has.
        """
        from .response import best_option
        from .swaps import swaps
        from .turn import Turn

        turn = Turn(self.game, profile, player)
        if self.rule == "swapstable":
            return turn.move(min(swaps(turn, turn.ranks)), proven=True)
        return turn.move(*best_option(turn, self.budget))

    def play_round(
        self, profile: Profile, order: Order, move: bool, record: bool
    ) -> Iterator[Stretch]:
        """Play in compiled code, and the plain way only the turns that it cannot settle."""
        from . import response, rounds

        n, turns, done = profile.n, len(order), 0
        settled, fates = np.zeros(n, np.bool_), np.zeros(turns, np.uint8)
        tries = response.ceiling_tries(n, self.budget)
        schedule = rounds.Schedule(order, self.rule == "swapstable", move, tries, settled, fates)
        while (first := done) < turns:
            done, edges, immunized, gains = rounds.play(
                self.game._rules, profile.edge_array, profile.immunized_mask, schedule, first
            )
            if done > first:
                profile = profile._with_arrays(edges, immunized)
                progress.advance(done - first)
                yield Stretch(profile, len(gains), 0, self._deviations(gains) if record else [])
            if done < turns and fates[done] == rounds.SEARCH:
                (turn,) = super().play_round(profile, order[done : done + 1], move, record)
                if turn.gains and move:
                    settled.fill(False)
                settled[order[done]] = not (turn.gains or turn.unproven)
                profile, done = turn.profile, done + 1
                yield turn

    def _deviations(self, gains: NDArray[Any]) -> list[Deviation]:
        found, scale = [], self.game._rules.scale
        for player, partner, immunized, value, total, old, old_total in gains.tolist():
            utility = Fraction(value, total * scale)
            move = Move((partner,) if partner >= 0 else (), immunized, utility)
            found.append(Deviation(player, move, utility - Fraction(old, old_total * scale)))
        return found
