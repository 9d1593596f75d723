"""Exact moves for any weights, prices and host under the paper's adversaries.

docs/methods/host_networks.md has the proofs.
"""

from fractions import Fraction
from functools import cached_property
from typing import Any

from ...common.deadline import check_time
from ...model.features import PAPER_GAME, UNEQUAL_PLAYERS
from ...model.profile import Profile
from ...model.results import Move
from ...model.roster import roster_of
from ..base import Solver

# How many entries to reserve for long fronts. A turn that runs out of them is solved again with the
# next number. An entry takes 64 bytes, with its share of the unions.
_SPARES = (1_000, 30_000, 1_000_000, 8_000_000)


class Fronts(Solver):
    features = PAPER_GAME | UNEQUAL_PLAYERS | {"beta_per_edge"}
    rules = ("best_response", "swapstable")
    spends_budget = True

    def turn_seconds(self, n: int, size: float) -> float:
        return 3e-5 + 1e-8 * size

    def respond(self, profile: Profile, player: int) -> Move:
        """Return her best move, or the best one found within `budget` steps.

        An answer that is not proven is at least as good as the strategy she has.
        """
        return self._move_and_gain(profile, player)[0]

    def _move_and_gain(self, profile: Profile, player: int) -> tuple[Move, Fraction]:
        game, (respond, solved, out_of_room) = self.game, self._kernel
        roster = roster_of(game.players, profile)
        everybody = roster.players.host is None
        links = roster.links(player)
        swaps = game.fixed_edges or self.rule == "swapstable"
        network = profile.edge_array, profile.immunized_mask, roster.weights, *links, player
        how = everybody, game.fixed_edges, swaps or None, not swaps or None, self.budget
        own = roster.own(game.scaled, player)
        for spare in _SPARES:
            old, old_total, value, total, immunized, partners, status = respond(
                *network, *how, spare, *own
            )
            if status != out_of_room:
                break
            check_time()
        lead, proven = value * old_total - old * total, status == solved
        if lead < 0:  # The budget ran out before anything as good as her strategy was found.
            now = profile.partners(player), bool(profile.immunized_mask[player])
            return Move(*now, Fraction(old, old_total * own.scale), proven), Fraction(0)
        utility = Fraction(value, total * own.scale)
        move = Move(tuple(sorted(partners.tolist())), immunized, utility, proven)
        return move, Fraction(lead, total * old_total * own.scale)

    @cached_property
    def _kernel(self) -> tuple[Any, int, int]:
        """The kernel and two of its statuses, imported on first use since Numba loads slowly."""
        from .fronts import OUT_OF_ROOM, SOLVED
        from .turn import respond

        return respond, SOLVED, OUT_OF_ROOM
