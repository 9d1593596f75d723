"""The best-response algorithm of Friedrich et al. (arXiv:1610.01861), under the paper's names.

It is written to be read beside the paper, and shares no logic with the compiled solver, which it
checks at sizes that brute force cannot reach. Comments that start with "Correction" mark where it
departs from the printed text; docs/paper.md lists them.
"""

from ...model.game import Game
from ...model.profile import Profile
from ...model.results import Move
from ..base import Solver

# SubsetSelect's table has up to n³ cells, and RootedMetaTreeSelect recurses up to n deep.
MAX_PLAYERS = 300
ADVERSARIES = ("max_carnage", "random_attack")


class Paper(Solver):
    def refusal(self, n: int) -> str | None:
        if self.rule != "best_response":
            return f"does not cover rule={self.rule}"
        if setting := beyond_paper(self.game):
            return f"does not cover {setting}"
        return f"takes at most {MAX_PLAYERS} players, not {n:,}" if n > MAX_PLAYERS else None

    def turn_seconds(self, n: int, size: float) -> float:
        return 3e-5 * size

    def respond(self, profile: Profile, player: int) -> Move:
        from .computation import best_response

        return best_response(self.game, profile, player)


def beyond_paper(game: Game) -> str | None:
    """Name the setting that takes a game beyond the paper, if there is one."""
    if game._variant:
        return game._variant
    if game.adversary not in ADVERSARIES:
        return f"adversary={game.adversary}"
    if game.beta_per_edge:
        return f"beta_per_edge={game.beta_per_edge}"
    return None
