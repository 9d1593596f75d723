"""One search for one-way links, any number of attacks and `minimizing(f)`.

docs/methods/general_search.md has the proofs.
"""

import math

from ...common.deadline import check_time
from ...model.arithmetic import weight_excess
from ...model.features import MAX_STRUCK_PLAYERS, STRIKE_GAMES, UNEQUAL_PLAYERS
from ...model.profile import Profile
from ...model.results import Move
from ..base import Solver


class GeneralSearch(Solver):
    features = STRIKE_GAMES | UNEQUAL_PLAYERS - {"fixed_edges"}
    rules = ("best_response", "swapstable")
    spends_budget = True

    def refusal(self, n: int) -> str | None:
        return super().refusal(n) or weight_excess(self.game, n)

    def most_players(self) -> int:
        return MAX_STRUCK_PLAYERS

    def _limit(self) -> str:
        return f"n={MAX_STRUCK_PLAYERS:,} players with {' and '.join(self.game.features.values())}"

    def turn_seconds(self, n: int, size: float) -> float:
        return 1e-3 + 2e-8 * size * math.perm(n, min(self.game.attacks, n))

    def respond(self, profile: Profile, player: int) -> Move:
        """Return the player's best move, or the best one found within `budget` steps.

        An answer that is not proven is at least as good as the strategy she has.
        """
        from .cases import Case
        from .turn import Turn

        turn = Turn(self.game, profile, player)
        now, kept, most = turn.partners, [frozenset[int]()], profile.n
        if self.rule == "swapstable":
            kept, most = [now, *(now - {dropped} for dropped in sorted(now))], 1
        steps = 0
        for partners in kept:
            # The two choices take turns, so that neither uses up the budget alone.
            searches = [Case(turn, partners, choice).search(most) for choice in (True, False)]
            while searches:
                check_time()
                search = searches.pop(0)
                if (spent := next(search, None)) is not None:
                    searches.append(search)
                    steps += spent
                if searches and steps > self.budget:
                    return turn.move(proven=False)
        return turn.move(proven=True)
