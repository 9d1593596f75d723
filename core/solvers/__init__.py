"""The table of solvers, and one player's best move."""

import functools

from ..common.errors import InputError, one_of, whole_number
from ..model.arguments import check_arguments
from ..model.game import Game
from ..model.profile import Player, Profile
from ..model.results import Move
from ..model.roster import roster_of
from .base import Solver
from .brute_force import BruteForce, Exhaustive
from .disruption import DisruptionSearch
from .fixed_edges import FixedEdges
from .general import GeneralSearch
from .near_linear import NearLinear
from .paper import Paper
from .unequal import Fronts

SOLVERS: dict[str, tuple[type[Solver], ...]] = {
    "fast": (NearLinear, Fronts, DisruptionSearch, GeneralSearch, Exhaustive, FixedEdges),
    "brute_force": (BruteForce,),
    "paper": (Paper,),
}
"""What each name stands for: the first of its solvers that covers the game."""

RULES = ("best_response", "swapstable")
DEFAULT_BUDGET = 100_000_000
MAX_BUDGET = 10**15


def best_response(
    game: Game,
    profile: Profile,
    player: Player,
    *,
    rule: str = "best_response",
    solver: str = "fast",
    budget: int = DEFAULT_BUDGET,
) -> Move:
    """Return the strategy that gives `player` the highest utility against the others' strategies.

    Of equally good strategies, it is the one with the fewest edges, then the one without
    immunization, then the first by the ranking in docs/manual/model.md, or with one-way links by
    that in docs/manual/games.md. A frozen player has only the strategy that she plays.

    Args:
        game: The costs and the adversary.
        profile: Everybody's strategy.
        player: Her number, or her name.
        rule: best_response, or swapstable: she may only drop, add or swap one edge.
        solver: fast, brute_force or paper.
        budget: The steps of the search. The paper's game takes near-linear time and needs none.

    Raises:
        InputError: There is no such player, or the solver does not cover the game.

    >>> hub = Profile(5, edges=[(0, 1), (2, 1), (4, 1)], immunized=[1])
    >>> best_response(Game(alpha=1, beta=3), hub, 3)
    Move(partners=(1,), immunized=False, utility=Fraction(2, 1), proven=True)
    """
    check_arguments(game, profile)
    chosen = choose_solver(game, profile.n, rule, solver, budget)
    number = profile.number(player)
    if "frozen" in game.features and not roster_of(game.players, profile).free[number]:
        now = profile.partners(number), number in profile.immunized
        return Move(*now, chosen.utility(profile, number))
    return chosen.respond(profile, number)


def choose_solver(
    game: Game,
    n: int,
    rule: str = "best_response",
    solver: str = "fast",
    budget: int = DEFAULT_BUDGET,
) -> Solver:
    """Return the solver of this name for a game of n players, or refuse what it does not cover."""
    try:
        return _choose(game, n, rule, solver, budget)
    except TypeError:  # No cache can hold such an argument, and its check will name it.
        return _choose.__wrapped__(game, n, rule, solver, budget)


def covering(game: Game, n: int, rule: str, budget: int = DEFAULT_BUDGET) -> dict[str, Solver]:
    """Return the solvers that can play this game and rule with n players, by name."""
    found: dict[str, Solver] = {}
    for name, kinds in SOLVERS.items():
        for solver in (kind(game, rule, budget) for kind in kinds):
            if solver.refusal(n) is None:
                found.setdefault(name, solver)
    return found


def takes_budget(game: Game) -> bool:
    """Tell whether this game is solved by a search that may run out of budget."""
    return any(solver.spends_budget for solver in covering(game, 1, RULES[0]).values())


def check_budget(name: str, value: object) -> int:
    return whole_number(name, value, 1, MAX_BUDGET)


@functools.lru_cache(maxsize=256, typed=True)
def _choose(game: Game, n: int, rule: str, solver: str, budget: int) -> Solver:
    rule, name = one_of("rule", rule, RULES), one_of("solver", solver, SOLVERS)
    budget = check_budget("budget", budget)
    game.check_size(n)
    found = covering(game, n, rule, budget)
    if name in found:
        return found[name]
    # The solver that comes nearest gives the reason. At best, only n is too large for it.
    solvers = [kind(game, rule, budget) for kind in SOLVERS[name]]
    refusal = min(solvers, key=_distance).refusal(n)
    advice = f"use solver={next(iter(found))}" if found else f"no solver does at n={n:,}"
    raise InputError(f"solver={name} {refusal}: {advice}")


def _distance(solver: Solver) -> tuple[int, bool]:
    return len(solver.game.features.keys() - solver.features), solver.refusal(1) is not None
