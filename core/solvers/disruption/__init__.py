"""The solver for maximum disruption. docs/methods/disruption.md describes it."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common import progress
from ...model.features import FACTORS
from ...model.game import at_own_costs
from ...model.profile import Profile
from ...model.results import Deviation, Move
from ..base import Solver, Stretch
from ..turns import Turns


class DisruptionSearch(Solver):
    features = FACTORS | {"max_disruption", "beta_per_edge", "frozen"}
    rules = ("best_response", "swapstable")
    spends_budget = True

    def turn_seconds(self, n: int, size: float) -> float:
        return 3e-5 + 2e-8 * size

    def respond(self, profile: Profile, player: int) -> Move:
        """Return the player's best move, or the best one found within `budget` steps.

        An answer that is not proven is at least as good as the strategy she has.
        """
        from .response import best_option
        from .swaps import swaps
        from .turn import Turn

        turn = Turn(at_own_costs(self.game, profile, player), profile, player)
        if self.rule == "swapstable":
            return turn.move(min(swaps(turn, turn.ranks)), proven=True)
        return turn.move(*best_option(turn, self.budget))

    def _play(self, profile: Profile, turns: Turns, move: bool, record: bool) -> Iterator[Stretch]:
        """Play the turns in compiled code, and call `respond` only for those that need a search."""
        from . import response, rounds

        if FACTORS & self.game.features.keys():  # The compiled loop has one set of prices.
            yield from super()._play(profile, turns, move, record)
            return
        n, order, done = profile.n, turns.players, 0
        settled, fates = np.zeros(n, np.bool_), np.zeros(len(order), np.uint8)
        tries = response.ceiling_tries(n, self.budget)
        queue = rounds.Queue(order, self.rule == "swapstable", move, tries, settled, fates)
        while (first := done) < len(order):
            done, edges, immunized, gains = rounds.play(
                self.game.scaled, profile.edge_array, profile.immunized_mask, queue, first
            )
            if done > first:
                profile = profile._with_arrays(edges, immunized)
                progress.advance(done - first)
                yield Stretch(profile, len(gains), 0, self._deviations(gains) if record else [])
            if done < len(order) and fates[done] == rounds.SEARCH:
                turn = self._play_one(profile, int(order[done]), move)
                if turn.gains and move:
                    settled.fill(False)
                settled[order[done]] = not (turn.gains or turn.unproven)
                profile, done = turn.profile, done + 1
                yield turn

    def _deviations(self, gains: NDArray[Any]) -> list[Deviation]:
        found, scale = [], self.game.scaled.scale
        for player, partner, immunized, value, total, old, old_total in gains.tolist():
            utility = Fraction(value, total * scale)
            move = Move((partner,) if partner >= 0 else (), immunized, utility)
            found.append(Deviation(player, move, utility - Fraction(old, old_total * scale)))
        return found
