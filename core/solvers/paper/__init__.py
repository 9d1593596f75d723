"""The best-response algorithm of Friedrich et al. (arXiv:1610.01861), under the paper's names.

It is written to be read beside the paper, and shares no logic with the compiled solver, which it
checks at sizes that brute force cannot reach. Comments that start with "Correction" mark where it
departs from the printed text; docs/findings/paper.md lists them.
"""

from ...model.profile import Profile
from ...model.results import Move
from ..base import Solver

# SubsetSelect's table has up to n³ cells, and RootedMetaTreeSelect recurses up to n deep.
MAX_PLAYERS = 300
ADVERSARIES = ("max_carnage", "random_attack")


class Paper(Solver):
    features = frozenset(ADVERSARIES)
    rules = ("best_response",)

    def most_players(self) -> int:
        return MAX_PLAYERS

    def turn_seconds(self, n: int, size: float) -> float:
        return 3e-5 * size

    def respond(self, profile: Profile, player: int) -> Move:
        from .computation import best_response

        return best_response(self.game, profile, player)
