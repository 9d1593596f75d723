"""The solver for a game with fixed edges, where a player only chooses whether to immunize."""

import math

from ..model.features import STRIKE_GAMES, UNEQUAL_PLAYERS
from ..model.profile import Profile
from ..model.results import Move
from .base import Solver


class FixedEdges(Solver):
    features = STRIKE_GAMES | UNEQUAL_PLAYERS | {"weighed_in_python"}
    rules = ("best_response", "swapstable")

    def refusal(self, n: int) -> str | None:
        return super().refusal(n) or (None if self.game.fixed_edges else "needs fixed_edges=true")

    def turn_seconds(self, n: int, size: float) -> float:
        return 3e-4 + 5e-8 * size * math.perm(n, min(max(self.game.attacks - 1, 0), n))

    def respond(self, profile: Profile, player: int) -> Move:
        partners = profile.partners(player)
        vulnerable, immunized = (
            self.utility(profile.with_strategy(player, partners, choice), player)
            for choice in (False, True)
        )
        return Move(partners, immunized > vulnerable, max(vulnerable, immunized))
